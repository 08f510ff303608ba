"""The synthetic rocks of Fuchs et al. (2015): every mixture of some minerals, and its logs."""

from collections.abc import Mapping, Sequence

import numpy as np

from thermlog.base.arrays import Array
from thermlog.physics.heat import volumetric_heat_capacity
from thermlog.physics.minerals import Mineral
from thermlog.physics.mixing import geometric_mean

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
