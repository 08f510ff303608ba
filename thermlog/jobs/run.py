"""`run`: one well from files to files."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.config import Config, changed_lines, config_lines
from thermlog.base.config.build import named_files
from thermlog.base.errors import ThermlogError
from thermlog.base.notices import Kind, Notice, collecting, notice
from thermlog.conductivity.chain import run_chain
from thermlog.conductivity.neighbours import disagreements
from thermlog.files.las.outputs import result_las
from thermlog.files.tables.attach import with_tables
from thermlog.files.tables.lab import equations_for
from thermlog.files.text import read_bytes
from thermlog.files.wells import parse_log
from thermlog.jobs.batch.inputs import (
    by_well,
    log_sources,
    names_in_call,
    parts_run_apart,
    parts_run_before,
)
from thermlog.jobs.batch.task import Job, Outcome, Task
from thermlog.jobs.workdir.fit import stale_fit_notices
from thermlog.jobs.workdir.folder import WellFiles, run_summary
from thermlog.jobs.workdir.freshness import fingerprint_of, is_up_to_date
from thermlog.jobs.workdir.guard import well_key
from thermlog.jobs.workdir.publish import Attempts, Tables, publish, run_tables
from thermlog.records.result import WellResult
from thermlog.records.solids import minerals_of
from thermlog.records.summaries.run import RunSummary, WellHeader
from thermlog.records.well import Well

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Drawing = Callable[[WellResult], "Figure"]


class Plots(Struct, frozen=True):
    """Which plots a call asks for. `top` and `base` are in the well's depth unit."""

    kind: str = "png"
    top: float | None = None
    base: float | None = None
    each_interval: bool = False
    models: bool = False
    qc: bool = False
    usual: bool = True  # all but the QC sheet

    def shows(self, top: Array | float, base: Array | float) -> bool:
        """Whether the window holds any of these samples, or meets this range of depths."""
        above = self.base is not None and top > self.base
        below = self.top is not None and base < self.top
        return not np.all(above | below)

    @property
    def options(self) -> str:
        """What a plot records of these, so that `--resume` redraws it when they change."""
        return f" {self.top} {self.base} {self.models}"

    def drawings(self, files: WellFiles, summary: RunSummary) -> dict[Path, _Drawing]:
        """Each plot's path, and how to draw it."""
        found: dict[Path, _Drawing] = {}
        in_window = self.shows(summary.well.top, summary.well.base)
        if self.qc and in_window:
            found[files.qc_plot(self.kind)] = self._qc_sheet
        if not self.usual:
            return found
        if in_window:
            found[files.path(self.kind)] = partial(self._depth_plot, self.top, self.base)
        if summary.core and summary.core.points:
            found[files.core_plot(self.kind)] = _core_plot
        for number, row in enumerate(summary.intervals if self.each_interval else (), 1):
            if row.coverage and row.source != "well":
                path = files.interval_plot(number, row.interval, self.kind)
                found[path] = partial(self._depth_plot, row.top, row.base)
        return found

    def _depth_plot(self, top: float | None, base: float | None, result: WellResult) -> "Figure":
        from thermlog.plots.log_plot import log_figure

        return log_figure(result, top, base, self.models)

    def _qc_sheet(self, result: WellResult) -> "Figure":
        from thermlog.plots.qc import qc_figure

        return qc_figure(result, self.top, self.base)


def _core_plot(result: WellResult) -> "Figure":
    from thermlog.plots.crossplots import core_figure

    return core_figure(result)


class LogFiles(NamedTuple):
    """The files of one well, read but not parsed, unless a first pass has done that."""

    raws: list[bytes]
    digests: list[str]
    fingerprint: str
    parsed: Well | None = None

    def as_well(self, task: Task, config: Config) -> Well:
        """The files as one well. It empties `raws`, so that each is freed once it is parsed."""
        if self.parsed:
            return self.parsed
        unit = config.units.get("depth")
        parts = [
            parse_log(path, self.raws.pop(0), sha, unit, config=config, name=name)
            for path, sha, name in zip(task.sources, self.digests, task.rows_of, strict=True)
        ]
        if len(parts) == 1:
            return parts[0]
        from thermlog.files.merge.wells import merge_wells

        return merge_wells(parts)


