"""The fast reader and writer of digits, against Python's own."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermlog.files.numbers import format_column, parse_column


def column(words):
    width = max(map(len, words))
    return np.array([word.rjust(width).encode() for word in words])


@given(
    st.lists(
        st.tuples(st.floats(-1e9, 1e9), st.sampled_from([".4f", ".4f", ".2f", "g"])), min_size=1
    )
)
def test_reading_gives_the_nearest_float(numbers):
    words = [format(*pair) for pair in numbers]
    assert parse_column(column(words)).tolist() == list(map(float, words))


@pytest.mark.parametrize(
    "word", ["1-2.50", "--1.50", "1..50", "1.-5", "a.50", "1_0.50", "-.", "1 2.50"]
)
def test_text_is_not_read_as_a_number(word):
    with pytest.raises(ValueError):
        parse_column(column([word, "1.50", "1.50"]))


@given(st.lists(st.integers(-(10**12), 10**12), min_size=1), st.integers(0, 4))
def test_writing(units, decimals):
    values = [unit / 10**decimals for unit in units]
    text = format_column(np.array(values), decimals, b"-999.25")
    assert [word.strip().decode() for word in text] == [f"{value:.{decimals}f}" for value in values]
