"""Lays out the QC sheet: depth tracks, then notes, then a row of crossplots."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from thermlog.base.arrays import percentile
from thermlog.base.catalog import MODEL_CURVES, ROCK_CODES
from thermlog.plots import style
from thermlog.plots.log_plot import end_point_keys, gamma_ray, rescaled_gr, tc_scale, well_sheet
from thermlog.plots.qc.panels import MOST_POINTS, Panel, panels_of
from thermlog.plots.qc.values import CLEAN_VSH, POROUS, clay_share, curve, porosities
from thermlog.plots.sheet import MARGIN, Key, Sheet
from thermlog.plots.tracks import Rows, Scale, Trace, code_track, curve_track, name_track
from thermlog.records.result import WellResult
from thermlog.records.zones import per_sample

_PANEL, _WIDEST_PANEL, _PANEL_HEIGHT, _NOTE = 3.3, 4.2, 3.7, 0.17  # inches


def qc_figure(result: WellResult, top: float | None = None, base: float | None = None) -> Figure:
    """The QC sheet of a well from `top` to `base`, in its own depth unit."""
    sheet, rows = well_sheet(result, top, base)
    gr, codes = gamma_ray(result, rows), result.curves.get("ROCK")
    curve_track(sheet, rows, 2, [gr])
    rocks = code_track(sheet, rows, 0.42, "rock", codes, ROCK_CODES, style.ROCK_COLOURS)
    notes = [*_gr_notes(result, rows), *_porosity_tracks(sheet, rows, result)]
    legends = [
        ("GR", end_point_keys(gr, rows)),
        ("Rock", rocks),
        ("Clay", _clay_track(sheet, rows, result)),
        ("TC", _model_tracks(sheet, rows, result)),
    ]
    for source, title in (("config", "Interval"), ("tops", "Formation")):
        name_track(
            sheet, title, [(s.name, s.top, s.base) for s in result.spans if s.source == source]
        )
    panels = panels_of(result, rows.inside, gr)
    if len(panels) > rows.has(gr.values) and len(gr.values[rows.inside]) > MOST_POINTS:
        notes.append(f"A crossplot shows at most {MOST_POINTS} samples, chosen at random.")
    summary = result.run_summary
    subtitle = (
        f"{sheet.top:g} to {sheet.base:g} {result.well.depth_unit.name}; {result.config.state}; "
        f"model: {', '.join(summary.models)}. By thermlog {summary.thermlog_version}."
    )
    spare = max(len(panels) * _PANEL - sheet.right, 0)
    sheet.finish(f"{result.well.name}: QC", subtitle, [each for each in legends if each[1]], spare)
    _add_below(sheet, notes, panels)
    return sheet.figure


def _gr_notes(result: WellResult, rows: Rows) -> Iterator[str]:
    depths = result.depth[rows.inside][rescaled_gr(result)[rows.inside]]
    if depths.size:
        yield (
            f"GR was rescaled for counts, gain or casing between {depths[0]:g} and {depths[-1]:g} "
            f"{result.well.depth_unit.name}, and its lines with it."
        )
        yield "shale.gr_clean and shale.gr_shale are in the file's own unit."


def _porosity_tracks(sheet: Sheet, rows: Rows, result: WellResult) -> list[str]:
    """Draws the porosities, and apparent Rw where no Rw is set. Gives the notes on them."""
    found, phit = porosities(result), curve(result, "PHIT")
    scale = Scale(-0.1, 0.7, 8) if percentile(phit[rows.inside], 99) > 0.5 else Scale(-0.1, 0.5, 6)
    if rows.has(found.density) or rows.has(found.resistivity):
        zero = np.zeros_like(phit)
        traces = [
            Trace(
                "PHIT (v/v)",
                phit,
                style.TEAL,
                scale,
                0.4,
                guides=(zero,),
                guide_colours=(style.BOUNDARY,),
            ),
            Trace("from density", found.density, style.RED, scale),
            Trace("from resistivity", found.resistivity, style.SKY, scale),
        ]
        curve_track(sheet, rows, 2, traces)
    if not rows.has(found.apparent_rw):
        lacks_rw = rows.has(result.logs["rt"]) and not rows.has(found.resistivity)
        return ["Porosity from resistivity needs porosity.rw."] if lacks_rw else []
    decades = Scale(0.001, 10, 4, logarithmic=True)
    curve_track(sheet, rows, 1.6, [Trace("Rwa (ohm m)", found.apparent_rw, style.BROWN, decades)])
    return [
        "Porosity from resistivity needs porosity.rw. Rwa is the Rw that would make it equal",
        f"that from density, where VSH is under {CLEAN_VSH} and porosity over {POROUS}.",
    ]


def _clay_track(sheet: Sheet, rows: Rows, result: WellResult) -> list[Key]:
    """Draws the clay share of the solids with Orlander's switch, and gives the legend entry."""
    share = clay_share(result)
    if not (rows.has(share) and rows.has(result.curves.get("TC_ORL"))):
        return []
    switch = per_sample(result.zones, lambda config: config.orlander.clay_threshold)
    trace = Trace(
        "VCLAY/(1 - PHIT)",
        share,
        style.OLIVE,
        Scale(0, 1),
        guides=(switch,),
        guide_colours=(style.BLUE,),
    )
    curve_track(sheet, rows, 1.4, [trace])
    return [Key("Orlander's switch: right of it, clay bears the load", style.BLUE)]


def _model_tracks(sheet: Sheet, rows: Rows, result: WellResult) -> list[Key]:
    """Draws each model's TC over the result, all on one scale, and gives the legend entry."""
    own = {
        model: result.curves[name]
        for model, name in MODEL_CURVES.items()
        if rows.has(result.curves.get(name))
    }
    highest = tc_scale(rows, result, *own.values()).right
    scale = Scale(0, highest, int(highest) // 2)
    behind = Trace("TC", result.curves["TC"], style.FAINT, scale)
    for model, values in own.items():
        colour = style.INK if model == "joint" else style.MODEL_COLOURS[model]
        curve_track(
            sheet, rows, 1.15, [Trace(model, values, colour, scale, 0.4), behind], numbered=True
        )
    return [Key("the result, behind each model's own; in W/(m K)", style.FAINT)] if own else []


def _add_below(sheet: Sheet, notes: Sequence[str], panels: Sequence[Panel]) -> None:
    """Lengthens a finished sheet for the notes and the panels."""
    width, y = sheet.figure.get_size_inches()
    for note in notes:
        sheet.text(sheet.left, y, note, size=7.5)
        y += _NOTE
    height = y + (_PANEL_HEIGHT if panels else MARGIN)
    sheet.resize(width, height)
    each = np.minimum((width - 2 * MARGIN) / max(len(panels), 1), _WIDEST_PANEL)
    for number, draw in enumerate(panels):
        left, across, up = sheet.left + number * each, each - 0.7, _PANEL_HEIGHT - 1
        draw(sheet.figure.add_axes((left / width, 0.55 / height, across / width, up / height)))
