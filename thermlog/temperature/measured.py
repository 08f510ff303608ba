"""Prepare measured temperatures: give each a kind and an error, and correct them if asked."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, percentile, typical_step
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.base.notices import Kind, warn
from thermlog.base.units import Unit
from thermlog.physics import bottom_hole
from thermlog.physics.bottom_hole import UNCORRECTED_BIAS
from thermlog.records.measurements import Points, Temperatures
from thermlog.temperature.copies import SAME_DEPTH, could_be_same, without_copies
from thermlog.well.column import DepthColumn

# The default error of each kind of reading, one sigma in K. That of an uncorrected bottom-hole
# temperature is about the size of the usual correction.
ERRORS = {"log": 1.0, "dst": 1.5, "point": 5.0, "corrected": 8.0, "bht": 15.0}
# K, after Harrison or Kehle. It is a judgement, and may be too small: ZetaWare found 9 K for adding
# a constant 18 K (983 pairs), and found corrections by depth to be worse.
_DEPTH_CORRECTION_ERROR = 9.0
# Two judgements for Horner's line: the error in K of one reading against the others of its series,
# and the share of the correction by which the line itself may be wrong. With three usual readings
# they give about ZetaWare's 8 K.
_THERMOMETER_ERROR, _HORNER_SHARE = 2.0, 1 / 3
# A correction by depth of less than this, in K, leaves most of the mud's cooling in a reading.
_LEAST_CORRECTION = 5.0
# Readings of each of these kinds share a bias, so half of their variance never averages out.
_BIASED_KINDS, _SHARED_VARIANCE = ("log", "corrected", "bht"), 0.5
# The widest spacing in m of a continuous log, and of a log by stations, with room for rounding.
_DENSE, _SPARSE = 5.01, 100.1
# The yearly wave falls by 1/e in about 3 m of rock, so by this depth in m it is under 0.02 K.
_SEASONS_REACH = 20
_LEAST_WAVE = 0.2  # K off the trend of the log below


def gather(
    given: Points | None, settings: HeatflowKeys, scale: float, base: float
) -> Temperatures | None:
    """The readings of the table and of heatflow.bht together, at log depths in m.

    A reading of no stated kind becomes "log" or "point", by the spacing. `scale` is the length of
    the config's depth unit in m. `base` is the base of the log in m, where heatflow.bht lies unless
    its depth is given.
    """
    parts = []
    if given:
        table = _with_kinds(given)
        parts.append(replace(table, depth=table.depth + settings.temperature_shift * scale))
    if settings.bht is not None:
        degc = np.array([settings.bht])
        if settings.bht_depth is not None:
            base = settings.bht_depth * scale
        elif given:  # the table may hold this reading too, and tell where it was taken
            same = could_be_same(table.values, degc) & ~np.isin(table.kind, ("log", "dst"))
            base = np.append(base, parts[0].depth[same])[-1]
        parts.append(Temperatures.of(Points("heatflow.bht", np.array([base]), degc), "bht"))
    return Temperatures.joined(without_copies(parts)) if parts else None


def joined(files: Sequence[Points]) -> Temperatures:
    """The readings of several files as one set. Each file's kind of reading is judged alone."""
    parts = without_copies([_with_kinds(each) for each in files])
    logs = [log for part in parts if (log := part.take(part.kind == "log")).depth.size]
    for one, other in combinations(logs, 2):
        shared = min(one.depth[-1], other.depth[-1]) - max(one.depth[0], other.depth[0])
        if shared > 0.5 * min(np.ptp(one.depth), np.ptp(other.depth)):
            warn(
                Kind.LOGS_OVERLAP,
                f"{one.source} and {other.source} log the same depths, and were averaged.",
                "A hole settles with time, so give only the later one.",
            )
    return Temperatures.joined(parts)


def _with_kinds(given: Points) -> Temperatures:
    """The readings, with "log" or "point" for each kind that is not stated."""
    table = given if isinstance(given, Temperatures) else Temperatures.of(given)
    unstated = table.kind == ""
    kind = "log" if _is_log(table.depth[unstated]) else "point"
    return replace(table, kind=np.where(unstated, kind, table.kind))


