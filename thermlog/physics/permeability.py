"""Permeability of core (Orlander 2018, thesis, chapter 5). SI units throughout."""

import numpy as np

from thermlog.base.arrays import Array, Values
from thermlog.physics.orlander import shielding_factor


def reynolds(
    flow: Values,
    area: Values,
    porosity: Values,
    pore_size: Values,
    density: Values,
    viscosity: Values,
) -> Array:
    """The Reynolds number in the pores (eq. 5.1). Darcy's law holds up to between 1 and 10."""
    return np.asarray(density * flow / (area * porosity) * pore_size / viscosity)


def klinkenberg(mean_pressure: Array, gas_permeability: Array) -> tuple[float, float]:
    """Liquid permeability k, and b, of k_gas = k (1 + b/P) for absolute P (Klinkenberg 1941)."""
    slope, intercept = np.polyfit(1 / mean_pressure, gas_permeability, 1)
    return float(intercept), float(slope / intercept) if intercept > 0 else np.nan


def pore_specific_surface(by_mass: Values, grain_density: Values, porosity: Values) -> Array:
    """Surface for each volume of pores, 1/m, from m2/kg and kg/m3."""
    return np.asarray(by_mass * grain_density * (1 - porosity) / porosity)


def kozeny(porosity: Values, pore_surface: Values) -> Array:
    """Equation 5.2, with the shielding factor c_M. For pores of one size, all connected."""
    return np.asarray(shielding_factor(porosity) * porosity / pore_surface**2)


def nmr_permeability(porosity: float, shares: Array, t2: Array, relaxivity: float) -> Array:
    """The permeability that each T2 class adds, given its share of the porosity (eq. 5.6)."""
    return np.asarray(shielding_factor(porosity) * porosity * shares * (t2 * relaxivity) ** 2)


def nmr_pore_size(t2: Values, relaxivity: float) -> Array:
    """Diameter of cylindrical pores (eq. 5.7)."""
    return np.asarray(4 * relaxivity * t2)


def controlling_pore_size(sizes: Array, additions: Array, measured: float) -> float:
    """The size at which permeability, summed from the smallest pores, reaches that measured.

    NaN where all the pores together fall short.
    """
    summed = np.cumsum(additions)
    at = int(np.searchsorted(summed, measured))
    if at == len(summed):
        return np.nan
    pair = slice(max(at - 1, 0), at + 1)
    return float(np.interp(measured, summed[pair], sizes[pair]))
