"""The page's charts, of all the wells and of each. A chart is the plain data that plotly draws."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import cycle
from math import nan
from typing import Any

import numpy as np

from thermlog.base.arrays import Array, percentile, run_edges
from thermlog.base.catalog import ROCKS
from thermlog.plots import style
from thermlog.plots.page.tables import is_false
from thermlog.records.report import Field, FieldWell, Map, Thinned

Spec = dict[str, Any]
_AXIS = {"gridcolor": "#ececec", "zeroline": False, "linecolor": style.GREY, "mirror": True}

# East and north, as fractions of the map's extent. A well this near another is named only on hover.
_LABEL_ROOM, _MOST_LABELLED = (0.2, 0.045), 40
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY, style.BROWN)
_HOVER = "%{hovertext}: %{x:.0f} °C at %{y:.0f} m<extra></extra>"

# Each track's curve, title, colour and relative width.
_TRACKS = (
    ("GR", "GR", style.GREEN, 1),
    ("RHOB", "Density log", style.RED, 1),
    ("DT", "Sonic log", style.PURPLE, 1),
    ("VSH", "Shale", style.OLIVE, 0.8),
    ("PHIT", "Porosity", style.TEAL, 0.8),
    ("ROCK", "Rock", "", 0.35),
    ("TC", "TC", style.INK, 2.2),
    ("TEMP_MODEL", "Temperature", style.BLUE, 1.2),
)
_UNITS = {"TC": "W/(m K)", "TEMP_MODEL": "°C"}
_NAMES_WIDTH, _LONGEST_NAME = 1.9, 36  # of the formations' track: relative, and in letters


def temperature_chart(field: Field) -> Spec:
    """Temperature against vertical depth in all wells, with the readings and the planned wells."""
    wells = [(w.label, w.curves["TEMP_MODEL"]) for w in field.wells if "TEMP_MODEL" in w.curves]
    is_few = len(wells) <= len(_COLOURS)
    lines = [
        {
            "name": _as_text(label, 40) if is_few else "Drilled wells, modelled",
            "x": _listed(curve.values, 1),
            "y": _listed(curve.vertical, 0),
            "mode": "lines",
            "line": {"color": colour, "width": 2} if is_few else {"color": style.SLATE, "width": 1},
            "opacity": float(np.clip(30 / len(wells), 0.25, 1)),
            "showlegend": is_few or at == 0,
            "hovertext": _as_text(label),
            "hovertemplate": _HOVER,
        }
        for at, ((label, curve), colour) in enumerate(zip(wells, cycle(_COLOURS)))
    ]
    depth = {"title": {"text": "Vertical depth below the well's zero, m"}, "exponentformat": "none"}
    return _chart_of(
        [*lines, *_readings(field), *_planned(field)],
        620,
        showlegend=True,
        legend={"x": 0.99, "xanchor": "right", "y": 0.99},
        margin={"l": 65, "r": 10, "t": 60, "b": 15},
        hovermode="closest",
        xaxis=_AXIS | {"title": {"text": "Temperature, °C"}, "side": "top", "rangemode": "tozero"},
        yaxis=_AXIS | depth | {"autorange": "reversed"},
    )


def _readings(field: Field) -> Iterator[Spec]:
    """The readings of the field's fit, with those that seem false as crosses."""
    heights = {well.heat.well: well.heat.datum_height_m for well in field.wells if well.heat}
    for name, false, symbol in (("Measured", False, "circle"), ("Seems false", True, "x")):
        rows = [r for r in field.fit.readings if is_false(r) == false and r["well"] in heights]
        if rows:
            yield {
                "name": name,
                "x": _listed([_number(row["temp_measured"]) for row in rows], 1),
                "y": _listed([_number(row["burial_m"]) + heights[row["well"]] for row in rows], 0),
                "mode": "markers",
                "marker": {"color": style.INK if false else style.RED, "symbol": symbol, "size": 7},
                "hovertext": [_as_text(row["well"]) for row in rows],
                "hovertemplate": _HOVER,
            }


