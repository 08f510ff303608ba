"""Splits LAS text into sections, and header lines into items."""

import csv
import re
import shlex
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import nan

from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.units import UNITS, find_unit
from thermlog.files.numbers import parse_number
from thermlog.records.well import Item

_LONGEST_ITEM = 4096  # characters; a longer line is kept as a comment
_LAS3_TITLES = {"LOG_PARAMETER": "P", "LOG_DEFINITION": "C", "LOG_DATA": "A"}
_LAS3_ONLY = re.compile(r"_(PARAMETER|DEFINITION|DATA)|^(CORE|TOPS|TEST|DRILL|INCLIN|PERFOR)")
_STANDARD = re.compile(r"(VERSION|WELL|CURVES?|ASCII|OTHER)(?![A-Z])|PARAMETERS?(_INF|$)")
# The titles that end a section of free text.
_KNOWN = re.compile(r"~\s*([A-Z]\b|VER|WELL|CUR|PAR|OTH|ASC|LOG_)", re.IGNORECASE)
# Items whose value is a name, and what their descriptions usually say.
_NAME_ITEM = re.compile(r"(WELL|WN|WELLBORE|PARENT_WELL|UWI|API|FLD)\s*\.", re.IGNORECASE)
_NAME_LABEL = re.compile(
    r"\s*(unique )?(well|wellbore|field|uwi|api)( name| id\w*| number)?\s*:", re.IGNORECASE
)
_BARE_COLON = re.compile(r":(?![^(){}\[\]]*[)}\]])")  # one that is not inside brackets
UNNAMED = "UNNAMED"
_RANGE_ITEMS = ("STRT", "STOP", "STEP", "NULL")


class Section(Struct, frozen=True, eq=False):
    """One section of a LAS file: its title line, and the text up to the next title."""

    kind: str  # V, W, C, P, O or A; "" for the text above the first; "?" for any other
    title: str
    body: bytes
    first_line: int  # number of the body's first line

    @property
    def lines(self) -> list[str]:
        """The lines of the body that are not blank."""
        return [line.rstrip() for line in self.body.decode().split("\n") if line.strip()]


def split_sections(text: bytes) -> list[Section]:
    """The sections in file order. The first has no title, and holds any text above the rest."""
    sections: list[Section] = []
    title, start, line = "", 0, 1
    for title_start, title_end in [*_title_spans(text), (len(text), len(text))]:
        kind = _kind(title)
        # In free text, a tilde may just mean "about".
        if sections and sections[-1].kind in ("O", "?") and not _KNOWN.match(title):
            kind = "?"
        sections.append(Section(kind, title, text[start:title_start], line))
        if title_start < len(text):
            line += text.count(b"\n", start, title_end)
        title, start = text[title_start:title_end].decode().strip(), title_end
    return sections


def _title_spans(text: bytes) -> Iterator[tuple[int, int]]:
    """The byte offsets at which each title line starts and ends."""
    end = 0
    while (tilde := text.find(b"~", end)) >= 0:
        start = text.rfind(b"\n", 0, tilde) + 1
        end = text.find(b"\n", tilde) + 1 or len(text)
        if not text[start:tilde].strip() and text[tilde + 1 : end].lstrip()[:1].isalpha():
            yield start, end


def _kind(title: str) -> str:
    """The `Section.kind` that a title stands for."""
    if not title:
        return ""
    word = re.split(r"[\s|\[]", title[1:].strip().upper())[0]
    if word in _LAS3_TITLES:
        return _LAS3_TITLES[word]
    if _LAS3_ONLY.search(word) and not _STANDARD.match(word):
        return "?"
    return word[0] if word[0] in "VWCPOA" else "?"


def parse_items(section: Section, kind: str = "") -> list[Item]:
    """An item for each line of a header section. A line that is no item is kept as a comment.

    `kind` overrides the section's own, as for the definitions of a LAS 3.0 data set.
    """
    return [_parse_item(line, kind or section.kind) for line in section.lines]


@lru_cache(1024)  # the wells of an archive share most lines
def _parse_item(line: str, kind: str) -> Item:
    text = line.strip()
    if text.startswith("#"):
        return Item(line=line)
    if kind == "C" and len(text) <= _LONGEST_ITEM and (odd := _oddly_named(text)):
        return odd
    # A ~C line may lack its dot or its colon. Other lines count as prose unless they have both,
    # or start with one word and a dot.
    shape = r"[^\s.:]+\s*(\.|:|$)|[^.:]*\w[^.:]*\..*:" if kind == "C" else r"[^.:]*\w[^.:]*\..*:"
    is_item = len(text) <= _LONGEST_ITEM and (re.match(shape, text) or re.match(r"\w+\s*\.", text))
    if not is_item or not re.match(r"[^.]*[^\W_]", text):
        return Item(line=f"# {line}")
    colon = _separator(text, kind)
    head, description = (text[: colon.start()], text[colon.end() :]) if colon else (text, "")
    if "." not in head:
        return Item(head.strip(), description=description.strip())
    name, _, rest = head.partition(".")
    return Item(name.strip(), *unit_and_value(rest), description.strip(), line if colon else "")


