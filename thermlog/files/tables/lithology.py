"""Reads descriptions of a well's rock from tables and LAS files, and from the well's own log."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, typical_step
from thermlog.base.config import Config
from thermlog.base.errors import FileError, InputError, NoColumnError, suggest
from thermlog.base.notices import Kind, collecting, notice, repeat, some_of, warn
from thermlog.files.las.lithology import Cells, kept_sections, lithology_sections
from thermlog.files.tables.headings import (
    BED_BASE,
    BED_TOP,
    DEPTH,
    FORMATION,
    THICKNESS,
    Heading,
    Naming,
    column,
    match_columns,
    naming_remedy,
)
from thermlog.files.tables.read import read_tables, tables_by_file
from thermlog.files.tables.shares import (
    ROCK_COLUMNS,
    bed_sums,
    rocks_in_words,
    share_columns,
    shares_in_columns,
    with_percentages,
)
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import (
    UNITS_COLUMN,
    WELL_COLUMNS,
    depths_of,
    files_for,
    rows_of,
    well_columns,
)
from thermlog.files.text import read_bytes
from thermlog.files.wells import is_log_file, parse_log
from thermlog.records.measurements import Description
from thermlog.records.well import DEEPEST, AnyBorehole, Borehole, Item, Well, name_key
from thermlog.well.codes import (
    by_rock,
    coded_beds,
    curves_named,
    decoded,
    described_in_words,
    is_lithology,
    warn_of_unknown,
)
from thermlog.well.zones import config_for

_COLUMNS = {
    **WELL_COLUMNS,
    "top": replace(BED_TOP, names=(*BED_TOP.names, "de|desde|van|upperdepthrange")),
    "base": replace(BED_BASE, names=(*BED_BASE.names, "[aà]|hasta|tot|lowerdepthrange")),
    "depth": DEPTH,
    "thickness": THICKNESS,
    "name": FORMATION,
    **ROCK_COLUMNS,
    "source": column("source", "source"),
    "units": UNITS_COLUMN,
}
_DEPTHS, _WORDS = ("top", "base", "depth"), ("lithology", "code", "description")
_PLACE = "top|base|depth|name"
# The columns that LAS 3.0 gives a lithology section.
_MNEMONICS = {"LITHT": "top", "LITHB": "base", "LITHN": "lithology", "LITHD": "description"}

_POINT = 1  # m that a sample at one depth stands for
_WIDEST_STEP = 31  # m; cuttings are caught at least every 100 ft


def with_lithology(well: AnyBorehole, paths: Sequence[Path], config: Config) -> AnyBorehole:
    """The well with a description from each table that has rows for it."""
    files = {
        path: [_unnamed_if_file_is(table, well) for table in tables]
        for path, tables in lithology_tables(paths, config).items()
    }
    by_depth = {path: tables for path, tables in files.items() if _has_depths(tables[0])}
    mine = files_for(well, by_depth, "lithology") if by_depth else {}
    for path in by_depth.keys() - mine.keys():
        if mine and not well_columns(files[path][0], well) and len(files[path]) == 1:
            text = f"{path.name} was not used, as another file bears this well's name."
            warn(Kind.TABLE_NAMES_NO_WELL, text, "If it is this well's too, name it so.")
    tables = (rows_of(each, well) for p, each in files.items() if p in mine or p not in by_depth)
    return _with(well, [_described(table, well, config) for each in tables for table in each])


def with_own_rock(well: Well, config: Config) -> Well:
    """The well with what its own log describes: a lithology section, and the curve of codes."""
    if not well.curves[1:] and any(_section_tables(well, Naming("lithology"))):
        raise FileError(
            f"{well.path}: it describes the rock, and holds no logs. Give it as --lithology, or "
            "beside its well's logs with --merge."
        )
    config = config_for(well, config)
    chosen = config.curves.get("lithology", "")
    if chosen.lower() == "none":
        return well
    with collecting(well.notices) as notices:
        sections = _section_tables(well, Naming("lithology"))
        found = [_described(with_percentages(table), well, config) for table in sections]
        for label, curve in curves_named(well, chosen):
            top, base, cells = coded_beds(well, curve)
            texts = decoded(cells, config.lithology.codes)
            found.append(described_in_words(_of_curve(well, label), top, base, texts, well))
        _check_curves(well, chosen)
    return replace(_with(well, found), notices=tuple(notices))


def _of_curve(well: Well, label: str) -> str:
    return f"{well.source}, curve {label}"


def _check_curves(well: Well, chosen: str) -> None:
    """Refuses a chosen curve that no file has, or else points out one that could be chosen."""
    curves = [(label, curve) for label, curve in well.labelled_curves() if not curve.made_by]
    sources = (each.source.upper() for each in well.descriptions)
    is_elsewhere = any(source.endswith(f", CURVE {chosen.upper()}") for source in sources)
    if chosen and not curves_named(well, chosen) and not is_elsewhere:
        raise InputError(
            f"{well.source}: curves.lithology names '{chosen}', which it lacks. "
            + suggest(chosen, dict(curves))
        )
    if not chosen and (likely := [label for label, curve in curves if is_lithology(curve)]):
        warn(
            Kind.CURVE_SPARE,
            f"{some_of(likely, 3)} may describe the rock, and was not used.",
            f'To use it, set curves.lithology = "{likely[0]}", and give the rock of each code '
            "under [lithology.codes].",
        )


def _with(well: AnyBorehole, new: Sequence[Description]) -> AnyBorehole:
    """The well with these descriptions, in place of any from the same source."""
    sources = {each.source for each in new}
    kept = (each for each in well.descriptions if each.source not in sources)
    return replace(well, descriptions=(*kept, *new)) if new else well


def lithology_tables(paths: Sequence[Path], config: Config) -> dict[Path, list[Table]]:
    """The tables in each file, for all their wells."""
    read = partial(_tables, curve=config.curves.get("lithology", ""))
    return tables_by_file(paths, Naming.of("lithology", config), read)


def tables_by_depth(paths: Sequence[Path], config: Config) -> dict[Path, list[Table]]:
    """Those of `lithology_tables` that give depths, and so cannot serve a whole field."""
    return {p: each for p, each in lithology_tables(paths, config).items() if _has_depths(each[0])}


def _has_depths(table: Table) -> bool:
    return any(key in table for key in _DEPTHS)


def _describes_rock(table: Table) -> bool:
    return any(key in table for key in (*_WORDS, "mineral")) or bool(share_columns(table))


@lru_cache(maxsize=1024)  # a field may come with a file for each well
def _tables(path: Path, sha256: str, naming: Naming, curve: str) -> list[Table]:
    """The file's tables that describe rock. `sha256` makes a changed file miss the cache."""
    raw = read_bytes(path)
    if is_log_file(path, raw):
        tables = _log_tables(parse_log(path, raw, sha256, None), naming, curve)
    else:
        tables = read_tables(path, _COLUMNS, [_PLACE], raw=raw, naming=naming)
        if not any(map(_describes_rock, tables)):  # a title may have been taken for the header
            with suppress(NoColumnError):
                tables = read_tables(path, _COLUMNS, [_PLACE, "|".join(_WORDS)], (), raw, naming)
    if not any(map(_describes_rock, tables)):
        found = some_of([heading.text for heading in tables[0].headings], 20)
        raise NoColumnError(
            f"{path}: no column is headed 'lithology' or 'description', or by a rock or a mineral. "
            f"Found: {found}. {naming_remedy('columns.lithology.lithology')}"
        )
    left = tuple(
        notice(Kind.SHEET_LEFT_OUT, f"{table.where} describes no rock, and was not read.")
        for table in tables
        if not _describes_rock(table)
    )
    return [_settled(replace(t, notices=t.notices + left)) for t in tables if _describes_rock(t)]