def _planned(field: Field) -> Iterator[Spec]:
    """Each planned well's curve, and its band if the planned wells are few."""
    curves: dict[str, list[list[float]]] = {}
    for row in field.fit.planned_curves:
        keys = ("tvd", "temp_model_degc", "temp_p10_degc", "temp_p90_degc")
        curves.setdefault(row["well"], []).append([_number(row[key]) for key in keys])
    for at, (name, rows) in enumerate(curves.items()):
        depth, temperature, low, high = np.array(rows).T
        if len(curves) <= 3:
            yield {
                "name": "Planned, P10 to P90",
                "x": _listed(np.r_[low, high[::-1]], 1),
                "y": _listed(np.r_[depth, depth[::-1]], 0),
                "mode": "none",
                "fill": "toself",
                "fillcolor": "rgba(136, 34, 85, 0.15)",
                "hoverinfo": "skip",
                "showlegend": at == 0,
            }
        yield {
            "name": "Planned wells" if len(curves) > 1 else f"{_as_text(name, 40)}, planned",
            "x": _listed(temperature, 1),
            "y": _listed(depth, 0),
            "mode": "lines",
            "line": {"color": style.WINE, "width": 3, "dash": "dash"},
            "showlegend": at == 0,
            "hovertext": _as_text(name),
            "hovertemplate": _HOVER,
        }


def formation_chart(field: Field) -> Spec:
    """Each formation's harmonic mean TC: over all wells with P10 to P90, and in each well."""
    rows = [row for row in field.formations if row.wells]
    points = [
        (at, well, tc)
        for at, row in enumerate(rows)
        for well, tc in field.well_means[row.formation].items()
    ]
    means = {
        "name": "All wells, with P10 to P90",
        "x": [row.tc_harmonic for row in rows],
        "y": list(range(len(rows))),
        "text": [_as_text(row.formation) for row in rows],
        "marker": {"color": style.WINE, "symbol": "diamond", "size": 9},
        "error_x": {
            "array": _listed([row.tc_p90 - row.tc_harmonic for row in rows]),
            "arrayminus": _listed([row.tc_harmonic - row.tc_p10 for row in rows]),
            "color": style.FAINT,
            "width": 0,
        },
    }
    wells = {
        "name": "One well",
        "x": _listed([tc for *_, tc in points]),
        "y": [at for at, *_ in points],
        "text": [_as_text(well) for _, well, _ in points],
        "marker": {"color": style.BLUE, "symbol": "circle-open", "size": 7},
    }
    common = {"mode": "markers", "hovertemplate": "%{text}: %{x:.2f}<extra></extra>"}
    names = {"tickvals": means["y"], "ticktext": [_as_text(row.formation, 45) for row in rows]}
    return _chart_of(
        [means | common, wells | common],
        110 + 17 * len(rows),
        showlegend=True,
        legend={"orientation": "h", "y": 0, "yanchor": "top"},
        xaxis=_AXIS
        | {"title": {"text": "Harmonic mean TC, W/(m K)"}, "side": "top", "rangemode": "tozero"},
        yaxis=_AXIS | names | {"range": [len(rows) - 0.4, -0.6], "automargin": True},
    )


def map_colours(field: Field) -> tuple[str, str, dict[str, float]]:
    """What colours the map: its name, its unit, and its value by well.

    That is heat flow if readings bear on it, or else the first target's temperature, or else TC.
    """
    heats = {well.label: well.heat for well in field.wells if well.heat}
    if any(heat.misfit or heat.mode == "field" for heat in heats.values()):
        flows = {label: heat.surface_heat_flow_mw_m2 for label, heat in heats.items()}
        return "heat flow at the surface", "mW/m²", flows
    if heats and field.targets:
        target = field.targets[0]
        found = {each.well: each.temperature for each in target.answers if each.number == 1}
        return f"the temperature of the first target ({target.name})", "°C", found
    means = {well.label: well.run.tc.harmonic_mean for well in field.wells}
    return "the mean TC of the log", "W/(m K)", means


