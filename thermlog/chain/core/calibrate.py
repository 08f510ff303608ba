"""Corrects TC to core, by the simplest form that cross-validation supports."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
from msgspec import UNSET, Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls
from thermlog.base.catalog import ROCKS
from thermlog.chain.core.band import CoreResiduals
from thermlog.chain.core.corrections import LEAST_IN_GROUP, Form, Predictors, candidate_forms
from thermlog.chain.core.match import Matched, describe_points
from thermlog.chain.core.outliers import find_outliers
from thermlog.models.scores import scores
from thermlog.notices import Kind, warn
from thermlog.summaries.core import Calibration

# Separate core depths that a calibration needs, and the folds of its cross-validation.
LEAST_POINTS = 8
_FOLDS = 10
# A larger ratio between core and model suggests a wrong unit, state or rock, and is warned of.
_LARGEST_FACTOR = 1.6


class Correction(Struct, frozen=True):
    """A correction of TC to core, and what is needed to judge its error."""

    shift: Array  # added to ln TC at each sample
    held_out: Array  # TC at each core point, W/(m K), from a fit that left the point out
    evidence: CoreResiduals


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
