"""Which formation and which settings apply at each depth, and the order of the formations."""

import heapq
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from fnmatch import fnmatchcase
from graphlib import TopologicalSorter
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.config import Config, Interval, override
from thermlog.base.errors import ConfigError, suggest
from thermlog.base.notices import Kind, warn
from thermlog.base.units import metres_per
from thermlog.records.formations import formation_keys, is_fault
from thermlog.records.result import Span, Zone
from thermlog.records.well import Borehole, Well


def per_sample(zones: Sequence[Zone], setting: Callable[[Config], object]) -> Array:
    """The value of a setting at each sample. `setting` reads it from a zone's config."""
    sizes = [zone.rows.stop - zone.rows.start for zone in zones]
    return np.repeat(np.array([setting(zone.config) for zone in zones]), sizes)


def config_for(well: Borehole, config: Config) -> Config:
    """The config for one well.

    The settings from its row in a table of wells are applied first, and then any `[[interval]]`
    that names only this well.
    """
    config = override(config, well.settings) if well.settings else config
    for interval in config.interval:
        if interval.whole_well and is_for(well, interval):
            config = _within(interval, config)
    return config


def to_well_unit(well: Borehole, config: Config) -> float:
    """The factor that converts a depth in the config to the well's depth unit."""
    if config.depth_unit is None:
        return 1.0
    return metres_per(config.depth_unit) / well.depth_unit.factor


def formations(well: Borehole, depth: Array) -> list[Span]:
    """The well's formations, shallow to deep. `depth` is sorted, and in the well's unit.

    A formation with no base reaches the next deeper top, or the end of the log. A fault at the
    top of a formation has no thickness.
    """
    tops = sorted(dict.fromkeys(well.tops), key=lambda top: top.top)
    starts = np.array([top.top for top in tops] + [np.inf])
    spans, bed_tops = [], {top.top for top in tops if not is_fault(top.name)}
    for top in tops:
        next_top = starts[np.searchsorted(starts, top.top, side="right")]
        if top.top in bed_tops and is_fault(top.name):
            next_top = top.top
        span = _span(top.name, top.top, next_top if top.base is None else top.base, depth, "tops")
        spans.append(replace(span, lithology=top.lithology))
    return spans


def without_faults(spans: Sequence[Span]) -> list[Span]:
    """The spans less the faults of no thickness, which hold no rock and so get no row."""
    return [span for span in spans if span.base > span.top or not is_fault(span.name)]


def interval_spans(
    well: Borehole, config: Config, depth: Array, tops: Sequence[Span]
) -> list[tuple[Interval, Span]]:
    """Where each of the well's configured intervals lies, within the log or not."""
    found = []
    patterns = [each.formation for each in config.interval if is_for(well, each)]
    meant = _formations_meant(patterns, [top.name for top in tops]) if patterns else {}
    for index, interval in enumerate(config.interval, 1):
        if interval.whole_well or not is_for(well, interval):
            continue
        if interval.formation:
            found += [(interval, span) for span in _matching(well, interval, tops, meant)]
        else:
            scale = to_well_unit(well, override(config, interval.settings))
            top = -np.inf if interval.top is None else interval.top * scale
            base = np.inf if interval.base is None else interval.base * scale
            name = interval.name or f"Interval {index}"
            found.append((interval, _span(name, top, base, depth, "config")))
    return found


def make_zones(well: Borehole, config: Config, depth: Array, tops: Sequence[Span]) -> list[Zone]:
    """Zones that cover every sample once, shallow to deep.

    Each configured interval becomes a zone with its own settings, and the samples between them keep
    `config`. An interval that holds no sample gives a warning, and two that overlap an error.
    """
    configured = []
    for interval, span in interval_spans(well, config, depth, tops):
        if span.rows.start < span.rows.stop:
            configured.append((span, _within(interval, config)))
        elif not interval.formation:
            warn(
                Kind.INTERVAL_UNUSED,
                f"Interval '{span.name}' holds no sample: the log runs from {depth[0]:g} to "
                f"{depth[-1]:g} {well.depth_unit.name}.",
                "Check its depths and depth_unit.",
            )
    zones: list[Zone] = []
    reached, above = 0, ""
    for span, settings in sorted(configured, key=lambda pair: pair[0].rows.start):
        if span.rows.start < reached:
            raise ConfigError(
                f"{well.source}: intervals '{above}' and '{span.name}' overlap from "
                f"{span.top:g} {well.depth_unit.name}. Change one so that they do not."
            )
        zones += [Zone(slice(reached, span.rows.start), config), Zone(span.rows, settings, span)]
        reached, above = span.rows.stop, span.name
    zones.append(Zone(slice(reached, len(depth)), config))
    return [zone for zone in zones if zone.rows.start < zone.rows.stop]


def zones_that_set(tables: Collection[str], well: Well, config: Config) -> list[Zone]:
    """Zones made from only those intervals that set a key in one of `tables`.

    `heatflow` and `stress` use this. The other intervals do not affect them, and may name
    formations for which they were given no tops.
    """
    wanted = tuple(each for each in config.interval if not each.settings.keys().isdisjoint(tables))
    config, depth = replace(config, interval=wanted), well.depth[well.order]
    return make_zones(well, config, depth, formations(well, depth))


def reported_spans(
    well: Well, zones: Sequence[Zone], tops: Sequence[Span], depth: Array
) -> list[Span]:
    """The formations and configured intervals to report on; with neither, the whole log."""
    spans = [
        *without_faults(tops),
        *(z.span for z in zones if z.span and z.span.source == "config"),
    ]
    whole = _span(well.name, -np.inf, np.inf, depth, "well")
    return sorted(spans, key=lambda span: span.top) or [whole]


