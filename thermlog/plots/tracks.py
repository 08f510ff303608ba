"""The kinds of track on a sheet: curves, coloured classes and names. Widths are in inches."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from matplotlib.ticker import MaxNLocator
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, cell_edges, run_edges
from thermlog.plots.sheet import DPI, HEADER_ROW, Key, Sheet, shortened, text_width
from thermlog.plots.style import BAND, BOUNDARY, FAINT, GUIDES, WINE

_NAME_HEIGHT = 0.125  # inches
_THINNEST = 0.06  # inches; a bed drawn thinner than this is not named


class Scale(Struct, frozen=True):
    """The values at a track's left and right edges, and the number of grid divisions."""

    left: float
    right: float
    divisions: int = 5
    logarithmic: bool = False

    def position(self, values: Array) -> Array:
        """Each value's position across the track, from 0 to 1. Those off scale lie on an edge."""
        if self.logarithmic:
            values = np.log(np.maximum(values, 1e-9) / self.left) / np.log(self.right / self.left)
            return np.asarray(np.clip(values, 0, 1))
        return np.asarray(np.clip((values - self.left) / (self.right - self.left), 0, 1))


def round_scale(low: float, high: float) -> Scale:
    """A scale that holds `low` and `high`, with round numbers at its grid lines."""
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, max(high, low + 1e-3))
    return Scale(float(ticks[0]), float(ticks[-1]), len(ticks) - 1)


class Trace(Struct, frozen=True):
    """A curve to draw, with its label and scale. `width` is that of the line, in points."""

    label: str
    values: Array
    colour: str
    scale: Scale
    width: float = 0.6
    dropped: Array | None = None  # readings that screening took out, drawn faintly
    guides: tuple[Array, ...] = ()  # picked values, such as end points, drawn as heavy lines
    guide_colours: tuple[str, ...] = GUIDES


class Rows:
    """The samples within a sheet's depth range, grouped by the pixel row in which they fall."""

    def __init__(self, sheet: Sheet, depth: Array) -> None:
        self.inside = slice(
            np.searchsorted(depth, sheet.top), np.searchsorted(depth, sheet.base, "right")
        )
        y = sheet.y(depth[self.inside])
        self.starts = run_edges(np.floor(y * DPI))[:-1] if y.size else np.zeros(0, int)
        self.y = y[self.starts]
        upper, lower = cell_edges(self.y) if self.y.size else (self.y, self.y)
        # Where the file has no rows, nothing is drawn.
        self.breaks = np.flatnonzero(upper[1:] - lower[:-1] > 1e-9) + 1
        self.upper, self.lower = np.maximum(upper, sheet.upper), np.minimum(lower, sheet.lower)

    def reduce(self, how: np.ufunc, values: Array) -> Array:
        """One value for each pixel row, by combining its samples with `how`, such as np.fmax."""
        return np.asarray(how.reduceat(values[self.inside], self.starts)) if self.y.size else self.y

    def has(self, values: Array | None) -> bool:
        """Whether the curve has any value within the sheet's depth range."""
        return values is not None and not np.isnan(values[self.inside]).all()


def curve_track(
    sheet: Sheet,
    rows: Rows,
    width: float,
    traces: Sequence[Trace],
    band: tuple[Array, Array] | None = None,
    numbered: bool = False,
) -> float:
    """Draws a track of curves, the first on top, and gives its left edge (NaN if all are empty).

    `band` is a lower and an upper curve to shade between. A `numbered` track has one scale for all
    its curves, with a number at each grid line.
    """
    traces = [trace for trace in traces if rows.has(trace.values) or rows.has(trace.dropped)]
    if not traces:
        return np.nan
    left, scale = sheet.column(width), traces[0].scale
    for tick in sheet.ticks:
        sheet.rule((left, left + width, sheet.y(tick), sheet.y(tick)))
    for x in np.linspace(left, left + width, scale.divisions + 1)[1:-1]:
        sheet.rule((x, x, sheet.upper, sheet.lower))
    if numbered:
        _number(sheet, left, width, scale)
    if band:
        _band(sheet, rows, *(left + width * scale.position(edge) for edge in band))
    for row, trace in reversed(list(enumerate(traces, numbered))):
        y = sheet.upper - 0.07 - row * HEADER_ROW
        sheet.rule((left + 0.04, left + width - 0.04, y, y), trace.colour, max(trace.width, 1.2))
        sheet.text(left + width / 2, y - 0.085, trace.label, ha="center")
        if not numbered:
            sheet.text(left + 0.04, y - 0.085, f"{trace.scale.left:g}")
            sheet.text(left + width - 0.04, y - 0.085, f"{trace.scale.right:g}", ha="right")
        if trace.dropped is not None and rows.has(trace.dropped):
            _curve(sheet, rows, left, width, replace(trace, values=trace.dropped, colour=FAINT))
        _curve(sheet, rows, left, width, trace)
        for guide, colour in zip(trace.guides, trace.guide_colours, strict=False):
            _curve(sheet, rows, left, width, Trace("", guide, colour, trace.scale, 1.1))
    return left


def _number(sheet: Sheet, left: float, width: float, scale: Scale) -> None:
    """Writes the scale's value at both edges, and at each grid line where there is room."""
    values = np.linspace(scale.left, scale.right, scale.divisions + 1)
    first, *inner, last = (f"{round(value, 9):g}" for value in values)
    y, spacing = sheet.upper - 0.1, width / scale.divisions
    sheet.text(left + 0.03, y, first)
    sheet.text(left + width - 0.03, y, last, ha="right")
    for step, label in enumerate(inner, 1):
        x, needs = step * spacing, text_width(label, 7) / 2 + 0.07
        if text_width(first, 7) + needs < x < width - text_width(last, 7) - needs:
            sheet.text(left + x, y, label, ha="center")


