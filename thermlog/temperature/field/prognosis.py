"""The temperature of a planned well, from a field's fit (section 9)."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.catalog import P90_SIGMAS, ROCKS
from thermlog.base.notices import Kind, collecting, some_of, warn
from thermlog.records.field import TRAITS, Cells, FieldModel, PlannedWell, Prognosis
from thermlog.records.formations import matching_names
from thermlog.records.result import Zone
from thermlog.records.summaries.field import PrognosisRow
from thermlog.records.summaries.profiles import PlannedBandIfKnown
from thermlog.records.well import Top
from thermlog.temperature.field.cells import BIN, formation_of, site_of
from thermlog.temperature.field.planned_hole import (
    formation_ends,
    hole_of,
    sites_along,
    with_datum,
    without_faults,
)
from thermlog.temperature.field.planned_reservoir import FieldReservoirs
from thermlog.temperature.field.planned_rock import stated_rock, with_stated_rock
from thermlog.temperature.field.planned_tops import neighbours_tops, tops_along
from thermlog.temperature.field.pooling import NEAR, UNLOGGED_ERROR, filled, nearest, weights
from thermlog.temperature.field.regression import WellPosterior, variance_of_test
from thermlog.temperature.field.response import (
    KEPT,
    KEPT_ERROR,
    SURFACE_TEMPERATURE,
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
from thermlog.temperature.narrowing import after_test, widths
from thermlog.well.position import on_grid_of
from thermlog.well.zones import formations, interval_spans, make_zones

_NEIGHBOURS = 20
_LEAST_WEIGHT = 0.1  # of the nearest well's weight, for another's log to count as nearby
# A well is far if its nearest neighbour is this many times the field's usual spacing away, but no
# less than the first of these distances in km; and always beyond the second.
_SPACINGS, _FAR = 3, (5, 2 * NEAR)
_STATIONS = 9  # places along a deviated hole at which the neighbours' tops are found
_BLOCK = 300  # m; thinner formations that no well has logged share their error of TC within this
_MOST_APART = 200  # formations whose errors of TC are independent
_FIXED_ERROR = 0.15  # of ln TC, at most, where the config gives it


class _Plan:
    """A planned well among the field's wells: its hole, its formations and its empty cells.

    `well` has its datum, targets and tops settled, in m along the hole. `deepest_log` is a
    vertical depth below the ground or sea bed.
    """

    def __init__(self, model: FieldModel, points: Array, well: PlannedWell) -> None:
        site = on_grid_of(model.sites, site_of(well, well.config))
        self.at = at = places([site], model.in_degrees)[0]
        distance, rows = nearest(points, at[None], _NEIGHBOURS)
        self.sites, self.weight = [model.sites[row] for row in rows[0]], weights(distance[0])
        is_placed = not np.isnan(at[0]) and not np.isnan(points[:, 0]).all()
        gaps = np.linalg.norm(points - at, axis=1)
        self.nearest_km = float(np.nanmin(gaps)) if is_placed else np.nan
        bases = np.array([site.log_base for site in self.sites])
        self.deepest_log = float(bases[self.weight >= _LEAST_WEIGHT * self.weight.max()].max())

        well = with_datum(well, self.sites, self.weight)
        well, self.hole = hole_of(replace(well, tops=tuple(without_faults(well.tops))))
        self.site = site = on_grid_of(model.sites, site_of(well, well.config))
        if np.isnan(site.ground) and well.water_depth > 0:
            self.site = replace(site, ground=-well.water_depth)
        self.source, self.top_errors = "tops", np.zeros(len(well.tops))
        if not well.tops:
            tops, self.top_errors = self._neighbours_tops(model, points, well)
            self.source, well = "neighbours", replace(well, tops=tuple(tops))
        base = float(self.hole.along[-1]) if self.hole else site.height + self.mean(bases)
        if not well.targets and not well.tops:
            label = "end of the survey" if self.hole else "base of the logs"
            well = replace(well, targets=((label, base),))
        self.well, self.ends = well, formation_ends(well, site.height, self.hole)
        known = list(dict.fromkeys(name for site in model.sites for name, _ in site.tops))
        found = matching_names([top.name for top in well.tops], known)
        self.spelling = {name: known[at] for name, at in found.items()}  # as the field has them
        self.cells, self.zones = self._empty_cells(model, 0 if well.targets else base)

    def mean(self, values: Sequence[float] | Array) -> float:
        """The weighted mean of a value for each neighbour."""
        return float(np.average(values, weights=self.weight))

    def vertical(self, along: Array) -> Array:
        """Vertical depth in m below the ground or sea bed, at depths along the hole."""
        return self.hole.vertical_at(along) if self.hole else along - self.site.height

    def middles(self) -> Array:
        """The depth along the hole at which it is half way down through each formation."""
        if not self.hole:
            return np.asarray(self.ends.mean(axis=1))
        along, drop = self.hole.along, _drop(self.hole.along, self.hole.vertical)
        return np.asarray(np.interp(np.interp(self.ends, along, drop).mean(axis=1), drop, along))

    def _neighbours_tops(
        self, model: FieldModel, points: Array, well: PlannedWell
    ) -> tuple[list[Top], Array]:
        """The neighbours' tops in m along the hole, and their vertical errors."""
        site, hole = self.site, self.hole
        stations = np.linspace(hole.along[0], hole.along[-1], _STATIONS) if hole else np.zeros(1)
        at = list(map(tuple, places(sites_along(site, well.survey, stations), model.in_degrees)))
        target = self.vertical(np.array([depth for _, depth in well.targets])).max(initial=0)
        found = {
            p: neighbours_tops(model.sites, points, site, np.array(p), target) for p in set(at)
        }
        tops, errors, faulted = found[at[-1]]
        if not tops:
            return tops, errors
        warn(Kind.TOPS_FROM_NEIGHBOURS, "The tops are the neighbours'.", "Give its own as --tops.")
        if faulted:
            is_repeated = len({top.name for top in tops}) < len(tops)
            warn(
                Kind.NEIGHBOURS_FAULTED,
                f"Formations repeat or lie out of order in {some_of(faulted, 3)}. The tops here "
                + ("repeat likewise, to reach the target." if is_repeated else "assume no fault."),
                "If you expect otherwise, give the planned well's tops as --tops.",
            )
        if hole:
            met = tops_along(hole, stations, [found[each][0] for each in at])
        else:
            lift, below = site.height, [*(top.top for top in tops[1:]), tops[-1].base or target]
            met = [
                (number, Top(top.name, top.top + lift, top.base and top.base + lift))
                for number, top in enumerate(tops)
                if below[number] > top.top
            ]
        return [top for _, top in met], errors[[number for number, _ in met]]

    def _empty_cells(self, model: FieldModel, least: float) -> tuple[Cells, list[Zone]]:
        """The cells with no TC yet, down to `least` or further, and the config's zones in them."""
        well, surface, config = self.well, self.site.height, self.well.config
        marks = np.r_[[depth for _, depth in well.targets], self.ends.ravel(), self.middles()]
        base = max(marks.max(), least, surface + 1)
        cuts = [surface, base, *marks, *np.arange(surface, base, BIN), surface + self.deepest_log]
        if self.hole:
            deepest = np.maximum.accumulate(self.hole.vertical)
            levels = np.r_[np.arange(0, deepest[-1], BIN), self.deepest_log]
            cuts += np.asarray(np.interp(levels, deepest, self.hole.along)).tolist()
        cuts += [*(depth for each in well.descriptions for depth in (*each.top, *each.base))]
        span = np.array([surface, base])
        with collecting():  # the zones give these warnings
            spans = interval_spans(well, config, span, formations(well, span))
        cuts += [depth for _, each in spans for depth in (each.top, each.base)]
        along = np.unique(np.clip(first_known(np.array(cuts), base), surface, base).round(6))
        middle, size = (along[1:] + along[:-1]) / 2, len(along) - 1
        formation = formation_of(along, [top.name for top in well.tops], self.ends)

        usual = model.law, model.under_pressure
        laws = [model.laws.get(self.spelling.get(n, n), usual) for n in formation.tolist()]
        zones = make_zones(well, config, middle, formations(well, middle))
        for zone in zones:
            if (own := zone.config.insitu) != config.insitu:
                laws[zone.rows] = [(own.temperature, own.pressure != "none")] * len(laws[zone.rows])
        return Cells(
            along=along,
            vertical=self.vertical(along),
            formation=formation,
            logged=np.zeros(size, bool),
            tc=np.full(size, np.nan),
            error=np.zeros(size),
            traits=np.zeros((size, len(TRAITS))),
            rock=np.zeros(size, int),
            law=np.array([law for law, _ in laws]),
            under_pressure=np.array([is_under for _, is_under in laws]),
        ), zones