def _separator(text: str, kind: str) -> re.Match[str] | None:
    """The colon between an item's value and its description.

    The standard says that it is the last. That holds for a name, which must not be cut short. Other
    items often have colons in their descriptions, so there it is the first set off by a space.
    """
    if kind != "C" and _NAME_ITEM.match(text) and (colons := list(_BARE_COLON.finditer(text))):
        # As in "WELL. A-1 : Well name: as licensed", but not "WELL. Block 7: Well: 3 : Well".
        labelled = (colon for colon in colons[-2:] if _NAME_LABEL.match(text, colon.end()))
        return next(labelled, colons[-1])
    return re.search(r"(?<=\s):|:(?=\s|$)", text) or re.search(r":(?=[^:]*$)", text)


def _oddly_named(text: str) -> Item | None:
    """The item of a curve with no name or with a dot in its name; None for any other line."""
    if re.match(r"\.(?!\.).*:", text):
        name, rest = UNNAMED, text[1:]
    elif spaced := re.fullmatch(r"(\w[^\s:]*\.[^\s:]*)\s+\.(?![\d.])(.*)", text):
        name, rest = spaced.groups()
    elif dot := _dot_before_unit(re.split(r"[\s:]", text)[0]):
        name, rest = text[:dot], text[dot + 1 :]
    else:
        return None
    return replace(_parse_item(f"X.{rest}", ""), mnemonic=name, line="")


def _dot_before_unit(word: str) -> int:
    """The position of the dot that starts the unit, where the mnemonic has a dot too.

    In GR.1.GAPI that is the second dot. Gives 0 where it is the first, as in RT.OHM.M.
    """
    for count, dot in enumerate(re.finditer(r"\.", word) if word.count(".") > 1 else ()):
        rest = word[dot.end() :]
        known = rest[:1] != "." and any(find_unit(quantity, rest) for quantity in UNITS)
        if not count and (known or find_unit("depth", rest)):
            break
        numbered = word[: dot.start()].rpartition(".")[2].isdigit() and not rest[:1].isdigit()
        if count and (numbered or (known and len(rest) > 2) or rest.upper() in ("MV", "%")):
            return dot.start()
    return 0


def row_cells(line: str) -> list[str]:
    """One row of a LAS 3.0 section, split at tabs, commas or spaces. A comment has no cells."""
    if line.lstrip().startswith("#"):
        return []
    bare = re.sub(r'"[^"]*"', "", line)
    mark = next((mark for mark in "\t," if mark in bare), "")
    try:
        cells = (
            next(csv.reader([line], delimiter=mark, skipinitialspace=True))
            if mark
            else shlex.split(line)
        )
    except (csv.Error, ValueError):
        cells = line.split()
    return [cell.strip() for cell in cells]


def find_item(items: Sequence[Item], mnemonic: str) -> Item:
    """The first item with this upper-case mnemonic, or an empty item."""
    return next((item for item in items if item.mnemonic.upper() == mnemonic), Item())


def spelled_value(item: Item) -> str:
    """The first word of an item's value, or else its unit: "NULL.-999.25" parses as a unit."""
    return (item.value or item.unit).partition(" ")[0]


def number_of(item: Item) -> float:
    """An item's value as a number, or NaN."""
    value = parse_number(spelled_value(item))
    return nan if value is None else value


def unit_and_value(text: str) -> tuple[str, str]:
    """The unit and the value in the text between an item's dot and its colon."""
    if plain := re.fullmatch(r"((?:[A-Za-z%][\w/%]*)?)(\s.*)?", text):
        return plain[1], (plain[2] or "").strip()
    # Importing lasio takes a tenth of a run, so it is left for the lines that need its grammar.
    from lasio.reader import read_header_line

    parts = read_header_line(f"X.{text} :", section_name="Well")
    return parts["unit"], parts["value"]


def from_version_1(items: list[Item]) -> list[Item]:
    """~Well items as LAS 2.0 has them: version 1.2 puts the value after the colon."""
    name = find_item(items, "WELL")
    if name.description.lower() in ("well", "well name"):  # says 1.2, but is laid out as 2.0
        return items
    return [
        _swapped(item) if item.mnemonic and item.mnemonic.upper() not in _RANGE_ITEMS else item
        for item in items
    ]


def _swapped(item: Item) -> Item:
    """A version 1.2 item with its value in place. A name is all that follows the first colon."""
    if _NAME_ITEM.match(item.line.strip()):
        head, _, name = item.line.partition(":")
        unit, label = unit_and_value(head.partition(".")[2])
        return Item(item.mnemonic, unit, name.strip(), label)
    return replace(item, value=item.description, description=item.value, line="")
