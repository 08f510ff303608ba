"""Writes a well and its new curves as LAS 2.0, keeping all that the input held."""

import codecs
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import CURVES
from thermlog.files.las.header import header_lines
from thermlog.files.las.other import curves_line, provenance_block
from thermlog.files.numbers import format_column, parse_number
from thermlog.records.well import Curve, Item, Well
from thermlog.version import __version__

_USUAL_NULL = "-999.25"
_ROWS_AT_ONCE = 4096


def las_bytes(
    well: Well, command: str, new: Mapping[str, Array], notes: Sequence[str]
) -> Iterator[bytes]:
    """The LAS file, in chunks of bytes.

    `new` holds curves of the catalog, by mnemonic, in the well's row order. `notes` go into ~Other
    as the provenance of `command`.
    """
    null = _null(well, new)
    names = well.free_names(new)
    items = [Item(names[key], CURVES[key].unit, "", CURVES[key].description) for key in new]
    stamp = [
        f"thermlog version: {__version__}",
        f"input SHA-256: {well.sha256}",
        *(f"input file: {path.name}, SHA-256 {sha256}" for path, sha256 in well.parts),
        curves_line(list(names.values())),
    ]
    lines = [*header_lines(well, null, items), "~Other", *well.other]
    for name, block in {**well.provenance, command: [*stamp, *notes]}.items():
        lines += provenance_block(name, block)
    text = "\n".join([*lines, "~ASCII", ""]).encode()
    columns = [
        well.curves[0].text,
        *(_with_null(curve, null.encode()) for curve in well.curves[1:]),
    ]
    columns += [format_column(v, CURVES[key].decimals, null.encode()) for key, v in new.items()]
    # Without a byte order mark, lasio and Windows programs take UTF-8 for a code page.
    ascii_only = text.isascii() and all(
        c.text.tobytes().isascii() for c in well.curves if c.not_numeric
    )
    yield text if ascii_only else codecs.BOM_UTF8 + text
    yield from _rows(columns)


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

    lasio would split those, and so shift every later column.
    """
    distinct, position = np.unique(np.strings.strip(text), return_inverse=True)
    words = distinct.tolist()
    dashes = b"" if all(b"-" in word for word in words) else rb"|\d-\d"
    splits = re.compile(rb"""\.\d*\.|NaN[.-]\d|['"#]""" + dashes)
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
