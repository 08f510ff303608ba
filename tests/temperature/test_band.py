"""The band, targets, formations and measured temperatures, on synthetic wells of TC 2."""

from pathlib import Path

import numpy as np
import pytest
from helpers import make_las, write
from pytest import approx

import thermlog
from thermlog.base.errors import ConfigError
from thermlog.base.notices import Kind, collecting
from thermlog.files.tables.tops import with_tops
from thermlog.files.temperatures import read_temperature_table
from thermlog.files.wells import read_log
from thermlog.records.summaries.base import plain
from thermlog.temperature.profile import run_heatflow
from thermlog.temperature.setup import HeatflowInputs, check_call

DEPTH = np.arange(3001.0)
HEAD = "depth (m),temperature (degC),kind,error (K),shut-in (h),circulation (h)\n"
WIDTH = 2 * 1.2816


def modelled(table="", at=(), tops="", depth=DEPTH, law="none", unit="M", **keys):
    """The profile, and a test of whether a kind of warning was given."""
    keys = {"heat_flow": 60, "surface_temperature": 10, **keys}
    settings = {f"heatflow.{key}": value for key, value in keys.items() if value is not None}
    config = thermlog.load_config(overrides={"insitu.temperature": law, **settings})
    check_call(config.heatflow, bool(table))
    with collecting() as notices:
        well = read_log(make_las(Path("well.las"), depth, unit, TC=2))
        well = (
            with_tops(well, [write(Path("tops.csv"), tops)], thermlog.load_config())
            if tops
            else well
        )
        table = table and read_temperature_table(write(Path("t.csv"), table), well, None)
        profile = run_heatflow(well, config, HeatflowInputs(table or None, targets=at))
    return profile, lambda kind: any(each.code == kind.name.lower() for each in notices)


def sigma(target):
    return (target.temp_p90_degc - target.temp_p10_degc) / WIDTH


def readings(depth, values):
    return "depth (m),temp (C)\n" + "\n".join(
        f"{z},{t}" for z, t in zip(depth, values, strict=True)
    )


def test_the_errors_add_in_quadrature():
    (target,) = modelled(at=(2000,))[0].summary.at
    assert (target.temp_model_degc, target.tvd, target.extrapolated) == (approx(70), 2000, False)
    layers = 6 * 0.9**2 + 0.6**2
    assert sigma(target) == approx(np.sqrt(1.5**2 + 6**2 + (6**2 + layers) / 2), rel=1e-3)


def test_formations_err_apart_and_the_unlogged_top_as_one():
    tops = "name,top (m)\nA,0\nB,500\nC,1000\nD,2000"
    (target,) = modelled(at=(2000,), tops=tops, depth=DEPTH[1000:], tc_error_shared=0)[0].summary.at
    assert sigma(target) == approx(np.sqrt(1.5**2 + 6**2 + 9**2 + 3**2), rel=2e-3)


def test_the_band_follows_tc_at_temperature():
    only = {"law": "sekiguchi", "at": (3000,), "tc_error": 0, "surface_temperature_error": 0}
    low, mid, high = (modelled(heat_flow=q, **only)[0].summary.at[0] for q in (59.4, 60, 60.6))
    assert sigma(mid) == approx(5 * (high.temp_model_degc - low.temp_model_degc), rel=1e-3)


def test_a_temperature_given_at_depth_anchors_the_band():
    well = read_log(make_las(Path("well.las"), DEPTH, TC=2))
    settings = {"heatflow.heat_flow": 60, "heatflow.depth": 1000, "heatflow.temperature": 40}
    with collecting():
        summary = run_heatflow(
            well, thermlog.load_config(overrides=settings), HeatflowInputs(targets=(1000,))
        ).summary
    assert sigma(summary.at[0]) == approx(1.5)


def test_a_target_below_the_log_is_marked_and_moves_nothing():
    table = HEAD + "2000,75,dst"
    unasked, (asked, warned) = modelled(table)[0], modelled(table, at=(3500,))
    assert asked.summary.at[0].extrapolated and warned(Kind.TARGET_EXTRAPOLATED)
    assert asked.summary.bottom == unasked.summary.bottom
    assert plain(asked.summary.intervals) == plain(unasked.summary.intervals)  # they hold NaN
    assert modelled(at=(3500,))[0].summary.at[0].temp_model_degc == approx(115)
    with pytest.raises(ConfigError, match="above the surface"):
        modelled(at=(-5,))


def test_a_target_in_feet():
    (target,) = modelled(at=(2000,), unit="FT")[0].summary.at
    assert (target.depth, target.tvd, target.temp_model_degc) == approx((2000, 2000, 28.288))


def test_formations_above_within_and_below_the_log():
    tops = "name,top (m),base (m)\nA,0,400\nB,1000,2000\nC,3200,3400"
    rows = modelled(tops=tops, depth=DEPTH[500:])[0].summary.intervals
    assert [row.temp_mid for row in rows] == approx([16, 55, 109])
    assert [row.extrapolated for row in rows] == [True, False, True]
    assert (rows[2].temp_top, rows[2].gradient, rows[2].tc_insitu) == approx((106, 30, 2))
    (whole,) = modelled()[0].summary.intervals
    assert (whole.top, whole.base, whole.temp_base) == approx((0, 3000, 100))


