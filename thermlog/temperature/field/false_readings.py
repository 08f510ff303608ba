"""Which readings of a field are false: those far from all the others, or from a close well's."""

import numpy as np
from msgspec import Struct
from scipy.spatial import KDTree
from scipy.special import softmax

from thermlog.base.arrays import Array

LEAST_RISE = 10  # K; a reading nearer the surface temperature counts as this far above it
# For a sound reading, one that is too cold and one that is too hot: its offset and scatter as
# shares of its rise, and how many of each are taken as seen before the field's own.
_OFFSET, _SCATTER = np.array([[0], [-0.3], [0.3]]), np.array([[0], [0.15], [0.15]])
_PRIOR_COUNTS = np.array([[9], [0.7], [0.3]])
_SOUND_ROUNDS = 5  # to learn those shares
NO_WEIGHT = 1e-6  # that of a false reading; it keeps the variance finite
# The chance of being sound below which a reading is false, and above which it is taken back. With
# one limit for both, a reading that lies on it would go and return for ever.
_FALSE, _SOUND = 0.25, 0.5

# Two wells clash if they lie within _CLOSE km, and their heat flows differ by over _JUMP in ln q,
# and by over _SIGMAS standard deviations of the two readings.
_CLOSE, _JUMP, _SIGMAS = 5, 0.3, 1.64


class Clash(Struct, frozen=True):
    """Two close wells whose deepest readings imply very different heat flows."""

    odd: int  # the number of the well whose reading is the less likely
    other: int
    distance: float  # km
    ratio: float  # of the higher heat flow to the lower


def chance_of_sound(gap: Array, variance: Array, rise: Array, kind: Array) -> Array:
    """The probability that each reading is sound (eq. 6.1).

    `gap` is the reading less what all the others say, in K, and `variance` is that of a sound
    reading's gap. `rise` is its rise above the surface. Each `kind` has its own shares.
    """
    rise = np.maximum(rise, LEAST_RISE)
    variances = variance + (_SCATTER * rise) ** 2
    likelihood = -((gap - _OFFSET * rise) ** 2 / variances + np.log(variances)) / 2
    chance = np.zeros_like(likelihood)
    for _ in range(_SOUND_ROUNDS):
        counts = _PRIOR_COUNTS + np.array([np.bincount(kind, each) for each in chance])
        chance = softmax(likelihood + np.log(counts)[:, kind], axis=0)
    return np.asarray(np.maximum(chance[0], NO_WEIGHT))


def are_false(chance: Array, were_false: Array) -> Array:
    """Which readings count as false, by their chance of being sound and by the round before."""
    return np.asarray(chance < np.where(were_false, _SOUND, _FALSE))


def clashes(
    points: Array, log_flow: Array, misfit: Array, error: Array, rise: Array
) -> list[Clash]:
    """The wells whose deepest reading is at odds with their nearest neighbour's (eq. 6.4).

    `points` are in km, and NaN for a well that is not to be judged. `log_flow` is each well's
    fitted ln q. The last three are in K: the reading less the fit, its error, and its rise.
    """
    wells = np.flatnonzero(~np.isnan(points[:, 0]))
    if len(wells) < 2:
        return []
    rise = np.maximum(rise[wells], 1)
    oddness = np.log(np.maximum(1 + misfit[wells] / rise, 0.01))
    flow, error = oddness + log_flow[wells], error[wells] / rise
    distances, nearest = map(np.asarray, KDTree(points[wells]).query(points[wells], 2))
    own = np.arange(len(wells))
    other = np.where(nearest[:, 0] == own, nearest[:, 1], nearest[:, 0])  # two may share a place
    jump = np.abs(flow - flow[other])
    is_far_off = jump > np.maximum(_JUMP, _SIGMAS * np.hypot(error, error[other]))
    is_odder = np.abs(oddness) > np.abs(oddness[other])
    return [
        Clash(int(wells[at]), int(wells[other[at]]), distances[at, 1], np.exp(jump[at]))
        for at in np.flatnonzero((distances[:, 1] < _CLOSE) & is_far_off & is_odder)
    ]
