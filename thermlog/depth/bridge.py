"""Fills the gaps in a log, and extends it above and below its ends."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, local_steps, percentile
from thermlog.depth.column import DepthColumn
from thermlog.summaries.profiles import Bridging

REACH = 50  # m of log that are averaged to fill a long gap, or the rock above or below the log


class Bridged(Struct, frozen=True):
    """A log with a value at every node, and a record of where it was filled in."""

    values: Array  # on the nodes
    where: Array  # True at the nodes that were filled in
    lengths: Bridging


def bridge(column: DepthColumn, metres: Array, values: Array, top: float | None = None) -> Bridged:
    """Put a log, sampled at `metres`, on the nodes of the column, and fill in what is missing.

    A gap is a run of nulls whose ends lie over 1.2 depth steps apart, or any jump of over 10 steps.
    It takes the mean of the samples within its own length on either side, or within 50 m if that is
    less. Elsewhere the log is interpolated. Above and below the log, the mean of the nearest 50 m
    is used; `top`, if given, is used above it instead.
    """
    rows = np.flatnonzero(~np.isnan(values))
    depth, known, along = metres[rows], values[rows], column.along
    spacing = np.diff(depth)
    step = np.fmax(local_steps(depth), percentile(spacing, 75))
    is_gap = (np.diff(rows) > 1) & (spacing > 1.2 * step) | (spacing > 10 * step)
    # A fill value is computed for the stretch above the first sample, and for that below each.
    reach = np.minimum(np.concatenate([[REACH], spacing, [REACH]]), REACH)
    first = np.searchsorted(depth, np.append(-np.inf, depth) - reach)
    last = np.searchsorted(depth, np.append(depth, np.inf) + reach, "right")
    sums = np.append(0, np.cumsum(known))
    fill = (sums[last] - sums[first]) / (last - first)
    fill[0] = fill[0] if top is None else top

    stretch = np.searchsorted(depth, along, "right")
    where = np.concatenate([[True], is_gap, [True]])[stretch] & (along != depth[stretch - 1])
    lengths = Bridging(
        above=max(min(depth[0], along[-1]) - along[0], 0),
        gaps=(spacing - step)[is_gap & (depth[1:] > along[0])].sum(),
        below=max(along[-1] - depth[-1], 0),
    )
    return Bridged(np.where(where, fill[stretch], np.interp(along, depth, known)), where, lengths)
