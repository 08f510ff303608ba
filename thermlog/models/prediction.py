"""What every model returns."""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct, field

from thermlog.base.arrays import Array


class Estimate(Struct, frozen=True):
    tc: Array
    error: Array  # of the model and its inputs: one standard deviation of ln TC
    flags: Array
    obstacles: Mapping[str, Array]  # why TC is null, most basic reason first
    at_home: Array | bool = True  # where the model is at its best
    curves: Mapping[str, Array] = field(default_factory=dict)


def unless(obstacles: Mapping[str, Array], values: Array) -> Array:
    """The values, null wherever an obstacle stands."""
    return np.where(np.logical_or.reduce(list(obstacles.values())), np.nan, values)
