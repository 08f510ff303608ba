"""CSV and JSON as the bytes of a file."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import msgspec

from thermlog.files.numbers import parse_number
from thermlog.summaries.base import entries, plain


def json_text(value: Any) -> str:
    """Indented JSON, with floats to seven digits and NaN as null."""
    return msgspec.json.format(json.dumps(plain(value), allow_nan=False))


def csv_bytes(columns: Sequence[str], rows: Iterable[Any]) -> Iterator[bytes]:
    """A CSV of structs or dicts, a line at a time, so that a long table needs no memory."""
    yield _csv_line(columns)
    yield from (csv_row(columns, row) for row in rows)


def csv_row(columns: Sequence[str], row: Any) -> bytes:
    """One line of a CSV. A column that the row lacks is left blank."""
    cells = entries(row)
    return _csv_line([_cell(plain(cells.get(column))) for column in columns])


def _csv_line(cells: Sequence[Any]) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue().encode(errors="replace")


def _cell(value: Any) -> Any:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return value if parse_number(value) is not None else f"'{value}"
    return value


def unguarded(cell: str) -> str:
    """A cell as read from our CSV, less the apostrophe that kept it from being a formula."""
    return cell[1:] if cell == _cell(cell[1:]) else cell
