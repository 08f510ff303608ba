"""A well's thermal properties from the surface down, with the gaps in its logs filled."""

from enum import Enum
from functools import cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, Values, first_known, run_edges
from thermlog.base.catalog import CRYSTALLINE, P90_SIGMAS, ROCK_CODES, ROCKS
from thermlog.base.config import Config, unless_set
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import LOGS
from thermlog.base.notices import Kind, warn
from thermlog.base.units import find_unit
from thermlog.conductivity.joint.overburden import Overburden
from thermlog.conductivity.joint.parameters import default_parameters
from thermlog.physics import insitu
from thermlog.physics.conduction import resistance_at_stake
from thermlog.physics.heat import volumetric_heat_capacity
from thermlog.physics.stress import GRAVITY
from thermlog.records.solids import WITH_CLAY, is_rock, minerals_of
from thermlog.records.summaries.profiles import Bridging
from thermlog.records.well import Curve, Well
from thermlog.temperature import unlogged
from thermlog.well.column import REACH, DepthColumn, bridge
from thermlog.well.logs.pick import pick_log
from thermlog.well.logs.splice import Pick
from thermlog.well.zones import per_sample, zones_that_set

_USUAL_ERROR, BRIDGED_ERROR = 0.1, 0.3  # one sigma of ln TC: with no band, and with no log
_CRUST_DENSITY = 2.4  # g/cm3; gives the load for the pressure correction
_CAPACITY_RANGE = 0.3, 5  # MJ/(m3 K): from dry mud to above water


class TopSource(Enum):
    """Where the TC above the log comes from. The values are the words that a warning uses."""

    GIVEN = "heatflow.top_tc"
    TREND = "the burial trend of sand and shale"
    NEIGHBOURS = "the other wells of the field"
    NEAREST = f"its first {REACH} m"


class ThermalColumn(Struct, frozen=True, dict=True):
    """The rock that heat is conducted through. Every array is on the nodes of `column`."""

    column: DepthColumn
    tc: Array  # W/(m K), at 20 degC and no load
    errors: Array  # one sigma of ln TC: a row for the error towards P10, and one towards P90
    bridged: Array  # True where TC was not logged
    bridged_lengths: Bridging
    production: Array  # radiogenic heat, W/m3
    temperature_law: Array  # the name that insitu.temperature gives
    under_pressure: Array  # True where TC is corrected for pressure
    crystalline: Array  # True in igneous and metamorphic rock
    porosity: Values = 0.0  # 0 where it is unknown
    capacity: Array | None = None  # volumetric heat capacity, J/(m3 K)
    dry: bool = False  # whether the pores hold air
    top: TopSource = TopSource.NEAREST
    basin_error: Values = 0.0  # the part of `errors` that a whole basin shares
    production_logged: Array | bool = False  # True where heat production was logged
    grain_density: Values = np.nan  # g/cm3, of unlogged rock that was described or named
    neighbours_error: Values = np.nan  # of ln TC, where a field's other wells fill a missing log

    def in_situ(self, tc: Array, temperature: Array) -> Array:
        """TC in situ in W/(m K), from TC at 20 degC and temperature in degC, all on the nodes.

        The pressure correction comes first, where it is asked for, then each node's temperature
        law. The laws are in `physics.insitu`.
        """
        if self.under_pressure.any():
            load = GRAVITY * _CRUST_DENSITY * self.column.vertical
            tc = np.where(self.under_pressure, insitu.fuchs_foerster(tc, load), tc)
        laws = {
            "sekiguchi": lambda: insitu.sekiguchi_porous(tc, temperature, self.porosity, self.dry),
            "vosteen": lambda: insitu.vosteen(tc, temperature, self.crystalline),
            "zoth_haenel": lambda: insitu.zoth_haenel(tc, temperature),
            "somerton": lambda: insitu.somerton(tc, temperature),
        }
        result = tc.copy()
        for name, at in self._nodes_by_law.items():
            result = np.where(at, laws[name](), result) if name != "none" else result
        return result

    @cached_property
    def _nodes_by_law(self) -> dict[str, Array]:
        law = self.temperature_law
        return {name: law == name for name in law[run_edges(law)[:-1]].tolist()}


