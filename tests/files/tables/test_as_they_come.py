"""Tables as archives and spreadsheets give them: all is used, or named. The cases are synthetic."""

from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import CLEAN, ROOT, call, call_json, make_las, read_csv, sets, write
from pytest import approx

import thermlog
from thermlog import InputError
from thermlog.base.notices import collecting
from thermlog.files.tables.profiles import read_palaeoclimate, read_pressure
from thermlog.files.tables.survey import read_survey
from thermlog.files.tables.unmatched import unmatched_rows
from thermlog.files.temperatures import read_temperatures
from thermlog.records.well import name_key

CASES = ROOT / "tests" / "data" / "archive_cases"
BIRCH, TC = CASES / "birch.las", CASES / "tc.las"
CONFIG = thermlog.load_config()
FORWARD = ("--heat-flow", 60, "--surface-temperature", 10, "--no-plots")


def path(table):
    if isinstance(table, Path):
        return table
    return write(Path("table.csv"), table) if "\n" in table else CASES / table


def birch(log=BIRCH, **tables):
    return thermlog.read_well(log, **{key: path(each) for key, each in tables.items()})


def texts(notices, code):
    return " ".join(each.text for each in notices if each.code == code)


def temperatures(table, log=TC):
    with collecting() as notices:
        return read_temperatures(path(table), thermlog.read_well(log), CONFIG), notices


def workbook(rows, formats=(), merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, form in dict(formats).items():
        book.active[cell].number_format = form
    for cells in merged:
        book.active.merge_cells(cells)
    book.save("book.xlsx")
    return Path("book.xlsx")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("tops_zero_is_no_pick.csv", {"Cedar": 500}),
        ("formation,top (m)\nA,0\nB,0\nC,500\nD,0", {"C": 500}),
        ("formation,top (m)\nA,100\nB,0\nC,500", {"A": 100, "C": 500}),
        ("formation,top (m)\nBunter,500\nDrift,0", {"Bunter": 500, "Drift": 0}),
        ("formation,top (m)\nA Group,0\nB Formation,0", {"A Group": 0, "B Formation": 0}),
        ("formation,top (m),base (m)\nA,0,9\nB,0,0\nC,0,0\nD,9,0", {"A": 0, "D": 9}),
        ("name_with_space.txt", {"Alpha": 300, "Beta": 800}),
        ("Well Formation MD\nBirch 2 Red Beds 300\nBirch 3 Red Beds 350", {"Red Beds": 300}),
        ("tops_elevation_unit.csv", {"A": 100, "B": 300, "C": 500}),
        ("well,A (m AOD),B (m AOD)\nBirch 2,1500,1300", {"A": 100, "B": 300}),
        ("formation,top (m below sea level)\nA,-1500\nB,1700", {"A": 100, "B": 3300}),
        ("well,formation,top (ft),top (m)\nX,A,5,\nX,B,6,\nBirch 2,A,,300", {"A": 300}),
        ("formation,top (m),top (m)\nA,,300", {"A": 300}),
        ("formation,top (m),base (m)\nA,300,TD", {"A": 300}),
        ("well,formation,top (m)\nX,A,lost\nBirch 2,A,300", {"A": 300}),
    ],
)
def test_tops(table, expected):
    assert {top.name: top.top for top in birch(tops=table).tops} == approx(expected)


@pytest.mark.parametrize("unit", [" (mAHD)", " (m OD)", "_masl", " [m NN]", " m aOD"])
def test_tops_and_bases_above_sea_level(unit):
    (top,) = birch(tops=f"formation,top{unit},base{unit}\nA,1500,1300").tops
    assert (top.top, top.base) == (100, 300)


def test_an_elevation_is_not_read_as_a_depth_even_if_named_so():
    config = thermlog.load_config(overrides={"columns.core.depth": "z (m OD)"})
    with pytest.raises(InputError, match="count from sea level"):
        thermlog.read_well(BIRCH, config, core=path("z (m OD),tc\n500,2"))


