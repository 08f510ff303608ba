"""Matches core measurements to the log, and scores each model against them."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np
from msgspec import UNSET, Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.catalog import MODEL_CURVES
from thermlog.base.config import Config
from thermlog.base.notices import Kind, some_of, warn
from thermlog.records.result import CoreMatch, Span, Zone
from thermlog.records.solids import minerals_of
from thermlog.records.summaries.run import CorePoint, CoreSummary, Score
from thermlog.records.well import Core, Well
from thermlog.well.zones import per_sample, to_well_unit

SCORED_CURVES = {"result": "TC", **MODEL_CURVES}
_MOST_NAMED = 8  # core values named in one warning; the summary lists them all


class Windows(Struct, frozen=True):
    """The range of log samples, start <= index < stop, that each core point is compared with."""

    starts: Array
    stops: Array

    @property
    def centres(self) -> Array:
        """The index of the middle sample of each window."""
        return np.asarray((self.starts + self.stops - 1) // 2)

    def take(self, points: Array) -> "Windows":
        """The windows of some of the points."""
        return Windows(self.starts[points], self.stops[points])

    def mean(self, values: Array) -> Array:
        """The mean of a curve's known values in each window; NaN where it has none."""
        known = ~np.isnan(values)
        sums, counts = (
            np.append(0, np.cumsum(each)) for each in (np.where(known, values, 0), known)
        )
        count = counts[self.stops] - counts[self.starts]
        return np.asarray((sums[self.stops] - sums[self.starts]) / np.where(count, count, np.nan))


class Matched(Struct, frozen=True):
    """The core points that have a modelled TC beside them, and those that have none.

    `core` holds them shifted in depth and converted to the log's state. `listed` holds the same
    points as the user's table gives them, for messages.
    """

    core: CoreMatch
    windows: Windows
    listed: Sequence[CorePoint]
    unmatched: list[CorePoint]
    unit: str  # of depth


def describe_points(values: Sequence[CorePoint], unit: str) -> str:
    """Core values and their depths as one text, for a warning.

    >>> describe_points([CorePoint(1205.25, 21.2, expected=2.123), CorePoint(1220, 2.2)], "m")
    '21.2 at 1205.25 m (2.12 expected), 2.2 at 1220 m'
    """
    texts = [
        f"{each.tc:.4g} at {each.depth:.7g} {unit}"
        + (f" ({each.expected:.3g} expected)" if each.expected else "")
        for each in values
    ]
    return some_of(texts, _MOST_NAMED)


def match_core(
    well: Well,
    core: Core,
    config: Config,
    zones: Sequence[Zone],
    depth: Array,
    curves: Mapping[str, Array],
) -> Matched:
    """Pairs each core point with the mean of each model's TC in a window around it.

    The window is `core.window` long, or as long as the sample if that is longer. A point with no TC
    in its window is left out, with a warning. A value measured in another state than the log's is
    converted by the geometric mean law:

        TC = measured x (TC of the log's pore fluid / TC of the measured pore filling)^porosity

    A value along the bedding is divided by TC_ALONG/TC, so that it is in effect compared with
    TC_ALONG.
    """
    # Where a plug was measured in several states, keep only the value in the log's state, if any.
    place, direct = core.top + core.base, core.state == config.state
    order = np.argsort(place, kind="stable")
    order = order[(direct | ~np.isin(place, place[direct]))[order]]
    middle = ((core.top + core.base) / 2)[order] + config.core.shift * to_well_unit(well, config)
    reach = (
        np.maximum((core.base - core.top)[order], config.core.window / well.depth_unit.factor) / 2
    )
    windows = Windows(
        np.searchsorted(depth, middle - reach - 1e-7), np.searchsorted(depth, middle + reach + 1e-7)
    )
    kept = ~np.isnan(windows.mean(curves["TC"]))
    listed = list(map(CorePoint, (place[order] / 2).tolist(), core.tc[order].tolist()))
    unit = well.depth_unit.name
    if unmatched := list(compress(listed, ~kept)):
        warn(
            Kind.CORE_UNMATCHED,
            f"{len(unmatched)} of {len(kept)} core points have no TC within "
            f"{config.core.window:g} m and were left out: {describe_points(unmatched, unit)}.",
            "Check core.shift, core.depth_unit and core.window.",
        )
    windows = windows.take(kept)
    measured, state = core.tc[order][kept], core.state[order][kept]

    minerals, phit = minerals_of(config), windows.mean(curves["PHIT"])
    log_state = per_sample(zones, lambda each: each.state)[windows.centres]
    fluid_then, fluid_now = (
        np.where(each == "dry", minerals["air"].tc, minerals["water"].tc)
        for each in (state, log_state)
    )
    # A matrix value is that of rock whose pores are filled with the solid itself.
    swap = (fluid_now / np.where(state == "matrix", measured, fluid_then)) ** phit
    if converted := np.count_nonzero(~np.isnan(phit) & (state != log_state)):
        warn(
            Kind.CORE_CONVERTED,
            f"{converted} core values were brought to the log's state by the geometric mean. From "
            "dry to saturated, that is rough in porous rock.",
        )
    if unconverted := np.count_nonzero(np.isnan(phit) & (state != log_state)):
        warn(
            Kind.CORE_UNCONVERTED,
            f"{unconverted} dry or matrix core values lie where the logs give no porosity, and "
            "were compared as they are. That suits tight rock only.",
        )
    predicted = {
        name: windows.mean(curves[curve])
        for name, curve in SCORED_CURVES.items()
        if curve in curves
    }
    predicted = {name: values for name, values in predicted.items() if not np.isnan(values).all()}
    if core.along_bedding:
        measured = measured / first_known(windows.mean(curves["TC_ALONG"] / curves["TC"]), 1)
    match = CoreMatch(middle[kept], measured * first_known(swap, 1), predicted)
    return Matched(match, windows, list(compress(listed, kept)), unmatched, unit)


def core_summary(matched: Matched, spans: Sequence[Span]) -> CoreSummary:
    """The errors against core of each model, and of the final TC in each interval."""
    match, unmatched = matched.core, matched.unmatched or UNSET
    if not match.depth.size:
        return CoreSummary(0, unmatched=unmatched)
    inside = ((span, (match.depth >= span.top) & (match.depth < span.base)) for span in spans)
    result = match.predicted["result"]
    return CoreSummary(
        len(match.depth),
        {name: scores(values, match.measured) for name, values in match.predicted.items()},
        [
            replace(scores(result[at], match.measured[at]), interval=span.name)
            for span, at in inside
            if at.any() and span.source != "well"
        ],
        unmatched=unmatched,
    )


def scores(predicted: Array, measured: Array) -> Score:
    """Bias, mean error and RMSE of a model, over the points where both TCs are known."""
    known = ~np.isnan(predicted + measured)
    miss, truth = (predicted - measured)[known], measured[known]
    if not known.any():
        return Score(points=0)
    return Score(
        points=int(known.sum()),
        bias=miss.mean(),
        bias_percent=100 * np.mean(miss / truth),
        mean_error_percent=100 * np.mean(np.abs(miss) / truth),
        rmse=np.sqrt(np.mean(miss**2)),
    )
