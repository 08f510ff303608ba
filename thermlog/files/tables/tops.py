"""Reads a well's formation tops from one table or several, in any of their layouts."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, percentile
from thermlog.base.config import Config
from thermlog.base.errors import InputError, NoColumnError
from thermlog.base.notices import Kind, collecting, notice, repeat, some_of, warn
from thermlog.files.numbers import parse_number
from thermlog.files.tables.grids import is_error
from thermlog.files.tables.headings import (
    ABOVE_SEA,
    BED_BASE,
    BED_TOP,
    DEPTH,
    FORMATION,
    KB_ELEVATION,
    THICKNESS,
    Heading,
    Naming,
    column,
    match_columns,
    naming_remedy,
)
from thermlog.files.tables.read import read_tables, tables_by_file
from thermlog.files.tables.shares import ROCK_COLUMNS, rocks_in_words, with_percentages
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import (
    UNITS_COLUMN,
    WELL_COLUMNS,
    depths_of,
    files_for,
    rows_by_well,
    rows_of,
    well_columns,
)
from thermlog.files.tables.wells import well_tables, with_level_placed
from thermlog.records.formations import matching_names, ranks_differ
from thermlog.records.measurements import Description
from thermlog.records.well import DEEPEST, AnyBorehole, Borehole, Top, Well
from thermlog.well.codes import by_rock, decoded, described_in_words
from thermlog.well.column import burial_at
from thermlog.well.header import header_facts

_SUBSEA = "(tvdss|sstvd|tvdmsl|ss|msl|subsea(tvd|depth)?|depth(ss|subsea))"
_BASE = "(base|bottom|to)"
_COLUMNS = {
    **WELL_COLUMNS,
    "name": FORMATION,
    "top": BED_TOP,
    "depth": DEPTH,
    "base": BED_BASE,
    "thickness": THICKNESS,
    "zero": KB_ELEVATION,
    "subsea": column("tvdss", f"(top|from)?{_SUBSEA}(top)?", "depth"),
    "elevation": column(
        "elevation",
        f"(top|pick)?elev(ation)?(top)?({ABOVE_SEA}|msl)? (top|from|depth|level|z){ABOVE_SEA}",
        "depth",
    ),
    "base_subsea": column("base tvdss", f"{_BASE}{_SUBSEA} {_SUBSEA}{_BASE}", "depth"),
    "base_elevation": column(
        "base elevation", f"{_BASE}elev(ation)?({ABOVE_SEA}|msl)? {_BASE}{ABOVE_SEA}", "depth"
    ),
    "lithology": column(
        "lithology", "(main)?litholog(y|ie)1? (source)?litho?1? rock(type)?1? geoldesc"
    ),
    "units": UNITS_COLUMN,
}
_NEEDED = ["name|lithology", "top|depth|base|subsea|elevation"]
_LEVELS = (
    "top",
    "depth",
    "base",
    "thickness",
    "zero",
    "subsea",
    "elevation",
    "base_subsea",
    "base_elevation",
)

# Headings of a wide table that describe the well, and are not formations.
_ABOUT_THE_WELL = re.compile(
    r"(surface|utm)?([xy]|easting|northing|lat(itude)?|long?(itude)?)|e?r?kb\w{0,9}|e?gl|df|rt|td"
    r"|(total|water)depth|\w*elev(ation)?|datum|(spud)?(year|date)|id|no|"
    r"|\w*(location|coordinate|latitude|longitude|easting|northing)\w*"
)
_SUBSEA_SUFFIX = re.compile(
    r"[ _]*[(\[]?(?<![a-z])(tvd ?ss|ss ?tvd|ss|sub-?sea|msl|am?sl|above sea level)"
    r"(?![a-z])[)\]]?",
    re.I,
)
_MD_SUFFIX = re.compile(r"[ _]+[(\[]?md[)\]]?$", re.I)
# Words that show that a column does not hold tops in measured depth.
_NOT_A_TOP = re.compile(r"tvd|thick|\b(ss|subsea|base|bottom)\b", re.IGNORECASE)

_SLACK = 10  # m, by which two elevations of one rig floor may differ
_LONGEST_PATH = 20_000  # m of hole along which a subsea top is looked for


def with_tops(
    well: AnyBorehole, paths: Sequence[Path], config: Config, wells: Path | None = None
) -> AnyBorehole:
    """The well with its tops from all the files. If they have none for it, it keeps its own.

    Where two files give one formation, the later is used. `wells` is the table of wells.
    Beside formations, a table of lithology alone becomes a description, and so cuts none short.
    """
    tops: list[Top] = []
    given = tops_tables(paths, config)
    files = files_for(well, given, "tops")
    has_formations = any("name" in tables[0] for tables in files.values())
    for path, tables in files.items():
        new = [top for rows in rows_of(tables, well) for top in _tops(rows, well, config, wells)]
        if new and has_formations and "name" not in tables[0]:
            others = (each for each in well.descriptions if each.source != path.name)
            well = replace(well, descriptions=(*others, _as_description(path.name, new, well)))
            continue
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
    known = {name for tables in given.values() for table in tables for name in _formations(table)}
    return replace(well, tops=tuple(tops) or well.tops, field_formations=tuple(sorted(known)))


def _formations(table: Table) -> set[str]:
    """The formations that the table gives to any well."""
    if "formations" not in table.memo:
        table.memo["formations"] = set(table.texts("name")) - {""}
    return set(table.memo["formations"])


def _as_description(source: str, beds: Sequence[Top], well: Borehole) -> Description:
    """The description that beds give. One with no base reaches the next, or the end of the log."""
    warn(Kind.TABLE_FORM, f"{source} names no formations, so it was read as --lithology is.")
    beds = sorted(dict.fromkeys(beds), key=lambda bed: bed.top)
    top, base = np.array([(bed.top, bed.base) for bed in beds], float).T
    end = (well.metres[-1] + 1e-3 if isinstance(well, Well) else DEEPEST) / well.depth_unit.factor
    below = np.append(top, max(end, top[-1]))[np.searchsorted(top, top, "right")]
    texts = [bed.lithology for bed in beds]
    return described_in_words(source, top, first_known(base, below), texts, well)


def tops_tables(paths: Sequence[Path], config: Config) -> dict[Path, list[Table]]:
    """The tables of tops in each file, for all their wells."""
    return tables_by_file(paths, Naming.of("tops", config), _tables)


@lru_cache(maxsize=1024)  # a field may come with a file for each well
def _tables(path: Path, sha256: str, naming: Naming) -> list[Table]:
    """The file's tables with a row per top. `sha256` makes a changed file miss the cache."""
    try:
        return list(map(_with_unpicked_blank, read_tables(path, _COLUMNS, _NEEDED, naming=naming)))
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
    if table.found.keys() - {*WELL_COLUMNS, "zero", "elevation"}:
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
    names = {at: _MD_SUFFIX.sub("", name) for at, name in names.items()}
    table = table.without("elevation", "" if any(subsea) else "zero")
    kept = table.found
    cells = [
        (line, [*(row[at] for at in kept.values()), name, row[column]])
        for line, row in zip(table.lines, table.rows, strict=True)
        for column, name in names.items()
        if row[column]
    ]
    listed = ", ".join(names.values())
    said = [notice(Kind.TABLE_FORM, f"{table.where}: these columns were read as tops: {listed}.")]
    is_up = all(re.search(f"{ABOVE_SEA}$", heading.plain) for heading in columns.values())
    key = "elevation" if is_up else "subsea" if any(subsea) else "top"
    long = replace(
        table,
        headings=[
            *map(table.heading, kept),
            Heading("formation", "formation"),
            Heading("top", "top", "".join(units)),
        ],
        found={each: at for at, each in enumerate([*kept, "name", key])},
        rows=[row for _, row in cells],
        lines=[line for line, _ in cells],
        notices=(*table.notices, *said, *table.unused_notices(columns)),
        needed=_NEEDED,
    )
    long = _with_unpicked_blank(long)
    return long.take(map(bool, long.texts(key)))


