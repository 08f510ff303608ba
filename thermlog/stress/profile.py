"""The steps of `thermlog stress`: overburden, pore pressure and effective stress in one well."""

import re
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, stretches
from thermlog.base.catalog import ROCK_CODES, ROCKS
from thermlog.base.config import Config, unless_set
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, depth_range, warn
from thermlog.conductivity.rock.samples import water_at
from thermlog.physics import stress
from thermlog.records.measurements import Points
from thermlog.records.result import Profile, Zone
from thermlog.records.solids import is_rock, solids_of
from thermlog.records.summaries.base import Input
from thermlog.records.summaries.profiles import Deepest, StressSummary
from thermlog.records.well import Well
from thermlog.version import __version__
from thermlog.well.column import DepthColumn, bridge, make_column
from thermlog.well.header import note_taken, with_header
from thermlog.well.logs.pick import pick_log, pick_logs
from thermlog.well.logs.screen import header_bit_size, screen
from thermlog.well.zones import to_metres, zones_that_set

_USUAL_SURFACE, _USUAL_GRADIENT = 10, 30  # degC and K/km
_SEA_DENSITY = 1.0  # g/cm3; the sea loads rock and pores alike, so its salinity hardly matters
_OVER_LOAD = 0.01  # MPa of pore pressure above the overburden; less is rounding
_STRETCHES_NAMED = 3  # depth ranges that a warning lists
_AT_ZERO, _DENSITY_BRIDGED = 1, 2  # the bits of SEFF_QC
# The config tables that can change the stress within an interval.
_SET_BY_INTERVAL = ("curves", "units", "aliases", "scales", "screen", "minerals")

_STEPS = 500  # depths at which the density of water is computed; it changes slowly


def run_stress(well: Well, config: Config, pressures: Points | None) -> Profile[StressSummary]:
    """The stress profile of an output of `run`, in MPa, and its summary.

    The overburden S is the weight of the sea and of the bridged density log. The pore pressure P
    comes from the table `pressures`, from a gradient, or is hydrostatic. The effective stresses
    follow Orlander (2018, thesis, eqs. 3.1 and 3.6):

        SEFF_TERZAGHI = S - P
        SEFF_BIOT = S - BIOT P
        SEFF_THERMAL = S - BIOT P - expansion (T - reference temperature) drained modulus

    Each is held at zero where it would be negative, and flagged in SEFF_QC.
    """
    if "run" not in well.provenance:
        raise InputError(f"{well.source}: not an output of `thermlog run`. Run that on it first.")
    well, config, taken = with_header(well, config)
    note_taken(replace(taken, temperatures=()))
    settings, metres = config.stress, well.metres
    if settings.water_depth > (config.datum.height or 0):
        raise ConfigError(
            "stress.water_depth needs datum.height: the depth of the sea bed on the log."
        )
    if pressures and settings.pressure_gradient:
        raise ConfigError("give either stress.pressure_gradient or stress.pressure_table.")
    column = make_column(well, config, metres[-1])
    zones = zones_that_set(_SET_BY_INTERVAL, well, config)
    density = bridge(column, metres, _density(well, zones), settings.top_density)
    if (bridged := density.lengths.total) > 0.05 * np.ptp(column.along):
        offshore = "Offshore, set datum.height and stress.water_depth."
        warn(
            Kind.DENSITY_BRIDGED,
            f"Density was bridged over {bridged:.0f} m. The {density.lengths.above:.0f} m above "
            f"the log took stress.top_density, {settings.top_density:g} g/cm3.",
            unless_set(config, offshore, "datum.height", "stress.water_depth"),
        )
    water = settings.water_depth * to_metres(well, config)
    sea = stress.GRAVITY * _SEA_DENSITY * water
    total = sea + stress.overburden(column.vertical, density.values)

    # From here on, arrays are at the log's samples below the surface, not on the nodes.
    below = metres >= column.along[0]
    biot, modulus, expansion, is_clastic = (each[below] for each in _frame_properties(well, zones))
    order, metres = well.order[below], metres[below]
    total, vertical = (column.at(each, metres) for each in (total, column.vertical))
    if pressures:
        pressure, source = _from_table(pressures, config, column, vertical), "table"
    elif settings.pressure_gradient:
        pressure, source = settings.pressure_gradient / 1000 * (vertical + water), "gradient"
    else:
        pressure, source = sea + _hydrostatic(config, vertical), "hydrostatic"
    surface = _surface_temperature(well, config)
    temperature, temperature_source = _temperature(well, config, order, vertical, surface)
    if settings.quartz_softening:
        softened = np.clip(1 - modulus / stress.quartz_bulk_modulus(temperature), 0, 1)
        biot = np.where(is_clastic, softened, biot)
    reference = (
        surface if settings.reference_temperature is None else settings.reference_temperature
    )
    isothermal = stress.effective_stress(total, pressure, biot)
    effective = {
        "SEFF_TERZAGHI": stress.effective_stress(total, pressure),
        "SEFF_BIOT": isothermal,
        "SEFF_THERMAL": isothermal
        + stress.thermal_stress(expansion, temperature - reference, modulus),
    }
    at_zero = (np.array(list(effective.values())) <= 0).any(axis=0)
    curves = {
        "SV": total,
        "PP": pressure,
        **{name: np.maximum(values, 0) for name, values in effective.items()},
        "SEFF_QC": _AT_ZERO * at_zero + _DENSITY_BRIDGED * column.at(density.where * 1.0, metres),
    }
    _warn_of_overload(well, well.depth[order], pressure - total, source)
    by_warming = (effective["SEFF_THERMAL"] <= 0) & (isothermal > 0) & (pressure <= total)
    if by_warming.mean() > 0.01:
        warn(
            Kind.STRESS_AT_ZERO,
            f"An effective stress reaches zero in {by_warming.mean():.0%} of the samples and was "
            "held there.",
            f"Warming counts from stress.reference_temperature, {reference:g} degC.",
        )
    summary = StressSummary(
        thermlog_version=__version__,
        input=Input(well.source, well.sha256),
        well=well.name,
        pore_pressure_from=source,
        temperature_from=temperature_source,
        reference_temperature_degc=reference,
        density_bridged_m=density.lengths,
        share_at_zero=at_zero.mean(),
        depth_unit=well.depth_unit.name,
        deepest=[
            Deepest(name, well.depth[order][known][-1], values[known][-1])
            for name, values in curves.items()
            if name != "SEFF_QC" and (known := ~np.isnan(values)).any()
        ],
        vertical_depth_from=column.source,
        datum_height_m=column.along[0],
    )
    shown = {"TEMP": temperature, "KDRY": modulus, "BIOT": biot}
    return Profile(well, metres, curves, shown, summary)


