"""The wells of a field as its fit sees them, the fit as it is stored, and the planned wells.

Depths are in m, and TC in W/(m K) at 20 degC. docs/field-method.md has the equations.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from thermlog.base.arrays import Array, Values
from thermlog.base.config import Config
from thermlog.base.notices import Notice
from thermlog.records.measurements import Temperatures
from thermlog.records.summaries.field import PrognosisRow
from thermlog.records.summaries.profiles import TcFactor
from thermlog.records.well import Borehole


class Cells(Struct, frozen=True, eq=False):
    """A well cut into cells of at most 100 m, each in one formation and wholly logged or not.

    `along` and `vertical` hold the cells' boundaries, and the rest has a value for each cell.
    """

    along: Array  # log depth; the first is the ground or sea bed
    vertical: Array  # below the ground or sea bed
    formation: Array  # its name; empty outside the tops
    logged: Array
    tc: Array  # harmonic mean
    error: Array  # of ln TC, without the part that the basin shares
    traits: Array  # a column for each of TRAITS
    rock: Array  # the commonest code of ROCK, or 0
    law: Array  # the name that insitu.temperature gives
    under_pressure: Array
    gap: Values = 0.0  # after pooling: how far the log's ln TC lay above the neighbours'

    @property
    def thickness(self) -> Array:
        """Length of each cell along the hole."""
        return np.diff(self.along)

    @property
    def depth(self) -> Array:
        """Vertical depth of each cell's middle."""
        return np.asarray((self.vertical[1:] + self.vertical[:-1]) / 2)

    @property
    def produced(self) -> Array:
        """The heat in W/m2 that the rock above each boundary produces."""
        return np.append(0, np.cumsum(self.traits[:, PRODUCTION] * np.diff(self.vertical)))

    def renamed(self, spelling: Mapping[str, str]) -> "Cells":
        """The cells, with another name for each formation that `spelling` has."""
        names = [spelling.get(name, name) for name in self.formation.tolist()]
        return replace(self, formation=np.array(names, str))


# What a cell has besides its TC, and takes from its neighbours where it was not logged: the error
# of ln TC that the basin shares, porosity, heat production in W/m3, and the share of evaporite.
TRAITS = BASIN_ERROR, POROSITY, PRODUCTION, EVAPORITE = range(4)


class LoggedFormation(Struct, frozen=True):
    """A formation's reservoir in a drilled well. With no name, it holds the well's settings."""

    name: str
    settings: dict[str, Any]  # of `[reservoir]` and `[brine]`, where they are not the default
    depth: float = np.nan  # vertical, of its middle below the ground or sea bed
    thickness: float = np.nan  # vertical
    vhc: float = np.nan  # MJ/(m3 K), of its logged part
    basis: dict[str, float] = {}  # the columns `phit_measured`, `min_porosity` and `max_vsh`
    # Value, P10 and P90 of net to gross, net porosity and transmissivity a metre; empty if unknown.
    bands: tuple[tuple[float, ...], ...] = ((), (), ())


class Site(Struct, frozen=True):
    """A borehole in the numbers that a fit uses and stores. What is unknown is NaN."""

    name: str
    latitude: float = np.nan
    longitude: float = np.nan
    x: float = np.nan
    y: float = np.nan
    grid: str = ""  # that x and y are on, where it is known
    height: float = 0  # of the log's zero above the ground or sea bed
    ground: float = np.nan  # elevation of the ground or sea bed
    surface_temperature: float = np.nan  # degC
    heat_flow: float = np.nan  # W/m2, at the surface
    log_base: float = np.nan  # vertical depth below the ground or sea bed
    tops: tuple[tuple[str, float], ...] = ()  # each with its depth, likewise
    formations: tuple[LoggedFormation, ...] = ()  # a fit of 0.3.0 has none


class WellCells(Struct, frozen=True, eq=False):
    """All that one well brings to the fit."""

    site: Site
    cells: Cells
    readings: Temperatures | None  # each lies on a boundary of the cells
    depth_unit: str
    dry: bool = False
    history: tuple[Array, Array] | None = None  # past climate: years ago, and steps in K

    @property
    def reading_rows(self) -> Array:
        """The boundary of the cells on which each reading lies."""
        depth, along = self.readings.depth if self.readings else np.zeros(0), self.cells.along
        return np.minimum(np.searchsorted(along, depth), len(along) - 1)


