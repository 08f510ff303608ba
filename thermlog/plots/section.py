"""The wells side by side: a section with their tops joined, and an overview of them all."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure
from msgspec import Struct

from thermlog.base.arrays import Array, nulls, percentile
from thermlog.base.catalog import ROCK_CODES
from thermlog.plots import style
from thermlog.plots.sheet import DPI, PLOT_HEIGHT, Key, Sheet, shortened
from thermlog.plots.tracks import Rows, Scale, Trace, code_track, curve_track, name_track, step_line
from thermlog.records.report import FieldWell, Thinned

_ROCK, _TC, _NAMES, _LINK = 0.2, 1.25, 1.25, 0.4  # widths in inches
_WITH_TOPS, _WITHOUT = 5, 10  # wells to a sheet
_RANKS = (" Formation", " Member", " Fm.", " Fm", " Mb.")
_ROWS, _SAMPLES = 200, 10  # cells down the overview, and the samples whose mean each shows
_MOST_NAMED = 70  # wells whose names fit across the overview
_PANELS = (("TC", "TC (W/(m K))", "viridis"), ("TEMP_MODEL", "Temperature (°C)", "inferno"))


class CrossSection(Struct, frozen=True):
    """The wells of each sheet, and the depth range (m) and TC scale that all sheets share."""

    sheets: Sequence[Sequence[FieldWell]]
    top: float
    base: float
    scale: Scale

    def only(self, number: int) -> "CrossSection":
        """All that one sheet needs: the section with the other sheets left empty."""
        sheets = [wells if at == number else () for at, wells in enumerate(self.sheets)]
        return CrossSection(sheets, self.top, self.base, self.scale)


def section_of(wells: Sequence[FieldWell]) -> CrossSection:
    """Divides the wells evenly among sheets, in the order given, and chooses the scales."""
    most = _WITH_TOPS if any(well.beds for well in wells) else _WITHOUT
    edges = np.linspace(0, len(wells), -(-len(wells) // most) + 1).round().astype(int)
    sheets = [wells[start:stop] for start, stop in pairwise(edges)]
    curves = [well.curves["TC"] for well in wells]
    top, base = min(tc.vertical.min() for tc in curves), max(tc.vertical.max() for tc in curves)
    highest = max(percentile(tc.values, 99) for tc in curves)
    limit = int(max(4, 2 * np.ceil(highest / 2)))
    return CrossSection(sheets, top, base, Scale(0, limit, limit // 2))


def section_figure(section: CrossSection, number: int) -> Figure:
    """One sheet of the cross-section. `number` counts from 0."""
    sheets, sheet = section.sheets, Sheet(section.top, section.base, "m", header_rows=3)
    rocks: dict[str, Key] = {}
    for well, following in zip(sheets[number], [*sheets[number][1:], None], strict=True):
        rocks |= {key.label: key for key in _well_tracks(sheet, well, section.scale)}
        if following:
            _join_tops(sheet, well, following)
    keys = [Key("P10 to P90", style.BAND)]
    keys += [Key("formation's harmonic mean", style.WINE)] * any(w.beds for w in sheets[number])
    return sheet.finish(
        "Thermal conductivity of the logs"
        + f", sheet {number + 1} of {len(sheets)}" * (len(sheets) > 1),
        "Depth is vertical, below each log's zero. With no survey, it is along the hole.",
        [("TC", keys), ("Rock", list(rocks.values()))],
    )


def _well_tracks(sheet: Sheet, well: FieldWell, scale: Scale) -> list[Key]:
    """Draws one well's rock, TC and formation tracks, and gives the legend entries of its rocks."""
    start, tc, keys = sheet.right, well.curves["TC"], []
    # Where a hole turns upward, it is drawn at the greatest vertical depth reached so far.
    reached = np.maximum.accumulate(tc.vertical)
    # Resample to at least one sample a pixel, so that a gap in the thinned curve stays blank.
    even = np.linspace(reached[0], reached[-1], round(2 * PLOT_HEIGHT * DPI))
    depth = np.union1d(tc.depth, np.interp(even, reached, tc.depth))
    rows = Rows(sheet, np.interp(depth, tc.depth, reached))
    if rock := well.curves.get("ROCK"):
        codes = rock.values[np.maximum(np.searchsorted(rock.depth, depth, "right") - 1, 0)]
        keys = code_track(sheet, rows, _ROCK, "rock", codes, ROCK_CODES, style.ROCK_COLOURS)
    values, low, high = (
        np.interp(depth, curve.depth, curve.values)
        for curve in (well.curves.get(name, tc) for name in ("TC", "TC_P10", "TC_P90"))
    )
    trace = Trace("TC (W/(m K))", values, style.INK, scale, 0.4)
    left = curve_track(sheet, rows, _TC, [trace], (low, high), numbered=True)
    step_line(
        sheet, left, _TC, scale, [(b.means.tc_harmonic, b.top, b.base) for b in well.beds], 1.2
    )
    label = shortened(well.label, _TC - 0.08, 8)
    sheet.text(left + _TC / 2, sheet.upper - 0.55, label, 8, ha="center", weight="bold")
    name_track(
        sheet, "", [(_without_rank(b.name), b.top, b.base) for b in well.beds], _NAMES, start
    )
    return keys


def _without_rank(name: str) -> str:
    """A formation's name without its rank, such as "Formation" or "Member"."""
    return next((name.removesuffix(rank) for rank in _RANKS if name.endswith(rank)), name)


def _join_tops(sheet: Sheet, one: FieldWell, other: FieldWell) -> None:
    """Joins the tops that two wells share. Where a fault repeats a top, the first is joined."""
    tops, others = ({bed.key: bed.top for bed in reversed(well.beds)} for well in (one, other))
    left, sheet.right = sheet.right, sheet.right + (_LINK if tops and others else _LINK / 4)
    for name, depth in tops.items():
        ends = sheet.y(np.array([depth, others.get(name, np.nan)]))
        if ((ends >= sheet.upper) & (ends <= sheet.lower)).all():
            sheet.rule((left, sheet.right, ends[0], ends[1]), style.BOUNDARY, 0.6)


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
