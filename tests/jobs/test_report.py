"""The report. Wells have fixed TC, so that each mean is a closed form."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import CASES, CLEAN, ROOT, call, make_las, noisy, read_csv, write
from PIL import Image
from pytest import approx

OUT = Path("thermlog_out")
HEAT = ("--heat-flow=60", "--surface-temperature=10", "--set=insitu.temperature=none", "--no-plots")


def well(name, beds, unit="M", base=None, **curves):
    """`beds` are names with their top in m and TC; the last entry is the base."""
    *beds, end = beds
    scale = 0.3048 if unit == "FT" else 1
    depth = np.arange(beds[0][1] + 0.05, base or end, 0.1) / scale
    make_las(
        Path(f"{name}.las"),
        depth,
        unit,
        **({"VSH": 0.5} | {k: v(depth) for k, v in curves.items()}),
    )
    bases = [top for _, top, _ in beds[1:]] + [end]
    rows = [f"{bed},{top},{lower}" for (bed, top, _), lower in zip(beds, bases, strict=True)]
    config = ['depth_unit = "m"'] + [
        f'[[interval]]\ntop = {top}\nbase = {lower}\nmodel = "fixed"\nfixed.tc = {tc}'
        for (_, top, tc), lower in zip(beds, bases, strict=True)
        if lower > top
    ]
    tops = write(Path("tops.csv"), "\n".join(["formation,top (m),base (m)", *rows]))
    config = write(Path("c.toml"), "\n".join(config))
    call("run", f"{name}.las", "--tops", tops, "-c", config, "--no-plots")


def formations():
    call("report", OUT, "--no-plots")
    return {row["formation"]: row for row in read_csv(OUT / "formations.csv")}


def numbers(row, *keys):
    return [float(row[key]) for key in keys]


def page():
    return (OUT / "report.html").read_text("utf-8")


def test_means_are_by_thickness_and_in_metres():
    well("a", [("Upper", 0, 2), ("Lower", 100, 3), 150])
    well("b", [("upper", 0, 4), ("Lower", 300, 3), 350], "FT")
    rows = formations()
    assert list(rows) == ["Upper", "Lower"] and rows["Upper"]["wells"] == "2"
    found = numbers(rows["Upper"], "tc_harmonic", "tc_arithmetic", "thickness", "tc_std_wells")
    assert found == approx([400 / (100 / 2 + 300 / 4), 3.5, 200, 2**0.5], rel=1e-3)


def test_thickness_is_vertical_where_that_is_known():
    well("a", [("A", 0, 2), 100])
    well("b", [("A", 0, 4), 200], TVD=lambda depth: depth / 2)
    assert numbers(formations()["A"], "thickness", "tc_arithmetic") == approx([100, 3], rel=1e-3)


def test_a_repeat_is_one_well_and_keeps_the_order():
    well(
        "a",
        [("B", 0, 2), ("C", 50, 2), ("Reverse fault", 100, 2), ("A", 100, 2), ("B", 150, 4), 200],
    )
    rows = formations()
    assert list(rows) == ["A", "B", "C"]
    assert numbers(rows["B"], "wells", "tc_harmonic") == approx([1, 2], rel=1e-3)


def test_repeats_are_never_blended():
    well("a", [("=B", 0, 2), ("C", 200, 2), ("Fault", 900, 2), ("=B", 900, 2), 1000])
    call("heatflow", OUT, *HEAT)
    # 60 mW/m2 through a TC of 2 gives 30 K/km.
    found = numbers(formations()["'=B"], "thickness", "temp_mid", "temp_mid_max")
    assert found == approx([200, 13, 38.5], abs=0.1)
    passes = read_csv(OUT / "targets.csv")
    assert passes[0].keys() >= read_csv(OUT / "a_temp_intervals.csv")[0].keys()
    assert [row["interval"] for row in passes] == ["'=B", "C", "'=B"]
    assert [float(row["temp_mid"]) for row in passes] == approx([13, 26.5, 38.5], abs=0.1)
    call("report", OUT, "--no-plots", "--target", "=b")
    opening = page().split("<details")[0]
    assert "pass 2 of 2" in opening and "900 to 1000" in opening and ">C</td>" not in opening
    assert "no well has" in call("report", OUT, "--target=D", status=2).stderr


def test_one_depth_is_one_target_in_metres_and_feet():
    well("a", [("A", 0, 2), 1000])
    well("b", [("A", 0, 3), 1000], "FT")
    call("heatflow", OUT, *HEAT, "--at=900m")
    formations()
    assert (
        page().count(">900 m (2953 ft)</td>") == 2
        and "<b>37</b>" in page()
        and "<b>28</b>" in page()
    )
    passes = read_csv(OUT / "targets.csv")
    assert [row["depth_unit"] for row in passes] == ["m", "ft"]
    for row in passes:
        assert numbers(row, "top_m", "base_m", "tvd_base_m") == approx([0, 1000, 1000], abs=0.1)


def test_a_deeper_pass_counts_if_only_it_is_logged():
    well("a", [("B", 0, 2), ("C", 50, 3), ("B", 100, 4), 200])
    write(Path("tops.csv"), "formation,top (m),base (m)\nB,-40,0\nC,0,100\nB,100,200")
    call("run", "a.las", "--tops=tops.csv", "-c", "c.toml", "--no-plots")
    assert numbers(formations()["B"], "top", "tc_harmonic") == approx([100, 4], rel=1e-3)


def test_a_formation_is_no_hotter_than_the_one_below_it():
    """By thickness, A would be mostly the deep well's, and B the shallow well's."""
    well("a", [("Cover", 0, 2), ("A", 100, 2), ("B", 110, 2), 210])
    well("b", [("Cover", 0, 2), ("A", 900, 2), ("B", 1000, 2), 1010])
    call("heatflow", OUT, *HEAT)
    rows = formations()
    middles = np.array([105 + 950, 160 + 1005]) / 2
    found = [float(rows[name]["temp_mid"]) for name in "AB"]
    assert found == approx(10 + 0.03 * middles, abs=0.02)


def test_a_salt_dome_stays_below_the_beds_that_it_pierces():
    well("a", [("Chalk", 0, 2), ("Trias", 300, 2), ("Halite", 400, 2), ("Sand", 450, 2), 500])
    well("b", [("Chalk", 0, 2), ("Dome", 50, 2), ("Sand", 350, 2), 400])
    order = list(formations())
    assert order.index("Trias") < order.index("Dome") < order.index("Sand")


def test_the_median_of_wells_is_taken_of_each_number():
    """The well of median temperature is the only one in which the formation is shallow."""
    for number, tc in enumerate((4, 3.5, 3, 1.2, 2.1, 2, 1.5)):
        top = 200 if tc == 1.2 else 400
        well(f"w{number}", [("Cover", 0, tc), ("A", top, tc), top + 10])
    call("heatflow", OUT, *HEAT)
    call("report", OUT, "--no-plots", "--target=A")
    row = page().split("Median of 7 wells")[1].split("</tr>")[0]
    assert "<b>20</b>" in row and ">400 to 410<" in row  # 10 degC + 205 m x 60 / 1.2 K/km
    assert re.search(r"from 16 °C in .*w0.* to 26 °C in .*w6", row)


def test_the_folder_s_name_changes_no_word():
    shutil.copytree(ROOT / "sample_field", "in")
    call("run", "in", "--wells=in/well_facts.csv", "--no-plots", "-o", "out")
    call("heatflow", "out", "--field", "--temperature=in/well_test.csv", "--no-plots", "-o", "out")
    call("heatflow", "out/Mid-2_tc.las", *HEAT, "-o", "out")
    assert "made again without --field" in call("report", "out", "--no-plots").stderr


def test_a_stale_fit_or_prognosis_is_not_shown():
    shutil.copytree(ROOT / "sample_field", "in")
    call("run", "in", "--tops=in/tops.csv", "--wells=in/well_facts.csv", "--no-plots")
    fit = ("heatflow", OUT, "--field", "--temperature=in/well_test.csv", "--no-plots")
    call(*fit)
    call("predict", OUT, "--wells=in/planned.csv", "--no-plots")
    formations()
    assert ", planned</td>" in page() and "over the area" in page()
    with Path("in/well_test.csv").open("a") as table:
        table.write("\n")
    assert "well_test.csv has changed" in call("report", OUT, "--no-plots").stderr
    assert ", planned</td>" not in page() and "over the area" not in page()
    call(*fit, "--heat-flow=80")
    assert "earlier fit" in call("report", OUT, "--no-plots").stderr
    assert ", planned</td>" not in page() and "over the area" in page()


def test_a_poorly_covered_well_does_not_skew_the_mean():
    well("a", [("A", 0, 2), 50])
    well("b", [("A", 0, 5), 1000], base=100)
    assert numbers(formations()["A"], "wells", "wells_left_out", "tc_harmonic") == [1, 1, 2]


def test_temperatures_count_until_the_well_is_run_again():
    well("a", [("A", 0, 2), 1000])
    call("heatflow", OUT, *HEAT, "--at=900")
    assert float(formations()["A"]["temp_mid"]) == approx(25, abs=0.01)
    assert "<b>37</b>" in page()
    old = {path: path.read_bytes() for path in OUT.glob("a_temp*")}
    well("a", [("A", 0, 3), 1000])
    for path, data in old.items():
        path.write_bytes(data)
    assert formations()["A"]["temp_mid"] == "" and "not made from this TC" in page()


def test_the_odd_well_is_named():
    for name, tc in zip("abc", (2, 2.1, 3), strict=True):
        well(name, [("A", 0, tc), 50])
    told = call("report", OUT, "--no-plots").stderr
    assert "not all run alike" in told  # each well was run with a config of its own
    assert told.endswith(  # 3 / 2.1 is 1.43
        "Warning: c: A has a TC of 3.00, where the wells' median is 2.10. "
        "It could change the well's thermal resistance by 43%.\n"
    )


def test_a_thin_odd_formation_needs_no_look():
    for name, tc in zip("abc", (2, 2.1, 3), strict=True):
        well(name, [("A", 0, tc), ("B", 50, 2), 1000])
    assert "0 to look at" in call("report", OUT, "--no-plots").stdout


def test_a_reason_names_no_setting():
    given = "--no-plots", "--set=interval=[{top=1, base=2}]", "-o", OUT
    call("run", CLEAN, *given)
    call("run", make_las(Path("empty.las"), CALI=noisy(9, 0.1)), *given, status=1)
    call("report", OUT, "--no-plots")
    reasons = re.findall("<li>(.*?) ?</li>", page().split('id="looks"')[1].split("</table>")[0])
    assert len(reasons) == 2 and "A configured interval holds no sample." in reasons
    assert all(each.endswith(".") and "--" not in each for each in reasons)


def test_folders_with_little_in_them():
    OUT.mkdir()
    assert "no output of `thermlog run`" in call("report", OUT, status=1).stderr
    call("run", CASES / "bad_empty.las", status=1)
    assert "bad_empty: Its last run failed" in call("report", OUT, status=1).stderr
    call("run", CASES / "bad_empty.las", CLEAN, "--no-plots", status=1)
    write(OUT / "cut_tc.json", "{")
    assert "--tops" in call("report", OUT).stdout
    assert "last run failed" in page() and "cannot be read" in page()
    assert (OUT / "section.png").exists() and not read_csv(OUT / "formations.csv")


def test_a_folder_of_the_first_release():
    shutil.copytree(ROOT / "tests" / "data" / "stored" / "folder", OUT)
    call("report", OUT)
    assert "thermlog 0.1.0" in page() and "base of the log" in page()


def test_the_same_bytes_anywhere_and_sheets_for_many_wells():
    for number in range(11):
        make_las(Path(f"{number}.las"), GR=noisy(70, 20, 20, number))
    call("run", "*.las", "--no-plots", "-j1")
    shutil.copytree(OUT, "there")
    for folder in (OUT, "there"):
        call("report", folder, "--plot-format=svg")
    for name in ("report.html", "formations.csv", "overview.svg", "section.svg", "section_2.svg"):
        assert (OUT / name).read_bytes() == Path("there", name).read_bytes()


@pytest.mark.parametrize("heavy", ["plotly", "jinja2", "pandas", "scipy", "dlisio"])
def test_run_imports_nothing_that_it_does_not_need(heavy, imported_by_run):
    assert heavy not in imported_by_run


@pytest.fixture(scope="module")
def imported_by_run(tmp_path_factory):
    command = [sys.executable, "-X", "importtime", "-m", "thermlog", "run", CLEAN]
    done = subprocess.run(
        command, cwd=tmp_path_factory.mktemp("run"), capture_output=True, check=True
    )
    return done.stderr.decode()


@pytest.mark.parametrize("has_rows", [True, False])
def test_a_gap_stays_blank_in_the_section_and_asks_for_a_look(has_rows):
    depth = np.arange(1000, 2000, 0.5)
    logged = np.abs(depth - 1500) > 300
    rows = logged | has_rows
    gr = np.where(logged, noisy(90, 5, 2000), np.nan)
    call("run", make_las(Path("w.las"), depth=depth[rows], GR=gr[rows]), "--no-plots", "-o", "gap")
    assert "TC covers 40%" in call("report", "gap").stderr
    picture = np.asarray(Image.open("gap/section.png").convert("L"))
    near_top, *in_gap = (np.sum(picture[row] < 240) for row in (300, 500, 700, 900))
    assert max(in_gap) < 20 < near_top


def test_workers_give_the_same_report_as_one_process(monkeypatch):
    monkeypatch.setattr("thermlog.jobs.report.job._WELLS_A_WORKER", 1)
    for number in range(7):
        well(f"w{number}", [("Upper", 0, 2 + number / 10), ("Lower", 10, 3), 15])
    (OUT / "w3_tc.las").write_text("damaged")
    written = []
    for jobs in ("--jobs=1", "--jobs=2"):
        call("report", OUT, jobs)
        written.append({path.name: path.read_bytes() for path in OUT.iterdir()})
    assert written[0] == written[1] and "section_2.png" in written[0]


def test_the_page_says_what_would_narrow_the_widest_band():
    well("a", [("Upper", 0, 2), 2000])
    call("heatflow", OUT, *HEAT, "--at=500", "--at=1900")
    call("report", OUT, "--no-plots")
    assert page().count("would narrow the band") == 1
    assert "At 1900 m in a, one drill-stem test would narrow the band most" in page()


def test_the_page_opens_with_the_answer_and_says_what_was_measured():
    well("a", [("A", 0, 2), 1000])
    call("heatflow", OUT, *HEAT, "--at=900m")
    formations()
    assert re.search(r"<b>The well \w+ has 37 °C at 900 m, likely .*</b> No measured temp", page())
    readings = write(Path("t.csv"), "depth (m),temperature (degC)\n500,30\n900,46\n")
    call("heatflow", OUT, *HEAT[1:], "--at=900m", "--temperature", readings)
    formations()
    assert re.search(r"has 46 °C at 900 m, .*</b> It rests on temperatures that were meas", page())


def test_the_reservoir_follows_the_answer():
    well(
        "a",
        [("A", 0, 2), 1000],
        RHOB=lambda depth: np.where(depth < 400, 2.3, 2.62),
        VSH=np.zeros_like,
    )
    call("heatflow", OUT, *HEAT)
    call("report", OUT, "--target=A", "--no-plots")
    table = page().partition("<h3>The reservoir</h3>")[2].partition("</table>")[0]
    assert "<b>400</b>" in table and "<b>0.40</b>" in table and "Power" not in table


def test_tables_of_many_wells_have_depths_in_metres():
    well("a", [("A", 100, 2), 1000], "FT")
    call("heatflow", OUT, *HEAT)
    for name in ("wells.csv", "intervals.csv"):
        assert numbers(read_csv(OUT / name)[0], "top_m", "base_m") == approx([100, 1000], abs=0.2)
    assert numbers(read_csv(OUT / "heatflow.csv")[0], "depth_m") == approx([1000], abs=0.2)


@pytest.mark.parametrize("kind", ["bht", "dst"])
def test_the_lead_says_that_uncorrected_readings_are_low(kind):
    for name in "ab":
        well(name, [("A", 0, 2), 1000], RHOB=lambda depth: np.full_like(depth, 2.3))
    rows = f"well,depth (m),temperature (degC),kind\na,900,37,{kind}\nb,800,34,{kind}"
    given = "--temperature", write(Path("t.csv"), rows), "--set=reservoir.flow_rate=100"
    call("heatflow", OUT, "--field", *HEAT[1:], *given, "-j1")
    call("report", OUT, "--target=A", "--no-plots")
    lead = page().partition('<p id="lead">')[2].partition("</p>")[0]
    assert "It rests on" in lead and ("likely hotter" in lead) == (kind == "bht")
    assert "Power holds only if" in page()
