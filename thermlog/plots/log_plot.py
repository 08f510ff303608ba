"""A well's curves against depth: the finished sheet of `run`, and plain axes to draw on."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from thermlog.base.arrays import Array, nulls, percentile
from thermlog.base.catalog import MODEL_CODES, MODEL_CURVES, ROCK_CODES, Flag
from thermlog.base.errors import ConfigError
from thermlog.base.units import FOOT
from thermlog.plots import style
from thermlog.plots.sheet import Key, Sheet
from thermlog.plots.tracks import (
    Rows,
    Scale,
    Trace,
    class_track,
    code_track,
    curve_track,
    name_track,
    step_line,
)
from thermlog.records.result import WellResult

_TRACK_WIDTH, _TC_WIDTH = 1.35, 3.4  # inches
_OTHER_TC_LABELS = {name: model for model, name in MODEL_CURVES.items()} | {"TC_UNCAL": "no core"}
_FLAG_LABELS = {
    Flag.IMPOSSIBLE: "impossible",
    Flag.FLAT: "flat line",
    Flag.WASHOUT: "bad hole",
    Flag.SPIKE: "sonic spike",
    Flag.BARITE: "bad PEF",
    Flag.SHEAR: "bad shear",
    Flag.POROSITY_CLIPPED: "PHIT clipped",
    Flag.BIOT_CLIPPED: "BIOT at limit",
    Flag.SUSPENDED_CAPPED: "volume capped",
    Flag.OUTSIDE_FIT: "next equation",
    Flag.EXTRAPOLATED: "extrapolated",
}
_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.SKY)


def log_figure(
    result: WellResult, top: float | None = None, base: float | None = None, models: bool = False
) -> Figure:
    """The depth plot of a well from `top` to `base`, in its own depth unit.

    With `models`, each model's own TC gets a track.
    """
    sheet, rows = well_sheet(result, top, base)
    gr = gamma_ray(result, rows)
    for traces in _log_traces(result, rows, gr, models):
        curve_track(sheet, rows, _TRACK_WIDTH, traces)
    rocks = rock_tracks(sheet, rows, result)
    scale = tc_scale(rows, result)
    marks = _tc_track(sheet, rows, result, scale)
    for name, label in _OTHER_TC_LABELS.items() if models else ():
        if name in result.curves:
            curve_track(sheet, rows, 1, [Trace(label, result.curves[name], style.SLATE, scale)])
    chosen = result.curves["TC_MODEL"] if len(result.run_summary.models) > 1 else None
    legends = [
        ("GR", end_point_keys(gr, rows)),
        ("TC", marks),
        ("Rock", rocks),
        ("Model", code_track(sheet, rows, 0.2, "model", chosen, MODEL_CODES, style.MODEL_STRIP)),
        ("Flags", _flag_track(sheet, rows, result.curves["TC_QC"].astype(int))),
    ]
    span_tracks(sheet, result)
    files = ", ".join(path.name for path, _ in result.well.parts) or result.well.source
    subtitle = (
        f"Thermal conductivity at ambient conditions, {result.config.state}; model: "
        f"{', '.join(result.run_summary.models)}. "
        f"By thermlog {result.run_summary.thermlog_version}, from {files}."
    )
    whole = [
        s.name
        for s in result.spans
        if s.source != "well" and np.allclose((s.top, s.base), (sheet.top, sheet.base))
    ]
    title = ": ".join([result.well.name, *whole[:1]])
    return sheet.finish(title, subtitle, [pair for pair in legends if pair[1]])


def depth_figure(
    depth: Array,
    curves: Mapping[str, Array],
    tracks: Sequence[Sequence[str]],
    units: Mapping[str, str],
    depth_label: str,
    limits: tuple[float, float],
    title: str,
) -> Figure:
    """One Axes a track, with values across and depth down. A curve with a band has it shaded."""
    figure = Figure((1 + 2.4 * len(tracks), 8), layout="constrained")
    axes = figure.subplots(1, len(tracks), sharey=True, squeeze=False)[0]
    for track, names in zip(axes, tracks, strict=True):
        track.set_prop_cycle(color=_COLOURS)
        for name in names:
            (line,) = track.plot(curves[name], depth, linewidth=0.8, label=name)
            if band := [curves[each] for each in style.BANDS.get(name, ()) if each in curves]:
                low, high = band[0], band[-1]
                track.fill_betweenx(depth, low, high, color=line.get_color(), alpha=0.2, lw=0)
        labels = (f"{name} ({units[name]})" if units.get(name) else name for name in names)
        track.set_xlabel("\n".join(labels), parse_math=False)
        track.grid(color=style.RULE, linewidth=0.5)
        if len(names) > 1:
            for text in track.legend(loc="lower left").get_texts():
                text.set_parse_math(False)
    axes[0].set_ylim(limits[1], limits[0])
    axes[0].set_ylabel(depth_label, parse_math=False)
    figure.suptitle(title, parse_math=False)
    return figure


def well_sheet(result: WellResult, top: float | None, base: float | None) -> tuple[Sheet, Rows]:
    """An empty sheet for a window of the well, and the samples in it."""
    depth, unit = result.depth, result.well.depth_unit.name
    top, base = depth[0] if top is None else top, depth[-1] if base is None else base
    if not ((depth >= top) & (depth <= base)).any():
        raise ConfigError(
            f"{result.well.source}: nothing to plot from {top:g} to {base:g}: the log runs from "
            f"{depth[0]:g} to {depth[-1]:g} {unit}."
        )
    sheet = Sheet(top, base, unit, header_rows=3)
    return sheet, Rows(sheet, depth)


def rock_tracks(sheet: Sheet, rows: Rows, result: WellResult) -> list[Key]:
    """Draws the described rock, if any, beside the interpreted one. Gives one legend for both."""
    described = np.where(result.described_rock > 0, result.described_rock, np.nan)
    keys = code_track(sheet, rows, 0.3, "described", described, ROCK_CODES, style.ROCK_COLOURS)
    found = result.curves.get("ROCK")
    found_keys = code_track(sheet, rows, 0.42, "rock", found, ROCK_CODES, style.ROCK_COLOURS)
    return found_keys + [key for key in keys if key not in found_keys]


def span_tracks(sheet: Sheet, result: WellResult) -> None:
    """Draws the names of the configured intervals, and of the formations."""
    for source, title in (("config", "Interval"), ("tops", "Formation")):
        name_track(
            sheet, title, [(s.name, s.top, s.base) for s in result.spans if s.source == source]
        )


def output_curve(result: WellResult, name: str) -> Array:
    """An output curve, all null if the well lacks it."""
    return result.curves.get(name, nulls(len(result.order)))


def gamma_ray(result: WellResult, rows: Rows) -> Trace:
    """The gamma ray as the end points apply to it, with them, on a scale that holds both."""
    gr, raw, inside = result.logs["gr"], result.raw_logs["gr"], rows.inside
    no_vsh = np.isnan(result.curves.get("VSH", np.nan))  # as in igneous rock
    lines = tuple(np.where(no_vsh, np.nan, line) for line in result.gr_end_points)
    high = np.fmax(percentile(gr[inside], 98), 1.02 * percentile(lines[1][inside], 100))
    scale = Scale(0, 150 if not high > 150 else 200 if high <= 200 else 100 * np.ceil(high / 100))
    label = "GR (rescaled)" if rescaled_gr(result)[inside].any() else "GR (API)"
    dropped = np.where(np.isnan(gr), raw, np.nan)
    return Trace(label, gr, style.GREEN, scale, dropped=dropped, guides=lines)


def rescaled_gr(result: WellResult) -> Array:
    """Where the gamma ray has a reading that is not the file's own, in API."""
    return np.asarray(~result.gr_in_api & ~np.isnan(result.logs["gr"]))


