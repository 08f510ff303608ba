"""Many wells: runs a job's tasks side by side, and gathers them."""

import os
import re
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from pathlib import Path

from msgspec.structs import replace

from thermlog.base.errors import ThermlogError
from thermlog.jobs.batch.task import Outcome, Task, attempt
from thermlog.jobs.workdir.write import locked, remove_drafts, write_files


def run_batch(
    tasks: Sequence[Task],
    jobs: int | None,
    scheduler: str | None,
    report: Callable[[Task, Outcome], None],
) -> list[Outcome]:
    """Runs the tasks, reporting each as it ends, and brings the folder's tables up to date."""
    job, tasks = tasks[0].job, _with_neighbours(tasks)
    guard = job.guard.sparing(*(path for task in tasks for path in task.sources), *job.tables)
    tables = job.gather({})
    for path, lines in tables.items():  # before any well, so that no work is done in vain
        guard.check(path, next(iter(lines)))
    if job.resume and job.folder.is_dir():
        with locked(job.folder):  # another call may be writing the tables
            remove_drafts(job.folder, *(task.name for task in tasks), *(p.name for p in tables))
    outcomes: dict[int, Outcome] = {}
    try:
        try:
            job.check()
        except ThermlogError as error:  # the old outputs must not pass for this call's
            failed = Outcome(str(error), error.exit_code)
            outcomes = {at: failed for at, task in enumerate(tasks) if task.outputs.json.exists()}
            raise
        with closing(outcomes_of(tasks, jobs, scheduler)) as arriving:
            for index, outcome in arriving:
                outcomes[index] = outcome
                report(tasks[index], outcome)
    finally:  # even after Ctrl-C, since the table alone tells that a well's old files are stale
        attempts = {tasks[at].name: tasks[at].recorded(outcomes[at]) for at in sorted(outcomes)}
        if attempts:
            with locked(job.folder):
                write_files(job.gather(attempts), guard)
    return [outcomes[at] for at in sorted(outcomes)]


def _with_neighbours(tasks: Sequence[Task]) -> list[Task]:
    """Gives each task the inputs that start with its NAME, which its outputs could replace."""
    by_start: dict[str, list[Path]] = {}
    for path in (path for task in tasks for path in task.sources):
        for name in {path.name.casefold(), path.resolve().name.casefold()}:
            for underscore in re.finditer("_", name):
                by_start.setdefault(name[: underscore.start()], []).append(path.absolute())
    return [replace(t, neighbours=tuple(by_start.get(t.name.casefold(), ()))) for t in tasks]


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def outcomes_of(
    tasks: Sequence[Task], jobs: int | None, scheduler: str | None
) -> Generator[tuple[int, Outcome], None, None]:
    """Runs the tasks side by side, and yields each one's index and outcome as it ends."""
    if scheduler:
        from thermlog.jobs.batch import cluster

        yield from cluster.on_cluster(tasks, scheduler)
    elif len(tasks) == 1:
        yield 0, attempt(tasks[0])
    else:
        from thermlog.jobs.batch import workers

        yield from workers.in_processes(tasks, jobs or cores())
