"""What the report keeps of one well's outputs: its beds, position and thinned curves."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, cell_edges, run_edges
from thermlog.base.units import FOOT
from thermlog.records.report import Bed, FieldWell, Map, Thinned
from thermlog.records.summaries.base import columns, entries
from thermlog.records.summaries.profiles import HeatSummary, TemperatureRow
from thermlog.records.summaries.run import RunSummary
from thermlog.records.summaries.tables import IntervalRow
from thermlog.records.well import Well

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


def with_gaps(depth: Array) -> tuple[Array, Array]:
    """The depths with one inserted in each jump, and the indices at which they were inserted.

    The caller puts NaN at those indices, so that no line is drawn across a jump.
    """
    upper, lower = cell_edges(depth)
    jumps = np.flatnonzero(upper[1:] - lower[:-1] > 1e-6) + 1
    return np.insert(depth, jumps, lower[jumps - 1]), jumps


def extremes(values: Array, bins: int) -> Array:
    """The rows of the least and greatest value in each bin, and the ends of the longest gaps.

    >>> extremes(np.array([1, 9, 2, 2, 3, 3, 0, 3.0]), 2)
    array([0, 1, 4, 6, 7])
    """
    size, missing = len(values), np.isnan(values)
    width = -(-size // bins)
    table = np.append(values, np.full(-size % width, np.nan)).reshape(-1, width)
    starts = np.arange(0, size, width)
    low, high = (
        starts + np.where(np.isnan(table), np.inf, s * table).argmin(axis=1) for s in (1, -1)
    )
    kept = np.concatenate([low, high, [0, size - 1]]).clip(0, size - 1)
    return np.union1d(kept[~missing[kept]], _gap_rows(missing, bins))


def _gap_rows(missing: Array, bins: int) -> Array:
    """The first row of each of the longest gaps, and the known rows to either side."""
    edges = run_edges(missing)
    gaps = np.flatnonzero(missing[edges[:-1]])
    gaps = gaps[np.argsort(-np.diff(edges)[gaps], kind="stable")[: bins // 4]]
    beside = np.concatenate([edges[gaps] - 1, edges[gaps + 1]]).clip(0, len(missing) - 1)
    return np.union1d(beside[~missing[beside]], edges[gaps])


def commonest(codes: Array, bins: int) -> Array:
    """The rows that stand for a curve of codes: in each bin, the first with its commonest code.

    A null counts as a code. The curve's ends, and those of its longest gaps, are kept too.
    """
    size, whole = len(codes), np.nan_to_num(codes).astype(int).clip(0, 99)
    group = np.arange(size) // -(-size // bins)
    counts = np.bincount(100 * group + whole, minlength=100 * (group[-1] + 1)).reshape(-1, 100)
    rows = np.flatnonzero(whole == counts.argmax(axis=1)[group])
    firsts = rows[run_edges(group[rows])[:-1]]
    return np.union1d(firsts, [0, size - 1, *_gap_rows(np.isnan(codes), bins)])


def field_map(wells: Sequence[FieldWell]) -> Map | None:
    """The wells' positions, or None if no well has one.

    They are longitude and latitude, or X and Y if more wells have those. (0, 0) counts as missing.
    """
    angles, grid = {w.label: w.angles for w in wells}, {w.label: w.grid for w in wells}
    angles, grid = (
        {label: xy for label, xy in each.items() if np.isfinite(xy).all() and any(xy)}
        for each in (angles, grid)
    )
    if len(grid) > len(angles):
        return Map(("X", "Y"), 1, grid)
    if not angles:
        return None
    # A degree of longitude shrinks as cos(latitude). The floor keeps a polar map finite.
    latitude = np.radians(np.mean([north for _, north in angles.values()]))
    return Map(("Longitude", "Latitude"), 1 / max(float(np.cos(latitude)), 0.05), angles)


def along_the_field(wells: Sequence[FieldWell], chart: Map | None) -> list[FieldWell]:
    """The wells in order along the field's long axis, so that neighbours stand together.

    The axis is the first principal component of the positions. Wells with no position come last.
    """
    if not chart or len(chart.positions) < 2:
        return list(wells)
    points = np.array(list(chart.positions.values())) * (1, chart.stretch)
    axis = np.linalg.eigh(np.cov(points.T))[1][:, -1]
    along = dict(
        zip(chart.positions, points @ (axis * np.sign(axis[np.abs(axis).argmax()])), strict=True)
    )
    return sorted(wells, key=lambda well: along.get(well.label, np.inf))