def _settled(table: Table) -> Table:
    """The table with those columns settled that a heading alone does not tell."""
    found = dict(table.found)
    counts = [at for at, heading in enumerate(table.headings) if heading.plain == "wells"]
    if "source" in table and counts and not _has_depths(table):  # as `run --field` writes it
        found = {key: at for key, at in found.items() if at != counts[0]} | {"count": counts[0]}
    elif "field" not in table.texts("source"):
        found.pop("source", None)
    if table.is_named("lithology") and not table.is_named("code"):
        found.pop("code", None)
    if "top" not in table and "base" in table and table.heading("base").plain in ("tot", "a"):
        del found["base"]  # only beside "van" or "de" do these mean "to"
    placed = [key for key in _DEPTHS if key in found and all(table.texts(key))]
    if "top" in placed:
        found.pop("depth", None)
    if placed and "name" in found:  # it stays found, or it could be taken for the column of wells
        found["unused"] = found.pop("name")
    return with_percentages(replace(table, found=found))


def _log_tables(log: Well, naming: Naming, chosen: str) -> list[Table]:
    """A log's lithology sections or else, as a table, its curve of codes or all its curves."""
    if tables := list(_section_tables(log, naming)):
        return tables
    unit, labelled = log.depth_unit.name, log.labelled_curves()
    depth = Item("depth", unit)
    items = [depth, *(curve.item for _, curve in labelled)]
    coded = curves_named(log, chosen)
    if not coded and not share_columns(_log_table(log, log.source, items, [], naming)):
        coded = [each for each in labelled if len(labelled) == 1 or is_lithology(each[1])]
    if coded:
        (label, curve), items = coded[0], [Item("top", unit), Item("base", unit), Item("lithology")]
        top, base, cells = coded_beds(log, curve)
        rows = [
            [repr(a), repr(b), c]
            for a, b, c in zip(top.tolist(), base.tolist(), cells, strict=True)
        ]
        table = _log_table(log, _of_curve(log, label), items, rows, naming)
        spare = [name for name, _ in labelled if name != label]
        text = f"{log.source}: these curves were not used: {some_of(spare, 30)}."
        return [
            replace(
                table, notices=(*table.notices, *[notice(Kind.COLUMN_UNUSED, text)] * bool(spare))
            )
        ]
    columns = [np.where(np.isnan(c.values), "", c.values.astype(str)) for c in log.curves]
    return [_log_table(log, log.source, items, np.transpose(columns).tolist(), naming)]


