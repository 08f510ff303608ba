"""Tells padding and a stuck tool from logs that are made of steps: blocked, or a layered model."""

from collections.abc import Mapping

import numpy as np

from thermlog.base.arrays import Array, run_edges

_FLAT_METRES, _FLAT_SAMPLES = 3, 10  # no measured log holds one value so long
_NOISY_TURNS, _NOISY_SHARE = 5, 0.01  # changes of direction that any measured log has
_STEP_METRES, _STEP_SAMPLES = 1, 3  # from which a level is a step, and not coarse rounding


def flat_lined(logs: Mapping[str, Array], depth: Array) -> dict[str, Array]:
    """For each log that has any, the samples that are padding or a stuck tool."""
    edges = {name: run_edges(v) for name, v in logs.items() if not np.isnan(v).all()}
    noisy = {name for name in edges if _is_noisy(logs[name], edges[name], depth)}
    # A made-up log may well be constant, but not beside measured ones.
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
    """The samples at which one level follows another. A stuck tool follows live readings."""
    level = np.diff(edges) >= _STEP_SAMPLES
    long = np.diff(edges) >= _FLAT_SAMPLES
    return np.asarray(edges[1:-1][level[1:] & level[:-1] & (long[1:] | long[:-1])])


def _is_noisy(values: Array, edges: Array, depth: Array) -> bool:
    """A measured log turns often, and sharply. A blocked one turns on its levels."""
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
