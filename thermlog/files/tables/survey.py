"""Reads a deviation survey."""

from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.config import Config, build_config
from thermlog.base.errors import InputError, NoRowsError
from thermlog.base.notices import Kind, repeat, warn
from thermlog.base.units import UNITS
from thermlog.files.tables.headings import DEPTH, Naming, column
from thermlog.files.tables.profiles import only_table
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import WELL_COLUMNS, depths_of
from thermlog.files.wells import is_log_file, read_log
from thermlog.records.measurements import Survey
from thermlog.records.well import Borehole
from thermlog.well.datum import below_zero, downwards, index_is_vertical
from thermlog.well.header import elevation_of_zero
from thermlog.well.path import survey_in_curves, turns_too_fast

_SEA = "(msl|ss|subsea)"
# Degrees from the vertical. If a hole starts flatter than this, its "dip" is probably inclination.
_FLATTEST_BY_DIP = 60
_SURVEY = {
    "depth": replace(DEPTH, names=tuple(name for name in DEPTH.names if name != "z")),
    "z": column("z", "z elev(ation)?", "depth"),
    "md_sea": column("mdmsl", f"md{_SEA}", "depth"),
    "tvd_sea": column("tvdss", f"tvd{_SEA} sstvd", "depth"),
    "x": column("x", "d?x(offset)? east(ing)? ew", "depth"),
    "y": column("y", "d?y(offset)? north(ing)? ns", "depth"),
    "dip": column("dip", "dip(angle)? plunge", "angle"),
    "inclination": column("inclination", "inc(l|lination)? dev(i|iation)? drift angle", "angle"),
    "azimuth": column("azimuth", "az(i|im|imuth)?(true|grid)? hazi direction", "angle"),
    "tvd": column("tvd", "tvd(kb|rkb|rt)? (true)?verticaldepth", "depth"),
}


def read_survey(path: Path, well: Borehole, config: Config | None = None) -> Survey:
    """The well's deviation survey, with depths in m from the log's zero and angles in degrees.

    A table may give depth with inclination, dip or a vertical depth, or X and Y with a vertical
    depth. It may also be a log file with such curves.
    """
    elevation = elevation_of_zero(well, config or Config())
    if is_log_file(path):
        return _from_log(path, well, elevation)
    needed = ["depth|md_sea|x|z", "inclination|dip|tvd|tvd_sea|z"]
    tables = read_tables(
        path, {**WELL_COLUMNS, **_SURVEY}, needed, naming=Naming.of("survey", config)
    )
    table = only_table(tables, well, path)
    if not _is_placed(table):
        found = {"depth" if key == "z" else key: at for key, at in table.found.items()}
        table = replace(table, found=found)  # Z is vertical only beside depth, or beside X and Y
    if not _is_placed(table) or table.found.keys().isdisjoint(needed[1].split("|")):
        raise InputError(
            f"{table.where}: a survey needs 'depth' with 'inclination', 'dip' or 'tvd'; or else "
            "'x', 'y' and 'z'."
        )
    stations = np.column_stack([table.numbers(key) for key in _SURVEY])
    changes = np.diff(np.nan_to_num(stations), axis=0, prepend=np.nan).any(axis=1)
    table = table.take(changes)  # a tie-in is often listed twice
    angles = {
        key: (table.unit(key, "angle") or UNITS["angle"][0]).convert(table.numbers(key))
        for key in ("inclination", "dip", "azimuth")
        if key in table
    }
    along, tvd = _station_depths(table, well, elevation)
    dip = angles.get("dip", along * np.nan)
    # Down is negative to some and positive to others, but every hole starts downwards.
    tilt = angles.get("inclination", 90 - dip * np.sign(dip[0]))
    if np.isnan(tvd).all() and "inclination" not in table and tilt[0] > _FLATTEST_BY_DIP:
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
    if np.isnan(tvd).all() and (sharp := turns_too_fast(along, tilt)).any():
        raise table.error(int(sharp.argmax()) + 1, "no hole turns so sharply. Check the angle.")
    # A vertical station has no azimuth, and a survey with none is taken to stay in one plane.
    return Survey(table.where, along, tvd, tilt, np.nan_to_num(bearing))


def _is_placed(table: Table) -> bool:
    """Whether the table gives the length of the hole, or the offsets that it follows from."""
    return "depth" in table or "md_sea" in table or ("x" in table and "y" in table)


def _from_log(path: Path, well: Borehole, elevation: float) -> Survey:
    """The survey that a log file holds as curves. It is an error if it names another well."""
    log = read_log(path)
    repeat(log.notices)
    names = [name for name in log.identity if name]
    if names and not any(map(well.is_called, names)):
        text = f"{path.name} is the survey of '{names[0]}', not '{well.name}', and was not used."
        warn(Kind.NO_ROWS_FOR_WELL, text, "Use the name or UWI of the log's header.")
        raise NoRowsError(text)
    datum = {} if np.isnan(elevation) else {"elevation": elevation}
    config = build_config({"depth_unit": "m", "datum": datum})
    if index_is_vertical(log) or not (survey := survey_in_curves(log, config)):
        raise InputError(f"{path}: a survey needs measured depth, with inclination or TVD.")
    return replace(survey, source=path.name)


def _station_depths(table: Table, well: Borehole, elevation: float) -> tuple[Array, Array]:
    """Measured and vertical depth of each station, in m from the log's zero; NaN if not given."""
    by_angles = "depth" in table and ("inclination" in table or "dip" in table)
    level = next((k for k in ("tvd", "tvd_sea", "z") if k in table and not by_angles), "tvd")
    keys = ["depth" if "depth" in table else "md_sea", level]
    along, tvd = depths_of(table, keys, well, None, "", signed=level != "tvd")
    along, tvd = along * well.depth_unit.factor, tvd * well.depth_unit.factor
    if keys[0] not in table:
        unit = table.unit(level, "depth") if level in table else None
        place = [
            table.numbers(key, keep_positive=True)
            * (table.unit(key, "depth") or unit or well.depth_unit).factor
            for key in "xy"
        ]
        along = np.append(0, np.linalg.norm(np.diff([*place, tvd]), axis=0).cumsum())
    down = downwards(along, tvd)
    # Z counts from the log's zero where it starts there, or is a positive depth.
    from_zero = level == "z" and (tvd[0] == 0 or (down is tvd and tvd[0] > 0))
    from_sea = level != "tvd" and not from_zero
    tvd = tvd if level == "tvd" else down
    if "depth" in table:
        return along, below_zero(table.where, along, tvd, elevation) if from_sea else tvd
    if "md_sea" in table:
        height = _height_above_sea(table, elevation, 0)
        return along + height, tvd + height * from_sea
    if from_sea:
        tvd = tvd + _height_above_sea(table, elevation, max(-tvd[0], 0))
    return along + tvd[0], tvd


def _height_above_sea(table: Table, elevation: float, otherwise: float) -> float:
    """The elevation of the log's zero in m; `otherwise`, with a warning, if it is unknown."""
    if not np.isnan(elevation):
        return elevation
    warn(
        Kind.DATUM_UNUSED,
        f"{table.where} counts from sea level, and the log states no elevation (EKB), so its "
        f"zero was taken to be at {'the first station' if otherwise else 'sea level'}.",
        "Set datum.elevation, or give depths from the log's zero, headed MD and TVD.",
    )
    return otherwise
