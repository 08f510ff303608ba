"""Vertical depths of synthetic wells, worked by hand."""

from pathlib import Path

import numpy as np
from helpers import make_las
from pytest import approx

import thermlog
from thermlog.base.notices import collecting
from thermlog.well.column import DepthColumn, burial

DEPTH = np.arange(0, 2001.0, 10)


def vertical(settings, **curves):
    config = thermlog.load_config(overrides=settings)
    well = thermlog.read_well(make_las(Path("well.las"), DEPTH, GR=50, **curves), config)
    with collecting():
        return burial(well, config)


def test_with_only_a_final_vertical_depth_the_hole_is_an_arc():
    """A cubic stands in for the arc, and at 30 degrees the two agree within half a metre."""
    radius = 2000 / np.radians(30)
    arc = radius * np.sin(DEPTH / radius)
    found = vertical({"datum.total_depth": 2000, "datum.final_vertical_depth": float(arc[-1])})
    assert found == approx(arc, abs=0.5)


def test_a_hole_that_slants_above_the_sea_bed_counts_from_where_it_meets_it():
    found = vertical({"datum.height": 200}, TVD=0.95 * DEPTH)
    assert found[20:] == approx(0.95 * (DEPTH[20:] - 200))


def test_below_the_column_the_hole_is_vertical():
    column = DepthColumn(DEPTH, 0.8 * DEPTH, "")
    assert column.vertical_at(np.array([1000, 2300])) == approx([800, 1600 + 300])
