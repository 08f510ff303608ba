"""The height of the log's zero above the ground or sea bed, as far as the header gives it."""

import re

import numpy as np

from thermlog.base.units import find_unit
from thermlog.config import Config
from thermlog.notices import Kind, warn
from thermlog.records.well import Well
from thermlog.records.zones import to_metres

# For the log's zero, the ground and the water depth: the mnemonics, best first, and a pattern for
# the words that a description or a remark uses.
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
_TALLEST_RIG = 150  # m above the ground or the sea; more means a missing value or a wrong unit
_NULLS = (-999, -999.25, -9999, -9999.25, -99999)


def datum_advice(well: Well, config: Config, least: float = 0) -> None:
    """Warn if datum.height is not set, but the header puts the log's zero above the surface.

    A height below `least` m gets no warning. The header's value is only suggested, never used.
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
    elif np.isnan(height) and not least and (zero := _header_level(well, *_ZERO)) > 0:
        warn(
            Kind.DATUM_UNUSED,
            f"Depth zero was taken as the ground or sea bed. The header gives its elevation, "
            f"{zero / scale:.5g} {unit}, but no usable one for the ground.",
            "Set datum.height to the difference.",
        )


def zero_elevation(well: Well) -> float:
    """The elevation of the log's zero by the header, in m above sea level; NaN if unknown."""
    if re.match(r"g[lr. ]|g$", well.value("LMF", "DREF").lower()):
        return _header_level(well, *_GROUND) or np.nan
    return _header_level(well, *_ZERO) or np.nan


def _header_height(well: Well) -> tuple[float, str]:
    """The height of the log's zero in m, or NaN, and in words what it may leave out.

    It is 0 if the log is measured from the ground or sea bed. Otherwise it is the elevation of the
    zero less that of the ground, or else the height above the permanent datum (APD).
    """
    if re.match(r"g[lr. ]|g$|sea ?(bed|floor)|mud ?line", well.value("LMF", "DREF").lower()):
        return 0, ""
    above, water = _header_level(well, "APD"), abs(_header_level(well, *_WATER))
    on_land = bool(re.match(r"g[lr. ]|g$|.*terreno", well.value("PDAT").lower()))
    ground = -water if water > 0 else _header_level(well, *_GROUND)
    for zero in (_header_level(well, *_ZERO), above + _header_level(well, "EPD")):
        if zero and 0 <= zero - max(ground, 0) < _TALLEST_RIG:
            return zero - ground, "" if ground else "any depth of water"
    if on_land and 0 <= above < _TALLEST_RIG:
        return above, ""
    if ground < 0:
        if 0 < above < _TALLEST_RIG:
            return above - ground, ""
        return -ground, "the height of the rig floor"
    return (above if 0 < above < _TALLEST_RIG else np.nan), "any depth of water"


def _header_level(well: Well, mnemonics: str, called: str = "") -> float:
    """An elevation or depth from the header, in m; NaN if it has none.

    It is looked for under the `mnemonics`, then in descriptions and remarks that match `called`.
    """
    items = (*well.header["W"], *well.header["P"])
    stated = [(item.value, item.unit) for item in map(well.item, mnemonics.split())]
    if called:
        stated += [(i.value, i.unit) for i in items if re.match(called, i.description.lower())]
        comments = (i.line for part in well.header.values() for i in part if not i.mnemonic)
        remarks = "\n".join([*comments, *well.other]).lower()
        found = re.findall(rf"\b(?:{called})[ \t:=]+(-? ?[\d.]+ ?(?:m|ft))\b", remarks)
        stated += [(text, "") for text in found]
    for text, label in stated:
        if parts := re.fullmatch(r"([-+]? ?\d+(?:\.\d*)?)\s*([A-Za-z]*)", text.strip()):
            value = float(parts[1].replace(" ", ""))
            if value not in _NULLS:
                return value * (find_unit("depth", parts[2] or label) or well.depth_unit).factor
    return np.nan