def _section_tables(log: Well, naming: Naming) -> Iterator[Table]:
    null = log.value("NULL")
    try:
        sections = list(lithology_sections(kept_sections(log.other)))
    except InputError as error:
        raise FileError(f"{log.source}: {error}") from None
    for items, rows in sections:
        items = [replace(i, mnemonic=_MNEMONICS.get(i.mnemonic.upper(), i.mnemonic)) for i in items]
        rows = [["" if cell == null else cell for cell in row] for row in rows]
        table = _log_table(log, f"{log.source}, ~Lithology_Data", items, rows, naming)
        if _has_depths(table) and _describes_rock(table):
            yield table
        else:
            text = f"{table.where} was not read: it needs the columns LITHT, LITHB and LITHD."
            warn(Kind.DATA_LEFT_OUT, text)


def _log_table(log: Well, where: str, items: Sequence[Item], rows: Cells, naming: Naming) -> Table:
    """A table with a column for each item, and with the names of the log's well in two more."""
    columns = naming.applied_to(_COLUMNS)
    names = {"well": log.value("WELL"), "uwi": re.sub(r"^-.*|^\D*$", "", log.value("UWI", "API"))}
    headings = [*(_heading(item) for item in items), *(Heading(key, key) for key in names)]
    found = match_columns(headings, columns, where)
    if "well" not in found:  # the user set it to "none"
        headings, names = headings[:-2], {}
        found.pop("uwi", None)
    rows, lines = [[*row, *names.values()] for row in rows], list(range(1, len(rows) + 1))
    return Table(
        where,
        "",
        headings,
        found,
        rows,
        lines,
        "~",
        notices=log.notices,
        columns=columns,
        needed=[_PLACE],
    )


