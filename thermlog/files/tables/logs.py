"""Reads wells from a table of logs, and finds the column that tells several wells apart."""

import re
from collections.abc import Mapping, Sequence
from math import nan
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, notice, repeat, some_of, warn
from thermlog.base.units import UNITS, Unit, find_unit
from thermlog.files.curves import make_curves, refuse_too_many
from thermlog.files.las.fields import text_column
from thermlog.files.las.index import check_not_elevation, depth_unit_of
from thermlog.files.merge.wells import merge_wells
from thermlog.files.numbers import parse_number
from thermlog.files.tables.headings import DEPTH, UWI, WELL, Heading, Naming, parse_heading
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table, bare_numbers
from thermlog.files.text import one_line
from thermlog.records.well import Item, Well, name_key

# Headings of columns that sort the rows of one well, by run or by rock.
_WITHIN_WELL = re.compile(
    r"(?i)(?<![a-z])(run|pass|trip|tool|file|date|time|section|direction|source"
    r"|form|zone|lith|facies|rock)"
)
# A log's depth may also be headed with its scale or its datum, as ocean drilling's DEPTH_WMSF is.
_SCALE = r"w[msr]{1,2}f|c?[cdl][sr]f[ab]?|mbsf|mbrf|mcd|r?kb|rt|df|bg[ls]|below(?!.*(level|msl))\w+"
_LOG_DEPTH = replace(
    DEPTH,
    names=(
        *(name for name in DEPTH.names if name != "z"),
        rf"(depth?|md)m?({_SCALE}|log(ger)?|driller|index)|t?dep|mbsf",
        r"(hole|logger|driller|logging|matched)s?depth|glubina|глуб",
        "z",
    ),
)


def log_tables(path: Path, raw: bytes, unnamed: Heading | None, naming: Naming) -> list[Table]:
    """The file's tables that have a depth column.

    With `unnamed`, two columns with no header are read as depth in m and that curve.
    """
    headings = (Heading("DEPT", "DEPT", "M"), unnamed) if unnamed else ()
    columns = {"depth": _LOG_DEPTH, "well": WELL}
    tables = read_tables(path, columns, ["depth"], headings, raw, naming)
    return [_without_further_headings(table) for table in tables]


def _without_further_headings(table: Table) -> Table:
    """The table less any first rows of words, such as translated headings. Their units count."""
    while len(table.rows) > 1 and table.rows[0][table.found["depth"]]:
        cells = table.rows[0]
        if any(re.match(r"[-+.,\s]*\d", cell) for cell in cells):
            break
        units = [
            cell if any(find_unit(each, cell) for each in UNITS) else parse_heading(cell).unit
            for cell in cells
        ]
        text = f"{table.where}, line {table.lines[0]}: read as a further row of headings."
        table = replace(
            table,
            headings=[h.with_unit(unit) for h, unit in zip(table.headings, units, strict=True)],
            rows=table.rows[1:],
            lines=table.lines[1:],
            notices=(*table.notices, notice(Kind.TABLE_FORM, text)),
        )
    return table


def split_by_well(tables: Sequence[Table]) -> dict[str, list[Table]]:
    """Each well's name and rows. A column names the well or, in a workbook of several, its sheet.

    The name is empty for a single table that names no well.
    """
    wells: dict[str, list[Table]] = {}
    spellings: dict[str, str] = {}
    for table in tables:
        columns, sheet = _well_columns(table), table.sheet if len(tables) > 1 else ""
        groups = rows_by_well(columns) if columns else {sheet: np.arange(len(table.rows))}
        for name, rows in groups.items():
            own = replace(
                table, rows=[table.rows[at] for at in rows], lines=[table.lines[at] for at in rows]
            )
            wells.setdefault(spellings.setdefault(name_key(name), name), []).append(own)
    return wells


def _well_columns(table: Table) -> list[Array]:
    """The columns that name the wells: as the config says, or else by headings or values."""
    if table.columns["well"].heading:
        return [np.array(table.texts("well"), object)] if any(table.texts("well")) else []
    columns = list(np.array(table.rows, object).T)
    if not (found := naming_columns(table.headings, columns)):
        depth = np.array([parse_number(cell) for cell in columns[table.found["depth"]]], float)
        found = [
            at for at, each in enumerate(table.headings) if restarts_with(each, columns[at], depth)
        ]
    return [np.array([one_line(cell) for cell in columns[at]], object) for at in found]


def from_tables(
    wells: Mapping[str, Sequence[Table]], name: str, path: Path, sha256: str, unit: Unit | None
) -> Well:
    """The well of that name among a table's `wells`, or with no name the only one.

    `unit` overrides the table's depth unit.
    """
    if not name and len(wells) > 1:
        raise InputError(
            f"logs of several wells ({some_of(list(wells), 3)}). `thermlog run` gives a result for "
            "each; for anything else, save each to its own file."
        )
    name = name or next(iter(wells))
    return merge_wells(
        [_well(table, name or path.stem, path, sha256, unit) for table in wells[name]]
    )


