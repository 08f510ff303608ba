"""Reads a table with a row per well: its position, datum, temperatures and heat flow."""

from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.files.tables.headings import Naming, column
from thermlog.files.tables.positions import GRID, POSITION, position_of
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.well_rows import WELL_COLUMNS, depths_of, rows_of
from thermlog.records.well import AnyBorehole, Borehole
from thermlog.well.header import header_facts
from thermlog.well.zones import config_for, to_metres

_ZERO = "(kellybushing|r?kb|rotarytable|rt|drillfloor|df|derrickfloor|datum|reference|logzero)"
_BHT = "(bht|bottomholetemp(erature)?)"
_DEPTHS = {
    "height": column("height", f"{_ZERO}?height(aboveground)? heightof\\w*zero", "depth"),
    "elevation": column(
        "kb elevation", f"{_ZERO}(elev(ation)?)? elev(ation)?{_ZERO} e(kb|df|ref) airgap", "depth"
    ),
    "ground": column(
        "ground elevation", "(ground(level)?|gl|surface)elev(ation)? e?gl ground(level)?", "depth"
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
_COLUMNS = {**WELL_COLUMNS, **POSITION, **GRID, **_DEPTHS, **_HEAT}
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
        ["well|uwi", "|".join([*POSITION, *_DEPTHS, *_HEAT])],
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
    table, heat = mine[0], dict[str, Any]()
    taken = set(table.found.values())
    if others := [h.text for at, h in enumerate(table.headings) if h.text and at not in taken]:
        warn(Kind.TABLE_FORM, f"{table.where}: columns not used: {', '.join(others)}.")
    depths = dict.fromkeys(_DEPTHS, np.nan)
    if keys := [key for key in _DEPTHS if key in table]:
        found = depths_of(table, keys, well, None, "", signed=True)
        for key, values in zip(keys, found, strict=True):
            depths[key] = float(values[0]) * well.depth_unit.factor
    for key in _HEAT.keys() & table.found.keys():
        # Archives write 0 for a temperature at depth, or a heat flow, that they do not have.
        value = table.numbers(key)[0]
        if not np.isnan(value) and (value or key == "surface_temperature"):
            heat[key] = _converted(table, key)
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


def _has_height(well: Borehole, config: Config) -> bool:
    """Whether the config or the header gives the height of the log's zero."""
    return config.datum.height is not None or not np.isnan(header_facts(well).datum_height_m)


def _converted(table: Table, key: str) -> float:
    """The row's temperature in degC or heat flow in mW/m2, checked against _LIMITS."""
    unit, value = table.unit(key, _HEAT[key].quantity), table.numbers(key)
    name, (low, high) = table.heading(key).text, _LIMITS[key]
    if not unit and key != "heat_flow":
        warn(Kind.UNIT_ASSUMED, f"{table.where}: '{name}' states no unit; degC was assumed.")
    number = float((unit.convert(value) if unit else value)[0])
    if not low <= number <= high:
        raise table.error(0, f"{value[0]:g} is not possible for '{name}'. Check its unit.")
    return number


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
