"""Reads CSV, spaced text and workbooks as grids of text cells, and deals with error cells."""

import csv
import io
import re
import warnings
import zipfile
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from msgspec import Struct, field
from msgspec.structs import replace

from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, Notice, notice
from thermlog.files.tables.table import Table
from thermlog.files.text import to_utf8
from thermlog.records.measurements import listed

SPACES = " "

# In any language most end in ! or ?. The rest are #N/A, its translations, and LibreOffice's own.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|#(N/[ABD]|NV|I/T|Н/Д|GETTING_DATA)|Err:\d{3}")
_UNKNOWN = "#N/A"  # `parse_number` reads this as null
_DAY_ZERO = datetime(1899, 12, 31)

_MOST_CELLS = 50_000_000  # in a sheet's non-empty rows and columns; they take 400 MB
_MEMORY = 2**29, 400  # bytes: a fixed amount, plus an amount per byte of the zipped file


class Grid(Struct, frozen=True):
    """The text cells of a sheet, or of a text file split at one delimiter."""

    rows: list[tuple[int, list[str]]]  # line number and cells; no empty rows
    delimiter: str = ""  # empty for a workbook
    sheet: str = ""
    hidden: bool = False
    errors_are_blank: bool = False  # true where the library reads error cells as blanks
    # By line, the rows that a merged cell reaches from above, with its text in them.
    unmerged: dict[int, list[str]] = field(default_factory=dict)


def text_grids(raw: bytes, path: Path, encoding: str | None) -> Iterator[Grid]:
    """A grid for each delimiter that the text may use, for the caller to choose from."""
    text = to_utf8(raw, path, encoding).decode()
    if special := _petrel_grid(text) or _ags_grid(text):
        yield special
        return
    for mark in (mark for mark in "\t;,|" if mark in text):
        reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)
        try:
            yield Grid(_filled((reader.line_num, row) for row in reader), mark)
        except csv.Error as error:
            raise InputError(
                f"{path}, line {reader.line_num}: {error}. Check its quotes."
            ) from None
    # First split at two or more spaces, where a line has them, so that names may hold one.
    lines = text.split("\n")
    narrow = [_cells(r"\S+(?: [(\[][^)\]]*[)\]])?", line) for line in lines]
    wide = (_cells(r"\S+(?: \S+)*", line) for line in lines)
    wide = (one if len(one) > 1 else other for one, other in zip(wide, narrow, strict=True))
    for split in (wide, narrow):
        yield Grid(_filled(enumerate(split, 1)), SPACES)


def _cells(pattern: str, line: str) -> list[str]:
    """The parts of a line that are quoted, or else match the pattern."""
    return [part.strip('"') for part in re.findall(f'"[^"]*"|{pattern}', line)]


def _ags_grid(text: str) -> Grid | None:
    """The grid of the geology in an AGS 4 file, or None for any other text."""
    if not (group := re.search(r'(?ms)^"GROUP","GEOL".*?(?=^"GROUP"|\Z)', text)):
        return None
    lines = enumerate(group[0].split("\n"), text.count("\n", 0, group.start()) + 1)
    rows = ((line, re.findall(r'"((?:[^"]|"")*)"', cells)) for line, cells in lines)
    kept = (["HEADING"], ["UNIT"], ["DATA"])
    return Grid(_filled((line, row[1:]) for line, row in rows if row[:1] in kept), ",")


def _petrel_grid(text: str) -> Grid | None:
    """The grid of a Petrel export, or None for any other text.

    Petrel lists its headings one to a line, and states the depth unit in a comment.
    """
    block = re.search(r"(?ms)^BEGIN HEADER\s*$(.*?)^END HEADER", text)
    if not block:
        return None
    unit = re.search(r"(?i)unit in depth:[ \t]*(\w+)", text)
    names = [line.split(",")[-1].strip() for line in block[1].strip().split("\n")]
    header = [f"MD ({unit[1]})" if unit and name == "MD" else name for name in names]
    # Z is an elevation here, never a depth along the hole.
    header = ["Elevation" if name == "Z" else name for name in header]
    lines = text[block.end() :].split("\n")[1:]
    rows = (_cells(r"\S+", line) for line in lines)
    return Grid(_filled(enumerate([header, *rows], text.count("\n", 0, block.end()) + 1)), SPACES)


