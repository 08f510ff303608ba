"""The LAS files that `run`, `heatflow` and `stress` write, and how a later command opens one."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace

from thermlog.base.catalog import FLAG_MEANINGS, MODELS, ROCKS
from thermlog.base.config import Config, config_lines
from thermlog.base.notices import Notice, messages, repeat
from thermlog.files.las.notes import inherited_config, tables_note, well_notes, with_run_notes
from thermlog.files.las.write import las_bytes, las_header
from thermlog.files.tables.attach import with_own_rows
from thermlog.records.result import Profile, WellResult, in_file_order
from thermlog.records.summaries.base import plain
from thermlog.records.summaries.profiles import HeatSummary, StressSummary
from thermlog.records.well import Well

ProfileSummary = TypeVar("ProfileSummary", HeatSummary, StressSummary)
# The tables of the config that bear on each command, and that its LAS records.
_TABLES = {
    "heatflow": ("insitu", "header", "datum", "heatflow", "reservoir", "brine"),
    "stress": ("header", "datum", "stress", "minerals", "screen"),
}


def result_las(result: WellResult) -> Iterator[bytes]:
    """The output LAS, in chunks of bytes."""
    curves = in_file_order(result.curves, result.order)
    return las_bytes(result.well, "run", curves, _run_notes(result))


def result_header(result: WellResult) -> str:
    """The text of the output LAS above its data."""
    return las_header(result.well, "run", result.curves, _run_notes(result))


def _run_notes(result: WellResult) -> list[str]:
    """The logs used, the meaning of the coded curves, and the config that repeats the run."""
    summary = result.run_summary
    return [
        *(f"log {name}: {log.curve} in {log.unit}" for name, log in summary.logs.items()),
        *(
            "shale: " + ", ".join(f"{k} {v}" for k, v in plain(entry).items())
            for entry in summary.shale
        ),
        _legend("TC_MODEL", MODELS),
        _legend("ROCK", ROCKS),
        *(f"TC_QC {flag.value}: {meaning}" for flag, meaning in FLAG_MEANINGS.items()),
        *well_notes(result.well, result.config),
        tables_note(summary.tables),
        "config:",
        *config_lines(result.config),
    ]


def _legend(curve: str, names: Sequence[str]) -> str:
    """A line that says what each code of a curve means, counting from 1."""
    return f"{curve}: " + ", ".join(f"{code} {name}" for code, name in enumerate(names, 1))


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
    if isinstance(profile.summary, HeatSummary):
        notes.append(tables_note(profile.summary.tables))
    notes += [
        "config:",
        *config_lines(config, ("depth_unit", "curves", "units", *_TABLES[command])),
    ]
    return las_bytes(profile.well, command, profile.at_rows(), notes)
