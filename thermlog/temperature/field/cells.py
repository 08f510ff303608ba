"""Cuts a well into the cells of the fit (section 1), and makes its temperature log from them."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from msgspec.structs import asdict, replace

from thermlog.base.arrays import Array, cumulative_integral, first_known, layer_at, run_edges
from thermlog.base.catalog import EVAPORITES, ROCK_CODES
from thermlog.base.config import Config
from thermlog.base.notices import Kind, collecting, depth_range, repeat, some_of, warn
from thermlog.physics.conduction import resistance_at_stake
from thermlog.records.field import POROSITY, PRODUCTION, Cells, Site, WellCells, WellSolution
from thermlog.records.formations import is_fault
from thermlog.records.measurements import Temperatures
from thermlog.records.result import Profile
from thermlog.records.summaries.profiles import HeatSummary
from thermlog.records.well import DEEPEST, Borehole
from thermlog.temperature.band import Band
from thermlog.temperature.bullard import CORRELATION_LENGTH
from thermlog.temperature.field.response import with_misfit
from thermlog.temperature.geotherm import past_climate, refuse_impossible, solve
from thermlog.temperature.model import FAR_FACTOR, ThermalModel
from thermlog.temperature.profile import profile_of
from thermlog.temperature.reservoir import logged_formations
from thermlog.temperature.setup import HeatSetup, span_ends
from thermlog.temperature.thermal_column import ThermalColumn, TopSource, with_porosity
from thermlog.temperature.unlogged import is_long
from thermlog.well.column import DepthColumn
from thermlog.well.header import header_facts, well_position
from thermlog.well.zones import to_metres

BIN = 100  # m of vertical depth, by which wells are pooled where they have no tops
_EVAPORITES = [ROCK_CODES[rock] for rock in EVAPORITES]

_MOST_READINGS = 200  # single ones in a well, that the fit takes one by one
_STRETCH = 500  # m along the hole, by which a change in TC is told where there are no tops
_THINNEST = 50  # m of log; a change in less hardly moves the temperature


def well_cells(setup: HeatSetup) -> WellCells:
    """A well's cells, readings and site. The cells reach its deepest target and formation."""
    well, settings, unit = setup.well, setup.config.heatflow, setup.well.depth_unit.factor
    ends = span_ends(setup.spans, unit)
    base = min(max([setup.column.along[-1], *ends[:, 1], *setup.targets]), DEEPEST)
    with collecting():  # the well's warnings are given when its profile is made
        thermal = setup.thermal(setup.column_to(base))
    column, readings = thermal.column, setup.used and _pooled(_binned(setup.used))

    unlogged = _unlogged(thermal, setup.logged)
    bins = column.vertical // BIN
    changes = column.along[np.flatnonzero(np.diff(bins) != 0) + 1]
    cuts = [column.along[[0, -1]], changes, ends.ravel(), column.along[run_edges(unlogged)[:-1]]]
    along = np.concatenate([*cuts, readings.depth if readings else []])
    along = np.unique(np.clip(along, *column.along[[0, -1]]))
    names = [span.name for span in setup.spans]
    row = np.minimum(np.searchsorted(well.metres, column.along), len(well.metres) - 1)
    rock = np.where(thermal.bridged, 0, first_known(well.own_values("ROCK")[row], 0))
    cells = _cells(thermal, along, formation_of(along, names, ends), unlogged, rock)

    # A heat flow that is given at depth is that much less than the one at the surface.
    produced = float(np.interp(setup.reference, along, cells.produced))
    tops = column.vertical_at(np.maximum(ends[:, 0], column.along[0])).tolist()
    site = replace(
        site_of(well, setup.config),
        heat_flow=(settings.heat_flow or np.nan) / 1000 + produced,
        log_base=float(column.vertical_at(setup.logged).max()),
        tops=tuple(zip(names, tops, strict=True)),
        formations=logged_formations(setup, thermal),
    )
    return WellCells(site, cells, readings, well.depth_unit.name, thermal.dry, setup.inputs.history)


def site_of(well: Borehole, config: Config) -> Site:
    """Where a drilled or a planned well stands, with its datum and its surface temperature."""
    datum, scale, degc = config.datum, to_metres(well, config), config.heatflow.surface_temperature
    height = float((datum.height or 0) * scale)
    zero = datum.elevation * scale if datum.elevation else header_facts(well).zero_elevation_m
    return Site(
        well.name,
        **asdict(well_position(well)),
        height=height,
        ground=float(zero - height),
        surface_temperature=np.nan if degc is None else degc,
    )


