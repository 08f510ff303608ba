"""The wells' positions as points in km, so that distances between them can be taken."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from thermlog.base.arrays import Array
from thermlog.notices import Kind, some_of, warn
from thermlog.records.field import Site

_EARTH_RADIUS = 6371  # km
_FAR = 500  # km from the nearest other well, beyond which a position is likely wrong
_LEAST_GRID = 360  # coordinates that are all smaller are degrees or km, and not m


def uses_degrees(sites: Sequence[Site]) -> bool:
    """Whether to go by latitude and longitude. It is x and y only if more wells have those."""
    angles, grid = (np.isfinite(places(sites, each)[:, 0]).sum() for each in (True, False))
    return bool(angles >= grid)


def places(sites: Sequence[Site], in_degrees: bool) -> Array:
    """Three coordinates in km for each site; NaN where it has no position, or has (0, 0).

    Latitude and longitude become a point on the globe, so that no map projection is needed. x and
    y are taken as m.
    """
    pairs = [(s.latitude, s.longitude) if in_degrees else (s.x, s.y) for s in sites]
    one, other = np.array(pairs, float).reshape(-1, 2).T
    if in_degrees:
        north, east = np.radians(one), np.radians(other)
        axes = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
        points = _EARTH_RADIUS * np.column_stack(axes)
    else:
        points = np.column_stack([one, other, 0 * one]) / 1000
    points[np.isnan(one + other) | (one == 0) & (other == 0)] = np.nan
    return np.asarray(points)


def warn_of_positions(sites: Sequence[Site], in_degrees: bool) -> None:
    """Warns of wells with no position, and of positions that can hardly be right."""
    points = places(sites, in_degrees)
    known, names = np.isfinite(points[:, 0]), np.array([site.name for site in sites])
    if not known.all():
        who = f"{some_of(names[~known].tolist(), 4)}" if known.any() else "any well"
        warn(
            Kind.NO_POSITION,
            f"There is no usable position for {who}. Such a well counts as equally near to all "
            "others, and only its own readings move its heat flow from the area's mean.",
            "Give latitude and longitude, or x and y in m, in a table of --wells. A position of "
            "0, 0 counts as missing.",
        )
    if known.sum() < 2:
        return
    nearest = np.asarray(KDTree(points[known]).query(points[known], 2)[0])[:, 1]
    if (far := nearest > _FAR).any():
        warn(
            Kind.POSITION_IN_DOUBT,
            f"Over {_FAR} km from any other well: {some_of(names[known][far].tolist(), 4)}.",
            "Check the signs of latitude and longitude, and that they are not swapped.",
        )
    if not in_degrees and 1000 * np.abs(points[known]).max() < _LEAST_GRID:
        warn(
            Kind.POSITION_IN_DOUBT,
            "x and y are taken as m, which puts all the wells in one spot.",
            "If they are degrees, head the columns longitude and latitude.",
        )
