"""The tops and temperature of a planned well, from a field's fit (section 9)."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import chain, groupby
from operator import itemgetter
from statistics import fmean

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.catalog import P90_SIGMAS
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, collecting, some_of, warn
from thermlog.records.field import TRAITS, Cells, FieldModel, PlannedWell, Prognosis, Site
from thermlog.records.formations import is_fault, is_thrust, matching_names
from thermlog.records.summaries.field import PrognosisRow
from thermlog.records.well import DEEPEST, Top
from thermlog.temperature.field.cells import BIN, formation_of, site_of
from thermlog.temperature.field.pooling import (
    NEAR,
    UNLOGGED_ERROR,
    filled,
    has_log,
    nearest,
    weights,
)
from thermlog.temperature.field.regression import WellPosterior
from thermlog.temperature.field.response import (
    KEPT,
    KEPT_ERROR,
    SURFACE_TEMPERATURE,
    Response,
    WellColumn,
)
from thermlog.temperature.field.surface import (
    SiteValues,
    basis,
    one_site,
    places,
    shared_values,
    site_values,
)
from thermlog.well.zones import stratigraphic_order

_NEIGHBOURS = 20
_LEAST_WEIGHT = 0.1  # of the nearest well's weight, for another's log to count as nearby
# A well is far if its nearest neighbour is this many times the field's usual spacing away, but no
# less than the first of these distances in km; and always beyond the second.
_SPACINGS, _FAR = 3, (5, 2 * NEAR)
_LEAST_HEIGHT = 30  # m of the neighbours' zero above the surface, from which its lack matters

_TOPS_NEIGHBOURS = 8
_SAME_PLACE = 1  # km, within which no well is nearer than another
_LEAST_TOP_ERROR = 0.03  # of a top's depth, even where the neighbours agree
_LEAST_FAULTED_WEIGHT = 0.1  # of the nearest well's weight, for a well to be named as faulted

_Column = list[tuple[str, float]]  # a well's tops, downward: each name with its depth


class _Neighbourhood:
    """A planned well among the field's wells. Its depths are in m below its own zero."""

    def __init__(self, model: FieldModel, points: Array, well: PlannedWell) -> None:
        self.site = site_of(well, well.config)
        self.at = at = places([self.site], model.in_degrees)[0]
        distance, rows = nearest(points, at[None], _NEIGHBOURS)
        self.sites, self.weight = [model.sites[row] for row in rows[0]], weights(distance[0])
        is_placed = not np.isnan(at[0]) and not np.isnan(points[:, 0]).all()
        gaps = np.linalg.norm(points - at, axis=1)
        self.nearest_km = float(np.nanmin(gaps)) if is_placed else np.nan
        self.height = self.site.height
        bases = np.array([site.log_base for site in self.sites])
        is_near = self.weight >= _LEAST_WEIGHT * self.weight.max()
        self.deepest_log = self.height + float(bases[is_near].max())
        self.usual_base = self.height + self.mean(bases)
        self.tops, self.top_errors = list(well.tops), np.zeros(len(well.tops))
        self.faulted: list[str] = []
        if not well.tops:
            tops, self.top_errors, self.faulted = neighbours_tops(
                model.sites, points, self.site, at
            )
            self.tops = [
                Top(top.name, top.top + self.height, top.base and top.base + self.height)
                for top in tops
            ]
        known = list(dict.fromkeys(name for site in model.sites for name, _ in site.tops))
        found = matching_names([top.name for top in self.tops], known)
        self.spelling = {name: known[at] for name, at in found.items()}  # as the field has them

    def mean(self, values: Sequence[float] | Array) -> float:
        """The weighted mean of a value for each neighbour."""
        return float(np.average(values, weights=self.weight))


def predict_wells(model: FieldModel, wells: Sequence[PlannedWell]) -> list[Prognosis]:
    """Each planned well's temperature with depth, its band, and its warnings."""
    points = places(model.sites, model.in_degrees)
    around = [_Neighbourhood(model, points, well) for well in wells]
    at = np.array([each.at for each in around])
    wells = [_with_a_target(*each) for each in zip(wells, around, strict=True)]
    ends = [_formation_ends(*each) for each in zip(wells, around, strict=True)]
    empty = [_empty_cells(model, *each) for each in zip(wells, around, ends, strict=True)]
    surface = model.surface
    more_kept = KEPT_ERROR * shared_values(surface)[0][KEPT]
    respelt = [cells.renamed(each.spelling) for cells, each in zip(empty, around, strict=True)]
    cells = filled(respelt, at, model.layers, points, model.scatter, more_kept)
    values = site_values(surface, basis(surface.knots, at, surface.spreads.reach))
    known = points[~np.isnan(points[:, 0])]
    spacing = np.median(nearest(known, known, 2)[0][:, -1]) if len(known) else 0

    found = []
    for number, well in enumerate(wells):
        with collecting(well.notices) as notices:
            site = one_site(values, number)
            result = _prognosis(model, well, around[number], cells[number], ends[number], site)
            result = replace(result, cells=replace(result.cells, formation=empty[number].formation))
            _warn(model, well, around[number], result, float(np.clip(_SPACINGS * spacing, *_FAR)))
        codes = " ".join(dict.fromkeys(each.code for each in notices if each.grade != "note"))
        rows = [replace(row, warnings=codes) for row in result.rows]
        found.append(replace(result, rows=rows, notices=tuple(notices)))
    return found


