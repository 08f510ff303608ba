"""Measurements read from tables: values at depths, a deviation survey, laboratory data."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple, replace

from thermlog.base.arrays import Array, Values
from thermlog.base.notices import Kind, some_of, warn

_MOST_LISTED = 12  # more would bury the message


def listed(noun: str, names: Sequence[object]) -> str:
    """A noun and the rows or samples that it refers to, for a message.

    >>> listed("line", [3]), listed("plug", ["A", "B"])
    ('line 3', 'plugs A, B')
    """
    return f"{noun}{'s' * (len(names) > 1)} {some_of(names, _MOST_LISTED)}"


class Points(Struct, frozen=True, eq=False):
    """Measurements at log depths in m, shallow to deep."""

    source: str
    depth: Array
    values: Array

    @classmethod
    def sorted(cls, source: str, depth: Array, values: Array) -> "Points":
        """Points in order of depth, without those whose value is NaN."""
        order = np.argsort(depth, kind="stable")
        order = order[~np.isnan(values[order])]
        return cls(source, depth[order], values[order])


class Temperatures(Points, frozen=True, eq=False):
    """Measured temperatures in degC. A detail that the table does not state is empty or NaN."""

    kind: Array  # log, dst, bht, corrected (a bht), or point (a single reading of no known kind)
    error: Array  # one sigma, K
    shut_in: Array  # hours since circulation stopped
    circulation: Array  # hours that circulation lasted
    added: Values = 0.0  # K that a correction added to the value

    @classmethod
    def of(cls, points: Points, kind: str = "") -> "Temperatures":
        """Plain points as temperatures of one kind, with no errors or times stated."""
        size = len(points.depth)
        unstated = np.full((3, size), np.nan)
        return cls(points.source, points.depth, points.values, np.full(size, kind), *unstated)

    @classmethod
    def joined(cls, parts: Sequence["Temperatures"]) -> "Temperatures":
        """Several sets of temperatures as one, in order of depth."""
        columns = map(np.concatenate, zip(*(part._columns() for part in parts), strict=True))
        return cls(" and ".join(part.source for part in parts), *columns).in_order()

    def _columns(self) -> list[Array]:
        return [np.broadcast_to(column, self.depth.shape) for column in astuple(self)[1:]]

    def take(self, rows: Array | slice) -> "Temperatures":
        """The readings at the given rows."""
        return Temperatures(self.source, *(column[rows] for column in self._columns()))

    def in_order(self) -> "Temperatures":
        """The readings in order of depth, without those whose value is NaN."""
        order = np.argsort(self.depth, kind="stable")
        return self.take(order[~np.isnan(self.values[order])])

    def between(self, top: float, base: float) -> "Temperatures":
        """The readings from `top` to `base` in m, both included."""
        return self.take(slice(*np.searchsorted(self.depth, [top - 1e-7, base + 1e-7])))


class Survey(Struct, frozen=True, eq=False):
    """The stations of a deviation survey, in m and degrees.

    `along` is measured depth. A survey gives either vertical depths or inclinations.
    """

    source: str
    along: Array
    vertical: Array
    inclination: Array
    azimuth: Array


class Description(Struct, frozen=True, eq=False):
    """What one source says of a well's rock, with a row for each bed or formation.

    Each row holds shares of rocks, or of minerals, or nothing where it was not understood. The
    rows may overlap and leave gaps.
    """

    source: str
    top: Array  # in the well's unit; NaN in a row for a formation
    base: Array
    formation: Array  # its name, and "" in a row with depths
    rocks: Mapping[str, Array]  # by the names in ROCKS; a row adds up to 1 at most
    minerals: Mapping[str, Array]  # by volume of the solids; a row adds up to 1, or to 0
    pooled: Array  # where the row is one that `run --field` wrote

    def take(self, rows: Array) -> "Description":
        """Some of the rows."""
        rocks, minerals = ({k: v[rows] for k, v in s.items()} for s in (self.rocks, self.minerals))
        places = self.top[rows], self.base[rows], self.formation[rows]
        return Description(self.source, *places, rocks, minerals, self.pooled[rows])


class Measurements(Struct, frozen=True, eq=False):
    """A laboratory table. A column that it lacks is NaN or empty throughout."""

    source: str
    lines: Sequence[int]
    numbers: Mapping[str, Array]  # in fixed units
    texts: Mapping[str, Sequence[str]]
    unused: Sequence[str]  # headings of the columns that were not used
    given: Collection[str]  # keys of the columns that hold a value anywhere in the file

    def __getitem__(self, key: str) -> Array:
        return self.numbers[key]

    def names(self, key: str) -> list[str]:
        """The text in the column `key` for each row, or "line N" where it is blank."""
        return [
            name or f"line {line}" for name, line in zip(self.texts[key], self.lines, strict=True)
        ]

    def gaps(self, key: str) -> Array:
        """A mask of the blank cells of a column. A column with no value at all has no gaps."""
        return np.asarray(np.isnan(self[key]) & (key in self.given))

    def place(self, where: Array) -> str:
        """The file and the lines of some rows, for a message."""
        return f"{self.source}, {listed('line', np.array(self.lines)[where].tolist())}"

    def groups(self, key: str) -> Iterator[tuple[str, "Measurements"]]:
        """Yields each name in the column `key`, with the numeric columns of its rows.

        A row with no name belongs to the name above it, or to "all" if there is none.
        """
        rows: dict[str, list[int]] = {}
        current = "all"
        for row, name in enumerate(self.texts[key]):
            rows.setdefault(current := name or current, []).append(row)
        for name, at in rows.items():
            numbers = {column: values[at] for column, values in self.numbers.items()}
            yield name, replace(self, lines=[self.lines[i] for i in at], numbers=numbers, texts={})


def left_out(table: Measurements, where: Array, lacking: str, of: str, remedy: str = "") -> None:
    """Warn that the rows `where` have no value for `lacking`, and so were left out of `of`."""
    if where.any():
        warn(Kind.ROW_LEFT_OUT, f"{table.place(where)}: no {lacking}, so left out of {of}.", remedy)
