"""The unknowns of the fit, their priors, and how temperature responds to each (section 3)."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.catalog import CRYSTALLINE, ROCKS
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, some_of, warn
from thermlog.records.field import BASIN_ERROR, POROSITY, PRODUCTION, Cells, SharedErrors, WellCells
from thermlog.records.solids import is_rock
from thermlog.records.summaries.profiles import Bridging
from thermlog.temperature.band import PriorErrors
from thermlog.temperature.geotherm import past_climate, solve
from thermlog.temperature.thermal_column import ThermalColumn
from thermlog.well.column import DepthColumn

_USUAL_SURFACE, _USUAL_SURFACE_ERROR = 10, 6  # degC and K, where the user gives none
_ANY_FLOW = 1  # of ln q: so wide that the readings alone decide
_FLOW_RANGE = 0.01, 1  # W/m2, within which the fit starts

# The shared unknowns, in order. A factor on the TC of each group follows them.
MEAN_FLOW, SURFACE_TEMPERATURE, BHT_BIAS, CORRECTED_BIAS, LEVEL, BASIN, KEPT, FACTORS = range(8)
# The bias that the readings of a kind share, as a share of their rise above the surface.
BIASES = {"bht": (BHT_BIAS, 0.12), "corrected": (CORRECTED_BIAS, 0.05)}
KEPT_ERROR = 0.25  # of the share that a well keeps of its gap from the neighbours
_MOST_GROUPS = 40
_CORRELATION_LENGTH = 300  # m, of the errors of TC outside the tops


class Response(Struct, frozen=True):
    """Temperature in degC at some depths, and its change in K for each unknown (eq. 3.3)."""

    temperature: Array
    flow: Array  # for ln q
    shared: Array  # a column for each shared unknown
    own: Array  # a column for each of the well's own: surface temperature, then errors of TC

    def at(self, rows: Array) -> "Response":
        """The response at some of its depths."""
        return Response(self.temperature[rows], self.flow[rows], self.shared[rows], self.own[rows])


class Unknowns(Struct, frozen=True):
    """Values of the unknowns that bear on one well."""

    log_flow: float  # ln q less its prior mean, with the area's part included
    shared: Array
    own: Array


def group_names(cells: Cells) -> Array:
    """The group of each cell, whose TC the readings may calibrate: its formation, or its rock."""
    return np.where(cells.formation == "", np.array(["", *ROCKS])[cells.rock], cells.formation)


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

        # Eq. 3.2: the change of each cell's ln TC for each unknown.
        groups = np.array([name.lower() for name in errors.groups], str)
        self.shared_tc = np.zeros((len(cells.tc), FACTORS + len(groups)))
        self.shared_tc[:, LEVEL] = errors.level
        self.shared_tc[:, BASIN] = cells.traits[:, BASIN_ERROR]
        self.shared_tc[:, KEPT] = KEPT_ERROR * cells.gap
        in_group = np.strings.lower(group_names(cells))[:, None] == groups
        self.shared_tc[:, FACTORS:] = errors.factor * in_group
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

    def response(self, unknowns: Unknowns) -> Response:
        """The temperature at the cells' boundaries for these unknowns, and its derivatives."""
        along, boundary, tc = self.cells.along, self.boundary(unknowns), self.tc(unknowns)
        thermal = replace(self._thermal, tc=np.repeat(tc, 2))
        geotherm = solve(thermal, self._climate, lambda _: boundary, thermal.tc)
        ones = np.ones(len(thermal.tc))
        whole = PriorErrors(thermal, along[[0, -1]], ones, 0 * ones, 1, along[0], boundary[1])
        surface, flow, all_tc = whole.jacobian(geotherm, np.zeros(whole.size), along).T[:3]
        # A cell's TC acts on all the rock below it as a change of surface temperature does.
        by_cell = np.diff(all_tc / surface)[:, None]
        shared, own = (
            surface[:, None] * np.cumulative_sum(by_cell * each, axis=0, include_initial=True)
            for each in (self.shared_tc, self.own_tc)
        )
        shared[:, SURFACE_TEMPERATURE] = self.errors.surface_temperature * surface
        own[:, 0] = self.errors.own_surface_temperature * surface
        return Response(thermal.column.at(geotherm.temperature, along), flow, shared, own)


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
    return SharedErrors(
        log_flow=float(log_flow),
        flow=settings.heat_flow_error if is_given else _ANY_FLOW,
        surface_temperature=float(half if is_known else _USUAL_SURFACE_ERROR),
        own_surface_temperature=float(half),
        level=float(usual * np.sqrt(settings.tc_error_shared)),
        factor=float(usual * np.sqrt(1 - settings.tc_error_shared)),
        groups=_main_groups(pooled),
    )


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
