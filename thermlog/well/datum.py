"""Where the log's zero and the surface lie, and how depths from sea level relate to them.

A header's levels are read once, as `_Stated`. `header_levels` takes those that are beyond doubt,
and `datum_advice` suggests a height from the rest.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, warn
from thermlog.base.units import find_unit
from thermlog.records.well import Borehole, FileHeader, Item, Well
from thermlog.well.items import agreed, items_called, lengths, mixes_feet_and_metres
from thermlog.well.logs.recognise import header_words
from thermlog.well.zones import to_metres

# For each level: its mnemonics, best first, and a pattern for a description or a remark.
_ZERO = (
    "ELZ EREF EKB KB KBE EDF DF DFE ERT RTE RKB",
    r"(?:kb|df|rt|kelly bushing|rotary table|drill floor) elev\w*|datum (?:rt|kb|df)"
    r"|elev\w* (?:of )?(?:kb|df|rt|kelly bushing|rotary table|drill floor)",
)
_GROUND = (
    "EGL GL GLE",
    r"(?:gl|ground(?: level)?) elev\w*"
    r"|elev\w* (?:of )?(?:gl|sf|ground(?: level)?|sea ?(?:bed|floor))",
)
_WATER = ("WD WDEP WDEPTH WATD WDMS WATER_DEPTH", r"water depth|depth of water")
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
# Words, in a mnemonic or a description, for a vertical depth and for one from sea level.
_VERTICAL = r"tvd|\bvert\w* ?(depth|dep\b)|\b(dep|prof|tiefe|teufe)\w* ?vert|sub.?sea"
_SUBSEA = (
    r"sub.?sea|(below|from|to) (mean )?sea.?level|(tvd|depth?|\bz)\W*(ss|a?msl|nap)\b|ss ?tvd"
    r"|^(elev|altit)|^z( loc| coord|$)"
)

NEAR_VERTICAL = 10  # degrees
SAME_LEVEL = 1.0  # m; a kelly bushing and its drill floor lie closer than this

# Limits on heights, in m. They look alike, but each answers its own question.
# Is a header's rig floor, above the ground or above the sea, usual enough to be used unasked?
_HIGHEST_TAKEN_ON_LAND, _HIGHEST_TAKEN_AT_SEA = 20, 90
# Is it so low that its elevations may be in m, though labelled ft?
_LOWEST_TAKEN = 2
# Does a log start so far above the sea bed that it may count from the sea bed?
_LOGGED_IN_WATER = 30
# Is a doubtful height worth suggesting? More means a missing value or a wrong unit.
_HIGHEST_SUGGESTED = 150
# Can a rig alone explain the elevation that depths from sea level imply for the log's zero?
_HIGHEST_IMPLIED = 60
# Can a reading lie so far above the log's zero? No derrick reaches higher.
_HIGHEST_READING = 200
# Can the log's zero lie so far below the ground? It may be a flange in the cellar.
_DEEPEST_CELLAR = 10


class _Stated(NamedTuple):
    """The levels that one header states, in m and best first, before any is believed."""

    measured_from: str  # as `_reference` gives it
    permanent: str  # the permanent datum, likewise
    zeros: list[float]  # elevations of the log's zero, or of a level beside it
    own_zeros: list[float]  # those of the very level that the log is measured from
    grounds: list[float]
    waters: list[float]  # depths of water
    on_datum: list[float]  # elevations of the permanent datum
    apd: list[float]  # heights of the log's zero above the permanent datum
    dapd: list[float]  # the same, under the mnemonic DAPD


class Levels(NamedTuple):
    """A well's datum in m; NaN where the header does not settle it."""

    elevation: float = np.nan  # of the log's zero, above sea level
    height: float = np.nan  # of the log's zero, above the ground or sea bed
    water: float = np.nan
    doubt: str = ""  # why a stated level was not believed


