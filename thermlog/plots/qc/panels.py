"""The histogram and crossplots of the QC sheet."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from thermlog.base.arrays import Array, percentile
from thermlog.base.catalog import ROCKS
from thermlog.base.units import FOOT
from thermlog.config import Config
from thermlog.plots import style
from thermlog.plots.qc.values import curve, mineral_line, rock_codes
from thermlog.plots.tracks import Trace
from thermlog.records.result import WellResult

MOST_POINTS = 4000
_MOST_LINES = 6  # pairs of end points; more would hide the histogram
_COLOURS = np.array([style.FAINT, *(style.ROCK_COLOURS[rock] for rock in ROCKS)])
_MATRICES = {
    "sandstone": ("quartz", "-"),
    "limestone": ("calcite", "--"),
    "dolomite": ("dolomite", ":"),
}
# Each log's title, its factor from the fixed unit, and the least range of its axis.
_AGAINST_DENSITY = {
    "nphi": ("Neutron", "NPHI (v/v, limestone units)", 1, (-0.05, 0.45)),
    "dt": ("Sonic", "DT (µs/ft)", FOOT, (40, 120)),
}

Panel = Callable[[Axes], None]


def panels_of(result: WellResult, inside: slice, gr: Trace) -> list[Panel]:
    """How to draw each panel that has data among these samples."""
    window = np.zeros(len(result.order), bool)
    window[inside] = True

    def having(*curves: Array) -> Array:
        return np.flatnonzero(window & ~np.isnan(curves).any(axis=0))

    found: list[Panel] = []
    if (at := having(gr.values)).size:
        found.append(partial(_histogram, result, gr, at))
    for log in _AGAINST_DENSITY:
        if (at := having(result.logs[log], result.logs["rhob"])).size:
            found.append(partial(_against_density, result, log, at))
    if (at := having(curve(result, "DELTA"), curve(result, "BIOT"))).size:
        found.append(partial(_biot, result, at))
    return found


def _histogram(result: WellResult, gr: Trace, at: Array, axes: Axes) -> None:
    """The gamma ray stacked by rock, with the end points that hold for most samples."""
    edges, rock = np.linspace(0, gr.scale.right, 51), rock_codes(result)[at]
    values, below = np.clip(gr.values[at], 0, gr.scale.right), np.zeros(50)
    for code in np.unique(rock):
        above = below + 100 * np.histogram(values[rock == code], edges)[0] / len(at)
        axes.stairs(above, edges, baseline=below, fill=True, color=_COLOURS[code], linewidth=0)
        below = above
    pairs = gr.guides[0][at] + 1j * gr.guides[1][at]
    pairs, counts = np.unique(pairs[~np.isnan(pairs)], return_counts=True)
    shown = pairs[np.argsort(-counts, kind="stable")[:_MOST_LINES]]
    for name, lines, colour in zip(
        ("clean", "shale"), (shown.real, shown.imag), style.GUIDES, strict=True
    ):
        label = f"{name} {', '.join(dict.fromkeys(f'{each:.0f}' for each in np.sort(lines)))}"
        for number, value in enumerate(lines):
            axes.axvline(value, color=colour, linewidth=1.1, label=None if number else label)
    some = f"\nthe {_MOST_LINES} commonest of {len(pairs)} picks" if len(pairs) > len(shown) else ""
    axes.set(xlim=(0, gr.scale.right), ylim=(0, 1.25 * below.max()))
    _finish(axes, f"Gamma ray{some}", gr.label, "% of samples", "upper right")


def _against_density(result: WellResult, log: str, at: Array, axes: Axes) -> None:
    """Neutron or sonic against density, with the mineral lines of each set of settings."""
    name, label, factor, (low, high) = _AGAINST_DENSITY[log]
    x, rhob = result.logs[log] * factor, result.logs["rhob"]
    _points(axes, result, x, rhob, at)
    metres, configs = float(np.median(result.well.metres[at])), _configs(result, at)
    for rock, (mineral, dashes) in _MATRICES.items():
        lines = (mineral_line(config, rock, metres) for config in configs)
        distinct = dict.fromkeys((tuple(each[log] * factor), tuple(each["rhob"])) for each in lines)
        for number, line in enumerate(distinct):
            axes.plot(
                *line,
                f".{dashes}",
                color=style.INK,
                linewidth=0.8,
                markersize=4,
                label=None if number else mineral,
            )
    axes.set_xlim(min(low, percentile(x[at], 0.5)), max(high, 1.05 * percentile(x[at], 99.5)))
    axes.set_ylim(max(3.05, percentile(rhob[at], 99.5)), min(1.9, percentile(rhob[at], 0.5) - 0.05))
    title = f"{name} against density\ndots: porosity 0 to 0.4, by 0.1"
    _finish(axes, title, label, "RHOB (g/cm³)", "lower right")


def _biot(result: WellResult, at: Array, axes: Axes) -> None:
    """BIOT against DELTA. Only samples whose BIOT is from shear can test the line."""
    by_shear = ~np.isnan(result.logs["dts"])
    for zone in result.zones:
        by_shear[zone.rows] &= zone.config.biot.method != "p_wave"
    title = "no shear log used, so it follows the line"
    if by_shear[at].any():
        at, title = at[by_shear[at]], "samples with a shear log"
    _points(axes, result, curve(result, "DELTA"), curve(result, "BIOT"), at)
    lines = dict.fromkeys((each.biot.slope, each.biot.intercept) for each in _configs(result, at))
    for slope, intercept in lines:
        label = f"{slope:g} DELTA" + (f" {intercept:+g}" if intercept else "")
        axes.plot((0, 1), (intercept, slope + intercept), color=style.INK, lw=0.8, label=label)
    axes.set(xlim=(0, 1.02), ylim=(0, 1.02))
    _finish(axes, f"Biot's coefficient\n{title}", "DELTA", "BIOT", "upper left")


def _configs(result: WellResult, at: Array) -> list[Config]:
    """The settings of the zones that hold any of these samples."""
    return [
        zone.config
        for zone in result.zones
        if np.searchsorted(at, zone.rows.start) < np.searchsorted(at, zone.rows.stop)
    ]


def _points(axes: Axes, result: WellResult, x: Array, y: Array, at: Array) -> None:
    """Plots a fixed random choice of the samples, in an order that puts no rock on top."""
    at = np.random.default_rng(0).permutation(at)[:MOST_POINTS]
    colours, size = _COLOURS[rock_codes(result)[at]], 4 if len(at) > 500 else 12
    axes.scatter(x[at], y[at], size, colours, linewidths=0, rasterized=True)


def _finish(axes: Axes, title: str, across: str, up: str, corner: str) -> None:
    axes.set_title(title, size=8.5)
    axes.set_xlabel(across, size=8)
    axes.set_ylabel(up, size=8)
    axes.tick_params(labelsize=7)
    axes.grid(color=style.RULE, linewidth=0.4)
    axes.set_axisbelow(True)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=7, loc=corner)  # type: ignore[call-overload]
