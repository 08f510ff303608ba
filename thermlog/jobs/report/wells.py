"""Reads one well's outputs, and keeps what the report needs: its beds, position and thin curves."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, cell_edges, run_edges
from thermlog.base.config import Config, changed_lines
from thermlog.base.errors import InputError, ThermlogError
from thermlog.base.notices import collecting
from thermlog.base.units import metres_per
from thermlog.files.las.notes import inherited_config, with_run_notes
from thermlog.files.wells import read_log
from thermlog.jobs.report.given import as_if_run
from thermlog.jobs.workdir.folder import WellFiles, heat_summary, run_summary
from thermlog.jobs.workdir.freshness import edited_files, is_of_other_fit, why_stale
from thermlog.records.formations import is_thrust
from thermlog.records.report import Bed, CurrentFit, FieldWell, Thinned, WellReading
from thermlog.records.summaries.base import columns, entries
from thermlog.records.summaries.profiles import HeatSummary, TemperatureRow
from thermlog.records.summaries.run import RunSummary
from thermlog.records.summaries.tables import IntervalRow
from thermlog.records.well import Well
from thermlog.well.column import burial_at
from thermlog.well.header import well_position, with_header
from thermlog.well.zones import config_for, to_metres

_Vertical = Callable[[Array], Array]  # vertical depth in m, from log depths in the well's unit
_OWN = ("TC", "TC_P10", "TC_P90", "ROCK", "VSH", "PHIT")
_LOGS = ("gr", "rhob", "dt")
_TEMPERATURES = ("TEMP_MODEL", "TEMP_P10", "TEMP_P90")
_SMOOTH_BINS = 60  # enough for temperature, which is smooth
_SAME_DEPTH = 0.1  # in the well's unit; the summaries round their depths
_FAR_ERRORS, _FAR_K = 3, 5  # a reading is far from the model if it is beyond both


def well_or_why(folder: Path, bins: int, name: str, heat_failure: str | None) -> FieldWell | str:
    """What the report keeps of a well, or else why it is left out."""
    try:
        with collecting():  # the warnings that matter are in the summaries
            return _read_well(folder, name, bins, heat_failure)
    except (ThermlogError, OSError, ValueError) as error:
        return f"Its outputs cannot be read: {str(error).replace(str(folder / name), name)}"


def _read_well(folder: Path, name: str, bins: int, heat_failure: str | None) -> FieldWell:
    files = WellFiles(folder, name, "run")
    if not files.json.exists():
        return _read_given(files.of("heatflow"), bins)
    try:
        summary = run_summary(folder, name)
    except ValueError as error:
        raise InputError(f"{files.json.name} is damaged ({error}).") from None
    heat, warnings = _current_heat(files.of("heatflow"), heat_failure)
    for each in (files, files.of("heatflow")) if heat else (files,):
        if each.las in edited_files(each):
            warnings.append(
                f"{each.las.name} was changed after `{each.command}` wrote it. "
                f"The means are those of `{each.command}`."
            )
    formations = (row for row in summary.intervals if row.source == "tops")
    if heat and heat.intervals and not all(_same_interval(row, heat) for row in formations):
        warnings.append(
            "`heatflow` was given other tops than `run`. The formations are those of `run`, "
            "and their temperatures are read from the temperature curve."
        )
    well = with_run_notes(read_log(files.of("heatflow").las if heat else files.las))
    config = config_for(well, inherited_config(well, {}, "report"))
    return _field_well(files, well, config, summary, heat, warnings, bins)


def _read_given(files: WellFiles, bins: int) -> FieldWell:
    """A well whose TC did not come from `run`."""
    if why := why_stale(files.las):
        raise InputError(why)
    heat, well = heat_summary(files.folder, files.name), read_log(files.las)
    config = config_for(well, inherited_config(well, {}, "report"))
    well, summary = as_if_run(well, config, heat)
    edited = [f"{path.name} was changed after `heatflow` wrote it." for path in edited_files(files)]
    return _field_well(files, well, config, summary, heat, edited, bins)


def _field_well(
    files: WellFiles,
    well: Well,
    config: Config,
    summary: RunSummary,
    heat: HeatSummary | None,
    warnings: list[str],
    bins: int,
) -> FieldWell:
    """The well's beds, position and thinned curves, with its summaries."""
    with_facts, with_datum, _ = with_header(well, config)
    vertical, place = _vertical(with_facts, with_datum), well_position(with_facts)
    curves = _thinned_curves(well, summary, vertical, bins)
    if "TC" not in curves:
        raise InputError(f"{files.las.name} holds no TC of thermlog's.")
    thrusts = [top.top - _SAME_DEPTH for top in well.tops if is_thrust(top.name)]
    beds = [
        replace(bed, block=sum(depth < bed.means.top for depth in thrusts))
        for bed in _beds_of(summary, heat, curves, vertical)
    ]
    return FieldWell(
        files.name,
        summary.well.name if files.command == "run" or not heat else heat.well,
        summary,
        heat,
        beds,
        curves,
        changed_lines(config),
        warnings,
        (place.longitude, place.latitude),
        (place.x, place.y),
        heat.heat_flow_mw_m2 * config.heatflow.heat_flow_error if heat else np.nan,
    )


