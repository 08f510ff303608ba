"""The rock between the surface and the top of the log."""

from enum import Enum

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.catalog import ROCK_CODES
from thermlog.config import Config
from thermlog.depth.bridge import REACH
from thermlog.depth.column import DepthColumn
from thermlog.joint.overburden import Overburden
from thermlog.records.well import Well

_SHOWN = 200  # m of log that the trend must meet: enough to average over beds
_POROUS = 0.1  # a mean porosity that only sediment has
# What these conduct says nothing of how compacted the rock above is.
_UNCOMPACTING = [ROCK_CODES[rock] for rock in ("halite", "anhydrite", "coal")]


class TopSource(Enum):
    """Where the TC above the log comes from."""

    GIVEN = "heatflow.top_tc"
    TREND = "the burial trend of sand and shale"
    NEAREST = f"its first {REACH} m"


def fill_top(
    well: Well,
    config: Config,
    column: DepthColumn,
    *,
    logged: Array,
    crystalline: Array,
    dry: bool,
    tc: Array,
    porosity: Array,
    capacity: Array | None,
) -> tuple[TopSource, Array, Array, Array | None]:
    """The last three, which are bridged on the nodes, with sediment above the log where it is due.

    `logged` is TC at the well's samples, and `crystalline` is at those too.
    """
    metres, known, given = well.metres, ~np.isnan(logged), config.heatflow.top_tc
    first = metres[known][0]
    above = column.along < first
    is_sediment = (
        above.any()
        and crystalline[known & (metres <= first + REACH)].mean() < 0.5
        and ("run" in well.provenance or config.rock in ROCK_CODES or porosity[0] > _POROUS)
    )
    if not is_sediment:
        return TopSource.GIVEN if given else TopSource.NEAREST, tc, porosity, capacity

    mix = Overburden(config, dry)
    tc, porosity = tc.copy(), porosity.copy()
    if not given:
        shown = known & (metres <= min(first + _SHOWN, column.along[-1])) & ~crystalline
        shown &= ~np.isin(well.own_values("ROCK"), _UNCOMPACTING)
        burial = column.at(column.vertical, metres[shown])
        tc[above] = mix.tc(column.vertical[above], burial, logged[shown])
    porosity[above] = mix.porosity(tc[above])
    if capacity is not None:
        capacity = np.where(above, mix.capacity(tc), capacity)
    return TopSource.GIVEN if given else TopSource.TREND, tc, porosity, capacity