def _with_a_target(well: PlannedWell, around: _Neighbourhood) -> PlannedWell:
    """The well. With neither a target nor tops, its target is the base of its neighbours' logs."""
    if well.targets or around.tops:
        return well
    return replace(well, targets=(("base of the logs", around.usual_base),))


def _formation_ends(well: PlannedWell, around: _Neighbourhood) -> Array:
    """A row of top and base for each formation. The last may reach the deepest target."""
    for label, depth in well.targets:
        if not around.height <= depth <= DEEPEST:
            raise InputError(
                f"{well.name}: '{label}' lies at {depth:g} m, above the ground or sea bed, or "
                "below any hole. Depths are in m from the well's own zero."
            )
    tops = np.array([top.top for top in around.tops])
    end = max([*(depth for _, depth in well.targets), *tops], default=0)
    below = np.append(np.sort(tops), end)[np.searchsorted(np.sort(tops), tops, "right")]
    bases = first_known(np.array([top.base or np.nan for top in around.tops]), below)
    return np.asarray(np.clip(np.column_stack([tops, bases]), around.height, DEEPEST))


def _empty_cells(
    model: FieldModel, well: PlannedWell, around: _Neighbourhood, ends: Array
) -> Cells:
    """The well's cells, with no TC yet. With no target it is as deep as its neighbours' logs."""
    marks = np.concatenate([[depth for _, depth in well.targets], ends.ravel(), ends.mean(axis=1)])
    base = max(*marks, 0 if well.targets else around.usual_base, around.height + 1)
    cuts = np.r_[np.arange(around.height, base, BIN), base, marks, min(around.deepest_log, base)]
    along = np.unique(cuts)
    size = len(along) - 1
    return Cells(
        along=along,
        vertical=along - around.height,
        formation=formation_of(along, [top.name for top in around.tops], ends),
        logged=np.zeros(size, bool),
        tc=np.full(size, np.nan),
        error=np.zeros(size),
        traits=np.zeros((size, len(TRAITS))),
        rock=np.zeros(size, int),
        law=np.full(size, model.law),
        under_pressure=np.full(size, model.under_pressure),
    )


def _prognosis(
    model: FieldModel,
    well: PlannedWell,
    around: _Neighbourhood,
    cells: Cells,
    ends: Array,
    site: SiteValues,
) -> Prognosis:
    # Below all that any well reached, the last rock goes on.
    last = np.maximum.accumulate(np.where(np.isnan(cells.tc), 0, np.arange(len(cells.tc))))
    cells = replace(cells, tc=cells.tc[last], traits=cells.traits[last])
    given = np.log([site.heat_flow for site in around.sites])
    degc, shared = around.site.surface_temperature, shared_values(model.surface)
    if model.shared.surface_temperature > model.shared.own_surface_temperature:
        # The field was given none. What the readings added to its guess is not added to this one.
        degc -= model.shared.surface_temperature * shared[0][SURFACE_TEMPERATURE]
    column = WellColumn(
        cells,
        model.shared,
        around.mean(first_known(given, model.shared.log_flow)),
        around.mean([s.surface_temperature for s in around.sites]) if np.isnan(degc) else degc,
        history=model.history,
        diffusivity=model.diffusivity,
    )
    posterior = WellPosterior(column, site, *shared)
    response = column.response(mean := posterior.mean())
    sigma = posterior.sigma(response.flow, response.shared, response.own)
    sigma = np.hypot(sigma, _from_tops(cells, response, ends[:, 0], around.top_errors))
    cells, temperature = replace(cells, tc=column.tc(mean)), response.temperature
    # The rock below the deepest log may be other than assumed as a whole, so that error adds up.
    rise = temperature - np.interp(around.deepest_log, cells.along, temperature)
    sigma = np.hypot(sigma, UNLOGGED_ERROR * rise * (cells.along > around.deepest_log))
    curves = temperature, temperature - P90_SIGMAS * sigma, temperature + P90_SIGMAS * sigma

    def row(target: str, depth: float, source: str, **more: float) -> PrognosisRow:
        model, low, high = (float(np.interp(depth, cells.along, curve)) for curve in curves)
        more |= {
            "heat_flow_mw_m2": 1000 * column.boundary(mean)[1],
            "nearest_km": around.nearest_km,
        }
        return PrognosisRow(well.name, target, depth, model, low, high, source, **more)  # type: ignore[arg-type]

    resistance = np.append(0, np.cumsum(cells.thickness / cells.tc))
    rows = [row(label, depth, "depth") for label, depth in well.targets]
    for formation, (top, base) in zip(around.tops, ends.tolist(), strict=True):
        across = float(np.diff(np.interp([top, base], cells.along, resistance))[0])
        source, tc = "tops" if well.tops else "neighbours", (base - top) / (across or np.nan)
        rows.append(row(formation.name, (top + base) / 2, source, top=top, base=base, tc=tc))
    return Prognosis(around.site, cells, *curves, rows)


