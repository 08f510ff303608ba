"""`heatflow --ihfc`: writes the fitted intervals of a call's wells as one table."""

from collections.abc import Sequence
from pathlib import Path

from thermlog.base.notices import Kind, Notice, notice, some_of
from thermlog.files.ihfc import COLUMNS, ihfc_rows
from thermlog.files.output import csv_bytes
from thermlog.jobs.batch.task import Outcome, Task
from thermlog.jobs.heatflow import HeatJob
from thermlog.jobs.workdir.write import write_files


def write_ihfc(
    path: Path, job: HeatJob, tasks: Sequence[Task], outcomes: Sequence[Outcome]
) -> list[Notice]:
    """Writes the table, and gives a warning if a well has no row in it."""
    rows, lacking = [], []
    for task, outcome in zip(tasks, outcomes, strict=True):
        own = [] if outcome.error else list(ihfc_rows(job.summary(task.name)))
        rows += own
        lacking += [task.name] * (not own)
    guard = job.guard.sparing(*job.tables, *(task.source for task in tasks))
    write_files({path: csv_bytes(COLUMNS, rows)}, guard)
    if not lacking:
        return []
    text = f"{path} has no row for {some_of(lacking, 4)}, as no heat flow was fitted there."
    return [notice(Kind.SETTING_UNUSED, text, "A fit takes temperatures, and no given heat flow.")]
