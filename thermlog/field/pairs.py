"""Finds close wells whose readings cannot both be right (eq. 6.4 of docs/field-method.md).

Where all the readings are poor, neither need stand out from the field. But conduction cannot give
two wells a few km apart very different heat flows.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace
from scipy.spatial import KDTree

from thermlog.base.arrays import Array
from thermlog.field.posterior import OwnReadings
from thermlog.notices import Kind, some_of, warn
from thermlog.summaries.field import ReadingRow

_CLOSE = 5  # km
_JUMP, _SIGMAS = 0.3, 1.64  # in ln q, and in standard deviations of the two readings


def with_pairs_judged(
    rows: Mapping[int, Sequence[ReadingRow]], found: Mapping[int, OwnReadings], points: Array
) -> dict[int, list[ReadingRow]]:
    """Each well's rows, with the odder reading of each such pair marked as false, and a warning.

    A well is judged by its deepest reading, and against its nearest neighbour alone.
    """
    judged = {at: list(each) for at, each in rows.items()}
    wells = [at for at in rows if not np.isnan(points[at, 0]) and not rows[at][-1].outlier]
    if len(wells) < 2:
        return judged
    rise = np.array([max(found[at].observed.flow[-1], 1) for at in wells])
    misfit = np.array([rows[at][-1].temp_measured - rows[at][-1].temp_fitted for at in wells])
    oddness = np.log(np.maximum(1 + misfit / rise, 0.01))
    flow = oddness + [found[at].update.log_flow for at in wells]
    error = np.sqrt([found[at].update.noise[-1] for at in wells]) / rise
    distances, nearest = map(np.asarray, KDTree(points[wells]).query(points[wells], 2))
    own = np.arange(len(wells))
    other = np.where(nearest[:, 0] == own, nearest[:, 1], nearest[:, 0])  # two may share a place
    limit = np.maximum(_JUMP, _SIGMAS * np.hypot(error, error[other]))
    clashes = (distances[:, 1] < _CLOSE) & (np.abs(flow - flow[other]) > limit)
    texts = []
    for at in np.flatnonzero(clashes & (np.abs(oddness) > np.abs(oddness[other]))):
        row, rival = judged[wells[at]][-1], judged[wells[other[at]]][-1]
        judged[wells[at]][-1] = replace(row, outlier=True)
        ratio = np.exp(abs(flow[at] - flow[other[at]]))
        texts.append(f"{row.well} and {rival.well} ({distances[at, 1]:.1f} km, {ratio:.1f} to 1)")
    if texts:
        warn(
            Kind.READINGS_DISAGREE,
            f"Close wells have readings that imply very different heat flows: {some_of(texts, 4)}.",
            "The first of each pair is marked as false, but either may be. Check both.",
        )
    return judged
