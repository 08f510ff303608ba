"""Leaves out what was logged in the air or the sea."""

import numpy as np
from msgspec.structs import asdict, replace

from thermlog.base.arrays import Array
from thermlog.rock.interpretation import Interpretation


def below_surface(chosen: Interpretation, above: Array) -> Interpretation:
    """The interpretation with no rock and no TC at the samples `above` the ground or sea bed."""
    emptied = {
        name: np.where(above, np.nan if values.dtype.kind == "f" else values.dtype.type(0), values)
        for name, values in asdict(chosen.profile).items()
    }
    nulls = {reason: where & ~above for reason, where in chosen.nulls.items()}
    return replace(
        chosen,
        profile=replace(chosen.profile, **emptied),
        nulls=nulls | {"above the ground or sea bed": above},
    )
