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
    by_hand = {"model": "orlander", "rock": "sandstone", "porosity.method": "curve"}
    by_hand |= {"shale.method": "curve", "minerals.orthoclase.fraction": 0.25}
    settings = {"minerals.orthoclase.bulk_modulus": 37, "minerals.orthoclase.shear_modulus": 45}
    listed = run(tmp_path, logs | WITH_MINERALS, settings={"model": "orlander", **settings})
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


SOFT_SHALE = {**SHALE, "RHOB": noisy(2.3, 0.01), "DT": noisy(380, 4)}
HARD = {"GR": noisy(110, 4), "RHOB": noisy(2.64, 0.01), "DT": noisy(175, 3)}


def analysis(top=2000, base=2200, **percent):
    columns = [f"{name} (XRD vol %)" for name in percent]
    return beds((top, base, *percent.values()), columns=columns)


@pytest.mark.parametrize("said", ["granite", "basalt", "gypsum", "quartzite", "schist", "tuff"])
def test_soft_logs_contradict_a_hard_rock(tmp_path, said):
    soft, hard = (run(tmp_path, logs, beds((2000, 2200, said))) for logs in (SOFT_SHALE, HARD))
    assert rock(soft) == said
    assert ("rock_contradicted" in codes(soft)) == (said != "tuff")
    assert "rock_contradicted" not in codes(hard)


def test_clay_with_as_much_gypsum_lies_between_the_two(tmp_path):
    clay, mixed = (
        run(tmp_path, SOFT_SHALE, beds((2000, 2200, said))) for said in ("clay", "gypsum and clay")
    )
    assert rock(mixed) == "shale"
    assert 1.2 < tc(mixed) < tc(clay)


def test_described_gypsum_accounts_for_the_neutron_of_an_anhydrite(tmp_path):
    logs = {"GR": noisy(20, 1), "RHOB": noisy(2.7, 0.01), "NPHI": noisy(0.19, 0.005)}
    result = run(tmp_path, logs, beds((2000, 2200, "60% anhydrite, 40% gypsum")))
    assert tc(result) == pytest.approx(4.8**0.6 * 1.3**0.4, rel=0.05)
    assert "unknown_rock" not in codes(result)


@pytest.mark.parametrize("said", ["schist and granite", "granite and sandstone"])
def test_each_rock_of_a_mixture_counts_in_the_tops_as_in_a_description(tmp_path, said):
    tops = pd.DataFrame({"formation": ["Base"], "top (m)": [2000], "lithology": [said]})
    logs = HARD | {"GR": noisy(24, 1)}
    one, other = (tc(run(tmp_path, logs, settings={"rock": each})) for each in said.split(" and "))
    for result in (run(tmp_path, logs, tops=tops), run(tmp_path, logs, beds((2000, 2200, said)))):
        assert tc(result) == pytest.approx(np.sqrt(one * other), rel=0.04)


def test_an_analysis_of_the_clay_fraction_is_not_the_rock(tmp_path):
    result = run(tmp_path, POROUS_SAND, analysis(illite=50, kaolinite=30, chlorite=20))
    assert tc(result) == tc(run(tmp_path, POROUS_SAND))
    assert "description_unused" in codes(result)


@pytest.mark.parametrize(
    ("quartz", "said"), [(30, "sandstone"), (60, "granite"), (60, "schist"), (30, "rhyolite")]
)
def test_words_name_the_rock_where_its_minerals_cannot(tmp_path, quartz, said):
    xrd = analysis(quartz=quartz, orthoclase=100 - quartz)
    assert rock(run(tmp_path, HARD, xrd)) != said
    assert rock(run(tmp_path, HARD, [xrd, beds((2000, 2200, said))])) == said
    assert "description_overruled" not in codes(run(tmp_path, HARD, xrd, {"rock": said}))


def test_minerals_that_name_no_rock_do_not_make_a_marl(tmp_path):
    assert rock(run(tmp_path, HARD, analysis(quartz=30, muscovite=45, hematite=25))) == "sandstone"


def test_the_gap_between_two_igneous_rocks_is_igneous_unless_it_is_described(tmp_path):
    upper = analysis(2000, 2003, quartz=25, albite=75)
    lower = analysis(2040, 2043, pyroxene=50, anorthite=50)
    result = run(tmp_path, HARD, [upper, lower])
    assert (rock(result, 2005, 2020), rock(result, 2025, 2040)) == ("granite", "basalt")
    result = run(tmp_path, TIGHT, [upper, lower, beds((2005, 2038, "limestone"))])
    assert rock(result, 2010, 2030) == "limestone"


def test_listed_salt_has_the_density_of_its_minerals(tmp_path):
    logs = {"RHOB": noisy(0.95 * (0.7 * 2.04 + 0.3 * 2.96) + 0.05, 0.0001)}
    result = run(tmp_path, logs, analysis(halite=70, anhydrite=30), {"model": "geometric"})
    assert (rock(result), tc(result, "PHIT")) == ("halite", pytest.approx(0.05, abs=1e-3))


def test_biots_coefficient_takes_hills_mean_of_listed_minerals(tmp_path):
    mineral = ((37 + 94.9) / 2 + 2 / (1 / 37 + 1 / 94.9)) / 2
    dry, shear, phi, rhob = 0.6 * mineral, 25, 0.1, 2.59
    wet = dry + 0.4**2 / (phi / 2.25 + (0.4 - phi) / mineral)
    slowness = {"DT": wet + 4 / 3 * shear, "DTS": shear}
    logs = {k: 1000 * np.sqrt(rhob / modulus) + noisy(0, 0.01) for k, modulus in slowness.items()}
    logs |= {
        k: ("V/V", np.full(400, v)) for k, v in (("VQTZ", 0.45), ("VDOL", 0.45), ("PHIT", phi))
    }
    result = run(tmp_path, logs | {"RHOB": noisy(rhob, 0.0001)}, settings={"model": "geometric"})
    assert (tc(result, "BIOT"), tc(result, "KDRY")) == pytest.approx((0.4, dry), rel=1e-3)


def test_no_end_point_of_the_gamma_ray_matters_where_minerals_give_the_clay(tmp_path):
    for logs, warns in ((POROUS_SAND, True), (POROUS_SAND | WITH_MINERALS, False)):
        well = thermlog.read_well(make_las(tmp_path / "well.las", DEPTH, **logs))
        assert ("end_point_assumed" in codes(thermlog.interpret(well))) == warns
