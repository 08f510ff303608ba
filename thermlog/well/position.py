"""Reads a well's position from text or from a header, and turns map grids into degrees."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from msgspec import Struct
from msgspec.structs import asdict, replace

from thermlog.base.errors import InputError
from thermlog.base.units import find_unit
from thermlog.records.field import Site
from thermlog.records.well import Item
from thermlog.well.items import agreed, items_called, number_and_unit

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

_SURFACE = r"(?!.*(bottom|\bbh|\btd\b|origin|meridian))(surface |well ?head |well )?"
_ITEMS = {
    "latitude": ("LATI LAT SLAT LATITUDE", rf"{_SURFACE}latitude"),
    "longitude": ("LONG LON SLON SLONG LONGITUDE", rf"{_SURFACE}longitude"),
    "x": ("X XCOORD XWELL", rf"{_SURFACE}(utm )?(easting|x.coord)"),
    "y": ("Y YCOORD YWELL", rf"{_SURFACE}(utm )?(northing|y.coord)"),
}
# About 500 m, which allows for one place given on two geodetic datums.
_SAME_ANGLE, _SAME_GRID = 0.005, 500
# Headers from these countries often leave the sign off a western longitude.
_WESTERN = r"u\.?s\.?a?\.?|united states.*|ca|can|canada|mexico"

# The words for each angle's positive and its negative side. O may be Ost or oeste, so is neither.
_SIDES = {
    "latitude": ("n|north|nord|norte", "s|south|sud|sur|sul"),
    "longitude": ("e|east|este?|ost", "w|west|oeste|ouest"),
}
_LIMITS = {"latitude": 90, "longitude": 360}
_PART = r"\d+(?:\.\d+)?"
_KM_PER_DEGREE = 111.2
_BEYOND_GRID = 6  # degrees outside a grid's own area, within which it is still used in practice
# UTM's band S lies north of the equator, between these northings in m. South of the equator, only
# these zones have land at such northings.
_BAND_S, _PATAGONIA = (3.54e6, 4.44e6), range(18, 22)


class Position(Struct, frozen=True):
    """Decimal degrees north and east, and x and y in m, with their grid. NaN if unknown."""

    latitude: float = np.nan
    longitude: float = np.nan
    x: float = np.nan
    y: float = np.nan
    grid: str = ""


def km_apart(one: Position, other: Position) -> float:
    """Roughly the distance between two positions, by degrees or else by x and y; NaN if neither."""
    east = (one.longitude - other.longitude + 180) % 360 - 180
    arc = np.hypot(one.latitude - other.latitude, east * np.cos(np.radians(one.latitude)))
    on_grid = np.hypot(one.x - other.x, one.y - other.y) / 1000
    return float(on_grid if np.isnan(arc) else _KM_PER_DEGREE * arc)


def side_of(text: str, key: str) -> int:
    """1 where a text names north or east, and -1 for south or west. 0 if neither, or both.

    >>> side_of("Longitude (deg W)", "longitude"), side_of("west is negative", "longitude")
    (-1, 0)
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()
    words = re.findall(r"[a-z]+", re.sub(r"deg(rees?)?|l(at|ong)itude|(?<=[a-z])'s\b", " ", spaced))
    plus, minus = (any(re.fullmatch(side, word) for word in words) for side in _SIDES[key])
    return 0 if {"negative", "neg", "minus"} & set(words) else plus - minus


def degrees(text: str, key: str, label: str = "") -> float:
    """Decimal degrees from a "latitude" or "longitude" as text; NaN if it is none.

    `label` is its heading, or its unit and description. It may name the hemisphere, or radians.

    >>> degrees("60 41' 24\\" W", "longitude"), degrees("13.30.00", "latitude", "Lat. south")
    (-60.69, -13.5)
    >>> degrees("3.854E+01", "latitude"), degrees("Y=78,766.8 M.", "latitude")
    (38.54, nan)
    """
    parts, sign = _parts_and_sign(text, key)
    if not 1 <= len(parts) <= 3 or max(parts[1:], default=0) >= 60:
        return np.nan
    value = sum(part / 60**power for power, part in enumerate(parts))
    if re.search(r"\brad(ians?)?\b", label.lower()):
        value = float(np.degrees(value))
    return (sign or side_of(label, key) or 1) * value if value <= _LIMITS[key] else np.nan


