"""Handles a spreadsheet's error cells, such as #N/A, in a workbook or in its CSV export.

An error must not be read as a blank, since a blank name means the same well as the row above.
"""

import re
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from thermlog.files.tables.headings import ColumnSpec
from thermlog.files.tables.table import Table
from thermlog.notices import Kind, Notice, notice
from thermlog.records.measurements import listed

# In any language most end in ! or ?. The rest are #N/A, its translations, and LibreOffice's own.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|#(N/[ABD]|NV|I/T|Н/Д|GETTING_DATA)|Err:\d{3}")
_UNKNOWN = "#N/A"  # `parse_number` reads this as null


def is_error(cell: str) -> bool:
    """Whether a cell holds a spreadsheet's error code, such as #DIV/0!, in any language."""
    return bool(_ERROR.fullmatch(cell))


def without_errors(table: Table, columns: Mapping[str, ColumnSpec], needed: Sequence[str]) -> Table:
    """The table without its error cells, and with a warning for those that mattered.

    A row is left out where an error hides its well or sample name, or a needed value. Any other
    error is read as a missing value.
    """
    if not any(is_error(cell) for row in table.rows for cell in row):
        return table
    name_columns = _name_columns(table, columns)
    needs = [[table.found[key] for key in need.split("|") if key in table] for need in needed]
    rows, lines, lost, unknown = [], [], [], []
    above = dict.fromkeys(name_columns, "")
    is_orphan = False  # true after a row was left out, which may have held the name for this one
    for line, row in zip(table.lines, table.rows, strict=True):
        if any(row[at] for at in name_columns):
            above, is_orphan = {at: row[at] for at in name_columns}, False
        elif is_orphan:
            row = [above.get(at, cell) for at, cell in enumerate(row)]
        if any(_only_errors([row[at] for at in need]) for need in (name_columns, *needs)):
            lost.append(line)
            is_orphan = True
            continue
        if any(is_error(row[at]) for at in table.found.values()):
            unknown.append(line)
        rows.append([_mended(cell, at in table.found.values()) for at, cell in enumerate(row)])
        lines.append(line)
    cause = "an error cell, such as #N/A, an impossible date or a formula with no stored value,"
    if not rows:
        raise table.error(0, f"every row has {cause} where it needs a value. Mend them.")
    notices = [
        notice(kind, f"{table.where}, {listed('line', at)}: {cause} {outcome}.", "Mend the cell.")
        for kind, at, outcome in (
            (Kind.ROW_LEFT_OUT, lost, "hides a name or a needed value, so the row was left out"),
            (Kind.FILE_MENDED, unknown, "was read as not given, and the rest of the row was used"),
        )
        if at
    ]
    return replace(table, rows=rows, lines=lines, notices=(*table.notices, *notices))


def blank_name_notices(table: Table, columns: Mapping[str, ColumnSpec]) -> list[Notice]:
    """A warning for rows with no name, in a format whose error cells are read as blanks."""
    names = [any(row[at] for at in _name_columns(table, columns)) for row in table.rows]
    if all(names) or not any(names):
        return []
    lines = [line for line, named in zip(table.lines, names, strict=True) if not named]
    text = (
        f"{table.where}, {listed('line', lines)}: a row with no name went to the one above, but in "
        "this format an error cell such as #N/A looks blank too."
    )
    return [notice(Kind.TABLE_NAMES_NO_WELL, text, "Save it as xlsx or CSV.")]


def _name_columns(table: Table, columns: Mapping[str, ColumnSpec]) -> list[int]:
    """The positions of the columns that say which well or sample a row belongs to."""
    return [at for key, at in table.found.items() if columns[key].identifies_rows]


def _only_errors(cells: Sequence[str]) -> bool:
    """Whether the cells hold at least one error, and nothing else but blanks."""
    return any(cells) and all(is_error(cell) for cell in cells if cell)


def _mended(cell: str, is_wanted: bool) -> str:
    """The cell, with an error made blank in a wanted column and #N/A in any other."""
    return cell if not is_error(cell) else "" if is_wanted else _UNKNOWN
