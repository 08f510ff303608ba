"""Where a well stands, by its header: its position, and the elevation of the log's zero."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.units import FOOT, find_unit
from thermlog.records.well import FileHeader, Item

_NULLS = (-999, -999.25, -999.99, -9999, -9999.25, -99999, 999.25, 9999, 99999)
# For a total depth, best first: the mnemonics, and the words that a description uses.
TOTAL_DEPTHS = (
    ("TDL DL TD_LOGGER", r"(total )?depth\W+logger|logger\S* (total depth|depth|td)"),
    ("TDD DD TD TD_DRILLER", r"(total )?depth\W+driller|driller\S* (total depth|depth|td)"),
)

_NUMBER = r"\d+(?:\.\d+)?"
_SURFACE = r"(surface |well ?head |well )?"
_NOT_BOTTOM = r"(?!.*(bottom|\bbh|\btd\b|origin|meridian))"
_LATITUDE = "LATI LAT SLAT LATITUDE", rf"{_NOT_BOTTOM}{_SURFACE}latitude"
_LONGITUDE = "LONG LON SLON SLONG LONGITUDE", rf"{_NOT_BOTTOM}{_SURFACE}longitude"
_X = "X XCOORD XWELL", rf"{_NOT_BOTTOM}{_SURFACE}(utm )?(easting|x.coord)"
_Y = "Y YCOORD YWELL", rf"{_NOT_BOTTOM}{_SURFACE}(utm )?(northing|y.coord)"
# About 500 m, which allows for one place given on two geodetic datums.
_SAME_ANGLE, _SAME_GRID = 0.005, 500
# Headers from these countries often leave the sign off a western longitude.
_WESTERN = r"u\.?s\.?a?\.?|united states.*|ca|can|canada|mexico"

# The mnemonics, best first, and a pattern for the words that a description or a remark uses.
ZERO = (
    "ELZ EREF EKB KB KBE EDF DF DFE ERT RTE RKB",
    r"(?:kb|df|rt|kelly bushing|rotary table|drill floor) elev\w*|datum (?:rt|kb|df)"
    r"|elev\w* (?:of )?(?:kb|df|rt|kelly bushing|rotary table|drill floor)",
)
GROUND = (
    "EGL GL GLE",
    r"(?:gl|ground(?: level)?) elev\w*"
    r"|elev\w* (?:of )?(?:gl|sf|ground(?: level)?|sea ?(?:bed|floor))",
)
WATER = ("WD WDEP WDEPTH WATD WDMS WATER_DEPTH", r"water depth|depth of water")
# The words for what a log is measured from, or for the permanent datum.
_REFERENCES = {
    "ground": r"g[lr]?\b|g\.l|ground|.*terreno",
    "sea bed": r"sea ?(bed|floor)|mud ?line",
    "sea": r"(m\W*|mean )?(sl\b|s\.l|sea level)",
    "bushing": r"r?\.?k\.?d?b|kelly",
    "floor": r"d\.?f\b|r\.?t\b|(drill|derrick|rig)\w* ?floor|rotary|mesa rot",
}
# The elevations that are the log's zero itself, by what it is measured from.
_OWN_ZERO = {"bushing": "ELZ EREF EKB KB KBE RKB", "floor": "ELZ EREF EDF DF DFE ERT RTE"}
SAME_LEVEL = 1.0  # m; a kelly bushing and its drill floor lie closer than this
_TALLEST_ON_LAND, _TALLEST_AT_SEA = 20, 90  # m from the ground, or the sea, to a rig's floor
_LOWEST_RIG = 2  # m; metres that are labelled as feet give less
_LOGGED_IN_WATER = 30  # m; a log that starts higher above the sea bed may count from the sea bed


def items_called(items: Iterable[Item], mnemonics: str, words: str = "") -> list[Item]:
    """The items with one of the `mnemonics`, in that order, then those described by `words`.

    `words` is a pattern for the start of a description in lower case.
    """
    items, names = [item for item in items if item.value], mnemonics.split()
    named = [item for item in items if item.mnemonic.upper() in names]
    named.sort(key=lambda item: names.index(item.mnemonic.upper()))
    if not words:
        return named
    starts = re.compile(words).match
    return named + [item for item in items if starts(item.description.lower())]


def number_and_unit(item: Item) -> tuple[float, str]:
    """An item's number, or NaN for text or a null, and the unit after it or else the item's own.

    >>> number_and_unit(Item("BHT", "", "385°F")), number_and_unit(Item("TD", "", "7510'"))
    ((385.0, 'F'), (7510.0, 'ft'))
    """
    text = re.sub(r"\s*\{.*", "", item.value).strip()
    found = re.fullmatch(r"([-+]? ?\d+(?:\.\d*|,\d\d?)?)[\s°º]*([A-Za-z][A-Za-z .]*|')?", text)
    value = float(found[1].replace(" ", "").replace(",", ".")) if found else np.nan
    if not found or value in _NULLS:
        return np.nan, ""
    return value, (found[2] or item.unit).replace("'", "ft")


def metres(item: Item, header: FileHeader) -> float:
    """An item's length in m, or NaN. One with no unit is in the log's."""
    value, label = number_and_unit(item)
    unit = find_unit("depth", label) if label else header.depth_unit
    return value * unit.factor if unit else np.nan


def lengths(header: FileHeader, mnemonics: str, words: str = "") -> list[float]:
    """Each length in m that the items or the remarks state under these names, best first."""
    items = items_called(header.items, mnemonics, words)
    if words:
        pattern = rf"\b(?:{words})[ \t:=]+(?P<length>-? ?[\d.]+ ?(?:m|ft))\b"
        items += [Item(value=found["length"]) for found in re.finditer(pattern, header.remarks)]
    return [length for item in items if not np.isnan(length := metres(item, header))]


def agreed(values: Sequence[float], within: float) -> float:
    """The first of the known values if they all lie `within` each other; otherwise NaN."""
    known = [value for value in values if not np.isnan(value)]
    return known[0] if known and max(known) - min(known) <= within else np.nan


def mixes_feet_and_metres(header: FileHeader) -> bool:
    """Whether the stated total depth meets the base of the log only in the other unit."""
    totals = [depth for names in TOTAL_DEPTHS for depth in lengths(header, *names) if depth > 0]
    reached = header.base / max(totals, default=np.nan)
    return 0.85 < reached * FOOT < 1.02 or 0.97 < reached / FOOT < 1.02


class Position(Struct, frozen=True):
    """Decimal degrees north and east, and grid coordinates in their own unit. NaN if unknown."""

    latitude: float = np.nan
    longitude: float = np.nan
    x: float = np.nan
    y: float = np.nan


def degrees(text: str, limit: float) -> float:
    """Decimal degrees from a latitude or longitude as text; NaN if it is none, or over `limit`.

    >>> degrees("60 41' 24\\" W", 180), degrees("-13/30/00", 90), degrees("Y=78,766.8 M.", 90)
    (-60.69, -13.5, nan)
    """
    plain = re.sub(r"deg(rees?)?|min|sec|north|east|(?<=\d)[dg]\b", " ", text.lower())
    plain = re.sub(r"south|west", "w", plain).strip()
    parts = [float(part) for part in re.findall(_NUMBER, plain)]
    if (
        not 1 <= len(parts) <= 3
        or re.search(r"[^\d\s.°º'′\"″/:+nsew-]", plain)
        or max(parts[1:], default=0) >= 60
    ):
        return np.nan
    value = sum(part / 60**power for power, part in enumerate(parts))
    sign = -1 if re.search(r"^-|[sw]", plain) else 1
    return sign * value if value <= limit else np.nan


def coordinate(text: str) -> float:
    """A grid coordinate from text, without its unit; NaN if it is not a number, or is a null."""
    return number_and_unit(Item(value=text))[0]


def header_position(items: Sequence[Item]) -> Position:
    """The position on which these items agree. Each pair is whole or unknown, and 0 is unknown."""
    # Where one angle has a minus, the other's lack of one is meant.
    signs = any(i.value[0] == "-" for n in (_LATITUDE, _LONGITUDE) for i in items_called(items, *n))
    north, east = (
        agreed([_angle(item, limit, signs) for item in items_called(items, *names)], _SAME_ANGLE)
        for names, limit in ((_LATITUDE, 90), (_LONGITUDE, 360))
    )
    x, y = (
        agreed([coordinate(i.value) or np.nan for i in items_called(items, *names)], _SAME_GRID)
        for names in (_X, _Y)
    )
    countries = (item.value.lower() for item in items_called(items, "CTRY NATI"))
    if 0 < east < 180 and any(re.fullmatch(_WESTERN, country) for country in countries):
        east = np.nan
    east -= 360 * (east > 180)
    return Position(*_pair(north, east), *_pair(x, y))


def _pair(one: float, other: float) -> tuple[float, float]:
    return (np.nan, np.nan) if np.isnan(one + other) else (one, other)


def _angle(item: Item, limit: float, signs: bool) -> float:
    """An item's angle; NaN for degrees and minutes with no hemisphere, unless `signs` show it."""
    side = re.search(r"^(?:deg\w*?)?([nsew])$", item.unit.lower()) or re.search(
        r"\((north|south|east|west|[nsew])\)|deg\w* (north|south|east|west)",
        item.description.lower(),
    )
    text = f"{item.value.lower()} {side[side.lastindex or 0] if side else ''}".strip()
    signed = signs or re.search(r"^[-+nsew]|(\b|\d)([nsew]|north|south|east|west)$", text)
    if len(re.findall(_NUMBER, text)) > 1 and not signed:
        return np.nan
    return degrees(text, limit) or np.nan


class Levels(Struct, frozen=True):
    """A well's datum in m; NaN where the header does not settle it."""

    elevation: float = np.nan  # of the log's zero, above sea level
    height: float = np.nan  # of the log's zero, above the ground or sea bed
    water: float = np.nan
    doubt: str = ""  # why a stated level was not believed


def reference(header: FileHeader, mnemonics: str) -> str:
    """The key of _REFERENCES that these items name; "?" for any other, and "" if there is none."""
    found = {
        next((key for key, words in _REFERENCES.items() if re.match(words, i.value.lower())), "?")
        for i in items_called(header.items, mnemonics)
        if not re.fullmatch(r"unknown|n\W?[ar]\W?|none|-[\d.]*", i.value.lower())
    }
    return "?" if len(found) > 1 else next(iter(found), "")


def header_levels(header: FileHeader) -> Levels:
    """The datum that one header states, where its levels agree with each other and with the log.

    An elevation of exactly 0 is a placeholder. A log that names no reference counts from the rig.
    """
    measured_from, permanent = reference(header, "LMF DREF"), reference(header, "PDAT PD")
    zeros, grounds, waters, aboves = (
        [level for level in lengths(header, *names) if level]
        for names in (ZERO, GROUND, WATER, ("APD DAPD",))
    )
    zeros = [level for level in lengths(header, _OWN_ZERO.get(measured_from, "")) if level] or zeros
    on_datum = lengths(header, "EPD")[:1]
    grounds = [-abs(depth) for depth in waters] or grounds
    if permanent == "ground":
        grounds = grounds or [level for level in on_datum if level]
    ground, above = agreed(grounds, SAME_LEVEL), agreed(aboves, SAME_LEVEL)
    # Land can lie below sea level, so a ground that is the permanent datum is no sea bed.
    at_sea = ground < 0 and (bool(waters) or permanent != "ground")
    water = -ground if at_sea else np.nan
    if (zeros or grounds) and mixes_feet_and_metres(header):
        return Levels(doubt="its total depth shows that it mixes up feet and metres")
    if measured_from in ("ground", "sea bed"):
        return Levels(ground, 0, water)
    if measured_from == "sea":
        return Levels(0, water, water)
    if measured_from == "?":
        return Levels(doubt="it does not name one known level that the log is measured from")

    datum = {"ground": ground, "sea": 0}.get(permanent, next(iter(on_datum), np.nan))
    zero = agreed(zeros, SAME_LEVEL) if zeros else datum + above
    height = above if permanent == "ground" and np.isnan(zero - ground) else zero - ground
    rig, tallest = (zero, _TALLEST_AT_SEA) if at_sea else (height, _TALLEST_ON_LAND)
    if (zeros and np.isnan(zero)) or rig < 0 or rig > tallest:
        return Levels(doubt="its elevations contradict each other")
    units = {find_unit("depth", item.unit) for item in items_called(header.items, *ZERO)}
    if rig < _LOWEST_RIG and units - {None, header.depth_unit}:
        return Levels(doubt="its elevations are not in the log's unit, and make the rig too low")
    if permanent in ("ground", "sea") and abs(datum + above - zero) > SAME_LEVEL:
        return Levels(zero, doubt="its height above the permanent datum contradicts its elevations")
    if height >= header.base or (not measured_from and height > header.top + _LOGGED_IN_WATER):
        return Levels(doubt="it puts the log above the ground or sea bed")
    return Levels(zero, height, np.nan if np.isnan(height) else water)
