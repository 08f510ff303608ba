"""Reads tables of values by depth, such as pore pressure, and the table of past climate."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.config import Config
from thermlog.base.errors import InputError, NoRowsError
from thermlog.base.log_kinds import DATA
from thermlog.base.notices import Kind, repeat, warn
from thermlog.base.units import UNITS, find_unit
from thermlog.files.tables.headings import BASE, DEPTH, TOP, ColumnSpec, Heading, Naming, column
from thermlog.files.tables.read import read_table, read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import WELL_COLUMNS, depths_of, rows_of
from thermlog.records.measurements import Points
from thermlog.records.well import Borehole

_PRESSURE = {
    "value": column("pressure", "(pore|formation)?press?(ure)? pp p", "pressure"),
    "pressure unit": column("pressure unit", "(press?(ure)?)?units?"),
}
_DEEPEST_ZERO = 200  # m; below this, a pressure of 0 stands for none
_HISTORY = {
    "time": column("years ago", "(time|age|years?|yrs?|ka|t)(ago|bp|beforepresent)?", "years"),
    "step": column(
        "step",
        "(surface)?(temp(erature)?)?(step|change) (d|delta|δ)t(emp(erature)?)?",
        "temperature_step",
    ),
}


def tables_of_points(
    path: Path, columns: Mapping[str, ColumnSpec], unnamed: Sequence[Heading], naming: Naming
) -> list[Table]:
    """The tables of a "value" by depth in a file, for all its wells.

    `unnamed` heads the columns after depth, where the file has no header.
    """
    wanted = {**WELL_COLUMNS, "depth": DEPTH, **columns, "top": TOP, "base": BASE}
    headless = (Heading("depth", "depth", "m"), *unnamed) if unnamed else ()
    return read_tables(path, wanted, ["depth|top", "depth|base", "value"], headless, naming=naming)


def table_for(well: Borehole, path: Path, tables: Sequence[Table]) -> tuple[Table, Array]:
    """This well's rows of `tables_of_points`, and their depths in m.

    A value that is given for an interval, as a drill-stem test's is, stands at the middle.
    """
    table = only_table(tables, well, path)
    is_named = all(key in table and table.is_named(key) for key in ("top", "base"))
    keys = ["top", "base"] if is_named or "depth" not in table else ["depth"]
    table = table.without(*{"top", "base", "depth"}.difference(keys))
    repeat(table.unused_notices())
    return table, np.mean(depths_of(table, keys, well, None, ""), axis=0) * well.depth_unit.factor


def only_table(tables: Sequence[Table], well: Borehole, path: Path) -> Table:
    """This well's rows. Raises an error unless exactly one of the tables has any."""
    mine = rows_of(tables, well)
    if len(mine) != 1:
        names, error = ", ".join(well.identities()), InputError if mine else NoRowsError
        raise error(f"{path}: {len(mine)} tables have rows for this well ({names}); give one.")
    return mine[0]


def pressure_tables(path: Path, config: Config) -> list[Table]:
    """The tables of pore pressure in a file, for all its wells."""
    return tables_of_points(path, _PRESSURE, (), Naming.of("pressure", config))


def read_pressure(path: Path, well: Borehole, config: Config) -> Points:
    """The well's pore pressures in MPa, at measured depths in m."""
    table, depth = table_for(well, path, pressure_tables(path, config))
    if not table.unit("value"):
        raise InputError(f"{table.where}: state the unit in the heading, as 'pressure (MPa)'.")
    values = table.values("value")
    is_unknown = (values == 0) & (depth > _DEEPEST_ZERO)
    values = checked_values(table, depth, np.where(is_unknown, np.nan, values), (0, 400), "MPa")
    return Points.sorted(table.where, depth, values)


def checked_values(
    table: Table, depth: Array, values: Array, limits: tuple[float, float], unit: str
) -> Array:
    """The values, which must lie within `limits`. One with no depth becomes NaN, with a warning."""
    values = np.where(np.isnan(depth), np.nan, table.within("value", values, limits, unit))
    if np.isnan(values).all():
        raise InputError(
            f"{table.where}: '{table.heading('value').text}' holds no value at a depth."
        )
    is_told = np.isin(table.lines, list(table.spare_lines))
    table.warn_of_left_out(np.isnan(values) & ~is_told, "no depth or no value (or 0 for none)")
    return values


def read_palaeoclimate(source: str, config: Config | None = None) -> tuple[Array, Array]:
    """The time of each change in surface temperature, in years ago, and its size in K."""
    path = DATA / "palaeoclimate_example.csv" if source == "example" else Path(source)
    headless = (Heading("time", "time", "yr"), Heading("step", "step", "K"))
    naming = Naming.of("palaeoclimate", None if source == "example" else config)
    table = read_table(path, _HISTORY, ["time", "step"], headless, naming)
    name = table.heading("time").name.lower()
    unit = table.unit("time") or find_unit("years", name.replace("ago", "").strip("_ "))
    if not unit:
        unit = UNITS["years"][0]
        warn(Kind.UNIT_ASSUMED, f"{table.where} states no unit of time; years were assumed.")
    repeat(table.unused_notices())
    years, steps = table.values("time", unit), table.values("step")
    if (wrong := ~(years > 0) | ~(np.abs(steps) <= 60)).any():
        raise table.error(
            int(wrong.argmax()), "needs a time ago above zero, and a step of -60 to 60 K."
        )
    return years, steps
