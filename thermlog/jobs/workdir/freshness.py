"""Whether a well's outputs or a field's fit are still current, and if not, why.

Only the content of files counts, so a folder is judged alike after it is copied or checked out.
Each summary records the SHA-256 of its input and outputs, and the folder's tables record how each
well's last try ended.
"""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, Notice, notice
from thermlog.files.output import StoredFit, parse_stored
from thermlog.files.text import file_sha256
from thermlog.jobs.workdir.folder import (
    COMMANDS,
    FIELD_MODEL,
    FIELD_READINGS,
    FIELD_SUMMARY,
    PROGNOSIS_SUMMARY,
    PROGNOSIS_TABLE,
    STATUS_TABLES,
    WellFiles,
    any_summary,
    files_with,
    table_rows,
    wells_in,
)
from thermlog.jobs.workdir.guard import is_own
from thermlog.records.summaries.base import from_json
from thermlog.records.summaries.field import FieldSummary, PrognosisSummary
from thermlog.version import __version__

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


def relative(path: Path, folder: Path) -> str:
    """The path relative to the folder, so that the two may be moved together."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def digests(paths: Iterable[Path | None], folder: Path) -> dict[str, str]:
    """The SHA-256 of each of these files that exists, by its path relative to the folder."""
    return {relative(path, folder): file_sha256(path) for path in paths if path and path.is_file()}


def current_fit(folder: Path) -> tuple[StoredFit, FieldSummary]:
    """The folder's fit and its summary. It is an error if there is none, or if it is stale."""
    again = f"Run `thermlog heatflow {folder} --field`"
    try:
        stored = parse_stored((folder / FIELD_MODEL).read_bytes())
        summary = from_json((folder / FIELD_SUMMARY).read_bytes(), FieldSummary)
    except FileNotFoundError:
        raise ConfigError(f"{folder}: it holds no fit of a field. {again} first.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{folder}: its fit cannot be read ({error}). {again} again.") from None
    if summary.fingerprint != stored.fingerprint:
        why = f"{FIELD_SUMMARY} and {FIELD_MODEL} are of different fits."
    else:
        why = _why_fit_is_stale(folder, stored)
    if why:
        raise InputError(f"{folder}: the fit of the field is stale. {why} {again} again.")
    return stored, summary


def _why_fit_is_stale(folder: Path, stored: StoredFit) -> str:
    """A sentence on which input has changed. One in a folder that is gone cannot be judged."""
    for name, digest in (stored.logs | stored.tables).items():
        path = folder / name
        if path.is_file() and file_sha256(path) != digest:
            return f"{path.name} has changed."
    for path in (folder / name for name in stored.logs):
        if not path.is_file() and path.parent.is_dir():
            return f"{path.name} is gone."
        if path.name not in stored.failed and (why := why_stale(path)):
            return why
    for source in (folder / name for name in stored.folders):
        for name in wells_in(source, "run"):
            las = WellFiles(source, name, "run").las
            if las.is_file() and relative(las, folder) not in stored.logs:
                return f"{las.name} is new."
    for name in stored.outputs:
        files = WellFiles(folder, name, "heatflow")
        if any_summary(files).get("mode", "field") != "field" and not why_stale(files.las):
            return f"{files.las.name} was made again without --field."
    return ""


def stale_fit_notices(folder: Path) -> Iterator[Notice]:
    """A warning if the folder holds a fit that no longer stands for its wells."""
    with suppress(OSError, ValueError):
        if why := _why_fit_is_stale(folder, parse_stored((folder / FIELD_MODEL).read_bytes())):
            files = [FIELD_SUMMARY, FIELD_READINGS]
            files += [PROGNOSIS_TABLE] * bool(prognosis_in(folder))
            text = f"{', '.join(files)} and their plots are out of date. {why}"
            yield notice(Kind.STALE_OUTPUT, text, "Run `thermlog heatflow --field` again.")


def prognosis_in(folder: Path) -> PrognosisSummary | None:
    """The summary that `predict` left in the folder, current or not; None if there is none."""
    with suppress(OSError, ValueError):
        return from_json((folder / PROGNOSIS_SUMMARY).read_bytes(), PrognosisSummary)
    return None
