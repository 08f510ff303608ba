"""Drops readings that do not describe the rock, and flags the samples where it did."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thermlog.base.arrays import Array, nulls, percentile, run_edges, running_mean, typical_step
from thermlog.base.catalog import Flag
from thermlog.base.log_kinds import LOGS
from thermlog.base.units import find_unit
from thermlog.physics.volumes import neutron_density_separation
from thermlog.records.result import Zone
from thermlog.records.well import Well
from thermlog.well.zones import per_sample

_INCH = 0.0254
_ROCK_LOGS = ("gr", "rhob", "nphi", "dt", "dts", "pef")
_BARITE_PEF = 6.0  # calcite and anhydrite, the highest of the common minerals, read 5.1
_SPIKE = 0.25  # a sonic spike departs from the local median by more than this fraction
_BED_CONTRAST = {"rhob": 0.08, "nphi": 0.06, "gr": 25}  # g/cm3, v/v, API: a real thin bed
_VP_OVER_VS = (1.35, 8)  # from dry quartz to mud
_UNDER_MUDROCK_LINE = 0.6  # the lowest credible Vs, as a fraction of that on the mudrock line
# To estimate bit size from the caliper: the length of a block in m, how many blocks are searched,
# and the percentile taken in each. It is a low one, because a hole only ever widens.
_GAUGE_BLOCK, _GAUGE_BLOCKS, _GAUGE_PERCENTILE = 25, 5, 25
_LAST_BIT = 150  # m at the base of the log that the last bit is taken to have drilled
# Neutron minus density porosity that only gas or salt gives (v/v), the resistivity below which rock
# holds water (ohm m), and the neutron porosity that salt stays under (v/v).
_GAS_CROSSOVER, _WET_RT, _SALT_NPHI = -0.14, 2, 0.1
# All PEF is dropped where, within this many m to either side, more than the first share of it is
# too high, or more than the second share equals the density.
_BARITE_REACH, _BARITE_SHARE, _COPIED_SHARE = 15, 0.3, 0.4

_FLAT_METRES, _FLAT_SAMPLES = 3, 10  # no measured log holds one value for so long
_NOISY_TURNS, _NOISY_SHARE = 5, 0.01  # a measured log reverses at least so often
_STEP_METRES, _STEP_SAMPLES = 1, 3  # a level this long is a step, not coarse rounding


def screen(
    raw: Mapping[str, Array], depth: Array, zones: Sequence[Zone], header_bit_size: float
) -> tuple[dict[str, Array], Array]:
    """The logs with bad readings set to NaN, and each sample's sum of `Flag` bits.

    Logs are in their fixed units; `depth` and `header_bit_size` are in m. No gap is filled. The
    checks are listed under "Screening" in docs/methods.md.
    """
    logs, flags = dict(raw), np.zeros(len(depth), int)

    def drop(flag: Flag, where: Array, *names: str) -> None:
        """Sets the named logs to NaN at `where` and flags it, unless `screen.skip` says not to."""
        if not where.any():
            return
        where = where & per_sample(zones, lambda each: flag.name.lower() not in each.screen.skip)
        for name in names:
            flags[where & ~np.isnan(logs[name])] |= flag
            logs[name] = np.where(where, np.nan, logs[name])

    for name, values in raw.items():
        low, high = LOGS[name].possible
        impossible = (values < low) | (values > high)
        if name in (*_ROCK_LOGS, "rt", "vsh", "phit"):
            drop(Flag.SHEAR if name == "dts" else Flag.IMPOSSIBLE, impossible, name)
        elif impossible.any():
            logs[name] = np.where(impossible, np.nan, values)
    for name, where in _flat_lined({name: logs[name] for name in _ROCK_LOGS}, depth).items():
        drop(Flag.FLAT, where, name)

    enlarged = logs["caliper"] - _gauge(logs, depth, header_bit_size)
    washout = per_sample(zones, lambda config: config.screen.washout * _INCH)
    drop(Flag.WASHOUT, enlarged > washout, "rhob", "nphi", "pef")
    correction = per_sample(zones, lambda config: config.screen.drho)
    drop(Flag.WASHOUT, np.abs(logs["drho"]) > correction, "rhob", "pef")
    drop(Flag.IMPOSSIBLE, _crossover_in_water(logs), "nphi")
    drop(Flag.SPIKE, _spikes(logs, depth), "dt")
    drop(Flag.BARITE, _spoiled_pef(logs["pef"], raw["rhob"], depth), "pef")
    vp_over_vs = logs["dts"] / logs["dt"]
    # The mudrock line of Castagna (1985) is Vs = 0.862 Vp - 1.172, in km/s.
    too_slow = 1000 / logs["dts"] < _UNDER_MUDROCK_LINE * (862 / logs["dt"] - 1.172)
    odd_ratio = (vp_over_vs < _VP_OVER_VS[0]) | (vp_over_vs > _VP_OVER_VS[1])
    drop(Flag.SHEAR, odd_ratio | too_slow, "dts")
    return logs, flags


def header_bit_size(well: Well) -> float:
    """The bit size that the header states, in m; NaN if it states no plausible one."""
    item = well.item("BS", "BIT", "BS1")
    number = re.match(r"\d+([.,]\d+)?(?![\d.,]|\s*\d/)", item.value)
    unit = find_unit("diameter", item.unit)
    size = float(number[0].replace(",", ".")) * unit.factor if number and unit else np.nan
    low, high = LOGS["bit_size"].typical
    return size if low <= size <= high else np.nan


def _gauge(logs: Mapping[str, Array], depth: Array, header_bit_size: float) -> Array:
    """The diameter of the hole as drilled, in m, at each sample.

    It is the bit-size curve where there is one. Elsewhere it is the narrowest caliper in the 125 m
    above, but no less than the header's bit size, which alone holds in the last 150 m.
    """
    caliper, curve = logs["caliper"], logs["bit_size"]
    if not (np.isnan(curve) & ~np.isnan(caliper)).any():
        return curve
    edges = run_edges(depth // _GAUGE_BLOCK)
    lows = [percentile(caliper[start:stop], _GAUGE_PERCENTILE) for start, stop in pairwise(edges)]
    narrowest = [
        np.fmin.reduce(lows[max(i - _GAUGE_BLOCKS, 0) : max(i, _GAUGE_BLOCKS)])
        for i in range(1, len(lows) + 1)
    ]
    gauge = np.fmax(np.repeat(narrowest, np.diff(edges)), header_bit_size)
    # The header's size is that of the last bit, and says nothing of the hole higher up.
    if not np.isnan(header_bit_size):
        gauge[depth > depth[-1] - _LAST_BIT] = header_bit_size
    return np.where(np.isnan(curve), gauge, curve)


def _crossover_in_water(logs: Mapping[str, Array]) -> Array:
    """Where the neutron shows a gas crossover in conductive rock, and so must be wrong.

    Only gas or salt puts neutron porosity so far below density porosity, and both are resistive.
    """
    separation = neutron_density_separation(logs["nphi"], logs["rhob"])
    return np.asarray(
        (separation < _GAS_CROSSOVER) & (logs["rt"] < _WET_RT) & (logs["nphi"] > _SALT_NPHI)
    )


def _departure(values: Array, reach: int, at: Array) -> tuple[Array, Array]:
    """The local median at the samples `at`, and each sample's value minus that median.

    The median is of the known values within `reach` samples to either side.
    """
    padded = np.concatenate([nulls(reach), values, nulls(reach)])
    windows = np.sort(sliding_window_view(padded, 2 * reach + 1)[at])
    median = windows[np.arange(len(at)), np.count_nonzero(~np.isnan(windows), axis=1) // 2]
    return median, values[at] - median


def _spikes(logs: Mapping[str, Array], depth: Array) -> Array:
    """A mask of cycle skips and noise: brief excursions of the sonic that no other log shares."""
    dt, step = logs["dt"], typical_step(depth)
    spikes = np.zeros(len(dt), bool)
    if step > 1:  # with over 1 m between samples, a single one may be a bed
        return spikes
    # The window is about 1 m to either side. To save time, only samples near a jump are tested.
    reach = int(np.clip(1 / step, 3, 25))
    near_a_jump = running_mean(np.abs(np.diff(dt, prepend=np.nan)) > _SPIKE / 4 * dt, reach) > 0
    at = np.flatnonzero(near_a_jump & (np.arange(len(dt)) > 0) & (np.arange(len(dt)) < len(dt) - 1))
    median, departure = _departure(dt, reach, at)
    at = at[np.abs(departure) > _SPIKE * median]
    for name, contrast in _BED_CONTRAST.items():
        at = at[~(np.abs(_departure(logs[name], reach, at)[1]) > contrast)]
    spikes[at] = True
    return spikes


def _spoiled_pef(pef: Array, rhob: Array, depth: Array) -> Array:
    """A mask of the PEF readings that are spoiled by barite mud, or are a copy of the density.

    Where readings that only barite explains are common, all within 15 m count as spoiled.
    """
    reach = round(_BARITE_REACH / typical_step(depth))
    high = pef > _BARITE_PEF
    # Merged archives hold PEF curves that are copies of the density.
    copied = running_mean(np.abs(pef - rhob) < 1e-3, reach) > _COPIED_SHARE
    return np.asarray(high | (running_mean(high, reach) > _BARITE_SHARE) | copied)


def _flat_lined(logs: Mapping[str, Array], depth: Array) -> dict[str, Array]:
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
