"""A drilled well's reservoir by formation: net rock, heat in place and power (docs/reservoir.md).

A band is an array of three: the value, its P10 and its P90.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from msgspec.structs import asdict, replace

from thermlog.base.arrays import Array, cell_edges, first_known, nulls
from thermlog.base.catalog import EVAPORITES, P90_SIGMAS
from thermlog.base.config import Config, Interval, override
from thermlog.base.config.build import merge
from thermlog.base.notices import collecting
from thermlog.conductivity.rock.samples import POROSITY_ERRORS
from thermlog.physics.reservoir import heat_in_place, permeability, thermal_power
from thermlog.records.field import LoggedFormation
from thermlog.records.result import Span
from thermlog.records.solids import is_rock
from thermlog.records.summaries.profiles import TemperatureRow
from thermlog.temperature.model import ThermalModel
from thermlog.temperature.setup import HeatSetup, span_ends
from thermlog.temperature.targets import intervals_of_run
from thermlog.temperature.thermal_column import ThermalColumn, rock_codes
from thermlog.well.logs.pick import pick_logs
from thermlog.well.logs.screen import header_bit_size, screen
from thermlog.well.zones import interval_spans, per_sample, zones_that_set

LEAST_MEASURED = 0.5  # of a formation's thickness; with less, it gets no figures of net rock
SIDES = np.array([0, -P90_SIGMAS, P90_SIGMAS])  # of a band, in standard deviations
# Standard deviations, all judgements: of shale volume, and of ln VHC with and without a porosity.
_VSH_ERROR, _CAPACITY_ERROR, _GUESSED_CAPACITY_ERROR = 0.1, 0.05, 0.1
# The logs that measure porosity, the best first, each with the name of its method.
_POROSITY_LOGS = {"rhob": "density", "phit": "curve", "nphi": "neutron", "dt": "sonic"}
_OF_LOGS = ("curves", "units", "aliases", "scales", "screen", "porosity")  # tables of the config
_OF_RESERVOIR = ("reservoir", "brine")
_MARGIN = 1e-6  # m; allows for rounding in a change of depth unit


class _Beds:
    """A well's samples as beds, each with what decides whether it is net rock."""

    def __init__(self, setup: HeatSetup) -> None:
        well, config = setup.well, setup.config
        self.setup, self.edges = setup, cell_edges(well.metres)
        zones, rock = zones_that_set(("reservoir",), well, config), rock_codes(well)
        self.min_porosity = per_sample(zones, lambda each: each.reservoir.min_porosity)
        self.max_vsh = per_sample(zones, lambda each: each.reservoir.max_vsh)
        self.intercept = per_sample(zones, lambda each: _law(each)[0])
        self.slope = per_sample(zones, lambda each: _law(each)[1])

        self.phit, self.vsh = well.own_values("PHIT"), well.own_values("VSH")
        self.error, is_sealed = _porosity_error(setup), is_rock(rock, "coal", *EVAPORITES)
        self.is_measured = ~np.isnan(self.error) & (is_sealed | ~np.isnan(self.phit))
        self.may_be_net = ~is_sealed & ~(np.isnan(self.vsh) & is_rock(rock, "shale", "marl"))
        with collecting():  # the zones have warned of those that bear on the reservoir
            self.intervals = interval_spans(well, config, well.depth[well.order], setup.spans)

    def config_in(self, top: float, base: float) -> Config:
        """The settings that hold over most of a range of log depths in m."""
        unit = self.setup.well.depth_unit.factor
        settings = settings_in(self.intervals, top / unit, base / unit)
        return override(self.setup.config, settings) if settings else self.setup.config

    def net_rock(self, top: float, base: float) -> tuple[Array, dict[str, float]]:
        """The bands of net rock between log depths in m, and the columns that they rest on.

        The bands are those of `_means`, a row each. They are NaN if too little was measured.
        """
        # As in the zones, a sample belongs to one formation. The outer ones reach to its ends.
        vertical, metres = self.setup.column.vertical_at, self.setup.well.metres
        rows = np.arange(*np.searchsorted(metres, [top - _MARGIN, base - _MARGIN]))
        upper, lower = (edge[rows] for edge in self.edges)
        if rows.size:
            upper[0] -= (lower[0] - upper[0]) * (rows[0] > 0)
            lower[-1] += (lower[-1] - upper[-1]) * (rows[-1] < len(metres) - 1)
        dz = np.abs(vertical(np.minimum(lower, base)) - vertical(np.maximum(upper, top)))
        gross = max(dz.sum(), np.ptp(vertical(np.array([top, base]))), _MARGIN)
        rows, dz = rows[self.is_measured[rows]], dz[self.is_measured[rows]]
        measured = round(float(dz.sum() / gross), 4)
        if measured < LEAST_MEASURED:
            return np.full((3, 3), np.nan), {"phit_measured": measured}

        share = dz / dz.sum()
        by_porosity = np.array([self._means(rows, share, side, 0) for side in SIDES]).T
        by_shale = np.array([self._means(rows, share, 0, side) for side in SIDES]).T
        # As the last net rock fails the cut-off of porosity, it has that porosity.
        least = self.min_porosity[rows].min()
        by_porosity[1, 1:] = first_known(by_porosity[1, 1:], least)
        by_shale[1] = first_known(by_shale[1], by_shale[1, 0])
        bands = np.array([*map(combined, by_porosity, by_shale)])
        bands[1] = np.maximum(bands[1], least)
        # What was not measured may be all net rock, or none.
        bands[:, 1] *= measured, 1, measured
        bands[0, 2] = min(1 - measured * (1 - bands[0, 2]), 1)
        has_vsh = share @ np.isnan(self.vsh[rows]) < 0.5
        return bands, {
            "phit_measured": measured,
            "min_porosity": _only(self.min_porosity[rows]),
            "max_vsh": _only(self.max_vsh[rows]) if has_vsh else np.nan,
        }

    def _means(self, rows: Array, share: Array, more_pores: float, more_shale: float) -> Array:
        """Net to gross, net porosity, and transmissivity in D m for each m of gross thickness.

        The logs are moved by some standard deviations, all samples alike, since their errors are
        shared down a well.
        """
        phit = np.maximum(np.nan_to_num(self.phit[rows]) + more_pores * self.error[rows], 0)
        vsh = np.clip(self.vsh[rows] + more_shale * _VSH_ERROR, 0, 1)
        passes = (phit >= self.min_porosity[rows]) & ~(vsh > self.max_vsh[rows])
        net = share * (passes & self.may_be_net[rows])
        porosity = net @ phit / net.sum() if net.any() else np.nan
        darcy = permeability(phit, self.intercept[rows], self.slope[rows])
        return np.array([net.sum(), porosity, net @ darcy])


