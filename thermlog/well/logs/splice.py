"""Splices the runs of one log, and reports where they join and how far they disagree."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, cell_edges, percentile, run_edges
from thermlog.base.log_kinds import LOGS
from thermlog.base.notices import Kind, warn
from thermlog.base.units import UNITS, Unit
from thermlog.records.summaries.run import Join

# A further curve must fill this many m, or this share of the samples, to be spliced in. Less is a
# ragged end, or samples that were edited out of the better curve on purpose.
_ENOUGH_METRES, _ENOUGH_SHARE = 10, 0.05
_JOIN_SAMPLES = 30  # samples compared on each side of a join where the runs do not overlap
_MOST_JOINS = 20
_LEAST_OVERLAP = 10  # samples from which the scales of two runs can be compared
# An offset between runs that moves TC by about 3 %, in each log's fixed unit.
_LARGE_OFFSET = {"gr": 10, "rhob": 0.04, "nphi": 0.03, "dt": 15}
# Runs of these logs are on two scales if one reads this many times the other where they overlap.
_OTHER_SCALE = {"gr": 2, "dt": 1.5, "rhob": 1.25}


class Run(Struct, frozen=True):
    """One curve's readings, converted and ready to splice."""

    curve: str
    unit: Unit
    values: Array  # in the log's fixed unit, at the rows asked for
    evidence: str
    api_per_count: float
    named: bool = True  # its header states the log and the unit; if not, it is a candidate


class Pick(Struct, frozen=True):
    """A log spliced from one or more runs, in its fixed unit."""

    runs: Sequence[Run]
    values: Array
    origin: Array  # for each sample, the index of the run that gave its value
    joins: Sequence[Join] = ()

    @property
    def curve(self) -> str:
        """The names of the curves used, as one text."""
        return ", ".join(run.curve for run in self.runs)


def adds_enough(adds: Array, metres: Array) -> bool:
    """Whether the samples `adds` that a further curve would fill are enough to splice it in."""
    upper, lower = cell_edges(metres)
    return bool(adds.mean() >= _ENOUGH_SHARE or (lower - upper)[adds].sum() >= _ENOUGH_METRES)


def two_scales(name: str, first: Run, run: Run) -> str:
    """What shows that two runs are on different scales; empty if nothing does.

    A gamma ray that is not in API has a scale of its own, which no other run shares.
    """
    if not np.isnan([first.api_per_count, run.api_per_count]).all():
        return "they are not both in API"
    ratios = run.values / np.where(first.values > 0, first.values, np.nan)
    ratio, limit = percentile(ratios, 50), _OTHER_SCALE.get(name)
    if not limit or np.count_nonzero(ratios > 0) < _LEAST_OVERLAP or 1 / limit < ratio < limit:
        return ""
    return f"{run.curve} reads {ratio:.2g} times {first.curve} where they overlap"


def warn_of_two_scales(
    name: str, kept: Run, dropped: Run, reason: str, lost: Array, depth_unit: str
) -> None:
    """Warns that a run was left out, for the `reason` that `two_scales` gave.

    `lost` holds the depths that it has and the kept run lacks.
    """
    cost = f" It has readings that {kept.curve} lacks," if lost.size else ""
    cost += f" between {lost.min():g} and {lost.max():g} {depth_unit}." if lost.size else ""
    warn(
        Kind.CURVE_NOT_USED,
        f"{dropped.curve} was not spliced to {kept.curve}, because {reason}.{cost}",
        f'To use it instead, set curves.{name} = "{dropped.curve}".',
    )


def splice(name: str, runs: Sequence[Run], depth: Array, depth_unit: str, remedy: str) -> Pick:
    """Joins runs, best first, into one log: each sample takes the first run that has a value.

    No run is shifted to match another, because either may be the wrong one. The offset at a join is
    the median difference where the two overlap, or else the difference of their medians beside the
    join. `depth` is in `depth_unit`, and `remedy` is the advice that the warnings give.
    """
    values, origin = runs[0].values, np.zeros(len(depth), int)
    if len(runs) == 1:
        return Pick(runs, values, origin)
    for number, run in enumerate(runs[1:], 1):
        fills = np.isnan(values) & ~np.isnan(run.values)
        values, origin = np.where(fills, run.values, values), np.where(fills, number, origin)
    rows = np.flatnonzero(~np.isnan(values))
    edges = run_edges(origin[rows])
    # Report the joins between the longest stretches. The others only patch small gaps.
    shorter_side = np.minimum(np.diff(edges)[1:], np.diff(edges)[:-1])
    kept = np.sort(np.argsort(-shorter_side, kind="stable")[:_MOST_JOINS])
    joins = []
    for at in edges[1:-1][kept]:
        above, below = runs[origin[rows[at - 1]]], runs[origin[rows[at]]]
        offset = percentile(below.values - above.values, 50)
        if not (overlap := not np.isnan(offset)):
            upper, lower = rows[max(at - _JOIN_SAMPLES, 0) : at], rows[at : at + _JOIN_SAMPLES]
            offset = percentile(below.values[lower], 50) - percentile(above.values[upper], 50)
        joins.append(Join(depth[rows[at]], above.curve, below.curve, offset, overlap))
    _warn_of_joins(name, runs, joins, depth_unit, remedy)
    return Pick(runs, values, origin, joins)


def _warn_of_joins(
    name: str, runs: Sequence[Run], joins: Sequence[Join], depth_unit: str, remedy: str
) -> None:
    """Warns that a log was spliced, and again if overlapping runs differ enough to move TC."""
    unit, names = UNITS[LOGS[name].quantity][0].name, ", ".join(run.curve for run in runs)
    places = ", ".join(f"{join.depth:g}" for join in joins[:4]) + ", ..." * (len(joins) > 4)
    warn(
        Kind.SPLICED,
        f"The {LOGS[name].title} is spliced from {names}, at {places} {depth_unit}.",
        remedy,
        tuple((float(join.depth), float(join.depth)) for join in joins),
    )
    # An offset with no overlap proves nothing: the rock may change where the run does.
    worst = max(
        (join for join in joins if join.overlap), key=lambda join: abs(join.offset), default=None
    )
    if worst and abs(worst.offset) >= _LARGE_OFFSET.get(name, np.inf):
        warn(
            Kind.SPLICE_OFFSET,
            f"Where they overlap, {worst.below} is offset by {worst.offset:+.3g} {unit} from "
            f"{worst.above}. They were spliced as they are, at {worst.depth:g} {depth_unit}.",
            remedy,
            ((float(worst.depth), float(worst.depth)),),
        )
