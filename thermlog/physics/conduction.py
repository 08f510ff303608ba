"""Vertical conduction of heat. Depth in m, TC in W/(m K), heat flow in W/m2, upward.

Equation 5 of Fuchs et al. (2015) is the same law, printed without its dz.
"""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, cumulative_integral


def thermal_resistance(depth: Array, tc: Array) -> Array:
    """The sum of dz/TC from the first depth, in m2 K/W (Bullard 1939)."""
    return cumulative_integral(1 / tc, depth)


def heat_production_effect(depth: Array, tc: Array, production: Array) -> tuple[Array, Array]:
    """What heat made below the first depth, in W/m3, does to temperature and to heat flow.

    Steady state: dT = q dz/TC and dq = -production dz (Fuchs et al. 2015, eq. 5, with its dz).
    """
    flow = -cumulative_integral(production, depth)
    return cumulative_integral(flow / tc, depth), flow


class BullardLine(Struct, frozen=True):
    """A line of temperature on thermal resistance: intercept in degC, slope and error in W/m2."""

    surface_temperature: float
    heat_flow: float
    error: float  # one sigma of the heat flow, from the scatter; 0 with no degree of freedom


def bullard(
    resistance: Array, temperature: Array, independent: float, through: float | None = None
) -> BullardLine:
    """Regresses temperature on thermal resistance; the slope is the heat flow (Bullard 1939).

    `independent` is how many independent readings the points amount to. `through` holds the line
    to a temperature at zero resistance.
    """
    pivot = (resistance.mean(), temperature.mean()) if through is None else (0, through)
    x, y = resistance - pivot[0], temperature - pivot[1]
    slope = x @ y / (x @ x)
    spare = independent - (2 if through is None else 1)
    error = np.sqrt(np.sum((y - slope * x) ** 2) / (x @ x) / spare) if spare > 0 else 0
    return BullardLine(float(pivot[1] - slope * pivot[0]), float(slope), float(error))
