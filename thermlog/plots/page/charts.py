"""The page's charts of all the wells: temperature, formations and the map."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from math import nan
from textwrap import wrap

import numpy as np

from thermlog.base.arrays import percentile
from thermlog.plots import style
from thermlog.plots.page.spec import AXIS, MARKERS, Spec, as_text, chart_of, listed
from thermlog.plots.page.tables import STANDINGS
from thermlog.records.report import Field, Map, Reason

_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY, style.BROWN)
_HOVER = "%{hovertext}: %{x:.0f} °C at %{y:.0f} m<extra></extra>"

_HOVER_WIDTH, _MOST_REASONS = 40, 3  # letters to a line of the map's hover, and reasons in it


def temperature_chart(field: Field) -> Spec:
    """Temperature against vertical depth in all wells, with the readings and the planned wells."""
    wells = [(w.label, w.curves["TEMP_MODEL"]) for w in field.wells if "TEMP_MODEL" in w.curves]
    is_few = len(wells) <= len(_COLOURS)
    lines = [
        {
            "name": as_text(label, 40) if is_few else "Drilled wells, modelled",
            "x": listed(curve.values, 1),
            "y": listed(curve.vertical, 0),
            "mode": "lines",
            "line": {"color": colour, "width": 2} if is_few else {"color": style.SLATE, "width": 1},
            "opacity": float(np.clip(30 / len(wells), 0.25, 1)),
            "showlegend": is_few or at == 0,
            "hovertext": as_text(label),
            "hovertemplate": _HOVER,
        }
        for at, ((label, curve), colour) in enumerate(zip(wells, cycle(_COLOURS)))
    ]
    depth = {"title": {"text": "Vertical depth below the well's zero, m"}, "exponentformat": "none"}
    return chart_of(
        [*lines, *_readings(field), *_planned(field)],
        620,
        showlegend=True,
        legend={"orientation": "h", "y": 0, "yanchor": "top"},
        margin={"l": 65, "r": 10, "t": 60, "b": 15},
        hovermode="closest",
        xaxis=AXIS | {"title": {"text": "Temperature, °C"}, "side": "top", "rangemode": "tozero"},
        yaxis=AXIS | depth | {"autorange": "reversed"},
    )


def _readings(field: Field) -> Iterator[Spec]:
    """The readings of all the wells, with those that seem false as crosses."""
    for standing, name in STANDINGS.items():
        found = [(w.label, r) for w in field.wells for r in w.readings if r.standing == standing]
        if found:
            yield {
                "name": name,
                "x": listed([each.measured for _, each in found], 1),
                "y": listed([each.vertical for _, each in found], 0),
                "mode": "markers",
                "marker": MARKERS[standing] | {"size": 7},
                "hovertext": [f"{as_text(label)}, {name.lower()}" for label, _ in found],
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
                "name": "Planned, 80 % band",
                "x": listed(np.r_[low, high[::-1]], 1),
                "y": listed(np.r_[depth, depth[::-1]], 0),
                "mode": "none",
                "fill": "toself",
                "fillcolor": "rgba(136, 34, 85, 0.15)",
                "hoverinfo": "skip",
                "showlegend": at == 0,
            }
        yield {
            "name": "Planned wells" if len(curves) > 1 else f"{as_text(name, 40)}, planned",
            "x": listed(temperature, 1),
            "y": listed(depth, 0),
            "mode": "lines",
            "line": {"color": style.WINE, "width": 3, "dash": "dash"},
            "showlegend": at == 0,
            "hovertext": as_text(name),
            "hovertemplate": _HOVER,
        }


def formation_chart(field: Field) -> Spec:
    """The logs' mean TC in each formation: over all wells with its band, and in each well."""
    rows = [row for row in field.formations if row.wells]
    points = [
        (at, well, tc)
        for at, row in enumerate(rows)
        for well, tc in field.well_means[row.formation].items()
    ]
    means = {
        "name": "All wells, with 80 % band",
        "x": [row.tc_harmonic for row in rows],
        "y": list(range(len(rows))),
        "text": [as_text(row.formation) for row in rows],
        "marker": {"color": style.WINE, "symbol": "diamond", "size": 9},
        "error_x": {
            "array": listed([row.tc_p90 - row.tc_harmonic for row in rows]),
            "arrayminus": listed([row.tc_harmonic - row.tc_p10 for row in rows]),
            "color": style.FAINT,
            "width": 0,
        },
    }
    wells = {
        "name": "One well",
        "x": listed([tc for *_, tc in points]),
        "y": [at for at, *_ in points],
        "text": [as_text(well) for _, well, _ in points],
        "marker": {"color": style.BLUE, "symbol": "circle-open", "size": 7},
    }
    common = {"mode": "markers", "hovertemplate": "%{text}: %{x:.2f} W/(m K)<extra></extra>"}
    names = {"tickvals": means["y"], "ticktext": [as_text(row.formation, 40) for row in rows]}
    figure = chart_of(
        [means | common, wells | common],
        130 + 15 * len(rows),
        showlegend=True,
        legend={"orientation": "h", "y": 0, "yanchor": "top"},
        xaxis=AXIS
        | {"title": {"text": "TC of the logs, W/(m K)"}, "side": "top", "rangemode": "tozero"},
        yaxis=AXIS | names | {"range": [len(rows) - 0.4, -0.6], "automargin": True},
    )
    return figure | {"shortNames": [as_text(row.formation, 18) for row in rows]}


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
    """A map of the wells. Those that need a look are triangles, and planned wells are stars.

    The page's script places the names that fit, and opens a well on a click.
    """
    to_check = {look.label: look.reasons for look in field.to_review}
    numbers = {well.label: number for number, well in enumerate(field.wells, 1)}
    _, unit, by_well = map_colours(field)
    values = np.array([by_well.get(label, nan) for label in chart.positions], float)
    # The scale spans a tenth at least, so that a trifling difference does not look large.
    middle = percentile(values, 50)
    limits = (
        np.fmin(percentile(values, 0), 0.95 * middle),
        np.fmax(percentile(values, 100), 1.05 * middle),
    )
    low, high = listed(limits)
    east, north = np.array(list(chart.positions.values())).T
    together: dict[tuple[float, float], list[str]] = {}  # such as a well and its sidetracks
    for label, place in chart.positions.items():
        together.setdefault(place, []).append(label)
    hover = {
        label: _map_hover(label, value, unit, to_check.get(label, ()))
        for label, value in zip(chart.positions, values, strict=True)
    }
    wells = {
        "x": listed(east, 6),
        "y": listed(north, 6),
        "mode": "markers",
        "text": [as_text(label, 24) for label in chart.positions],
        "customdata": [f"well-{numbers[label]}" for label in chart.positions],
        "hovertext": ["<br>".join(hover[n] for n in together[p]) for p in chart.positions.values()],
        "hoverinfo": "text",
        "marker": {
            "size": [14 if label in to_check else 11 for label in chart.positions],
            "opacity": 1,
            "symbol": [
                "triangle-up" if label in to_check else "circle" for label in chart.positions
            ],
            "color": [style.BAND if each is None else each for each in listed(values)],
            "line": {"color": style.GREY, "width": 0.5},
            "cmin": low,
            "cmax": high,
            "colorscale": "Viridis",
            "colorbar": {
                "title": {"text": unit, "side": "right"},
                "thickness": 10,
                "orientation": "h",
                "len": 0.75,
                "x": 0,
                "xanchor": "left",
                "y": 1,
            },
        },
    }
    planned = field.fit.prognosis.wells if field.fit.prognosis else []
    in_degrees = chart.in_degrees
    stars = {
        "x": listed([each.longitude if in_degrees else each.x for each in planned], 6),
        "y": listed([each.latitude if in_degrees else each.y for each in planned], 6),
        "mode": "markers",
        "text": [as_text(each.well, 24) for each in planned],
        "hovertext": [f"{as_text(each.well)}, planned" for each in planned],
        "hoverinfo": "text",
        "marker": {"size": 17, "symbol": "star", "color": style.WINE},
    }
    x, y = ({"title": {"text": name}, "exponentformat": "none", **AXIS} for name in chart.axes)
    figure = chart_of(
        [wells, stars],
        620,
        margin={"l": 70, "r": 10, "t": 60, "b": 45},
        hovermode="closest",
        hoverlabel={"align": "left", "bgcolor": "white"},
        xaxis=x,
        yaxis=y | {"scaleanchor": "x", "scaleratio": chart.stretch},
    )
    return figure | {"isMap": True}


def _map_hover(label: str, value: float, unit: str, reasons: Sequence[Reason]) -> str:
    """A well's name and value, and why it needs a look."""
    lines = [f"Needs a look: {reasons[0].text}"] if reasons else []
    lines += [each.text for each in reasons[1:_MOST_REASONS]]
    lines += [f"And {len(reasons) - _MOST_REASONS} more."] * (len(reasons) > _MOST_REASONS)
    title = f"<b>{as_text(label)}</b>" + (f": {value:.3g} {unit}" if np.isfinite(value) else "")
    return "<br>".join([title, *(as_text(p) for line in lines for p in wrap(line, _HOVER_WIDTH))])


def _number(cell: str) -> float:
    """The number in a cell of a CSV; NaN if it is blank or damaged."""
    try:
        return float(cell)
    except ValueError:
        return nan
