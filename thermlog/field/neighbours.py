"""The local TC of a formation: what the wells nearby have logged in it (eqs. 2.1 to 2.3)."""

from collections.abc import Iterator, Mapping

import numpy as np
from msgspec import Struct
from scipy.spatial import KDTree

from thermlog.base.arrays import Array
from thermlog.records.field import POROSITY, TRAITS, Layers

NEAR = 25  # km, at which a neighbour's weight has fallen to a quarter
USUAL_SCATTER = 0.1  # of ln TC between the wells in one formation, until they show their own
_NEIGHBOURS = 20
_KM_PER_METRE = NEAR / 500  # so a formation that lies 500 m deeper counts as 25 km away
_DRIFT, _DRIFT_REACH = 0.15, 100  # how much ln TC differs far away, and over how many km
_TAILS = 4  # degrees of freedom of Student's t, by which an odd neighbour loses weight
# Porosity falls by 1/e in this many m, and ln TC rises by this much for each unit that it loses.
_COMPACTION_DEPTH, _PER_POROSITY = 2200, 1.5


class LocalValues(Struct, frozen=True):
    """The neighbours' verdict at each of some places. It is NaN where no well has the key."""

    log_tc: Array
    averaging: Array  # the sum of the squared weights: 1 for one neighbour, and less for many
    drift: Array  # variance of ln TC that comes from their distance
    traits: Array
    rock: Array


def weights(distance: Array) -> Array:
    """The weight of a neighbour at a distance in km (eq. 2.1)."""
    return np.asarray(1 / (1 + (distance / NEAR) ** 2) ** 2)


def nearest(points: Array, to: Array, count: int) -> tuple[Array, Array]:
    """The distances in km, and the rows, of the `count` points nearest to each of `to`.

    The first three coordinates are NaN for a well with no position. Its distance from any other
    is taken from the middle of the field, and is at least NEAR.
    """
    unknown, to_unknown = np.isnan(points[:, 0]), np.isnan(to[:, 0])
    middle = np.zeros(points.shape[1]) if unknown.all() else np.median(points[~unknown], axis=0)
    points, to = (np.where(np.isnan(each), middle, each) for each in (points, to))
    distance, rows = KDTree(points).query(to, np.arange(min(count, len(points))) + 1)
    is_vague = to_unknown[:, None] | unknown[rows]
    return np.where(is_vague, NEAR, distance), np.asarray(rows)


def local_values(
    layers: Layers,
    places: Array,
    scatter: Mapping[str, float],
    keys: Array,
    at: Array,
    depth: Array,
    without: Array,
) -> LocalValues:
    """The weighted and robust mean of the nearest layers of each key (eqs. 2.2 and 2.3).

    `places` are the positions of the layers' wells. Each query is a key, a position `at`, a
    vertical depth, and the number of a well that is left out, or -1.
    """
    size, (log_tc, averaging, drift) = len(keys), np.full((3, len(keys)), np.nan)
    no_traits = np.full((size, len(TRAITS)), np.nan)
    found = LocalValues(log_tc, averaging, drift, no_traits, np.zeros(size, int))
    by_key = dict(rows_by_key(layers.key))
    for key, asked in rows_by_key(keys):
        if (rows := by_key.get(key)) is None:
            continue
        points = np.column_stack([places[layers.well[rows]], layers.depth[rows] * _KM_PER_METRE])
        to = np.column_stack([at[asked], depth[asked] * _KM_PER_METRE])
        distance, picked = nearest(points, to, _NEIGHBOURS + 1)
        picked = rows[picked]
        is_other = layers.well[picked] != without[asked, None]
        has = is_other.any(axis=1)
        asked, distance, picked, is_other = (a[has] for a in (asked, distance, picked, is_other))

        # Each neighbour's value is brought to the depth that is asked for, by its own porosity.
        traits, deeper = layers.traits[picked], depth[asked, None] - layers.depth[picked]
        lost = traits[..., POROSITY] * (1 - np.exp(-np.maximum(deeper, -1000) / _COMPACTION_DEPTH))
        values = layers.log_tc[picked] + _PER_POROSITY * lost
        between = scatter.get(key, USUAL_SCATTER) ** 2
        plain = is_other * weights(distance) / (between + layers.error[picked] ** 2)
        mean = _weighted_medians(values, plain)
        for _ in range(4):
            weight = plain / (_TAILS + (values - mean[:, None]) ** 2 / between)
            weight /= weight.sum(axis=1, keepdims=True)
            mean = (weight * values).sum(axis=1)

        traits[..., POROSITY] -= lost
        away = (weight * distance).sum(axis=1)
        found.log_tc[asked], found.averaging[asked] = mean, (weight**2).sum(axis=1)
        found.drift[asked] = _DRIFT**2 * (1 - np.exp(-away / _DRIFT_REACH))
        found.traits[asked] = (weight[..., None] * traits).sum(axis=1)
        found.rock[asked] = layers.rock[picked[np.arange(len(picked)), weight.argmax(axis=1)]]
    return found


def _weighted_medians(values: Array, weight: Array) -> Array:
    """The weighted median of each row."""
    order, rows = np.argsort(values, axis=1), np.arange(len(values))
    total = np.cumsum(np.take_along_axis(weight, order, axis=1), axis=1)
    return np.asarray(values[rows, order[rows, (total >= total[:, -1:] / 2).argmax(axis=1)]])


def rows_by_key(keys: Array) -> Iterator[tuple[str, Array]]:
    """Each distinct key, in sorted order, with the rows that have it."""
    order = np.argsort(keys, kind="stable")
    names, starts = np.unique(keys[order], return_index=True)
    return zip(names.tolist(), np.split(order, starts)[1:], strict=True)
