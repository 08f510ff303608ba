"""The QC sheet: depth tracks that check porosity and the models, a histogram and crossplots."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from msgspec import Struct

from thermlog.base.arrays import Array, nulls, percentile
from thermlog.base.catalog import MODEL_CURVES, ROCK_CODES, ROCKS
from thermlog.base.config import Config
from thermlog.base.units import FOOT
from thermlog.conductivity.rock.samples import archie_porosity, pore_fluid
from thermlog.physics.minerals import MINERALS
from thermlog.physics.volumes import apparent_water_resistivity, linear_response
from thermlog.plots import style
from thermlog.plots.log_plot import (
    end_point_keys,
    gamma_ray,
    output_curve,
    rescaled_gr,
    rock_tracks,
    span_tracks,
    tc_scale,
    well_sheet,
)
from thermlog.plots.sheet import MARGIN, Key, Sheet
from thermlog.plots.tracks import Rows, Scale, Trace, curve_track
from thermlog.records.result import WellResult
from thermlog.records.solids import WITH_CLAY, is_rock, solids_of
from thermlog.well.zones import per_sample

_PANEL, _WIDEST_PANEL, _PANEL_HEIGHT, _NOTE = 3.3, 4.2, 3.7, 0.17  # inches
_MOST_POINTS = 4000  # in a crossplot; more would only overprint
_MOST_LINES = 6  # pairs of end points; more would hide the histogram
_COLOURS = np.array([style.FAINT, *(style.ROCK_COLOURS[rock] for rock in ROCKS)])
_MATRICES = {
    "sandstone": ("quartz", "-"),
    "limestone": ("calcite", "--"),
    "dolomite": ("dolomite", ":"),
}
# Each log's title, its factor from the fixed unit, and the least range of its axis.
_AGAINST_DENSITY = {
    "nphi": ("Neutron", "NPHI (v/v, limestone units)", 1, (-0.05, 0.45)),
    "dt": ("Sonic", "DT (µs/ft)", FOOT, (40, 120)),
}
_LINE_POROSITIES = np.linspace(0, 0.4, 5)  # the dots on a mineral's line
_CLEAN_VSH, _POROUS = 0.3, 0.05  # apparent Rw means little in shalier or tighter rock

_Panel = Callable[[Axes], None]  # draws one panel


def qc_figure(result: WellResult, top: float | None = None, base: float | None = None) -> Figure:
    """The QC sheet of a well from `top` to `base`, in its own depth unit."""
    sheet, rows = well_sheet(result, top, base)
    gr = gamma_ray(result, rows)
    curve_track(sheet, rows, 2, [gr])
    rocks = rock_tracks(sheet, rows, result)
    notes = [*_gr_notes(result, rows), *_porosity_tracks(sheet, rows, result)]
    legends = [
        ("GR", end_point_keys(gr, rows)),
        ("Rock", rocks),
        ("Clay", _clay_track(sheet, rows, result)),
        ("TC", _model_tracks(sheet, rows, result)),
    ]
    span_tracks(sheet, result)
    panels = _panels_of(result, rows.inside, gr)
    if len(panels) > rows.has(gr.values) and len(gr.values[rows.inside]) > _MOST_POINTS:
        notes.append(f"A crossplot shows at most {_MOST_POINTS} samples, chosen at random.")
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
    found, phit = porosities(result), output_curve(result, "PHIT")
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
        f"that from density, where VSH is under {_CLEAN_VSH} and porosity over {_POROUS}.",
    ]


def _clay_track(sheet: Sheet, rows: Rows, result: WellResult) -> list[Key]:
    """Draws the clay share of the solids with Orlander's switch, and gives the legend entry."""
    share = _clay_share(result)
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


def _add_below(sheet: Sheet, notes: Sequence[str], panels: Sequence[_Panel]) -> None:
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


def _panels_of(result: WellResult, inside: slice, gr: Trace) -> list[_Panel]:
    """How to draw each panel that has data among these samples."""
    window = np.zeros(len(result.order), bool)
    window[inside] = True

    def having(*curves: Array) -> Array:
        return np.flatnonzero(window & ~np.isnan(curves).any(axis=0))

    found: list[_Panel] = []
    if (at := having(gr.values)).size:
        found.append(partial(_histogram, result, gr, at))
    for log in _AGAINST_DENSITY:
        if (at := having(result.logs[log], result.logs["rhob"])).size:
            found.append(partial(_against_density, result, log, at))
    if (at := having(output_curve(result, "DELTA"), output_curve(result, "BIOT"))).size:
        found.append(partial(_biot, result, at))
    return found


