"""The tops that a planned well's neighbours lead it to expect (section 9.2)."""

from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import chain, groupby
from operator import itemgetter
from statistics import fmean

import numpy as np

from thermlog.base.arrays import Array, first_known, run_edges
from thermlog.records.field import Site
from thermlog.records.formations import is_fault, is_thrust
from thermlog.records.well import Top
from thermlog.temperature.field.pooling import nearest
from thermlog.well.column import DepthColumn
from thermlog.well.zones import stratigraphic_order

_TOPS_NEIGHBOURS = 8
_SAME_PLACE = 1  # km, within which no well is nearer than another
_LEAST_TOP_ERROR = 0.03  # of a top's depth, even where the neighbours agree
_LEAST_FAULTED_WEIGHT = 0.1  # of the nearest well's weight, for a well to be named as faulted

_Column = list[tuple[str, float]]  # a well's tops, downward: each name with its depth


def tops_along(
    hole: DepthColumn, stations: Array, found: Sequence[Sequence[Top]]
) -> list[tuple[int, Top]]:
    """The formations that a hole passes through, with their tops and bases in m along it.

    `found` holds the vertical tops at the position of each of the `stations`, which are depths
    along the hole. The formations are those of the last, and each comes with its number there. A
    hole that climbs again meets a formation twice.
    """
    names, depths, surfaces = [top.name for top in found[-1]], [*map(_by_pass, found)], []
    for key in depths[-1]:
        has = [at for at, each in enumerate(depths) if key in each]
        surfaces.append(np.interp(hole.along, stations[has], [depths[at][key] for at in has]))
    surfaces.append(np.full(len(hole.along), found[-1][-1].base or np.inf))
    below = hole.vertical - np.maximum.accumulate(surfaces)  # each top, and then the last base
    number = (below >= 0).sum(axis=0) - 1
    starts = run_edges(number)[:-1]

    entered = [(int(number[0]), float(hole.along[0]))]
    for node in starts[1:]:
        left, reached = number[node - 1], number[node]
        step = 1 if reached > left else -1
        for at in range(left + step, reached + step, step):
            before, after = below[at + (step < 0), node - 1 : node + 1]
            depth = np.interp(before / (before - after), [0, 1], hole.along[node - 1 : node + 1])
            entered.append((at, float(depth)))
    bases = [*(depth for _, depth in entered[1:]), float(hole.along[-1])]
    return [
        (at, Top(names[at], top, base))
        for (at, top), base in zip(entered, bases, strict=True)
        if 0 <= at < len(names) and base > top
    ]


def _by_pass(tops: Sequence[Top]) -> dict[tuple[str, int], float]:
    """The depth of each top, by its name and by how often that has come up."""
    seen, depths = Counter[str](), {}
    for top in tops:
        seen[top.name] += 1
        depths[top.name, seen[top.name]] = top.top
    return depths