@pytest.mark.parametrize(
    ("table", "rocks"),
    [
        ("lithology_heading.csv", ["shale", "limestone", "shale"]),
        ("tops_ags.ags", ["clay", "sandstone"]),
    ],
)
def test_headings_of_lithology(table, rocks):
    well = birch(tops=table, lithology=table)
    assert [top.lithology.split()[-1].lower() for top in well.tops] == rocks
    assert well.tops[1].top == well.descriptions[0].top[1] == 300


def test_md_may_be_the_total_depth():
    tops = birch(CASES.parent / "rock_cases" / "elm.las", tops="md_is_total_depth.csv").tops
    assert [(t.name, t.top, t.base) for t in tops] == [("Upper", 1000, 1300), ("Lower", 1300, 1400)]


def test_vowel_marks_tell_wells_apart():
    assert not birch(CASES / "thai.las", tops="tops_thai.csv").tops
    assert name_key("कुल-1") != name_key("कील-1")
    assert name_key("Ro\u0308t 1") == name_key("RÖT-1")


def test_a_formula_that_was_never_calculated():
    well = birch(CLEAN, tops="tops_formula_never_calculated.xlsx")
    assert [top.name for top in well.tops] == ["Alpha", "Beta"]
    assert "line 4" in texts(well.notices, "row_left_out")


def test_a_blank_azimuth():
    with collecting() as notices:
        survey = read_survey(path("survey_azimuth_blank.csv"), birch())
        assert survey.along.tolist() == [0, 500, 1000, 2000] and not notices
        survey = read_survey(path("md (m),inc,azi\n0,5,350\n500,20,\n1000,30,30"), birch())
    assert survey.azimuth[1] == approx(10) and "line 3" in texts(notices, "depth_estimated")


def test_a_column_may_say_what_the_elevation_is_of():
    well = birch(wells="wells_text_in_datum_column.csv")
    assert well.settings["datum"]["elevation"] == 1600
    well = birch(wells="well,kb (m),elevation (m),elevation type\nBirch 2,1600,1594,GL")
    assert well.settings["datum"]["height"] == 6


@pytest.mark.parametrize("cell", ["warm", "900"])
def test_a_bad_cell_of_the_table_of_wells_costs_that_cell(cell):
    well = birch(wells=f"well,surface temperature (degC),heat flow\nBirch 2,{cell},65")
    assert well.settings["heatflow"] == {"heat_flow": 65}
    assert f"'{cell}'" in texts(well.notices, "cell_left_out")


@pytest.mark.parametrize("cell", ["inf", "NaN", "", "n.d.", "-999.25", "0"])
def test_a_missing_temperature_is_named(cell):
    found, notices = temperatures(f"depth (m),temperature (degC)\n300,20\n600,{cell}\n900,35")
    assert found.values.tolist() == [20, 35] and "line 3" in texts(notices, "row_left_out")


def test_a_bad_share_costs_its_row():
    well = birch(lithology="top (m),sand,shale\n100,50,50\n200,3O,70")
    assert "line 3: '3O' in column 'sand'" in texts(well.notices, "cell_left_out")
    assert well.descriptions[0].rocks["shale"].tolist() == [0.5, 0]


def test_an_unknown_state_costs_its_plug():
    well = birch(core="depth (m),tc,state\n100,2,dry\n200,3,damp")
    assert well.core.tc.tolist() == [2] and "line 3" in texts(well.notices, "row_left_out")


def test_a_top_with_no_formation_is_named_for_its_rock():
    well = birch(tops="formation,top (m),lithology\n,0,clay\nBunter,200,sandstone")
    assert well.tops[0].name == "clay" and "line 2" in texts(well.notices, "file_mended")


def test_permafrost_may_be_at_zero():
    found, _ = temperatures("depth (m),temperature (degC)\n300,-1\n350,0\n400,1")
    assert found.values.tolist() == [-1, 0, 1]


@pytest.mark.parametrize(
    ("table", "flags", "heat_flow"),
    [("twin_columns.csv", [], 59.8), ("dts_past_end.csv", ["--base", 800], 60)],
)
def test_heat_flow(table, flags, heat_flow):
    found = call_json("heatflow", TC, "--temperature", CASES / table, "--no-plots", *flags)
    assert found["heat_flow_mw_m2"] == approx(heat_flow, abs=0.5)


