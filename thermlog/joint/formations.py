"""Section 7, between eqs. 7.2 and 7.6: a formation is mostly sandstone or mostly carbonate.

So the evidence in one part of a formation counts in the rest, and in each pass through it.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.catalog import SEDIMENTS
from thermlog.joint.parameters import parameters
from thermlog.joint.readings import POROSITY_LOGS
from thermlog.records.result import Span
from thermlog.rock.context import normalised

_SAND = SEDIMENTS.index("sandstone")
_CARBONATES = [SEDIMENTS.index("limestone"), SEDIMENTS.index("dolomite")]


def formation_numbers(tops: Sequence[Span], size: int) -> Array:
    """A number from 1 for each formation's name, at each sample; 0 outside any formation."""
    numbers, names = np.zeros(size, int), dict[str, int]()
    for top in sorted(tops, key=lambda top: top.top - top.base):  # a member overrules its group
        numbers[top.rows] = names.setdefault(top.name.casefold(), len(names) + 1)
    return numbers


def leaning_on_formation(odds: Array, formation: Array, logs: Mapping[str, Array]) -> Array:
    """The odds, with sandstone against carbonate drawn to the formation's median (eqs. 7.8, 7.9).

    `odds` has a row for each rock. The two share what they had together, so no other rock gains.
    """
    probability = normalised(odds.astype(float))
    sand, carbonate = probability[_SAND], probability[_CARBONATES].sum(axis=0)
    is_open = (formation > 0) & (sand > 0) & (carbonate > 0)  # the user has ruled out neither
    if not is_open.any():
        return odds
    log_ratio = np.log(np.where(is_open, carbonate, 1) / np.where(is_open, sand, 1))

    # Eq. 7.8. A sample counts by how likely it is to be either rock, and by the logs that it has.
    # The median passes over the cemented beds that any sandstone holds.
    weight = is_open * (sand + carbonate) * sum(~np.isnan(logs[name]) * 1 for name in POROSITY_LOGS)
    usual = log_ratio.copy()
    for number in np.unique(formation[weight > 0]):
        rows = is_open & (formation == number)
        usual[rows] = np.quantile(log_ratio[rows], 0.5, weights=weight[rows], method="inverted_cdf")

    # Eq. 7.9. Only evidence stronger than the lean sets a bed apart from its formation.
    table = parameters().formation
    lean = np.where(np.isnan(logs["rhob"] + logs["nphi"]), table.lean, table.lean_with_neutron)
    gain = np.exp(np.clip(usual - log_ratio, -lean, lean))
    scale = np.where(is_open, (sand + carbonate) / np.maximum(sand + gain * carbonate, 1e-300), 1)
    probability[_SAND] *= scale
    probability[_CARBONATES] *= scale * gain
    return probability.astype(odds.dtype)
