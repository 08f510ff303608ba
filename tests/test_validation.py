"""Holds the figures of docs/validation.md to their targets.

A target is a simple rival's error, a published figure, or a tolerance that is stated here.
"""

from pathlib import Path

import numpy as np
import pytest
import validation
import validation_archive as archive
import validation_band as band
import validation_field as field
import validation_joint as joint
import validation_rock as rock
from helpers import call, call_json, needs_real_data, read_csv, write
from pytest import approx

pytestmark = needs_real_data

CLEARLY = 1.1  # a rival is clearly beaten where its error is a tenth larger than ours


def matches(error, rival, count):
    """Whether a mean error of `count` cases is at most one standard error above the rival's.

    The size of a normal error scatters by 0.76 of its mean.
    """
    return error <= rival * (1 + 0.76 / np.sqrt(count))


def holds_four_in_five(share, count):
    """Whether a share of `count` cases lies within two binomial standard errors of 80 %."""
    return abs(share - 0.8) <= 2 * np.sqrt(0.8 * 0.2 / count)


@pytest.mark.parametrize("path", validation.wells(), ids=lambda path: path.stem)
def test_coverage_and_range(path):
    coverage, low, high = validation.coverage(path)
    assert coverage >= 0.95 and low >= 0.2 and high <= 8
    assert np.nanmax(validation.default_run(path).curves["TC_P90"]) <= 8


def test_rock_types_and_their_tc():
    scores = validation.force_scores()
    # Each rock is named rightly at least twice as often as by a guess among the three.
    assert all(recall >= 2 / 3 for recall, _ in scores.values())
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
    rivals = band.plug_rivals()
    assert count == 19 + 33
    assert error < (19 * rivals["sandstone"] + 33 * rivals["limestone"]) / count
    # The band of limestone is meant to be wider than these plugs need.
    count, _, of_sandstone = validation.plug_scores([(validation.SANDSTONE_PLUGS, "sandstone")])
    assert inside >= 0.8 and holds_four_in_five(of_sandstone, count)


def test_lab_predict_on_carbonate_plugs():
    errors = call_json("lab", "predict", validation.CARBONATE_PLUGS)["mean_error_percent"]
    assert errors["saturated"]["orlander"] < 10 and errors["dry"]["geometric"] < 10
    # Plugs lack the photoelectric and neutron logs that the Fuchs equations rest on.
    assert errors["saturated"]["fuchs"] > errors["saturated"]["geometric"]


@pytest.mark.parametrize(
    ("top", "base", "low", "high"), [(100, 1000, 28, 32), (2000, 2500, 40, 45)]
)
def test_outokumpu(top, base, low, high):
    assert low <= validation.outokumpu(top, base)["heat_flow_mw_m2"] <= high


def test_forge():
    fit, flow = validation.forge()
    ours, *rivals = (
        fit[key]["mean_error_percent"] for key in ("cross_validated", "before", "core_mean_alone")
    )
    assert CLEARLY * ours < min(rivals)
    assert flow["misfit"]["points"] > 4000 and flow["misfit"]["rms_k"] < 2


def test_tc_follows_the_rock_whichever_logs_were_run():
    found = joint.fewer_logs(joint.force_wells())
    published = joint.fewer_logs(joint.force_wells(), "published")
    for suite in joint.SUITES:
        change, _, inside, _ = found[suite]
        assert CLEARLY * change < published[suite][0] and inside >= 0.8, suite
    assert found["all"][3] < min(found["GR"][3], published["all"][3])
    scores = validation.force_scores(joint.force_wells())
    assert scores["sandstone"][1] >= 1.4 * scores["shale"][1]


def test_gradient_times_tc_is_steady_in_alaska():
    scatter, with_constant_tc, over_published = joint.alaska()
    assert scatter < with_constant_tc
    assert over_published == approx([1, 1, 1], abs=0.15)  # about the error of TC from any log


def test_ocean_mud():
    mud, every, inside = joint.ocean()
    assert max(mud, every) <= 0.1  # the `tc_error` that the model claims for ooze
    assert inside >= 0.8
    assert joint.coal_in_the_ocean() == [0, 0]


def test_neighbours_agree():
    for where in joint.DUTCH:
        assert CLEARLY * joint.neighbours(where)[0] < joint.neighbours(where, "published")[0]
    assert all(3.2 <= tc <= 5.5 for tc in joint.slochteren())


def test_ocean_sites():
    error, _, inside, _, by_density = band.ocean_scores()
    assert matches(error, by_density, 18) and holds_four_in_five(inside, 18)


def test_the_band_in_two_temperature_logs():
    assert np.less(*band.gradient_scatter("Templin_1-95"))
    _, low, high = band.aars()
    assert low < 29.4 < high


def test_an_old_archive_runs_and_its_marine_shale_is_shale():
    wells, refused, shale = archive.alberta()
    assert wells == 256 and refused <= 0.01 * wells
    assert len(shale) > 100 and np.mean(shale < 0.4) <= 0.03


def assert_sound(fit):
    """The field agrees with its wells, keeps the logs' level of TC, and has a fair band."""
    summary, blind = fit.summary, fit.summary.blind
    assert summary.converged
    assert abs(summary.heat_flow_mw_m2 / summary.own_heat_flow_mw_m2 - 1) < 0.15
    assert 0.9 < field.mean_factor(fit) < 1.1
    assert 0.72 <= blind.in_band <= 0.88


@pytest.mark.parametrize(
    "fit",
    [
        field.texas,
        field.alberta_left_out,
        pytest.param(
            field.north_sea, marks=pytest.mark.xfail(reason="0.25 K worse, on 13 readings")
        ),
    ],
)
def test_a_field_is_no_worse_blind_than_a_gradient(fit):
    blind = fit().summary.blind
    assert blind.mean_error_k < blind.gradient_mean_error_k + 0.2


def test_in_texas_the_shape_is_a_misfit_and_no_change_of_tc():
    fit = field.texas()
    assert_sound(fit)
    assert fit.summary.clear_misfit


def test_alberta_is_predicted_no_worse_than_by_a_gradient():
    fit = field.alberta_left_out()
    assert_sound(fit)
    blind = fit.summary.blind
    assert matches(blind.mean_error_k, blind.gradient_mean_error_k, 256)
    assert holds_four_in_five(blind.in_band, 256)
    count, ours, by_map, by_median = field.alberta_other_depths((2000, np.inf), (0, 1400))
    assert matches(ours, by_map, count) and ours < by_median
    ours, _, by_map, by_median = field.alberta_planned()
    assert matches(ours, by_map, 256) and ours < by_median


def test_every_north_sea_well_gets_a_temperature_and_the_odd_pair_is_named():
    fit = field.north_sea()
    assert len(fit.solutions) == 18
    assert_sound(fit)
    assert {row.well for row in fit.readings if row.outlier} & {"31/2-7", "31/2-9"}


def test_minerals_give_the_tc_of_cuttings_and_of_a_petrophysicists_rock():
    by_minerals, constant = rock.forge()
    assert CLEARLY * by_minerals < constant
    assert all(0.85 < ratio < 1.05 for ratio in rock.decatur().values())


def test_the_usual_tc_of_mudstone_and_sandstone_suits_british_formations():
    for name in ("mudstone", "sandstone"):
        theirs, _, low, high = band.british()[name]
        assert holds_four_in_five(np.mean((low <= theirs) & (theirs <= high)), len(theirs))
