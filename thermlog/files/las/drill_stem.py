"""Reads the temperatures of drill-stem tests from the ~Test sections of LAS 3.0."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.units import Unit, find_unit
from thermlog.files.las.sections import Section, parse_items, row_cells
from thermlog.records.summaries.base import HeaderReading
from thermlog.records.well import Item
from thermlog.well.items import items_called, number_and_unit

_TITLE = re.compile(r"~\s*test(?:_(parameter|definition|data))?\b\s*(?:\[(\d+)\])?", re.IGNORECASE)
_TEMPERATURE = (
    "FTEMP BHT TEMP TSTTEMP _T_TEMP",
    r"((formation|bottom.?hole|reservoir|test|max\w*\.?) temp|temperature\s*(\{|$))",
)
# The gauge's depth, or else the top and base of the tested interval.
_GAUGE = "DEPT DEPTH", r"(gauge|recorder) depth"
_TOP, _BASE = (
    ("STRT TSTT DTOP TOP", r"(test|dst) top"),
    ("STOP TSTB DBOT BASE", r"(test|dst) b[ao]"),
)


def drill_stem_tests(
    sections: Sequence[Section], depth_unit: Unit, null: float
) -> tuple[HeaderReading, ...]:
    """A reading for each test that states a depth, and a temperature with its unit.

    A test is a set of parameters with its gauge's record, or else a row of a table. Its temperature
    is the one that its parameters state, or else the highest that was recorded.
    """
    sets: dict[str, dict[str, Section]] = defaultdict(dict)
    for section in sections:
        if title := _TITLE.match(section.title):
            sets[title[2] or ""][(title[1] or "data").lower()] = section
    tests: dict[tuple[str, float], HeaderReading] = {}
    for number, parts in sets.items():
        own = parse_items(parts["parameter"], "P") if "parameter" in parts else []
        definition = parts.get("definition") or sets.get("", {}).get("definition")
        columns = [i for i in parse_items(definition, "P") if i.mnemonic] if definition else []
        rows = [
            [_with_value(item, cell) for item, cell in zip(columns, row_cells(line), strict=False)]
            for line in (parts["data"].lines if "data" in parts else ())
        ]
        stated = _reading(own, depth_unit, null)
        found = [stated] if stated else [_reading([*row, *own], depth_unit, null) for row in rows]
        for each in sorted(filter(None, found), key=lambda each: each.temperature_degc):
            tests[number, each.depth_m] = each
    return tuple(tests.values())


def _with_value(column: Item, cell: str) -> Item:
    """A column's item with the value of one row. A space in its unit, as in DEG F, parts that."""
    return replace(column, unit=column.unit + column.value, value=cell)


def _reading(items: Sequence[Item], depth_unit: Unit, null: float) -> HeaderReading | None:
    """The temperature and depth that these items state, if they state both."""

    def first(names: tuple[str, str], quantity: str) -> tuple[float, str]:
        for item in items_called(items, *names):
            rest, _, text = item.value.rpartition(" ")  # the F of "DEG F  116"
            value, label = number_and_unit(replace(item, unit=item.unit + rest.strip(), value=text))
            unit = find_unit(quantity, label) if label or quantity != "depth" else depth_unit
            if unit and value != null and abs(value) > 0:
                return round(float(unit.convert(np.array(value))), 2), item.mnemonic
        return np.nan, ""

    degc, name = first(_TEMPERATURE, "temperature")
    places = [first(_GAUGE, "depth")]
    if not places[0][1]:
        places = [each for each in (first(_TOP, "depth"), first(_BASE, "depth")) if each[1]]
    if not name or not places:
        return None
    depth = sum(metres for metres, _ in places) / len(places)
    return HeaderReading(name, degc, depth, places[0][1], kind="dst")
