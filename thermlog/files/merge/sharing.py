"""Which pieces of a well in many files share a curve, or its size would go by the square."""

from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import percentile
from thermlog.files.merge.resample import SAME_DEPTH, Part

Pieces = list[tuple[int, int]]  # each piece's part, and its place among that part's logs

_SEPARATE_RUNS = (
    4  # as many as a well usually has: these keep a curve each, and their joins are told
)
_MEDIAN_RATIO = 1.5  # factor between medians, which a wrong unit such as ft for m exceeds


def group_pieces(parts: Sequence[Part]) -> list[Pieces]:
    """Pieces share if they have the same line and parameters, read alike, and do not overlap."""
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
