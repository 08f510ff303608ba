"""Reads a deviation survey."""

from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.config import Config, build_config
from thermlog.base.errors import InputError, NoRowsError
from thermlog.base.notices import Kind, repeat, warn
from thermlog.files.tables.headings import ABOVE_SEA, DEPTH, Naming, column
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
    "z": column("z", f"z{ABOVE_SEA}? elev(ation)?{ABOVE_SEA}?", "depth"),
    "md_sea": column("mdmsl", f"md{_SEA}", "depth"),
    "tvd_sea": column("tvdss", f"tvd{_SEA} sstvd", "depth"),
    "x": column("x", "d?x(offset)? east(ing)? ew", "depth"),
    "y": column("y", "d?y(offset)? north(ing)? ns", "depth"),
    "dip": column("dip", "dip(angle)? plunge", "angle"),
    "inclination": column("inclination", "inc(l|lination)? dev(i|iation)? drift angle", "angle"),
    "azimuth": column("azimuth", "az(i|im|imuth)?(true|grid)? hazi direction", "angle"),
    "tvd": column("tvd", "tvd(kb|rkb|rt)? (true)?verticaldepth", "depth"),
}
_NEEDED = ["depth|md_sea|x|z", "inclination|dip|tvd|tvd_sea|z"]
_NEARLY_VERTICAL = 3  # degrees; within this, a tool often gives no azimuth


def survey_tables(path: Path, config: Config | None) -> list[Table]:
    """The tables of surveys in a file, for all its wells."""
    return read_tables(path, WELL_COLUMNS | _SURVEY, _NEEDED, naming=Naming.of("survey", config))


def read_survey(path: Path, well: Borehole, config: Config | None = None) -> Survey:
    """The well's deviation survey, with depths in m from the log's zero and angles in degrees.

    A table may give depth with inclination, dip or a vertical depth, or X and Y with a vertical
    depth. It may also be a log file with such curves.
    """
    elevation = elevation_of_zero(well, config or Config())
    if is_log_file(path):
        return _from_log(path, well, elevation)
    table = only_table(survey_tables(path, config), well, path)
    if not _is_placed(table):
        found = {"depth" if key == "z" else key: at for key, at in table.found.items()}
        table = replace(table, found=found)  # Z is vertical only beside depth, or beside X and Y
    tilts = ["tvd", "tvd_sea", "z", *["inclination", "dip"] * ("depth" in table)]
    if not _is_placed(table) or table.found.keys().isdisjoint(tilts):
        raise InputError(
            f"{table.where}: a survey needs 'depth' with 'inclination', 'dip' or 'tvd'; or else "
            "'x', 'y' and 'z'."
        )
    table, level = _with_columns_chosen(table)
    repeat(table.unused_notices())
    stations = np.column_stack([table.values(key) for key in _SURVEY])
    changes = np.diff(np.nan_to_num(stations), axis=0, prepend=np.nan).any(axis=1)
    table = table.take(changes)  # a tie-in is often listed twice
    along, tvd = _station_depths(table, level, well, elevation)
    dip = table.values("dip")
    # Down is negative to some and positive to others, but every hole starts downwards.
    tilt = table.values("inclination") if "inclination" in table else 90 - dip * np.sign(dip[0])
    if np.isnan(tvd).all() and "inclination" not in table and tilt[0] > _FLATTEST_BY_DIP:
        raise table.error(
            0, "by its dip the hole starts nearly flat. If 0 is vertical, head it 'inclination'."
        )
    usable = (tilt >= 0) & (tilt <= 180)
    if not np.isnan(tvd).all():
        usable = (tvd >= 0) & (np.abs(np.diff(tvd, prepend=0)) <= np.diff(along, prepend=0) + 1)
    if (wrong := ~usable | ~(np.diff(along, prepend=-1e-9) > 0)).any():
        raise table.error(
            int(wrong.argmax()),
            "a station needs a depth below the one before. It also needs an inclination of 0 to "
            "180 degrees, or a TVD from the log's zero that grows no faster than depth.",
        )
    if np.isnan(tvd).all() and (sharp := turns_too_fast(along, tilt)).any():
        raise table.error(int(sharp.argmax()) + 1, "no hole turns so sharply. Check the angle.")
    return Survey(table.where, along, tvd, tilt, _azimuths(table, along, tilt))


def _with_columns_chosen(table: Table) -> tuple[Table, str]:
    """The table with only the columns that give the path, and the key of its vertical depth."""
    by_angles = "depth" in table and ("inclination" in table or "dip" in table)
    level = next((k for k in ("tvd", "tvd_sea", "z") if k in table and not by_angles), "tvd")
    place = next(([key] for key in ("depth", "md_sea") if key in table), ["x", "y"])
    angle = "inclination" if "inclination" in table else "dip"
    used = [*place, angle, "azimuth", "" if by_angles else level]
    return table.without(*_SURVEY.keys() - used), level


def _azimuths(table: Table, along: Array, tilt: Array) -> Array:
    """Each station's azimuth in degrees. A blank one lies between those of its neighbours.

    A survey with none is taken to stay in one plane.
    """
    azimuth = table.within("azimuth", table.values("azimuth"), (-360, 720), "degrees")
    known = ~np.isnan(azimuth) & (tilt != 0)
    if not known.any():
        return np.nan_to_num(azimuth)
    if (rows := np.flatnonzero(np.isnan(azimuth) & (tilt > _NEARLY_VERTICAL))).size:
        text = f"{table.place(rows)}: no azimuth, so it was taken from the stations around."
        warn(Kind.DEPTH_ESTIMATED, text)
    between = np.interp(along, along[known], np.unwrap(azimuth[known], period=360)) % 360
    return first_known(azimuth, between)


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


def _station_depths(
    table: Table, level: str, well: Borehole, elevation: float
) -> tuple[Array, Array]:
    """Measured and vertical depth of each station, in m from the log's zero; NaN if not given."""
    keys = ["depth" if "depth" in table else "md_sea", level]
    along, tvd = depths_of(table, keys, well, None, "", signed=level != "tvd")
    along, tvd = along * well.depth_unit.factor, tvd * well.depth_unit.factor
    if keys[0] not in table:
        unit = table.unit(level) or well.depth_unit
        place = [table.values(key, table.unit(key) or unit) for key in "xy"]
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