def _curve(sheet: Sheet, rows: Rows, left: float, width: float, trace: Trace) -> None:
    """Draws the least and greatest value of each pixel row, so that spikes show at any scale."""
    ends = np.column_stack([rows.reduce(how, trace.values) for how in (np.fmin, np.fmax)])
    ends[1::2] = ends[1::2, ::-1]  # zigzag, which halves the length of the line
    x = left + width * trace.scale.position(ends.ravel())
    x, y = (np.insert(each, 2 * rows.breaks, np.nan) for each in (x, np.repeat(rows.y, 2)))
    sheet.line(x, y, trace.colour, trace.width, solid_capstyle="round", solid_joinstyle="bevel")


def _band(sheet: Sheet, rows: Rows, low: Array, high: Array) -> None:
    """Shades between two curves of x, leaving the gaps blank."""
    low, high = rows.reduce(np.fmin, low), rows.reduce(np.fmax, high)
    edges = sorted({*run_edges(np.isnan(low)).tolist(), *rows.breaks.tolist()})
    outlines = [
        np.column_stack([np.r_[low[a:b], high[a:b][::-1]], np.r_[rows.y[a:b], rows.y[a:b][::-1]]])
        for a, b in pairwise(edges)
        if not np.isnan(low[a])
    ]
    sheet.fill(outlines, BAND)


def class_track(
    sheet: Sheet, rows: Rows, width: float, title: str, codes: Array, colours: Mapping[int, str]
) -> None:
    """Draws a strip coloured by `codes`, which holds one code for each pixel row."""
    left = sheet.column(width)
    sheet.text(left + width / 2, sheet.upper - 0.06, title, ha="center", va="bottom", rotation=90)
    edges = sorted({*run_edges(codes).tolist(), *rows.breaks.tolist()})
    for start, stop in pairwise(edges):
        if codes[start] in colours:
            sheet.box(
                (left, left + width, rows.upper[start], rows.lower[stop - 1]), colours[codes[start]]
            )


def code_track(
    sheet: Sheet,
    rows: Rows,
    width: float,
    title: str,
    values: Array | None,
    codes: Mapping[str, int],
    colours: Mapping[str, str],
) -> list[Key]:
    """Draws a curve of codes by the commonest in each pixel row, and gives the legend entries."""
    if values is None or not rows.has(values):
        return []
    present = {name: code for name, code in codes.items() if (values[rows.inside] == code).any()}
    counts = np.array([rows.reduce(np.add, (values == code) * 1) for code in present.values()])
    commonest = np.array(list(present.values()))[counts.argmax(axis=0)] * counts.any(axis=0)
    class_track(sheet, rows, width, title, commonest, {c: colours[n] for n, c in present.items()})
    return [Key(name.replace("_", " "), colours[name]) for name in present]


def step_line(
    sheet: Sheet,
    left: float,
    width: float,
    scale: Scale,
    beds: Sequence[tuple[float, float, float]],
    weight: float,
) -> bool:
    """Draws one value for each bed, given as (value, top, base). True if any is on the sheet."""
    value, top, base = np.array(beds, float).reshape(-1, 3).T
    value = np.where((base > sheet.top) & (top < sheet.base), value, np.nan)
    x = np.repeat(left + width * scale.position(value), 2)
    y = np.clip(sheet.y(np.column_stack([top, base]).ravel()), sheet.upper, sheet.lower)
    apart = 2 * np.flatnonzero(~np.isclose(top[1:], base[:-1])) + 2
    x, y = (np.insert(each, apart, np.nan) for each in (x, y))
    if drawn := not np.isnan(value).all():
        sheet.line(x, y, WINE, weight, solid_capstyle="butt", solid_joinstyle="miter")
    return drawn


def name_track(
    sheet: Sheet,
    title: str,
    spans: Sequence[tuple[str, float, float]],
    widest: float = 2.1,
    ruled_from: float | None = None,
) -> None:
    """Draws a track of bed names, given as (name, top, base), and the beds' boundaries.

    Where names would overlap, the thickest bed keeps its name. The boundary lines start at x =
    `ruled_from`, or else at the first track.
    """
    edges = {(sheet.y(top), sheet.y(base)): name for name, top, base in spans}
    beds = [
        (max(upper, sheet.upper), min(lower, sheet.lower), name)
        for (upper, lower), name in edges.items()
        if lower > sheet.upper and upper < sheet.lower
    ]
    if not beds:
        return
    placed: dict[float, str] = {}
    for upper, lower, name in sorted(beds, key=lambda bed: bed[0] - bed[1]):
        y = np.clip(
            (upper + lower) / 2, sheet.upper + _NAME_HEIGHT / 2, sheet.lower - _NAME_HEIGHT / 2
        )
        if lower - upper >= _THINNEST and all(abs(y - other) >= _NAME_HEIGHT for other in placed):
            placed[y] = name
    longest = max((text_width(name, 7) for name in placed.values()), default=0)
    left = sheet.column(width := np.clip(longest, 0.5, widest) + 0.2)
    sheet.text(left + width / 2, sheet.upper - 0.14, title, ha="center")
    for y in {y for bed in beds for y in bed[:2]} - {sheet.upper, sheet.lower}:
        crosses_a_name = any(abs(y - other) < _NAME_HEIGHT / 2.5 for other in placed)
        sheet.rule(
            (ruled_from or sheet.left, left + (0.08 if crosses_a_name else width), y, y),
            BOUNDARY,
            0.4,
        )
    for y, name in placed.items():
        sheet.text(left + 0.12, y, shortened(name, width - 0.16, 7))
