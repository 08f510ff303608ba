"""Splits CSV and spaced text into grids of cells, before any header is looked for."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from msgspec import Struct

from thermlog.base.errors import InputError
from thermlog.files.text import to_utf8

SPACES = " "


class Grid(Struct, frozen=True):
    """The text cells of a sheet, or of a text file split at one delimiter."""

    rows: list[tuple[int, list[str]]]  # line number and cells; no empty rows
    delimiter: str = ""  # empty for a workbook
    sheet: str = ""
    hidden: bool = False
    errors_are_blank: bool = False  # true where the library reads error cells as blanks


def text_grids(raw: bytes, path: Path, encoding: str | None) -> Iterator[Grid]:
    """A grid for each delimiter that the text may use, for the caller to choose from."""
    text = to_utf8(raw, path, encoding).decode()
    if petrel := _petrel_grid(text):
        yield petrel
        return
    for mark in (mark for mark in "\t;,|" if mark in text):
        reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)
        try:
            yield Grid(filled((reader.line_num, row) for row in reader), mark)
        except csv.Error as error:
            raise InputError(
                f"{path}, line {reader.line_num}: {error}. Check its quotes."
            ) from None
    lines = text.split("\n")
    # First split at two or more spaces, so that names may hold one. Then split at any space.
    for cell in (r'"[^"]*"|\S+(?: \S+)*', r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?'):
        split = ([part.strip('"') for part in re.findall(cell, line)] for line in lines)
        yield Grid(filled(enumerate(split, 1)), SPACES)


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
    rows = ([cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)] for line in lines)
    return Grid(filled(enumerate([header, *rows], text.count("\n", 0, block.end()) + 1)), SPACES)


def filled(rows: Iterator[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """The numbered rows with their cells stripped, less empty rows, rulers and code fences."""
    stripped = ((line, [cell.strip() for cell in cells]) for line, cells in rows)
    ruler = re.compile(r"[-=_+| ]*|```\w*")
    return [(line, cells) for line, cells in stripped if not ruler.fullmatch("".join(cells))]
