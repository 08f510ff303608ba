"""What `heatflow` and `stress` share: opening an output of `run`, and writing a profile."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace

from thermlog.config import Config, config_lines
from thermlog.files.las.run_notes import with_run_notes
from thermlog.files.las.settings import inherited_config
from thermlog.files.las.write import las_bytes
from thermlog.files.tables.attach import with_own_rows
from thermlog.notices import Notice, messages, repeat
from thermlog.records.result import Profile
from thermlog.records.well import Well
from thermlog.summaries.base import plain
from thermlog.summaries.profiles import HeatSummary, StressSummary

ProfileSummary = TypeVar("ProfileSummary", HeatSummary, StressSummary)
# The tables of the config that bear on each command, and that its LAS records.
_TABLES = {
    "heatflow": ("insitu", "header", "datum", "heatflow"),
    "stress": ("header", "datum", "stress", "minerals", "screen"),
}


def with_run_settings(
    well: Well,
    command: str,
    given: Mapping[str, Any],
    tops: Sequence[Path],
    wells: Path | None = None,
) -> tuple[Well, Config]:
    """The well as `run` knew it, and the config that made it, overridden by the keys `given`."""
    repeat(well.notices)
    well = with_run_notes(well).without_output_of(command, "stress")
    return with_own_rows(well, inherited_config(well, given, command), tops, wells)


def with_warnings(summary: ProfileSummary, output: str, notices: list[Notice]) -> ProfileSummary:
    """The summary with its warnings, and with the name of the LAS as its `output`."""
    return replace(
        summary, output=output, warnings=messages(notices), warning_records=tuple(notices)
    )


def profile_las(command: str, profile: Profile[ProfileSummary], config: Config) -> Iterator[bytes]:
    """The LAS of `heatflow` or `stress`, with its main figures and settings noted in ~Other."""
    notes = [
        f"{key}: {value}"
        for key, value in plain(profile.summary).items()
        if not isinstance(value, dict | list) and key not in ("thermlog_version", "well", "output")
    ]
    notes += [
        "config:",
        *config_lines(config, ("depth_unit", "curves", "units", *_TABLES[command])),
    ]
    return las_bytes(profile.well, command, profile.at_rows(), notes)
