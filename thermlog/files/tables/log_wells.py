"""Tells which well each row of a table of logs, or of a DataFrame, belongs to."""

import re
from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import Array
from thermlog.files.numbers import parse_number
from thermlog.files.tables.headings import UWI, WELL, Heading
from thermlog.records.well import name_key

# Headings of columns that sort the rows of one well, by run or by rock.
_WITHIN_WELL = re.compile(
    r"(?i)(?<![a-z])(run|pass|trip|tool|file|date|time|section|direction|source"
    r"|form|zone|lith|facies|rock)"
)


def names_wells(heading: Heading) -> bool:
    """Whether a heading is a usual one for the names or identifiers of wells."""
    return any(re.fullmatch(pattern, heading.plain) for pattern in (*WELL.names, *UWI.names))


def naming_columns(headings: Sequence[Heading], columns: Sequence[Array]) -> list[int]:
    """The positions of the columns whose headings say that they name wells, best first.

    The values must agree: HOLE may be a diameter, and API a gamma ray.
    """
    found = []
    for pattern in (*WELL.names, *UWI.names):
        for at, heading in enumerate(headings):
            if not heading.unit and re.fullmatch(pattern, heading.plain):
                numbers = [parse_number(name) for name in set(columns[at].tolist()) if name]
                least = 1e8 if pattern in UWI.names else 0
                if numbers and all(n is None or (n >= least and n.is_integer()) for n in numbers):
                    found.append(at)
    return list(dict.fromkeys(found))


def restarts_with(heading: Heading, column: Array, depth: Array) -> bool:
    """Whether a column of words names wells, to judge by its values alone.

    Each word then has one block of rows, and most blocks overlap the one before in depth.
    """
    names = _filled_down(column)
    starts = np.flatnonzero(names[1:] != names[:-1]) + 1
    if (
        _WITHIN_WELL.search(heading.name)
        or not starts.size
        or len(set(names.tolist())) <= starts.size
    ):
        return False
    if any(parse_number(name) is not None for name in names[[0, *starts]].tolist()):
        return False
    tops, bases = (end.reduceat(depth, [0, *starts]) for end in (np.fmin, np.fmax))
    return bool(((tops[1:] < bases[:-1]) & (tops[:-1] < bases[1:])).mean() > 0.5)


def rows_by_well(columns: Sequence[Array]) -> dict[str, Array]:
    """The indices of each well's rows, by its name. `columns` hold names, and the best is first.

    Rows that differ in any of them are of different wells, as two wellbores of one well are.
    """
    spelled, codes = [], []
    for column in columns:
        distinct, position = np.unique(filled := _filled_down(column), return_inverse=True)
        keys = np.unique([name_key(name) for name in distinct.tolist()], return_inverse=True)[1]
        spelled.append(filled)
        codes.append(keys[position])
    _, firsts, well = np.unique(codes, axis=1, return_index=True, return_inverse=True)
    choices = [
        column[firsts].tolist()
        for column, code in zip(spelled, codes, strict=True)
        if len(set(code[firsts])) == len(firsts)
    ]
    joined = [" ".join(column[first] for column in spelled) for first in firsts]
    names = choices[0] if choices else joined
    return {names[at]: np.flatnonzero(well.ravel() == at) for at in np.argsort(firsts)}


def _filled_down(column: Array) -> Array:
    """The names with each blank as the name above it. Blanks at the top take the first name."""
    named = column != ""
    above = np.where(named, np.arange(len(column)), named.argmax())
    return np.asarray(column[np.maximum.accumulate(above)])
