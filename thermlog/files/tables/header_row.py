"""Finds the header row of a grid of cells, its units, and the data rows below it."""

import re
from collections.abc import Mapping, Sequence
from itertools import product, zip_longest
from statistics import mode

from msgspec.structs import replace

from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, Notice, notice
from thermlog.base.units import UNITS, find_unit
from thermlog.files.numbers import parse_number
from thermlog.files.tables.grids import SPACES, Grid, is_error
from thermlog.files.tables.headings import (
    ColumnSpec,
    Heading,
    has_columns,
    match_columns,
    parse_heading,
    plain_degrees,
)
from thermlog.files.tables.table import Table

_HEADER_WITHIN = 60  # the header is looked for in this many rows
_SUMS = ("total", "sum", "mean", "average", "avg", "median")

Rows = list[tuple[int, list[str]]]
_SAMPLE = 200  # rows, which show which columns hold numbers


def likely_header(grid: Grid) -> list[str]:
    """The first row with no numbers that is as wide as most rows, to quote in a message."""
    first = [cells for _, cells in grid.rows[: 2 * _HEADER_WITHIN]]
    width = mode(map(len, reversed(first))) if first else 0
    rows = (c for c in first[:_HEADER_WITHIN] if len(c) == width and sum(map(bool, c)) > 1)
    return next((cells for cells in rows if not any(map(_is_number, cells))), [])


def with_header_row(
    grid: Grid,
    where: str,
    columns: Mapping[str, ColumnSpec],
    needed: Sequence[str],
    unnamed: Sequence[Heading],
) -> Table | None:
    """The table under the first row that names the needed columns, or None where no row does.

    A second header row and a row of units are joined to the headings. Comments, repeated headers
    and rows of totals are left out.
    """
    for index, (_, cells) in enumerate(grid.rows[:_HEADER_WITHIN]):
        cells = [cells[0].lstrip("#% "), *cells[1:]] if cells[0] != "#" else cells[1:]
        headings, start = [parse_heading(cell) for cell in cells], index + 1
        only_remarks_above = all(row[0].startswith(("#", "%")) for _, row in grid.rows[:index])
        if len(cells) == len(unnamed) and only_remarks_above and all(map(_is_number, cells)):
            headings, start = list(unnamed), index
            remarks = " ".join(" ".join(row) for _, row in grid.rows[:index])
            _refuse_other_units(remarks, unnamed, where)
        below = grid.rows[start][1] if index < start < len(grid.rows) else []
        if grid.delimiter != SPACES and _is_second_row(cells, below, columns):
            headings, start = _joined(cells, below, columns), start + 1
        found = match_columns(headings, columns, where)
        if len(headings) < 2 or not has_columns(found, columns, needed):
            continue
        body = grid.rows[start:]
        if body and _is_units_row(body[0][1], found, columns, len(body[0][1]) == len(cells)):
            units = [cell.strip("()[]# ") for cell in body[0][1]]
            if grid.delimiter == SPACES and len(units) < len(headings):
                numeric = sorted(at for key, at in found.items() if columns[key].quantity)
                if len(units) != len(numeric):
                    raise InputError(
                        f"{where}, line {body[0][0]}: cannot tell which column each unit is for."
                    )
                by_position = dict(zip(numeric, units, strict=True))
                units = [by_position.get(at, "") for at in range(len(headings))]
            units += [""] * len(headings)
            headings = [h.with_unit(unit) for h, unit in zip(headings, units, strict=False)]
            body = body[1:]
        body = [(n, grid.unmerged.get(n, row)) for n, row in body]
        repeated = cells if start > index else None  # as at the top of each printed page
        numbered = any(at == 0 and not columns[key].quantity for key, at in found.items())
        body = [
            (n, row) for n, row in body if not _is_comment(row[0], numbered) and row != repeated
        ]
        if not grid.delimiter:  # in a workbook, skip rows with only stray cells beside the table
            headed = [at for at, heading in enumerate(headings) if heading.text]
            body = [(n, row) for n, row in body if any(row[at] for at in headed)]
        notices = []
        if sums := {n for n, row in body if row[0].lower().strip(" :.") in _SUMS}:
            text = f"{where}, line {min(sums)}: a row of totals or means was left out."
            notices.append(notice(Kind.ROW_LEFT_OUT, text))
            body = [(n, row) for n, row in body if n not in sums]
        body, footer = _without_footer(body, where)
        notices += footer
        if not body:
            raise InputError(f"{where}: the table has a header but no rows.")
        rows = [_fitted(row, len(headings), found, grid, f"{where}, line {n}") for n, row in body]
        titles = [" ".join(row).strip() for _, row in grid.rows[:index]]
        lines = [line for line, _ in body]
        table = Table(where, grid.sheet, headings, found, rows, lines, grid.delimiter, titles)
        return _without_percent_signs(
            replace(table, notices=tuple(notices), columns=columns, needed=needed)
        )
    return None


