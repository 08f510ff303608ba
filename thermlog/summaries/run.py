"""The JSON of `run` and of `inspect`."""

from typing import Annotated

from msgspec import UNSET, UnsetType

from thermlog.summaries.base import Input, Records, Source, Summary, Version, Warnings, doc
from thermlog.summaries.core import CoreSummary
from thermlog.summaries.header import HeaderFacts
from thermlog.summaries.tables import IntervalRow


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
    well: Annotated[WellHeader, doc("The well's name, position and range of depths")]
    header: Annotated[HeaderFacts | UnsetType, doc("What was taken from the input's header")] = (
        UNSET
    )
    logs: Annotated[
        dict[str, Extent],
        doc("For each log, the curves that were used, where and why, and their joins"),
    ]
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
