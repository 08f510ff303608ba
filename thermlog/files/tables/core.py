"""Reads a well's core measurements from a table."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from thermlog.base.arrays import Array, first_known
from thermlog.base.config import Config
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, repeat, warn
from thermlog.base.units import find_unit, unit_names
from thermlog.files.tables.headings import BASE, DEPTH, TOP, ColumnSpec, Naming, column
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import UNITS_COLUMN, WELL_COLUMNS, depths_of, rows_of
from thermlog.records.well import Core, Well

_TC_NAMES = "(tc|thermalconductivity|thermalcond|conductivity|lambda|λ|k)"
_KINDS = "(core|measured|bulk|lab|mean|avg|average)?"
STATE_WORDS = {
    "saturated": "(water|brine)?sat(urated)?|wet",
    "dry": "(oven|air)?dr(y|ied)",
    "matrix": "matrix|grain",
}
_TO_BEDDING = "((to)?(the)?bed(ding|s)?)?"
_ACROSS = f"(perp(endicular)?|vert(ical)?|across|normal){_TO_BEDDING}"
_ALONG = f"(par(a|allel)?|hor(iz|izontal)?|along){_TO_BEDDING}"
_PARALLEL_SIGN = r"[∥‖]|\|\||//"


def _tc_column(example: str, names: str, state: str = "") -> ColumnSpec:
    """A TC column. One across the bedding is preferred, because heat flows that way."""
    plain = "|".join(names.split())
    across, along = (
        f"(({plain}){way}|{way}({plain})|{_TC_NAMES}{way}({state}))" for way in (_ACROSS, _ALONG)
    )
    # A "vertical k" is more often a permeability, so it ranks below a plain TC column.
    return column(example, f"(?!.*k){across} {names} {across} {along}", "conductivity")


_CORE = {
    **WELL_COLUMNS,
    "depth": DEPTH,
    "top": TOP,
    "base": BASE,
    **{
        state: _tc_column(f"tc_{state}", f"{_TC_NAMES}({words}) ({words}){_TC_NAMES}", words)
        for state, words in STATE_WORDS.items()
    },
    "tc": _tc_column("tc", f"{_KINDS}(?!k){_TC_NAMES}{_KINDS} {_KINDS}k{_KINDS}"),
    "direction": column("direction", "(plug|sample|measurement)?(direction|orientation)"),
    "state": column("state", "state condition saturation type"),
    "units": UNITS_COLUMN,
}


def core_tables(path: Path, config: Config) -> list[Table]:
    """The tables of core TC in a file, for all its wells."""
    needed = ["depth|top", "tc|saturated|dry|matrix"]
    return read_tables(path, _CORE, needed, naming=Naming.of("core", config))


def core_of(
    tables: Sequence[Table],
    well: Well,
    assumed_unit: str | None,
    assumed_state: str | None,
) -> Core | None:
    """The well's core TC in W/(m K), at depths in the well's unit; None if it has no rows.

    The assumed depth unit and saturation state apply where the table does not state them.
    """
    parts = []
    for table in rows_of(tables, well):
        _refuse_unknown_units(table)
        repeat(table.unused_notices())
        depth, one, other = depths_of(table, ("depth", "top", "base"), well, assumed_unit, "core")
        # Which of "upper" and "lower" is the shallower varies, so the numbers decide.
        top, base = (first_known(pick(one, other), depth) for pick in (np.fmin, np.fmax))
        keys = [key for key in (*STATE_WORDS, "tc") if key in table]
        measured = [table.within(key, table.values(key), (0, 30), "W/(m K)") for key in keys]
        is_empty = np.isnan(measured).all(axis=0)
        table.warn_of_left_out(np.isnan(top) | is_empty, "no depth, or no TC")
        for key, tc in zip(keys, measured, strict=True):
            table.warn_of_left_out(
                tc == 0, f"a '{table.heading(key).text}' of 0 was taken as not measured"
            )
            state = np.array([key] * len(tc) if key != "tc" else _states(table, assumed_state))
            table.warn_of_left_out(state == "?", f"the state is none of {', '.join(STATE_WORDS)}")
            columns = top, base, tc, state, _along_bedding(table, key)
            parts.append([values[(tc > 0) & ~np.isnan(top) & (state != "?")] for values in columns])
    if not parts:
        return None
    top, base, tc, states, along = map(np.concatenate, zip(*parts, strict=True))
    used = _one_direction(along, tables[0].where)
    return Core(top[used], base[used], tc[used], states[used], bool(along[used].any()))


def _along_bedding(table: Table, key: str) -> Array:
    """Marks the rows measured along the bedding, by the heading or else by each row's direction."""
    heading = table.heading(key)
    if re.search(f"{_ALONG}|{_PARALLEL_SIGN}", heading.name.lower()):
        return np.ones(len(table.rows), bool)
    if re.search(f"{_ACROSS}|⊥", heading.name.lower()):
        return np.zeros(len(table.rows), bool)
    cells = table.texts("direction" if "direction" in table else "state")
    words = [re.sub(r"[\s._-]|plug", "", cell.lower()) for cell in cells]
    along = [bool(re.fullmatch(f"{_ALONG}|{_PARALLEL_SIGN}|h", word)) for word in words]
    unknown = [
        cell
        for cell, word, known in zip(cells, words, along, strict=True)
        if not known and not re.fullmatch(f"{_ACROSS}|⊥|v|", word)
    ]
    if unknown and "direction" in table:
        warn(
            Kind.CORE_STATE_ASSUMED,
            f"{table.where}: the direction '{unknown[0]}' was taken as across the bedding.",
            "Write vertical or horizontal.",
        )
    return np.array(along, bool)


def _one_direction(along: Array, where: str) -> Array:
    """Marks the values to use: those across the bedding, or all of them if none is across it."""
    if along.any() and along.all():
        warn(
            Kind.CORE_ALONG_BEDDING,
            f"{where} gives TC along the bedding, so it was compared with TC_ALONG. That rests on "
            "shale.anisotropy, which is assumed, so this core does not narrow the band.",
            "Give TC across the bedding, as tc_vertical, if it was measured.",
        )
        return along
    if along.any():
        warn(
            Kind.ROW_LEFT_OUT,
            f"{where}: {along.sum()} of {len(along)} values are along the bedding and were left "
            "out, since the log's TC is across it.",
        )
    return ~along


def _refuse_unknown_units(table: Table) -> None:
    """Raises InputError where the column of units holds a ratio that is no unit of TC."""
    for cell in table.texts("units"):
        if "/" in cell and not find_unit("conductivity", cell):
            raise InputError(
                f"{table.where}: TC is in {cell}. Use one of {unit_names('conductivity')}."
            )


def _states(table: Table, assumed: str | None) -> list[str]:
    """Each row's saturation state: as stated, or `assumed`, or else saturated; ? if unclear."""
    states = []
    for text in table.texts("state"):
        plain = {"100": "saturated", "0": "dry"}.get(text) or re.sub(r"\W", "", text.lower())
        named = [state for state, words in STATE_WORDS.items() if re.fullmatch(words, plain)]
        if text and not named and table.heading("state").name.lower() != "type":
            named = ["?"]
        states.append(named[0] if named else assumed or "")
    if "" in states:
        warn(
            Kind.CORE_STATE_ASSUMED,
            f"{table.where} does not say how TC was measured; saturated was assumed.",
            "Set core.state to saturated, dry or matrix.",
        )
    return [state or "saturated" for state in states]