def neighbours_tops(
    sites: Sequence[Site], points: Array, site: Site, at: Array, target: float = 0
) -> tuple[list[Top], Array, list[str]]:
    """The likely tops at `at` in m below the ground, their errors in m, and the faulted wells.

    Depths are averaged by inverse square distance, as elevations where the ground's is known. A
    formation is expected where most of the neighbours that went deep enough have it. A nearby
    well counts as faulted if its formations repeat or lie out of order. A `target` depth that
    lies below all these tops, where such a well has its deeper passes, gets those too.
    """
    with_tops = [number for number, each in enumerate(sites) if each.tops]
    if not with_tops:
        return [], np.zeros(0), []
    distance, rows = nearest(points[with_tops], at[None], _TOPS_NEIGHBOURS)
    near, weight = [sites[with_tops[row]] for row in rows[0]], 1 / (distance[0] + _SAME_PLACE) ** 2
    lift = np.nan_to_num(site.ground - np.array([each.ground for each in near]))
    columns = _columns(near)
    order = _order(columns)

    depths = {name: np.full(len(near), np.nan) for name in order}
    reached, faulted, deeper = lift.copy(), [], list[Top]()
    for number, (well, column) in enumerate(zip(near, columns, strict=True)):
        beds = _formations(column)
        kept = _in_order(beds, order)
        for name, top in kept:
            depths[name][number] = top + lift[number]
        below = beds[beds.index(kept[-1]) + 1 :] if kept else []
        reached[number] += below[0][1] if below else max(well.log_base, column[-1][1])
        if kept != beds and weight[number] >= _LEAST_FAULTED_WEIGHT * weight.max():
            faulted.append(well.name)
            if below and not deeper:  # the nearest wells come first
                ends = np.array([*(top for _, top in below), max(well.log_base, below[-1][1])])
                ends = (ends + lift[number]).tolist()
                deeper = [*map(Top, (name for name, _ in below), ends, ends[1:])]

    names = [
        name
        for name, tops in depths.items()
        if (has := ~np.isnan(tops)).any()
        and weight[has].sum() >= weight[has | (reached > _mean(tops, weight))].sum() / 2
    ]
    if not names:
        return [], np.zeros(0), []
    table = _completed(np.array([depths[name] for name in names]), weight)
    mean = np.maximum.accumulate([max(_mean(row, weight), 0) for row in table])
    scatter = np.array([_mean(row, weight) for row in (table - mean[:, None]) ** 2])
    # No neighbour knows what lies below its own base, so the last formation ends there.
    base = float(np.average(reached, weights=weight))
    tops = [Top(name, top) for name, top in zip(names, mean.tolist(), strict=True)]
    if base > tops[-1].top:
        tops[-1] = Top(tops[-1].name, tops[-1].top, base)
    if deeper := [top for top in deeper if mean[-1] < top.top < target and target > base]:
        tops = [*tops[:-1], Top(tops[-1].name, tops[-1].top), *deeper]
        mean, scatter = (
            np.array([top.top for top in tops]),
            np.pad(scatter, (0, len(deeper)), "edge"),
        )
    return tops, np.sqrt(scatter + (_LEAST_TOP_ERROR * mean) ** 2), faulted


def _columns(sites: Sequence[Site]) -> list[_Column]:
    """Each well's tops, downward, with one spelling for each name.

    The fit has seen to that, but one that 0.3.0 stored may have a name in two cases.
    """
    spelling: dict[str, str] = {}
    return [
        [
            (spelling.setdefault(name.lower(), name), top)
            for name, top in sorted(site.tops, key=itemgetter(1))
        ]
        for site in sites
    ]


def _formations(column: _Column) -> _Column:
    """The tops without the faults. A formation that goes on below a fault has one top."""
    beds = (top for top in column if not is_fault(top[0]))
    return [next(same) for _, same in groupby(beds, itemgetter(0))]


def _order(columns: Sequence[_Column]) -> list[str]:
    """The formations from young to old. The contact across a thrust says nothing of that."""
    blocks = [
        _formations(list(block))
        for column in columns
        for _, block in groupby(column, lambda top: is_thrust(top[0]))
    ]
    depths: dict[str, list[float]] = {}
    for name, top in chain.from_iterable(blocks):
        depths.setdefault(name, []).append(top)
    means = {name: fmean(tops) for name, tops in depths.items()}
    return stratigraphic_order([[name for name, _ in block] for block in blocks], means)


def _in_order(beds: _Column, order: Sequence[str]) -> _Column:
    """A well's first pass through each formation, without those that lie out of order.

    Below a thrust, young rock lies deep. Averaged with the other wells, its top would push all
    the older formations down with it. Where the first pass is out of order, a later one may serve.
    """
    first: dict[str, float] = {}
    for name, top in beds:
        first.setdefault(name, top)
    names, expected = list(first), [name for name in order if name in first]
    runs = SequenceMatcher(None, names, expected, autojunk=False).get_matching_blocks()
    kept = {name: first[name] for run in runs for name in names[run.a : run.a + run.size]}
    rank = {name: at for at, name in enumerate(order)}
    for name, top in beds:
        if name not in kept and all((rank[n] < rank[name]) == (z < top) for n, z in kept.items()):
            kept[name] = top
    return [bed for bed in beds if kept.get(bed[0]) == bed[1]]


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
