"""Gamma-ray end points, picked for each stretch of a well that was logged alike."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, percentile, run_edges
from thermlog.physics.porosity import neutron_density_separation

# Cutting a well into stretches
_BLOCK = 50  # m, enough for a level of its own
_LEAST_BLOCKS = 3  # a shorter change is a bed or a bad patch, not another logging run
_LEVEL_SHIFT = 1.45  # a change in the shale line that marks another tool, mud or casing
_SHALE_IN_BLOCK = 0.2  # share that a block needs to show a shale line

# Salt and anhydrite read lower than any sand, and potash higher than any shale.
_SALT_RHOB, _SALT_NPHI, _ANHYDRITE_RHOB = 2.15, 0.08, 2.9

# Neutron less density porosity, in limestone units: clay's water lifts it, and quartz lowers it.
_SAND, _CLEAN, _NOT_SHALE, _SHALE = -0.02, 0.03, 0.06, 0.09
_SHALE_NPHI, _SHALE_GR = 0.14, 35  # dolomite separates the two logs as well, but reads lower

# The shale line, in API
_LEAST_SHALE = 60  # in open hole
_MUD_DAMPING = 1.3  # by which a wide hole can lower that
_SURE_SHALE = 100  # clean rock seldom reads more
_HOT_SHALE = 220  # uranium, not clay
_HOT_OVER_TYPICAL = 1.6  # likewise, against the stretch's own shale
_ABOVE_CLEAN = 40  # where shale starts, with no neutron to tell
_USUAL_CONTRAST = 80  # from clean rock to shale
_SHALE_PERCENTILE = 90  # most shale is silty, so pure shale lies high among it
_LOWEST, _HIGHEST = 5, 98  # percentiles that a few false readings do not move
_CASING_DAMPING = 3  # steel and cement cut the reading by up to this
_CASED_CONTRAST = 1.6  # which they keep between beds

# The clean line, as shares of the shale line
_CLEAN_AT_MOST, _CLEAN_LINE_AT_MOST = 0.75, 0.65  # above these, a sand is a hot one
_CLEAN_BY_GR_ALONE = 0.5  # with no neutron, the lowest readings must be this clear
_USUAL_CLEAN = 0.3
_CLEAN_PERCENTILE, _CLEANEST = 25, 3  # among clean rock, and among all

# Shares of a stretch that count as evidence
_FEW_BEDS_SHARE, _SHALE_SHARE = 0.02, 0.03  # enough to show clean or hot rock, and to show shale
_ORDINARY_SHARE = 0.25  # of shale readings under `_HOT_SHALE`, for the hot ones to be left out
_CASED_SHARE = 0.5  # with no density, neutron or sonic, for a stretch to count as cased
_CLEAN_SHARE = 0.7  # under `_NOT_SHALE`, for a stretch to count as free of shale


class Stretch(Struct, frozen=True):
    rows: slice
    clean: float
    shale: float
    assumed: str = ""  # which end point the stretch holds no rock for


def pick_end_points(
    logs: Mapping[str, Array], raw: Mapping[str, Array], depth: Array
) -> list[Stretch]:
    """Stretches that cover the well; none where it has no gamma ray."""
    rhob, nphi = logs["rhob"], logs["nphi"]
    evaporite = (rhob < _SALT_RHOB) & (nphi < _SALT_NPHI) | (rhob > _ANHYDRITE_RHOB)
    gr = np.where(evaporite, np.nan, logs["gr"])
    gr = logs["gr"] if np.isnan(gr).all() else gr
    if np.isnan(gr).all():
        return []
    separation = neutron_density_separation(nphi, rhob)
    shaly = (separation > _SHALE) & (nphi > _SHALE_NPHI) & (gr > _SHALE_GR)
    has = {name: ~np.isnan(raw[name]) for name in ("rhob", "nphi", "dt")}
    suite = (has["rhob"] | has["nphi"] | has["dt"]).astype(int) + (has["rhob"] & has["nphi"])
    parts = _cut_into_stretches(gr, shaly, suite, depth)
    lines = np.array([_shale_line(gr[rows], shaly[rows], separation[rows]) for rows in parts])
    found = np.flatnonzero(~np.isnan(lines))
    stretches = []
    for index, rows in enumerate(parts):
        shale, assumed = lines[index], ""
        if np.isnan(shale):
            nearest = lines[found[np.abs(found - index).argmin()]] if found.size else np.nan
            cased = np.mean(suite[rows] == 0) > _CASED_SHARE and found.size and index < found[-1]
            shale = _line_behind_casing(gr[rows], nearest) if cased else np.nan
            if np.isnan(shale):
                shale = np.fmax(nearest, percentile(gr[rows], 50) + _USUAL_CONTRAST)
                assumed = "shale"
        clean = _clean_line(gr[rows], separation[rows], shale)
        if np.isnan(clean):
            clean, assumed = _USUAL_CLEAN * shale, "clean"
        stretches.append(Stretch(rows, round(clean, 1), round(float(shale), 1), assumed))
    return stretches


def _cut_into_stretches(gr: Array, shaly: Array, suite: Array, depth: Array) -> list[slice]:
    """Cut where the set of logs changes for 150 m or more, and where the shale line shifts."""
    blocks = [slice(*pair) for pair in pairwise(run_edges((depth - depth[0]) // _BLOCK))]
    blocks = [block for block in blocks if not np.isnan(gr[block]).all()]
    kinds = np.array([np.bincount(suite[block]).argmax() for block in blocks])
    long_runs = [a for a, b in pairwise(run_edges(kinds)) if b - a >= _LEAST_BLOCKS]
    firsts = [0, *(b for a, b in pairwise(long_runs) if kinds[a] != kinds[b])]
    # The cut goes where the logs change, within the two blocks that meet.
    cuts = [
        _best_cut(suite == kinds[at], blocks[at - 1].start, blocks[at].stop) for at in firsts[1:]
    ]
    levels = np.array(
        [
            percentile(gr[b][shaly[b]], 50) if shaly[b].mean() > _SHALE_IN_BLOCK else np.nan
            for b in blocks
        ]
    )
    for first, last in pairwise([*firsts, len(blocks)]):
        known = first + np.flatnonzero(~np.isnan(levels[first:last]))
        for at in _level_shifts(np.log(levels[known])):
            above, below = known[at - 1], known[at]
            middle = np.sqrt(levels[above] * levels[below])
            like_below = (gr > middle) == (levels[below] > middle)
            cuts.append(_best_cut(like_below, blocks[above].start, blocks[below].stop))
    edges = sorted({0, *cuts, len(gr)})
    filled = [0, *[a for a, b in pairwise(edges) if not np.isnan(gr[a:b]).all()][1:], len(gr)]
    return [slice(*pair) for pair in pairwise(filled)]


def _best_cut(belongs_below: Array, start: int, stop: int) -> int:
    return int(start + np.argmin(np.cumsum(belongs_below[start:stop] - 0.5)) + 1)


def _level_shifts(levels: Array) -> list[int]:
    """Positions of lasting steps in a series of log shale lines."""
    places = range(_LEAST_BLOCKS + 1, len(levels) - _LEAST_BLOCKS)
    if not places:
        return []
    at = min(places, key=lambda at: at * levels[:at].var() + (len(levels) - at) * levels[at:].var())
    if abs(percentile(levels[:at], 50) - percentile(levels[at:], 50)) < np.log(_LEVEL_SHIFT):
        return []
    return [*_level_shifts(levels[:at]), at, *(at + later for later in _level_shifts(levels[at:]))]


def _has_share(samples: Array, share: float) -> bool:
    return bool(samples.sum() >= share * len(samples)) and bool(samples.any())


def _shale_line(gr: Array, shaly: Array, separation: Array) -> float:
    """NaN where the stretch shows no shale."""
    if not _has_share(shaly & (gr > _LEAST_SHALE / _MUD_DAMPING), _SHALE_SHARE):
        high = percentile(gr, _HIGHEST)
        hot = (gr > _SURE_SHALE) & ~(separation < _CLEAN)
        seen_clean = _has_share(separation < _NOT_SHALE, _CLEAN_SHARE) and not _has_share(
            hot, _FEW_BEDS_SHARE
        )
        if seen_clean or high < _LEAST_SHALE:
            return np.nan
        low = percentile(gr, _LOWEST)
        shaly = gr >= min(low + _ABOVE_CLEAN, (low + high) / 2)
    # The neutron may be missing or wrong over part of the shale.
    readings = gr[shaly | (gr > percentile(gr[shaly], 50))]
    if _has_share(readings < _HOT_SHALE, _ORDINARY_SHARE):
        typical = percentile(readings[readings < _HOT_SHALE], 50)
        readings = readings[readings < _HOT_OVER_TYPICAL * typical]
    return percentile(readings, _SHALE_PERCENTILE)


def _line_behind_casing(gr: Array, open_hole: float) -> float:
    low, high = percentile(gr, _LOWEST), percentile(gr, _SHALE_PERCENTILE)
    return high if high > open_hole / _CASING_DAMPING and high > _CASED_CONTRAST * low else np.nan


def _clean_line(gr: Array, separation: Array, shale: float) -> float:
    """Sand sets it where the logs show any, since feldspar and mud lift sand above limestone."""
    for limit in (_SAND, _CLEAN):
        clean = (separation < limit) & (gr < _CLEAN_AT_MOST * shale)
        if _has_share(clean, _FEW_BEDS_SHARE):
            return min(percentile(gr[clean], _CLEAN_PERCENTILE), _CLEAN_LINE_AT_MOST * shale)
    low = percentile(gr, _CLEANEST)
    return low if low < _CLEAN_BY_GR_ALONE * shale else np.nan
