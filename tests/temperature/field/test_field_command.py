"""`heatflow --field`, as a user calls it, on synthetic wells."""

import json
import math
import shutil
import subprocess
import sys
from pathlib import Path

import lasio
import numpy as np
import pytest
from field_wells import (
    FLOW,
    FOOT,
    GIVEN,
    OUT,
    at_targets,
    codes,
    contents,
    degc,
    fit,
    in_one_process,
    positions,
    readings,
    rows,
    summary,
    table,
    tops,
    well,
    wells,
)
from helpers import ROOT, call, write
from pytest import approx

from thermlog.plots import profiles


@pytest.mark.parametrize("has_tops", [False, True])
@pytest.mark.parametrize("has_positions", [False, True])
def test_two_wells_give_the_heat_flow_and_fill_each_other(has_tops, has_positions):
    well("A")
    well("B", top=1200)  # on its own it would take sand for the clay above, and be 20 K too cold
    tables = [*tops("AB") * has_tops, *positions("AB") * has_positions]
    fit(*readings("A"), *tables, "--at", 1500)
    assert summary()["heat_flow_mw_m2"] == approx(FLOW, rel=0.01)
    assert at_targets("A") + at_targets("B") == approx([degc(1500)] * 2, abs=0.5)
    assert ("no_position" in codes(summary())) != has_positions
    assert "blind" not in summary()
    read, unread = (summary(f"{name}_temp")["at"][0] for name in "AB")
    assert unread["temp_p10_degc"] < read["temp_p10_degc"] < degc(1500) < read["temp_p90_degc"]


def test_wells_in_feet_offshore_and_deviated_are_one_field():
    well("A")
    well("B", unit="F")
    well("C", top=200, base=2200, vertical=lambda md: md - 200)
    well("D", base=2500, vertical=lambda md: 0.8 * md, TVD=0.8 * np.arange(0, 2501, 5.0))
    sites = table("sites.csv", "well,kb elevation (m),water depth (m)", "C,30,170")
    tests = readings("AB", more=[f"C,2000,{degc(1800)},dst", f"D,2250,{degc(1800)},dst"])
    fit(*tests, "--wells", sites, "--at", "1500m", "--at-tvd", "1500m")
    expected = {"A": (1500, 1500), "B": (1500, 1500), "C": (1300, 1300), "D": (1200, 1500)}
    for name, depths in expected.items():
        assert at_targets(name) == approx(degc(np.array(depths)), abs=0.3)
    assert summary()["blind"]["mean_error_k"] < 0.3
    deepest = {row["well"]: row for row in rows("field_readings")}
    assert (float(deepest["B"]["depth"]), deepest["B"]["depth_unit"]) == (approx(1800 / FOOT), "ft")
    assert [float(row["burial_m"]) for row in deepest.values()] == approx([1800] * 4)


def test_a_given_heat_flow_serves_in_place_of_readings_and_may_be_by_well():
    wells()
    sites = table("sites.csv", "well,heat flow (mW/m2)", "B,90")
    assert "Blind check  none" in fit(*GIVEN, "--wells", sites, "--at", 1800).stdout
    assert at_targets("A") + at_targets("B") == approx([degc(1800), degc(1800, 90)], abs=0.1)


def test_a_heat_flow_given_at_depth_gains_what_the_rock_above_produces():
    for name in "AB":
        well(name, RHP=2)
    fit(*GIVEN, "--set=heatflow.depth=2000")
    assert summary("A_temp")["heat_flow_mw_m2"] == approx(FLOW, abs=0.01)
    assert summary()["heat_flow_mw_m2"] == approx(FLOW + 2e-3 * 2000, abs=0.01)


def test_a_temperature_log_goes_to_the_well_that_its_file_names():
    wells(["North", "South"])
    log = (f"{z},{degc(z)}" for z in range(100, 900, 5))
    fit("--temperature", table("North_temperature.csv", "depth (m),temperature (degC)", *log))
    assert {(row["well"], row["kind"]) for row in rows("field_readings")} == {("North", "log")}
    assert summary()["heat_flow_mw_m2"] == approx(FLOW, rel=0.01)


def test_header_readings_are_used_and_said_to_be_uncorrected():
    for name in "AB":
        well(name, header=f"BHT.DEGC {degc(2000)} :\nTDL.M 2000 :")
    fit()
    assert [float(row["temp_measured"]) for row in rows("field_readings")] == [degc(2000)] * 2
    assert "bht_uncorrected" in codes(summary())


