"""Vertical conduction of heat, steady and after past steps of surface temperature.

Depth in m, TC in W/(m K), heat flow in W/m2, upward.
"""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, cumulative_integral

_YEAR = 365.25 * 86400
# Layers thicken with depth, as the signal smooths: 0.2 m at the surface and 12 m at 1 km.
_GROWTH, _SCALE = 0.012, 20
_CONTOUR_POINTS = 12  # good for about seven digits
_STEPS_AT_ONCE = 32  # bounds the memory that a long history takes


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


def palaeoclimate_flow(
    at: Array, depth: Array, tc: Array, capacity: Array, years_ago: Array, steps: Array
) -> Array:
    """What steps in K add to the upward heat flow, in W/m2, at the depths `at`.

    `depth` runs down from 0, and its last rock goes on for ever. `capacity` is in J/(m3 K).
    """
    count = np.log1p(max(at.max(), depth[-1]) / _SCALE) / _GROWTH
    edges = _SCALE * np.expm1(_GROWTH * np.arange(int(count) + 3))
    resistance, storage = (
        np.diff(
            np.interp(edges, depth, cumulative_integral(each, depth))
            + each[-1] * np.maximum(edges - depth[-1], 0)
        )
        for each in (1 / tc, capacity)
    )
    points, weights = _talbot()
    flow = np.zeros(len(resistance))
    for first in range(0, len(steps), _STEPS_AT_ONCE):
        some = slice(first, first + _STEPS_AT_ONCE)
        rates = np.outer(1 / (_YEAR * years_ago[some]), points).ravel()
        response = _response(resistance, storage, rates)
        flow += (response * np.outer(steps[some], weights).ravel()).real.sum(axis=1)
    return np.asarray(np.interp(at, edges[:-1], flow))


def _response(resistance: Array, storage: Array, rates: Array) -> Array:
    """Upward heat flow at each layer's top, for a surface temperature of exp(rate x time).

    A layer has the resistance dz/TC and the storage dz x heat capacity. The admittance, which is
    downward heat flow over temperature, is carried up from the half-space at the bottom. `passed`
    is the ratio of the temperature at a layer's top to that at the top of the layer above.
    """
    own = np.outer(np.sqrt(storage / resistance), np.sqrt(rates))  # admittance as a half-space
    decay = np.exp(-own * resistance[:, None])
    even, odd = 1 + decay**2, 1 - decay**2
    admittance, passed = own.copy(), np.ones_like(own)
    for layer in range(len(own) - 2, -1, -1):
        below = admittance[layer + 1] / own[layer]
        divisor = even[layer] + below * odd[layer]
        admittance[layer] *= (odd[layer] + below * even[layer]) / divisor
        passed[layer + 1] = 2 * decay[layer] / divisor
    return np.asarray(-admittance * np.cumprod(passed, axis=0))


def _talbot() -> tuple[Array, Array]:
    """The points of Talbot's contour as rate x time, and their weights.

    The real part of the weighted sum of the responses at those rates is the response to a unit
    step.
    """
    angle = np.pi * np.arange(1, _CONTOUR_POINTS) / _CONTOUR_POINTS
    cotangent = 1 / np.tan(angle)
    points = 0.4 * _CONTOUR_POINTS * np.append(1, angle * (cotangent + 1j))
    turn = np.append(0.5, 1 + 1j * (angle + (angle * cotangent - 1) * cotangent))
    return points, 0.4 * turn * np.exp(points) / points


def resistance_at_stake(thickness: Array, tc: Array, other_tc: Array) -> float:
    """How far the thermal resistance R = sum(thickness / tc) could move, in per cent of R.

    Any of the layers may have `other_tc` instead, so the larger of all the rises and all the falls
    is taken. A layer with NaN for `tc` does not count, and one with NaN for `other_tc` stays.

    >>> resistance_at_stake(np.array([100, 100]), np.array([2, 2]), np.array([1, 4]))
    50.0
    """
    change = np.nan_to_num(thickness / other_tc - thickness / tc)
    most = max(change[change > 0].sum(), -change[change < 0].sum())
    return float(100 * most / np.nansum(thickness / tc)) if most else 0.0
