"""The tops of a planned well, from those of its neighbours (eq. 9.1 of docs/field-method.md)."""

from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import Array
from thermlog.field.neighbours import nearest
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
    depths, spelling = dict[str, Array](), dict[str, str]()
    for number, each in enumerate(near):
        for name, top in each.tops:
            name = spelling.setdefault(name.lower(), name)
            depths.setdefault(name, np.full(len(near), np.nan))[number] = top + lift[number]

    found = []
    for name, values in depths.items():
        has = ~np.isnan(values)
        top = float(np.average(values[has], weights=weight[has]))
        if weight[has].sum() >= weight[has | (reached > top)].sum() / 2:
            scatter = np.average((values[has] - top) ** 2, weights=weight[has])
            found.append((max(top, 0), np.sqrt(scatter + (_LEAST_ERROR * top) ** 2), name))
    found.sort()
    # No neighbour knows what lies below its own base, so the last formation ends there.
    base = float(np.average(reached, weights=weight))
    tops = [Top(name, top) for top, _, name in found]
    if tops and base > tops[-1].top:
        tops[-1] = Top(tops[-1].name, tops[-1].top, base)
    return tops, np.array([error for _, error, _ in found])
