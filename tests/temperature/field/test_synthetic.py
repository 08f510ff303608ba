"""The fit on synthetic fields. `python tests/field/synthetic.py` tries many more."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import call, read_csv, sets
from pytest import approx
from temperature.field.synthetic import (
    TARGETS,
    USUAL,
    SyntheticField,
    as_wells_are_added,
    made,
    scores,
)

from thermlog.temperature.field.fit import fit_wells


def scored(seeds, **changes):
    return scores(made(replace(USUAL, **changes), seed) for seed in range(seeds))


def test_false_readings_that_are_all_cold_leave_no_bias():
    found = scored(10, wells=25)
    assert abs(found["drilled bias"]) < 0.7 and abs(found["planned bias"]) < 0.7
    assert 0.72 <= found["drilled held"] <= 0.88 and 0.72 <= found["readings held"] <= 0.88
    assert found["planned held"] >= 0.72 and found["planned error"] < 3
    assert found["learnt"] == approx(USUAL.reading_error, rel=0.2)
    assert found["found"] > 0.7 and found["accused"] < 0.02


def test_in_salt_the_logs_beat_the_gradient():
    found = scored(3, wells=25, salt=True)
    assert found["blind"] < 0.8 * found["gradient"]


@pytest.mark.parametrize("trend", [0.2, -0.2])
def test_a_wrong_trend_of_tc_does_not_move_the_heat_flow_as_wells_are_added(trend):
    found = as_wells_are_added(replace(USUAL, trend=trend), 0, (10, 40, 160))
    error, sigma, factor = np.array([*found]).T
    assert abs(error[2] - error[1]) < 0.03 and (np.abs(error) < 1.2816 * sigma).all()
    assert factor == approx(1, abs=0.05)


def test_a_temperature_log_is_not_taken_as_exact():
    found = scored(6, wells=5, kind="log")
    assert found["drilled error"] < 1 and found["drilled held"] >= 0.7


def test_a_doubled_tc_is_named():
    _, wells, config = made(replace(USUAL, wells=12, doubled=True), 0)
    odd = fit_wells(wells, config).summary.tc_at_odds
    assert [(each.well, each.formation) for each in odd] == [("W0000", "Shale")]


def test_the_commands_predict_planned_wells_from_exact_logs(tmp_path):
    exact = replace(USUAL, wells=12, tc_noise=0, tc_bias=0, reading_error=0.5, false=0, salt=True)
    field = SyntheticField(exact, 0)
    tables = "--temperature=readings.csv", "--tops=tops.csv", "--wells=wells.csv"
    settings = sets(field.write(tmp_path))
    call("heatflow", "logs/*.las", "--field", *tables, *settings, "-j1", "--no-plots", "-o", "out")
    tables = "--wells=planned_wells.csv", "--tops=planned_tops.csv"
    call("predict", "out", *tables, "--at", TARGETS[1], "--no-plots")
    errors = [
        float(row["temp_model_degc"]) - field.true(field.names.index(row["well"]), TARGETS[1])
        for row in read_csv(tmp_path / "out" / "prognosis.csv")
        if row["source"] == "depth"
    ]
    assert len(errors) == 10 and np.abs(errors).mean() < 3