def end_point_keys(gr: Trace, rows: Rows) -> list[Key]:
    """The legend entries of the gamma ray's end points, if it has any on the sheet."""
    keys = map(Key, ("clean line", "shale line"), style.GUIDES)
    return list(keys) if rows.has(gr.guides[0]) else []


def _log_traces(result: WellResult, rows: Rows, gr: Trace, models: bool) -> list[list[Trace]]:
    """The curves of each track left of TC. A scale widens where the log would run off it."""

    def log(name: str, label: str, colour: str, scale: Scale, factor: float = 1) -> Trace:
        raw, kept = result.raw_logs[name], result.logs[name]
        dropped = np.where(np.isnan(kept), raw * factor, np.nan)
        return Trace(label, kept * factor, colour, scale, dropped=dropped)

    def curve(name: str, label: str, colour: str, scale: Scale) -> Trace:
        return Trace(label, output_curve(result, name), colour, scale)

    # Only Orlander's model reads BIOT: where it gives TC, or has a track of its own.
    orlander = models or result.curves["TC_MODEL"] == MODEL_CODES["orlander"]
    uses_biot = orlander & ~np.isnan(result.curves.get("TC_ORL", np.nan))
    biot = np.where(uses_biot, output_curve(result, "BIOT"), np.nan)
    slow = percentile(result.logs["dt"][rows.inside], 98) * FOOT > 140
    porous = percentile(result.logs["nphi"][rows.inside], 90) > 0.45
    density, neutron = ((1.7, 2.95), (0.6, -0.15)) if porous else ((1.95, 2.95), (0.45, -0.15))
    return [
        [gr, curve("VSH", "VSH (v/v)", style.OLIVE, Scale(0, 1))],
        [log("rt", "RT (ohm m)", style.BROWN, Scale(0.2, 2000, 4, logarithmic=True))],
        [
            log("rhob", "RHOB (g/cm³)", style.RED, Scale(*density)),
            log("nphi", "NPHI (v/v)", style.BLUE, Scale(*neutron)),
        ],
        [log("dt", "DT (µs/ft)", style.PURPLE, Scale(240 if slow else 140, 40), FOOT)],
        [
            curve("PHIT", "PHIT (v/v)", style.TEAL, Scale(0, 0.5)),
            Trace("BIOT", biot, style.ORANGE, Scale(0, 1)),
        ],
    ]


