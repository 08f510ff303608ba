"""Text drawn from cached images, since matplotlib's text layout takes half of a plot's time."""

import re
from functools import lru_cache

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgb
from matplotlib.font_manager import findfont
from matplotlib.text import Text
from PIL import Image, ImageDraw, ImageFont

from thermlog.base.arrays import Array

_ALIGNMENTS = {"left": 0, "bottom": 0, "center": 0.5, "right": 1, "top": 1}
_ASCENT, _DESCENT = 0.76, 0.21  # of the font size: the box by which matplotlib aligns a line


class Label(Text):
    """One horizontal or vertical line of Latin letters, drawn in a PNG from a cached image.

    Any other text, and all text in PDF and SVG, is left to matplotlib.
    """

    def draw(self, renderer: RendererBase) -> None:
        text, rotation = self.get_text(), self.get_rotation()
        across, up = (_ALIGNMENTS.get(each) for each in (self.get_ha(), self.get_va()))  # type: ignore[attr-defined]
        is_plain = re.fullmatch(r"[ -~°-ÿ]+", text) and rotation in (0, 90)
        if not (isinstance(renderer, RendererAgg) and is_plain) or across is None or up is None:
            super().draw(renderer)
        elif self.get_visible():
            pixels = renderer.points_to_pixels(self.get_fontsize())  # type: ignore[no-untyped-call]
            font = findfont(self.get_fontproperties())
            picture = _picture(text, font, pixels, to_rgb(self.get_color()), rotation == 90)
            x, y = self.get_transform().transform(self.get_position())
            x, y = round(x - across * picture.shape[1]), round(y - up * picture.shape[0])
            renderer.draw_image(renderer.new_gc(), x, y, picture)


@lru_cache(2048)
def _picture(
    text: str, file: str, pixels: float, colour: tuple[float, float, float], upright: bool
) -> Array:
    """The text as an RGBA image, with the lowest row first. `pixels` is the font size."""
    font, margin = _font(file, pixels), 2  # for accents and brackets, which stand out of the box
    size = (round(font.getlength(text)) + 2, round((_ASCENT + _DESCENT) * pixels) + 2 * margin)
    ink = Image.new("L", size)
    ImageDraw.Draw(ink).text((1, round(_ASCENT * pixels) + margin), text, 255, font, "ls")
    alpha = np.rot90(np.asarray(ink), upright)[::-1]
    picture = np.empty((*alpha.shape, 4), np.uint8)
    picture[..., :3], picture[..., 3] = np.round(255 * np.array(colour)), alpha
    return picture


@lru_cache(16)
def _font(file: str, pixels: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(file), pixels, layout_engine=ImageFont.Layout.BASIC)
