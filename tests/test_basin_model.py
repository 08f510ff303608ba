"""What a basin model takes: TC of the solids and shares of rock, in the curves and every table."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    ROOT,
    SAMPLES,
    call,
    call_json,
    interpret,
    make_las,
    noisy,
    read_csv,
    sample,
    sets,
    write,
)
from pytest import approx

import thermlog
from thermlog.base.catalog import OTHER_ROCKS, ROCKS

MINERALS = ROOT / "tests" / "data" / "rock_cases" / "mineral_volumes.las"
OUT = Path("thermlog_out")
FORWARD = "--heat-flow=60", "--surface-temperature=10", "--no-plots"
WATER, AIR = 0.62, 0.024
LOGS = {"GR": noisy(60, 25), "RHOB": noisy(2.35, 0.05), "DT": noisy(270, 10)}


def simulated(row, fluid=WATER):
    phit = float(row["phit"] or 0)
    return float(row["tc_matrix"]) ** (1 - phit) * fluid**phit


def shares(row):
    return {rock: float(row[f"share_{rock}"]) for rock in ROCKS if float(row[f"share_{rock}"] or 0)}


def test_the_matrix_of_known_minerals():
    result = thermlog.interpret(thermlog.read_well(MINERALS), {"model": "geometric"})
    assert result.curves["TC_MATRIX"][[0, -1]] == approx([5.292, 3.469], abs=1e-3)


@pytest.mark.parametrize(
    ("model", "state", "fluid"),
    [
        *((model, "saturated", WATER) for model in ("auto", "orlander", "fuchs", "geometric")),
        *((model, "dry", AIR) for model in ("auto", "published")),
    ],
)
def test_the_curve_gives_back_tc(model, state, fluid):
    curves = interpret({"model": model, "state": state}, **LOGS).curves
    phit = curves["PHIT"]
    assert curves["TC_MATRIX"] ** (1 - phit) * fluid**phit == approx(curves["TC"], nan_ok=True)


def test_the_curve_follows_core():
    core = "depth (m),tc\n" + "".join(f"{1005 + 6 * n},{4 + n % 3 / 10}\n" for n in range(30))
    curves = interpret({"core.calibrate": True}, core=core, **LOGS).curves
    assert not np.allclose(curves["TC"], curves["TC_UNCAL"])
    assert curves["TC_MATRIX"] ** (1 - curves["PHIT"]) * WATER ** curves["PHIT"] == approx(
        curves["TC"]
    )


def test_with_no_porosity_only_solid_rock_has_a_matrix():
    coal = interpret({"rock": "coal"}, **LOGS)
    assert coal.curves["TC_MATRIX"] == approx(coal.curves["TC"])
    assert coal.summary["intervals"][0]["tc_matrix"] == coal.summary["intervals"][0]["tc_harmonic"]
    clastic = interpret({"model": "published"}, GR=LOGS["GR"])
    assert "TC_MATRIX" not in clastic.curves
    assert clastic.summary["intervals"][0]["tc_matrix"] is None


def test_every_table_of_a_field_gives_back_its_tc():
    field = ROOT / "sample_field"
    call(
        "run",
        field,
        "--tops",
        field / "tops.csv",
        "--wells",
        field / "well_facts.csv",
        "--no-plots",
    )
    call("heatflow", OUT, "--field", "--temperature", field / "readings.csv", "--no-plots")
    call("report", OUT, "--no-plots")
    for name in ("intervals.csv", "West-1_temp_intervals.csv", "targets.csv", "formations.csv"):
        rows = [row for row in read_csv(OUT / name) if row["tc_harmonic"]]
        assert list(rows[0])[list(rows[0]).index("tc_matrix") :][: len(ROCKS) + 2] == [
            "tc_matrix",
            *(f"share_{r}" for r in ROCKS),
            "biot",
        ]
        assert [simulated(r) for r in rows] == approx(
            [float(r["tc_harmonic"]) for r in rows], rel=1e-3
        )
        totals = [sum(shares(row).values()) for row in rows if float(row["coverage"]) > 0.01]
        assert totals == approx([1] * len(totals), abs=1e-3)


def test_each_zone_has_its_own_fluid_and_an_unlogged_layer_no_rock():
    zones = (
        '[[interval]]\nname = "Dry"\nbase = 1050\nstate = "dry"\nrock = "sandstone"\n'
        '[[interval]]\nname = "Oil"\ntop = 1050\nbase = 1100\nrock = "limestone"\n'
        "minerals.water.tc = 0.2\n"
        '[[interval]]\nname = "Wet"\ntop = 1100\nrock = "dolomite"\n'
    )
    make_las(Path("w.las"), **LOGS)
    call("run", "w.las", "-c", write(Path("a.toml"), zones), "--no-plots")
    others = (
        '[[interval]]\nname = "All"\ntop = 1000\nbase = 1200\n'
        '[[interval]]\nname = "Below"\ntop = 1300\nbase = 1400\n'
    )
    write(Path("r.csv"), "depth (m),temperature (degC),error (K)\n1150,60,0.1\n")
    call("heatflow", OUT, *FORWARD, "-c", write(Path("b.toml"), others), "--temperature=r.csv")
    call("report", OUT, "--no-plots")
    for name in ("formations.csv", "w_intervals.csv", "w_temp_intervals.csv"):
        rows = {row.get("interval") or row["formation"]: row for row in read_csv(OUT / name)}
        for zone, fluid in (("Dry", AIR), ("Oil", 0.2), ("Wet", WATER)):
            assert simulated(rows[zone], fluid) == approx(
                float(rows[zone]["tc_harmonic"]), rel=5e-3
            )
        assert shares(rows["Oil"]) == {"limestone": 1}
        assert float(rows["Oil"]["phit"]) < float(rows["Oil"]["biot"]) < 1
    expected = {"sandstone": 0.25, "limestone": 0.25, "dolomite": 0.5}
    assert shares(rows["All"]) == approx(expected, abs=2e-3)
    assert simulated(rows["Below"]) == approx(float(rows["Below"]["tc_harmonic"]), rel=1e-3)
    assert rows["Below"]["share_dolomite"] == rows["Below"]["biot"] == ""


def test_a_table_of_layers_names_its_rocks_in_words():
    layers = "top (m),base (m),tc,porosity (v/v),rock\n0,100,2,0.5,Tuff\n100,400,3,0,Potash salt\n"
    rows = call_json("heatflow", write(Path("t.csv"), layers), *FORWARD)["intervals"]
    assert [shares(row) for row in rows] == [{"tuff": 1}, {"potash_salt": 1}]
    assert [row["tc_matrix"] for row in rows] == approx([2**2 / WATER, 3], rel=1e-3)


@pytest.mark.parametrize("model", ["auto", "published"])
def test_specific_heat_of_salt(model):
    salt = sample({"rock": "halite", "model": model}, GR=5, RHOB=2.04, DT=222)
    assert salt["SHC"] == approx(916, rel=0.015)  # Table 1 of Fuchs


def test_salt_of_an_old_output_keeps_its_true_density():
    old = shutil.copy(ROOT / "tests/data/stored/pinned/salt_basin_tc.las", ".")
    rows = call_json("heatflow", old, *FORWARD, "--tops", SAMPLES / "tops.csv")["intervals"]
    salt = max(rows, key=lambda row: row["share_halite"] or 0)
    assert salt["density"] == approx(2.15, abs=0.03)


@pytest.mark.parametrize("rock", OTHER_ROCKS)
def test_a_rock_that_no_log_tells_goes_all_the_way(rock):
    call("run", make_las(Path("w.las"), **LOGS), *sets({"rock": rock}), "--no-plots")
    heat = call_json("heatflow", OUT / "w_tc.las", *FORWARD)
    (row,) = heat["intervals"]
    assert shares(row) == {rock: 1} and 1.7 < row["vhc"] < 2.6
    assert simulated(row) == approx(row["tc_harmonic"], rel=1e-3)
    # Basement is taken to reach the surface, and other rock to lie under sand and shale.
    is_basement = rock in ("quartzite", "schist", "rhyolite")
    assert ("burial trend" in "".join(heat["warnings"])) != is_basement
    stress = call("stress", OUT / "w_temp.las", "--no-plots")
    has_moduli = rock in ("gypsum", "chert", "quartzite")
    assert (f"minerals.{rock}.bulk_modulus" in stress.stderr) != has_moduli
    call("report", OUT, "--no-plots")
    assert f'"{rock.replace("_", " ")}"' in (OUT / "report.html").read_text()
