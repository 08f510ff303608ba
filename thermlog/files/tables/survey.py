"""Reads a deviation survey."""

from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.units import UNITS, find_unit
from thermlog.config import Config
from thermlog.files.numbers import parse_number
from thermlog.files.tables.headings import DEPTH, column
from thermlog.files.tables.naming import Naming
from thermlog.files.tables.profiles import only_table
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import WELL_COLUMNS, depths_of
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Survey
from thermlog.records.well import Well

_SEA = "(msl|ss|subsea)"
# Degrees from the vertical. If a hole starts flatter than this, its "dip" is probably inclination.
_FLATTEST_COLLAR = 60
_SURVEY = {
    "depth": replace(DEPTH, names=tuple(name for name in DEPTH.names if name != "z")),
    "z": column("depth", "z", "depth"),
    "md_sea": column("mdmsl", f"md{_SEA}", "depth"),
    "tvd_sea": column("tvdss", f"tvd{_SEA} sstvd", "depth"),
    "x": column("x", "d?x(offset)? east(ing)? ew", "depth"),
    "y": column("y", "d?y(offset)? north(ing)? ns", "depth"),
    "dip": column("dip", "dip(angle)? plunge", "angle"),
    "inclination": column("inclination", "inc(l|lination)? dev(i|iation)? drift angle", "angle"),
    "azimuth": column("azimuth", "az(i|im|imuth)?(true|grid)? hazi direction", "angle"),
    "tvd": column("tvd", "tvd(kb|rkb|rt)? (true)?verticaldepth", "depth"),
}


def read_survey(path: Path, well: Well, config: Config | None = None) -> Survey:
    """The well's deviation survey, with depths in m from the log's zero and angles in degrees.

    The table may give depth with inclination or dip, depth with TVD, or X and Y with TVD.
    """
    needed = [
        "depth|z|md_sea|x",
        "depth|z|md_sea|y",
        "depth|z|md_sea|tvd|tvd_sea",
        "inclination|dip|tvd|tvd_sea",
    ]
    table = only_table(
        read_tables(path, {**WELL_COLUMNS, **_SURVEY}, needed, naming=Naming.of("survey", config)),
        well,
        path,
    )
    if table.found.keys().isdisjoint(("depth", "md_sea", "x")):  # beside X and Y, Z is vertical
        table = replace(table, found=table.found | {"depth": table.found["z"]})
    angles = {
        key: (table.unit(key, "angle") or UNITS["angle"][0]).convert(table.numbers(key))
        for key in ("inclination", "dip", "azimuth")
        if key in table
    }
    along, tvd = _station_depths(table, well)
    tilt = angles.get("inclination", 90 - np.abs(angles.get("dip", along * np.nan)))
    if np.isnan(tvd).all() and "inclination" not in table and tilt[0] > _FLATTEST_COLLAR:
        raise table.error(
            0, "by its dip the hole starts nearly flat. If 0 is vertical, head it 'inclination'."
        )
    bearing = angles.get("azimuth", np.full(len(along), np.nan))
    usable = (
        (tilt >= 0) & (tilt <= 180) & ((tilt == 0) | ~np.isnan(bearing) | np.isnan(bearing).all())
    )
    if not np.isnan(tvd).all():
        usable = (tvd >= 0) & (np.abs(np.diff(tvd, prepend=0)) <= np.diff(along, prepend=0) + 1)
    if (wrong := ~usable | ~(np.diff(along, prepend=-1e-9) > 0)).any():
        raise table.error(
            int(wrong.argmax()),
            "a station needs a depth below the one before. It also needs an inclination of 0 to "
            "180 degrees and its azimuth, or a TVD from the log's zero that grows no faster than "
            "depth.",
        )
    # A vertical station has no azimuth, and a survey with none is taken to stay in one plane.
    return Survey(table.where, along, tvd, tilt, np.nan_to_num(bearing))


def _station_depths(table: Table, well: Well) -> tuple[Array, Array]:
    """Measured and vertical depth of each station, in m from the log's zero; NaN if not given."""
    by_angles = "depth" in table and ("inclination" in table or "dip" in table)
    from_sea = "tvd_sea" in table and "tvd" not in table and not by_angles
    keys = ["depth" if "depth" in table else "md_sea", "tvd_sea" if from_sea else "tvd"]
    along, tvd = depths_of(table, keys, well, None, "")
    along, tvd = along * well.depth_unit.factor, tvd * well.depth_unit.factor
    if keys[0] == "md_sea" and keys[0] in table:
        height = _height_above_sea(table, well)
        return along + height, tvd + height * from_sea
    if from_sea:
        # The hole is taken as vertical down to its first station.
        tvd = tvd + (along[0] - tvd[0] if "depth" in table else _height_above_sea(table, well))
    if keys[0] not in table:
        unit = table.unit(keys[1], "depth") if keys[1] in table else None
        place = [
            table.numbers(key, keep_positive=True)
            * (table.unit(key, "depth") or unit or well.depth_unit).factor
            for key in "xy"
        ]
        along = tvd[0] + np.append(0, np.linalg.norm(np.diff([*place, tvd]), axis=0).cumsum())
    return along, tvd


def _height_above_sea(table: Table, well: Well) -> float:
    """The elevation of the log's zero in m, from its header; 0 with a warning if it has none."""
    item = well.item("EREF", "EKB", "KB", "EDF")
    height = parse_number(item.value)
    if height is not None and height > -500:  # no land lies lower, so a lower value is a null
        return height * (find_unit("depth", item.unit) or well.depth_unit).factor
    warn(
        Kind.DATUM_UNUSED,
        f"{table.where} counts from sea level, and the log states no elevation (EKB), so its "
        "zero was taken to be at sea level.",
        "Give the survey's depths from the log's zero, headed MD and TVD.",
    )
    return 0
