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
from thermlog.records.measurements import Points, Temperatures
from thermlog.well.column import DepthColumn

# The default error of each kind of reading, one sigma in K. That of an uncorrected bottom-hole
# temperature is about the size of the usual correction.
_ERRORS = {"log": 1.0, "dst": 1.5, "point": 5.0, "corrected": 8.0, "bht": 15.0}
_DEPTH_CORRECTION_ERROR = 9.0  # K, after Harrison or Kehle (ZetaWare, 983 pairs)
# A correction of less than this, in K, leaves most of the mud's cooling in a reading.
_LEAST_CORRECTION = 5.0
# Readings of each of these kinds share a bias, so half of their variance never averages out.
_BIASED_KINDS, _SHARED_VARIANCE = ("log", "corrected", "bht"), 0.5
# The widest spacing in m of a continuous log, and of a log by stations, with room for rounding.
_DENSE, _SPARSE = 5.01, 100.1
_SAME_DEPTH = 1  # m; readings this close are repeated runs to the same bottom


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
        depth = base if settings.bht_depth is None else settings.bht_depth * scale
        reading = Points("heatflow.bht", np.array([depth]), np.array([settings.bht]))
        parts.append(Temperatures.of(reading, "bht"))
    return Temperatures.joined(parts) if parts else None


def joined(files: Sequence[Points]) -> Temperatures:
    """The readings of several files as one set. Each file's kind of reading is judged alone."""
    parts = [_with_kinds(each) for each in files]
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

    A correction of 5 K or more lowers the reading's error in full. A smaller one lowers it in
    proportion, and the reading also stays of the kind "bht".

    `method` is heatflow.bht_correction. `unit` is the length of the well's depth unit, in m.
    """
    raw, rise, error = readings.kind == "bht", np.zeros(len(readings.depth)), _ERRORS["corrected"]
    if method == "horner":
        rise = _horner_rise(readings)
    elif method != "none":
        by_depth = bottom_hole.harrison if method == "harrison" else bottom_hole.kehle
        rise, error = raw * by_depth(column.vertical_at(readings.depth)), _DEPTH_CORRECTION_ERROR
    usual = np.select([readings.kind == kind for kind in _ERRORS], list(_ERRORS.values()))
    usual = np.where(raw, np.interp(rise, [0, _LEAST_CORRECTION], [_ERRORS["bht"], error]), usual)
    readings = replace(
        readings,
        values=readings.values + rise,
        kind=np.where(rise >= _LEAST_CORRECTION, "corrected", readings.kind),
        error=first_known(readings.error, usual),
    ).in_order()
    _warn_of_corrections(method, int(raw.sum()), readings.depth[readings.kind == "bht"] / unit)
    return readings


def _horner_rise(readings: Temperatures) -> Array:
    """K that Horner's extrapolation adds to the warmest of the timed readings at each depth.

    It is NaN for the others at that depth, which it replaces, and 0 where there is no Horner line.
    """
    values, rise = readings.values, np.zeros(len(readings.depth))
    timed = np.flatnonzero((readings.kind == "bht") & (readings.shut_in * readings.circulation > 0))
    starts = np.flatnonzero(np.diff(readings.depth[timed]) > _SAME_DEPTH) + 1
    for rows in np.split(timed, starts) if timed.size else ():
        found = bottom_hole.horner(values[rows], readings.shut_in[rows], readings.circulation[rows])
        if not np.isnan(found):
            warmest = rows[values[rows].argmax()]
            rise[rows] = np.nan
            rise[warmest] = found - values[warmest]
    return rise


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
        little = f", or by under {_LEAST_CORRECTION:g} K" * (method != "none")
        warn(
            Kind.BHT_UNCORRECTED,
            f"{uncorrected.size} of {raw} bottom-hole temperatures were not corrected for "
            f"circulation{little}, and likely read low, often by 10 to 20 K.",
            remedies.get(method, f"{method.title()}'s method adds little in a shallow hole."),
            ((float(uncorrected[0]), float(uncorrected[-1])),),
        )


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
