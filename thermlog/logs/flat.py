"""Finds flat-lined readings, which come from padding or a stuck tool.

A blocked log or a layered model is flat in places too, and must be kept. It is told apart by having
no noise, or by stepping at the same depths as the other logs.
"""

from collections.abc import Mapping

import numpy as np

from thermlog.base.arrays import Array, run_edges

_FLAT_METRES, _FLAT_SAMPLES = 3, 10  # no measured log holds one value for so long
_NOISY_TURNS, _NOISY_SHARE = 5, 0.01  # a measured log reverses at least so often
_STEP_METRES, _STEP_SAMPLES = 1, 3  # a level this long is a step, not coarse rounding


def flat_lined(logs: Mapping[str, Array], depth: Array) -> dict[str, Array]:
    """A mask of the flat-lined samples, for each log with a long flat run. `depth` is in m."""
    edges = {name: run_edges(v) for name, v in logs.items() if not np.isnan(v).all()}
    noisy = {name for name in edges if _is_noisy(logs[name], edges[name], depth)}
    # A constant log is fine in a synthetic well, but suspect beside two measured logs.
    suspect = noisy | {name for name in edges if len(noisy) > 1 and _is_constant(logs[name])}
    steps = {name: _steps(each) for name, each in edges.items()}
    found = {}
    for name in suspect:
        at = edges[name]
        flat = (np.diff(at) >= _FLAT_SAMPLES) & (depth[at[1:] - 1] - depth[at[:-1]] >= _FLAT_METRES)
        if flat.any():
            shared = np.concatenate([[], *(steps[other] for other in steps if other != name)])
            together = np.isin(at, steps[name]) & np.isin(at, shared)
            found[name] = np.repeat(flat & ~together[:-1] & ~together[1:], np.diff(at))
    return found


def _steps(edges: Array) -> Array:
    """The samples at which one constant level directly follows another.

    `edges` are the starts of the log's runs of equal values. A stuck tool gives no such step,
    because it follows varying readings.
    """
    level = np.diff(edges) >= _STEP_SAMPLES
    long = np.diff(edges) >= _FLAT_SAMPLES
    return np.asarray(edges[1:-1][level[1:] & level[:-1] & (long[1:] | long[:-1])])


def _is_noisy(values: Array, edges: Array, depth: Array) -> bool:
    """Whether a log looks measured: it often reverses direction, mostly at sharp peaks.

    A blocked log reverses on constant levels instead.
    """
    change = np.diff(values[edges[:-1]])
    turns = np.flatnonzero(change[1:] * change[:-1] < 0) + 1
    if len(turns) < max(_NOISY_TURNS, _NOISY_SHARE * np.count_nonzero(~np.isnan(values))):
        return False
    first, after = edges[turns], edges[turns + 1]
    on_a_level = (after - first >= _STEP_SAMPLES) & (
        depth[after] - depth[first] >= _STEP_METRES - 1e-6
    )
    return bool(on_a_level.mean() < 0.5)


def _is_constant(values: Array) -> bool:
    return bool(np.fmax.reduce(values) == np.fmin.reduce(values))
