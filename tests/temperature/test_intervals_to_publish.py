"""The figures of a fitted interval, the IHFC's table, and the report of a well with given TC."""

from pathlib import Path

import numpy as np
import pytest
import validation
from helpers import call, call_json, make_las, needs_real_data, read_csv, write
from pytest import approx

DEPTH = np.arange(0, 2001.0, 5)
PLAIN = "--no-plots", "--set=insitu.temperature=none"
HEADER = "LATI. 52.5 :\nLONG. 13.25 :"


def well(name="A-1", tc=2.5):
    return make_las(Path(f"{name}.las"), DEPTH, TC=tc, header=HEADER)


def log(degc):
    rows = (f"{z},{t}" for z, t in zip(DEPTH, degc, strict=True))
    return "--temperature", write(Path("t.csv"), "\n".join(["depth (m),temp (degC)", *rows]))


def steps(interval):
    return {c["name"]: [c["before_mw_m2"], c["after_mw_m2"]] for c in interval["corrections"]}


def test_gradient_times_tc_is_the_heat_flow_in_layered_rock():
    layers = write(Path("layers.csv"), "top (m),base (m),tc\n0,500,1.5\n500,2000,3")
    degc = np.interp(DEPTH, [0, 500, 2000], [10, 30, 60])
    found = call_json("heatflow", layers, *log(degc), *PLAIN)
    whole, last = found["interval"], found["windows"][-1]
    assert whole["gradient_k_km"] == approx(1000 * np.polyfit(DEPTH, degc, 1)[0])
    assert whole["gradient_k_km"] * whole["tc_insitu"] == approx(60, rel=1e-4)
    assert (whole["points"], whole["corrections"]) == (401, [])
    assert [last[key] for key in ("gradient_k_km", "tc_insitu", "tc_error")] == approx([20, 3, 0.3])


@pytest.mark.parametrize("value", [1, 2.5])
def test_heat_production_as_one_value(value):
    degc = 10 + (0.06 * DEPTH - 1e-6 * value * DEPTH**2 / 2) / 2.5
    setting = f"--set=heatflow.heat_production={value}"
    found = call_json("heatflow", well(), *log(degc), setting, *PLAIN)
    assert found["heat_flow_mw_m2"] == approx(60) and found["intervals"][0]["rhp"] == approx(value)
    assert steps(found["interval"])["heat_production"] == approx([60 - value] * 2)


def test_past_climate_is_a_step_of_its_own():
    # -10 K at 70,000 years and +10 K at 10,000 add 4.979 mW/m2 at 2000 m, by the error function.
    history = write(Path("ice.csv"), "years ago,step (K)\n70000,-10\n10000,10")
    more = f"--set=heatflow.palaeoclimate={history}", "--top", 1990
    found = call_json("heatflow", well(), *log(10 + 0.024 * DEPTH), *more, *PLAIN)["interval"]
    assert steps(found) == {"palaeoclimate": approx([60, 55.02], abs=0.03)}
    assert found["corrected_gradient_k_km"] == approx(55.02 / 2.5, abs=0.02)


