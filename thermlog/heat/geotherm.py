"""Temperature down a column, with TC at that temperature."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, Values, cumulative_integral
from thermlog.base.errors import InputError
from thermlog.heat.thermal_column import ThermalColumn
from thermlog.physics.conduction import heat_production_effect, thermal_resistance

_COLDEST, _HOTTEST = -150, 1000  # degC
_CONVERGED = 1e-6  # K


class ClimateEffect(Struct, frozen=True):
    """What past surface temperatures add at each node, with the present surface as zero.

    Temperature holds for an ordinary geotherm; `solve` takes its own from `flow`.
    """

    temperature: Array
    flow: Values = 0.0  # W/m2


class GeothermTerms(Struct, frozen=True):
    """Temperature = that of the surface + its steady heat flow x resistance + offset."""

    tc: Array
    resistance: Array
    offset: Array  # K, from heat production and past climate
    flow_offset: Array  # W/m2, from heat production
    climate_flow: Values = 0.0  # W/m2


class Geotherm(Struct, frozen=True):
    terms: GeothermTerms
    surface_temperature: float
    surface_flow: float  # W/m2, in the steady state

    @property
    def temperature(self) -> Array:
        terms = self.terms
        return self.surface_temperature + self.surface_flow * terms.resistance + terms.offset

    @property
    def steady_flow(self) -> Array:
        return self.surface_flow + self.terms.flow_offset

    @property
    def gradient(self) -> Array:
        """K/m, with past climate."""
        return (self.steady_flow + self.terms.climate_flow) / self.terms.tc


# Gives the temperature and steady heat flow at the surface.
Boundary = Callable[[GeothermTerms], tuple[float, float]]


def solve(
    thermal: ThermalColumn, climate: ClimateEffect, boundary: Boundary, tc: Array
) -> Geotherm:
    """TC and temperature depend on each other, so they are found in turn until they settle."""
    depth, temperature = thermal.column.vertical, np.full(len(tc), 20.0)
    for _ in range(200):
        hot = thermal.in_situ(tc, np.clip(temperature, _COLDEST, _HOTTEST))
        if not (hot > 0).all():
            break
        offset, flow_offset = heat_production_effect(depth, hot, thermal.production)
        offset += cumulative_integral(climate.flow / hot, depth)
        terms = GeothermTerms(
            hot, thermal_resistance(depth, hot), offset, flow_offset, climate.flow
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
    low, high = geotherm.temperature.min(), geotherm.temperature.max()
    if low < _COLDEST or high > _HOTTEST:
        raise InputError(
            f"the modelled temperature runs from {low:.0f} to {high:.0f} degC, which no solid "
            "crust has. Check the heat flow (mW/m2), the temperatures and the depth units."
        )