def _with_unpicked_blank(table: Table) -> Table:
    """The table with its zeros made blank, if the values show that they stand for no pick.

    They do where a well has two formations of one rank at 0, or has one there that elsewhere lies
    below one that it has picked. A first formation that is at 0 in every well does start there,
    and so does one with a base.
    """
    key = next((key for key in ("top", "depth", "subsea", "elevation") if key in table), "")
    depth, base, thickness = (
        np.array([parse_number(cell) for cell in table.texts(each)], float)
        for each in (key, "base", "thickness")
    )
    is_zero = (depth == 0) & ~(base > 0) & ~(thickness > 0)
    if not is_zero.any() or "name" not in table:
        return table
    names = np.array(table.texts("name"))
    usual = {name: percentile(depth[(names == name) & (depth > 0)], 50) for name in set(names)}
    is_shown = False
    for rows in rows_by_well(table):
        picked = [row for row in rows if depth[row] > 0 and key in ("top", "depth")]
        is_zero[rows] &= ~np.isin(names[rows], names[picked])  # a thrust may repeat the first
        zeros = list(dict.fromkeys(names[rows][is_zero[rows]]))
        shallowest = min((usual[names[row]] for row in picked), default=np.inf)
        is_shown |= any(not ranks_differ(a, b) for a, b in combinations(zeros, 2))
        is_shown |= any(usual[name] > shallowest for name in zeros)
        # In a list that runs downward, no formation at the surface follows a deeper one.
        runs_down = len(picked) > 1 and bool((np.diff(depth[picked]) > 0).all())
        is_shown |= runs_down and any(is_zero[row] for row in rows if row > picked[0])
    first, second = (names == name for name in [*dict.fromkeys(names), ""][:2])
    if is_zero[first].all() and not is_zero[second].all():
        is_zero &= ~first
    if not is_shown or not is_zero.any():
        return table
    said = notice(Kind.TABLE_FORM, f"{table.where}: 0 was read as a top not picked.")
    return replace(table.with_blanks(key, is_zero), notices=(*table.notices, said))


