"""What a description, or a set of minerals, does to the rock and its TC, in synthetic wells."""

import numpy as np
import pandas as pd
import pytest
from helpers import make_las, noisy

import thermlog
from thermlog.base.catalog import ROCKS

DEPTH = 2000 + 0.5 * np.arange(400)
LINES = {"shale.gr_clean": 20, "shale.gr_shale": 120}
# Clean and tight: sandstone and limestone both fit these logs.
TIGHT = {"GR": noisy(24, 1), "DT": noisy(205, 2)}
POROUS_SAND = {"GR": noisy(24, 1), "RHOB": noisy(2.3, 0.01), "NPHI": noisy(0.18, 0.005)}
SHALE = {"GR": noisy(115, 2), "RHOB": noisy(2.45, 0.01), "NPHI": noisy(0.34, 0.005)}


def beds(*rows, columns=("lithology",)):
    return pd.DataFrame(rows, columns=["top (m)", "base (m)", *columns])


def run(tmp_path, logs, lithology=None, settings=None, tops=None):
    well = thermlog.read_well(make_las(tmp_path / "well.las", DEPTH, **logs))
    return thermlog.interpret(well, LINES | (settings or {}), lithology=lithology, tops=tops)


def rock(result, top=2000, base=2200):
    codes = result.curves["ROCK"][(top <= DEPTH) & (base > DEPTH)]
    return ROCKS[np.bincount(codes.astype(int)).argmax() - 1]


def tc(result, curve="TC"):
    return np.median(result.curves[curve])


def codes(result):
    return {each["code"] for each in result.summary["warning_records"]}


def source(result):
    return result.summary["intervals"][0]["rock_source"]


@pytest.mark.parametrize("model", ["auto", "published"])
@pytest.mark.parametrize("said", ["sandstone", "limestone"])
def test_a_description_decides_what_the_logs_cannot(tmp_path, said, model):
    result = run(tmp_path, TIGHT, beds((2000, 2200, said)), {"model": model})
    assert (rock(result), source(result)) == (said, "described")
    assert not codes(result) & {"rock_in_doubt", "rock_contradicted"}


def test_the_logs_place_the_beds_in_mixed_cuttings(tmp_path):
    is_sand = DEPTH % 10 < 3
    logs = {name: np.where(is_sand, POROUS_SAND[name], SHALE[name]) for name in SHALE}
    cuttings = beds((2000, 2200, 30, 70), columns=["sandstone (%)", "shale (%)"])
    result = run(tmp_path, logs, cuttings)
    assert np.mean((result.curves["ROCK"] == 1) == is_sand) > 0.98


def test_good_logs_overrule_a_description_and_say_so(tmp_path):
    result = run(tmp_path, SHALE, beds((2000, 2200, "sandstone")))
    assert (rock(result), source(result)) == ("shale", "logs")
    (text,) = (each for each in result.warnings if "said to be" in each)
    assert "like shale" in text
    assert "be sandstone" in text


def test_a_thin_slip_of_depth_is_no_contradiction(tmp_path):
    logs = {name: np.where(DEPTH < 2100, POROUS_SAND[name], SHALE[name]) for name in SHALE}
    result = run(tmp_path, logs, beds((2000, 2106, "sandstone"), (2106, 2200, "shale")))
    assert rock(result, 2100, 2106) == "shale"
    assert "rock_contradicted" not in codes(result)


def test_an_order_overrules_a_description_and_says_so(tmp_path):
    result = run(tmp_path, TIGHT, beds((2000, 2200, "sandstone")), {"rock": "limestone"})
    assert (rock(result), source(result)) == ("limestone", "config")
    assert "description_overruled" in codes(result)


def test_a_bed_overrules_its_formation_and_a_gap_leaves_it(tmp_path):
    tops = pd.DataFrame({"formation": ["Target Formation"], "top (m)": [2000]})
    by_formation = pd.DataFrame({"formation": ["Target"], "lithology": ["sandstone"]})
    result = run(tmp_path, TIGHT, [by_formation, beds((2100, 2150, "limestone"))], tops=tops)
    found = [rock(result, top, top + 50) for top in (2050, 2100, 2150)]
    assert found == ["sandstone", "limestone", "sandstone"]


def test_a_description_that_misses_the_log_is_a_serious_warning(tmp_path):
    assert "description_unused" in codes(run(tmp_path, TIGHT, beds((600, 670, "sandstone"))))


def test_a_described_gap_in_the_logs_gets_a_tc(tmp_path):
    logs = {name: np.where(DEPTH < 2100, np.nan, values) for name, values in TIGHT.items()}
    result = run(tmp_path, logs, beds((2000, 2050, "rock salt")))
    assert result.curves["TC"][DEPTH < 2050] == pytest.approx(6.2, abs=0.3)
    assert np.isnan(result.curves["TC"][(DEPTH >= 2050) & (DEPTH < 2100)]).all()


def test_described_chalk_sets_the_clean_line_where_the_mud_lifts_the_gamma_ray(tmp_path):
    gr = np.select([DEPTH < 2020, DEPTH < 2120], [12, 40], 90) + noisy(0, 1)
    well = thermlog.read_well(make_las(tmp_path / "well.las", DEPTH, GR=gr, DT=noisy(280, 3)))
    result = thermlog.interpret(well, lithology=beds((2020, 2120, "chalk")))
    assert rock(result, 2020, 2120) == "limestone"
    assert np.median(result.curves["VSH"][(DEPTH > 2020) & (DEPTH < 2120)]) < 0.1


