"""Reads a table with a row per well: its position, datum, temperatures and heat flow."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, repeat, warn
from thermlog.base.units import UNITS
from thermlog.files.tables.headings import (
    ABOVE_SEA,
    KB_ELEVATION,
    LOG_ZERO,
    Heading,
    Naming,
    column,
)
from thermlog.files.tables.positions import GRID, POSITION, position_of
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import AS_WRITTEN, Table
from thermlog.files.tables.well_rows import WELL_COLUMNS, depths_of, rows_of
from thermlog.records.well import AnyBorehole, Borehole
from thermlog.well.header import header_facts
from thermlog.well.zones import config_for, to_metres

_SEA = f"({ABOVE_SEA}|msl)?"
_BHT = "(bht|bottomholetemp(erature)?)"
_DEPTHS = {
    "height": column("height", f"{LOG_ZERO}?height(aboveground)? heightof\\w*zero", "depth"),
    "elevation": replace(KB_ELEVATION, names=(*KB_ELEVATION.names, "airgap")),
    "ground": column(
        "ground elevation",
        f"(ground(level)?|gl|surface)elev(ation)?{_SEA} e?gl{_SEA} ground(level)?{_SEA}",
        "depth",
    ),
    "water": column("water depth", "(sea)?waterdepth wd", "depth"),
    "bht_depth": column("bht depth", f"{_BHT}(depth|md) depth(of)?{_BHT}", "depth"),
    "total_depth": column("total depth", "(wlb)?total(measured)?depth(md)? td(md)? mdtd", "depth"),
    "target_depth": column(
        "target depth", "(target|planned)(depth|tvd|td|md)? prognoseddepth", "depth"
    ),
    "final_vertical_depth": column(
        "final vertical depth",
        "(wlb)?(final|total)?(true)?verticaldepth(tvd)? (final|total(depth)?|td|bottom(hole)?)?tvd "
        "tvd(at)?td",
        "depth",
    ),
}
_HEAT = {
    "surface_temperature": column(
        "surface temperature",
        "(mean)?(surface|sea(bed|floor)|ground)t(emp(erature)?)? t0 ts",
        "temperature",
    ),
    "bht": column("bht", _BHT, "temperature"),
    "heat_flow": column("heat flow", "(surface)?heatfl(ow|ux)(density)? hfd? q0?", "heat_flow"),
}
# A plain elevation, and the column that says what it is of.
_LEVEL = {
    "level": column("elevation", f"elev(ation)?{_SEA}", "depth"),
    "level_of": column("elevation type", "(elev(ation)?|depth)(type|ref(erence)?|datum)"),
}
_COLUMNS = {**WELL_COLUMNS, **POSITION, **GRID, **_DEPTHS, **_HEAT, **_LEVEL}
# Can a lone 'kb elevation' be a rig's height? Above this many m it must include that of the land.
_HIGHEST_LONE_ELEVATION = 60
# Can a rig floor stand this many m above the ground? If not, the row is refused.
_HIGHEST_POSSIBLE_FLOOR = 150
# Possible values, in degC and mW/m2.
_LIMITS = {"surface_temperature": (-60, 100), "bht": (-60, 600), "heat_flow": (1, 10000)}


def well_tables(path: Path, config: Config) -> list[Table]:
    """The tables of wells in a file."""
    return read_tables(
        path,
        _COLUMNS,
        ["well|uwi", "|".join([*POSITION, *_DEPTHS, *_HEAT, "level"])],
        naming=Naming.of("wells", config),
    )


def with_well_row(well: AnyBorehole, path: Path, config: Config) -> AnyBorehole:
    """The well with the position, and the config settings, that its row of the table gives."""
    config_unit = to_metres(well, config_for(well, config))
    mine = rows_of(well_tables(path, config), well)
    if not mine:
        return well
    if len(mine) > 1 or len(mine[0].rows) > 1:
        raise InputError(f"{mine[0].where}: several rows are for '{well.name}'. Keep one.")
    table = with_level_placed(mine[0])
    repeat(table.unused_notices())
    depths = dict.fromkeys(_DEPTHS, np.nan)
    if keys := [key for key in _DEPTHS if key in table]:
        found = depths_of(table, keys, well, None, "", signed=True)
        for key, values in zip(keys, found, strict=True):
            depths[key] = float(values[0]) * well.depth_unit.factor
    heat = {key: value for key in _HEAT if not np.isnan(value := _heat(table, key))}
    if depths["ground"] == 0 and depths["elevation"] > _HIGHEST_POSSIBLE_FLOOR:
        why = "lies too far below the rig floor"
        depths["ground"] = table.checked("ground", np.zeros(1), np.ones(1, bool), why)[0]
    bht_depth = depths["bht_depth" if "bht_depth" in table else "total_depth"]
    if "bht" in heat and bht_depth > 0:
        heat["bht_depth"] = bht_depth / config_unit
    datum = {key: depths[key] for key in ("total_depth", "final_vertical_depth") if depths[key] > 0}
    # Beside the elevation of the ground, a lower KB is no elevation; nor is an archive's 0.
    if abs(depths["elevation"]) > 0 and not depths["elevation"] < depths["ground"]:
        datum["elevation"] = depths["elevation"]
    datum = {key: metres / config_unit for key, metres in datum.items()}
    settings: dict[str, Any] = {"heatflow": heat, "datum": datum}
    if not np.isnan(height := _height(table, depths)):
        datum["height"] = height / config_unit
        settings["stress"] = {"water_depth": float(np.fmax(depths["water"], 0)) / config_unit}
    elif "elevation" in datum and not _has_height(well, config):
        warn(
            Kind.DATUM_UNUSED,
            f"{table.where} gives the elevation of the log's zero, but not that of the ground.",
            "Add a column 'ground elevation', or 'height'.",
        )
    return replace(well, settings=settings, position=position_of(table) or well.position)


def with_level_placed(row: Table) -> Table:
    """A well's row, with a plain elevation as that of the log's zero or the ground, as it says.

    None of its columns counts as needed.
    """
    found = dict(row.found)
    if "level" in row and re.fullmatch(r"[^\W\d]\D*", row.texts("elevation")[0]):
        found["level_of"] = found.pop("elevation")  # "datum" may head a word, or a number
    word = Heading("", row.rows[0][found["level_of"]] if "level_of" in found else "")
    key = next((k for k in ("elevation", "ground") if _DEPTHS[k].fits(word)), "")
    if "level" in row and key and (key not in found or not row.rows[0][found[key]]):
        found[key] = found["level"]
    else:
        found.pop("level_of", None)
    return replace(row, found=found, needed=()).without("level")


def _has_height(well: Borehole, config: Config) -> bool:
    """Whether the config or the header gives the height of the log's zero."""
    return config.datum.height is not None or not np.isnan(header_facts(well).datum_height_m)


