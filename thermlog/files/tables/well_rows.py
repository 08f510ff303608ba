"""The rows of a table that belong to one well, and their depths in that well's unit."""

import re
from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.base.units import find_unit
from thermlog.files.tables.headings import UWI, WELL, column
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_column import names_in, rows_named, well_columns
from thermlog.notices import Kind, repeat, warn
from thermlog.records.well import Well

WELL_COLUMNS = {"well": WELL, "uwi": UWI, "unit": column("depth unit", "depthunits? uom")}
UNITS_COLUMN = column("unit", "units?")  # to come last, since in tops it may name the formation


def rows_of(tables: Sequence[Table], well: Well) -> list[Table]:
    """The tables that have rows for this well, each cut down to those rows.

    A well is found in a column of wells, or by a sheet's name. A single table that names no well
    is used whole.
    """
    mine, others = [], []
    for table in tables:
        if columns := well_columns(table, well):
            rows = rows_named(table, columns, well)
            mine += [table.at_rows(rows)] if rows else []
            others += [] if rows else names_in(table, columns[0])
            if columns[0] not in table.found.values():
                _say_found(table, columns[0], bool(rows))
        elif len(tables) == 1 or well.is_called(table.sheet):
            _check_sheet(table, well)
            mine.append(table)
        else:
            others.append(table.sheet)
    if not mine:
        setting = tables[0].columns["well"].setting
        warn(
            Kind.NO_ROWS_FOR_WELL,
            f"{tables[0].where} has no rows for well '{well.name}' and was not used. It names "
            f"{', '.join(others[:4])}{', ...' * (len(others) > 4)}.",
            "Use the name or UWI of the log's header"
            + (f', or set {setting} to the right heading, or to "none".' if setting else "."),
        )
    repeat(tables[0].notices)
    return mine


def _say_found(table: Table, at: int, names_this_well: bool) -> None:
    """Says which column was taken for that of the wells, where its heading did not tell."""
    why = "holds this well's name" if names_this_well else "seems to hold several wells"
    heading = table.headings[at].text
    warn(Kind.TABLE_FORM, f"{table.where}: rows were chosen by '{heading}', which {why}.")


def _check_sheet(table: Table, well: Well) -> None:
    """Refuses or doubts the only sheet with a table, where it may be another well's."""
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
