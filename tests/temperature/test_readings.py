"""What readings do to one well, which files they come from, and the depths of targets."""

from pathlib import Path

import lasio
import numpy as np
import pytest
from helpers import call, call_json, make_las, read_csv, sets, write
from pytest import approx

DEPTH = np.arange(0, 2001.0, 5)
GIVEN = "--heat-flow", 60, "--surface-temperature", 10
PLAIN = "--no-plots", "--set=insitu.temperature=none"


def well(name="A-1", unit="M", depth=DEPTH, **curves):
    return make_las(Path(f"{name}.las"), depth, unit, **{"TC": 2.5, **curves})


def table(name, rows, more=""):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    lines = (",".join(map(str, row)) for row in rows)
    return "--temperature", write(path, "\n".join([f"depth (m),temp (degC){more}", *lines]))


def log(name, gradient=0.024, surface=10, base=1000):
    return table(name, [(z, surface + gradient * z) for z in range(0, base + 1, 5)])


def codes(summary):
    return {each["code"] for each in summary["warning_records"]}


def two_formations():
    """A synthetic well whose upper formation truly conducts 2.0, where its log says 2.5."""
    tops = write(Path("tops.csv"), "formation,top (m)\nUpper,0\nLower,1000")
    true = 10 + 0.06 * (np.minimum(DEPTH, 1000) / 2 + np.maximum(DEPTH - 1000, 0) / 2.5)
    return (
        "heatflow",
        well(),
        "--tops",
        tops,
        *table("t.csv", zip(DEPTH, true, strict=True)),
        *GIVEN,
    )


def test_factors_find_the_true_tc_of_each_formation():
    exact = sets({"heatflow.heat_flow_error": 0})
    summary = call_json(*two_formations(), *PLAIN, *exact)
    upper, lower = summary["tc_factors"]
    assert (upper["name"], lower["name"]) == ("Upper", "Lower")
    assert (upper["factor"], lower["factor"]) == approx((0.8, 1), abs=0.01)
    assert upper["prior_error"] == approx(0.1) and 0 < upper["error"] < 0.02
    assert "tc_moved" in codes(summary)


def test_a_factor_s_error_meets_the_closed_form():
    # One layer and one exact reading fix ln q - ln k. Each had 0.1, so each keeps 0.1/sqrt(2).
    errors = {"heat_flow_error": 0.1, "surface_temperature_error": 0, "tc_error_shared": 1}
    settings = sets({f"heatflow.{key}": value for key, value in errors.items()})
    reading = table("t.csv", [(2000, 58, 0.01)], ",error")
    summary = call_json("heatflow", well(), *reading, *GIVEN, *PLAIN, *settings)
    assert summary["tc_factors"][0]["name"] == "0 to 300 m"
    for each in summary["tc_factors"]:
        assert (each["factor"], each["error"]) == approx((1, 0.1 / 2**0.5), rel=1e-3)
    assert summary["uncertainty_mw_m2"] == approx(6 / 2**0.5, rel=1e-3)
    assert "tc_moved" not in codes(summary)


def test_one_heat_flow_and_one_misfit_everywhere():
    arguments = *two_formations(), PLAIN[1]
    printed, summary = call(*arguments).output, call_json(*arguments, "--no-plots")
    las, (row,) = (
        lasio.read("thermlog_out/A-1_temp.las"),
        read_csv(Path("thermlog_out/heatflow.csv")),
    )
    flow, measured = las["HFLOW"][0], np.loadtxt("t.csv", delimiter=",", skiprows=1)[:, 1]
    rms = np.sqrt(np.mean((las["TEMP_MODEL"] - measured) ** 2))
    assert flow > 61 and summary["given_heat_flow_mw_m2"] == 60
    noted = las.other.split("\nheat_flow_mw_m2: ")[1].split()[0]
    flows = [summary[f"{each}heat_flow_mw_m2"] for each in ("", "surface_", "adjusted_")]
    assert [*flows, float(row["heat_flow_mw_m2"]), float(noted)] == approx([flow] * 5, abs=1e-3)
    assert [summary["misfit"]["rms_k"], float(row["misfit_rms_k"])] == approx([rms] * 2, abs=1e-3)
    assert summary["surface_temperature_degc"] == approx(las["TEMP_MODEL"][0], abs=1e-3)
    assert f"heat flow {flow:.1f}" in printed and f"{rms:.2f} K rms" in printed
    assert f"Upper  {summary['tc_factors'][0]['factor']:.2f}" in printed


