"""Many wells: runs a job's tasks side by side, and gathers them."""

import os
import re
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from pathlib import Path

from msgspec.structs import replace

from thermlog.base.errors import ThermlogError
from thermlog.batch.task import Outcome, Task, attempt
from thermlog.workdir.lock import locked
from thermlog.workdir.write import write_files


def run_batch(
    tasks: Sequence[Task],
    jobs: int | None,
    scheduler: str | None,
    report: Callable[[Task, Outcome], None],
) -> list[Outcome]:
    """Runs the tasks, reporting each as it ends, and brings the folder's tables up to date."""
    job, tasks = tasks[0].job, _with_neighbours(tasks)
    guard = job.guard.sparing(*(path for task in tasks for path in task.sources), *job.tables)
    for path, lines in job.gather({}).items():  # so that no work is done in vain
        guard.check(path, next(iter(lines)))
    outcomes: dict[int, Outcome] = {}
    try:
        try:
            job.check()
        except ThermlogError as error:  # the old outputs must not pass for this call's
            failed = Outcome(str(error), error.exit_code)
            outcomes = {at: failed for at, task in enumerate(tasks) if job.has_outputs(task.name)}
            raise
        with closing(_outcomes(tasks, jobs, scheduler)) as arriving:
            for index, outcome in arriving:
                outcomes[index] = outcome
                report(tasks[index], outcome)
    finally:  # even after Ctrl-C, since the table alone tells that a well's old files are stale
        done = {tasks[at].name: (tasks[at], outcomes[at]) for at in sorted(outcomes)}
        if done:
            with locked(job.folder):
                write_files(job.gather(done), guard)
    return [outcome for _, outcome in done.values()]


def _with_neighbours(tasks: Sequence[Task]) -> list[Task]:
    """An output's name starts with its well's, so each task need know only a few inputs."""
    by_start: dict[str, list[Path]] = {}
    for path in (path for task in tasks for path in task.sources):
        for name in {path.name.casefold(), path.resolve().name.casefold()}:
            for mark in re.finditer("_", name):
                by_start.setdefault(name[: mark.start()], []).append(path.absolute())
    return [replace(t, neighbours=tuple(by_start.get(t.name.casefold(), ()))) for t in tasks]


def _outcomes(
    tasks: Sequence[Task], jobs: int | None, scheduler: str | None
) -> Generator[tuple[int, Outcome], None, None]:
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    if scheduler:
        from thermlog.batch import cluster

        yield from cluster.on_cluster(tasks, scheduler)
    elif len(tasks) == 1:
        yield 0, attempt(tasks[0])
    else:
        from thermlog.batch import workers

        yield from workers.in_processes(tasks, jobs or cores)