def map_chart(field: Field, chart: Map) -> Spec:
    """A map of the wells. Those that need a look are triangles, and planned wells are stars."""
    to_check = {look.label for look in field.to_review}
    _, unit, by_well = map_colours(field)
    values = np.array([by_well.get(label, nan) for label in chart.positions], float)
    # The scale spans a tenth at least, so that a trifling difference does not look large.
    middle = percentile(values, 50)
    limits = (
        np.fmin(percentile(values, 0), 0.95 * middle),
        np.fmax(percentile(values, 100), 1.05 * middle),
    )
    low, high = _listed(limits)
    east, north = np.array(list(chart.positions.values())).T
    points = np.column_stack([east, north * chart.stretch])
    points /= np.ptp(points, axis=0).max() or 1
    # One well at a time, because a table of all pairs would need too much memory.
    has_room = [
        len(points) <= _MOST_LABELLED
        and not (np.abs(points[:at] - point) < _LABEL_ROOM).all(axis=1).any()
        for at, point in enumerate(points)
    ]
    wells = {
        "x": _listed(east, 6),
        "y": _listed(north, 6),
        "mode": "markers+text",
        "text": [
            _as_text(label, 24) * bool(room)
            for label, room in zip(chart.positions, has_room, strict=True)
        ],
        "hovertext": [_as_text(label) for label in chart.positions],
        "textposition": "top center",
        "cliponaxis": False,
        "hovertemplate": "%{hovertext}: %{marker.color:.3r} " + unit + "<extra></extra>",
        "marker": {
            "size": 11,
            "symbol": [
                "triangle-up" if label in to_check else "circle" for label in chart.positions
            ],
            "color": [style.BAND if each is None else each for each in _listed(values)],
            "line": {"color": style.GREY, "width": 0.5},
            "cmin": low,
            "cmax": high,
            "colorscale": "Viridis",
            "colorbar": {"title": {"text": unit}, "thickness": 12},
        },
    }
    planned = field.fit.prognosis.wells if field.fit.prognosis else []
    in_degrees = chart.axes[0] == "Longitude"
    stars = {
        "x": _listed([each.longitude if in_degrees else each.x for each in planned], 6),
        "y": _listed([each.latitude if in_degrees else each.y for each in planned], 6),
        "mode": "markers+text",
        "text": [_as_text(each.well, 24) for each in planned],
        "textposition": "bottom center",
        "textfont": {"color": style.WINE, "weight": "bold"},
        "hoverinfo": "text",
        "marker": {"size": 17, "symbol": "star", "color": style.WINE},
    }
    x, y = ({"title": {"text": name}, "exponentformat": "none", **_AXIS} for name in chart.axes)
    return _chart_of(
        [wells, stars],
        620,
        margin={"l": 60, "r": 10, "t": 15, "b": 45},
        xaxis=x,
        yaxis=y | {"scaleanchor": "x", "scaleratio": chart.stretch},
    )


def well_chart(well: FieldWell) -> Spec:
    """A well's curves in tracks that share one depth axis, so that they zoom together."""
    tracks = [track for track in _TRACKS if track[0] in well.curves]
    edges = np.cumsum([0, *(width for *_, width in tracks), _NAMES_WIDTH * bool(well.beds)])
    edges, header = edges / edges[-1], well.run.well
    data, layout = [], {}
    for at, (name, title, colour, _) in enumerate(tracks):
        curve, number = well.curves[name], str(at + 1) if at else ""
        unit = _as_text(_UNITS.get(name, curve.unit))
        axis = {"domain": [edges[at], edges[at + 1] - 0.008], "side": "top", "fixedrange": True}
        axis |= {
            "title": {"text": f"{title}<br>{unit}", "font": {"size": 11}},
            "tickfont": {"size": 9},
        }
        if name == "ROCK":
            traces = list(_rocks(curve))
            axis |= {"range": [0, 1], "showticklabels": False, "showgrid": False}
        else:
            traces = list(_curves(well, name, colour))
            axis |= {
                "range": _range(well, name),
                "nticks": 8 if name == "TC" else 4,
                "tickangle": 0,
            }
        data += [trace | {"xaxis": f"x{number}"} for trace in traces]
        layout[f"xaxis{number}"] = _AXIS | axis
    depth = {"title": {"text": f"Depth along the hole, {header.depth_unit}"}, "hoverformat": ".1f"}
    tops = {"type": "line", "xref": "paper", "x0": 0, "x1": edges[-2], "layer": "below"}
    tops["line"] = {"color": style.BOUNDARY, "width": 0.5}
    figure = _chart_of(
        data,
        760,
        **layout,
        yaxis=_AXIS
        | depth
        | {
            "range": [header.base, header.top],
            "exponentformat": "none",
            "showspikes": True,
            "spikemode": "across",
            "spikethickness": 1,
        },
        hovermode="y",
        barmode="overlay",
        showlegend=True,
        legend={"orientation": "h", "y": 0, "yanchor": "top", "traceorder": "normal"},
        margin={"l": 65, "r": 10, "t": 85, "b": 30},
        shapes=[tops | {"y0": bed.means.top, "y1": bed.means.top} for bed in well.beds],
    )
    # The page's script places the names that fit at each zoom.
    beds = [(_as_text(b.name, _LONGEST_NAME), b.means.top, b.means.base) for b in well.beds]
    return figure | {"beds": beds, "namesAt": edges[-2]}