@pytest.mark.parametrize(
    ("depth", "rise", "is_warned"), [(900, 0, True), (1200, 2.03, True), (1900, 9.73, False)]
)
def test_a_correction_narrows_the_band_by_what_it_adds(depth, rise, is_warned):
    def fitted(method, degc):
        reading = table("t.csv", [(depth, degc, "bht")], ",kind")
        settings = sets(
            {"heatflow.bht_correction": method, "heatflow.surface_temperature_error": 0}
        )
        return call_json("heatflow", well(), *reading, *GIVEN[2:], *PLAIN, *settings)

    raw, corrected = fitted("none", 40 + rise), fitted("harrison", 40)
    ratio = corrected["uncertainty_from_fit_mw_m2"] / raw["uncertainty_from_fit_mw_m2"]
    assert ratio == approx((15 - 6 * min(rise / 5, 1)) / 15, abs=1e-3)
    assert ("bht_uncorrected" in codes(corrected)) == is_warned


def test_permafrost_is_warned_of_with_the_way_round_it():
    arguments = "heatflow", well(), *log("t.csv", surface=-6), *PLAIN
    assert "--top 246" in call(*arguments).output
    assert "permafrost" not in codes(call_json(*arguments, "--top", 246))


def test_each_file_s_kind_is_judged_alone():
    files = *log("log.csv"), *table("deep.csv", [(2000, 78)])
    summary = call_json("heatflow", well(), *files, *PLAIN)
    assert summary["temperature_files"] == ["log.csv", "deep.csv"]
    # Weights of 20 readings of 1 K over 1 km and one of 5 K. As part of the log it would add 3.
    assert 60.1 < summary["heat_flow_mw_m2"] < 62 and summary["misfit"]["points"] == 202


def test_files_go_to_the_wells_whose_names_they_bear():
    wells = [well(name) for name in ("A-1", "A-11", "B-2", "C-3")]
    las = make_las(Path("x.las"), DEPTH, header="UWI. C-3 :\n", TEMP=10 + 0.036 * DEPTH)
    files = (
        *log("A_1_temperature.csv", 0.02),
        *log("temp log A-11.csv", 0.028),
        *log("B-2/temperature.csv", 0.032),
        *log("A-1_ST2_temperature.csv"),
        *("--temperature", las, "--set=units.temperature=degC"),
    )
    said = call("heatflow", *wells, *files, *PLAIN, "-j", 1).output
    flows = [float(row["heat_flow_mw_m2"]) for row in read_csv(Path("thermlog_out/heatflow.csv"))]
    assert flows == approx([50, 70, 80, 90], abs=0.01)
    assert "No well's result uses A-1_ST2_temperature.csv." in said


def test_two_files_that_log_the_same_depths_are_warned_of():
    files = *log("A-1_run1.csv", 0.02), *log("A-1_run2.csv")
    assert "logs_overlap" in codes(call_json("heatflow", well(), *files, *PLAIN))


def test_a_depth_with_a_unit_is_one_depth_in_every_well():
    wells = well(), well("B-2", "FT", np.arange(0, 6600.0, 10))
    targets = "--at", "1000m", "--at", "5000ft", "--at-tvd", "1500m", "--at", 500
    call("heatflow", *wells, *GIVEN, *PLAIN, *targets, "-j", 1)
    call("heatflow", wells[0], *GIVEN, *PLAIN, *targets)  # the other keeps its cells
    for row, metres in zip(read_csv(Path("thermlog_out/heatflow.csv")), (500, 152.4), strict=True):
        found = [float(row[f"temp_at_{each}"]) for each in ("1000m", "5000ft", "tvd_1500m", "500")]
        assert found == approx(10 + 0.024 * np.array([1000, 1524, 1500, metres]), abs=1e-3)
    assert "not a depth" in call("heatflow", wells[0], *GIVEN, "--at", "3yd", status=2).output


def test_a_vertical_depth_in_a_deviated_well():
    path = well(TVD=np.minimum(DEPTH, 500 + DEPTH / 2))
    arguments = "heatflow", path, *GIVEN, *PLAIN, "--set=datum.height=20"
    inside, below = call_json(*arguments, "--at-tvd", 1200, "--at-tvd", 2000)["at"]
    assert [inside["depth"], below["depth"]] == approx([1400, 3000], abs=0.5)
    assert [inside["tvd"], below["tvd"]] == approx([1200, 2000], abs=0.01)
    assert inside["temp_model_degc"] == approx(10 + 0.024 * 1180) and below["extrapolated"]
    assert "does not pass" in call(*arguments, "--at-tvd", "14km", status=2).output