def formation_of(along: Array, names: Sequence[str], ends: Array) -> Array:
    """The formation of each cell between these boundaries. A member overrules its group.

    Rock whose top is named as a fault is in no formation.
    """
    number = layer_at((along[1:] + along[:-1]) / 2, ends[:, 0], ends[:, 1]) + 1
    return np.take(["", *("" if is_fault(name) else name for name in names)], number)


def usual_laws(wells: Sequence[Cells]) -> tuple[tuple[str, bool], dict[str, tuple[str, bool]]]:
    """The wells' commonest `law` and `under_pressure`, and those of each formation that differs."""
    lengths: dict[str, Counter[tuple[str, bool]]] = defaultdict(Counter)
    for cells in wells:
        columns = cells.formation, cells.law, cells.under_pressure, cells.thickness
        for name, law, is_under, length in zip(*(each.tolist() for each in columns), strict=True):
            lengths[name][law, is_under] += length
    usual = sum(lengths.values(), Counter[tuple[str, bool]]()).most_common(1)[0][0]
    laws = {name: each.most_common(1)[0][0] for name, each in lengths.items()}
    return usual, {name: law for name, law in laws.items() if law != usual}


def _unlogged(thermal: ThermalColumn, logged: Array) -> Array:
    """The nodes that the neighbours should fill: those beyond the log, and in its long gaps."""
    along = thermal.column.along
    above = along < logged[0]
    unlogged = thermal.bridged & (above | (along > logged[1]) | is_long(along, thermal.bridged))
    return np.asarray(unlogged & ~(above & (thermal.top is TopSource.GIVEN)))


def _cells(
    thermal: ThermalColumn, along: Array, formation: Array, unlogged: Array, rock: Array
) -> Cells:
    """The means of the column's properties between the boundaries `along`."""
    column = thermal.column

    def mean(values: Array | float) -> Array:
        sums = cumulative_integral(np.broadcast_to(values, column.along.shape), column.along)
        return np.asarray(np.diff(column.at(sums, along)) / np.diff(along))

    total = thermal.errors.mean(axis=0)
    basin = np.minimum(thermal.basin_error, total)
    traits = (basin, thermal.porosity, thermal.production, np.isin(rock, _EVAPORITES) * 1.0)
    codes, node = np.unique(rock), np.searchsorted(column.along, (along[1:] + along[:-1]) / 2)
    return Cells(
        along=along,
        vertical=column.at(column.vertical, along),
        formation=formation,
        logged=mean(unlogged * 1.0) < 0.5,
        tc=1 / mean(1 / thermal.tc),
        error=mean(np.sqrt(total**2 - basin**2)),
        traits=np.column_stack([mean(each) for each in traits]),
        rock=codes[np.argmax([mean((rock == code) * 1.0) for code in codes], axis=0)].astype(int),
        law=thermal.temperature_law[node],
        under_pressure=thermal.under_pressure[node],
    )


