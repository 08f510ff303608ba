"""Shale volume from the gamma-ray index.

Each transform takes the index, 0 to 1, and gives the shale share of the solids, 0 to 1.
"""

from collections.abc import Callable

import numpy as np

from thermlog.base.arrays import Array, Values


def shale_index(reading: Values, clean: Values, shale: Values) -> Array:
    """Position of a GR or SP reading between its end points, unclipped (Fuchs 2015, eq. 8)."""
    return np.asarray((reading - clean) / (shale - clean))


def linear(index: Array) -> Array:
    """The index itself, as Fuchs et al. (2015) use it."""
    return index


def larionov_tertiary(index: Array) -> Array:
    """Larionov (1969), for young, unconsolidated rock."""
    return np.asarray(0.083 * (2 ** (3.7 * index) - 1))


def larionov_older(index: Array) -> Array:
    """Larionov (1969), for consolidated rock."""
    return np.asarray(0.33 * (2 ** (2 * index) - 1))


def clavier(index: Array) -> Array:
    """Clavier et al. (1971)."""
    return np.asarray(np.clip(1.7 - np.sqrt(3.38 - (index + 0.7) ** 2), 0, 1))


def stieber(index: Array) -> Array:
    """Stieber (1970)."""
    return np.asarray(index / (3 - 2 * index))


TRANSFORMS: dict[str, Callable[[Array], Array]] = {
    transform.__name__: transform
    for transform in (linear, larionov_tertiary, larionov_older, clavier, stieber)
}
