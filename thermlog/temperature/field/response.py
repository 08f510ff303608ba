"""The unknowns of the fit, their priors, and how temperature responds to each (section 3)."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, cumulative_integral, first_known
from thermlog.base.catalog import CRYSTALLINE, ROCKS
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, some_of, warn
from thermlog.physics.conduction import heat_production_effect, thermal_resistance
from thermlog.records.field import BASIN_ERROR, POROSITY, PRODUCTION, Cells, SharedErrors, WellCells
from thermlog.records.solids import is_rock
from thermlog.records.summaries.profiles import Bridging
from thermlog.temperature.band import PriorErrors
from thermlog.temperature.geotherm import (
    ClimateEffect,
    Geotherm,
    past_climate,
    solve,
)
from thermlog.temperature.thermal_column import ThermalColumn
from thermlog.well.column import DepthColumn

_USUAL_SURFACE, _USUAL_SURFACE_ERROR = 10, 6  # degC and K, where the user gives none
_ANY_FLOW = 1  # of ln q: so wide that the readings alone decide
_FLOW_RANGE = 0.01, 1  # W/m2, within which the fit starts

# The shared unknowns, in order. A factor on each group's TC follows, and then the shape's terms.
MEAN_FLOW, SURFACE_TEMPERATURE, BHT_BIAS, CORRECTED_BIAS, LEVEL, BASIN, KEPT, FACTORS = range(8)
# The bias that the readings of a kind share, as a share of their rise above the surface.
BIASES = {"bht": (BHT_BIAS, 0.12), "corrected": (CORRECTED_BIAS, 0.05)}
KEPT_ERROR = 0.25  # of the share that a well keeps of its gap from the neighbours
_MOST_GROUPS = 40
_CORRELATION_LENGTH = 300  # m, of the errors of TC outside the tops

# The misfit of shape is a sum of bell curves in vertical depth: their middles and width in m.
_BELLS, _BELL_WIDTH = np.arange(-1000, 9000, 1000), 1000
_SHAPE_ERROR = 0.1  # of ln of the gradient


class Response(Struct, frozen=True):
    """Temperature in degC at some depths, and its change in K for each unknown (eq. 3.6)."""

    temperature: Array
    flow: Array  # for ln q
    shared: Array  # a column for each shared unknown
    own: Array  # a column for each of the well's own: surface temperature, then errors of TC

    def at(self, rows: Array) -> "Response":
        """The response at some of its depths."""
        return Response(self.temperature[rows], self.flow[rows], self.shared[rows], self.own[rows])

    def after(self, about: "Unknowns", to: "Unknowns") -> Array:
        """The temperature at the unknowns `to`, by the derivatives that were taken at `about`."""
        change = self.shared @ (to.shared - about.shared) + self.own @ (to.own - about.own)
        return np.asarray(self.temperature + self.flow * (to.log_flow - about.log_flow) + change)


class Unknowns(Struct, frozen=True):
    """Values of the unknowns that bear on one well."""

    log_flow: float  # ln q less its prior mean, with the area's part included
    shared: Array
    own: Array


def group_names(cells: Cells) -> Array:
    """The group of each cell, whose TC the readings may calibrate: its formation, or its rock."""
    return np.where(cells.formation == "", np.array(["", *ROCKS])[cells.rock], cells.formation)


def first_shape(errors: SharedErrors) -> int:
    """The place of the shape's first term among the shared unknowns. They are the last."""
    return FACTORS + len(errors.groups)


def for_regression(response: Response, about: Unknowns, errors: SharedErrors) -> Response:
    """The response, with that to the shared surface temperature scaled as the rise is (eq. 5.5).

    A well's own unknowns scale its rise, so a colder surface lets smaller ones explain the same
    readings. That gain is no evidence, but it would add up over the wells.
    """
    by_tc = response.own[:, 1:] @ about.own[1:] / np.maximum(response.flow, 1e-9)
    by_flow = about.log_flow - errors.flow * about.shared[MEAN_FLOW]
    shared = response.shared.copy()
    shared[:, SURFACE_TEMPERATURE] *= np.exp(by_tc + by_flow)
    return replace(response, shared=shared)


