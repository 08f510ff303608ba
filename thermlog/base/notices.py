"""Warnings as data. Any step calls `warn`, and its job gathers the warnings with `collecting`.

Each kind is declared once. Its name in lower case is its code: never rename one.

A warning may carry its cost: how far the answer would move if the doubt came true. Warnings are
ranked by that, in the terminal and in the report alike.
"""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, unique
from math import inf
from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType
from msgspec.structs import replace

# Worst first. Serious: the result may be wrong. Caution: an assumption affects it. Note: routine.
GRADES = SERIOUS, CAUTION, NOTE = "serious", "caution", "note"

Depths = tuple[tuple[float, float], ...]

# Temperature rises in step with thermal resistance: by 60 K in 2 km, at a usual gradient.
_KELVIN_PER_PERCENT = 0.6
# The rank of a warning whose cost is unknown, in per cent. Nothing bounds that of a serious one.
_UNKNOWN_COST = {SERIOUS: inf, CAUTION: 2, NOTE: 0}


@unique
class Kind(Enum):
    """A kind of warning, with its grade and the meaning that the docs list for it."""

    def __init__(self, grade: str, meaning: str) -> None:
        self.grade, self.meaning = grade, meaning

    # Files
    ENCODING_JUDGED = CAUTION, "The text is not UTF-8, and its code page was judged"
    UNDECLARED_NULL = NOTE, "A usual null value was read as null, though not declared"
    DEPTH_UNIT_ASSUMED = CAUTION, "A depth unit is not stated, and was assumed"
    INDEX_IN_DOUBT = SERIOUS, "The column that was read as depth may hold elevations"
    RANGE_DIFFERS = CAUTION, "STRT and STOP do not match the data"

    DATA_LEFT_OUT = CAUTION, "Part of a file, such as a repeat pass or an array, was not read"
    RESAMPLED = NOTE, "Curves were brought to another depth axis"
    FILE_MENDED = CAUTION, "A fault in a file was worked around"
    OTHER_WELL_REPLACED = SERIOUS, "The outputs of another well of the same name were replaced"
    STALE_OUTPUT = SERIOUS, "An earlier output no longer stands for its well"
    MIXED_RUNS = SERIOUS, "The wells of a folder are not of one run"
    OUTPUTS_APART = CAUTION, "Temperatures were written to another folder than their TC"
    PLOT_SKIPPED = CAUTION, "A plot's window holds none of the well"
    SAME_WELL = CAUTION, "Several files name the same well"
    HEADER_USED = NOTE, "Position, datum, tops or temperatures were taken from the header"
    HEADER_IN_DOUBT = NOTE, "A datum or temperature in the header is in doubt, and was not taken"

    # Tables
    TABLE_FORM = NOTE, "A table was read in one of its less usual forms"
    RIVAL_COLUMN = CAUTION, "Two columns could have been meant"
    COLUMN_UNUSED = NOTE, "A column of a table was not used"
    DESCRIPTION_NOT_READ = CAUTION, "A column of the tops may describe the rock, and was not read"
    ROW_LEFT_OUT = CAUTION, "A row of a table was left out"
    CELL_LEFT_OUT = CAUTION, "A cell of a table is no possible value, and was read as not given"
    ROWS_UNMATCHED = NOTE, "Rows of a table match no well of the call"
    WELL_MISSPELT = SERIOUS, "Rows of a table match no well, and their name looks like a slip"
    SHEET_LEFT_OUT = CAUTION, "A sheet of a workbook was not read"
    SHEET_HIDDEN = NOTE, "A hidden sheet of a workbook was not read"
    NO_ROWS_FOR_WELL = SERIOUS, "A table has no rows for the well"
    TABLE_NAMES_NO_WELL = CAUTION, "A table may be another well's"
    UNIT_ASSUMED = CAUTION, "A unit in a table is not stated, or is in doubt"
    CORE_STATE_ASSUMED = CAUTION, "The core's state is not stated, and was assumed"

    # Logs
    UNIT_INFERRED = CAUTION, "A curve's unit was told from its values"
    CURVE_NOT_USED = CAUTION, "A curve that looks usable was not used"
    CURVE_SPARE = NOTE, "A curve went unused, as another serves or it is something else"
    READY_CURVE_FILLED = NOTE, "The logs filled the gaps of a ready shale volume or porosity"
    EFFECTIVE_POROSITY = CAUTION, "An effective porosity was named as the total porosity"
    UNIT_CONTRADICTED = SERIOUS, "A unit in the config goes against a curve's label and values"
    LOG_LEFT_OUT = SERIOUS, "A log has values that it cannot have, and was left out"
    LOG_CONTRADICTED = SERIOUS, "A log was used, though its values or another log speak against it"
    SCALE_CONVERTED = NOTE, "A log was brought from another scale"
    SCALE_ASSUMED = CAUTION, "A log's scale is not stated, or is not calibrated"
    SPLICED = NOTE, "Runs of one log were joined"
    SPLICE_OFFSET = CAUTION, "Two runs of one log read differently"
    READINGS_FLAGGED = CAUTION, "Many readings were dropped, or many results limited"
    CASING_SONIC = SERIOUS, "The sonic log may read the steel casing, not the rock"

    # Settings
    TOPS_DIFFER = SERIOUS, "Two tables of tops differ on a formation"
    TOPS_DATUM_DIFFERS = CAUTION, "The elevation that placed the tops is not the header's"
    TOPS_OFF_LOG = SERIOUS, "No top lies within the log"
    INTERVAL_UNUSED = SERIOUS, "A configured interval holds no sample"
    FORMATION_ELSEWHERE = NOTE, "A configured formation is in other wells' tops, but not this one's"
    SETTING_UNUSED = SERIOUS, "A setting had no effect"
    SETTING_PASSED_ON = CAUTION, "A setting had no effect here, and was kept for later commands"
    SETTING_FOR_OTHERS = NOTE, "A config holds keys that this command did not use"
    WHOLE_WELL_ROCK = SERIOUS, "An interval with a rock and a model, but no depth, covers the well"
    MIXED_DEPTH_UNITS = SERIOUS, "One depth was read as m in some wells and as ft in others"
    SETTING_NOT_CARRIED = CAUTION, "A setting of an earlier step was not given again"

    # Rock and TC
    END_POINT_ASSUMED = CAUTION, "The gamma ray of pure shale, or of clean rock, was assumed"
    SHALE_IN_DOUBT = SERIOUS, "The gamma ray cannot tell clean rock from shale"
    SHALE_FROM_SP = CAUTION, "With no gamma ray, shale was told by the less reliable SP log"
    SP_REVERSED = CAUTION, "The SP was read as reversed, by fresh water"
    NO_SHALE_LOG = CAUTION, "Rock type was judged with no shale log"
    UNKNOWN_LITHOLOGY = CAUTION, "A description, a code or a lithology names no known rock"
    DESCRIPTION_UNUSED = SERIOUS, "A description of the rock describes none of the log"
    DESCRIPTION_BEYOND_LOG = NOTE, "Part of a description of the rock lies outside the log"
    DESCRIPTION_OVERRULED = CAUTION, "The config or the tops name another rock than a description"
    ROCK_CONTRADICTED = SERIOUS, "Good logs speak against the rock that was described or named"
    BASEMENT_AS_SEDIMENT = CAUTION, "A formation is named as basement, but was read as sediment"
    WELLS_DIFFER_ON_ROCK = CAUTION, "The wells take one formation for different rocks"
    ROCK_FROM_NAME = NOTE, "A formation's name decided the rock"
    UNKNOWN_ROCK = SERIOUS, "The logs fit no known rock"
    ODD_BED = NOTE, "The logs of a few thin beds fit no known rock"
    ROCK_IN_DOUBT = CAUTION, "The logs cannot tell between two rocks of very different TC"
    POSSIBLE_SALT = SERIOUS, "Rock could be salt, of twice the TC"
    SALT_INFERRED = CAUTION, "Rock was taken for salt on its sonic log alone"
    MODEL_OUTSIDE_ITS_ROCK = SERIOUS, "A named model is far outside the rock that it was made for"
    TC_BEYOND_BOUNDS = SERIOUS, "A named model gives a TC that no mixture of rock and pores has"
    SHALE_LOG_ALONE = CAUTION, "TC rests on shale volume alone"

    # Minerals
    MINERALS_TAKEN = NOTE, "Curves of minerals were taken as the solids"
    MINERALS_SPARE = NOTE, "A curve of a mineral went unused, as others serve or it is in no set"
    MINERALS_DO_NOT_ADD_UP = CAUTION, "Curves of minerals do not add up, and were not used there"

    # Core
    CORE_UNMATCHED = CAUTION, "Core points have no TC beside them"
    CORE_CONVERTED = NOTE, "Core values were brought to the log's state"
    CORE_UNCONVERTED = CAUTION, "Core values could not be brought to the log's state"
    CORE_FAR_OFF = SERIOUS, "Core and model differ by more than any model's error"
    CORE_OUTLIER = CAUTION, "Core values lie far off the rest, and were left out of the fit"
    CORE_ALONG_BEDDING = CAUTION, "Core was measured along the bedding"
    NOT_CALIBRATED = CAUTION, "TC was not calibrated, or only in part"

    # Heat flow and stress
    TAKEN_AS_VERTICAL = NOTE, "The well has no survey or TVD, and was taken as vertical"
    DATUM_UNUSED = CAUTION, "The header states a datum that was not used"
    DEPTH_ESTIMATED = CAUTION, "Vertical depth rests on an assumption"
    DEPTH_IN_DOUBT = SERIOUS, "Vertical depth is unsound, or its sources disagree"
    SURVEY_SHORT = CAUTION, "The survey or TVD ends far above the log's base"
    TARGET_EXTRAPOLATED = CAUTION, "A target lies below the log"
    BHT_UNCORRECTED = CAUTION, "A bottom-hole temperature was not corrected for circulation"
    BHT_CORRECTED = NOTE, "Bottom-hole temperatures were corrected"
    HORNER_UNSURE = SERIOUS, "Horner's correction is less sure than the reading that it corrects"
    READINGS_REPEATED = NOTE, "A temperature reading was given twice, and counts once"
    READINGS_POOLED = NOTE, "A well has so many readings that a field's fit took them in groups"
    SEASONAL_WAVE = CAUTION, "The top of a temperature log follows the seasons"
    LEFT_OUT_MISSED = SERIOUS, "The model misses the readings outside the fitted depths"
    SURFACE_IMPOSSIBLE = SERIOUS, "The modelled temperature at the surface can hardly be right"
    TEST_MISRUN = CAUTION, "A temperature comes from a test that is marked as a misrun"
    TEMPERATURE_CONFLICT = SERIOUS, "A measured temperature lies far outside the model's band"
    TC_MOVED = CAUTION, "Measured temperatures or other wells changed TC by over a tenth"
    PERMAFROST = CAUTION, "Measured temperatures lie below freezing"
    TC_IN_LAYERS = CAUTION, "Means, or rows far apart, were taken as layers"
    TEMPERATURES_UNUSED = CAUTION, "No well took a file of temperatures"
    LOGS_OVERLAP = CAUTION, "Two files hold temperature logs of the same depths"
    TC_IMPOSSIBLE = CAUTION, "Values of the TC curve are zero or impossible"
    TC_BRIDGED = CAUTION, "TC was estimated where the well has no log"
    TC_DRY = SERIOUS, "TC is that of dry rock"
    LAW_IN_DOUBT = CAUTION, "A law of TC at depth is unchecked, or outside its range"
    FEW_TEMPERATURES = CAUTION, "The fit rests on few temperatures"
    HEAT_FLOW_LOW = SERIOUS, "Heat flow is far below that of ordinary crust"
    POOR_FIT = SERIOUS, "One heat flow fits the temperatures badly"
    DENSITY_BRIDGED = CAUTION, "Much of the column has no density log"
    PRESSURE_EXTENDED = NOTE, "Pore pressure was continued beyond its table"
    TEMPERATURE_ASSUMED = CAUTION, "There is no temperature, and a gradient was assumed"
    STRESS_MISSING = CAUTION, "An effective stress lacks what it takes"
    PRESSURE_OVER_LOAD = SERIOUS, "Pore pressure exceeds the overburden"
    STRESS_AT_ZERO = CAUTION, "An effective stress was held at zero"

    # A field
    NO_POSITION = CAUTION, "A well has no position, so it is placed in the area as a whole"
    POSITION_IN_DOUBT = SERIOUS, "A position can hardly be right"
    SURFACE_TEMPERATURE_ASSUMED = CAUTION, "No surface temperature was given"
    READING_FALSE = CAUTION, "A measured temperature seems false"
    READINGS_DISAGREE = CAUTION, "Two close wells have readings that cannot both be right"
    READINGS_UNUSABLE = SERIOUS, "A well's readings could not be used, and it was fitted without"
    TC_AT_ODDS = CAUTION, "A well's TC in a formation is at odds with its neighbours'"
    LOGS_DO_NOT_HELP = CAUTION, "Predicted blind, the logs do not beat a plain gradient"
    FIELD_AT_ODDS = SERIOUS, "The field's heat flow is far from that of its wells, taken one by one"
    NOT_CONVERGED = SERIOUS, "The fit of the field did not settle on a result"
    SHAPE_MISFIT = CAUTION, "The readings change with depth in a way that the logs do not explain"
    FAR_FROM_WELLS = CAUTION, "A planned well is far from every well of the field"
    FORMATION_UNLOGGED = CAUTION, "A planned well crosses a formation that no well has logged"
    TOPS_FROM_NEIGHBOURS = NOTE, "A planned well took its tops from its neighbours"
    NEIGHBOURS_FAULTED = CAUTION, "A planned well took tops from a well whose formations repeat"
    NO_THICKNESS = CAUTION, "Two formations of a planned well have the same top"
    LITHOLOGY_DIFFERS = CAUTION, "A planned well's stated rock is not what its neighbours logged"
    LITHOLOGY_AGREES = NOTE, "A planned well's stated rock is what its neighbours logged"
    PLAN_COLUMN_UNUSED = CAUTION, "A column of the table of planned wells was not used"
    SETTING_LEFT_TO_FIT = NOTE, "A key of a config file was not applied to the planned wells"
    RESERVOIR_NOT_KEPT = CAUTION, "The fit is too old to give a planned well's reservoir"

    # Lab
    RELAXIVITY_IN_DOUBT = CAUTION, "The surface relaxivity was assumed, or does not fit"
    FLOW_UNSCREENED = CAUTION, "Points were not screened for fast flow"
    NO_LINE = SERIOUS, "The tests give no sound line"
    BIOT_RAISED = CAUTION, "Biot's coefficient was raised to the porosity"
    BEYOND_BOUND = CAUTION, "A predicted TC lies outside its Wiener bounds"
    MODEL_CANNOT_RUN = CAUTION, "A model lacks the columns that it takes"
    EQUATIONS_LEFT_OUT = NOTE, "Some equations could not be fitted"


