"""Finds which rows of a table belong to which well, and their depths in the unit of that well."""

import re
from collections.abc import Iterator, Sequence, Set
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, collecting, repeat, warn
from thermlog.base.units import Unit, find_unit
from thermlog.files.numbers import parse_number
from thermlog.files.tables.headings import UWI, WELL, column
from thermlog.files.tables.table import Table
from thermlog.records.well import Borehole, name_key

WELL_COLUMNS = {"well": WELL, "uwi": UWI, "depth unit": column("depth unit", "depthunits? uom")}
UNITS_COLUMN = column("unit", "units?")  # to come last, since in tops it may name the formation

_SAYS_WELL = re.compile(r"well|wlb|bore|hole|uwi|puits|pozo|po[cç]o|bohr|скв|井")
_ABOUT_A_WELL = re.compile("size|diam|date|sect|type|status|run")
_FROM_SEA = re.compile(r"(?i)sea level$")
_ID_DIGITS = 7  # a shorter number is too often a count or a depth to be taken for a well


def rows_of(tables: Sequence[Table], well: Borehole) -> list[Table]:
    """The tables that have rows for this well, each cut down to those rows.

    A well is found in a column of wells, or by a sheet's name. A single table that names no well
    is used whole.
    """
    mine, others = [], []
    for table in tables:
        if columns := well_columns(table, well):
            rows = _rows_named(table, columns, well)
            own = replace(table.at_rows(rows), found=table.found | {"chosen by": columns[0]})
            mine += [own.with_twins_chosen()] if rows else []
            others += [] if rows else _names_in(table, columns[0])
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
    repeat(each for table in mine or tables[:1] for each in table.notices)
    return mine


def files_for(well: Borehole, files: dict[Path, list[Table]], of: str) -> dict[Path, list[Table]]:
    """The files that have rows for the well, or all of them if none has.

    Of those that name no well inside, any named for this well are preferred, and any named for
    another are left out.
    """
    if len(files) == 1:
        return files
    with collecting():
        mine = {path: tables for path, tables in files.items() if rows_of(tables, well)}
    nameless = {
        p for p, tables in mine.items() if len(tables) == 1 and not well_columns(tables[0], well)
    }
    own = {path for path in nameless if bears_name(path.stem, well)}
    # The log's file may be elm.las, whose name the tables of both Elm-1 and Elm-2 bear.
    stated = [f" {name_key(name)} " for name in well.stated_names()]
    if exact := {path for path in own if any(n in f" {name_key(path.stem)} " for n in stated)}:
        own = exact | {path for path in own if not bears_like_name(path.stem, well)}
    foreign = {path for path in nameless - own if own or bears_like_name(path.stem, well)}
    if foreign and foreign == mine.keys():
        warn(
            Kind.NO_ROWS_FOR_WELL,
            f"The files of {of} seem to be named for other wells than '{well.name}', and were "
            "not used.",
            "Give them a 'well' column.",
        )
    return {path: tables for path, tables in (mine or files).items() if path not in foreign}


def _say_found(table: Table, at: int, names_this_well: bool) -> None:
    """Says which column was taken for that of the wells, where its heading did not tell."""
    why = "holds this well's name" if names_this_well else "seems to hold several wells"
    heading = table.headings[at].text
    warn(Kind.TABLE_FORM, f"{table.where}: rows were chosen by '{heading}', which {why}.")


def _check_sheet(table: Table, well: Borehole) -> None:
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
    well: Borehole,
    assumed: str | None,
    title: str,
    signed: bool = False,
) -> list[Array]:
    """The columns named by `keys`, in the well's depth unit; NaN for an absent column.

    The unit comes from a heading, a column of units, `assumed` or the log, in that order. `title`
    is the config table whose depth_unit a warning suggests. `signed` allows all values to be
    negative, as elevations may be.
    """
    stated = {key: table.unit(key) for key in keys if key in table}
    unit = next(filter(None, [*stated.values(), find_unit("depth", assumed or "")]), None)
    if not unit:
        unit = well.depth_unit
        warn(
            Kind.DEPTH_UNIT_ASSUMED,
            f"{table.where} states no depth unit; the log's ({unit.name}) was assumed.",
            f"Write it in the heading, as '{table.heading(next(iter(stated))).name} ({unit.name})'"
            + (f", or set {title}.depth_unit." if title else "."),
        )
    depths = [
        table.values(key, Unit("", (stated.get(key) or unit).factor / well.depth_unit.factor))
        for key in keys
    ]
    from_sea = any(_FROM_SEA.search(table.heading(key).name) for key in stated)
    is_negative = np.less(depths, 0).any() and not np.greater(depths, 0).any()
    if (from_sea or is_negative) and not signed:
        raise InputError(
            f"{table.where}: the depths {'count from sea level' if from_sea else 'are negative'}. "
            "Give depths along the hole, not elevations."
        )
    return depths


def _headed_columns(table: Table) -> list[int]:
    """The positions of the columns that are headed as wells, and are not empty."""
    return [
        table.found[key]
        for key in ("well", "uwi")
        if key in table and any(row[table.found[key]] for row in table.rows)
    ]


