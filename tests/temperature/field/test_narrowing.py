"""What would narrow the band in synthetic fields, against fitting them again."""

from dataclasses import replace

import numpy as np
import pytest
from field_wells import GIVEN, OUT, fit, positions, rows, summary, table, tops, wells
from helpers import call
from msgspec import structs
from pytest import approx
from temperature.field.synthetic import USUAL, made

from thermlog.records.field import WellCells
from thermlog.records.measurements import Points, Temperatures
from thermlog.temperature.field.fit import fit_wells
from thermlog.temperature.field.prognosis import predict_wells

WIDTH = 2 * 1.2816  # of the 80 % band, in standard deviations


def one_test(depth, degc):
    reading = Temperatures.of(Points("test", np.array([depth]), np.array([degc])), "dst")
    return structs.replace(reading, error=np.array([1.5]))


def planned_and_refitted(field, drilled, config, number, target):
    """A planned well's row, and its band once it joins the fit with no log and one test."""
    model = fit_wells(drilled, config).model
    (planned,) = predict_wells(model, [[*field.planned(with_tops=True)][number]])
    row, cells = planned.rows[target], planned.cells
    site = structs.replace(planned.site, surface_temperature=drilled[0].site.surface_temperature)
    tested = WellCells(site, cells, one_test(row.depth, row.temp_model_degc), "m")
    sigma = fit_wells([*drilled, tested], config).solutions[-1].sigma
    return row, WIDTH * np.interp(row.depth, cells.along, sigma)


def unread_and_refitted(drilled, config):
    """The last well's band now, after one test as foretold, and after really adding that."""
    before, at = fit_wells(drilled, config).solutions[-1], -5
    reading = one_test(before.own.along[at], before.temperature[at])
    after = fit_wells([*drilled[:-1], structs.replace(drilled[-1], readings=reading)], config)
    sigma = after.solutions[-1].sigma
    return WIDTH * before.sigma[at], before.if_known["one_test"][at], WIDTH * sigma[at]


@pytest.fixture(scope="module")
def synthetic():
    return made(replace(USUAL, wells=20), 0)


@pytest.mark.parametrize("target", [0, 1])
def test_one_test_in_a_planned_well_agrees_with_adding_it(synthetic, target):
    row, refitted = planned_and_refitted(*synthetic, 0, target)
    assert refitted < 0.8 * (row.temp_p90_degc - row.temp_p10_degc)
    assert row.band_if_known.one_test == approx(refitted, rel=0.06)


def test_one_test_in_a_drilled_well_agrees_with_adding_it(synthetic):
    now, foretold, refitted = unread_and_refitted(*synthetic[1:])
    assert refitted < 0.8 * now and foretold == approx(refitted, rel=0.06)


def test_with_no_readings_the_four_errors_make_up_the_band():
    wells()
    fit(*GIVEN, *tops(), *positions(), "--at=1800")
    planned = table("planned.csv", "well,x,y", "P,501000,6000000")
    said = call("predict", OUT, "--wells", planned, "--at=2500", "--no-plots").stdout
    row = rows("prognosis")[0]
    for found in (summary("A_temp")["at"][0], summary("prognosis")["wells"][0]["targets"][0]):
        width, left = found["temp_p90_degc"] - found["temp_p10_degc"], found["band_if_known"]
        gains = {k: (width**2 - v**2) / WIDTH**2 for k, v in left.items() if k != "one_test"}
        assert sum(gains.values()) == approx((width / WIDTH) ** 2, rel=1e-3)
        assert gains["surface_temperature"] == approx(1.5**2, rel=1e-2)
        rise = found["temp_model_degc"] - 10
        assert gains["heat_flow"] == approx(rise**2 * (0.1**2 + 0.09**2 + 0.02**2), rel=1e-2)
    # The contact is 3 % unsure, and the gradient changes there by 20 K/km.
    assert gains["tops"] == approx((30 * 0.02) ** 2, rel=0.02)
    assert float(row["band_if_known_tops"]) == left["tops"]
    assert f"At 2500 m, one drill-stem test would narrow the band most, from {width:.1f} K" in said
