"""field.png, with the fit's temperatures, blind check and map; and the plot of a planned well."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from thermlog.base.arrays import Array
from thermlog.plots.style import (
    BAND,
    BLUE,
    BOUNDARY,
    BROWN,
    FAINT,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    RULE,
    SKY,
)
from thermlog.records.field import Prognosis, WellSolution
from thermlog.records.summaries.field import FieldSummary, ReadingRow

_MOST_LABELS, _MOST_FACTORS = 20, 15  # wells and factors whose names fit in a panel
_WELL_COLOURS = (INK, ORANGE, GREEN, PURPLE, SKY, BROWN)  # more wells than these are all grey
_LABEL_ROOM = 0.02  # of the plot's height, that a formation's name needs


def field_figure(
    summary: FieldSummary, readings: Sequence[ReadingRow], solutions: Sequence[WellSolution]
) -> Figure:
    """Four panels: temperature with depth, blind against measured, heat flow, and TC's factors."""
    figure = Figure(figsize=(12, 10), dpi=110, layout="constrained")
    (profiles, blind), (chart, factors) = figure.subplots(2, 2)
    figure.suptitle(
        f"{len(solutions)} wells: {summary.heat_flow_mw_m2:.1f} ± "
        f"{summary.uncertainty_mw_m2:.1f} mW/m², {summary.heat_flow_origin}",
        fontweight="bold",
    )
    _draw_profiles(profiles, [well.well for well in summary.wells], readings, solutions)
    if misfit := summary.clear_misfit:
        text = f"Includes a misfit of shape:\n{misfit.misfit_k:+.1f} K at {misfit.burial_m:.0f} m"
        profiles.text(0.03, 0.03, text, color=GREY, transform=profiles.transAxes)
    _draw_blind(blind, summary, readings)
    _draw_map(chart, summary)
    _draw_factors(factors, summary)
    for axes in (profiles, blind, chart, factors):
        axes.grid(color=RULE, linewidth=0.5)
        axes.set_axisbelow(True)
    return figure


def prognosis_figure(well: Prognosis) -> Figure:
    """Temperature against depth with its 80 % band and the targets, and TC beside it.

    The depth is vertical. A deviated well has a third panel, with the depth along its hole.
    """
    figure = Figure(figsize=(9, 9), dpi=110)
    right = 0.73 if any(row.source != "depth" for row in well.rows) else 0.95  # room for names
    spacing = {"left": 0.09, "right": right, "top": 0.9, "bottom": 0.09, "wspace": 0.14}
    widths = (3, 1.1, 1.1) if well.is_deviated else (3, 1)
    panels = figure.subplots(1, len(widths), sharey=True, width_ratios=widths, gridspec_kw=spacing)
    axes, rock, depth, base = panels[0], panels[-1], well.tvd, well.tvd.max()
    if well.is_deviated:
        panels[1].plot(well.cells.along, depth, color=INK)
        points = [(row.depth, row.tvd) for row in well.rows if row.source == "depth"]
        panels[1].plot(*zip(*points, strict=True), "o", color=INK, clip_on=False)
        panels[1].set(xlabel="Along the\nhole (m)", xlim=(0, 1.08 * well.cells.along[-1]))
    axes.fill_betweenx(depth, well.low, well.high, color=BAND, label="80 % band")
    axes.plot(well.temperature, depth, color=RED, label="Predicted")
    rock.stairs(well.cells.tc, depth, orientation="horizontal", baseline=None, color=BLUE)
    last = -np.inf
    for row in well.rows:
        if row.source == "depth":
            axes.plot(row.temp_model_degc, row.tvd, "o", color=INK, clip_on=False)
            text = (
                f"{row.temp_model_degc:.0f} °C ({row.temp_p10_degc:.0f} to "
                f"{row.temp_p90_degc:.0f})\nat {row.place}".replace(" m (", " m\n(")
            )
            side = -1 if row.tvd > base / 3 else 1
            edge = row.temp_p10_degc if side < 0 else row.temp_p90_degc
            align = "right" if side < 0 else "left"
            axes.annotate(
                text,
                (edge, row.tvd),
                (8 * side, 0),
                textcoords="offset points",
                ha=align,
                va="center",
            )
            continue
        if row.tvd - last > _LABEL_ROOM * base:
            place, last = rock.get_yaxis_transform(), row.tvd
            rock.text(
                1.04,
                row.tvd,
                row.target[:38],
                transform=place,
                va="center",
                fontsize=8,
                parse_math=False,
            )
    axes.set(
        ylim=(1.03 * base, 0),
        xlabel="Temperature (°C)",
        ylabel="Vertical depth below the well's zero (m)",
    )
    rock.set(xlabel="TC at 20 °C\n(W/(m K))", xlim=(0, max(4, 1.1 * well.cells.tc.max())))
    axes.legend(loc="upper right")
    tops = [row.tvd_top for row in well.rows if row.source != "depth"]
    for each in panels:
        each.hlines(tops, 0, 1, BOUNDARY, linewidth=0.4, transform=each.get_yaxis_transform())
        each.grid(axis="x", color=RULE, linewidth=0.5)
    figure.suptitle(f"{well.name[:60]}: planned well", fontweight="bold", parse_math=False)
    sources = {row.source for row in well.rows}
    notes = [f"Heat flow {well.rows[0].heat_flow_mw_m2:.0f} mW/m²."]
    notes += ["The tops are the neighbours'."] * ("neighbours" in sources)
    if codes := well.rows[0].warnings.split():
        notes.append(f"Warnings: {', '.join(codes)}.")
    figure.text(0.5, 0.925, " ".join(notes), ha="center", color=GREY, fontsize=9, wrap=True)
    return figure


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", va="center", color=GREY, transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])


