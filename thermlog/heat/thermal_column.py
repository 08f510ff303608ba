"""A well's TC and heat production, as the column that heat is conducted through."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, Values, first_known
from thermlog.base.catalog import IGNEOUS, P90_SIGMAS, ROCK_CODES
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import LOGS
from thermlog.base.units import find_unit
from thermlog.config import Config
from thermlog.depth.bridge import bridge
from thermlog.depth.column import DepthColumn
from thermlog.heat.above_log import TopSource, fill_top
from thermlog.logs.pick import pick_log
from thermlog.logs.splice import Pick
from thermlog.notices import Kind, warn
from thermlog.physics import insitu
from thermlog.physics.stress import GRAVITY
from thermlog.records.well import Curve, Well
from thermlog.records.zones import per_sample, zones_that_set
from thermlog.summaries.profiles import Bridging

_USUAL_ERROR, _BRIDGED_ERROR = 0.1, 0.3  # of ln TC
_CRUST_DENSITY = 2.4
_CAPACITIES = 0.3, 5  # MJ/(m3 K): from dry mud to above water


class ThermalColumn(Struct, frozen=True):
    """Every array is on the column's nodes."""

    column: DepthColumn
    tc: Array  # at ambient conditions
    errors: Array  # of ln TC, a row for downward and one for upward
    bridged: Array
    bridged_lengths: Bridging
    production: Array  # W/m3
    temperature_law: Array
    under_pressure: Array
    crystalline: Array
    porosity: Values = 0.0  # 0 where it is unknown
    capacity: Array | None = None  # J/(m3 K)
    dry: bool = False
    top: TopSource = TopSource.NEAREST

    def in_situ(self, tc: Array, temperature: Array) -> Array:
        load = GRAVITY * _CRUST_DENSITY * self.column.vertical
        tc = np.where(self.under_pressure, insitu.fuchs_foerster(tc, load), tc)
        laws = {
            "sekiguchi": lambda: insitu.sekiguchi_porous(tc, temperature, self.porosity, self.dry),
            "vosteen": lambda: insitu.vosteen(tc, temperature, self.crystalline),
            "zoth_haenel": lambda: insitu.zoth_haenel(tc, temperature),
            "somerton": lambda: insitu.somerton(tc, temperature),
        }
        used = {name: at for name in laws if (at := self.temperature_law == name).any()}
        return np.select([*used.values(), True], [*(laws[name]() for name in used), tc])


def _pick(
    well: Well, name: str, preferred: Curve | None, config: Config
) -> tuple[Pick, Array] | None:
    """A log, from `preferred` unless the config names a curve, and where it is possible."""
    if preferred:
        config = replace(config, curves={name: preferred.name} | config.curves)
    pick, (low, high) = pick_log(well, name, config, well.order), LOGS[name].possible
    if pick and (usable := (pick.values >= low) & (pick.values <= high)).any():
        return pick, usable
    return None


def pick_tc(well: Well, config: Config) -> tuple[str, Array]:
    """The curve's name and values: the config's, thermlog's own, or one that reads as TC."""
    in_unit = [c for c in well.curves[1:] if find_unit("conductivity", c.item.unit)]
    if len(well.curves) == 2 and well.curves[1].name.upper() == "K":  # beside others, potassium
        in_unit = [well.curves[1]]
    curve = well.own_curve("TC") or (in_unit[0] if len(in_unit) == 1 else None)
    if not (found := _pick(well, "tc", curve, config)):
        low, high = LOGS["tc"].possible
        raise InputError(
            f"{well.source}: no TC curve with values of {low:g} to {high:g} W/(m K). Give the "
            "output of `thermlog run`, or name the curve as in --set curves.tc=NAME."
        )
    pick, usable = found
    if count := np.count_nonzero(~usable & ~np.isnan(pick.values)):
        warn(
            Kind.TC_IMPOSSIBLE,
            f"{count} values of {pick.curve} are zero or impossible, so count as gaps.",
        )
    return pick.curve, np.where(usable, pick.values, np.nan)