def _current_heat(files: WellFiles, failure: str | None) -> tuple[HeatSummary | None, list[str]]:
    """The summary of `heatflow` if it rests on the well's present TC, or else a warning."""
    if failure is not None:
        return None, [f"It has no temperatures, as its last `heatflow` failed: {failure}"]
    if not files.json.exists():
        return None, []
    try:
        heat = heat_summary(files.folder, files.name)
    except ValueError:
        return None, [
            f"{files.json.name} is damaged, so it has no temperatures. Run `heatflow` again."
        ]
    is_from_run = heat.input.file == files.of("run").las.name
    if is_from_run and files.las.is_file() and not why_stale(files.las):
        return heat, []
    if is_of_other_fit(files, entries(heat)):
        return None, ["Its temperatures are of an earlier fit of the field, and are left out."]
    return None, [
        "Its temperatures were not made from this TC, and are left out. Run `heatflow` again."
    ]


def _vertical(well: Well, config: Config) -> _Vertical:
    """Vertical depth in m below the log's zero, which is known even where the datum is not."""
    surface = (config.datum.height or 0) * to_metres(well, config)
    buried = burial_at(well, config)
    return lambda depth: buried(depth * well.depth_unit.factor) + surface


def _thinned_curves(
    well: Well, summary: RunSummary, vertical: _Vertical, bins: int
) -> dict[str, Thinned]:
    """The curves that the report draws, by name, each thinned to about `bins` depth bins."""
    labelled = dict(well.labelled_curves())
    curves = {name: well.own_curve(name) for name in (*_OWN, *_TEMPERATURES)}
    for log in _LOGS:
        first_run = str(summary.logs[log].curve).split(", ")[0] if log in summary.logs else ""
        curves[log.upper()] = labelled.get(first_run)
    depth, jumps = _with_gaps(well.depth[well.order])
    found = {}
    for name, curve in curves.items():
        if (
            curve
            and not np.isnan(values := np.insert(curve.values[well.order], jumps, np.nan)).all()
        ):
            pick = commonest if name == "ROCK" else extremes
            rows = pick(values, _SMOOTH_BINS if name in _TEMPERATURES else bins)
            found[name] = Thinned(depth[rows], vertical(depth[rows]), values[rows], curve.item.unit)
    return found


def _beds_of(
    summary: RunSummary,
    heat: HeatSummary | None,
    curves: Mapping[str, Thinned],
    vertical: _Vertical,
) -> list[Bed]:
    """The well's formations from the top down, or with no tops its configured intervals.

    A bed's temperatures are those in the summary of `heatflow`, or else those of the curves.
    """
    rows = [row for row in summary.intervals if row.source == "tops"]
    rows = rows or [row for row in summary.intervals if row.source == "config"]
    beds = []
    for row in sorted(rows, key=lambda row: row.top):
        top, base = vertical(np.array([row.top, row.base])).tolist()
        layer = heat and _same_interval(row, heat)
        layer = layer or _layer_from_curves(row, curves, top, base)
        beds.append(Bed(row.interval, top, base, row, replace(layer, source=row.source)))
    return beds


def _layer_from_curves(
    row: IntervalRow, curves: Mapping[str, Thinned], top: float, base: float
) -> TemperatureRow:
    """A row of the table of layers for a bed that `heatflow` has none for. Depths are in m."""
    middle, unit = (row.top + row.base) / 2, metres_per(row.depth_unit)
    upper, lower = (_at(curves.get("TEMP_MODEL"), depth) for depth in (row.top, row.base))
    mid, low, high = (_at(curves.get(name), middle) for name in _TEMPERATURES)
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


def _same_interval(row: IntervalRow, heat: HeatSummary) -> TemperatureRow | None:
    """The row of `heatflow` with this name, top and base. It cuts its tops at the ground."""
    ground = heat.datum_height_m / metres_per(heat.depth_unit)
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


def with_readings(wells: Sequence[FieldWell], fit: CurrentFit) -> list[FieldWell]:
    """The wells with their readings: as the field's fit judged them, or else as `heatflow` did."""
    rows: dict[str, list[Mapping[str, str]]] = {}
    for row in fit.readings:
        rows.setdefault(row["well"], []).append(row)
    return [
        replace(well, readings=list(_readings(well.heat, rows.get(well.heat.well, ()))))
        if well.heat
        else well
        for well in wells
    ]


def _readings(heat: HeatSummary, fitted: Sequence[Mapping[str, str]]) -> Iterator[WellReading]:
    """A well's readings. `fitted` are its rows of field_readings.csv."""
    in_fit = heat.mode == "field" and bool(fitted)
    for row in fitted if in_fit else ():
        keys = ("depth", "burial_m", "temp_measured", "temp_fitted")
        depth, burial, measured, expected = (float(row[key] or "nan") for key in keys)
        vertical, is_false = burial + heat.datum_height_m, row["outlier"].lower() == "true"
        yield WellReading(
            depth, vertical, row["kind"], measured, expected, "false" if is_false else "used"
        )
    for each in heat.readings:
        if in_fit and each.used:
            continue
        is_far = abs(each.temp_degc - each.temp_model_degc) > max(
            _FAR_K, _FAR_ERRORS * each.error_k
        )
        yield WellReading(
            each.depth,
            each.tvd * metres_per(heat.depth_unit),
            each.kind,
            each.temp_degc,
            each.temp_model_degc,
            "unused" if not each.used else "far" if is_far else "used",
        )


def _with_gaps(depth: Array) -> tuple[Array, Array]:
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
