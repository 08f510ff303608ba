"""Widens the band of TC to cover a second reading of the well."""

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import P90_SIGMAS
from thermlog.rock.interpretation import Interpretation, RockProfile


def covering(chosen: Interpretation, rival: RockProfile, where: Array) -> Interpretation:
    """The same TC, with a band that holds the rival's band too (eq. 9.6 of docs/joint.md)."""
    own = chosen.profile
    shift = np.where(where, np.log(rival.tc / own.tc) / P90_SIGMAS, np.nan)
    down, up = (
        np.fmax(own.error_down, rival.error_down - shift),
        np.fmax(own.error_up, rival.error_up + shift),
    )
    return replace(chosen, profile=replace(own, error_down=down, error_up=up))
