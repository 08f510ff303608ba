"""Heat capacity and radiogenic heat production."""

import numpy as np

from thermlog.base.arrays import Array, Values


def volumetric_heat_capacity(porosity: Values, solid: Values, fluid: Values) -> Array:
    """Of the bulk rock, from those of its solid and fluid, all MJ/(m3 K) (Fuchs 2015, eq. 12)."""
    return np.asarray((1 - porosity) * solid + porosity * fluid)


def buecker_rybach(gamma_ray: Values) -> Array:
    """Heat production in uW/m3 from GR in API; NaN above 350 (Buecker and Rybach 1996).

    >>> float(buecker_rybach(100.8).round(6))
    1.58
    """
    return np.where(gamma_ray <= 350, 0.0158 * np.maximum(gamma_ray - 0.8, 0), np.nan)


def rybach(density: Values, uranium: Values, thorium: Values, potassium: Values) -> Array:
    """Heat production in uW/m3 (Rybach 1986). Density in g/cm3, U and Th in ppm, K a fraction."""
    return np.maximum(0.01 * density * (9.52 * uranium + 2.56 * thorium + 348 * potassium), 0)
