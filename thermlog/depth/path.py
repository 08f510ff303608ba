"""The path of the hole: vertical depth at any log depth, from the best source, and checked."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.base.units import FOOT
from thermlog.config import Config
from thermlog.depth.curves import survey_in_curves
from thermlog.depth.levels import NEAR_VERTICAL, index_is_vertical
from thermlog.notices import Kind, warn
from thermlog.physics.survey import minimum_curvature
from thermlog.records.measurements import Survey
from thermlog.records.well import Well
from thermlog.records.zones import to_metres

# Below its survey a hole is taken as straight. That gets a warning beyond _SHORT m, or beyond _LONG
# if the hole is near vertical.
_SHORT, _LONG = 100, 500
_LAST_LEG = 10  # m at the end of a TVD curve that give the direction of the hole
# No rig starts a hole further than this from the vertical, over its first _COLLAR m.
_FLATTEST_COLLAR, _COLLAR = 70, 100
_ROUNDING = 5  # m by which a driller's and a logger's depth may differ


class WellPath(Struct, frozen=True):
    """Vertical depth as a function of log depth, whatever it comes from."""

    source: str
    surface: float  # log depth of the ground or sea bed, m
    end: float  # log depth of the last station, m
    vertical: Callable[[Array], Array]  # m below the surface, from log depths at or below it


def well_path(well: Well, config: Config, survey: Survey | None, surface: float) -> WellPath | None:
    """The hole's path from the best source, or None. Raises InputError if no hole can have it.

    An index that is vertical already comes first, then a survey, the well's own curves, and last
    its final vertical depth. `surface` is the log depth of the ground or sea bed in m.
    """
    if index_is_vertical(well):
        index = well.curves[0].name
        if survey:
            text = f"{index} is a vertical depth already, so the survey was not applied."
            warn(Kind.DEPTH_ESTIMATED, text, "Tops and temperatures must be by vertical depth too.")
        return WellPath(f"the index {index}", surface, np.inf, lambda at: at - surface)
    scale, datum = to_metres(well, config), config.datum
    total, final = (scale * (d or np.nan) for d in (datum.total_depth, datum.final_vertical_depth))
    if stations := survey or survey_in_curves(well, config):
        source = f"survey {survey.source}" if survey else stations.source
        path = _from_survey(stations, source, surface)
        _check_shape(path, stations, well)
        _compare_with_final_depth(path, total, final)
        return path
    if final > 0 and not total > 0:
        text = "The final vertical depth was not used, as the total depth is not given."
        warn(Kind.SETTING_UNUSED, text, "Add 'total depth' to the table of wells.")
    return _from_final_depth(well, total, final, surface) if total + final > 0 else None


def vertical_depths(path: WellPath, along: Array, well: Well) -> Array:
    """Vertical depth in m at the log depths `along`. Warns if the path ends far above the base."""
    short = min(well.metres[-1], along[-1]) - path.end
    if short > _SHORT:
        drop = np.diff(path.vertical(path.end + np.arange(2.0)))[0]
        tilt = np.degrees(np.arccos(np.clip(drop, -1, 1)))
        if tilt > NEAR_VERTICAL or short > _LONG:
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


def _check_shape(path: WellPath, stations: Survey, well: Well) -> None:
    """Raises InputError if the hole leaves the surface nearly flat, or comes back out of it."""
    along = stations.along[stations.along > path.surface]
    if not along.size:
        return
    length, vertical = along - path.surface, path.vertical(along)
    cosine = vertical / length
    # Vertical depth in m that is labelled ft gives one cosine throughout.
    at_top = (length < _COLLAR) | (np.abs(cosine - FOOT).max() < 0.02 and np.ptp(length) > _LONG)
    flat = (at_top & (length > 10) & (cosine < np.cos(np.radians(_FLATTEST_COLLAR)))).any()
    if flat or (stations.inclination[stations.along <= path.surface] > _FLATTEST_COLLAR).any():
        raise InputError(
            f"{well.source}: by {path.source} the hole starts nearly flat. Inclination is 0 for a "
            "vertical hole: head an angle from the horizontal 'dip'. Check the units too."
        )
    if vertical.min() < -1:
        raise InputError(
            f"{well.source}: by {path.source} the hole comes out of the ground or sea bed at "
            f"{along[np.argmax(vertical < -1)]:g} m along it."
        )


def _compare_with_final_depth(path: WellPath, total: float, final: float) -> None:
    """Warns if a path that reaches the total depth misses the final vertical depth by over 3 %."""
    if path.surface < total < path.end + _SHORT:
        found = path.vertical(np.array([total]))[0] + path.surface
        if abs(found - final) > 0.03 * final:
            warn(
                Kind.DEPTH_IN_DOUBT,
                f"The final vertical depth is given as {final:.0f} m, but is {found:.0f} m by "
                f"{path.source}, which was used.",
                "Check that both are this wellbore's, and their units.",
            )


def _from_final_depth(well: Well, total: float, final: float, surface: float) -> WellPath:
    """The path to a final vertical depth at a total depth, both in m from the log's zero.

    A hole that builds its angle evenly falls behind its length as the cube of that length. The
    power is lowered where the hole would otherwise end by climbing.
    """
    if not surface < final <= total + _ROUNDING:
        raise InputError(
            f"{well.source}: a final vertical depth of {final:.0f} m cannot be. It must lie "
            f"between the surface, at {surface:.0f} m, and the total depth, {total:.0f} m."
        )
    length, lag = total - surface, max(total - final, 0)
    if lag > 0.005 * length:
        warn(
            Kind.DEPTH_ESTIMATED,
            f"There is no survey, so the hole was taken to build its angle evenly to its final "
            f"vertical depth, {final:.0f} m at {total:.0f} m along it.",
            "For true depths above that, give a survey as datum.survey.",
        )
    share = np.linspace(0, 1, 201)[1:]
    along = surface + share * length
    vertical = along - lag * share ** min(3, length / (lag or 1e-9))
    return _from_depths("the final vertical depth", along, vertical, surface)


def _from_survey(survey: Survey, source: str, surface: float) -> WellPath:
    """The path by a survey's vertical depths, or else by minimum curvature from its angles."""
    if not np.isnan(survey.vertical).all():
        return _from_depths(source, survey.along, survey.vertical, surface)
    # The hole is vertical at the surface, unless a station there or above says otherwise.
    above = int(np.count_nonzero(survey.along <= surface))
    tilt = survey.inclination[above - 1] if above else 0
    first = (surface, tilt, survey.azimuth[max(above - 1, 0)])
    below = np.array([survey.along, survey.inclination, survey.azimuth])[:, above:]
    stations = np.column_stack([first, below])
    if not above and (gap := survey.along[0] - surface) > _LONG and below[1, 0] > NEAR_VERTICAL:
        warn(
            Kind.DEPTH_ESTIMATED,
            f"The inclination from {source} starts {gap:.0f} m down, at {below[1, 0]:.0f} degrees. "
            "Above that, the hole was taken to build its angle evenly.",
            "Give a survey from the surface as datum.survey.",
        )
    return WellPath(source, surface, stations[0, -1], lambda at: minimum_curvature(at, *stations))


def _from_depths(source: str, along: Array, vertical: Array, surface: float) -> WellPath:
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
    return WellPath(
        source,
        surface,
        end,
        lambda at: np.interp(at, along, vertical) + slope * np.maximum(at - end, 0),
    )
