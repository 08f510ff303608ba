"""Curves against depth on ordinary matplotlib Axes, which a user can go on drawing on."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from thermlog.base.arrays import Array
from thermlog.plots import style

_BANDS = {
    "TC": ("TC_P10", "TC_P90"),
    "TEMP_MODEL": ("TEMP_P10", "TEMP_P90"),
    "temp_model_degc": ("temp_p10_degc", "temp_p90_degc"),
}
_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE, style.SKY)


def band_curves(name: str) -> tuple[str, ...]:
    """The names of a curve's P10 and P90; none if it has no band."""
    return _BANDS.get(name, ())


def depth_figure(
    depth: Array,
    curves: Mapping[str, Array],
    tracks: Sequence[Sequence[str]],
    units: Mapping[str, str],
    depth_label: str,
    limits: tuple[float, float],
    title: str,
) -> Figure:
    """One Axes a track, with values across and depth down. A curve with a band has it shaded."""
    figure = Figure((1 + 2.4 * len(tracks), 8), layout="constrained")
    axes = figure.subplots(1, len(tracks), sharey=True, squeeze=False)[0]
    for track, names in zip(axes, tracks, strict=True):
        track.set_prop_cycle(color=_COLOURS)
        for name in names:
            (line,) = track.plot(curves[name], depth, linewidth=0.8, label=name)
            if band := [curves[each] for each in band_curves(name) if each in curves]:
                low, high = band[0], band[-1]
                track.fill_betweenx(depth, low, high, color=line.get_color(), alpha=0.2, lw=0)
        labels = (f"{name} ({units[name]})" if units.get(name) else name for name in names)
        track.set_xlabel("\n".join(labels), parse_math=False)
        track.grid(color=style.RULE, linewidth=0.5)
        if len(names) > 1:
            for text in track.legend(loc="lower left").get_texts():
                text.set_parse_math(False)
    axes[0].set_ylim(limits[1], limits[0])
    axes[0].set_ylabel(depth_label, parse_math=False)
    figure.suptitle(title, parse_math=False)
    return figure
