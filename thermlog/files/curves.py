"""Turns columns of text into curves: finds which columns are numbers, and which values are null."""

import re
from collections.abc import Sequence
from math import nan

import numpy as np

from thermlog.base.arrays import Array, nulls, percentile
from thermlog.base.errors import InputError, LineError
from thermlog.base.notices import Kind, warn
from thermlog.files.las.fields import INNER_SPACE
from thermlog.files.numbers import (
    may_be_thousands,
    parse_column,
    parse_number,
    plain_spelling,
    undeclared_nulls,
)
from thermlog.records.well import Curve, Item

_MAX_CURVES = 5000
MAX_DEPTH = 1e8  # in any unit; a larger number is a null, not a depth


def refuse_too_many(curves: int) -> None:
    """Raises InputError where a well has too many curves."""
    if curves > _MAX_CURVES:
        raise InputError(
            f"{curves} curves; the limit is {_MAX_CURVES}. Export those that you need."
        )


def make_curves(
    items: Sequence[Item], columns: Sequence[Array], lines: Array, null: float
) -> list[Curve]:
    """A curve for each column of right-aligned bytes, in the file's units. Depth comes first.

    `null` and the customary null values become NaN. `lines` holds each row's line number, for
    errors.
    """
    curves = [_depth(_curve(items[0], columns[0], lines, is_depth=True), lines, null)]
    undeclared: dict[float, list[str]] = {}
    for item, text in zip(items[1:], columns[1:], strict=True):
        curve = _curve(item, text, lines)
        curve.values[curve.values == null] = nan
        for value in undeclared_nulls(curve.values):
            curve.values[curve.values == value] = nan
            undeclared.setdefault(value, []).append(item.mnemonic)
        curves.append(curve)
    for curve in curves:
        curve.values.flags.writeable = False  # outputs are written from the text, not these
    for value, names in undeclared.items():
        found = f"{value:g} in {', '.join(names)}"
        warn(
            Kind.UNDECLARED_NULL, f"{found} was read as null, though the file does not declare it."
        )
    return curves


def _curve(item: Item, text: Array, lines: Array, is_depth: bool = False) -> Curve:
    """A curve of numbers, however they are spelled, or a text curve if any cell is no number."""
    try:
        return Curve(item, parse_column(text), text)
    except ValueError:
        pass
    distinct, position = np.unique(text, return_inverse=True)
    words = [word.replace(INNER_SPACE, b" ").strip().decode() for word in distinct.tolist()]
    parsed = [parse_number(re.sub(r'^"(.*)"$', r"\1", word)) for word in words]
    if None in parsed:
        row = np.array([value is None for value in parsed])[position].argmax()
        fault = LineError(lines[row], f"'{words[position[row]][:40]}' is not a number")
        if is_depth:
            raise LineError(fault.line, f"{fault.cause}, and the first column must be depth.")
        return Curve(item, nulls(len(text)), _aligned(words)[position], not_numeric=str(fault))
    values = np.array(parsed, float)
    # Nulls such as -999.25 keep their point even in a file with decimal commas, so skip them.
    readings = [word for word, value in zip(words, values, strict=True) if value > -999]
    with_comma = [word for word in readings if "," in word and "." not in word]
    doubtful = with_comma and all(may_be_thousands(word, ",") for word in with_comma)
    if doubtful and any("," not in word and word.strip("0") for word in readings):
        row = (position == words.index(with_comma[0])).argmax()
        raise LineError(
            lines[row],
            f"the comma of '{with_comma[0]}' in {item.mnemonic} may mark "
            "decimals or thousands. Export the file with decimal points and no grouping.",
        )
    plain = [
        plain_spelling(word, value) for word, value in zip(words, values.tolist(), strict=True)
    ]
    return Curve(item, values[position], _aligned(plain)[position])


def _aligned(words: Sequence[str]) -> Array:
    """The words as right-aligned bytes of one width."""
    text = np.array([word.encode() for word in words])
    return np.asarray(np.strings.rjust(text, text.itemsize))


def _depth(curve: Curve, lines: Array, null: float) -> Curve:
    """The depth curve, after checking that no row has a null for its depth."""
    depth = curve.values
    missing = ~(np.abs(depth) < MAX_DEPTH)
    # A depth that equals a null value is real unless it is over 20 steps from both neighbours,
    # or is negative and repeats.
    for value in {null, *undeclared_nulls(depth)} if len(depth) > 2 else ():
        steps = np.abs(np.diff(depth))
        nearest = np.minimum(np.append(steps, np.inf), np.insert(steps, 0, np.inf))
        if (depth == value).any():
            usual = percentile(steps[(depth[1:] != value) & (depth[:-1] != value)], 50)
            jumps = (nearest > 20 * usual) | (nearest == 0) & (value < 0)
            missing |= (depth == value) & jumps
    if missing.any():
        raise LineError(lines[missing.argmax()], "the row has no depth. Remove the row.")
    return curve
