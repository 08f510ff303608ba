import numpy as np
import pytest
from pytest import approx

from thermlog.files.tables.lab import published_equations
from thermlog.physics.fuchs import LOGS, best_prediction

EQUATIONS = {each.name: each for each in published_equations()}
CLASTIC = [each for each in EQUATIONS.values() if (each.quantity, each.group) == ("tc", "clastic")]
TYPICAL = {"rhob": 2.4, "nphi": 0.2, "u": 8, "dt": 260, "vsh": 0.4}


def best(**given):
    logs = {name: np.array([given.get(name, np.nan)]) for name in LOGS}
    return tuple(each[0] for each in best_prediction(CLASTIC, logs))


def test_all_231_are_there():
    assert set(EQUATIONS) == {f"{letter}{n}" for letter in "ABC" for n in range(1, 78)}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("A5", 10.73 - 2.223 * 2.4 - 9.21 * 0.2),
        ("A17", 3.92 - 5.11 * 0.2),
        ("A58", 4.17 - 3.89 * 0.2 - 1.78 * 0.4),
        ("C19", -376.7 + 6.747 * 260),
    ],
)
def test_appendix_coefficients(name, expected):
    assert EQUATIONS[name].predict(TYPICAL) == approx(expected)


@pytest.mark.parametrize("number", range(1, 78))
def test_the_three_properties_share_their_logs(number):
    """In print, the DT column of B58 to B77 sits one row too high."""
    a, b, c = (EQUATIONS[f"{letter}{number}"].slopes.keys() for letter in "ABC")
    assert a == b == c


def test_lowest_error_among_the_logs_at_hand():
    assert best(nphi=0.2, vsh=0.4) == approx((2.68, 58, False))


def test_log_outside_the_fitted_range_is_not_used():
    value, number, passed_over = best(nphi=0.55, vsh=0.4)
    assert (number, passed_over) == (51, True)
    assert value == approx(EQUATIONS["A51"].predict({"vsh": 0.4}))


def test_result_below_water_passes_to_the_next_equation():
    assert EQUATIONS["A58"].predict({"nphi": 0.49, "vsh": 1}) < 0.6
    value, number, passed_over = best(nphi=0.49, vsh=1)
    assert value >= 0.6 and number != 58 and passed_over


def test_no_log_no_value():
    value, number, _ = best()
    assert np.isnan(value) and number == 0