def _draw_readings(
    axes: Axes, x: Sequence[float], y: Sequence[float], false: Sequence[bool]
) -> None:
    across, down, is_false = np.array(x), np.array(y), np.array(false, bool)
    axes.scatter(across[~is_false], down[~is_false], s=14, color=BLUE, label="Reading", zorder=3)
    if is_false.any():
        axes.scatter(
            across[is_false],
            down[is_false],
            s=30,
            color=RED,
            marker="x",
            label="Found false",
            zorder=4,
        )


def _draw_profiles(
    axes: Axes, names: Sequence[str], rows: Sequence[ReadingRow], wells: Sequence[WellSolution]
) -> None:
    lines = [np.column_stack([well.temperature, well.own.vertical]) for well in wells]
    if len(wells) <= len(_WELL_COLOURS):
        for name, line, colour in zip(names, lines, _WELL_COLOURS, strict=False):
            # The space keeps a name in the legend that begins with an underscore.
            axes.plot(*line.T, color=colour, linewidth=1, label=f" {name[:20]}")
    else:
        shade = float(np.clip(8 / len(wells), 0.15, 0.8))
        axes.add_collection(
            LineCollection(lines, colors=GREY, linewidths=0.7, alpha=shade, label="Well")
        )
    if rows:
        measured, depth = [r.temp_measured for r in rows], [r.burial_m for r in rows]
        _draw_readings(axes, measured, depth, [r.outlier for r in rows])
    axes.autoscale()
    axes.set_ylim(axes.get_ylim()[1], 0)
    axes.set(title="Temperature in all wells", xlabel="Temperature (°C)")
    axes.set_ylabel("Vertical depth below the ground or sea bed (m)")
    for text in axes.legend(loc="upper right").get_texts():
        text.set_parse_math(False)


def _draw_blind(axes: Axes, summary: FieldSummary, rows: Sequence[ReadingRow]) -> None:
    axes.set_title("Each well predicted without its readings")
    if not (check := summary.blind):
        _say(axes, "This takes readings in two wells or more.")
        return
    axes.set_title(f"Predicted blind, the logs {check.in_words} a gradient")
    measured = [row.temp_measured for row in rows]
    low, high = [row.temp_blind_p10 for row in rows], [row.temp_blind_p90 for row in rows]
    axes.vlines(
        measured,
        low,
        high,
        color=FAINT,
        linewidth=0.6,
        label=f"80 % band: held {check.in_band:.0%}",
    )
    label = f"Plain gradient: {check.gradient_mean_error_k:.1f} K off"
    axes.scatter(measured, [r.temp_by_gradient for r in rows], 12, ORANGE, marker="+", label=label)
    _draw_readings(axes, measured, [r.temp_blind for r in rows], [r.outlier for r in rows])
    axes.collections[2].set_label(f"With the logs: {check.mean_error_k:.1f} K off")
    axes.axline((measured[0], measured[0]), slope=1, color=INK, linewidth=0.8)
    axes.set(xlabel="Measured (°C)", ylabel="Predicted blind (°C)")
    axes.legend(loc="upper left")


