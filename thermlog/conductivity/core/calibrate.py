"""Corrects TC and its band to core, by the simplest form that cross-validation supports."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

import numpy as np
from msgspec import UNSET, Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls
from thermlog.base.catalog import ROCKS
from thermlog.base.config import Config
from thermlog.base.notices import Kind, warn
from thermlog.conductivity.core.corrections import (
    LEAST_IN_GROUP,
    Form,
    Predictors,
    candidate_forms,
    find_outliers,
)
from thermlog.conductivity.core.match import (
    Matched,
    core_summary,
    describe_points,
    match_core,
    scores,
)
from thermlog.conductivity.rock.interpretation import RockProfile
from thermlog.records.result import CoreMatch, Span, Zone
from thermlog.records.summaries.run import Calibration, CoreSummary
from thermlog.records.well import Well

# Separate core depths that a calibration needs, and the folds of its cross-validation.
LEAST_POINTS = 8
_FOLDS = 10
# A larger ratio between core and model suggests a wrong unit, state or rock, and is warned of.
_LARGEST_FACTOR = 1.6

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


class Correction(Struct, frozen=True):
    """A correction of TC to core, and what is needed to judge its error."""

    shift: Array  # added to ln TC at each sample
    held_out: Array  # TC at each core point, W/(m K), from a fit that left the point out
    evidence: CoreResiduals


def use_core(
    well: Well,
    config: Config,
    zones: Sequence[Zone],
    spans: Sequence[Span],
    logs: Mapping[str, Array],
    curves: Mapping[str, Array],
    profile: RockProfile,
) -> tuple[RockProfile, CoreMatch | None, CoreSummary]:
    """The profile, calibrated if the config asks; the core beside the log; and the scores."""
    assert well.core
    matched = match_core(well, well.core, config, zones, well.depth[well.order], curves)
    match, summary = matched.core, core_summary(matched, spans)
    if not (summary.points and config.core.calibrate):
        return profile, match if summary.points else None, summary
    variables = {name.upper(): logs[name] for name in ("gr", "rhob", "nphi", "dt")}
    predictors = Predictors(well.metres, profile.tc, profile.rock, variables, spans)
    fit, correction = calibrate(matched, predictors, config.core.window / well.depth_unit.factor)
    if correction:
        # Core along the bedding cannot vouch for the TC across it.
        across = not well.core.along_bedding
        errors = np.array([profile.error_down, profile.error_up])
        down, up = calibrated_errors(
            errors, correction.shift, predictors, correction.evidence, may_narrow=across
        )
        tc, own_tc, rival_tc = (
            each * np.exp(correction.shift)
            for each in (profile.tc, profile.own_tc, profile.rival_tc)
        )
        profile = replace(profile, tc=tc, own_tc=own_tc, rival_tc=rival_tc)
        # Core shows the basin's level, so what it takes from the band comes from the common part.
        gained = np.maximum((errors**2).mean(axis=0) - (down**2 + up**2) / 2, 0)
        common = np.sqrt(np.maximum(profile.error_common**2 - gained, 0))
        profile = replace(profile, error_down=down, error_up=up, error_common=common)
        match = replace(match, predicted={**match.predicted, "calibrated": correction.held_out})
    return profile, match, replace(summary, calibration=fit)


def calibrate(
    matched: Matched, predictors: Predictors, spacing: float
) -> tuple[Calibration, Correction | None]:
    """Fits a correction of TC to core. Returns its summary, and the correction if one applies.

    The misfit ln(measured / modelled) is fitted, without outliers, by the simplest of
    `candidate_forms` that ten-fold cross-validation supports. Only rocks with 3 or more core points
    are corrected.

    Points are binned by `spacing`, in the well's depth unit. Those in one bin are compared with
    much the same log samples, so they are held out together.
    """
    match, at_rock = matched.core, predictors.rock[matched.windows.centres]
    enough = np.isin(at_rock, _rocks_with_enough_core(at_rock))
    used = np.flatnonzero(enough)
    place = np.unique((match.depth[used] - match.depth[0]) // spacing, return_inverse=True)[1]
    if len(set(place)) < LEAST_POINTS:
        warn(
            Kind.NOT_CALIBRATED,
            f"Too few core points to calibrate, so TC was left alone: it takes {LEAST_POINTS} "
            f"separate depths, in rocks that have {LEAST_IN_GROUP} points or more.",
        )
        return Calibration(False, "too few points", len(used)), None
    measured, predicted = match.measured[used], match.predicted["result"][used]
    misfit, windows, rock = np.log(measured / predicted), matched.windows.take(used), at_rock[used]
    forms = list(candidate_forms(windows, predictors))
    orders = np.array([match.depth[used], predicted, *map(windows.mean, predictors.logs.values())])

    def choose(points: Array) -> tuple[Form, Array]:
        """The form that suits these points, and the points that are not outliers."""
        kept = points[~find_outliers(misfit[points], rock[points], orders[:, points])]
        return _simplest_form(forms, misfit, kept, place), kept

    # The choice of outliers and of form is itself fitted, so it is made afresh within each fold.
    # Every point is scored, outlier or not.
    points, (correction, mean_only) = np.arange(len(used)), np.zeros((2, len(used)))
    for train, test in _folds(points, place):
        form, kept = choose(train)
        correction[test] = form.fit_robustly(kept, misfit)[0](form.at_points[test])
        mean_only[test] = measured[kept].mean()
    form, kept = choose(points)
    apply, parameters = form.fit_robustly(kept, misfit)
    cored, residuals, held_out = (
        _rocks_with_enough_core(rock[kept]),
        misfit - correction,
        nulls(len(match.depth)),
    )
    held_out[used] = predicted * np.exp(correction)
    outliers = [
        replace(matched.listed[point], point=point, expected=matched.listed[point].tc * ratio)
        for point, ratio in zip(
            np.delete(used, kept).tolist(), np.exp(-np.delete(residuals, kept)), strict=True
        )
    ]
    summary = replace(
        parameters,
        form=form.name,
        rocks=[ROCKS[code - 1] for code in cored if code],
        before=scores(predicted, measured),
        cross_validated=scores(held_out[used], measured),
        core_mean_alone=scores(mean_only, measured),
        without_outliers=scores(held_out[used][kept], measured[kept]) if outliers else UNSET,
        outliers=outliers or UNSET,
        in_other_rocks=list(compress(matched.listed, ~enough)) or UNSET,
    )
    corrected = np.isin(predictors.rock, cored)
    _warn_of(summary, matched.unit, misfit[kept].mean(), all(corrected[predictors.rock > 0]))
    if not summary.applied:
        return summary, None
    evidence = CoreResiduals(windows.centres[kept], residuals[kept], form.log)
    return summary, Correction(np.where(corrected, apply(form.along_well), 0), held_out, evidence)


def _rocks_with_enough_core(rock: Array) -> Array:
    """The codes that occur often enough in `rock`, the rock at each core point, to calibrate."""
    return np.flatnonzero(np.bincount(rock, minlength=1) >= LEAST_IN_GROUP)


def _warn_of(fit: Calibration, unit: str, mean_misfit: float, every_rock: bool) -> None:
    """Warns of outliers, of rocks left uncalibrated, and of core that is far from the model."""
    if fit.outliers and fit.without_outliers:
        values = describe_points(fit.outliers, unit)
        warn(
            Kind.CORE_OUTLIER,
            f"Core far off the rest was left out of the fit: {values}. The "
            "errors reported still count it; without it, the cross-validated one is "
            f"{fit.without_outliers.mean_error_percent:.1f}%.",
            "Check each value and its depth.",
        )
    if not fit.applied:
        warn(
            Kind.NOT_CALIBRATED,
            "No correction to core did better in cross-validation, so TC was left alone.",
        )
    elif not every_rock:
        few = fit.in_other_rocks
        unused = f", and their core unused: {describe_points(few, unit)}" if few else ""
        warn(
            Kind.NOT_CALIBRATED,
            f"Only {', '.join(fit.rocks or ())} had core enough to be calibrated; other rocks "
            f"were left alone{unused}.",
        )
    if abs(mean_misfit) > np.log(_LARGEST_FACTOR):
        warn(
            Kind.CORE_FAR_OFF,
            f"The core is {np.exp(mean_misfit):.2g} times the model, more than any model's error "
            "explains.",
            "Check its unit and state, and the rock.",
        )


def _folds(points: Array, place: Array) -> Iterator[tuple[Array, Array]]:
    """Yields the training and test points of each fold. Points of one `place` stay together."""
    fold = np.unique(place[points], return_inverse=True)[1] % _FOLDS
    return ((points[fold != number], points[fold == number]) for number in range(fold.max() + 1))


def _simplest_form(forms: Sequence[Form], misfit: Array, points: Array, place: Array) -> Form:
    """The simplest form whose cross-validated error is within one standard error of the best.

    The error is the mean absolute residual of ln TC. A further 0.001 is allowed, so that a
    negligible gain does not favour a more complex form.
    """
    losses = np.zeros((len(forms), len(misfit)))
    for train, test in _folds(points, place):
        for loss, form in zip(losses, forms, strict=True):
            apply, _ = form.fit(form.at_points[train], misfit[train])
            loss[test] = np.abs(misfit[test] - apply(form.at_points[test]))
    excess = losses[:, points] - losses[losses.sum(axis=1).argmin(), points]
    margin = excess.std(axis=1) / np.sqrt(len(points)) + 1e-3
    good: list[int] = np.flatnonzero(excess.mean(axis=1) <= margin).tolist()
    return forms[min(good, key=lambda index: (forms[index].rank, excess[index].mean()))]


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
