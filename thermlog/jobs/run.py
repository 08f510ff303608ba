"""`run`: one well from files to files."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.errors import ThermlogError
from thermlog.batch.inputs import output_names
from thermlog.batch.merging import by_well, is_nameless, replacing, superseded
from thermlog.batch.task import Job, Outcome, Task
from thermlog.chain.interpret import run_chain
from thermlog.config import Config, config_lines
from thermlog.config.build import named_files
from thermlog.files.las.result import result_las
from thermlog.files.output import csv_bytes
from thermlog.files.tables.attach import with_tables
from thermlog.files.tables.equations import equations_for
from thermlog.files.text import read_bytes
from thermlog.files.wells import parse_log
from thermlog.notices import Kind, Notice, collecting, notice
from thermlog.records.result import WellResult
from thermlog.records.well import Well
from thermlog.rock.solids import minerals_of
from thermlog.summaries.base import columns
from thermlog.summaries.run import RunSummary, WellHeader
from thermlog.summaries.tables import IntervalRow
from thermlog.workdir import freshness
from thermlog.workdir.folder import run_summary, stale_notices
from thermlog.workdir.tables import Done, run_tables
from thermlog.workdir.write import write_files

Window = tuple[float | None, float | None] | None


class Plots(Struct, frozen=True):
    kind: str = "png"
    top: float | None = None
    base: float | None = None
    each_interval: bool = False
    models: bool = False

    def shows(self, top: Array | float, base: Array | float) -> bool:
        """Whether the window holds any of these samples, or meets this range of depths."""
        above = self.base is not None and top > self.base
        below = self.top is not None and base < self.top
        return not np.all(above | below)

    def files(self, name: str, facts: RunSummary) -> dict[str, Window]:
        """Each plot's file name and depth window; no window for the core crossplot."""
        files: dict[str, Window] = {}
        if self.shows(facts.well.top, facts.well.base):
            files[f"{name}_tc.{self.kind}"] = (self.top, self.base)
        if facts.core and facts.core.points:
            files[f"{name}_core.{self.kind}"] = None
        for number, row in enumerate(facts.intervals if self.each_interval else (), 1):
            if row.coverage and row.source != "well":
                label = re.sub(r"\W+", "_", row.interval).strip("_")[:40]
                files[f"{name}_tc_{number:02}_{label}.{self.kind}"] = (row.top, row.base)
        return files


