from pathlib import Path

import lasio
import numpy as np
import pytest
from helpers import call, call_json, make_las, sets, write
from pytest import approx

DEPTH = np.arange(2001.0)
FORWARD = ("--heat-flow", 60, "--surface-temperature", 10)
HISTORY = "time (ka),step (K)\n70,-10\n10,10\n"


def heatflow(*options, settings=(), depth=DEPTH, **curves):
    """The summary and the written curves. TC does not change with temperature unless set."""
    well = make_las(Path("well.las"), depth, **{"TC": 2.5, **curves})
    settings = sets({"insitu.temperature": "none", **dict(settings)})
    summary = call_json("heatflow", well, "--no-plots", *options, *settings)
    return summary, lasio.read("thermlog_out/well_temp.las")


def measured(depth, temperature, heading="depth (m),temperature (degC)"):
    rows = (f"{z},{t}" for z, t in zip(depth, temperature, strict=True))
    return "--temperature", write(Path("measured.csv"), "\n".join([heading, *rows]))


def test_two_layers():
    _, las = heatflow(*FORWARD, TC=np.where(DEPTH <= 800, 2, 4))
    assert las["TEMP_MODEL"][[0, 800, 2000]] == approx(
        [10, 34, 10 + 0.06 * (800.5 / 2 + 1199.5 / 4)], abs=1e-4
    )
    assert las["TEMP_GRAD"][[400, 1400]] == approx([30, 15])


def test_uniform_heat_production():
    _, las = heatflow(*FORWARD, RHP=2)
    assert las["TEMP_MODEL"] == approx(10 + (0.06 * DEPTH - 1e-6 * DEPTH**2) / 2.5, abs=1e-4)
    assert las["HFLOW"] == approx(60 - 0.002 * DEPTH)


def test_from_a_temperature_and_heat_flow_at_depth():
    at_depth = {"heatflow.depth": 1000, "heatflow.temperature": 33.6}
    summary, las = heatflow("--heat-flow", 58, settings=at_depth, RHP=2)
    assert (summary["surface_temperature_degc"], las["HFLOW"][0]) == approx((10, 60))


def test_tc_at_temperature_meets_kirchhoff_s_closed_form():
    _, las = heatflow(*FORWARD, TC=4, settings={"insitu.temperature": "sekiguchi"})
    kelvin, b = las["TEMP_MODEL"] + 273.15, 358 * (1.0227 * 4 - 1.882)
    integral = (1.84 - 0.00068 * b) * (kelvin - 283.15) + b * np.log(kelvin / 283.15)
    assert integral == approx(0.06 * DEPTH, abs=1e-3)


def test_pressure_and_a_law_for_one_interval():
    config = write(Path("c.toml"), '[[interval]]\ntop = 1000\ninsitu.pressure = "fuchs_foerster"')
    tc = heatflow(*FORWARD, "-c", config, TC=3)[1]["TC_INSITU"]
    assert tc[[999, 2000]] == approx([3, 3.113 * (2.4 * 9.80665 * 2) ** 0.0197], abs=1e-4)


def test_the_band_carries_a_systematic_error():
    errors = {
        "tc_error": 0.2,
        "tc_error_shared": 1,
        "heat_flow_error": 0,
        "surface_temperature_error": 0,
    }
    _, las = heatflow(*FORWARD, settings={f"heatflow.{key}": v for key, v in errors.items()})
    assert [las["TEMP_P10"][-1], las["TEMP_P90"][-1]] == approx(
        [58 - 48 * 0.25632, 58 + 48 * 0.25632], abs=0.01
    )


def test_palaeoclimate_check_values():
    history = {"heatflow.palaeoclimate": str(write(Path("history.csv"), HISTORY))}
    flow = heatflow(*FORWARD, settings=history)[1]["HFLOW"]
    assert flow[[0, 500, 1000, 2000]] - 60 == approx([-15.618, -11.372, -2.896, 4.979], abs=2e-3)


@pytest.mark.parametrize("law", ["none", "sekiguchi", "vosteen"])
@pytest.mark.parametrize("history", [{}, {"heatflow.palaeoclimate": "example"}])
def test_forward_then_inverse_returns_the_heat_flow(law, history):
    well = {
        "settings": {"insitu.temperature": law, **history},
        "TC": 3 + np.sin(DEPTH / 70),
        "RHP": 1.5,
    }
    heatflow(*FORWARD, **well)
    log = Path("thermlog_out/well_temp.las").rename("forward.las")
    summary, _ = heatflow("--temperature", log, "--top", 300, "--base", 1700, **well)
    assert (summary["heat_flow_mw_m2"], summary["surface_temperature_degc"]) == approx(
        (60, 10), abs=1e-3
    )
    assert summary["misfit"]["rms_k"] < 1e-4
    assert summary["windows"][0]["heat_flow_mw_m2"] == approx(60 - 1.5 * 0.4, abs=0.02)


def test_tc_s_error_does_not_average_out():
    summary, _ = heatflow(*measured(DEPTH, 10 + 0.024 * DEPTH))
    assert (summary["heat_flow_mw_m2"], summary["uncertainty_mw_m2"]) == approx((60, 6))


