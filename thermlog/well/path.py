"""The path of the hole: vertical depth at any log depth, from the best source, and checked."""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, first_known, nulls
from thermlog.base.config import Config
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.base.units import FOOT, find_unit
from thermlog.physics.survey import minimum_curvature
from thermlog.records.measurements import Survey
from thermlog.records.well import Borehole, Curve, Item, Well
from thermlog.well.datum import (
    NEAR_VERTICAL,
    SAME_LEVEL,
    below_zero,
    downwards,
    index_is_vertical,
    says_subsea,
    says_vertical,
)
from thermlog.well.header import elevation_of_zero
from thermlog.well.logs.candidates import candidates
from thermlog.well.logs.recognise import header_words, unit_label
from thermlog.well.zones import to_metres

# Other lengths that grow along a hole.
_OTHER_LENGTH = (
    r"north|east|south|west|section|closure|depart|displac|offset|thick|horizont|\b(x|y|ns|ew|vs)\b"
)
_UPRIGHT = 100  # m of hole over which the lag must hold
_LEAST_LAG = 0.01  # of the length; a nameless curve that lags less may be a copy of depth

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


def well_path(well: Borehole, config: Config, surface: float) -> WellPath | None:
    """The hole's path from the best source, or None. Raises InputError if no hole can have it.

    An index that is vertical already comes first, then a survey, the well's own curves, and last
    its final vertical depth. `surface` is the log depth of the ground or sea bed in m.
    """
    survey = well.survey
    if isinstance(well, Well) and index_is_vertical(well):
        index = well.curves[0].name
        if survey:
            text = f"{index} is a vertical depth already, so the survey was not applied."
            warn(Kind.DEPTH_ESTIMATED, text, "Tops and temperatures must be by vertical depth too.")
        return WellPath(f"the index {index}", surface, np.inf, lambda at: at - surface)
    scale, datum = to_metres(well, config), config.datum
    final = scale * (datum.final_vertical_depth or np.nan)
    total = scale * (datum.total_depth or np.nan) if final > 0 else np.nan
    stations = survey or (survey_in_curves(well, config) if isinstance(well, Well) else None)
    if stations:
        source = f"survey {survey.source}" if survey else stations.source
        path = _from_survey(stations, source, surface)
        _check_shape(path, stations, well)
        _compare_with_final_depth(path, total, final)
        return path
    if final > 0 and not total > 0:
        text = "The final vertical depth was not used, as the total depth is not given."
        warn(Kind.SETTING_UNUSED, text, "Add 'total depth' to the table of wells.")
    return _from_final_depth(well, total, final, surface) if total + final > 0 else None


def vertical_depths(path: WellPath, along: Array, well: Borehole) -> Array:
    """Vertical depth in m at the log depths `along`. Warns if the path ends far above the base."""
    short = min(well.metres[-1], along[-1]) - path.end if isinstance(well, Well) else 0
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


def _check_shape(path: WellPath, stations: Survey, well: Borehole) -> None:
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


def _from_final_depth(well: Borehole, total: float, final: float, surface: float) -> WellPath:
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


def survey_in_curves(well: Well, config: Config) -> Survey | None:
    """The stations that the well's curves give, or None. Vertical depth comes before angles."""
    return _by_vertical_depth(well, config) or _by_inclination(well, config)


def turns_too_fast(along: Array, inclination: Array) -> Array:
    """For each leg between stations, whether it bends more than any drill string can."""
    return np.asarray(np.abs(np.diff(inclination)) > 10 + 3 * np.diff(along))


def _by_vertical_depth(well: Well, config: Config) -> Survey | None:
    """The path by the first curve whose values are a vertical depth.

    A curve that the config or a usual mnemonic names comes first, and must be sound. Then come
    those that their words call vertical, longest first, and last any curve in a unit of length.
    """
    named = [(c.label, c.curve) for c in candidates(well, "tvd", config) if _has_values(c.curve)]
    if named:
        label, curve = named[0]
        if found := _as_survey(well, config, label, curve, [c for _, c in named[1:]]):
            return found
        raise InputError(
            f"{well.source}: {label} is no vertical depth: it does not change, or changes faster "
            "than depth. Set curves.tvd=none, or datum.survey."
        )
    if "tvd" in config.curves:
        return None
    lengths = [(label, curve) for label, curve in well.labelled_curves() if _may_be_depth(curve)]
    lengths.sort(key=lambda pair: (says_subsea(pair[1].item), np.isnan(pair[1].values).sum()))
    for label, curve in lengths:
        if says_vertical(curve.item):
            if found := _as_survey(well, config, label, curve, []):
                return found
            text = f"{label} is called a vertical depth, but its values are none. It was not used."
            warn(Kind.CURVE_NOT_USED, text, "Check its unit.")
    for label, curve in lengths:
        if _is_vertical_by_values(well, curve) and (
            found := _as_survey(well, config, label, curve, [], nameless=True)
        ):
            text = f"{label} was taken for vertical depth, by its values alone."
            warn(Kind.DEPTH_ESTIMATED, text, "If it is not, set curves.tvd=none.")
            return found
    return None