def header_levels(header: FileHeader) -> Levels:
    """The datum that one header states, where its levels agree with each other and with the log.

    An elevation of exactly 0 is a placeholder. A log that names no reference counts from the rig.
    """
    stated = _stated(header)
    measured_from, permanent, on_datum = stated.measured_from, stated.permanent, stated.on_datum[:1]
    zeros = _not_zero(stated.own_zeros) or _not_zero(stated.zeros)
    waters, aboves = _not_zero(stated.waters), _not_zero(stated.apd + stated.dapd)
    grounds = [-abs(depth) for depth in waters] or _not_zero(stated.grounds)
    if permanent == "ground":
        grounds = grounds or _not_zero(on_datum)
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

    datum = {"ground": ground, "sea": 0}.get(permanent, _first([on_datum]))
    zero = agreed(zeros, SAME_LEVEL) if zeros else datum + above
    height = above if permanent == "ground" and np.isnan(zero - ground) else zero - ground
    rig, tallest = (zero, _HIGHEST_TAKEN_AT_SEA) if at_sea else (height, _HIGHEST_TAKEN_ON_LAND)
    if (zeros and np.isnan(zero)) or rig < 0 or rig > tallest:
        return Levels(doubt="its elevations contradict each other")
    units = {find_unit("depth", item.unit) for item in items_called(header.items, *_ZERO)}
    if rig < _LOWEST_TAKEN and units - {None, header.depth_unit}:
        return Levels(doubt="its elevations are not in the log's unit, and make the rig too low")
    if permanent in ("ground", "sea") and abs(datum + above - zero) > SAME_LEVEL:
        return Levels(zero, doubt="its height above the permanent datum contradicts its elevations")
    if height >= header.base or (not measured_from and height > header.top + _LOGGED_IN_WATER):
        return Levels(doubt="it puts the log above the ground or sea bed")
    return Levels(zero, height, np.nan if np.isnan(height) else water)


def _stated(header: FileHeader) -> _Stated:
    measured_from = _reference(header, "LMF DREF")
    own_zero = _OWN_ZERO.get(measured_from, "")
    levels = _ZERO, (own_zero,), _GROUND, _WATER, ("EPD",), ("APD",), ("DAPD",)
    return _Stated(
        measured_from, _reference(header, "PDAT PD"), *(lengths(header, *each) for each in levels)
    )


def _reference(header: FileHeader, mnemonics: str) -> str:
    """The key of _REFERENCES that these items name; "?" for any other, and "" if there is none."""
    found = {
        next((key for key, words in _REFERENCES.items() if re.match(words, i.value.lower())), "?")
        for i in items_called(header.items, mnemonics)
        if not re.fullmatch(r"unknown|n\W?[ar]\W?|none|-[\d.]*", i.value.lower())
    }
    return "?" if len(found) > 1 else next(iter(found), "")


def datum_advice(well: Borehole, config: Config, least: float = 0) -> None:
    """Warn if datum.height is not set, but the header puts the log's zero above the surface.

    A height below `least` m gets no warning. A datum beyond doubt has been set by
    `with_header` already, so this suggests one that is incomplete or in doubt.
    """
    if config.datum.height is not None or not isinstance(well, Well):
        return
    stated = [_stated(header) for header in well.headers]
    height, missing = _suggested_height(stated)
    unit, scale = config.depth_unit or well.depth_unit.name, to_metres(well, config)
    if height > 0 and height >= least:
        shown = f"{height / scale:.5g}"
        warn(
            Kind.DATUM_UNUSED,
            "Depth zero was taken as the ground or sea bed, but by the header it is "
            f"{'at least ' * bool(missing)}{shown} {unit} above.",
            f"If so, --set datum.height={shown}{missing and ', plus ' + missing}.",
        )
    elif np.isnan(height) and not least and (zero := _first(each.zeros for each in stated)) > 0:
        warn(
            Kind.DATUM_UNUSED,
            f"Depth zero was taken as the ground or sea bed. The header gives its elevation, "
            f"{zero / scale:.5g} {unit}, but no usable one for the ground.",
            "Set datum.height to the difference.",
        )


def _suggested_height(stated: Sequence[_Stated]) -> tuple[float, str]:
    """The likely height of the log's zero in m, or NaN, and in words what it may leave out.

    It is 0 if the log is measured from the ground or sea bed. Otherwise it is the elevation of the
    zero less that of the ground, or else the height above the permanent datum.
    """
    if any(each.measured_from in ("ground", "sea bed") for each in stated):
        return 0, ""
    above = _first(each.apd for each in stated)
    water = abs(_first(each.waters for each in stated))
    ground = -water if water > 0 else _first(each.grounds for each in stated)
    by_datum = above + _first(each.on_datum for each in stated)
    for zero in (_first(each.zeros for each in stated), by_datum):
        if zero and 0 <= zero - max(ground, 0) < _HIGHEST_SUGGESTED:
            return zero - ground, "" if ground else "any depth of water"
    if any(each.permanent == "ground" for each in stated) and 0 <= above < _HIGHEST_SUGGESTED:
        return above, ""
    if 0 < above < _HIGHEST_SUGGESTED:
        return (above - ground, "") if ground < 0 else (above, "any depth of water")
    return -ground if ground < 0 else np.nan, "the height of the rig floor"


def _first(lists: Iterable[list[float]]) -> float:
    return next((level for levels in lists for level in levels), np.nan)


