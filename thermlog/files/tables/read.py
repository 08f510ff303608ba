"""The reader behind every kind of table: gives the tables of a text file or a workbook."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from msgspec.structs import replace

from thermlog.base.errors import InputError, NoColumnError
from thermlog.base.notices import Kind, collecting, repeat, warn
from thermlog.files.tables.grids import (
    Grid,
    blank_name_notices,
    text_grids,
    without_errors,
    workbook_grids,
)
from thermlog.files.tables.header_row import likely_header, with_header_row
from thermlog.files.tables.headings import ColumnSpec, Heading, Naming, missing_columns
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import with_well_column
from thermlog.files.text import file_sha256, is_workbook, read_bytes
from thermlog.records.measurements import listed

_UNNAMED = Naming()


def read_tables(
    path: Path,
    columns: Mapping[str, ColumnSpec],
    needed: Sequence[str],
    unnamed: Sequence[Heading] = (),
    raw: bytes | None = None,
    naming: Naming = _UNNAMED,
) -> list[Table]:
    """The table in a text file, or a table for each sheet that has the needed columns.

    `needed` lists keys of `columns`, with alternatives written as "depth|top". `unnamed` gives the
    headings for a file with no header. `raw` is the file's content, if the caller has read it.
    Warnings are kept in each table's `notices`. Without `raw`, a file is parsed once in a process,
    however many wells it serves.
    """
    columns = naming.applied_to(columns)
    if raw is not None:
        return _parsed(path, raw, columns, needed, unnamed, naming.encoding)
    wanted = tuple(columns.items()), tuple(needed), tuple(unnamed), naming.encoding
    return list(_kept(path, file_sha256(path), *wanted))


@lru_cache(maxsize=8)
def _kept(
    path: Path,
    sha256: str,  # makes a changed file miss the cache
    columns: tuple[tuple[str, ColumnSpec], ...],
    needed: tuple[str, ...],
    unnamed: tuple[Heading, ...],
    encoding: str | None,
) -> list[Table]:
    return _parsed(path, read_bytes(path), dict(columns), needed, unnamed, encoding)


def _parsed(
    path: Path,
    raw: bytes,
    columns: Mapping[str, ColumnSpec],
    needed: Sequence[str],
    unnamed: Sequence[Heading],
    encoding: str | None,
) -> list[Table]:
    with collecting() as notices:
        try:
            tables = _tables(path, raw, columns, needed, unnamed, encoding)
        except NoColumnError:
            # A table with a row per well may head their column in any way.
            others, tables = [need for need in needed if need != "well|uwi"], []
            if 0 < len(others) < len(needed):
                with suppress(InputError):
                    found = _tables(path, raw, columns, others, unnamed, encoding)
                    tables = list(filter(None, map(with_well_column, found)))
            if not tables:
                raise
    return [replace(table, notices=tuple(notices)).with_twins_chosen() for table in tables]


def read_table(
    path: Path,
    columns: Mapping[str, ColumnSpec],
    needed: Sequence[str],
    unnamed: Sequence[Heading] = (),
    naming: Naming = _UNNAMED,
) -> Table:
    """The file's first table, for data not looked up by well. Its warnings are given at once."""
    table, *others = read_tables(path, columns, needed, unnamed, naming=naming)
    repeat(table.notices)
    if others:
        remedy = "Save each sheet to a file of its own."
        warn(Kind.SHEET_LEFT_OUT, f"Only {table.where} was read.", remedy)
    return table


def tables_by_file(
    paths: Sequence[Path], naming: Naming, read: Callable[[Path, str, Naming], list[Table]]
) -> dict[Path, list[Table]]:
    """What `read` gives for each file and its SHA-256.

    Of several files, one that lacks the headings in `[columns.TABLE]` is read by its own.
    """
    tables, faults = {}, {}
    for path in paths:
        try:
            tables[path] = read(path, file_sha256(path), naming)
        except InputError as fault:
            faults[path] = fault
    for path, refusal in faults.items():
        if not naming.headings or len(faults) == len(set(paths)):
            raise refusal
        tables[path] = read(path, file_sha256(path), replace(naming, headings=()))
    return {path: tables[path] for path in paths}


def _tables(
    path: Path,
    raw: bytes,
    columns: Mapping[str, ColumnSpec],
    needed: Sequence[str],
    unnamed: Sequence[Heading],
    encoding: str | None,
) -> list[Table]:
    """The table of every sheet that has one or, for text, that of the first delimiter that fits."""
    workbook = is_workbook(raw)
    tables, faults, sheets, hidden = [], [], [], []
    grids: list[Grid] = []
    for grid in workbook_grids(raw, path) if workbook else text_grids(raw, path, encoding):
        where = f"{path.name}, sheet '{grid.sheet}'" if workbook else path.name
        sheets.append(grid.sheet)
        if grid.hidden:
            hidden.append(f"'{grid.sheet}'")
        try:
            table = with_header_row(grid, where, columns, needed, unnamed)
        except InputError as fault:
            # If an earlier delimiter gave a likely header, this one is wrong: ignore its error.
            faults += [fault] if workbook or not any(map(likely_header, grids)) else []
            continue
        if table:
            table = without_errors(table.with_twins_chosen())
            repeat(table.notices)
            repeat(blank_name_notices(table) if grid.errors_are_blank else ())
            tables.append(replace(table, sheets=sheets))
            if not workbook:
                return tables
        grids.append(grid)
    if faults:
        raise faults[0]
    unread = f"the hidden {listed('sheet', hidden)} went unread"
    if not tables:
        header = next(filter(None, map(likely_header, grids)), [])
        also = f" Also, {unread}." if hidden else ""
        raise NoColumnError(f"{path}: {missing_columns(header, columns, needed)}{also}")
    read = {table.sheet for table in tables}
    if others := [f"'{grid.sheet}'" for grid in grids if grid.rows and grid.sheet not in read]:
        text = (
            f"{path.name}: the {listed('sheet', others)} went unread, lacking the needed columns."
        )
        warn(Kind.SHEET_LEFT_OUT, text)
    if hidden:
        warn(Kind.SHEET_HIDDEN, f"{path.name}: {unread}.", "Unhide a sheet to use it.")
    return tables
