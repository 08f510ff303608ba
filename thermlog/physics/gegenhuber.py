"""Gegenhuber, Petrographic coded model correlations to derive a thermal conductivity log.

Fitted to dry, clay-free rock. Velocity is in m/s, TC in W/(m K), moduli in GPa.
"""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, Values
from thermlog.physics.biot import gassmann_stiffening


class Solid(Struct, frozen=True):
    """The pore-free host rock of Table 1."""

    bulk_modulus: float
    shear_modulus: float
    density: float
    tc: float
    aspect_ratio: float

    @property
    def velocity(self) -> float:
        """P-wave velocity in m/s."""
        modulus = self.bulk_modulus + 4 / 3 * self.shear_modulus
        return float(1000 * np.sqrt(modulus / self.density))


SOLIDS = {
    "granite": Solid(49, 27.9, 2.80, 3.5, 0.20),
    "quartz_granite": Solid(34, 19.4, 2.80, 4.0, 0.20),
    "basalt": Solid(80, 45.6, 3.30, 3.0, 0.25),
    # The printed moduli give 2156 m/s; these give the printed 4086.
    "sandstone": Solid(25.1, 14.3, 2.65, 5.0, 0.20),
}
SOLID_VELOCITY = {"granite": 5550, "quartz_granite": 4622, "basalt": 6532, "sandstone": 4086}

# Section 4: mineral TC and Archie's exponent, for cracks of aspect ratio 0.01.
CARBONATES = {"limestone": (4.0, 1.8), "dolomite": (7.0, 1.6)}
CARBONATE_ASPECT_RATIO = 0.01
LEAST_FORMATION_FACTOR = 100

_POWER_LAWS = {"granite": (9e-7, 1.756), "quartz_granite": (5e-8, 2.14), "basalt": (6e-7, 1.747)}
_POLYNOMIALS = {"dolomite": (11.10, -56.68, 7.21), "limestone": (32.29, -28.65, 4.04)}


def sonic_regression(velocity: Values, rock: str) -> Array:
    """TC from P-wave velocity (Table 2). Holds up to the velocity of the rock's solid."""
    if rock == "sandstone":
        return np.asarray(1.123 * np.exp(0.0003 * velocity))
    factor, exponent = _POWER_LAWS[rock]
    return np.asarray(factor * velocity**exponent)


def resistivity_regression(formation_factor: Values, rock: str) -> Array:
    """TC from Rt/Rw (Table 3). Below a factor of 100 it nears zero, then turns negative."""
    return np.asarray(np.polyval(_POLYNOMIALS[rock], 1 / np.sqrt(formation_factor)))


def defect(velocity: Values, solid_velocity: float, solid_tc: float) -> Array:
    """Equation 11: cracks lower TC and the square of velocity alike. Up to the solid's velocity."""
    return np.asarray(solid_tc * (velocity / solid_velocity) ** 2)


def budiansky_oconnell(
    porosity: Values, solid: Solid, fluid_modulus: float = 0, fluid_density: float = 0.0012
) -> Array:
    """P-wave velocity of a cracked solid (eqs. 1 to 7), up to a crack density of 9/16.

    Equations 4 and 7 are misprinted and are corrected here. A stiff pore fluid, which the
    paper does not treat, is added by Gassmann's equation.
    """
    k, mu = solid.bulk_modulus, solid.shear_modulus
    cracks = porosity / (4 * np.pi / 3 * solid.aspect_ratio)
    nu = (3 * k - 2 * mu) / (6 * k + 2 * mu) * (1 - 16 / 9 * cracks)
    bulk = k * (1 - 16 / 9 * (1 - nu**2) / (1 - 2 * nu) * cracks)
    shear = mu * (1 - 32 / 45 * (1 - nu) * (5 - nu) / (2 - nu) * cracks)
    if fluid_modulus:
        bulk = bulk + gassmann_stiffening(bulk, k, fluid_modulus, porosity)
    density = (1 - porosity) * solid.density + porosity * fluid_density
    return np.asarray(1000 * np.sqrt(np.maximum(bulk + 4 / 3 * shear, 0) / density))


def clausius_mossotti(
    porosity: Values, solid_tc: float, fluid_tc: float, aspect_ratio: float
) -> Array:
    """TC of a solid with randomly turned oblate pores, aspect ratio below 1 (eqs. 8 and 9).

    Equation 9 is read as a sum over the three axes.
    A dilute model: with many flat pores it falls below the Wiener bound, and then below zero.
    """
    eccentricity = np.sqrt(1 - aspect_ratio**2)
    short = (1 - aspect_ratio * np.arccos(aspect_ratio) / eccentricity) / eccentricity**2
    axes = np.array([short, (1 - short) / 2, (1 - short) / 2])
    shape = np.sum(1 / (axes * fluid_tc + (1 - axes) * solid_tc)) / 9
    contrast = porosity * shape * (solid_tc - fluid_tc)
    return np.asarray(solid_tc * (1 - 2 * contrast) / (1 + contrast))


def crack_porosity(
    velocity: Array, solid: Solid, fluid_modulus: float, fluid_density: float
) -> Array:
    """The porosity at which `budiansky_oconnell` gives a velocity; NaN where none is so slow."""
    porosity = np.linspace(0, min(9 / 16 * 4 * np.pi / 3 * solid.aspect_ratio, 0.6), 2000)
    modelled = budiansky_oconnell(porosity, solid, fluid_modulus, fluid_density)
    slowest_so_far = np.minimum.accumulate(modelled)
    return np.asarray(np.interp(-velocity, -slowest_so_far, porosity, right=np.nan))
