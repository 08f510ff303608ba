"""Where the log's zero and the surface lie, and how depths from sea level relate to them."""

import re

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, warn
from thermlog.records.well import Item, Well
from thermlog.well.header import header_facts
from thermlog.well.logs.recognise import header_words
from thermlog.well.position import GROUND, WATER, ZERO, lengths, reference
from thermlog.well.zones import to_metres

_HIGHEST_DATUM = 150  # m above the ground or the sea; more means a missing value or a wrong unit

NEAR_VERTICAL = 10  # degrees
# Words, in a mnemonic or a description, for a vertical depth and for one from sea level.
_VERTICAL = r"tvd|\bvert\w* ?(depth|dep\b)|\b(dep|prof|tiefe|teufe)\w* ?vert|sub.?sea"
_SUBSEA = (
    r"sub.?sea|(below|from|to) (mean )?sea.?level|(tvd|depth?|\bz)\W*(ss|a?msl|nap)\b|ss ?tvd"
    r"|^(elev|altit)|^z( loc| coord|$)"
)
_DEEPEST_CELLAR = 10  # m; a log's zero may be a flange a little below the ground
_HIGHEST_READING = 200  # m above the log's zero, which no derrick reaches
_TALLEST_RIG = 60  # m


def datum_advice(well: Well, config: Config, least: float = 0) -> None:
    """Warn if datum.height is not set, but the header puts the log's zero above the surface.

    A height below `least` m gets no warning. A datum beyond doubt has been set by
    `with_header` already, so this suggests one that is incomplete or in doubt.
    """
    if config.datum.height is not None:
        return
    height, missing = _header_height(well)
    unit, scale = config.depth_unit or well.depth_unit.name, to_metres(well, config)
    if height > 0 and height >= least:
        shown = f"{height / scale:.5g}"
        warn(
            Kind.DATUM_UNUSED,
            "Depth zero was taken as the ground or sea bed, but by the header it is "
            f"{'at least ' * bool(missing)}{shown} {unit} above.",
            f"If so, --set datum.height={shown}{missing and ', plus ' + missing}.",
        )
    elif np.isnan(height) and not least and (zero := _header_level(well, *ZERO)) > 0:
        warn(
            Kind.DATUM_UNUSED,
            f"Depth zero was taken as the ground or sea bed. The header gives its elevation, "
            f"{zero / scale:.5g} {unit}, but no usable one for the ground.",
            "Set datum.height to the difference.",
        )


def zero_elevation(well: Well) -> float:
    """The elevation of the log's zero by the header, in m above sea level; NaN if unknown."""
    return header_facts(well).zero_elevation_m


def _header_height(well: Well) -> tuple[float, str]:
    """The height of the log's zero in m, or NaN, and in words what it may leave out.

    It is 0 if the log is measured from the ground or sea bed. Otherwise it is the elevation of the
    zero less that of the ground, or else the height above the permanent datum (APD).
    """
    if {reference(header, "LMF DREF") for header in well.headers} & {"ground", "sea bed"}:
        return 0, ""
    above, water = _header_level(well, "APD"), abs(_header_level(well, *WATER))
    on_land = any(reference(header, "PDAT PD") == "ground" for header in well.headers)
    ground = -water if water > 0 else _header_level(well, *GROUND)
    for zero in (_header_level(well, *ZERO), above + _header_level(well, "EPD")):
        if zero and 0 <= zero - max(ground, 0) < _HIGHEST_DATUM:
            return zero - ground, "" if ground else "any depth of water"
    if on_land and 0 <= above < _HIGHEST_DATUM:
        return above, ""
    if ground < 0:
        if 0 < above < _HIGHEST_DATUM:
            return above - ground, ""
        return -ground, "the height of the rig floor"
    return (above if 0 < above < _HIGHEST_DATUM else np.nan), "any depth of water"


def _header_level(well: Well, mnemonics: str, words: str = "") -> float:
    """The first elevation or depth that the headers state under these names, in m; else NaN."""
    stated = (level for header in well.headers for level in lengths(header, mnemonics, words))
    return next(stated, np.nan)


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


def surface_depth(well: Well, config: Config) -> float:
    """The log depth of the ground or sea bed, in m. Raises an error where it cannot be there."""
    index, metres, unit = well.curves[0].item, well.metres, well.depth_unit
    surface = (config.datum.height or 0) * to_metres(well, config)
    from_sea = index_is_vertical(well) and says_subsea(index)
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
    elif surface < -_DEEPEST_CELLAR:
        raise ConfigError(
            f"{well.source}: the datum puts the log's zero {-surface / unit.factor:.5g} "
            f"{unit.name} underground. datum.height is its height above the ground. In a table of "
            "wells, KB is an elevation above sea level: head a height above the ground 'height'."
        )
    if surface > metres[-1]:
        raise ConfigError(
            f"{well.source}: no data lie below the surface, which the datum puts at "
            f"{surface / unit.factor:.5g} {unit.name}. Check datum.height."
        )
    return surface


def elevation_of_zero(well: Well, config: Config) -> float:
    """The log's zero in m above sea level, by the config or else the header; NaN if unknown."""
    given = config.datum.elevation
    return zero_elevation(well) if given is None else given * to_metres(well, config)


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
    unsure = along[0] > (100 if leans else 1000) and highest > _TALLEST_RIG
    if unsure and not abs(elevation - highest) < 5:
        warn(
            Kind.DEPTH_IN_DOUBT if leans else Kind.DEPTH_ESTIMATED,
            f"{source} counts from sea level, and no elevation of the log's zero fits it. The hole "
            f"was taken as vertical to {along[0]:.0f} m, which puts its zero {highest:.0f} m above "
            "the sea.",
            "Set datum.elevation, or give 'kb elevation' in a table of wells.",
        )
    return np.asarray(subsea + highest)
