from pathlib import Path

import numpy as np
import pytest
from helpers import SAMPLES, call, interpret, noisy

from thermlog.base.config import Config
from thermlog.base.config.rock_keys import MineralKeys, PorosityKeys
from thermlog.plots.log_plot import log_figure
from thermlog.plots.qc import mineral_line, porosities, qc_figure

DEPTH = np.linspace(1000, 1200, 400)
SAND = {"depth": DEPTH, "RHOB": noisy(2.32, 0.02), "RT": noisy(2, 0.1), "DT": noisy(280, 5)}


def labels(figure):
    return " | ".join(text.get_text() for text in figure.axes[0].texts)


def test_mineral_lines_take_the_configs_values():
    config = Config(
        minerals={"calcite": MineralKeys(density=2.8)}, porosity=PorosityKeys(fluid_density=1.1)
    )
    at_20_percent = {log: line[2] for log, line in mineral_line(config, "limestone", 0).items()}
    assert at_20_percent == pytest.approx({"rhob": 2.46, "nphi": 0.2, "dt": 0.8 * 153 + 0.2 * 620})


@pytest.mark.parametrize("rw", [None, 0.08])
def test_porosities_match_their_closed_forms(rw):
    settings = {"rock": "sandstone", "porosity.matrix_density": 2.7, "porosity.a": 0.8}
    result = interpret(settings | ({"porosity.rw": rw} if rw else {}), **SAND)
    found, rt, phi = porosities(result), result.logs["rt"], (2.7 - result.logs["rhob"]) / 1.7
    assert found.density == pytest.approx(phi)
    if rw:
        assert found.resistivity == pytest.approx(np.sqrt(0.8 * rw / rt))
    else:
        assert found.apparent_rw == pytest.approx(rt * phi**2 / 0.8)
    assert ("needs porosity.rw" in labels(qc_figure(result))) == (not rw)


@pytest.mark.parametrize("gain", [1, 0.1])
def test_the_end_points_give_vsh_from_the_gamma_ray_shown(gain):
    gr = gain * (np.where(DEPTH % 50 < 25, 25, 110) + noisy(0, 4))
    result = interpret({"model": "published"}, depth=DEPTH, GR=gr)
    clean, shale = result.gr_end_points
    index = (result.logs["gr"] - clean) / (shale - clean)
    assert result.curves["VSH"] == pytest.approx(np.clip(index, 0, 1))
    figure = qc_figure(result)
    assert ("GR was rescaled" in labels(figure)) == (gain != 1)
    assert [axes.get_title() for axes in figure.axes[1:]] == ["Gamma ray"]


@pytest.mark.parametrize("model", ["orlander", "fuchs"])
def test_the_depth_plot_shows_biot_only_where_it_is_used(model):
    result = interpret({"rock": "sandstone", "model": model}, **SAND)
    assert ("| BIOT |" in labels(log_figure(result))) == (model == "orlander")


def test_the_sheet_is_resumed_and_cleared_like_other_plots():
    run = ("run", SAMPLES / "sandstone.las", "-o", "out", "--no-plots")
    call(*run)
    call(*run, "--resume", "--qc")
    (sheet,) = Path("out").glob("*.png")
    assert sheet.name == "sandstone_qc.png"
    written = sheet.stat().st_mtime_ns
    call(*run, "--resume", "--qc")
    assert sheet.stat().st_mtime_ns == written
    call(*run, "--set", "shale.gr_clean=30")
    assert not sheet.exists()


def test_density_porosity_takes_the_known_minerals():
    volumes = {"VQTZ": ("V/V", 0.45), "VDOL": ("V/V", 0.45), "PHIT": 0.1}
    result = interpret(depth=DEPTH, RHOB=noisy(0.45 * (2.65 + 2.88) + 0.1, 0.002), **volumes)
    assert porosities(result).density == pytest.approx(0.1, abs=0.005)
