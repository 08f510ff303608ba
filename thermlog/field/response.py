"""A well's temperature, and how it responds to each unknown of the fit (section 3).

Every unknown is scaled so that its prior is standard normal. "Eq." refers to docs/field-method.md.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import IGNEOUS, ROCKS
from thermlog.config.depth_keys import HeatflowKeys
from thermlog.depth.column import DepthColumn
from thermlog.heat.band import PriorErrors
from thermlog.heat.climate import past_climate
from thermlog.heat.geotherm import solve
from thermlog.heat.thermal_column import ThermalColumn
from thermlog.records.field import BASIN_ERROR, POROSITY, PRODUCTION, Cells, SharedErrors
from thermlog.rock.solids import is_rock
from thermlog.summaries.profiles import Bridging

# The shared unknowns, in order. A factor on the TC of each group follows them.
MEAN_FLOW, SURFACE_TEMPERATURE, BHT_BIAS, CORRECTED_BIAS, LEVEL, BASIN, KEPT, FACTORS = range(8)
# The bias that the readings of a kind share, as a share of their rise above the surface.
BIASES = {"bht": (BHT_BIAS, 0.12), "corrected": (CORRECTED_BIAS, 0.05)}
KEPT_ERROR = 0.25  # of the share that a well keeps of its gap from the neighbours
_MOST_GROUPS = 40
_CORRELATION_LENGTH = 300  # m over which TC errs alike, outside the tops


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


def main_groups(wells: Sequence[Cells]) -> tuple[str, ...]:
    """The groups that hold the most thermal resistance. Names that differ in case are one."""
    resistance, spelling = Counter[str](), dict[str, str]()
    for cells in wells:
        names, group = np.unique(group_names(cells), return_inverse=True)
        sums = np.bincount(group, cells.thickness / cells.tc)
        for name, value in zip(names.tolist(), sums.tolist(), strict=True):
            resistance[spelling.setdefault(name.lower(), name)] += value * bool(name)
    return tuple(name for name, value in resistance.most_common(_MOST_GROUPS) if value)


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
        self.shared_tc[:, LEVEL], self.shared_tc[:, BASIN] = (
            errors.level,
            cells.traits[:, BASIN_ERROR],
        )
        self.shared_tc[:, KEPT] = KEPT_ERROR * cells.gap
        in_group = np.strings.lower(group_names(cells))[:, None] == groups
        self.shared_tc[:, FACTORS:] = errors.factor * in_group
        block = (cells.depth // _CORRELATION_LENGTH).astype(str)
        names = np.where(cells.formation == "", block, cells.formation)
        layer = np.unique(np.strings.add(names, cells.logged.astype(str)), return_inverse=True)[1]
        # A well's logs err partly alike in all its layers. The first column is not TC's.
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
        each_cell = PriorErrors(thermal, along, 0 * ones, ones, 1, along[0], boundary[1])
        jacobian = each_cell.jacobian(geotherm, np.zeros(each_cell.size), along)
        surface, flow, by_cell = jacobian[:, 0], jacobian[:, 1], jacobian[:, 3:]
        shared, own = by_cell @ self.shared_tc, by_cell @ self.own_tc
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
        crystalline=np.repeat(is_rock(cells.rock, *IGNEOUS), 2),
        porosity=np.repeat(cells.traits[:, POROSITY], 2),
        dry=dry,
    )
