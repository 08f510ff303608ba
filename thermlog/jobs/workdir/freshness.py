"""Whether a well's outputs are still current, and if not, why.

Only the content of files counts, so a folder is judged alike after it is copied or checked out.
Each summary records the SHA-256 of its input and outputs, and the folder's tables record how each
well's last try ended.
"""

import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct

from thermlog.base.notices import Kind, Notice, notice
from thermlog.files.output import Call
from thermlog.files.text import file_sha256
from thermlog.jobs.workdir.folder import (
    COMMANDS,
    FIELD_MODEL,
    STATUS_TABLES,
    WellFiles,
    any_summary,
    files_with,
    table_rows,
)
from thermlog.jobs.workdir.guard import is_own
from thermlog.version import __version__

_PLOT_ENDS = (b"IEND\xaeB`\x82", b"%%EOF", b"</svg>")  # the last bytes of a PNG, a PDF and an SVG


def why_stale(las: Path, fresh: Path | None = None) -> str:
    """A sentence on why this output is out of date; empty if it is current, or is no output.

    It is out of date if the output that it was made from has changed or is out of date itself, if
    the field has been fitted anew, if its command has since failed on this well, or if its logs
    were run again under another name.
    `fresh` is an output that was just written, and that the folder's tables do not know of yet.
    """
    if las == fresh or not (files := files_with(las)) or not is_own(las):
        return ""
    return why_input_is_stale(files, fresh) or _why_last_try_left_it(files)


def why_input_is_stale(files: WellFiles, fresh: Path | None = None) -> str:
    """The part of `why_stale` that judges the input, where that is an output or fit beside it."""
    earlier = [files.of(command).las for command in COMMANDS[: COMMANDS.index(files.command)]]
    summary = any_summary(files) if earlier else {}
    if is_of_other_fit(files, summary):
        return f"{files.las.name} is of an earlier fit of the field."
    made_from = summary.get("input", {})
    for source in earlier:
        if source.name == made_from.get("file") and is_own(source):
            if file_sha256(source) != made_from.get("sha256"):
                return f"{files.las.name} was made from an earlier {source.name}."
            return why_stale(source, fresh)
    return ""


def _why_last_try_left_it(files: WellFiles) -> str:
    table = STATUS_TABLES.get(files.command)
    for row in table_rows(files.folder / table, "output", "status", "reason") if table else ():
        if row["output"] == files.name and row["status"] == "replaced":
            return f"{files.las.name} is out of date. {row['reason']}"
        if row["output"] == files.name and row["status"] == "failed":
            return (
                f"{files.las.name} is left from before its last `{files.command}`, which failed "
                f"({row['reason'].rstrip('.')})."
            )
    return ""


def stale_notices(*outputs: Path, fresh: Path | None = None) -> Iterator[Notice]:
    """A warning for each of these LAS files that is out of date."""
    for why in filter(None, (why_stale(las, fresh) for las in outputs)):
        yield notice(
            Kind.STALE_OUTPUT, why, "Make it again, and any table or report that rests on it."
        )


def edited_files(files: WellFiles) -> list[Path]:
    """The LAS and table, where they are missing or differ from what their summary records.

    These are not called stale, since a user may correct a curve and go on from it.
    """
    recorded = {files.folder / k: v for k, v in any_summary(files).get("outputs", {}).items()}
    return [p for p, sha256 in recorded.items() if not p.is_file() or file_sha256(p) != sha256]


def fingerprint_of(
    logs: Sequence[Path],
    digests: Iterable[str],
    tables: Iterable[Path | None],
    settings: Iterable[object],
) -> str:
    """One SHA-256 over the version, the logs' names and digests, the tables and the settings."""
    table_digests = [file_sha256(path) if path else "" for path in tables]
    parts = [__version__, *(path.name for path in logs), *digests, *table_digests, *settings]
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def is_up_to_date(
    files: WellFiles, fingerprint: str, plots: Iterable[Path], plot_options: str = ""
) -> bool:
    """Whether `--resume` may skip a well: its files are current, whole, and what is asked for.

    A plot's bytes depend on the fonts at hand, so it carries the fingerprint in its description
    and has no recorded digest.
    """
    summary, description = any_summary(files), f"{fingerprint}{plot_options}".encode()
    if summary.get("fingerprint") != fingerprint or not summary.get("outputs"):
        return False
    if why_stale(files.las) or edited_files(files):
        return False
    contents = (path.read_bytes() if path.is_file() else b"" for path in plots)
    return all(each.rstrip().endswith(_PLOT_ENDS) and description in each for each in contents)


def stale_plots(plots: Iterable[Path], fingerprint: str) -> list[Path]:
    """Those of the plots that thermlog drew from a result with another fingerprint."""
    return [p for p in plots if is_own(p) and fingerprint.encode() not in p.read_bytes()]


def relative(path: Path, folder: Path) -> str:
    """The path relative to the folder, so that the two may be moved together."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def digests(paths: Iterable[Path | None], folder: Path) -> dict[str, str]:
    """The SHA-256 of each of these files that exists, by its path relative to the folder."""
    return {relative(path, folder): file_sha256(path) for path in paths if path and path.is_file()}


class FitOnFile(Struct, frozen=True):
    """The small part of field_model.json that tells which fit it is, and how it was made."""

    fingerprint: str
    outputs: frozenset[str]
    call: Call | None = None


def fit_on_file(folder: Path) -> FitOnFile | None:
    """Which fit the folder holds; None if it holds none that can be read."""
    with suppress(OSError, msgspec.MsgspecError, ValueError, RecursionError):
        state = (path := folder.absolute() / FIELD_MODEL).stat()
        return _fit_on_file(path, (state.st_ino, state.st_mtime_ns, state.st_size))
    return None


@lru_cache(1)  # each well of a field asks, and the file grows with their number
def _fit_on_file(path: Path, _state: tuple[int, ...]) -> FitOnFile:
    return msgspec.json.decode(path.read_bytes(), type=FitOnFile)


def is_of_other_fit(files: WellFiles, summary: Mapping[str, Any]) -> bool:
    """Whether the well's summary is that of a field's fit which another has since replaced."""
    if summary.get("mode") != "field" or not (fit := fit_on_file(files.folder)):
        return False
    if fit.call or "field_fingerprint" in summary:
        return summary.get("field_fingerprint") != fit.fingerprint
    return files.name not in fit.outputs  # both are of 0.3.0, which recorded no more