def _well(table: Table, name: str, path: Path, sha256: str, unit: Unit | None) -> Well:
    refuse_too_many(len(table.headings))
    first = table.found["depth"]
    order = [first, *(at for at in range(len(table.headings)) if at != first)]
    cells = {at: [row[at] for row in table.rows] for at in order}
    used = [at for at in order if table.headings[at].text or any(cells[at])]
    items = [_item(table.headings[at], at) for at in used]
    repeat(table.notices)
    if not unit and not items[0].unit:
        unit = find_unit("depth", "m")
        warn(
            Kind.DEPTH_UNIT_ASSUMED,
            f"{table.where} states no depth unit; m was assumed.",
            "Write it in the heading, as 'depth (ft)', or set units.depth.",
        )
    unit = depth_unit_of(items[0], (), unit)
    columns = []
    for at in used:
        plain = table.ungrouped(_bare(cells[at], table.headings[at].unit), table.headings[at].text)
        columns.append(text_column(plain))
    curves = make_curves(items, columns, np.array(table.lines), nan)
    if not table.is_named("depth"):
        _check_z(table, items[0], curves[0].values)
    header = {"V": (), "W": (Item("WELL", "", name, "Well"),), "C": tuple(items), "P": ()}
    titles = tuple(f"# {' '.join(title.split())}" for title in table.titles)
    return Well(path, sha256, header, tuple(curves), titles, depth_unit=unit)


def _check_z(table: Table, index: Item, depth: Array) -> None:
    """Refuses a Z beside X and Y, unless it grows down the rows as a depth does."""
    names = {heading.plain for heading in table.headings}
    is_coordinate = index.mnemonic.upper() == "Z" and (
        {"x", "y"} <= names or {"easting", "northing"} <= names
    )
    if is_coordinate and (depth[-1] < depth[0] or np.median(depth) < 0):
        raise InputError(
            f"Z stands beside X and Y and runs from {depth[0]:g} to {depth[-1]:g}, so it is an "
            "elevation. Add a column of measured depth or, if Z is one, --set columns.logs.depth=Z."
        )
    check_not_elevation(index, depth)


def _bare(cells: list[str], unit: str) -> list[str]:
    """A column of numbers without units and uncertainties. A column of text is left as it is."""
    if not re.search(r"[^-0-9.,]", "".join(cells)):
        return cells
    bare = bare_numbers(cells, unit)
    return cells if any(parse_number(cell) is None for cell in bare) else bare


def _item(heading: Heading, position: int) -> Item:
    mnemonic = re.sub(r"\W+", "_", heading.name).strip("_") or f"COLUMN{position + 1}"
    return Item(mnemonic, heading.unit.replace(" ", ""), "", heading.text.replace(":", " "))


def names_wells(heading: Heading) -> bool:
    """Whether a heading is a usual one for the names or identifiers of wells."""
    return any(re.fullmatch(pattern, heading.plain) for pattern in (*WELL.names, *UWI.names))


def naming_columns(headings: Sequence[Heading], columns: Sequence[Array]) -> list[int]:
    """The positions of the columns whose headings say that they name wells, best first.

    The values must agree: HOLE may be a diameter, and API a gamma ray.
    """
    found = []
    for pattern in (*WELL.names, *UWI.names):
        for at, heading in enumerate(headings):
            if not heading.unit and re.fullmatch(pattern, heading.plain):
                numbers = [parse_number(name) for name in set(columns[at].tolist()) if name]
                least = 1e8 if pattern in UWI.names else 0
                if numbers and all(n is None or (n >= least and n.is_integer()) for n in numbers):
                    found.append(at)
    return list(dict.fromkeys(found))


def restarts_with(heading: Heading, column: Array, depth: Array) -> bool:
    """Whether a column of words names wells, to judge by its values alone.

    Each word then has one block of rows, and most blocks overlap the one before in depth.
    """
    names = _filled_down(column)
    starts = np.flatnonzero(names[1:] != names[:-1]) + 1
    is_in_blocks = 0 < starts.size < len(set(names.tolist()))
    if _WITHIN_WELL.search(heading.name) or not is_in_blocks:
        return False
    if any(parse_number(name) is not None for name in names[[0, *starts]].tolist()):
        return False
    tops, bases = (end.reduceat(depth, [0, *starts]) for end in (np.fmin, np.fmax))
    return bool(((tops[1:] < bases[:-1]) & (tops[:-1] < bases[1:])).mean() > 0.5)


def rows_by_well(columns: Sequence[Array]) -> dict[str, Array]:
    """The indices of each well's rows, by its name. `columns` hold names, and the best is first.

    Rows that differ in any of them are of different wells, as two wellbores of one well are.
    """
    spelled, codes = [], []
    for column in columns:
        distinct, position = np.unique(filled := _filled_down(column), return_inverse=True)
        keys = np.unique([name_key(name) for name in distinct.tolist()], return_inverse=True)[1]
        spelled.append(filled)
        codes.append(keys[position])
    _, firsts, well = np.unique(codes, axis=1, return_index=True, return_inverse=True)
    choices = [
        column[firsts].tolist()
        for column, code in zip(spelled, codes, strict=True)
        if len(set(code[firsts])) == len(firsts)
    ]
    joined = [" ".join(column[first] for column in spelled) for first in firsts]
    names = choices[0] if choices else joined
    return {names[at]: np.flatnonzero(well.ravel() == at) for at in np.argsort(firsts)}


def _filled_down(column: Array) -> Array:
    """The names with each blank as the name above it. Blanks at the top take the first name."""
    named = column != ""
    above = np.where(named, np.arange(len(column)), named.argmax())
    return np.asarray(column[np.maximum.accumulate(above)])
