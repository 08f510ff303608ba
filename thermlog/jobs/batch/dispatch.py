"""Runs a job's tasks side by side, here or on a cluster, and brings the folder's tables up to date.

Most jobs need only `run_batch`. One whose wells learn from each other takes two passes:

    with two_passes(tasks):
        whole, tasks = run_first_pass(tasks, jobs, scheduler, combine)
        outcomes = run_batch(tasks, jobs, scheduler, report)

`Job.first_pass` hands back something small for each well, and `combine` makes of these a share for
each well. `Job.work` finds it in `Task.share`, and must count it in the well's fingerprint, so that
`--resume` skips only the wells whose share is unchanged.
"""

import os
import re
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace

from thermlog.base.config.kinds import ANYTHING, count_as_read
from thermlog.base.errors import ThermlogError
from thermlog.jobs.batch.task import Outcome, Task, attempt
from thermlog.jobs.workdir.write import locked, remove_drafts, write_files

_Whole = TypeVar("_Whole")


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
        unread = (task.name for task in tasks if not task.kept)
        with locked(job.folder):  # another call may be writing the tables
            remove_drafts(job.folder, *unread, *(path.name for path in tables))
    outcomes: dict[int, Outcome] = {}
    try:
        try:
            job.check(tasks)
        except ThermlogError as error:  # the old outputs must not pass for this call's
            failed = Outcome(str(error), error.exit_code)
            outcomes = {at: failed for at, task in enumerate(tasks) if task.outputs.json.exists()}
            raise
        with closing(_outcomes_of(tasks, jobs, scheduler)) as arriving:
            for index, outcome in arriving:
                outcomes[index] = outcome
                report(tasks[index], outcome)
    finally:  # even after Ctrl-C, since the table alone tells that a well's old files are stale
        attempts = {tasks[at].name: tasks[at].recorded(outcomes[at]) for at in sorted(outcomes)}
        if attempts:
            with locked(job.folder):
                write_files(job.gather(attempts), guard)
    done = [each.read for each in outcomes.values() if not each.error]
    count_as_read(frozenset().union(*done) if done else [ANYTHING])
    return [outcomes[at] for at in sorted(outcomes)]


@contextmanager
def two_passes(tasks: Sequence[Task]) -> Iterator[None]:
    """Lets both passes use the same workers, and leaves nothing of what the first one kept."""
    from thermlog.jobs.batch import kept, workers

    job = tasks[0].job
    is_new = not job.folder.exists()
    if job.resume:
        remove_drafts(job.folder, *(task.name for task in tasks))
    try:
        with workers.reused():
            yield
    finally:
        for task in tasks:
            kept.discard(task)
        if is_new:
            with suppress(OSError):  # it is empty only if the call failed between the passes
                job.folder.rmdir()


def run_first_pass(
    tasks: Sequence[Task],
    jobs: int | None,
    scheduler: str | None,
    combine: Callable[[list[Any], list[str]], tuple[_Whole, Sequence[Any]]],
) -> tuple[_Whole, list[Task]]:
    """Reads every well and combines them. Gives the whole, and the tasks of the second pass.

    `combine` runs in this process. It takes what each well found, in the order of the tasks, and
    the errors of the wells that failed. It gives the whole, and a share for each well that it took.
    A well that failed keeps its task, which only repeats the error for the folder's tables.
    """
    tasks[0].job.check(tasks)
    first = [replace(task, is_first_pass=True) for task in tasks]
    outcomes = dict(sorted(_outcomes_of(first, jobs, scheduler)))
    found = {at: each.found for at, each in outcomes.items() if not each.error}
    count_as_read(read for at in found for read in outcomes[at].read)
    errors = [each.error for each in outcomes.values() if each.error]
    whole, shares = combine(list(found.values()), errors)
    share_of = dict(zip(found, shares, strict=True))
    return whole, [
        replace(task, share=share_of[at], kept=outcomes[at].kept)
        if at in found
        else replace(task, failure=outcomes[at])
        for at, task in enumerate(tasks)
    ]


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _with_neighbours(tasks: Sequence[Task]) -> list[Task]:
    """Gives each task the inputs that start with its NAME, which its outputs could replace."""
    by_start: dict[str, list[Path]] = {}
    for path in (path for task in tasks for path in task.sources):
        for name in {path.name.casefold(), path.resolve().name.casefold()}:
            for underscore in re.finditer("_", name):
                by_start.setdefault(name[: underscore.start()], []).append(path.absolute())
    return [replace(t, neighbours=tuple(by_start.get(t.name.casefold(), ()))) for t in tasks]


def _outcomes_of(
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
