"""Elastic moduli, fluid substitution and Biot's coefficient. Moduli are in GPa."""

import numpy as np

from thermlog.base.arrays import Array, Values

# Gassmann's fluid term goes as 1/porosity, so below this it only amplifies log noise.
LEAST_POROSITY = 0.02


def wave_modulus(density: Values, slowness: Values) -> Array:
    """Density times velocity squared, from g/cm3 and us/m: M from P waves, G from S waves."""
    return np.asarray(density * (1000 / slowness) ** 2)


def gassmann_dry_modulus(
    saturated: Values, mineral: Values, fluid: Values, porosity: Values
) -> Array:
    """Modulus of the dry frame, from 0 to the mineral's (Gassmann 1951).

    Exact for bulk moduli; for P-wave moduli it is the approximation of Mavko et al. (2009).
    Rock softer than a suspension gives 0. Porosity counts as 2 % at least.
    """
    saturated = np.minimum(saturated, mineral * (1 - 1e-12))
    fluid_term = fluid / (np.maximum(porosity, LEAST_POROSITY) * (mineral - fluid))
    ratio = np.maximum(saturated / (mineral - saturated) - fluid_term, 0)
    return np.asarray(mineral * ratio / (1 + ratio))


def gassmann_stiffening(dry: Values, mineral: Values, fluid: Values, porosity: Values) -> Array:
    """What a pore fluid adds to the modulus of a dry frame (Gassmann 1951)."""
    alpha = np.maximum(1 - dry / mineral, 0)
    return np.asarray(
        alpha**2 / np.maximum(porosity / fluid + (alpha - porosity) / mineral, 1e-300)
    )


def biot_coefficient(dry: Values, mineral: Values) -> Array:
    """Alpha from bulk moduli, or delta from P-wave moduli (Orlander 2018, eqs. 1 and 2)."""
    return np.asarray(1 - dry / mineral)


def wood(saturation: Values, water: Values, hydrocarbon: float) -> Array:
    """Bulk modulus of finely mixed pore fluids, for a water saturation of 0 to 1 (Wood 1930)."""
    return np.asarray(1 / (saturation / water + (1 - saturation) / hydrocarbon))
