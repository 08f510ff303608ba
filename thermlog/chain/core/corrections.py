"""The forms that a correction of TC to core can take. Each is fitted to ln(measured/modelled)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, percentile
from thermlog.base.catalog import ROCKS
from thermlog.chain.core.match import Windows
from thermlog.records.result import Span
from thermlog.summaries.core import Calibration, TrendSummary

LEAST_IN_GROUP = 3
_LEAST_FOR_TREND = 10
_HUBER_LIMIT = 2  # median residuals, or 1.35 sigma: 95 % as efficient as the mean on normal scatter
_HUBER_ROUNDS = 10
# With no pores to speak of, these have no contrast to keep: cracks slow the sonic, and so lower
# the model's TC, far more than they lower that of wet rock.
_NON_POROUS = ("granite", "quartz_granite")

# From a value of the form's variable to a correction of ln TC, and the numbers behind it.
_Fitted = tuple[Callable[[Array], Array], Calibration]


class Predictors(Struct, frozen=True, dict=True):
    """What a correction may depend on, at each sample of the well."""

    metres: Array
    tc: Array
    rock: Array
    logs: Mapping[str, Array]
    spans: Sequence[Span]

    @cached_property
    def interval(self) -> Array:
        """The thinnest span that holds each sample, counted from 1."""
        interval = np.zeros(len(self.rock), int)
        for number, span in sorted(enumerate(self.spans, 1), key=lambda s: s[1].top - s[1].base):
            interval[span.rows] = number
        return interval


class Form(Struct, frozen=True):
    name: str
    fit: Callable[[Array, Array], _Fitted]
    along_well: Array  # its variable at each sample
    at_points: Array
    rank: int  # of complexity
    log: Array | None = None  # that a trend follows

    def fit_robustly(self, points: Array, misfit: Array) -> _Fitted:
        """Huber's fit: a value too near to be called an outlier still pulls only so far."""
        x, misfit = self.at_points[points], misfit[points]
        fitted = self.fit(x, misfit)
        for _ in range(_HUBER_ROUNDS):
            level = fitted[0](x)
            limit = _HUBER_LIMIT * percentile(np.abs(misfit - level), 50)
            fitted = self.fit(x, np.clip(misfit, level - limit, level + limit))
        return fitted


def candidate_forms(windows: Windows, predictors: Predictors) -> Iterator[Form]:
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
    return lambda x: np.full(len(x), misfit.mean()), Calibration(True, factor=np.exp(misfit.mean()))


def _fit_groups(names: Sequence[str]) -> Callable[[Array, Array], _Fitted]:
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
    """A trend for each rock with points enough, and else its factor. Columns: rock, log, ln TC."""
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
    """ln TC = intercept + slope x log + weight x ln(the model's TC), within the core's range.

    The weight runs from 1 down to 0, for a model whose ups and downs the core does not share.
    Beyond the range of either, the correction stays level, so the model keeps its contrasts.
    In non-porous rock the weight holds at any TC.
    """

    intercept: float
    slopes: Array  # of the correction, so the second is the weight less 1
    low: Array
    high: Array
    is_porous: bool

    @classmethod
    def fit(cls, x: Array, misfit: Array, rock: str) -> "_FittedTrend":
        centred = x - x.mean(axis=0)
        damping = np.clip(np.linalg.lstsq(centred, misfit - misfit.mean())[0][1], -1, 0)
        covariance = np.mean(centred[:, 0] * (misfit - damping * centred[:, 1]))
        slopes = np.array([covariance / max(x[:, 0].var(), 1e-12), damping])
        intercept = misfit.mean() - x.mean(axis=0) @ slopes
        return cls(intercept, slopes, x.min(axis=0), x.max(axis=0), rock not in _NON_POROUS)

    def __call__(self, x: Array) -> Array:
        held = np.where([True, self.is_porous], np.clip(x, self.low, self.high), x)
        return np.asarray(self.intercept + held @ self.slopes)

    @property
    def summary(self) -> TrendSummary:
        ranges = (self.low[0], self.high[0]), (np.exp(self.low[1]), np.exp(self.high[1]))
        return TrendSummary(self.intercept, self.slopes[0], 1 + self.slopes[1], *ranges)
