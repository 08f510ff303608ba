"""Temperature at target depths, and the temperature and mean properties of each layer."""

from collections.abc import Callable, Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, cell_edges, cumulative_integral, first_known, nulls
from thermlog.base.catalog import P90_SIGMAS
from thermlog.base.config import Config, Interval
from thermlog.base.errors import ConfigError
from thermlog.base.notices import Kind, collecting, warn
from thermlog.conductivity.joint.mixing import anisotropy
from thermlog.conductivity.joint.parameters import default_parameters
from thermlog.conductivity.outputs import fluid_tc, matrix_tc, porosity_or_solid, rock_columns
from thermlog.records.result import Span
from thermlog.records.solids import is_rock, minerals_of
from thermlog.records.summaries.profiles import BandIfKnown, Target, TemperatureRow
from thermlog.records.well import DEEPEST
from thermlog.temperature.model import ThermalModel
from thermlog.temperature.setup import HeatSetup, along_hole, span_ends
from thermlog.temperature.thermal_column import TopSource, rock_codes
from thermlog.well.column import bridge
from thermlog.well.zones import interval_spans, make_zones, without_faults

_MARGIN = 1e-6  # m; allows for rounding in a change of depth unit

_PLACE_KEYS = ("name", "top", "base", "formation", "well")
_FLUID_KEYS = ("state", "minerals")

# Beds conduct in series, so these columns are harmonic means. The others are arithmetic.
_HARMONIC = ("tc_harmonic", "tc_p10", "tc_p90")
_ARITHMETIC = (
    *("coverage", "temp_mean", "temp_mean_p10", "temp_mean_p90", "tc_along", "tc_along_insitu"),
    *("vhc", "rhp", "rhp_coverage", "phit", "density", "log_fluid"),
)


class TemperatureLookup(Struct, frozen=True):
    """Reads a well's thermal model at chosen depths, and extends it downward where needed."""

    setup: HeatSetup
    model: ThermalModel
    # Makes a second model down to a given depth, so that a deep target changes no other result.
    deeper: Callable[[float], ThermalModel]

    def _at(self, metres: Array) -> dict[str, Array]:
        """The model's curves at log depths in m, by name; NaN above the surface."""
        found = _interpolate(self.setup, self.model, metres)
        if metres.max() > self.model.thermal.column.along[-1]:
            below = _interpolate(self.setup, self.deeper(min(metres.max(), DEEPEST)), metres)
            return {name: first_known(values, below[name]) for name, values in found.items()}
        return found

    def temperature(self, metres: Array) -> Array:
        """The modelled temperature in degC at log depths in m."""
        found = self.model.thermal.column.at(self.model.geotherm.temperature, metres)
        return self._at(metres)["TEMP_MODEL"] if np.isnan(found).any() else found

    def targets(self, metres: Array) -> list[Target]:
        """Temperature and its band at log depths in m. Warns of those below the TC log."""
        if not metres.size:
            return []
        unit, surface = self.setup.well.depth_unit, self.model.thermal.column.along[0]
        depth, beyond = metres / unit.factor, metres > self.setup.logged[1] + _MARGIN
        if (wrong := ~((metres >= surface) & (metres <= DEEPEST))).any():
            raise ConfigError(
                f"the target at {depth[wrong][0]:g} {unit.name} lies above the surface, or below "
                "any hole. Check --at, depth_unit and datum.height."
            )
        if beyond.any():
            like = "in the other wells" if self.model.in_field else "at the base of the log"
            end = self.setup.logged[1] / unit.factor
            warn(
                Kind.TARGET_EXTRAPOLATED,
                f"TC ends at {end:g} {unit.name}, so the temperature at "
                f"{', '.join(f'{each:g}' for each in depth[beyond])} is extrapolated.",
                f"It holds only if the rock below is like that {like}.",
                tuple((each, each) for each in depth[beyond].tolist()),
            )
        at = self._at(metres)
        values = (depth, at["tvd"] / unit.factor, at["TEMP_MODEL"], at["TEMP_P10"], at["TEMP_P90"])
        if_known = [self._if_known(at, number) for number in range(len(metres))]
        rows = zip(*(each.tolist() for each in (*values, beyond)), if_known, strict=True)
        return [Target(*row) for row in rows]

    def _if_known(self, at: dict[str, Array], place: int | tuple[int, int]) -> BandIfKnown:
        """What would narrow the band at one of the places that `_at` was asked for."""
        return BandIfKnown(**{name: float(at[name][place]) for name in self.model.band.if_known})

    def layers(self) -> list[TemperatureRow]:
        """A row for each formation, or with none for the whole log, then the configured ones."""
        setup = self.setup
        top, base = (setup.logged / setup.well.depth_unit.factor).tolist()
        beds = without_faults(setup.spans)
        rows = self._rows(beds or [Span(setup.well.name, top, base, slice(None), "well")])
        # Apart, so that a deep interval changes no formation's row.
        return rows + (self._rows(spans) if (spans := _configured_spans(setup)) else [])

    def _rows(self, spans: Sequence[Span]) -> list[TemperatureRow]:
        """Each span's temperatures and means. One that begins above the surface is cut there."""
        unit, surface = self.setup.well.depth_unit, self.model.thermal.column.along[0]
        ends = span_ends(spans, unit.factor)
        if spans[0].source == "well":
            ends = self.setup.logged[None]  # exactly, without a change of unit and back
        top, base = np.where(ends[:, 1] > surface, np.maximum(ends.T, surface), ends.T)
        at = self._at(np.array([top, (top + base) / 2, base]))
        tvd, temperature = at["tvd"], at["TEMP_MODEL"]
        thickness = np.where(np.abs(tvd[2] - tvd[0]) > _MARGIN, tvd[2] - tvd[0], np.nan)
        numbers = {
            "top": top / unit.factor,
            "base": base / unit.factor,
            "tvd_top": tvd[0] / unit.factor,
            "tvd_base": tvd[2] / unit.factor,
            **dict(zip(("temp_top", "temp_mid", "temp_base"), temperature, strict=True)),
            "temp_mid_p10": at["TEMP_P10"][1],
            "temp_mid_p90": at["TEMP_P90"][1],
            "gradient": 1000 * (temperature[2] - temperature[0]) / thickness,
            "tc_insitu": thickness / (at["resistance"][2] - at["resistance"][0]),
            **{key: (at[key][2] - at[key][0]) / thickness for key in _ARITHMETIC},
            **{key: thickness / (at[key][2] - at[key][0]) for key in _HARMONIC},
        }
        numbers |= {key: numbers[key].round(4) for key in ("coverage", "rhp_coverage")}
        # The fluid counts by the pores that it fills. With no pores, any will do.
        phit = numbers["phit"]
        fluid = np.exp(numbers.pop("log_fluid") / np.where(phit > _MARGIN, phit, 1))
        numbers["tc_matrix"] = matrix_tc(numbers["tc_harmonic"], phit, fluid)
        rocks = _logged_rocks(self.setup, spans)
        middle, (first, last) = (top + base) / 2, self.setup.logged
        outside = (middle < first - _MARGIN) | (middle > last + _MARGIN)
        return [
            TemperatureRow(
                well=self.setup.well.name,
                interval=span.name,
                source=span.source,
                depth_unit=unit.name,
                extrapolated=bool(outside[row]),
                band_if_known=self._if_known(at, (1, row)),
                **{key: float(values[row]) for key, values in numbers.items()},
                **rocks[row],
            )
            for row, span in enumerate(spans)
        ]


