"""Holds the figures of docs/validation.md to their targets."""

from pathlib import Path

import numpy as np
import pytest
import validation
import validation_archive as archive
import validation_band as band
import validation_field as field
import validation_joint as joint
from helpers import call, call_json, needs_real_data, read_csv, write
from pytest import approx

pytestmark = needs_real_data


@pytest.mark.parametrize("path", validation.wells(), ids=lambda path: path.stem)
def test_coverage_and_range(path):
    coverage, low, high = validation.coverage(path)
    assert coverage >= 0.95 and low >= 0.2 and high <= 8
    assert np.nanmax(validation.default_run(path).curves["TC_P90"]) <= 8


def test_rock_types_and_their_tc():
    scores = validation.force_scores()
    assert np.mean([recall for recall, _ in scores.values()]) >= 0.80
    for name, (low, high) in {
        "shale": (1.1, 2.2),
        "sandstone": (2.2, 4),
        "carbonate": (1.9, 3.3),
    }.items():
        assert low <= scores[name][1] <= high


def test_salt_anhydrite_and_chalk():
    ranges = [(5, 7), (5, 7), (4, 5.6), (2, 3.3)]
    for median, (low, high) in zip(validation.l07_medians().values(), ranges, strict=True):
        assert low <= median <= high


def test_three_models_in_one_real_well():
    config = """
        interval = [
            {formation = "Zechstein salt*", model = "fuchs"},
            {formation = "Upper Slochteren*", model = "gegenhuber", rock = "sandstone"},
            {formation = "Lower Slochteren*", model = "orlander"},
        ]
    """
    well = validation.DATA / "wells" / "NL_L07-04.las"
    call(
        "run",
        well,
        "--tops",
        well.with_name("NL_L07-04_tops.csv"),
        "-c",
        write(Path("c.toml"), config),
    )
    rows = {row["interval"]: row for row in read_csv(Path("thermlog_out/NL_L07-04_intervals.csv"))}
    names = ("Zechstein salt (inf.)", "Upper Slochteren Member", "Lower Slochteren Member")
    assert [rows[name]["model"] for name in names] == ["fuchs", "gegenhuber", "orlander"]
    assert all(3 < float(rows[name]["tc_harmonic"]) < 7 for name in names)


def test_plugs():
    count, error, inside = validation.plug_scores()
    assert count == 52 and error <= 0.08 and 0.70 <= inside <= 0.92


def test_lab_predict_on_carbonate_plugs():
    errors = call_json("lab", "predict", validation.CARBONATE_PLUGS)["mean_error_percent"]
    assert errors["saturated"]["orlander"] < 10 and errors["dry"]["geometric"] < 10
    assert errors["saturated"]["fuchs"] == approx(38, abs=2)


@pytest.mark.parametrize(
    ("top", "base", "low", "high"), [(100, 1000, 28, 32), (2000, 2500, 40, 45)]
)
def test_outokumpu(top, base, low, high):
    assert low <= validation.outokumpu(top, base)["heat_flow_mw_m2"] <= high


def test_forge():
    fit, flow = validation.forge()
    assert fit["before"]["mean_error_percent"] == approx(26, abs=1.5)
    assert fit["cross_validated"]["mean_error_percent"] <= 11.7  # as version 0.1.0 had it
    assert fit["core_mean_alone"]["mean_error_percent"] == approx(15, abs=1.5)
    assert flow["misfit"]["points"] > 4000 and flow["misfit"]["rms_k"] < 2


def test_tc_follows_the_rock_whichever_logs_were_run():
    found = joint.fewer_logs(joint.force_wells())
    for suite, most in zip(joint.SUITES, (0.14, 0.08, 0.11, 0.08), strict=True):
        change, _, inside, _ = found[suite]
        assert change <= most and inside >= 0.8, suite
    assert found["all"][3] <= 0.45 and found["GR"][3] > found["all"][3]
    scores = validation.force_scores(joint.force_wells())
    assert scores["sandstone"][1] >= 1.4 * scores["shale"][1]


def test_gradient_times_tc_is_steady_in_alaska():
    scatter, _, ratios = joint.alaska()
    assert scatter <= 0.095 and np.mean(np.abs(np.subtract(ratios, 1))) <= 0.15


def test_ocean_mud():
    mud, every, inside = joint.ocean()
    assert max(mud, every) <= 0.1 and inside >= 0.75
    assert joint.coal_in_the_ocean() == [0, 0]


def test_neighbours_agree():
    assert all(joint.neighbours(where)[0] <= 0.2 for where in joint.DUTCH)
    assert all(3.2 <= tc <= 5.5 for tc in joint.slochteren())


def test_ocean_sites():
    error, _, inside, _, _ = band.ocean_scores()
    assert error <= 0.14 and inside >= 0.7


def test_the_band_in_two_temperature_logs():
    assert np.less(*band.gradient_scatter("Templin_1-95"))
    _, low, high = band.aars()
    assert low < 29.4 < high


def test_an_old_archive_runs_and_its_marine_shale_is_shale():
    wells, refused, shale = archive.alberta()
    assert wells == 256 and refused <= 0.01 * wells
    assert len(shale) > 100 and np.mean(shale < 0.4) <= 0.03


def test_alberta_is_predicted_no_worse_than_by_a_gradient():
    blind = field.alberta_left_out().blind
    assert blind.mean_error_k <= blind.gradient_mean_error_k and 0.7 <= blind.in_band <= 0.9
    _, ours, *rivals = field.alberta_other_depths((2000, np.inf), (0, 1400))
    assert ours < min(rivals)
    ours, _, *rivals = field.alberta_planned()
    assert ours < min(rivals)


def test_every_north_sea_well_gets_a_temperature_and_the_odd_pair_is_named():
    fit = field.north_sea()
    assert len(fit.solutions) == 18
    assert {row.well for row in fit.readings if row.outlier} & {"31/2-7", "31/2-9"}
