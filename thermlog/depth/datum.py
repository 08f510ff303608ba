"""The height of the log's zero above the ground or sea bed, as far as the header gives it."""

import numpy as np

from thermlog.config import Config
from thermlog.header.facts import header_facts
from thermlog.header.items import lengths
from thermlog.header.levels import GROUND, WATER, ZERO, reference
from thermlog.notices import Kind, warn
from thermlog.records.well import Well
from thermlog.records.zones import to_metres

_TALLEST_RIG = 150  # m above the ground or the sea; more means a missing value or a wrong unit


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
        if zero and 0 <= zero - max(ground, 0) < _TALLEST_RIG:
            return zero - ground, "" if ground else "any depth of water"
    if on_land and 0 <= above < _TALLEST_RIG:
        return above, ""
    if ground < 0:
        if 0 < above < _TALLEST_RIG:
            return above - ground, ""
        return -ground, "the height of the rig floor"
    return (above if 0 < above < _TALLEST_RIG else np.nan), "any depth of water"


def _header_level(well: Well, mnemonics: str, words: str = "") -> float:
    """The first elevation or depth that the headers state under these names, in m; else NaN."""
    stated = (level for header in well.headers for level in lengths(header, mnemonics, words))
    return next(stated, np.nan)
