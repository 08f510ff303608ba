"""Prepare measured temperatures: give each a kind and an error, and correct them if asked."""

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, percentile, typical_step
from thermlog.config.depth_keys import HeatflowKeys
from thermlog.depth.column import DepthColumn
from thermlog.notices import Kind, warn
from thermlog.physics import bottom_hole
from thermlog.records.measurements import Points, Temperatures

# The default error of each kind of reading, one sigma in K. That of an uncorrected bottom-hole
# temperature is about the size of the usual correction.
_ERRORS = {"log": 1.0, "dst": 1.5, "point": 5.0, "corrected": 8.0, "bht": 15.0}
_DEPTH_CORRECTION_ERROR = 9.0  # K, after Harrison or Kehle (ZetaWare, 983 pairs)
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
        table = given if isinstance(given, Temperatures) else Temperatures.of(given)
        unstated = table.kind == ""
        kind = np.where(unstated, "log" if _is_log(table.depth[unstated]) else "point", table.kind)
        parts.append(
            replace(table, depth=table.depth + settings.temperature_shift * scale, kind=kind)
        )
    if settings.bht is not None:
        depth = base if settings.bht_depth is None else settings.bht_depth * scale
        reading = Points("heatflow.bht", np.array([depth]), np.array([settings.bht]))
        parts.append(Temperatures.of(reading, "bht"))
    return Temperatures.joined(parts) if parts else None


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
    raw = readings.kind == "bht"
    if method == "horner":
        readings = _by_horner(readings)
    elif method != "none":
        vertical = column.vertical_at(readings.depth)
        rise = (bottom_hole.harrison if method == "harrison" else bottom_hole.kehle)(vertical)
        readings = replace(
            readings,
            values=readings.values + raw * rise,
            kind=np.where(raw, "corrected", readings.kind),
            error=first_known(readings.error, np.where(raw, _DEPTH_CORRECTION_ERROR, np.nan)),
        )
    _warn_of_corrections(method, int(raw.sum()), readings.depth[readings.kind == "bht"] / unit)
    usual = np.select([readings.kind == kind for kind in _ERRORS], list(_ERRORS.values()))
    return replace(readings, error=first_known(readings.error, usual))


def _by_horner(readings: Temperatures) -> Temperatures:
    """Replace the timed bottom-hole readings at each depth by their Horner extrapolation.

    Readings that give no Horner line stay as they are.
    """
    values, kind = readings.values.copy(), readings.kind.astype("U9")
    timed = np.flatnonzero((kind == "bht") & (readings.shut_in * readings.circulation > 0))
    starts = np.flatnonzero(np.diff(readings.depth[timed]) > _SAME_DEPTH) + 1
    for rows in np.split(timed, starts) if timed.size else ():
        found = bottom_hole.horner(values[rows], readings.shut_in[rows], readings.circulation[rows])
        if not np.isnan(found):
            values[rows] = np.nan
            values[rows[0]], kind[rows[0]] = found, "corrected"
    return replace(readings, values=values, kind=kind).in_order()


def _warn_of_corrections(method: str, raw: int, uncorrected: Array) -> None:
    """Say how many of the `raw` readings were corrected. `uncorrected` holds the others' depths."""
    if raw > uncorrected.size:
        warn(
            Kind.BHT_CORRECTED,
            f"{raw - uncorrected.size} of {raw} bottom-hole temperatures were corrected by "
            f"{method.title()}'s method.",
        )
    if uncorrected.size:
        warn(
            Kind.BHT_UNCORRECTED,
            f"{uncorrected.size} of {raw} bottom-hole temperatures were not corrected for "
            "circulation, and likely read low, often by 10 to 20 K.",
            "Horner's method needs two or more readings at one depth that warm with time, each "
            "with its shut-in and circulation. harrison and kehle need no times."
            if method == "horner"
            else "Set heatflow.bht_correction to horner, harrison or kehle.",
            ((float(uncorrected[0]), float(uncorrected[-1])),),
        )


def split_errors(readings: Temperatures) -> tuple[Array, Array]:
    """Split each reading's error into an independent part and a shared bias, both in K.

    The second array has a row for each reading and a column for each kind that shares a bias. The
    squares of a reading's parts add up to the square of its error.
    """
    shared = np.sqrt(_SHARED_VARIANCE) * (readings.kind[:, None] == np.array(_BIASED_KINDS))
    return readings.error * np.sqrt(1 - (shared**2).sum(axis=1)), readings.error[:, None] * shared
