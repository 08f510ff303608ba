"""What a field's wells tell each other of their formations' rock (docs/joint.md, section 12)."""

import numpy as np

from thermlog.base.catalog import ROCKS, SEDIMENTS
from thermlog.conductivity.rock.interpretation import ChainInputs, RockTypes
from thermlog.records.formations import is_fault
from thermlog.records.result import name_at
from thermlog.records.summaries.run import FormationRocks

# How much a sample knows of its rock, by what it has. Only neutron and density together tell quartz
# from calcite, and PEF tells it outright. These are judgements.
_WEIGHTS = {"shale log": 0.02, "porosity log": 0.1, "neutron and density": 1, "pef": 1, "told": 3}
_THICK = 30  # m; a thinner pass counts for less, and a thicker one for no more
_SAND, _CARBONATES = ["sandstone"], ["limestone", "dolomite"]


def formation_rocks(inputs: ChainInputs, rocks: RockTypes) -> list[FormationRocks]:
    """The shares of rock in each of a well's formations, and their weight (eq. 12.3)."""
    prior, has = inputs.lithology, {name: ~np.isnan(log) for name, log in inputs.logs.items()}
    weight = (
        _WEIGHTS["shale log"] * ~np.isnan(inputs.vsh)
        + _WEIGHTS["porosity log"] * (has["rhob"] | has["nphi"] | has["dt"])
        + _WEIGHTS["neutron and density"] * (has["rhob"] & has["nphi"])
        + _WEIGHTS["pef"] * (has["rhob"] & has["pef"])
        + _WEIGHTS["told"] * prior.is_told
    ) * (rocks.code > 0)
    names, found = name_at(prior.tops, len(weight)), []
    for name in dict.fromkeys(top.name for top in prior.tops if not is_fault(top.name)):
        if (rows := np.flatnonzero((names == name) & (weight > 0))).size:
            named, own = prior.named[rows], weight[rows]
            sums = np.bincount(named, own, len(ROCKS) + 1)[1:]
            sums[: len(SEDIMENTS)] += rocks.probability[:, rows] @ (own * (named == 0))
            shares = dict(zip(ROCKS, (sums / sums.sum()).round(3).tolist(), strict=True))
            thickness = len(rows) * inputs.step
            found.append(
                FormationRocks(
                    formation=name,
                    thickness_m=round(thickness, 1),
                    weight=round(float(own.mean() * min(thickness / _THICK, 1)), 4),
                    shares={rock: share for rock, share in shares.items() if share},
                )
            )
    return found
