"""Pools TC by formation across the wells, and fills what a well did not log (section 2)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple, replace
from scipy.spatial import KDTree

from thermlog.base.arrays import Array, run_edges
from thermlog.records.field import EVAPORITE, POROSITY, TRAITS, Cells, Layers
from thermlog.temperature.field.cells import BIN

NEAR = 25  # km, at which a neighbour's weight has fallen to a quarter
_USUAL_SCATTER = 0.1  # of ln TC between the wells in one formation, until they show their own
_NEIGHBOURS = 20
_KM_PER_METRE = NEAR / 500  # so a formation that lies 500 m deeper counts as 25 km away
_DRIFT, _DRIFT_REACH = 0.15, 100  # how much ln TC differs far away, and over how many km
_TAILS = 4  # degrees of freedom of Student's t, by which an odd neighbour loses weight
# Porosity falls by 1/e in this many m, and ln TC rises by this much for each unit that it loses.
_COMPACTION_DEPTH, _PER_POROSITY = 2200, 1.5

UNLOGGED_ERROR = 0.3  # of ln TC, where no well has a log
# The keys of a depth bin, and of what the wells assumed in it for want of a log. No name starts so.
_BIN, _ASSUMED = " bin ", " assumed "
_PRIOR_WELLS = 3  # that the usual scatter counts for
_REAL_SHARE = 0.3  # at least, of the variance between wells; so much shows in Alberta's tests
_LEAST_REAL_SHARE = 0.05  # however little of it the readings show
_CLEAR, _AT_ODDS = 2, 3  # standard deviations: of a well's own error, and of the wells' scatter
_LEAST_AT_ODDS, _THINNEST = 0.25, 20  # in ln TC, and m of formation, that are worth naming
_OTHER_ROCK = 0.15  # difference in the share of evaporite, which explains any difference in TC


class _LocalValues(Struct, frozen=True):
    """The neighbours' weighted means at each of some places; NaN where no well has the key."""

    log_tc: Array
    averaging: Array  # the sum of the squared weights: 1 for one neighbour, and less for many
    drift: Array  # variance of ln TC that comes from their distance
    traits: Array
    rock: Array


class OddLayer(Struct, frozen=True):
    """A formation, or a bin of depth, whose TC in one well is at odds with the neighbours."""

    well: int
    formation: str  # empty for a bin
    top: float  # m along the hole
    base: float
    tc: float
    neighbours_tc: float


class Pooled(Struct, frozen=True):
    """The wells' cells after pooling, and the layers that they were pooled from."""

    cells: list[Cells]
    layers: Layers
    scatter: dict[str, float]
    odd: list[OddLayer]  # those that matter most to temperature come first


def pool(wells: Sequence[Cells], places: Array) -> Pooled:
    """Each well's cells with the TC, and the error, that all the wells together give them."""
    each = [_layers_of(number, cells) for number, cells in enumerate(wells)]
    layers = Layers(*map(np.concatenate, zip(*map(astuple, each), strict=True)))

    def others(scatter: Mapping[str, float]) -> _LocalValues:
        at = places[layers.well]
        return _local_values(layers, places, scatter, layers.key, at, layers.depth, layers.well)

    scatter = _scatter(layers, others({}))
    local = others(scatter)
    shift, error, gap, is_odd = _shrunk(layers, local, scatter)

    pooled, odd, start = [], [], 0
    for number, (cells, own) in enumerate(zip(wells, each, strict=True)):
        row = start + np.minimum(np.searchsorted(own.key, _keys(cells)), len(own.key) - 1)
        start += len(own.key)
        tc = np.where(cells.logged, cells.tc * np.exp(shift[row]), cells.tc)
        left = np.where(cells.logged, error[row], cells.error)
        pooled.append(replace(cells, tc=tc, error=left, gap=cells.logged * gap[row]))
        for at in np.unique(row[cells.logged & is_odd[row]]):
            rows = np.flatnonzero(cells.logged & (row == at))
            if cells.formation[rows[0]] and cells.thickness[rows].sum() >= _THINNEST:
                ends = cells.along[[rows[0], rows[-1] + 1]].tolist()
                values = np.exp([layers.log_tc[at], local.log_tc[at]]).tolist()
                odd.append(OddLayer(number, str(cells.formation[rows[0]]), *ends, *values))
    odd.sort(key=lambda each: -(each.base - each.top) * abs(1 / each.tc - 1 / each.neighbours_tc))
    passes = map(_passes_of, range(len(wells)), wells, each)
    by_pass = Layers(*map(np.concatenate, zip(*map(astuple, passes), strict=True)))
    return Pooled(filled(pooled, places, layers, places, scatter), by_pass, scatter, odd)


def _passes_of(number: int, cells: Cells, layers: Layers) -> Layers:
    """A well's layers, with one for each pass through a formation that it meets again."""
    edges = run_edges(cells.formation)
    runs = cells.formation[edges[:-1]]
    if len(set(runs[runs != ""].tolist())) == (runs != "").sum():
        return layers
    run = np.repeat(np.arange(len(runs)), np.diff(edges)).astype(str)
    names = np.where(cells.formation == "", "", cells.formation + "\n" + run)
    layers = _layers_of(number, replace(cells, formation=names))
    return replace(layers, key=np.array([key.rsplit("\n", 1)[0] for key in layers.key.tolist()]))


