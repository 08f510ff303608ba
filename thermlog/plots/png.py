"""Pixels -> PNG. On a sheet that is mostly blank, the filters that Pillow tries are wasted."""

import struct
import zlib

import numpy as np
from PIL import Image

from thermlog.base.arrays import Array

_RGB = (8, 2, 0, 0, 0)  # bits, kind of colour, and the only compression, filtering and order
_INCH = 0.0254


def png_bytes(rgba: Array, dpi: float, description: str) -> bytes:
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
