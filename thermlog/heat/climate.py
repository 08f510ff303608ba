"""What past surface temperatures leave in the column."""

import numpy as np

from thermlog.base.arrays import Array, cumulative_integral
from thermlog.config.depth_keys import Heatflow
from thermlog.depth.bridge import REACH
from thermlog.heat.geotherm import ClimateEffect
from thermlog.heat.thermal_column import ThermalColumn
from thermlog.physics.conduction import thermal_resistance
from thermlog.physics.transient import palaeoclimate_flow

# The signal spreads through rock at the temperatures of an ordinary geotherm, not the fitted one,
# so that a fit and a forward run see the same climate. It goes only as the root of TC.
_USUAL_SURFACE, _USUAL_FLOW, _HOTTEST = 10, 0.06, 300  # degC, W/m2, degC


def past_climate(
    thermal: ThermalColumn, history: tuple[Array, Array] | None, settings: Heatflow
) -> ClimateEffect:
    """`history` holds years ago, and steps in K."""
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
        """Over the last so many metres of the log."""
        sums, hole = cumulative_integral(values[logged], along[logged]), along[logged]
        length = min(length, hole[-1] - hole[0])
        return float((sums[-1] - np.interp(hole[-1] - length, hole, sums)) / length)

    capacity = thermal.capacity
    if capacity is None:  # one value, since it varies far less among rocks than diffusivity does
        capacity = np.full(len(tc), 1e6 / settings.diffusivity / mean(1 / thermal.tc, np.inf))
    flow = palaeoclimate_flow(
        vertical,
        np.append(depth, depth[-1]),
        np.append(tc[logged], 1 / mean(1 / tc, REACH)),
        np.append(capacity[logged], mean(capacity, REACH)),
        *history,
    )
    return ClimateEffect(cumulative_integral(flow / tc, vertical), flow)
