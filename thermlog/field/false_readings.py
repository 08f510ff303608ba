"""How likely each reading is to be false (eq. 6.1 of docs/field-method.md).

Failed tests mostly read too cold. Doubting hot and cold readings alike would leave the fit too
cold, so the share of false readings is learnt for each side.
"""

import numpy as np
from scipy.special import softmax

from thermlog.base.arrays import Array

LEAST_RISE = 10  # K; a reading nearer the surface temperature counts as this far above it
# For a sound reading, one that is too cold and one that is too hot: its offset and scatter as
# shares of its rise, and how many of each are taken as seen before the field's own.
_OFFSET, _SCATTER = np.array([[0], [-0.3], [0.3]]), np.array([[0], [0.15], [0.15]])
_SEEN = np.array([[9], [0.7], [0.3]])
_ROUNDS, _LEAST_CHANCE = 5, 1e-6


def chance_of_sound(gap: Array, variance: Array, rise: Array, kind: Array) -> Array:
    """The probability that each reading is sound.

    `gap` is the reading less what all the others say, in K, and `variance` is that of a sound
    reading's gap. `rise` is its rise above the surface. Each `kind` has its own shares.
    """
    rise = np.maximum(rise, LEAST_RISE)
    variances = variance + (_SCATTER * rise) ** 2
    likelihood = -((gap - _OFFSET * rise) ** 2 / variances + np.log(variances)) / 2
    chance = np.zeros_like(likelihood)
    for _ in range(_ROUNDS):
        counts = _SEEN + np.array([np.bincount(kind, each) for each in chance])
        chance = softmax(likelihood + np.log(counts)[:, kind], axis=0)
    return np.asarray(np.maximum(chance[0], _LEAST_CHANCE))
