"""Reads a LAS 3.0 lithology section, or a file's curves, as the cells of a table."""

import csv
import re
from collections.abc import Iterator, Sequence

from thermlog.base.errors import InputError
from thermlog.files.las.other import SECTION_PREFIX
from thermlog.files.las.sections import Section, parse_items, split_sections
from thermlog.records.well import Item

Cells = list[list[str]]

_TITLE = re.compile(r"~\s*LITH[A-Z]*_(DEFINITION|DATA)", re.IGNORECASE)
_KEPT = re.compile(rf"(# in \w+: )?{re.escape(SECTION_PREFIX)}")
# A quoted text may run over several lines.
_ROW = re.compile(r'(?:"[^"]*"|[^\n])+')


def kept_sections(other: Sequence[str]) -> list[Section]:
    """The sections that were copied to a well's ~Other."""
    lines = (line[kept.end() :] for line in other if (kept := _KEPT.match(line)))
    return split_sections("\n".join(lines).encode())


def lithology_sections(sections: Sequence[Section]) -> Iterator[tuple[list[Item], Cells]]:
    """The columns and the rows of each ~Lithology_Data section."""
    items: list[Item] = []
    for section in sections:
        if not (title := _TITLE.match(section.title)):
            continue
        if title[1].upper() == "DEFINITION":
            items = [item for item in parse_items(section, "C") if item.mnemonic]
            continue
        text = "\n".join(line for line in section.lines if not line.lstrip().startswith("#"))
        rows = [_cells(row.strip(" ")) for row in _ROW.findall(text)]
        for row in rows:
            if any(row[len(items) :]):
                raise InputError(
                    f"the row of ~Lithology_Data that starts with '{row[0][:20]}' has {len(row)} "
                    f"cells, and ~Lithology_Definition lists {len(items)}. Put each text in quotes."
                )
        if rows:
            yield items, [(row + [""] * len(items))[: len(items)] for row in rows]


def _cells(row: str) -> list[str]:
    """One row, split at the mark that follows its first cell: a tab, a comma or spaces."""
    found = re.match(r'("[^"]*"|[^\s,]*) *([\t,])', row)
    cells = next(csv.reader([row], delimiter=found[2] if found else " ", skipinitialspace=True))
    return [cell.strip() for cell in cells]