def _is_log(depth: Array) -> bool:
    """Whether readings at these depths are a temperature log.

    They must span about nine steps or more. They must also be at most 5 m apart, or else evenly
    spaced, at most 100 m apart, over more than a quarter of the depth that they reach.
    """
    step = typical_step(depth)
    if not depth.size or np.ptp(depth) < 8.5 * step:
        return False
    even = percentile(np.abs(np.diff(depth) - step), 75) < 0.1 * step
    return bool(step <= _DENSE or (step <= _SPARSE and even and np.ptp(depth) > depth[-1] / 4))


def corrected(
    readings: Temperatures, method: str, column: DepthColumn, unit: float
) -> Temperatures:
    """The readings with bottom-hole temperatures corrected by `method`, and all errors filled in.

    `method` is heatflow.bht_correction. `unit` is the length of the well's depth unit, in m.
    """
    raw = int(np.count_nonzero(readings.kind == "bht"))
    if method == "horner":
        readings = _by_horner(readings, unit)
    elif method != "none":
        by_depth = bottom_hole.harrison if method == "harrison" else bottom_hole.kehle
        readings = _by_depth(readings, by_depth(column.vertical_at(readings.depth)))
    usual = np.select([readings.kind == kind for kind in ERRORS], list(ERRORS.values()))
    _warn_of_corrections(method, raw, readings.depth[readings.kind == "bht"] / unit)
    return replace(readings, error=first_known(readings.error, usual))


def _by_depth(readings: Temperatures, rise: Array) -> Temperatures:
    """The readings with `rise` K added to each bottom-hole temperature.

    A correction of 5 K or more lowers the reading's error in full. A smaller one lowers it in
    proportion, and the reading also stays of the kind "bht".
    """
    raw = readings.kind == "bht"
    error = np.interp(rise, [0, _LEAST_CORRECTION], [ERRORS["bht"], _DEPTH_CORRECTION_ERROR])
    return replace(
        readings,
        values=readings.values + raw * rise,
        added=raw * rise,
        kind=np.where(raw & (rise >= _LEAST_CORRECTION), "corrected", readings.kind),
        error=first_known(readings.error, np.where(raw, error, np.nan)),
    )


def _by_horner(readings: Temperatures, unit: float) -> Temperatures:
    """The readings, with each timed series at one depth replaced by Horner's extrapolation.

    Its error is that of the extrapolation, and a third of what it adds to the warmest reading.
    """
    values, error = readings.values.copy(), readings.error.copy()
    is_corrected = np.zeros(len(values), bool)
    timed = np.flatnonzero((readings.kind == "bht") & (readings.shut_in * readings.circulation > 0))
    starts = np.flatnonzero(np.diff(readings.depth[timed]) > SAME_DEPTH) + 1
    for rows in np.split(timed, starts) if timed.size else ():
        series = readings.take(rows)
        errors = first_known(series.error, _THERMOMETER_ERROR)
        degc, sigma = bottom_hole.horner(series.values, series.shut_in, series.circulation, errors)
        if np.isnan(degc):
            continue
        warmest, rise = rows[series.values.argmax()], degc - series.values.max()
        values[rows] = np.nan
        values[warmest], error[warmest] = degc, np.hypot(sigma, _HORNER_SHARE * rise)
        is_corrected[warmest] = True
        if error[warmest] > ERRORS["bht"]:
            depth = float(readings.depth[warmest] / unit)
            warn(
                Kind.HORNER_UNSURE,
                f"At {depth:.0f}, Horner's line takes {series.values.max():.1f} degC to "
                f"{degc:.1f} +- {error[warmest]:.0f}, which is less sure than no correction.",
                "The readings are too close in time, too early or at odds. Add a later one, or "
                "set heatflow.bht_correction to harrison or kehle.",
                ((depth, depth),),
            )
    kind = np.where(is_corrected, "corrected", readings.kind)
    added = values - readings.values
    return replace(readings, values=values, kind=kind, error=error, added=added).in_order()


