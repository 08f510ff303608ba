"""Saves a figure as PNG, PDF or SVG, with the same bytes at every run."""

import io
import struct
import warnings
import zlib
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from thermlog.base.arrays import Array
from thermlog.base.errors import ConfigError

_RGB = (8, 2, 0, 0, 0)  # bit depth, colour type, and the compression, filter and interlace methods
_INCH = 0.0254  # m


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
            return _png_bytes(np.asarray(canvas.buffer_rgba()), figure.dpi, stamp)  # type: ignore[no-untyped-call]
        figure.savefig(buffer, format=kind, dpi="figure", **options[kind])
    return buffer.getvalue()


def _png_bytes(rgba: Array, dpi: float, description: str) -> bytes:
    """An RGB PNG file of the pixels, with its resolution and a description in its metadata."""
    height, width, _ = rgba.shape
    rgb = Image.fromarray(rgba).tobytes("raw", "RGB")
    rows = np.zeros((height, 1 + 3 * width), np.uint8)  # each starts with 0, for no filter
    rows[:, 1:] = np.frombuffer(rgb, np.uint8).reshape(height, -1)
    chunks = (
        b"IHDR" + struct.pack(">2I5B", width, height, *_RGB),
        b"tEXtDescription\0" + description.encode("latin-1"),
        b"pHYs" + struct.pack(">2IB", *[round(dpi / _INCH)] * 2, 1),
        b"IDAT" + zlib.compress(rows.data, 1),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each))
        for each in chunks
    )
