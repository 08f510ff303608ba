"""A table whose header has been found, with access to its columns as text or numbers."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls
from thermlog.base.errors import FileError
from thermlog.base.notices import Notice
from thermlog.base.units import Unit, find_unit, unit_names
from thermlog.files.numbers import may_be_thousands, parse_number, undeclared_nulls
from thermlog.files.tables.headings import ColumnSpec, Heading
from thermlog.files.text import one_line

_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．－", "0123456789.-")
_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_UNCERTAINTY = re.compile(r"(?<=\d)\s*\(?(±|\+/?[-−])\s*[\d.,]+\s*%?\)?$")


def bare_numbers(cells: Iterable[str], unit: str) -> list[str]:
    """The cells in ASCII digits, without a trailing uncertainty or the heading's unit.

    >>> bare_numbers(["10 m", "3.9 ± 0.1"], "m")
    ['10', '3.9']
    """
    plain = (cell.removesuffix(unit).rstrip().translate(_WIDE_DIGITS) for cell in cells)
    return [_UNCERTAINTY.sub("", cell) for cell in plain]


class Table(Struct, frozen=True, dict=True):
    """The headings and data rows of one table. Columns are looked up by the reader's own keys."""

    where: str  # file and sheet, for messages
    sheet: str
    headings: list[Heading]
    found: dict[str, int]  # the position of each wanted column that is there
    rows: list[list[str]]
    lines: list[int]  # the line number of each row
    delimiter: str = ""  # empty for a workbook
    titles: list[str] = field(default_factory=list)  # the lines above the header
    notices: tuple[Notice, ...] = ()  # kept, since a table is read once for many wells
    sheets: list[str] = field(default_factory=list)  # the names of all the workbook's sheets
    columns: Mapping[str, ColumnSpec] = field(default_factory=dict)  # all that were looked for

    def __contains__(self, key: str) -> bool:
        return key in self.found

    def is_named(self, key: str) -> bool:
        """Whether the config says which column this is, or that there is none."""
        return key in self.columns and bool(self.columns[key].heading)

    @cached_property
    def memo(self) -> dict[object, Any]:
        """What has been worked out from the whole table, kept for the next well."""
        return {}

    def heading(self, key: str) -> Heading:
        """The heading of a wanted column that is present."""
        return self.headings[self.found[key]]

    def texts(self, key: str) -> list[str]:
        """A column's cells; empty ones where there is no such column."""
        if (at := self.found.get(key)) is None:
            return [""] * len(self.rows)
        return [one_line(row[at]) for row in self.rows]

    def error(self, row: int, message: str) -> FileError:
        """An error that names the file and the line of the row at this index."""
        return FileError(f"{self.where}, line {self.lines[row]}: {message}")

    def unit(self, key: str, quantity: str) -> Unit | None:
        """The column's stated unit; None where it states none."""
        heading = self.heading(key)
        unit = find_unit(quantity, heading.unit)
        if heading.unit and not unit and heading.unit != "-":
            raise FileError(
                f"{self.where}: the unit of '{heading.text}' is not one of {unit_names(quantity)}."
            )
        return unit

    def numbers(self, key: str, keep_positive: bool = False) -> Array:
        """A column's numbers in the table's own unit; NaN for blanks, nulls and an absent column.

        With `keep_positive`, only negative nulls are recognised, so that a depth of 999.25 is kept.
        """
        if key not in self:
            return nulls(len(self.rows))
        name = self.heading(key).text
        cells = [row[self.found[key]] for row in self.rows]
        parsed: list[float | None]
        if all(map(_PLAIN.fullmatch, cells)):
            parsed = [float(cell) for cell in self.ungrouped(cells, name)]
        else:
            cells = bare_numbers(self.texts(key), self.heading(key).unit)
            parsed = [parse_number(cell) for cell in self.ungrouped(cells, name)]
        if None in parsed:
            row = parsed.index(None)
            raise self.error(row, f"'{cells[row]}' in column '{name}' is not a number.")
        values = np.array(parsed, float)
        usual = [null for null in undeclared_nulls(values) if null < 0 or not keep_positive]
        return np.where(np.isin(values, usual), np.nan, values)

    def ungrouped(self, cells: list[str], name: str) -> list[str]:
        """The cells without thousands separators.

        Raises InputError where nothing in the table shows whether a mark is that or a decimal mark.
        """
        for mark, other in (",.", ".,"):
            marked = [cell for cell in cells if mark in cell and other not in cell]
            if not marked or not all(may_be_thousands(cell, mark) for cell in marked):
                continue
            decimal = re.compile(rf"[-+]?\d[\d{mark}]*[{other}]\d+")
            if any(decimal.fullmatch(c) and not may_be_thousands(c, other) for c in cells):
                return [cell.replace(mark, "") for cell in cells]
            proof = re.compile(rf"[-+]?\d+[{mark}]\d+")
            every_cell = (cell for row in self.rows for cell in row)
            usual = mark == "." and self.delimiter != ";"
            if not usual and not any(
                proof.fullmatch(cell) and not may_be_thousands(cell, mark) for cell in every_cell
            ):
                raise self.error(
                    cells.index(marked[0]),
                    f"the '{mark}' of '{marked[0]}' in column '{name}' may mark decimals or "
                    "thousands. Save the numbers with no grouping.",
                )
        return cells

    def take(self, keep: Iterable[bool]) -> "Table":
        """The table with only the rows for which `keep` is true."""
        return self.at_rows([index for index, kept in enumerate(keep) if kept])

    def at_rows(self, rows: list[int]) -> "Table":
        """The table with only the rows at these indices."""
        return replace(self, rows=[self.rows[i] for i in rows], lines=[self.lines[i] for i in rows])