def _tops(table: Table, well: Borehole, config: Config, wells: Path | None) -> list[Top]:
    """The tops in a well's rows, in the well's unit. One with no name is named for its rock."""
    tops = []
    is_basis = "base" in table and table.heading("base").plain == "basis"
    if is_basis and all(parse_number(cell) is None for cell in table.texts("base") if cell):
        # In English, that is what the pick rests on.
        table = table.without("base")
    if "lithology" in table and not any(table.texts("name")):
        table = table.without("name")
    table, key = _with_top_chosen(with_percentages(table))
    _warn_of_unused(table)
    top, base = _tops_and_bases(table, key, well, config, wells)
    for row, (name, rock) in enumerate(_names_and_rocks(table, top, base, config)):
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


def _names_and_rocks(
    table: Table, top: Array, base: Array, config: Config
) -> list[tuple[str, str]]:
    """Each row's name, and its rock in words. Rows that give the shares of one bed get the same."""
    cells = table.texts("lithology")
    rocks = decoded(cells, config.lithology.codes)
    names = [a or b or c for a, b, c in zip(table.texts("name"), rocks, cells, strict=True)]
    if "name" in table and (
        bare := [r for r, name in enumerate(table.texts("name")) if names[r] != name]
    ):
        text = f"{table.place(bare)}: a top with no formation was named for its rock."
        warn(Kind.FILE_MENDED, text, "If it lies in the formation above, repeat that name.")
    if "percent" in table:
        beds: dict[object, int] = {}
        places = zip(top.astype(str), base.astype(str), table.texts("name"), strict=True)
        bed = np.array([beds.setdefault(place, len(beds)) for place in places])
        shares = by_rock(rocks_in_words(table, bed, config.lithology.codes)[0])
        for row, at in enumerate(bed.tolist()):
            parts = sorted(((s[at], rock) for rock, s in shares.items() if s[at]), reverse=True)
            if parts:
                rocks[row] = ", ".join(f"{100 * share:.3g}% {rock}" for share, rock in parts)
                names[row] = names[row] if "name" in table else parts[0][1]
            else:  # in one word, so that a minor rock is not taken for the bed's
                rocks[row] = "unknown" * bool(rocks[row])
    return list(zip(names, rocks, strict=True))


