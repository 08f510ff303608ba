"""Measured temperatures made ready: each with a kind, corrected if asked, and with an error."""

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, percentile, typical_step
from thermlog.config.depth_keys import Heatflow
from thermlog.depth.column import DepthColumn
from thermlog.notices import Kind, warn
from thermlog.physics import bottom_hole
from thermlog.records.measurements import Points, Temperatures

# One sigma in K. An uncorrected reading is as uncertain as the usual correction is large.
_ERRORS = {"log": 1.0, "dst": 1.5, "point": 5.0, "corrected": 8.0, "bht": 15.0}
_BY_DEPTH_ERROR = 9.0  # of a correction that knows no times (ZetaWare, 983 pairs)
# Readings of these kinds are disturbed alike, so half of their variance never averages out.
_ALIKE, _SHARED = ("log", "corrected", "bht"), 0.5
_DENSE, _SPARSE = 5.01, 100.1  # m between the readings of a continuous log, and of one by stations
_SAME_DEPTH = 1  # m within which the runs of a logging job reach one bottom


def gather(
    given: Points | None, settings: Heatflow, scale: float, base: float
) -> Temperatures | None:
    """The table's readings and the config's, at log depths. `base` is the log's, in m."""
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
    """Close readings are a log; so are evenly spaced ones over much of the hole."""
    step = typical_step(depth)
    if not depth.size or np.ptp(depth) < 8.5 * step:
        return False
    even = percentile(np.abs(np.diff(depth) - step), 75) < 0.1 * step
    return bool(step <= _DENSE or (step <= _SPARSE and even and np.ptp(depth) > depth[-1] / 4))


def corrected(
    readings: Temperatures, method: str, column: DepthColumn, unit: float
) -> Temperatures:
    """With bottom-hole readings corrected, and no error left unstated. `unit` is the well's."""
    raw = readings.kind == "bht"
    if method == "horner":
        readings = _by_horner(readings)
    elif method != "none":
        below = np.maximum(readings.depth - column.along[-1], 0)
        vertical = np.interp(readings.depth, column.along, column.vertical) + below
        rise = (bottom_hole.harrison if method == "harrison" else bottom_hole.kehle)(vertical)
        readings = replace(
            readings,
            values=readings.values + raw * rise,
            kind=np.where(raw, "corrected", readings.kind),
            error=first_known(readings.error, np.where(raw, _BY_DEPTH_ERROR, np.nan)),
        )
    _advice(method, int(raw.sum()), readings.depth[readings.kind == "bht"] / unit)
    usual = np.select([readings.kind == kind for kind in _ERRORS], list(_ERRORS.values()))
    return replace(readings, error=first_known(readings.error, usual))


def _by_horner(readings: Temperatures) -> Temperatures:
    """The timed readings at each depth become one."""
    values, kind = readings.values.copy(), readings.kind.astype("U9")
    timed = np.flatnonzero((kind == "bht") & (readings.shut_in * readings.circulation > 0))
    starts = np.flatnonzero(np.diff(readings.depth[timed]) > _SAME_DEPTH) + 1
    for rows in np.split(timed, starts) if timed.size else ():
        found = bottom_hole.horner(values[rows], readings.shut_in[rows], readings.circulation[rows])
        if not np.isnan(found):
            values[rows] = np.nan
            values[rows[0]], kind[rows[0]] = found, "corrected"
    return replace(readings, values=values, kind=kind).in_order()


def _advice(method: str, raw: int, left: Array) -> None:
    if raw > left.size:
        warn(
            Kind.BHT_CORRECTED,
            f"{raw - left.size} of {raw} bottom-hole temperatures were corrected by "
            f"{method.title()}'s method.",
        )
    if left.size:
        warn(
            Kind.BHT_UNCORRECTED,
            f"{left.size} of {raw} bottom-hole temperatures were not corrected for circulation, "
            "and likely read low, often by 10 to 20 K.",
            "Horner's method needs two or more readings at one depth that warm with time, each "
            "with its shut-in and circulation. harrison and kehle need no times."
            if method == "horner"
            else "Set heatflow.bht_correction to horner, harrison or kehle.",
            ((float(left[0]), float(left[-1])),),
        )


def split_errors(readings: Temperatures) -> tuple[Array, Array]:
    """Each reading's own error, and a column for the error that each kind shares."""
    shared = np.sqrt(_SHARED) * (readings.kind[:, None] == np.array(_ALIKE))
    return readings.error * np.sqrt(1 - (shared**2).sum(axis=1)), readings.error[:, None] * shared
