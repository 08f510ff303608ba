"""Text that is drawn from a store of pictures, since laying it out is half the time of a sheet."""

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

_SHARES = {"left": 0, "bottom": 0, "center": 0.5, "right": 1, "top": 1}
_ASCENT, _DESCENT = 0.76, 0.21  # of the font size: the box by which matplotlib aligns a line


class Label(Text):
    """Vector formats, and all but one level or upright line of Latin letters, go to Text."""

    def draw(self, renderer: RendererBase) -> None:
        text, turn = self.get_text(), self.get_rotation()
        across, up = (_SHARES.get(each) for each in (self.get_ha(), self.get_va()))  # type: ignore[attr-defined]
        is_plain = re.fullmatch(r"[ -~°-ÿ]+", text) and turn in (0, 90)
        if not (isinstance(renderer, RendererAgg) and is_plain) or across is None or up is None:
            super().draw(renderer)
        elif self.get_visible():
            pixels = renderer.points_to_pixels(self.get_fontsize())  # type: ignore[no-untyped-call]
            font = findfont(self.get_fontproperties())
            picture = _picture(text, font, pixels, to_rgb(self.get_color()), turn == 90)
            x, y = self.get_transform().transform(self.get_position())
            x, y = round(x - across * picture.shape[1]), round(y - up * picture.shape[0])
            renderer.draw_image(renderer.new_gc(), x, y, picture)


@lru_cache(2048)
def _picture(
    text: str, file: str, pixels: float, colour: tuple[float, float, float], upright: bool
) -> Array:
    """RGBA, with the lowest row first."""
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