def make_thermal_column(
    well: Well,
    config: Config,
    column: DepthColumn,
    curve: str,
    tc: Array,
) -> ThermalColumn:
    settings, metres = config.heatflow, well.metres
    resistivity = bridge(column, metres, 1 / tc, settings.top_tc and 1 / settings.top_tc)
    errors = np.full((2, len(tc)), _USUAL_ERROR if settings.tc_error is None else settings.tc_error)
    own = well.own_curve("TC")
    if settings.tc_error is None and own and own.name == curve:
        band = np.array([well.own_values(name) for name in ("TC_P10", "TC_P90")])
        errors = first_known(
            np.abs(np.log(np.where(band > 0, band, np.nan) / tc)) / P90_SIGMAS, errors
        )
    errors = np.array([np.interp(column.along, metres, side) for side in errors])
    guessed = resistivity.where & ~(
        (column.along < metres[~np.isnan(tc)][0]) & bool(settings.top_tc)
    )
    errors[:, guessed] = np.maximum(errors[:, guessed], _BRIDGED_ERROR)

    zones = zones_that_set(("insitu",), well, config)
    row = np.maximum(np.searchsorted(metres, column.along, "right") - 1, 0)
    crystalline = per_sample(zones, lambda each: each.rock in IGNEOUS) | np.isin(
        well.own_values("ROCK"), [ROCK_CODES[rock] for rock in IGNEOUS]
    )
    whole_well = takewhile(lambda line: line != "[[interval]]", well.provenance.get("run", ()))
    dry = config.state == "dry" or 'state = "dry"' in whole_well
    porosity, capacity = _porosity(well, config, tc), _capacity(well)
    top, on_nodes, porosity, capacity = fill_top(
        well,
        config,
        column,
        logged=tc,
        tc=1 / resistivity.values,
        porosity=bridge(column, metres, porosity).values,
        capacity=None if capacity is None else bridge(column, metres, capacity).values,
        crystalline=crystalline,
        dry=dry,
    )
    return ThermalColumn(
        column,
        on_nodes,
        errors,
        resistivity.where,
        resistivity.lengths,
        _production(well, config, column),
        per_sample(zones, lambda each: each.insitu.temperature)[row],
        per_sample(zones, lambda each: each.insitu.pressure != "none")[row],
        crystalline[row],
        porosity,
        None if capacity is None else 1e6 * capacity,
        dry,
        top,
    )


def _porosity(well: Well, config: Config, tc: Array) -> Array:
    """With the gaps of TC, so that both are bridged alike; elsewhere 0 stands for unknown."""
    values = well.own_values("PHIT")
    if not well.own_curve("PHIT") and (found := _pick(well, "phit", None, config)):
        values = np.where(found[1], found[0].values, np.nan)
    return np.where(
        np.isnan(tc), np.nan, np.clip(first_known(values, 0), 0, LOGS["phit"].possible[1])
    )


def _capacity(well: Well) -> Array | None:
    named = (curve for curve in well.curves if curve.name.upper() == "VHC")
    if not (curve := well.own_curve("VHC") or next(named, None)):
        return None
    values, (low, high) = curve.values[well.order], _CAPACITIES
    if (usable := (values >= low) & (values <= high)).any():
        return np.where(usable, values, np.nan)
    if not np.isnan(values).all():
        warn(
            Kind.CURVE_NOT_USED,
            f"{curve.name} has no value of {low:g} to {high:g} MJ/(m3 K), so was not used.",
        )
    return None


def _production(well: Well, config: Config, column: DepthColumn) -> Array:
    wanted, own = config.heatflow.heat_production, well.own_curve("RHP")
    if not wanted or not (found := _pick(well, "rhp", own, config)):
        return np.zeros(len(column.along))
    pick, usable = found
    return 1e-6 * bridge(column, well.metres, np.where(usable, pick.values, np.nan)).values


def warn_of_assumptions(thermal: ThermalColumn, temperature: Array, notes: Sequence[str]) -> None:
    """`notes` are the lines that `run` left in the file."""
    lengths, law = thermal.bridged_lengths, thermal.temperature_law
    if lengths.total > 0.05 * np.ptp(thermal.column.along):
        above = f"above the log (from {thermal.top.value})"
        parts = {above: lengths.above, "of gaps": lengths.gaps, "below the log": lengths.below}
        unset = {
            "If you know the TC above the log, set heatflow.top_tc.": thermal.top
            != TopSource.GIVEN,
            "Offshore, datum.height must put the surface at the sea bed.": (
                not thermal.column.has_datum
            ),
        }
        listed = ", ".join(f"{m:.0f} m {where}" for where, m in parts.items() if m >= 0.5)
        warn(
            Kind.TC_BRIDGED,
            f"TC was bridged over {listed or 'under a metre'}.",
            " ".join(advice for advice, helps in unset.items() if helps and lengths.above >= 0.5),
        )
    if (temperature[law == "zoth_haenel"] > insitu.ZOTH_HAENEL_HOTTEST).any():
        warn(
            Kind.LAW_IN_DOUBT,
            "Zoth and Haenel's law is for salt up to 40 degC, and was used above that.",
        )
    if (law == "somerton").any() or thermal.under_pressure.any():
        warn(
            Kind.LAW_IN_DOUBT,
            "The Somerton and pressure constants are not checked against their sources.",
        )
    if 'state = "dry"' in notes:
        warn(
            Kind.TC_DRY,
            "TC was computed for dry rock.",
            'Below the water table use state = "saturated".',
        )
