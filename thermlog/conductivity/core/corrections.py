"""The forms that a correction of TC to core can take, and the outliers that it leaves out.

Each is fitted to ln(measured/modelled).
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import replace
from numpy.lib.stride_tricks import sliding_window_view

from thermlog.base.arrays import Array, first_known, percentile
from thermlog.base.catalog import P90_SIGMAS, ROCKS
from thermlog.conductivity.core.match import Windows
from thermlog.records.result import Span, span_at
from thermlog.records.summaries.run import Calibration, TrendSummary

# Core points that a rock or an interval needs for a factor of its own, and a rock for a trend.
LEAST_IN_GROUP = 3
_LEAST_FOR_TREND = 10
# In median absolute residuals; 1.35 sigma, which is 95 % as efficient as the mean on normal
# scatter.
_HUBER_LIMIT = 2
_HUBER_ROUNDS = 10
# In these rocks the model's variation is damped at any TC, not only within the cored range. It
# comes from cracks, which slow the sonic far more than they lower the TC of wet rock.
_NON_POROUS = ("granite", "quartz_granite")

# A fitted form: the function from its variable to the correction of ln TC, and its parameters.
_Fitted = tuple[Callable[[Array], Array], Calibration]

_NEIGHBOURS = 5  # including the point: two may be wrong, and three that agree are a bed
# An outlier is over 4.5 + 20 / n sigmas off, since the scatter of a few points is poorly known. On
# synthetic normal scatter, that rejects a sound point in about one well in a hundred.
_SIGMAS, _SIGMAS_OVER_POINTS = 4.5, 20
_LEAST_RESIDUAL = np.log(1.25)  # a sound plug can differ this much from the metre of rock around it
_MOST_SCATTER_RATIO = 2  # an ordering with more than this times the best one's scatter is ignored


class Predictors(Struct, frozen=True, dict=True):
    """What a correction may depend on at each sample: depth, modelled TC, rock, logs, interval."""

    metres: Array
    tc: Array
    rock: Array
    logs: Mapping[str, Array]
    spans: Sequence[Span]

    @cached_property
    def interval(self) -> Array:
        """The number, from 1, of the thinnest span that holds each sample; 0 outside all spans."""
        return span_at(self.spans, len(self.rock)) + 1


class Form(Struct, frozen=True):
    """One form of correction, such as a single factor or a trend with a log."""

    name: str
    fit: Callable[[Array, Array], _Fitted]
    along_well: Array  # the variable that it depends on, at each sample
    at_points: Array
    rank: int  # its complexity; the lowest is preferred
    log: Array | None = None  # the log that it follows, if it is a trend

    def fit_robustly(self, points: Array, misfit: Array) -> _Fitted:
        """Fits the form to the misfit at `points` by Huber's method, which limits the pull of each.

        Each round clips the residuals to twice their median absolute value, and fits again.
        """
        x, misfit = self.at_points[points], misfit[points]
        fitted = self.fit(x, misfit)
        for _ in range(_HUBER_ROUNDS):
            level = fitted[0](x)
            limit = _HUBER_LIMIT * percentile(np.abs(misfit - level), 50)
            fitted = self.fit(x, np.clip(misfit, level - limit, level + limit))
        return fitted


def candidate_forms(windows: Windows, predictors: Predictors) -> Iterator[Form]:
    """Yields the forms to choose from, simplest first.

    They are no correction, one factor, a factor for each rock or each interval, and a trend with
    each log that is known at 10 or more core points of one rock.
    """
    tc, rock, interval = predictors.tc, predictors.rock, predictors.interval
    at, names = windows.centres, ["", *(span.name for span in predictors.spans)]
    yield Form("none", _fit_nothing, rock, rock[at], 0)
    yield Form("factor", _fit_factor, rock, rock[at], 1)
    yield Form("factor per rock", _fit_groups(["", *ROCKS]), rock, rock[at], 2)
    yield Form("factor per interval", _fit_groups(names), interval, interval[at], 2)
    for name, values in predictors.logs.items():
        at_points = np.column_stack([rock[at], windows.mean(values), np.log(windows.mean(tc))])
        if np.bincount(rock[at][~np.isnan(at_points[:, 1])], minlength=1).max() >= _LEAST_FOR_TREND:
            along_well = np.column_stack([rock, values, np.log(tc)])
            yield Form(f"trend with {name}", _fit_trends, along_well, at_points, 3, values)


def _fit_nothing(_: Array, __: Array) -> _Fitted:
    return lambda x: np.zeros(len(x)), Calibration(False)


def _fit_factor(_: Array, misfit: Array) -> _Fitted:
    """One factor for all samples: the geometric mean of measured over modelled TC."""
    return lambda x: np.full(len(x), misfit.mean()), Calibration(True, factor=np.exp(misfit.mean()))


def _fit_groups(names: Sequence[str]) -> Callable[[Array, Array], _Fitted]:
    """A fit of one factor for each group in `names`. A group of few points takes that of all."""

    def fit(group: Array, misfit: Array) -> _Fitted:
        counts = np.bincount(group, minlength=len(names))
        means = np.bincount(group, misfit, len(names)) / np.maximum(counts, 1)
        level = np.where(counts >= LEAST_IN_GROUP, means, misfit.mean())
        own = {
            names[i] or "other": np.exp(level[i])
            for i in np.flatnonzero(counts >= LEAST_IN_GROUP).tolist()
        }
        return lambda x: level[x], Calibration(
            True, factors=own, factor_elsewhere=np.exp(misfit.mean())
        )

    return fit


def _fit_trends(x: Array, misfit: Array) -> _Fitted:
    """Fits a trend in each rock that has enough points, and a factor in the others.

    The columns of `x` are the rock's code, the log, and ln of the modelled TC.
    """
    by_rock, parameters = _fit_groups(["", *ROCKS])(x[:, 0].astype(int), misfit)
    trends = {}
    for code in np.flatnonzero(np.bincount(x[:, 0].astype(int))).tolist():
        known = (x[:, 0] == code) & ~np.isnan(x[:, 1])
        if known.sum() >= _LEAST_FOR_TREND:
            trends[code] = _FittedTrend.fit(x[known, 1:], misfit[known], ROCKS[code - 1])

    def apply(new: Array) -> Array:
        correction = by_rock(new[:, 0].astype(int))
        for code, trend in trends.items():
            correction = first_known(
                np.where(new[:, 0] == code, trend(new[:, 1:]), np.nan), correction
            )
        return correction

    return apply, replace(
        parameters, trends={ROCKS[code - 1]: t.summary for code, t in trends.items()}
    )


class _FittedTrend(Struct, frozen=True):
    """A correction of ln TC in one rock that is linear in a log and in ln of the modelled TC.

        ln TC = intercept + slope x log + weight x ln(the model's TC)

    The weight is from 0 to 1. It is low where the core does not follow the model's variation.
    Outside the cored range of either variable, `low` to `high`, the correction is held constant, so
    the model keeps its contrasts there. In non-porous rock the weight applies at any TC.
    """

    intercept: float
    slopes: Array  # of the correction: the slope, and the weight minus 1
    low: Array
    high: Array
    is_porous: bool

    @classmethod
    def fit(cls, x: Array, misfit: Array, rock: str) -> "_FittedTrend":
        """Fits by least squares, with the weight held within 0 to 1. Columns of `x`: log, ln TC."""
        centred = x - x.mean(axis=0)
        damping = np.clip(np.linalg.lstsq(centred, misfit - misfit.mean())[0][1], -1, 0)
        covariance = np.mean(centred[:, 0] * (misfit - damping * centred[:, 1]))
        slopes = np.array([covariance / max(x[:, 0].var(), 1e-12), damping])
        intercept = misfit.mean() - x.mean(axis=0) @ slopes
        return cls(intercept, slopes, x.min(axis=0), x.max(axis=0), rock not in _NON_POROUS)

    def __call__(self, x: Array) -> Array:
        """The correction of ln TC for each row of `x`."""
        held = np.where([True, self.is_porous], np.clip(x, self.low, self.high), x)
        return np.asarray(self.intercept + held @ self.slopes)

    @property
    def summary(self) -> TrendSummary:
        """The trend's parameters as the JSON gives them."""
        ranges = (self.low[0], self.high[0]), (np.exp(self.low[1]), np.exp(self.high[1]))
        return TrendSummary(self.intercept, self.slopes[0], 1 + self.slopes[1], *ranges)


def find_outliers(misfit: Array, rock: Array, orders: Iterable[Array]) -> Array:
    """A mask of the outliers in `misfit`, which is ln(measured / modelled), by Hampel's filter.

    Each point is compared with the median of its neighbours in the same rock. The neighbours are
    found by sorting on each of `orders` in turn: depth, the modelled TC, and each log. A point that
    fits in any of these orderings is kept, so neither a step nor a trend makes outliers.
    """
    rocks = [np.flatnonzero(rock == code) for code in set(rock.tolist())]
    residuals = np.array([_residuals(misfit, rocks, order) for order in orders])
    pooled, far = _scatter(residuals), np.zeros(len(misfit), bool)
    sigmas = _SIGMAS + _SIGMAS_OVER_POINTS / len(misfit)
    for at in rocks:
        # A rock may scatter more than the others, but few points cannot show that it does less.
        scatter = np.maximum(_scatter(residuals[:, at]), pooled)
        residual = residuals[scatter <= _MOST_SCATTER_RATIO * scatter.min()][:, at].min(axis=0)
        far[at] = residual > max(sigmas * scatter.min(), _LEAST_RESIDUAL)
    return far


def _residuals(misfit: Array, rocks: Iterable[Array], order: Array) -> Array:
    """The absolute difference between each misfit and the median of its neighbours in `order`."""
    residuals = np.zeros(len(misfit))
    for points in rocks:
        at, size = points[np.argsort(order[points], kind="stable")], min(_NEIGHBOURS, len(points))
        runs = np.sort(sliding_window_view(misfit[at], size))
        medians = (runs[:, (size - 1) // 2] + runs[:, size // 2]) / 2
        nearest = np.clip(np.arange(len(at)) - size // 2, 0, len(runs) - 1)
        residuals[at] = np.abs(misfit[at] - medians[nearest])
    return residuals


def _scatter(residuals: Array) -> Array:
    """The standard deviation that each row of absolute residuals implies, if they are normal.

    It is taken from the 80th percentile, so scatter that a fifth of the points share counts as
    real.
    """
    return np.asarray(np.sort(residuals)[:, int(0.8 * (residuals.shape[1] - 1))] / P90_SIGMAS)