def _effects(cells: Cells, errors: SharedErrors) -> tuple[Array, Array]:
    """Each cell's change in ln TC (eq. 3.2), and in the shape (eq. 3.3), by shared unknown."""
    groups = np.array([name.lower() for name in errors.groups], str)
    end = first_shape(errors)
    tc, shape = np.zeros((2, len(cells.tc), end + len(_BELLS) * bool(errors.shape)))
    tc[:, LEVEL] = errors.level
    tc[:, BASIN] = cells.traits[:, BASIN_ERROR]
    tc[:, KEPT] = KEPT_ERROR * cells.gap
    tc[:, FACTORS:end] = errors.factor * (np.strings.lower(group_names(cells))[:, None] == groups)
    if errors.shape:
        bells = np.exp(-(((cells.depth[:, None] - _BELLS) / _BELL_WIDTH) ** 2) / 2)
        shape[:, end:] = errors.shape * bells / np.pi**0.25  # so that the squares add up to 1
    return tc, shape


def with_misfit(climate: ClimateEffect, flow: Array) -> ClimateEffect:
    """Past climate together with the misfit of shape, which is `flow` in W/m2 on the nodes.

    Both bend the geotherm as a heat flow would that changes with depth, and neither changes TC.
    """
    return replace(climate, flow=climate.flow + flow)


