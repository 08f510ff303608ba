"""The errors of a fitted heat flow and of its temperatures, in a synthetic well of TC 2."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
from helpers import make_las, write
from pytest import approx
from scipy.stats import linregress

import thermlog
from thermlog.temperature.band import tc_errors


def fitted(depth, degc, kind, config=(), **given):
    rows = (f"{z},{t},{kind},0.02" for z, t in zip(depth, degc, strict=True))
    table = "\n".join(["depth (m),temperature (degC),kind,error (K)", *rows])
    return thermlog.heatflow(
        make_las(Path("well.las"), np.arange(0, 2001.0, 5), TC=2),
        temperature=write(Path("measured.csv"), table),
        config={"insitu.temperature": "none", **dict(config)},
        **given,
    ).summary


def test_the_error_of_heat_flow_is_that_of_a_regression_s_slope():
    depth, degc = np.array([400, 800, 1200, 1600, 2000]), [23, 33, 47.5, 57, 70.5]
    found = fitted(depth, degc, "log", {"heatflow.tc_error": 0})["interval"]
    line = linregress(depth / 2, degc)
    assert found["heat_flow_mw_m2"] == approx(1000 * line.slope, rel=1e-3)
    assert found["uncertainty_mw_m2"] == approx(1000 * line.stderr, rel=1e-2)


def test_at_an_exact_reading_the_error_of_a_fitted_line_is_its_miss():
    """The line through 10 degC at the surface has 31 K/km, so it misses 45 degC by 4 K."""
    (found,) = fitted([1000, 2000], [45, 70], "dst", surface_temperature=10, at=1000)["at"]
    assert found["temp_model_degc"] == approx(41)
    assert (found["temp_p90_degc"] - 41) / 1.2816 == approx(4, rel=0.01)


def test_the_basin_s_error_is_common_in_full_and_the_rest_in_part():
    """An error of 0.25 is 0.15 of the basin's and 0.2 of the well's, in quadrature."""
    rock = SimpleNamespace(
        errors=np.full((2, 1), 0.25), basin_error=np.array([0.15]), bridged=np.array([False])
    )
    common, own = np.square(tc_errors(rock, 0.25))
    assert (common[0], own[0]) == approx((0.15**2 + 0.25 * 0.2**2, 0.75 * 0.2**2))