def _heat(table: Table, key: str) -> float:
    """The row's temperature in degC or heat flow in mW/m2; NaN unless it is within _LIMITS."""
    value = table.values(key)
    if key != "surface_temperature":
        value = table.checked(key, value, table.values(key, AS_WRITTEN) == 0, "is no reading")
    if not np.isnan(value[0]) and not table.unit(key) and key != "heat_flow":
        name = table.heading(key).text
        warn(Kind.UNIT_ASSUMED, f"{table.where}: '{name}' states no unit; degC was assumed.")
    return float(table.within(key, value, _LIMITS[key], UNITS[_HEAT[key].quantity][0].name)[0])


def _height(table: Table, depths: dict[str, float]) -> float:
    """The height of the log's zero above the ground or sea bed, in m; NaN where unknown."""
    water, elevation = depths["water"], depths["elevation"]
    if water < 0:
        raise table.error(0, "the water depth is negative. Give it as a depth below the sea.")
    if water > 0:  # then a height counts from the sea's surface
        above_sea = elevation if np.isnan(depths["height"]) else depths["height"]
        return float(np.nansum([water, above_sea]))
    on_land = np.isnan(depths["height"]) and depths["ground"] >= 0
    if on_land and elevation - depths["ground"] > _HIGHEST_POSSIBLE_FLOOR:
        raise table.error(0, "no rig floor stands so far above the ground. Check both elevations.")
    for height in (depths["height"], elevation - depths["ground"]):
        if not np.isnan(height):
            return height
    return np.nan if elevation > _HIGHEST_LONE_ELEVATION else elevation