def _law(config: Config) -> tuple[float, float]:
    return config.reservoir.permeability or (np.nan, np.nan)


def _only(values: Array) -> float:
    """The value that all have; NaN if they differ."""
    return np.nan if np.ptp(values) else float(values[0])


def _porosity_error(setup: HeatSetup) -> Array:
    """One standard deviation of PHIT at each sample, and NaN where no log measured it.

    An output of `run` keeps its input curves and its settings, so the logs are picked and screened
    again as they were then. The error is that of `porosity.method`, or else of the best log.
    """
    well = setup.well
    if "run" not in well.provenance:
        return nulls(len(well.metres))
    recorded, inputs = setup.inputs.run_config, well.without_output_of("run", "heatflow", "stress")
    config = override(Config(), {key: recorded[key] for key in _OF_LOGS if key in recorded})
    config = replace(config, interval=intervals_of_run(setup, _OF_LOGS))
    with collecting():  # `run` has warned of its logs
        zones = zones_that_set(_OF_LOGS, inputs, config)
        logs, _ = screen(pick_logs(inputs, zones).logs, well.metres, zones, header_bit_size(well))
    best = first_known(
        *(0 * logs[log] + POROSITY_ERRORS[method] for log, method in _POROSITY_LOGS.items())
    )
    chosen = per_sample(zones, lambda each: POROSITY_ERRORS.get(each.porosity.method, 0))
    return np.asarray(np.maximum(best, chosen))


def combined(*bands: Array) -> Array:
    """One band of a figure that is never negative, from its bands by independent errors.

    They have the same value. On each side their reaches add in quadrature.
    """
    value, steps = bands[0][0], np.array(bands) - bands[0][0]
    down, up = (np.linalg.norm(each) for each in (steps.min(axis=1), steps.max(axis=1)))
    return np.array([value, np.maximum(value - down, 0), value + up])


def settings_in(spans: Sequence[tuple[Interval, Span]], top: float, base: float) -> dict[str, Any]:
    """The reservoir's settings of the intervals that cover most of a range of depths."""
    settings: dict[str, Any] = {}
    for interval, span in spans:
        if min(span.base, base) - max(span.top, top) > (base - top) / 2:
            settings = merge(settings, of_reservoir(interval.settings))
    return settings


