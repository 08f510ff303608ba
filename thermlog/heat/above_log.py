"""The properties of the unlogged rock between the surface and the top of the log."""

from enum import Enum

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.catalog import ROCK_CODES
from thermlog.config import Config
from thermlog.depth.bridge import REACH
from thermlog.depth.column import DepthColumn
from thermlog.joint.overburden import Overburden
from thermlog.joint.parameters import parameters
from thermlog.records.well import Well

# The TC of these rocks does not show how compacted the sediment above them is.
_UNCOMPACTING = [ROCK_CODES[rock] for rock in ("halite", "anhydrite", "coal")]


class TopSource(Enum):
    """Where the TC above the log comes from. The values are the words that a warning uses."""

    GIVEN = "heatflow.top_tc"
    TREND = "the burial trend of sand and shale"
    NEIGHBOURS = "the other wells of the field"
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
    """The source of TC above the log, then TC, porosity and heat capacity with that part filled.

    `tc` in W/(m K), `porosity` and `capacity` in MJ/(m3 K) are on the nodes, and already bridged.
    `logged` is TC at the well's samples, and `crystalline` marks the igneous ones.

    If the log begins in sediment, TC above it follows the burial trend of sand and shale, scaled to
    the first 200 m of log, unless heatflow.top_tc is given. Porosity and heat capacity there are
    those of sediment with that TC. In other rock the bridged values stay.
    """
    metres, known, given = well.metres, ~np.isnan(logged), config.heatflow.top_tc
    first = metres[known][0]
    above, limits = column.along < first, parameters().overburden
    is_porous = porosity[0] > limits.least_porosity
    is_sediment = (
        above.any()
        and crystalline[known & (metres <= first + REACH)].mean() < 0.5
        and ("run" in well.provenance or config.rock in ROCK_CODES or is_porous)
    )
    if not is_sediment:
        return TopSource.GIVEN if given else TopSource.NEAREST, tc, porosity, capacity

    sediment = Overburden(config, dry)
    tc, porosity = tc.copy(), porosity.copy()
    if not given:
        matched = known & (metres <= min(first + limits.matched_length, column.along[-1]))
        matched &= ~crystalline & ~np.isin(well.own_values("ROCK"), _UNCOMPACTING)
        burial = column.at(column.vertical, metres[matched])
        tc[above] = sediment.tc(column.vertical[above], burial, logged[matched])
    porosity[above] = sediment.porosity(tc[above])
    if capacity is not None:
        capacity = np.where(above, sediment.capacity(tc), capacity)
    return TopSource.GIVEN if given else TopSource.TREND, tc, porosity, capacity
