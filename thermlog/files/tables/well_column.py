"""Finds which rows of a table name which well, whatever their column is headed."""

import re
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.files.numbers import parse_number
from thermlog.files.tables.table import Table
from thermlog.records.well import Well, name_key

_SAYS_WELL = re.compile(r"well|wlb|bore|hole|uwi|puits|pozo|po[cç]o|bohr|скв|井")
_ABOUT_A_WELL = re.compile("size|diam|date|sect|type|status|run")
_ID_DIGITS = 7  # a shorter number is too often a count or a depth to be taken for a well


def headed_columns(table: Table) -> list[int]:
    """The positions of the columns that are headed as wells, and are not empty."""
    return [
        table.found[key]
        for key in ("well", "uwi")
        if key in table and any(row[table.found[key]] for row in table.rows)
    ]


def well_columns(table: Table, well: Well) -> list[int]:
    """The positions of the columns that say which well a row is for; none if no column does.

    The headings decide where they lead to this well. Next comes any column that holds its name or
    UWI, and last one that seems to hold other wells, whose rows this well must not take.
    """
    headed = headed_columns(table)
    if table.is_named("well") or table.is_named("uwi") or rows_named(table, headed, well):
        return headed
    free = _columns_of_names(table)
    if own := [at for at in free if rows_named(table, [at], well)]:
        # Beside a headed column, it may as well be a parent hole or a neighbour.
        own = [at for at in own if not headed or _names_the_same(table, at, headed[0])]
    return own[:1] or headed or [at for at in free if _holds_wells(table, at, well)][:1]


def may_name_wells(tables: Sequence[Table]) -> bool:
    """Whether a file has a sheet for each well, or a column that seems to name wells."""
    table = tables[0]
    free = [] if table.is_named("well") else _columns_of_names(table)
    return (
        len(tables) > 1
        or bool(headed_columns(table))
        or any(_is_headed_like_wells(table, at) or _parts_formations(table, at) for at in free)
    )


def with_well_column(table: Table) -> Table | None:
    """A table with a row per well, with its first column of distinct names as that of the wells.

    None if it has no such column.
    """
    distinct = (
        at for at in _columns_of_names(table) if len(names_in(table, at)) == len(table.rows)
    )
    return next((replace(table, found={"well": at, **table.found}) for at in distinct), None)


def bears_name(text: str, well: Well) -> bool:
    """Whether a text, such as a file's name, holds one of the well's names."""
    return any(f" {name_key(name)} " in f" {name_key(text)} " for name in well.identities())


def bears_like_name(text: str, well: Well) -> bool:
    """Whether a text holds a name that is built like the well's."""
    return any(f" {shape} " in f" {_shape(text)} " for shape in _shapes(well))


def rows_named(table: Table, columns: list[int], well: Well) -> list[int]:
    """The indices of the rows that one of these columns gives to the well."""
    key = "rows by well", *columns
    if key not in table.memo:
        rows: dict[str, list[int]] = {}
        names: set[str] = set()
        for index, row in enumerate(table.rows):
            # Spreadsheets often name a well on its first row alone.
            names = {name_key(row[at]) for at in columns if row[at]} or names
            for name in names or {""}:
                rows.setdefault(name, []).append(index)
        table.memo[key] = rows
    keys = set(map(name_key, well.identities())) - {""}
    return sorted({index for name in keys for index in table.memo[key].get(name, ())})


def names_in(table: Table, at: int) -> list[str]:
    """The distinct cells of a column, in order."""
    return list(dict.fromkeys(row[at] for row in table.rows if row[at]))


def _columns_of_names(table: Table) -> list[int]:
    """The columns that no reader wants, and that hold words or long identifiers."""
    if "names" not in table.memo:
        table.memo["names"] = [
            at
            for at, heading in enumerate(table.headings)
            if at not in table.found.values()
            and not heading.unit
            and (cells := names_in(table, at))
            and sum(map(_may_be_name, cells)) > len(cells) / 2
        ]
    return list(table.memo["names"])


def _may_be_name(cell: str) -> bool:
    return len(cell) >= _ID_DIGITS if cell.isdigit() else parse_number(cell) is None


def _filled_down(table: Table, at: int) -> list[str]:
    cells = [row[at] for row in table.rows]
    return [cells[i] for i in np.maximum.accumulate([i * bool(c) for i, c in enumerate(cells)])]


def _names_the_same(table: Table, one: int, other: int) -> bool:
    """Whether each name in one column goes with a single name in the other."""
    pairs = set(zip(_filled_down(table, one), _filled_down(table, other), strict=True))
    return len(pairs) == len({name for name, _ in pairs})


def _holds_wells(table: Table, at: int, well: Well) -> bool:
    """Whether a column that does not name this well seems to name others.

    So it does if its cells are built like this well's name, if it is headed like a column of wells
    and its cells are numbered, or if the same formations come again under each of its cells.
    """
    names, shapes = names_in(table, at), _shapes(well)
    return (
        sum(_shape(name) in shapes for name in names) >= len(names) / 2
        or _is_headed_like_wells(table, at)
        or _parts_formations(table, at)
    )


def _is_headed_like_wells(table: Table, at: int) -> bool:
    heading, names = table.headings[at].plain, names_in(table, at)
    is_numbered = sum(bool(re.search(r"\d", name)) for name in names) > len(names) / 2
    return bool(is_numbered and _SAYS_WELL.search(heading) and not _ABOUT_A_WELL.search(heading))


def _shapes(well: Well) -> set[str]:
    """The shapes of the well's numbered names, less those that a date or a count may have."""
    stated = (name for name in (*well.identity, well.value("API")) if re.search(r"\d", name))
    return set(map(_shape, stated)) - {"#", "# #", "# # #"}


def _shape(name: str) -> str:
    """A name with its numbers masked, so that the wells of one field look alike."""
    long_ones = re.sub(r"\d{9,}", "ID", name_key(name))
    return re.sub(r"\d+", "#", long_ones)


def _parts_formations(table: Table, at: int) -> bool:
    """Whether formations repeat while depth starts again, but hardly under one cell of a column."""
    depth_keys = ("top", "depth", "base", "subsea", "elevation")
    depth_key = next((key for key in depth_keys if key in table), "")
    if "name" not in table or not depth_key:
        return False
    formations, groups = table.texts("name"), _filled_down(table, at)
    depth = np.abs(np.array([parse_number(cell) for cell in table.texts(depth_key)], float))
    repeats = len(formations) - len(set(formations))
    left = len(formations) - len(set(zip(groups, formations, strict=True)))
    # A column of remarks, which differ on every row, parts any table.
    is_grouped = len(set(groups)) < len(groups) or len(set(formations)) == 1
    starts_again = bool((np.diff(depth) < 0).any())
    return repeats >= len(formations) / 4 and left <= repeats / 4 and is_grouped and starts_again
