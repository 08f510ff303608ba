"""Counts the rows of a call's tables that match none of its wells, and names the likely slips."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import ThermlogError
from thermlog.base.notices import Kind, Notice, collecting, counted, notice, some_of
from thermlog.files.tables.core import core_tables
from thermlog.files.tables.lithology import lithology_tables
from thermlog.files.tables.profiles import pressure_tables
from thermlog.files.tables.survey import survey_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.tops import tops_tables
from thermlog.files.tables.well_rows import rows_of_no_well
from thermlog.files.tables.wells import well_tables
from thermlog.files.temperatures import temperature_tables
from thermlog.files.wells import is_log_file
from thermlog.records.measurements import listed
from thermlog.records.well import name_key

_READERS: dict[str, Callable[[Path, Config], list[Table]]] = {
    "tops": lambda path, config: tops_tables([path], config)[path],
    "lithology": lambda path, config: lithology_tables([path], config)[path],
    "core": core_tables,
    "wells": well_tables,
    "temperature": temperature_tables,
    "survey": survey_tables,
    "pressure": pressure_tables,
}
_LOOKALIKES = str.maketrans("ol", "01")
_SHORTEST_WORD = 3  # letters; a shorter word with one changed, as in A-1 and B-1, is another well


def unmatched_rows(
    names: Iterable[str], config: Config, **files: Iterable[Path | str | None]
) -> list[Notice]:
    """One warning for all the rows that are for none of these names of wells; none if none is.

    `files` gives the paths of each kind of table, by the keys of _READERS.
    """
    wells = {key: name for name in names if (key := name_key(name))}
    lines: dict[tuple[str, str], set[int]] = {}
    for tables in _tables(config, files):
        for name, table, line in rows_of_no_well(tables, wells.keys()):
            lines.setdefault((table.where, name), set()).add(line)
    if not lines:
        return []
    counts = Counter[str]()
    for (where, _), each in lines.items():
        counts[where] += len(each)
    text = (
        f"{counted(counts.total(), 'row')} matched no well of this call: "
        f"{some_of([f'{count} in {where}' for where, count in counts.items()], 6)}."
    )
    like = {form: name for name in wells.values() for form in _slips_for(name)}
    slips = [
        f"'{name}' ({where}, {listed('line', sorted(each))}) for '{meant}'"
        for (where, name), each in lines.items()
        if (meant := next(filter(None, map(like.get, _forms(name))), ""))
    ]
    if not slips:
        return [notice(Kind.ROWS_UNMATCHED, text)]
    text += f" These look like slips: {some_of(slips, 12)}."
    return [notice(Kind.WELL_MISSPELT, text, "If they are, correct them in the table.")]


def _tables(config: Config, files: dict[str, Iterable[Path | str | None]]) -> list[list[Table]]:
    """The tables of each file. The wells give the warnings and errors of reading them."""
    plain, found = replace(config, columns={}), []
    with collecting():
        for kind, paths in files.items():
            for path in (Path(p) if isinstance(p, str) else p for p in paths if p):
                for each in (config, plain):  # one of several files may have its own headings
                    with suppress(ThermlogError):
                        found += [] if is_log_file(path) else [_READERS[kind](path, each)]
                        break
    return found


def _slips_for(name: str) -> Iterator[str]:
    """The `_forms` of the slips for a well's name. Another number is another well.

    A slip moves a space, types O for 0 or l for 1, or changes a word by one letter.
    """
    key = name_key(name)
    yield _by_eye(name)
    for word in re.finditer(rf"[^\d ]{{{_SHORTEST_WORD},}}", key):
        if re.fullmatch("[ivx]+", word[0]):  # a Roman number
            continue
        for at in range(*word.span()):
            before, letter, after = key[:at], key[at], key[at + 1 :]
            yield from (f"{before}{part}{after}" for part in ("", "?", f"?{letter}", f"{letter}?"))
            yield f"{before}{after[:1]}{letter}{after[1:]}"


def _forms(name: str) -> list[str]:
    """A name's key, the name as it looks, and its key with each letter in turn as a ?."""
    key = name_key(name)
    letters = (each.start() for each in re.finditer(r"[^\d ]", key))
    return [key, _by_eye(name), *(f"{key[:at]}?{key[at + 1 :]}" for at in letters)]


def _by_eye(name: str) -> str:
    """A name's key with O and l as 0 and 1, and with no spaces but those between numbers."""
    return re.sub(r"(?<!\d) | (?!\d)", "", name_key(name.lower().translate(_LOOKALIKES)))
