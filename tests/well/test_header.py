"""What is taken from a header, and what is not. All the headers are synthetic."""

import json
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from helpers import call, call_json, make_las, read_csv, write
from pytest import approx

import thermlog
from thermlog.files.las.notes import with_run_notes
from thermlog.files.wells import read_log
from thermlog.jobs.report.findings import field_map
from thermlog.well.header import header_facts, header_temperatures, well_position

CASES = Path(__file__).parents[1] / "data" / "fault_cases"
NAN = np.nan
OFF = "--set=header.use=false"
PLAIN = "--set=insitu.temperature=none"
LOGS = {"GR": 60, "RHOB": 2.4, "DT": 280}


def las(header, name="well.las", top=1000, base=2000, **curves):
    lines = "\n".join(x if ":" in x else f"{x} :" for x in header.split("; ") if x)
    return make_las(Path(name), np.linspace(top, base, 41), header=lines, **curves or LOGS)


def run(path, *options):
    call("run", path, *options, "--no-plots")
    return json.loads(next(Path("thermlog_out").glob("*_tc.json")).read_text())


def facts(header, **span):
    return header_facts(read_log(las(header, **span)))


@pytest.mark.parametrize(
    ("header", "position"),
    [
        ("SLAT.WGS84 53.5; SLON.WGS84 -116.25", (53.5, -116.25)),
        ("A. 53.5 : Surface latitude; B. 7 : Longitude; C. 8 : Longitude at bottom", (53.5, 7)),
        ("LATI. 27G 30' 0\" S; LONG. 50G 45' 0\" W", (-27.5, -50.75)),
        ("LATI.DEG -13/30/00; LONG.DEG 122/15/00", (-13.5, 122.25)),
        ("LATI. 40; LONG. 97.5 : Longitude (West)", (40, -97.5)),
        ("LATI. 21 30 00; LONG. 115 15 00", None),
        ("LATI. 40; LONG. 97.5; CTRY. USA", None),
        ("LATI. 40; LAT. 41; LONG. 7", None),
        ("LATI. 0; LONG. 0", None),
        ("LATI. -999.25; LONG. 7", None),
        ("LATI. 6543210; LONG. 432100", None),
    ],
)
def test_position(header, position):
    found = facts(header)
    assert (found.latitude, found.longitude) == approx(position or (NAN, NAN), nan_ok=True)


@pytest.mark.parametrize(
    ("header", "elevation", "height", "water"),
    [
        ("EKB.M 105; EGL.M 100", 105, 5, NAN),
        ("EKB.FT 1020; EGL.FT 1000; LMF. Kelly Bushing", 310.896, 6.096, NAN),
        ("EKB.M 105; EGL.M 100; LMF. GL", 100, 0, NAN),
        ("PD. GL; EPD.M 100; DAPD.M 4", 104, 4, NAN),
        ("PDAT. MSL; APD.M 30; EGL.M -45", 30, 75, 45),
        ("EKB.M 25; WD.M 80", 25, 105, 80),
        ("PDAT. GL; EKB.M 2; EGL.M -4", 2, 6, NAN),  # land below sea level
        ("EKB.M 25; EGL.M 0", 25, NAN, NAN),
        ("EKB.M 25; EGL.M -999.25", 25, NAN, NAN),
        ("PDAT. GL; EKB.M 105; EGL.M 100; APD.M 15", 105, NAN, NAN),
        ("EKB.M 105; EDF.M 112; EGL.M 100", NAN, NAN, NAN),
        ("EKB.M 105; EDF.M 100; EGL.M 100; LMF. KB", 105, 5, NAN),
        ("EKB.FT 805; EGL.FT 800", NAN, NAN, NAN),
        ("EKB.M 95; EGL.M 100", NAN, NAN, NAN),
        ("EKB.M 328; EGL.M 98", NAN, NAN, NAN),
        ("EKB.M 105; EGL.M 100; LMF. casing flange", NAN, NAN, NAN),
        ("EKB.FT 105; EGL.FT 100; TDL.FT 2010", NAN, NAN, NAN),  # metres labelled as feet
        ("EKB.M 11; WD.M 1500", NAN, NAN, NAN),  # the log may count from the sea bed
    ],
)
def test_datum(header, elevation, height, water):
    well = read_log(las(header))
    found = (
        header_facts(well).zero_elevation_m,
        header_facts(well).datum_height_m,
        header_facts(well).water_depth_m,
    )
    assert found == approx((elevation, height, water), nan_ok=True)


