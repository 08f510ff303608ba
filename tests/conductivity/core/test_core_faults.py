"""Calibration to synthetic core that is wrong, narrow or measured the other way."""

import numpy as np
import pytest
from helpers import interpret, noisy
from pytest import approx

from thermlog.conductivity.core.corrections import _FittedTrend
from thermlog.plots.crossplots import core_figure

DEPTH = 1000 + np.arange(1200) / 2
AT = DEPTH[5:400:10]  # 40 plugs in the top 200 m
SCATTER = np.exp(0.04 * np.resize([1, -1, -1, 1], 40))  # its geometric mean is 1
GEOMETRIC = {"model": "geometric", "rock": "sandstone", "porosity.matrix_density": 2.65}
FIXED = {"model": "fixed", "fixed.tc": 2, "rock": "sandstone"}


def table(values, depths=AT, heading="tc_saturated"):
    rows = (f"{z},{tc:.5f}" for z, tc in zip(depths, values, strict=True))
    return "\n".join([f"depth (m),{heading}", *rows])


def run(core, settings=FIXED, tops=None, **logs):
    settings = settings | {"core.calibrate": bool(core)}
    return interpret(settings, core=core, tops=tops, depth=DEPTH, **{"RHOB": 2.32, **logs})


def width(result):
    return np.log(result.curves["TC_P90"] / result.curves["TC_P10"])


def fit(result):
    return result.summary["core"]["calibration"]


def said(result, code):
    return " ".join(each.text for each in result.run_summary.warning_records if each.code == code)


def mistyped(values, at, value):
    return np.where(np.arange(len(values)) == at, value, values)


def test_the_band_narrows_near_core_and_fades_to_the_model_s():
    result, plain = run(table(2.4 * SCATTER)), run(None)
    assert width(result)[DEPTH < 1220] == approx(2 * 1.2816 * 0.04, rel=0.1)
    far, sigma = DEPTH > 1250, width(plain)[0] / 2 / 1.2816
    assert result.curves["TC_P90"][far] == approx(2.4 * np.exp(1.2816 * sigma), rel=1e-3)
    low = 2.4 * np.exp(-1.2816 * np.hypot(sigma, np.log(1.2)))
    assert result.curves["TC_P10"][far] == approx(low, rel=1e-3)
    assert np.abs(np.diff(width(result))).max() < 0.03


def test_the_band_does_not_narrow_in_the_next_formation():
    result = run(table(2.4 * SCATTER), tops="formation,top (m)\nA,1000\nB,1200")
    assert (width(result) >= width(run(None)))[DEPTH >= 1200].all()
    assert width(result)[DEPTH < 1200].max() < 0.12


def test_the_band_does_not_narrow_in_a_bed_unlike_the_core():
    bed = (DEPTH >= 1099) & (DEPTH <= 1101)
    logs = {"RHOB": np.where(bed, 2.55, 2.32)}
    plain = run(None, GEOMETRIC, **logs)
    result = run(table(0.8 * plain.curves["TC"][0] * SCATTER), GEOMETRIC, **logs)
    assert (width(result) >= width(plain))[bed].all()
    assert width(result)[0] < 0.12


def test_a_rejected_calibration_leaves_the_band_alone():
    result = run(table(2 * SCATTER))
    assert not fit(result)["applied"]
    assert width(result) == approx(width(run(None)))
    assert len(core_figure(result).axes) == 1


@pytest.mark.parametrize("typo", [24.0, 0.24, 4.2, 1.4])
@pytest.mark.parametrize("at", [0, 17])
def test_one_mistyped_value_is_named_and_moves_nothing(typo, at):
    result = run(table(mistyped(2.4 * SCATTER, at, typo)))
    assert result.curves["TC"] == approx(2.4, rel=0.002)
    assert width(result)[0] == approx(2 * 1.2816 * 0.04, rel=0.1)
    (outlier,) = fit(result)["outliers"]
    assert (outlier["depth"], outlier["tc"]) == (AT[at], typo)
    assert outlier["expected"] == approx(2.4, rel=0.01)
    assert f"{typo:g} at {AT[at]:g} m" in said(result, "core_outlier")
    honest = (39 * 4 + 100 * abs(2.4 / typo - 1)) / 40
    assert fit(result)["cross_validated"]["mean_error_percent"] == approx(honest, abs=0.3)


def test_a_mistyped_value_at_the_end_of_a_trend_does_not_tilt_it():
    gr = 60 + 40 * np.sin(DEPTH / 9)
    true = 3 * np.exp(-0.005 * gr)
    core = mistyped(true[5:400:10], gr[5:400:10].argmax(), 8.1)
    assert run(table(core), GR=gr).curves["TC"] == approx(true, rel=0.01)


def test_an_outlier_is_named_as_its_table_has_it():
    core = table(mistyped(1.5 * SCATTER, 3, 15), heading="tc_dry")
    assert "15 at 1017.5 m (1.5 " in said(run(core, FIXED | {"core.shift": 2}), "core_outlier")


