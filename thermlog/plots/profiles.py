"""The depth plots of `heatflow` and `stress`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from thermlog.base.arrays import Array, nulls, percentile
from thermlog.plots import style
from thermlog.plots.sheet import Key, Sheet
from thermlog.plots.tracks import (
    Rows,
    Scale,
    Trace,
    class_track,
    curve_track,
    name_track,
    round_scale,
)
from thermlog.records.measurements import Temperatures
from thermlog.records.result import Profile
from thermlog.records.summaries.profiles import HeatSummary, StressSummary

_GRADIENT_HALF_WINDOW = 10  # m to either side, over which a measured gradient is taken
_BULLARD_WIDTH = 4.4  # inches


def heatflow_figure(profile: Profile[HeatSummary]) -> Figure:
    """TC, temperature, gradient and heat flow against depth, and the Bullard plot of a fit."""
    curves, summary = profile.curves, profile.summary
    sheet, rows = _sheet(profile, 4, [target.depth for target in summary.at])
    _tc_tracks(sheet, rows, profile)
    keys = _temperature_track(sheet, rows, profile)
    measured = _measured_gradient(profile)
    scale = _scale(curves["TEMP_GRAD"], measured, clip=0.5)
    traces = [
        Trace("measured, over 20 m", measured, style.RED, scale, 1),
        Trace("Gradient (K/km), modelled", curves["TEMP_GRAD"], style.INK, scale, 0.4),
    ]
    curve_track(sheet, rows, 1.9, traces, numbered=True)
    _heat_flow_track(sheet, rows, profile)
    named = [row for row in summary.intervals if row.source == "tops"]
    name_track(sheet, "Formation", [(row.interval, row.top, row.base) for row in named])
    error = f" ± {summary.uncertainty_mw_m2:.1f}" if summary.uncertainty_mw_m2 else ""
    subtitle = (
        f"Heat flow {summary.heat_flow_mw_m2:.1f}{error} mW/m² at "
        f"{summary.heat_flow_depth:g} {summary.depth_unit}, {summary.heat_flow_origin}. "
        + (f"Misfit {summary.misfit.rms_k:.2f} K rms. " if summary.misfit else "")
        + f"From {profile.well.source}."
    )
    legends = [("Key", keys)] if keys else []
    # Readings at one depth give a single point, through which any line fits.
    bullard = profile.bullard if profile.bullard and np.ptp(profile.bullard[0]) > 0 else None
    figure = sheet.finish(profile.well.name, subtitle, legends, _BULLARD_WIDTH if bullard else 0)
    if bullard:
        _bullard_panel(figure, sheet, *bullard, profile)
    return figure


def _tc_tracks(sheet: Sheet, rows: Rows, profile: Profile[HeatSummary]) -> None:
    """Draws TC as logged and in situ. Where readings moved it, also before and after."""
    shown, in_situ = profile.shown, profile.curves["TC_INSITU"]
    scale = _scale(in_situ, shown["TC"], shown.get("TC_AFTER", in_situ), clip=0.1)
    ambient = Trace("TC (W/(m K)), ambient", shown["TC"], style.SKY, scale)
    if "TC_AFTER" in shown:
        before, after = shown["TC_BEFORE"], shown["TC_AFTER"]
        cause = "the field's fit" if profile.summary.mode == "field" else "the readings"
        traces = [
            Trace(f"after {cause}", after, style.ORANGE, scale),
            Trace("Ambient TC (W/(m K)), before", before, style.SKY, scale),
        ]
        curve_track(sheet, rows, 1.9, traces, numbered=True)
        change = 100 * (after / before - 1)
        if profile.summary.mode == "field":  # what the neighbours filled in is no change to the log
            change = np.where(np.isnan(shown["TC"]), np.nan, change)
        trace = Trace("Change (%)", change, style.ORANGE, _scale(change, np.array([-10, 10])), 1)
        curve_track(sheet, rows, 1.4, [trace], numbered=True)
        ambient = Trace("TC (W/(m K)), ambient, after", after, style.ORANGE, scale)
    traces = [Trace("in situ, gaps bridged", in_situ, style.INK, scale), ambient]
    curve_track(sheet, rows, 1.9, traces, numbered=True)


def _temperature_track(sheet: Sheet, rows: Rows, profile: Profile[HeatSummary]) -> list[Key]:
    """Draws the modelled temperature, readings and targets, and gives the legend entries."""
    curves, width = profile.curves, 2.6
    band = (curves["TEMP_P10"], curves["TEMP_P90"]) if "TEMP_P10" in curves else None
    points = profile.measured and profile.measured.between(profile.along[0], profile.along[-1])
    hottest = np.array([target.temp_p90_degc for target in profile.summary.at])
    scale = _scale(
        curves["TEMP_MODEL"],
        profile.shown.get("TEMP_BEFORE", hottest),
        hottest,
        *(band or ()),
        *([points.values] if points else ()),
    )
    traces = [Trace("Temperature (°C), modelled", curves["TEMP_MODEL"], style.INK, scale, 1)]
    if (before := profile.shown.get("TEMP_BEFORE")) is not None:
        traces.insert(0, Trace("before the readings", before, style.SKY, scale, 1))
    left = curve_track(sheet, rows, width, traces, band, numbered=True)
    keys = [Key("P10 to P90", style.BAND)] if band else []

    def to_x(degc: Array) -> Array:
        return left + width * scale.position(degc)

    if points and points.depth.size:
        y = sheet.y(points.depth / profile.well.depth_unit.factor)
        keys += _readings(sheet, points, to_x, y)
    for target in profile.summary.at:
        low, x, high = to_x(
            np.array([target.temp_p10_degc, target.temp_model_degc, target.temp_p90_degc])
        )
        y = sheet.y(target.depth)
        diamond = {"marker": "D", "markevery": [1], "markersize": 4.5}
        sheet.line(np.array([low, x, high]), np.full(3, y), style.WINE, 1.2, **diamond)
        label = f"{target.temp_model_degc:.0f} °C" + ", extrapolated" * target.extrapolated
        label_x, align = (low - 0.06, "right") if x > left + width / 2 else (high + 0.06, "left")
        sheet.text(label_x, y, label, 8, color=style.WINE, ha=align)
    return keys + [Key("target, P10 to P90", style.WINE)] * bool(profile.summary.at)


def _readings(
    sheet: Sheet, points: Temperatures, to_x: Callable[[Array], Array], y: Array
) -> list[Key]:
    """Draws a temperature log as fine dots, and single readings with their error bars."""
    x, is_log = to_x(points.values), points.kind == "log"
    every = max(int(is_log.sum()) // 3000, 1)
    sheet.line(x[is_log][::every], y[is_log][::every], style.RED, 0, marker="o", markersize=0.8)
    ends = [to_x(points.values + side * points.error)[~is_log] for side in (-1, 1, np.nan)]
    sheet.line(
        np.ravel(ends, "F"), np.repeat(y[~is_log], 3), style.RED, 0.9, marker="|", markersize=4
    )
    sheet.line(x[~is_log], y[~is_log], style.RED, 0, marker="o", markersize=4.5)
    return [Key("measured" + ", ± 1 s.d." * (not is_log.all()), style.RED)]


def _measured_gradient(profile: Profile[HeatSummary]) -> Array:
    """The measured gradient in K/km of vertical depth. Null unless the readings are dense."""
    points, along = profile.measured, profile.along
    if (
        not points
        or points.depth.size < 2
        or percentile(np.diff(points.depth), 50) > _GRADIENT_HALF_WINDOW
    ):
        return nulls(len(along))
    ends = np.array([along - _GRADIENT_HALF_WINDOW, along + _GRADIENT_HALF_WINDOW])
    rise = np.diff(np.interp(ends, points.depth, points.values, np.nan, np.nan), axis=0)[0]
    drop = np.diff(np.interp(ends, along, profile.shown["TVD"], np.nan, np.nan), axis=0)[0]
    return np.asarray(1000 * rise / np.where(drop > 1, drop, np.nan))


def _heat_flow_track(sheet: Sheet, rows: Rows, profile: Profile[HeatSummary]) -> None:
    """Draws the modelled heat flow, and that fitted in each depth window."""
    depth = profile.along / profile.well.depth_unit.factor
    flow, error, as_measured = (nulls(len(depth)) for _ in range(3))
    for window in profile.summary.windows or ():
        at = (depth >= window.top) & (depth <= window.base)
        flow[at], error[at] = window.heat_flow_mw_m2, window.uncertainty_mw_m2
        as_measured[at] = window.uncorrected_mw_m2
    scale = _scale(1.1 * profile.curves["HFLOW"], flow + error, as_measured)
    traces = [Trace("windows, ± 1 s.d. shaded", as_measured, style.RED, scale, 1.2)]
    if profile.summary.palaeoclimate_steps:
        traces.append(Trace("corrected for palaeoclimate", flow, style.BLUE, scale, 1.2))
    traces.append(
        Trace("Heat flow (mW/m²), modelled", profile.curves["HFLOW"], style.INK, scale, 1)
    )
    curve_track(sheet, rows, 1.9, traces, (as_measured - error, as_measured + error), numbered=True)


def _bullard_panel(
    figure: Figure,
    sheet: Sheet,
    resistance: Array,
    temperature: Array,
    profile: Profile[HeatSummary],
) -> None:
    """Draws temperature against thermal resistance with the fitted line, and the residuals."""
    width, height = figure.get_size_inches()
    side, every = _BULLARD_WIDTH - 0.9, max(len(resistance) // 3000, 1)
    left = (sheet.right + 0.85) / width
    upper, lower = (
        figure.add_axes((left, 1 - base / height, side / width, tall / height))
        for base, tall in ((sheet.upper + side, side), (sheet.upper + side + 2.6, 2))
    )
    summary = profile.summary
    slope = summary.surface_heat_flow_mw_m2 / 1000  # W/m2
    fitted = summary.surface_temperature_degc + slope * resistance
    dots = {"color": style.RED, "markersize": 5 if len(resistance) < 50 else 1.2}
    upper.plot(resistance[::every], temperature[::every], "o", **dots)  # type: ignore[arg-type]
    upper.axline((resistance[0], fitted[0]), slope=slope, color=style.INK, lw=0.8)
    lower.plot(resistance[::every], (fitted - temperature)[::every], "o", **dots)  # type: ignore[arg-type]
    lower.axhline(0, color=style.INK, lw=0.8)
    lower.set_xlim(upper.get_xlim())
    upper.set_title("Bullard plot", size=10)
    upper.set_ylabel("Temperature less heat production and climate (°C)", size=8)
    lower.set_ylabel("Fitted less measured (K)", size=8)
    for axes in (upper, lower):
        axes.set_xlabel("Thermal resistance (m² K/W)", size=8)
        axes.tick_params(labelsize=7)
        axes.grid(color=style.RULE, linewidth=0.4)


def stress_figure(profile: Profile[StressSummary]) -> Figure:
    """Overburden, pore pressure and the effective stresses against depth, beside their inputs."""
    (sheet, rows), curves, shown = _sheet(profile, 6), profile.curves, profile.shown
    for trace in (
        Trace("Temperature (°C)", shown["TEMP"], style.RED, _scale(shown["TEMP"]), 1),
        Trace("Drained K (GPa)", shown["KDRY"], style.GREEN, _scale(shown["KDRY"], clip=0.2)),
        Trace("Biot's coefficient", shown["BIOT"], style.ORANGE, Scale(0, 1)),
    ):
        curve_track(sheet, rows, 1.4, [trace], numbered=True)
    scale = _scale(curves["SV"], curves["PP"])
    traces = [
        Trace("Terzaghi effective stress", curves["SEFF_TERZAGHI"], style.GREY, scale, 1.2),
        Trace("Pore pressure", curves["PP"], style.BLUE, scale, 1.2),
        Trace("Non-isothermal effective stress", curves["SEFF_THERMAL"], style.RED, scale, 0.4),
        Trace("Biot effective stress", curves["SEFF_BIOT"], style.ORANGE, scale, 0.4),
        Trace("Overburden (all in MPa)", curves["SV"], style.INK, scale, 1.2),
    ]
    curve_track(sheet, rows, 4, traces, numbered=True)
    in_row = rows.reduce(np.bitwise_or, curves["SEFF_QC"].astype(int))
    for flag, title in ((1, "held at zero"), (2, "density bridged")):
        if (marked := (in_row & flag > 0) * 1).any():
            class_track(sheet, rows, 0.16, title, marked, {1: style.GREY})
    subtitle = (
        f"Vertical stress. Pore pressure: {profile.summary.pore_pressure_from}. Temperature: "
        f"{profile.summary.temperature_from}. From {profile.well.source}."
    )
    return sheet.finish(profile.well.name, subtitle, [])


def _sheet(
    profile: Profile[Any], header_rows: int, targets: Sequence[float] = ()
) -> tuple[Sheet, Rows]:
    """An empty sheet that reaches the base of the profile, or just below the deepest target."""
    unit = profile.well.depth_unit
    depth = profile.along / unit.factor
    base = max([depth[-1], *(1.02 * each for each in targets)])
    sheet = Sheet(depth[0], base, unit.name, header_rows)
    return sheet, Rows(sheet, depth)


def _scale(*values: Array, clip: float = 0) -> Scale:
    """A round scale that holds zero and the values, but for `clip` percent of them at each end."""
    low, high = (percentile(np.concatenate(values), share) for share in (clip, 100 - clip))
    return round_scale(np.fmin(low, 0), np.fmax(high, 0))