@pytest.mark.parametrize(
    ("header", "readings"),
    [
        ("BHT.DEGF 158", [(70, 2000)]),
        ("MRT.DEGC 70; BHT.DEGC 70; TDL.M 2010; TDD.M 2015", [(70, 2010)]),
        ("T. 158 degF : Maximum recorded temperature; TDD.FT 7000", [(70, 2133.6)]),
        ("BHT1.C 40; TDL1.M 900; BHT2.C 70; TDL2.M 2000", [(40, 900), (70, 2000)]),
        ("RUN. 1; BHT.C 40; TDL.M 900; RUN. 2; BHT.C 70; TDL.M 2000", [(40, 900), (70, 2000)]),
        (
            "BHT.C 40 : | Run[1]; BHT.C 70 : | Run[2]; TDL.M 2000 : | Run[2]; TDL.M 900 : | Run[1]",
            [(40, 900), (70, 2000)],
        ),
        ("MRT1.C 70; MRT2.C 71; MRT3.C 0; TDL.M 2000", [(70, 2000)]),  # three thermometers
        ("MRT. 65", [(65, 2000)]),  # 65 degF cannot be
        ("MRT. 150", []),
        ("BHT1.C 40; BHT2.C 70; TDL.M 2000", []),
        ("BHT1.C 70; TDL1.M 900; BHT2.C 70; TDL2.M 2000", []),
        ("BHT.C 70; TDL.M 900; TDL.M 2000", []),
        ("BHT.C 100; MRT.C 70", []),
        ("BHT.C 70 : Estimated bottom hole temperature", []),
        ("RMB.OHMM 70 : Mud resistivity at BHT; MST.C 30 : Mud temperature", []),
        *((f"BHT.DEGF {value}", []) for value in (0, 32, 68, -999, -999.25, 999, "N/A")),
    ],
)
def test_temperatures(header, readings):
    assert [(r.temperature_degc, r.depth_m) for r in facts(header).temperatures] == readings


@pytest.mark.parametrize(
    ("header", "hours"),
    [
        ("TSC.HR 6.5", 6.5),
        ("W. 06:30 : Time since circulation", 6.5),
        ("TCS. 22:00 09-MAY-1998 :; TLAB. 04:30 10-MAY-1998 :", 6.5),
        ("TCS. 2200; DCS. 12/31/98; TLAB. 0430; DLAB. 01/01/99", 6.5),
        ("TCS. 22:00 :; TLAB. 04:30 :", NAN),  # or a day more
        ("TCS.HRS 8 : Time circulation stopped", NAN),  # or eight o'clock
    ],
)
def test_time_since_circulation(header, hours):
    (reading,) = facts(f"BHT.C 70; {header}").temperatures
    assert reading.shut_in_h == approx(hours, nan_ok=True)


def test_timed_runs_to_one_bottom_give_a_horner_line():
    runs = (
        f"BHT{run}.C {80 - 40 * np.log((hours + 2) / hours):.2f}; TSC{run}.H {hours}"
        for run, hours in enumerate((6, 12, 24), 1)
    )
    path = las(
        "; ".join([*runs, "TDL.M 2000; CT.H 2 : Circulation time"]), top=0, TC=("W/M/K", 2.5)
    )
    horner = "--set=heatflow.bht_correction=horner"
    found = call_json("heatflow", path, "--surface-temperature=10", PLAIN, horner)
    assert found["heat_flow_mw_m2"] == approx(2.5 * 70 / 2, abs=0.1)


