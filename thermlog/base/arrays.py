"""Array types, and small operations along depth."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Array | float


def nulls(size: int) -> Array:
    """An array of `size` NaNs. NaN marks a missing value throughout thermlog."""
    return np.full(size, np.nan)


def first_known(*choices: Values) -> Array:
    """Per sample, the first choice that is not NaN."""
    result = np.asarray(choices[0])
    for choice in choices[1:]:
        result = np.where(np.isnan(result), choice, result)
    return result


def one_if_even(values: Values) -> Array:
    """The first sample alone if all samples are equal, and otherwise the values unchanged.

    One sample broadcasts to the same result with less arithmetic.
    """
    values = np.atleast_1d(values)
    return values[..., :1] if (values == values[..., :1]).all() else values


def highest_row(values: Array) -> Array:
    """The row of the largest value in each column; the first if several tie. NaN is not allowed.

    It equals `argmax(axis=0)`, which is slow for an array of few rows.

    >>> highest_row(np.array([[1, 5, 2], [3, 5, 0]]))
    array([1, 0, 0])
    """
    ranks = np.arange(len(values), 0, -1, dtype=np.uint8)[:, None]
    return np.asarray(len(values) - ((values == values.max(axis=0)) * ranks).max(axis=0), int)


def run_edges(values: Array) -> Array:
    """The index at which each run of equal values starts, followed by the length.

    >>> run_edges(np.array([7, 7, 3, 7]))
    array([0, 2, 3, 4])
    """
    return np.concatenate([[0], np.flatnonzero(values[1:] != values[:-1]) + 1, [len(values)]])


def innermost(rows: Sequence[slice], thickness: Sequence[float] | Array, size: int) -> Array:
    """The index of the thinnest range of rows that holds each sample, and -1 outside them all.

    So a member overrules its group.

    >>> innermost([slice(1, 2), slice(0, 3)], [1, 3], size=4)
    array([ 1,  0,  1, -1])
    """
    index = np.full(size, -1)
    for at in np.argsort(np.negative(thickness), kind="stable"):
        index[rows[at]] = at
    return index


def layer_at(depth: Array, top: Array, base: Array) -> Array:
    """The index of the `innermost` layer at each sorted depth, with top <= depth < base."""
    rows = map(slice, *np.searchsorted(depth, [top, base]).tolist())
    return innermost(list(rows), base - top, len(depth))


def typical_step(depth: Array) -> float:
    """The median spacing of distinct sorted depths; 1 where there is only one depth."""
    steps = np.diff(depth)
    steps = steps[steps > 1e-6]
    return percentile(steps, 50) if steps.size else 1.0


def percentile(values: Array, share: float) -> float:
    """The percentile `share` (0 to 100) of the values that are not NaN; NaN if there are none."""
    # np.percentile is avoided: its first call imports numpy.ma, which costs more than the search.
    known = values[~np.isnan(values)]
    if not known.size:
        return np.nan
    below, weight = divmod(share / 100 * (known.size - 1), 1)
    ranks = [int(below), min(int(below) + 1, known.size - 1)]
    low, high = np.partition(known, ranks)[ranks]
    return float(low + weight * (high - low))


def local_steps(depth: Array) -> Array:
    """The sampling interval around each step between depths, since it may change along a well.

    It is the median of the five nearest steps, but no less than the well's typical step.
    """
    usual = typical_step(depth)
    steps = np.concatenate([[usual] * 2, np.diff(depth), [usual] * 3])
    # This finds the median of five values ten times faster than sorting each window.
    a, b, c, d, middle = (steps[at : at + len(depth) - 1] for at in range(5))
    low = np.maximum(np.minimum(a, b), np.minimum(c, d))
    high = np.minimum(np.maximum(a, b), np.maximum(c, d))
    median = np.clip(middle, np.minimum(low, high), np.maximum(low, high))
    return np.asarray(np.maximum(median, usual))


def cell_edges(depth: Array) -> tuple[Array, Array]:
    """The top and base of the rock that each sample represents: half way to its neighbours.

    A jump in depth of over ten steps is a gap in the log, and no sample represents it.
    """
    steps, usual = np.diff(depth), local_steps(depth)
    ends = usual[[0, -1]] if usual.size else (1, 1)
    reach = np.concatenate([ends[:1], np.where(steps > 10 * usual, usual, steps), ends[1:]]) / 2
    return depth - reach[:-1], depth + reach[1:]


def running_mean(values: Array, reach: int) -> Array:
    """Mean along the last axis over `reach` samples to either side. NaN is not allowed."""
    above = np.minimum(np.arange(values.shape[-1], dtype=float), reach)
    return np.asarray(_running_sum(values, reach) / (above + 1 + above[::-1]))


def _running_sum(values: Array, reach: int) -> Array:
    """The sum along the last axis over `reach` samples to either side."""
    size = values.shape[-1]
    reach = min(reach, size)
    kind = np.int32 if values.dtype == bool else float  # integers add up five times faster
    totals = np.zeros((*values.shape[:-1], size + 2 * reach + 1), kind)
    totals[..., reach + 1 : reach + 1 + size] = values
    np.cumsum(totals, axis=-1, out=totals)
    return np.asarray(totals[..., 2 * reach + 1 :] - totals[..., :size])


def cumulative_integral(values: Array, depth: Array) -> Array:
    """Trapezoid integral from the first depth to each depth."""
    return np.concatenate([[0.0], np.cumsum(np.diff(depth) * (values[1:] + values[:-1]) / 2)])


def stretches(
    where: Array, depth: Array, most: int = 40, least_gap: float = 0
) -> tuple[tuple[float, float], ...]:
    """The top and base of each run of samples at which `where` is true.

    Runs no more than `least_gap` apart are joined, and so are the nearest ones until at most `most`
    are left.

    >>> stretches(np.array([1, 0, 1, 0, 0, 1, 1]) > 0, np.arange(7.0), most=2)
    ((0.0, 2.0), (5.0, 6.0))
    """
    edges = np.flatnonzero(np.diff(where, prepend=False, append=False))
    tops, bases = depth[edges[::2]], depth[edges[1::2] - 1]
    gaps = tops[1:] - bases[:-1]
    widest = np.sort(np.argsort(-gaps, kind="stable")[: min(most - 1, (gaps > least_gap).sum())])
    tops, bases = np.r_[tops[:1], tops[widest + 1]], np.r_[bases[widest], bases[-1:]]
    return tuple(zip(tops.tolist(), bases.tolist(), strict=True))


def known_mean(values: Array, reach: int) -> Array:
    """The running mean of the values that are not NaN; NaN where the window holds none."""
    known = ~np.isnan(values)
    count = _running_sum(known, reach)
    return np.asarray(
        _running_sum(np.where(known, values, 0), reach) / np.where(count, count, np.nan)
    )
