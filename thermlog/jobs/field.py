"""`heatflow --field`: reads every well, fits them as one, and then writes each well's files."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, Notice, collecting, messages, repeat, warn
from thermlog.files.output import Call, StoredFit, csv_bytes, json_checksum, json_text, stored_bytes
from thermlog.jobs.batch.dispatch import run_first_pass
from thermlog.jobs.batch.kept import keep, recall
from thermlog.jobs.batch.task import Outcome, Task
from thermlog.jobs.heatflow import HeatJob
from thermlog.jobs.workdir.fit import stale_prognosis_notices, wells_of_other_fits
from thermlog.jobs.workdir.folder import (
    FIELD_MODEL,
    FIELD_PLOT,
    FIELD_READINGS,
    FIELD_SUMMARY,
)
from thermlog.jobs.workdir.freshness import digests, relative, stale_plots
from thermlog.jobs.workdir.mixture import mixture_among
from thermlog.jobs.workdir.publish import json_bytes, plot_bytes
from thermlog.jobs.workdir.write import write_files
from thermlog.records.field import WellCells, WellSolution
from thermlog.records.result import Profile
from thermlog.records.summaries.base import columns
from thermlog.records.summaries.field import FieldSummary, ReadingRow
from thermlog.records.summaries.profiles import HeatSummary
from thermlog.records.well import Well
from thermlog.temperature.field.cells import field_profile, well_cells
from thermlog.temperature.setup import HeatSetup, set_up
from thermlog.version import __version__
from thermlog.well.header import header_facts

if TYPE_CHECKING:
    from thermlog.temperature.field.fit import FieldFit


class _ReadyWell(NamedTuple):
    """A well as both passes start from it."""

    setup: HeatSetup
    config: Config  # as it was given, without the header's datum
    notices: list[Notice]
    fingerprint: str


class FieldJob(HeatJob, frozen=True, kw_only=True, dict=True):
    """`heatflow` in two passes. A well's share is its solution, with the fit's fingerprint."""

    by_name_only = True

    def fit_and_publish(
        self,
        tasks: Sequence[Task],
        folders: Iterable[Path],
        call: Call,
        jobs: int | None,
        scheduler: str | None,
    ) -> tuple[FieldSummary, list[Notice], list[Task]]:
        """Fits the tasks' wells, and writes the field's own files.

        Gives the fit's summary, all its warnings, and the tasks that will write each well's files.
        `folders` are the inputs that were given as folders: a new well there makes the fit stale.
        """
        fit, tasks = run_first_pass(tasks, jobs, scheduler, self._combine)
        notices = (
            *mixture_among(task.source for task in tasks if not task.failure),
            *fit.summary.warning_records,
        )
        summary = replace(fit.summary, warnings=messages(notices), warning_records=notices)
        self._publish(replace(fit, summary=summary), tasks, folders, call)
        stale = stale_prognosis_notices(self.folder, str(summary.fingerprint))
        return summary, [*notices, *stale], tasks

    def advice(self, tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> Iterator[Notice]:
        yield from super().advice(tasks, outcomes)
        yield from wells_of_other_fits(self.folder)

    def check(self, tasks: Sequence[Task] = ()) -> None:
        if self.config.heatflow.temperature is not None:
            raise ConfigError("with --field, give --surface-temperature, not heatflow.temperature.")
        super().check(tasks)

    def first_pass(self, task: Task) -> Outcome:
        ready = self._made_ready(task.source)
        with collecting():  # the second pass gives these warnings
            cells = well_cells(ready.setup)
        return Outcome(found=(cells, ready.fingerprint), kept=keep(task, ready))

    def _made_ready(self, path: Path) -> _ReadyWell:
        source = self.read(path)
        with collecting(source.stale) as notices:
            well, config = self.opened(source)
            return _ReadyWell(self.setup(well, config), config, notices, source.fingerprint)

    def _combine(
        self, found: Sequence[tuple[WellCells, str]], errors: Sequence[str]
    ) -> tuple["FieldFit", list[tuple[WellSolution, str]]]:
        fit = self.fit([cells for cells, _ in found], errors)
        fingerprint = _digest(of_well for _, of_well in found)
        fit = replace(fit, summary=replace(fit.summary, fingerprint=fingerprint))
        return fit, [(solution, fingerprint) for solution in fit.solutions]

    def work(self, task: Task) -> Outcome:
        solution, of_field = task.share
        ready = recall(task) or self._made_ready(task.source)

        def solve() -> tuple[Profile[HeatSummary], Config]:
            repeat(ready.notices)
            profile = field_profile(ready.setup, solution)
            summary = replace(profile.summary, field_fingerprint=of_field)
            return replace(profile, summary=summary), ready.config

        return self._write(task, _digest([ready.fingerprint, of_field]), solve)

    def setup(self, well: Well, config: Config) -> HeatSetup:
        """The well, ready for the fit. If its readings cannot be used, it goes in without them."""
        inputs = self._inputs(well, config)
        try:
            return set_up(well, config, inputs)
        except InputError as error:
            settings = replace(config.heatflow, bht=None)
            no_readings = replace(header_facts(well), temperatures=())
            without = replace(well, facts=no_readings), replace(config, heatflow=settings)
            setup = set_up(*without, replace(inputs, measured=None))
            warn(Kind.READINGS_UNUSABLE, f"The well was fitted without its readings: {error}")
            return setup

    def fit(self, wells: list[WellCells], errors: Sequence[str]) -> "FieldFit":
        """The fit of the wells that could be read. `errors` are those of the others."""
        if len(wells) < 2 and errors:
            raise InputError(f"a field takes two wells, and {len(errors)} failed. {errors[0]}")
        from thermlog.temperature.field.fit import fit_wells  # only here, as workers need no scipy

        return fit_wells(wells, self.config)

    def _publish(
        self, fit: "FieldFit", tasks: Sequence[Task], folders: Iterable[Path], call: Call
    ) -> None:
        """Writes the model, the readings, the summary and the plot together."""
        folder, fingerprint = self.folder, str(fit.summary.fingerprint)
        stored = StoredFit(
            thermlog_version=__version__,
            fingerprint=fingerprint,
            logs=digests((task.source for task in tasks), folder),
            failed=[task.source.name for task in tasks if task.failure],
            tables=digests([*self.tables, *self.guard.inputs], folder),
            folders=[relative(each, folder) for each in folders],
            outputs=[task.name for task in tasks if not task.failure],
            model=fit.model,
            call=call,
            summary_checksum=json_checksum(json_text(fit.summary).encode()),
        )
        files: dict[Path, Iterable[bytes]] = {
            folder / FIELD_MODEL: [stored_bytes(stored)],
            folder / FIELD_READINGS: csv_bytes(columns(ReadingRow), fit.readings),
            folder / FIELD_SUMMARY: json_bytes(fit.summary),
        }
        picture = folder / FIELD_PLOT
        if self.plot:
            from thermlog.plots.field import field_figure

            draw = partial(field_figure, fit.summary, fit.readings, fit.solutions)
            files[picture] = plot_bytes(draw, picture, fingerprint)
        write_files(files, self.guard.sparing(*self.tables), stale_plots([picture], fingerprint))


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()
