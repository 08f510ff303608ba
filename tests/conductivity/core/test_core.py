import numpy as np
from helpers import interpret, noisy
from pytest import approx

DEPTH = 1000 + np.arange(400) / 2
AT = DEPTH[10::10]
FIXED = {"model": "fixed", "fixed.tc": 2, "rock": "sandstone"}
CALIBRATE = FIXED | {"core.calibrate": True}


def table(values, depths=AT, heading="tc_saturated"):
    rows = zip(depths, np.broadcast_to(values, len(depths)), strict=True)
    return "\n".join([f"depth (m),{heading}", *(f"{z},{tc:.4f}" for z, tc in rows)])


def run(settings, core, tops=None, **logs):
    return interpret(settings, core=core, tops=tops, depth=DEPTH, **{"RHOB": 2.32, **logs})


def test_scores():
    score = run(FIXED, table([1, 4], [1010, 1020])).summary["core"]["models"]["result"]
    assert (score["bias"], score["mean_error_percent"], score["rmse"]) == approx(
        (-0.5, 75, 2.5**0.5)
    )


def test_matrix_and_dry_values_are_brought_to_the_log_s_state():
    assert run(FIXED, table(7, heading="tc matrix")).core.measured == approx(7**0.8 * 0.62**0.2)
    assert run(FIXED, table(2, heading="dry tc")).core.measured == approx(2 * (0.62 / 0.024) ** 0.2)


def test_a_plug_measured_both_ways_counts_once():
    assert list(run(FIXED, "depth (m),tc dry,tc sat\n1010,2,3").core.measured) == [3]


def test_core_far_from_any_model_is_questioned():
    assert "Check its unit" in " ".join(run(CALIBRATE, table(5)).warnings)


def test_shift_window_and_ranges():
    settings = FIXED | {"interval": [{"top": 1050, "fixed": {"tc": 4}}]}
    assert run(settings | {"core.shift": 20}, table(3, [1040])).core.predicted["result"] == [4]
    assert run(settings, table(3, [1049.5])).core.predicted["result"] == approx([8 / 3])
    ranged = run(settings, "top (m),base (m),tc_sat\n1045,1054.5,3")
    assert ranged.core.predicted["result"] == approx([3])


def test_a_factor_where_that_is_all_the_core_shows():
    result = run(CALIBRATE, table(noisy(3, 0.15, len(AT))), GR=noisy(40, 8))
    assert result.summary["core"]["calibration"]["form"] == "factor"
    assert result.curves["TC"] == approx(3, rel=0.02)
    assert (result.curves["TC_UNCAL"] == 2).all()
    assert result.curves["TC_P90"] / result.curves["TC"] == approx(1 + 1.28 * 0.05, abs=0.02)


def test_a_factor_for_each_interval():
    core = table(noisy(np.where(AT < 1100, 1.5, 3), 0.03, len(AT)))
    tc = run(CALIBRATE, core, tops="formation,top (m)\nA,1000\nB,1100").curves["TC"]
    assert tc == approx(np.where(DEPTH < 1100, 1.5, 3), rel=0.02)


def test_a_trend_with_a_log():
    gr = 60 + 40 * np.sin(DEPTH / 9)
    result = run(CALIBRATE, table(3 * np.exp(-0.005 * gr[10::10])), GR=gr)
    assert result.summary["core"]["calibration"]["form"] == "trend with GR"
    assert result.curves["TC"] == approx(3 * np.exp(-0.005 * gr), rel=0.01)


def test_the_reported_error_is_out_of_sample():
    measured = 3 * np.exp(noisy(0, 0.2, len(AT)))
    fit = run(CALIBRATE, table(measured)).summary["core"]["calibration"]
    in_sample = np.sqrt(np.mean((np.exp(np.log(measured).mean()) - measured) ** 2))
    assert fit["cross_validated"]["rmse"] > in_sample


def test_too_few_points_leave_tc_alone():
    result = run(CALIBRATE, table(3, AT[:4]))
    assert (result.curves["TC"] == 2).all()
    assert "Too few core points" in " ".join(result.warnings)
