"""A borehole, and a well: a borehole with its file's header items and curves."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls
from thermlog.base.notices import Notice, messages
from thermlog.base.units import UNITS, Unit
from thermlog.records.measurements import Description, Survey
from thermlog.records.summaries.base import HeaderFacts, HeaderReading

DEEPEST = 15_000  # m; no hole is as long, so a greater depth is a mistake
# Added to the name of a curve that thermlog writes, if the input has a curve of that name.
_OWN_SUFFIX = "_TL"


class Item(Struct, frozen=True):
    """One header line. A comment has only `line`."""

    mnemonic: str = ""
    unit: str = ""
    value: str = ""
    description: str = ""
    line: str = ""  # as in the file; empty where the line must be written anew


class Curve(Struct, frozen=True, eq=False):
    """One column of a well's file, in its own unit and the file's row order."""

    item: Item
    values: Array  # NaN for null, and throughout a text curve
    text: Array  # each value's UTF-8 bytes, so that no digit is lost
    not_numeric: str = ""  # for a text curve, where its first non-numeric value is
    made_by: str = ""  # the thermlog command that added it
    parameters: tuple[Item, ...] = ()  # header items of its own file or run, in a merged well

    @property
    def name(self) -> str:
        """The curve's mnemonic."""
        return self.item.mnemonic


class Top(Struct, frozen=True):
    """A formation. Depths are in the well's unit."""

    name: str
    top: float
    base: float | None = None
    lithology: str = ""


class Core(Struct, frozen=True, eq=False):
    """Measurements of TC on core or cuttings. Depths are in the well's unit."""

    top: Array
    base: Array  # equal to the top for a plug
    tc: Array
    state: Array  # saturated, dry or matrix
    along_bedding: bool = False


class FileHeader(Struct, frozen=True):
    """The header of one file or logging pass, with the depths that its own log spans."""

    items: tuple[Item, ...]  # of ~Well and ~Parameter
    remarks: str  # comments and free text, in lower case
    depth_unit: Unit
    top: float  # m
    base: float  # m


class Borehole(Struct, frozen=True, eq=False, kw_only=True):
    """A hole, drilled or planned, apart from any log: its names, position, datum, path and tops."""

    depth_unit: Unit = UNITS["depth"][0]
    position: Mapping[str, str] = field(default_factory=dict)  # from a table of wells
    # Config keys set by its row in that table, such as those of the datum.
    settings: Mapping[str, Any] = field(default_factory=dict)
    facts: HeaderFacts | None = None  # what any headers say, once that has been worked out
    survey: Survey | None = None
    tops: tuple[Top, ...] = ()
    field_formations: tuple[str, ...] = ()  # those that its tables of tops give to any well
    descriptions: tuple[Description, ...] = ()  # of its rock
    notices: tuple[Notice, ...] = ()

    @property
    def name(self) -> str:
        """The name that outputs give it."""
        raise NotImplementedError

    @property
    def source(self) -> str:
        """What a message about it starts with."""
        raise NotImplementedError

    def stated_names(self) -> tuple[str, ...]:
        """The names and identifiers that were given to the hole itself, and not to a file."""
        return (self.name,)

    def identities(self) -> tuple[str, ...]:
        """The names by which a table or a config may refer to it."""
        return self.stated_names()

    def is_called(self, name: str) -> bool:
        """Whether `name` is one of its identities, compared as `name_key` does."""
        return name_key(name) in map(name_key, self.identities())


AnyBorehole = TypeVar("AnyBorehole", bound=Borehole)


