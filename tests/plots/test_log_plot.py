from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from helpers import SAMPLES, call, interpret, noisy
from matplotlib.text import Text

import thermlog
from thermlog.plots import style


def texts(figure):
    return [
        text for text in figure.axes[0].get_children() if isinstance(text, Text) and text.get_text()
    ]


def labels(figure):
    return {text.get_text() for text in texts(figure)}


@pytest.mark.parametrize("metres", [20, 5000])
def test_no_text_overlaps_or_leaves_the_page(metres):
    tops = [
        f"A formation with a very long name indeed {n},{100 + metres * (n / 90) ** 3}"
        for n in range(90)
    ]
    logs = {
        "GR": noisy(70, 30),
        "RHOB": noisy(2.3, 0.3),
        "NPHI": noisy(0.2, 0.1),
        "DT": noisy(300, 70),
    }
    result = interpret(
        tops="\n".join(["formation,top (m)", *tops]),
        depth=np.linspace(100, 100 + metres, 400),
        RT=2,
        **logs,
    )
    figure = thermlog.plot_log(result)
    boxes = [text.get_window_extent() for text in texts(figure)]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_tracks_with_no_data_are_left_out():
    shown = labels(thermlog.plot_log(interpret(GR=noisy(70, 30))))
    assert "GR (API)" in shown and not shown & {"RHOB (g/cm³)", "RT (ohm m)", "BIOT"}


def test_a_window_shows_its_own_formations_and_flags():
    well = thermlog.read_well(SAMPLES / "sandstone.las", tops=SAMPLES / "tops.csv")
    shown = labels(thermlog.plot_log(thermlog.interpret(well), top=1280, base=1320))
    assert {"Seal", "log dropped, drawn pale: bad hole"} <= shown and "Reservoir" not in shown


def test_one_sample_s_spike_shows_in_a_long_log():
    gr = np.where(np.arange(50_000) == 31_234, 150, 1e-9)
    axes = thermlog.plot_log(interpret({"model": "fixed", "fixed.tc": 2}, GR=gr)).axes[0]
    assert max(
        np.ptp(line.get_xdata()) for line in axes.lines if line.get_color() == "#009e73"
    ) == pytest.approx(1.35)


@pytest.mark.parametrize(("kind", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_formats_and_a_plot_for_each_interval(kind, start):
    options = ("--plot-format", kind, "--plot-intervals", "--tops", SAMPLES / "tops.csv")
    call("run", SAMPLES / "basement.las", *options)
    assert [path.read_bytes().startswith(start) for path in Path().glob(f"*/*.{kind}")] == [
        True
    ] * 4


def salt_basin():
    well = thermlog.read_well(SAMPLES / "salt_basin.las", tops=SAMPLES / "tops.csv")
    return thermlog.interpret(well)


def test_other_models_are_drawn_on_request():
    result = salt_basin()
    assert "fuchs" not in labels(thermlog.plot_log(result))
    assert {"fuchs", "orlander"} <= labels(thermlog.plot_log(result, models=True))


def test_no_colour_means_two_things():
    lines = [line.get_color() for line in thermlog.plot_log(salt_basin()).axes[0].lines]
    drawn = [colour for colour in lines if colour != style.FAINT]
    fills = [*style.ROCK_COLOURS.values(), *style.MODEL_STRIP.values()]
    every = [*drawn, *fills, style.DROPPED, style.LIMITED, style.NAVY, style.SLATE, style.BAND]
    assert len(drawn) == 11 and len(set(every)) == len(every)


def test_a_name_stands_beside_its_bed_or_is_left_out():
    tops = "formation,top (m)\nA,0\nB,500\nC,501\nD,502\nE,900"
    result = interpret(tops=tops, depth=np.linspace(0, 1000, 400), GR=noisy(70, 30))
    at = {text.get_text(): text.get_position()[1] for text in texts(thermlog.plot_log(result))}
    depth = {
        name: 1000 * (y - at["100"]) / (at["1000"] - at["100"]) * 0.9 + 100
        for name, y in at.items()
    }
    assert [depth[name] for name in "ADE"] == pytest.approx([250, 701, 950], abs=2)
    assert not {"B", "C"} & at.keys()


def test_the_described_rock_is_drawn_only_where_there_is_one():
    well = thermlog.read_well(SAMPLES.parent / "tests/data/rock_cases/mineral_volumes.las")
    figure = thermlog.plot_log(thermlog.interpret(well, {"rock": "sandstone"}))
    shown = [text.get_text() for text in texts(figure)]
    assert [shown.count(each) for each in ("described", "sandstone", "limestone")] == [1, 1, 1]
    assert "described" not in labels(thermlog.plot_log(interpret(GR=noisy(70, 30))))
