import numpy as np
import pytest
from helpers import interpret
from pytest import approx

from thermlog import ConfigError

TOPS = "formation,top (m)\nUpper,1000\nZechstein 1,1010\nZechstein 2,1020\nLower,1030"
DEPTH = 1000.5 + np.arange(40)


def fixed(*intervals, tops=None, depth=DEPTH, **more):
    settings = {"model": "fixed", "fixed.tc": 2, "interval": list(intervals)}
    return interpret(settings, tops=tops, depth=depth, GR=50, **more)


def four(**place):
    return {**place, "fixed": {"tc": 4}}


def test_an_interval_holds_its_top_but_not_its_base():
    assert list(fixed(four(top=1001.5, base=1003.5)).curves["TC"][:5]) == [2, 4, 4, 2, 2]


def test_depths_in_another_unit():
    result = fixed(four(top=304.8, base=307.848, depth_unit="m"), unit="FT")
    assert (result.curves["TC"] == np.where(DEPTH < 1010, 4, 2)).all()


def test_by_formation_pattern():
    tc = fixed(four(formation="zechstein*"), tops=TOPS).curves["TC"]
    assert (tc == np.repeat([2, 4, 4, 2], 10)).all()


@pytest.mark.parametrize(("name", "tc"), [("l7-4", 4), ("L07*", 4), ("0071", 4), ("L07-05", 2)])
def test_by_well(name, tc):
    result = fixed(four(well=name), header="WELL. L07-04 :\nUWI. 0071 :")
    assert (result.curves["TC"] == tc).all()


def test_an_interval_that_matches_nothing_is_warned_of():
    assert "Did you mean 'Upper'" in " ".join(fixed(four(formation="Uper"), tops=TOPS).warnings)
    assert "holds no sample" in " ".join(fixed(four(top=1, base=2)).warnings)


def test_tops_off_the_log_and_an_idle_fixed_value_are_warned_of():
    assert "Check their unit" in " ".join(fixed(tops="formation,top (m)\nA,3300").warnings)
    assert "Not used by interpret: fixed.tc" in " ".join(interpret({"fixed.tc": 2}, GR=50).warnings)


def test_overlap_with_a_formation_is_refused():
    with pytest.raises(ConfigError, match="overlap"):
        fixed(four(formation="Upper"), four(top=1005, base=1015), tops=TOPS)


def test_a_change_of_step_is_no_gap_but_a_jump_is():
    depth = np.r_[1000 + np.arange(100) / 10, 1011 + 2 * np.arange(45)]
    assert fixed(four(top=1010), depth=depth).summary["tc"]["harmonic_mean"] == approx(
        100 / 27.5, rel=0.01
    )
    tops, depth = "formation,top (m)\nA,1000", np.r_[DEPTH, DEPTH + 160]
    assert fixed(tops=tops, depth=depth).summary["intervals"][0]["coverage"] == approx(
        0.4, abs=0.01
    )


def test_means_are_weighted_by_thickness():
    depth = np.r_[1000.5 + np.arange(10), 1010.5, 1011 + np.arange(37) / 4]
    result = fixed(four(top=1010), tops="formation,top (m),base (m)\nAll,1000,1040", depth=depth)
    row, upper, lower = result.summary["intervals"][0], 10, 10.125
    assert row["tc_harmonic"] == approx((upper + lower) / (upper / 2 + lower / 4), abs=1e-3)
    assert row["tc_arithmetic"] == approx((2 * upper + 4 * lower) / (upper + lower), abs=1e-3)
    assert (row["thickness"], row["coverage"], row["tc_std"]) == approx((40, 0.5, 1), abs=0.01)
    assert row["tc_p10"] < row["tc_harmonic"] < row["tc_p90"]