def _density(well: Well, zones: Sequence[Zone]) -> Array:
    """The well's density log in g/cm3, picked and screened as `run` does it."""
    raw = pick_logs(well.without_output_of("run", "heatflow"), zones).logs
    density = screen(raw, well.metres, zones, header_bit_size(well))[0]["rhob"]
    if np.isnan(density).all():
        raise InputError(
            f"{well.source}: no usable density log, so no overburden. If there is one, name it as "
            "curves.rhob."
        )
    return density


def _warn_of_overload(well: Well, depth: Array, excess: Array, source: str) -> None:
    """Warn where pore pressure exceeds the overburden. `excess` is their difference in MPa."""
    where = excess > _OVER_LOAD
    if not where.any():
        return
    named = ", ".join(depth_range(*ends) for ends in stretches(where, depth, _STRETCHES_NAMED))
    cause = {"table": "stress.pressure_table and its units", "gradient": "stress.pressure_gradient"}
    warn(
        Kind.PRESSURE_OVER_LOAD,
        f"Pore pressure exceeds the overburden at {named} {well.depth_unit.name}, by up to "
        f"{excess.max():.3g} MPa. Rock cannot hold that, so effective stress there is wrong.",
        f"Check {cause.get(source, 'brine.salinity')}, the density log, stress.top_density and "
        "datum.height.",
        stretches(where, depth),
    )


def _surface_temperature(well: Well, config: Config) -> float:
    """In degC: stress.surface_temperature, else that which `heatflow` recorded, else 10."""
    if config.stress.surface_temperature is not None:
        return config.stress.surface_temperature
    notes = "\n".join(well.provenance.get("heatflow", ()))
    modelled = re.search(r"^surface_temperature_degc: (-?\d+\.\d+)$", notes, re.MULTILINE)
    return float(modelled[1]) if modelled else _USUAL_SURFACE


