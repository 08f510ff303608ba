import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import CLEAN, ROOT, call, make_las, write


def pair(**changes):
    base = {"depth": [1, 2, 3], "GR": [50, 60, 70], "TC": [2, 3, 4]}
    curves = {name: values for name, values in (base | changes).items() if values is not None}
    return make_las(Path("expected.las"), **base), make_las(Path("actual.las"), **curves)


@pytest.mark.parametrize(
    ("changes", "report"),
    [
        ({"TC": [2.1, 3.5, 4]}, "TC: 2 of 3 values differ, worst by 0.5 at 2 m"),
        ({"TC": [2, 3, np.nan]}, "TC: null in one file only"),
        ({"TC": ("MW/M/K", [2, 3, 4])}, "TC: unit"),
        ({"TC": None}, "TC: missing"),
        ({"DT": 200}, "DT: not expected"),
        ({"depth": [1, 2, 3.5]}, "depth: row 3"),
        ({"unit": "FT"}, "depth: in ft"),
    ],
)
def test_each_kind_of_difference(changes, report):
    assert report in call("compare", *pair(**changes), status=1).stdout


@pytest.mark.parametrize(
    ("option", "value", "status"),
    [
        ("--atol", 0.1, 0),
        ("--atol", 0.09, 1),
        ("--rtol", 0.05, 0),
        ("--rtol", 0.04, 1),
        ("--rtol", -1, 2),
    ],
)
def test_tolerance(option, value, status):
    call("compare", *pair(TC=[2.1, 3, 4]), option, value, status=status)


def test_folders_ignore_the_version_and_miss_no_well():
    call("run", CLEAN, "--no-plots", "-o", "a")
    Path("b").mkdir()
    text = Path("a/clean_tc.las").read_text()
    write(Path("b/clean_tc.las"), text.replace("thermlog version: ", "thermlog version: 9"))
    assert "No differences" in call("compare", "a", "b").stdout
    write(Path("a/other_tc.las"), text)
    assert (
        "other_tc.las: file: missing"
        in call("compare", "a", "b", "--junit", "r.xml", status=1).stdout
    )
    (failed,) = ElementTree.parse("r.xml").iterfind(".//testcase[failure]")
    assert failed.get("classname") == "other_tc.las"


def test_a_wrong_call():
    assert "two files or two folders" in call("compare", CLEAN, ".", status=2).stderr
    assert "nothing to compare" in call("compare", ".", ".", status=2).stderr


def test_two_spellings_are_one_unit():
    base = {"depth": [1, 2], "GR": [50, 60]}
    one = make_las(Path("a.las"), unit="FEET", TVD=("METRES", [1, 2]), **base)
    call("compare", one, make_las(Path("b.las"), unit="F", TVD=("M", [1, 2]), **base))
    call("compare", one, make_las(Path("b.las"), unit="F", TVD=("F", [1, 2]), **base), status=1)


@pytest.mark.parametrize("file", ["", "clean_tc.las"])
def test_a_moved_top_shows_on_request(file):
    for folder, top in (("a", 1508), ("b", 1508.2)):
        tops = write(Path("tops.csv"), f"formation,top (m)\nA,1500\nB,{top}\n")
        call("run", CLEAN, "--tops", tops, "--no-plots", "--model=published", "-o", folder)
    paths = (Path("a", file), Path("b", file), "--rtol", 0.1)
    call("compare", *paths)
    said = call("compare", *paths, "--intervals", status=1).stdout
    assert "clean_intervals.csv: B: top 1508.2, expected 1508" in said
    call("compare", paths[0], paths[0], "--intervals")
    Path("a/clean_intervals.csv").unlink()
    assert "beside each" in call("compare", *paths, "--intervals", status=2).stderr


KEY = "Setting fixed.tc: was 2.0, now 2.2 (all 3 wells)"
FORWARD = ("--surface-temperature=5", "--no-plots")


def run(folder, tc=2.0, *more):
    wells = [
        make_las(Path(f"{n}.las"), header=f"WELL. {n} :", GR=[50, 60, 70], RHOB=2.4) for n in "uvw"
    ]
    call(
        "run",
        *wells,
        "--no-plots",
        "--jobs=1",
        "--model=fixed",
        f"--set=fixed.tc={tc}",
        "-o",
        folder,
        *more,
    )


def baseline(*patterns):
    Path("pin").mkdir()
    for path in (path for pattern in patterns for path in Path("a").glob(pattern)):
        shutil.copy(path, "pin")
    return "pin"


def said(*arguments, status=1):
    return call("compare", *arguments, status=status).stdout.splitlines()


def test_the_key_comes_first_and_then_a_line_a_well():
    run("a")
    run("b", 2.2)
    lines = said("a", "b", "--intervals", "--junit", "r.xml")
    assert lines[0] == KEY
    assert [line[0] for line in lines[1:-1]] == ["u", "v", "w"]
    failures = ElementTree.parse("r.xml").findall(".//failure")
    assert all(KEY in failure.text for failure in failures)
    assert len(said("a", "b", "--intervals", "--verbose")) == len(failures) + 2 > len(lines)


def test_the_worst_curve_is_judged_beside_its_mean():
    (line, _) = said(*pair(GR=[50, 60, 73], TC=[2, 4, 4]))
    assert line.endswith("TC: 1 of 3 values differ, worst by 1 at 2 m (4, expected 3). Also GR.")


