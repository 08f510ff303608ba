"""No old number is given as current, whatever the dates of the files."""

import os
import shutil
from pathlib import Path

import pytest
from helpers import CLEAN, ROOT, call, read_csv, write

from thermlog.jobs.workdir.freshness import why_stale

OUT = Path("thermlog_out")
HEAT = ("--heat-flow=60", "--surface-temperature=5", "--no-plots")


def run(*arguments, tc=2, status=0):
    options = ("--no-plots", "-j1", "--model=fixed", f"--set=fixed.tc={tc}")
    return call("run", *arguments, *options, status=status)


def cells(table, key):
    return {row["output"]: row[key] for row in read_csv(OUT / table)}


def tops(name, lower):
    return write(Path(name), f"formation,top (m)\nUpper,1500\nLower,{lower}\n")


def redate(first):
    """Makes the files that match older than the rest, as a copy or a checkout may."""
    for path in OUT.iterdir():
        os.utime(path, (1e9, 1e9) if path.match(first) else (1.5e9, 1.5e9))


@pytest.fixture
def two_wells():
    for name in "ab":
        write(Path(f"{name}.las"), CLEAN.read_bytes())
    run("a.las", "b.las")
    call("heatflow", OUT, *HEAT, "-j1", "--at=1510")


def test_temperatures_fall_with_a_failed_rerun(two_wells):
    run("a.las", "--tops", write(Path("bad.csv"), "junk"), status=1)
    call("heatflow", OUT / "b_tc.las", *HEAT)
    assert cells("heatflow.csv", "status") == {"a": "failed", "b": "ok"}
    assert not any(cells("heatflow.csv", "temp_model_degc")["a"])


@pytest.mark.parametrize("older", ["*_tc.*", "*_temp.*", "*.csv"])
def test_temperatures_fall_with_a_new_tc(two_wells, older):
    run("a.las", tc=5)
    redate(older)
    assert why_stale(OUT / "a_temp.las") == "a_temp.las was made from an earlier a_tc.las."
    assert why_stale(OUT / "b_temp.las") == why_stale(OUT / "a_tc.las") == ""
    call("heatflow", OUT / "b_tc.las", *HEAT)
    assert cells("heatflow.csv", "status") == {"a": "failed", "b": "ok"}


def test_the_tables_follow_results_that_are_copied_in(two_wells):
    run("a.las", "-o", "other", tc=4)
    call("heatflow", "other/a_tc.las", "-o", "other", *HEAT, "--at=1510")
    for path in Path("other").glob("a_*"):
        shutil.copy(path, OUT)
    redate("a_*")
    run("b.las")
    call("heatflow", OUT / "b_tc.las", *HEAT)
    for table in ("wells.csv", "intervals.csv"):
        assert cells(table, "tc_harmonic") == {"a": "4.0", "b": "2.0"}
    expected = read_csv(Path("other/heatflow.csv"))[0]["temp_at_1510"]
    assert cells("heatflow.csv", "temp_at_1510")["a"] == expected


def test_a_target_in_another_unit_keeps_its_heading(two_wells):
    call("heatflow", OUT / "a_tc.las", *HEAT, "--at=4950", "--set=depth_unit=ft")
    before = cells("heatflow.csv", "temp_at_4950")["a"]
    call("heatflow", OUT / "b_tc.las", *HEAT)
    assert cells("heatflow.csv", "temp_at_4950")["a"] == before != ""


def test_the_later_of_a_merged_well_and_its_part_counts():
    def reported():
        call("report", OUT, "--no-plots")
        row = read_csv(OUT / "formations.csv")[0]
        return row["wells"], float(row["tc_harmonic"])

    table = ("--tops", tops("tops.csv", 1510), "--merge")
    write(Path("a.las"), CLEAN.read_bytes())
    write(Path("b.las"), CLEAN.read_bytes() + b"\n")
    run("a.las", "b.las", *table)
    run("a.las", *table, tc=4)
    assert cells("wells.csv", "status") == {"QUILLMOOR-1": "replaced", "a": "ok"}
    assert "run again as a" in why_stale(OUT / "QUILLMOOR-1_tc.las")
    assert reported() == ("1", 4)
    run("a.las", "b.las", *table, "--resume")
    assert reported() == ("1", 2)


def test_other_tops_in_heatflow_give_no_formation_a_wrong_temperature():
    def lower(*options):
        call("heatflow", OUT, *HEAT, *options)
        warnings = call("report", OUT, "--no-plots").stderr
        return float(read_csv(OUT / "formations.csv")[1]["temp_mid"]), "other tops" in warnings

    run(CLEAN, "--tops", tops("tops.csv", 1515))
    temperature, warned = lower()
    assert not warned
    # The moved top would put the middle 6.5 m higher, where it is 0.2 K cooler.
    assert lower("--tops", tops("moved.csv", 1502)) == (pytest.approx(temperature, abs=0.02), True)


def test_resume_clears_the_drafts_of_its_own_wells(two_wells):
    ours = ("a_tc.las", "a_intervals.csv", "a_tc_01_Upper.png", "a_core.png", "wells.csv")
    for name in (*ours, "b_tc.las", "a_tc2_tc.las"):
        write(OUT / f".{name}.999.new.part", "half")
    write(OUT / ".a_tc.json.999.old.part", "old")
    assert "skipped" in run("a.las", "--resume").stdout
    left = {path.name for path in OUT.glob(".*")}
    assert left == {".b_tc.las.999.new.part", ".a_tc2_tc.las.999.new.part"}


@pytest.mark.parametrize("release", ["", "0.2.0"], ids=["0.1.0", "0.2.0"])
def test_a_stored_folder_is_current_until_its_well_is_run_again(release):
    shutil.copytree(ROOT / "tests/data/stored" / release / "folder", OUT)
    assert not any(map(why_stale, OUT.glob("*.las")))
    run(shutil.copy(CLEAN, "other.las"))
    assert cells("wells.csv", "status") == {"clean": "ok", "other": "ok"}
    run(CLEAN)
    assert "earlier clean_tc.las" in why_stale(OUT / "clean_temp.las")
