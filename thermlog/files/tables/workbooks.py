"""Reads the sheets of a workbook as grids of text cells.

openpyxl reads xlsx and xlsm, because it streams cells and tells an error from a blank. calamine
reads the rest, such as xls, xlsb and ods. It allocates the whole rectangle round a sheet's cells
and aborts if that does not fit in memory, so it runs in a child process.
"""

import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import datetime, time
from itertools import islice
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from thermlog.base.errors import InputError
from thermlog.files.tables.grids import Grid, filled

_MOST_CELLS = 50_000_000  # in a sheet's non-empty rows and columns; they take 400 MB
_MEMORY = 2**29, 400  # bytes: a fixed amount, plus an amount per byte of the zipped file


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
            with opened(data_only=True) as book, opened(data_only=False) as formulas:
                return [
                    _grid(sheet.title, _values(sheet, twin), hidden=sheet.sheet_state != "visible")
                    for sheet, twin in zip(book.worksheets, formulas.worksheets, strict=True)
                ]
        except MemoryError:
            raise
        except Exception:  # it raises many kinds
            return []


def _values(sheet: Any, formulas: Any) -> Iterator[list[object]]:
    """Each row's stored values. A formula that was never calculated becomes an error cell."""
    from openpyxl.cell.read_only import EMPTY_CELL

    written, passed = formulas.rows, 0  # read only as far as a cell that may be such a formula
    for line, cells in enumerate(sheet.rows):
        values = [cell.value for cell in cells]
        unset = [
            at
            for at, cell in enumerate(cells)
            if cell is not EMPTY_CELL and cell.value is None and cell.data_type == "n"
        ]
        if unset:
            twins, passed = next(islice(written, line - passed, None)), line + 1
            for at in unset:
                values[at] = "#FORMULA!" if twins[at].data_type == "f" else None
        yield values


def calamine_grids(path: str) -> Iterator[Grid]:
    """The grids as calamine reads them. Call it through `read_in_child`."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(Path(path).read_bytes()))
    for sheet in book.sheets_metadata:
        hidden = sheet.visible != SheetVisibleEnum.Visible
        rows = [] if hidden else book.get_sheet_by_name(sheet.name).to_python(False)
        yield replace(_grid(sheet.name, rows, hidden), errors_are_blank=True)


def _grid(name: str, rows: Iterable[Sequence[object]], hidden: bool) -> Grid:
    """A sheet's grid. Each run of empty columns shrinks to one, so a stray cell costs little."""
    if hidden:
        return Grid([], sheet=name, hidden=True)
    sparse = {
        line: cells
        for line, row in enumerate(rows, 1)
        if row and (cells := {at: _text(v) for at, v in enumerate(row) if v not in (None, "")})
    }
    used = {at for cells in sparse.values() for at, text in cells.items() if text.strip()}
    kept = sorted(used | {at - 1 for at in used if at})
    if len(sparse) * len(kept) > _MOST_CELLS:
        raise MemoryError(f"sheet '{name}' has {len(sparse)} rows of {len(kept)} columns")
    dense = ((line, [cells.get(at, "") for at in kept]) for line, cells in sparse.items())
    return Grid(filled(dense), sheet=name)


def _text(cell: object) -> str:
    """A cell's value as text: a float to 15 digits, and a date without a time of midnight."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).replace("_x000D_", "\r")  # Excel's escape, in a cell of two lines
