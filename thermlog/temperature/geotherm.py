"""Temperature down a column by vertical conduction, and the effect of past climate on it."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, Values, cumulative_integral
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.base.errors import InputError
from thermlog.physics.conduction import (
    heat_production_effect,
    palaeoclimate_flow,
    thermal_resistance,
)
from thermlog.temperature.thermal_column import ThermalColumn
from thermlog.well.column import REACH

_COLDEST, _HOTTEST = -150, 1000  # degC; no solid crust lies outside this range
_CONVERGED = 1e-6  # K; the largest change in the last iteration

# The climate signal is computed with TC at the temperatures of this typical geotherm, so that a
# fit and a forward run get the same signal. The error is small: it varies as the root of TC.
_USUAL_SURFACE, _USUAL_FLOW, _HOTTEST_PAST = 10, 0.06, 300  # degC, W/m2, degC


class ClimateEffect(Struct, frozen=True):
    """What past changes of surface temperature add at each node. Today's surface is the zero.

    `temperature` was computed with the TC of a typical geotherm. `solve` therefore integrates
    `flow` again with the TC that it finds.
    """

    temperature: Array  # K
    flow: Values = 0.0  # W/m2, upward


class GeothermTerms(Struct, frozen=True):
    """The parts of T(z) = T_0 + q_0 R(z) + offset(z) that depend on the rock, on the nodes.

    T_0 is the surface temperature, and q_0 the steady heat flow at the surface.
    """

    tc: Array  # in situ, W/(m K)
    resistance: Array  # R: the integral of dz/TC from the surface, m2 K/W
    offset: Array  # K, from heat production and past climate
    flow_offset: Array  # W/m2: steady heat flow less that at the surface, from heat production
    climate_flow: Values = 0.0  # W/m2 that past climate adds


class Geotherm(Struct, frozen=True):
    """Temperature and heat flow down a column: the terms, with their values at the surface."""

    terms: GeothermTerms
    surface_temperature: float  # degC
    surface_flow: float  # W/m2, in the steady state

    @property
    def temperature(self) -> Array:
        """Temperature on the nodes, in degC."""
        terms = self.terms
        return self.surface_temperature + self.surface_flow * terms.resistance + terms.offset

    @property
    def steady_flow(self) -> Array:
        """Upward heat flow on the nodes, in W/m2, without the effect of past climate."""
        return self.surface_flow + self.terms.flow_offset

    @property
    def gradient(self) -> Array:
        """The vertical temperature gradient in K/m, with the effect of past climate."""
        return (self.steady_flow + self.terms.climate_flow) / self.terms.tc


# A boundary condition: it gives the surface temperature in degC and steady heat flow in W/m2.
Boundary = Callable[[GeothermTerms], tuple[float, float]]


def solve(
    thermal: ThermalColumn, climate: ClimateEffect, boundary: Boundary, tc: Array
) -> Geotherm:
    """The geotherm for a boundary condition and for `tc`, which is TC at 20 degC on the nodes.

    It solves dT/dz = (q + climate flow)/TC(T) and dq/dz = -heat production. TC and temperature
    depend on each other, so they are computed in turn, from 20 degC, until temperature changes by
    less than 1e-6 K. It is an InputError if 200 iterations do not reach that.
    """
    depth, temperature = thermal.column.vertical, np.full(len(tc), 20.0)
    for _ in range(200):
        tc_insitu = thermal.in_situ(tc, np.clip(temperature, _COLDEST, _HOTTEST))
        if not (tc_insitu > 0).all():
            break
        offset, flow_offset = heat_production_effect(depth, tc_insitu, thermal.production)
        offset += cumulative_integral(climate.flow / tc_insitu, depth)
        terms = GeothermTerms(
            tc_insitu, thermal_resistance(depth, tc_insitu), offset, flow_offset, climate.flow
        )
        geotherm = Geotherm(terms, *boundary(terms))
        if np.abs(geotherm.temperature - temperature).max() < _CONVERGED:
            return geotherm
        temperature = geotherm.temperature
    raise InputError(
        "temperature and TC do not settle on a solution. Check the heat flow, which is in mW/m2, "
        'or set insitu.temperature = "none".'
    )


def refuse_impossible(geotherm: Geotherm) -> None:
    """Raise an InputError if the geotherm leaves the range -150 to 1000 degC."""
    low, high = geotherm.temperature.min(), geotherm.temperature.max()
    if low < _COLDEST or high > _HOTTEST:
        raise InputError(
            f"the modelled temperature runs from {low:.0f} to {high:.0f} degC, which no solid "
            "crust has. Check the heat flow (mW/m2), the temperatures and the depth units."
        )


def past_climate(
    thermal: ThermalColumn, history: tuple[Array, Array] | None, settings: HeatflowKeys
) -> ClimateEffect:
    """What steps in surface temperature add to temperature and heat flow; zero with no history.

    `history` holds the age of each step in years, and its size in K. The transient heat equation is
    solved in the well's own layers by `palaeoclimate_flow`. Below the log lies a half-space with
    the mean properties of the log's last 50 m.
    """
    vertical = thermal.column.vertical
    if not history:
        return ClimateEffect(np.zeros(len(vertical)))
    usual = _USUAL_SURFACE + _USUAL_FLOW * thermal_resistance(vertical, thermal.tc)
    tc = thermal.in_situ(thermal.tc, np.minimum(usual, _HOTTEST_PAST))

    # Only the rock down to the log's base counts, so the depth of a target changes nothing.
    along = thermal.column.along
    logged = along <= max(along[-1] - thermal.bridged_lengths.below, along[1]) + 1e-6
    depth = np.maximum.accumulate(vertical[logged])  # a hole may turn upward

    def mean(values: Array, length: float) -> float:
        """The mean of values on the nodes over the last `length` m of the log."""
        sums, hole = cumulative_integral(values[logged], along[logged]), along[logged]
        length = min(length, hole[-1] - hole[0])
        return float((sums[-1] - np.interp(hole[-1] - length, hole, sums)) / length)

    capacity = thermal.capacity
    if capacity is None:
        # Mean TC over diffusivity, throughout: heat capacity varies less than diffusivity does.
        capacity = np.full(len(tc), 1e6 / settings.diffusivity / mean(1 / thermal.tc, np.inf))
    flow = palaeoclimate_flow(
        vertical,
        np.append(depth, depth[-1]),
        np.append(tc[logged], 1 / mean(1 / tc, REACH)),
        np.append(capacity[logged], mean(capacity, REACH)),
        *history,
    )
    return ClimateEffect(cumulative_integral(flow / tc, vertical), flow)
