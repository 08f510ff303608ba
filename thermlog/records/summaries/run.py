"""The JSON of `run` and of `inspect`, with the comparison to core."""

from math import nan
from typing import Annotated

from msgspec import UNSET, UnsetType

from thermlog.records.summaries.base import (
    Checksums,
    HeaderFacts,
    Input,
    Records,
    Settings,
    Source,
    Summary,
    Version,
    Warnings,
    doc,
)
from thermlog.records.summaries.tables import IntervalRow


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


class WellHeader(Summary, frozen=True):
    """A well's name and position as text, and the depth range of its log in `depth_unit`."""

    name: str
    uwi: str
    location: str
    latitude: str
    longitude: str
    x: str
    y: str
    depth_unit: str
    top: float
    base: float
    samples: int


class Join(Summary, frozen=True):
    """The depth, in the well's unit, at which the curve `above` gives way to the curve `below`."""

    depth: float
    above: str
    below: str
    offset: float  # `below` minus `above`, in the log's fixed unit
    overlap: bool  # whether the runs overlap; if not, the offset compares their ends


class Extent(Summary, frozen=True, kw_only=True):
    """The share of samples and the depth range in which a log is usable or a model can run."""

    curve: str | UnsetType = UNSET
    unit: str | UnsetType = UNSET
    share: float
    top: float | UnsetType = UNSET
    base: float | UnsetType = UNSET
    evidence: str | UnsetType = UNSET
    joins: list[Join] | UnsetType = UNSET
    unused: bool | UnsetType = UNSET  # true for a log that others outranked at every depth


class ShaleLine(Summary, frozen=True):
    """The method and end points of shale volume in one depth range. SP is in mV."""

    top: float
    base: float
    method: str
    gr_clean: float | UnsetType = UNSET
    gr_shale: float | UnsetType = UNSET
    sp_clean: float | UnsetType = UNSET
    sp_shale: float | UnsetType = UNSET


class NamedRock(Summary, frozen=True):
    """A formation whose name decided the rock, and the share of its samples for which it did."""

    formation: str
    rock: str
    share: float


class RockInDoubt(Summary, frozen=True):
    """A formation that may be either of two rocks, with the TC of each in W/(m K).

    `top` and `base` bound the samples in doubt, in the well's unit, and `share` is their share of
    the formation. Outside the tops, `formation` is empty.
    """

    formation: str
    top: float
    base: float
    thickness_m: float
    share: float
    rock: str
    tc: float
    other_rock: str
    other_tc: float

    @property
    def choice(self) -> str:
        """Both rocks and their TC, in words."""
        return f"{self.rock} of TC {self.tc:.1f}, or {self.other_rock} of {self.other_tc:.1f}"


class FormationRocks(Summary, frozen=True):
    """The shares of rock in a formation by one well's own evidence, and the weight of that."""

    formation: str
    thickness_m: float
    weight: float
    shares: dict[str, float]


class Null(Summary, frozen=True):
    """One reason for samples to have no TC, with their number and depth range."""

    reason: str
    samples: int
    top: float
    base: float


class TcFigures(Summary, frozen=True):
    """The range, median and means of a well's TC, in W/(m K)."""

    minimum: float
    median: float
    maximum: float
    harmonic_mean: float
    arithmetic_mean: float


Shares = dict[str, float]


class RunSummary(Summary, frozen=True, kw_only=True):
    """The JSON of `run` for one well."""

    thermlog_version: Version
    input: Source
    settings: Settings = UNSET
    tables: Checksums = {}
    well: Annotated[WellHeader, doc("The well's name, position and range of depths")]
    header: Annotated[HeaderFacts | UnsetType, doc("What was taken from the input's header")] = (
        UNSET
    )
    logs: Annotated[
        dict[str, Extent],
        doc("For each log, the curves that were used, where and why, and their joins"),
    ]
    mineral_curves: Annotated[
        dict[str, str] | UnsetType, doc("The curves that gave the solids, each with its mineral")
    ] = UNSET
    shale: Annotated[
        list[ShaleLine], doc("The method and end points of shale volume in each range of depths")
    ]
    porosity_methods: Annotated[
        dict[str, int], doc("The number of samples for each method of porosity")
    ]
    rock_from_formation_names: Annotated[
        list[NamedRock], doc("The formations whose name decided the rock")
    ]
    rock_in_doubt: Annotated[
        list[RockInDoubt], doc("The formations that may be either of two rocks, the worst first")
    ] = []
    formation_rocks: Annotated[
        list[FormationRocks] | UnsetType,
        doc("What the well alone tells of each formation's rock, for `run --field` to share"),
    ] = UNSET
    nulls: Annotated[list[Null], doc("The reasons why samples have no TC")]
    can_run: Annotated[dict[str, Extent], doc("The depths at which each model can run")]
    core: Annotated[
        CoreSummary | UnsetType, doc("The errors against core, and the calibration")
    ] = UNSET
    coverage: Annotated[float, doc("The share of the samples that have a TC")]
    tc: Annotated[TcFigures, doc("The range, median and means of TC")]
    models: Annotated[Shares, doc("The share of the samples that each model gave")]
    rocks: Annotated[Shares, doc("The share of the samples in each rock")]
    flags: Annotated[dict[str, int], doc("The number of samples with each quality flag")]
    intervals: Annotated[list[IntervalRow], doc("The rows of the interval table")]
    warnings: Warnings
    warning_records: Records = ()
    fingerprint: Annotated[str | UnsetType, doc("A checksum of all that the result rests on")] = (
        UNSET
    )
    shared_settings: Annotated[
        list[str] | UnsetType,
        doc("The settings that the call gave to all its wells, where they are not the default"),
    ] = UNSET
    own_fingerprint: Annotated[
        str | UnsetType, doc("The same without what `run --field` took from the other wells")
    ] = UNSET
    outputs: Annotated[
        dict[str, str] | UnsetType, doc("The SHA-256 checksums of the LAS and the table")
    ] = UNSET


class CurveEntry(Summary, frozen=True):
    """A curve of the input file, with its unit as the header spells it."""

    name: str
    unit: str


class TopEntry(Summary, frozen=True):
    """A formation, and the depth of its top in the well's unit."""

    name: str
    top: float


class Inspection(Summary, frozen=True):
    """The JSON of `inspect`: what a well holds, and what `run` would make of it."""

    input: Input
    well: WellHeader
    logs: dict[str, Extent]
    shale: list[ShaleLine]
    can_run: dict[str, Extent]
    nulls: list[Null]
    rocks: Shares
    models: Shares
    flags: dict[str, int]
    warnings: Warnings
    warning_records: Records
    curves: list[CurveEntry]
    tops: list[TopEntry]
    mineral_curves: dict[str, str] | UnsetType = UNSET
