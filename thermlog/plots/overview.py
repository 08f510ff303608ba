"""All the wells on one sheet, each as a narrow column of colour."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from thermlog.base.arrays import Array, nulls, percentile
from thermlog.records.report import FieldWell, Thinned

_ROWS, _SAMPLES = 200, 10  # cells down the sheet, and the samples whose mean each shows
_MOST_NAMED = 70
_PANELS = (("TC", "TC (W/(m K))", "viridis"), ("TEMP_MODEL", "Temperature (°C)", "inferno"))


def overview_figure(wells: Sequence[FieldWell]) -> Figure:
    """TC and temperature against vertical depth, with the wells in the order of the section."""
    panels = [each for each in _PANELS if any(each[0] in well.curves for well in wells)]
    base = max(float(np.nanmax(well.curves["TC"].vertical)) for well in wells)
    depth = np.linspace(0, base, _ROWS * _SAMPLES)
    figure = Figure(figsize=(14, 2.5 + 3.7 * len(panels)), layout="constrained")
    figure.suptitle(f"{len(wells)} wells, in order along the field", x=0.01, ha="left")
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, (name, title, colours) in zip(column, panels, strict=True):
        cells = np.column_stack([_cells(well.curves.get(name), depth) for well in wells])
        image = axes.imshow(
            cells,
            colours,
            vmin=percentile(cells.ravel(), 0.5),
            vmax=percentile(cells.ravel(), 99.5),
            extent=(-0.5, len(wells) - 0.5, base, 0),
            aspect="auto",
            interpolation="nearest",
        )
        axes.set_ylabel("Vertical depth below the log's zero (m)")
        figure.colorbar(image, label=title, pad=0.01)
    named = range(0, len(wells), -(-len(wells) // _MOST_NAMED))
    labels = [wells[at].label[:32] for at in named]
    column[-1].set_xticks(named, labels, rotation=90, size=7, parse_math=False)
    return figure


def _cells(curve: Thinned | None, depth: Array) -> Array:
    """The curve's mean in each cell; NaN where it has no value."""
    if not curve:
        return nulls(_ROWS)
    reached = np.maximum.accumulate(curve.vertical)
    values = np.interp(depth, reached, curve.values, np.nan, np.nan).reshape(_ROWS, _SAMPLES)
    return np.asarray(np.ma.masked_invalid(values).mean(axis=1).filled(np.nan))
