"""Writes a standard LAS 2.0 header. An input line that must change is kept as a comment."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.units import find_unit
from thermlog.files.numbers import parse_number
from thermlog.files.text import one_line
from thermlog.records.well import Item, Well

_STANDARD_UNITS = ("M", "F", "FT")
# What ~Well must hold besides STRT, STOP, STEP and NULL. One mnemonic of each entry is enough.
_REQUIRED = {
    ("COMP",): "Company",
    ("WELL",): "Well",
    ("FLD",): "Field",
    ("LOC",): "Location",
    ("PROV", "CNTY", "STAT", "CTRY"): "Province",
    ("SRVC",): "Service company",
    ("DATE",): "Log date",
    ("UWI", "API"): "Unique well identifier",
}
# Tolerances as fractions of a step, since depths and STEP are often rounded.
_EVEN = 0.02  # for each depth, against an even grid
_SAME_STEP = 0.001  # for the stated STEP, against the true one


def header_lines(well: Well, null: str, new_curves: Sequence[Item]) -> list[str]:
    """The lines of ~Version, ~Well, ~Curve and ~Parameter, with `new_curves` listed last."""
    unit = _depth_spelling(well)
    sections = {
        "~Version": _version_items(well.header["V"]),
        "~Well": _well_items(well, unit, null),
        "~Curve": [*_curve_items(well, unit), *new_curves],
        "~Parameter": well.header["P"],
    }
    return [line for title, items in sections.items() for line in (title, *map(_line, items))]


def _depth_spelling(well: Well) -> str:
    """The depth unit as the header will spell it.

    Depths are never converted, so a unit that the standard lacks keeps its own name.
    """
    spelled = well.curves[0].item.unit.upper()
    fits = spelled in _STANDARD_UNITS and find_unit("depth", spelled) == well.depth_unit
    return spelled if fits else well.depth_unit.name.upper()


def _version_items(items: Sequence[Item]) -> list[Item]:
    wanted = [Item("VERS", "", "2.0", "LAS version"), Item("WRAP", "", "NO", "One line per depth")]
    if any(item.mnemonic.upper() == "DLM" for item in items):
        wanted.append(Item("DLM", "", "SPACE"))
    return _with_items(items, wanted)


def _well_items(well: Well, unit: str, null: str) -> list[Item]:
    """The ~Well items, with the true STRT, STOP, STEP and NULL, and all that LAS 2.0 requires."""
    first, last = (well.curves[0].text[row].strip().decode() for row in (0, -1))
    wanted = [
        Item("STRT", unit, first, "First depth"),
        Item("STOP", unit, last, "Last depth"),
        Item("STEP", unit, _step(well), "Depth step"),
        Item("NULL", "", null, "Null value"),
    ]
    present = {item.mnemonic.upper() for item in well.header["W"]}
    missing = [
        Item(names[0], "", well.value(names[0]), description)  # it may be in ~Parameter
        for names, description in _REQUIRED.items()
        if present.isdisjoint(names)
    ]
    return [*_with_items(well.header["W"], wanted), *missing]


def _step(well: Well) -> str:
    """The text of STEP in the well's depth unit, which is 0 where the depths are uneven."""
    depth = well.depth
    step = (depth[-1] - depth[0]) / max(len(depth) - 1, 1)
    if np.abs(depth - depth[0] - step * np.arange(len(depth))).max() > _EVEN * abs(step):
        return "0"
    stated = well.value("STEP").replace(",", ".")
    number = parse_number(stated)
    is_true = number is not None and abs(number - step) <= _SAME_STEP * abs(step)
    return stated if is_true else f"{step:.8g}"


def _curve_items(well: Well, unit: str) -> list[Item]:
    """The input's ~Curve items, with `unit` as the unit of depth."""
    items = list(well.header["C"])
    at, index = next((at, item) for at, item in enumerate(items) if item.mnemonic)
    if index.unit != unit:
        # In "DEPT. M" and "DEPT.0.1 IN", what stands as the value belongs to the unit.
        value = index.value if find_unit("depth", index.unit) else ""
        items[at : at + 1] = [_comment(index), replace(index, unit=unit, value=value, line="")]
    return items


def _with_items(items: Sequence[Item], wanted: Sequence[Item]) -> list[Item]:
    """The items, changed so that each wanted one appears once and has the wanted value.

    A line that is replaced becomes a comment. A missing item goes after the previous wanted one.
    """
    result, at = list(items), -1
    for new in wanted:
        places = [i for i, old in enumerate(result) if old.mnemonic.upper() == new.mnemonic]
        for repeat in places[1:]:
            result[repeat] = _comment(result[repeat])
        at = places[0] if places else at + 1
        if not places:
            result.insert(at, new)
        elif not _agrees(old := result[at], new):
            result[at : at + 1] = [_comment(old), replace(new, description=old.description)]
            at += 1
    return result


def _agrees(old: Item, new: Item) -> bool:
    """Whether an item has the wanted value and unit already."""
    if new.unit and old.unit != new.unit:
        return False
    try:
        return float(old.value) == float(new.value)
    except ValueError:
        return old.value.upper() == new.value


def _comment(old: Item) -> Item:
    return Item(line=f"# input had {_line(old).strip()}")


def _line(item: Item) -> str:
    """An item's line: as the input had it, or else newly formatted."""
    if item.line:
        return item.line
    name = one_line(item.mnemonic).lstrip("~#").replace(".", "_").replace(":", "_")
    unit = one_line(item.unit).replace(" ", "")
    return (
        f" {name:<9}.{unit:<9} {one_line(item.value):<20} : {one_line(item.description)}".rstrip()
    )
