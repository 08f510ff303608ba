"""Where the wells are, from what their headers or the table of wells say."""

import re
from collections.abc import Sequence

import numpy as np

from thermlog.records.report import FieldWell, Map

_NUMBER = r"\d+(?:\.\d+)?"


def degrees(text: str, limit: float) -> float:
    """NaN where the text is no angle.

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
    value = sum(part / 60**place for place, part in enumerate(parts))
    sign = -1 if re.search(r"^-|[sw]", plain) else 1
    return sign * value if value <= limit else np.nan


def _coordinate(text: str) -> float:
    found = re.fullmatch(rf"([-+]?{_NUMBER})\s*[a-z]*", text.strip().lower())
    return float(found[1]) if found and float(found[1]) not in (-999.25, -999, -9999) else np.nan


def field_map(wells: Sequence[FieldWell]) -> Map | None:
    """By angles or by grid, whichever places more wells."""
    headers = {well.label: well.run.well for well in wells}
    angles = {k: (degrees(h.longitude, 360), degrees(h.latitude, 90)) for k, h in headers.items()}
    grid = {k: (_coordinate(h.x), _coordinate(h.y)) for k, h in headers.items()}
    angles, grid = (
        {label: place for label, place in each.items() if np.isfinite(place).all() and any(place)}
        for each in (angles, grid)
    )
    if len(grid) > len(angles):
        return Map(("X", "Y"), 1, grid)
    if not angles:
        return None
    latitude = np.radians(np.mean([north for _, north in angles.values()]))
    return Map(("Longitude", "Latitude"), 1 / max(float(np.cos(latitude)), 0.05), angles)


def along_the_field(wells: Sequence[FieldWell], chart: Map | None) -> list[FieldWell]:
    """In order along the field's long axis, so that neighbours stand together."""
    if not chart or len(chart.positions) < 2:
        return list(wells)
    points = np.array(list(chart.positions.values())) * (1, chart.stretch)
    axis = np.linalg.eigh(np.cov(points.T))[1][:, -1]
    along = dict(
        zip(chart.positions, points @ (axis * np.sign(axis[np.abs(axis).argmax()])), strict=True)
    )
    return sorted(wells, key=lambda well: along.get(well.label, np.inf))