def make_thermal_column(
    well: Well, config: Config, column: DepthColumn, curve: str, tc: Array, dry: bool = False
) -> ThermalColumn:
    """Put TC, its error and the other thermal properties on the nodes of the column.

    `curve` and `tc` are from `pick_tc`, and `dry` says that the pores hold air. Gaps are bridged in
    1/TC, because beds conduct in series. The error of ln TC is heatflow.tc_error if given, else
    that of the curve's P10 and P90, else 0.1. Where TC is bridged it is at least 0.3, except above
    the log when heatflow.top_tc is given.
    """
    settings, metres = config.heatflow, well.metres
    resistivity = bridge(column, metres, 1 / tc, settings.top_tc and 1 / settings.top_tc)
    errors = np.full((2, len(tc)), _USUAL_ERROR if settings.tc_error is None else settings.tc_error)
    own, basin_error = well.own_curve("TC"), np.zeros(len(tc))
    if settings.tc_error is None and own and own.name == curve:
        band = np.array([well.own_values(name) for name in ("TC_P10", "TC_P90")])
        widths = np.abs(np.log(np.where(band > 0, band, np.nan) / tc))
        errors = first_known(widths / P90_SIGMAS, errors)
        basin_error = first_known(well.own_values("TC_COMMON"), 0)
    basin_error = bridge(column, metres, np.where(np.isnan(tc), np.nan, basin_error)).values
    errors = np.array([np.interp(column.along, metres, side) for side in errors])
    is_given = (column.along < metres[~np.isnan(tc)][0]) & bool(settings.top_tc)
    estimated = resistivity.where & ~is_given
    errors[:, estimated] = np.maximum(errors[:, estimated], BRIDGED_ERROR)

    zones = zones_that_set(("insitu",), well, config)
    row = np.maximum(np.searchsorted(metres, column.along, "right") - 1, 0)
    crystalline = is_rock(rock_codes(well), *CRYSTALLINE)
    crystalline |= per_sample(zones, lambda each: each.rock in CRYSTALLINE)
    porosity, capacity = _porosity(well, config, tc), _capacity(well)
    thermal = ThermalColumn(
        column,
        1 / resistivity.values,
        errors,
        resistivity.where,
        resistivity.lengths,
        np.zeros(len(column.along)),
        per_sample(zones, lambda each: each.insitu.temperature)[row],
        per_sample(zones, lambda each: each.insitu.pressure != "none")[row],
        crystalline[row],
        bridge(column, metres, porosity).values,
        None if capacity is None else 1e6 * bridge(column, metres, capacity).values,
        dry,
        TopSource.GIVEN if settings.top_tc else TopSource.NEAREST,
        basin_error,
    )
    is_sediment = _begins_in_sediment(thermal, well, config, tc, crystalline)
    if is_sediment:
        thermal = _with_sediment_above(thermal, well, config, tc, crystalline)
    stated = unlogged.stated_rock(well, config, column)
    thermal = _with_stated_rock(thermal, well, config, stated, is_sediment)
    return _with_production(thermal, well, config, stated, is_sediment)


def rock_codes(well: Well) -> Array:
    """The code of the rock at each of the well's samples, and 0 where it is unknown."""
    codes = well.own_values("ROCK")
    return np.where(np.isin(codes, list(ROCK_CODES.values())), codes, 0).astype(int)


def pick_tc(well: Well, config: Config) -> tuple[str, Array]:
    """The name of the well's TC curve, and its values in W/(m K) with impossible ones as NaN.

    It is the curve that the config names, else thermlog's own, else one whose unit or name says
    that it is TC.
    """
    in_unit = [c for c in well.curves[1:] if find_unit("conductivity", c.item.unit)]
    # K is TC only if it stands alone. Among other logs it is potassium.
    if len(well.curves) == 2 and well.curves[1].name.upper() == "K":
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


def _pick(
    well: Well, name: str, preferred: Curve | None, config: Config
) -> tuple[Pick, Array] | None:
    """A log and the mask of its physically possible values, or None if it has none.

    The curve is `preferred`, unless the config names another.
    """
    if preferred:
        config = replace(config, curves={name: preferred.name} | config.curves)
    pick, (low, high) = pick_log(well, name, config, well.order), LOGS[name].possible
    if pick and (usable := (pick.values >= low) & (pick.values <= high)).any():
        return pick, usable
    return None


def _porosity(well: Well, config: Config, tc: Array) -> Array:
    """Porosity at the samples, as a fraction, and 0 where it is unknown.

    It is NaN wherever TC is, so that both are bridged over the same gaps.
    """
    values = well.own_values("PHIT")
    if not well.own_curve("PHIT") and (found := _pick(well, "phit", None, config)):
        values = np.where(found[1], found[0].values, np.nan)
    return np.where(
        np.isnan(tc), np.nan, np.clip(first_known(values, 0), 0, LOGS["phit"].possible[1])
    )