def test_settings_alone_do_not_fail():
    run("a")
    run("b", 2.0, "--set=core.window=3")
    assert said("a", "b", status=0) == [
        "Setting core.window: was 1.0, now 3.0 (all 3 wells)",
        "No differences in 3 files.",
    ]


@pytest.mark.parametrize("kept", [["*.las"], ["*.csv", "*.json"]])
def test_an_interval_s_key_and_a_later_command_s_are_named(kept):
    for folder, tc, flow in (("a", 3.0, 60), ("b", 4.0, 70)):
        config = f'[[interval]]\nname = "Salt"\ntop = 1000.5\nfixed.tc = {tc}'
        run(folder, 2.0, "-c", write(Path("c.toml"), config))
        call("heatflow", folder, f"--heat-flow={flow}", *FORWARD, "--jobs=1", "-o", folder)
    lines = said(baseline(*kept), "b")
    assert len(lines) == 6
    assert set(lines[:2]) == {
        'Setting interval "Salt": fixed.tc: was 3.0, now 4.0 (all 3 wells)',
        "Setting heatflow.heat_flow: was 60.0, now 70.0 (all 3 wells)",
    }


@pytest.mark.parametrize("kept", [["*.las"], ["intervals.csv", "*.json"]])
def test_a_changed_table_is_named_for_its_own_well_only(kept):
    tops = "well,formation,top (m)\nu,A,1000\nv,A,1000\nw,A,{}\n"
    run("a", 2.0, "--tops", write(Path("tops.csv"), tops.format(1000)))
    run("b", 2.0, "--tops", write(Path("renamed.csv"), tops.format(1000.5)))
    lines = said(baseline(*kept), "b", status=int("*.json" in kept))
    assert [line for line in lines if line.startswith("Input")] == ["Input tops: changed (w)"]


def test_a_changed_log_and_version_are_named_against_an_old_pin():
    log = write(Path("clean.las"), CLEAN.read_text().replace("~A", "# a remark\n~A"))
    call("run", log, "--no-plots", "--model=fixed", "--set=fixed.tc=2", "-o", ".")
    lines = said(ROOT / "tests/data/stored/0.3.0/folder/clean_tc.las", "clean_tc.las")
    assert 'Setting model: was "auto", now "fixed" (clean)' in lines
    assert lines[-5:-3] == ["Input log: changed (clean)", "Input tops: changed (clean)"]
    assert lines[-3].startswith("Version thermlog: was 0.3.0, now ")


@pytest.mark.parametrize("tables", ["intervals.csv", "*_intervals.csv", "*intervals.csv"])
@pytest.mark.parametrize("with_json", [False, True])
def test_tables_alone_are_a_baseline(tables, with_json):
    run("a")
    run("b", 2.2)
    pin = baseline(tables, *["*.json"] * with_json)
    call("heatflow", "a", "--heat-flow=60", *FORWARD, "--jobs=1", "-o", "a")
    assert said(pin, "a", status=0) == ["No differences in 3 files."]
    lines = said(pin, "b", "--curve", "tc_harmonic")
    assert lines[-2] == "w_intervals.csv: w: tc_harmonic 2.2, expected 2.0"
    if with_json:
        assert lines[0] == KEY
    else:
        assert lines[0].startswith("The baseline records no settings.")
        assert any(line.startswith("Setting fixed.tc: now 2.2") for line in lines[1:3])
    said(pin, "b", "--curve", "TC=0.1", "--curve", "ROCK", status=0)
    said(pin, "b", "--curve", "TC=0.09")
    Path("a/v_intervals.csv").unlink()
    assert "v_intervals.csv: file: missing" in said(pin, "a")


def test_a_failed_well_s_old_table_does_not_pass():
    run("a")
    pin = baseline("intervals.csv")
    call(
        "run", write(Path("u.las"), "junk"), "v.las", "--no-plots", "--jobs=1", "-o", "a", status=1
    )
    assert any("which failed" in line for line in said(pin, "a"))


@pytest.mark.parametrize(
    ("options", "status"),
    [
        (["--curve=gr"], 0),
        (["--curve=TC"], 1),
        (["--curve=TC=0.05"], 0),
        (["--curve=TC=0.04", "--rtol=0.5"], 1),
        (["--curve=TC", "--rtol=0.05"], 0),
        (["--curve=TC=-1"], 2),
        (["--curve=TC=x"], 2),
        (["--curve=TC=0.1", "--curve=tc=0.2"], 2),
    ],
)
def test_chosen_curves(options, status):
    said(*pair(TC=[2.1, 3, 4]), *options, status=status)


def test_a_curve_that_no_file_has():
    assert "Did you mean 'TC'?" in call("compare", *pair(), "--curve=TCC", status=2).stderr


@pytest.mark.parametrize(
    ("changed", "options", "status"),
    [
        (1, [], 1),
        (200, ["--rtol=0.01"], 0),
        (201, ["--rtol=0.01"], 1),
        (200, ["--curve=ROCK=0.01"], 0),
        (20_000, ["--rtol=0.5"], 1),  # though 4 is within half of 3
    ],
)
def test_codes_are_judged_by_the_share_that_changed(changed, options, status):
    depth = np.arange(20_000) / 10
    one = make_las(Path("a.las"), depth, ROCK=("", 3))
    other = make_las(Path("b.las"), depth, ROCK=("", 3 + (np.arange(20_000) < changed)))
    lines = said(one, other, *options, status=status)
    assert (f"the code differs in {changed} of 20000 rows" in lines[0]) == bool(status)
