"""Reads the other layouts of tops: bases, thicknesses, elevations, or a column per formation."""

import re
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.errors import InputError
from thermlog.config import Config
from thermlog.files.numbers import parse_number
from thermlog.files.tables.error_cells import is_error
from thermlog.files.tables.headings import Heading
from thermlog.files.tables.subsea import along_hole
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import depths_of
from thermlog.notices import Kind, notice, warn
from thermlog.records.well import Well

# Headings of a wide table that describe the well, and are not formations.
_ABOUT_THE_WELL = re.compile(
    r"(surface|utm)?([xy]|easting|northing|lat(itude)?|long?(itude)?)|e?r?kb\w{0,9}|e?gl|df|rt|td"
    r"|(total|water)depth|\w*elev(ation)?|datum|(spud)?(year|date)|id|no|"
    r"|\w*(location|coordinate|latitude|longitude|easting|northing)\w*"
)
_SUBSEA = re.compile(r"[ _]*[(\[]?(?<![a-z])(tvd ?ss|ss ?tvd|ss|sub-?sea)(?![a-z])[)\]]?", re.I)
# Words that show that a column does not hold tops in measured depth.
_NOT_A_TOP = re.compile(r"tvd|thick|\b(ss|subsea|base|bottom)\b", re.IGNORECASE)


def tops_and_bases(
    table: Table, well: Well, config: Config, wells: Path | None
) -> tuple[Array, Array]:
    """The top and the base of each row's formation, in the well's unit; NaN where unknown."""
    table, key = _with_top_chosen(table)
    if key in ("subsea", "elevation"):
        top = along_hole(table, key, well, config, wells)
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
    start = min(well.metres[0] / well.depth_unit.factor, base.min())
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


def tops_from_wide_table(table: Table) -> Table | None:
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
    names = {at: _SUBSEA.sub("", heading.name).strip() for at, heading in columns.items()}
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