def test_one_point_in_feet_and_fahrenheit_below_the_log():
    point = measured([7000], [32 + 1.8 * (10 + 0.024 * 2133.6)], "Depth (ft),BHT (°F)")
    summary, _ = heatflow(*point, "--surface-temperature", 10)
    assert (summary["heat_flow_mw_m2"], summary["tc_bridged_m"]["below"]) == approx((60, 133.6))


def test_a_corrected_temperature_is_preferred_and_said_so():
    table = write(Path("t.csv"), "depth (m),BHT (C),Horner T (C)\n1000,28,34")
    summary, _ = heatflow("--temperature", table, "--surface-temperature", 10)
    assert summary["heat_flow_mw_m2"] == approx(60)
    assert "'Horner T (C)' was used" in " ".join(summary["warnings"])


def test_a_unit_with_a_space_in_a_temperature_log():
    log = make_las(Path("t.las"), DEPTH, TEMP=("DEG F", 50 + 1.8 * 0.024 * DEPTH))
    assert heatflow("--temperature", log)[0]["heat_flow_mw_m2"] == approx(60)


def test_two_columns_with_no_header():
    tc, temperature = (
        write(Path("k.dat"), "10 2\n20 0\n30 2\n40 2"),
        write(Path("t.dat"), "10 5.3\n40 6.2"),
    )
    summary = call_json(
        "heatflow", tc, "--temperature", temperature, "--set", "insitu.temperature=none"
    )
    assert summary["heat_flow_mw_m2"] == approx(60)
    assert list(lasio.read("thermlog_out/k_temp.las").index) == [10, 20, 30, 40]
    assert Path("thermlog_out/k_temp.png").exists()


def test_the_top_and_gaps_are_bridged_and_reported():
    depth = DEPTH[500:]
    tc = np.select([depth <= 1000, depth <= 1200], [2, np.nan], 6)
    summary, las = heatflow(*FORWARD, depth=depth, TC=tc)
    assert summary["tc_bridged_m"] == {"above": 500, "gaps": 200, "below": 0}
    assert (las["TEMP_MODEL"][0], las["TC_INSITU"][600]) == approx((25, 3))
    _, las = heatflow(*FORWARD, depth=depth, TC=tc, settings={"heatflow.top_tc": 1})
    assert las["TEMP_MODEL"][0] == approx(40, abs=0.02)


def test_tc_on_every_second_row_has_no_gaps():
    assert heatflow(*FORWARD, TC=np.where(DEPTH % 2, np.nan, 2))[0]["tc_bridged_m"]["gaps"] == 0


def test_vertical_depth_and_datum():
    summary, _ = heatflow(*FORWARD)
    assert "taken as vertical" in " ".join(summary["warnings"])
    assert heatflow(*FORWARD, TVD=DEPTH / 2)[1]["TEMP_MODEL"][-1] == approx(34)
    for text in ("md (m),inc,azi\n0,60,10\n900,60,10", "md (m),tvd (m)\n1000,500"):
        survey = {"datum.survey": str(write(Path("survey.csv"), text))}
        assert heatflow(*FORWARD, settings=survey)[1]["TEMP_MODEL"][-1] == approx(34)
    temperature = heatflow(*FORWARD, settings={"datum.height": 100})[1]["TEMP_MODEL"]
    assert np.isnan(temperature[99]) and temperature[[100, 1100]] == approx([10, 34])


def test_depths_in_feet():
    points = measured(
        DEPTH, 10 + 0.024 * 0.3048 * (DEPTH + 20) + (DEPTH > 980), "depth (ft),temp (C)"
    )
    summary, _ = heatflow(
        *points, "--base", 1000, unit="FT", settings={"heatflow.temperature_shift": 20}
    )
    assert (summary["heat_flow_mw_m2"], summary["surface_temperature_degc"]) == approx((60, 10))


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ((), 2, "give --heat-flow"),
        (("--heat-flow", 60), 2, "--surface-temperature"),
        (("--heat-flow", 60, "--surface-temperature", 283), 2, "degC"),
        (("--heat-flow", 9000, "--surface-temperature", 10), 1, "mW/m2"),
        (("--temperature", "one.csv"), 1, "one depth"),
        (("--temperature", "one.csv", "--top", 900), 1, "no temperature to use"),
        (("--temperature", "remark.dat"), 1, "speaks of 'degF'"),
        ((*FORWARD, "--set=datum.survey=up.csv"), 1, "line 3: a station"),
        ((*FORWARD, "--set=datum.survey=blank.csv"), 1, "line 3: a station"),
        (("--temperature", "well.las"), 1, "no temperature curve"),
    ],
)
def test_likely_mistakes(options, status, message):
    write(Path("remark.dat"), "# MD(m) TEMP_LOG(degF)\n100 60\n900 90")
    write(Path("up.csv"), "md (m),tvd (m)\n0,0\n500,-500")
    write(Path("blank.csv"), "md (m),inc,azi\n300,60,180\n600,,180")
    write(Path("one.csv"), "depth (m),temperature (degC)\n500,30")
    well = make_las(Path("well.las"), DEPTH, TC=2.5)
    assert message in call("heatflow", well, *options, status=status).stderr
