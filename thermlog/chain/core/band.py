"""The errors of calibrated TC: the cross-validated error near core, and the model's elsewhere."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.chain.core.corrections import LEAST_IN_GROUP, Predictors

_LEAST_ERROR = 0.03  # of ln TC; a laboratory measures no better
_POOLED_POINTS = 5  # the weight, in points, of the error of all rocks in that of one rock
# The core's error applies in full within these distances, and fades out at twice as far.
_REACH = 25  # m; spans the gaps between cuttings, which are often 30 m apart
_TC_MARGIN = 0.05  # in ln TC, outside the range at the core; about the noise of the logs
_LOG_MARGIN = 0.1  # outside the cored range of a trend's log, as a share of that range


class CoreResiduals(Struct, frozen=True):
    """The core points that a correction was fitted to, and their cross-validated residuals."""

    samples: Array  # the index of the log sample at each point
    residuals: Array  # ln(measured / calibrated), with the point held out of the fit
    trend_log: Array | None  # the log that the correction follows, if any, along the whole well


def calibrated_errors(
    errors: Array, shift: Array, predictors: Predictors, evidence: CoreResiduals, may_narrow: bool
) -> Array:
    """The standard errors of ln TC after calibration, in two rows: downward and upward.

    `errors` are the model's, in the same form, and `shift` is the correction of ln TC. In a rock
    with n >= 3 core points, the variance that the core shows is

        core = (sum of squared residuals + 5 x mean squared residual of all rocks) / (n + 5)

    and at least 0.03^2. Far from core and close to it, the variance is

        far = max(model + shift^2, core)
        near = core + max(model - largest model variance at the cored samples, 0)

    where shift^2 is added only on the side of the uncorrected TC. `_core_weight` blends the two,
    within the intervals that hold 3 or more points of the rock. Without `may_narrow`, `far` holds
    throughout. Other rocks keep the model's errors.
    """
    variance, result = errors**2, errors**2
    rock, interval = predictors.rock[evidence.samples], predictors.interval[evidence.samples]
    pooled = _POOLED_POINTS * np.mean(evidence.residuals**2)
    for code in np.flatnonzero(np.bincount(rock) >= LEAST_IN_GROUP):
        residuals, rows = evidence.residuals[rock == code], predictors.rock == code
        core = (residuals @ residuals + pooled) / (len(residuals) + _POOLED_POINTS)
        core = max(core, _LEAST_ERROR**2)
        # Far from core the correction is unproven, so the band widens towards the model's value.
        back = np.maximum([shift[rows], -shift[rows]], 0)
        result[:, rows] = np.maximum(variance[:, rows] + back**2, core)
        counts = np.bincount(interval[rock == code])
        for number in np.flatnonzero(counts >= LEAST_IN_GROUP) if may_narrow else ():
            bed = np.flatnonzero(rows & (predictors.interval == number))
            cored = evidence.samples[(rock == code) & (interval == number)]
            # Keep any model error beyond that at the cored samples, as in a washout.
            tested = np.fmax.reduce(variance[:, cored], axis=1, keepdims=True)
            near = core + np.maximum(variance[:, bed] - tested, 0)
            weight = _core_weight(predictors, evidence, bed, cored)
            result[:, bed] += weight * (near - result[:, bed])
    return np.asarray(np.sqrt(result))


def _core_weight(
    predictors: Predictors, evidence: CoreResiduals, bed: Array, cored: Array
) -> Array:
    """The weight, from 1 to 0, of the core's error at each of the samples `bed`.

    It falls with the distance from the samples `cored` in depth, in modelled TC, or in the log that
    the correction follows, whichever is the greatest against its margin.
    """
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
    """How far each value lies outside the range of `covered`; negative within it."""
    return np.asarray(
        np.maximum(np.fmin.reduce(covered) - values, values - np.fmax.reduce(covered))
    )
