"""The page's chart of one well: its logs, its TC, its temperature and its readings."""

from collections.abc import Iterator, Sequence
from math import nan

import numpy as np

from thermlog.base.arrays import percentile, run_edges
from thermlog.base.catalog import ROCKS
from thermlog.plots import style
from thermlog.plots.page.spec import AXIS, MARKERS, Spec, as_text, chart_of, listed
from thermlog.plots.page.tables import STANDINGS
from thermlog.records.report import FieldWell, Thinned, WellReading

# Each track's curve, title, unit, colour and relative width, and the narrowest chart that has room
# for it, in px. An input log has its own unit.
_TRACKS = (
    ("GR", "Gamma ray", None, style.GREEN, 1.1, 600),
    ("RHOB", "Density log", None, style.RED, 1, 900),
    ("DT", "Sonic log", None, style.PURPLE, 1, 900),
    ("VSH", "Shale", "fraction", style.OLIVE, 0.8, 900),
    ("PHIT", "Porosity", "fraction", style.TEAL, 0.8, 900),
    ("ROCK", "", "", "", 0.35, 0),
    ("TC", "TC", "W/(m K)", style.INK, 2, 0),
    ("CHANGE", "TC change", "%", style.ORANGE, 1.1, 0),
    ("TEMP_MODEL", "Temperature", "°C", style.BLUE, 1.8, 0),
)
_LONGEST_NAME = 26  # letters of a formation's name beside its track