def _binned(readings: Temperatures) -> Temperatures:
    """The readings, with a log averaged in 50 m bins, because its errors are correlated."""
    is_log = readings.kind == "log"
    key = np.where(is_log, readings.depth // CORRELATION_LENGTH, -1 - np.arange(len(is_log)))
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    depth, values = (
        np.bincount(group, each) / np.bincount(group) for each in (readings.depth, readings.values)
    )
    depth = np.clip(depth, *readings.depth[[0, -1]])
    return replace(readings.take(first), depth=depth, values=values).in_order()


def _are_too_many(readings: Temperatures) -> bool:
    return bool(np.count_nonzero(readings.kind != "log") > _MOST_READINGS)


def _pooled(readings: Temperatures) -> Temperatures:
    """The readings, with over 200 single ones replaced by the median of each kind in each 50 m.

    The fit's cost grows as the cube of a well's readings, and its cells resolve no more than this.
    A median withstands false readings. Its error is 1.25 times that of a mean.
    """
    if not _are_too_many(readings):
        return readings
    bins = readings.depth // CORRELATION_LENGTH
    keys = [bins, np.unique(readings.kind, return_inverse=True)[1]]
    _, first, group, size = np.unique(
        keys, axis=1, return_index=True, return_inverse=True, return_counts=True
    )
    middle = np.cumsum(size) - size + np.array([(size - 1) // 2, size // 2])
    depth, values, error = (
        each[np.lexsort((each, group.ravel()))][middle].mean(axis=0)
        for each in (readings.depth, readings.values, readings.error)
    )
    error = error * np.where(size > 2, 1.25, 1) / np.sqrt(size)
    return replace(readings.take(first), depth=depth, values=values, error=error).in_order()


def field_profile(setup: HeatSetup, solution: WellSolution) -> Profile[HeatSummary]:
    """The well's profile at the detail of its log. Each cell's TC is scaled to the fitted mean."""
    own, fitted = solution.own, solution.fitted
    boundary = solution.surface_temperature, solution.heat_flow

    def model_of(column: DepthColumn) -> ThermalModel:
        thermal = setup.thermal(column)
        cell = np.searchsorted(own.along[1:-1], column.along, "right")
        logged, traits = own.logged[cell], fitted.traits[cell]
        tc = np.where(logged, thermal.tc * (fitted.tc / own.tc)[cell], fitted.tc[cell])
        porosity = np.where(logged, thermal.porosity, traits[:, POROSITY])
        thermal = replace(
            with_porosity(thermal, porosity, setup.config),
            production=np.where(logged, thermal.production, traits[:, PRODUCTION]),
            top=thermal.top if thermal.top is TopSource.GIVEN else TopSource.NEIGHBOURS,
            neighbours_error=np.where(logged, np.nan, fitted.error[cell]),
        )
        climate = past_climate(replace(thermal, tc=tc), setup.inputs.history, setup.config.heatflow)
        misfit = solution.misfit_flow[cell]
        geotherm = solve(thermal, with_misfit(climate, misfit), lambda _: boundary, tc)
        refuse_impossible(geotherm)
        sigma = np.interp(column.along, own.along, solution.sigma)
        if_known = {k: np.interp(column.along, own.along, v) for k, v in solution.if_known.items()}
        return ThermalModel(
            *(thermal, climate, geotherm, geotherm, Band(sigma, if_known)),
            calibrated_tc=tc,
            in_field=True,
            misfit_flow=misfit,
            tc_factors=solution.factors,
            flow_sigma=solution.heat_flow * solution.heat_flow_error,
        )

    repeat(solution.notices)
    if setup.used and _are_too_many(setup.used):
        warn(
            Kind.READINGS_POOLED,
            f"The well has over {_MOST_READINGS} single readings, so the field's fit took the "
            f"median of each kind in each {CORRELATION_LENGTH} m.",
        )
    _warn_of_change(solution, setup.well.depth_unit.name, setup.well.depth_unit.factor)
    profile = profile_of(setup, model_of)
    flow = float(np.interp(setup.reference, own.along, solution.heat_flow - fitted.produced))
    summary = replace(profile.summary, mode="field", heat_flow_mw_m2=1000 * flow)
    if not np.isnan(given := flow + solution.given_flow - solution.heat_flow):
        summary = replace(summary, given_heat_flow_mw_m2=round(1000 * given, 6))
    return replace(profile, summary=summary)


def _warn_of_change(solution: WellSolution, unit: str, metres: float) -> None:
    """Warns where the neighbours and the readings together moved the logged TC by over a tenth."""
    own, changes = solution.own, []
    stretch = (own.along[:-1] // _STRETCH).astype(str)
    parts = np.where(own.formation == "", stretch, own.formation)
    for part in dict.fromkeys(parts[own.logged].tolist()):
        cells = np.flatnonzero(own.logged & (parts == part))
        before, after = (own.thickness[cells] @ (1 / e.tc[cells]) for e in (own, solution.fitted))
        if abs(before / after - 1) > FAR_FACTOR and own.thickness[cells].sum() >= _THINNEST:
            top, base = own.along[[cells[0], cells[-1] + 1]] / metres
            name = own.formation[cells[0]] or f"{depth_range(top, base)} {unit}"
            changes.append((before / after - 1, name))
    if changes:
        changes.sort(key=lambda each: -abs(each[0]))
        moved = some_of([f"{change:+.0%} ({name})" for change, name in changes], 4)
        fitted = np.where(own.logged, solution.fitted.tc, np.nan)
        warn(
            Kind.TC_MOVED,
            f"To agree with the other wells and any readings, TC was changed by {moved}.",
            "The well's plot shows it. Check its logs and tops, and the readings.",
            percent=resistance_at_stake(own.thickness, own.tc, fitted),
        )
