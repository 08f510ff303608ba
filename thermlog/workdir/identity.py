"""Which logs and outputs are of the same well, by the name and UWI in their headers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations

from thermlog.records.well import name_key
from thermlog.workdir.folder import Row

# What exporters write where they know no name.
_NO_NAME = re.compile(
    r"(any|unknown|no|new|default|generic)? ?(well)? ?(name|id)?|none|null|n a|x+"
)


def well_key(text: str) -> str:
    """A name or UWI in the form in which it is compared; empty for one such as "UNKNOWN"."""
    key = name_key(text)
    return "" if _NO_NAME.fullmatch(key.strip()) else key


def same_wells(identities: Iterable[tuple[str, str]]) -> list[list[int]]:
    """The indices of (name, UWI) pairs, grouped by well. The UWI decides before the name does."""
    keys = [[well_key(text) for text in pair] for pair in identities]
    uwis: dict[str, set[str]] = {}
    for name, uwi in keys:
        if name and uwi:
            uwis.setdefault(name, set()).add(uwi)
    groups: dict[object, list[int]] = {}
    for index, (name, uwi) in enumerate(keys):
        known = uwis.get(name, set())
        uwi = uwi or (min(known) if len(known) == 1 else "")
        groups.setdefault((uwi,) if uwi else name or index, []).append(index)
    return list(groups.values())


def merged_parts(rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """The NAMEs (part, merged well) of rows of wells.csv that are one well and share a log file."""
    rows = [row for row in rows if row["status"] == "ok"]
    for group in same_wells((row["well"], row["uwi"]) for row in rows):
        logs = {rows[index]["output"]: set(rows[index]["file"].split(", ")) for index in group}
        for part, merged in permutations(logs, 2):
            if len(logs[merged]) > 1 and logs[part] & logs[merged]:
                yield part, merged
