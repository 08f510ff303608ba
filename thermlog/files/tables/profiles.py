"""Reads tables of values by depth, such as pore pressure, and the table of past climate."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.config import Config
from thermlog.base.errors import InputError, NoRowsError
from thermlog.base.log_kinds import DATA
from thermlog.base.notices import Kind, warn
from thermlog.base.units import UNITS, find_unit
from thermlog.files.tables.headings import BASE, DEPTH, TOP, ColumnSpec, Heading, Naming, column
from thermlog.files.tables.read import read_table, read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import WELL_COLUMNS, depths_of, rows_of
from thermlog.records.measurements import Points
from thermlog.records.well import Borehole

_PRESSURE = column("pressure", "(pore|formation)?press?(ure)? pp p", "pressure")
_HISTORY = {
    "time": column("years ago", "(time|age|years?|yrs?|ka|t)(ago|bp|beforepresent)?", "years"),
    "step": column(
        "step",
        "(surface)?(temp(erature)?)?(step|change) (d|delta|δ)t(emp(erature)?)?",
        "temperature",
    ),
}


def table_for(
    well: Borehole,
    path: Path,
    columns: Mapping[str, ColumnSpec],
    needed: str,
    unnamed: Sequence[Heading],
    naming: Naming,
) -> tuple[Table, Array]:
    """This well's rows of a table of values by depth, and their depths in m.

    `unnamed` heads the columns after depth, where the file has no header. A value that is
    given for an interval, as a drill-stem test's is, stands at the middle.
    """
    wanted = {**WELL_COLUMNS, "depth": DEPTH, **columns, "top": TOP, "base": BASE}
    headless = (Heading("depth", "depth", "m"), *unnamed) if unnamed else ()
    tables = read_tables(path, wanted, ["depth|top", "depth|base", needed], headless, naming=naming)
    table = only_table(tables, well, path)
    is_named = all(key in table and table.is_named(key) for key in ("top", "base"))
    keys = ["top", "base"] if is_named or "depth" not in table else ["depth"]
    return table, np.mean(depths_of(table, keys, well, None, ""), axis=0) * well.depth_unit.factor


def only_table(tables: Sequence[Table], well: Borehole, path: Path) -> Table:
    """This well's rows. Raises an error unless exactly one of the tables has any."""
    mine = rows_of(tables, well)
    if len(mine) != 1:
        names, error = ", ".join(well.identities()), InputError if mine else NoRowsError
        raise error(f"{path}: {len(mine)} tables have rows for this well ({names}); give one.")
    return mine[0]


def read_pressure(path: Path, well: Borehole, config: Config) -> Points:
    """The well's pore pressures in MPa, at measured depths in m."""
    table, depth = table_for(
        well, path, {"value": _PRESSURE}, "value", (), Naming.of("pressure", config)
    )
    if not (unit := table.unit("value", "pressure")):
        raise InputError(f"{table.where}: state the unit in the heading, as 'pressure (MPa)'.")
    return checked_points(table, depth, unit.convert(table.numbers("value")), (0, 400), "MPa")


def checked_points(
    table: Table, depth: Array, values: Array, limits: tuple[float, float], unit: str
) -> Points:
    """The values at their depths in m. Each needs a depth, and must lie within `limits`."""
    known = ~np.isnan(values)
    if (wrong := known & (np.isnan(depth) | (values < limits[0]) | (values > limits[1]))).any():
        message = f"needs a depth, and a value of {limits[0]:g} to {limits[1]:g} {unit}."
        raise table.error(int(wrong.argmax()), message)
    if not known.any():
        raise InputError(f"{table.where}: '{table.heading('value').text}' holds no value.")
    return Points.sorted(table.where, depth, values)


def read_palaeoclimate(source: str, config: Config | None = None) -> tuple[Array, Array]:
    """The time of each change in surface temperature, in years ago, and its size in K."""
    path = DATA / "palaeoclimate_example.csv" if source == "example" else Path(source)
    headless = (Heading("time", "time", "yr"), Heading("step", "step", "K"))
    naming = Naming.of("palaeoclimate", None if source == "example" else config)
    table = read_table(path, _HISTORY, ["time", "step"], headless, naming)
    name = table.heading("time").name.lower()
    unit = table.unit("time", "years") or find_unit("years", name.replace("ago", "").strip("_ "))
    if not unit:
        unit = UNITS["years"][0]
        warn(Kind.UNIT_ASSUMED, f"{table.where} states no unit of time; years were assumed.")
    years = unit.convert(table.numbers("time", keep_positive=True))
    degree = table.unit("step", "temperature")
    steps = table.numbers("step") * (degree.factor if degree else 1)
    if (wrong := ~(years > 0) | ~(np.abs(steps) <= 60)).any():
        raise table.error(
            int(wrong.argmax()), "needs a time ago above zero, and a step of -60 to 60 K."
        )
    return years, steps