def _not_zero(levels: list[float]) -> list[float]:
    return [level for level in levels if level]


def says_vertical(item: Item) -> bool:
    """Whether a curve's mnemonic or description calls it a vertical depth or an elevation."""
    return says_subsea(item) or any(re.search(_VERTICAL, text) for text in header_words(item))


def says_subsea(item: Item) -> bool:
    """Whether a curve's mnemonic or description says that it counts from sea level."""
    return any(re.search(_SUBSEA, text) for text in header_words(item))


def index_is_vertical(well: Well) -> bool:
    """Whether the log is indexed by vertical depth, by its mnemonic or description."""
    words = " ".join(header_words(well.curves[0].item))
    return bool(re.search(_VERTICAL, words)) and not re.search(r"\b(measured|along|md)\b", words)


def surface_depth(well: Borehole, config: Config) -> float:
    """The log depth of the ground or sea bed, in m. Raises an error where it cannot be there."""
    surface, unit = (config.datum.height or 0) * to_metres(well, config), well.depth_unit
    if isinstance(well, Well):
        _check_index(well, surface)
    if surface < -_DEEPEST_CELLAR and not _index_is_subsea(well):
        raise ConfigError(
            f"{well.source}: the datum puts the log's zero {-surface / unit.factor:.5g} "
            f"{unit.name} underground. datum.height is its height above the ground. In a table of "
            "wells, KB is an elevation above sea level: head a height above the ground 'height'."
        )
    return surface


def _index_is_subsea(well: Borehole) -> bool:
    return isinstance(well, Well) and index_is_vertical(well) and says_subsea(well.curves[0].item)


def _check_index(well: Well, surface: float) -> None:
    """Raises an error unless the log's depths run downwards, to below `surface` in m."""
    index, metres, unit = well.curves[0].item, well.metres, well.depth_unit
    from_sea = _index_is_subsea(well)
    too_high = not from_sea and metres[0] < -_HIGHEST_READING
    named = any(re.match("elev|altit", text) for text in header_words(index))
    if named or too_high or metres[0] + metres[-1] < 0:
        raise InputError(
            f"{well.source}: {index.mnemonic} runs from {well.depth[0]:g} to {well.depth[-1]:g} "
            f"{unit.name}, so it holds elevations or negative depths. Export the log by depth "
            "along the hole, positive downwards."
        )
    if from_sea:
        warn(
            Kind.DEPTH_IN_DOUBT,
            f"{index.mnemonic} counts from sea level, and the ground or sea bed was put at "
            f"{surface / unit.factor:.5g} {unit.name} on it.",
            "datum.height must be the depth of the sea, or minus the elevation of the ground.",
        )
    if surface > metres[-1]:
        raise ConfigError(
            f"{well.source}: no data lie below the surface, which the datum puts at "
            f"{surface / unit.factor:.5g} {unit.name}. Check datum.height."
        )


def downwards(along: Array, levels: Array) -> Array:
    """Depths below sea level, from `levels` that are either those or elevations.

    No hole climbs over much of its length. A nearly flat one is taken to lie below sea level.
    """
    change = levels[-1] - levels[0]
    steep = abs(change) > 0.3 * (along[-1] - along[0])
    return -levels if (change if steep else levels[-1]) < 0 else levels


def below_zero(source: str, along: Array, subsea: Array, elevation: float) -> Array:
    """Vertical depths below the log's zero, from depths below sea level. All are in m.

    Where the zero's `elevation` is unknown, or makes the first point deeper than the hole is long,
    the hole is taken as vertical down to that point.
    """
    highest = along[0] - subsea[0]
    # Near its top a hole has had no room to lean, so there the values tell the elevation best.
    if elevation <= highest and highest - elevation <= along[0] / 2:
        return np.asarray(subsea + elevation)
    leg = min(100, along[-1] - along[0])
    drop = np.interp(along[0] + leg, along, subsea) - subsea[0]
    leans = drop < leg * np.cos(np.radians(NEAR_VERTICAL))
    unsure = along[0] > (100 if leans else 1000) and highest > _HIGHEST_IMPLIED
    if unsure and not abs(elevation - highest) < 5:
        warn(
            Kind.DEPTH_IN_DOUBT if leans else Kind.DEPTH_ESTIMATED,
            f"{source} counts from sea level, and no elevation of the log's zero fits it. The hole "
            f"was taken as vertical to {along[0]:.0f} m, which puts its zero {highest:.0f} m above "
            "the sea.",
            "Set datum.elevation, or give 'kb elevation' in a table of wells.",
        )
    return np.asarray(subsea + highest)