def _histogram(result: WellResult, gr: Trace, at: Array, axes: Axes) -> None:
    """The gamma ray stacked by rock, with the end points that hold for most samples."""
    edges, rock = np.linspace(0, gr.scale.right, 51), _rock_codes(result)[at]
    values, below = np.clip(gr.values[at], 0, gr.scale.right), np.zeros(50)
    for code in np.unique(rock):
        above = below + 100 * np.histogram(values[rock == code], edges)[0] / len(at)
        axes.stairs(above, edges, baseline=below, fill=True, color=_COLOURS[code], linewidth=0)
        below = above
    pairs = gr.guides[0][at] + 1j * gr.guides[1][at]
    pairs, counts = np.unique(pairs[~np.isnan(pairs)], return_counts=True)
    shown = pairs[np.argsort(-counts, kind="stable")[:_MOST_LINES]]
    for name, lines, colour in zip(
        ("clean", "shale"), (shown.real, shown.imag), style.GUIDES, strict=True
    ):
        label = f"{name} {', '.join(dict.fromkeys(f'{each:.0f}' for each in np.sort(lines)))}"
        for number, value in enumerate(lines):
            axes.axvline(value, color=colour, linewidth=1.1, label=None if number else label)
    some = f"\nthe {_MOST_LINES} commonest of {len(pairs)} picks" if len(pairs) > len(shown) else ""
    axes.set(xlim=(0, gr.scale.right), ylim=(0, 1.25 * below.max()))
    _finish(axes, f"Gamma ray{some}", gr.label, "% of samples", "upper right")


def _against_density(result: WellResult, log: str, at: Array, axes: Axes) -> None:
    """Neutron or sonic against density, with the mineral lines of each set of settings."""
    name, label, factor, (low, high) = _AGAINST_DENSITY[log]
    x, rhob = result.logs[log] * factor, result.logs["rhob"]
    _points(axes, result, x, rhob, at)
    metres, configs = float(np.median(result.well.metres[at])), _configs(result, at)
    for rock, (mineral, dashes) in _MATRICES.items():
        lines = (mineral_line(config, rock, metres) for config in configs)
        distinct = dict.fromkeys((tuple(each[log] * factor), tuple(each["rhob"])) for each in lines)
        for number, line in enumerate(distinct):
            axes.plot(
                *line,
                f".{dashes}",
                color=style.INK,
                linewidth=0.8,
                markersize=4,
                label=None if number else mineral,
            )
    axes.set_xlim(min(low, percentile(x[at], 0.5)), max(high, 1.05 * percentile(x[at], 99.5)))
    axes.set_ylim(max(3.05, percentile(rhob[at], 99.5)), min(1.9, percentile(rhob[at], 0.5) - 0.05))
    title = f"{name} against density\ndots: porosity 0 to 0.4, by 0.1"
    _finish(axes, title, label, "RHOB (g/cm³)", "lower right")


def _biot(result: WellResult, at: Array, axes: Axes) -> None:
    """BIOT against DELTA. Only samples whose BIOT is from shear can test the line."""
    by_shear = ~np.isnan(result.logs["dts"])
    for zone in result.zones:
        by_shear[zone.rows] &= zone.config.biot.method != "p_wave"
    title = "no shear log used, so it follows the line"
    if by_shear[at].any():
        at, title = at[by_shear[at]], "samples with a shear log"
    _points(axes, result, output_curve(result, "DELTA"), output_curve(result, "BIOT"), at)
    lines = dict.fromkeys((each.biot.slope, each.biot.intercept) for each in _configs(result, at))
    for slope, intercept in lines:
        label = f"{slope:g} DELTA" + (f" {intercept:+g}" if intercept else "")
        axes.plot((0, 1), (intercept, slope + intercept), color=style.INK, lw=0.8, label=label)
    axes.set(xlim=(0, 1.02), ylim=(0, 1.02))
    _finish(axes, f"Biot's coefficient\n{title}", "DELTA", "BIOT", "upper left")


