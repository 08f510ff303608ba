"""A table whose header has been found, with access to its columns as text or numbers."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls
from thermlog.base.errors import FileError
from thermlog.base.notices import Kind, Notice, notice, some_of, warn
from thermlog.base.units import Unit, find_unit, unit_names
from thermlog.files.numbers import may_be_thousands, parse_number, undeclared_nulls
from thermlog.files.tables.headings import ColumnSpec, Heading
from thermlog.files.text import one_line
from thermlog.records.measurements import listed

AS_WRITTEN = Unit("", 1)  # for `Table.values`, to tell a 0 that stands for "not known"

_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．－", "0123456789.-")
_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_NOT_GIVEN = re.compile(r"(?i)[–—?]+|n\.? ?[adm]\.?|unknown|unstated|not (known|measured|picked)")
_FIGURE = re.compile(r"(?![-−]9{3})[-+−~.,0\s]*[1-9１-９]")  # neither 0 nor a null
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
    needed: Sequence[str] = ()  # keys of the columns that it must have, as `read_tables` takes them
    spare_lines: Collection[int] = ()  # of the rows that no result rests on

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

    def unit(self, key: str) -> Unit | None:
        """The unit that a column's heading, or a column of units, states; None where neither does.

        Raises InputError for a unit that is not one of the column's quantity.
        """
        if key not in self:
            return None
        heading, quantity = self.heading(key), self.columns[key].quantity
        unit = find_unit(quantity, heading.unit) if quantity else None
        if heading.unit not in ("", "-") and not unit:
            known = f"is not one of {unit_names(quantity)}" if quantity else "cannot be used"
            raise FileError(f"{self.where}: the unit of '{heading.text}' {known}.")
        cells = {cell for each in (f"{quantity} unit", "units") for cell in self.texts(each)}
        units = {unit, *(find_unit(quantity, cell) for cell in cells if quantity)} - {None}
        if len(units) > 1:
            names = " and ".join(sorted(each.name for each in units if each))
            raise FileError(f"{self.where}: '{heading.text}' is stated in {names}. Use one unit.")
        return next(iter(units), None)

    def values(self, key: str, unit: Unit | None = None) -> Array:
        """A column's numbers in the fixed unit of its quantity; NaN where blank, null or absent.

        They are converted from `unit`, or else from the stated unit. With neither they stay as
        they are written.
        """
        if key not in self:
            return nulls(len(self.rows))
        heading, unit = self.heading(key), unit or self.unit(key)
        cells = [row[self.found[key]] for row in self.rows]
        parsed: list[float | None]
        if all(map(_PLAIN.fullmatch, cells)):
            parsed = [float(cell) for cell in self.ungrouped(cells, heading.text)]
        else:
            cells = self.ungrouped(bare_numbers(self.texts(key), heading.unit), heading.text)
            parsed = [np.nan if _NOT_GIVEN.fullmatch(c) else parse_number(c) for c in cells]
        is_text = np.array([each is None for each in parsed], bool)
        values = self.checked(key, np.array(parsed, float), is_text, "is not a number")
        may_be_large = self.columns[key].quantity in ("depth", "years")  # 999.25 m is no null
        usual = [n for n in undeclared_nulls(values) if n < 0 or not may_be_large]
        values = np.where(np.isin(values, usual) | (np.abs(values) >= 1e30), np.nan, values)
        return unit.convert(values) if unit else values

    def checked(self, key: str, values: Array, is_wrong: Array, why: str) -> Array:
        """A column's values, with NaN and a warning for the wrong ones. `why` ends a sentence.

        A wrong value is an error instead where both its column and its row are needed.
        """
        firsts = (next((k for k in need.split("|") if k in self), "") for need in self.needed)
        is_needed, rows = key in firsts, np.flatnonzero(is_wrong).tolist()
        if not rows:
            return values
        vital = [row for row in rows if is_needed and self.lines[row] not in self.spare_lines]
        cell = one_line(self.rows[(vital or rows)[0]][self.found[key]])[:40]
        text = f"'{cell}' in column '{self.heading(key).text}' {why}."
        if vital:
            raise self.error(vital[0], text)
        outcome = "It was" if len(rows) == 1 else "It and the others were"
        warn(Kind.CELL_LEFT_OUT, f"{self.place(rows)}: {text} {outcome} read as not given.")
        return np.where(is_wrong, np.nan, values)

    def within(self, key: str, values: Array, limits: tuple[float, float], unit: str) -> Array:
        """As `checked`, for values that must lie within limits."""
        low, high = limits
        why = f"is not possible: it must be {low:g} to {high:g} {unit}"
        return self.checked(key, values, (values < low) | (values > high), why)

    def positive(self, key: str, values: Array) -> Array:
        """As `checked`, for values above zero. Archives write 0 for one that they do not have."""
        return self.checked(key, values, values <= 0, "is not above zero")

    def place(self, rows: Iterable[int]) -> str:
        """The file and the lines of the rows at these indices, for a message."""
        return f"{self.where}, {listed('line', sorted({self.lines[row] for row in rows}))}"

    def warn_of_left_out(self, is_left_out: Array, why: str) -> None:
        """Names the rows that are marked, if any are."""
        if is_left_out.any():
            rows = np.flatnonzero(is_left_out).tolist()
            warn(Kind.ROW_LEFT_OUT, f"{self.place(rows)}: {why}, so left out.")

    def free(self) -> list[int]:
        """The positions of the columns that the reader has not taken."""
        return [at for at in range(len(self.headings)) if at not in self.found.values()]

    def without(self, *keys: str) -> "Table":
        """The table with these columns no longer taken, so that they count as unused."""
        return replace(self, found={k: at for k, at in self.found.items() if k not in keys})

    def with_blanks(self, key: str, is_blank: Array) -> "Table":
        """The table with the marked cells of a column made blank."""
        rows = list(self.rows)
        for row in np.flatnonzero(is_blank).tolist():
            rows[row] = ["" if at == self.found[key] else c for at, c in enumerate(rows[row])]
        return replace(self, rows=rows)

    def unused(self, used: Collection[int] = ()) -> list[str]:
        """The headings of the free columns, but for those at `used` and those named as rivals."""
        told = {*used, *(at for key in self.found for at in self._rivals(key))}
        return [
            self.headings[at].text or f"column {at + 1}"
            for at in self.free()
            if at not in told and (self.headings[at].text or any(row[at] for row in self.rows))
        ]

    def unused_notices(self, used: Collection[int] = ()) -> list[Notice]:
        """The warning that names the `unused` columns. Each reader gives it once for a table."""
        names = [f"'{name}'" for name in self.unused(used)]
        text = f"{self.where}: these columns were not used: {some_of(names, 60)}."
        return [notice(Kind.COLUMN_UNUSED, text)] if names else []

    def with_twins_chosen(self) -> "Table":
        """The table with the full one of twin columns taken, and a warning for each rival left.

        Twins differ in their unit at most. An empty column also gives way to any other that fits,
        but for Z, which may be an elevation.
        """
        table, said = self, [n for n in self.notices if n.code != Kind.RIVAL_COLUMN.name.lower()]
        for key in self.found:
            for at in table._fitting(key):
                own, is_twin = (
                    table._filled(key),
                    self.headings[at].plain == table.heading(key).plain,
                )
                is_better = (is_twin and bool(self.columns[key].quantity)) or not own
                if is_better and self.headings[at].plain != "z" and table._filled(key, at) > own:
                    table = replace(table, found=table.found | {key: at})
            used = table.heading(key)
            for at in table._fitting(key):
                if self.headings[at] == used and table._filled(key, at):
                    raise FileError(
                        f"{self.where}: two columns are named '{used.text}'. Rename one."
                    )
            for at in table._rivals(key):
                text = f"{self.where}: '{used.text}' was used, not '{self.headings[at].text}'."
                said.append(notice(Kind.RIVAL_COLUMN, text, "Remove one to choose."))
        return replace(table, notices=tuple(said))

    def _fitting(self, key: str) -> list[int]:
        """The free columns that could have been taken for this one."""
        if key not in self.columns or self.is_named(key):
            return []
        return [at for at in self.free() if self.columns[key].fits(self.headings[at])]

    def _rivals(self, key: str) -> list[int]:
        """Those of `_fitting` that hold numbers."""
        fitting = self._fitting(key)
        return [at for at in fitting if self.columns[key].quantity and self._filled(key, at)]

    def _filled(self, key: str, at: int | None = None) -> int:
        """How many cells hold a value for `key`, in its own column or in the one at `at`."""
        cells = [row[self.found[key] if at is None else at] for row in self.rows]
        return sum(map(bool, map(_FIGURE.match, cells) if self.columns[key].quantity else cells))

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
