"""`heatflow`: one well, from its TC log and the call's tables to its temperature files."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import inf
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from thermlog.base.config import Config, build_config, config_lines
from thermlog.base.config.build import named_files
from thermlog.base.errors import ConfigError, InputError, NoRowsError, ThermlogError
from thermlog.base.notices import Kind, Notice, collecting, notice, repeat, some_of
from thermlog.base.units import GivenDepth
from thermlog.files.las.notes import inherited_config, recorded_settings
from thermlog.files.las.outputs import profile_las, with_run_settings, with_warnings
from thermlog.files.tables.headings import Heading
from thermlog.files.tables.layers import as_layers_if_sparse, read_layers
from thermlog.files.tables.profiles import read_palaeoclimate
from thermlog.files.tables.unmatched import unmatched_rows
from thermlog.files.temperatures import TemperatureFiles
from thermlog.files.text import read_bytes
from thermlog.files.wells import is_log_file, parse_log, read_log
from thermlog.jobs.batch.inputs import is_own_output, names_in_call, output_names
from thermlog.jobs.batch.task import Job, Outcome, Task
from thermlog.jobs.tables import check_heat_tables, check_well_tables
from thermlog.jobs.workdir.folder import files_with, heat_summary, without_ending
from thermlog.jobs.workdir.freshness import fingerprint_of, is_up_to_date, stale_notices
from thermlog.jobs.workdir.publish import Attempts, Tables, heat_table, publish
from thermlog.records.measurements import Points
from thermlog.records.result import Profile
from thermlog.records.summaries.profiles import HeatSummary
from thermlog.records.well import Well
from thermlog.temperature.measured import joined
from thermlog.temperature.profile import run_heatflow
from thermlog.temperature.setup import HeatflowInputs, check_call
from thermlog.well.header import header_facts
from thermlog.well.zones import to_metres


class TcFile(NamedTuple):
    """A TC log as it was read, before it is parsed."""

    path: Path
    raw: bytes
    digest: str
    fingerprint: str  # of all that the well's result rests on
    stale: list[Notice]


class HeatJob(Job, frozen=True, kw_only=True, dict=True):
    """The options of one call of `heatflow`."""

    command: ClassVar[str] = "heatflow"
    # Whether a file of temperatures that names no well goes by its name, even if it comes alone.
    by_name_only: ClassVar[bool] = False
    given: Mapping[str, Any]  # the config keys of this call
    temperature: tuple[Path, ...] = ()
    tops: tuple[Path, ...] = ()
    wells: Path | None = None
    top: GivenDepth | None = None
    base: GivenDepth | None = None
    targets: tuple[GivenDepth, ...] = ()  # along the hole
    vertical_targets: tuple[GivenDepth, ...] = ()  # below the log's zero
    plot: bool = False
    alone: bool = False  # the call names one file, which is then used even if it is stale

    @cached_property
    def config(self) -> Config:
        """The config of this call alone, without what a well's file carries over."""
        return build_config(self.given)

    @cached_property
    def _temperatures(self) -> TemperatureFiles:
        return TemperatureFiles(self.temperature, self.config, self.by_name_only)

    @property
    def tables(self) -> list[Path | None]:
        return [
            *self.temperature,
            *self.tops,
            self.wells,
            *named_files(self.config, "datum", "heatflow"),
        ]

    @property
    def draws(self) -> bool:
        return self.plot

    def plan(self, sources: Sequence[Path]) -> list[Task]:
        """One task a well. A _temp.las that a shell's pattern brings as well is dropped."""
        given = set(sources)

        def is_later_output(path: Path) -> bool:
            files = files_with(path)
            return bool(files and files.command != "run" and files.of("run").las in given)

        sources = [path for path in sources if not (is_later_output(path) and is_own_output(path))]
        places = [p.with_stem(without_ending(p.stem)) if is_own_output(p) else p for p in sources]
        return [
            Task((p,), name, self) for p, name in zip(sources, output_names(places), strict=True)
        ]

    def check(self, tasks: Sequence[Task] = ()) -> None:
        with collecting():  # each well gives the warnings
            check_well_tables(self.tops, self.wells, self.config)
            try:
                check_heat_tables(self.temperature, self.config)
            except InputError:
                if not (carried := self._carried_config(tasks)):
                    raise
                check_heat_tables(self.temperature, carried)

    def _carried_config(self, tasks: Sequence[Task]) -> Config | None:
        """The config of the first output of `run`, which may name a table's columns or unit."""
        with suppress(ThermlogError):
            for path in filter(is_own_output, (task.source for task in tasks)):
                return inherited_config(read_log(path), self.given, self.command)
        return None

    def work(self, task: Task) -> Outcome:
        source = self.read(task.source)

        def solve() -> tuple[Profile[HeatSummary], Config]:
            repeat(source.stale)
            well, config = self.opened(source)
            return self.solved(well, config), config

        return self._write(task, source.fingerprint, solve)

    def _write(
        self, task: Task, fingerprint: str, solve: Callable[[], tuple[Profile[HeatSummary], Config]]
    ) -> Outcome:
        """Solves the well and writes its files, unless `--resume` finds them up to date."""
        if self.resume and self._can_skip(task, fingerprint):
            return Outcome(skipped=True)
        with collecting() as notices:
            profile, config = solve()
        files, plots = task.outputs, {}
        summary = with_warnings(profile.summary, files.las.name, notices)
        if self.plot:
            from thermlog.plots.profiles import heatflow_figure

            plots[files.path("png")] = partial(heatflow_figure, profile)
        las = profile_las("heatflow", profile, config)
        about_folder = publish(files, summary, las, plots, fingerprint, task.guard)
        return Outcome(names=profile.well.identities(), notices=tuple(about_folder))

    def read(self, path: Path) -> TcFile:
        """The well's file. A stale one is an error, unless the call names it alone."""
        stale = list(stale_notices(path))
        if stale and not self.alone:
            raise InputError(stale[0].message)
        raw = read_bytes(path)
        digest = hashlib.sha256(raw).hexdigest()
        # A key that is given overrules the file's, even where it is given its default.
        depths = self.top, self.base, self._target_names
        asked = [*config_lines(self.config), _keys(self.given), *depths, self.by_name_only]
        fingerprint = fingerprint_of([path], [digest], self.tables, [*asked, *stale])
        return TcFile(path, raw, digest, fingerprint, stale)

    def opened(self, source: TcFile) -> tuple[Well, Config]:
        """The file's well with its rows of the tables, and its config."""
        return self.with_settings(self.parsed(source.path, source.raw, source.digest))

    def parsed(self, path: Path, raw: bytes, digest: str) -> Well:
        """The well of a table of layers, or of a log."""
        config = self.config
        if not is_log_file(path, raw) and (layers := read_layers(path, raw, digest, config)):
            return layers
        tc = Heading("TC", "TC", "W/M/K")
        return as_layers_if_sparse(
            parse_log(path, raw, digest, config.units.get("depth"), tc, config)
        )

    def with_settings(self, well: Well) -> tuple[Well, Config]:
        """As `opened`, for a well that is parsed already."""
        return with_run_settings(well, "heatflow", self.given, self.tops, self.wells)

    def solved(self, well: Well, config: Config) -> Profile[HeatSummary]:
        """The temperature of a well that `opened` gave."""
        self._check_call(well, config)
        return run_heatflow(well, config, self._inputs(well, config))

    def summary(self, name: str) -> HeatSummary:
        return heat_summary(self.folder, name)

    def summaries(
        self, tasks: Sequence[Task], outcomes: Sequence[Outcome]
    ) -> Iterator[HeatSummary]:
        """The summary of each well that did not fail."""
        ended = zip(tasks, outcomes, strict=True)
        return (self.summary(task.name) for task, outcome in ended if not outcome.error)

    def advice(self, tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> Iterator[Notice]:
        units, taken = set(), set[str]()
        for summary in self.summaries(tasks, outcomes):
            units.add(summary.depth_unit)
            taken.update(summary.temperature_files)
        yield from self.advice_on(len(tasks), units, taken)
        if any(self.tables):
            yield from self.unmatched(names_in_call(tasks, outcomes, self.config))

    def unmatched(self, names: Iterable[str]) -> list[Notice]:
        """The warning of the rows of the call's tables that are for none of these wells."""
        tables = {"tops": self.tops, "temperature": self.temperature, "wells": [self.wells]}
        return unmatched_rows(names, self.config, **tables, survey=[self.config.datum.survey])

    def advice_on(
        self, wells: int, depth_units: Collection[str], taken: Collection[str]
    ) -> Iterator[Notice]:
        """Warnings about the call, from the results' depth units and `temperature_files`."""
        depths = (*self.targets, *self.vertical_targets, self.top, self.base)
        has_depths = any(each and not each.unit for each in depths)
        if len(depth_units) > 1 and has_depths and not self.config.depth_unit:
            text = "Some wells are in m and some in ft, and each took the depths given in its own."
            remedy = "For one depth in all, write it as 2000m, or add --set depth_unit=m."
            yield notice(Kind.MIXED_DEPTH_UNITS, text, remedy)
        if wells > 1 and (files := self._temperatures).unnamed and not files.by_name:
            text = f"{files.unnamed[0]} names no well, so all {wells} wells take its temperatures."
            yield notice(Kind.TABLE_NAMES_NO_WELL, text, "Give a table with a 'well' column.")
        if not depth_units:  # every well failed
            return
        if left := [p for p in self.temperature if self._temperatures.label(p) not in taken]:
            yield notice(
                Kind.TEMPERATURES_UNUSED,
                f"No well's result uses {some_of(left, 6)}.",
                "Name the well in a 'well' column, or name the file as WELL_temperature.csv.",
            )

    def gather(self, attempts: Attempts) -> Tables:
        return heat_table(self.folder, attempts, self._target_names)

    @property
    def _target_names(self) -> list[str]:
        return [*map(str, self.targets), *(f"tvd_{each}" for each in self.vertical_targets)]

    def _check_call(self, well: Well, config: Config) -> None:
        settings = config.heatflow
        facts = header_facts(well)
        try:
            check_call(settings, bool(self.temperature or facts.temperatures))
        except ConfigError as error:
            text = " ".join([str(error), *(f"Not taken: {each}." for each in facts.left_out)])
            if self.wells:
                lack = f"{self.wells.name} has no row for '{well.name}', or too little in it"
                text = f"{lack}: {text}"
            raise ConfigError(text) from None

    def _inputs(self, well: Well, config: Config) -> HeatflowInputs:
        """The well's readings, and what else the call gives besides the config."""
        settings = config.heatflow
        history = (
            read_palaeoclimate(settings.palaeoclimate, config) if settings.palaeoclimate else None
        )
        files, scale = self._measured(well, config), to_metres(well, config)
        along, vertical = (
            tuple(each.in_unit(scale) for each in depths)
            for depths in (self.targets, self.vertical_targets)
        )
        return HeatflowInputs(
            measured=joined(list(files.values())) if files else None,
            top=self.top.in_unit(scale) if self.top else None,
            base=self.base.in_unit(scale) if self.base else None,
            history=history,
            targets=along,
            run_config=next(iter(recorded_settings(well)), {}),
            vertical_targets=vertical,
            temperature_files=tuple(files),
        )

    def _measured(self, well: Well, config: Config) -> dict[str, Points]:
        """The well's readings, by file. In a field a well needs none."""
        only_well = self.alone and not self.by_name_only
        scale = to_metres(well, config)
        shift = config.heatflow.temperature_shift * scale if self.temperature else 0
        ends = ((self.top, -inf), (self.base, inf))
        window = [end.metres(scale) - shift if end else no_end for end, no_end in ends]
        files, lacking = self._temperatures.read(well, config, only_well, window)
        if files or self.by_name_only or not self.temperature:
            return files
        text = (
            f"{some_of(self.temperature, 3)}: no table has rows for this well "
            f"({', '.join(well.identities())}), and no file bears its name."
        )
        repeat(lacking or [notice(Kind.NO_ROWS_FOR_WELL, text)])
        if not config.heatflow.heat_flow and config.heatflow.bht is None:
            raise NoRowsError(text)
        return files

    def _can_skip(self, task: Task, fingerprint: str) -> bool:
        """Whether `--resume` may leave the well's files as they are."""
        with suppress(OSError, ValueError):
            self.summary(task.name)  # raises if it is damaged
            return is_up_to_date(task.outputs, fingerprint, [task.outputs.path("png")] * self.plot)
        return False


def _keys(table: Mapping[str, Any]) -> list[object]:
    """The names of the keys that a nested table sets, without their values."""
    return [(key, _keys(v) if isinstance(v, Mapping) else None) for key, v in sorted(table.items())]
