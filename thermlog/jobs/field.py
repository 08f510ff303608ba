"""`heatflow --field`: reads every well, fits them as one, and then writes each well's files."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, Notice, collecting, notice, warn
from thermlog.files.output import StoredFit, csv_bytes, json_text, stored_bytes
from thermlog.jobs.batch.dispatch import outcomes_of
from thermlog.jobs.batch.task import Outcome, Task
from thermlog.jobs.heatflow import HeatJob
from thermlog.jobs.workdir.folder import (
    FIELD_MODEL,
    FIELD_PLOT,
    FIELD_READINGS,
    FIELD_SUMMARY,
    PROGNOSIS_TABLE,
)
from thermlog.jobs.workdir.freshness import digests, prognosis_in, relative, stale_plots
from thermlog.jobs.workdir.publish import plot_bytes
from thermlog.jobs.workdir.write import write_files
from thermlog.records.field import WellCells, WellSolution
from thermlog.records.summaries.base import columns
from thermlog.records.summaries.field import ReadingRow
from thermlog.records.well import Well
from thermlog.temperature.field.cells import field_profile, well_cells
from thermlog.temperature.setup import HeatflowInputs, HeatSetup, set_up
from thermlog.version import __version__
from thermlog.well.header import header_facts

if TYPE_CHECKING:
    from thermlog.temperature.field.fit import FieldFit


class _WellRead(NamedTuple):
    cells: WellCells
    fingerprint: str


class FieldJob(HeatJob, frozen=True, kw_only=True, dict=True):
    """`heatflow` in two passes over the wells. A task of the second has its well's solution."""

    solution: WellSolution | None = None
    failure: Outcome | None = None  # of the first pass
    field_fingerprint: str = ""

    @property
    def draws(self) -> bool:
        return self.plot and bool(self.solution)

    def check(self) -> None:
        if self.config.heatflow.temperature is not None:
            raise ConfigError("with --field, give --surface-temperature, not heatflow.temperature.")
        super().check()

    def work(self, task: Task) -> Outcome:
        if self.failure:
            return self.failure
        source = self.read(task)
        fingerprint = _digest([source.fingerprint, self.field_fingerprint])
        if self.solution and self.resume and self.can_skip(task, fingerprint):
            return Outcome(skipped=True)
        with collecting(source.stale) as notices:
            well, config = self.opened(task, source)
            setup = well_setup(well, config, self.inputs(well, config))
            if not self.solution:
                return Outcome(found=_WellRead(well_cells(setup), fingerprint))
            profile = field_profile(setup, self.solution)
        return self.published(task, profile, config, notices, fingerprint)


def well_setup(well: Well, config: Config, inputs: HeatflowInputs) -> HeatSetup:
    """The well, ready for the fit. If its readings cannot be used, it goes in without them."""
    try:
        return set_up(well, config, inputs)
    except InputError as error:
        settings = replace(config.heatflow, bht=None)
        no_readings = replace(header_facts(well), temperatures=())
        without = replace(well, facts=no_readings), replace(config, heatflow=settings)
        setup = set_up(*without, replace(inputs, measured=None))
        warn(Kind.READINGS_UNUSABLE, f"The well was fitted without its readings: {error}")
        return setup


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()


def fit_tasks(
    tasks: Sequence[Task], jobs: int | None, scheduler: str | None
) -> "tuple[FieldFit, list[Task]]":
    """The fit of the tasks' wells, and the tasks that will write each well's files."""
    job = tasks[0].job
    assert isinstance(job, FieldJob)
    job.check()
    outcomes = dict(outcomes_of(tasks, jobs, scheduler))
    read = {at: o.found for at, o in sorted(outcomes.items()) if isinstance(o.found, _WellRead)}
    if len(read) < 2 and (errors := [o.error for o in outcomes.values() if o.error]):
        raise InputError(f"a field takes two wells, and {len(errors)} failed. {errors[0]}")

    from thermlog.temperature.field.fit import fit_wells

    fit = fit_wells([each.cells for each in read.values()], job.config)
    fingerprint = _digest(each.fingerprint for each in read.values())
    fit = replace(fit, summary=replace(fit.summary, fingerprint=fingerprint))
    solutions, job = (
        dict(zip(read, fit.solutions, strict=True)),
        replace(job, field_fingerprint=fingerprint),
    )
    return fit, [
        replace(task, job=replace(job, solution=solutions[at]))
        if at in solutions
        else replace(task, job=replace(job, failure=outcomes[at]))
        for at, task in enumerate(tasks)
    ]


def publish_field(fit: "FieldFit", tasks: Sequence[Task], folders: Iterable[Path]) -> list[Notice]:
    """Writes the field's files together, and warns of a prognosis that they leave stale.

    `folders` are those of which every well was asked for.
    """
    job = tasks[0].job
    assert isinstance(job, FieldJob)
    folder, fingerprint = job.folder, str(fit.summary.fingerprint)
    stored = StoredFit(
        thermlog_version=__version__,
        fingerprint=fingerprint,
        logs=digests((task.source for task in tasks), folder),
        failed=[t.source.name for t in tasks if isinstance(t.job, FieldJob) and t.job.failure],
        tables=digests([*job.tables, *job.guard.inputs], folder),
        folders=[relative(each, folder) for each in folders],
        outputs=[t.name for t in tasks if isinstance(t.job, FieldJob) and t.job.solution],
        model=fit.model,
    )
    files: dict[Path, Iterable[bytes]] = {
        folder / FIELD_MODEL: [stored_bytes(stored)],
        folder / FIELD_READINGS: csv_bytes(columns(ReadingRow), fit.readings),
        folder / FIELD_SUMMARY: [json_text(fit.summary).encode() + b"\n"],
    }
    picture = folder / FIELD_PLOT
    if job.plot:
        from thermlog.plots.field import field_figure

        draw = partial(field_figure, fit.summary, fit.readings, fit.solutions)
        files[picture] = plot_bytes(draw, picture, fingerprint)
    guard = job.guard.sparing(*job.tables)
    write_files(files, guard, stale_plots([picture], fingerprint))
    return list(_stale_prognosis(folder, fingerprint))


def _stale_prognosis(folder: Path, fingerprint: str) -> Iterator[Notice]:
    if (old := prognosis_in(folder)) and old.field_fingerprint != fingerprint:
        text = f"{PROGNOSIS_TABLE} and its plots rest on an earlier fit."
        yield notice(Kind.STALE_OUTPUT, text, "Run `thermlog predict` again.")