def well_columns(table: Table, well: Borehole) -> list[int]:
    """The positions of the columns that say which well a row is for; none if no column does.

    The headings decide where they lead to this well. Next comes any column that holds its name or
    UWI, and last one that seems to hold other wells, whose rows this well must not take.
    """
    headed = _headed_columns(table)
    if table.is_named("well") or table.is_named("uwi") or _rows_named(table, headed, well):
        return headed
    free = _columns_of_names(table)
    if own := [at for at in free if _rows_named(table, [at], well)]:
        # Beside a headed column, it may as well be a parent hole or a neighbour.
        own = [at for at in own if not headed or _names_the_same(table, at, headed[0])]
    return own[:1] or headed or [at for at in free if _holds_wells(table, at, well)][:1]


def may_name_wells(tables: Sequence[Table]) -> bool:
    """Whether a file has a sheet for each well, or a column that seems to name wells."""
    table = tables[0]
    free = [] if table.is_named("well") else _columns_of_names(table)
    return (
        len(tables) > 1
        or bool(_headed_columns(table))
        or any(_is_headed_like_wells(table, at) or _parts_formations(table, at) for at in free)
    )


def with_well_column(table: Table) -> Table | None:
    """A table with a row per well, with its first column of distinct names as that of the wells.

    None if it has no such column.
    """
    distinct = (
        at for at in _columns_of_names(table) if len(_names_in(table, at)) == len(table.rows)
    )
    return next((replace(table, found={"well": at, **table.found}) for at in distinct), None)


def bears_name(text: str, well: Borehole) -> bool:
    """Whether a text, such as a file's name, holds one of the well's names."""
    return any(f" {name_key(name)} " in f" {name_key(text)} " for name in well.identities())


def bears_like_name(text: str, well: Borehole) -> bool:
    """Whether a text holds a name that is built like the well's."""
    return any(f" {shape} " in f" {_shape(text)} " for shape in _shapes(well))


def _rows_named(table: Table, columns: list[int], well: Borehole) -> list[int]:
    """The indices of the rows that one of these columns gives to the well."""
    keys, rows = set(map(name_key, well.identities())) - {""}, _rows_by_name(table, columns)
    return sorted({index for name in keys for index in rows.get(name, ())})


def _rows_by_name(table: Table, columns: list[int]) -> dict[str, list[int]]:
    """The indices of the rows for each `name_key` in these columns."""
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
    found: dict[str, list[int]] = table.memo[key]
    return found


def rows_by_well(table: Table) -> list[list[int]]:
    """The indices of the rows of each well, as far as the table alone tells its wells apart."""
    parting = (
        at
        for at in _columns_of_names(table)
        if _is_headed_like_wells(table, at) or _parts_formations(table, at)
    )
    return list(_rows_by_name(table, (_headed_columns(table) or list(parting))[:1]).values())


def rows_of_no_well(tables: Sequence[Table], keys: Set[str]) -> Iterator[tuple[str, Table, int]]:
    """The name, table and line of each row of a file that is for none of these `name_key`s."""
    for table in tables:
        free = [] if table.is_named("well") or table.is_named("uwi") else _columns_of_names(table)
        own = [at for at in free if keys & _rows_by_name(table, [at]).keys()]
        if columns := _headed_columns(table) or own[:1]:
            rows = _rows_by_name(table, [*columns, *own[:1]])
            taken = {row for key in keys & rows.keys() for row in rows[key]}
            names = enumerate(_filled_down(table, columns[0]))
            yield from ((name, table, table.lines[row]) for row, name in names if row not in taken)
        elif len(tables) > 1 and name_key(table.sheet) not in keys:
            yield from ((table.sheet, table, line) for line in table.lines)


def _names_in(table: Table, at: int) -> list[str]:
    """The distinct cells of a column, in order."""
    return list(dict.fromkeys(row[at] for row in table.rows if row[at]))


def _columns_of_names(table: Table) -> list[int]:
    """The columns that no reader wants, and that hold words or long identifiers."""
    if "names" not in table.memo:
        table.memo["names"] = [
            at
            for at in table.free()
            if not table.headings[at].unit
            and (cells := _names_in(table, at))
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


def _holds_wells(table: Table, at: int, well: Borehole) -> bool:
    """Whether a column that does not name this well seems to name others.

    So it does if its cells are built like this well's name, if it is headed like a column of wells
    and its cells are numbered, or if the same formations come again under each of its cells.
    """
    names, shapes = _names_in(table, at), _shapes(well)
    return (
        sum(_shape(name) in shapes for name in names) >= len(names) / 2
        or _is_headed_like_wells(table, at)
        or _parts_formations(table, at)
    )


def _is_headed_like_wells(table: Table, at: int) -> bool:
    heading, names = table.headings[at].plain, _names_in(table, at)
    is_numbered = sum(bool(re.search(r"\d", name)) for name in names) > len(names) / 2
    return bool(is_numbered and _SAYS_WELL.search(heading) and not _ABOUT_A_WELL.search(heading))


def _shapes(well: Borehole) -> set[str]:
    """The shapes of the well's numbered names, less those that a date or a count may have."""
    stated = (name for name in well.stated_names() if re.search(r"\d", name))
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
