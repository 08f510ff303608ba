"""A geothermal reservoir: permeability from porosity, heat in place, and a doublet's power."""

import numpy as np

from thermlog.base.arrays import Array, Values
from thermlog.physics.brine import batzle_wang_density, jamieson_specific_heat

_AMBIENT = 0.1  # MPa


def permeability(porosity: Values, intercept: Values, slope: Values) -> Array:
    """Permeability in darcy, by the law log10(k in mD) = intercept + slope x porosity.

    >>> float(permeability(0.25, -1, 12))
    0.1
    """
    return np.asarray(10.0 ** (intercept + slope * porosity) / 1000)


def heat_in_place(capacity: Values, thickness: Values, cooling: Values) -> Array:
    """The heat in GJ/m2 that a bed gives off as it cools by `cooling` K; 0 if it is colder already.

    `capacity` is by volume, in MJ/(m3 K), and `thickness` is vertical, in m.
    """
    return np.asarray(capacity * thickness * np.maximum(cooling, 0) / 1000)


def brine_heat_capacity(temperature: Values, salinity: float) -> Array:
    """By volume, in MJ/(m3 K), at a temperature in degC and a mass fraction of salt.

    Pressure is left out: it raises the density by about as much as it lowers the specific heat.
    """
    density = batzle_wang_density(temperature, _AMBIENT, salinity)
    return np.asarray(density * jamieson_specific_heat(temperature, salinity) / 1000)


def thermal_power(flow_rate: float, produced: Values, injected: float, salinity: float) -> Array:
    """The power in MW of brine that flows at `flow_rate` m3/h, between two temperatures in degC."""
    cooling = np.maximum(produced - injected, 0)
    return np.asarray(flow_rate / 3600 * brine_heat_capacity(produced, salinity) * cooling)
