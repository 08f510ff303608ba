"""Pore water at depth. Temperature in degC, pressure in MPa, salinity as NaCl mass fraction."""

import numpy as np

from thermlog.base.arrays import Array, Values

# Rows are powers of temperature, columns powers of pressure (Batzle and Wang 1992, Table 1).
_WATER_VELOCITY = (
    (1402.85, 1.524, 3.437e-3, -1.197e-5),
    (4.871, -0.0111, 1.739e-4, -1.628e-6),
    (-0.04783, 2.747e-4, -2.135e-6, 1.237e-8),
    (1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10),
    (-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13),
)
# Rows are powers of temperature in K, columns powers of salinity in g/kg. It gives kJ/(kg K).
_SPECIFIC_HEAT = np.array(
    [
        (5.328, -9.76e-2, 4.04e-4),
        (-6.913e-3, 7.351e-4, -3.15e-6),
        (9.6e-6, -1.927e-6, 8.23e-9),
        (2.5e-9, 1.666e-9, -7.125e-12),
    ]
)


def arps(resistivity: float, measured_at: float, temperature: Values) -> Array:
    """Resistivity of NaCl brine, ohm m, moved to another temperature (Arps 1953)."""
    return np.asarray(resistivity * (measured_at + 21.5) / (temperature + 21.5))


def batzle_wang_density(temperature: Values, pressure: Values, salinity: float) -> Array:
    """Brine density in g/cm3, up to 100 MPa and 350 degC (Batzle and Wang 1992, eq. 27)."""
    t, p, s = temperature, pressure, salinity
    heating = -80 * t - 3.3 * t**2 + 0.00175 * t**3
    loading = 489 * p - 2 * t * p + 0.016 * t**2 * p - 1.3e-5 * t**3 * p
    water = 1 + 1e-6 * (heating + loading - 0.333 * p**2 - 0.002 * t * p**2)
    mixed = 300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s)
    return np.asarray(water + s * (0.668 + 0.44 * s + 1e-6 * mixed))


def jamieson_specific_heat(temperature: Values, salinity: float) -> Array:
    """Specific heat of brine in J/(kg K) (Jamieson et al. 1969; eq. 9 of Sharqawy et al. 2010).

    It was fitted to sea salt, from 0 to 180 degC and up to a salinity of 0.18.
    """
    kelvin, grams = np.broadcast_arrays(temperature + 273.15, 1000 * salinity)
    return np.asarray(1000 * np.polynomial.polynomial.polyval2d(kelvin, grams, _SPECIFIC_HEAT))


def batzle_wang_velocity(temperature: Values, pressure: Values, salinity: float) -> Array:
    """Speed of sound in brine, m/s, up to 100 MPa (Batzle and Wang 1992, eqs. 28 and 29)."""
    t, p, s = temperature, pressure, salinity
    water = np.polynomial.polynomial.polyval2d(
        np.asarray(t), np.asarray(p), np.array(_WATER_VELOCITY)
    )
    linear = 1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + 2.6 * p - 0.0029 * t * p
    salt = s * (linear - 0.0476 * p**2) + s**1.5 * (780 - 10 * p + 0.16 * p**2) - 820 * s**2
    return np.asarray(water + salt)
