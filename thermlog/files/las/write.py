"""Writes a well and its new curves as LAS 2.0, keeping all that the input held.

A header line that must change is kept as a comment.
"""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import CURVES
from thermlog.base.units import find_unit
from thermlog.files.las.encoding import encoded_like_input
from thermlog.files.las.other import curves_line, provenance_block
from thermlog.files.numbers import format_column, parse_number
from thermlog.files.text import one_line
from thermlog.records.well import Curve, Item, Well
from thermlog.version import __version__

_USUAL_NULL = "-999.25"
_ROWS_AT_ONCE = 4096

_STANDARD_UNITS = ("M", "F", "FT")
# What ~Well must hold besides STRT, STOP, STEP and NULL. One mnemonic of each entry is enough.
_REQUIRED = {
    ("COMP",): "Company",
    ("WELL",): "Well",
    ("FLD",): "Field",
    ("LOC",): "Location",
    ("PROV", "CNTY", "STAT", "CTRY"): "Province",
    ("SRVC",): "Service company",
    ("DATE",): "Log date",
    ("UWI", "API"): "Unique well identifier",
}
# How far a depth may lie from STRT + row x STEP, in steps, since depths are often rounded.
_EVEN = 0.02


def las_bytes(
    well: Well, command: str, new: Mapping[str, Array], notes: Sequence[str]
) -> Iterator[bytes]:
    """The LAS file in chunks of bytes, in the encoding of its input.

    `new` holds curves of the catalog, by mnemonic, in the well's row order. `notes` go into ~Other
    as the provenance of `command`.
    """
    null = _null(well, new).encode()
    header = las_header(well, command, new, notes).encode()
    columns = [well.curves[0].text, *(_with_null(curve, null) for curve in well.curves[1:])]
    columns += [format_column(values, CURVES[key].decimals, null) for key, values in new.items()]
    words = (curve.text.tobytes() for curve in well.curves if curve.not_numeric)
    if header.isascii() and all(each.isascii() for each in words):
        yield header
        yield from _rows(columns)
    else:
        yield encoded_like_input(b"".join([header, *_rows(columns)]), well)


def las_header(well: Well, command: str, new: Mapping[str, Array], notes: Sequence[str]) -> str:
    """The text of that file down to the title of ~ASCII."""
    names = well.free_names(new)
    items = [Item(names[key], CURVES[key].unit, "", CURVES[key].description) for key in new]
    stamp = [
        f"thermlog version: {__version__}",
        f"input SHA-256: {well.sha256}",
        *(f"input file: {path.name}, SHA-256 {sha256}" for path, sha256 in well.parts),
        curves_line(list(names.values())),
    ]
    lines = [*_header_lines(well, _null(well, new), items), "~Other", *well.other]
    for name, block in {**well.provenance, command: [*stamp, *notes]}.items():
        lines += provenance_block(name, block)
    return "\n".join([*lines, "~ASCII", ""])


def _rows(columns: Sequence[Array]) -> Iterator[bytes]:
    """The lines of ~A, in chunks, from columns of right-aligned bytes."""
    ends = np.cumsum([column.itemsize + 1 for column in columns]).tolist()
    line = b" " * ends[-1] + b"\n"
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        pieces = [column[start : start + _ROWS_AT_ONCE] for column in columns]
        text = bytearray(line) * len(pieces[0])
        for piece, end in zip(pieces, ends, strict=True):
            np.ndarray(len(piece), piece.dtype, text, end - piece.itemsize, len(line))[:] = piece
        yield bytes(text)


def _with_null(curve: Curve, null: bytes) -> Array:
    """A curve's text, with every kind of null replaced by the one that the header declares."""
    missing = np.isnan(curve.values)
    if curve.not_numeric:
        curve = replace(curve, text=_quoted_for_lasio(curve.text))
        missing = np.strings.strip(curve.text) == b"NaN"
    if not missing.any():
        return curve.text
    width = max(curve.text.itemsize, len(null))
    text = curve.text if width == curve.text.itemsize else np.strings.rjust(curve.text, width)
    return np.where(missing, null.rjust(width), text)


def _quoted_for_lasio(text: Array) -> Array:
    """The text with quotes round values such as 01.02.2020 and O'Neil.

    lasio would split those, and so shift every later column. It may also take a byte of a letter
    outside ASCII for a space.
    """
    distinct, position = np.unique(np.strings.strip(text), return_inverse=True)
    words = distinct.tolist()
    dashes = b"" if all(b"-" in word for word in words) else rb"|\d-\d"
    splits = re.compile(rb"""\.\d*\.|NaN[.-]\d|['"#\x80-\xff]""" + dashes)
    for index, word in enumerate(words):
        is_quoted = re.fullmatch(rb"""".*"|'.*'""", word)
        if not is_quoted and (splits.search(word) or re.search(r"\s", word.decode())):
            words[index] = b'"' + word.replace(b'"', b"'") + b'"'
    safe = np.array(words)
    return np.asarray(np.strings.rjust(safe, safe.itemsize)[position])


