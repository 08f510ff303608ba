"""Signs of carbonate that lie in how a sample sits among its neighbours."""

from collections.abc import Mapping, Sequence

import numpy as np

from thermlog.base.arrays import Array, known_mean, running_mean
from thermlog.physics.porosity import neutron_density_separation

# A cemented streak
_AROUND = 5  # m to either side: wider than a streak, narrower than a formation
_DENSER, _FASTER = 0.1, 0.08  # g/cm3, and share of slowness, that count as one step of hardness
_LEAST_HARDNESS, _MOST_STEPS = 0.5, 2  # less is the scatter of any bed
_ODDS_A_STEP = 100
_POROUS_HOST, _ANHYDRITE = 2.55, 2.88  # g/cm3; cement shows only in porous rock

# A thick clean body
_CLEAN_GR, _CONSOLIDATED_DT = 30, 330  # API and us/m
_CLEAN_FROM, _CLEAN_RANGE = 0.5, 0.4  # share of clean rock over which the odds rise
_BODY_ODDS = 10
_QUARTZ_CROSSOVER = -0.025  # of neutron and density, which no carbonate shows


def carbonate_odds(logs: Mapping[str, Array], step: float, reaches: Sequence[float]) -> Array:
    """Odds on limestone or marl from how a sample sits among its neighbours, 1 for no sign.

    Two patterns count. A streak both denser and faster than the porous beds around it is
    cemented, nearly always by calcite. And a thick body of consolidated rock with no trace of
    clay is far more often a carbonate than a sandstone, unless neutron and density cross over.
    `reaches` are the half thicknesses, in m, at each of which such a body gains part of its odds.
    """
    gr, rhob, dt = logs["gr"], logs["rhob"], logs["dt"]
    around = round(_AROUND / step)
    usual_density, usual_dt = known_mean(rhob, around), known_mean(dt, around)
    denser, faster = (rhob - usual_density) / _DENSER, (1 - dt / usual_dt) / _FASTER
    hardness = np.minimum((denser + faster) / 2, 2 * denser)
    cemented = (hardness > _LEAST_HARDNESS) & (usual_density < _POROUS_HOST) & (rhob < _ANHYDRITE)
    streak = np.where(cemented, np.minimum(hardness - _LEAST_HARDNESS, _MOST_STEPS), 0)
    is_clean = (gr < _CLEAN_GR) & (dt < _CONSOLIDATED_DT)
    separation = known_mean(neutron_density_separation(logs["nphi"], rhob), around)
    body = np.mean([_body(is_clean, round(reach / step)) for reach in reaches], axis=0)
    body[separation < _QUARTZ_CROSSOVER] = 0
    return np.asarray(np.exp(streak * np.log(_ODDS_A_STEP) + body * np.log(_BODY_ODDS)))


def _body(is_clean: Array, reach: int) -> Array:
    """From 0 to 1, how surely a sample lies in a clean body of so many samples to either side."""
    clean, rows = running_mean(is_clean, reach), np.arange(len(is_clean))
    # The edge of such a body has its thickness to one side.
    above, below = (clean.take(rows + shift, mode="clip") for shift in (-reach, reach))
    clean = np.maximum(clean, is_clean * np.maximum(above, below))
    return np.asarray(np.clip((clean - _CLEAN_FROM) / _CLEAN_RANGE, 0, 1))
