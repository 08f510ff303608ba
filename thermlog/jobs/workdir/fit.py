"""Reads a folder's fit and prognosis, refuses what is stale or damaged, and says how to refit."""

import os
import shlex
import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import isfinite
from pathlib import Path
from typing import TypeVar, get_type_hints

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, Notice, notice, some_of
from thermlog.files.output import StoredFit, json_checksum, parse_stored
from thermlog.files.text import file_sha256
from thermlog.jobs.workdir.folder import (
    FIELD_MODEL,
    FIELD_READINGS,
    FIELD_SUMMARY,
    HEATFLOW_TABLE,
    PROGNOSIS_CURVES,
    PROGNOSIS_SUMMARY,
    PROGNOSIS_TABLE,
    Row,
    WellFiles,
    any_summary,
    table_rows,
    wells_in,
)
from thermlog.jobs.workdir.freshness import fit_on_file, is_of_other_fit, relative, why_stale
from thermlog.records.summaries.base import from_json
from thermlog.records.summaries.field import CurveRow, FieldSummary, PrognosisSummary, ReadingRow

_Content = TypeVar("_Content")


def current_fit(folder: Path) -> tuple[StoredFit, FieldSummary]:
    """The folder's fit and its summary. It is an error if there is none, or if it is not sound.

    The summary gains a warning if the folder still holds wells of an earlier fit.
    """
    if not (folder / FIELD_MODEL).exists() and not (folder / FIELD_SUMMARY).exists():
        raise ConfigError(
            f"{folder}: it holds no fit of a field. Run `thermlog heatflow {folder} --field` first."
        )
    try:
        stored, summary = _whole_fit(folder)
    except (ConfigError, InputError) as error:
        raise type(error)(f"{folder}: {error} {how_to_fit_again(folder)}") from None
    left = wells_of_other_fits(folder)
    return stored, replace(summary, warning_records=(*summary.warning_records, *left))


def _whole_fit(folder: Path) -> tuple[StoredFit, FieldSummary]:
    stored = _read(folder / FIELD_MODEL, parse_stored)
    summary = _read(folder / FIELD_SUMMARY, partial(from_json, kind=FieldSummary))
    if summary.fingerprint != stored.fingerprint:
        why = f"{FIELD_SUMMARY} and {FIELD_MODEL} are of different fits."
    elif stored.summary_checksum not in ("", _read(folder / FIELD_SUMMARY, json_checksum)):
        raise _damaged(FIELD_SUMMARY, f"it differs from its checksum in {FIELD_MODEL}")
    elif not isfinite(summary.heat_flow_mw_m2 + summary.surface_temperature_degc):
        raise _damaged(FIELD_SUMMARY, "some of its numbers are missing")
    elif not _have_same_wells(stored, summary):
        raise _damaged(f"{FIELD_SUMMARY} or {FIELD_MODEL}", "they do not list the same wells")
    else:
        why = _why_fit_is_stale(folder, stored)
    if why:
        raise InputError(f"the fit of the field is stale. {why}")
    return stored, summary


def _have_same_wells(stored: StoredFit, summary: FieldSummary) -> bool:
    fitted = [
        (site.name, isfinite(site.x + site.y), isfinite(site.latitude + site.longitude))
        for site in stored.model.sites
    ]
    listed = [
        (row.well, isfinite(row.x + row.y), isfinite(row.latitude + row.longitude))
        for row in summary.wells
    ]
    return fitted == listed and len(fitted) == len(stored.outputs)


def _read(path: Path, parse: Callable[[bytes], _Content]) -> _Content:
    try:
        return parse(path.read_bytes())
    except FileNotFoundError:
        raise ConfigError(f"it holds no fit of a field, since {path.name} is missing.") from None
    except (OSError, ValueError) as error:
        raise _damaged(path.name, getattr(error, "strerror", error)) from None


def _damaged(name: str, why: object) -> InputError:
    return InputError(f"{name} is damaged, and cannot be read ({why}).")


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
    rows = table_rows(folder / HEATFLOW_TABLE, "output", "status")
    failed = {row["output"] for row in rows if row["status"] == "failed"}
    for name in stored.outputs:
        summary = any_summary(files := WellFiles(folder, name, "heatflow"))
        if not summary and files.json.exists():  # its doubts would be missing from a prognosis
            return f"{files.json.name} is damaged."
        if summary.get("mode", "field") != "field" and not why_stale(files.las):
            return f"{files.las.name} was made again without --field."
        if name not in failed and is_of_other_fit(files, summary):
            return f"It was stopped before its end, and {files.las.name} is of an earlier fit."
    return ""


def how_to_fit_again(folder: Path) -> str:
    """Advice with the command that made the folder's fit, as typed in the working folder.

    Where that is not known it gives no command, since one that lacked the readings would replace
    the fit by a worse one.
    """
    if not (fit := fit_on_file(folder)) or not fit.call:
        return "Fit the field again with `heatflow --field`, and the same tables and settings."
    words = ["thermlog", "heatflow"]
    for option, name in fit.call.files:
        path = Path(os.path.normpath(folder.resolve() / name))
        if option or path.exists() or set(name) & set("*?["):  # a log that is gone is left out
            words.append(f"{option}{relative(path, Path())}")
    words += [*fit.call.options, "-o", relative(folder, Path())]
    command = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    return f"To fit it again, run `{command}`"