class Layers(Struct, frozen=True, eq=False):
    """What the wells have logged. A row is one formation, or one depth bin, in one well."""

    well: Array  # its number among the sites
    key: Array  # the field's spelling of the formation in lower case, or the bin's
    depth: Array  # vertical, of its middle
    log_tc: Array
    error: Array
    traits: Array
    rock: Array


class Spreads(Struct, frozen=True):
    """How heat flow varies over the area, and how much the readings scatter."""

    spread: float  # standard deviation of ln q
    reach: float  # km over which its correlation falls by 1/e
    local: float  # standard deviation of ln q that a well shares with no other
    error_factors: tuple[float, ...]  # on the assumed error of each kind of reading
    error_shares: tuple[float, ...]  # its further error, as a share of the rise above the surface
    shape: float = 1  # the factor on the assumed size of the misfit of shape


class Surface(Struct, frozen=True, eq=False):
    """The posterior of the map of ln q, and of the parameters that all wells share.

    The parameters are the weights of the knots and then the shared ones, all scaled so that their
    prior is standard normal; that of the shape's terms is `spreads.shape` times as wide. Their
    covariance is `root` transposed, times `root`.
    """

    spreads: Spreads
    knots: Array  # positions in km
    mean: Array
    root: Array


class SharedErrors(Struct, frozen=True):
    """Prior standard deviations of the parameters that all wells share."""

    log_flow: float  # the prior mean of ln q, with q in W/m2
    flow: float  # of ln q
    surface_temperature: float  # K
    own_surface_temperature: float  # K, which is each well's own
    level: float  # of ln TC, in all rock alike
    factor: float  # of ln TC, in each of `groups`
    groups: tuple[str, ...]  # the formations or rocks that have a factor
    shape: float = 0  # of the misfit of shape, in ln of the gradient; with 0 there is no such term
    centre: tuple[float, ...] = ()  # each parameter's mean effect, which is taken off it (eq. 3.4)
    shape_found: float = 0  # the error of ln q that follows from the misfit found (eq. 3.5)


class FieldModel(Struct, frozen=True, eq=False, omit_defaults=True):
    """All that is needed to predict a new well."""

    sites: list[Site]
    in_degrees: bool  # whether positions are latitude and longitude, or else x and y
    layers: Layers
    scatter: dict[str, float]  # of ln TC between wells, by key
    shared: SharedErrors
    surface: Surface
    law: str
    under_pressure: bool
    diffusivity: float
    history: tuple[Array, Array] | None = None
    laws: dict[str, tuple[str, bool]] = {}  # `law` and `under_pressure`, where a formation differs
    dry: bool = False


class WellSolution(Struct, frozen=True, eq=False):
    """What the fit found for one well."""

    own: Cells  # as the well logged them
    fitted: Cells  # pooled with its neighbours, and calibrated to the temperatures
    temperature: Array  # degC, at the cells' boundaries
    sigma: Array  # of that, in K
    if_known: dict[str, Array]  # P90 - P10 in K, for each field of `BandIfKnown`
    heat_flow: float  # W/m2, at the surface
    heat_flow_error: float  # of its ln
    surface_temperature: float
    factors: list[TcFactor]
    misfit_flow: Array  # W/m2 in each cell that would give the misfit of shape (eq. 3.3)
    given_flow: float = np.nan  # W/m2 at the surface, if the fit began from a given heat flow
    notices: tuple[Notice, ...] = ()


class PlannedWell(Borehole, frozen=True, eq=False):
    """A well that is not drilled yet. Its depths are in m from its own zero."""

    name: str
    targets: tuple[tuple[str, float], ...] = ()  # along the hole, each with its label
    config: Config = field(default_factory=Config)  # with the settings of its row
    vertical_targets: tuple[tuple[str, float], ...] = ()
    has_surface: bool = False  # whether it was told how far below its zero the ground or sea bed is
    water_depth: float = 0

    @property
    def source(self) -> str:
        """What a message about it starts with."""
        return f"planned well {self.name}"


class Prognosis(Struct, frozen=True, eq=False):
    """A planned well's temperature. The arrays are at the boundaries of its cells."""

    site: Site
    cells: Cells  # with TC as calibrated
    temperature: Array  # degC
    low: Array  # its 80 % band
    high: Array
    rows: list[PrognosisRow]
    notices: tuple[Notice, ...] = ()
    is_deviated: bool = False  # whether it has a survey or a final vertical depth

    @property
    def name(self) -> str:
        """The well's name."""
        return self.site.name

    @property
    def tvd(self) -> Array:
        """Vertical depth in m below the well's zero."""
        return self.cells.vertical + self.site.height