# The kinds that say that something the user gave was not used. `--strict` fails on them, whatever
# their grade. A spare curve or pass is not among them, since a log file is given as a whole.
UNUSED_INPUT = (
    Kind.ROW_LEFT_OUT,
    Kind.CELL_LEFT_OUT,
    Kind.SHEET_LEFT_OUT,
    Kind.NO_ROWS_FOR_WELL,
    Kind.TOPS_OFF_LOG,
    Kind.INTERVAL_UNUSED,
    Kind.SETTING_UNUSED,
    Kind.SETTING_NOT_CARRIED,
    Kind.UNKNOWN_LITHOLOGY,
    Kind.DESCRIPTION_NOT_READ,
    Kind.DESCRIPTION_UNUSED,
    Kind.DESCRIPTION_OVERRULED,
    Kind.CORE_UNMATCHED,
    Kind.TEMPERATURES_UNUSED,
    Kind.READINGS_UNUSABLE,
    Kind.PLAN_COLUMN_UNUSED,
)


class Notice(Struct, frozen=True):
    """One warning, as `warning_records` in the JSON gives it."""

    code: Annotated[str, Meta(description="Its [code](warnings.md), for scripts to test")]
    grade: Annotated[str, Meta(description="`serious`, `caution` or `note`")]
    depths: Annotated[Depths, Meta(description="Tops and bases; empty if for the whole well")]
    text: Annotated[str, Meta(description="What was found")]
    remedy: Annotated[str, Meta(description="What to do about it")]
    resistance_percent: Annotated[
        float | UnsetType,
        Meta(description="How far it could change the well's thermal resistance, if that is known"),
    ] = UNSET
    temperature_k: Annotated[
        float | UnsetType, Meta(description="How far a temperature could be off, if that is known")
    ] = UNSET

    @property
    def rank(self) -> float:
        """What it could do to the answer, in per cent of the well's thermal resistance."""
        if self.temperature_k is not UNSET:
            return self.temperature_k / _KELVIN_PER_PERCENT
        known = self.resistance_percent
        return _UNKNOWN_COST[self.grade] if known is UNSET else known

    @property
    def cost(self) -> str:
        """A sentence on what it could do to the answer; empty if that is unknown."""
        if self.temperature_k is not UNSET:
            return f"A temperature could be {self.temperature_k:.0f} K off."
        if (percent := self.resistance_percent) is UNSET:
            return ""
        amount = "under 1" if percent < 1 else f"{percent:.0f}"
        return f"It could change the well's thermal resistance by {amount}%."

    @property
    def message(self) -> str:
        """The finding and its remedy as one text."""
        return f"{self.text} {self.remedy}".rstrip()

    @property
    def fails_strict(self) -> bool:
        """Whether it is serious, or says that an input was not used."""
        return self.grade == SERIOUS or any(self.code == k.name.lower() for k in UNUSED_INPUT)


