"""The contents of an output folder, as the report uses them."""

from collections.abc import Mapping, Sequence
from math import isfinite, nan
from typing import Literal

from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.notices import Notice, worst_first
from thermlog.base.units import metres_per
from thermlog.records.formations import is_fault
from thermlog.records.summaries.field import FieldSummary, PrognosisSummary
from thermlog.records.summaries.profiles import BandIfKnown, HeatSummary, TemperatureRow
from thermlog.records.summaries.run import RunSummary
from thermlog.records.summaries.tables import FormationRow, IntervalRow


class Bed(Struct, frozen=True):
    """One passage of a well through a formation. Depths are vertical, in m."""

    name: str
    top: float
    base: float
    means: IntervalRow
    layer: TemperatureRow  # its temperatures are NaN without `heatflow`
    key: str = ""  # under which the wells' formations are pooled, once all are read
    block: int = 0  # the number of thrusts above it in its well

    @property
    def rock_ends(self) -> tuple[float, float]:
        """Its vertical top and base in m, as in targets.csv, where it begins at the ground."""
        unit = metres_per(self.layer.depth_unit)
        return self.layer.tvd_top * unit, self.layer.tvd_base * unit

    @property
    def tc_used(self) -> float:
        """The mean TC that gave its temperatures, at 20 degC; NaN if `heatflow` has no such bed."""
        return self.layer.tc_harmonic if isfinite(self.layer.tc_insitu) else nan


class WellReading(Struct, frozen=True):
    """A measured temperature after any correction, and the one that the model expects, in degC."""

    depth: float  # along the hole, in the well's unit
    vertical: float  # m
    kind: str
    measured: float
    expected: float
    standing: Literal["used", "false", "far", "unused"]  # `far` from the model, yet used in full


class Thinned(Struct, frozen=True, eq=False):
    """A curve reduced to the few rows that keep its shape."""

    depth: Array  # along the hole, in the well's unit
    vertical: Array  # m
    values: Array
    unit: str


class FieldWell(Struct, frozen=True, eq=False):
    """One well of the report: its summaries, its formations and its thinned curves."""

    output: str  # the NAME of its files
    label: str  # its name in the report, unique among the wells
    run: RunSummary
    heat: HeatSummary | None
    beds: Sequence[Bed]
    curves: Mapping[str, Thinned]
    settings: Sequence[str]  # those that are not the default
    file_warnings: Sequence[str]  # such as an output that was changed or is out of date
    angles: tuple[float, float]  # degrees east and north; NaN if unknown
    grid: tuple[float, float]  # X and Y; NaN if unknown
    given_error: float = nan  # mW/m2; the standard deviation assumed for a given heat flow
    readings: Sequence[WellReading] = ()

    @property
    def passes(self) -> dict[str, list[Bed]]:
        """Its passes through each formation, the shallowest first, by the formation's key."""
        found: dict[str, list[Bed]] = {}
        for bed in sorted(self.beds, key=lambda bed: bed.top):
            if not is_fault(bed.name):
                found.setdefault(bed.key, []).append(bed)
        return found

    @property
    def notices(self) -> list[Notice]:
        """The warnings of `run` and `heatflow`, worst first, each once.

        Version 0.1.0 did not grade its warnings, so those count as cautions.
        """
        found = (
            each
            for summary in (self.run, self.heat)
            if summary
            for each in summary.warning_records
            or [Notice("", "caution", (), text, "") for text in summary.warnings]
        )
        return worst_first(dict.fromkeys(found))


class Reason(Struct, frozen=True):
    """Why a well needs a look, and apart from that what its analyst can do about it."""

    text: str
    remedy: str = ""


class ReviewItem(Struct, frozen=True):
    """A well that the user should review, and the reasons."""

    label: str
    reasons: Sequence[Reason]


class Map(Struct, frozen=True):
    """The positions of the wells, and the names of the two axes."""

    axes: tuple[str, str]
    stretch: float  # ground length of one unit of the north axis, over that of the east axis
    positions: Mapping[str, tuple[float, float]]  # east and north, by well label
    in_degrees: bool = False


class Answer(Struct, frozen=True):
    """One well at one target. Depths are vertical in m, and temperatures in degC, half way down."""

    well: str
    top: float
    base: float
    temperature: float
    low: float
    high: float
    extrapolated: bool = False
    tc: float = nan
    number: int = 1  # of this pass, among the well's `passes` through the formation
    passes: int = 1
    band_if_known: BandIfKnown = BandIfKnown()
    layer: TemperatureRow | None = None  # of a formation


class TargetAnswers(Struct, frozen=True):
    """A depth or a formation, and what each well finds there."""

    name: str
    answers: Sequence[Answer]


class CurrentFit(Struct, frozen=True):
    """What `heatflow --field` and `predict` left in the folder, as far as it is current."""

    summary: FieldSummary | None = None
    readings: Sequence[Mapping[str, str]] = ()  # the rows of field_readings.csv
    prognosis: PrognosisSummary | None = None
    planned_curves: Sequence[Mapping[str, str]] = ()  # the rows of prognosis_curves.csv
    stale: Reason | None = None  # what was left out for being out of date


class Field(Struct, frozen=True, eq=False):
    """All that the report shows: the wells, the formations across them, and the map."""

    wells: Sequence[FieldWell]
    formations: Sequence[FormationRow]
    well_means: Mapping[str, Mapping[str, float]]  # the logs' harmonic TC by formation and well
    to_review: Sequence[ReviewItem]
    map: Map | None
    targets: Sequence[TargetAnswers]  # the depths asked for, then the target formations
    others: Sequence[TargetAnswers]  # the other formations
    chose_targets: bool  # whether the target formations are the report's choice
    fit: CurrentFit
    mixture: Sequence[Notice] = ()  # warnings that the wells are not of one run
