"""Carries a log across its gaps, and above and below its ends."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, local_steps, percentile
from thermlog.depth.column import DepthColumn
from thermlog.summaries.profiles import Bridging

REACH = 50  # m of log that stand in for a long gap, or for the rock above or below the log


class Bridged(Struct, frozen=True):
    values: Array  # on the nodes
    where: Array
    lengths: Bridging


def bridge(column: DepthColumn, metres: Array, values: Array, top: float | None = None) -> Bridged:
    """A log on the nodes. A gap takes the mean of as much log to either side, up to 50 m.

    Above and below the log, its nearest 50 m stand in, unless `top` is given.
    """
    rows = np.flatnonzero(~np.isnan(values))
    depth, known, along = metres[rows], values[rows], column.along
    spacing = np.diff(depth)
    step = np.fmax(local_steps(depth), percentile(spacing, 75))
    is_gap = (np.diff(rows) > 1) & (spacing > 1.2 * step) | (spacing > 10 * step)
    # One stretch above the first sample, one after each sample.
    reach = np.minimum(np.r_[REACH, spacing, REACH], REACH)
    first = np.searchsorted(depth, np.r_[-np.inf, depth] - reach)
    last = np.searchsorted(depth, np.r_[depth, np.inf] + reach, "right")
    sums = np.append(0, np.cumsum(known))
    fill = (sums[last] - sums[first]) / (last - first)
    fill[0] = fill[0] if top is None else top

    stretch = np.searchsorted(depth, along, "right")
    where = np.r_[True, is_gap, True][stretch] & (along != depth[stretch - 1])
    lengths = Bridging(
        above=max(min(depth[0], along[-1]) - along[0], 0),
        gaps=(spacing - step)[is_gap & (depth[1:] > along[0])].sum(),
        below=max(along[-1] - depth[-1], 0),
    )
    return Bridged(np.where(where, fill[stretch], np.interp(along, depth, known)), where, lengths)