def of_reservoir(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The tables of some settings that bear on the reservoir."""
    return {title: settings[title] for title in _OF_RESERVOIR if title in settings}


def heat_band(config: Config, capacity: Array, thickness: Array, degc: Array) -> Array:
    """The band of heat in place in GJ/m2, from those of VHC, thickness and temperature."""
    cooling = degc - config.reservoir.injection_temperature
    return combined(
        heat_in_place(capacity, thickness[0], cooling[0]),
        heat_in_place(capacity[0], thickness, cooling[0]),
        heat_in_place(capacity[0], thickness[0], cooling),
    )


def capacity_error(measured: float) -> float:
    """One standard deviation of ln VHC, where porosity was measured in this share of the rock."""
    return measured * _CAPACITY_ERROR + (1 - measured) * _GUESSED_CAPACITY_ERROR


def reservoir_columns(config: Config, degc: Array, **bands: Array) -> dict[str, float]:
    """The columns of these bands, with power at the band `degc` and the settings behind it."""
    keys = config.reservoir
    columns = {"injection_temperature_degc": keys.injection_temperature}
    if keys.flow_rate:
        salinity = config.brine.salinity or 0.0
        columns |= {"flow_rate_m3_h": keys.flow_rate, "salinity": salinity}
        power = thermal_power(keys.flow_rate, degc, keys.injection_temperature, salinity)
        bands["power_mw"] = combined(power)
    for name, band in bands.items():
        columns |= dict(zip((name, f"{name}_p10", f"{name}_p90"), band.tolist(), strict=True))
    return columns


def with_reservoir(
    rows: Sequence[TemperatureRow], setup: HeatSetup, model: ThermalModel
) -> list[TemperatureRow]:
    """The rows of the table of layers, with the reservoir's columns filled in."""
    beds, unit, found = _Beds(setup), setup.well.depth_unit.factor, []
    for row in rows:
        top, base, gross = unit * np.array([row.top, row.base, abs(row.tvd_base - row.tvd_top)])
        config, ((share, porosity, darcy), basis) = (
            beds.config_in(top, base),
            beds.net_rock(top, base),
        )
        degc = np.array([row.temp_mean, row.temp_mean_p10, row.temp_mean_p90])
        capacity = row.vhc * np.exp(SIDES * capacity_error(basis["phit_measured"]))
        weighted = degc + _shift_by_capacity(model, row, top, base)
        columns = reservoir_columns(
            config,
            degc,
            net_m=gross * share,
            net_to_gross=share,
            net_phit=porosity,
            transmissivity_dm=gross * darcy,
            heat_in_place_gj_m2=heat_band(config, capacity, np.full(3, gross), weighted),
        )
        found.append(replace(row, **columns, **basis))
    return found


def _shift_by_capacity(model: ThermalModel, row: TemperatureRow, top: float, base: float) -> float:
    """By how many K a layer's mean temperature rises, when its beds are weighted by their VHC."""
    column, capacity = model.thermal.column, model.thermal.capacity
    nodes = (column.along >= top) & (column.along <= base)
    if capacity is None or not (gross := np.diff(column.vertical_at(np.array([top, base])))[0]):
        return 0.0
    excess = (capacity / 1e6 / row.vhc - 1) * (model.geotherm.temperature - row.temp_mean)
    return float(np.trapezoid(excess[nodes], column.vertical[nodes]) / gross)


def logged_formations(setup: HeatSetup, thermal: ThermalColumn) -> tuple[LoggedFormation, ...]:
    """What a well tells a planned one: first its own settings, and then each formation."""
    beds, column = _Beds(setup), thermal.column
    found = [LoggedFormation("", _stored(setup.config))]
    ends = span_ends(setup.spans, setup.well.depth_unit.factor)
    for span, (top, base) in zip(setup.spans, np.maximum(ends, column.along[0]), strict=True):
        (bands, basis), vertical = beds.net_rock(top, base), column.vertical_at(np.r_[top, base])
        inside = (column.along >= top) & (column.along < base) & ~thermal.bridged
        dz, capacity = np.abs(np.gradient(column.vertical)) * inside, np.nan
        if thermal.capacity is not None and dz.any():
            capacity = float(dz @ thermal.capacity / dz.sum() / 1e6)
        found.append(
            LoggedFormation(
                span.name,
                _stored(beds.config_in(top, base)),
                depth=float(vertical.mean()),
                thickness=float(np.ptp(vertical)),
                vhc=capacity,
                basis=basis,
                bands=tuple(tuple(b.round(8).tolist()) if b[0] >= 0 else () for b in bands),
            )
        )
    return tuple(found)


def _stored(config: Config) -> dict[str, Any]:
    """The reservoir's settings that are not the default, as nested tables."""
    default = asdict(Config().reservoir)
    changed = {k: v for k, v in asdict(config.reservoir).items() if v != default[k]}
    salinity = config.brine.salinity
    return {"reservoir": changed} | ({"brine": {"salinity": salinity}} if salinity else {})
