"""Reads a well's position from its row of a table: in degrees, or in x and y with their grid."""

import re
import unicodedata

import numpy as np

from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.base.units import Unit, find_unit
from thermlog.files.numbers import parse_number, plain_spelling
from thermlog.files.tables.headings import Heading, column
from thermlog.files.tables.table import Table
from thermlog.records.well import Item
from thermlog.well.items import number_and_unit
from thermlog.well.position import Position, degrees, given_position, grid_named, km_apart, on_grid

_AT = "(surf(ace)?|wellhead|wh)?"
_DATUM = r"(wgs84|nad83|nad27|etrs89|ed50|gda\d+)?"
_ANGLE = f"{_DATUM}(dd|dms|dec(imal)?)?(deg(rees)?)?"
_ON = r"(utm(zone)?(\d\d?[a-z]?)?|epsg\d+|rd|mga|bng)?"
POSITION = {
    "latitude": column(
        "latitude", f"{_DATUM}{_AT}lat(itude?|i)?{_ANGLE}(n|s|north|south)? (wlb)?nsdecdeg"
    ),
    "longitude": column(
        "longitude", f"{_DATUM}{_AT}lon(gitude?|g)?{_ANGLE}(e|w|east|west)? (wlb)?ewdecdeg"
    ),
    "x": column("x", f"{_AT}{_ON}x(coord(inate)?)?{_ON} {_AT}{_ON}east(ing)?{_ON} ewutm", "depth"),
    "y": column("y", f"{_AT}{_ON}y(coord(inate)?)?{_ON} {_AT}{_ON}north(ing)?{_ON} nsutm", "depth"),
}
GRID = {
    "crs": column(
        "crs", "epsg(code)? crs srid srs coord(inate)?(ref(erence)?)?sys(tem)? projection"
    ),
    "utm_zone": column("utm zone", "(wlb)?(utm|mga)zone zoneutm utm zone"),
}
_GRID_IN_HEADING = r"(?i)epsg\W*\d+|(utm|mga)[\W_]*(zone)?[\W_]*\d\d? ?[a-z]?(?![a-z\d])"
_SAME_PLACE = 2  # km between a row's degrees and its x and y


def position_of(row: Table) -> dict[str, str]:
    """The position in a table of one row, as text: degrees, x and y in m, and the grid.

    What cannot be read is left out, with a warning.
    """
    angles, lengths = _angles(row), _lengths(row)
    position = angles | {key: text for key, (text, _) in lengths.items()}
    try:
        position |= _by_grid(row, angles, lengths)
    except InputError as fault:
        _warn(row, f"{fault}, so the grid was not used", "Give its EPSG code in a column 'crs'.")
    return {key: text for key, text in position.items() if text}


def _warn(row: Table, text: str, remedy: str) -> None:
    warn(Kind.POSITION_IN_DOUBT, f"{row.where}, line {row.lines[0]}: {text}.", remedy)


def _cell(row: Table, key: str) -> tuple[str, Heading] | None:
    """The row's text in a column, and its heading. For a blank or 0, a like column serves."""
    if key not in row:
        return None
    names = "|".join(POSITION[key].names)
    twins = [at for at, each in enumerate(row.headings) if re.fullmatch(names, each.plain)]
    is_free = key not in "xy" and not row.is_named(key)  # two x may be on two grids
    cells = [
        (text, row.headings[at])
        for at in [row.found[key], *twins * is_free]
        if (text := unicodedata.normalize("NFKC", row.rows[0][at].replace("º", "°")).strip())
        and (number := parse_number(text)) == number  # not a null
    ]
    return next((each for each in cells if parse_number(each[0]) != 0), cells[0] if cells else None)


def _with_point(text: str) -> str:
    """A number with a decimal point. Any other text is left as written."""
    if not (number := parse_number(text)):
        return text
    plain = plain_spelling(text, number)
    return np.format_float_positional(number, trim="-") if "e" in plain.lower() else plain


