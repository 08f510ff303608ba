"""`plot_log` and `plot_curves`: the finished depth plot, and one to draw on."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from thermlog.api.arguments import AnyDepth, is_frame, range_given
from thermlog.api.checks import OUTPUT, Takes, checked, object_of
from thermlog.api.logs import Result, write_sparing_inputs
from thermlog.base.errors import ConfigError, InputError, suggest
from thermlog.base.units import find_unit
from thermlog.records.result import WellResult

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from thermlog.api.temperature import HeatflowResult

_USUAL_CURVES = ("VSH", "PHIT", "TC", "TEMP_MODEL", "temp_model_degc")


@checked(path=OUTPUT)
def plot_log(
    result: WellResult,
    path: str | Path | None = None,
    *,
    top: AnyDepth = None,
    base: AnyDepth = None,
    models: bool = False,
) -> "Figure":
    """Draw the depth plot of `run`, and save it if a path is given.

    It is a finished sheet. For axes in depth that you can draw on, use `plot_curves`.

    Parameters
    ----------
    result : Result
        What `interpret` gives.
    path : path, optional
        A PNG, PDF or SVG file to write.
    top, base : float or str, optional
        The depths to show, in the well's unit or as "1000m".
    models : bool
        Give each model's own TC a track.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import thermlog
    >>> result = thermlog.interpret(thermlog.read_well("sample_logs/sandstone.las"))
    >>> figure = thermlog.plot_log(result, top=1550, base=1740)
    """
    from thermlog.plots.log_plot import log_figure
    from thermlog.plots.save import figure_bytes

    figure = log_figure(result, *_window(top, base, result.well.depth_unit.name), models)
    if path:
        kind = Path(path).suffix.lower().lstrip(".")
        write_sparing_inputs(path, [figure_bytes(figure, kind)], result.well)
    return figure


@checked(
    result=Takes(
        "a result of interpret or heatflow, or a DataFrame indexed by depth",
        object_of("Result", "HeatflowResult", "DataFrame"),
        InputError,
    )
)
def plot_curves(
    result: "Result | HeatflowResult | pd.DataFrame",
    curves: str | Sequence[str | Sequence[str]] | None = None,
    *,
    top: AnyDepth = None,
    base: AnyDepth = None,
) -> "Figure":
    """Draw curves against depth, on axes that you can go on drawing on.

    Parameters
    ----------
    result : Result, HeatflowResult or DataFrame
        What `interpret` or `heatflow` gives, or one well's curves indexed by depth.
    curves : str or list, optional
        A track for each name, and one for each inner list of names. By default `VSH`, `PHIT`,
        `TC` and `TEMP_MODEL`, where there are such. TC and temperature have their 80 % band.
    top, base : float or str, optional
        The depths to show, in the well's unit or as "1000m".

    Returns
    -------
    matplotlib.figure.Figure
        Its `axes` are the tracks from left to right. In each, x is the curve's value and y is
        depth in the well's unit, increasing downwards. pyplot is not used.

    Examples
    --------
    >>> import thermlog
    >>> result = thermlog.interpret(thermlog.read_well("sample_logs/sandstone.las"))
    >>> figure = thermlog.plot_curves(result, ["GR", "TC"], top=1550, base=1740)
    >>> gamma_ray, tc = figure.axes
    >>> plug = tc.plot(3.1, 1620, "o")
    >>> print(*tc.get_ylim())
    1740.0 1550.0
    """
    from thermlog.plots.log_plot import depth_figure
    from thermlog.plots.style import BANDS

    frame = result if is_frame(result) else getattr(result, "to_dataframe", lambda: None)()
    if not is_frame(frame) or not (frame.index.name or frame.index.dtype.kind == "f"):
        raise InputError(
            "plot_curves takes a result of interpret or heatflow, or a DataFrame indexed by depth."
        )
    if "well" in frame and frame["well"].nunique() > 1:
        raise InputError("these are the curves of several wells. Choose the rows of one.")
    if frame.index.dtype.kind not in "fiu" or frame.empty:
        raise InputError("the DataFrame's index holds no depths. Set it with set_index.")
    frame = frame.loc[:, ~frame.columns.duplicated()].sort_index(kind="stable")
    units, well = frame.attrs.get("units", {}), str(frame.attrs.get("well", ""))
    numbers = frame.select_dtypes("number").rename(columns=str)
    tracks = _tracks(curves, list(numbers.columns))
    first, last = float(frame.index.min()), float(frame.index.max())
    index = str(frame.index.name or "Depth")
    top, base = _window(top, base, units.get(index, ""))
    top, base = first if top is None else top, last if base is None else base
    shown = numbers[(frame.index >= top) & (frame.index <= base)]
    if shown.empty or top >= base:
        raise ConfigError(
            f"nothing to plot from {top:g} to {base:g}: the curves run from {first:g} to {last:g}."
        )
    drawn = {each for track in tracks for name in track for each in (name, *BANDS.get(name, ()))}
    values = {name: shown[name].to_numpy(float) for name in drawn if name in shown}
    label = f"Depth ({units[index]})" if units.get(index) else index
    return depth_figure(
        shown.index.to_numpy(float), values, tracks, units, label, (top, base), well
    )


def _window(top: AnyDepth, base: AnyDepth, unit: str) -> tuple[float | None, float | None]:
    """The top and base in the depth unit of this name."""
    ends, known = range_given(top, base), find_unit("depth", unit)
    if not known and any(each and each.unit for each in ends):
        raise ConfigError("the depths state no unit, so give top and base as plain numbers.")
    first, last = (each.in_unit(known.factor if known else 1) if each else None for each in ends)
    return first, last


def _tracks(
    curves: str | Sequence[str | Sequence[str]] | None, known: list[str]
) -> list[list[str]]:
    """The names of the curves in each track. Raises ConfigError for one that is not `known`."""
    if curves is None:
        curves = [name for name in _USUAL_CURVES if name in known]
    listed = [curves] if isinstance(curves, str) else curves
    tracks = [[each] if isinstance(each, str) else list(each) for each in listed]
    if not tracks:
        raise ConfigError(f"name the curves to plot, among {', '.join(known)}.")
    for name in (name for track in tracks for name in track if name not in known):
        raise ConfigError(f"there is no curve of numbers called '{name}'. {suggest(name, known)}")
    return tracks