def predict_wells(model: FieldModel, wells: Sequence[PlannedWell]) -> list[Prognosis]:
    """Each planned well's temperature with depth, its band, and its warnings."""
    points = places(model.sites, model.in_degrees)
    plans, told = [], []
    for well in wells:
        with collecting(well.notices) as notices:
            plans.append(_Plan(model, points, well))
        told.append(notices)
    at = np.array([plan.at for plan in plans])
    surface = model.surface
    more_kept = KEPT_ERROR * shared_values(surface)[0][KEPT]
    respelt = [plan.cells.renamed(plan.spelling) for plan in plans]
    cells = filled(respelt, at, model.layers, points, model.scatter, more_kept)
    values = site_values(surface, basis(surface.knots, at, surface.spreads.reach))
    known = points[~np.isnan(points[:, 0])]
    spacing = np.median(nearest(known, known, 2)[0][:, -1]) if len(known) else 0
    logged = np.unique(model.layers.key)
    reservoirs = FieldReservoirs(model.sites, points)

    found = []
    for number, plan in enumerate(plans):
        with collecting(told[number]) as notices:
            with_rock = _with_rock(model, plan, cells[number], logged)
            result = _prognosis(model, plan, with_rock, one_site(values, number))
            by_rock = np.strings.startswith(with_rock.formation, " rock ")
            result = reservoirs.added_to(result, plan.well, plan.at, plan.top_errors, by_rock)
            _warn(model, plan, result, float(np.clip(_SPACINGS * spacing, *_FAR)))
        codes = " ".join(dict.fromkeys(each.code for each in notices if each.grade != "note"))
        rows = [replace(row, warnings=codes) for row in result.rows]
        found.append(replace(result, rows=rows, notices=tuple(notices)))
    return found


