"""The joint estimate. Expected values are closed forms, or what the rock that made the logs is."""

import numpy as np
import pytest
from helpers import INPUTS, SAMPLES, interpret, noisy, sample
from pytest import approx

import thermlog
from thermlog.base.catalog import MODEL_CODES, ROCK_CODES, Flag

ENDS = {"shale.gr_clean": 20, "shale.gr_shale": 120}
SAND = {"GR": 30, "RHOB": 2.32, "NPHI": 0.18, "DT": 270}


def case(name, **tables):
    return thermlog.interpret(thermlog.read_well(INPUTS / name, **tables))


def width(found):
    return found["TC_P90"] / found["TC_P10"]


@pytest.mark.parametrize(
    ("rock", "logs", "porosity", "tc"),
    [
        ("sandstone", SAND, 0.2, (6.3**0.9 * 2.0**0.1) ** 0.8 * 0.62**0.2),  # a tenth is shale
        ("limestone", {"GR": 10, "RHOB": 2.454, "NPHI": 0.15, "DT": 230, "PEF": 4.9}, 0.15, 2.63),
        ("dolomite", {"GR": 15, "RHOB": 2.78, "NPHI": 0.09, "DT": 165, "PEF": 3.1}, 0.05, 4.85),
        ("shale", {"GR": 110, "RHOB": 2.36, "NPHI": 0.38, "DT": 340}, 0.2, 1.65),
        ("halite", {"GR": 5, "RHOB": 2.04, "NPHI": -0.02, "DT": 221}, 0, 6.5),
        ("anhydrite", {"GR": 5, "RHOB": 2.96, "NPHI": 0, "DT": 164}, 0, 4.8),
    ],
)
def test_each_rock_from_its_logs(rock, logs, porosity, tc):
    found = sample(ENDS, **logs)
    assert (found["ROCK"], found["TC_MODEL"]) == (ROCK_CODES[rock], MODEL_CODES["joint"])
    assert found["PHIT"] == approx(porosity, abs=0.02)
    assert found["TC"] == found["TC_JOINT"] == approx(tc, rel=0.12)
    assert found["TC_P10"] < tc < found["TC_P90"] <= 7.7


def test_fewer_logs_widen_the_band_of_a_usual_sand():
    deep = {"depth": np.array([2500.0])}
    every, sonic, alone = (
        sample(ENDS, **deep, **{name: SAND[name] for name in names})
        for names in (SAND, ("GR", "DT"), ("GR",))
    )
    assert width(every) < width(sonic) < width(alone)
    assert [sonic["TC"], alone["TC"]] == approx([every["TC"]] * 2, rel=0.12)


def test_burial_sets_what_silent_logs_leave_open():
    tc = interpret(ENDS, depth=np.array([200.0, 1500, 3000]), GR=25).curves["TC"]
    assert tc[0] < 2.3 < tc[1] < tc[2]
    under_the_sea = sample(ENDS | {"datum.height": 1300}, depth=np.array([1500.0]), GR=25)
    assert under_the_sea["TC"] == approx(tc[0])


def test_the_well_s_own_logs_correct_the_trend_nearby():
    depth = np.arange(300.0, 900)
    rhob = np.where(depth > 500, 2.55, np.nan)  # as if uplifted by kilometres
    known, unknown = (interpret(ENDS, depth=depth, GR=110, **more) for more in ({"RHOB": rhob}, {}))
    assert known.curves["PHIT"][190] < 0.2 and unknown.curves["PHIT"][190] > 0.4


@pytest.mark.parametrize("rows", [(2, 0), (2, 1), (4, 3), (5, 2)])
def test_a_log_on_every_few_rows_corrects_the_trend_as_a_whole_one_does(rows):
    row = np.arange(5000)
    depth = 300 + 0.12 * row
    whole, sparse = (
        interpret(ENDS, depth=depth, GR=110, RHOB=np.where(at & (depth > 500), 2.55, np.nan))
        for at in (True, row % rows[0] == rows[1])
    )
    assert sparse.curves["TC"][1500] == approx(whole.curves["TC"][1500], rel=0.02)


def test_slower_shale_conducts_worse_with_no_step():
    at = {"depth": np.array([1500.0]), "GR": 105}
    tc = np.array([sample(ENDS, **at, DT=dt)["TC"] for dt in range(250, 561, 10)])
    assert (
        tc[-1] < tc[0] * 5 / 6 and (np.diff(np.log(tc)) > -0.035).all() and (np.diff(tc) < 0).all()
    )


def test_orlander_informs_clean_rock_and_fades_with_no_step():
    gr, settings = np.linspace(20, 90, 141), ENDS | {"rock": "sandstone"}
    stiff, slack = (
        interpret(settings | {"biot.slope": slope}, GR=gr, RHOB=2.32, DT=260).curves["TC"]
        for slope in (0.8, 1.1)
    )
    assert stiff[0] > 1.05 * slack[0] and stiff[-1] / slack[-1] < stiff[0] / slack[0]
    assert np.abs(np.diff(np.log(stiff))).max() < 0.02


