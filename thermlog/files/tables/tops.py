"""Reads a well's formation tops from one table or several, in any of their layouts."""

import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.config import Config
from thermlog.base.errors import InputError, NoColumnError
from thermlog.base.notices import Kind, collecting, notice, some_of, warn
from thermlog.files.numbers import parse_number
from thermlog.files.tables.grids import is_error
from thermlog.files.tables.headings import BASE, DEPTH, TOP, Heading, Naming, column, naming_remedy
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import (
    UNITS_COLUMN,
    WELL_COLUMNS,
    bears_like_name,
    bears_name,
    depths_of,
    rows_of,
    well_columns,
)
from thermlog.files.tables.wells import well_tables
from thermlog.files.text import file_sha256
from thermlog.records.formations import matching_names, ranks_differ
from thermlog.records.well import AnyBorehole, Borehole, Top, Well
from thermlog.well.column import burial_at
from thermlog.well.header import header_facts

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

# Headings of a wide table that describe the well, and are not formations.
_ABOUT_THE_WELL = re.compile(
    r"(surface|utm)?([xy]|easting|northing|lat(itude)?|long?(itude)?)|e?r?kb\w{0,9}|e?gl|df|rt|td"
    r"|(total|water)depth|\w*elev(ation)?|datum|(spud)?(year|date)|id|no|"
    r"|\w*(location|coordinate|latitude|longitude|easting|northing)\w*"
)
_SUBSEA_SUFFIX = re.compile(
    r"[ _]*[(\[]?(?<![a-z])(tvd ?ss|ss ?tvd|ss|sub-?sea)(?![a-z])[)\]]?", re.I
)
# Words that show that a column does not hold tops in measured depth.
_NOT_A_TOP = re.compile(r"tvd|thick|\b(ss|subsea|base|bottom)\b", re.IGNORECASE)

_SLACK = 10  # m, by which two elevations of one rig floor may differ
_LONGEST_PATH = 20_000  # m of hole along which a subsea top is looked for


def with_tops(
    well: AnyBorehole, paths: Sequence[Path], config: Config, wells: Path | None = None
) -> AnyBorehole:
    """The well with its tops from all the files. If they have none for it, it keeps its own.

    Where two files give one formation, the later is used. `wells` is the table of wells.
    """
    tops: list[Top] = []
    for path, tables in _files_for(well, tops_tables(paths, config)).items():
        new = [top for rows in rows_of(tables, well) for top in _tops(rows, well, config, wells)]
        _warn_of_repeats(new, tables, well)
        names = [top.name for top in new]
        # A table of groups and one of formations may share a name, and the well then has both.
        again = {
            name: names[at]
            for name, at in matching_names([top.name for top in tops], names).items()
            if not ranks_differ(name, names[at])
        }
        earlier = [replace(top, name=again[top.name]) for top in tops if top.name in again]
        if moved := [top.name for top in earlier if top not in new]:
            warn(
                Kind.TOPS_DIFFER,
                f"{path.name} and an earlier table differ on {some_of(moved, 4)}. The later was "
                "used.",
                "If they are for different wells, give each a 'well' column.",
            )
        tops = [*(top for top in tops if top.name not in again), *new]
    return replace(well, tops=tuple(tops) or well.tops)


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
        if not all(tables := [_tops_from_wide_table(table) for table in wide]):
            raise
        return list(filter(None, tables))


def _tops_from_wide_table(table: Table) -> Table | None:
    """Reshapes a table with a row per well and a column per formation to a row per top.

    None where the table does not have that layout.
    """
    kept = {key: at for key, at in table.found.items() if key in ("well", "uwi", "unit", "zero")}
    if table.found.keys() - {*kept, "elevation"}:
        return None
    columns = {
        at: heading
        for at, heading in enumerate(table.headings)
        if at not in table.found.values()
        and not _ABOUT_THE_WELL.fullmatch(heading.plain)
        and any(
            parse_number(row[at]) is not None
            for row in table.rows
            if row[at] and not is_error(row[at])
        )
    }
    wells = list(zip(table.texts("well"), table.texts("uwi"), strict=True))
    names = {at: _SUBSEA_SUFFIX.sub("", heading.name).strip() for at, heading in columns.items()}
    subsea = {names[at] != heading.name for at, heading in columns.items()}
    doubtful = any(
        _NOT_A_TOP.search(f"{names[at]} {heading.unit}".replace("_", " "))
        for at, heading in columns.items()
    )
    if len(columns) < 2 or len(subsea) > 1 or doubtful or len(set(wells)) < len(wells):
        return None
    units = {heading.unit for heading in columns.values()} - {""}
    if len(units) > 1:
        raise InputError(
            f"{table.where}: give all tops in one unit, not {', '.join(sorted(units))}."
        )
    cells = [
        (line, [*(row[at] for at in kept.values()), name, row[column]])
        for line, row in zip(table.lines, table.rows, strict=True)
        for column, name in names.items()
        if row[column]
    ]
    listed = ", ".join(names.values())
    said = notice(Kind.TABLE_FORM, f"{table.where}: these columns were read as tops: {listed}.")
    top = Heading("top", "top", "".join(units))
    return replace(
        table,
        headings=[*map(table.heading, kept), Heading("formation", "formation"), top],
        found={
            key: at for at, key in enumerate([*kept, "name", "subsea" if any(subsea) else "top"])
        },
        rows=[row for _, row in cells],
        lines=[line for line, _ in cells],
        notices=(*table.notices, said),
    )


