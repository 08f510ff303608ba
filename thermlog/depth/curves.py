"""Finds the path of the hole among a well's own curves: vertical depth, or inclination."""

import re
from functools import lru_cache

import numpy as np

from thermlog.base.arrays import Array, first_known, nulls
from thermlog.base.errors import InputError
from thermlog.base.units import FOOT, find_unit
from thermlog.config import Config
from thermlog.depth.levels import (
    below_zero,
    downwards,
    elevation_of_zero,
    says_subsea,
    says_vertical,
)
from thermlog.header.levels import SAME_LEVEL
from thermlog.logs.candidates import candidates
from thermlog.logs.recognise import header_words, unit_label
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Survey
from thermlog.records.well import Curve, Item, Well

# Other lengths that grow along a hole.
_OTHER_LENGTH = (
    r"north|east|south|west|section|closure|depart|displac|offset|thick|horizont|\b(x|y|ns|ew|vs)\b"
)
_UPRIGHT = 100  # m of hole over which the lag must hold
_LEAST_LAG = 0.01  # of the length; a nameless curve that lags less may be a copy of depth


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
