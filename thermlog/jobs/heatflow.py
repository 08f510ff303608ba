"""`heatflow`: one well from file to files."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from thermlog.base.errors import ConfigError, InputError, NoRowsError
from thermlog.batch.inputs import is_own_output, output_names
from thermlog.batch.merging import replacing
from thermlog.batch.task import Job, Outcome, Task
from thermlog.config import Config, build_config, config_lines
from thermlog.config.build import named_files
from thermlog.files.las.profile import completed, opened, own_name, profile_las
from thermlog.files.las.run_notes import recorded_settings
from thermlog.files.output import csv_bytes
from thermlog.files.tables.headings import Heading
from thermlog.files.tables.profiles import read_palaeoclimate
from thermlog.files.tables.tops_and_core import tops_tables
from thermlog.files.tables.wells import well_tables
from thermlog.files.temperatures import names_no_well, read_temperatures
from thermlog.files.text import read_bytes
from thermlog.files.wells import parse_log
from thermlog.heat.profile import HeatflowInputs, check_call, run_heatflow
from thermlog.notices import Kind, Notice, collecting, notice, warn
from thermlog.records.measurements import Points
from thermlog.records.result import Profile
from thermlog.records.well import Well
from thermlog.summaries.base import columns
from thermlog.summaries.profiles import HeatSummary, TemperatureRow
from thermlog.workdir import freshness
from thermlog.workdir.folder import OUTPUT_LAS, heat_summary, stale_notices
from thermlog.workdir.tables import Done, heat_table
from thermlog.workdir.write import write_files


class HeatJob(Job, frozen=True, kw_only=True, dict=True):
    given: Mapping[str, Any]  # the config keys of this call
    temperature: Path | None = None
    tops: Path | None = None
    wells: Path | None = None
    top: float | None = None
    base: float | None = None
    targets: tuple[float, ...] = ()
    plot: bool = False
    alone: bool = False  # one file, by name: the user's choice, even if it is stale

    @cached_property
    def _config(self) -> Config:
        return build_config(self.given)

    @property
    def tables(self) -> list[Path | None]:
        return [
            self.temperature,
            self.tops,
            self.wells,
            *named_files(self._config, "datum", "heatflow"),
        ]

    @property
    def draws(self) -> bool:
        return self.plot

    def plan(self, sources: Sequence[Path]) -> list[Task]:
        given = set(sources)  # a shell's pattern also brings what was made from them
        sources = [
            p
            for p in sources
            if not (parts := OUTPUT_LAS.fullmatch(p.name))
            or parts[2] == "tc"
            or not (is_own_output(p) and p.with_name(f"{parts[1]}_tc.las") in given)
        ]
        places = [p.with_stem(own_name(p.stem)) if is_own_output(p) else p for p in sources]
        return [
            Task((p,), name, self) for p, name in zip(sources, output_names(places), strict=True)
        ]

    def has_outputs(self, name: str) -> bool:
        return (self.folder / f"{name}_temp.json").exists()

    def check(self) -> None:
        for read, path in ((tops_tables, self.tops), (well_tables, self.wells)):
            if path:
                read(path)

    def advice(self, wells: int, depth_units: Collection[str]) -> Iterator[Notice]:
        has_depths = self.targets or (self.top, self.base) != (None, None)
        if len(depth_units) > 1 and has_depths and not self._config.depth_unit:
            text = "Some wells are in m and some in ft, and each took the depths given in its own."
            yield notice(
                Kind.MIXED_DEPTH_UNITS, text, "For one depth in all, add --set depth_unit=m."
            )
        if wells > 1 and self.temperature and names_no_well(self.temperature):
            text = f"{self.temperature} names no well, so all {wells} wells take its temperatures."
            yield notice(Kind.TABLE_NAMES_NO_WELL, text, "Give a table with a 'well' column.")

    def summary(self, name: str) -> HeatSummary:
        return heat_summary(self.folder, name)

    def work(self, task: Task) -> Outcome:
        stale = list(stale_notices(task.source))
        if stale and not self.alone:
            raise InputError(stale[0].message)
        raw, stem = read_bytes(task.source), f"{task.name}_temp"
        digest = hashlib.sha256(raw).hexdigest()
        # A key that is given overrules the file's, even where it is given its default.
        asked = [*config_lines(self._config), _keys(self.given), self.top, self.base, self.targets]
        mark = freshness.fingerprint(task, [digest], [*asked, *stale])
        if self.resume and self._is_done(task.name, mark):
            return Outcome(skipped=True)
        well = parse_log(
            task.source, raw, digest, self._config.units.get("depth"), Heading("TC", "TC", "W/M/K")
        )
        del raw
        with collecting(stale) as notices:
            well, config = opened(well, "heatflow", self.given, self.tops, self.wells)
            self._warn_of_overruled(well)
            profile = run_heatflow(well, config, self._inputs(well, config))
        facts = completed(profile.summary, f"{stem}.las", notices, config)
        data = {
            f"{stem}.las": profile_las("heatflow", profile, config),
            f"{stem}_intervals.csv": csv_bytes(columns(TemperatureRow), facts.intervals),
        }
        files, summary = freshness.stamped(data, facts, mark)
        if self.plot:
            files[f"{stem}.png"] = _drawn(profile, f"thermlog {mark}")
        files[f"{stem}.json"] = summary
        replaced = replacing(self.folder / f"{stem}.las", facts.well)
        write_files(
            {self.folder / name: data for name, data in files.items()},
            task.guard,
            freshness.outdated([self.folder / f"{stem}.png"], mark),
        )
        stress = stale_notices(self.folder / f"{task.name}_stress.las")
        return Outcome(notices=(*replaced, *stress))

    def gather(self, done: Done) -> Mapping[Path, Iterable[bytes]]:
        return heat_table(self.folder, done, self.targets)

    def _warn_of_overruled(self, well: Well) -> None:
        """In a batch it is as meant: the call's value serves the wells that the table lacks."""
        own = well.settings.get("heatflow", {}) if self.alone and self.wells else {}
        for key, value in self.given.get("heatflow", {}).items():
            if own.get(key, value) != value:
                text = f"heatflow.{key} is {own[key]:g} by the table of wells, not {value:g}."
                warn(Kind.SETTING_UNUSED, text, "Leave out --wells, or change its row.")

    def _inputs(self, well: Well, config: Config) -> HeatflowInputs:
        settings = config.heatflow
        try:
            check_call(settings, bool(self.temperature))
        except ConfigError as error:
            if not self.wells:
                raise
            lack = f"{self.wells.name} has no row for '{well.name}', or too little in it"
            raise ConfigError(f"{lack}: {error}") from None
        history = read_palaeoclimate(settings.palaeoclimate) if settings.palaeoclimate else None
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

    def _is_done(self, name: str, mark: str) -> bool:
        try:
            facts = self.summary(name)
        except (OSError, ValueError):
            return False
        return freshness.is_whole(self.folder, facts, mark, [f"{name}_temp.png"] * self.plot, mark)


def _keys(table: Mapping[str, Any]) -> list[object]:
    return [(key, _keys(v) if isinstance(v, Mapping) else None) for key, v in sorted(table.items())]


def _drawn(profile: Profile[HeatSummary], mark: str) -> Iterator[bytes]:
    from thermlog.plots.profiles import heatflow_figure
    from thermlog.plots.save import figure_bytes

    yield figure_bytes(heatflow_figure(profile), "png", mark)