_GATHERED: ContextVar[list[Notice] | None] = ContextVar("notices", default=None)


@contextmanager
def collecting(earlier: Iterable[Notice] = ()) -> Iterator[list[Notice]]:
    """Gathers the warnings given inside the block into a list that starts with `earlier`.

    A repeated warning is kept once. An enclosing `collecting` does not see them.
    """
    token = _GATHERED.set(gathered := list(earlier))
    try:
        yield gathered
    finally:
        _GATHERED.reset(token)


def notice(
    kind: Kind,
    text: str,
    remedy: str = "",
    depths: Depths = (),
    *,
    percent: float | None = None,
    kelvin: float | None = None,
) -> Notice:
    """Makes the record of a warning without giving it."""
    costs = (UNSET if each is None else round(abs(float(each)), 1) for each in (percent, kelvin))
    return Notice(kind.name.lower(), kind.grade, depths, text, remedy, *costs)


def warn(
    kind: Kind,
    text: str,
    remedy: str = "",
    depths: Depths = (),
    *,
    percent: float | None = None,
    kelvin: float | None = None,
) -> None:
    """Gives a warning: what was found, what to do, and the tops and bases in the well's unit.

    Its cost, if known, is in `percent` of the well's thermal resistance, or in `kelvin`.
    """
    repeat([notice(kind, text, remedy, depths, percent=percent, kelvin=kelvin)])


