"""Chooses the few rows of a curve that keep its shape, for the report's page and section."""

import numpy as np

from thermlog.base.arrays import Array, cell_edges, run_edges


def with_gaps(depth: Array) -> tuple[Array, Array]:
    """The depths with one inserted in each jump, and the indices at which they were inserted.

    The caller puts NaN at those indices, so that no line is drawn across a jump.
    """
    upper, lower = cell_edges(depth)
    jumps = np.flatnonzero(upper[1:] - lower[:-1] > 1e-6) + 1
    return np.insert(depth, jumps, lower[jumps - 1]), jumps


def extremes(values: Array, bins: int) -> Array:
    """The rows of the least and greatest value in each bin, and the ends of the longest gaps.

    >>> extremes(np.array([1, 9, 2, 2, 3, 3, 0, 3.0]), 2)
    array([0, 1, 4, 6, 7])
    """
    size, missing = len(values), np.isnan(values)
    width = -(-size // bins)
    table = np.append(values, np.full(-size % width, np.nan)).reshape(-1, width)
    starts = np.arange(0, size, width)
    low, high = (
        starts + np.where(np.isnan(table), np.inf, s * table).argmin(axis=1) for s in (1, -1)
    )
    kept = np.concatenate([low, high, [0, size - 1]]).clip(0, size - 1)
    return np.union1d(kept[~missing[kept]], _gap_rows(missing, bins))


def _gap_rows(missing: Array, bins: int) -> Array:
    """The first row of each of the longest gaps, and the known rows to either side."""
    edges = run_edges(missing)
    gaps = np.flatnonzero(missing[edges[:-1]])
    gaps = gaps[np.argsort(-np.diff(edges)[gaps], kind="stable")[: bins // 4]]
    beside = np.concatenate([edges[gaps] - 1, edges[gaps + 1]]).clip(0, len(missing) - 1)
    return np.union1d(beside[~missing[beside]], edges[gaps])


def commonest(codes: Array, bins: int) -> Array:
    """The rows that stand for a curve of codes: in each bin, the first with its commonest code.

    A null counts as a code. The curve's ends, and those of its longest gaps, are kept too.
    """
    size, whole = len(codes), np.nan_to_num(codes).astype(int).clip(0, 99)
    group = np.arange(size) // -(-size // bins)
    counts = np.bincount(100 * group + whole, minlength=100 * (group[-1] + 1)).reshape(-1, 100)
    rows = np.flatnonzero(whole == counts.argmax(axis=1)[group])
    firsts = rows[run_edges(group[rows])[:-1]]
    return np.union1d(firsts, [0, size - 1, *_gap_rows(np.isnan(codes), bins)])
