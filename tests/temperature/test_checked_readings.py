"""Each reading counts once and has its true error, and one well's fit is checked. All synthetic."""

from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, call, call_json, make_las, needs_real_data, read_csv, write
from pytest import approx
from validation import DATA

from thermlog.physics.bottom_hole import horner

CASES = ROOT / "tests" / "data" / "field_cases"
DEPTH = np.arange(0, 2001.0, 5)
PLAIN = "--no-plots", "--set=insitu.temperature=none"
SURFACE = "--surface-temperature", 10
HORNER = "--set=heatflow.bht_correction=horner"
HEAD = "depth (m),temperature (degC),kind,shut-in (h),circulation (h)\n"


def fitted(*tables, more=SURFACE):
    well = make_las(Path("A-1.las"), DEPTH, TC=2.5)
    paths = [write(Path(f"t{n}.csv"), t) if isinstance(t, str) else t for n, t in enumerate(tables)]
    return call_json("heatflow", well, *(f"--temperature={each}" for each in paths), *more, *PLAIN)


def log(degc, depth=DEPTH, head="depth (m),temperature (degC)"):
    return "\n".join([head, *(f"{z},{t}" for z, t in zip(depth, degc, strict=True))])


def grades(summary):
    return {each["code"]: each["grade"] for each in summary["warning_records"]}


def figures(summary):
    return [summary["heat_flow_mw_m2"], summary["uncertainty_mw_m2"], summary["misfit"]["points"]]


TESTS = HEAD + "1200,38.8,dst\n1900,55.6,dst\n"


@pytest.mark.parametrize(
    "tables",
    [
        [TESTS + "1200,38.8,dst\n1900,55.6,dst"],
        [TESTS, TESTS, TESTS],
        [TESTS, "depth (ft),temperature (degF)\n3937,102\n6234,132"],
        ["depth (m),temperature (degC)\n1200,39\n1900,56", TESTS],
    ],
)
def test_a_copy_counts_once(tables):
    once, twice = fitted(TESTS), fitted(*tables)
    assert figures(twice) == approx(figures(once)) and twice["heat_flow_mw_m2"] == approx(60)
    assert grades(twice)["readings_repeated"] == "note" and "readings_repeated" not in grades(once)


@pytest.mark.parametrize(
    "tables",
    [
        [HEAD + "1900,55,dst\n1900,55.3,dst"],
        [HEAD + "1900,55.2,dst", HEAD + "1900,55.4,dst"],
        [HEAD + "1900,55,dst", HEAD + "1900,55,bht"],
        [HEAD + "1900,55,bht,8", HEAD + "1900,55,bht,12"],
        [HEAD + "1900,55,dst", HEAD + "1900,55.2,dst\n1900,55.4,dst"],
        ["depth (m),temperature (degC),date\n1900,55,2020-01-05\n1900,55,2021-03-01"],
    ],
)
def test_true_repeats_stay(tables):
    assert fitted(*tables)["misfit"]["points"] == 2


@pytest.mark.parametrize("row", ["bht (degC),total depth (m)\nA-1,58,1903", "bht (degF)\nA-1,136"])
def test_the_table_of_wells_repeats_a_reading(row):
    table, wells = HEAD + "1900,57.8,bht", write(Path("wells.csv"), f"well,{row}")
    assert figures(fitted(table, more=(*SURFACE, "--wells", wells))) == figures(fitted(table))


def test_a_log_in_two_units_is_one_log():
    degc = 10 + 0.024 * DEPTH
    feet = log((1.8 * degc + 32).round(1), DEPTH / 0.3048, "depth (ft),temperature (degF)")
    found = fitted(log(degc), feet, more=())
    assert found["misfit"]["points"] == len(DEPTH) and "logs_overlap" not in grades(found)


def field(*tables):
    if not Path("out").exists():
        tops, wells = f"--tops={CASES / 'tops.csv'}", f"--wells={CASES / 'wells.csv'}"
        call(
            "run", CASES / "logs", "-c", CASES / "field.toml", tops, wells, "-oout", "-j1", PLAIN[0]
        )
    files = (f"--temperature={each}" for each in tables)
    return call_json("heatflow", "out", "--field", *files, *SURFACE, "--no-plots", "-j1")


def test_a_field_takes_a_copy_once_and_thousands_of_tests_in_groups():
    readings = CASES / "readings.csv"
    once, twice = field(readings), field(readings, write(Path("b.csv"), readings.read_text()))
    assert twice["uncertainty_mw_m2"] == once["uncertainty_mw_m2"]

    depth = np.linspace(200, 2399, 3000)
    degc = np.interp(depth, [0, 1000, 1600, 2600], [10, 50, 62, 92])
    degc[::40] -= 30  # false ones
    rows = (f"A-1,{z},{t},dst" for z, t in zip(depth, degc, strict=True))
    many = write(Path("many.csv"), "\n".join(["well,depth (m),temperature (degC),kind", *rows]))
    assert field(many)["wells"][0]["heat_flow_mw_m2"] == approx(60, rel=0.01)
    assert len(read_csv(Path("out/field_readings.csv"))) == 2200 / 50
    assert "readings_pooled" in Path("out/A-1_temp.json").read_text()


