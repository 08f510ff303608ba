"""Reads a well's formation tops from one table or several."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.errors import InputError, NoColumnError
from thermlog.config import Config
from thermlog.files.tables.headings import BASE, DEPTH, TOP, column
from thermlog.files.tables.naming import Naming
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.tops_forms import tops_and_bases, tops_from_wide_table
from thermlog.files.tables.well_column import bears_like_name, bears_name, well_columns
from thermlog.files.tables.well_rows import UNITS_COLUMN, WELL_COLUMNS, rows_of
from thermlog.files.text import file_sha256
from thermlog.notices import Kind, collecting, some_of, warn
from thermlog.records.well import Top, Well

_ZERO = "(kellybushing|r?kb|rotarytable|rt|drillfloor|df|datum|reference)"
_SUBSEA = "(tvdss|sstvd|tvdmsl|ss|subsea(tvd|depth)?|depth(ss|subsea))"
_COLUMNS = {
    **WELL_COLUMNS,
    "name": column(
        "formation",
        "formation(name|s)? (litho)?strat\\w*(unit|name) fm(name)? form "
        "(top|unit|zone|pick|surface)name "
        "lsuname name surface horizon zone marker pick unit member interval layer stratigraphy",
    ),
    "top": TOP,
    "depth": DEPTH,
    "base": BASE,
    "thickness": column("thickness", "thick(ness)?(md)? mdthickness", "depth"),
    "zero": column("kb elevation", f"{_ZERO}(elev(ation)?)? elev(ation)?{_ZERO} e(kb|df)", "depth"),
    "subsea": column("tvdss", f"(top)?{_SUBSEA}(top)?", "depth"),
    "elevation": column(
        "elevation", "(top|pick)?elev(ation)?(top)?(am?sl|abovesealevel)? topam?sl", "depth"
    ),
    "lithology": column("lithology", "(main)?litholog(y|ie) litho? rock(type)?"),
    "units": UNITS_COLUMN,
}
_NEEDED = ["name|lithology", "top|depth|base|subsea|elevation"]


def tops_tables(paths: Sequence[Path], config: Config) -> dict[Path, list[Table]]:
    """The tables of tops in each file, for all their wells.

    Of several files, one that lacks the headings in `[columns.tops]` is read by its own.
    """
    naming, tables, faults = Naming.of("tops", config), {}, {}
    for path in paths:
        try:
            tables[path] = _tables(path, file_sha256(path), naming)
        except InputError as fault:
            if not naming.headings:
                raise
            faults[path] = fault
    for path, refusal in faults.items():
        if len(faults) == len(set(paths)):
            raise refusal
        tables[path] = _tables(path, file_sha256(path), replace(naming, headings=()))
    return {path: tables[path] for path in paths}


@lru_cache(maxsize=1024)  # a field may come with a file for each well
def _tables(path: Path, sha256: str, naming: Naming) -> list[Table]:
    """The file's tables with a row per top. `sha256` makes a changed file miss the cache."""
    try:
        return read_tables(path, _COLUMNS, _NEEDED, naming=naming)
    except InputError as fault:
        try:
            wide = read_tables(path, _COLUMNS, ["well|uwi"], naming=naming)
        except InputError:
            hint = "For a column for each formation, name that of the wells as columns.tops.well."
            raise (
                InputError(f"{fault} {hint}") if isinstance(fault, NoColumnError) else fault
            ) from None
        if not all(tables := [tops_from_wide_table(table) for table in wide]):
            raise
        return list(filter(None, tables))


def with_tops(well: Well, paths: Sequence[Path], config: Config, wells: Path | None = None) -> Well:
    """The well with its tops from all the files. If they have none for it, it keeps its own.

    Where two files give one formation, the later is used. `wells` is the table of wells.
    """
    tops: list[Top] = []
    for path, tables in _files_for(well, tops_tables(paths, config)).items():
        new = [top for rows in rows_of(tables, well) for top in _tops(rows, well, config, wells)]
        _warn_of_repeats(new, tables, well)
        names = {top.name for top in new}
        if moved := [top.name for top in tops if top.name in names and top not in new]:
            warn(
                Kind.TOPS_DIFFER,
                f"{path.name} and an earlier table differ on {some_of(moved, 4)}. The later was "
                "used.",
                "If they are for different wells, give each a 'well' column.",
            )
        tops = [*(top for top in tops if top.name not in names), *new]
    return replace(well, tops=tuple(tops) or well.tops)


def _files_for(well: Well, files: dict[Path, list[Table]]) -> dict[Path, list[Table]]:
    """The files that have rows for the well, or all of them if none has.

    Of those that name no well inside, any named for this well are preferred, and any named for
    another are left out.
    """
    if len(files) == 1:
        return files
    with collecting():
        mine = {path: tables for path, tables in files.items() if rows_of(tables, well)}
    nameless = {
        p for p, tables in mine.items() if len(tables) == 1 and not well_columns(tables[0], well)
    }
    own = {path for path in nameless if bears_name(path.stem, well)}
    foreign = {path for path in nameless - own if own or bears_like_name(path.stem, well)}
    if foreign and foreign == mine.keys():
        warn(
            Kind.NO_ROWS_FOR_WELL,
            f"The files of tops seem to be named for other wells than '{well.name}', and were "
            "not used.",
            "Give them a 'well' column.",
        )
    return {path: tables for path, tables in (mine or files).items() if path not in foreign}


def _tops(table: Table, well: Well, config: Config, wells: Path | None) -> list[Top]:
    """The tops in a well's rows, in the well's unit. One with no name is named for its rock."""
    tops = []
    top, base = tops_and_bases(table, well, config, wells)
    names = table.texts("name" if "name" in table else "lithology")
    for row, (name, rock) in enumerate(zip(names, table.texts("lithology"), strict=True)):
        if np.isnan(top[row]):
            warn(
                Kind.ROW_LEFT_OUT,
                f"{table.where}, line {table.lines[row]}: '{name}' has no depth and was left out.",
            )
        elif not name:
            raise table.error(row, "the top has no name.")
        elif base[row] < top[row]:
            raise table.error(row, f"the base of '{name}' lies above its top.")
        else:
            stated_base = None if np.isnan(base[row]) else float(base[row])
            tops.append(Top(name, float(top[row]), stated_base, rock))
    return tops


def _warn_of_repeats(tops: Sequence[Top], tables: Sequence[Table], well: Well) -> None:
    """Warns where a table that names no well gives most of its formations more than once."""
    names = [top.name for top in dict.fromkeys(tops)]
    is_nameless = all("name" in table and not well_columns(table, well) for table in tables)
    if names and len(set(names)) <= len(names) / 2 and is_nameless:
        warn(
            Kind.TABLE_NAMES_NO_WELL,
            f"{tables[0].where} repeats its formations.",
            "If it holds several wells, name their column with columns.tops.well.",
        )
