"""The tops of a planned well, from those of its neighbours (eq. 9.1 of docs/field-method.md)."""

from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import Array, first_known
from thermlog.field.neighbours import nearest
from thermlog.field.order import stratigraphic_order
from thermlog.records.field import Site
from thermlog.records.well import Top

_NEIGHBOURS = 8
_SAME_PLACE = 1  # km, within which no well is nearer than another
_LEAST_ERROR = 0.03  # of a top's depth, even where the neighbours agree


def neighbours_tops(
    sites: Sequence[Site], points: Array, site: Site, at: Array
) -> tuple[list[Top], Array]:
    """The likely tops at the position `at`, in m below the ground, and the error of each in m.

    Depths are averaged by inverse square distance, as elevations where the ground's is known. A
    formation is expected where most of the neighbours that went deep enough have it.
    """
    with_tops = [number for number, each in enumerate(sites) if each.tops]
    if not with_tops:
        return [], np.zeros(0)
    distance, rows = nearest(points[with_tops], at[None], _NEIGHBOURS)
    near, weight = [sites[with_tops[row]] for row in rows[0]], 1 / (distance[0] + _SAME_PLACE) ** 2
    lift = np.nan_to_num(site.ground - np.array([each.ground for each in near]))
    reached = lift + [max(each.log_base, *(top for _, top in each.tops)) for each in near]
    depths, spelling, columns = dict[str, Array](), dict[str, str](), []
    for number, each in enumerate(near):
        downward = sorted(each.tops, key=lambda top: top[1])
        columns.append([spelling.setdefault(name.lower(), name) for name, _ in downward])
        for name, (_, top) in zip(columns[-1], downward, strict=True):
            depths.setdefault(name, np.full(len(near), np.nan))[number] = top + lift[number]

    means = {name: _mean(values, weight) for name, values in depths.items()}
    names = [
        name
        for name in stratigraphic_order(columns, means)
        if weight[has := ~np.isnan(depths[name])].sum()
        >= weight[has | (reached > means[name])].sum() / 2
    ]
    if not names:
        return [], np.zeros(0)
    table = _completed(np.array([depths[name] for name in names]), weight)
    mean = np.maximum.accumulate([max(_mean(row, weight), 0) for row in table])
    scatter = np.array([_mean(row, weight) for row in (table - mean[:, None]) ** 2])
    # No neighbour knows what lies below its own base, so the last formation ends there.
    base = float(np.average(reached, weights=weight))
    tops = [Top(name, top) for name, top in zip(names, mean.tolist(), strict=True)]
    if base > tops[-1].top:
        tops[-1] = Top(tops[-1].name, tops[-1].top, base)
    return tops, np.sqrt(scatter + (_LEAST_ERROR * mean) ** 2)


def _mean(values: Array, weight: Array) -> float:
    """The weighted mean of the values that are known; NaN if none is."""
    has = ~np.isnan(values)
    return float(np.average(values[has], weights=weight[has])) if has.any() else np.nan


def _completed(depths: Array, weight: Array) -> Array:
    """The tops, a row a formation and a column a well, with those that a well lacks filled in.

    Means over different wells could put old rock on young. So the mean thicknesses are stacked
    into one column, which is then stretched to pass through each well's own tops.
    """
    means = np.array([_mean(row, weight) for row in depths])
    thickness = np.array([_mean(row, weight) for row in np.diff(depths, axis=0)])
    stacked = np.append(0, np.cumsum(np.maximum(first_known(thickness, np.diff(means)), 1e-6)))
    full = depths.copy()
    for well in full.T:
        if (has := ~np.isnan(well)).any():
            well[:] = stacked + np.interp(stacked, stacked[has], (well - stacked)[has])
    return full