def tc_scale(rows: Rows, result: WellResult, *others: Array) -> Scale:
    """Zero to an even number of W/(m K) that holds TC and most of its band, core and `others`."""
    highest = np.nanmax(
        [
            percentile(result.curves["TC"][rows.inside], 100),
            np.minimum(percentile(result.curves["TC_P90"][rows.inside], 90), 7.5),
            percentile(result.core.measured, 95) if result.core else 0,  # a typo must not set it
            *(percentile(other[rows.inside], 98) for other in others),
            0,
        ]
    )
    limit = int(max(4, np.ceil(highest / 2 + 0.1) * 2))
    return Scale(0, limit, limit if limit <= 10 else limit // 2)


def _tc_track(sheet: Sheet, rows: Rows, result: WellResult, scale: Scale) -> list[Key]:
    """Draws TC with its band, the interval means and the core, and gives the legend entries."""
    curves, core = result.curves, result.core
    trace = Trace("TC (W/(m K))", curves["TC"], style.INK, scale, 0.5)
    band = curves["TC_P10"], curves["TC_P90"]
    left = curve_track(sheet, rows, _TC_WIDTH, [trace], band, numbered=True)
    if not rows.has(curves["TC"]):
        return []
    keys = [Key("P10 to P90", style.BAND)]
    for source, noun in (("tops", "formation"), ("config", "interval")):
        means = [row for row in result.run_summary.intervals if row.source == source]
        beds = [(row.tc_harmonic, row.top, row.base) for row in means]
        if step_line(sheet, left, _TC_WIDTH, scale, beds, 1.5):
            keys.append(Key(f"harmonic mean of the {noun}", style.WINE))
            break
    if core and (shown := (core.depth >= sheet.top) & (core.depth <= sheet.base)).any():
        x, y = left + _TC_WIDTH * scale.position(core.measured[shown]), sheet.y(core.depth[shown])
        rim = {"markeredgecolor": "white", "markeredgewidth": 0.5}
        sheet.line(x, y, style.NAVY, 0, marker="o", markersize=4.5, **rim)
        keys.append(Key("core", style.NAVY))
    return keys


def _flag_track(sheet: Sheet, rows: Rows, flags: Array) -> list[Key]:
    """Draws the quality flags, and gives the legend entries.

    A pixel row is marked as dropped if a log was dropped in any of its samples, and as limited if a
    value was limited in most of them.
    """
    dropping = sum(flag for flag in _FLAG_LABELS if flag <= Flag.SHEAR)
    dropped = rows.reduce(np.logical_or, flags & dropping > 0)
    limited = rows.reduce(np.add, np.where(flags & ~dropping, 1, -1)) > 0
    codes = np.where(dropped, 1, 2 * limited)
    if not codes.any():
        return []
    class_track(sheet, rows, 0.2, "flags", codes, {1: style.DROPPED, 2: style.LIMITED})
    in_row, keys = rows.reduce(np.bitwise_or, flags), []
    for code, title, colour, bits in (
        (1, "log dropped, drawn pale", style.DROPPED, dropping),
        (2, "value limited", style.LIMITED, ~dropping),
    ):
        found = np.bitwise_or.reduce(in_row[codes == code]) & bits
        if labels := [label for flag, label in _FLAG_LABELS.items() if found & flag]:
            keys.append(Key(f"{title}: {', '.join(labels)}", colour))
    return keys
