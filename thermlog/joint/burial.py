"""How far the well's own porosity shifts the burial trend, as uplift or overpressure do."""

import numpy as np

from thermlog.base.arrays import Array
from thermlog.joint.fit import Fit
from thermlog.joint.parameters import parameters
from thermlog.joint.priors import Varieties

_NODES = 60  # down the well; the shift varies slowly


def apparent_shift(kinds: Varieties, fit: Fit, chance: Array, burial: Array) -> tuple[Array, Array]:
    """How much deeper each sample's porosity belongs, in m, and how much it has to say of that."""
    trend, compacts = parameters().trend, kinds.compaction > 0
    left = np.maximum(fit.porosity - kinds.residual, 1e-3)
    span = np.maximum(kinds.surface - kinds.residual, 1e-3)
    belongs = -np.log(left / span) / np.where(compacts, kinds.compaction, 1)
    shift = np.clip(belongs - np.maximum(burial, 0), trend.least, trend.most)
    # Rock that was cemented early, or has lost its pores, has little to say.
    usual = kinds.porosity(burial)
    says = (
        chance
        * (
            (usual - kinds.residual)
            / (usual + trend.floor)
            * 1000
            * kinds.compaction
            / kinds.spread
        )
        ** 2
    )
    weight = says.sum(axis=0)
    return (says * shift).sum(axis=0) / np.maximum(weight, 1e-12), weight


def shifted_burial(burial: Array, at: Array, shift: Array, metres: Array) -> Array:
    """`shift` is known at the burial depths `at`, and counts for so many `metres` of log.

    The nearest logs set it, and it fades to nothing far from any.
    """
    trend = parameters().trend
    if not metres.any():
        return burial
    nodes = np.linspace(burial.min(), burial.max(), _NODES)
    distance = np.abs(nodes[:, None] - at)
    near = metres / (1 + (distance / trend.focus) ** 2) ** 2
    mean = (near * np.exp(-distance / trend.reach)) @ shift / near.sum(axis=1)
    trust = metres.sum() / (metres.sum() + trend.evidence)
    return np.asarray(burial + trust * np.interp(burial, nodes, mean))
