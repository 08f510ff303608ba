"""What would narrow the band in one synthetic well of TC 2: closed forms, and real refits."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import call, make_las, read_csv, sets
from pytest import approx

import thermlog

WIDTH = 2 * 1.2816  # of the 80 % band, in standard deviations
# Variances at 2000 m in K^2. The rise is 60 K; half of TC's variance is that of 300 m layers.
SURFACE, FLOW, TC, TEST = 1.5**2, 6**2, (6**2 + 6 * 0.9**2 + 0.6**2) / 2, 1.5**2


@pytest.fixture(autouse=True)
def _well(_in_a_scratch_folder):
    make_las(Path("well.las"), np.arange(0, 3001.0, 5), TC=2)


def target(readings=(), at=2000, law="none", heat_flow=60, surface=10, **keys):
    table = pd.DataFrame(readings, columns=["depth (m)", "temperature (degC)", "kind"])
    return thermlog.heatflow(
        "well.las",
        heat_flow=heat_flow,
        surface_temperature=surface,
        temperature=table if readings else None,
        at=at,
        config={"insitu.temperature": law, **{f"heatflow.{k}": v for k, v in keys.items()}},
    ).summary["at"][0]


def width(found):
    return found["temp_p90_degc"] - found["temp_p10_degc"]


def variances(found):
    return {name: (each / WIDTH) ** 2 for name, each in found["band_if_known"].items()}


def together(*variances):
    """The variance that is left by independent estimates of one thing."""
    return 1 / sum(1 / each for each in variances)


def test_with_no_readings_each_error_drops_out():
    expected = {
        "heat_flow": SURFACE + TC,
        "tc": SURFACE + FLOW,
        "surface_temperature": FLOW + TC,
        "one_test": together(SURFACE + FLOW + TC, TEST),
    }
    assert variances(target()) == approx(expected, rel=5e-3)


def test_a_reading_at_the_target_leaves_little_to_gain():
    expected = {
        "heat_flow": together(SURFACE + TC, TEST),
        "tc": together(SURFACE + FLOW, TEST),
        "surface_temperature": together(FLOW + TC, TEST),
        "one_test": together(SURFACE + FLOW + TC, TEST, TEST),
    }
    assert variances(target([(2000, 70, "dst")])) == approx(expected, rel=5e-3)


def test_the_surface_is_not_the_depth_at_which_a_temperature_is_given():
    """The target's rise is that of the rock above, so T = 2 T_given - T_surface."""
    found = target(surface=None, depth=1000, temperature=40, tc_error=0)
    above = 3**2
    left = SURFACE + above - (SURFACE - above) ** 2 / (SURFACE + above)
    assert variances(found)["surface_temperature"] == approx(left, rel=5e-3)


BHT = [(1500, 50, "corrected"), (2400, 90, "corrected")]
LOG = [(z, 10 + 0.03 * z + np.sin(z / 300), "log") for z in range(100, 1500, 20)]


@pytest.mark.parametrize(
    ("readings", "heat_flow", "at"),
    [([], 60, 2000), ([], 60, 3500), (BHT, 60, 2000), (BHT, None, 2800), (LOG, None, 2800)],
    ids=["forward", "below the log", "adjusted", "fitted to points", "fitted to a log"],
)
def test_one_test_agrees_with_adding_it(readings, heat_flow, at):
    given = {"at": at, "law": "sekiguchi", "heat_flow": heat_flow}
    before = target(readings, **given)
    after = target([*readings, (at, before["temp_model_degc"], "dst")], **given)
    assert before["band_if_known"]["one_test"] == approx(width(after), rel=1e-3)


@pytest.mark.parametrize("name", ["heat_flow", "tc", "surface_temperature"])
def test_knowing_agrees_with_giving_no_error(name):
    readings = [(1000, 40, "dst")]
    exact = target(readings, **{f"{name}_error": 0})
    assert target(readings)["band_if_known"][name] == approx(width(exact), rel=5e-3)


def test_the_terminal_and_the_tables():
    given = "--heat-flow=60", "--surface-temperature=10", *sets({"insitu.temperature": "none"})
    said = call("heatflow", "well.las", *given, "--at=1500", "--at=2000", "--no-plots").stdout
    assert (
        "At 2000 m, one drill-stem test would narrow the band most, from 19.7 K to 3.8; "
        "knowing the heat flow would leave 12.3."
    ) in said
    (row,) = read_csv(Path("thermlog_out/heatflow.csv"))
    (layer,) = read_csv(Path("thermlog_out/well_temp_intervals.csv"))
    for cell in (row["temp_at_1500_band_if_known_tc"], layer["band_if_known_tc"]):
        assert float(cell) == approx(WIDTH * np.hypot(1.5, 4.5), rel=1e-3)