@pytest.mark.parametrize(
    ("setting", "higher"),
    [
        ({"shale.gr_shale": 200}, True),
        ({"shale.method": "larionov_tertiary"}, True),
        ({"shale.clay_fraction": 0.9}, False),
        ({"minerals.quartz.tc": 6.5}, False),
        ({"minerals.clay.tc": 3}, True),
        ({"minerals.albite.fraction": 0.2}, False),
        ({"porosity.matrix_density": 2.55}, True),
        ({"porosity.fluid_density": 0.7}, True),
        ({"state": "dry"}, False),
        ({"rock": "marl"}, False),
    ],
)
def test_the_user_s_choices_act(setting, higher):
    logs = {"GR": 55, "RHOB": 2.32, "DT": 280}
    named = ENDS | {"rock": "sandstone"}
    change = sample(named | setting, **logs)["TC"] / sample(named, **logs)["TC"] - 1
    assert change > 0.01 if higher else change < -0.01


def test_a_porosity_that_the_user_gives_is_the_one_used():
    settings = {"rock": "limestone", "porosity.method": "curve"}
    curves = interpret(settings, RHOB=2.5, PHIT=[0.05, 0.25]).curves
    assert curves["PHIT"] == approx([0.05, 0.25])
    assert curves["TC"] == approx(3.4 ** (1 - curves["PHIT"]) * 0.62 ** curves["PHIT"], rel=0.1)


def test_heat_capacity_is_that_of_the_same_rock():
    found = sample(ENDS, depth=np.array([300.0]), GR=20)
    capacity = (1 - found["PHIT"]) * 2.65 * 0.74 + found["PHIT"] * 3.993
    assert found["VHC"] == approx(capacity, rel=0.01)
    assert found["TDIFF"] == approx(found["TC"] / found["VHC"])


def test_each_paper_s_curve_is_what_it_gives_when_named():
    well = thermlog.read_well(SAMPLES / "salt_basin.las")
    named = thermlog.interpret(well, thermlog.load_config(overrides={"model": "orlander"}))
    np.testing.assert_array_equal(thermlog.interpret(well).curves["TC_ORL"], named.curves["TC"])
    assert "TC_JOINT" not in named.curves


def test_igneous_rock_stays_with_gegenhuber():
    assert sample({"rock": "granite"}, DT=200)["TC"] == approx(9e-7 * 5000**1.756)
    with pytest.raises(thermlog.InputError, match="for sedimentary rock"):
        sample({"rock": "granite", "model": "joint"}, DT=200)


def test_where_logs_cannot_tell_two_rocks_apart_the_band_covers_both():
    result = case("tight_sand/TS-01.las", tops=INPUTS / "tight_sand" / "tops.csv")
    row = result.summary["intervals"][1]
    assert row["tc_p10"] < 3.4**0.9 * 0.62**0.1 and row["tc_p90"] > 6.5**0.92 * 0.62**0.08
    assert "cannot tell the rock in Slochteren Formation" in " ".join(result.warnings)


def test_a_bad_density_is_flagged_and_is_no_coal():
    result = case("bad_density_as_coal.las")
    bad, curves = result.raw_logs["rhob"] < 1.5, result.curves
    assert (curves["ROCK"][bad] != ROCK_CODES["coal"]).all() and (curves["TC"][bad] > 1.5).all()
    assert ((curves["TC_QC"].astype(int) & Flag.IMPOSSIBLE > 0) == bad).all()


def test_a_parting_leaves_coal_coal_and_its_band_sane():
    result = case("coal_parting.las")
    light, seam = result.raw_logs["rhob"] < 1.6, (result.depth >= 1030) & (result.depth < 1033)
    assert (result.curves["ROCK"][light] == ROCK_CODES["coal"]).all()
    assert np.median(result.curves["TC"][light]) < 0.55
    assert result.curves["TC_P90"][seam].max() <= result.curves["TC_P90"][~seam].max()


def test_soft_mud_is_no_coal():
    logs = {"GR": noisy(62, 8), "RHOB": noisy(1.45, 0.05), "DT": noisy(640, 10)}
    curves = interpret(depth=np.arange(400) / 2, **logs).curves
    assert ROCK_CODES["coal"] not in curves["ROCK"]
    assert np.median(curves["TC"]) == approx(0.9, abs=0.15)


def test_a_slow_sonic_alone_gives_tc():
    assert case("slow_sonic_only.las").summary["coverage"] == 1


@pytest.mark.parametrize(("drift", "is_salt"), [(0, True), (25, False)])
def test_a_steady_sonic_tells_thick_salt_from_chalk(drift, is_salt):
    depth = np.arange(2000.0, 2400, 0.5)
    dt = np.where(depth < 2200, noisy(222, 1.5, 800) + drift * np.sin(depth / 15), np.nan)
    result = interpret(ENDS, depth=depth, GR=noisy(12, 2, 800), DT=dt)
    assert (result.curves["ROCK"] == ROCK_CODES["halite"]).mean() == approx(
        float(is_salt), abs=0.05
    )
    assert any("taken for rock salt" in text for text in result.warnings) == is_salt
