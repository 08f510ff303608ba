"""The elevation of the log's zero, and its height above the ground or sea bed."""

import re

import numpy as np
from msgspec import Struct

from thermlog.base.units import find_unit
from thermlog.header.items import agreed, items_called, lengths, mixes_feet_and_metres
from thermlog.records.well import FileHeader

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
