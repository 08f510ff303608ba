"""Whether a well's outputs are still current, and if not, why.

Only the content of files counts, so a folder is judged alike after it is copied or checked out.
Each summary records the SHA-256 of its input and outputs, and the folder's tables record how each
well's last try ended.
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from thermlog.files.text import file_sha256
from thermlog.notices import Kind, Notice, notice
from thermlog.version import __version__
from thermlog.workdir.folder import any_summary, table_rows
from thermlog.workdir.guard import is_own
from thermlog.workdir.names import COMMANDS, STATUS_TABLES, WellFiles, files_with

_PLOT_ENDS = (b"IEND\xaeB`\x82", b"%%EOF", b"</svg>")  # the last bytes of a PNG, a PDF and an SVG


def why_stale(las: Path, fresh: Path | None = None) -> str:
    """A sentence on why this output is out of date; empty if it is current, or is no output.

    It is out of date if the output that it was made from has changed or is out of date itself, if
    its command has since failed on this well, or if its logs were run again under another name.
    `fresh` is an output that was just written, and that the folder's tables do not know of yet.
    """
    if las == fresh or not (files := files_with(las)) or not is_own(las):
        return ""
    return why_input_is_stale(files, fresh) or _why_last_try_left_it(files)


def why_input_is_stale(files: WellFiles, fresh: Path | None = None) -> str:
    """The part of `why_stale` that judges the input, where that is an output in the same folder."""
    earlier = [files.of(command).las for command in COMMANDS[: COMMANDS.index(files.command)]]
    made_from = any_summary(files).get("input", {})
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
