"""TC at depth from TC at 20 degC and no load. TC in W/(m K), temperature in degC."""

import numpy as np

from thermlog.base.arrays import Array, Values
from thermlog.physics.minerals import MINERALS

KELVIN = 273.15
ZOTH_HAENEL_HOTTEST = 40  # degC; the upper end of the range that was fitted
# The laws of Vosteen and of Fuchs and Foerster diverge at a TC as low as coal's. Below this TC,
# rock changes by the same factor as at it.
_LEAST_TC = 1.15


def sekiguchi(tc: Values, temperature: Values) -> Array:
    """Sekiguchi (1984), for the solids: TC tends to 1.84 as it nears melting.

    >>> float(sekiguchi(3.0, 100).round(3))
    2.689
    """
    k = np.maximum(tc, 1)  # in coal it would double TC at 100 degC, and reach zero in a frost
    hot = 1.84 + 358 * (1.0227 * k - 1.882) * (1 / (temperature + KELVIN) - 0.00068)
    return np.asarray(tc / k * hot)


def water_tc(temperature: Values) -> Array:
    """Liquid water, by a fit to Sengers and Watson read second-hand; held beyond 0 to 300 degC.

    It is within 1.5 % of Ramires et al. (1995), and of Deming and Chapman (1988) at 130 degC.
    """
    t = np.clip(temperature, 0, 300)
    whole = 0.5650285 + t * (2.6363895e-3 - 1.5154918e-6 * t)
    return np.asarray(whole - np.sqrt(t) * (9.412945e-4 + 1.2516934e-4 * t))


def sekiguchi_porous(tc: Values, temperature: Values, porosity: Values, dry: bool = False) -> Array:
    """TC of porous rock, with the solids and the pore fluid each corrected by its own law.

    The geometric mean splits TC into the two. The solids follow `sekiguchi`, and water `water_tc`.
    """
    solid = (tc / MINERALS["air" if dry else "water"].tc ** porosity) ** (1 / (1 - porosity))
    # A porosity that is too high for the TC must not imply solids that conduct better than quartz.
    solid = np.minimum(solid, np.maximum(tc, MINERALS["quartz"].tc))
    if dry:  # air gains about 23 % from 20 to 100 degC
        fluid = np.asarray((temperature + KELVIN) / (20 + KELVIN)) ** 0.85
    else:
        fluid = water_tc(temperature) / water_tc(20)
    solids = sekiguchi(solid, temperature) / solid
    return np.asarray(tc * solids ** (1 - porosity) * fluid**porosity)


def vosteen(tc: Values, temperature: Values, crystalline: Array | bool = False) -> Array:
    """Vosteen and Schellschmidt (2003), for sediments or crystalline rock.

    Their equation starts from TC at 0 degC, which is solved for here.
    """
    a, b = np.where(crystalline, 0.0030, 0.0034), np.where(crystalline, 0.0042, 0.0039)
    at_20 = np.maximum(tc, _LEAST_TC)
    half = at_20 * (0.99 + 20 * a) / 2
    at_0 = half + np.sqrt(half**2 - 20 * b * at_20)
    return np.asarray(tc / at_20 * at_0 / (0.99 + temperature * (a - b / at_0)))


def zoth_haenel(tc: Values, temperature: Values) -> Array:
    """Zoth and Haenel (1988), for rock salt. Fitted only to 40 degC."""
    return np.asarray(tc * (2960 / (350 + temperature) - 2.11) / (2960 / 370 - 2.11))


def somerton(tc: Values, temperature: Values) -> Array:
    """Somerton (1992), for saturated sandstone. The constants are not checked against the book."""
    kelvin = temperature + KELVIN
    shape = (tc * (1.8e-3 * kelvin) ** (-0.25 * tc) + 1.28) * tc**-0.64
    return np.asarray(tc - 1e-3 * (kelvin - 293) * (tc - 1.38) * shape)


def fuchs_foerster(tc: Values, pressure: Values) -> Array:
    """TC under a load in MPa, from 1 up (Fuchs and Foerster 2014).

    The constants are not checked against the paper.
    """
    k = np.maximum(tc, _LEAST_TC)
    loaded = (1.095 * k - 0.172) * np.maximum(pressure, 1) ** (0.0088 * k - 0.0067)
    return np.asarray(tc / k * loaded)
