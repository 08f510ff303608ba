"""Saves a figure as PNG, PDF or SVG, with the same bytes at every run."""

import io
import warnings
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from thermlog.base.errors import ConfigError
from thermlog.plots.png import png_bytes


def figure_bytes(figure: Figure, kind: str = "png", stamp: str = "thermlog") -> bytes:
    """The content of the figure's file, where `kind` is png, pdf or svg.

    `stamp` goes into the file's metadata as plain text, and must start with `thermlog`.
    """
    options: dict[str, dict[str, Any]] = {
        "pdf": {"metadata": {"Subject": stamp, "CreationDate": None}},
        "svg": {"metadata": {"Description": stamp, "Date": None}},
    }
    if kind != "png" and kind not in options:
        raise ConfigError(f"cannot save a plot as '{kind}'. End its name in .png, .pdf or .svg.")
    buffer = io.BytesIO()
    with warnings.catch_warnings(), rc_context({"svg.hashsalt": "thermlog"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows as a box
        if kind == "png":
            canvas = FigureCanvasAgg(figure)
            canvas.draw()  # type: ignore[no-untyped-call]
            return png_bytes(np.asarray(canvas.buffer_rgba()), figure.dpi, stamp)  # type: ignore[no-untyped-call]
        figure.savefig(buffer, format=kind, dpi="figure", **options[kind])
    return buffer.getvalue()
