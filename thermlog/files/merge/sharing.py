"""Decides which pieces of a log go into one merged curve.

If each piece had a curve of its own, a well delivered in n files would take memory as n squared.
"""

from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import percentile
from thermlog.files.merge.resample import SAME_DEPTH, Part

Pieces = list[tuple[int, int]]  # for each piece, the index of its part and of its curve there

# A well seldom has more runs than this. They stay separate, so that their splices are reported.
_SEPARATE_RUNS = 4
_MEDIAN_RATIO = 1.5  # the largest between similar pieces; a wrong unit (ft for m) exceeds it


def group_pieces(parts: Sequence[Part]) -> list[Pieces]:
    """The pieces that make up each merged curve.

    The first few runs of a log each start a curve. A later piece joins one of them if it has the
    same ~Curve line and parameters, has a similar median, and overlaps none of its pieces in depth.
    """
    columns: list[Pieces] = []
    by_key: dict[object, list[tuple[Pieces, float]]] = {}
    for at, part in enumerate(parts):
        for place, curve in enumerate(part.well.curves[1:]):
            key = (curve.item, curve.made_by, curve.parameters or part.well.header["P"])
            known, level = by_key.setdefault(key, []), percentile(np.abs(curve.values), 50)
            room = (
                column
                for column, usual in known
                if level / _MEDIAN_RATIO <= usual <= level * _MEDIAN_RATIO
                or np.isnan([level, usual]).all()
                if not any(_overlap(part, parts[other]) for other, _ in column)
            )
            may_share = len(known) >= _SEPARATE_RUNS and not curve.not_numeric
            if not (may_share and (column := next(room, None))):
                columns.append(column := [])
                known += [(column, level)] * (not curve.not_numeric)
            column.append((at, place))
    return columns


def _overlap(one: Part, other: Part) -> bool:
    top, base = max(one.metres[0], other.metres[0]), min(one.metres[-1], other.metres[-1])
    return bool(top <= base + 2 * SAME_DEPTH)
