"""The reservoir's figures, in synthetic wells of known beds."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import validation_reservoir
from field_wells import in_one_process, table
from helpers import ROOT, call, call_json, make_las, needs_real_data, read_csv, sample, sets, write
from pytest import approx

from thermlog.physics.reservoir import brine_heat_capacity

STORED = ROOT / "tests" / "data" / "stored" / "0.3.0"
# The beds of "Sand", from 2000 m down: vertical thickness in m, porosity and shale volume.
BEDS = np.array([(30, 0.2, 0.1), (20, 0.05, 0.1), (10, 0.11, 0.1), (40, 0.2, 0.8)])
LAW = -1, 15
READY = {
    **{"porosity.method": "curve", "shale.method": "curve", "rock": "sandstone"},
    **{"model": "fixed", "fixed.tc": 2, "insitu.temperature": "none"},
    "reservoir.permeability": LAW,
}
GIVEN = "--heat-flow=60", "--surface-temperature=10", "--no-plots"  # so 30 K/km
SHIFT = 1.2816 * 0.02  # from a ready porosity to its P90


def darcy(porosity):
    return 10 ** (LAW[0] + LAW[1] * porosity) / 1000


def band(row, name):
    return [float(row[name + end] or "nan") for end in ("_p10", "", "_p90")]


def drill(name="A", stretch=1, unit=1, beds=BEDS, logged_to=np.inf):
    """Writes a log, whose length is `stretch` times its vertical depth below 1900 m, and tops."""
    tvd = np.arange(1900.25, 2150, 0.5)
    bed = np.searchsorted(2000 + np.append(0, np.cumsum(beds[:, 0])), tvd)
    _, phit, vsh = np.vstack([(0, 0.05, 0.9), beds, (0, 0.05, 0.9)])[bed].T

    def along(depth):
        return (1900 + stretch * (depth - 1900)) / unit

    Path("logs").mkdir(exist_ok=True)
    curves = {"PHIT": np.where(tvd < logged_to, phit, np.nan), "VSH": vsh, "TVD": tvd}
    make_las(Path(f"logs/{name}.las"), along(tvd), "M" if unit == 1 else "F", **curves)
    tops = (f"{n},{along(z)}" for n, z in (("Seal", 1900), ("Sand", 2000), ("Floor", 2100)))
    return table("tops.csv", f"formation,top ({'m' if unit == 1 else 'ft'})", *tops)


def sand(tops, of_run=(), settings=READY, more=()):
    call("run", "logs/A.las", "--tops", tops, *sets(settings), *of_run, "--no-plots")
    said = call("heatflow", "thermlog_out/A_tc.las", *GIVEN, "--set=heatflow.top_tc=2", *more)
    return read_csv(Path("thermlog_out/A_temp_intervals.csv"))[1], said


@pytest.mark.parametrize(("stretch", "unit"), [(1, 1), (1.5, 1), (1.5, 0.3048)])
def test_known_beds_equal_their_closed_forms(stretch, unit):
    row, said = sand(drill(stretch=stretch, unit=unit), more=["--set=reservoir.flow_rate=360"])
    assert band(row, "net_m") == approx([30, 40, 40], rel=1e-3)
    assert band(row, "net_to_gross") == approx([0.3, 0.4, 0.4], rel=1e-3)
    mean = (30 * 0.2 + 10 * 0.11) / 40
    assert band(row, "net_phit") == approx([0.2 - SHIFT, mean, mean + SHIFT], rel=1e-3)
    middle = 30 * darcy(0.2) + 10 * darcy(0.11)
    expected = [30 * darcy(0.2 - SHIFT), middle, middle * 10 ** (LAW[1] * SHIFT)]
    assert band(row, "transmissivity_dm") == approx(expected, rel=1e-3)

    thickness, phit, vsh = BEDS.T
    clay = 0.6 * vsh
    capacity = (1 - phit) * ((1 - clay) * 2.65 * 0.74 + clay * 2.75 * 0.796) + phit * 3.993
    degc = 10 + 0.03 * (2000 + np.cumsum(thickness) - thickness / 2)
    heat = capacity * thickness @ (degc - 30) / 1000
    low, value, high = band(row, "heat_in_place_gj_m2")
    assert value == approx(heat, rel=1e-3)
    reach = (float(row["temp_mean_p90"]) - 71.5) / 41.5
    assert high / heat - 1 == approx(np.hypot(reach, np.expm1(1.2816 * 0.05)), rel=0.01)
    # Water at 71.5 degC has 976.9 kg/m3 and 4191 J/(kg K), by the steam tables.
    power = 0.1 * 0.9769 * 4.191 * 41.5
    assert band(row, "power_mw")[1] == approx(power, rel=2e-3)
    assert band(row, "power_mw")[2] == approx(power * (1 + reach), rel=0.015)
    assert low < value
    for words in ("PHIT >= 0.1, VSH <= 0.4, injection at 30 degC", "not what can be recovered"):
        assert words in said.stdout


def test_the_brine_has_the_heat_capacity_of_the_tables():
    # Fresh water by IAPWS, and sea water by UNESCO (1983): g/cm3 times kJ/(kg K).
    assert brine_heat_capacity(np.array([20, 100]), 0) == approx([4.177, 4.040], rel=5e-3)
    assert brine_heat_capacity(20, 0.035) == approx(1.0248 * 3.993, rel=5e-3)


def test_salt_does_not_raise_the_heat_capacity_of_the_pores():
    fresh, salty = (
        sample({"rock": "sandstone", "porosity.method": "curve", "brine.salinity": s}, PHIT=0.3)
        for s in (0, 0.2)
    )
    assert 0.9 < salty["VHC"] / fresh["VHC"] < 1


def test_settings_differ_by_interval_and_carry_over_from_run():
    text = '[[interval]]\nformation = "Sand"\nreservoir = {max_vsh = 0.9, flow_rate = 100}'
    row, _ = sand(drill(), ["--config", write(Path("c.toml"), text)])
    assert (float(row["net_m"]), row["max_vsh"], row["flow_rate_m3_h"]) == (80, "0.9", "100.0")
    seal = read_csv(Path("thermlog_out/A_temp_intervals.csv"))[0]
    assert (seal["max_vsh"], seal["power_mw"], seal["net_phit"]) == ("0.4", "", "")

    text = "[[interval]]\ntop = 2030\nbase = 2050\nreservoir.min_porosity = 0.04"
    row, _ = sand(drill(), more=["--config", write(Path("c.toml"), text)])
    assert (float(row["net_m"]), row["min_porosity"]) == (60, "")


@pytest.mark.parametrize("rock", ["coal", "halite", "anhydrite", "gypsum"])
def test_coal_and_evaporites_are_no_net_rock(rock):
    row, _ = sand(drill(), settings=READY | {"rock": rock})
    assert band(row, "net_m") == [0, 0, 0]


def test_a_partly_measured_formation_says_so():
    settings = {"rock": "sandstone", "shale.method": "curve"}
    row, said = sand(drill(logged_to=2060), settings=settings | {"porosity.method": "curve"})
    assert float(row["phit_measured"]) == approx(0.6) and "60%" in said.stdout
    assert band(row, "net_m") == approx([30, 100 * 40 / 60, 80], rel=1e-3)
    row, _ = sand(drill(logged_to=2040), settings=settings)
    assert float(row["phit_measured"]) == approx(0.4) and float(row["phit"]) > 0
    assert row["net_m"] == row["net_phit"] == "" and float(row["heat_in_place_gj_m2"]) > 0


@pytest.mark.parametrize(
    "settings", [{"curves.rhob": "none"}, {"screen.washout": 0.01}], ids=["left out", "screened"]
)
def test_a_log_that_run_did_not_use_measured_nothing(settings):
    depth, noise = np.arange(2000, 2100, 0.5), np.random.default_rng(0).normal(0, 1, 200)
    hole = 8.5 + 6 * ("screen.washout" in settings) + 0.05 * noise
    make_las(Path("A.las"), depth, GR=30 + noise, RHOB=2.3 + 0.01 * noise, CALI=hole, BS=8.5)
    call("run", "A.las", *sets(settings), "--set=rock=sandstone", "--no-plots")
    (row,) = call_json("heatflow", "thermlog_out/A_tc.las", *GIVEN)["intervals"]
    assert row["phit"] > 0 and row["phit_measured"] == 0 and row["net_m"] is None


def test_an_output_of_an_earlier_release_tells_what_was_measured():
    rows = call_json("heatflow", STORED / "field" / "Mid-2_tc.las", *GIVEN)["intervals"]
    row = next(each for each in rows if each["interval"] == "Reservoir")
    assert row["phit_measured"] == 1 and row["net_m"] > 200


def field(porous=(30, 30, 30)):
    for name, length in zip("ABC", porous, strict=True):
        tops = drill(name, beds=np.array([(length, 0.2, 0.1), (100 - length, 0.05, 0.1)]))
    rows = (f"{name},{500_000 + 2000 * at},6000000" for at, name in enumerate("ABC"))
    sites = "--wells", table("sites.csv", "well,x,y", *rows)
    rows = (f"{name},{line}" for name in "ABC" for line in tops.read_text().splitlines()[1:])
    tops = table("all_tops.csv", "well,formation,top (m)", *rows)
    keys = READY | {"reservoir.injection_temperature": 40}
    with in_one_process():
        call("run", "logs", "--tops", tops, *sites, *sets(keys), "--no-plots")
        call("heatflow", "thermlog_out", "--field", *GIVEN, "--set=heatflow.top_tc=2")


def planned(*more, tops=("Seal,1900,", "Sand,2000,", "Floor,2200,"), site="502000,6001000,,"):
    wells = table("plan.csv", "well,x,y,total depth (m),final vertical depth (m)", f"New,{site}")
    own = table("own.csv", "well,formation,top (m),lithology", *(f"New,{each}" for each in tops))
    said = call("predict", "thermlog_out", "--wells", wells, "--tops", own, "--no-plots", *more)
    return next(
        r for r in read_csv(Path("thermlog_out/prognosis.csv")) if r["target"] == "Sand"
    ), said


def test_a_planned_well_has_its_neighbours_rock_in_its_own_thickness():
    field()
    assert float(read_csv(Path("thermlog_out/A_temp_intervals.csv"))[1]["net_m"]) == 30
    for site in ("502000,6001000,,", "502000,6001000,2400,2100"):
        row, _ = planned(site=site)
        gross = float(row["tvd_base"]) - float(row["tvd_top"])
        assert float(row["net_m"]) == approx(0.3 * gross, rel=1e-3)
        assert float(row["net_phit"]) == approx(0.2)
        assert float(row["transmissivity_dm"]) == approx(0.3 * gross * darcy(0.2), rel=1e-3)
        solid = 0.94 * 2.65 * 0.74 + 0.06 * 2.75 * 0.796
        heat = (0.905 * solid + 0.095 * 3.993) * gross * (float(row["temp_model_degc"]) - 40)
        assert float(row["heat_in_place_gj_m2"]) == approx(heat / 1000, rel=5e-3)
    assert gross < 180


def test_a_planned_band_widens_as_the_neighbours_differ():
    widths = []
    for porous in ((50, 50, 50), (10, 50, 90)):
        field(porous)
        widths.append(np.ptp(band(planned()[0], "net_m")))
    assert widths[1] > 1.8 * widths[0]


def test_a_setting_on_predict_takes_effect_or_is_named():
    field()
    before, _ = planned()
    row, said = planned(*sets({"reservoir.injection_temperature": 30, "reservoir.flow_rate": 360}))
    rise = float(row["temp_model_degc"]) - 30
    ratio = float(row["heat_in_place_gj_m2"]) / float(before["heat_in_place_gj_m2"])
    assert ratio == approx(rise / (rise - 10), rel=1e-3) and "Not applied" not in said.stderr
    assert float(row["power_mw"]) == approx(0.409 * rise, rel=5e-3)

    row, said = planned("--set=reservoir.min_porosity=0.02")
    assert "reservoir.min_porosity" in said.stderr and "setting_unused" in row["warnings"]
    assert (row["net_m"], row["min_porosity"]) == (before["net_m"], "0.1")
    text = 'reservoir.permeability = [-1, 15]\n[[interval]]\nformation = "Sand"\n'
    row, said = planned("--config", write(Path("c.toml"), text + "reservoir.flow_rate = 50"))
    assert row["flow_rate_m3_h"] == "50.0" and "Not applied" not in said.stderr


def test_a_stated_rock_that_overrules_the_neighbours_has_none_of_their_net_rock():
    field()
    row, _ = planned(tops=("Seal,1900,", "Sand,2000,halite", "Floor,2200,"))
    assert "lithology_differs" in row["warnings"] and row["net_m"] == ""


def test_a_fit_of_an_earlier_release_says_why_it_is_blank():
    folder = shutil.copytree(STORED, Path("stored")) / "field"
    said = call("predict", folder, "--wells", STORED / "planned.csv", "--no-plots")
    assert "did not keep the reservoir" in said.stderr
    assert {row["net_m"] for row in read_csv(folder / "prognosis.csv")} == {""}


def test_the_bands_hold_in_synthetic_fields():
    for key, (held, _, _) in validation_reservoir.scores(4, range(6)).items():
        assert 0.7 <= held <= 0.9, key


@needs_real_data
def test_the_slochteren_beside_thermogis():
    for name, row in validation_reservoir.slochteren().items():
        _, porosity, _, _, heat = validation_reservoir.THERMOGIS[name]
        assert float(row["phit"]) == approx(porosity, abs=0.015)
        assert float(row["heat_in_place_gj_m2"]) == approx(heat, rel=0.25)
