"""A folder's tables describe the folder, and nothing stale passes for new."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import CLEAN, call, read_csv, write

from thermlog import cli

OUT = Path("thermlog_out")
FORWARD = ("--heat-flow=60", "--surface-temperature=5", "--no-plots")


def run(*names, options=("--no-plots",), status=0):
    for name in names:
        if not Path(f"{name}.las").exists():
            shutil.copy(CLEAN, f"{name}.las")
    return call("run", *(f"{name}.las" for name in names), *options, status=status)


def column(table, key="output"):
    return [row[key] for row in read_csv(OUT / table)]


def fail(name):
    write(Path(f"{name}.las"), "broken")
    run(name, status=1)


def test_one_more_well_adds_a_row_and_the_status_is_this_calls():
    fail("bad")
    run("b")
    assert "2 wells: 2 ok" in run("=a", "c").stdout
    run("b")
    assert column("wells.csv") == ["bad", "b", "'=a", "c"]
    assert column("wells.csv", "status") == ["failed", "ok", "ok", "ok"]
    assert column("intervals.csv") == ["b", "'=a", "c"]


def test_the_tables_are_those_of_one_call():
    for name in "ab":
        run(name)
    run("a", "b", options=("--no-plots", "-o", "once"))
    for table in ("wells.csv", "intervals.csv"):
        assert (OUT / table).read_bytes() == Path("once", table).read_bytes()


def test_the_tables_follow_the_files():
    for name in "ab":
        run(name)
    (OUT / "wells.csv").unlink()
    run("c")
    assert sorted(column("wells.csv")) == ["a", "b", "c"]
    for path in OUT.glob("a_*"):
        path.unlink()
    run("c")
    assert sorted(column("wells.csv")) == sorted(column("intervals.csv")) == ["b", "c"]


def test_runs_at_once_lose_no_row():
    for name in "abc":
        shutil.copy(CLEAN, f"{name}.las")
    command = [sys.executable, "-m", "thermlog", "run", "--no-plots", "-q"]
    processes = [subprocess.Popen([*command, f"{name}.las"]) for name in ("a", "b", "c", "gone")]
    assert [process.wait() for process in processes] == [0, 0, 0, 1]
    assert sorted(column("wells.csv")) == ["a", "b", "c", "gone"]
    assert sorted(column("intervals.csv")) == ["a", "b", "c"]


def test_heatflow_keeps_the_other_wells_and_their_targets():
    for name, depth in (("a", 1505), ("b", 1510)):
        run(name)
        call("heatflow", OUT / f"{name}_tc.las", *FORWARD, "--at", depth)
    assert [bool(cell) for cell in column("heatflow.csv", "temp_at_1505")] == [True, False]
    assert [bool(cell) for cell in column("heatflow.csv", "temp_at_1510")] == [False, True]
    run("a", options=("--no-plots", "--model=fuchs"))
    call("heatflow", OUT / "b_tc.las", *FORWARD)
    assert column("heatflow.csv", "status") == ["failed", "ok"]


def test_a_rerun_removes_the_plots_of_other_results():
    tops = write(Path("tops.csv"), "formation,top (m)\nA,1500\n")
    run("a", options=("--tops", tops, "--plot-intervals"))
    write(OUT / "a_tc.pdf", "the user's")
    run("a", options=("--tops", tops, "--no-plots"))
    assert len(list(OUT.glob("*.png"))) == 2
    run("a")
    assert not list(OUT.glob("*.png")) and (OUT / "a_tc.pdf").exists()


def test_temperatures_of_an_earlier_tc_are_noticed():
    run("a")
    call("heatflow", OUT, *FORWARD)
    assert "earlier" not in run("a").stderr + call("stress", OUT / "a_temp.las").stderr
    shutil.copytree(OUT, "expected")
    said = run("a", options=("--no-plots", "--model=fuchs")).stderr
    assert "a_temp.las was made from an earlier a_tc.las" in said
    assert (
        "[serious] a_temp.las was made" in call("stress", OUT / "a_temp.las", "--no-plots").stderr
    )
    assert "a_temp.las: file:" in call("compare", "expected", OUT, status=1).stdout
    assert not (OUT / "a_stress.png").exists()


def test_a_failed_rerun_is_noticed_until_one_succeeds():
    run("a")
    call("heatflow", OUT, *FORWARD)
    shutil.copytree(OUT, "expected")
    fail("a")
    run("b")
    for path in OUT.glob("b_*"):
        path.unlink()
    for pair in (("expected", OUT), ("expected/a_tc.las", OUT / "a_tc.las")):
        assert "which failed" in call("compare", *pair, status=1).stdout
    assert "which failed" in call("stress", OUT / "a_temp.las", "--no-plots").stderr
    assert "which failed" in call("heatflow", OUT, *FORWARD, "--resume", status=1).stderr
    assert "which failed" in call("heatflow", OUT / "a_tc.las", *FORWARD).stderr
    shutil.copy(CLEAN, "a.las")
    run("a", options=("--no-plots", "--resume"))
    assert "failed" not in call("heatflow", OUT, *FORWARD, "--resume").stderr
    call("compare", "expected/a_temp.las", OUT / "a_temp.las")


def test_a_window_outside_the_well_skips_the_plot():
    options = ("--plot-top", 3000, "--resume")
    assert "No depth plot" in run("a", options=options).stderr
    assert (OUT / "a_tc.las").exists() and not (OUT / "a_tc.png").exists()
    assert "skipped" in run("a", options=options).stdout
    run("a", options=("--plot-top", 1500.1, "--plot-base", 1500.2))  # between two samples


@pytest.mark.parametrize(("command", "expands"), [("run", False), ("inspect", True)])
def test_click_leaves_a_batchs_patterns_to_us(command, expands, monkeypatch):
    asked = {}
    monkeypatch.setattr(cli, "cli", lambda *_, **options: asked.update(options))
    monkeypatch.setattr(cli, "_prepare", lambda: None)
    monkeypatch.setattr(sys, "argv", ["thermlog", command, "*.las"])
    cli.main()
    assert asked["windows_expand_args"] == expands


def test_a_table_that_fails_every_well_marks_their_old_outputs():
    run("a")
    shutil.copytree(OUT, "expected")
    run("a", "new", options=("--tops", write(Path("tops.csv"), "junk")), status=1)
    assert column("wells.csv") == ["a"]
    assert "which failed" in call("compare", "expected", OUT, status=1).stdout


def test_a_shells_pattern_makes_no_second_well():
    run("a")
    for _ in range(2):
        call("heatflow", *OUT.glob("*.las"), *FORWARD)
    assert column("heatflow.csv") == ["a"]


def test_heatflow_says_where_a_report_will_miss_it():
    run("a", options=("--no-plots", "-o", "field"))
    assert "add -o field" in call("heatflow", "field", *FORWARD).stderr
    assert "add -o" not in call("heatflow", "field", "-o", "field", *FORWARD).stderr


def test_a_flag_that_the_table_of_wells_overrules_is_named():
    run("a")
    table = write(Path("facts.csv"), "well,heat flow (mW/m2)\na,80\n")
    said = call("heatflow", OUT / "a_tc.las", "--wells", table, *FORWARD).stderr
    assert "Not used by heatflow: heatflow.heat_flow." in said and "overruled" in said


def test_a_closed_pipe_stops_no_well():
    for name in "abc":
        shutil.copy(CLEAN, f"{name}.las")
    command = [sys.executable, "-u", "-m", "thermlog", "run", "*.las", "--no-plots", "-j1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        process.stdout.close()
    assert column("wells.csv", "status") == ["ok"] * 3