def _heading(item: Item) -> Heading:
    """A curve's heading: its mnemonic, or its description where only that says what it holds."""
    for name in (item.mnemonic, re.sub(r"\{.*?\}|^\s*\d+\s", "", item.description).strip()):
        is_depth = item.unit.lower() in ("m", "f", "ft")
        heading = Heading(name if is_depth else f"{name} {item.unit}".strip(), name, item.unit)
        alone = Table("", "", [heading], match_columns([heading], _COLUMNS), [], [])
        if alone.found or share_columns(alone):
            return heading
    return Heading(item.mnemonic, item.mnemonic, item.unit)


def _unnamed_if_file_is(table: Table, well: Borehole) -> Table:
    """A log's table as one for any well, if this well's file bears its name, as in P-1_logs.las."""
    if table.delimiter != "~" or "well" not in table or not isinstance(well, Well):
        return table
    name = table.rows[0][table.found["well"]] if table.rows else ""
    pattern = rf"{re.escape(name_key(name))}( [^\W\d]{{3,}})+"
    if not name or not any(re.fullmatch(pattern, name_key(each)) for each in well.file_names):
        return table
    return replace(table, rows=[[*row[:-2], well.name, ""] for row in table.rows])


def _described(table: Table, well: Borehole, config: Config) -> Description:
    """What a well's rows of a table say, with one row for each bed or formation."""
    top, base = _ends(table, well, config)
    names = np.where(np.isnan(top), table.texts("name"), "")
    is_placed = (top <= base) | (names != "")
    _warn_of_unplaced(table, is_placed)
    order = np.lexsort((names, base, top))
    order = order[is_placed[order]]
    if not order.size:
        raise InputError(f"{table.where}: no row for '{well.name}' has a depth or a formation.")
    table, top, base, names = table.at_rows(order.tolist()), top[order], base[order], names[order]
    is_first = np.append(
        True, (np.diff(top) > 0) | (base[1:] > base[:-1]) | (names[1:] != names[:-1])
    )
    bed = np.cumsum(is_first) - 1
    rocks, minerals, used = shares_in_columns(table, bed, config)
    has_shares = rocks.sum(axis=1) > 0
    if _has_depths(table):
        are_samples = has_shares.any() or re.match("sample|core|plug", _depth_heading(table))
        top, base = _filled(table, top, base, well, bool(minerals), bool(are_samples))
    if any(key in table for key in _WORDS):
        in_words, unknown = rocks_in_words(table, bed, config.lithology.codes)
        rocks = np.where(has_shares[:, None], rocks, in_words)
        unknown[:, has_shares[bed]] = ""
        texts = unknown.ravel().tolist()
        warn_of_unknown(table.where, texts, np.tile(top, 3), np.tile(base, 3), well)
        if not (any(texts) or rocks.any() or minerals):
            text = f"{table.where} names no rock in the rows for '{well.name}'."
            warn(Kind.DESCRIPTION_UNUSED, text, naming_remedy("columns.lithology.lithology"))
    repeat(table.without("unused").unused_notices(used))
    pooled = bed_sums(1.0 * (np.array(table.texts("source")) != "field"), bed) == 0
    top, base, names = top[is_first], base[is_first], names[is_first]
    return Description(
        table.where, top, base, names, by_rock(rocks), minerals, pooled & (names != "")
    )


def _depth_heading(table: Table) -> str:
    return table.heading("depth").plain if "depth" in table else ""


