"""A well's position at the surface."""

import re
from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from thermlog.header.items import agreed, items_called, number_and_unit
from thermlog.records.well import Item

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