def test_the_headers_reading_serves_only_where_nothing_else_is_given():
    start = "heatflow", CASES / "bht_in_header.las", "--surface-temperature=10", PLAIN
    found = call_json(*start)
    assert found["heat_flow_mw_m2"] == approx(2.5 * 60 / 2)
    assert found["header"]["temperatures"][0]["temperature_degc"] == 70
    assert "header_used" in [each["code"] for each in found["warning_records"]]
    given = call_json(*start, "--heat-flow=50")
    assert given["bottom"]["temp_model_degc"] == approx(50)
    assert not given["header"]["temperatures"]
    assert call_json(*start, "--set=heatflow.bht=90")["heat_flow_mw_m2"] == approx(100)
    assert "--heat-flow" in call(*start, OFF, status=2).output


def test_the_facts_of_merged_files_reach_heatflow_and_report():
    shared = "WELL. A-1; SLAT. 53.5; SLON. -116.25; EKB.M 105; EGL.M 100"
    las(f"{shared}; BHT.C 40; TDL.M 1005", "upper.las", 300, 1000)
    las(f"{shared}; BHT.DEGF 158", "lower.las")
    las(f"{shared}; BHT.C 70", "short.las", 1000, 1500, NPHI=0.2)
    call("run", "upper.las", "lower.las", "short.las", "--merge", "--no-plots")
    (output,) = Path("thermlog_out").glob("*_tc.las")
    well = with_run_notes(read_log(output))
    readings = header_temperatures(well)
    assert (readings.depth.tolist(), readings.values.tolist()) == ([1005, 2000], [40, 70])
    assert (well_position(well).latitude, well_position(well).longitude) == (53.5, -116.25)
    call("heatflow", "thermlog_out", "--surface-temperature=10")
    found = json.loads(next(Path("thermlog_out").glob("*_temp.json")).read_text())
    assert (found["datum_height_m"], len(found["header"]["temperatures"])) == (5, 2)
    assert read_csv(Path("thermlog_out/wells.csv"))[0]["longitude"] == "-116.25"
    call("report", "thermlog_out")


def test_files_that_disagree_give_no_datum_or_position():
    las("WELL. A-1; SLAT. 53; SLON. 7; EKB.M 105; EGL.M 100", "a.las", 300, 1000)
    las("WELL. A-1; SLAT. 53.05; SLON. 7; EKB.M 305; EGL.M 300", "b.las")
    taken = run("a.las", "b.las", "--merge")["header"]
    assert taken["latitude"] is taken["zero_elevation_m"] is taken["datum_height_m"] is None


def test_the_user_comes_before_the_header_at_any_step():
    call("run", las("SLAT. 55; SLON. 4; EKB.M 25; WD.M 80"), "--no-plots")
    start = "heatflow", "thermlog_out/well_tc.las", "--heat-flow=60", "--surface-temperature=8"
    for option, height in ((OFF, 0), ("--set=datum.height=7", 7), (PLAIN, 105)):
        assert call_json(*start, option)["datum_height_m"] == height
    for option, water in ((OFF, None), ("--set=datum.height=0", None), (PLAIN, 80)):
        notes = call_json("stress", "thermlog_out/well_temp.las", option)["warnings"]
        assert any("80 m of water" in each for each in notes) == bool(water)
    wells = write(Path("wells.txt"), "well,latitude,longitude\nwell,50,3\n")
    found = run("well.las", "--wells", wells)
    assert (found["well"]["latitude"], found["header"]["latitude"]) == ("50", None)
    assert not run("well.las", OFF)["well"]["latitude"]


def test_a_depth_above_the_headers_surface_means_that_surface():
    path = las("EKB.M 25; WD.M 75", top=100, TC=("W/M/K", 2.5))
    given = "--heat-flow=75", "--set=heatflow.depth=0", "--set=heatflow.temperature=10"
    found = call_json("heatflow", path, *given, "--at=0", "--at=1100", PLAIN)
    assert [each["temp_model_degc"] for each in found["at"]] == approx([10, 40])
    assert found["at"][0]["depth"] == 100


