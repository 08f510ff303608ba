"""What `heatflow` and `stress` share: opening an output of `run`, and writing a profile."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace

from thermlog.config import Config, config_lines, keys_set
from thermlog.config.build import INTERVAL_KEYS
from thermlog.files.las.run_notes import with_run_notes
from thermlog.files.las.settings import inherited_config
from thermlog.files.las.write import las_bytes
from thermlog.files.tables.attach import with_own_rows
from thermlog.notices import Notice, less_advice_on, messages, repeat
from thermlog.records.result import Profile
from thermlog.records.well import Well
from thermlog.summaries.base import plain
from thermlog.summaries.profiles import HeatSummary, StressSummary

Facts = TypeVar("Facts", HeatSummary, StressSummary)
_TABLES = {
    "heatflow": ("insitu", "datum", "heatflow"),
    "stress": ("datum", "stress", "minerals", "screen"),
}


def opened(
    well: Well, command: str, given: Mapping[str, Any], tops: Path | None, wells: Path | None = None
) -> tuple[Well, Config]:
    """The well as `run` knew it, and the settings that made it under those given now."""
    repeat(well.notices)
    well = with_run_notes(well).without_output_of(command, "stress")
    return with_own_rows(well, inherited_config(well, given, command), tops, wells)


def own_name(stem: str) -> str:
    return re.sub(r"(?<=.)_(tc|temp)$", "", stem)


def completed(facts: Facts, output: str, notices: list[Notice], config: Config) -> Facts:
    notices = less_advice_on(keys_set(config), notices)
    return replace(facts, output=output, warnings=messages(notices), warning_records=tuple(notices))


def profile_las(command: str, profile: Profile[Facts], config: Config) -> Iterator[bytes]:
    notes = [
        f"{key}: {value}"
        for key, value in plain(profile.summary).items()
        if not isinstance(value, dict | list) and key not in ("thermlog_version", "well", "output")
    ]
    keys: tuple[str, ...] = (
        "depth_unit",
        "curves",
        "units",
        "[[interval]]",
        *INTERVAL_KEYS,
        *_TABLES[command],
    )
    notes += [
        "config:",
        *(line for line in config_lines(config) if re.split(r"[. ]", line)[0] in keys),
    ]
    return las_bytes(profile.well, command, profile.at_rows(), notes)
