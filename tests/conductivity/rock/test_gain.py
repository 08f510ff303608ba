"""Shale volume does not hang on the level of the gamma ray. All logs here are synthetic."""

import numpy as np
import pytest
from helpers import ROOT, interpret, noisy, write
from pytest import approx

import thermlog
from thermlog.base.catalog import ROCK_CODES

FAULTS = ROOT / "tests" / "data" / "fault_cases"
LOGS = ("GR", "RHOB", "NPHI", "DT")
BEDS = {
    "sand": (22, 2.3, 0.17, 270),
    "shale": (110, 2.42, 0.34, 340),
    "chalk": (4, 2.42, 0.17, 255),
    "grey chalk": (11, 2.45, 0.16, 255),
    "salt": (2, 2.05, 0, 221),
    "grey salt": (7, 2.07, 0.01, 223),
    "ooze": (15, 1.8, 0.55, 520),
    "clayey ooze": (32, 1.85, 0.55, 540),
}


def column(low, high, names=LOGS):
    """800 m in which 30 m of one bed and 50 m of the other take turns."""
    levels = np.array([BEDS[bed] for bed in ([low] * 15 + [high] * 25) * 10]).T
    logs = {
        name: level * noisy(1, scatter)
        for name, level, scatter in zip(LOGS, levels, (0.05, 0.004, 0.02, 0.01), strict=True)
    }
    return {"depth": 1000 + 2.0 * np.arange(400), **{name: logs[name] for name in names}}


def run(path):
    return thermlog.interpret(thermlog.read_well(path))


def grades(result):
    return {each.code: each.grade for each in result.run_summary.warning_records}


@pytest.mark.parametrize("unit", ["UG_RA-EQ/TON", "RAEQ", "GAPI", ""])
def test_a_gamma_ray_in_radium_units(unit, tmp_path):
    text = (FAULTS / "gr_radium.las").read_text().replace("UG_RA-EQ/TON", unit)
    result, right = run(write(tmp_path / "well.las", text)), run(FAULTS / "gr_api.las")
    assert result.curves["TC"] == approx(right.curves["TC"], rel=0.05)
    assert "RHP" not in result.curves and "scale_assumed" in grades(result)
    assert "scale_assumed" not in grades(right)


def test_casing_with_no_shale_below_it():
    cut, full = run(FAULTS / "cased_cut.las"), run(FAULTS / "cased_full.las")
    rows = slice(250, 475)  # 550 to 1000 m
    assert cut.curves["TC"][rows] == approx(full.curves["TC"][rows], rel=0.05)
    assert np.median(cut.curves["ROCK"][rows]) == ROCK_CODES["shale"]
    assert grades(cut)["shale_in_doubt"] == "serious" and "shale_in_doubt" not in grades(full)
    assert np.median(cut.curves["TC_P90"][rows]) > 2.34  # what it would be as sandstone
    assert np.isnan(full.curves["RHP"][rows]).all() and full.curves["RHP"][-1] > 0


@pytest.mark.parametrize("model", ["auto", "published"])
@pytest.mark.parametrize("names", [LOGS, ("GR", "DT"), ("GR",)], ids=" ".join)
@pytest.mark.parametrize("gain", [1 / 16, 1 / 3])
def test_the_same_rock_at_a_lower_level(gain, names, model):
    logs = column("sand", "shale", names)
    right = interpret({"model": model}, **logs).curves
    found = interpret({"model": model}, **logs | {"GR": gain * logs["GR"]}).curves
    assert np.mean(found["ROCK"] == right["ROCK"]) > 0.98
    assert found["TC"] == approx(right["TC"], rel=0.05) and "RHP" not in found


@pytest.mark.parametrize(
    ("logs", "unit"),
    [
        (column("chalk", "grey chalk"), "GAPI"),
        (column("chalk", "grey chalk"), "CPS"),
        (column("chalk", "grey chalk", ("GR", "RHOB", "DT")), "GAPI"),
        (column("salt", "grey salt"), "GAPI"),
        (column("salt", "grey salt", ("GR", "DT")), "GAPI"),
        (column("ooze", "clayey ooze", ("GR", "RHOB", "DT")), "GAPI"),
    ],
)
def test_beds_in_clean_rock_are_not_shale(logs, unit):
    result = interpret(**logs | {"GR": (unit, logs["GR"])})
    assert result.curves["VSH"].max() < 0.3 and "shale_in_doubt" not in grades(result)
    assert ("RHP" in result.curves) == (unit == "GAPI")


def test_salt_is_found_though_a_rescaled_gamma_ray_reads_high():
    logs = column("sand", "shale", ("GR", "DT"))
    logs["GR"] *= 0.7
    logs["GR"][300:], logs["DT"][300:] = noisy(28, 1, 100), noisy(222, 1, 100)
    for gain in (1, 1 / 16):
        rock = interpret(**logs | {"GR": gain * logs["GR"]}).curves["ROCK"]
        assert np.mean(rock[300:] == ROCK_CODES["halite"]) > 0.9


@pytest.mark.parametrize("model", ["auto", "published"])
def test_where_nothing_decides_the_band_holds_both(model):
    """A steady 35 API is sand, or shale of 110 behind casing."""
    gr, settings = noisy(35, 1.5, 800), {"model": model}
    doubt, shale = interpret(settings, GR=gr), interpret(settings, GR=gr * 110 / 35)
    sand = interpret(settings | {"shale.gr_shale": 115}, GR=gr)
    assert grades(doubt)["shale_in_doubt"] == "serious"
    for each in (sand, shale):
        tc = each.curves["TC"]
        assert np.mean((doubt.curves["TC_P10"] < tc) & (tc < doubt.curves["TC_P90"])) > 0.95
        assert "shale_in_doubt" not in grades(each)


def test_a_low_top_of_a_lone_gamma_ray_is_in_doubt():
    logs = column("sand", "shale", ("GR",))
    right = interpret(**logs).curves["TC"]
    logs["GR"][:200] *= 0.4
    result = interpret(**logs)
    assert "shale_in_doubt" in grades(result) and (result.curves["TC_P10"] < right).all()


@pytest.mark.parametrize(
    ("settings", "vsh"),
    [
        ({"rock": "limestone"}, 0.05),
        ({"shale.gr_clean": 0, "shale.gr_shale": 70}, 0.1),
        ({"shale.gr_clean": 0, "shale.gr_shale": 7}, 0.98),
    ],
)
def test_the_user_settles_it(settings, vsh):
    logs = column("sand", "shale", ("GR",))
    result = interpret(settings, **logs | {"GR": logs["GR"] / 16})
    assert np.median(result.curves["VSH"][logs["GR"] > 60]) == approx(vsh, abs=0.04)
    assert "shale_in_doubt" not in grades(result)
