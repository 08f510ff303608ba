"""What a folder of outputs holds, as the report sees it."""

from collections.abc import Mapping, Sequence

from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.notices import Notice, worst_first
from thermlog.summaries.profiles import HeatSummary
from thermlog.summaries.run import RunSummary
from thermlog.summaries.tables import FormationRow, IntervalRow


class Bed(Struct, frozen=True):
    """One passage of a well through a formation. Depths are vertical, in m."""

    name: str
    top: float
    base: float
    means: IntervalRow
    temperature: tuple[float, ...]  # degC at its middle, its P10 and its P90


class Thinned(Struct, frozen=True, eq=False):
    """The rows of a curve that keep its shape."""

    depth: Array  # along the hole, in the well's unit
    vertical: Array  # m
    values: Array
    unit: str


class FieldWell(Struct, frozen=True, eq=False):
    output: str  # the NAME of its files
    label: str  # no other well's
    run: RunSummary
    heat: HeatSummary | None
    beds: Sequence[Bed]
    curves: Mapping[str, Thinned]
    settings: Sequence[str]  # those that are not the default
    file_warnings: Sequence[str]  # about its files

    @property
    def notices(self) -> list[Notice]:
        """Version 0.1.0 gave its warnings no grade."""
        found = (
            each
            for summary in (self.run, self.heat)
            if summary
            for each in summary.warning_records
            or [Notice("", "caution", (), text, "") for text in summary.warnings]
        )
        return worst_first(dict.fromkeys(found))


class ReviewItem(Struct, frozen=True):
    """Why a well needs one."""

    label: str
    reasons: Sequence[str]


class Map(Struct, frozen=True):
    axes: tuple[str, str]
    stretch: float  # the length of a unit northward over that of one eastward
    positions: Mapping[str, tuple[float, float]]  # by label


class Field(Struct, frozen=True, eq=False):
    wells: Sequence[FieldWell]
    formations: Sequence[FormationRow]
    well_means: Mapping[str, Mapping[str, float]]  # harmonic TC by formation and well
    to_review: Sequence[ReviewItem]
    map: Map | None


def formation_key(name: str) -> str:
    return " ".join(name.casefold().split())