def test_a_drill_stem_test_draws_the_model_and_narrows_the_band():
    profile, warned = modelled(HEAD + "2000,76,dst", at=(2000, 2100, 3000))
    at, near, far = profile.summary.at
    assert at.temp_model_degc == approx(76 - 6 * 1.5**2 / (1.5**2 + 59), abs=0.1)
    assert sigma(at) < 1.5 and WIDTH * sigma(near) < 4.5 and sigma(far) > 2.5
    summary = profile.summary
    assert summary.given_heat_flow_mw_m2 == 60 and -6 < summary.misfit.mean_k < 0
    assert 60 < summary.heat_flow_mw_m2 == summary.adjusted_heat_flow_mw_m2 < 66
    gradient = profile.curves["TEMP_GRAD"] / 1000
    rise = np.diff(profile.along) @ (gradient[1:] + gradient[:-1]) / 2
    assert rise == approx(np.ptp(profile.curves["TEMP_MODEL"]))
    assert not warned(Kind.TEMPERATURE_CONFLICT)


@pytest.mark.parametrize("reading", [5, 120, 280])
def test_a_reading_far_off_is_a_conflict(reading):
    assert modelled(HEAD + f"2000,{reading},dst")[1](Kind.TEMPERATURE_CONFLICT)


@pytest.mark.parametrize("heat_flow", [60, None])
def test_the_band_widens_below_a_log_however_dense(heat_flow):
    found = []
    for depth in (DEPTH[:1501], DEPTH[:1501:5]):
        table = readings(depth, 10 + 0.03 * depth)
        at = modelled(table, (1400, 3000), "name,top (m)\nA,0", heat_flow=heat_flow)[0].summary.at
        found.append([sigma(each) for each in at])
    assert found[0] == approx(found[1], rel=0.02)
    assert found[0][0] < 1 and found[0][1] > 45 * 0.1 / np.sqrt(2)


def test_scattered_readings_use_the_surface_temperature():
    depth = np.linspace(2800, 3000, 12)
    profile, warned = modelled(readings(depth, np.full(12, 97)), heat_flow=None)
    assert profile.summary.heat_flow_mw_m2 == approx(2000 * 87 * depth.sum() / (depth @ depth))
    assert not warned(Kind.SETTING_UNUSED)


def test_readings_weigh_by_their_errors():
    summary = modelled(HEAD + "2000,70,dst,1\n2000,80,dst,2", heat_flow=None)[0].summary
    assert summary.heat_flow_mw_m2 == approx(62)


@pytest.mark.parametrize(
    ("method", "rows", "expected"),
    [
        ("horner", "3000,115,bht,,8,10\n3000,120,bht,,12,10", 134.80),
        ("harrison", "3000,100,bht", 117.19),
        ("harrison", "500,30,bht", 30),
        ("kehle", "3000,100,bht", 117.53),
    ],
)
def test_corrections_meet_their_check_values(method, rows, expected):
    profile, warned = modelled(HEAD + rows, bht_correction=method)
    assert profile.measured.values == approx([expected], abs=0.005)
    is_corrected = not rows.startswith("500,")  # where Harrison's correction is nil
    assert bool(warned(Kind.BHT_CORRECTED)) == is_corrected != bool(warned(Kind.BHT_UNCORRECTED))


@pytest.mark.parametrize(
    "rows", ["3000,95,bht,,8,10", "3000,95,bht\n3000,97,bht", "3000,95,,,8,10\n3000,90,,,12,10"]
)
def test_where_horner_cannot_serve(rows):
    assert modelled(HEAD + rows, bht_correction="horner")[1](Kind.BHT_UNCORRECTED)


@pytest.mark.parametrize(
    ("heading", "raw"),
    [("BHT", True), ("Uncorrected BHT", True), ("BHT corrected", False), ("T", False)],
)
def test_a_heading_tells_a_raw_reading(heading, raw):
    assert modelled(f"depth (m),{heading} (C)\n2000,65")[1](Kind.BHT_UNCORRECTED) == raw


def test_a_bottom_hole_temperature_in_the_config():
    profile, warned = modelled(heat_flow=None, bht=100)
    assert profile.summary.heat_flow_mw_m2 == approx(60) and warned(Kind.BHT_UNCORRECTED)
    assert profile.summary.uncertainty_from_fit_mw_m2 == approx(np.hypot(15, 1.5) / 1.5)
    assert modelled(heat_flow=None, bht=40, bht_depth=1000)[0].summary.heat_flow_mw_m2 == approx(60)


def test_errors_in_fahrenheit_and_impossible_ones():
    assert modelled("depth (m),T (degF),error\n2000,158,9")[0].measured.error == approx([5])
    profile, warned = modelled(HEAD + "2000,70,dst,0")
    assert warned(Kind.CELL_LEFT_OUT) and profile.measured.error[0] > 0
