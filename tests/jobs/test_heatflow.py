"""`heatflow` on many wells, and what it takes over from `run` and from a table of wells."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import INPUTS, call, call_json, make_las, needs_real_data, read_csv, write
from pytest import approx
from validation import DATA

OUT, TIGHT = Path("thermlog_out"), INPUTS / "tight_sand"
FORWARD = ("--heat-flow", 60, "--surface-temperature", 10, "--no-plots")
FIXED = (
    "--no-plots",
    "--model=fixed",
    "--set=fixed.tc=2",
    "--set=insitu.temperature=none",
    "--set=heatflow.top_tc=2",
    "--set=heatflow.heat_production=false",
)


def field(*options, unit="M"):
    for name in "ab":
        make_las(Path(f"{name}.las"), np.arange(500.0, 2501, 5), unit, GR=50)
    call("run", "a.las", "b.las", *FIXED, *options)


def at_2000():
    return {
        row["output"]: float(row["temp_at_2000"] or "nan") for row in read_csv(OUT / "heatflow.csv")
    }


def test_a_folder_with_targets_and_resume():
    field()
    command = ("heatflow", OUT, *FORWARD, "--at", 2000, "--resume")
    assert "2 wells: 2 ok" in call(*command).stdout
    assert at_2000() == approx({"a": 70, "b": 70})
    (target,) = json.loads((OUT / "a_temp.json").read_text())["at"]
    assert target["temp_p10_degc"] < 70 < target["temp_p90_degc"] and target["tvd"] == 2000
    assert "2 up to date" in call(*command).stdout
    assert "up to date" not in call(*command, "--at", 100).stdout


def test_a_bad_well_stops_no_other():
    field()
    call("heatflow", "thermlog_out/*.las", "a.las", "-o", "more", *FORWARD, status=1)
    assert [row["status"] for row in read_csv(Path("more/heatflow.csv"))] == ["ok", "ok", "failed"]


def test_a_folder_with_no_outputs_of_run():
    assert "Run that first" in call("heatflow", ".", *FORWARD, status=2).stderr


@pytest.mark.parametrize("command", ["run", "heatflow"])
def test_a_table_of_wells(command):
    head = "Well,Lat,Lon,KB (m),Water depth (m),Surface temperature (C),Heat flow (mW/m2),BHT (C)"
    table = write(Path("facts.csv"), f"{head}\na,58.5,2.25,25,475,4,80,0\nb,,,,,,,")
    field(*["--wells", table] * (command == "run"))
    given = ("--wells", table, *FORWARD) if command == "heatflow" else ("--no-plots",)
    call("heatflow", OUT, "--at", 2000, *given, status=int(command == "run"))
    assert at_2000()["a"] == approx(4 + 0.08 * 1500 / 2)
    if command == "run":
        assert read_csv(OUT / "wells.csv")[0]["latitude"] == "58.5"
    else:
        assert at_2000()["b"] == approx(70)


def test_a_row_left_out_of_a_table_of_no_well_is_told_once():
    steps = write(Path("steps.csv"), "years ago (yr),step (K)\n#N/A,-10\n10000,10")
    stored = INPUTS.parent / "stored" / "0.2.0" / "evaporite_equations.csv"
    equations = write(Path("own.csv"), stored.read_text().replace("\nA1,", "\n#REF!,"))
    field()
    for arguments in (
        ("heatflow", OUT / "a_tc.las", *FORWARD, f"--set=heatflow.palaeoclimate={steps}"),
        ("run", "a.las", "--no-plots", f"--set=fuchs.table={equations}"),
    ):
        assert call(*arguments).stderr.count("the row was left out") == 1


def test_a_well_that_the_table_lacks_is_named():
    field()
    table = write(Path("facts.csv"), "well,surface temperature (C),heat flow (mW/m2)\nb,4,80")
    told = call("heatflow", OUT / "a_tc.las", "--wells", table, status=2).stderr
    assert "facts.csv has no row for" in told


def test_a_bottom_hole_temperature_in_the_table_gives_the_heat_flow():
    field(
        "--wells",
        write(Path("facts.csv"), "well,total depth (m),bht (degF)\na,2000,194\nb,1000,104"),
    )
    call("heatflow", OUT, "--surface-temperature", 10, "--no-plots")
    assert [float(row["heat_flow_mw_m2"]) for row in read_csv(OUT / "heatflow.csv")] == approx(
        [80, 60]
    )


def test_burial_counts_from_the_sea_bed_and_down_the_survey():
    def porosity(depth, *options):
        call("run", make_las(Path("a.las"), depth + np.arange(3.0), GR=90), "--no-plots", *options)
        return float(read_csv(OUT / "a_intervals.csv")[0]["phit"])

    table = write(Path("facts.csv"), "well,water depth (m)\na,1000")
    survey = write(Path("survey.csv"), "md (m),tvd (m)\n3000,1500")
    found = [porosity(2000, "--wells", table), porosity(2000, f"--set=datum.survey={survey}")]
    assert found == approx([porosity(1000)] * 2, abs=2e-3)


def test_the_settings_of_run_carry_over_until_overruled():
    field("--set=datum.height=304.8", "--set=depth_unit=m", unit="FT")
    well = OUT / "a_tc.las"
    assert call_json("heatflow", well, *FORWARD)["datum_height_m"] == approx(304.8)
    assert call_json("heatflow", well, *FORWARD, "--set=depth_unit=ft")["datum_height_m"] == approx(
        304.8
    )
    assert call_json("heatflow", well, *FORWARD, "--set=datum.height=0")["datum_height_m"] == 0


def test_tops_and_survey_carry_over():
    tops = write(Path("tops.csv"), "formation,top (m)\nUpper,0\nLower,1500")
    survey = write(Path("survey.csv"), "md (m),inc,azi\n0,60,10\n2500,60,10")
    field("--tops", tops, f"--set=datum.survey={survey}")
    tops.unlink(), survey.unlink()
    call("heatflow", OUT, *FORWARD)
    rows = read_csv(OUT / "b_temp_intervals.csv")
    assert [float(rows[1][key]) for key in ("temp_top", "temp_mid", "temp_base")] == approx(
        [32.5, 40, 47.5]
    )


def test_an_output_is_matched_as_its_input_was():
    call("run", TIGHT / "TS-01.las", "--no-plots")
    (OUT / "TS-01_tc.las").rename(well := Path("renamed.las"))
    named = call_json(
        "heatflow", well, *FORWARD, "-c", TIGHT / "well.toml", "--tops", TIGHT / "tops.csv"
    )
    direct = call_json("heatflow", well, *FORWARD, "--set=heatflow.top_tc=1.2")
    assert named["bottom"]["temp_model_degc"] == direct["bottom"]["temp_model_degc"] > 65
    assert len(named["intervals"]) == 3
    for command in (("heatflow", *FORWARD), ("stress", "--no-plots")):
        found = call_json(*command, well, f"--set=datum.survey={TIGHT / 'survey_by_well.csv'}")
        assert found["vertical_depth_from"].startswith("survey")


@needs_real_data
def test_two_commands_to_the_slochteren():
    folder = DATA / "dutch_onshore"
    call(
        "run",
        folder,
        "--tops",
        folder / "tops.xlsx",
        f"--set=datum.survey={folder / 'well_paths.xlsx'}",
        "--no-plots",
    )
    call("heatflow", OUT, "--heat-flow=70", "--surface-temperature=10", "--no-plots")
    for name in ("EVD-01", "JUT-01"):
        row = next(
            r for r in read_csv(OUT / f"{name}_temp_intervals.csv") if "Slochteren" in r["interval"]
        )
        assert 55 < float(row["temp_mid"]) < 95
        assert float(row["temp_mid_p90"]) - float(row["temp_mid_p10"]) < 35