def _with_rock(model: FieldModel, plan: _Plan, cells: Cells, logged: Array) -> Cells:
    """The cells that the neighbours filled, with what the user says of their rock.

    `logged` holds the keys of the field's layers. The cells come back named for the layers whose
    errors of TC are independent.
    """
    # Below all that any well reached, the last rock goes on.
    last = np.maximum.accumulate(np.where(np.isnan(cells.tc), 0, np.arange(len(cells.tc))))
    cells = replace(cells, tc=cells.tc[last], traits=cells.traits[last])
    is_logged = np.isin(np.strings.lower(cells.formation), logged)
    fixed = np.full(len(cells.tc), np.nan)
    for zone in plan.zones:
        if zone.config.model == "fixed":
            fixed[zone.rows] = zone.config.fixed.tc or np.nan
    is_fixed = ~np.isnan(fixed)
    shares = stated_rock(plan.well, cells, plan.ends, plan.zones) * ~is_fixed[:, None]
    cells, by_rock = with_stated_rock(cells, shares, is_logged, plan.at, model, plan.well.config)
    error = np.where(is_fixed, np.minimum(cells.error, _FIXED_ERROR), cells.error)
    cells = replace(cells, tc=first_known(fixed, cells.tc), error=error)
    _warn_of_unlogged(plan.cells.formation, ~is_logged & ~is_fixed, by_rock)

    # Errors that were independent from bed to bed would cancel, where they are really one guess.
    names, number = np.unique(cells.formation, return_inverse=True)
    thickness = np.bincount(number, cells.thickness)
    is_thickest = np.argsort(np.argsort(-thickness))[number] < _MOST_APART
    is_apart = (is_logged & is_thickest) | (thickness[number] >= _BLOCK) | (names[number] == "")
    block = np.strings.add(" block ", (cells.depth // _BLOCK).astype(str))
    layer = np.where(is_apart, cells.formation, block)
    rock = np.strings.add(" rock ", np.array(["", *ROCKS])[cells.rock])
    return replace(cells, formation=np.where(by_rock, rock, layer))


def _prognosis(model: FieldModel, plan: _Plan, cells: Cells, site: SiteValues) -> Prognosis:
    given = np.log([site.heat_flow for site in plan.sites])
    degc, shared = plan.site.surface_temperature, shared_values(model.surface)
    if model.shared.surface_temperature > model.shared.own_surface_temperature:
        # The field was given none. What the readings added to its guess is not added to this one.
        degc -= model.shared.surface_temperature * shared[0][SURFACE_TEMPERATURE]
    column = WellColumn(
        cells,
        model.shared,
        plan.mean(first_known(given, model.shared.log_flow)),
        plan.mean([s.surface_temperature for s in plan.sites]) if np.isnan(degc) else degc,
        dry=model.dry,
        history=model.history,
        diffusivity=model.diffusivity,
    )
    posterior = WellPosterior(column, site, *shared)
    response = column.response(mean := posterior.mean())
    sigma = posterior.sigma(response.flow, response.shared, response.own)
    cells, temperature = replace(cells, tc=column.tc(mean)), response.temperature
    of_tops = _from_tops(cells, temperature, plan.ends[:, 0], plan.top_errors) ** 2
    # The rock below the deepest log may be other than assumed as a whole, so that error adds up.
    deepest = np.maximum.accumulate(cells.vertical)
    rise = temperature - np.interp(plan.deepest_log, deepest, temperature)
    of_deep = (UNLOGGED_ERROR * rise * (cells.vertical > plan.deepest_log)) ** 2
    left = {
        name: variance + of_tops + of_deep * (name != "tc")
        for name, variance in posterior.variances_if_known(response).items()
    }
    left["tops"] = sigma**2 + of_deep
    sigma = np.sqrt(sigma**2 + of_tops + of_deep)
    left["one_test"] = after_test(sigma**2, variance_of_test(model.surface.spreads, response.flow))
    curves = temperature, temperature - P90_SIGMAS * sigma, temperature + P90_SIGMAS * sigma
    cells = replace(cells, formation=plan.cells.formation)
    rows = _rows(plan, cells, curves, widths(left), 1000 * column.boundary(mean)[1])
    return Prognosis(plan.site, cells, *curves, rows, is_deviated=bool(plan.hole))


def _drop(along: Array, vertical: Array) -> Array:
    """The vertical distance in m that a hole has covered, down or up. It grows in a level one."""
    return np.append(0, np.cumsum(np.maximum(np.abs(np.diff(vertical)), 1e-6 * np.diff(along))))


def _rows(
    plan: _Plan, cells: Cells, curves: Sequence[Array], if_known: Mapping[str, Array], flow: float
) -> list[PrognosisRow]:
    """A row for each target, and then for each formation. `flow` is in mW/m2."""
    well, height, count = plan.well, plan.site.height, len(plan.well.targets)
    labels = [*(label for label, _ in well.targets), *(top.name for top in well.tops)]
    depth = np.r_[[depth for _, depth in well.targets], plan.middles()]
    ends = np.vstack([np.full((count, 2), np.nan), plan.ends])
    drop = _drop(cells.along, cells.vertical)
    resistance = np.append(0, np.cumsum(np.diff(drop) / cells.tc))
    thickness, across = (np.diff(np.interp(ends, cells.along, e))[:, 0] for e in (drop, resistance))
    temperature, low, high = (np.interp(depth, cells.along, curve) for curve in curves)
    columns = {
        "depth": depth,
        "tvd": plan.vertical(depth) + height,
        "temp_model_degc": temperature,
        "temp_p10_degc": low,
        "temp_p90_degc": high,
        "top": ends[:, 0],
        "base": ends[:, 1],
        "tvd_top": plan.vertical(ends[:, 0]) + height,
        "tvd_base": plan.vertical(ends[:, 1]) + height,
        "tc": thickness / np.where(across > 0, across, np.nan),
    }
    return [
        PrognosisRow(
            well=well.name,
            target=label,
            source="depth" if at < count else plan.source,
            heat_flow_mw_m2=flow,
            nearest_km=plan.nearest_km,
            band_if_known=PlannedBandIfKnown(
                **{k: float(np.interp(depth[at], cells.along, v)) for k, v in if_known.items()}
            ),
            **{key: float(values[at]) for key, values in columns.items()},  # type: ignore[arg-type]
        )
        for at, label in enumerate(labels)
    ]


def _from_tops(cells: Cells, temperature: Array, tops: Array, errors: Array) -> Array:
    """The error of temperature in K at the cells' boundaries, from those of the tops (eq. 9.2)."""
    gradient = np.abs(np.diff(temperature)) / np.diff(_drop(cells.along, cells.vertical))
    below = np.clip(np.searchsorted(cells.along, tops - 1e-5), 0, len(gradient) - 1)
    effect = errors * (gradient[below] - gradient[np.maximum(below - 1, 0)])
    # Tops move together, so a thin bed adds little: their effects add with their signs, in part.
    sums, squares = (
        np.cumsum(np.bincount(below + 1, each, len(cells.along))) for each in (effect, effect**2)
    )
    return np.asarray(np.sqrt((sums**2 + squares) / 2))


def _warn_of_unlogged(formation: Array, is_unlogged: Array, by_rock: Array) -> None:
    """Names the formations that no well has logged, and says where their TC came from."""

    def named(mask: Array) -> str:
        return some_of(list(dict.fromkeys(filter(None, formation[mask].tolist()))), 4)

    if names := named(is_unlogged & ~by_rock):
        warn(
            Kind.FORMATION_UNLOGGED,
            f"No well has logged {names}. It was given the TC of the wells' rock at that depth, "
            "with a wider band.",
            "Check the spelling against the field's tops, or state its lithology.",
        )
    if names := named(is_unlogged & by_rock):
        warn(
            Kind.FORMATION_UNLOGGED,
            f"No well has logged {names}. It was given the TC of its stated lithology, with a "
            "wider band.",
        )


def _warn(model: FieldModel, plan: _Plan, result: Prognosis, far: float) -> None:
    """Warns where the well lies far from the others, or goes deeper than their logs."""
    if plan.nearest_km > far:
        warn(
            Kind.FAR_FROM_WELLS,
            f"The nearest well of the field is {plan.nearest_km:.0f} km away. The band is wider "
            "for that, but it holds only if the geology is the same.",
            "Check the position.",
        )
    elif np.isnan(plan.nearest_km):
        needed = "latitude and longitude, or its crs" if model.in_degrees else "x and y"
        remedy = f"Give its {needed}, as the field's wells have."
        if np.isnan(places(model.sites, model.in_degrees)).all():
            remedy = "The field's wells have no positions: give them to `heatflow` with --wells."
        text = "It cannot be placed among the wells, so it has the area's mean heat flow and rock."
        warn(Kind.NO_POSITION, text, remedy)
    log_base = plan.site.height + plan.deepest_log
    if deep := [row for row in result.rows if row.tvd > log_base + 0.5]:
        cells = result.cells
        start = np.interp(plan.deepest_log, np.maximum.accumulate(cells.vertical), cells.along)
        warn(
            Kind.TARGET_EXTRAPOLATED,
            f"The deepest log nearby ends at {log_base:.0f} m{' TVD' * result.is_deviated}, so the "
            f"temperature down to {max(row.tvd for row in deep):.0f} m is extrapolated, with a "
            "wider band.",
            depths=((float(start), max(row.depth for row in deep)),),
        )
