"""Reads and writes what ~Other holds: thermlog's provenance, and a file's own tops and tests."""

import re
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from thermlog.base.notices import Kind, warn
from thermlog.base.units import Unit, find_unit
from thermlog.files.curves import MAX_DEPTH
from thermlog.files.las.drill_stem import drill_stem_tests
from thermlog.files.las.sections import (
    Section,
    find_item,
    number_of,
    parse_items,
    row_cells,
    split_sections,
)
from thermlog.files.numbers import parse_number
from thermlog.files.text import one_line
from thermlog.records.well import Top, Well

# Put before each line of a LAS 3.0 section in ~Other, so that no reader takes it for a section.
SECTION_PREFIX = "| "
_BEGIN = re.compile(r"--- thermlog (\w+) ---")
_END = "--- end of thermlog ---"
_CURVES = "curves added: "

_TOPS = re.compile(r"~\s*(formation[ _]?)?tops(?!_param)", re.IGNORECASE)

_NUMBER = r"-?\d+(?:\.\d*)?"
# A name, perhaps a dot and a unit as in any header line, and one or two depths. A number that a
# single space joins to the name, and that has one or two digits, is part of the name.
_TOP_LINE = re.compile(
    rf"(?P<name>.*?[^\W\d_].*?)(?:\s*\.(?P<unit>m|ft?|feet)?)?"
    r"(?:\s*[,;\t]\s*|\s\s+| (?!\d\d?\s+\d))"
    rf"(?P<top>{_NUMBER})(?:[\s,;]+(?P<base>{_NUMBER}))?\s*(?P<after>m|ft)?\s*(?::.*)?",
    re.IGNORECASE,
)
_NOT_ALONG_HOLE = r"tvd|sub.?sea|elev|\bss\b|\btwt\b"


def with_other(well: Well, other: Sequence[str], provenance: Mapping[str, Sequence[str]]) -> Well:
    """The well with its ~Other text, its tops and tests, and thermlog's own curves marked."""
    made_by = _curve_authors(provenance)
    null = number_of(find_item([item for kind in "WVP" for item in well.header[kind]], "NULL"))
    kept = (line.removeprefix(SECTION_PREFIX) for line in other if line.startswith(SECTION_PREFIX))
    sections = split_sections("\n".join(kept).encode())
    tops = _embedded_tops(sections, well.depth_unit, null)
    return replace(
        well,
        curves=tuple(replace(c, made_by=made_by.get(c.name.upper(), "")) for c in well.curves),
        other=tuple(other),
        provenance={command: tuple(lines) for command, lines in provenance.items()},
        tops=tops,
        file_tops=tops,
        tests=drill_stem_tests(sections, well.depth_unit, null),
    )


def _curve_authors(provenance: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The command that added each of thermlog's curves, by mnemonic."""
    return {
        name: command
        for command, lines in provenance.items()
        for line in lines
        if line.startswith(_CURVES)
        for name in line.removeprefix(_CURVES).split()
    }


def provenance_block(command: str, lines: Sequence[str]) -> list[str]:
    """One command's notes, between the marker lines that `split_provenance` looks for."""
    return [f"--- thermlog {command} ---", *map(one_line, lines), _END]


def curves_line(names: Sequence[str]) -> str:
    """The provenance line that lists the curves which a command added."""
    return _CURVES + " ".join(names)


def split_provenance(lines: Sequence[str]) -> tuple[list[str], dict[str, tuple[str, ...]]]:
    """Splits ~Other into the input's own lines, and thermlog's notes by command."""
    other: list[str] = []
    blocks, command, start = {}, "", 0
    for line in lines:
        if begin := _BEGIN.fullmatch(line.strip()):
            command, start = begin[1], len(other)
        if command and line.strip() == _END:
            blocks[command], command = tuple(other[start + 1 :]), ""
            del other[start:]
        else:
            other.append(line)
    return other, blocks


def _embedded_tops(kept: Sequence[Section], depth_unit: Unit, null: float) -> tuple[Top, ...]:
    """The formations of a ~Tops section kept in ~Other, with depths in `depth_unit`."""
    sections = [s for s in kept if _TOPS.match(s.title)]
    by_kind = {re.split(r"[\s|\[]", s.title.upper())[0].removeprefix("~TOPS"): s for s in sections}
    definition, data = by_kind.get("_DEFINITION"), by_kind.get("_DATA") or by_kind.get("")
    if sections and not definition:
        return _listed_tops(sections[0].title, sections[0].lines, depth_unit, null)
    if not definition or not data:
        return ()
    items = [item for item in parse_items(definition) if item.mnemonic]
    names = [item.mnemonic.upper() for item in items]
    unit = next((i.unit for i in items if i.mnemonic.upper() in ("TOPT", "TOP")), "")
    scale = (find_unit("depth", unit) or depth_unit).factor / depth_unit.factor
    tops = []
    for line in data.lines:
        row = dict(zip(names, row_cells(line), strict=False))
        name = row.get("TOPN") or row.get("NAME") or row.get("FORM") or ""
        top = parse_number(row.get("TOPT") or row.get("TOP") or "")
        base = parse_number(row.get("TOPB") or row.get("BASE") or "")
        if name and top is not None and abs(top - null) != 0 and abs(top) < MAX_DEPTH:
            # Exporters write 0, the null or the top itself for a base that they do not know.
            below = base * scale if base is not None and base > top else None
            tops.append(Top(one_line(name), top * scale, below))
    return tuple(tops)


def _listed_tops(
    title: str, lines: Sequence[str], depth_unit: Unit, null: float
) -> tuple[Top, ...]:
    """The section's formations, with depths in `depth_unit`.

    It gives none, and a warning, unless every line is clearly a name and a depth along the hole.
    """
    lines = [line.strip() for line in lines]
    heading = " ".join([title, *(line for line in lines if line.startswith("#"))]).lower()
    stated = re.search(r"[(\[.](m|ft?|feet|met(?:er|re)s)\b", heading)
    tops = []
    for line in (line for line in lines if re.match(r"(?!#).*\d", line)):
        row = _TOP_LINE.fullmatch(line)
        if row and float(row["top"]) in (null, -999.25):
            continue
        if (
            not row
            or re.search(_NOT_ALONG_HOLE, heading)
            or not 0 <= float(row["top"]) < MAX_DEPTH
            or re.search(r"[\s,;]-?\d+\.\d+$|(\s\s|[,;\t])-?\d+$", row["name"])  # a third number
            or (row["base"] and not re.search("base|bottom", heading))
        ):
            text = f"The tops of {title} were not read: '{line}' is no name and measured depth."
            warn(Kind.DATA_LEFT_OUT, text, "Give them as a table, with --tops.")
            return ()
        label = row["unit"] or row["after"] or (stated[1] if stated else "")
        scale = (find_unit("depth", label) or depth_unit).factor / depth_unit.factor
        top, base = float(row["top"]) * scale, float(row["base"] or 0) * scale
        tops.append(Top(one_line(row["name"].strip('" ')), top, base if base > top else None))
    # Exporters write 0 for a top that was not picked. Only the first can lie at the log's zero.
    return tuple(top for at, top in enumerate(tops) if top.top or not at)
