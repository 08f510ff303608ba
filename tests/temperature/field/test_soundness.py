"""The level of TC stays with the logs, and the fit says only what is so."""

from pathlib import Path

import lasio
import numpy as np
import pytest
from field_wells import (
    FLOW,
    GIVEN,
    OUT,
    SURFACE,
    at_targets,
    codes,
    degc,
    fit,
    in_one_process,
    positions,
    readings,
    rows,
    summary,
    table,
    wells,
)
from helpers import ROOT, call, make_las
from pytest import approx

import thermlog
from thermlog.records.summaries.field import ReadingRow
from thermlog.temperature.field import regression
from thermlog.temperature.field.checks import blind_check

CASES = ROOT / "tests" / "data" / "field_cases"
GRADIENT = 0.027  # K/m


def straight_gradient(count):
    """Wells whose TC rises with depth, while their readings rise in a straight line."""
    random, depth, lines = np.random.default_rng(1), np.arange(0, 4001, 20.0), []
    Path("logs").mkdir()
    for name in (f"W{number}" for number in range(count)):
        make_las(
            Path("logs", f"{name}.las"),
            depth,
            "M",
            f"WELL. {name} :",
            TC=1.3 + depth / 3000,
            RHP=1.5,
        )
        at = round(random.uniform(1200, 3950))
        lines.append(f"{name},{at},{random.normal(SURFACE + GRADIENT * at, 2):.1f},dst")
    return "--temperature", table("tests.csv", "well,depth (m),temperature (degC),kind", *lines)


def fit_and_report(*arguments):
    """What the terminal and the report say of the sample field's fit."""
    field = ROOT / "sample_field"
    with in_one_process():
        call("run", field, "--tops", field / "tops.csv", "--no-plots", "-o", OUT)
        given = "--surface-temperature", SURFACE, *arguments
        result = call("heatflow", OUT, "--field", *given, "--no-plots", "-v")
    call("report", OUT, "--no-plots")
    return result.stdout, (OUT / "report.html").read_text("utf-8")


def test_a_shape_that_the_model_lacks_corrects_temperature_and_leaves_tc():
    tests, targets = straight_gradient(40), np.array([1500, 2500, 3800])
    at = [f"--at={depth}" for depth in targets]
    result = fit(*tests, *at, "--set=insitu.temperature=sekiguchi")
    found, line = summary(), SURFACE + GRADIENT * targets
    own = [
        thermlog.heatflow(
            f"logs/{each['well']}.las", temperature=tests[1], surface_temperature=SURFACE
        ).summary["heat_flow_mw_m2"]
        for each in found["wells"]
    ]
    assert [each["own_heat_flow_mw_m2"] for each in found["wells"]] == approx(own, rel=0.02)
    assert found["heat_flow_mw_m2"] == approx(np.median(own), rel=0.05)
    assert "Misfit " in result.stdout and "shape_misfit" in codes(found)
    assert found["converged"] and "field_at_odds" not in codes(found)

    assert at_targets("W0") == approx(line, abs=2)
    assert summary("W0_temp")["intervals"][0]["tc_harmonic"] == approx(
        4 / 3 / np.log(1 + 4 / 3.9), rel=0.03
    )
    las = lasio.read(OUT / "W0_temp.las")
    assert las["HFLOW"] == approx(las["HFLOW"][0] - 1.5e-3 * las.index, abs=0.01)
    assert np.trapezoid(las["TEMP_GRAD"], las.index / 1000) == approx(
        np.ptp(las["TEMP_MODEL"]), rel=0.005
    )

    call("predict", OUT, "--wells", table("p.csv", "well,height", "P,0"), *at, "--no-plots")
    assert [float(row["temp_model_degc"]) for row in rows("prognosis")] == approx(line, abs=2)