def _files_for(well: Borehole, files: dict[Path, list[Table]]) -> dict[Path, list[Table]]:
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


def _tops(table: Table, well: Borehole, config: Config, wells: Path | None) -> list[Top]:
    """The tops in a well's rows, in the well's unit. One with no name is named for its rock."""
    tops = []
    top, base = _tops_and_bases(table, well, config, wells)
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


def _warn_of_repeats(tops: Sequence[Top], tables: Sequence[Table], well: Borehole) -> None:
    """Warns where a table that names no well gives most of its formations more than once."""
    names = [top.name for top in dict.fromkeys(tops)]
    is_nameless = all("name" in table and not well_columns(table, well) for table in tables)
    if names and len(set(names)) <= len(names) / 2 and is_nameless:
        warn(
            Kind.TABLE_NAMES_NO_WELL,
            f"{tables[0].where} repeats its formations.",
            "If it holds several wells, name their column with columns.tops.well.",
        )


def _tops_and_bases(
    table: Table, well: Borehole, config: Config, wells: Path | None
) -> tuple[Array, Array]:
    """The top and the base of each row's formation, in the well's unit; NaN where unknown."""
    table, key = _with_top_chosen(table)
    if key in ("subsea", "elevation"):
        top = _along_hole(table, key, well, config, wells)
        return top, top * np.nan
    keys, assumed_unit = (key, "base", "thickness"), config.tops.depth_unit
    top, base, thickness = depths_of(table, keys, well, assumed_unit, "tops")
    if keys[0] in table:
        return top, first_known(base, top + thickness)
    if "thickness" in table:
        return base - thickness, base
    if np.isnan(base).any():
        raise table.error(int(np.isnan(base).argmax()), "with bases only, every row needs one.")
    warn(
        Kind.TABLE_FORM,
        f"{table.where} gives bases only. Each formation starts at the base above it, and the "
        "first at the top of the log.",
    )
    log_top = well.metres[0] / well.depth_unit.factor if isinstance(well, Well) else 0
    start = min(log_top, base.min())
    return np.append(start, np.sort(base))[np.searchsorted(np.sort(base), base)], base


def _with_top_chosen(table: Table) -> tuple[Table, str]:
    """The key of the column that gives the tops, and the table without what does not go with it.

    A column that the user named comes first, then one that says it is measured along the hole.
    """
    present = [key for key in ("top", "depth", "subsea", "elevation") if key in table]
    if named := [key for key in present if table.is_named(key)]:
        return table, named[0]
    plain = {key: table.heading(key).plain for key in present}
    measured = [key for key in present if re.search("md|measured", table.heading(key).text, re.I)]
    if present[:2] == ["top", "depth"] and measured[:1] == ["depth"]:
        used, other = table.heading("depth").text, table.heading("top").text
        text = f"{table.where}: '{used}' was used, not '{other}'."
        warn(Kind.RIVAL_COLUMN, text, "Set columns.tops.top to choose.")
        found = {key: at for key, at in table.found.items() if key not in ("base", "thickness")}
        return replace(table, found=found), "depth"
    is_located = {"x", "y"} <= {heading.plain for heading in table.headings}
    if is_located and plain.get("depth") == "z" and "top" not in table:  # then Z is vertical
        key = "subsea" if "subsea" in table else "elevation"
        return replace(table, found={key: table.found["depth"], **table.found}), key
    only_vertical = present and present[0] in ("subsea", "elevation")
    return table, "depth" if not present or (only_vertical and "base" in table) else present[0]


