"""Writes pixels as a PNG without row filters, which cost Pillow time and gain little on a plot."""

import struct
import zlib

import numpy as np
from PIL import Image

from thermlog.base.arrays import Array

_RGB = (8, 2, 0, 0, 0)  # bit depth, colour type, and the compression, filter and interlace methods
_INCH = 0.0254  # m


def png_bytes(rgba: Array, dpi: float, description: str) -> bytes:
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