class WellColumn:
    """A well's pooled cells, as a column through which the field's heat flows."""

    def __init__(
        self,
        cells: Cells,
        errors: SharedErrors,
        log_flow: float,
        surface_temperature: float,
        dry: bool = False,
        history: tuple[Array, Array] | None = None,
        diffusivity: float = 1,
    ) -> None:
        """`log_flow` is the prior mean of ln q, with q in W/m2. The temperature is in degC."""
        self.cells, self.errors = cells, errors
        self.log_flow, self.surface_temperature = log_flow, surface_temperature
        self._thermal = _thermal_column(cells, dry)
        self._climate = past_climate(self._thermal, history, HeatflowKeys(diffusivity=diffusivity))

        self.shared_tc, self.shared_shape = _effects(cells, errors)
        if errors.centre:  # eq. 3.4
            is_tc = np.arange(len(errors.centre)) < first_shape(errors)
            self.shared_tc -= is_tc * np.array(errors.centre)
            self.shared_shape -= ~is_tc * np.array(errors.centre)

        block = (cells.depth // _CORRELATION_LENGTH).astype(str)
        names = np.where(cells.formation == "", block, cells.formation)
        layer = np.unique(np.strings.add(names, cells.logged.astype(str)), return_inverse=True)[1]
        # The errors of a well's layers are partly correlated. The first column is not TC's.
        alike = cells.logged * errors.level / max(np.hypot(errors.level, errors.factor), 1e-9)
        apart = (layer[:, None] == np.arange(layer.max() + 1)) * np.sqrt(1 - alike**2)[:, None]
        self.own_tc = np.column_stack([0 * alike, alike, apart]) * cells.error[:, None]

    def at_prior(self) -> Unknowns:
        """The unknowns before any reading is used."""
        return Unknowns(0, np.zeros(self.shared_tc.shape[1]), np.zeros(self.own_tc.shape[1]))

    def tc(self, unknowns: Unknowns) -> Array:
        """TC of the cells at 20 degC, in W/(m K) (eq. 3.2)."""
        change = self.shared_tc @ unknowns.shared + self.own_tc @ unknowns.own
        return np.asarray(self.cells.tc * np.exp(change))

    def boundary(self, unknowns: Unknowns) -> tuple[float, float]:
        """Temperature in degC and heat flow in W/m2 at the surface (eq. 3.1)."""
        warming = self.errors.surface_temperature * unknowns.shared[SURFACE_TEMPERATURE]
        warming += self.errors.own_surface_temperature * unknowns.own[0]
        flow = np.exp(self.log_flow + unknowns.log_flow)
        return float(self.surface_temperature + warming), float(flow)

    def misfit_flow(self, unknowns: Unknowns) -> Array:
        """The heat flow in W/m2 in each cell that would give the misfit of shape (eq. 3.3)."""
        return np.asarray(
            self.boundary(unknowns)[1] * np.expm1(self.shared_shape @ unknowns.shared)
        )

    def response(self, unknowns: Unknowns) -> Response:
        """The temperature at the cells' boundaries for these unknowns, and its derivatives."""
        along, boundary, tc = self.cells.along, self.boundary(unknowns), self.tc(unknowns)
        thermal = replace(self._thermal, tc=np.repeat(tc, 2))
        misfit = np.repeat(self.misfit_flow(unknowns), 2)
        geotherm = solve(
            thermal, with_misfit(self._climate, misfit), lambda _: boundary, thermal.tc
        )
        # For the derivatives the misfit is part of the steady flow, which it grows with.
        steady = replace(geotherm.terms, flow_offset=geotherm.terms.flow_offset + misfit)
        ones = np.ones(len(thermal.tc))
        flows = boundary[1] + misfit
        whole = PriorErrors(thermal, along[[0, -1]], ones, 0 * ones, 1, along[0], flows)
        jacobian = whole.jacobian(Geotherm(steady, *boundary), np.zeros(whole.size), along)
        surface, flow, all_tc = jacobian.T[:3]
        # What a cell adds acts on all the rock below it as a change of surface temperature does.
        by_tc, by_flow = (np.diff(each / surface)[:, None] for each in (all_tc, flow))
        shared, own = (
            surface[:, None] * np.cumulative_sum(each, axis=0, include_initial=True)
            for each in (by_tc * self.shared_tc + by_flow * self.shared_shape, by_tc * self.own_tc)
        )
        shared[:, SURFACE_TEMPERATURE] = self.errors.surface_temperature * surface
        own[:, 0] = self.errors.own_surface_temperature * surface
        return Response(thermal.column.at(geotherm.temperature, along), flow, shared, own)


def own_heat_flow(
    well: WellCells, rows: Array, rise: Array, degc: Array, diffusivity: float
) -> float:
    """The heat flow in W/m2 by a well's own TC and readings alone; NaN with none (eq. 8.5).

    The readings lie at these `rows` of the cells' boundaries, and `rise` K above the surface.
    TC is taken in situ at `degc`, the fitted temperature at all the boundaries.
    """
    thermal = _thermal_column(well.cells, well.dry)
    depth, tc = thermal.column.vertical, thermal.in_situ(thermal.tc, np.repeat(degc, 2)[1:-1])
    climate = past_climate(thermal, well.history, HeatflowKeys(diffusivity=diffusivity))
    offset = heat_production_effect(depth, tc, thermal.production)[0]
    offset += cumulative_integral(climate.flow / tc, depth)
    resistance, offset = (
        thermal.column.at(each, well.cells.along[rows])
        for each in (thermal_resistance(depth, tc), offset)
    )
    return float(resistance @ (rise - offset) / (resistance @ resistance or np.nan))


def _thermal_column(cells: Cells, dry: bool) -> ThermalColumn:
    """The cells as a column with a node at the top and at the base of each."""
    along, vertical = (np.repeat(each, 2)[1:-1] for each in (cells.along, cells.vertical))
    return ThermalColumn(
        DepthColumn(along, vertical, ""),
        tc=np.repeat(cells.tc, 2),
        errors=np.zeros((2, len(along))),
        bridged=np.repeat(~cells.logged, 2),
        bridged_lengths=Bridging(0, 0, 0),
        production=np.repeat(cells.traits[:, PRODUCTION], 2),
        temperature_law=np.repeat(cells.law, 2),
        under_pressure=np.repeat(cells.under_pressure, 2),
        crystalline=np.repeat(is_rock(cells.rock, *CRYSTALLINE), 2),
        porosity=np.repeat(cells.traits[:, POROSITY], 2),
        dry=dry,
    )


def surface_temperatures(wells: Sequence[WellCells]) -> Array:
    """Each well's surface temperature in degC: as given, or else the median of those given."""
    given = np.array([well.site.surface_temperature for well in wells])
    if np.isnan(given).all():
        warn(
            Kind.SURFACE_TEMPERATURE_ASSUMED,
            f"No surface temperature was given, so the fit began from {_USUAL_SURFACE} degC, give "
            f"or take {_USUAL_SURFACE_ERROR}.",
            "Give the yearly mean at the ground or sea bed as --surface-temperature.",
        )
        return np.full(len(wells), float(_USUAL_SURFACE))
    if lacking := [well.site.name for well in wells if np.isnan(well.site.surface_temperature)]:
        warn(
            Kind.SURFACE_TEMPERATURE_ASSUMED,
            f"{some_of(lacking, 4)} took the other wells' median surface temperature.",
            "--surface-temperature serves the wells that the table of wells lacks.",
        )
    return first_known(given, np.nanmedian(given))


def shared_errors(
    wells: Sequence[WellCells], pooled: Sequence[Cells], surface: Array, settings: HeatflowKeys
) -> SharedErrors:
    """The priors of the unknowns that all the wells share. `surface` is in degC, for each well."""
    given = np.array([well.site.heat_flow for well in wells])
    is_given = not np.isnan(given).all()
    if not is_given and not any(well.readings for well in wells):
        raise ConfigError(
            "no well has a temperature reading, so there is nothing to fit the heat flow to. Give "
            "--temperature FILE, a column 'bht' in --wells, or --heat-flow."
        )
    log_flow = np.nanmean(np.log(given)) if is_given else _start(wells, pooled, surface)
    is_known = any(not np.isnan(well.site.surface_temperature) for well in wells)
    half = settings.surface_temperature_error * np.sqrt(0.5)
    usual = np.median(np.concatenate([well.cells.error[well.cells.logged] for well in wells]))
    errors = SharedErrors(
        log_flow=float(log_flow),
        flow=settings.heat_flow_error if is_given else _ANY_FLOW,
        surface_temperature=float(half if is_known else _USUAL_SURFACE_ERROR),
        own_surface_temperature=float(half),
        level=float(usual * np.sqrt(settings.tc_error_shared)),
        factor=float(usual * np.sqrt(1 - settings.tc_error_shared)),
        groups=_main_groups(pooled),
    )
    read = [
        (cells, _resistance_shares(w, cells))
        for w, cells in zip(wells, pooled, strict=True)
        if w.readings
    ]
    if not read:
        return errors
    errors = replace(errors, shape=_SHAPE_ERROR)
    tc, shape = np.mean(
        [shares @ np.array(_effects(cells, errors)) for cells, shares in read], axis=0
    )
    # A given heat flow is evidence on the level of TC. Temperatures alone are none.
    return replace(errors, centre=tuple((shape if is_given else shape + tc).tolist()))


def _resistance_shares(well: WellCells, cells: Cells) -> Array:
    """Each cell's share of the thermal resistance above the well's deepest reading."""
    is_above = np.arange(len(cells.tc)) < max(well.reading_rows[-1], 1)
    resistance = is_above * np.maximum(np.diff(cells.vertical), 1e-9) / cells.tc
    return np.asarray(resistance / resistance.sum())


def level_error(errors: SharedErrors) -> float:
    """The error of the level of ln TC that the regression leaves out (eq. 3.5).

    If the logs' trend with depth is wrong, nothing says at which depth their level is right. So
    the misfit of shape counts too.
    """
    of_logs = np.linalg.norm(errors.centre[: first_shape(errors)])
    return float(np.hypot(of_logs, errors.shape_found))


def _start(wells: Sequence[WellCells], pooled: Sequence[Cells], surface: Array) -> float:
    """ln of the wells' median heat flow in W/m2, each by its deepest reading and TC at 20 degC."""
    flows = []
    for well, cells, degc in zip(wells, pooled, surface, strict=True):
        if well.readings:
            resistance = np.append(0, np.cumsum(np.diff(cells.vertical) / cells.tc))
            deepest = np.interp(well.readings.depth[-1], cells.along, resistance)
            flows.append((well.readings.values[-1] - degc) / max(deepest, 1e-9))
    if np.median(flows) <= 0:
        raise InputError(
            "most readings are no warmer than the surface, so they give no heat flow. Check their "
            "unit, and the surface temperature."
        )
    return float(np.log(np.clip(np.median(flows), *_FLOW_RANGE)))


def _main_groups(wells: Sequence[Cells]) -> tuple[str, ...]:
    """The groups that hold the most thermal resistance. Names that differ in case are one."""
    resistance, spelling = Counter[str](), dict[str, str]()
    for cells in wells:
        names, group = np.unique(group_names(cells), return_inverse=True)
        sums = np.bincount(group, cells.thickness / cells.tc)
        for name, value in zip(names.tolist(), sums.tolist(), strict=True):
            resistance[spelling.setdefault(name.lower(), name)] += value * bool(name)
    return tuple(name for name, value in resistance.most_common(_MOST_GROUPS) if value)