def _interpolate(setup: HeatSetup, model: ThermalModel, metres: Array) -> dict[str, Array]:
    """The model's curves, vertical depth, thermal resistance and integrals at log depths in m."""
    column = model.thermal.column
    # The hole is vertical from the log's zero down to the surface.
    more = {"tvd": column.vertical + column.along[0], "resistance": model.geotherm.terms.resistance}
    more |= _integrals(setup, model) | model.band.if_known
    return {name: column.at(values, metres) for name, values in (model.curves() | more).items()}


def _logged_rocks(setup: HeatSetup, spans: Sequence[Span]) -> list[dict[str, float]]:
    """Each span's shares of rock and Biot's coefficient, by vertical thickness that has a TC."""
    well = setup.well
    upper, lower = map(setup.column.vertical_at, cell_edges(well.metres))
    weight = np.abs(lower - upper) * ~np.isnan(setup.tc)
    rock, biot = rock_codes(well), well.own_values("BIOT")
    return [rock_columns(rock[span.rows], biot[span.rows], weight[span.rows]) for span in spans]


def intervals_of_run(setup: HeatSetup, keys: Sequence[str] = _FLUID_KEYS) -> tuple[Interval, ...]:
    """The intervals that `run` recorded, with their places and their settings of `keys`."""
    recorded = setup.inputs.run_config
    return tuple(
        Interval(
            **{key: each[key] for key in _PLACE_KEYS if key in each},
            settings={key: each[key] for key in keys if key in each}
            | {"depth_unit": each.get("depth_unit", recorded.get("depth_unit"))},
        )
        for each in recorded.get("interval", ())
    )


def _fluid_tc(setup: HeatSetup, dry: bool) -> Array:
    """TC of the pore fluid that `run` took at each sample, in W/(m K)."""
    well = setup.well
    own = tuple(i for i in intervals_of_run(setup) if i.settings.keys() & set(_FLUID_KEYS))
    config = replace(setup.config, state="dry" if dry else "saturated", interval=own)
    with collecting():  # `run` has warned of its own intervals
        return fluid_tc(make_zones(well, config, well.depth[well.order], setup.spans))


