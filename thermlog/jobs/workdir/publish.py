"""Puts the files of a well in the folder, and keeps the tables over all its wells up to date."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from msgspec import Struct
from msgspec.structs import astuple, replace

from thermlog.base.notices import Kind, Notice, notice
from thermlog.base.units import metres_per
from thermlog.files.output import csv_bytes, csv_row, json_text
from thermlog.jobs.workdir.folder import (
    COMMANDS,
    HEATFLOW_TABLE,
    INTERVALS_TABLE,
    STATUS_TABLES,
    WELLS_TABLE,
    Row,
    WellFiles,
    any_summary,
    heat_summary,
    run_summary,
    table_rows,
    wells_in,
)
from thermlog.jobs.workdir.freshness import (
    is_of_other_fit,
    stale_notices,
    stale_plots,
    why_input_is_stale,
)
from thermlog.jobs.workdir.guard import Guard, merged_parts, same_wells
from thermlog.jobs.workdir.write import write_files
from thermlog.records.summaries.base import columns, entries
from thermlog.records.summaries.profiles import (
    BandIfKnown,
    HeatSummary,
    StressSummary,
    Target,
    TemperatureRow,
)
from thermlog.records.summaries.run import RunSummary
from thermlog.records.summaries.tables import HeatRow, IntervalRow, WellRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WellSummary = RunSummary | HeatSummary | StressSummary


class Attempt(NamedTuple):
    """How one well of this call ended."""

    files: list[str]  # the names of its logs
    error: str  # empty if it went well


Attempts = Mapping[str, Attempt]  # by the NAME of the outputs
Tables = Mapping[Path, Iterable[bytes]]


def publish(
    files: WellFiles,
    summary: _WellSummary,
    las: Iterable[bytes],
    plots: Mapping[Path, Callable[[], "Figure"]],
    fingerprint: str,
    guard: Guard,
    *,
    plot_options: str = "",
    earlier_plots: Iterable[Path] = (),
    nameless: bool = False,
) -> list[Notice]:
    """Writes a well's LAS, table, plots and summary together, and removes its stale plots.

    Gives warnings if another well's files were replaced, or if later outputs are now stale.
    `plots` has the function that draws each plot, and `plot_options` what they depend on besides
    the result. `nameless` says that the log's header names no well.
    """
    data, digests = {files.las: las}, dict[str, str]()
    if not isinstance(summary, StressSummary):  # which has no table, and is never resumed
        row = IntervalRow if isinstance(summary, RunSummary) else TemperatureRow
        data[files.intervals] = csv_bytes(columns(row), summary.intervals)
        summary = replace(summary, fingerprint=fingerprint, outputs=digests)
    contents = {path: _digested(pieces, path.name, digests) for path, pieces in data.items()}
    for path, draw in plots.items():
        contents[path] = plot_bytes(draw, path, fingerprint + plot_options)
    contents[files.json] = json_bytes(summary)  # last, when `digests` has been filled
    replaced = list(_other_well_replaced(files, summary, nameless))
    write_files(contents, guard, stale_plots({files.path("png"), *earlier_plots}, fingerprint))
    later = COMMANDS[COMMANDS.index(files.command) + 1 :]
    return [*replaced, *stale_notices(*(files.of(each).las for each in later), fresh=files.las)]


def plot_bytes(draw: Callable[[], "Figure"], path: Path, fingerprint: str) -> Iterator[bytes]:
    """The plot's file. It is drawn only as it is written, so one figure is in memory at a time."""
    from thermlog.plots.save import figure_bytes

    yield figure_bytes(draw(), path.suffix[1:], f"thermlog {fingerprint}")


def json_bytes(summary: Struct) -> Iterator[bytes]:
    """The summary's file. It is encoded only as it is written."""
    yield json_text(summary).encode() + b"\n"


def _digested(pieces: Iterable[bytes], name: str, digests: dict[str, str]) -> Iterator[bytes]:
    """Passes the pieces on, and then enters their SHA-256 in `digests`."""
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
        yield piece
    digests[name] = digest.hexdigest()


def _other_well_replaced(files: WellFiles, new: _WellSummary, nameless: bool) -> Iterator[Notice]:
    """A warning, if the files now under this name are another well's."""
    name, uwi = (new.well.name, new.well.uwi) if isinstance(new, RunSummary) else (new.well, "")
    old = any_summary(files)
    well = old.get("well", name)
    was = (well, "") if isinstance(well, str) else (well.get("name", ""), well.get("uwi", ""))
    is_other_file = old and old.get("input", {}).get("sha256") != new.input.sha256
    if nameless and was[0] == name and is_other_file:
        whose = "a file with other content, which names no well either"
    elif was != (name, uwi) and len(same_wells([was, (name, uwi)])) > 1:
        whose = f"another well, {was[0]}" + (f" ({was[1]})" if was[1] else "")
    else:
        return
    text = f"{files.las.stem}.* held the results of {whose}, and were replaced."
    yield notice(Kind.OTHER_WELL_REPLACED, text, "Run both in one call, or into two folders.")


def run_tables(folder: Path, attempts: Attempts) -> Tables:
    """wells.csv and intervals.csv. With no attempts, their headings alone."""
    headings, lines = ("output", *columns(IntervalRow), "top_m", "base_m"), dict[str, list[bytes]]()

    def row_of(name: str, _: Row) -> Row:
        summary = run_summary(folder, name)
        rows = (_with_metres(entries(row), "top", "base") for row in summary.intervals)
        lines[name] = [csv_row(headings, {"output": name, **row}) for row in rows]
        return _with_metres(well_row(summary), "top", "base")

    rows = {row["output"]: row for row in _rows(folder, "run", attempts, row_of)}
    for part, merged in merged_parts(list(rows.values())):
        if part in attempts and merged not in attempts:
            reason = f"Some of its logs were run again as {part}."
            rows[merged] = _without_result(rows[merged]["file"], merged, reason, "replaced")
    current = (line for name, row in rows.items() if row["status"] == "ok" for line in lines[name])
    return {
        folder / WELLS_TABLE: csv_bytes(columns(WellRow), rows.values()),
        folder / INTERVALS_TABLE: [*csv_bytes(headings, ()), *current],
    }