@pytest.mark.parametrize(
    ("said", "logs", "expected"),
    [
        ("gypsum", {"RHOB": noisy(2.33, 0.01), "NPHI": noisy(0.49, 0.005)}, 1.3),
        ("chert", {"RHOB": noisy(2.44, 0.001)}, 4.0**0.9 * 0.62**0.1),
        ("tuff", {}, 2.0**0.8 * 0.62**0.2),
        ("granite", {}, 3.5),
    ],
)
def test_a_rock_that_no_log_tells_has_its_own_tc_and_a_wide_band(tmp_path, said, logs, expected):
    result = run(tmp_path, {"GR": noisy(24, 1), **logs}, beds((2000, 2200, said)))
    assert rock(result) == said
    assert tc(result) == pytest.approx(expected, rel=0.01)
    assert tc(result, "TC_P90") / tc(result) > 1.3


def test_described_granite_with_a_sonic_is_gegenhubers(tmp_path):
    result = run(tmp_path, TIGHT, beds((2000, 2200, "granite")))
    assert tc(result) == tc(run(tmp_path, TIGHT, settings={"rock": "granite"}))


def test_a_minor_share_of_such_a_rock_counts_among_the_solids(tmp_path):
    logs, columns = {"GR": noisy(24, 1)}, ["anhydrite (%)", "gypsum (%)"]
    pure, mixed = (
        tc(run(tmp_path, logs, beds((2000, 2200, 100 - share, share), columns=columns), settings))
        for share in (0, 30)
        for settings in [{"rock": "evaporite", "minerals.halite.tc": 4.8}]
    )
    assert mixed == pytest.approx(pure**0.7 * 1.3**0.3, rel=0.02)


MINERALS = {"VQTZ": 0.6, "VKFS": 0.2, "VILL": 0.05, "PHIT": 0.15}
WITH_MINERALS = {name: ("V/V", np.full(400, share)) for name, share in MINERALS.items()}
SOLID_TC = (7.7**0.6 * 2.25**0.2 * 1.8**0.05) ** (1 / 0.85)


def test_minerals_are_the_solids_whatever_the_gamma_ray_reads(tmp_path):
    result = run(tmp_path, {"GR": noisy(110, 2), **WITH_MINERALS})
    assert (rock(result), source(result)) == ("sandstone", "minerals")
    assert tc(result, "TC_GEO") == pytest.approx(SOLID_TC**0.85 * 0.62**0.15, rel=1e-6)
    assert tc(result) == pytest.approx(tc(result, "TC_GEO"), rel=0.15)
    assert (tc(result, "PHIT"), tc(result, "VCLAY")) == pytest.approx((0.15, 0.05))


def test_orlander_suspends_the_minerals_that_do_not_bear_the_load(tmp_path):
    logs = {"GR": noisy(60, 2), "RHOB": noisy(2.39, 0.001), "DT": noisy(250, 0.1)}
    listed = run(tmp_path, logs | WITH_MINERALS, settings={"model": "orlander"})
    by_hand = {"model": "orlander", "rock": "sandstone", "porosity.method": "curve"}
    by_hand |= {"shale.method": "curve", "minerals.orthoclase.fraction": 0.25}
    ready = {"PHIT": np.full(400, 0.15), "VSH": np.full(400, 0.05 / 0.85 / 0.6)}
    assert tc(listed) == pytest.approx(tc(run(tmp_path, logs | ready, settings=by_hand)), rel=1e-6)


def test_gegenhuber_is_scaled_from_the_papers_solid_to_the_minerals(tmp_path):
    xrd = beds((2000, 2200, 50, 50), columns=["quartz (vol %)", "orthoclase (vol %)"])
    settings = {"model": "gegenhuber", "rock": "granite"}
    ratio = tc(run(tmp_path, TIGHT, xrd, settings)) / tc(run(tmp_path, TIGHT, settings=settings))
    assert ratio == pytest.approx(np.sqrt(7.7 * 2.25) / 3.5)


def test_the_analyses_of_a_granite_hold_between_them_but_not_far_beyond(tmp_path):
    rows = [(top, top + 3, 25, 45, 30) for top in (2000, 2030, 2060)]
    xrd = beds(*rows, columns=["quartz (vol %)", "albite (vol %)", "orthoclase (vol %)"])
    result = run(tmp_path, {"GR": noisy(24, 1), "DT": noisy(170, 0.5)}, xrd)
    solid = 7.7**0.25 * 2.0**0.45 * 2.25**0.3
    assert result.curves["TC_MATRIX"][DEPTH < 2063] == pytest.approx(solid, rel=1e-6)
    assert (rock(result, 2000, 2063), rock(result, 2070) == "granite") == ("granite", False)


@pytest.mark.parametrize("named", ["halite", "anhydrite", "limestone", "dolomite"])
def test_a_named_rock_conducts_less_the_dirtier_it_reads(tmp_path, named):
    gr = np.repeat([20, 45, 70, 95], 100) + noisy(0, 1)
    result = run(tmp_path, {"GR": gr}, settings={"rock": named})
    steps = np.median(result.curves["TC"].reshape(4, 100), axis=1)
    assert (np.diff(steps) < -0.04 * steps[0]).all()
    assert rock(result, 2150) == named
