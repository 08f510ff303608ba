"""Fuchs, Balling and Foerster (2015): regressions on well logs, and their synthetic rocks."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, Values, nulls
from thermlog.physics.heat import volumetric_heat_capacity
from thermlog.physics.minerals import Mineral
from thermlog.physics.mixing import geometric_mean

LOGS = ("rhob", "nphi", "u", "dt", "vsh")

# The span of the synthetic rocks that the published equations were fitted on.
FITTED_RANGES = {
    "clastic": {"rhob": (1.8, 2.9), "nphi": (-0.03, 0.50), "u": (3, 15), "dt": (140, 350)},
    "carbonate": {"rhob": (1.85, 2.9), "nphi": (-0.03, 0.55), "u": (3.4, 14), "dt": (140, 335)},
    "evaporite": {"rhob": (1.7, 3.0), "nphi": (-0.05, 0.66), "u": (6.5, 16), "dt": (140, 360)},
}

# From water to a little above quartz: W/(m K), mm2/s and J/(kg K).
_POSSIBLE = {"tc": (0.6, 8.0), "td": (0.13, 4.5), "shc": (500, 4200)}

CLAYS = ("kaolinite", "montmorillonite", "illite", "clay")
MINERAL_STEP, POROSITY_STEP = 10, 5  # percent
POROSITIES = (0, 30)

# Table 2, in percent of the solids. It prints 50 as the least quartz in clastics, which leaves
# no shale; taken as the least quartz and clay together, it gives nearly the paper's count.
RANGES = {
    "clastic": {
        "quartz": (0, 100),
        **dict.fromkeys(("anorthite", "albite", "orthoclase"), (0, 50)),
        **dict.fromkeys(("montmorillonite", "illite"), (0, 100)),
        **dict.fromkeys(("muscovite", "biotite", "calcite", "dolomite", "anhydrite"), (0, 20)),
    },
    "carbonate": {
        "quartz": (0, 50),
        **dict.fromkeys(("kaolinite", "montmorillonite", "illite"), (0, 70)),
        **dict.fromkeys(("calcite", "dolomite"), (0, 100)),
    },
    # In the order in which they precipitate: a rock mixes two neighbours at most.
    "evaporite": dict.fromkeys(
        ("calcite", "dolomite", "gypsum", "anhydrite", "halite", "sylvite"), (0, 100)
    ),
}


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


def mixtures(group: str, ranges: Mapping[str, tuple[int, int]]) -> Array:
    """A row of mineral fractions for each mixture in steps of 10 % that the group allows."""
    rows = np.zeros((1, 0), np.uint8)
    for low, high in ranges.values():
        amounts = np.arange(low, high + 1, MINERAL_STEP, dtype=np.uint8)
        row, amount = np.nonzero(rows.sum(axis=1)[:, None] + amounts <= 100)
        rows = np.column_stack([rows[row], amounts[amount]])
    rows = rows[rows.sum(axis=1) == 100]
    if group == "clastic":
        rows = rows[rows @ np.isin(list(ranges), ("quartz", *CLAYS)) >= 50]
    if group == "evaporite":
        first, last = (rows > 0).argmax(axis=1), (rows > 0)[:, ::-1].argmax(axis=1)
        rows = rows[len(ranges) - 1 - last - first <= 1]
    return np.asarray(rows / 100)


def rock_properties(
    fractions: Array, minerals: Mapping[str, Mineral], water: Mineral, porosities: Sequence[float]
) -> dict[str, Array]:
    """Logs and thermal properties of each mixture at each porosity (eqs. 6 and 9 to 12).

    Units are those of the Fuchs equations.
    """
    phi = np.repeat(porosities, len(fractions))

    def solid(quantity: str) -> Array:
        values = np.array([getattr(mineral, quantity) for mineral in minerals.values()])
        return np.tile(fractions @ values, len(porosities))

    logs = {
        log: (1 - phi) * solid(quantity) + phi * getattr(water, quantity)
        for log, quantity in {"rhob": "density", "nphi": "nphi", "u": "u", "dt": "dt"}.items()
    }
    tc = geometric_mean(phi, np.exp(solid("log_tc")), water.tc)
    capacity = volumetric_heat_capacity(phi, solid("heat_capacity"), water.heat_capacity)
    return logs | {
        "vsh": np.tile(fractions @ np.isin(list(minerals), CLAYS), len(porosities)),
        "tc": tc,
        "td": tc / capacity,
        "shc": 1000 * capacity / logs["rhob"],
    }
