"""Equations of docs/joint.md, worked by hand for synthetic logs."""

from types import SimpleNamespace

import numpy as np
from helpers import interpret
from pytest import approx

from thermlog.conductivity.joint.band import _pool

DEPTH = np.arange(0, 4001.0)
SHALE = {"rock": "shale", "shale.gr_clean": 20, "shale.gr_shale": 120}


def burial_shift(logged, at):
    """The shift in m at some depths, where so many m of density at 2000 m show a tight shale.

    With a gamma ray alone, porosity depends only on the depth on the trend. So the same well
    without the density tells which depth each porosity belongs to.
    """
    rhob = np.where((DEPTH >= 2000) & (2000 + logged > DEPTH), 2.42, np.nan)
    shifted, plain = (
        interpret(SHALE, depth=DEPTH, GR=100, **more).curves["PHIT"]
        for more in ({"RHOB": rhob}, {})
    )
    return np.interp(-shifted[at], -plain, DEPTH) - at


def test_the_burial_shift_fades_by_1_over_e_in_1200_m():
    """Eq. 6.3, above the density log and below it."""
    far, near, below = burial_shift(20, [410, 1610, 3010])
    assert near > 100
    assert [far / near, below / near] == approx(np.exp([-1, -600 / 1200]), rel=0.01)


def test_a_short_log_shifts_the_trend_only_in_part():
    """Eqs. 6.2 and 6.3, with the weight of a metre of the usual shale at 2000 m."""
    trend = 0.03 + 0.57 * np.exp(-0.5 * 2)
    weight = np.array([3, 20]) * (0.5 * (trend - 0.03) / (0.22 * (trend + 0.05))) ** 2
    short, long = weight / (weight + 5)
    assert burial_shift(3, [1600]) / burial_shift(20, [1600]) == approx(short / long, rel=0.03)


def test_a_rock_s_variance_holds_the_gap_between_its_varieties():
    """Eq. 9.1. Two values 0.4 apart, at odds of 3 to 1, have the variance 3/16 x 0.4^2."""
    varieties, zero = SimpleNamespace(rock=np.array([1, 1])), np.zeros((2, 1))
    odds, log_tc = np.array([[3.0], [1]]), np.array([[1], [1.4]])
    fit = SimpleNamespace(odds=odds, porosity=zero, shale=zero, misfit=zero, spoiled=zero)
    _, mean, variance, *_ = _pool(varieties, fit, log_tc, zero + 0.01)
    assert (mean[0, 0], variance[0, 0]) == approx((1.1, 0.01 + 3 / 16 * 0.4**2))
