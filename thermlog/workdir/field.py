"""The files of a field's fit in the output folder, and whether that fit is still current."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from thermlog.base.errors import ConfigError, InputError
from thermlog.files.field_model import StoredFit, parse_stored
from thermlog.files.text import file_sha256
from thermlog.notices import Kind, Notice, notice
from thermlog.summaries.base import from_json
from thermlog.summaries.field import FieldSummary, PrognosisSummary
from thermlog.workdir import names
from thermlog.workdir.folder import any_summary
from thermlog.workdir.freshness import why_stale


def relative(path: Path, folder: Path) -> str:
    """The way from the folder to a path, so that the two may be moved together."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def digests(paths: Iterable[Path | None], folder: Path) -> dict[str, str]:
    """The SHA-256 of each of these files that exists, by its way from the folder."""
    return {relative(path, folder): file_sha256(path) for path in paths if path and path.is_file()}


def current_fit(folder: Path) -> tuple[StoredFit, FieldSummary]:
    """The folder's fit and its summary. It is an error if there is none, or if it is stale."""
    again = f"Run `thermlog heatflow {folder} --field`"
    try:
        stored = parse_stored((folder / names.FIELD_MODEL).read_bytes())
        summary = from_json((folder / names.FIELD_SUMMARY).read_bytes(), FieldSummary)
    except FileNotFoundError:
        raise ConfigError(f"{folder}: it holds no fit of a field. {again} first.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{folder}: its fit cannot be read ({error}). {again} again.") from None
    if summary.fingerprint != stored.fingerprint:
        why = f"{names.FIELD_SUMMARY} and {names.FIELD_MODEL} are of different fits."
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
        for name in names.wells_in(source, "run"):
            las = names.WellFiles(source, name, "run").las
            if las.is_file() and relative(las, folder) not in stored.logs:
                return f"{las.name} is new."
    for name in stored.outputs:
        files = names.WellFiles(folder, name, "heatflow")
        if any_summary(files).get("mode", "field") != "field" and not why_stale(files.las):
            return f"{files.las.name} was made again without --field."
    return ""


def stale_fit_notices(folder: Path) -> Iterator[Notice]:
    """A warning if the folder holds a fit that no longer stands for its wells."""
    with suppress(OSError, ValueError):
        if why := _why_fit_is_stale(
            folder, parse_stored((folder / names.FIELD_MODEL).read_bytes())
        ):
            files = [names.FIELD_SUMMARY, names.FIELD_READINGS]
            files += [names.PROGNOSIS_TABLE] * bool(prognosis_in(folder))
            text = f"{', '.join(files)} and their plots are out of date. {why}"
            yield notice(Kind.STALE_OUTPUT, text, "Run `thermlog heatflow --field` again.")


def prognosis_in(folder: Path) -> PrognosisSummary | None:
    """The summary that `predict` left in the folder, current or not; None if there is none."""
    with suppress(OSError, ValueError):
        return from_json((folder / names.PROGNOSIS_SUMMARY).read_bytes(), PrognosisSummary)
    return None
