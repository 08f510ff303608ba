"""What the report keeps of one well's outputs."""

from collections.abc import Callable, Mapping

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.units import FOOT
from thermlog.records.report import Bed, Thinned
from thermlog.records.well import Well
from thermlog.report.thin import commonest, extremes, with_gaps
from thermlog.summaries.base import columns, entries
from thermlog.summaries.profiles import HeatSummary, TemperatureRow
from thermlog.summaries.run import RunSummary
from thermlog.summaries.tables import IntervalRow

Vertical = Callable[[Array], Array]  # vertical depth in m, from log depths in the well's unit
_OWN = ("TC", "TC_P10", "TC_P90", "ROCK", "VSH", "PHIT")
_LOGS = ("gr", "rhob", "dt")
TEMPERATURES = ("TEMP_MODEL", "TEMP_P10", "TEMP_P90")
_SMOOTH_BINS = 60  # enough for temperature, which is smooth
_SAME_DEPTH = 0.1  # in the well's unit; the summaries round their depths


def thinned_curves(
    well: Well, summary: RunSummary, vertical: Vertical, bins: int
) -> dict[str, Thinned]:
    """The curves that the report draws, by name, each thinned to about `bins` depth bins."""
    labelled = dict(well.labelled_curves())
    curves = {name: well.own_curve(name) for name in (*_OWN, *TEMPERATURES)}
    for log in _LOGS:
        first_run = str(summary.logs[log].curve).split(", ")[0] if log in summary.logs else ""
        curves[log.upper()] = labelled.get(first_run)
    depth, jumps = with_gaps(well.depth[well.order])
    found = {}
    for name, curve in curves.items():
        if (
            curve
            and not np.isnan(values := np.insert(curve.values[well.order], jumps, np.nan)).all()
        ):
            pick = commonest if name == "ROCK" else extremes
            rows = pick(values, _SMOOTH_BINS if name in TEMPERATURES else bins)
            found[name] = Thinned(depth[rows], vertical(depth[rows]), values[rows], curve.item.unit)
    return found


def beds_of(
    summary: RunSummary, heat: HeatSummary | None, curves: Mapping[str, Thinned], vertical: Vertical
) -> list[Bed]:
    """The well's formations from the top down, or with no tops its configured intervals.

    A bed's temperatures are those in the summary of `heatflow`, or else those of the curves.
    """
    rows = [row for row in summary.intervals if row.source == "tops"]
    rows = rows or [row for row in summary.intervals if row.source == "config"]
    beds = []
    for row in sorted(rows, key=lambda row: row.top):
        top, base = vertical(np.array([row.top, row.base])).tolist()
        layer = heat and same_interval(row, heat)
        layer = layer or _layer_from_curves(row, curves, top, base)
        beds.append(Bed(row.interval, top, base, row, replace(layer, source=row.source)))
    return beds


def _layer_from_curves(
    row: IntervalRow, curves: Mapping[str, Thinned], top: float, base: float
) -> TemperatureRow:
    """A row of the table of layers for a bed that `heatflow` has none for. Depths are in m."""
    middle, unit = (row.top + row.base) / 2, FOOT if row.depth_unit == "ft" else 1
    upper, lower = (_at(curves.get("TEMP_MODEL"), depth) for depth in (row.top, row.base))
    mid, low, high = (_at(curves.get(name), middle) for name in TEMPERATURES)
    logged = curves["TC"].depth
    return TemperatureRow(
        **{key: value for key, value in entries(row).items() if key in columns(TemperatureRow)},
        tvd_top=top / unit,
        tvd_base=base / unit,
        temp_top=upper,
        temp_mid=mid,
        temp_base=lower,
        temp_mid_p10=low,
        temp_mid_p90=high,
        gradient=1000 * (lower - upper) / (base - top) if base > top else np.nan,
        tc_insitu=np.nan,
        extrapolated=not logged[0] <= middle <= logged[-1],
    )


def same_interval(row: IntervalRow, heat: HeatSummary) -> TemperatureRow | None:
    """The row of `heatflow` with this name, top and base. It cuts its tops at the ground."""
    ground = heat.datum_height_m / (FOOT if heat.depth_unit == "ft" else 1)
    for each in heat.intervals:
        top_apart = min(abs(each.top - top) for top in (row.top, max(row.top, ground)))
        if (
            each.interval == row.interval
            and max(top_apart, abs(each.base - row.base)) < _SAME_DEPTH
        ):
            return each
    return None


def _at(curve: Thinned | None, depth: float) -> float:
    """A curve's value at a log depth; NaN beyond its ends, or if there is no curve."""
    return float(np.interp(depth, curve.depth, curve.values, np.nan, np.nan)) if curve else np.nan