def test_a_batch_of_corrected_readings_in_the_ihfcs_columns():
    head = "well,depth (m),temp (degC),kind,shut-in (h),circulation (h)\n"
    rows = "A-1,2000,115,bht,8,10\nA-1,2000,120,bht,12,10\nB-2,1000,34,dst\nC-3,1000,34,dst"
    wells = "well,kb elevation (m),ground elevation (m),heat flow\nA-1,50,50,\nB-2,,,\nC-3,,,60"
    said = call(
        *("heatflow", well(), well("B-2"), well("C-3"), "--ihfc=ihfc.csv", "-j1", *PLAIN),
        *("--temperature", write(Path("t.csv"), head + rows), "--surface-temperature=10"),
        *("--wells", write(Path("wells.csv"), wells), "--set=heatflow.bht_correction=horner"),
    ).output
    a, b = read_csv(Path("ihfc.csv"))
    assert "no row for C-3" in said and len(a) == 62
    # Horner's line gives 134.80 degC.
    numbers = {"q": 156, "qc": 156, "T_grad_mean": 55, "T_grad_mean_cor": 62.4, "tc_mean": 2.5}
    numbers |= {"q_top": 0, "q_bottom": 2000, "T_shutin_bottom": 12, "lat_NS": 52.5}
    assert {key: float(a[key]) for key in numbers} == approx(numbers, abs=0.01)
    assert a["c_comment"] == "horner: 137.5 to 156.0 mW/m2" and a["elevation"] == "50.0"
    words = [a[key] for key in ("T_method_top", "T_method_bottom", "T_corr_bottom")]
    assert words == ["[SUR]", "[cBHT]", "[Horner plot]"] and b["T_method_bottom"] == "[DST]"
    assert float(b["T_grad_uncertainty"]) == approx(np.hypot(1.5, 1.5))
    unknown = (
        "elevation",
        "tc_source",
        "corr_PAL_flag",
        "T_grad_mean_cor",
        "T_corr_bottom",
        "q_date",
    )
    assert not any(b[key] for key in unknown)


def test_each_window_has_a_row_and_only_the_whole_is_relevant():
    more = "--no-plots", "--ihfc=ihfc.csv", "--set=heatflow.window=1000"
    call("heatflow", well(), *log(10 + 0.024 * DEPTH), *more)
    rows = read_csv(Path("ihfc.csv"))
    found = [(float(row["q_top"]), float(row["q_bottom"]), row["relevant_child"]) for row in rows]
    assert found == [(0, 2000, "[Yes]"), (0, 1000, "[No]"), (1000, 2000, "[No]")]
    assert rows[0]["tc_pT_function"] == "[T - Sekiguchi (1984)]"
    assert rows[0]["c_comment"].startswith("tc_in_situ: 60.0 to ")


def test_ihfc_refuses_a_field_and_spares_an_input():
    start = "heatflow", well(), *log(10 + 0.024 * DEPTH), *PLAIN
    assert "Leave out --field" in call(*start, "--ihfc=x.csv", "--field", status=2).output
    assert "would replace an input" in call(*start, "--ihfc=t.csv", status=1).output


def test_the_report_of_a_well_whose_tc_is_core():
    rows = (f"{z},{2 if z < 1000 else 3}" for z in DEPTH)
    core = write(Path("core.csv"), "\n".join(["depth (m),tc (W/m/K)", *rows]))
    tops = write(Path("tops.csv"), "formation,top (m)\nUpper,0\nLower,1000")
    call("heatflow", core, "--tops", tops, "--heat-flow=60", "--surface-temperature=10", *PLAIN)
    assert "1 well; 0 to look at" in call("report", "thermlog_out").output
    found = read_csv(Path("thermlog_out/formations.csv"))
    numbers = [float(row[key]) for row in found for key in ("tc_harmonic", "temp_mid")]
    assert numbers == approx([2, 25, 3, 50], abs=0.05)
    page = Path("thermlog_out/report.html").read_text()
    assert "The TC of core was given" in page and "Models used here" not in page


@needs_real_data
def test_outokumpus_gradient_times_its_tc():
    found = validation.outokumpu(2000, 2500)["interval"]
    product = found["gradient_k_km"] * found["tc_insitu"]
    assert product == approx(found["uncorrected_mw_m2"], rel=0.03)


def test_a_line_held_at_the_surface_has_its_top_there():
    # The readings differ by 14 K/km, but from the surface the slope is (24 + 2 x 38) / (1 + 4).
    rows = "depth (m),temp (degC),kind,error\n1000,34,dst,1\n2000,48,dst,1"
    given = "--temperature", write(Path("t.csv"), rows), "--surface-temperature=10"
    found = call_json("heatflow", well(), *given, *PLAIN)["interval"]
    assert [found[key] for key in ("top", "base", "gradient_k_km")] == approx([0, 2000, 20])
