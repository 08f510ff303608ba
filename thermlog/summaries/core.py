"""The part of the JSON that compares the models with core, and describes the calibration."""

from math import nan

from msgspec import UNSET, UnsetType

from thermlog.summaries.base import Summary


class Score(Summary, frozen=True, kw_only=True):
    """The errors of a model against measured TC, as predicted minus measured.

    `bias` and `rmse` are in W/(m K). The percentages are means of the error over the measured
    value: signed for `bias_percent`, and absolute for `mean_error_percent`.
    """

    interval: str | UnsetType = UNSET
    points: int
    bias: float = nan
    bias_percent: float = nan
    mean_error_percent: float = nan
    rmse: float = nan


class TrendSummary(Summary, frozen=True):
    """A calibration of one rock that follows a log.

        ln TC = intercept + slope x log + model_weight x ln(the model's TC)

    The two ranges are those that the core covers, of the log and of the model's TC.
    """

    intercept: float
    slope: float
    model_weight: float
    log_range: tuple[float, float]
    model_range: tuple[float, float] | UnsetType = UNSET  # W/(m K)


class CorePoint(Summary, frozen=True):
    """A core value as its table gives it: TC in W/(m K), at a depth in the well's unit."""

    depth: float
    tc: float
    point: int | UnsetType = UNSET  # its index among the matched points, from 0 at the top
    expected: float | UnsetType = UNSET  # the TC that the other points predict for it


class Calibration(Summary, frozen=True):
    """Whether and how TC was corrected to core, with the errors before and after."""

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
    without_outliers: Score | UnsetType = UNSET  # cross-validated, leaving the outliers out
    outliers: list[CorePoint] | UnsetType = UNSET
    in_other_rocks: list[CorePoint] | UnsetType = UNSET  # in rocks with too few points to calibrate


class CoreSummary(Summary, frozen=True):
    """The errors against core by model and by interval, and any calibration."""

    points: int
    models: dict[str, Score] | UnsetType = UNSET
    intervals: list[Score] | UnsetType = UNSET
    calibration: Calibration | UnsetType = UNSET
    unmatched: list[CorePoint] | UnsetType = UNSET