def _has_values(curve: Curve) -> bool:
    return int(np.count_nonzero(~np.isnan(curve.values))) > 1


def _may_be_depth(curve: Curve) -> bool:
    """Whether a curve is in a unit of length, or in none, and is not called another length."""
    return not curve.made_by and _may_name_depth(curve.item) and _has_values(curve)


@lru_cache(maxsize=4096)
def _may_name_depth(item: Item) -> bool:
    label = unit_label(item, "depth")
    is_length = find_unit("depth", label) or not re.search(r"[^\W_]", label)
    return bool(is_length) and not any(re.search(_OTHER_LENGTH, t) for t in header_words(item))


def _is_vertical_by_values(well: Well, curve: Curve) -> bool:
    """Whether a length starts as only vertical depth does, and then falls behind the index.

    It starts near the index or, in the top 500 m of the hole, keeps pace with it.
    """
    if not (unit := find_unit("depth", unit_label(curve.item, "depth"))):
        return False
    along, values = _known(well, curve.values[well.order] * unit.factor)
    values, span = downwards(along, values), along[-1] - along[0]
    pace = (np.interp(along[0] + span / 20, along, values) - values[0]) / (span / 20 or 1)
    starts = 0.7 * along[0] < values[0] <= along[0] + 1 or (along[0] < 500 and pace > 0.95)
    return bool(starts and _LEAST_LAG * span < span - (values[-1] - values[0]) < 0.9 * span)


def _as_survey(
    well: Well, config: Config, label: str, curve: Curve, runs: list[Curve], nameless: bool = False
) -> Survey | None:
    """A curve, its gaps filled from other `runs`, as vertical depths; None if it cannot be one.

    Vertical depth changes, and never faster than depth by more than 10 % and 1 m. A curve that
    states no unit is in m if that fits, and else in ft.
    """
    unit = find_unit("depth", config.units.get("tvd") or unit_label(curve.item, "depth"))
    raw = curve.values
    for run in runs:
        raw = first_known(raw, run.values) if run.item.unit == curve.item.unit else raw
    along, raw = _known(well, raw[well.order])
    for factor in [unit.factor] if unit else [1, FOOT]:
        values = raw * factor
        too_fast = (np.abs(np.diff(values)) > 1.1 * np.diff(along) + 1).any()
        too_deep = not unit and factor == 1 and np.abs(values).max() > 1.5 * along[-1] + 100
        if too_fast or too_deep or not 0 < np.ptp(values) <= 1.02 * np.ptp(along) + 1:
            continue
        down = downwards(along, values)
        off_zero = down[0] > along[0] + 1 or (nameless and along[0] < 500)
        if not says_subsea(curve.item) and _counts_from_sea(well, config, along, down):
            off_zero = True
            text = f"{label} was taken as depth below sea level, as it lags by the rig's elevation."
            warn(Kind.DEPTH_ESTIMATED, text, "If it is not, give a survey as datum.survey.")
        if says_subsea(curve.item) or down is not values or off_zero:
            down = below_zero(label, along, down, elevation_of_zero(well, config))
        return Survey(label, along, down, nulls(len(along)), np.zeros(len(along)))
    return None


def _counts_from_sea(well: Well, config: Config, along: Array, down: Array) -> bool:
    """Whether a vertical depth starts in upright hole, short by the elevation of the log's zero."""
    lag = (along - down)[: max(np.searchsorted(along, along[0] + _UPRIGHT), 2)]
    zero = elevation_of_zero(well, config)
    return bool(zero > 5 * SAME_LEVEL and np.abs(lag - zero).max() < SAME_LEVEL)


def _by_inclination(well: Well, config: Config) -> Survey | None:
    """The path by the first curve of inclination whose values a hole could have.

    The samples lie so close that azimuth would hardly move a vertical depth.
    """
    for each in candidates(well, "inclination", config):
        label = config.units.get("inclination") or unit_label(each.curve.item, "angle")
        unit = find_unit("angle", label)
        if not _has_values(each.curve) or not (unit or (each.match.by_mnemonic and not label)):
            continue
        along, tilt = _known(well, each.curve.values[well.order] * (unit.factor if unit else 1))
        last = len(np.trim_zeros(tilt, "b"))
        if 1 < last < len(tilt) and turns_too_fast(along, tilt)[last - 1]:  # padded with zeros
            along, tilt = along[:last], tilt[:last]
        if tilt.min() > -1 and tilt.max() < 135 and turns_too_fast(along, tilt).mean() < 0.01:
            return Survey(each.label, along, nulls(len(along)), np.abs(tilt), np.zeros(len(along)))
        text = f"{each.label} is called an inclination, but its values are none. It was not used."
        warn(Kind.CURVE_NOT_USED, text, "Give a survey as datum.survey.")
    return None


def _known(well: Well, values: Array) -> tuple[Array, Array]:
    """The depths in m at which a sorted curve has a value, each once, and those values."""
    known = ~np.isnan(values)
    along, first = np.unique(well.metres[known], return_index=True)
    return along, values[known][first]
