"""Where the wells are, from what their headers or the table of wells say."""

from collections.abc import Sequence

import numpy as np

from thermlog.records.report import FieldWell, Map


def field_map(wells: Sequence[FieldWell]) -> Map | None:
    """The wells' positions, or None if no well has one.

    They are longitude and latitude, or X and Y if more wells have those. (0, 0) counts as missing.
    """
    angles, grid = {w.label: w.angles for w in wells}, {w.label: w.grid for w in wells}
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