def _capacity(well: Well) -> Array | None:
    """The VHC curve at the samples, in MJ/(m3 K), or None if there is no usable one."""
    named = (curve for curve in well.curves if curve.name.upper() == "VHC")
    if not (curve := well.own_curve("VHC") or next(named, None)):
        return None
    values, (low, high) = curve.values[well.order], _CAPACITY_RANGE
    if (usable := (values >= low) & (values <= high)).any():
        return np.where(usable, values, np.nan)
    if not np.isnan(values).all():
        warn(
            Kind.CURVE_NOT_USED,
            f"{curve.name} has no value of {low:g} to {high:g} MJ/(m3 K), so was not used.",
        )
    return None


def warn_of_assumptions(thermal: ThermalColumn, temperature: Array, config: Config) -> None:
    """Warn if over 5 % of the column is bridged, or if an in-situ law in use is doubtful."""
    lengths, law = thermal.bridged_lengths, thermal.temperature_law
    if lengths.total > 0.05 * np.ptp(thermal.column.along):
        above = f"above the log (from {thermal.top.value})"
        parts = {above: lengths.above, "of gaps": lengths.gaps, "below the log": lengths.below}
        top_tc = "If you know the TC above the log, set heatflow.top_tc."
        datum = "Offshore, datum.height must put the surface at the sea bed."
        advice = (
            unless_set(config, top_tc, "heatflow.top_tc"),
            unless_set(config, datum, "datum.height"),
        )
        listed = ", ".join(f"{m:.0f} m {where}" for where, m in parts.items() if m >= 0.5)
        error = first_known(
            np.broadcast_to(thermal.neighbours_error, len(thermal.tc)), thermal.errors[0]
        )
        low = np.where(thermal.bridged, thermal.tc * np.exp(-P90_SIGMAS * error), np.nan)
        thickness = np.abs(np.gradient(thermal.column.vertical))
        warn(
            Kind.TC_BRIDGED,
            f"TC was bridged over {listed or 'under a metre'}.",
            " ".join(filter(None, advice)) if lengths.above >= 0.5 else "",
            percent=resistance_at_stake(thickness, thermal.tc, low),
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


def _begins_in_sediment(
    thermal: ThermalColumn, well: Well, config: Config, logged: Array, crystalline: Array
) -> bool:
    """Whether the top of the log is known to be sediment.

    `logged` is TC at the well's samples, and `crystalline` marks the igneous and metamorphic ones.
    """
    metres, known = well.metres, ~np.isnan(logged)
    is_porous = np.array(thermal.porosity)[0] > default_parameters().overburden.least_porosity
    return bool(
        crystalline[known & (metres <= metres[known][0] + REACH)].mean() < 0.5
        and ("run" in well.provenance or is_porous or config.rock in ROCK_CODES)
    )


def _with_sediment_above(
    thermal: ThermalColumn, well: Well, config: Config, logged: Array, crystalline: Array
) -> ThermalColumn:
    """The column with the TC, porosity and heat capacity of sediment above the log.

    TC follows the burial trend of sand and shale, scaled to the first 200 m of log, unless
    heatflow.top_tc is given. Porosity and heat capacity are those of sediment with that TC.
    """
    metres, known, given = well.metres, ~np.isnan(logged), config.heatflow.top_tc
    column, first = thermal.column, metres[known][0]
    tc, porosity, capacity = thermal.tc.copy(), np.array(thermal.porosity), thermal.capacity
    parameters = default_parameters()
    above, limits = column.along < first, parameters.overburden
    if not above.any():
        return thermal

    sediment = Overburden(config, thermal.dry, parameters)
    if not given:
        matched = known & (metres <= min(first + limits.matched_length, column.along[-1]))
        # The TC of salt, coal or chert does not show how compacted the sediment above it is.
        rock = rock_codes(well)
        matched &= ~crystalline & (is_rock(rock, *WITH_CLAY) | (rock == 0))
        burial = column.at(column.vertical, metres[matched])
        tc[above] = sediment.tc(column.vertical[above], burial, logged[matched])
    porosity[above] = sediment.porosity(tc[above])
    if capacity is not None:
        capacity = np.where(above, 1e6 * sediment.capacity(tc), capacity)
    top = TopSource.GIVEN if given else TopSource.TREND
    return replace(thermal, tc=tc, porosity=porosity, capacity=capacity, top=top)


def _own_rock(well: Well, along: Array, missing: Array, is_sediment: bool) -> Array:
    """The nodes that lack a log, and that the nearest logged rock cannot stand for.

    It can stand for a short stretch, and for the rest of its own formation. But sediment above a
    log is looser than that in it, whatever its formation.
    """
    above = np.logical_and.accumulate(missing)
    is_alike = unlogged.in_logged_formation(well, along, missing) & ~(above & is_sediment)
    return np.asarray(unlogged.is_long(along, missing) & ~is_alike)


def _with_stated_rock(
    thermal: ThermalColumn, well: Well, config: Config, stated: Array, is_sediment: bool
) -> ThermalColumn:
    """The column with the usual porosity and heat capacity of unlogged rock that is `stated`.

    Above the log, the rock is taken to be as compacted as the sediment that has its TC.
    """
    column = thermal.column
    at = _own_rock(well, column.along, thermal.bridged, is_sediment) & stated.any(axis=1)
    if not at.any():
        return thermal
    shares, burial, porosity = stated[at], column.vertical[at], np.array(thermal.porosity)
    usual = unlogged.usual_porosity(shares, config, burial)
    if is_sediment:
        sediment = unlogged.as_shares(unlogged.USUAL_SEDIMENT)[None]
        looser = porosity[at] / unlogged.usual_porosity(sediment, config, burial)
        usual = usual * np.where(np.logical_and.accumulate(thermal.bridged)[at], looser, 1)
    if porosity.any():  # else the well has no porosity, and the laws act on its bulk TC throughout
        porosity[at] = np.minimum(usual, default_parameters().overburden.highest_porosity)
        usual = porosity[at]
    density, capacity = np.full(len(at), np.nan), thermal.capacity
    density[at] = unlogged.usual_solids(shares, config, "density")
    if capacity is not None:
        solid, capacity = unlogged.usual_solids(shares, config, "heat_capacity"), capacity.copy()
        capacity[at] = 1e6 * volumetric_heat_capacity(
            usual, solid, _fluid_capacity(thermal, config)
        )
    return replace(thermal, porosity=porosity, capacity=capacity, grain_density=density)


def with_porosity(thermal: ThermalColumn, porosity: Array, config: Config) -> ThermalColumn:
    """The same solids with another porosity, and the heat capacity that follows."""
    capacity, fluid = thermal.capacity, 1e6 * _fluid_capacity(thermal, config)
    if capacity is not None:
        solid = (capacity - thermal.porosity * fluid) / np.maximum(1 - thermal.porosity, 0.01)
        capacity = capacity + (porosity - thermal.porosity) * (fluid - solid)
    return replace(thermal, porosity=porosity, capacity=capacity)


def _fluid_capacity(thermal: ThermalColumn, config: Config) -> float:
    return minerals_of(config)["air" if thermal.dry else "water"].heat_capacity


def _with_production(
    thermal: ThermalColumn, well: Well, config: Config, stated: Array, is_sediment: bool
) -> ThermalColumn:
    """The column with its heat production, which is zero if it has no log or is switched off.

    Where the log is missing, it is that usual for the rock of the other logs, or else for the
    `stated` rock, or else above the log for sediment. One value in the config overrules all that.
    """
    column, wanted = thermal.column, config.heatflow.heat_production
    if not isinstance(wanted, bool):
        return replace(thermal, production=np.full(len(column.along), 1e-6 * wanted))
    if not wanted or not (found := _pick(well, "rhp", well.own_curve("RHP"), config)):
        return thermal
    pick, usable = found
    logged = bridge(column, well.metres, np.where(usable, pick.values, np.nan))
    at = np.flatnonzero(_own_rock(well, column.along, logged.where, is_sediment))
    row = np.maximum(np.searchsorted(well.metres, column.along[at], "right") - 1, 0)
    by_logs = (rock_codes(well)[row] * ~thermal.bridged[at])[:, None] == np.arange(len(ROCKS)) + 1
    shares = np.where(by_logs.any(axis=1, keepdims=True), by_logs, stated[at])
    above = np.logical_and.accumulate(logged.where)[at]
    shares[above & is_sediment & ~shares.any(axis=1)] = unlogged.as_shares(unlogged.USUAL_SEDIMENT)
    production = logged.values.copy()
    production[at] = np.where(shares.any(axis=1), unlogged.usual_production(shares), production[at])
    return replace(thermal, production=1e-6 * production, production_logged=~logged.where)
