"""The band of a published model, worked by hand for one synthetic sample."""

import numpy as np
from helpers import PLAIN, sample
from pytest import approx

GEOMETRIC = PLAIN | {"model": "geometric"}


def errors(found):
    """The standard deviations of ln TC, below and above."""
    return np.log([found["TC"] / found["TC_P10"], found["TC_P90"] / found["TC"]]) / 1.2816


def test_the_errors_of_the_law_of_porosity_and_of_shale_volume_add_in_quadrature():
    found = sample(GEOMETRIC | {"rock": "sandstone"}, GR=20, RHOB=2.32)
    parts = 0.13, 0.015 * np.log(7.7 / 0.62), 0.1 * np.log(7.7 / 2)
    assert errors(found) == approx(np.linalg.norm(parts), rel=1e-3)


def test_the_chance_of_another_rock_widens_only_the_side_on_which_that_rock_lies():
    """Sandstone conducts better than shale, and the two make up the clastics."""
    logs = {"GR": 75, "RHOB": 2.32}
    either, shale = (sample(GEOMETRIC | {"rock": rock}, **logs) for rock in ("clastic", "shale"))
    assert either["ROCK"] == shale["ROCK"]
    down, up = errors(either) - errors(shale)
    assert down == approx(0, abs=1e-6) and up > 0.01
