"""The one way in which `run`, `heatflow` and `stress` put a well's files in the folder."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from thermlog.files.output import csv_bytes, json_text
from thermlog.notices import Kind, Notice, notice
from thermlog.summaries.base import columns
from thermlog.summaries.profiles import HeatSummary, StressSummary, TemperatureRow
from thermlog.summaries.run import RunSummary
from thermlog.summaries.tables import IntervalRow
from thermlog.workdir.folder import any_summary
from thermlog.workdir.freshness import stale_notices, stale_plots
from thermlog.workdir.guard import Guard
from thermlog.workdir.identity import same_wells
from thermlog.workdir.names import COMMANDS, WellFiles
from thermlog.workdir.write import write_files

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WellSummary = RunSummary | HeatSummary | StressSummary


def publish(
    files: WellFiles,
    summary: WellSummary,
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
    contents[files.json] = _json_bytes(summary)  # last, when `digests` has been filled
    replaced = list(_other_well_replaced(files, summary, nameless))
    write_files(contents, guard, stale_plots({files.path("png"), *earlier_plots}, fingerprint))
    later = COMMANDS[COMMANDS.index(files.command) + 1 :]
    return [*replaced, *stale_notices(*(files.of(each).las for each in later), fresh=files.las)]


def plot_bytes(draw: Callable[[], "Figure"], path: Path, fingerprint: str) -> Iterator[bytes]:
    """The plot's file. It is drawn only as it is written, so one figure is in memory at a time."""
    from thermlog.plots.save import figure_bytes

    yield figure_bytes(draw(), path.suffix[1:], f"thermlog {fingerprint}")


def _digested(pieces: Iterable[bytes], name: str, digests: dict[str, str]) -> Iterator[bytes]:
    """Passes the pieces on, and then enters their SHA-256 in `digests`."""
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
        yield piece
    digests[name] = digest.hexdigest()


def _json_bytes(summary: WellSummary) -> Iterator[bytes]:
    yield json_text(summary).encode() + b"\n"


def _other_well_replaced(files: WellFiles, new: WellSummary, nameless: bool) -> Iterator[Notice]:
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