def repeat(notices: Iterable[Notice]) -> None:
    """Gives warnings that were made earlier, such as those of a table that serves many wells.

    Outside `collecting`, they become Python warnings.
    """
    gathered = _GATHERED.get()
    for each in notices:
        if gathered is None:
            warnings.warn(each.message, stacklevel=2)
        elif each not in gathered:
            gathered.append(each)


def some_of(names: Sequence[object], most: int) -> str:
    """The first `most` names for a message, with a count of the rest.

    >>> some_of([3, 5], 2), some_of("ABCD", 2)
    ('3, 5', 'A, B and 2 more')
    """
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def depth_range(top: float, base: float) -> str:
    """A range in whole numbers, or one number if its ends round alike.

    >>> depth_range(186.2, 236), depth_range(2190.9, 2191.2)
    ('186 to 236', '2191')
    """
    return " to ".join(dict.fromkeys(f"{each:.0f}" for each in (top, base)))


def longest_of(depths: Depths, unit: str, most: int = 3) -> str:
    """The longest of some ranges of depth, from the top down, with a count of the rest.

    >>> longest_of(((1, 2), (10, 30), (40, 45)), "m", 2)
    '10 to 30, 40 to 45 m and 1 more'
    """
    longest = sorted(sorted(depths, key=lambda ends: ends[0] - ends[1])[:most])
    more = f" and {len(depths) - most} more" * (len(depths) > most)
    return f"{', '.join(dict.fromkeys(depth_range(*ends) for ends in longest))} {unit}{more}"


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as 1 well or 3 wells."""
    return f"{number} {noun}{'s' * (number != 1)}"


def messages(notices: Iterable[Notice]) -> list[str]:
    """The text of each warning, in order and without repeats."""
    return list(dict.fromkeys(each.message for each in notices))


def worst_first(notices: Iterable[Notice]) -> list[Notice]:
    """The warnings by what they could do to the answer, the most first. Notes come last."""
    return sorted(notices, key=lambda n: (n.grade == NOTE, -n.rank, GRADES.index(n.grade)))


def one_of_each_kind(of_wells: Iterable[tuple[str, Notice]]) -> list[Notice]:
    """For each code, the costliest of the wells' warnings, with its well and the number of wells.

    The commonest come first. Of wells that tie, the first by name is the example.
    """
    kinds: dict[tuple[str, str], dict[str, Notice]] = {}
    for well, each in sorted(of_wells, key=lambda pair: (-pair[1].rank, pair[0])):
        kinds.setdefault((each.code, each.grade), {}).setdefault(well, each)
    found = []
    for _, wells in sorted(kinds.items(), key=lambda pair: (-len(pair[1]), pair[0])):
        well, worst = next(iter(wells.items()))
        which = "" if len(wells) == 1 else "worst in " if worst.cost else "such as "
        text = f"{counted(len(wells), 'well')}, {which}{well}: {worst.text}"
        found.append(replace(worst, text=text))
    return found