def test_a_value_short_of_an_outlier_pulls_only_so_far():
    scatter = SCATTER**3
    result = run(table(3 * mistyped(scatter, 0, 2)))
    assert result.curves["TC"] == approx(3, rel=0.006)  # the mean would move by 1.4 %


@pytest.mark.parametrize(
    "scatter",
    [
        *(np.exp(noisy(0, 0.25, 40, seed)) for seed in range(3)),
        SCATTER * np.where(np.isin(np.arange(40), [20, 21, 22]), 1.6, 1),
        SCATTER * np.resize([1, 1, 1, 1.5], 40),
    ],
    ids=["wide", "wide", "wide", "a bed of three plugs", "interbedded"],
)
def test_real_scatter_is_kept(scatter):
    assert "outliers" not in fit(run(table(2.6 * scatter)))


def test_each_rock_has_its_own_scatter():
    settings = FIXED | {"interval": [{"top": 1165, "rock": "shale"}]}
    result = run(table(2.6 * np.where(AT < 1165, SCATTER, SCATTER**7)), settings)
    assert "outliers" not in fit(result)
    assert width(result)[DEPTH == 1180] > 2.5 * width(result)[0]


def test_dropped_values_are_named():
    settings = FIXED | {"interval": [{"top": 1500, "rock": "shale"}]}
    result = run(table([*(2.4 * SCATTER), 0, 1.7, 3.3], [*AT, 1300, 1550, 11000]), settings)
    assert "line 42" in said(result, "row_left_out")
    assert "1.7 at 1550 m" in said(result, "not_calibrated")
    assert "3.3 at 11000 m" in said(result, "core_unmatched")
    assert fit(result)["in_other_rocks"] == [{"depth": 1550, "tc": 1.7}]
    assert result.summary["core"]["unmatched"] == [{"depth": 11000, "tc": 3.3}]


def test_beyond_the_core_s_range_a_trend_keeps_the_model_s_contrasts():
    """The core is 3.7 whatever the model says, so the correction is 3.7 over the model's TC."""
    phi = np.where(DEPTH < 1200, 0.2 + 0.04 * np.sin(DEPTH / 9), 0.03 + (DEPTH - 1200) * 0.00085)
    result = run(table(np.full(40, 3.7)), GEOMETRIC, RHOB=2.65 - 1.65 * phi, GR=noisy(30, 1, 1200))
    model = result.curves["TC_UNCAL"]
    edge = np.clip(model, model[5:400:10].min(), model[5:400:10].max())
    assert fit(result)["form"].startswith("trend")
    assert result.curves["TC"] == approx(3.7 * model / edge, rel=0.01)


@pytest.mark.parametrize(
    "heading", ["tc_parallel", "Horizontal TC", "tc_sat_par", "TC parallel sat", "TC ∥"]
)
def test_core_along_the_bedding_is_warned_of_and_does_not_narrow_the_band(heading):
    result = run(table(2.4 * SCATTER, heading=heading))
    assert said(result, "core_along_bedding")
    assert (width(result) >= width(run(None))).all()


@pytest.mark.parametrize(
    "core",
    [
        "depth (m),tc parallel,tc perpendicular\n1010,3,2",
        "depth (m),tc,tc vertical\n1010,2.5,2",
        "depth (m),tc_sat_horizontal,tc_sat_vertical\n1010,3,2",
        "depth (m),tc_sat,orientation\n1010,3,H\n1010,2,V",
        "depth (m),tc_sat,direction\n1010,2,across bedding\n1020,3,parallel to bedding",
        "depth (m),tc,type\n1010,3,horizontal plug\n1010,2,vertical plug",
        "depth (m),k vertical (mD),k horizontal (mD),tc\n1010,5,9,2",
    ],
)
def test_of_two_directions_the_one_across_the_bedding_is_used(core):
    result = run(core)
    assert list(result.core.measured) == [2]
    assert not said(result, "core_along_bedding")


def test_a_direction_that_is_not_understood_is_warned_of():
    assert "'90'" in said(run("depth (m),tc_sat,direction\n1010,2,90"), "core_state_assumed")


def test_the_plot_does_not_call_uncalibrated_values_the_result():
    for axes in core_figure(run(table(mistyped(2.4 * SCATTER, 5, 24)))).axes:
        labels = [label.split(",")[0] for label in axes.get_legend_handles_labels()[1]]
        assert "result" not in labels and {"before calibration", "outlier"} <= set(labels)
        assert axes.get_xlim()[1] < 10


@pytest.mark.parametrize(("rock", "expected"), [("granite", 3), ("basalt", 1.5)])
def test_only_non_porous_rock_is_damped_beyond_the_cores_range(rock, expected):
    """The core is 3 whatever the model says, from 2 to 4. The model then gives 1."""
    model = np.log(np.linspace(2, 4, 12))
    trend = _FittedTrend.fit(np.column_stack([np.full(12, 50.0), model]), np.log(3) - model, rock)
    assert np.exp(trend(np.array([[50.0, 0.0]]))) == pytest.approx([expected])