def _null(well: Well, new: Mapping[str, Array]) -> str:
    """The null to write: the input's, unless it has none or a real value would be read as null."""
    declared = well.value("NULL").replace(",", ".")
    for null in (declared, _USUAL_NULL, "-9999.25", "-99999.25"):
        value = parse_number(null)
        if value is None or np.isnan(value) or " " in null or "d" in null.lower():
            continue
        # A new value within 0.06 of the null could be rounded to it.
        taken = any((curve.values == value).any() for curve in well.curves[1:])
        if not taken and not any((np.abs(values - value) < 0.06).any() for values in new.values()):
            return null
    return "-1e30"


def _header_lines(well: Well, null: str, new_curves: Sequence[Item]) -> list[str]:
    """The lines of ~Version, ~Well, ~Curve and ~Parameter, with `new_curves` listed last."""
    unit = _depth_spelling(well)
    sections = {
        "~Version": _version_items(well.header["V"]),
        "~Well": _well_items(well, unit, null),
        "~Curve": [*_curve_items(well, unit), *new_curves],
        "~Parameter": well.header["P"],
    }
    return [line for title, items in sections.items() for line in (title, *map(_line, items))]


def _depth_spelling(well: Well) -> str:
    """The depth unit as the header will spell it.

    Depths are never converted, so a unit that the standard lacks keeps its own name.
    """
    spelled = well.curves[0].item.unit.upper()
    fits = spelled in _STANDARD_UNITS and find_unit("depth", spelled) == well.depth_unit
    return spelled if fits else well.depth_unit.name.upper()


def _version_items(items: Sequence[Item]) -> list[Item]:
    wanted = [Item("VERS", "", "2.0", "LAS version"), Item("WRAP", "", "NO", "One line per depth")]
    if any(item.mnemonic.upper() == "DLM" for item in items):
        wanted.append(Item("DLM", "", "SPACE"))
    return _with_items(items, wanted)


def _well_items(well: Well, unit: str, null: str) -> list[Item]:
    """The ~Well items, with the true STRT, STOP, STEP and NULL, and all that LAS 2.0 requires."""
    first, last = (well.curves[0].text[row].strip().decode() for row in (0, -1))
    wanted = [
        Item("STRT", unit, first, "First depth"),
        Item("STOP", unit, last, "Last depth"),
        Item("STEP", unit, _step(well), "Depth step"),
        Item("NULL", "", null, "Null value"),
    ]
    present = {item.mnemonic.upper() for item in well.header["W"]}
    missing = [
        Item(names[0], "", well.value(names[0]), description)  # it may be in ~Parameter
        for names, description in _REQUIRED.items()
        if present.isdisjoint(names)
    ]
    return [*_with_items(well.header["W"], wanted), *missing]


def _step(well: Well) -> str:
    """The text of STEP in the well's depth unit; 0 where the depths are uneven or have a gap.

    Readers such as ResInsight's count the rows as (STOP - STRT) / STEP + 1. So the input's STEP
    stays only if it leads to every depth, as 0.0833 for a twelfth does not.
    """
    depth = well.depth
    rows = np.arange(len(depth))
    mean = (depth[-1] - depth[0]) / max(rows[-1], 1)
    for text in (well.value("STEP").replace(",", "."), f"{mean:.10g}"):
        step = parse_number(text)
        if step is not None and np.abs(depth - depth[0] - step * rows).max() <= _EVEN * abs(mean):
            return text
    return "0"


def _curve_items(well: Well, unit: str) -> list[Item]:
    """The input's ~Curve items, with `unit` as the unit of depth."""
    items = list(well.header["C"])
    at, index = next((at, item) for at, item in enumerate(items) if item.mnemonic)
    if index.unit != unit:
        # In "DEPT. M" and "DEPT.0.1 IN", what stands as the value belongs to the unit.
        value = index.value if find_unit("depth", index.unit) else ""
        items[at : at + 1] = [_comment(index), replace(index, unit=unit, value=value, line="")]
    return items


def _with_items(items: Sequence[Item], wanted: Sequence[Item]) -> list[Item]:
    """The items, changed so that each wanted one appears once and has the wanted value.

    A line that is replaced becomes a comment. A missing item goes after the previous wanted one.
    """
    result, at = list(items), -1
    for new in wanted:
        places = [i for i, old in enumerate(result) if old.mnemonic.upper() == new.mnemonic]
        for repeat in places[1:]:
            result[repeat] = _comment(result[repeat])
        at = places[0] if places else at + 1
        if not places:
            result.insert(at, new)
        elif not _agrees(old := result[at], new):
            result[at : at + 1] = [_comment(old), replace(new, description=old.description)]
            at += 1
    return result


def _agrees(old: Item, new: Item) -> bool:
    """Whether an item has the wanted value and unit already."""
    if new.unit and old.unit != new.unit:
        return False
    try:
        return float(old.value) == float(new.value)
    except ValueError:
        return old.value.upper() == new.value


def _comment(old: Item) -> Item:
    return Item(line=f"# input had {_line(old).strip()}")


def _line(item: Item) -> str:
    """An item's line: as the input had it, or else newly formatted."""
    if item.line:
        return item.line
    name = one_line(item.mnemonic).lstrip("~#").replace(".", "_").replace(":", "_")
    unit = one_line(item.unit).replace(" ", "")
    return (
        f" {name:<9}.{unit:<9} {one_line(item.value):<20} : {one_line(item.description)}".rstrip()
    )
