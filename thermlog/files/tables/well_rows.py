"""The rows of a table that belong to one well, and their depths in that well's unit."""

import re
from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.base.units import find_unit
from thermlog.files.tables.headings import UWI, WELL, column
from thermlog.files.tables.table import Table
from thermlog.notices import Kind, repeat, warn
from thermlog.records.well import Well

WELL_COLUMNS = {"well": WELL, "uwi": UWI, "unit": column("depth unit", "depthunits? uom")}


def rows_of(tables: Sequence[Table], well: Well) -> list[Table]:
    """The tables that have rows for this well, each cut down to those rows.

    A well is found by a well or UWI column, or by a sheet's name. A single table that names no well
    is used whole.
    """
    mine, others = [], []
    for table in tables:
        names = _well_names(table, well, len(tables) > 1)
        distinct = list(dict.fromkeys(name for cells in names for name in cells if name))
        matching = set(filter(well.is_called, distinct))
        if matching:
            table = table.take(not matching.isdisjoint(row) for row in zip(*names, strict=True))
        if matching or not distinct:
            mine.append(table)
        others += distinct
    if not mine:
        warn(
            Kind.NO_ROWS_FOR_WELL,
            f"{tables[0].where} has no rows for well '{well.name}' and was not used. It names "
            f"{', '.join(others[:4])}{', ...' * (len(others) > 4)}.",
            "Use the name or UWI of the log's header.",
        )
    repeat(tables[0].notices)
    return mine


def _well_names(table: Table, well: Well, one_of_many: bool) -> list[list[str]]:
    """The well name of each row, as a list for each naming column. Empty if no well is named."""
    columns = [table.texts(key) for key in ("well", "uwi") if any(table.texts(key))]
    if columns:
        # Spreadsheets often name a well on its first row alone.
        rows = list(zip(*columns, strict=True))
        named = np.maximum.accumulate([at if any(row) else 0 for at, row in enumerate(rows)])
        return [[cells[at] for at in named] for cells in columns]
    if one_of_many:
        return [[table.sheet] * len(table.rows)]
    if table.sheet and not well.is_called(table.sheet):
        if own := next(filter(well.is_called, table.sheets), None):
            raise InputError(
                f"{table.where} has the needed columns, but this well's sheet '{own}' does not, "
                "or is hidden."
            )
        # A sheet with a number in its name, other than "Sheet1", may be named after another well.
        if re.search(r"\d", table.sheet) and not re.fullmatch(r"[^\W\d]+1", table.sheet):
            warn(
                Kind.TABLE_NAMES_NO_WELL,
                f"{table.where} was used for well '{well.name}'.",
                "Check that it is meant.",
            )
    return []


def depths_of(
    table: Table,
    keys: Sequence[str],
    well: Well,
    assumed: str | None,
    title: str,
    signed: bool = False,
) -> list[Array]:
    """The columns named by `keys`, in the well's depth unit; NaN for an absent column.

    The unit comes from a heading, a column of units, `assumed` or the log, in that order. `title`
    is the config table whose depth_unit a warning suggests. `signed` allows all values to be
    negative, as elevations may be.
    """
    stated = {key: table.unit(key, "depth") for key in keys if key in table}
    values = np.concatenate([table.numbers(key, keep_positive=True) for key in stated])
    if (values < 0).any() and not (values > 0).any() and not signed:
        raise InputError(
            f"{table.where}: the depths are negative. Give depths along the hole, not elevations."
        )
    in_cells = {
        find_unit("depth", cell) for key in ("unit", "units") for cell in table.texts(key) if cell
    } - {None}
    if len(in_cells) > 1:
        raise InputError(f"{table.where}: the rows of '{well.name}' are in several depth units.")
    unit = next(
        filter(None, [*stated.values(), *in_cells, find_unit("depth", assumed or "")]), None
    )
    if not unit:
        unit = well.depth_unit
        warn(
            Kind.DEPTH_UNIT_ASSUMED,
            f"{table.where} states no depth unit; the log's ({unit.name}) was assumed.",
            f"Write it in the heading, as '{table.heading(next(iter(stated))).name} ({unit.name})'"
            + (f", or set {title}.depth_unit." if title else "."),
        )
    return [
        table.numbers(key, keep_positive=True)
        * ((stated.get(key) or unit).factor / well.depth_unit.factor)
        for key in keys
    ]
