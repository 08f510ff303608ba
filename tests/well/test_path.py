"""The path of the hole from each of its sources, and the paths that cannot be. All is synthetic."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, call, call_json, interpret, make_las, write
from pytest import approx

import thermlog
from thermlog.base.notices import collecting
from thermlog.well.column import burial

FAULTS = ROOT / "tests" / "data" / "fault_cases"
# With TC 2.5, temperature is 10 degC and 30 K for each vertical km.
HEAT = ("--heat-flow", 75, "--surface-temperature", 10, "--set", "insitu.temperature=none")
HEAT += ("--no-plots",)
# A hole that is vertical to 500 m, and then runs straight at 60 degrees.
DEPTH = np.arange(0, 2001.0, 10)
TVD = np.minimum(DEPTH, 250 + DEPTH / 2)


def surveyed(table):
    if not table:
        return ()
    path = write(Path("survey.csv"), table) if "\n" in table else FAULTS / table
    return "--set", f"datum.survey={json.dumps(str(path))}"


def bottom(*arguments):
    summary = call_json("heatflow", *arguments, *HEAT)
    return next(value for key, value in summary["bottom"].items() if "temp" in key)


def path_of(depth=DEPTH, header="", settings=None, **curves):
    config = thermlog.load_config(overrides=settings)
    well = thermlog.read_well(make_las(Path("w.las"), depth, header=header, GR=50, **curves))
    with collecting() as notices:
        return burial(well, config), [each.code for each in notices]


@pytest.mark.parametrize(
    ("log", "survey", "degc"),
    [
        ("tvd_curve_subsea.las", "", 55.0),
        ("inclination_curve.las", "", 55.5),
        ("index_is_tvd.las", "survey_plain.csv", 70.0),
        ("tc_const.las", "survey_plain.csv", 52.4),
        ("tc_const.las", "survey_dip_turns_up.csv", 40.2),
        ("tc_const.las", "survey_station_twice.csv", 52.4),
        ("tc_const.las", "survey_as_las.las", 52.4),
        ("tc_const.las", "survey_footer.csv", 52.4),
        ("tc_const.las", "survey_xyz.csv", 64.0),
        ("tc_const.las", "survey_tvdss_negative.csv", 64.0),
        ("tc_const.las", "md (m),z (m)\n0,-20\n1000,-1020\n2000,-1820", 64.0),
        ("tc_const.las", "x (m),y (m),z (m)\n0,0,0\n0,0,1000\n0,600,1800", 64.0),
    ],
)
def test_temperature_at_the_bottom(log, survey, degc):
    assert bottom(FAULTS / log, *surveyed(survey)) == approx(degc, abs=0.06)


@pytest.mark.parametrize("command", ["run", "heatflow"])
@pytest.mark.parametrize(
    ("survey", "wells", "cause"),
    [
        ("survey_inclination_90_is_vertical.csv", "", "starts nearly flat"),
        ("survey_no_headings.txt", "", "no header row"),
        ("md (m),inc\n0,0\n500,2\n505,92\n2000,3", "", "turns so sharply"),
        ("md (m),inc\n0,0\n200,0\n600,170\n2000,170", "", "comes out of the ground"),
        ("", (FAULTS / "wells_kb_is_a_height.csv").read_text(), "392 m underground"),
        ("", "well,KB (m),GL (m)\nFERNHOLT-2,1340,400", "no rig floor"),
        ("", "well,height (m)\nFERNHOLT-2,2500", "no data lie below"),
        ("", "well,TD (m),TVD (m)\nFERNHOLT-2,2000,2400", "cannot be"),
    ],
)
def test_a_survey_or_datum_that_cannot_be(command, survey, wells, cause):
    log = make_las(Path("w.las"), DEPTH, header="WELL. FERNHOLT-2 :", GR=DEPTH % 110 + 20, TC=2.5)
    given = ("--wells", write(Path("wells.csv"), wells)) if wells else surveyed(survey)
    more = HEAT if command == "heatflow" else ("--no-plots",)
    status = 2 if "underground" in cause or "no data" in cause else 1  # a setting, or a file
    assert cause in " ".join(call(command, log, *given, *more, status=status).output.split())


def test_elevations_are_no_depths():
    assert "elevations" in call("run", FAULTS / "depth_negative.las", "--no-plots", status=1).output
    call("run", FAULTS / "depth_positive_control.las", "--no-plots")


@pytest.mark.parametrize(
    ("curves", "codes"),
    [
        ({"TVDE": ("M", TVD)}, []),
        ({"z_loc": ("_", 25 - TVD)}, []),
        ({"SSTVD": ("FT", (TVD - 700) / 0.3048)}, []),
        ({"TVD": ("M", -TVD)}, []),
        ({"TVD_X1": ("", TVD / 0.3048)}, []),
        ({"HLOUBKA": ("M", TVD)}, ["depth_estimated"]),
        ({"KOTA": ("M", 300 - TVD)}, ["depth_estimated"]),
    ],
)
def test_vertical_depth_under_any_name(curves, codes):
    assert path_of(**curves) == (approx(TVD), codes)


@pytest.mark.parametrize(
    ("curves", "codes"),
    [
        ({"BITDEP": ("M", DEPTH + 12)}, []),
        ({"REACH": ("M", (DEPTH - TVD) * 3**0.5)}, []),
        ({"HOLE": ("CM", 20 + DEPTH % 7)}, []),
        ({"TVDSS": ("M", 3 * DEPTH)}, ["curve_not_used"]),
        ({"INC": ("DEG", DEPTH % 20 * 9)}, ["curve_not_used"]),
    ],
)
def test_other_curves_are_no_path(curves, codes):
    assert path_of(**curves) == (approx(DEPTH), codes)


def test_a_subsea_depth_that_starts_in_the_slant_needs_the_elevation():
    deep = {"depth": DEPTH[100:], "TVDSS": ("M", TVD[100:] - 30)}
    assert path_of(header="EKB.M 30 :", **deep) == (approx(TVD[100:]), [])
    assert path_of(settings={"datum.elevation": 30}, **deep) == (approx(TVD[100:]), [])
    assert path_of(**deep)[1] == ["depth_in_doubt"]


def test_the_final_vertical_depth_is_carried_from_run_to_heatflow():
    log = make_las(Path("w.las"), DEPTH, header="WELL. A :", GR=DEPTH % 110 + 20)
    table = "well,Total depth (MD) [m],Final vertical depth (TVD) [m]\nA,2000,1700"
    call("run", log, "--wells", write(Path("wells.csv"), table), "-o", "out", "--no-plots")
    summary = call_json("heatflow", "out/w_tc.las", *HEAT)
    assert summary["vertical_depth_from"] == "the final vertical depth"
    assert "depth_estimated" in [each["code"] for each in summary["warning_records"]]
    assert bottom(
        FAULTS / "tc_const.las", "--wells", write(Path("b.csv"), table.replace("A,", "FERNHOLT-2,"))
    ) == approx(61)


def test_a_curve_is_checked_against_the_final_vertical_depth():
    for final, codes in ((1250, []), (1700, ["depth_in_doubt"])):
        settings = {"datum.total_depth": 2000, "datum.final_vertical_depth": final}
        assert path_of(settings=settings, TVD=TVD) == (approx(TVD), codes)


def test_no_rock_above_the_sea_bed():
    result = interpret({"datum.height": 300}, depth=DEPTH, GR=DEPTH % 110 + 20)
    for name in ("TC", "TC_P90", "ROCK", "VSH", "RHP"):
        assert (np.isnan(result.curves[name]) == (DEPTH < 300)).all(), name
    assert [each.reason for each in result.run_summary.nulls] == ["above the ground or sea bed"]