def _configs(result: WellResult, at: Array) -> list[Config]:
    """The settings of the zones that hold any of these samples."""
    return [
        zone.config
        for zone in result.zones
        if np.searchsorted(at, zone.rows.start) < np.searchsorted(at, zone.rows.stop)
    ]


def _points(axes: Axes, result: WellResult, x: Array, y: Array, at: Array) -> None:
    """Plots a fixed random choice of the samples, in an order that puts no rock on top."""
    at = np.random.default_rng(0).permutation(at)[:_MOST_POINTS]
    colours, size = _COLOURS[_rock_codes(result)[at]], 4 if len(at) > 500 else 12
    axes.scatter(x[at], y[at], size, colours, linewidths=0, rasterized=True)


def _finish(axes: Axes, title: str, across: str, up: str, corner: str) -> None:
    axes.set_title(title, size=8.5)
    axes.set_xlabel(across, size=8)
    axes.set_ylabel(up, size=8)
    axes.tick_params(labelsize=7)
    axes.grid(color=style.RULE, linewidth=0.4)
    axes.set_axisbelow(True)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=7, loc=corner)  # type: ignore[call-overload]


class Porosities(Struct, frozen=True):
    """Porosity by two logs, unclipped. Where no Rw is set, the Rw that would make them agree."""

    density: Array
    resistivity: Array
    apparent_rw: Array  # ohm m


def _rock_codes(result: WellResult) -> Array:
    """The code of each sample's rock, and 0 where it is unknown."""
    return np.asarray(np.nan_to_num(output_curve(result, "ROCK")).astype(int))


def porosities(result: WellResult) -> Porosities:
    """Porosity of water-filled rock from density and by Archie's law. Coal gets none."""
    rock, vsh, metres = _rock_codes(result), output_curve(result, "VSH"), result.well.metres
    by_density, by_archie, apparent = (nulls(len(rock)) for _ in range(3))
    for zone, known in zip(result.zones, result.solids, strict=True):
        rows, settings = zone.rows, zone.config.porosity
        rhob, rt = result.logs["rhob"][rows], result.logs["rt"][rows]
        by_shale = solids_of(zone.config, rock[rows], vsh[rows])
        matrix = np.where(known.is_listed, known.log_density, by_shale.log_density)
        fluid = pore_fluid(zone.config, metres[rows])
        by_density[rows] = phi = linear_response(rhob, matrix, fluid.density)
        by_archie[rows] = archie_porosity(zone.config, fluid, rt)
        if not settings.rw:
            fit = is_rock(rock[rows], *WITH_CLAY) & ~(vsh[rows] > _CLEAN_VSH) & (phi > _POROUS)
            phi = np.where(fit, phi, np.nan)
            apparent[rows] = apparent_water_resistivity(rt, phi, settings.a, settings.m)
    coal = is_rock(rock, "coal")
    by_density[coal] = by_archie[coal] = np.nan
    return Porosities(by_density, by_archie, apparent)


def mineral_line(config: Config, rock: str, metres: float) -> dict[str, Array]:
    """What "rhob", "nphi" and "dt" read in clay-free, water-filled rock at _LINE_POROSITIES.

    Each log mixes by volume. The depth sets the density of brine.
    """
    solids = solids_of(config, np.array([ROCK_CODES[rock]]), np.zeros(1))
    water = MINERALS["water"]
    ends = {
        "rhob": (solids.log_density, pore_fluid(config, np.array([metres])).density),
        "nphi": (solids.mean("nphi"), water.nphi),
        "dt": (config.porosity.matrix_slowness or solids.mean("dt"), water.dt),
    }
    return {log: solid + _LINE_POROSITIES * (fluid - solid) for log, (solid, fluid) in ends.items()}


def _clay_share(result: WellResult) -> Array:
    """VCLAY/(1 - PHIT), in the rocks that Orlander's model is for."""
    share = output_curve(result, "VCLAY") / (1 - output_curve(result, "PHIT"))
    return np.where(is_rock(_rock_codes(result), *WITH_CLAY), share, np.nan)
