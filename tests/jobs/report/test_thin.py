import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from thermlog.jobs.report.wells import commonest, extremes


@given(st.lists(st.floats(-9, 9) | st.just(np.nan), min_size=1, max_size=300), st.integers(4, 40))
def test_thinning_keeps_the_extremes(values, bins):
    values = np.array(values)
    kept = values[extremes(values, bins)]
    assert len(kept) <= 3 * bins + 2
    for how in (np.fmin, np.fmax):
        np.testing.assert_equal(how.reduce(kept), how.reduce(values))


def test_a_gap_stays_a_gap():
    values = np.where(abs(np.arange(1000) - 500) < 10, np.nan, 1)
    assert {490, 491, 510} <= set(extremes(values, 8).tolist())


def test_the_commonest_rock_stands_for_a_bin():
    codes = np.array([2, 1, 1, 1, 3, 2, 2, 2.0])
    assert commonest(codes, 2).tolist() == [0, 1, 5, 7]
