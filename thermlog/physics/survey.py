"""The path of a deviated well."""

import numpy as np

from thermlog.base.arrays import Array


def minimum_curvature(along: Array, stations: Array, inclination: Array, azimuth: Array) -> Array:
    """Vertical depth below the first station, at depths along the hole. Angles in degrees.

    The hole follows a circular arc between stations, and runs straight past the last.
    """
    stations = np.append(stations, max(along.max(), stations[-1]) + 1)
    tilt, bearing = (np.radians(np.append(angle, angle[-1])) for angle in (inclination, azimuth))
    down = np.cos(tilt)
    cosine = down[1:] * down[:-1] + np.sin(tilt[1:]) * np.sin(tilt[:-1]) * np.cos(np.diff(bearing))
    # The floor spares a straight hole from 0/0, and is far too small to move a depth.
    dogleg, length = np.clip(np.arccos(np.clip(cosine, -1, 1)), 1e-4, 3.1), np.diff(stations)

    def drop(leg: Array, share: Array | float) -> Array:
        turn = dogleg[leg]
        leaving = (np.cos((1 - share) * turn) - np.cos(turn)) * down[leg]
        arriving = (1 - np.cos(share * turn)) * down[leg + 1]
        return np.asarray(length[leg] * (leaving + arriving) / (turn * np.sin(turn)))

    at_stations = np.append(0, np.cumsum(drop(np.arange(len(length)), 1)))
    leg = np.maximum(np.searchsorted(stations, along, "right") - 1, 0)
    return np.asarray(at_stations[leg] + drop(leg, (along - stations[leg]) / length[leg]))
