"""Plots of one quantity against another: TC against core, and those of `thermlog lab`."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from msgspec import UNSET

from thermlog.base.arrays import Array
from thermlog.physics import mixing
from thermlog.plots import style
from thermlog.records.result import WellResult
from thermlog.records.summaries.lab import (
    BiotFit,
    FlowSummary,
    Klinkenberg,
    Kozeny,
    Nmr,
    PlugSummary,
    StrengthSummary,
)

_TC_UNIT = "W/(m K)"
_OTHER_COLOURS = {
    "result": style.INK,
    "before calibration": style.INK,
    "calibrated": style.RED,
    "geometric_clay": style.SKY,
}
_COLOURS = (style.BLUE, style.RED, style.GREEN, style.ORANGE, style.PURPLE, style.SKY, style.INK)
_NOT_MODELS = ("measured", "wiener_low", "wiener_high", "hs_low", "hs_high")

_Sample = TypeVar("_Sample")


def core_figure(result: WellResult) -> Figure:
    """TC from the logs against TC on core. A calibrated result gets a second panel."""
    assert result.core and result.run_summary.core
    core, fit = result.core, result.run_summary.core.calibration
    models = dict(core.predicted)
    groups = {"Each model, as it comes": models}
    if "calibrated" in models:
        before, after = {"before calibration": models.pop("result")}, models.pop("calibrated")
        groups = {
            "Each model, before calibration": before | models,
            "The result, each point held out of its fit": before | {"calibrated": after},
        }
    outliers = [each.point for each in (fit and fit.outliers) or () if each.point is not UNSET]
    figure, axes = _panels(f"{result.well.name}: log against core", len(groups))
    figure.set_figheight(5.3)  # else square axes push their labels off the page
    for each, (title, predicted) in zip(axes, groups.items(), strict=True):
        kept = {name: np.delete(values, outliers) for name, values in predicted.items()}
        kept = {name: values for name, values in kept.items() if not np.isnan(values).all()}
        _against_measured(each, np.delete(core.measured, outliers), kept)
        each.set_title(title, size=10)
        if outliers:
            shown = predicted.get("calibrated", core.predicted["result"])
            _mark_outliers(each, core.measured[outliers], shown[outliers])
    return figure


def _mark_outliers(axes: Axes, measured: Array, predicted: Array) -> None:
    """Marks the outliers, each with its measured value.

    One beyond the scale is drawn on its edge, so that a typing error does not squash the rest.
    """
    x, y = np.minimum([measured, predicted], axes.get_xlim()[1])
    label = "outlier, not in the fit or the RMSE"
    axes.plot(x, y, "x", color=style.WINE, markersize=7, clip_on=False, label=label)
    for value, across, up in zip(measured, x, y, strict=True):
        axes.text(across, up, f"{value:.3g}  ", ha="right", va="center", size=8, color=style.WINE)
    _legend(axes)


def plug_figure(
    title: str, summary: PlugSummary, grain: tuple[str, float], fluids: Mapping[str, float]
) -> Figure:
    """TC of plugs against porosity and against measurements, as in Orlander's figures 8 and 10.

    `grain` is the commonest rock and the TC of its mineral. `fluids` gives the TC of the pore fluid
    in each state, dry and saturated. Both are in W/(m K).
    """
    plugs = summary.plugs
    porosity = np.array([plug.porosity for plug in plugs], float)
    states = {
        state: {
            key: np.array([getattr(plug, state)[key] for plug in plugs], float)
            for key in getattr(plugs[0], state)
        }
        for state in fluids
    }
    scored = any(summary.rmse.values())
    figure, axes = _panels(title, 2, 1 + scored)
    for column, (state, values) in enumerate(states.items()):
        models = {name: each for name, each in values.items() if name not in _NOT_MODELS}
        _bounds(axes[column], np.nanmax(porosity), grain[1], fluids[state])
        shown = "measured" if summary.rmse[state] else next(iter(models), "measured")
        axes[column].plot(porosity, values[shown], "o", color=style.RED, markersize=4, label=shown)
        axes[column].set_title(f"{state.capitalize()}; lines for clean {grain[0]}", size=10)
        _legend(axes[column])
        if summary.rmse[state]:
            _against_measured(
                axes[column + 2], values["measured"], {m: models[m] for m in summary.rmse[state]}
            )
        elif scored:
            axes[column + 2].set_visible(False)
    return figure


def _bounds(axes: Axes, highest: float, solid: float, fluid: float) -> None:
    """Draws the bounds and the geometric mean of a mix of solid and fluid, against porosity."""
    phi = np.linspace(0, max(0.35, 1.1 * highest), 200)
    for label, dashes, lines in (
        ("Wiener bounds", "-", mixing.wiener_bounds(phi, solid, fluid)),
        ("Hashin-Shtrikman bounds", "--", mixing.hashin_shtrikman_bounds(phi, solid, fluid)),
        ("geometric mean", ":", [mixing.geometric_mean(phi, solid, fluid)]),
    ):
        first, *_ = axes.plot(phi, np.transpose(lines), dashes, color=style.GREY, linewidth=1)
        first.set_label(label)
    axes.set(
        xlabel="Porosity (v/v)", ylabel=f"TC, {_TC_UNIT}", xlim=(0, phi[-1]), ylim=(0, 1.35 * solid)
    )


def biot_figure(title: str, delta: Array, alpha: Array, fit: BiotFit) -> Figure:
    """Biot's coefficient `alpha` against `delta`, with the fitted line."""
    figure, (axes,) = _panels(title)
    label = f"alpha = {fit.slope:.3f} delta {fit.intercept:+.3f}"
    axes.axline((0, fit.intercept), slope=fit.slope, color=style.INK, linewidth=1, label=label)
    axes.plot(delta, alpha, "o", color=style.BLUE, fillstyle="none")
    axes.set(xlabel="Delta, from P waves", ylabel="Biot's coefficient", xlim=(0, 1), ylim=(0, 1))
    _legend(axes)
    return figure


