"""Plots of one quantity against another."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from msgspec import UNSET

from thermlog.base.arrays import Array
from thermlog.plots import style
from thermlog.records.result import WellResult

TC_UNIT = "W/(m K)"
_OTHER_COLOURS = {
    "result": style.INK,
    "before calibration": style.INK,
    "calibrated": style.RED,
    "geometric_clay": style.SKY,
}


def panels(title: str, columns: int = 1, rows: int = 1) -> tuple[Figure, list[Axes]]:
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


def legend(axes: Axes) -> None:
    """Adds a legend if anything has a label. Dollar signs in labels are not read as math."""
    if axes.get_legend_handles_labels()[0]:
        for text in axes.legend(fontsize=8).get_texts():
            text.set_parse_math(False)


def against_measured(axes: Axes, measured: Array, predicted: Mapping[str, Array]) -> None:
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
    axes.set(xlabel=f"Measured TC, {TC_UNIT}", ylabel=f"Modelled TC, {TC_UNIT}")
    legend(axes)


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
    figure, axes = panels(f"{result.well.name}: log against core", len(groups))
    figure.set_figheight(5.3)  # else square axes push their labels off the page
    for each, (title, predicted) in zip(axes, groups.items(), strict=True):
        kept = {name: np.delete(values, outliers) for name, values in predicted.items()}
        kept = {name: values for name, values in kept.items() if not np.isnan(values).all()}
        against_measured(each, np.delete(core.measured, outliers), kept)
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
    legend(axes)
