"""The contents of an output folder, as the report uses them."""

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


class ReviewItem(Struct, frozen=True):
    """A well that the user should review, and the reasons."""

    label: str
    reasons: Sequence[str]


class Map(Struct, frozen=True):
    """The positions of the wells, and the names of the two axes."""

    axes: tuple[str, str]
    stretch: float  # ground length of one unit of the north axis, over that of the east axis
    positions: Mapping[str, tuple[float, float]]  # east and north, by well label


class Field(Struct, frozen=True, eq=False):
    """All that the report shows: the wells, the formations across them, and the map."""

    wells: Sequence[FieldWell]
    formations: Sequence[FormationRow]
    well_means: Mapping[str, Mapping[str, float]]  # harmonic TC by formation and well
    to_review: Sequence[ReviewItem]
    map: Map | None


def formation_key(name: str) -> str:
    """A formation's name without differences of case or spacing, to match it between wells."""
    return " ".join(name.casefold().split())