def test_readings_left_out_are_scored_and_an_impossible_surface_is_serious():
    # 24 K/km down to 1000 m and 60 below, whose line meets the surface at -26 degC.
    degc = np.interp(DEPTH, [0, 1000, 2000], [10, 34, 94])
    found, off = fitted(log(degc), more=("--top", 1000)), 0.036 * (DEPTH[:200] - 1000)
    expected = {"points": 200, "rms_k": np.sqrt(np.mean(off**2)), "mean_k": off.mean()}
    assert found["left_out_misfit"] == approx({**expected, "worst_k": -36})
    assert grades(found)["left_out_missed"] == grades(found)["surface_impossible"] == "serious"


def test_a_sound_fit_meets_the_readings_below_its_base_and_its_log():
    found = fitted(log(10 + 0.024 * DEPTH), HEAD + "3000,83,dst", more=("--base", 1000))
    assert (found["left_out_misfit"]["points"], found["left_out_misfit"]["worst_k"]) == approx(
        (201, -1)
    )
    assert "serious" not in grades(found).values()


def test_a_fitted_surface_is_held_against_the_given_one():
    assert "surface_impossible" in grades(fitted(log(-5 + 0.024 * DEPTH)))


def test_the_seasons_are_left_out_or_named():
    layers, readings = CASES / "seasonal_layers.csv", CASES / "seasonal.csv"
    start = "heatflow", layers, "--temperature", readings, *PLAIN
    found, whole = call_json(*start), call_json(*start, "--top", 0)
    assert found["heat_flow_mw_m2"] == approx(60, abs=0.2) and found["interval"]["top"] == 20
    assert "seasonal_wave" in grades(found) and "left_out_misfit" not in found
    assert "seasonal_wave" in grades(whole) and whole["interval"]["top"] == 1
    assert "seasonal_wave" not in grades(call_json(*start, "--top", 25))


def test_the_error_of_horners_line_through_two_readings():
    # Tf = (x1 T2 - x2 T1)/(x1 - x2), with x = ln((tc + dt)/dt).
    one, two = np.log([18 / 8, 22 / 12])
    found = horner(np.array([115, 120]), np.array([8, 12]), np.full(2, 10), np.full(2, 2))
    assert found == approx((134.80, 2 * np.hypot(one, two) / (one - two)), abs=0.005)


def test_readings_off_horners_line_widen_its_error():
    shut_in = 1 / np.expm1([0.1, 0.2, 0.3])
    # The intercept's variance is 1/3 + 0.2^2/0.02 of a reading's, which the scatter puts at 6.
    found = horner(np.array([90 + 1, 80 - 2, 70 + 1]), shut_in, np.ones(3), np.ones(3))
    assert found == approx((100, np.sqrt(6 * 7 / 3)))


def horner_case(name):
    exact = *SURFACE, HORNER, "--set=heatflow.surface_temperature_error=0"
    found = fitted(CASES / name, more=exact)
    return found, found["uncertainty_from_fit_mw_m2"] * 2 / 2.5  # K at 2000 m


def test_close_times_give_a_wide_error_and_a_serious_warning():
    (found, error), (one, two) = horner_case("horner_close_times.csv"), np.log([1.2, 12.5 / 10.5])
    assert error == approx(np.hypot(2 * np.hypot(one, two) / (one - two), 65.6 / 3), abs=0.1)
    assert grades(found)["horner_unsure"] == "serious"


def test_a_late_and_small_correction_is_the_best_kind():
    found, error = horner_case("horner_late_times.csv")
    assert found["bottom"]["temp_model_degc"] == approx(74, abs=0.05) and error < 3
    assert "bht_corrected" in grades(found) and "bht_uncorrected" not in grades(found)


GAUGE = (
    "~Test_Definition[1]\nT.MIN : Time\n_T_TEMP.DEG F : Temperature {F}\n~Test_Data[1]\n0,-999.25\n"
)


@pytest.mark.parametrize(
    "sections",
    [
        "~Test_Parameter[1]\nDEPT.FT 4921.26 : At Depth\nFTEMP.DEG F  114.8 : Formation Temp.",
        f"~Test_Parameter[1]\nSTRT.M 1490 :\nSTOP.M 1510 :\n{GAUGE}5,110\n9,114.8\n12,113",
        "~Test_Definition\nDST. :\nTSTT.M :\nTSTB.M :\nBHT.DEGC :\n~Test_Data | Test_Definition\n"
        "1,1490,1510,46\n2,1700,1710,-999.25\n3,1800,1810,460",
    ],
)
def test_the_drill_stem_tests_of_las_3_are_readings(sections):
    path = make_las(Path("A-1.las"), DEPTH, TC=2.5, header=sections)
    found = call_json("heatflow", path, *SURFACE, *PLAIN)
    (test,) = found["header"]["temperatures"]
    assert (test["kind"], test["depth_m"], test["temperature_degc"]) == ("dst", 1500, 46)
    assert found["heat_flow_mw_m2"] == approx(60) and "bht_uncorrected" not in grades(found)


def test_a_las_of_tests_serves_as_a_file_of_temperatures():
    tests = "~Test_Parameter\nDEPT.M 1500 :\nFTEMP.DEGC 46 :"
    assert fitted(make_las(Path("x.las"), DEPTH, GR=50, header=tests))["heat_flow_mw_m2"] == 60


@needs_real_data
def test_aars_fitted_deep_is_doubted():
    logs = DATA / "temperature_logs"
    call("run", logs / "Aars-1.las", "--no-plots")
    readings = "--temperature", logs / "Aars-1_temperature.csv", "--top", 1900
    found = call_json("heatflow", "thermlog_out/Aars-1_tc.las", *readings, "--no-plots")
    assert {"surface_impossible", "left_out_missed"} <= grades(found).keys()