def _warn_of_corrections(method: str, raw: int, uncorrected: Array) -> None:
    """Say how many of the `raw` readings were corrected. `uncorrected` holds the others' depths."""
    if raw > uncorrected.size:
        warn(
            Kind.BHT_CORRECTED,
            f"{raw - uncorrected.size} of {raw} bottom-hole temperatures were corrected by "
            f"{method.title()}'s method.",
        )
    if uncorrected.size:
        remedies = {
            "none": "Set heatflow.bht_correction to horner, harrison or kehle.",
            "horner": "Horner's method needs two or more readings at one depth that warm with "
            "time, each with its shut-in and circulation. harrison and kehle need no times.",
        }
        little = f", or by under {_LEAST_CORRECTION:g} K" * (method not in remedies)
        warn(
            Kind.BHT_UNCORRECTED,
            f"{uncorrected.size} of {raw} bottom-hole temperatures were not corrected for "
            f"circulation{little}, and likely read low, often by 10 to 20 K.",
            remedies.get(method, f"{method.title()}'s method adds little in a shallow hole."),
            ((float(uncorrected[0]), float(uncorrected[-1])),),
            kelvin=UNCORRECTED_BIAS,
        )


def seasonal_top(
    readings: Temperatures, asked: Array, column: DepthColumn, may_leave_out: bool, unit: float
) -> Array:
    """A mask of the top 20 m of a log, if they follow the seasons and are not to be used.

    They do so if they leave the trend of the next 40 m, or if there is no such trend to tell by.
    Where they are `asked` for, a warning says whether they were left out.
    """
    depth, is_log = column.vertical_at(readings.depth), readings.kind == "log"
    top = is_log & (readings.depth >= column.along[0]) & (depth < _SEASONS_REACH)
    below = is_log & (depth >= _SEASONS_REACH) & (depth <= 3 * _SEASONS_REACH)
    none = np.zeros(len(top), bool)
    if top.sum() < 3:
        return none
    if has_trend := below.sum() >= 3 and np.ptp(depth[below]) > 1:
        trend = np.polyval(np.polyfit(depth[below], readings.values[below], 1), depth[top])
        if np.abs(readings.values[top] - trend).max() < _LEAST_WAVE:
            return none
    is_left_out = may_leave_out and has_trend and (asked & ~top).sum() >= 3
    if (top & asked).any():
        first, last = (readings.depth[top & asked][[0, -1]] / unit).tolist()
        text = f"In its top {_SEASONS_REACH} m the temperature log follows the seasons, and "
        if is_left_out:
            text, remedy = text + "was left out there.", "To use it all, add --top 0."
        else:
            text, remedy = text + "that bends the fit.", "Leave that part out with --top."
        warn(Kind.SEASONAL_WAVE, text, remedy, ((first, last),))
    return np.asarray(top if is_left_out else top & ~asked)


def warn_of_permafrost(used: Temperatures, scale: float, depth_unit: Unit) -> None:
    """Warn of readings below 0 degC. `scale` is the config's depth unit in m."""
    unit = depth_unit.factor
    if (frozen := used.depth[used.values < 0]).size:
        warn(
            Kind.PERMAFROST,
            f"{frozen.size} of {used.depth.size} measured temperatures are below 0 degC, down to "
            f"{frozen[-1] / unit:.0f} {depth_unit.name}. In permafrost, ice conducts better than "
            "the water that TC assumes, and thawing bends the gradient.",
            f"To leave them out, add --top {np.floor(frozen[-1] / scale) + 1:.0f}.",
            ((float(frozen[0] / unit), float(frozen[-1] / unit)),),
        )


def split_errors(readings: Temperatures) -> tuple[Array, Array]:
    """Split each reading's error into an independent part and a shared bias, both in K.

    The second array has a row for each reading and a column for each kind that shares a bias. The
    squares of a reading's parts add up to the square of its error.
    """
    shared = np.sqrt(_SHARED_VARIANCE) * (readings.kind[:, None] == np.array(_BIASED_KINDS))
    return readings.error * np.sqrt(1 - (shared**2).sum(axis=1)), readings.error[:, None] * shared
