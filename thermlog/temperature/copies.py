"""Finds the readings that two sources both hold, so that each counts once.

A copy may be in another unit, or rounded. Readings that differ by more than rounding, or in their
kind or shut-in time, are true repeats.
"""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.notices import Kind, counted, warn
from thermlog.records.measurements import Temperatures

SAME_DEPTH = 1  # m
_SAME_BOTTOM = 0.02  # of the depth; a driller and a logger differ on where the bottom is
_SAME_TIME = 0.1  # hours
_BOTTOM_HOLE = ("bht", "corrected")


def without_copies(parts: Sequence[Temperatures]) -> list[Temperatures]:
    """The sets of readings, less those that an earlier set holds, with a note of how many.

    The reading that stays takes any detail that only its copy states, and the less rounded value.
    """
    kept: list[Temperatures] = []
    for part in parts:
        for at, earlier in enumerate(kept):
            rows, copies = _matches(earlier, part)
            if copies.size:
                kept[at] = _completed(earlier, rows, part.take(copies))
                part = part.take(np.delete(np.arange(len(part.depth)), copies))
                warn(
                    Kind.READINGS_REPEATED,
                    f"{part.source} repeats {counted(copies.size, 'reading')} of "
                    f"{earlier.source}. Each counts once.",
                )
        kept.append(part)
    return [part for part in kept if part.depth.size]


def could_be_same(one: Array, other: Array) -> Array:
    """Whether two temperatures in degC differ by no more than their rounding."""
    return np.asarray(np.abs(one - other) < _rounding(one) + _rounding(other) - 1e-6)


def _rounding(degc: Array) -> Array:
    """How far rounding may have moved each temperature, in K: to 1 degC, to 1 degF, or to 0.1 K."""
    is_whole = [np.abs(each - np.round(each)) < 0.01 for each in (degc, 1.8 * degc)]
    return np.select(is_whole, [0.5, 0.5 / 1.8], 0.05)


def _matches(one: Temperatures, other: Temperatures) -> tuple[Array, Array]:
    """The rows of `one` and of `other` that hold the same readings. No row is in two pairs."""
    reach = np.where(other.kind == "log", 0, _SAME_BOTTOM * other.depth) + SAME_DEPTH
    first, last = (np.searchsorted(one.depth, other.depth + side * reach) for side in (-1, 1))
    count = last - first
    copies = np.repeat(np.arange(len(count)), count)
    rows = np.arange(count.sum()) + np.repeat(last - np.cumsum(count), count)

    a, b = one.take(rows), other.take(copies)
    apart = np.abs(a.depth - b.depth)
    at_bottom = [np.isin(each.kind, _BOTTOM_HOLE) for each in (a, b)]
    same_place = (apart <= SAME_DEPTH) | at_bottom[0] | at_bottom[1]
    same_kind = (a.kind == b.kind) | (at_bottom[0] & at_bottom[1])
    is_unstated = (
        ((a.kind == "point") | (b.kind == "point")) & (a.kind != "log") & (b.kind != "log")
    )
    other_time = np.abs(a.shut_in - b.shut_in) > _SAME_TIME
    same = same_place & (same_kind | is_unstated) & ~other_time & could_be_same(a.values, b.values)

    pairs = np.lexsort((np.abs(a.values - b.values), apart))  # the closest first
    pairs = pairs[same[pairs]]
    for side in (copies, rows):
        pairs = pairs[np.sort(np.unique(side[pairs], return_index=True)[1])]
    return rows[pairs], copies[pairs]


def _completed(readings: Temperatures, rows: Array, copies: Temperatures) -> Temperatures:
    """The readings, with what their copies add to some rows."""
    own = readings.take(rows)
    is_finer = _rounding(copies.values) < _rounding(own.values)
    better = {
        "values": np.where(is_finer, copies.values, own.values),
        "kind": np.where(own.kind == "point", copies.kind, own.kind),
        "error": first_known(own.error, copies.error),
        "shut_in": first_known(own.shut_in, copies.shut_in),
        "circulation": first_known(own.circulation, copies.circulation),
    }
    columns = {name: getattr(readings, name).astype(new.dtype) for name, new in better.items()}
    for name, new in better.items():
        columns[name][rows] = new
    return replace(readings, **columns)
