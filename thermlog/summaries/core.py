"""The models against core, and the calibration to it."""

from math import nan

from msgspec import UNSET, UnsetType

from thermlog.summaries.base import Summary


class Score(Summary, frozen=True, kw_only=True):
    interval: str | UnsetType = UNSET
    points: int
    bias: float = nan
    bias_percent: float = nan
    mean_error_percent: float = nan
    rmse: float = nan


class TrendSummary(Summary, frozen=True):
    intercept: float
    slope: float
    model_weight: float
    log_range: tuple[float, float]
    model_range: tuple[float, float] | UnsetType = UNSET  # of the model's TC


class CorePoint(Summary, frozen=True):
    """A core value as its table gives it, with the depth in the well's unit."""

    depth: float
    tc: float
    point: int | UnsetType = UNSET  # among those that were matched, from 0 at the top
    expected: float | UnsetType = UNSET  # from the other points


class Calibration(Summary, frozen=True):
    applied: bool
    reason: str | UnsetType = UNSET
    points: int | UnsetType = UNSET
    form: str | UnsetType = UNSET
    factor: float | UnsetType = UNSET
    factors: dict[str, float] | UnsetType = UNSET
    factor_elsewhere: float | UnsetType = UNSET
    trends: dict[str, TrendSummary] | UnsetType = UNSET
    rocks: list[str] | UnsetType = UNSET
    before: Score | UnsetType = UNSET
    cross_validated: Score | UnsetType = UNSET
    core_mean_alone: Score | UnsetType = UNSET
    without_outliers: Score | UnsetType = UNSET  # cross-validated
    outliers: list[CorePoint] | UnsetType = UNSET
    in_other_rocks: list[CorePoint] | UnsetType = UNSET  # which have too few points


class CoreSummary(Summary, frozen=True):
    points: int
    models: dict[str, Score] | UnsetType = UNSET
    intervals: list[Score] | UnsetType = UNSET
    calibration: Calibration | UnsetType = UNSET
    unmatched: list[CorePoint] | UnsetType = UNSET
