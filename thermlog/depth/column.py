"""The depth nodes of a well from the surface down, and their vertical depths."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.errors import ConfigError, InputError
from thermlog.config import Config
from thermlog.depth.datum import datum_advice
from thermlog.logs.pick import pick_log
from thermlog.notices import Kind, collecting, warn
from thermlog.physics.survey import minimum_curvature
from thermlog.records.measurements import Survey
from thermlog.records.well import Well
from thermlog.records.zones import to_metres

_LEAST_DATUM_HEIGHT = 30  # m; ignoring a lower datum moves the porosity trend by under 0.01
# Below its survey a hole is taken as straight. That gets a warning beyond _SHORT m, or beyond _LONG
# if the hole is near vertical.
_SHORT, _LONG, _NEAR_VERTICAL = 100, 500, 10  # m, m, degrees
_LAST_LEG = 10  # m at the end of a TVD curve that give the direction of the hole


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

    Vertical depth comes from the survey, else from a TVD curve. With neither, the well is taken as
    vertical, with a warning.
    """
    metres = well.metres
    surface = (config.datum.height or 0) * to_metres(well, config)
    datum_advice(well, config)
    if deepest <= surface:
        raise ConfigError(f"{well.source}: no data lie below the surface. Check datum.height.")
    # About one node a metre. The cap keeps a mistaken depth from filling the memory.
    even = np.linspace(surface, deepest, int(min(deepest - surface, 20_000)) + 2)
    along = np.sort(np.concatenate([even, metres[(metres > surface) & (metres < deepest)]]))
    along = along[np.diff(along, prepend=-np.inf) > 0]
    path = _from_survey(survey, surface) if survey else _from_curve(well, config, surface)
    if path:
        vertical, source = _vertical_depths(path, along, well), path.source
    else:
        vertical, source = along - surface, "none: the well is taken as vertical"
        warn(
            Kind.TAKEN_AS_VERTICAL,
            "There is no TVD curve, so the well is taken as vertical.",
            "If it is not, give a deviation survey as datum.survey.",
        )
    return DepthColumn(along, vertical, source)


def burial(well: Well, config: Config, survey: Survey | None, metres: Array | None = None) -> Array:
    """Vertical depth in m below the ground or sea bed, at the samples or at `metres`.

    It is negative above the surface. It serves the burial trend, which needs only a rough depth, so
    an unsound survey or TVD curve is ignored and the well taken as vertical.
    """
    surface = (config.datum.height or 0) * to_metres(well, config)
    datum_advice(well, config, _LEAST_DATUM_HEIGHT)
    path, metres = None, well.metres if metres is None else metres
    with collecting(), suppress(InputError):
        path = _from_survey(survey, surface) if survey else _from_curve(well, config, surface)
    return _vertical_depths(path, metres, well) if path else metres - surface


class _WellPath(Struct, frozen=True):
    """Vertical depth as a function of log depth, from a survey or a TVD curve."""

    source: str
    surface: float  # log depth of the ground or sea bed, m
    end: float  # log depth of the last station, m
    vertical: Callable[[Array], Array]  # m below the surface, from log depths at or below it


def _vertical_depths(path: _WellPath, along: Array, well: Well) -> Array:
    """Vertical depth in m at the log depths `along`. Warns if the path ends far above the base."""
    short = min(well.metres[-1], along[-1]) - path.end
    if short > _SHORT:
        drop = np.diff(path.vertical(path.end + np.arange(2.0)))[0]
        tilt = np.degrees(np.arccos(np.clip(drop, -1, 1)))
        if tilt > _NEAR_VERTICAL or short > _LONG:
            unit = well.depth_unit
            warn(
                Kind.SURVEY_SHORT,
                f"Vertical depth from {path.source} ends {short / unit.factor:.0f} {unit.name} "
                f"above the log's base. The hole was taken to run straight on, {tilt:.0f} degrees "
                "from vertical.",
                "Give a survey that reaches the base.",
                ((path.end / unit.factor, (path.end + short) / unit.factor),),
            )
    return path.vertical(np.maximum(along, path.surface)) + np.minimum(along - path.surface, 0)


def _from_curve(well: Well, config: Config, surface: float) -> _WellPath | None:
    """The path by the well's TVD curve, or None if it has none.

    It is an error if the curve ends at or above zero, or changes faster than depth by more than 10
    % and 1 m.
    """
    if not (pick := pick_log(well, "tvd", config, well.order)):
        return None
    known = ~np.isnan(pick.values)
    along, vertical = well.metres[known], pick.values[known]
    if (np.abs(np.diff(vertical)) > 1.1 * np.diff(along) + 1).any() or vertical[-1] <= 0:
        raise InputError(
            f"{well.source}: {pick.curve} is no vertical depth from the log's zero: it is "
            "negative, or changes faster than depth. Set curves.tvd=none, or datum.survey."
        )
    return _from_depths(pick.curve, along, vertical, surface)


def _from_survey(survey: Survey, surface: float) -> _WellPath:
    """The path by a survey's vertical depths, or else by minimum curvature from its angles."""
    source = f"survey {survey.source}"
    if not np.isnan(survey.vertical).all():
        return _from_depths(source, survey.along, survey.vertical, surface)
    # The hole is vertical at the surface, unless a station there or above says otherwise.
    above = int(np.count_nonzero(survey.along <= surface))
    tilt = survey.inclination[above - 1] if above else 0
    first = (surface, tilt, survey.azimuth[max(above - 1, 0)])
    below = np.array([survey.along, survey.inclination, survey.azimuth])[:, above:]
    stations = np.column_stack([first, below])
    return _WellPath(source, surface, stations[0, -1], lambda at: minimum_curvature(at, *stations))


def _from_depths(source: str, along: Array, vertical: Array, surface: float) -> _WellPath:
    """The path through known vertical depths in m, which count from the log's zero.

    The hole is vertical down to the surface, and straight between the points. Below the last it
    keeps the direction of its last 10 m.
    """
    above = int(np.count_nonzero(along <= surface))
    at_surface = surface + (vertical[above - 1] - along[above - 1] if above else 0)
    along, vertical = np.append(surface, along[above:]), np.append(0, vertical[above:] - at_surface)
    if vertical[:2].min() < -1:
        raise InputError(
            f"{source} puts the hole above the ground or sea bed at {along[1]:g} m along it. "
            "Vertical depth must count from the log's zero: check that, and datum.height."
        )
    end = along[-1]
    leg = min(_LAST_LEG, end - surface)
    slope = (vertical[-1] - np.interp(end - leg, along, vertical)) / leg if leg else 1
    return _WellPath(
        source,
        surface,
        end,
        lambda at: np.interp(at, along, vertical) + slope * np.maximum(at - end, 0),
    )