def test_junk_within_the_fitted_depths_is_refused():
    table = CASES / "dts_past_end.csv"
    assert "not possible" in call("heatflow", TC, "--temperature", table, status=1).output


def test_times():
    found, notices = temperatures("shut_in_zero.csv")
    assert np.isnan(found.shut_in).all() and "'0'" in texts(notices, "cell_left_out")
    assert temperatures("shut_in_over_a_day.xlsx")[0].shut_in.tolist() == [6.5, 12, 26.5]
    rows = [["depth (m)", "t (degC)", "shut-in"], [900, 30, datetime(1900, 1, 1, 2, 30)]]
    assert temperatures(workbook(rows, {"C2": "h:mm"}))[0].shut_in == 26.5


def test_long_headings_and_the_remedy_for_an_unclear_one():
    head = "GL(ft),Run to (ft),BHTorMRT (maximum recorded temperature) oF,TSC (in minutes)"
    with pytest.raises(InputError, match=r'be: --set columns.temperature.depth="Run to \(ft\)"$'):
        temperatures(f"{head}\n30,1000,212,90")
    found, _ = temperatures(f"{head},depth (m)\n30,1000,212,90,300")
    assert (found.values, found.shut_in, found.kind) == (approx(100), 1.5, "bht")


def test_merged_cells():
    log = make_las(Path("w.las"), header="WELL. West-1 :", TC=[2, 2])
    assert temperatures("kind_in_merged_cells.xlsx", log)[0].kind.tolist() == ["dst"] * 3
    rows = [["formation", "depth (m)", None], [None, "top", "base"], ["A", 1, 5], [None, 5, 9]]
    tops = birch(tops=workbook(rows, merged=["A1:A2", "B1:C1", "A3:A4"])).tops
    assert [(top.name, top.base) for top in tops] == [("A", 5), ("A", 9)]


def layers(table, column, *flags):
    call("heatflow", path(table), *FORWARD, "-o", "out", "--force", *flags)
    rows = read_csv(Path("out") / f"{path(table).stem}_temp_intervals.csv")
    return [float(row[column]) for row in rows]


def test_layers():
    assert layers("layers_rankine.csv", "tc_harmonic")[-2:] == approx([2, 3], abs=0.002)
    length = sets({"heatflow.exchanger_length": 100})
    assert layers("layers_heat_capacity.csv", "vhc", *length)[-1] == approx(2.22, abs=0.005)
    assert layers("layers_heat_capacity.csv", "tc_along", *length)[-1] == approx(2.34, abs=0.005)
    assert layers("layers_percent_cells.xlsx", "phit") == approx([0.2], abs=0.002)
    assert layers("base (m),tc,vhc (kJ/m3/K)\n100,2,2300", "vhc") == approx([2.3])


@pytest.mark.parametrize("heading", ["phit", "phit (%)", "phit (v/v)"])
def test_a_cell_shown_as_a_percentage(heading):
    book = workbook([["base (m)", "tc", heading], [100, 2, 0.3]], {"C2": "0.0%"})
    assert layers(book, "phit") == approx([0.3])


def test_a_column_of_units():
    found, _ = temperatures("depth (m),temperature,unit\n900,212,degF")
    assert found.values == approx(100)
    with pytest.raises(InputError, match="stated in ft and m"):
        birch(tops="formation,top (m),depth unit\nA,100,ft")


def said_of(kind, table):
    """The warnings from reading a table of any kind."""
    file = path(table)
    if kind in ("tops", "lithology", "core", "wells"):
        return birch(**{kind: file}).notices
    with collecting() as notices:
        if kind == "layers":
            return thermlog.heatflow(file, heat_flow=60, surface_temperature=10).warnings
        if kind == "palaeoclimate":
            read_palaeoclimate(str(file))
        else:
            read = {"survey": read_survey, "pressure": read_pressure}.get(kind, read_temperatures)
            read(file, birch(), CONFIG)
    return notices


