"""Tells the remarks below a table from its last rows."""

import re
from collections.abc import Sequence

from thermlog.files.numbers import parse_number
from thermlog.files.tables.error_cells import is_error
from thermlog.notices import Kind, Notice, notice

Rows = list[tuple[int, list[str]]]
_SAMPLE = 200  # rows, which show which columns hold numbers


def without_footer(rows: Rows, where: str) -> tuple[Rows, list[Notice]]:
    """The numbered rows less any remarks below the last, and a warning that quotes the first."""
    numeric = {at for _, row in rows[:_SAMPLE] for at, cell in enumerate(row) if _is_figure(cell)}
    end = len(rows)
    while end > 1 and _is_remark(rows[end - 1][1], numeric) and not _repeats(rows, end - 1):
        end -= 1
    if end == len(rows):
        return rows, []
    line, cells = rows[end]
    # With no empty line above it, it may be a row that lacks its numbers.
    kind = Kind.TABLE_FORM if line > rows[end - 1][0] + 1 else Kind.ROW_LEFT_OUT
    quoted = " ".join(filter(None, cells))[:40]
    text = f"{where}: from line {line} on ('{quoted}'), the rows were taken as remarks."
    return rows[:end], [notice(kind, text)]


def _repeats(rows: Rows, at: int) -> bool:
    """Whether a row starts with the same name as the row with numbers above it, so belongs too."""
    above, cells = rows[at - 1][1], rows[at][1]
    return bool(cells[0]) and cells[0] == above[0] and any(map(_is_figure, above))


def _is_remark(cells: Sequence[str], numeric: set[int]) -> bool:
    """Whether a row starts with a label, as "Datum:", or is words where the table has numbers."""
    filled = {at: cell for at, cell in enumerate(cells) if cell}
    if re.search(r"^\D*:$", next(iter(filled.values()))):
        return True
    if any(_is_figure(cell) or is_error(cell) for cell in filled.values()):
        return False
    words = {at for at, cell in filled.items() if parse_number(cell) is None}
    return bool(numeric and words) and (len(filled) == 1 or not words.isdisjoint(numeric))


def _is_figure(cell: str) -> bool:
    """Whether a cell is meant as a number, even a mistyped one, and not as a sentence."""
    return bool(re.match(r"[-+−~<>≈.,\s]*\d", cell)) and not re.search(r"[^\W\d]{4}", cell)