def _within(interval: Interval, config: Config) -> Config:
    """The settings inside an interval. Its own `model` overrules the `models` outside it."""
    outside = replace(config, models={}) if "model" in interval.settings else config
    return override(outside, interval.settings)


def _span(name: str, top: float, base: float, depth: Array, source: str) -> Span:
    """The span of the samples with top <= depth < base. An infinite limit becomes the log's end."""
    # The margin keeps a sample that lies on a boundary from moving with a unit conversion.
    start, stop = np.searchsorted(depth, [top - 1e-7, base - 1e-7])
    top = top if np.isfinite(top) else min(depth[0], base)
    base = base if np.isfinite(base) else max(depth[-1], top)
    return Span(name, float(top), float(base), slice(int(start), int(stop)), source)


def _like(name: str, pattern: str) -> bool:
    """Whether a name matches a pattern with * and ?, in any case. Brackets are plain text."""
    return fnmatchcase(name.casefold(), re.sub(r"\[", "[[]", pattern.casefold()))


def is_for(well: Borehole, interval: Interval) -> bool:
    """Whether an interval applies to a well. One that names no well applies to all."""
    pattern = interval.well
    if "*" in pattern or "?" in pattern:
        return any(_like(name, pattern) for name in well.identities())
    return not pattern or well.is_called(pattern)


def _formations_meant(patterns: Sequence[str], names: Sequence[str]) -> dict[str, set[str]]:
    """The names of a well's formations that each interval's `formation` stands for.

    One that matches none to the letter takes those that are spelt otherwise, and are still free.
    """
    meant = {pattern: {name for name in names if _like(name, pattern)} for pattern in patterns}
    keys, free = formation_keys([patterns, names]), set(names).difference(*meant.values())
    for pattern, found in meant.items():
        if not found:
            found |= {name for name in free if keys[name] == keys[pattern]}
            free -= found
    return meant


def _matching(
    well: Borehole, interval: Interval, tops: Sequence[Span], meant: Mapping[str, set[str]]
) -> list[Span]:
    """The formations that an interval names. Those that nest or touch are joined into one."""
    joined: list[Span] = []
    for top in (top for top in tops if top.name in meant[interval.formation]):
        if joined and top.rows.start <= joined[-1].rows.stop:
            last = joined[-1]
            rows = slice(last.rows.start, max(last.rows.stop, top.rows.stop))
            joined[-1] = replace(last, base=max(last.base, top.base), rows=rows)
        else:
            named = replace(top, name=interval.name, source="config")
            joined.append(named if interval.name else top)
    if not joined:
        _warn_of_no_match(well, interval, [top.name for top in tops])
    return joined


def _warn_of_no_match(well: Borehole, interval: Interval, own: Sequence[str]) -> None:
    """A formation that only other wells have is routine, unless the interval names this well."""
    name = interval.formation
    if formations_named(well, [interval]) and not (interval.well and well.is_called(interval.well)):
        text = f"The tops give '{name}' only to other wells, so its interval was not used here."
        warn(Kind.FORMATION_ELSEWHERE, text)
    else:
        known = [each for each in (*own, *well.field_formations) if not _like(each, name)]
        hint = suggest(name, known) if own else "Give --tops."
        text = f"No formation matches '{name}', so its interval was not used."
        warn(Kind.INTERVAL_UNUSED, text, hint[:200])


def formations_named(well: Borehole, intervals: Sequence[Interval]) -> list[str]:
    """Those of the field's formations, in this well or another, that the intervals name."""
    patterns = [each.formation for each in intervals if each.formation]
    meant = _formations_meant(patterns, well.field_formations) if patterns else {}
    return sorted(set().union(*meant.values()))


def to_metres(well: Borehole, config: Config) -> float:
    """The factor that converts a depth in the config or in an option to m."""
    return to_well_unit(well, config) * well.depth_unit.factor


def stratigraphic_order(columns: Sequence[Sequence[str]], depth: Mapping[str, float]) -> list[str]:
    """The formations from top to bottom. `columns` lists those of each well, downward.

    Each contact in a well is a vote that one formation lies on another. A fault can put old on
    young, so contacts may conflict. Those seen in more wells win, and on a tie those of wells that
    repeat no formation. Where no contact decides, the smaller mean `depth` comes first.

    >>> stratigraphic_order([["b", "c", "a", "b"], ["a", "b"]], dict(a=3, b=2, c=1))
    ['a', 'b', 'c']
    """
    unfaulted_first = sorted(columns, key=lambda names: len(set(names)) < len(names))
    votes = Counter(pair for names in unfaulted_first for pair in dict.fromkeys(pairwise(names)))
    above: dict[str, set[str]] = {name: set() for name in depth}
    for (upper, lower), _ in votes.most_common():
        if not _lies_above(lower, upper, above):
            above[lower].add(upper)
    sorter, order = TopologicalSorter(above), []
    ready: list[tuple[float, str]] = []
    sorter.prepare()
    while sorter:
        for name in sorter.get_ready():
            heapq.heappush(ready, (depth[name], name))
        order.append(heapq.heappop(ready)[1])
        sorter.done(order[-1])
    return order


def _lies_above(one: str, other: str, above: Mapping[str, set[str]]) -> bool:
    """Whether `one` is `other`, or lies above it through the contacts accepted so far."""
    seen, front = set[str](), {other}
    while front and one not in front:
        seen |= front
        front = {upper for name in front for upper in above[name]} - seen
    return bool(front)