def _temperature(
    well: Well, config: Config, order: Array, vertical: Array, surface: float
) -> tuple[Array, str]:
    """Temperature in degC at the rows `order`, and its source in words.

    It comes from stress.temperature_gradient, else from a temperature curve, else from 30 K/km.
    """
    gradient = config.stress.temperature_gradient
    if gradient is None:
        if (own := well.own_curve("TEMP_MODEL")) and "temperature" not in config.curves:
            return own.values[order], own.name
        if pick := pick_log(well, "temperature", config, order):
            return pick.values, pick.curve
        gradient = _USUAL_GRADIENT
        warn(
            Kind.TEMPERATURE_ASSUMED,
            f"There is no temperature curve, so {gradient} K/km was assumed.",
            "Set stress.temperature_gradient, or give the output of `thermlog heatflow`.",
        )
    return surface + gradient * vertical / 1000, f"{gradient:g} K/km"


def _frame_properties(well: Well, zones: Sequence[Zone]) -> tuple[Array, Array, Array, Array]:
    """Biot's coefficient, drained bulk modulus, thermal expansion, and a mask of clastic rock.

    The modulus is (1 - BIOT) times that of the grains, in GPa. Expansion is by volume, in 1e-6/K.
    """
    biot, codes = (well.own_values(name) for name in ("BIOT", "ROCK"))
    rock = np.where(np.isin(codes, list(ROCK_CODES.values())), codes, 0).astype(int)
    modulus, expansion = np.empty((2, len(rock)))
    no_moduli = np.zeros(len(rock), bool)
    for zone in zones:
        solids = solids_of(zone.config, rock[zone.rows], 0)
        no_moduli[zone.rows] = np.isnan(solids.grain("p_wave_modulus")) & (solids.rock > 0)
        modulus[zone.rows] = (1 - biot[zone.rows]) * solids.grain("bulk_modulus")
        expansion[zone.rows] = np.where(
            is_rock(solids.rock, "shale"),
            solids.minerals["clay"].expansion,
            solids.grain("expansion"),
        )
    modulus = first_known(well.own_values("KDRY"), modulus)
    if np.isnan(biot).mean() > 0.05:
        lacking = [ROCKS[code - 1] for code in np.unique(rock[no_moduli & np.isnan(biot)])]
        warn(
            Kind.STRESS_MISSING,
            f"{np.isnan(biot).mean():.0%} of the samples have no BIOT, which takes density and "
            "sonic logs. They have only Terzaghi's stress.",
            f"It also takes the solids' moduli, which are not known for {', '.join(lacking)}. "
            f"Give `run` minerals.{lacking[0]}.bulk_modulus and shear_modulus."
            if lacking
            else "",
        )
    if (~np.isnan(biot) & np.isnan(expansion)).any():
        warn(
            Kind.STRESS_MISSING,
            "Thermal expansion is known for sandstone, shale, limestone and marl; other rocks "
            "have no SEFF_THERMAL.",
            "Give it as in minerals.dolomite.expansion.",
        )
    return biot, modulus, expansion, is_rock(rock, "sandstone", "shale")


def _hydrostatic(config: Config, vertical: Array) -> Array:
    """The pressure in MPa of a column of water or brine that reaches up to the surface.

    porosity.fluid_density is ignored: gas or oil in the logged pores does not lighten the column.
    """
    depth = np.linspace(0, max(vertical.max(), 1), _STEPS)
    density = np.broadcast_to(water_at(config, depth)[0], depth.shape)
    return np.asarray(np.interp(vertical, depth, stress.overburden(depth, density)))


def _from_table(table: Points, config: Config, column: DepthColumn, vertical: Array) -> Array:
    """Pore pressure in MPa from a table: linear between its points, and hydrostatic beyond them."""
    depth = column.vertical_at(table.depth)
    nearest = np.clip(vertical, depth[0], depth[-1])
    if np.abs(vertical - nearest).max() > 1:
        warn(
            Kind.PRESSURE_EXTENDED,
            f"Beyond the depths of {table.source}, pressure changes hydrostatically.",
        )
    here, there = _hydrostatic(config, np.array([vertical, nearest]))
    return np.asarray(np.maximum(np.interp(vertical, depth, table.values) + here - there, 0))
