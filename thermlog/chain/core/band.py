"""The band of calibrated TC: the core's own error where core speaks, and the model's elsewhere."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.chain.core.corrections import LEAST_IN_GROUP, Predictors

_LEAST_ERROR = 0.03  # a laboratory does no better
_POOLED_POINTS = 5  # a rock's own error counts for half once it has so many points
# Core speaks in full as far as these, and not at all beyond twice as far.
_REACH = 25  # m; spans the gaps between cuttings, which are often 30 m apart
_TC_MARGIN = 0.05  # of ln TC beyond the core's range: about the noise of the logs
_LOG_MARGIN = 0.1  # of the range of a trend's log, beyond that range


class CoreResiduals(Struct, frozen=True):
    """The core points that a correction rests on."""

    samples: Array  # where each lies, shallow to deep
    residuals: Array  # of ln TC, each point held out
    trend_log: Array | None  # along the well


def calibrated_errors(
    errors: Array, shift: Array, predictors: Predictors, evidence: CoreResiduals, may_narrow: bool
) -> Array:
    """Errors of ln TC once it is moved by `shift`. Rows: downward, upward."""
    variance, result = errors**2, errors**2
    rock, interval = predictors.rock[evidence.samples], predictors.interval[evidence.samples]
    pooled = _POOLED_POINTS * np.mean(evidence.residuals**2)
    for code in np.flatnonzero(np.bincount(rock) >= LEAST_IN_GROUP):
        residuals, rows = evidence.residuals[rock == code], predictors.rock == code
        own = max(
            (residuals @ residuals + pooled) / (len(residuals) + _POOLED_POINTS), _LEAST_ERROR**2
        )
        # Away from core the correction is a guess, so the band reaches back to the model's value.
        back = np.maximum([shift[rows], -shift[rows]], 0)
        result[:, rows] = np.maximum(variance[:, rows] + back**2, own)
        counts = np.bincount(interval[rock == code])
        for number in np.flatnonzero(counts >= LEAST_IN_GROUP) if may_narrow else ():
            bed = np.flatnonzero(rows & (predictors.interval == number))
            cored = evidence.samples[(rock == code) & (interval == number)]
            # Core cannot lift a doubt that none of its own samples had, as in a washout.
            tested = np.fmax.reduce(variance[:, cored], axis=1, keepdims=True)
            near = own + np.maximum(variance[:, bed] - tested, 0)
            result[:, bed] += _core_weight(predictors, evidence, bed, cored) * (
                near - result[:, bed]
            )
    return np.asarray(np.sqrt(result))


def _core_weight(
    predictors: Predictors, evidence: CoreResiduals, bed: Array, cored: Array
) -> Array:
    """How far the `cored` samples speak for each of `bed`, from 1 down to 0."""
    here, there = predictors.metres[bed], np.r_[-np.inf, np.sort(predictors.metres[cored]), np.inf]
    below = np.searchsorted(there, here)
    remoteness = [
        np.minimum(here - there[below - 1], there[below] - here) / _REACH,
        _distance_outside(np.log(predictors.tc[bed]), np.log(predictors.tc[cored])) / _TC_MARGIN,
    ]
    if (log := evidence.trend_log) is not None:
        spread = np.fmax.reduce(log[cored]) - np.fmin.reduce(log[cored])
        remoteness.append(
            _distance_outside(log[bed], log[cored]) / max(_LOG_MARGIN * spread, 1e-12)
        )
    return np.asarray(np.nan_to_num(np.clip(2 - np.max(remoteness, axis=0), 0, 1)))


def _distance_outside(values: Array, covered: Array) -> Array:
    return np.asarray(
        np.maximum(np.fmin.reduce(covered) - values, values - np.fmax.reduce(covered))
    )
