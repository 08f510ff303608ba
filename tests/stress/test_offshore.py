"""Pore pressure under the sea, in a synthetic well."""

from pathlib import Path

import numpy as np
from helpers import call, call_json, make_las, sets
from pytest import approx


def test_a_pressure_gradient_counts_from_sea_level():
    well = make_las(Path("well.las"), np.arange(1900, 2001), RHOB=2.32, DT=260)
    call("run", well, "--no-plots")
    given = {"datum.height": 330, "stress.water_depth": 300, "stress.pressure_gradient": 12}
    found = call_json("stress", "thermlog_out/well_tc.las", "--no-plots", *sets(given))
    assert found["deepest"][1]["mpa"] == approx(12 * (2000 - 30) / 1000)