def _configured_spans(setup: HeatSetup) -> list[Span]:
    """The intervals of `run`, those of this call, then the ground around a heat exchanger.

    They need hold no sample, and those of the two commands may overlap.
    """
    well, config, of_run = setup.well, setup.config, intervals_of_run(setup)
    depth, spans = well.depth[well.order], dict[tuple[str, float, float], Span]()
    with collecting():  # `run` has warned of its own intervals
        found = interval_spans(well, Config(interval=of_run), depth, setup.spans)
        found += interval_spans(well, config, depth, setup.spans)
    for interval, span in found:
        if span.source == "config":
            spans.setdefault((interval.name, round(span.top, 3), round(span.base, 3)), span)
    if not (length := config.heatflow.exchanger_length):
        return list(spans.values())
    ends = along_hole(setup, setup.column.along[0] + np.array([0, length]))
    top, base = (ends / well.depth_unit.factor).tolist()
    rows = slice(*np.searchsorted(depth, [top, base]).tolist())
    return [*spans.values(), Span(f"Ground to {length:g} m", top, base, rows, "config")]


def _integrals(setup: HeatSetup, model: ThermalModel) -> dict[str, Array]:
    """Each column's integral over vertical depth from the surface, on the nodes.

    A layer's mean is the difference between its base and its top, over its vertical thickness.
    For a harmonic mean the reciprocal is integrated.
    """
    thermal, curves = model.thermal, model.curves()
    depth, rock = thermal.column.vertical, _rock(setup, model)
    tc = thermal.tc if model.calibrated_tc is None else model.calibrated_tc
    down, up = np.exp(P90_SIGMAS * thermal.errors)
    ratio = rock.pop("bedding_ratio")
    sample = np.maximum(np.searchsorted(setup.well.metres, thermal.column.along, "right") - 1, 0)
    values = rock | {
        "log_fluid": rock["phit"] * np.log(_fluid_tc(setup, thermal.dry)[sample]),
        "temp_mean": curves["TEMP_MODEL"],
        "temp_mean_p10": curves["TEMP_P10"],
        "temp_mean_p90": curves["TEMP_P90"],
        "tc_harmonic": 1 / tc,
        "tc_p10": down / tc,
        "tc_p90": 1 / (tc * up),
        "tc_along": tc * ratio,
        "tc_along_insitu": curves["TC_INSITU"] * ratio,
    }
    logged = {"coverage": ~thermal.bridged, "rhp_coverage": values.pop("rhp_logged")}
    return {
        **{
            name: np.append(0, np.cumsum(np.diff(depth) * (at[:-1] & at[1:])))
            for name, at in logged.items()
        },
        **{name: cumulative_integral(each, depth) for name, each in values.items()},
    }


def _rock(setup: HeatSetup, model: ThermalModel) -> dict[str, Array]:
    """Properties besides TC on the nodes, in the table's units; NaN for one that was never logged.

    Gaps are bridged. Sediment above the log is looser than that in it, so its density and its
    anisotropy follow from the porosity that the model gave it. A TC that the user gave there
    says nothing of bedding, and is taken as the same both ways.
    """
    well, config, thermal = setup.well, setup.config, model.thermal
    column, own, unknown = thermal.column, well.own_values, nulls(len(thermal.tc))

    def filled(values: Array) -> Array:
        return unknown if np.isnan(values).all() else bridge(column, well.metres, values).values

    rock = rock_codes(well)
    phit = filled(porosity_or_solid(own("PHIT"), rock))
    if np.any(thermal.porosity * ~thermal.bridged) or not np.isnan(phit).all():
        phit = np.where(thermal.bridged | np.isnan(phit), thermal.porosity, phit)
    above = column.along < setup.logged[0]
    parameters = default_parameters()
    loose = above & (phit > parameters.overburden.least_porosity)
    loose &= thermal.top is not TopSource.NEAREST

    minerals = minerals_of(config)
    fluid = minerals["air" if thermal.dry else "water"].density
    density = 1000 * own("VHC") / own("SHC")
    if not well.own_curve("TC_MATRIX"):  # before 0.4.0, SHC took a tool's low reading in salt
        density = np.maximum(density, is_rock(rock, "halite") * minerals["halite"].density)
    density = filled(density)
    ratio = filled(own("TC_ALONG") / own("TC"))
    loose_ratio = anisotropy(filled(own("VSH")), phit, config.shale.anisotropy, parameters.bedding)
    top_ratio = np.where(loose, first_known(loose_ratio, ratio), ratio)
    if thermal.top is TopSource.GIVEN:
        top_ratio = np.where(above, 1, ratio)
    # The table gives the rock's heat production even where the model was told to leave it out.
    switched_on = replace(config, heatflow=replace(config.heatflow, heat_production=True))
    heat = thermal
    if config.heatflow.heat_production is False:
        with collecting():
            heat = replace(setup, config=switched_on).thermal(column)
    has_production = np.any(heat.production_logged) or heat.production[~thermal.bridged].any()
    grain = first_known(thermal.grain_density, minerals["quartz"].density)
    is_filled = (loose | ~np.isnan(thermal.grain_density)) & ~np.isnan(density)
    return {
        "vhc": unknown if thermal.capacity is None else thermal.capacity / 1e6,
        "rhp": 1e6 * heat.production if has_production else unknown,
        "rhp_logged": np.broadcast_to(heat.production_logged, unknown.shape),
        "phit": phit,
        "density": np.where(is_filled, grain + phit * (fluid - grain), density),
        "bedding_ratio": np.where(np.isnan(ratio), np.nan, top_ratio),
    }