def _parts_and_sign(text: str, key: str) -> tuple[list[float], int]:
    """An angle's degrees, minutes and seconds, if it is one; and its sign, or 0 if it has none."""
    text = re.sub(r"(?<=\d),(?=\d+\D*$)", ".", text.lower().replace("−", "-")).strip()
    text = re.sub(r"\d\.?\d*e[-+]\d\d?\d?\b", lambda found: f"{float(found[0]):.10f}", text)
    text = re.sub(r"(?<![\d.])(\d+)\.(\d\d?)\.(?=\d)", r"\1 \2 ", text)  # 38.32.24
    text = re.sub(r"(?<=\d)m\s*([\d.]+)(s(?![a-z]))?", r" \1 ", text)  # 38d 32m 24s
    text = re.sub(r"deg(rees?)?|min|sec|(?<=\d)[dg](?![a-z])", " ", text).strip()
    side = side_of(text, key)
    rest = re.sub(rf"(?<![a-z])({'|'.join(_SIDES[key])})(?![a-z])", " ", text)
    if re.search(r"[^\d\s.°º˚∞'′’\"″”/:+-]", rest):
        return [], 0
    sign = -1 if rest.lstrip().startswith("-") else side or int(text.startswith("+"))
    return [float(part) for part in re.findall(_PART, rest)], sign


def given_position(texts: Mapping[str, str]) -> dict[str, Any]:
    """The fields of a Position that a table's row sets. A whole pair sets all the others too."""
    given: dict[str, Any] = dict(texts)
    for key in given.keys() & _ITEMS.keys():
        text = texts[key]
        given[key] = degrees(text, key) if key in _SIDES else number_and_unit(Item(value=text))[0]
    is_whole = {"x", "y"} <= given.keys() or _SIDES.keys() <= given.keys()
    return asdict(Position()) | given if is_whole else given


def header_position(items: Sequence[Item]) -> Position:
    """The position on which these items agree. Each pair is whole or unknown, and 0 is unknown."""
    found = {key: items_called(items, *names) for key, names in _ITEMS.items()}
    # Where one angle has a minus, the other's lack of one is meant.
    signs = any(item.value[0] == "-" for key in _SIDES for item in found[key])
    north, east = (
        agreed([_angle(item, key, signs) for item in found[key]], _SAME_ANGLE) for key in _SIDES
    )
    countries = (item.value.lower() for item in items_called(items, "CTRY NATI"))
    if 0 < east < 180 and any(re.fullmatch(_WESTERN, country) for country in countries):
        east = np.nan
    east -= 360 * (east > 180)
    x, y = (agreed([_metres(item) for item in found[key]], _SAME_GRID) for key in "xy")
    place = Position(*_pair(north, east), *_pair(x, y))
    if np.isnan(place.latitude) and not np.isnan(place.x):
        crs, zone = (
            next((item.value for item in items_called(items, *names)), "")
            for names in (("EPSG CRS HZCS",), ("UTM UTMZ UTMZONE UTM_ZONE", "utm zone"))
        )
        has_unit = any(number_and_unit(item)[1] for item in found["x"])
        with suppress(InputError):
            if grid := grid_named(crs, zone, y):
                return on_grid(x, y, grid, has_unit)
    return place


def _pair(one: float, other: float) -> tuple[float, float]:
    return (np.nan, np.nan) if np.isnan(one + other) else (one, other)


def _angle(item: Item, key: str, signs: bool) -> float:
    """An item's angle; NaN for degrees and minutes with no hemisphere, unless `signs` show it."""
    label = f"{item.unit} {item.description}"
    parts, sign = _parts_and_sign(item.value, key)
    if len(parts) > 1 and not (signs or sign or side_of(label, key)):
        return np.nan
    return degrees(item.value, key, label) or np.nan


def _metres(item: Item) -> float:
    """An item's x or y in m. With no unit of length beside it or in its description, it is m."""
    value, label = number_and_unit(item)
    said = re.findall(r"\b(?:ft|feet|km)\b", item.description.lower())
    unit = find_unit("depth", label or next(iter(said), ""))
    return value * (unit.factor if unit else 1) or np.nan


