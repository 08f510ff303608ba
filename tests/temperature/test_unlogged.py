"""The properties of rock that was not logged, and faults, in synthetic wells."""

from pathlib import Path

import numpy as np
import pytest
from helpers import call, call_json, make_las, read_csv, write
from pytest import approx

DEPTH = np.arange(1000, 1301.0)
CHALK = {"GR": 13.458, "RHOB": 2.45, "NPHI": 0.15}  # 0.2 uW/m3 by Buecker and Rybach
GIVEN = "--heat-flow=60", "--surface-temperature=10", "--no-plots"
TOPS = "formation,top (m),lithology\nCover,0,\n{},400,{}\nChalk,1000,limestone"


def layers(tops, *more, **logs):
    path, tops = make_las(Path("A.las"), DEPTH, **CHALK | logs), write(Path("tops.csv"), tops)
    call("run", path, "--tops", tops, "--no-plots", *more)
    return call_json("heatflow", "thermlog_out/A_tc.las", *GIVEN)["intervals"]


def test_the_top_is_usual_sediment_and_is_said_to_be_unlogged():
    cover, _, chalk = layers(TOPS.format("Middle", ""))
    assert (cover["rhp"], chalk["rhp"]) == approx((0.4 * 0.7 + 0.6 * 1.5, 0.2), abs=0.002)
    assert [row[k] for row in (cover, chalk) for k in ("coverage", "rhp_coverage")] == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("name", "lithology", "more"),
    [
        ("Main Salt", "", ""),
        ("Z2", "halite", ""),
        ("Z2", "", "formation,lithology\nZ2,halite\nChalk,limestone"),
        ("Z2", "", "top (m),base (m),lithology\n400,1000,rock salt\n1000,1300,limestone"),
    ],
)
def test_salt_above_the_log_is_salt(name, lithology, more):
    more = ["--lithology", write(Path("rock.csv"), more)] if more else []
    salt = layers(TOPS.format(name, lithology), *more)[1]
    # Halite has 2.15 g/cm3 and 916 J/(kg K) (Fuchs et al. 2015, Table 1).
    assert (salt["vhc"], salt["density"]) == approx((2.15 * 0.916, 2.15), rel=0.01)
    assert salt["phit"] < 0.01 and salt["rhp"] == approx(0.05, abs=0.005)


def test_below_the_log_a_formation_goes_on_and_another_is_itself():
    tops = "formation,top (m),base (m)\nChalk,1000,1500\nAnhydrite,1500,1800\nDeep,1800,2000"
    chalk, anhydrite, deep = layers(tops)
    assert (chalk["rhp"], deep["rhp"], anhydrite["rhp"]) == approx((0.2, 0.2, 0.1), abs=0.002)
    assert anhydrite["vhc"] == approx(2.96 * 0.585, rel=0.01)


def test_rock_with_no_gamma_ray_has_the_heat_production_of_its_kind():
    tops = "formation,top (m),lithology\nClay,1000,shale\nChalk,1150,limestone"
    clay, chalk = layers(tops, GR=np.where(DEPTH < 1150, np.nan, CHALK["GR"]))
    assert (clay["coverage"], clay["rhp_coverage"], chalk["rhp_coverage"]) == (1, 0, 1)
    assert clay["rhp"] == approx(1.5, abs=0.01)


def test_a_fields_cells_have_the_same_properties():
    tops = write(Path("tops.csv"), TOPS.format("Main Salt", ""))
    wells = [make_las(Path(f"{name}.las"), DEPTH, **CHALK) for name in "AB"]
    call("run", *wells, "--tops", tops, "--no-plots", "-j1")
    call("heatflow", "thermlog_out", "--field", *GIVEN, "-j1")
    cover, salt, _ = read_csv(Path("thermlog_out/A_temp_intervals.csv"))
    assert [float(cover["rhp"]), float(salt["rhp"])] == approx([1.18, 0.05], abs=0.02)
    assert float(salt["phit"]) < 0.02 and float(salt["vhc"]) == approx(1.97, rel=0.02)


@pytest.mark.parametrize(
    "tops",
    [
        "formation,top (m),base (m)\nA,1000,1100\nFault,1100,1100\nB,1100,1300",
        "formation,top (m)\nA,1000\nB,1100\nReverse fault,1100",
    ],
)
def test_a_fault_makes_no_row(tops):
    for rows in layers(tops), read_csv(Path("thermlog_out/A_intervals.csv")):
        assert [(row["interval"], float(row["base"])) for row in rows] == [("A", 1100), ("B", 1300)]
