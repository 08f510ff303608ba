"""Effective stress and strength (Orlander 2018, thesis, chapters 3 and 4). Stress in MPa."""

import numpy as np

from thermlog.base.arrays import Array, Values, cumulative_integral

GRAVITY = 9.80665e-3  # MPa for each m of rock of 1 g/cm3


def overburden(depth: Array, density: Array) -> Array:
    """The weight of the rock below the first depth. Vertical depth in m, density in g/cm3."""
    return GRAVITY * cumulative_integral(density, depth)


def effective_stress(total: Values, pore_pressure: Values, biot: Values = 1) -> Array:
    """Biot's effective stress (eq. 3.1), or Terzaghi's with a coefficient of 1. May be negative."""
    return np.asarray(total - biot * pore_pressure)


def thermal_stress(expansion: Values, warming: Values, drained_modulus: Values) -> Array:
    """What warming, in K, adds to the effective stress of confined rock (eq. 3.6).

    Volumetric expansion in 1e-6/K, bulk modulus in GPa. It holds while the sum is above zero.
    """
    return np.asarray(-1e-3 * expansion * warming * drained_modulus)


def quartz_bulk_modulus(temperature: Values) -> Array:
    """In GPa, at a temperature in degC (eq. 4.1). The thesis uses it to 170 degC."""
    return np.asarray(-3.2e-5 * temperature**2 - 4.1e-3 * temperature + 38.1)


def mean_and_deviatoric(first: Array, second: Array, third: Array) -> tuple[Array, Array]:
    """p' and q from the three principal effective stresses (eq. 4.2)."""
    squares = (first - second) ** 2 + (second - third) ** 2 + (first - third) ** 2
    return (first + second + third) / 3, np.sqrt(squares / 2)


def mohr_coulomb(slope: float, intercept: float) -> tuple[float, float]:
    """Friction angle in degrees and cohesion, from the line of q on p' in triaxial compression.

    The slope lies between 0 and 3.
    """
    angle = np.arcsin(3 * slope / (6 + slope))
    return float(np.degrees(angle)), float(intercept * (3 - np.sin(angle)) / (6 * np.cos(angle)))