def test_a_given_heat_flow_moves_the_level_and_the_gap_to_the_wells_own_is_serious():
    wells()
    result = fit(*readings(), "--heat-flow", 1.3 * FLOW, "--set=heatflow.tc_error=0.4")
    flow = summary()["heat_flow_mw_m2"]
    assert 1.2 * FLOW < flow < 1.3 * FLOW
    assert summary("A_temp")["intervals"][0]["tc_harmonic"] == approx(2 * flow / FLOW, rel=0.02)
    assert summary()["own_heat_flow_mw_m2"] == approx(FLOW, rel=0.01)
    grades = {each["code"]: each["grade"] for each in summary()["warning_records"]}
    assert grades["field_at_odds"] == "serious"
    assert "from the given 78" in result.stdout


def test_the_error_of_the_logs_level_is_in_that_of_the_heat_flow():
    wells("ABCDEFGH")
    fit(*readings("ABCDEFGH"), "--set=heatflow.tc_error=0.2", "--set=heatflow.tc_error_shared=1")
    assert summary()["uncertainty_mw_m2"] == approx(0.2 * FLOW, rel=0.1)


def test_a_given_heat_flow_is_not_shown_as_fitted():
    texts = fit_and_report(*GIVEN)
    assert all("as given" in text for text in texts)
    assert not any("from the field's fit" in text or "fitted to" in text for text in texts)
    assert (
        summary()["given_heat_flow_mw_m2"] == summary("Mid-2_temp")["given_heat_flow_mw_m2"] == FLOW
    )


def test_a_fit_that_does_not_settle_says_so(monkeypatch):
    wells()
    monkeypatch.setattr(regression, "_SETTLED", 0)
    assert "did not converge" in fit(*readings()).stderr
    assert summary()["converged"] is False


@pytest.mark.parametrize(("kind", "excess", "names"), [("dst", 25, "ABCDEF"), ("bht", -24, "ABCD")])
def test_a_false_reading_has_no_weight(kind, excess, names):
    """The second is too poor a reading to stand out, and is found by the well beside it."""
    wells([*names, "G"])
    given = *positions([*names, "G"]), "--at", 1800
    fit(*readings(names, [1800], kind), *given)
    without = at_targets("G")
    fit(*readings(names, [1800], kind, [f"G,1800,{degc(1800) + excess},{kind}"]), *given)
    assert [row["well"] for row in rows("field_readings") if row["outlier"] == "True"] == ["G"]
    assert at_targets("G") == approx(without, abs=0.1)


def test_close_wells_that_agree_show_a_contrast_in_heat_flow():
    tables = (
        f"--temperature={CASES / 'field_contrast.csv'}",
        f"--wells={CASES / 'wells_latlon.csv'}",
    )
    with in_one_process():
        call(
            "heatflow",
            CASES / "F?.las",
            "--field",
            *tables,
            "--surface-temperature=10",
            "--no-plots",
            "-o",
            OUT,
        )
    call("predict", OUT, "--wells", CASES / "planned_latlon.csv", "--no-plots")
    assert float(rows("prognosis")[0]["temp_model_degc"]) == approx((73.3 + 74.9) / 2, abs=1)
    assert summary()["outliers"] == 0 and summary()["reading_error_k"]["dst"] < 2


@pytest.mark.parametrize(
    ("gains", "verdict"),
    [
        ([1, 2, 3, 2], "better"),
        ([-1, -2, -3, -2], "worse"),
        ([4, -3, 5, -2], "tie"),
        ([0.01] * 4, "tie"),
    ],
)
def test_the_verdict_goes_by_the_standard_error_of_the_gain(gains, verdict):
    """Each well has the same reading twice, which is no more evidence than once."""
    by_well = [
        [ReadingRow("W", 1, "dst", 50, 50, 56, 40, 60, 56 + gain, False, "m", 1)] * 2
        for gain in gains
    ]
    check = blind_check(by_well)
    assert check.gain_error_k == approx(np.std(gains, ddof=1) / 2, abs=1e-9)
    assert check.verdict == verdict


def test_the_terminal_and_the_report_give_the_same_verdict():
    texts = fit_and_report("--temperature", ROOT / "sample_field" / "readings.csv")
    words = {"better": "beat", "tie": "tie with", "worse": "do worse than"}
    for verdict, phrase in words.items():
        is_given = verdict == summary()["blind"]["verdict"]
        assert [f"logs {phrase} " in text for text in texts] == [is_given] * 2
