"""The quick operations along depth, against their plain definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from thermlog.base.arrays import highest_row, known_mean, local_steps, percentile, running_mean


@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=300), st.floats(0, 100))
def test_a_percentile_is_that_of_numpy_without_the_nulls(values, share):
    found = percentile(np.array([np.nan, *values]), share)
    assert found == approx(np.percentile(values, share), abs=1e-6)


@given(st.lists(st.integers(1, 9), min_size=1, max_size=20))
def test_the_local_step_is_the_median_of_five_and_the_usual_one_at_least(steps):
    usual = np.median(steps)
    padded = [usual, usual, *steps, usual, usual]
    expected = [max(np.median(padded[at : at + 5]), usual) for at in range(len(steps))]
    assert local_steps(np.cumsum([0.0, *steps])).tolist() == expected


@pytest.mark.parametrize("kind", [float, bool])
@pytest.mark.parametrize("reach", [0, 2, 50])
def test_running_mean(kind, reach):
    values = np.array([3, 0, 0, 1, 4, 0, 9], kind)
    expected = [values[max(at - reach, 0) : at + reach + 1].mean() for at in range(7)]
    assert running_mean(values, reach) == approx(expected)


def test_known_mean():
    values = np.array([2, 4, np.nan, np.nan, np.nan, 9])
    assert known_mean(values, 1) == approx([3, 3, 4, np.nan, 9, 9], nan_ok=True)


def test_the_first_of_equal_rows_is_the_highest():
    values = np.random.default_rng(0).integers(0, 3, (7, 200))
    assert (highest_row(values) == values.argmax(axis=0)).all()