def heat_table(folder: Path, attempts: Attempts, depths: Sequence[str]) -> Tables:
    """heatflow.csv. `depths` are this call's targets as a heading has them: 2000, or tvd_2000m."""

    def row_of(name: str, old: Row) -> Row:
        summary = heat_summary(folder, name)
        if why := why_input_is_stale(files := WellFiles(folder, name, "heatflow")):
            status = "replaced" if is_of_other_fit(files, any_summary(files)) else "failed"
            return _without_result(summary.input.file, name, why, status)
        if name in attempts:
            return heat_row(summary) | _target_cells(summary.at, depths)
        # A column is named for the depth as it was given, which may be in another unit than the
        # summary's. So the old cells are kept as long as they hold the summary's temperatures.
        cells = _target_cells(summary.at, [f"{target.depth:g}" for target in summary.at])
        kept = _filled_targets(old)
        is_same = set(kept.values()) == set(map(str, cells.values()))
        return heat_row(summary) | (kept if is_same else cells)

    rows = list(_rows(folder, "heatflow", attempts, row_of))
    asked = (heading for depth in depths for heading in _target_headings(depth))
    filled = (heading for row in rows for heading in _filled_targets(row))
    headings = list(dict.fromkeys([*columns(HeatRow), *asked, *filled]))
    # The temperatures keep the places that they were released in.
    headings.sort(key=lambda each: "_band_if_known_" in each or each == "depth_m")
    return {folder / HEATFLOW_TABLE: csv_bytes(headings, rows)}


def _rows(
    folder: Path, command: str, attempts: Attempts, row_of: Callable[[str, Row], Row]
) -> Iterator[Row]:
    """A row for each well that was tried or has a summary. `row_of` takes a NAME and old row."""
    if not attempts:
        return
    table = folder / STATUS_TABLES[command]
    old = {row["output"]: row for row in table_rows(table, "file", "output", "status")}
    present = dict.fromkeys(wells_in(folder, command))
    # A file that failed alone may since have gone into a merged well.
    merged = {file for each in attempts.values() if len(each.files) > 1 for file in each.files}
    failed = {
        n for n, row in old.items() if row["status"] == "failed" and row["file"] not in merged
    }
    kept = [name for name in old if name in present or name in attempts or name in failed]
    # A call that covers the whole table sets the order of its rows.
    for name in dict.fromkeys([*(kept if set(kept) - set(attempts) else ()), *attempts, *present]):
        attempt, old_row = attempts.get(name), old.get(name, {})
        files = attempt.files if attempt else old_row.get("file", "").split(", ")
        if attempt and attempt.error:
            yield _without_result(", ".join(files), name, attempt.error)
        elif not attempt and old_row.get("status") in ("failed", "replaced"):
            yield old_row
        else:
            with suppress(OSError, ValueError):  # a file of that name which is no summary
                row = {"output": name, "status": "ok"} | row_of(name, old_row)
                yield row | {"file": ", ".join(files)} if attempt or row["file"] in files else row


def _without_result(file: str, name: str, reason: str, status: str = "failed") -> Row:
    return {"file": file, "output": name, "status": status, "reason": reason}


def _with_metres(row: Row, *depths: str) -> Row:
    """The row with these depths in m too, since the wells of a table may differ in their unit."""
    factor = metres_per(row["depth_unit"])
    return row | {f"{key}_m": round(row[key] * factor, 3) for key in depths}


def well_row(summary: RunSummary) -> Row:
    """A well's cells in wells.csv."""
    return entries(summary.well) | {
        "file": summary.input.file,
        "well": summary.well.name,
        "coverage": round(summary.coverage, 4),
        "tc_harmonic": round(summary.tc.harmonic_mean, 4),
        "tc_arithmetic": round(summary.tc.arithmetic_mean, 4),
        "tc_median": round(summary.tc.median, 4),
        "rock": next(iter(summary.rocks), ""),
        "model": next(iter(summary.models), ""),
        "warnings": len(summary.warnings),
    }


def heat_row(summary: HeatSummary) -> Row:
    """A well's cells in heatflow.csv, but for its targets."""
    row = entries(summary) | entries(summary.bottom)
    row = {key: row[key] for key in columns(HeatRow) if key in row and key != "output"}
    row |= {"file": summary.input.file, "warnings": len(summary.warnings)}
    row = _with_metres(row, "depth")
    return row | {"misfit_rms_k": summary.misfit.rms_k} if summary.misfit else row


def _target_cells(targets: Sequence[Target], depths: Sequence[str]) -> Row:
    cells: Row = {}
    for depth, at in zip(depths, targets, strict=True):
        values = at.temp_model_degc, at.temp_p10_degc, at.temp_p90_degc, *astuple(at.band_if_known)
        cells |= dict(zip(_target_headings(depth), values, strict=True))
    return {heading: value for heading, value in cells.items() if not isnan(value)}


def _target_headings(depth: str) -> list[str]:
    if_known = (f"_band_if_known_{name}" for name in columns(BandIfKnown))
    return [f"temp_at_{depth}{end}" for end in ("", "_p10", "_p90", *if_known)]


def _filled_targets(row: Row) -> Row:
    return {key: cell for key, cell in row.items() if key.startswith("temp_at_") and cell != ""}