class RunJob(Job, frozen=True, kw_only=True):
    config: Config
    tops: Path | None = None
    core: Path | None = None
    wells: Path | None = None
    plots: Plots | None = None

    @property
    def tables(self) -> list[Path | None]:
        return [self.tops, self.core, self.wells, *named_files(self.config, "fuchs", "datum")]

    @property
    def draws(self) -> bool:
        return bool(self.plots)

    def plan(self, sources: Sequence[Path], merge: bool) -> list[Task]:
        """One task a well."""
        wells = by_well(sources, self.config) if merge else [("", [path]) for path in sources]
        # A merged well is named as if it were a file of that name beside its parts.
        places = [
            paths[0].with_name(f"{name}.las") if len(paths) > 1 else paths[0]
            for name, paths in wells
        ]
        return [
            Task(tuple(paths), name, self)
            for (_, paths), name in zip(wells, output_names(places), strict=True)
        ]

    def has_outputs(self, name: str) -> bool:
        return (self.folder / f"{name}_tc.json").exists()

    def check(self) -> None:
        minerals_of(self.config)
        if not any(self.tables):
            return
        from thermlog.files.tables.equations import read_equations
        from thermlog.files.tables.tops_and_core import core_tables, tops_tables
        from thermlog.files.tables.wells import well_tables

        equations = ((read_equations, path) for path in named_files(self.config, "fuchs"))
        given = (tops_tables, self.tops), (core_tables, self.core), (well_tables, self.wells)
        with collecting():  # each well gives the warnings
            for read, path in (*given, *equations):
                if path:
                    read(path)

    def advice(self, wells: int) -> Iterator[Notice]:
        if wells == 1 or not (self.tops or self.core):
            return
        from thermlog.files.tables.tops_and_core import core_tables, tops_tables

        for path, read in ((self.tops, tops_tables), (self.core, core_tables)):
            tables = read(path) if path else []
            if len(tables) == 1 and not any(tables[0].texts("well") + tables[0].texts("uwi")):
                text = f"{path} names no well, so all {wells} wells take it."
                yield notice(Kind.TABLE_NAMES_NO_WELL, text, "Add a 'well' column.")

    def summary(self, name: str) -> RunSummary:
        return run_summary(self.folder, name)

    def work(self, task: Task) -> Outcome:
        raws = [read_bytes(path) for path in task.sources]
        digests = [hashlib.sha256(raw).hexdigest() for raw in raws]
        mark = freshness.fingerprint(task, digests, config_lines(self.config))
        if self.resume and self._is_done(task.name, mark):
            return Outcome(skipped=True)
        well = _one_well(task.sources, raws, digests, self.config.units.get("depth"))
        try:
            whole = with_tables(well, self.config, self.tops, self.core, self.wells)
            result = run_chain(whole, self.config, cache(equations_for))
        except ThermlogError as error:  # as a file of resistivity alone does, that needs --merge
            return Outcome(str(error), error.exit_code, identity=well.identity)
        return Outcome(identity=well.identity, notices=self._write(task, result, mark))

    def gather(self, done: Done) -> Mapping[Path, Iterable[bytes]]:
        return run_tables(self.folder, done)

    def _write(self, task: Task, result: WellResult, mark: str) -> tuple[Notice, ...]:
        """Gives the warnings on the folder."""
        facts, stem = result.run_summary, self.folder / task.name
        digest = facts.input.sha256 if is_nameless(result.well) else ""
        told = replacing(Path(f"{stem}_tc.las"), facts.well.name, facts.well.uwi, digest)
        files = {self.folder / k: v for k, v in self._outputs(task.name, result, mark).items()}
        skipped = []
        if self.plots and not self.plots.shows(result.depth, result.depth):
            files.pop(Path(f"{stem}_tc.{self.plots.kind}"), None)  # still there if it lies in a gap
            skipped = [_plot_skipped(facts.well)]
        write_files(files, task.guard, freshness.outdated(self._earlier_plots(task.name), mark))
        stale = stale_notices(Path(f"{stem}_temp.las"), Path(f"{stem}_stress.las"))
        return (*told, *superseded(self.folder, task), *stale, *skipped)

    def _earlier_plots(self, name: str) -> list[Path]:
        try:
            facts = self.summary(name)
        except (OSError, ValueError):
            return []
        every = (Plots(kind, each_interval=True) for kind in ("png", "pdf", "svg"))
        return [self.folder / file for plots in every for file in plots.files(name, facts)]

    def _outputs(self, name: str, result: WellResult, mark: str) -> dict[str, Iterable[bytes]]:
        table = csv_bytes(columns(IntervalRow), result.run_summary.intervals)
        data = {f"{name}_tc.las": result_las(result), f"{name}_intervals.csv": table}
        files, summary = freshness.stamped(data, result.run_summary, mark)
        for file, window in self._plot_files(name, result.run_summary).items():
            files[file] = self._drawn(result, window, mark)
        return files | {f"{name}_tc.json": summary}

    def _plot_files(self, name: str, facts: RunSummary) -> dict[str, Window]:
        return self.plots.files(name, facts) if self.plots else {}

    def _drawn(self, result: WellResult, window: Window, mark: str) -> Iterator[bytes]:
        from thermlog.plots.crossplots import core_figure
        from thermlog.plots.log_plot import log_figure
        from thermlog.plots.save import figure_bytes

        assert self.plots
        figure = log_figure(result, *window, self.plots.models) if window else core_figure(result)
        yield figure_bytes(figure, self.plots.kind, self._plot_mark(mark))

    def _plot_mark(self, mark: str) -> str:
        return (
            f"thermlog {mark} {self.plots.top} {self.plots.base} {self.plots.models}"
            if self.plots
            else ""
        )

    def _is_done(self, name: str, mark: str) -> bool:
        try:
            facts = self.summary(name)
        except (OSError, ValueError):
            return False
        return freshness.is_whole(
            self.folder, facts, mark, self._plot_files(name, facts), self._plot_mark(mark)
        )


def _plot_skipped(well: WellHeader) -> Notice:
    return notice(
        Kind.PLOT_SKIPPED,
        "No depth plot was drawn, as no sample lies between --plot-top and --plot-base. "
        f"The log runs from {well.top:g} to {well.base:g} {well.depth_unit}.",
    )


def _one_well(
    paths: Sequence[Path], raws: list[bytes], digests: Sequence[str], unit: str | None
) -> Well:
    """Takes the bytes out of `raws`, so that each is freed once it is read."""
    parts = [
        parse_log(path, raws.pop(0), sha, unit) for path, sha in zip(paths, digests, strict=True)
    ]
    if len(parts) == 1:
        return parts[0]
    from thermlog.files.merge.wells import merge_wells

    return merge_wells(parts)