def _ends(table: Table, well: Borehole, config: Config) -> tuple[Array, Array]:
    """Each row's top and base in the well's unit. An unstated base is infinite, and no top NaN."""
    if not _has_depths(table):
        return np.full(len(table.rows), np.nan), np.full(len(table.rows), np.nan)
    keys, unit = (*_DEPTHS, "thickness"), config.lithology.depth_unit
    top, base, depth, thickness = depths_of(table, keys, well, unit, "lithology")
    if (base < top).any() and not (base > top).any():
        top, base = base, top
        upper, lower = table.heading("base").text, table.heading("top").text
        warn(Kind.TABLE_FORM, f"{table.where}: '{upper}' holds the tops, and '{lower}' the bases.")
    top = first_known(first_known(top, depth), base - thickness)
    if np.isnan(top).all() and not np.isnan(base).all():
        bases = np.unique(base[~np.isnan(base)])
        above = np.append(min(_end_of_table(-bases[::-1], well, -1), bases[0]), bases)
        top = np.where(np.isnan(base), np.nan, above[np.searchsorted(bases, base)])
        text = f"{table.where} gives bases only. Each bed starts at the base above it."
        warn(Kind.TABLE_FORM, text)
    base = first_known(base, top + thickness)
    if "percent" in table:  # a bed's depths may stand on its first row alone
        rows = np.maximum.accumulate(np.arange(len(top)) * ~(np.isnan(top) & np.isnan(base)))
        rows = np.where(np.array(table.texts("name")) == "", rows, np.arange(len(top)))
        top, base = top[rows], base[rows]
    return top, np.where(np.isnan(base) & ~np.isnan(top), np.inf, base)


def _end_of_table(depths: Array, well: Borehole, sign: int = 1) -> float:
    """Where the bed beyond the last of these sorted depths ends; upward, if `sign` is -1.

    That is one step on where they are evenly sampled, and else the end of the log.
    """
    steps, factor = np.diff(depths[-3:]), well.depth_unit.factor
    if (
        len(steps) == 2
        and np.isclose(steps[0], steps[1], rtol=0.1)
        and steps[1] * factor <= _WIDEST_STEP
    ):
        return float(sign * (depths[-1] + steps[1]))
    first, last = well.metres[[0, -1]] if isinstance(well, Well) else (0, DEEPEST)
    return float(last + 1e-3 if sign > 0 else first) / factor


def _filled(
    table: Table, top: Array, base: Array, well: Borehole, are_minerals: bool, are_samples: bool
) -> tuple[Array, Array]:
    """The tops and bases, with a thickness for each row that states none.

    A top or a word holds down to the next. A sample at one depth stands for a metre, unless it is
    of cuttings that were caught at short steps.
    """
    tops, factor = np.unique(top[~np.isnan(top)]), well.depth_unit.factor
    if not tops.size:
        return top, base
    at = np.minimum(np.searchsorted(tops, top), len(tops) - 1)
    gaps = np.diff(tops, prepend=-np.inf, append=np.inf)
    is_point = top == base
    reach = np.append(tops[1:], max(_end_of_table(tops, well), tops[-1]))[at]
    has_top = np.array(table.texts("top")) != ""
    if are_minerals or are_samples:
        step = np.where(gaps[at + 1] * factor <= _WIDEST_STEP, gaps[at + 1], gaps[at])
        is_sample = np.isinf(base) & ~has_top
        is_point |= is_sample & (are_minerals | (step * factor > _WIDEST_STEP))
        reach = np.where(is_sample, top + step, reach)
    base = np.where(np.isinf(base), reach, base)
    # Never thinner than the log's step, or a sample could fall between two of its rows.
    half = max(_POINT, typical_step(well.metres) if isinstance(well, Well) else 0) / factor / 2
    above, below = (np.minimum(half, gap / 2) for gap in (gaps[at], gaps[at + 1]))
    return np.where(is_point, top - above, top), np.where(is_point, top + below, base)


def _warn_of_unplaced(table: Table, is_placed: Array) -> None:
    """Names the rows that say something of the rock, but not where it is."""
    about_rock = [*share_columns(table), *(table.found[key] for key in _WORDS if key in table)]
    says = np.array([any(row[at] for at in about_rock) for row in table.rows], bool)
    table.warn_of_left_out(says & ~is_placed, "no top, or a base above the top")
