"""Reads the frames of a JSON Well Log Format file."""

import re
from typing import Any

import msgspec
import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.files.curves import MAX_DEPTH, refuse_too_many
from thermlog.files.frames.passes import Frame, item
from thermlog.records.well import Item, name_key

_MNEMONICS = {
    "well": "WELL",
    "field": "FLD",
    "operator": "COMP",
    "serviceCompany": "SRVC",
    "country": "CTRY",
    "runNumber": "RUN",
    "elevation": "EREF",
}
# Header entries that describe the data block, and are not copied.
_DATA_KEYS = ("startIndex", "endIndex", "step", "dataUri")


class _Curve(msgspec.Struct):
    name: str
    description: str | None = None
    unit: str | None = None
    dimensions: int | None = 1


class _Log(msgspec.Struct):
    curves: list[_Curve]
    header: dict[str, Any] | None = None
    data: list[list[Any]] | None = None


def json_frames(text: bytes) -> list[Frame]:
    """A frame for each log in the file."""
    try:
        logs: Any = msgspec.json.decode(text, type=list[_Log] | _Log)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(
            f"not sound JSON Well Log Format ({error}). Copy or export it again."
        ) from None
    return [_frame(log, n) for n, log in enumerate(logs if isinstance(logs, list) else [logs], 1)]


def _frame(log: _Log, number: int) -> Frame:
    refuse_too_many(len(log.curves))
    header, rows = log.header or {}, log.data or []
    name = item("", value=header.get("name") or f"log {number}").value
    if header.get("dataUri") and not rows:
        warn(Kind.DATA_LEFT_OUT, f"Left out: {name}, whose data are in another file.")
    if (uneven := np.fromiter(map(len, rows), int) != len(log.curves)).any():
        raise InputError(
            f"row {uneven.argmax() + 1} of {name} does not have one value for each of its "
            f"{len(log.curves)} curves. Export it again."
        )
    ends = (header.get("startIndex"), header.get("endIndex"))
    return Frame(
        name,
        [item(curve.name, curve.unit, "", curve.description) for curve in log.curves],
        [_column(*pair) for pair in zip(log.curves, zip(*rows, strict=True), strict=False)],
        [each for key, value in _by_wellbore(header).items() for each in _items(key, value)],
        stated=tuple(end for end in ends if isinstance(end, int | float) and abs(end) < MAX_DEPTH),
    )


def _by_wellbore(header: dict[str, Any]) -> dict[str, Any]:
    """The header with the wellbore's whole name as the well's, since a log belongs to one hole.

    A wellbore called only "A" or "ST1" gets the name of its well in front.
    """
    well, wellbore = (item("", value=header.get(key)).value for key in ("well", "wellbore"))
    if not name_key(wellbore):
        return header
    numbers = " ".join(re.findall(r"\d.*", name_key(well)))  # "NO 15/9-1" may lose its prefix
    stem = numbers if numbers.count(" ") else name_key(well)
    is_whole = f" {stem} " in f" {name_key(wellbore)} "
    name = wellbore if is_whole else f"{well} {wellbore}".strip()
    rest = {key: value for key, value in header.items() if key != "well"}
    return {"well": name, "parent_well": well, **rest}


def _column(curve: _Curve, cells: tuple[Any, ...]) -> Array:
    """A curve's cells as floats, or else as strings. An array curve gives an empty 2-D array."""
    kinds = set(map(type, cells))
    if (curve.dimensions or 1) > 1 or dict in kinds:
        return np.empty((len(cells), 0))
    if list in kinds:  # some writers wrap single values too
        if any(isinstance(cell, list) and len(cell) != 1 for cell in cells):
            return np.empty((len(cells), 0))
        return _column(curve, tuple(c[0] if isinstance(c, list) else c for c in cells))
    try:
        return np.array(cells, float)
    except (ValueError, OverflowError):
        return np.array(["" if cell is None else str(cell) for cell in cells], object)


def _items(key: str, value: Any) -> list[Item]:
    """The header items in one entry of the JSON header.

    An entry is a plain value, or a table of parameters as converters from LAS and DLIS write it.
    """
    if isinstance(value, str | int | float):
        unit = "M" if key == "elevation" else ""  # the format's own entries are in SI
        return [] if key in _DATA_KEYS else [item(_MNEMONICS.get(key, key.upper()), unit, value)]
    table = value if isinstance(value, dict) else {}
    attributes, objects = table.get("attributes"), table.get("objects")
    if not isinstance(attributes, list) or not isinstance(objects, dict):
        return []
    columns, items = [str(each).lower() for each in attributes], []
    for name, cells in objects.items():
        row = dict(zip(columns, map(_single, cells), strict=False)) if type(cells) is list else {}
        stated = next((row[c] for c in ("value", "values", "valu") if c in row), None)
        unit = row.get("unit") or row.get("units") or row.get("puni") or ""
        if isinstance(stated, str | int | float) and name not in ("STRT", "STOP", "STEP", "NULL"):
            items.append(item(name, unit, stated, row.get("description") or row.get("long-name")))
    return items


def _single(cell: Any) -> Any:
    """The cell, unwrapped if it is a list of one value."""
    return cell[0] if isinstance(cell, list) and len(cell) == 1 else cell