def _bins(cells: Cells, kind: str) -> Array:
    return np.strings.add(kind, (cells.depth // BIN).astype(int).astype(str))


def _keys(cells: Cells) -> Array:
    """The key of each cell's layer."""
    return np.where(cells.formation == "", _bins(cells, _BIN), np.strings.lower(cells.formation))


def _layers_of(number: int, cells: Cells) -> Layers:
    """A well's layers, sorted by key. A logged cell counts in its formation and in its bin."""
    named = np.flatnonzero(cells.logged & (cells.formation != ""))
    rows = np.r_[np.arange(len(cells.tc)), named]
    bins = np.where(cells.logged, _bins(cells, _BIN), _bins(cells, _ASSUMED))
    keys, layer = np.unique(np.r_[bins, _keys(cells)[named]], return_inverse=True)
    share = (layer == np.arange(len(keys))[:, None]) * cells.thickness[rows]
    share /= share.sum(axis=1, keepdims=True)
    return Layers(
        well=np.full(len(keys), number),
        key=keys,
        depth=share @ cells.depth[rows],
        log_tc=-np.log(share @ (1 / cells.tc[rows])),
        error=share @ cells.error[rows],
        traits=share @ cells.traits[rows],
        rock=cells.rock[rows][share.argmax(axis=1)],
    )


def _scatter(layers: Layers, local: _LocalValues) -> dict[str, float]:
    """By key, the scatter S of ln TC between wells (eq. 2.4). An odd well counts as 3 S at most."""
    squares = (layers.log_tc - local.log_tc) ** 2 / (1 + local.averaging)
    scatter = {}
    for key, rows in _rows_by_key(layers.key):
        known = squares[rows][~np.isnan(squares[rows])]
        variance = _USUAL_SCATTER**2
        for _ in range(6):
            total = np.minimum(known, _AT_ODDS**2 * variance).sum()
            variance = (total + _PRIOR_WELLS * _USUAL_SCATTER**2) / (len(known) + _PRIOR_WELLS)
        scatter[key] = float(np.sqrt(variance))
    return scatter


def _real_variance(layers: Layers, scatter: Mapping[str, float]) -> dict[str, float]:
    """By key, the part of the scatter's variance that the logs' errors do not explain (eq. 2.5)."""
    return {
        key: max(variance - float(np.median(layers.error[rows])) ** 2, _REAL_SHARE * variance)
        for key, rows in _rows_by_key(layers.key)
        if (variance := scatter[key] ** 2)
    }


def _shrunk(
    layers: Layers, local: _LocalValues, scatter: Mapping[str, float]
) -> tuple[Array, Array, Array, Array]:
    """For each layer: the shift of its ln TC, its error after that, its gap, and whether it is odd.

    A well's value moves towards its neighbours', the more so the wider its band (eqs. 2.6 to 2.8).
    The gap is given as 0 where it may be another rock, so that the fit does not scale it.
    """
    real_by_key = _real_variance(layers, scatter)
    between, real, noise, count = np.zeros((4, len(layers.key)))
    for key, rows in _rows_by_key(layers.key):
        between[rows], real[rows] = scatter[key] ** 2, real_by_key[key]
        count[rows] = len(rows) + _PRIOR_WELLS
        # Much of a band is common to all the wells, so only the bands' ratios count here.
        relative = layers.error[rows] / max(np.median(layers.error[rows]), 1e-6)
        noise[rows] = (between[rows] - real[rows]) * relative**2
    gap, of_local = layers.log_tc - local.log_tc, between * local.averaging + local.drift
    kept = (real + of_local) / (real + of_local + noise)
    variance = kept * noise

    # A gap far beyond the well's band is real where it may be another rock, and else half so.
    is_other_rock = np.abs(layers.traits[:, EVAPORITE] - local.traits[:, EVAPORITE]) > _OTHER_ROCK
    is_other_rock |= np.strings.startswith(layers.key, _BIN)
    clear = 1 - (_CLEAR * layers.error) ** 2 / np.maximum(gap**2, 1e-12)
    clear = np.maximum(clear, 0) * np.where(is_other_rock, 1, 0.5)
    variance += np.where(clear > kept, clear * (1 - clear) * gap**2, 0)
    ordinary, kept = np.where(kept >= clear, gap, 0), np.maximum(kept, clear)

    # A well is judged by the scatter of the others, or it would hide behind its own gap.
    own = np.minimum(gap**2 / (1 + local.averaging), _AT_ODDS**2 * between)
    of_others = np.maximum(count * between - own, 0) / (count - 1) * (1 + local.averaging)
    is_odd = np.abs(gap) > np.maximum(_AT_ODDS * np.sqrt(of_others + local.drift), _LEAST_AT_ODDS)
    alone = np.isnan(gap)
    shift = np.where(alone, 0, (kept - 1) * gap)
    error = np.where(alone, layers.error * np.sqrt(0.5), np.sqrt(variance))
    return shift, error, ordinary, is_odd


def filled(
    wells: Sequence[Cells],
    at: Array,
    layers: Layers,
    places: Array,
    scatter: Mapping[str, float],
    more_kept: float = 0,
) -> list[Cells]:
    """The wells at the positions `at`, with their unlogged cells filled from the layers (eq. 2.9).

    A cell takes its formation's value, or else that of its depth, or else what the wells assumed
    at that depth. With none of these it keeps what it has. `more_kept` is what the readings added
    to the share of the wells' gaps that is real.
    """
    real = _real_variance(layers, scatter)
    sizes = [len(cells.tc) for cells in wells]
    tc, error, traits, rock, depth, logged = (
        np.concatenate([getattr(cells, name) for cells in wells])
        for name in ("tc", "error", "traits", "rock", "depth", "logged")
    )
    at, empty = np.repeat(at, sizes, axis=0), ~logged
    error[empty] = UNLOGGED_ERROR
    choices = (_keys, lambda cells: _bins(cells, _BIN), lambda cells: _bins(cells, _ASSUMED))
    for keys_of in choices:
        rows = np.flatnonzero(empty)
        keys = np.concatenate([keys_of(cells) for cells in wells])[rows]
        nobody = np.full(len(rows), -1)
        local = _local_values(layers, places, scatter, keys, at[rows], depth[rows], nobody)
        has = ~np.isnan(local.log_tc)
        rows = rows[has]
        tc[rows], empty[rows] = np.exp(local.log_tc[has]), False
        traits[rows], rock[rows] = local.traits[has], local.rock[has]
        if keys_of is _keys:
            between = np.array([scatter[key] ** 2 for key in keys[has].tolist()])
            variance = np.array([real[key] for key in keys[has].tolist()])
            variance = np.maximum(variance + more_kept * between, _LEAST_REAL_SHARE * between)
            # The scatter between wells already holds the drift over their usual spacing.
            variance = np.maximum(variance, local.drift[has])
            error[rows] = np.sqrt(variance + between * local.averaging[has])
    parts = (np.split(each, np.cumsum(sizes)[:-1]) for each in (tc, error, traits, rock))
    return [
        replace(cells, tc=tc, error=error, traits=traits, rock=rock)
        for cells, tc, error, traits, rock in zip(wells, *parts, strict=True)
    ]


def is_logged_bin(layers: Layers) -> Array:
    """Which of the layers are bins of depth that a well has logged."""
    return np.strings.startswith(layers.key, _BIN)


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


def _local_values(
    layers: Layers,
    places: Array,
    scatter: Mapping[str, float],
    keys: Array,
    at: Array,
    depth: Array,
    without: Array,
) -> _LocalValues:
    """The weighted and robust mean of the nearest layers of each key (eqs. 2.2 and 2.3).

    `places` are the positions of the layers' wells. Each query is a key, a position `at`, a
    vertical depth, and the number of a well that is left out, or -1.
    """
    size, (log_tc, averaging, drift) = len(keys), np.full((3, len(keys)), np.nan)
    no_traits = np.full((size, len(TRAITS)), np.nan)
    found = _LocalValues(log_tc, averaging, drift, no_traits, np.zeros(size, int))
    by_key = dict(_rows_by_key(layers.key))
    for key, asked in _rows_by_key(keys):
        if (rows := by_key.get(key)) is None:
            continue
        points = np.column_stack([places[layers.well[rows]], layers.depth[rows] * _KM_PER_METRE])
        to = np.column_stack([at[asked], depth[asked] * _KM_PER_METRE])
        distance, picked = nearest(points, to, _NEIGHBOURS + 1)
        picked = rows[picked]
        is_other = layers.well[picked] != without[asked, None]
        if len(np.unique(layers.well[rows])) < len(rows):  # a well counts by its nearest pass
            is_same = layers.well[picked][:, :, None] == layers.well[picked][:, None]
            is_other &= ~np.tril(is_same, -1).any(axis=2)
        has = is_other.any(axis=1)
        asked, distance, picked, is_other = (a[has] for a in (asked, distance, picked, is_other))

        # Each neighbour's value is brought to the depth that is asked for, by its own porosity.
        traits, deeper = layers.traits[picked], depth[asked, None] - layers.depth[picked]
        lost = traits[..., POROSITY] * (1 - np.exp(-np.maximum(deeper, -1000) / _COMPACTION_DEPTH))
        values = layers.log_tc[picked] + _PER_POROSITY * lost
        between = scatter.get(key, _USUAL_SCATTER) ** 2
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


def _rows_by_key(keys: Array) -> Iterator[tuple[str, Array]]:
    """Each distinct key, in sorted order, with the rows that have it."""
    order = np.argsort(keys, kind="stable")
    names, starts = np.unique(keys[order], return_index=True)
    return zip(names.tolist(), np.split(order, starts)[1:], strict=True)
