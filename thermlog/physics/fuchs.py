"""Fuchs, Balling and Foerster (2015): regressions of thermal properties on well logs.

Geophysical Journal International 203, 1977-2000, doi:10.1093/gji/ggv403. RHOB is in g/cm3,
NPHI and VSH are fractions, U is in barns/cm3 and DT in us/m. For water-saturated rock.

The paper says p.u. for the fractions. Its Table 3 misprints A30, A58, A77 and B46, so the
appendices are used. In B58 to B77 those print the DT column one row too high.
"""

from collections.abc import Iterable, Mapping

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, Values, nulls

LOGS = ("rhob", "nphi", "u", "dt", "vsh")

# The span of the synthetic rocks that the published equations were fitted on.
FITTED_RANGES = {
    "clastic": {"rhob": (1.8, 2.9), "nphi": (-0.03, 0.50), "u": (3, 15), "dt": (140, 350)},
    "carbonate": {"rhob": (1.85, 2.9), "nphi": (-0.03, 0.55), "u": (3.4, 14), "dt": (140, 335)},
    "evaporite": {"rhob": (1.7, 3.0), "nphi": (-0.05, 0.66), "u": (6.5, 16), "dt": (140, 360)},
}

# From water to a little above quartz: W/(m K), mm2/s and J/(kg K).
_POSSIBLE = {"tc": (0.6, 8.0), "td": (0.13, 4.5), "shc": (500, 4200)}


class Equation(Struct, frozen=True):
    """One regression of the appendices: a property as a linear function of some logs."""

    name: str  # A1 to A77 for TC, B for diffusivity, C for specific heat
    quantity: str  # tc, td or shc
    group: str
    intercept: float
    slopes: Mapping[str, float]
    rms_percent: float
    ranges: Mapping[str, tuple[float, float]]

    @property
    def number(self) -> int:
        """The number in the name, as 58 for A58."""
        return int(self.name[1:])

    def predict(self, logs: Mapping[str, Array]) -> Array:
        """TC in W/(m K), diffusivity in mm2/s or specific heat in J/(kg K), with no guard."""
        return np.asarray(self.intercept + sum(b * logs[log] for log, b in self.slopes.items()))

    def possible(self, value: Array) -> Array:
        """Where a predicted value is physically possible."""
        low, high = _POSSIBLE[self.quantity]
        return (value >= low) & (value <= high)

    def outside(self, logs: Mapping[str, Array]) -> Array:
        """Where one of the equation's logs lies outside the range that was fitted."""
        result = np.zeros(len(logs["vsh"]), bool)
        for name in self.ranges.keys() & self.slopes.keys():
            low, high = self.ranges[name]
            result |= (logs[name] < low) | (logs[name] > high)
        return result


def best_prediction(
    equations: Iterable[Equation], logs: Mapping[str, Array], floor: Values = 0
) -> tuple[Array, Array, Array]:
    """Per sample: value and number of the best usable equation, and whether any was passed over.

    Best is the lowest rms error, then the fewest logs. A log outside its fitted range is not
    usable, and a result that is impossible or below `floor` passes to the next equation.
    Number 0 means that none applies.
    """
    size = len(logs["vsh"])
    values, numbers, passed = nulls(size), np.zeros(size, int), np.zeros(size, bool)
    pending, logs = np.arange(size), {**logs, "floor": np.broadcast_to(floor, size)}
    for equation in sorted(equations, key=lambda each: (each.rms_percent, len(each.slopes))):
        if not pending.size:
            break
        value = equation.predict(logs)
        if np.isnan(value).all():
            continue
        good = equation.possible(value) & ~(value < logs["floor"]) & ~equation.outside(logs)
        passed[pending] |= ~good & ~np.isnan(value)
        if good.any():
            values[pending[good]], numbers[pending[good]] = value[good], equation.number
            pending, logs = pending[~good], {name: log[~good] for name, log in logs.items()}
    return values, numbers, passed
