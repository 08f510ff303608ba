"""Finds header items by their mnemonic or description, and reads their numbers and lengths."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from thermlog.base.units import FOOT, find_unit
from thermlog.records.well import FileHeader, Item

_NUMBER = r"[-+]? ?\d+(?:\.\d*|,\d\d?)?(?:[eE][-+]?\d\d?)?"
_NULLS = (-999, -999.25, -999.99, -9999, -9999.25, -99999, 999.25, 9999, 99999)
# For a total depth, best first: the mnemonics, and the words that a description uses.
TOTAL_DEPTHS = (
    ("TDL DL TD_LOGGER", r"(total )?depth\W+logger|logger\S* (total depth|depth|td)"),
    ("TDD DD TD TD_DRILLER", r"(total )?depth\W+driller|driller\S* (total depth|depth|td)"),
)


def items_called(items: Iterable[Item], mnemonics: str, words: str = "") -> list[Item]:
    """The items with one of the `mnemonics`, in that order, then those described by `words`.

    `words` is a pattern for the start of a description in lower case.
    """
    items, names = [item for item in items if item.value], mnemonics.split()
    named = [item for item in items if item.mnemonic.upper() in names]
    named.sort(key=lambda item: names.index(item.mnemonic.upper()))
    if not words:
        return named
    starts = re.compile(words).match
    return named + [item for item in items if starts(item.description.lower())]


def number_and_unit(item: Item) -> tuple[float, str]:
    """An item's number, or NaN for text or a null, and the unit after it or else the item's own.

    >>> number_and_unit(Item("BHT", "", "385°F")), number_and_unit(Item("TD", "", "7510'"))
    ((385.0, 'F'), (7510.0, 'ft'))
    """
    text = re.sub(r"\s*\{.*", "", item.value).strip()
    found = re.fullmatch(rf"({_NUMBER})[\s°º]*([A-Za-z][A-Za-z .]*|')?", text)
    value = float(found[1].replace(" ", "").replace(",", ".")) if found else np.nan
    if not found or value in _NULLS:
        return np.nan, ""
    return value, (found[2] or item.unit).replace("'", "ft")


def metres(item: Item, header: FileHeader) -> float:
    """An item's length in m, or NaN. One with no unit is in the log's."""
    value, label = number_and_unit(item)
    unit = find_unit("depth", label) if label else header.depth_unit
    return value * unit.factor if unit else np.nan


def lengths(header: FileHeader, mnemonics: str, words: str = "") -> list[float]:
    """Each length in m that the items or the remarks state under these names, best first."""
    items = items_called(header.items, mnemonics, words)
    if words:
        pattern = rf"\b(?:{words})[ \t:=]+(?P<length>-? ?[\d.]+ ?(?:m|ft))\b"
        items += [Item(value=found["length"]) for found in re.finditer(pattern, header.remarks)]
    return [length for item in items if not np.isnan(length := metres(item, header))]


def agreed(values: Sequence[float], within: float) -> float:
    """The first of the known values if they all lie `within` each other; otherwise NaN."""
    known = [value for value in values if not np.isnan(value)]
    return known[0] if known and max(known) - min(known) <= within else np.nan


def mixes_feet_and_metres(header: FileHeader) -> bool:
    """Whether the stated total depth meets the base of the log only in the other unit."""
    totals = [depth for names in TOTAL_DEPTHS for depth in lengths(header, *names) if depth > 0]
    reached = header.base / max(totals, default=np.nan)
    return 0.85 < reached * FOOT < 1.02 or 0.97 < reached / FOOT < 1.02