def _warn_of_unused(table: Table) -> None:
    """Names the unused columns. Those that may be all that tells the rock get a graver warning."""
    is_told = "lithology" in table or table.is_named("lithology")
    words = {
        at: f"'{heading.text}'"
        for at in ([] if is_told else table.free())
        if match_columns([heading := table.headings[at]], ROCK_COLUMNS) and "%" not in heading.text
    }
    repeat(table.unused_notices(words))
    if words:
        warn(
            Kind.DESCRIPTION_NOT_READ,
            f"{table.where}: {some_of([*words.values()], 6)} may describe the rock, and was "
            "not read.",
            "To use it, give the file as --lithology too, or set columns.tops.lithology.",
        )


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
    table: Table, key: str, well: Borehole, config: Config, wells: Path | None
) -> tuple[Array, Array]:
    """The top and the base of each row's formation, in the well's unit; NaN where unknown."""
    if key in ("subsea", "elevation"):
        return _along_hole(table, key, well, config, wells)
    keys, assumed_unit = (key, "base", "thickness"), config.tops.depth_unit
    top, base, thickness = depths_of(table, keys, well, assumed_unit, "tops")
    if keys[0] in table:
        base = table.checked("base", base, (base == 0) & (top > 0), "is no pick")
        return top, first_known(base, top + table.positive("thickness", thickness))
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
    key, spare = next(filter(table.is_named, present), ""), list[str]()
    is_located = {"x", "y"} <= {heading.plain for heading in table.headings}
    if not key and present[:2] == ["top", "depth"] and _is_md_the_top(table):
        key, spare = "depth", ["base", "thickness"]
    elif (
        not key and is_located and present[:1] == ["depth"] and table.heading("depth").plain == "z"
    ):
        key = "subsea" if "subsea" in table else "elevation"  # since Z is then vertical
        table = replace(table, found={key: table.found["depth"], **table.found})
    elif not key:
        has_bases_only = not present or (present[0] in ("subsea", "elevation") and "base" in table)
        key = "depth" if has_bases_only else present[0]
    if spare:
        used, other = table.heading("depth").text, table.heading("top").text
        text = f"{table.where}: '{used}' was used, not '{other}'."
        warn(Kind.RIVAL_COLUMN, text, "Set columns.tops.top to choose.")
        table = replace(table, found=table.found | {"rival": table.found["top"]})
    beside = ("zero", f"base_{key}") if key in ("subsea", "elevation") else ("base", "thickness")
    return table.without(*spare, *(each for each in _LEVELS if each not in (key, *beside))), key


def _is_md_the_top(table: Table) -> bool:
    """Whether "md" gives the tops, and not the "top" beside it. It may be the total depth."""
    says_md = [bool(re.search("(?i)md|measured", table.heading(k).text)) for k in ("top", "depth")]
    if says_md != [False, True]:
        return False
    depth, top, base = (table.values(key) for key in ("depth", "top", "base"))
    is_constant = len(set(depth[depth > 0])) <= 1 < len(set(top[top >= 0]))
    return not (is_constant or np.isnan(depth).all() or (depth >= base).all())


def _along_hole(
    table: Table, key: str, well: Borehole, config: Config, wells: Path | None
) -> tuple[Array, Array]:
    """The tops in the column `key`, and their bases, as depths along the hole in the well's unit.

    `table` holds this well's rows. The hole follows its survey or TVD curve, or else is vertical.
    """
    keys = key, f"base_{key}", "zero"
    levels, bases, zeros = (
        values * well.depth_unit.factor
        for values in depths_of(table, keys, well, config.tops.depth_unit, "tops", signed=True)
    )
    if np.isnan(levels).all():
        return levels, levels
    if len(set(table.texts("name"))) > 1 and np.ptp(levels) == 0:
        raise InputError(
            f"{table.where}: '{table.heading(key).text}' is the same for all tops of '{well.name}',"
            f" so it is not theirs. {naming_remedy('columns.tops.top')}"
        )
    zero, source = _zero(table, zeros, well, config, wells)
    is_up = _is_positive_up(table, key, levels, zero, config)
    vertical = zero + np.array([levels, bases]) * (-1 if is_up else 1)
    if (above := vertical[0] < -_SLACK).any():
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
    top, base = np.round(metres / well.depth_unit.factor, 4)
    return top, base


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
        for row in map(
            with_level_placed, rows_of(well_tables(wells, config), well) if wells else ()
        ):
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