def _draw_flows(axes: Axes, summary: FieldSummary) -> None:
    """In place of the map: each well's heat flow, or a histogram of many."""
    wells, rows = summary.wells, np.arange(len(summary.wells))
    flow, error = np.array([(w.heat_flow_mw_m2, w.uncertainty_mw_m2) for w in wells]).T
    axes.set_title("Heat flow at the surface (a map needs positions)")
    if len(wells) > _MOST_LABELS:
        axes.hist(flow, color=BLUE)
        axes.set(xlabel="mW/m²", ylabel="Wells")
        return
    axes.errorbar(flow, rows, xerr=error, fmt="o", color=BLUE)
    axes.set_yticks(rows, [well.well[:20] for well in wells], fontsize=8, parse_math=False)
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel="mW/m², with one standard deviation")


def _label_wells(axes: Axes, names: Sequence[str], points: Array) -> None:
    """Names each well on the map, but for one that would overprint another's name."""
    room, named = np.ptp(points, axis=0).max() * np.array([0.3, 0.035]), list[Array]()
    for name, point in zip(names, points, strict=True):
        if not any((np.abs(point - other) <= room).all() for other in named):
            named.append(point)
            offset = {"xytext": (6, 3), "textcoords": "offset points"}
            axes.annotate(name[:20], point, fontsize=7, parse_math=False, **offset)  # type: ignore[arg-type]


def _draw_map(axes: Axes, summary: FieldSummary) -> None:
    axes.set_title("Heat flow at the surface")
    angles = np.array([(well.longitude, well.latitude) for well in summary.wells])
    grid = np.array([(well.x, well.y) for well in summary.wells]) / 1000
    placed = [np.isfinite(each).all(axis=1) & each.any(axis=1) for each in (angles, grid)]
    in_degrees = placed[0].sum() >= placed[1].sum()
    points, known = (angles, placed[0]) if in_degrees else (grid, placed[1])
    flow = np.array([well.heat_flow_mw_m2 for well in summary.wells])
    if not known.any():
        _draw_flows(axes, summary)
        return
    low, high = min(flow.min(), 0.95 * flow.mean()), max(flow.max(), 1.05 * flow.mean())
    read, size = np.array([well.readings > 0 for well in summary.wells]), 12 + 800 / (8 + len(flow))
    for at, marker, label in ((read, "o", "With readings"), (~read, "s", "With none")):
        if (at := at & known).any():
            dots = axes.scatter(
                points[at, 0],
                points[at, 1],
                size,
                flow[at],
                marker=marker,
                cmap="YlOrRd",
                vmin=low,
                vmax=high,
                edgecolors=INK,
                linewidths=0.4,
                label=label,
            )
    axes.figure.colorbar(dots, ax=axes, label="mW/m²")
    if known.sum() <= _MOST_LABELS:
        _label_wells(axes, [summary.wells[at].well for at in np.flatnonzero(known)], points[known])
    # A degree of longitude shrinks as the cosine of the latitude.
    shrink = max(np.cos(np.radians(points[known, 1].mean())), 0.05) if in_degrees else 1
    axes.set_aspect(1 / shrink, adjustable="datalim")
    axes.margins(0.1)
    axes.ticklabel_format(useOffset=False)
    axes.set(
        xlabel="Longitude" if in_degrees else "x (km)",
        ylabel="Latitude" if in_degrees else "y (km)",
    )
    for handle in axes.legend(loc="best").legend_handles:
        handle.set(array=None, facecolor="white")  # type: ignore[union-attr]


def _draw_factors(axes: Axes, summary: FieldSummary) -> None:
    axes.set_title("How the readings moved TC")
    if not (factors := summary.tc_factors[:_MOST_FACTORS]):
        lacking = "formations or rocks" if summary.reading_error_k else "readings"
        _say(axes, f"There are no {lacking}.")
        return
    rows = np.arange(len(factors))
    before = [each.prior_error for each in factors]
    axes.errorbar(
        np.ones(len(rows)), rows - 0.15, xerr=before, fmt="|", color=FAINT, label="Before"
    )
    after, error = [each.factor for each in factors], [each.error for each in factors]
    axes.errorbar(after, rows + 0.15, xerr=error, fmt="o", color=BLUE, markersize=4, label="After")
    axes.set_yticks(rows, [each.name[:28] for each in factors], fontsize=8, parse_math=False)
    axes.set(ylim=(len(rows) + 0.3, -0.7), xlabel="Factor on TC, with one standard deviation")
    axes.legend(loc="lower right", ncols=2)
