"""Vertical depth below the surface, a well's depth nodes, and logs bridged on them."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, local_steps, percentile
from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, warn
from thermlog.records.summaries.profiles import Bridging
from thermlog.records.well import Borehole, Well
from thermlog.well.datum import datum_advice, surface_depth
from thermlog.well.path import vertical_depths, well_path

_LEAST_DATUM_HEIGHT = 30  # m; ignoring a lower datum moves the porosity trend by under 0.01

REACH = 50  # m of log that are averaged to fill a long gap, or the rock above or below the log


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


def make_column(well: Borehole, config: Config, deepest: float) -> DepthColumn:
    """The nodes from the ground or sea bed down to the log depth `deepest`, in m.

    Where nothing gives the path of the hole, the well is taken as vertical, with a warning.
    """
    metres = well.metres if isinstance(well, Well) else np.zeros(0)
    surface = surface_depth(well, config)
    datum_advice(well, config)
    if deepest <= surface:
        raise ConfigError(f"{well.source}: no data lie below the surface. Check datum.height.")
    # About one node a metre. The cap keeps a mistaken depth from filling the memory.
    even = np.linspace(surface, deepest, int(min(deepest - surface, 20_000)) + 2)
    along = np.sort(np.concatenate([even, metres[(metres > surface) & (metres < deepest)]]))
    along = along[np.diff(along, prepend=-np.inf) > 0]
    if path := well_path(well, config, surface):
        vertical, source = vertical_depths(path, along, well), path.source
    else:
        vertical, source = along - surface, "none: the well is taken as vertical"
        warn(
            Kind.TAKEN_AS_VERTICAL,
            "There is no TVD curve, so the well is taken as vertical.",
            "If it is not, give a deviation survey as datum.survey.",
        )
    return DepthColumn(along, vertical, source)


def burial(well: Well, config: Config) -> Array:
    """Vertical depth in m below the ground or sea bed, at the samples."""
    return burial_at(well, config)(well.metres)


def burial_at(well: Borehole, config: Config) -> Callable[[Array], Array]:
    """Vertical depth in m below the ground or sea bed, as a function of log depth in m.

    It is negative above the surface. An unsound datum, survey or table is an error. One unsound
    curve does not stop a well: it gets a serious warning, and the well is taken as vertical.
    """
    surface = surface_depth(well, config)
    datum_advice(well, config, _LEAST_DATUM_HEIGHT)
    path = None
    try:
        path = well_path(well, config, surface)
    except InputError as error:
        if well.survey or config.datum.final_vertical_depth:
            raise
        warn(Kind.DEPTH_IN_DOUBT, f"{error} The well was taken as vertical.")
    return lambda metres: vertical_depths(path, metres, well) if path else metres - surface


class Bridged(Struct, frozen=True):
    """A log with a value at every node, and a record of where it was filled in."""

    values: Array  # on the nodes
    where: Array  # True at the nodes that were filled in
    lengths: Bridging


def bridge(column: DepthColumn, metres: Array, values: Array, top: float | None = None) -> Bridged:
    """Put a log, sampled at `metres`, on the nodes of the column, and fill in what is missing.

    A gap is a run of nulls whose ends lie over 1.2 depth steps apart, or any jump of over 10 steps.
    It takes the mean of the samples within its own length on either side, or within 50 m if that is
    less. Elsewhere the log is interpolated. Above and below the log, the mean of the nearest 50 m
    is used; `top`, if given, is used above it instead.
    """
    rows = np.flatnonzero(~np.isnan(values))
    depth, known, along = metres[rows], values[rows], column.along
    spacing = np.diff(depth)
    step = np.fmax(local_steps(depth), percentile(spacing, 75))
    is_gap = (np.diff(rows) > 1) & (spacing > 1.2 * step) | (spacing > 10 * step)
    # A fill value is computed for the stretch above the first sample, and for that below each.
    reach = np.minimum(np.concatenate([[REACH], spacing, [REACH]]), REACH)
    first = np.searchsorted(depth, np.append(-np.inf, depth) - reach)
    last = np.searchsorted(depth, np.append(depth, np.inf) + reach, "right")
    sums = np.append(0, np.cumsum(known))
    fill = (sums[last] - sums[first]) / (last - first)
    fill[0] = fill[0] if top is None else top

    stretch = np.searchsorted(depth, along, "right")
    where = np.concatenate([[True], is_gap, [True]])[stretch] & (along != depth[stretch - 1])
    lengths = Bridging(
        above=max(min(depth[0], along[-1]) - along[0], 0),
        gaps=(spacing - step)[is_gap & (depth[1:] > along[0])].sum(),
        below=max(along[-1] - depth[-1], 0),
    )
    return Bridged(np.where(where, fill[stretch], np.interp(along, depth, known)), where, lengths)