def _filled(rows: Iterator[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """The numbered rows with their cells stripped, less empty rows, rulers and code fences."""
    stripped = ((line, [cell.strip() for cell in cells]) for line, cells in rows)
    ruler = re.compile(r"[-=_+| ]*|```\w*")
    return [(line, cells) for line, cells in stripped if not ruler.fullmatch("".join(cells))]


def workbook_grids(raw: bytes, path: Path) -> list[Grid]:
    """A grid for each sheet. A hidden sheet's grid has no rows."""
    from thermlog.files.child_process import read_in_child

    def unreadable(cause: str) -> InputError:
        return InputError(
            f"{path}: not a workbook that can be read ({cause}). If it opens in a spreadsheet, "
            "clear any stray cell far from the table and any impossible date, or save it as CSV."
        )

    reader = f"{__name__}:calamine_grids"
    try:
        return _streamed(raw) or read_in_child(reader, path, len(raw), _MEMORY, unreadable)
    except MemoryError as error:
        raise unreadable(str(error) or "it does not fit in memory") from None


def _streamed(raw: bytes) -> list[Grid]:
    """The grids as openpyxl reads them, or an empty list where it cannot read the file."""
    import openpyxl

    def opened(data_only: bool) -> Any:
        file = io.BytesIO(raw)
        book = openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # else each row is padded to the farthest cell
        return closing(book)

    # It warns of styles that it drops, and of an impossible date, which it makes an error cell.
    with warnings.catch_warnings(action="ignore"):
        try:
            # Scripts store 0 for each formula, and ask the spreadsheet to calculate it on loading.
            settings = zipfile.ZipFile(io.BytesIO(raw)).read("xl/workbook.xml")
            unset = (None, 0) if re.search(rb'fullCalcOnLoad="[1t]', settings) else (None,)
            with opened(data_only=True) as book, opened(data_only=False) as formulas:
                return [
                    _grid(sheet.title, _values(sheet, twin, unset), _merged_cells(sheet))
                    if sheet.sheet_state == "visible"
                    else Grid([], sheet=sheet.title, hidden=True)
                    for sheet, twin in zip(book.worksheets, formulas.worksheets, strict=True)
                ]
        except MemoryError:
            raise
        except Exception:  # it raises many kinds
            return []


def _values(sheet: Any, formulas: Any, unset: tuple[object, ...]) -> Iterator[list[object]]:
    """Each row's stored values. A formula whose value is one of `unset` becomes an error cell."""
    from openpyxl.cell.read_only import EMPTY_CELL

    written, passed = formulas.rows, 0  # read only as far as a cell that may be such a formula
    for line, cells in enumerate(sheet.rows):
        values, twins = [cell.value for cell in cells], None
        for at, cell in enumerate(cells):
            if cell is EMPTY_CELL or cell.data_type not in "nd":
                continue
            if cell.value in unset or (0 in unset and cell.value in (time(), timedelta())):
                if not twins:
                    twins, passed = next(islice(written, line - passed, None)), line + 1
                values[at] = "#FORMULA!" if twins[at].data_type == "f" else cell.value
            elif cell.data_type == "n" and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
                values[at] = f"{100 * cell.value:.12g}%"
        yield values


def _merged_cells(sheet: Any) -> Iterator[tuple[int, int, int]]:
    """The first line, the last line and the column, from 0, of each merged cell."""
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:  # openpyxl gives them only for a sheet that it holds whole
        for cells in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source.read()):
            left, top, _, bottom = range_boundaries(cells.decode())
            yield top, bottom, left - 1


def calamine_grids(path: str) -> Iterator[Grid]:
    """The grids as calamine reads them. Call it through `read_in_child`."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(Path(path).read_bytes()))
    for each in book.sheets_metadata:
        if each.visible != SheetVisibleEnum.Visible:
            yield Grid([], sheet=each.name, hidden=True)
            continue
        sheet = book.get_sheet_by_name(each.name)
        ranges = getattr(sheet, "merged_cell_ranges", None) or ()
        merged = ((top + 1, bottom + 1, left) for (top, left), (bottom, _) in ranges)
        yield replace(_grid(each.name, sheet.to_python(False), merged), errors_are_blank=True)


def _grid(
    name: str, rows: Iterable[Sequence[object]], merged: Iterable[tuple[int, int, int]]
) -> Grid:
    """A sheet's grid. Each run of empty columns shrinks to one, so a stray cell costs little."""
    sparse = {
        line: cells
        for line, row in enumerate(rows, 1)
        if row and (cells := {at: _text(v) for at, v in enumerate(row) if v not in (None, "")})
    }
    used = {at for cells in sparse.values() for at, text in cells.items() if text.strip()}
    kept = sorted(used | {at - 1 for at in used if at})
    if len(sparse) * len(kept) > _MOST_CELLS:
        raise MemoryError(f"sheet '{name}' has {len(sparse)} rows of {len(kept)} columns")
    lines, reached = list(sparse), dict[int, dict[int, str]]()
    for top, bottom, at in merged:
        for line in lines[bisect_right(lines, top) : bisect_right(lines, bottom)]:
            reached.setdefault(line, dict(sparse[line]))[at] = sparse.get(top, {}).get(at, "")
    dense, unmerged = (
        _filled((line, [cells.get(at, "") for at in kept]) for line, cells in each.items())
        for each in (sparse, reached)
    )
    return Grid(dense, sheet=name, unmerged=dict(unmerged))


def _text(cell: object) -> str:
    """A cell's value as text: a float to 15 digits, a duration as 26:30:00, a plain date."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and _DAY_ZERO < cell < _DAY_ZERO + timedelta(60):
        cell -= _DAY_ZERO  # over 24 hours, in a cell that is formatted as a time of day
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).replace("_x000D_", "\r")  # Excel's escape, in a cell of two lines


def is_error(cell: str) -> bool:
    """Whether a cell holds a spreadsheet's error code, such as #DIV/0!, in any language."""
    return bool(_ERROR.fullmatch(cell))


def without_errors(table: Table) -> Table:
    """The table without its error cells, and with a warning for those that mattered.

    A row is left out where an error hides its well or sample name, or a needed value. Any other
    error is read as a missing value.
    """
    if not any(map(is_error, {cell for row in table.rows for cell in row})):
        return table
    name_columns = _name_columns(table)
    needs = [[table.found[key] for key in need.split("|") if key in table] for need in table.needed]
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


def blank_name_notices(table: Table) -> list[Notice]:
    """A warning for rows with no name, in a format whose error cells are read as blanks."""
    names = [any(row[at] for at in _name_columns(table)) for row in table.rows]
    if all(names) or not any(names):
        return []
    lines = [line for line, named in zip(table.lines, names, strict=True) if not named]
    text = (
        f"{table.where}, {listed('line', lines)}: a row with no name went to the one above, but in "
        "this format an error cell such as #N/A looks blank too."
    )
    return [notice(Kind.TABLE_NAMES_NO_WELL, text, "Save it as xlsx or CSV.")]


def _name_columns(table: Table) -> list[int]:
    """The positions of the columns that say which well or sample a row belongs to."""
    return [at for key, at in table.found.items() if table.columns[key].identifies_rows]


def _only_errors(cells: Sequence[str]) -> bool:
    """Whether the cells hold at least one error, and nothing else but blanks."""
    return any(cells) and all(is_error(cell) for cell in cells if cell)


def _mended(cell: str, is_wanted: bool) -> str:
    """The cell, with an error made blank in a wanted column and #N/A in any other."""
    return cell if not is_error(cell) else "" if is_wanted else _UNKNOWN