def _angles(row: Table) -> dict[str, str]:
    """Latitude and longitude: as written, unless the heading changes their meaning."""
    angles = {}
    for key in ("latitude", "longitude"):
        if cell := _cell(row, key):
            text, heading = _with_point(cell[0]), cell[1]
            value = degrees(text, key, f"{heading.text} {heading.unit}")
            if not np.isnan(value):
                angles[key] = text if value == degrees(text, key) else f"{value:.10g}"
            elif not text.startswith("-999"):
                _warn(row, f"'{text}' is no {key}, and was not used", "Write it in degrees.")
    return {} if all(parse_number(text) == 0 for text in angles.values()) else angles


def _lengths(row: Table) -> dict[str, tuple[str, Unit | None]]:
    """x and y as text, each with its stated unit. Where there is one, the text is in m."""
    lengths = {}
    for key in "xy":
        if cell := _cell(row, key):
            try:
                lengths[key] = _length(row, *cell)
            except InputError as fault:
                warn(Kind.POSITION_IN_DOUBT, f"{fault} The well's {key} was not used.")
    return {} if all(parse_number(text) == 0 for text, _ in lengths.values()) else lengths


def _length(row: Table, text: str, heading: Heading) -> tuple[str, Unit | None]:
    text = _with_point(row.ungrouped([text], heading.text)[0])
    value, label = number_and_unit(Item(value=text))
    if np.isnan(value):
        raise row.error(0, f"'{text}' in column '{heading.text}' is no coordinate.")
    # The brackets may also name the grid, as in "x (m, UTM 31N)".
    label = label or re.sub(_GRID_IN_HEADING, "", heading.unit)
    words = re.findall(r"[^\W\d_]+", label)
    unit = next(filter(None, (find_unit("depth", each) for each in (label, *words))), None)
    if (
        not unit
        and words
        and not re.search(r"(?i)utm|rd|mga|bng|wgs|nad|ed50|etrs|grid|deg", label)
    ):
        raise row.error(0, f"the unit of '{heading.text}' is not one of m, ft, km.")
    return f"{value * unit.factor:.10g}" if unit and unit.factor != 1 else text, unit


def _by_grid(
    row: Table, angles: dict[str, str], lengths: dict[str, tuple[str, Unit | None]]
) -> dict[str, str]:
    """What the row's grid adds to its position. Degrees that the row gives itself come first."""
    if len(lengths) < 2:
        return {}
    x, y = (number_and_unit(Item(value=lengths[key][0]))[0] for key in "xy")
    if not (grid := grid_named(*_grid_texts(row), y)):
        return {}
    place = on_grid(x, y, grid, in_metres=any(unit for _, unit in lengths.values()))
    found = {"latitude": f"{place.latitude:.7f}", "longitude": f"{place.longitude:.7f}"}
    if len(angles) == 2:
        found = angles
        given = Position(**given_position(angles))
        if (km := km_apart(given, place)) > _SAME_PLACE:
            text = f"x and y lie {km:.0f} km from the latitude and longitude, which were used"
            _warn(row, text, "Check their signs, and the grid with its hemisphere.")
    if not place.grid:  # x and y were degrees themselves
        return found | {"x": "", "y": ""}
    return found | {"x": f"{place.x:.10g}", "y": f"{place.y:.10g}", "grid": grid}


def _grid_texts(row: Table) -> tuple[str, str]:
    """The row's coordinate system and UTM zone, from their own columns or the heading of x."""
    x, crs, zone = row.heading("x"), row.texts("crs")[0], row.texts("utm_zone")[0]
    of_zone = row.heading("utm_zone").plain if zone else ""
    # A bare 'zone' may be of any kind, unless it stands beside an easting.
    is_loose = of_zone == "zone" and not row.is_named("utm_zone")
    if is_loose and not (re.search("utm|east", x.plain + crs.lower()) and re.match(r"\d", zone)):
        zone = ""
    if in_heading := re.search(_GRID_IN_HEADING, x.text):
        crs = crs or in_heading[0]
    return crs or "MGA" * (bool(zone) and "mga" in of_zone + x.plain), zone
