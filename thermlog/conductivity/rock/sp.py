"""The shale index from the spontaneous potential (SP), whose shale line drifts and jumps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thermlog.base.arrays import Array, known_mean, nulls, percentile, typical_step

_CELL = 2  # m; an SP resolves no finer, and its noise is averaged over this
_THICKEST_SAND = 200  # m; a deflection that lasts longer is taken for a shift of the shale line
_LEAST_DEFLECTION = 20  # mV that count as clean rock, however little the log moves
_LEAST_CONTRAST = 1  # mV; a flatter SP is a dead one
_CLEANEST, _IN_SHALE = 95, 25  # percentiles of the deflection
# Fresh water reverses the SP. It lies near the surface, and makes sand more resistive than shale.
_FRESH_DEPTH = 1000  # m
_FRESH_RT, _FRESH_OVER_SHALE = 15, 2.5  # ohm m, and a ratio


def sp_index(sp: Array, rt: Array, metres: Array) -> tuple[Array, Array]:
    """The shale index from SP in mV, and where the SP was read as reversed.

    The index is 1 on the shale line, and 0 at the deflection of the cleanest beds. Sand deflects to
    the negative side, unless the resistivity `rt`, in ohm m, shows that it holds fresh water.
    """
    known = ~np.isnan(sp)
    if not known.any() or np.ptp(sp[known]) < _LEAST_CONTRAST:
        return nulls(len(sp)), np.zeros(len(sp), bool)
    smooth = known_mean(sp, int(_CELL / 2 / typical_step(metres)))
    below, above = (_upper_envelope(side * smooth, metres) - side * sp for side in (1, -1))
    is_reversed = _holds_fresh_water(above > below, rt, metres) & known
    deflection = np.where(is_reversed, above, below)
    shale, clean = (percentile(deflection, share) for share in (_IN_SHALE, _CLEANEST))
    return 1 - (deflection - shale) / max(clean - shale, _LEAST_DEFLECTION), is_reversed


def _upper_envelope(values: Array, metres: Array) -> Array:
    """The curve with each trough filled that is narrower than the thickest sand.

    This is a morphological closing, so it follows a drift and keeps a step sharp.
    """
    cell = ((metres - metres[0]) / _CELL).astype(int)
    highest = nulls(cell[-1] + 1)
    np.fmax.at(highest, cell, values)
    first, last = np.flatnonzero(~np.isnan(highest))[[0, -1]]
    width = min(_THICKEST_SAND // _CELL, last - first + 1)
    peaks = np.fmax.reduce(sliding_window_view(highest[first : last + 1], width), axis=1)
    peaks = np.pad(peaks, (width - 1 + first, width - 1 + cell[-1] - last), constant_values=np.nan)
    return np.asarray(np.fmin.reduce(sliding_window_view(peaks, width), axis=1)[cell])


def _holds_fresh_water(is_positive: Array, rt: Array, metres: Array) -> Array:
    """The shallow stretches in which the beds of positive SP are too resistive to be the shales."""
    fresh = np.zeros(len(rt), bool)
    for top in np.arange(metres[0], _FRESH_DEPTH, _THICKEST_SAND):
        rows = (metres >= top) & (metres < top + 1.5 * _THICKEST_SAND)
        positive, negative = (percentile(rt[rows & at], 50) for at in (is_positive, ~is_positive))
        if not np.isnan(positive + negative):
            fresh[rows] = positive > max(_FRESH_RT, _FRESH_OVER_SHALE * negative)
    return fresh
