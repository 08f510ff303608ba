"""Section 11: how compaction lays clay flat, and what that does to TC along the bedding."""

import numpy as np

from thermlog.base.arrays import Array
from thermlog.joint.parameters import parameters


def alignment(shale: Array, porosity: Array) -> Array:
    """From 0 in clean rock and in fresh mud, to 1 in shale with no pores left (eq. 11.1).

    `shale` is the shale share of the solids.
    """
    table = parameters().bedding
    compaction = np.maximum(1 - porosity / table.settled_porosity, 0)
    return np.asarray(np.minimum(shale / table.full_shale, 1) * compaction)


def anisotropy(shale: Array, porosity: Array, of_compacted_shale: Array) -> Array:
    """TC along the bedding over TC across it (eq. 11.2). It is NaN where that cannot be told."""
    return np.where(shale == 0, 1, of_compacted_shale ** alignment(shale, porosity))