def _without_percent_signs(table: Table) -> Table:
    """The table with each cell such as 30% as a plain number, in the unit of its column.

    A column with no unit gets %, unless its other numbers are fractions.
    """
    headings = list(table.headings)
    for at in {at for row in table.rows for at, cell in enumerate(row) if cell.endswith("%")}:
        marked = [row for row in table.rows if row[at].endswith("%") and _is_number(row[at][:-1])]
        others = [n for row in table.rows if (n := parse_number(row[at])) and n > 0]
        unit = find_unit(
            "fraction", headings[at].unit or ("v/v" if 0 < max(others, default=0) <= 1 else "%")
        )
        if marked and unit:
            headings[at] = headings[at].with_unit(unit.name)
            for row in marked:
                row[at] = f"{(parse_number(row[at][:-1]) or 0) * 0.01 / unit.factor:.12g}"
    return replace(table, headings=headings)


def _is_second_row(upper: list[str], lower: list[str], columns: Mapping[str, ColumnSpec]) -> bool:
    """Whether two rows form one header with merged cells.

    Merged cells leave gaps in both rows: beside a wide heading, and under a tall one.
    """
    pairs = list(zip(upper, lower, strict=False))
    return (
        not any(map(_is_number, upper + lower))
        and any(over and not under for over, under in pairs)
        and any(under and not over for over, under in pairs)
        and any(_names_a_column(parse_heading(cell), columns) for cell in upper)
    )


def _names_a_column(heading: Heading, columns: Mapping[str, ColumnSpec]) -> bool:
    return bool(match_columns([heading], columns))


def _joined(upper: list[str], lower: list[str], columns: Mapping[str, ColumnSpec]) -> list[Heading]:
    """The headings of a two-row header. A wide upper heading applies to each column under it."""
    headings, over = [], parse_heading("")
    for above, below in zip_longest(upper, lower, fillvalue=""):
        over = parse_heading(above) if above or not below else over
        under = parse_heading(below)
        if any(find_unit(quantity, plain_degrees(below)) for quantity in UNITS):
            headings.append(over.with_unit(below.strip("()[]")))
            continue
        names = [f"{over.name} {under.name}".strip(), f"{under.name} {over.name}"]
        text = f"{over.text} {under.text}".strip()
        choices = [Heading(text, name, under.unit or over.unit) for name in names]
        headings.append(next((h for h in choices if _names_a_column(h, columns)), choices[0]))
    return headings


def _refuse_other_units(remarks: str, assumed: Sequence[Heading], where: str) -> None:
    """Raises InputError where comments above a table with no header mention other units."""
    spellings = re.findall(r"(?<=[(\[])[^)\]]+|\b(?:deg ?f|fahrenheit|ft|feet|ka)\b", remarks, re.I)
    for heading, quantity, spelling in product(assumed, UNITS, spellings):
        usual = find_unit(quantity, heading.unit)
        if usual and find_unit(quantity, spelling) not in (usual, None):
            example = ",".join(f"{each.name} ({each.unit})" for each in assumed)
            raise InputError(
                f"{where}: a remark speaks of '{spelling}', but no row names the columns. Add one "
                f"with the true units, in the form: {example}"
            )


def _is_number(cell: str) -> bool:
    return parse_number(cell) is not None and any(map(str.isdigit, cell))


def _is_comment(first_cell: str, may_be_numbered: bool) -> bool:
    """Whether a row is a comment. It starts with #, but #N/A and a name such as #12 are data."""
    if not first_cell.startswith("#"):
        return False
    is_name = may_be_numbered and first_cell[1:2].isdigit()
    is_data = is_name or is_error(first_cell) or parse_number(first_cell) is not None
    return not is_data


def _is_units_row(
    cells: list[str], found: Mapping[str, int], columns: Mapping[str, ColumnSpec], by_position: bool
) -> bool:
    """Whether a row has no numbers, and has a unit of one of the wanted quantities."""
    quantities = {columns[key].quantity for key in found} - {""}
    names = {at for key, at in found.items() if not columns[key].quantity} if by_position else ()
    units = [plain_degrees(cell.strip("# ")) for at, cell in enumerate(cells) if at not in names]
    has_unit = any(find_unit(quantity, unit) for quantity in quantities for unit in units)
    return has_unit and not any(map(_is_number, cells))


def _fitted(
    row: list[str], width: int, found: Mapping[str, int], grid: Grid, where: str
) -> list[str]:
    """The row with one cell for each heading. A name that was split at spaces is rejoined."""
    extra = len(row) - width
    if grid.delimiter == SPACES and extra > 0 and "name" in found:
        at = found["name"]
        is_cut = found.get("well") == at - 1 and not re.search(r"\d", row[at - 1])
        if is_cut and re.fullmatch(r"#?\d+[A-Z]?", row[at]):  # the number of a well, as in Birch 2
            row = [*row[: at - 1], f"{row[at - 1]} {row[at]}", *row[at + 1 :]]
            return _fitted(row, width, found, grid, where)
        words = row[at : at + extra + 1]
        if not any(map(_is_number, words)) or at + 1 == width or _is_number(row[at + extra + 1]):
            return [*row[:at], " ".join(words), *row[at + extra + 1 :]]
    if any(row[width:]) or (extra < 0 and grid.delimiter == SPACES):
        raise InputError(
            f"{where}: {len(row)} cells under {width} headings. Quote text that holds the "
            "delimiter, and leave no cell out."
        )
    return (row + [""] * width)[:width]


def _without_footer(rows: Rows, where: str) -> tuple[Rows, list[Notice]]:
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