def well_chart(well: FieldWell) -> Spec:
    """A well's curves and readings, in tracks that share one depth axis and so zoom together.

    The page's script lays out the tracks that fit, names the beds, and reads off each trace that
    has a `meta`: its name, its unit, and whether it is of `samples`, `smooth`, `steps` or `points`.
    """
    header, data, layout, tracks = well.run.well, [], {}, list[Spec]()
    for name, title, unit, colour, width, needs in _TRACKS:
        if name == "CHANGE":
            traces = list(_changes(well))
        elif name not in well.curves:
            continue
        elif name == "ROCK":
            traces = list(_rocks(well.curves[name]))
        else:
            unit = well.curves[name].unit if unit is None else unit
            traces = list(_curves(well, name, title, unit, colour))
        if not traces:
            continue
        number = len(tracks) + 1 if tracks else ""
        axis: Spec = {"side": "top", "fixedrange": True, "tickangle": 0, "nticks": 2 + round(width)}
        axis["title"] = {"text": f"{title}<br>{as_text(unit or '')}", "font": {"size": 12}}
        if name == "ROCK":
            axis |= {"range": [0, 1], "showticklabels": False, "showgrid": False}
        else:
            axis["range"] = _range(well, name)
        if name == "CHANGE":
            axis |= {"zeroline": True, "dtick": 5 * int(axis["range"][1] // 5)}
        data += [trace | {"xaxis": f"x{number}", "hoverinfo": "skip"} for trace in traces]
        layout[f"xaxis{number}"] = AXIS | axis
        tracks.append({"axis": f"x{number}", "width": width, "needs": needs})
    depths = [header.top, header.base, *(each.depth for each in well.readings)]
    room = 0.015 * np.ptp(depths)  # so that a reading at either end is drawn whole
    depth = {
        "title": {"text": f"Depth along the hole, {header.depth_unit}", "font": {"size": 12}},
        "range": [max(depths) + room, min(depths) - room],
        "exponentformat": "none",
        "anchor": "free",
    }
    figure = chart_of(
        data,
        720,
        **layout,
        yaxis=AXIS | depth | {"mirror": False},
        hovermode=False,
        barmode="overlay",
        showlegend=True,
        legend={"orientation": "h", "y": 0, "yanchor": "top", "traceorder": "normal"},
        margin={"l": 58, "r": 6, "t": 95, "b": 30},
    )
    beds = [
        (as_text(bed.name, _LONGEST_NAME), bed.means.top, bed.means.base, bed.name)
        for bed in well.beds
    ]
    return figure | {"tracks": tracks, "beds": beds, "depthUnit": header.depth_unit}


def _range(well: FieldWell, name: str) -> list[float]:
    """The limits of a track. An input log's extremes may be faults, so they are left off it."""
    if name == "CHANGE":
        changes = well.heat.tc_changes if well.heat else ()
        most = max(8, *(110 * abs(each.factor - 1) for each in changes))
        return [-most, most]
    values = well.curves[name].values
    if name in style.BANDS:
        high = well.curves.get(style.BANDS[name][1], well.curves[name]).values
        if name == "TC":
            values = np.r_[values, [bed.tc_used for bed in well.beds]]
        else:
            values = np.r_[values, [t for r in well.readings for t in (r.measured, r.expected)]]
        return [
            min(percentile(values, 0), 0),
            1.08 * max(percentile(values, 100), percentile(high, 95)),
        ]
    low, high_end = (percentile(values, share) for share in (1, 99))
    return [low - 0.05 * (high_end - low), high_end + 0.05 * (high_end - low) + 1e-3]


def _line(curve: Thinned, colour: str, width: float = 1) -> Spec:
    return {
        "x": listed(curve.values, 1 if percentile(np.abs(curve.values), 50) > 20 else 3),
        "y": listed(curve.depth, 2),
        "mode": "lines",
        "line": {"color": colour, "width": width},
        "showlegend": False,
    }


def _meta(name: str, unit: str, kind: str, decimals: int) -> Spec:
    return {"meta": {"name": name, "unit": unit, "kind": kind, "decimals": decimals}}


def _curves(well: FieldWell, name: str, title: str, unit: str, colour: str) -> Iterator[Spec]:
    """The traces of one track: its band if any, its curve, and the means of TC or the readings."""
    curve = well.curves[name]
    if name == "TEMP_MODEL":
        line = _line(curve, colour, 1.5) | _meta("Modelled temperature", unit, "smooth", 0)
    else:
        decimals = 0 if percentile(np.abs(curve.values), 50) > 20 else 2
        if name == "TC":
            title = "TC of the logs" if well.run.models else "TC given"
        line = _line(curve, colour, 0.6) | _meta(title, unit, "samples", decimals)
    if (band := style.BANDS.get(name)) and set(band) <= well.curves.keys():
        low, high = (well.curves[edge] for edge in band)
        fill = {"fill": "toself", "fillcolor": style.BAND, "name": "80 % band"}
        yield _line(_outline(low, high), style.BAND, 0) | fill | {"showlegend": name == "TC"}
        if name == "TEMP_MODEL":  # a thinned band of TC has other samples than its curve
            ends = (listed(np.interp(curve.depth, e.depth, e.values), 1) for e in (low, high))
            line["customdata"] = list(zip(*ends, strict=True))
    yield line
    if name == "TC":
        yield from _means(well)
    elif name == "TEMP_MODEL":
        yield from _own_readings(well.readings)


def _steps(rows: Sequence[tuple[float, float, float]], name: str, colour: str) -> Spec:
    """A line at each row's value, from its top to its base."""
    x, y = np.array([(value, z) for value, top, base in rows for z in (top, base, nan)]).T
    return _line(Thinned(y, y, x, ""), colour, 2.5) | {"name": name, "showlegend": True}


def _means(well: FieldWell) -> Iterator[Spec]:
    """Each formation's mean TC by the logs, and the one that was used if any of those differs."""
    beds, means = well.beds, {}
    used, logged = [bed.tc_used for bed in beds], [bed.means.tc_harmonic for bed in beds]
    if not well.run.models or (np.isfinite(used) & ~np.isclose(used, logged, atol=0.005)).any():
        means["Mean TC used"] = style.ORANGE, used
    if well.run.models:  # or else its TC was given
        means["Mean TC of the logs"] = style.WINE, logged
    for name, (colour, values) in means.items() if beds else ():
        rows = [(tc, b.means.top, b.means.base) for tc, b in zip(values, beds, strict=True)]
        yield _steps(rows, name, colour) | _meta(name, "W/(m K)", "steps", 2)


def _changes(well: FieldWell) -> Iterator[Spec]:
    """By how much readings, or the field's fit, moved the TC of the logs, if they did."""
    if well.heat and any(each.factor != 1 for each in well.heat.tc_changes):
        rows = [(100 * (each.factor - 1), each.top, each.base) for each in well.heat.tc_changes]
        name = "TC change by " + (
            "the field's fit" if well.heat.mode == "field" else "the readings"
        )
        yield (
            _steps(rows, name, style.ORANGE) | _meta(name, "%", "steps", 1) | {"showlegend": False}
        )


def _own_readings(readings: Sequence[WellReading]) -> Iterator[Spec]:
    """A well's readings, and what the model expects of the single ones, even off its log."""
    single = [each for each in readings if each.kind != "log"]
    tick: Spec = {"color": style.BLUE, "symbol": "line-ns-open", "line": {"width": 2}}
    groups = [("Modelled reading", single, [each.expected for each in single], tick)]
    for standing, name in STANDINGS.items():
        found = [each for each in readings if each.standing == standing]
        groups.append((name, found, [each.measured for each in found], MARKERS[standing]))
    for name, found, values, marker in groups:
        if found:
            yield _meta(name, "°C", "points", 1) | {
                "name": name,
                "x": listed(values, 2),
                "y": listed([each.depth for each in found], 2),
                "mode": "markers",
                "marker": marker
                | {"size": [4 if each.kind == "log" else 9 for each in found], "opacity": 1},
            }


def _outline(low: Thinned, high: Thinned) -> Thinned:
    """A band's polygons: down one edge and up the other, in each stretch between gaps."""
    lows, highs = (
        np.split(np.column_stack([each.depth, each.values]), np.flatnonzero(np.isnan(each.values)))
        for each in (low, high)
    )
    rings = (
        np.r_[down, up[~np.isnan(up[:, 1])][::-1]] for down, up in zip(lows, highs, strict=False)
    )
    depth, values = np.concatenate(list(rings)).T
    return Thinned(depth, depth, values, low.unit)


def _rocks(curve: Thinned) -> Iterator[Spec]:
    """The rock track, as one trace of bars for each rock type."""
    codes, depth = np.nan_to_num(curve.values).astype(int), curve.depth
    starts = run_edges(codes)
    # A rock ends midway to the next sample, and a gap at the next sample.
    between = np.where(codes[:-1] > 0, (depth[1:] + depth[:-1]) / 2, depth[1:])
    edges = np.r_[depth[0], between, depth[-1]][starts]
    for code, rock in enumerate(ROCKS, 1):
        if (at := codes[starts[:-1]] == code).any():
            yield {
                "type": "bar",
                "orientation": "h",
                "name": rock.replace("_", " "),
                "x": [1] * int(at.sum()),
                "y": listed((edges[1:] + edges[:-1])[at] / 2, 2),
                "width": listed(np.diff(edges)[at], 2),
                "marker": {"color": style.ROCK_COLOURS[rock], "line": {"width": 0}},
            }