def stale_fit_notices(folder: Path) -> Iterator[Notice]:
    """A warning if the folder holds a fit that no longer stands for its wells."""
    try:
        _whole_fit(folder)
    except ConfigError:
        return
    except InputError as error:
        files = [FIELD_SUMMARY, FIELD_READINGS]
        files += [PROGNOSIS_TABLE] * (folder / PROGNOSIS_SUMMARY).exists()
        text = f"{', '.join(files)} and their plots are out of date: {error}"
        yield notice(Kind.STALE_OUTPUT, text, how_to_fit_again(folder))


def wells_of_other_fits(folder: Path) -> Iterator[Notice]:
    """A warning if an earlier fit had wells that the folder's present fit has not."""
    fitted = fit.outputs if (fit := fit_on_file(folder)) else frozenset()
    others = (WellFiles(folder, n, "heatflow") for n in wells_in(folder, "heatflow"))
    left = [f.name for f in others if f.name not in fitted and is_of_other_fit(f, any_summary(f))]
    if left:
        yield notice(
            Kind.STALE_OUTPUT,
            f"The fit leaves out {some_of(left, 4)}, whose temperatures are of an earlier fit.",
            "Fit all the wells together, or delete the _temp files of these.",
        )


def stale_prognosis_notices(folder: Path, fingerprint: str) -> Iterator[Notice]:
    """A warning if the folder's prognosis rests on another fit than this one."""
    with suppress(InputError):  # `report` tells of a damaged one
        if (old := prognosis_in(folder)) and old.field_fingerprint != fingerprint:
            text = f"{PROGNOSIS_TABLE} and its plots rest on an earlier fit."
            yield notice(Kind.STALE_OUTPUT, text, "Run `thermlog predict` again.")


def prognosis_in(folder: Path) -> PrognosisSummary | None:
    """The summary that `predict` left in the folder, current or not; None if there is none."""
    if not (path := folder / PROGNOSIS_SUMMARY).exists():
        return None
    summary = _read(path, partial(from_json, kind=PrognosisSummary))
    rows = [row for well in summary.wells for row in well.targets]
    numbers = (
        n for r in rows for n in (r.tvd, r.temp_model_degc, r.temp_p10_degc, r.temp_p90_degc)
    )
    is_whole = summary.wells and all(well.targets for well in summary.wells)
    if not is_whole or not all(map(isfinite, numbers)):
        raise _damaged(path.name, "some of its temperatures are missing")
    return summary


def readings_of(folder: Path, fit: FieldSummary) -> list[Row]:
    """The rows of field_readings.csv. Raises InputError unless they are all of the fit's."""
    needed = "depth", "temp_measured", "temp_fitted", "burial_m"
    rows, expected = _checked_rows(folder / FIELD_READINGS, ReadingRow, *needed), Counter[str]()
    for well in fit.wells:
        expected[well.well] += well.readings
    if Counter(row["well"] for row in rows) != expected:
        raise _damaged(FIELD_READINGS, f"it does not hold the readings of {FIELD_SUMMARY}")
    return rows


def curves_of(folder: Path, prognosis: PrognosisSummary) -> list[Row]:
    """The rows of prognosis_curves.csv. Raises InputError unless each well's are whole."""
    needed = "tvd", "temp_model_degc", "temp_p10_degc", "temp_p90_degc"
    rows = _checked_rows(path := folder / PROGNOSIS_CURVES, CurveRow, *needed)
    ends = {row["well"]: row for row in rows}  # only a curve's last row has no TC below it
    is_cut = any(r["tc"] for r in ends.values()) or not (rows and path.read_bytes().endswith(b"\n"))
    if is_cut or ends.keys() != {well.well for well in prognosis.wells}:
        raise _damaged(PROGNOSIS_CURVES, f"it does not hold the wells of {PROGNOSIS_SUMMARY}")
    return rows


def _checked_rows(path: Path, kind: type[Struct], *needed: str) -> list[Row]:
    """A stored table's rows, if each is a `kind` and has a number in every `needed` column."""
    rows = table_rows(path)
    types = get_type_hints(kind)
    for line, row in enumerate(rows, 2):
        cells = {
            key: cell or ("nan" if types.get(key) is float else "") for key, cell in row.items()
        }
        try:
            # The curves of 0.3.0 have no depth along the hole.
            found = msgspec.convert({"depth": "nan"} | cells, kind, strict=False)
        except msgspec.ValidationError as error:
            raise _damaged(path.name, f"line {line}: {error}") from None
        if not all(isfinite(getattr(found, key)) for key in needed):
            raise _damaged(path.name, f"line {line} lacks a number")
    return rows
