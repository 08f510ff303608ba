"""Turns tops that count from sea level into depths along the hole."""

from pathlib import Path

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.config import Config
from thermlog.depth.column import burial
from thermlog.depth.datum import zero_elevation
from thermlog.files.tables.headings import naming_remedy
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import depths_of, rows_of
from thermlog.files.tables.wells import well_tables
from thermlog.notices import Kind, collecting, warn
from thermlog.records.well import Well

_SLACK = 10  # m, by which two elevations of one rig floor may differ
_DEEPEST = 20_000  # m along any hole


def along_hole(table: Table, key: str, well: Well, config: Config, wells: Path | None) -> Array:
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
    along = np.arange(_DEEPEST, dtype=float)
    path = burial(well, config, well.survey, along)
    # Where a hole turns up again, a top is where it first gets that deep.
    reached, first = np.unique(np.maximum.accumulate(path - path[0]), return_index=True)
    metres = np.interp(vertical, reached, along[first], right=np.nan)
    return np.asarray(np.round(metres / well.depth_unit.factor, 4))


def _zero(
    table: Table, own: Array, well: Well, config: Config, wells: Path | None
) -> tuple[float, str]:
    """The elevation of the log's zero in m, and its source in words."""
    if np.fmax.reduce(own) - np.fmin.reduce(own) > 1:
        raise InputError(
            f"{table.where}: the rows for '{well.name}' differ in '{table.heading('zero').text}', "
            f"so they may be several wells'. {naming_remedy('columns.tops.well')}"
        )
    header = zero_elevation(well)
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


def _in_table_of_wells(well: Well, config: Config, wells: Path | None) -> float:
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