class Well(Borehole, frozen=True, eq=False, dict=True):
    """A drilled well with its logs, as `read_well` gives it."""

    path: Path
    sha256: str
    header: Mapping[str, tuple[Item, ...]]  # by section letter: V, W, C, P
    curves: tuple[Curve, ...]  # depth first
    other: tuple[str, ...] = ()  # free text
    provenance: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # notes, by command
    core: Core | None = None
    first_names: tuple[str, ...] = ()  # names of the files that this one was made from
    parts: tuple[tuple[Path, str], ...] = ()  # each file and its SHA-256, where several were merged
    part_headers: tuple[FileHeader, ...] = ()  # and their own headers
    file_tops: tuple[Top, ...] = ()  # the tops that the file itself holds
    tests: tuple[HeaderReading, ...] = ()  # the temperatures of its drill-stem tests

    def __repr__(self) -> str:
        return f"<Well {self.name}: {len(self.curves[1:])} curves, {len(self.tops)} tops" + (
            f", {self.depth.min():g} to {self.depth.max():g} {self.depth_unit.name}>"
            if self.curves
            else ">"
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """The text of each warning from reading the well."""
        return tuple(messages(self.notices))

    @property
    def source(self) -> str:
        """The file's name, for messages."""
        return self.path.name

    @property
    def depth(self) -> Array:
        """Depths in the file's unit and row order."""
        return self.curves[0].values

    @cached_property
    def order(self) -> Array:
        """The indices that sort the file's rows from shallow to deep."""
        return np.argsort(self.depth, kind="stable")

    @cached_property
    def metres(self) -> Array:
        """Depths in m, shallow to deep."""
        return np.asarray(self.depth[self.order] * self.depth_unit.factor)

    @property
    def name(self) -> str:
        """The header's well name, or else the file's."""
        return self.value("WELL") or self.file_names[0]

    @property
    def identity(self) -> tuple[str, str]:
        """The header's well name and UWI, either of which may be empty."""
        return self.value("WELL"), self.value("UWI", "API")

    @property
    def file_names(self) -> tuple[str, ...]:
        """The names, without extensions, of the well's file and of the files that it came from."""
        paths = (self.path, *(path for path, _ in self.parts))
        return tuple(dict.fromkeys((*self.first_names, *(path.stem for path in paths))))

    @property
    def inputs(self) -> list[Path]:
        """The paths of the well's file and of any files merged into it."""
        return [self.path, *(path for path, _ in self.parts)]

    @property
    def headers(self) -> tuple[FileHeader, ...]:
        """The header of each part of a merged well, or else the well's own."""
        if self.part_headers:
            return self.part_headers
        items = (*self.header["W"], *self.header["P"])
        comments = (i.line for part in self.header.values() for i in part if not i.mnemonic)
        remarks = "\n".join([*comments, *self.other]).lower()
        return (FileHeader(items, remarks, self.depth_unit, *self.metres[[0, -1]].tolist()),)

    def item(self, *mnemonics: str) -> Item:
        """The first of these ~Well or ~Parameter items that has a value."""
        items = (*self.header["W"], *self.header["P"])
        named = (i for name in mnemonics for i in items if i.mnemonic.upper() == name and i.value)
        return next(named, Item())

    def value(self, *mnemonics: str) -> str:
        """The value of the first of these header items that has one; empty if none has."""
        return self.item(*mnemonics).value

    def stated_names(self) -> tuple[str, ...]:
        """The header's well name, UWI and API number, as far as it has them."""
        return tuple(filter(None, map(self.value, ("WELL", "UWI", "API"))))

    def identities(self) -> tuple[str, ...]:
        """The names in the header, and those of the well's files."""
        return tuple(
            dict.fromkeys(filter(None, (self.name, *self.stated_names(), *self.file_names)))
        )

    def labelled_curves(self) -> list[tuple[str, Curve]]:
        """Each curve but depth, with a label: GR:1, GR:2 for a repeated mnemonic, as in lasio."""
        return list(self._labelled)

    @cached_property
    def _labelled(self) -> list[tuple[str, Curve]]:
        totals, seen = Counter(curve.name.upper() for curve in self.curves[1:]), Counter[str]()
        labelled = []
        for curve in self.curves[1:]:
            seen[key := curve.name.upper()] += 1
            labelled.append((f"{curve.name}:{seen[key]}" if totals[key] > 1 else curve.name, curve))
        return labelled

    def own_curve(self, mnemonic: str) -> Curve | None:
        """The curve that thermlog wrote as `mnemonic`, with or without a suffix; None if absent."""
        own = (curve for curve in self.curves if curve.made_by)
        return next((c for c in own if c.name.upper().replace(_OWN_SUFFIX, "") == mnemonic), None)

    def own_values(self, mnemonic: str) -> Array:
        """The values of a curve that thermlog wrote, shallow to deep; all NaN if it is absent."""
        curve = self.own_curve(mnemonic)
        return curve.values[self.order] if curve else nulls(len(self.order))

    def free_names(self, mnemonics: Iterable[str]) -> dict[str, str]:
        """The name to write each new curve under: its mnemonic, with a suffix if that is taken."""
        taken = {curve.name.upper() for curve in self.curves}
        names = {}
        for mnemonic in mnemonics:
            names[mnemonic] = mnemonic
            while names[mnemonic] in taken:
                names[mnemonic] += _OWN_SUFFIX
        return names

    def without_output_of(self, *commands: str) -> "Well":
        """The well without the curves and provenance that these commands added."""
        dropped = {id(curve.item) for curve in self.curves if curve.made_by in commands}
        return replace(
            self,
            header={**self.header, "C": tuple(i for i in self.header["C"] if id(i) not in dropped)},
            curves=tuple(curve for curve in self.curves if id(curve.item) not in dropped),
            provenance={k: v for k, v in self.provenance.items() if k not in commands},
        )


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A key for comparing well names, which ignores case, separators and leading zeros.

    The breaks between numbers stay, since 1/11-1 and 11/1-1 are different wells. An identifier of
    nine or more digits, such as an API number, matches with or without its breaks. The 00
    that an API number gains for the original hole, and again for its first event, is ignored.

    >>> name_key("l07_04") == name_key("L7-4"), name_key("1/11-1") == name_key("11/1-1")
    (True, False)
    """
    text = unicodedata.normalize("NFKC", name).casefold()
    # Thai and Indian scripts write vowels as marks, which \w does not count as letters.
    kept = (c if c.isalnum() or unicodedata.category(c)[0] == "M" else " " for c in text)
    parts = re.findall(r"\d+|[^\d ]+", "".join(kept))
    joined = "".join(parts)
    if joined.isdigit() and len(joined) >= 9:
        return re.sub(r"^(\d{9,12}?)(00){1,2}$", r"\1", joined.lstrip("0"))
    return " ".join(part.lstrip("0") for part in parts)
