"""Reads the other layouts of tops: with bases or thicknesses, or with a column per formation."""

import re

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.errors import InputError
from thermlog.files.numbers import parse_number
from thermlog.files.tables.error_cells import is_error
from thermlog.files.tables.headings import Heading
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import depths_of
from thermlog.notices import Kind, notice, warn
from thermlog.records.well import Well

# Headings of a wide table that describe the well, and are not formations.
_ABOUT_THE_WELL = re.compile(
    r"(surface|utm)?([xy]|easting|northing|lat(itude)?|long?(itude)?)|e?r?kb\w{0,9}|e?gl|df|rt|td"
    r"|(total|water)depth|\w*elev(ation)?|datum|(spud)?(year|date)|id|no|"
)
# Words that show that a column does not hold tops in measured depth.
_NOT_A_TOP = re.compile(r"tvd|thick|\b(ss|subsea|base|bottom)\b", re.IGNORECASE)


def tops_and_bases(table: Table, well: Well, assumed_unit: str | None) -> tuple[Array, Array]:
    """The top and the base of each row's formation, in the well's unit; NaN where unknown."""
    keys = ("top" if "top" in table else "depth", "base", "thickness")
    top, base, thickness = depths_of(table, keys, well, assumed_unit, "tops")
    if keys[0] in table:
        return top, first_known(base, top + thickness)
    if "thickness" in table:
        return base - thickness, base
    if np.isnan(base).any():
        raise table.error(int(np.isnan(base).argmax()), "with bases only, every row needs one.")
    warn(
        Kind.TABLE_FORM,
        f"{table.where} gives bases only. Each formation starts at the base above it, and the "
        "first at the top of the log.",
    )
    start = min(well.metres[0] / well.depth_unit.factor, base.min())
    return np.append(start, np.sort(base))[np.searchsorted(np.sort(base), base)], base


def tops_from_wide_table(table: Table) -> Table | None:
    """Reshapes a table with a row per well and a column per formation to a row per top.

    None where the table does not have that layout.
    """
    columns = {
        at: heading
        for at, heading in enumerate(table.headings)
        if at not in table.found.values()
        and not _ABOUT_THE_WELL.fullmatch(heading.plain)
        and any(
            parse_number(row[at]) is not None
            for row in table.rows
            if row[at] and not is_error(row[at])
        )
    }
    wells = list(zip(table.texts("well"), table.texts("uwi"), strict=True))
    doubtful = any(
        _NOT_A_TOP.search(heading.text.replace("_", " ")) for heading in columns.values()
    )
    if len(columns) < 2 or doubtful or len(set(wells)) < len(wells):
        return None
    units = {heading.unit for heading in columns.values()} - {""}
    if len(units) > 1:
        raise InputError(
            f"{table.where}: give all tops in one unit, not {', '.join(sorted(units))}."
        )
    cells = [
        (line, [*(row[at] for at in table.found.values()), heading.name, row[column]])
        for line, row in zip(table.lines, table.rows, strict=True)
        for column, heading in columns.items()
        if row[column]
    ]
    names = ", ".join(heading.name for heading in columns.values())
    said = notice(Kind.TABLE_FORM, f"{table.where}: these columns were read as tops: {names}.")
    top = Heading("top", "top", "".join(units))
    return replace(
        table,
        headings=[*map(table.heading, table.found), Heading("formation", "formation"), top],
        found={key: at for at, key in enumerate([*table.found, "name", "top"])},
        rows=[row for _, row in cells],
        lines=[line for line, _ in cells],
        notices=(*table.notices, said),
    )