def test_tops_of_a_las_2_file():
    found = run(path := CASES / "las2_tops_section.las")
    tops = [(row["interval"], row["top"]) for row in found["intervals"]]
    assert (tops, found["header"]["tops"]) == ([("ALDER FM", 1500), ("BIRCH FM", 1520)], 2)
    assert all(row["source"] != "tops" for row in run(path, OFF)["intervals"])


@pytest.mark.parametrize(
    ("section", "tops"),
    [
        ("~TOPS\nST. PETER   .   1200.5 :\nUNIT 2 1300", [("ST. PETER", 1200.5), ("UNIT 2", 1300)]),
        ("~Formation Tops\nA.FT 5000 : picked\nB. -999.25 :\nC. 0 :", [("A", 1524)]),
        ("~Tops\n# name, depth (ft)\n2nd SAND,5000", [("2nd SAND", 1524)]),
        ("~Tops\n# name top base\nSAND 100   1200   1250", [("SAND 100", 1200)]),
        ("~Tops\nA  1200  1100", []),
        ("~Tops\n# name top base\nA  1200  1250  1100", []),
        ("~Tops\n# name  TVDSS\nA  1200", []),
        ("~Tops\nA  -1200", []),
    ],
)
def test_forms_of_tops(section, tops):
    well = thermlog.read_well(make_las(Path("well.las"), header=section, GR=[50, 60]))
    assert [(top.name, round(top.top, 3)) for top in well.tops] == tops
    assert len(well.warnings) == (not tops)


@pytest.mark.parametrize(("header", "warned"), [("EKB.M 805; EGL.M 800", False), ("", True)])
def test_a_table_need_not_give_the_ground_where_the_header_does(header, warned):
    wells = write(Path("wells.csv"), "well,kb elevation (m)\nA-1,805\n")
    summary = run(las(f"WELL. A-1; {header}"), "--wells", wells)
    assert ("datum_unused" in [each["code"] for each in summary["warning_records"]]) == warned


def test_readings_in_the_sea_do_not_enter_the_end_points():
    depth = np.arange(0, 1000, 0.5)
    gr = np.where(depth < 300, 2, np.where(depth // 20 % 2, 110, 30))
    summary = run(make_las(Path("well.las"), depth, GR=gr), "--set=datum.height=300")
    assert {(line["gr_clean"], line["gr_shale"]) for line in summary["shale"]} == {(30, 110)}


def test_the_map_shows_only_positions_that_were_believed():
    las("WELL. A; LATI. 40; LONG. -97.5", "a.las")
    las("WELL. B; LATI. 40; LONG. 97.5; CTRY. USA", "b.las")
    las("WELL. C; LATI. 1; LONG. 1", "c.las")
    wells = write(Path("wells.csv"), "well,latitude,longitude\nC,41,-98\n")
    call("run", "a.las", "b.las", "c.las", "--wells", wells, "--no-plots")
    with patch("thermlog.jobs.report.job.field_map", wraps=field_map) as made:
        call("report", "thermlog_out", "--no-plots")
    assert field_map(*made.call_args.args).positions == {"A": (-97.5, 40), "C": (-98, 41)}


@pytest.mark.parametrize(("lag", "vertical"), [(350, 1995), (300, 1695)])
def test_a_tvd_that_lags_by_the_elevation_counts_from_sea_level(lag, vertical):
    path = las("EKB.M 350; EGL.M 345", TC=2.5, TVD=np.linspace(1000, 2000, 41) - lag)
    given = ("--heat-flow=75", "--surface-temperature=10", "--set=heatflow.top_tc=2.5")
    found = call_json("heatflow", path, *given, PLAIN, "--no-plots")
    assert found["bottom"]["temp_model_degc"] == approx(10 + 0.03 * vertical, abs=0.05)
