"""The band after calibration to synthetic core, worked by hand."""

import numpy as np
from pytest import approx

from thermlog.conductivity.core.calibrate import CoreResiduals, calibrated_errors
from thermlog.conductivity.core.corrections import Predictors


def test_a_rock_s_error_leans_on_that_of_all_rocks_as_on_five_more_points():
    rock, residuals = np.repeat([1, 2], 4), np.repeat([0.1, 0.3], 4)
    predictors = Predictors(np.arange(8.0), np.full(8, 2.0), rock, {}, [])
    core = CoreResiduals(np.arange(8), residuals, None)
    found = calibrated_errors(np.full((2, 8), 0.5), np.zeros(8), predictors, core, True)
    of_all = (0.1**2 + 0.3**2) / 2
    assert found == approx(np.tile(np.sqrt((4 * residuals**2 + 5 * of_all) / 9), (2, 1)))
