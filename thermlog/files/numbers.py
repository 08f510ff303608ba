"""Converts columns of text to columns of numbers, and back."""

import re
from functools import cache
from math import nan

import numpy as np

from thermlog.base.arrays import Array

# Values that exporters use for null, whatever the header declares.
_USUAL_NULLS = (-999.25, -999, -999.99, -999.9, -9999, -9999.25, -9999.99, -99999, -32767, 999.25)
_NULL_WORD = (
    r"(?i)[-+]?(nan(\(\w*\))?|inf(inity)?|1[.,]#(inf|ind|qnan|snan|io|j)\w*)"
    r"|\*+|-+|#?n/?a|null|none|#(div/0|value|num|ref|null)!"
)
# D is a Fortran exponent, as in 1.5D+02, but 3D0 is more likely a name than a number.
_NUMBER = re.compile(
    r"(?!\d+d\d)[-+]?(\d+[.,]?\d*|[.,]\d+)([ed][-+]?\d+)?", re.IGNORECASE | re.ASCII
)
# A number with a mark between its thousands, such as 1,234.5 or 1 234,5.
_GROUPED = r"[-+]?\d{1,3}(?:([.,' \xa0\u202f])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d*)?"


def parse_number(text: str) -> float | None:
    """The number that a text spells, NaN for a word for null, None for any other text.

    A lone comma or point is the decimal mark; `may_be_thousands` finds the unclear cases.

    >>> [parse_number(text) for text in ("1,5", "1.5D+02", "1,234.5", "1.#INF", "sand")]
    [1.5, 150.0, 1234.5, nan, None]
    """
    if not (text := text.strip().replace("−", "-")):
        return nan
    if _NUMBER.fullmatch(text):
        value = float(text.lower().replace(",", ".").replace("d", "e"))
        return value if abs(value) < np.inf else nan
    if grouped := re.fullmatch(_GROUPED, text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    return nan if re.fullmatch(_NULL_WORD, text) else None


def may_be_thousands(text: str, mark: str) -> bool:
    """Whether `mark` could be grouping thousands in the text, as the comma of 1,234 could."""
    return bool(re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}[{mark}]\d{{3}}", text.strip()))


def plain_spelling(text: str, value: float) -> str:
    """The number with a decimal point and an E exponent, as every LAS reader accepts it.

    The digits of `text` are kept, unless it groups thousands or is a word for null.
    """
    if _NUMBER.fullmatch(text):
        return text.replace(",", ".").replace("d", "e").replace("D", "E")
    return repr(value)


def byte_matrix(text: Array) -> Array:
    """A column of byte strings as a 2-D array of character codes, with a row for each string."""
    return np.ascontiguousarray(text).view(np.uint8).reshape(len(text), text.itemsize)


def parse_column(text: Array) -> Array:
    """Right-aligned plain numbers as floats. Raises ValueError where one is spelled otherwise."""
    values, others = _fixed_point(text)
    if others.size:
        if b"_" in text[others].tobytes():  # which Python would take for a digit separator
            raise ValueError("not a number")
        values[others] = text[others].astype(float)
        values[np.isinf(values)] = np.nan
    return values


def _fixed_point(text: Array) -> tuple[Array, Array]:
    """Fast parsing of fixed-point text: the values, and the indices of rows that it cannot parse.

    It parses the rows that have as many decimals as the middle row. Up to 15 digits add up exactly,
    so one division gives the nearest float, as `float` does.
    """
    width, point = text.itemsize, text[len(text) // 2].find(b".")
    if width > 16 or not 0 <= point < width - 1:
        return np.empty(len(text)), np.arange(len(text))
    characters = np.ascontiguousarray(byte_matrix(text).T)
    digits = characters - np.uint8(ord("0"))
    is_digit, blank, minus = digits < 10, characters == ord(" "), characters == ord("-")
    fits = is_digit | blank | minus
    fits[1:] &= is_digit[1:] | blank[:-1]  # only a blank stands before a blank or a sign
    fits[point], fits[point + 1 :] = characters[point] == ord("."), is_digit[point + 1 :]
    values = _places(width, point) @ (digits * is_digit) / 10.0 ** (width - 1 - point)
    values[minus.any(axis=0)] *= -1
    return values, np.flatnonzero(~fits.all(axis=0))


@cache
def _places(width: int, point: int) -> Array:
    """What a digit is worth at each position, in units of the last decimal."""
    return np.array(
        [10.0 ** (width - at - 1 - (at < point)) * (at != point) for at in range(width)]
    )


def undeclared_nulls(values: Array) -> list[float]:
    """The customary null values, such as -999.25, that the column uses as nulls.

    A value is not taken for null if another reading lies within 2 % of it, as where an elevation
    passes through -999. A magnitude of 1e30 or more is always a null.
    """
    large = values[np.abs(values) > 970]  # below this, nothing is within 2 % of a null
    if not large.size:
        return []
    found = [float(value) for value in set(large[np.abs(large) >= 1e30][:100].tolist())]
    is_null = np.equal.outer(_USUAL_NULLS, large)
    others = large[~is_null.any(axis=0)]
    present = (null for null, rows in zip(_USUAL_NULLS, is_null, strict=True) if rows.any())
    found += [null for null in present if not (np.abs(others / null - 1) < 0.02).any()]
    return sorted(found)


def format_column(values: Array, decimals: int, null: bytes) -> Array:
    """The values as right-aligned fixed-point bytes, with `null` for NaN.

    Digits are looked up four at a time, which is far faster than formatting each value.
    """
    missing = np.isnan(values)
    scaled = np.rint(np.where(missing, 0, values) * 10**decimals).astype(np.int64)
    size = np.abs(scaled)
    digits = max(len(str(size.max(initial=0))), decimals + 1)
    width = max(digits + 2, len(null))
    rest, groups = size, np.empty((len(values), -(-digits // 4)), "S4")
    for group in range(groups.shape[1])[::-1]:
        above = rest // 10_000
        groups[:, group], rest = _four_digits().take(rest - above * 10_000), above
    figures, whole = groups.view(np.uint8), digits - decimals
    point = width - decimals - bool(decimals)
    characters = np.full((len(values), width), ord(" "), np.uint8)
    if decimals:
        characters[:, point] = ord(".")
        fraction = characters[:, -decimals:].view(f"V{decimals}")
        fraction[:] = figures[:, -decimals:].view(f"V{decimals}")
    characters[:, point - 1] = figures[:, -decimals - 1]
    for place in range(1, whole):
        is_shown = size >= 10 ** (decimals + place)
        figure = figures[:, -decimals - 1 - place]
        characters[:, point - 1 - place] += is_shown * (figure - ord(" "))
    negative = np.flatnonzero(scaled < 0)
    characters[negative, (characters[negative] == ord(" ")).sum(axis=1) - 1] = ord("-")
    text = characters.view(f"S{width}").ravel()
    text[missing] = null.rjust(width)
    return text


@cache
def _four_digits() -> Array:
    """The byte strings 0000 to 9999."""
    digits = np.indices((10,) * 4, np.uint8).reshape(4, -1).T + np.uint8(ord("0"))
    return np.ascontiguousarray(digits).view("S4").ravel()
