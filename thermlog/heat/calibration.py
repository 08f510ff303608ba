"""How far measured temperatures moved TC: a factor for each formation, rock or layer."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.catalog import ROCK_CODES
from thermlog.heat.band import Posterior, PriorErrors
from thermlog.heat.setup import HeatSetup
from thermlog.notices import Kind, some_of, warn
from thermlog.summaries.profiles import TcFactor

FAR_FACTOR = 0.1  # a factor further than this from 1 gets a warning
_THINNEST = 10  # m; a rock or an unlogged stretch with less gets no factor of its own


def parts_of(setup: HeatSetup, along: Array, edges: Array) -> dict[str, Array]:
    """The parts of a well that get a factor, each with the indices of its nodes, from the top down.

    They are the formations. Logged rock outside any formation is split by its kind, or else into
    the layers between `edges`. Rock below the deepest reading is kept apart, since it only follows
    the rock above. `along` and `edges` are in m of log depth.
    """
    well, unit, (top, base) = setup.well, setup.well.depth_unit, setup.logged
    formations: dict[str, Array] = {}
    free = np.ones(len(along), bool)
    for span in setup.spans:
        nodes = np.arange(*np.searchsorted(along, unit.factor * np.array([span.top, span.base])))
        if nodes.size:
            formations[span.name] = np.union1d(formations.get(span.name, nodes), nodes)
            free[nodes] = False

    deepest = setup.used.depth[-1] if setup.used else along[-1]
    rock = well.own_values("ROCK")[np.maximum(np.searchsorted(well.metres, along, "right") - 1, 0)]
    others = {
        "above the log": along < top,
        "below the readings": along > deepest,
        "below the log": along > base,
        **{name: rock == code for name, code in ROCK_CODES.items()},
    }
    if np.isnan(rock).all():
        for upper, lower in pairwise(edges):
            name = (
                f"{upper / unit.factor:.0f} to {min(lower, deepest) / unit.factor:.0f} {unit.name}"
            )
            others.setdefault(name, (along >= upper) & (along < lower))
    parts, length = formations, np.gradient(along)
    for name, inside in others.items():
        if length[free & inside].sum() >= _THINNEST:
            parts[f"other {name}" if name in parts else name] = np.flatnonzero(free & inside)
        free &= ~inside
    return dict(sorted(parts.items(), key=lambda part: part[1][0]))


def tc_factors(
    prior: PriorErrors, posterior: Posterior, parts: Mapping[str, Array]
) -> list[TcFactor]:
    """The harmonic mean TC of each part after the readings, divided by that before them.

    With the weights w = dz/k, which add up to 1 in a part, the logarithm of the factor f changes
    with the parameters x of `band` by g = sum(w d(ln k)/dx). Its standard deviation is
    f sqrt(g C g), and was sqrt(g g) before the readings.
    """
    thickness = np.abs(np.gradient(prior.thermal.column.vertical)) + 1e-9  # a hole may lie flat
    before, after = thickness / prior.thermal.tc, thickness / prior.tc(posterior.mean)
    layer, factors = prior.layer, []
    for name, nodes in parts.items():
        weight = after[nodes] / after[nodes].sum()
        slope = np.bincount(3 + layer[nodes], weight * prior.own[nodes], prior.size)
        slope[2] = weight @ prior.common[nodes]
        factor, at = float(before[nodes].sum() / after[nodes].sum()), np.flatnonzero(slope)
        variance = slope[at] @ posterior.covariance[np.ix_(at, at)] @ slope[at]
        error = factor * float(np.sqrt(np.maximum(variance, 0)))
        factors.append(TcFactor(name, factor, error, float(np.linalg.norm(slope))))
    return factors


def warn_of_factors(factors: Sequence[TcFactor]) -> None:
    """Warn of the parts whose TC moved by over a tenth, the furthest first."""
    far = [each for each in factors if abs(each.factor - 1) > FAR_FACTOR]
    far.sort(key=lambda each: -abs(each.factor - 1))
    if far:
        moved = some_of([f"{each.factor - 1:+.0%} ({each.name})" for each in far], 4)
        warn(
            Kind.TC_MOVED,
            f"To meet the measured temperatures, TC was changed by {moved}.",
            "Temperatures fix only the ratio of heat flow to TC, so check the given heat flow "
            "and the readings too.",
        )