def _along_hole(
    table: Table, key: str, well: Borehole, config: Config, wells: Path | None
) -> Array:
    """The tops in the column `key` as depths along the hole, in the well's unit.

    `table` holds this well's rows. The hole follows its survey or TVD curve, or else is vertical.
    """
    levels, zeros = (
        values * well.depth_unit.factor
        for values in depths_of(
            table, (key, "zero"), well, config.tops.depth_unit, "tops", signed=True
        )
    )
    if np.isnan(levels).all():
        return levels
    if len(set(table.texts("name"))) > 1 and np.ptp(levels) == 0:
        raise InputError(
            f"{table.where}: '{table.heading(key).text}' is the same for all tops of '{well.name}',"
            f" so it is not theirs. {naming_remedy('columns.tops.top')}"
        )
    zero, source = _zero(table, zeros, well, config, wells)
    is_up = _is_positive_up(table, key, levels, zero, config)
    vertical = zero - levels if is_up else zero + levels
    if (above := vertical < -_SLACK).any():
        raise table.error(
            int(above.argmax()),
            f"as {'an elevation' if is_up else 'a depth below sea level'}, this top lies above the "
            f"log's zero, at {zero:g} m. Check tops.positive, or give depths along the hole.",
        )
    warn(
        Kind.TABLE_FORM,
        f"{table.where}: the tops were read as {'elevations' if is_up else 'subsea depths'}, with "
        f"the log's zero {zero:g} m above sea level by {source}.",
    )
    along = np.arange(_LONGEST_PATH, dtype=float)
    path = burial_at(well, config)(along)
    # Where a hole turns up again, a top is where it first gets that deep.
    reached, first = np.unique(np.maximum.accumulate(path - path[0]), return_index=True)
    metres = np.interp(vertical, reached, along[first], right=np.nan)
    return np.asarray(np.round(metres / well.depth_unit.factor, 4))


def _zero(
    table: Table, own: Array, well: Borehole, config: Config, wells: Path | None
) -> tuple[float, str]:
    """The elevation of the log's zero in m, and its source in words."""
    if np.fmax.reduce(own) - np.fmin.reduce(own) > 1:
        raise InputError(
            f"{table.where}: the rows for '{well.name}' differ in '{table.heading('zero').text}', "
            f"so they may be several wells'. {naming_remedy('columns.tops.well')}"
        )
    header = header_facts(well).zero_elevation_m
    sources = {
        "this table": np.fmax.reduce(own),
        "the table of wells": _in_table_of_wells(well, config, wells),
        "the header": header,
    }
    for source, zero in sources.items():
        if abs(zero - header) > _SLACK:
            warn(
                Kind.TOPS_DATUM_DIFFERS,
                f"The log's zero is {zero:g} m above sea level by {source}, which placed the tops, "
                f"but {header:g} m by the header.",
                "Check both.",
            )
        if not np.isnan(zero):
            return float(zero), source
    raise InputError(
        f"{table.where}: the tops are vertical depths or elevations, and nothing gives the "
        f"elevation of the log's zero for '{well.name}'. Give depths along the hole, or a column "
        f"'kb elevation' here or in --wells. {naming_remedy('columns.tops.kb_elevation')}"
    )


def _in_table_of_wells(well: Borehole, config: Config, wells: Path | None) -> float:
    """The well's 'kb elevation' in m; NaN if it has none."""
    with collecting():  # the table has given its warnings already
        for row in rows_of(well_tables(wells, config), well) if wells else ():
            if "elevation" in row:
                (values,) = depths_of(row, ["elevation"], well, None, "", signed=True)
                return float(values[0] * well.depth_unit.factor)
    return np.nan


def _is_positive_up(table: Table, key: str, levels: Array, zero: float, config: Config) -> bool:
    """Whether the values are elevations. "TVDSS" and the like are written with either sign.

    No top lies above the log's zero, which decides for any well that reaches far below sea level.
    In a shallower one, the tops are taken to be listed from the top down.
    """
    if config.tops.positive or key == "elevation":
        return config.tops.positive != "down"
    if np.nanmin(levels) < -zero - _SLACK or np.nanmax(levels) > zero + _SLACK:
        return bool(-np.nanmin(levels) > np.nanmax(levels))
    steps = np.sign(np.diff(levels[~np.isnan(levels)]))
    remedy = "Set tops.positive to up for elevations, or to down for depths below sea level."
    if not steps.sum():
        raise InputError(
            f"{table.where}: the tops' sign cannot be told from their values. {remedy}"
        )
    warn(
        Kind.UNIT_ASSUMED,
        f"{table.where}: the tops' sign was judged from their order, taken as shallow to deep.",
        remedy,
    )
    return bool(steps.sum() < 0)
