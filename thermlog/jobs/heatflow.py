"""`heatflow`: one well from file to files."""

import hashlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from thermlog.base.errors import ConfigError, InputError, NoRowsError
from thermlog.batch.inputs import is_own_output, output_names
from thermlog.batch.task import Job, Outcome, Task
from thermlog.config import Config, build_config, config_lines
from thermlog.config.build import named_files
from thermlog.files.las.profile import profile_las, with_run_settings, with_warnings
from thermlog.files.las.run_notes import recorded_settings
from thermlog.files.tables.headings import Heading
from thermlog.files.tables.profiles import read_palaeoclimate
from thermlog.files.tables.tops import tops_tables
from thermlog.files.tables.wells import well_tables
from thermlog.files.temperatures import names_no_well, read_temperatures
from thermlog.files.text import read_bytes
from thermlog.files.wells import parse_log
from thermlog.header.facts import header_facts
from thermlog.heat.profile import run_heatflow
from thermlog.heat.setup import HeatflowInputs, check_call
from thermlog.notices import Kind, Notice, collecting, notice, warn
from thermlog.records.measurements import Points
from thermlog.records.result import Profile
from thermlog.records.well import Well
from thermlog.summaries.profiles import HeatSummary
from thermlog.workdir.folder import heat_summary
from thermlog.workdir.freshness import fingerprint_of, is_up_to_date, stale_notices
from thermlog.workdir.names import files_with, without_ending
from thermlog.workdir.publish import publish
from thermlog.workdir.tables import Attempts, Tables, heat_table


class TcFile(NamedTuple):
    """A TC log as it was read, before it is parsed."""

    raw: bytes
    digest: str
    fingerprint: str
    stale: list[Notice]


class HeatJob(Job, frozen=True, kw_only=True, dict=True):
    """The options of one call of `heatflow`."""

    command: ClassVar[str] = "heatflow"
    given: Mapping[str, Any]  # the config keys of this call
    temperature: Path | None = None
    tops: tuple[Path, ...] = ()
    wells: Path | None = None
    top: float | None = None
    base: float | None = None
    targets: tuple[float, ...] = ()
    plot: bool = False
    alone: bool = False  # the call names one file, which is then used even if it is stale

    @cached_property
    def _config(self) -> Config:
        return build_config(self.given)

    @property
    def tables(self) -> list[Path | None]:
        return [
            self.temperature,
            *self.tops,
            self.wells,
            *named_files(self._config, "datum", "heatflow"),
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

    def check(self) -> None:
        tops_tables(self.tops, self._config)
        if self.wells:
            well_tables(self.wells, self._config)

    def advice(self, wells: int, depth_units: Collection[str]) -> Iterator[Notice]:
        """Warnings about the batch as a whole."""
        has_depths = self.targets or (self.top, self.base) != (None, None)
        if len(depth_units) > 1 and has_depths and not self._config.depth_unit:
            text = "Some wells are in m and some in ft, and each took the depths given in its own."
            yield notice(
                Kind.MIXED_DEPTH_UNITS, text, "For one depth in all, add --set depth_unit=m."
            )
        if wells > 1 and self.temperature and names_no_well(self.temperature, self._config):
            text = f"{self.temperature} names no well, so all {wells} wells take its temperatures."
            yield notice(Kind.TABLE_NAMES_NO_WELL, text, "Give a table with a 'well' column.")

    def summary(self, name: str) -> HeatSummary:
        return heat_summary(self.folder, name)

    def work(self, task: Task) -> Outcome:
        source = self.read(task)
        if self.resume and self._can_skip(task, source.fingerprint):
            return Outcome(skipped=True)
        with collecting(source.stale) as notices:
            well, config = self.opened(task, source)
            self._check_call(well, config)
            profile = run_heatflow(well, config, self.inputs(well, config))
        return self.published(task, profile, config, notices, source.fingerprint)

    def read(self, task: Task) -> TcFile:
        """The well's file, with the fingerprint of all that its result rests on."""
        stale = list(stale_notices(task.source))
        if stale and not self.alone:
            raise InputError(stale[0].message)
        raw = read_bytes(task.source)
        digest = hashlib.sha256(raw).hexdigest()
        # A key that is given overrules the file's, even where it is given its default.
        asked = [*config_lines(self._config), _keys(self.given), self.top, self.base, self.targets]
        fingerprint = fingerprint_of(task.sources, [digest], self.tables, [*asked, *stale])
        return TcFile(raw, digest, fingerprint, stale)

    def opened(self, task: Task, source: TcFile) -> tuple[Well, Config]:
        """The well with its rows of the tables, and its config."""
        depth_unit, tc = self._config.units.get("depth"), Heading("TC", "TC", "W/M/K")
        well = parse_log(task.source, source.raw, source.digest, depth_unit, tc, self._config)
        well, config = with_run_settings(well, "heatflow", self.given, self.tops, self.wells)
        self._warn_of_overruled(well)
        return well, config

    def published(
        self,
        task: Task,
        profile: Profile[HeatSummary],
        config: Config,
        notices: list[Notice],
        fingerprint: str,
    ) -> Outcome:
        """Writes the well's files."""
        files = task.outputs
        summary = with_warnings(profile.summary, files.las.name, notices)
        plots = {}
        if self.plot:
            from thermlog.plots.profiles import heatflow_figure

            plots[files.path("png")] = partial(heatflow_figure, profile)
        las = profile_las("heatflow", profile, config)
        return Outcome(notices=tuple(publish(files, summary, las, plots, fingerprint, task.guard)))

    def gather(self, attempts: Attempts) -> Tables:
        return heat_table(self.folder, attempts, self.targets)

    def _warn_of_overruled(self, well: Well) -> None:
        """Warns where the table of wells overrules a flag.

        A batch gets no warning, since there the flag serves the wells that the table lacks.
        """
        own = well.settings.get("heatflow", {}) if self.alone and self.wells else {}
        for key, value in self.given.get("heatflow", {}).items():
            if own.get(key, value) != value:
                text = f"heatflow.{key} is {own[key]:g} by the table of wells, not {value:g}."
                warn(Kind.SETTING_UNUSED, text, "Leave out --wells, or change its row.")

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

    def inputs(self, well: Well, config: Config) -> HeatflowInputs:
        """The well's readings, and what else the call gives besides the config."""
        settings = config.heatflow
        history = (
            read_palaeoclimate(settings.palaeoclimate, config) if settings.palaeoclimate else None
        )
        measured, run_config = self._measured(well, config), next(iter(recorded_settings(well)), {})
        return HeatflowInputs(
            measured, self.top, self.base, well.survey, history, self.targets, run_config
        )

    def _measured(self, well: Well, config: Config) -> Points | None:
        try:
            return read_temperatures(self.temperature, well, config) if self.temperature else None
        except NoRowsError:  # which has had its warning
            if config.heatflow.heat_flow or config.heatflow.bht is not None:
                return None
            raise

    def _can_skip(self, task: Task, fingerprint: str) -> bool:
        with suppress(OSError, ValueError):
            self.summary(task.name)  # which must be fit to be shown
            return is_up_to_date(task.outputs, fingerprint, [task.outputs.path("png")] * self.plot)
        return False


def _keys(table: Mapping[str, Any]) -> list[object]:
    """The names of the keys that a nested table sets, without their values."""
    return [(key, _keys(v) if isinstance(v, Mapping) else None) for key, v in sorted(table.items())]
