from pathlib import Path

import lasio
import numpy as np
import pytest
from helpers import ROOT, SAMPLES, call, call_json, make_las, read_csv, write
from pytest import approx

FAULTS = ROOT / "tests" / "data" / "fault_cases"
GIVEN = "--heat-flow", 65, "--surface-temperature", 9, "--no-plots"
STEADY = "--set=insitu.temperature=none"


def solved(table, *options):
    path = write(Path("t.csv"), table) if isinstance(table, str) else table
    return call_json("heatflow", path, *GIVEN, STEADY, *options)


def codes(summary):
    return {each["code"] for each in summary["warning_records"]}


@pytest.mark.parametrize("name", ["layers.csv", "layers_by_top.csv"])
def test_layers_add_their_resistances(name):
    summary = solved(FAULTS / name, "--at", 3700)
    assert summary["at"][0]["temp_model_degc"] == approx(123.1, abs=0.01)
    assert ("tc_in_layers" in codes(summary)) == (name == "layers_by_top.csv")


def test_named_layers_are_formations():
    rows = solved(FAULTS / "layers.csv")["intervals"]
    assert [row["interval"] for row in rows] == ["Clay", "Chalk", "Marl", "Salt", "Sand"]
    assert [row["tc_insitu"] for row in rows] == approx([1.45, 2.55, 2.25, 4.6, 2.8], rel=1e-4)


@pytest.mark.parametrize(
    "table",
    [
        "top (m),base (m),tc\n400,1000,4\n0,400,2",
        "top (km),base (km),conductivity (mcal/cm/s/K)\n0,0.4,4.7801\n0.4,1,9.5602",
        "top (ft),base (ft),tc\n0,1312.336,2\n1312.336,3280.84,4",
        "top (m),tc\n0,2\n400,4",
        "base (m),tc\n400,2\n1000,4",
        "name,thickness (m),k\nA,400,2\nB,600,4",
        "formation,top (m),base (m),tc\nGroup,0,1000,2\nMember,400,1000,4",
        "depth (m),top (m),base (m),tc\n200,0,400,2\n700,400,1000,4",
    ],
)
def test_every_form_gives_the_same_temperature(table):
    (at,) = solved(table, "--at", "1000m")["at"]
    assert at["temp_model_degc"] == approx(9 + 0.065 * (400 / 2 + 600 / 4), abs=0.002)


def test_a_sparse_las_is_no_log_either():
    las = make_las(Path("w.las"), np.array([0.0, 400, 1000]), TC=np.array([2.0, 4, 4]))
    assert solved(las, "--at", 1000)["at"][0]["temp_model_degc"] == approx(31.75, abs=0.002)
    written = lasio.read("thermlog_out/w_temp.las")
    assert np.interp([399, 400], written.index, written["TC"]) == approx([2, 4])


def test_a_log_with_its_formation_s_top_on_each_row_stays_a_log():
    rows = "".join(f"{depth},0,100,2\n" for depth in range(0, 101, 10))
    solved("depth (m),top (m),base (m),tc\n" + rows)
    assert len(lasio.read("thermlog_out/t_temp.las").index) == 11


def test_heat_production_and_a_gap():
    summary = solved("top (m),base (m),tc,rhp (uW/m3)\n0,400,2,2\n600,1000,2,2")
    assert summary["bottom"]["temp_model_degc"] == approx(9 + (65 - 1) / 2, abs=0.002)
    assert summary["tc_bridged_m"]["gaps"] == approx(200, abs=1)
    las = lasio.read("thermlog_out/t_temp.las")
    assert np.interp([100, 500, 900], las.index, las["TC"]) == approx([2, np.nan, 2], nan_ok=True)
    assert solved(Path("thermlog_out/t_temp.las"), "-o", "again")["bottom"] == approx(
        summary["bottom"]
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("top (m),base (m),tc\n0,500,2\n400,900,3", "line 3: the layer overlaps that of line 2"),
        ("top (m),base (m),tc\n0,500,2\n0,500,3", "overlaps"),
        ("top (m),base (m),tc\n500,100,2", "a top above its base"),
        ("top (m),base (m),tc\n0,500,2\n,900,3", "line 3"),
        ("top (m),base (m),tc\n0,500,200", "'tc' is not possible"),
        ("top (m),base (m),tc\n500,500,2", "no thickness"),
        ("top (m),base (m),tc\n0,500,", "no TC"),
        ("top (m),base (m),tc\n0,-500,2\n-500,-900,3", "negative"),
        ("well,top (m),base (m),tc\nA,0,500,2\nB,0,500,3", "several wells"),
    ],
)
def test_unsound_layers_are_refused(table, cause):
    assert cause in call("heatflow", write(Path("t.csv"), table), *GIVEN, status=1).output


def test_our_interval_tables_give_the_temperatures_of_their_log():
    call("run", SAMPLES / "sandstone.las", "--tops", SAMPLES / "tops.csv", "--no-plots", "-o", "o")
    logged = solved(Path("o/sandstone_tc.las"))
    rows = [row for row in read_csv(Path("o/intervals.csv")) if float(row["coverage"]) > 0.99]
    assert rows
    for name in ("sandstone_intervals.csv", "intervals.csv"):
        layered = solved(Path("o", name))
        assert layered["well"] == logged["well"]
        tc = {row["interval"]: row["tc_insitu"] for row in layered["intervals"]}
        assert all(tc[r["interval"]] == approx(float(r["tc_harmonic"]), rel=1e-3) for r in rows)
        assert layered["bottom"] == approx(logged["bottom"], abs=3)
