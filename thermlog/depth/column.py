"""The depth nodes of a well from the surface down, and their vertical depths."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.errors import ConfigError, InputError
from thermlog.config import Config
from thermlog.depth.datum import datum_advice
from thermlog.depth.levels import surface_depth
from thermlog.depth.path import vertical_depths, well_path
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Survey
from thermlog.records.well import Well

_LEAST_DATUM_HEIGHT = 30  # m; ignoring a lower datum moves the porosity trend by under 0.01


class DepthColumn(Struct, frozen=True):
    """The nodes on which profiles are computed: the log's samples, and one about every metre."""

    along: Array  # log depth in m; the first node is at the ground or sea bed
    vertical: Array  # m below the ground or sea bed
    source: str  # where the vertical depths come from, in words

    def at(self, values: Array, metres: Array | float) -> Array:
        """Interpolate values on the nodes to log depths in m; NaN beyond the column."""
        return np.asarray(np.interp(metres, self.along, values, left=np.nan, right=np.nan))

    def vertical_at(self, metres: Array) -> Array:
        """Vertical depth in m at log depths in m. Below the column the hole counts as vertical."""
        below = np.maximum(metres - self.along[-1], 0)
        return np.asarray(np.interp(metres, self.along, self.vertical) + below)


def make_column(well: Well, config: Config, deepest: float, survey: Survey | None) -> DepthColumn:
    """The nodes from the ground or sea bed down to the log depth `deepest`, in m.

    Where nothing gives the path of the hole, the well is taken as vertical, with a warning.
    """
    metres = well.metres
    surface = surface_depth(well, config)
    datum_advice(well, config)
    if deepest <= surface:
        raise ConfigError(f"{well.source}: no data lie below the surface. Check datum.height.")
    # About one node a metre. The cap keeps a mistaken depth from filling the memory.
    even = np.linspace(surface, deepest, int(min(deepest - surface, 20_000)) + 2)
    along = np.sort(np.concatenate([even, metres[(metres > surface) & (metres < deepest)]]))
    along = along[np.diff(along, prepend=-np.inf) > 0]
    if path := well_path(well, config, survey, surface):
        vertical, source = vertical_depths(path, along, well), path.source
    else:
        vertical, source = along - surface, "none: the well is taken as vertical"
        warn(
            Kind.TAKEN_AS_VERTICAL,
            "There is no TVD curve, so the well is taken as vertical.",
            "If it is not, give a deviation survey as datum.survey.",
        )
    return DepthColumn(along, vertical, source)


def burial(well: Well, config: Config, survey: Survey | None, metres: Array | None = None) -> Array:
    """Vertical depth in m below the ground or sea bed, at the samples or at `metres`."""
    return burial_at(well, config, survey)(well.metres if metres is None else metres)


def burial_at(well: Well, config: Config, survey: Survey | None) -> Callable[[Array], Array]:
    """Vertical depth in m below the ground or sea bed, as a function of log depth in m.

    It is negative above the surface. An unsound datum, survey or table is an error. One unsound
    curve does not stop a well: it gets a serious warning, and the well is taken as vertical.
    """
    surface = surface_depth(well, config)
    datum_advice(well, config, _LEAST_DATUM_HEIGHT)
    path = None
    try:
        path = well_path(well, config, survey, surface)
    except InputError as error:
        if survey or config.datum.final_vertical_depth:
            raise
        warn(Kind.DEPTH_IN_DOUBT, f"{error} The well was taken as vertical.")
    return lambda metres: vertical_depths(path, metres, well) if path else metres - surface
