"""What every model returns."""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct, field

from thermlog.base.arrays import Array


class Prediction(Struct, frozen=True):
    """One model's TC at each sample, in W/(m K)."""

    tc: Array
    error: Array  # of the model and its inputs: one standard deviation of ln TC
    flags: Array
    obstacles: Mapping[str, Array]  # why TC is null, most basic reason first
    preferred: Array | bool = True  # where the rock and the logs suit the model best
    curves: Mapping[str, Array] = field(default_factory=dict)


def unless(obstacles: Mapping[str, Array], values: Array) -> Array:
    """The values, null wherever an obstacle stands."""
    return np.where(np.logical_or.reduce(list(obstacles.values())), np.nan, values)
