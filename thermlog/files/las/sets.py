"""Finds the data sets of a LAS file: the data sections that may hold logs, with their headers."""

import re
from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import typical_step
from thermlog.base.errors import InputError, LineError
from thermlog.files.las.index import is_depth
from thermlog.files.las.sections import Section, parse_items
from thermlog.records.well import Well

_NO_LOGS = re.compile(r"CORE|PLUG|SAMPLE|TOPS|TEST|DRILL|INCLIN|SURVEY|DEVIAT|PERFOR")
# Logs are sampled evenly, at a metre or less; surveys, samples and picks are not.
_WIDEST_STEP = 1.01  # m
_LEAST_EVEN = 0.9  # the fraction of steps within 10 % of the typical one
_FEWEST_ROWS = 5


class DataSet(Struct, frozen=True):
    """A data section, with the sections that define its curves and its parameters."""

    data: Section
    definitions: tuple[Section, ...]
    parameters: tuple[Section, ...]
    above: Section  # the section before the data, whose last comments may name the columns

    @property
    def sections(self) -> tuple[Section, ...]:
        """All the sections that belong to this set."""
        return (*self.parameters, *self.definitions, self.data)

    @property
    def name(self) -> str:
        """The set's title and line number, for messages."""
        return f"~{_name(self.data.title)} at line {self.data.first_line - 1}"


def data_sets(sections: Sequence[Section]) -> list[DataSet]:
    """The sets that may hold logs. Those titled ~A or ~Log_Data come first.

    A set with another title counts only if its first curve is depth.
    """
    if len(sections) == 1:
        raise InputError("no ~ sections, so not a LAS file. Give a table the ending .csv or .txt.")
    standard, named = [], []
    for at, data in enumerate(sections):
        name = _name(data.title)
        if data.kind == "A" or (re.search(r"_DATA\b", name) and not _NO_LOGS.search(name)):
            own = name.replace("_DATA", "_PARAMETER")
            parameters = tuple(s for s in sections if own != name and _name(s.title) == own)
            found = DataSet(data, _definitions(sections, at), parameters, sections[at - 1])
            items = [i for s in found.definitions for i in parse_items(s, "C") if i.mnemonic]
            if data.kind == "A":
                standard.append(found)
            elif items and is_depth(items[0].mnemonic):
                named.append(found)
    if not standard + named:
        raise InputError("no ~A section, so no data. The file may be cut: copy or export it again.")
    # Refuse files joined end to end, which may be of different wells, and a second ~A with no
    # ~C of its own, which may hold other curves.
    joined = sum(s.kind == "W" for s in sections) > 1
    for later in standard[1:]:
        bare = "|" not in later.data.title and later.definitions == standard[0].definitions
        if joined or bare:
            raise LineError(
                later.data.first_line - 1,
                "a second data section. Export each log run "
                "to a file with its own header, and give --merge.",
            )
    return standard + named


def _name(title: str) -> str:
    """A title's first word in upper case, with any index such as [2]."""
    word = re.match(r"[~\s]*([^\s|\[]*)\s*(\[\d+\])?", title.upper())
    return "".join(word.groups("")) if word else ""


def _definitions(sections: Sequence[Section], at: int) -> tuple[Section, ...]:
    """The sections that define the curves of the data section at position `at`.

    That is the one which its title names or implies, or else ~C: the nearest, if the file has
    several ~A sections.
    """
    data = sections[at]
    nearest_first = [*reversed(sections[:at]), *sections[at + 1 :]]
    wanted = _name(data.title.partition("|")[2]), _name(data.title).replace("_DATA", "_DEFINITION")
    for name in filter(None, wanted):
        for section in nearest_first:
            if _name(section.title) == name and section.kind in ("C", "?"):
                return (section,)
    if data.kind != "A":
        return ()
    curves = [s for s in sections if s.kind == "C"]
    if sum(s.kind == "A" for s in sections) == 1:
        return tuple(curves)
    return tuple([s for s in nearest_first if s.kind == "C"][:1])


def holds_logs(found: DataSet, well: Well) -> bool:
    """Whether an additional data set holds logs, by its title or else by its sampling."""
    if _name(found.data.title).startswith("LOG_DATA"):
        return True
    if len(well.metres) < _FEWEST_ROWS:
        return False
    step = typical_step(well.metres)
    even = np.mean(np.isclose(np.diff(well.metres), step, rtol=0.1))
    return bool(step <= _WIDEST_STEP and even >= _LEAST_EVEN)
