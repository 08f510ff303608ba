"""A page of depth tracks with a fixed layout, and the text on it.

Everything is drawn on one bare Axes measured in inches. An Axes for each track would spend
most of the plot's time on ticks and layout.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from msgspec import Struct
from PIL import Image, ImageDraw, ImageFont

from thermlog.base.arrays import Array
from thermlog.plots.style import FONT, INK, RULE

DPI = 120
# In inches.
MARGIN, HEADER_ROW, PLOT_HEIGHT = 0.25, 0.21, 9.0
_TITLE, _DEPTH_WIDTH, _LEGEND_ROW = 0.72, 0.62, 0.22
_LEAST_WIDTH = 7.0
_ALIGNMENTS = {"left": 0, "bottom": 0, "center": 0.5, "right": 1, "top": 1}
_ASCENT, _DESCENT = 0.76, 0.21  # of the font size: the box by which matplotlib aligns a line

_Box = tuple[float, float, float, float]  # left, right, upper, lower


class Key(Struct, frozen=True):
    """One entry of a legend."""

    label: str
    colour: str


class Sheet:
    """A page to which tracks are added from left to right.

    Depth runs down from `top` to `base`. x and y are in inches from the top left corner. `upper`
    and `lower` are the y of `top` and `base`, and `right` is the x at which the next track starts.
    """

    def __init__(self, top: float, base: float, unit: str, header_rows: int) -> None:
        self.top, self.base = (top, base) if base > top else (top - 0.5, top + 0.5)
        self.upper = _TITLE + header_rows * HEADER_ROW + 0.06
        self.lower = self.upper + PLOT_HEIGHT
        self.figure = Figure(dpi=DPI)
        FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self.left = self.right = MARGIN + _DEPTH_WIDTH
        self._rules: list[tuple[_Box, str, float]] = []
        self._boxes: list[tuple[_Box, str]] = []
        ticks = MaxNLocator(16, steps=[1, 2, 2.5, 5, 10]).tick_values(self.top, self.base)
        self.ticks = [float(tick) for tick in ticks if self.top <= tick <= self.base]
        for tick in self.ticks:
            self.text(self.right - 0.06, self.y(tick), f"{tick:.9g}", ha="right", size=8)
        self.text(self.right - 0.06, self.upper - 0.3, f"Depth\n({unit})", ha="right", size=8)

    def y(self, depth: Any) -> Any:
        """The position of a depth on the page, in inches from the top."""
        return self.upper + (depth - self.top) / (self.base - self.top) * PLOT_HEIGHT

    def column(self, width: float) -> float:
        """Draws the frame of the next track, and gives its left edge."""
        left, self.right = self.right, self.right + width
        for x in (left, self.right):
            self.rule((x, x, _TITLE, self.lower), INK, 0.6)
        for y in (_TITLE, self.upper, self.lower):
            self.rule((left, self.right, y, y), INK, 0.6)
        return left

    def text(self, x: float, y: float, text: str, size: float = 7, **style: Any) -> None:
        """Writes text at a position. `size` is in points."""
        style = {"va": "center", "color": INK, **style}
        self.axes.add_artist(
            Label(x, y, text, size=size, family=FONT, parse_math=False, clip_on=False, **style)
        )

    def line(self, x: Array, y: Array, colour: str, width: float, **style: Any) -> None:
        """Draws a line through the points, broken at each NaN. `width` is in points."""
        self.axes.add_artist(Line2D(x, y, color=colour, linewidth=width, clip_on=False, **style))

    def rule(self, ends: _Box, colour: str = RULE, width: float = 0.4) -> None:
        """Adds a straight line, given as (x1, x2, y1, y2)."""
        self._rules.append((ends, colour, width))

    def box(self, box: _Box, colour: str) -> None:
        """Adds a filled rectangle."""
        self._boxes.append((box, colour))

    def fill(self, outlines: Sequence[Array], colour: str) -> None:
        """Fills polygons, each given as rows of x and y."""
        self.axes.add_collection(
            PolyCollection(outlines, facecolors=colour, linewidths=0, zorder=0), False
        )

    def finish(
        self,
        title: str,
        subtitle: str,
        legends: Sequence[tuple[str, Sequence[Key]]],
        beside: float = 0,
    ) -> Figure:
        """Adds the titles and legends, sizes the page, and gives the figure.

        `beside` is the width in inches to leave free on the right of the tracks.
        """
        width, y = max(self.right + beside + MARGIN, _LEAST_WIDTH), self.lower + 0.05
        self.text(MARGIN, 0.25, shortened(title, width - 2 * MARGIN, 13), size=13)
        self.text(MARGIN, 0.52, shortened(subtitle, width - 2 * MARGIN, 8), size=8)
        for heading, keys in legends:
            x, y = MARGIN + _DEPTH_WIDTH, y + _LEGEND_ROW
            self.text(x - 0.06, y, heading, ha="right", size=8)
            for key in keys:
                needs = 0.4 + text_width(key.label, 8)
                if x + needs > width - MARGIN:
                    x, y = MARGIN + _DEPTH_WIDTH, y + _LEGEND_ROW
                self.box((x, x + 0.18, y - 0.06, y + 0.06), key.colour)
                self.text(x + 0.23, y, key.label, size=8)
                x += needs
        if self._boxes:
            boxes, colours = zip(*self._boxes, strict=True)
            corners = np.array(boxes)[:, [[0, 2], [1, 2], [1, 3], [0, 3]]]
            patches = PolyCollection(
                list(corners), facecolors=colours, linewidths=0, antialiaseds=False, zorder=0
            )
            self.axes.add_collection(patches, False)
        ends, colours, widths = zip(*self._rules, strict=True)
        segments = list(np.array(ends)[:, [[0, 2], [1, 3]]])
        self.axes.add_collection(
            LineCollection(segments, colors=colours, linewidths=widths, zorder=1), False
        )
        self.resize(width, y + MARGIN)
        return self.figure

    def resize(self, width: float, height: float) -> None:
        """Sets the size of the page, leaving what is drawn where it is."""
        self.figure.set_size_inches(width, height)
        self.axes.set(xlim=(0, width), ylim=(height, 0))


def text_width(text: str, size: float) -> float:
    """The width in inches of text whose size is in points."""
    return sum(map(_letter_width, text)) * size / 72


@cache
def _letter_width(letter: str) -> float:
    """The width of a letter as a fraction of the font size, with a small margin."""
    if not (letter.isascii() and letter.isprintable()):
        return 1.05
    font = get_font(findfont(FontProperties(family=[FONT])))
    font.set_size(72, 72)
    return 1.04 * font.load_char(ord(letter)).linearHoriAdvance / 65536 / 72


def shortened(text: str, width: float, size: float) -> str:
    """The text on one line, cut with an ellipsis to fit a width in inches."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text[:300]).split())
    if text_width(text, size) <= width:
        return text
    while text and text_width(f"{text}…", size) > width:
        text = text[:-1]
    return f"{text.rstrip()}…"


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
