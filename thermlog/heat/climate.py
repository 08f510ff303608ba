"""The effect of past surface temperatures on the temperature and heat flow in a well."""

import numpy as np

from thermlog.base.arrays import Array, cumulative_integral
from thermlog.config.depth_keys import HeatflowKeys
from thermlog.depth.bridge import REACH
from thermlog.heat.geotherm import ClimateEffect
from thermlog.heat.thermal_column import ThermalColumn
from thermlog.physics.conduction import thermal_resistance
from thermlog.physics.transient import palaeoclimate_flow

# The climate signal is computed with TC at the temperatures of this typical geotherm, so that a
# fit and a forward run get the same signal. The error is small: it varies as the root of TC.
_USUAL_SURFACE, _USUAL_FLOW, _HOTTEST = 10, 0.06, 300  # degC, W/m2, degC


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
    tc = thermal.in_situ(thermal.tc, np.minimum(usual, _HOTTEST))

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