class RunJob(Job, frozen=True, kw_only=True):
    """The options of one call of `run`."""

    command: ClassVar[str] = "run"
    config: Config
    tops: tuple[Path, ...] = ()
    lithology: tuple[Path, ...] = ()
    core: Path | None = None
    wells: Path | None = None
    merge: bool = False
    plots: Plots | None = None

    @property
    def tables(self) -> list[Path | None]:
        named = named_files(self.config, "fuchs", "datum")
        return [*self.tops, *self.lithology, self.core, self.wells, *named]

    @property
    def draws(self) -> bool:
        return bool(self.plots)

    def plan(self, sources: Sequence[Path]) -> list[Task]:
        """One task a well."""
        return [
            Task(tuple(s.path for s in own), name, self, rows_of=tuple(s.well for s in own))
            for name, own in by_well(log_sources(sources, self.config), self.config, self.merge)
        ]

    def check(self, tasks: Sequence[Task] = ()) -> None:
        minerals_of(self.config)
        if not any(self.tables):
            return
        from thermlog.files.tables.core import core_tables
        from thermlog.files.tables.lab import read_equations
        from thermlog.files.tables.lithology import lithology_tables
        from thermlog.jobs.tables import check_well_tables

        with collecting():  # each well gives the warnings
            check_well_tables(self.tops, self.wells, self.config)
            lithology_tables(self.lithology, self.config)
            if self.core:
                core_tables(self.core, self.config)
            for path in named_files(self.config, "fuchs"):
                read_equations(path)

    def advice(self, tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> Iterator[Notice]:
        if len(tasks) > 1 and (self.tops or self.core or self.lithology):
            yield from self._tables_naming_no_well(len(tasks))
        if any(self.tables):
            from thermlog.files.tables.unmatched import unmatched_rows

            yield from unmatched_rows(
                names_in_call(tasks, outcomes, self.config),
                self.config,
                tops=self.tops,
                lithology=self.lithology,
                core=[self.core],
                wells=[self.wells],
                survey=[self.config.datum.survey],
            )
        if not self.merge:
            yield from parts_run_apart(tasks, outcomes)
        if len(tasks) > 1 and not any(task.share for task in tasks):
            yield from disagreements([outcome.found or [] for outcome in outcomes])
        yield from stale_fit_notices(self.folder)

    def _tables_naming_no_well(self, wells: int) -> Iterator[Notice]:
        from thermlog.files.tables.core import core_tables
        from thermlog.files.tables.lithology import tables_by_depth
        from thermlog.files.tables.tops import tops_tables
        from thermlog.files.tables.well_rows import may_name_wells

        files = max(len(self.tops), len(self.lithology))
        takers = f"all {wells} wells" if files < 2 else "wells that it is not for may"
        core = {self.core: core_tables(self.core, self.config)} if self.core else {}
        rocks = tables_by_depth(self.lithology, self.config)
        for path, tables in (tops_tables(self.tops, self.config) | core | rocks).items():
            if not may_name_wells(tables):
                text = f"{path} names no well, so {takers} take it."
                yield notice(Kind.TABLE_NAMES_NO_WELL, text, "Add a 'well' column.")

    def summary(self, name: str) -> RunSummary:
        return run_summary(self.folder, name)

    def work(self, task: Task) -> Outcome:
        source = self.read(task)
        return self._write(task, source, source.fingerprint, self.chain)

    def read(self, task: Task) -> LogFiles:
        """The content of a well's files, and the fingerprint of all that its result rests on."""
        raws = [read_bytes(path) for path in task.sources]
        digests = [hashlib.sha256(raw).hexdigest() for raw in raws]
        settings = [*config_lines(self.config), *filter(None, task.rows_of)]
        return LogFiles(raws, digests, fingerprint_of(task.sources, digests, self.tables, settings))

    def with_tables(self, well: Well) -> Well:
        """The well with its rows of this call's tables."""
        return with_tables(well, self.config, self.tops, self.core, self.wells, self.lithology)

    def chain(self, well: Well) -> WellResult:
        return run_chain(well, self.config, cache(equations_for))

    def _write(
        self, task: Task, source: LogFiles, fingerprint: str, chain: Callable[[Well], WellResult]
    ) -> Outcome:
        """Runs the well and writes its files. The outcome has found its `formation_rocks`."""
        if self.resume and self._can_skip(task, fingerprint):
            return Outcome(skipped=True, found=self.summary(task.name).formation_rocks or [])
        well = source.as_well(task, self.config)
        try:
            result = chain(self.with_tables(well))
        except ThermlogError as error:  # the identity lets the batch suggest --merge
            which = f"{well.name}: " if any(task.rows_of) else ""
            return Outcome(f"{which}{error}", error.exit_code, identity=well.identity)
        notices, rocks = (
            self._publish(task, result, fingerprint),
            result.run_summary.formation_rocks,
        )
        return Outcome(
            identity=well.identity, names=well.identities(), notices=notices, found=rocks or []
        )

    def gather(self, attempts: Attempts) -> Tables:
        return run_tables(self.folder, attempts)

    def _publish(self, task: Task, result: WellResult, fingerprint: str) -> tuple[Notice, ...]:
        """Writes the well's files, and gives the warnings about the folder."""
        for_all = tuple(each for each in self.config.interval if not each.well)
        settings = changed_lines(replace(self.config, interval=for_all))
        summary = replace(result.run_summary, shared_settings=settings)
        files, skipped = task.outputs, []
        plots: dict[Path, Callable[[], Figure]] = {}
        if self.plots:
            for path, draw in self.plots.drawings(files, summary).items():
                plots[path] = partial(draw, result)
            if not self.plots.shows(result.depth, result.depth):
                plots.pop(files.path(self.plots.kind), None)  # as when the window lies in a gap
                plots.pop(files.qc_plot(self.plots.kind), None)
                skipped = [_plot_skipped(summary.well)]
        notices = publish(
            files,
            summary,
            result_las(result),
            plots,
            fingerprint,
            task.guard,
            plot_options=self.plots.options if self.plots else "",
            earlier_plots=self._earlier_plots(files),
            nameless=not any(map(well_key, result.well.identity)),
        )
        return (*notices, *parts_run_before(self.folder, task), *skipped)

    def _earlier_plots(self, files: WellFiles) -> Iterator[Path]:
        """Every plot that may have been drawn from the summary now in the folder."""
        with suppress(OSError, ValueError):
            summary = self.summary(files.name)
            for kind in ("png", "pdf", "svg"):
                yield from Plots(kind, each_interval=True, qc=True).drawings(files, summary)

    def _can_skip(self, task: Task, fingerprint: str) -> bool:
        with suppress(OSError, ValueError):
            summary, files, plots = self.summary(task.name), task.outputs, self.plots
            paths = plots.drawings(files, summary) if plots else {}
            return is_up_to_date(files, fingerprint, paths, plots.options if plots else "")
        return False


def _plot_skipped(well: WellHeader) -> Notice:
    return notice(
        Kind.PLOT_SKIPPED,
        "No depth plot was drawn, as no sample lies between --plot-top and --plot-base. "
        f"The log runs from {well.top:g} to {well.base:g} {well.depth_unit}.",
    )