def grid_named(crs: str, zone: str, northing: float) -> str:
    """The grid that a coordinate system and a UTM zone name, as pyproj knows it; "" for none.

    `crs` is an EPSG code, a grid's name, or a PROJ or WKT text. UTM with no code is put on WGS 84,
    which is within about 300 m of the other datums. A zone with no letter is north of the equator.
    Raises InputError for what is no grid.

    >>> grid_named("28992", "", 0), grid_named("ED50 UTM31N", "", 0), grid_named("", "54H", 6e6)
    ('EPSG:28992', 'EPSG:32631', 'EPSG:32754')
    """
    if crs.startswith("+") or "[" in crs:
        return crs
    code = re.search(r"(?i)(?:^|epsg\W*)(\d{4,5})(\.0)?(?!\w)", crs)
    grid = f"EPSG:{code[1]}" if code else ""
    if grid and not (zone and _crs(grid).is_geographic):
        return grid
    if within := re.search(r"(?i)(utm|mga)[\W_]*(zone)?[\W_]*(\d\d? ?[a-z]*)", crs):
        zone = within[3]
    if not zone:
        return crs
    found = re.fullmatch(
        r"(?:utm|zone|\s)*(-?)(\d\d?)(?:\.0)?\s*(north|south|[c-x]|)", zone.lower()
    )
    if not found or not 1 <= (number := int(found[2])) <= 60:
        raise InputError(f"'{zone}' is no UTM zone")
    band = found[3]
    is_band_s = _BAND_S[0] < northing < _BAND_S[1] and number not in _PATAGONIA
    is_south = band == "south" or (band == "s" and not is_band_s) or "c" <= band <= "m"
    is_south = is_south or bool(found[1] or re.search(r"(?i)mga|gda|south", crs))
    return f"EPSG:{(32700 if is_south else 32600) + number}"


def on_grid(x: float, y: float, grid: str, in_metres: bool = True) -> Position:
    """The position of a point on a grid, with its degrees on WGS 84.

    x and y are in m, or else in the grid's own unit. Raises InputError where the grid is unknown,
    or the point lies far outside the area that the grid is for.
    """
    crs = _crs(grid)
    unit = 1 if crs.is_geographic else crs.axis_info[0].unit_conversion_factor
    if in_metres:
        x, y = x / unit, y / unit
    east, north = _to_degrees(grid).transform(x, y)
    west, south, far_east, far_north = (
        crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)
    )
    width = (far_east - west) % 360 or 360  # an area may cross the date line
    if not (
        south - _BEYOND_GRID <= north <= min(far_north + _BEYOND_GRID, 90)
        and (east - west + _BEYOND_GRID) % 360 <= width + 2 * _BEYOND_GRID
    ):
        raise InputError(f"{x:.10g}, {y:.10g} lies far outside the area of {crs.name}")
    if crs.is_geographic:
        return Position(north, east)
    return Position(north, east, x * unit, y * unit, grid)


def on_grid_of(others: Sequence[Site], site: Site) -> Site:
    """A site that has only x and y, with its degrees if the others are all on one named grid."""
    grids = {other.grid for other in others if not np.isnan(other.x)}
    if np.isnan(site.latitude) and not np.isnan(site.x + site.y) and len(grids) == 1 and any(grids):
        with suppress(InputError):
            return replace(site, **asdict(on_grid(site.x, site.y, grids.pop())))
    return site


@lru_cache
def _crs(grid: str) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    def plain(name: str) -> str:
        return re.sub(r"[\W_]", "", name.lower())

    with suppress(CRSError):
        crs = CRS(grid)
        # Given any other name, PROJ answers with one that is only somewhat like it.
        is_meant = re.search(r"[:+\[]", grid) or plain(crs.name).endswith(plain(grid) or "?")
        if is_meant and (crs.is_projected or crs.is_geographic):
            return crs
    raise InputError(f"'{grid}' is no known grid")


@lru_cache
def _to_degrees(grid: str) -> "Transformer":
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(_crs(grid), "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(f"'{grid}' cannot be turned into degrees") from None