def test_corrected_readings_are_what_is_fitted():
    wells("AB")
    fit(*readings("AB", [2000], "bht"), "--set=heatflow.bht_correction=harrison", "--at", 2000)
    expected = degc(2000) - 16.51 + 0.01827 * 2000 - 2.345e-6 * 2000**2  # Harrison et al. (1983)
    assert float(rows("field_readings")[0]["temp_measured"]) == approx(expected, abs=0.05)
    assert at_targets("A") == approx([expected], abs=0.5)
    assert "bht_uncorrected" not in codes(summary())


def test_past_climate_cools_wells_and_planned_wells_as_a_half_space():
    for name in "AB":
        well(name, sand=1.5)
    history = table("climate.csv", "years ago,step", "10000,8")
    climate = f"--set=heatflow.palaeoclimate={history}", "--set=heatflow.diffusivity=1"
    fit(*GIVEN, *climate, "--at", 1000)
    expected = degc(1000) - 8 * math.erf(1000 / (2 * math.sqrt(1e-6 * 10_000 * 3.156e7)))
    assert at_targets("A") == approx([expected], abs=0.3)
    call("predict", OUT, "--wells", table("p.csv", "well,target depth", "P,1000"), "--no-plots")
    assert float(rows("prognosis")[0]["temp_model_degc"]) == approx(expected, abs=0.3)


def test_a_false_reading_and_an_odd_formation_are_named():
    wells("ABCDEFG")
    well("H", sand=1.2)
    tests = readings("ABCDEF", more=[f"G,1800,{degc(1800) + 40},dst"])
    result = fit(*tests, *tops("ABCDEFGH"), *positions("ABCDEFGH"))
    assert [row["well"] for row in rows("field_readings") if row["outlier"] == "True"] == ["G"]
    assert [(e["well"], e["formation"]) for e in summary()["tc_at_odds"]] == [("H", "Sand")]
    assert "G (106 degC at 1800 m" in result.stderr and "Sand in H" in result.stderr
    assert summary()["heat_flow_mw_m2"] == approx(FLOW, rel=0.03)
    first = [line.split()[0] for line in result.stdout.splitlines()[:3]]
    assert first == ["Heat", "Blind", "Gradient"]


def test_a_change_in_tc_is_told_even_with_no_readings():
    wells("ABCD")
    well("E", sand=2.0)
    fit(*GIVEN, *tops("ABCDE"))
    after = lasio.read(OUT / "E_temp.las")["TC_INSITU"][-10]
    (told,) = (e for e in summary("E_temp")["warning_records"] if e["code"] == "tc_moved")
    assert f"{after / 2 - 1:+.0%} (Sand)" in told["text"]


def test_one_heat_flow_and_one_misfit_stand_everywhere(monkeypatch):
    drawn, draw = {}, profiles.heatflow_figure

    def figure_of(profile):
        figure = draw(profile)
        texts = figure.findobj(lambda each: hasattr(each, "get_text"))
        drawn[profile.well.name] = " ".join(each.get_text() for each in texts)
        return figure

    monkeypatch.setattr(profiles, "heatflow_figure", figure_of)
    wells("AB")
    result = fit(*readings("A", more=["B,700,41,dst", "B,1700,66,dst"]), *tops(), "-v", plots=True)
    for row, in_field in zip(rows("heatflow"), summary()["wells"], strict=True):
        name = row["well"]
        own, las = summary(f"{name}_temp"), lasio.read(OUT / f"{name}_temp.las")
        mine = [each for each in rows("field_readings") if each["well"] == name]
        depth, fitted, measured = (
            np.array([float(each[key]) for each in mine])
            for key in ("depth", "temp_fitted", "temp_measured")
        )
        assert np.interp(depth, las.index, las["TEMP_MODEL"]) == approx(fitted, abs=0.05)
        flow, misfit = own["heat_flow_mw_m2"], own["misfit"]["rms_k"]
        others = [float(row["heat_flow_mw_m2"]), in_field["heat_flow_mw_m2"], las["HFLOW"][0]]
        assert others == approx([flow] * 3, abs=0.01)
        rms = np.sqrt(np.mean((fitted - measured) ** 2))
        assert [float(row["misfit_rms_k"]), rms] == approx([misfit] * 2, abs=0.05)
        for text in (result.stdout, drawn[name]):
            assert f"flow {flow:.1f} " in text and f"{misfit:.2f} K rms" in text
    assert (OUT / "field.png").read_bytes().startswith(b"\x89PNG")


