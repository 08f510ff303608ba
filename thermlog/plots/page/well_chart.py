"""The page's chart of one well."""

from collections.abc import Iterator

import numpy as np

from thermlog.base.arrays import percentile, run_edges
from thermlog.base.catalog import ROCKS
from thermlog.plots import style
from thermlog.plots.page.spec import AXIS, Spec, as_text, chart_of, listed
from thermlog.records.report import FieldWell, Thinned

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
_BANDS = {"TC": ("TC_P10", "TC_P90"), "TEMP_MODEL": ("TEMP_P10", "TEMP_P90")}
_UNITS = {"TC": "W/(m K)", "TEMP_MODEL": "°C"}
_NAMES_WIDTH, _LONGEST_NAME = 1.9, 36


def well_chart(well: FieldWell) -> Spec:
    """A well's curves in tracks that share one depth axis, so that they zoom together."""
    tracks = [track for track in _TRACKS if track[0] in well.curves]
    edges = np.cumsum([0, *(width for *_, width in tracks), _NAMES_WIDTH * bool(well.beds)])
    edges, header = edges / edges[-1], well.run.well
    data, layout = [], {}
    for at, (name, title, colour, _) in enumerate(tracks):
        curve, number = well.curves[name], str(at + 1) if at else ""
        unit = as_text(_UNITS.get(name, curve.unit))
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
        layout[f"xaxis{number}"] = AXIS | axis
    depth = {"title": {"text": f"Depth along the hole, {header.depth_unit}"}, "hoverformat": ".1f"}
    tops = {"type": "line", "xref": "paper", "x0": 0, "x1": edges[-2], "layer": "below"}
    tops["line"] = {"color": style.BOUNDARY, "width": 0.5}
    figure = chart_of(
        data,
        760,
        **layout,
        yaxis=AXIS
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
    beds = [(as_text(b.name, _LONGEST_NAME), b.means.top, b.means.base) for b in well.beds]
    return figure | {"beds": beds, "namesAt": edges[-2]}


def _range(well: FieldWell, name: str) -> list[float]:
    """The limits of a track. An input log's extremes may be faults, so they are left off it."""
    values = well.curves[name].values
    if name in _BANDS:
        high = well.curves.get(_BANDS[name][1], well.curves[name]).values
        return [
            min(percentile(values, 0), 0),
            1.05 * max(percentile(values, 100), percentile(high, 95)),
        ]
    low, high_end = (percentile(values, share) for share in (1, 99))
    return [low - 0.05 * (high_end - low), high_end + 0.05 * (high_end - low) + 1e-3]


def _line(curve: Thinned, name: str, colour: str, width: float = 1) -> Spec:
    return {
        "x": listed(curve.values, 1 if percentile(np.abs(curve.values), 50) > 20 else 3),
        "y": listed(curve.depth, 2),
        "mode": "lines",
        "line": {"color": colour, "width": width},
        "showlegend": False,
        "hovertemplate": f"{name} %{{x}}<extra></extra>",
    }


def _curves(well: FieldWell, name: str, colour: str) -> Iterator[Spec]:
    """The traces of one track: its band if any, its curve, and for TC the formation means."""
    curve, label = well.curves[name], name.removesuffix("_MODEL")
    line = _line(curve, label, colour, 0.8)
    if (band := _BANDS.get(name)) and set(band) <= well.curves.keys():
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
        ends = (listed(np.interp(curve.depth, each.depth, each.values), 2) for each in (low, high))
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
    between = np.where(
        codes[:-1] > 0, (depth[1:] + depth[:-1]) / 2, depth[1:]
    )  # or the end of a gap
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
                "hoverinfo": "name",
            }