TABLES = {
    "tops": "formation,top (m),base (m)\nA,10,20",
    "lithology": "lithology,top (m),base (m)\nshale,10,20",
    "core": "depth (m),tc_dry (W/m/K)\n10,2",
    "wells": "well,height (m),heat flow (mW/m2),bht (degC)\nBirch 2,5,60,50",
    "temperature": "depth (m),t (degC),error (K),shut-in (h)\n900,30,1,5",
    "survey": "md (m),inc (deg),azi (deg)\n100,1,5",
    "pressure": "depth (m),pressure (MPa)\n900,9",
    "palaeoclimate": "years ago (yr),step (K)\n900,9",
    "layers": "base (m),tc (W/m/K),vhc (MJ/m3/K),coverage (v/v),rhp (uW/m3)\n900,2,2,1,1",
}


@pytest.mark.parametrize("kind", TABLES)
def test_an_unused_column_is_named_once(kind):
    head, row = TABLES[kind].split("\n")
    assert str(said_of(kind, f"{head},Checked by\n{row},7")).count("Checked by") == 1
    assert "not used: '" not in str(said_of(kind, TABLES[kind]))


@pytest.mark.parametrize("kind", TABLES)
def test_no_stated_unit_is_ignored(kind):
    parts = TABLES[kind].split("(")
    for at in range(1, len(parts)):
        table = "(".join([*parts[:at], f"furlong {parts[at]}", *parts[at + 1 :]])
        with pytest.raises(InputError, match="furlong"):
            said_of(kind, table)


def test_columns_that_gave_way_and_sheets_are_named():
    well = birch(tops="formation,top (m),top (ft),tvdss (m)\nA,10,33,5")
    assert str(well.warnings).count("top (ft)") == str(well.warnings).count("tvdss") == 1
    book = openpyxl.load_workbook(workbook([["formation", "top (m)"], ["A", 5]]))
    book.create_sheet("Deep").append(["Picks", "Where"])
    book.save("book.xlsx")
    assert "'Deep'" in texts(birch(tops=Path("book.xlsx")).notices, "sheet_left_out")


@pytest.mark.parametrize(
    ("name", "is_slip"),
    [
        *((name, True) for name in ("Mdi-2", "Mud-2", "Md-2", "Midd 2", "Mi d-2", "L07-O4")),
        *((name, False) for name in ("Mid-3", "Mid-2 A", "Mid-22", "K07-04", "Oak-III", "Elm-2")),
    ],
)
def test_slips(name, is_slip):
    table = path(f"well,formation,top (m)\nMid-2,A,1\n{name},A,2\n,B,3")
    (said,) = unmatched_rows(["Mid-2", "L07-04", "Oak-II"], CONFIG, tops=[table])
    assert said.text.startswith("2 rows") and (name in said.text) == is_slip


def test_a_misspelt_well_in_each_command():
    log, tops = CASES / "Mid-2.las", CASES / "tops_misspelt.csv"
    slip = "'Mdi-2' (tops_misspelt.csv, line 3) for 'Mid-2'"
    assert slip in " ".join(birch(log, tops=tops).warnings)
    assert slip in call("inspect", log, "--tops", tops).output
    for flags in ([], ["--resume"]):
        said = call("run", log, BIRCH, "--tops", tops, "--no-plots", "-o", "out", "-j1", *flags)
        assert said.output.count(slip) == 1
    assert slip in call("stress", "out/Mid-2_tc.las", "--tops", tops, "--no-plots").output
    readings = path("well,depth (m),t (degC)\nMid-2,900,40\nMdi-2,1900,70\nMid-3,900,41")
    flags = "--temperature", readings, "--surface-temperature", 10, "--no-plots"
    said = call("heatflow", "out/Mid-2_tc.las", *flags).output
    assert "2 rows matched no well" in said and "'Mdi-2'" in said and "Mid-3" not in said


def test_a_well_of_the_call_is_no_slip():
    other = make_las(Path("o.las"), header="WELL. Mdi-2 :", RHOB=[2.3, 2.4])
    flags = "--tops", CASES / "tops_misspelt.csv", "--no-plots", "-v", "-j1"
    assert "matched no well" not in call("run", CASES / "Mid-2.las", other, *flags).output