def test_a_lone_well_and_a_field_with_no_reading_get_a_message():
    well("A")
    assert "leave out --field" in fit(*GIVEN, status=1).stderr
    well("B")
    assert "no well has a temperature reading" in fit(status=2).stderr
    assert not contents()


def test_a_failing_well_and_unusable_readings_spare_the_rest():
    wells()
    write(Path("logs/D.las"), "~V\nVERS. 2.0 :\n~A\nnothing\n")
    fit(*readings("AB", more=["C,9000,200,dst"]), "--at", 1500, status=1)
    assert [row["status"] for row in rows("heatflow")] == ["ok", "ok", "ok", "failed"]
    assert "readings_unusable" in codes(summary("C_temp"))
    assert at_targets("C") == approx([degc(1500)], abs=0.5)
    call("predict", OUT, "--wells", table("p.csv", "well,target depth", "P,1000"), "--no-plots")


@pytest.mark.parametrize(
    ("heading", "last", "code"),
    [
        ("latitude,longitude", "5.2,52.2", "position_in_doubt"),
        ("latitude,longitude", "152,5.2", "no_position"),
        ("latitude,longitude", "0,0", "no_position"),
        ("latitude,longitude", "unknown,", "no_position"),
        ("x,y", "52.2,5.2", "position_in_doubt"),
    ],
)
def test_a_bad_position_gets_a_warning_and_a_result(heading, last, code):
    wells()
    sites = table("sites.csv", f"well,{heading}", "A,52.0,5.0", "B,52.1,5.1", f"C,{last}")
    fit(*readings("AB"), "--wells", sites, "--at", 1500)
    assert code in codes(summary())
    assert at_targets("C") == approx([degc(1500)], abs=0.5)


def test_reruns_give_the_same_bytes_and_resume_sees_the_other_wells():
    wells()
    arguments = *readings(), *tops(), *positions()
    assert json.loads(fit(*arguments, "--json").stdout) == summary()
    first = contents()
    shutil.rmtree(OUT)
    assert fit(*arguments, "--quiet", "--jobs", 2).output == ""
    assert contents() == first
    assert "3 up to date" in fit(*arguments, "--resume").stdout
    assert contents() == first
    well("C", sand=2.8)
    assert "up to date" not in fit(*arguments, "--resume").output


@in_one_process()
def test_the_commands_follow_each_other_in_one_folder():
    field = ROOT / "sample_field"
    tables = "--tops", field / "tops.csv", "--wells", field / "well_facts.csv"
    quick = ["--no-plots"]
    run = "run", field, *tables, "-o", OUT, *quick
    planned = table("p.csv", "well,x,y,target depth", "P,2000,5000,1800")
    predict = "predict", OUT, "--wells", planned, "--no-plots"
    call(*run)
    of_run = contents()
    call("heatflow", OUT, "--field", *quick)
    call(*predict)
    assert of_run.items() <= contents().items()
    call("report", OUT, "--no-plots")
    call("stress", OUT / "Mid-2_temp.las", "-o", "stress", "--no-plots")
    assert "field.json" not in call(*run).stderr

    shutil.copytree(OUT, "copy")
    call("predict", "copy", *predict[2:])
    alone = call("heatflow", "copy", "-o", "copy", *quick).stderr
    assert "prognosis.csv and their plots are out of date" in alone
    assert "without --field" in call("predict", "copy", *predict[2:], status=1).stderr

    call("run", ROOT / "sample_logs" / "sandstone.las", "-o", OUT, *quick)
    assert "sandstone_tc.las is new" in call(*predict, status=1).stderr
    assert "field.json, field_readings.csv" in call(*run, "--set=model=published").stderr
    assert "has changed" in call(*predict, status=1).stderr


def test_run_never_imports_scipy_even_beside_a_fit():
    wells("AB")
    fit(*GIVEN)
    arguments = ["run", str(ROOT / "sample_field" / "Mid-2.las"), "-o", str(OUT), "--no-plots"]
    code = (
        f"import sys\nfrom thermlog.cli import cli\ntry: cli({arguments!r})\n"
        "except SystemExit as end: sys.exit(end.code or 'scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