def permeability_figure(title: str, summary: FlowSummary) -> Figure:
    """A panel for each method that has results: Klinkenberg, Kozeny and NMR."""
    figure, axes = _panels(
        title, sum(map(bool, (summary.klinkenberg, summary.kozeny, summary.nmr)))
    )
    free = iter(axes)

    def panel(samples: Sequence[_Sample], draw: Callable[[Axes, _Sample, str], None]) -> None:
        if samples:
            each = next(free)
            for sample, colour in zip(samples, cycle(_COLOURS), strict=False):
                draw(each, sample, colour)
            if len(samples) <= len(_COLOURS):
                _legend(each)

    panel(summary.klinkenberg or (), _klinkenberg)
    panel(summary.kozeny or (), _kozeny)
    panel(summary.nmr or (), _nmr)
    return figure


def _klinkenberg(axes: Axes, sample: Klinkenberg, colour: str) -> None:
    pressure, gas, used = map(
        np.array, (sample.data.pressure_mpa, sample.data.gas_md, sample.data.used)
    )
    x, used = 1 / pressure, used.astype(bool)
    axes.plot(x[used], gas[used], "o", color=colour, label=sample.sample)
    axes.plot(x[~used], gas[~used], "x", color=colour)
    ends = np.array([0, x.max(initial=0)])
    axes.plot(ends, sample.k_md * (1 + sample.b_mpa * ends), color=colour, linewidth=1)
    axes.set(xlabel="1/mean pressure (1/MPa)", ylabel="Gas permeability (mD)")
    axes.set_title("Klinkenberg; × marks a point left out for fast flow", size=10)


def _kozeny(axes: Axes, sample: Kozeny, colour: str) -> None:
    pair = np.array([sample.measured_md, sample.k_md])
    if not np.isnan(pair).any():
        axes.loglog(*pair, "o", color=colour, label=sample.sample)
        equal = [pair.min() / 10, pair.max() * 10]
        axes.loglog(equal, equal, color=style.GREY, linewidth=0.8)
    axes.set(xlabel="Measured permeability (mD)", ylabel="Modelled permeability (mD)")
    axes.set_title("Kozeny, where there is a measurement", size=10)


def _nmr(axes: Axes, sample: Nmr, colour: str) -> None:
    data = sample.data
    axes.loglog(data.pore_um, data.summed_md, color=colour, label=sample.sample, nonpositive="mask")
    axes.plot(sample.controlling_pore_um, sample.measured_md, "o", color=colour)
    axes.set(xlabel="Pore size (µm)", ylabel="Permeability, summed (mD)")
    axes.set_title("NMR; a dot marks the controlling pore size", size=10)


def strength_figure(title: str, summary: StrengthSummary) -> Figure:
    """Peak deviatoric stress against mean effective stress, with each series' failure line."""
    figure, (axes,) = _panels(title)
    for series, colour in zip(summary.series, cycle(_COLOURS), strict=False):
        mean, deviatoric = series.data.p_mpa, series.data.q_mpa
        label = f"{series.series}: {series.friction_angle_deg:.1f}°, {series.cohesion_mpa:.1f} MPa"
        ends = np.array([0, 1.1 * max(mean)])
        axes.plot(ends, series.intercept_mpa + series.slope * ends, color=colour, label=label)
        axes.plot(mean, deviatoric, "o", color=colour)
    axes.set(xlabel="Mean effective stress p' (MPa)", ylabel="Deviatoric stress q (MPa)")
    _legend(axes)
    return figure


def _panels(title: str, columns: int = 1, rows: int = 1) -> tuple[Figure, list[Axes]]:
    """A titled figure with a grid of panels, and their axes row by row."""
    figure = Figure(
        figsize=(max(4.6 * columns, 6), 4.6 * rows + 0.3), dpi=120, layout="constrained"
    )
    FigureCanvasAgg(figure)
    figure.suptitle(title[:70], parse_math=False)
    axes = list(figure.subplots(rows, columns, squeeze=False).ravel())
    for each in axes:
        each.grid(color=style.RULE, linewidth=0.5)
        each.set_axisbelow(True)
    return figure, axes


def _against_measured(axes: Axes, measured: Array, predicted: Mapping[str, Array]) -> None:
    """Plots each model's TC against measured TC, with its RMSE and the 1:1 line."""
    for (name, values), marker in zip(predicted.items(), cycle("osD^vP"), strict=False):
        colour = (style.MODEL_COLOURS | _OTHER_COLOURS)[name]
        rmse = np.sqrt(np.nanmean((values - measured) ** 2))
        label = f"{name}, RMSE {rmse:.2f}"
        axes.plot(
            measured, values, marker, color=colour, markersize=5, fillstyle="none", label=label
        )
    high = 1.08 * np.nanmax([measured, *predicted.values()])
    axes.axline((0, 0), slope=1, color=style.GREY, linewidth=0.8)
    axes.set(xlim=(0, high), ylim=(0, high), aspect="equal")
    axes.set(xlabel=f"Measured TC, {_TC_UNIT}", ylabel=f"Modelled TC, {_TC_UNIT}")
    _legend(axes)


def _legend(axes: Axes) -> None:
    """Adds a legend if anything has a label. Dollar signs in labels are not read as math."""
    if axes.get_legend_handles_labels()[0]:
        for text in axes.legend(fontsize=8).get_texts():
            text.set_parse_math(False)
