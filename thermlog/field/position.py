"""Where the wells are, from what their headers or the table of wells say."""

import re
from collections.abc import Sequence

import numpy as np

from thermlog.records.report import FieldWell, Map

_NUMBER = r"\d+(?:\.\d+)?"


def degrees(text: str, limit: float) -> float:
    """Decimal degrees from a latitude or longitude as text; NaN if it is none, or over `limit`.

    >>> degrees("60 41' 24\\" W", 180), degrees("-13/30/00", 90), degrees("Y=78,766.8 M.", 90)
    (-60.69, -13.5, nan)
    """
    plain = re.sub(r"deg(rees?)?|min|sec|north|east", " ", text.lower())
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


def _coordinate(text: str) -> float:
    """A grid coordinate from text, without its unit; NaN if it is not a number, or is a null."""
    found = re.fullmatch(rf"([-+]?{_NUMBER})\s*[a-z]*", text.strip().lower())
    return float(found[1]) if found and float(found[1]) not in (-999.25, -999, -9999) else np.nan


def field_map(wells: Sequence[FieldWell]) -> Map | None:
    """The wells' positions, or None if no well has one.

    They are longitude and latitude, or X and Y if more wells have those. (0, 0) counts as missing.
    """
    headers = {well.label: well.run.well for well in wells}
    angles = {k: (degrees(h.longitude, 360), degrees(h.latitude, 90)) for k, h in headers.items()}
    grid = {k: (_coordinate(h.x), _coordinate(h.y)) for k, h in headers.items()}
    angles, grid = (
        {label: xy for label, xy in each.items() if np.isfinite(xy).all() and any(xy)}
        for each in (angles, grid)
    )
    if len(grid) > len(angles):
        return Map(("X", "Y"), 1, grid)
    if not angles:
        return None
    # A degree of longitude shrinks as cos(latitude). The floor keeps a polar map finite.
    latitude = np.radians(np.mean([north for _, north in angles.values()]))
    return Map(("Longitude", "Latitude"), 1 / max(float(np.cos(latitude)), 0.05), angles)


def along_the_field(wells: Sequence[FieldWell], chart: Map | None) -> list[FieldWell]:
    """The wells in order along the field's long axis, so that neighbours stand together.

    The axis is the first principal component of the positions. Wells with no position come last.
    """
    if not chart or len(chart.positions) < 2:
        return list(wells)
    points = np.array(list(chart.positions.values())) * (1, chart.stretch)
    axis = np.linalg.eigh(np.cov(points.T))[1][:, -1]
    along = dict(
        zip(chart.positions, points @ (axis * np.sign(axis[np.abs(axis).argmax()])), strict=True)
    )
    return sorted(wells, key=lambda well: along.get(well.label, np.inf))
