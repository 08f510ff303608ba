"""Reads a well from a table of logs."""

import re
from collections.abc import Sequence
from math import nan
from pathlib import Path

import numpy as np

from thermlog.base.errors import InputError
from thermlog.base.units import Unit, find_unit
from thermlog.files.curves import make_curves, refuse_too_many
from thermlog.files.las.fields import text_column
from thermlog.files.las.index import depth_unit_of
from thermlog.files.numbers import parse_number
from thermlog.files.tables.headings import DEPTH, WELL, Heading
from thermlog.files.tables.naming import Naming
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table, bare_numbers
from thermlog.notices import Kind, repeat, warn
from thermlog.records.well import Item, Well


def log_tables(path: Path, raw: bytes, unnamed: Heading | None, naming: Naming) -> list[Table]:
    """The file's tables that have a depth column.

    With `unnamed`, two columns with no header are read as depth in m and that curve.
    """
    headings = (Heading("DEPT", "DEPT", "M"), unnamed) if unnamed else ()
    return read_tables(path, {"depth": DEPTH, "well": WELL}, ["depth"], headings, raw, naming)


def from_tables(tables: Sequence[Table], path: Path, sha256: str, unit: Unit | None) -> Well:
    """The well that a table of logs holds. Raises InputError where it holds several wells.

    `unit` overrides the table's depth unit.
    """
    table = tables[0]
    names = sorted(set(table.texts("well")) - {""})
    if len(tables) > 1 or len(names) > 1:
        several = ", ".join(names[:3] if len(names) > 1 else [each.sheet for each in tables[:3]])
        raise InputError(f"logs of several wells ({several}). Save each to its own file.")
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
    name = names[0] if names else path.stem
    header = {"V": (), "W": (Item("WELL", "", name, "Well"),), "C": tuple(items), "P": ()}
    titles = tuple(f"# {' '.join(title.split())}" for title in table.titles)
    return Well(path, sha256, header, tuple(curves), unit, titles)


def _bare(cells: list[str], unit: str) -> list[str]:
    """A column of numbers without units and uncertainties. A column of text is left as it is."""
    if not re.search(r"[^-0-9.,]", "".join(cells)):
        return cells
    bare = bare_numbers(cells, unit)
    return cells if any(parse_number(cell) is None for cell in bare) else bare


def _item(heading: Heading, position: int) -> Item:
    mnemonic = re.sub(r"\W+", "_", heading.name).strip("_") or f"COLUMN{position + 1}"
    return Item(mnemonic, heading.unit.replace(" ", ""), "", heading.text.replace(":", " "))