def _range(well: FieldWell, name: str) -> list[float]:
    """The limits of a track. An input log's extremes may be faults, so they are left off it."""
    values = well.curves[name].values
    if name in style.BANDS:
        high = well.curves.get(style.BANDS[name][1], well.curves[name]).values
        return [
            min(percentile(values, 0), 0),
            1.05 * max(percentile(values, 100), percentile(high, 95)),
        ]
    low, high_end = (percentile(values, share) for share in (1, 99))
    return [low - 0.05 * (high_end - low), high_end + 0.05 * (high_end - low) + 1e-3]


def _line(curve: Thinned, name: str, colour: str, width: float = 1) -> Spec:
    return {
        "x": _listed(curve.values, 1 if percentile(np.abs(curve.values), 50) > 20 else 3),
        "y": _listed(curve.depth, 2),
        "mode": "lines",
        "line": {"color": colour, "width": width},
        "showlegend": False,
        "hovertemplate": f"{name} %{{x}}<extra></extra>",
    }


def _curves(well: FieldWell, name: str, colour: str) -> Iterator[Spec]:
    """The traces of one track: its band if any, its curve, and for TC the formation means."""
    curve, label = well.curves[name], name.removesuffix("_MODEL")
    line = _line(curve, label, colour, 0.8)
    if (band := style.BANDS.get(name)) and set(band) <= well.curves.keys():
        low, high = (well.curves[edge] for edge in band)
        fill = {
            "fill": "toself",
            "fillcolor": style.BAND,
            "hovertemplate": None,
            "hoverinfo": "skip",
        }
        yield (
            _line(_outline(low, high), "", style.BAND, 0)
            | fill
            | {"name": "P10 to P90", "showlegend": name == "TC"}
        )
        ends = (_listed(np.interp(curve.depth, each.depth, each.values), 2) for each in (low, high))
        line["customdata"] = list(zip(*ends, strict=True))
        line["hovertemplate"] = (
            label + " %{x} (%{customdata[0]} to %{customdata[1]})<extra></extra>"
        )
    yield line
    if name == "TC" and well.beds:
        steps = [
            (b.means.tc_harmonic, z) for b in well.beds for z in (b.means.top, b.means.base, np.nan)
        ]
        x, y = np.array(steps).T
        means = _line(Thinned(y, y, x, ""), "mean", style.WINE, 2.5)
        yield means | {
            "name": "formation mean",
            "showlegend": True,
            "hovertemplate": None,
            "hoverinfo": "skip",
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
                "y": _listed((edges[1:] + edges[:-1])[at] / 2, 2),
                "width": _listed(np.diff(edges)[at], 2),
                "marker": {"color": style.ROCK_COLOURS[rock], "line": {"width": 0}},
                "hoverinfo": "name",
            }


def _chart_of(data: list[Spec], height: float, **layout: Any) -> Spec:
    """A chart of these traces, `height` pixels high."""
    usual = {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": style.INK},
        "margin": {"l": 60, "r": 10, "t": 60, "b": 45},
        "showlegend": False,
    }
    return {"data": data, "layout": {**usual, "height": height, **layout}}


def _as_text(name: str, longest: int = 200) -> str:
    """A name made safe for a label: shortened, and escaped because plotly reads HTML tags."""
    return escape(name if len(name) <= longest else f"{name[: longest - 1]}…", quote=False)


def _listed(values: Array | Sequence[float], decimals: int = 3) -> list[float | None]:
    """Rounded values for JSON, with None for each null."""
    numbers = np.asarray(values, float)
    return list(np.where(np.isfinite(numbers), numbers.round(decimals), None))  # type: ignore[call-overload]


def _number(cell: str) -> float:
    return float(cell) if cell else nan
