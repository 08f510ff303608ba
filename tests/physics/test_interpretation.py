import numpy as np
import pytest
from pytest import approx

from thermlog.physics import biot, brine, heat, volumes
from thermlog.physics.minerals import photoelectric_absorption


@pytest.mark.parametrize(
    ("method", "at_half"),
    [
        ("linear", 0.5),
        ("larionov_tertiary", 0.083 * 2.605002),
        ("larionov_older", 0.33),
        ("clavier", 1.7 - 1.94**0.5),
        ("stieber", 0.25),
    ],
)
def test_shale_transforms(method, at_half):
    clean, half, pure = volumes.TRANSFORMS[method](np.array([0, 0.5, 1]))
    assert (clean, half) == approx((0, at_half), abs=1e-6)
    assert pure == approx(1, abs=0.011)


def test_archie():
    assert volumes.archie(rt=1.25, rw=0.05, a=1, m=2) == approx(0.2)


def test_density_and_resistivity_recover_a_gas_sand():
    rhob, rt = 0.75 * 2.65 + 0.25 * (0.3 * 1 + 0.7 * 0.2), 0.05 / (0.25**2 * 0.3**2)
    fluids = {"water_density": 1, "hydrocarbon_density": 0.2, "rw": 0.05}
    found = volumes.density_resistivity(
        np.array([rhob]), np.array([rt]), matrix_density=2.65, a=1, m=2, n=2, **fluids
    )
    assert np.ravel(found) == approx([0.25, 0.3])


def test_gassmann_both_ways():
    saturated = 12 + (1 - 12 / 37) ** 2 / (0.2 / 2.25 + 0.8 / 37 - 12 / 37**2)
    assert biot.gassmann_dry_modulus(saturated, 37, 2.25, 0.2) == approx(12)
    assert 12 + biot.gassmann_stiffening(12, 37, 2.25, 0.2) == approx(saturated)


def test_gassmann_stays_level_as_the_pores_vanish():
    saturated = 12 + biot.gassmann_stiffening(12, 37, 2.25, 0.02)
    assert biot.gassmann_dry_modulus(saturated, 37, 2.25, np.array([0, 0.01, 0.02])) == approx(12)


def test_batzle_and_wang():
    assert brine.batzle_wang_density(60, 20, 0.1) == approx(1.061897, abs=1e-6)
    assert brine.batzle_wang_velocity(60, 20, 0.1) == approx(1680.156, abs=1e-3)


def test_arps():
    assert brine.arps(0.1, 18.5, 58.5) == approx(0.05)


def test_u_of_calcite():
    assert photoelectric_absorption(5.08, 2.71) == approx(13.77, abs=0.02)


def test_heat_production():
    assert heat.rybach(2.7, 4, 16, 0.035) == approx(
        1e-5 * 2700 * (9.52 * 4 + 2.56 * 16 + 3.48 * 3.5)
    )
    assert np.isnan(heat.buecker_rybach(np.array(351.0)))
