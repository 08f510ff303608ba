"""The porosity and shale share that fit the logs best in each variety, and how well they fit.

Each log is nearly linear in the two, so least squares has a closed form. Errors have Student's
heavy tails, which two rounds of reweighting allow for.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.joint.parameters import parameters, single
from thermlog.joint.priors import Varieties
from thermlog.joint.responses import Clue, clues
from thermlog.rock.samples import Fluid

MOST_POROUS = 0.85  # ooze at the sea bed
_ROUNDS = 2
_INDEX_RANGE = (-0.3, 1.2)  # beyond it, the end points are off, or it is uranium
_SPOILED = 5**2  # standard deviations, squared, by which a density is too light to be the rock's
_AGREES = 3**2


class Fit(Struct, frozen=True):
    """A row for each variety, and a column for each sample."""

    porosity: Array
    shale: Array
    porosity_variance: Array
    shale_variance: Array
    covariance: Array
    evidence: Array  # ln of its odds
    misfit: Array  # sum of squares of the porosity logs, in standard deviations
    light: Array  # where density alone disagrees, and reads too low


def fit_varieties(kinds: Varieties, logs: Mapping[str, Array], fluid: Fluid, burial: Array) -> Fit:
    """`logs` are as `joint_readings` gives them."""
    table, found = parameters(), list(clues(kinds, logs, fluid))
    tail, trend = table.scatter.tail, kinds.porosity(single(burial))
    spread = kinds.spread * (trend + table.trend.floor)
    has_index = single(~np.isnan(logs["index"]))
    index = single(np.clip(np.where(has_index, logs["index"], 0), *_INDEX_RANGE))
    index = index - kinds.index - kinds.shale
    index_scatter = table.scatter.index
    # A named rock with no shale log is taken as clean.
    usual = np.where(logs["clean"], -kinds.shale, single(0)) if logs["clean"].any() else single(0)
    shale_precision = kinds.shale_spread**-2

    phi = _start(found, trend, kinds)
    extra = usual + has_index * (index - usual) / (1 + shale_precision * index_scatter**2)
    solid = 1 - phi
    slopes = [clue.per_shale * solid for clue in found]
    floors = [tail * clue.scatter**2 for clue in found]
    trend_floor = tail * spread**2
    for _ in range(_ROUNDS):
        pp = (tail + 1) / (trend_floor + (trend - phi) ** 2)
        ss = has_index * single(tail + 1) / (tail * index_scatter**2 + (index - extra) ** 2)
        p, s, ps = pp * trend, ss * index + shale_precision * usual, np.zeros_like(pp)
        ss += shale_precision
        for clue, slope, floor in zip(found, slopes, floors, strict=True):
            weight = (
                clue.known * single(tail + 1) / (floor + (clue.porosity - phi - slope * extra) ** 2)
            )
            tilted = weight * slope
            pp += weight
            ps += tilted
            ss += tilted * slope
            p += weight * clue.porosity
            s += tilted * clue.porosity
        inverse = 1 / (pp * ss - ps * ps)
        phi = np.clip((p * ss - s * ps) * inverse, 0, MOST_POROUS)
        extra = (s - ps * phi) / ss

    squares = {
        clue.log: clue.known * ((clue.porosity - phi - slope * extra) / clue.scatter) ** 2
        for clue, slope in zip(found, slopes, strict=True)
    }
    off_index, off_trend = (
        has_index * ((index - extra) / index_scatter) ** 2,
        ((trend - phi) / spread) ** 2,
    )
    tails = (1 + off_index / tail) * (1 + off_trend / tail)
    misfit = np.zeros_like(phi)
    for clue in found:
        misfit += (square := squares[clue.log])
        # Mud against the pad can make a density as light as it likes.
        most = np.where(clue.porosity > phi, single(_SPOILED), 1e4) if clue.log == "rhob" else 1e4
        tails *= 1 + np.minimum(square, most) / tail
    evidence = np.log(kinds.odds / kinds.shale_spread * np.sqrt(inverse) / spread)
    evidence -= (tail + 1) / 2 * np.log(tails) + shale_precision / 2 * (extra - usual) ** 2
    for clue in found:
        evidence -= clue.known * clue.width
    evidence[kinds.is_coal] += np.where(logs["coal"], 0, -np.inf)
    light = np.zeros(phi.shape, bool)
    if "rhob" in squares:
        light = (squares["rhob"] > _SPOILED) & (misfit - squares["rhob"] < _AGREES)
        others = [clue.known for clue in found[1:] if clue.log != "pef"]
        light &= (found[0].porosity > phi) & (np.any(others, axis=0) if others else False)
    shale = np.clip(kinds.shale + extra, 0, 1)
    return Fit(phi, shale, ss * inverse, pp * inverse, -ps * inverse, evidence, misfit, light)


def _start(found: Sequence[Clue], trend: Array, kinds: Varieties) -> Array:
    """The median of three: the trend, the density, and the other porosity logs."""
    dense = _mean_porosity([clue for clue in found if clue.log == "rhob"])
    rest = _mean_porosity([clue for clue in found if clue.log not in ("rhob", "pef")])
    median = np.fmin(np.fmax(trend, np.fmin(dense, rest)), np.fmax(dense, rest))
    poreless = kinds.compaction[:, 0] == 0
    median[poreless] = trend[poreless]
    return np.asarray(np.clip(median, 0, MOST_POROUS))


def _mean_porosity(found: Sequence[Clue]) -> Array:
    """NaN where none of the logs exists."""
    count = single(sum(clue.known for clue in found))
    total = single(sum(clue.known * clue.porosity for clue in found))
    return np.asarray(total / np.where(count, count, np.nan))