def _from_tops(cells: Cells, response: Response, tops: Array, errors: Array) -> Array:
    """The error of temperature in K at the cells' boundaries, from those of the tops (eq. 9.2)."""
    gradient = np.diff(response.temperature) / cells.thickness
    below = np.clip(np.searchsorted(cells.along, tops), 0, len(gradient) - 1)
    effect = errors * (gradient[below] - gradient[np.maximum(below - 1, 0)])
    # Tops move together, so a thin bed adds little: their effects add with their signs, in part.
    reached = cells.along[:, None] > tops
    return np.asarray(np.sqrt(((reached @ effect) ** 2 + reached @ effect**2) / 2))


def _warn(
    model: FieldModel, well: PlannedWell, around: _Neighbourhood, result: Prognosis, far: float
) -> None:
    """Warns of each thing that widens a planned well's band, and of what was assumed for it."""
    if around.nearest_km > far:
        warn(
            Kind.FAR_FROM_WELLS,
            f"The nearest well of the field is {around.nearest_km:.0f} km away. The band is wider "
            "for that, but it holds only if the geology is the same.",
            "Check the position.",
        )
    elif np.isnan(around.nearest_km):
        needed = "latitude and longitude" if model.in_degrees else "x and y"
        remedy = f"Give its {needed}, as the field's wells have."
        if np.isnan(places(model.sites, model.in_degrees)).all():
            remedy = "The field's wells have no positions: give them to `heatflow` with --wells."
        text = "It cannot be placed among the wells, so it has the area's mean heat flow and rock."
        warn(Kind.NO_POSITION, text, remedy)
    if deep := [row.tvd for row in result.rows if row.tvd > around.deepest_log + 0.5]:
        warn(
            Kind.TARGET_EXTRAPOLATED,
            f"The deepest log nearby ends at {around.deepest_log:.0f} m, so the temperature down "
            f"to {max(deep):.0f} m is extrapolated, with a wider band.",
            depths=((around.deepest_log, max(deep)),),
        )
    crossed = dict.fromkeys(filter(None, result.cells.formation.tolist()))
    if unlogged := [n for n in crossed if not has_log(model.layers, around.spelling.get(n, n))]:
        warn(
            Kind.FORMATION_UNLOGGED,
            f"No well has logged {some_of(unlogged, 4)}. It was given the TC of the wells' rock at "
            "that depth, with a wider band.",
            "Check the spelling against the field's tops. If it is salt, expect it cooler below.",
        )
    if around.tops and not well.tops:
        warn(Kind.TOPS_FROM_NEIGHBOURS, "The tops are the neighbours'.", "Give its own as --tops.")
    if around.faulted:
        warn(
            Kind.NEIGHBOURS_FAULTED,
            f"Formations repeat or lie out of order in {some_of(around.faulted, 3)}. The tops here "
            "follow the first pass through each formation, and assume no fault.",
            "If you expect one, give the planned well's tops as --tops.",
        )
    usual = around.mean([site.height for site in around.sites])
    if well.config.datum.height is None and usual > _LEAST_HEIGHT:
        warn(
            Kind.DATUM_UNUSED,
            f"Depth zero was taken as the ground or sea bed. Nearby it is {usual:.0f} m above.",
            "Give 'kb elevation' and 'water depth', or 'height', in the table of planned wells.",
        )


def neighbours_tops(
    sites: Sequence[Site], points: Array, site: Site, at: Array
) -> tuple[list[Top], Array, list[str]]:
    """The likely tops at `at` in m below the ground, their errors in m, and the faulted wells.

    Depths are averaged by inverse square distance, as elevations where the ground's is known. A
    formation is expected where most of the neighbours that went deep enough have it. A nearby
    well counts as faulted if its formations repeat or lie out of order.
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
    reached, faulted = lift.copy(), []
    for number, (well, column) in enumerate(zip(near, columns, strict=True)):
        beds = _formations(column)
        kept = _in_order(beds, order)
        for name, top in kept:
            depths[name][number] = top + lift[number]
        below = beds[beds.index(kept[-1]) + 1 :] if kept else []
        reached[number] += below[0][1] if below else max(well.log_base, column[-1][1])
        if kept != beds and weight[number] >= _LEAST_FAULTED_WEIGHT * weight.max():
            faulted.append(well.name)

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
    the older formations down with it.
    """
    first: dict[str, float] = {}
    for name, top in beds:
        first.setdefault(name, top)
    names, expected = list(first), [name for name in order if name in first]
    runs = SequenceMatcher(None, names, expected, autojunk=False).get_matching_blocks()
    return [(name, first[name]) for run in runs for name in names[run.a : run.a + run.size]]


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
