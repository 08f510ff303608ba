"""TC at temperature and pressure, the path of a well, and stress."""

import numpy as np
import pytest
from pytest import approx

from thermlog.physics import insitu, stress
from thermlog.physics.conduction import bullard, palaeoclimate_flow
from thermlog.physics.survey import minimum_curvature

LAWS = (insitu.sekiguchi, insitu.vosteen, insitu.zoth_haenel, insitu.somerton)


def test_check_values_at_100_degrees():
    assert (insitu.sekiguchi(3, 100), insitu.somerton(3, 100)) == approx((2.689, 2.658), abs=1e-3)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("tc", [0.3, 1.5, 6.5])
def test_a_law_changes_nothing_at_20_degrees_and_stays_sane(law, tc):
    assert law(tc, 20) == approx(tc, rel=0.005)
    assert 0.25 * tc < law(tc, 250) < 4 * tc
    assert law(tc, -20) > 0.4 * tc


@pytest.mark.parametrize(
    ("crystalline", "a", "b"), [(False, 0.0034, 0.0039), (True, 0.003, 0.0042)]
)
def test_vosteen_starts_from_zero_degrees(crystalline, a, b):
    at_20, at_150 = (3 / (0.99 + t * (a - b / 3)) for t in (20, 150))
    assert insitu.vosteen(at_20, 150, crystalline) == approx(at_150)


def test_salt_and_pressure():
    assert insitu.zoth_haenel(5.89, 50) == approx(5.29)
    assert insitu.fuchs_foerster(3, 50) == approx(3.113 * 50**0.0197)


def uniform_flow(at, years, steps):
    """In mW/m2, with TC 2.5 and a diffusivity of 1 mm2/s."""
    rock = np.zeros(1), np.array([2.5]), np.array([2.5e6])
    return 1000 * palaeoclimate_flow(at, *rock, np.array(years), np.array(steps))


def test_palaeoclimate_check_values():
    flow = uniform_flow(np.array([0, 500, 1000, 2000.0]), [70_000, 10_000], [-10, 10])
    assert flow == approx([-15.618, -11.372, -2.896, 4.979], abs=2e-3)


def test_a_long_history_meets_the_closed_form():
    depth, years = np.linspace(0, 5000, 777), np.geomspace(1, 3e6, 70)
    steps, reach = np.cos(np.arange(70)), 2 * np.sqrt(1e-6 * years * 365.25 * 86400)
    each = -2500 * 2 / (np.sqrt(np.pi) * reach) * np.exp(-((depth[:, None] / reach) ** 2))
    assert uniform_flow(depth, years, steps) == approx(each @ steps, rel=2e-3, abs=0.02)


def test_water_against_two_other_correlations():
    t = np.array([5, 20, 60, 95.0])
    ratio = (t + 273.15) / 298.15
    ramires = 0.6065 * (-1.48445 + 4.12292 * ratio - 1.63866 * ratio**2)
    assert insitu.water_tc(t) == approx(ramires, rel=0.015)
    deming_chapman = 0.5648 + 1.878e-3 * 130 - 7.231e-6 * 130**2
    assert insitu.water_tc(130) == approx(deming_chapman, rel=0.01)


def test_solids_and_water_apart():
    assert insitu.sekiguchi_porous(1.2, 120, 0.45) / 1.2 == approx(1.04, abs=0.005)
    assert insitu.sekiguchi_porous(1.2, 120, 0) / 1.2 == approx(1.17, abs=0.005)


def test_bullard_error_is_that_of_least_squares():
    x, y = np.array([0, 1, 2, 3.0]), np.array([0, 1.2, 1.8, 3.1])
    (slope, intercept), covariance = np.polyfit(x, y, 1, cov=True)
    line = bullard(x, y, independent=4)
    assert (line.heat_flow, line.surface_temperature) == approx((slope, intercept))
    assert line.error == approx(np.sqrt(covariance[0, 0]))


def test_a_quarter_circle_then_horizontal():
    radius, along = 2000 / np.pi, np.array([0, 333, 1000, 1500.0])
    found = minimum_curvature(along, np.array([0, 1000.0]), np.array([0, 90.0]), np.zeros(2))
    assert found == approx(radius * np.sin(np.minimum(along, 1000) / radius), abs=1e-4)


def test_a_straight_slanted_hole():
    found = minimum_curvature(np.array([700.0]), np.array([0, 900.0]), np.full(2, 60), np.zeros(2))
    assert found == approx(350)


def test_quartz_modulus():
    assert stress.quartz_bulk_modulus(100) == approx(38.1 - 0.41 - 0.32)
