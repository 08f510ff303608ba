"""The steps of `thermlog heatflow` for one well: from a TC log to temperature and heat flow."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from msgspec import UNSET, Struct, field
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.errors import ConfigError, InputError
from thermlog.config import Config
from thermlog.config.depth_keys import HeatflowKeys
from thermlog.depth.column import DepthColumn, make_column
from thermlog.header.facts import header_temperatures, note_taken, with_header
from thermlog.heat.band import layer_edges
from thermlog.heat.bullard import interval_summary, misfit, windows
from thermlog.heat.climate import past_climate
from thermlog.heat.measured import corrected, gather
from thermlog.heat.model import ThermalModel, make_model
from thermlog.heat.targets import TemperatureLookup, span_ends
from thermlog.heat.thermal_column import make_thermal_column, pick_tc, warn_of_assumptions
from thermlog.notices import Kind, collecting, warn
from thermlog.records.measurements import Points, Survey, Temperatures
from thermlog.records.result import Profile
from thermlog.records.well import Well
from thermlog.records.zones import formations, to_metres
from thermlog.summaries.base import Input
from thermlog.summaries.header import HeaderFacts
from thermlog.summaries.profiles import Bottom, HeatSummary
from thermlog.version import __version__


class HeatflowInputs(Struct, frozen=True):
    """What a heat-flow run is given besides the well and the config."""

    measured: Points | None = None  # temperatures
    top: float | None = None  # top and base of the readings to use, in the config's depth unit
    base: float | None = None
    survey: Survey | None = None
    history: tuple[Array, Array] | None = None  # past climate: years ago, and steps in K
    targets: tuple[float, ...] = ()  # in the config's depth unit
    run_config: Mapping[str, Any] = field(default_factory=dict)  # as `run` recorded it in the file


def check_call(settings: HeatflowKeys, has_temperatures: bool) -> None:
    """Raise a ConfigError unless there is a heat flow with one temperature, or readings to fit."""
    given = [
        each for each in (settings.surface_temperature, settings.temperature) if each is not None
    ]
    if len(given) > 1 or (settings.temperature is not None and settings.depth is None):
        raise ConfigError(
            "give either --surface-temperature, or heatflow.temperature with heatflow.depth."
        )
    if not (given if settings.heat_flow else has_temperatures or settings.bht is not None):
        raise ConfigError(
            "give --heat-flow and --surface-temperature to model temperature, or --temperature "
            "FILE to find the heat flow."
        )


def run_heatflow(well: Well, config: Config, inputs: HeatflowInputs) -> Profile[HeatSummary]:
    """The temperature profile of a well and its summary.

    It selects and corrects the readings, builds the thermal column, solves it with `make_model`,
    and reads off the targets and formations. A fitted heat flow is also given in windows.
    """
    well, config, inputs, taken = _with_header(well, config, inputs)
    settings, scale, unit = config.heatflow, to_metres(well, config), well.depth_unit.factor
    curve, tc = pick_tc(well, config)
    logged = well.metres[~np.isnan(tc)][[0, -1]]
    measured = gather(inputs.measured, settings, scale, well.metres[-1])
    # The column must reach the deepest reading, but correcting the readings needs the column.
    # So they are selected twice.
    used = measured and _points_to_use(well, config, inputs, measured, logged)
    deepest = max(logged[1], (settings.depth or 0) * scale, *(used.depth[-1:] if used else ()))
    column = make_column(well, config, deepest, inputs.survey)
    reference = column.along[0] if settings.depth is None else settings.depth * scale
    if reference < column.along[0]:
        raise ConfigError("heatflow.depth lies above the surface. Check it and datum.height.")
    if measured:
        measured = corrected(measured, settings.bht_correction, column, unit)
        used = _points_to_use(well, config, inputs, measured, logged)
    spans = formations(well, well.depth[well.order])
    dry = "dry" in (config.state, inputs.run_config.get("state"))

    def model_of(column: DepthColumn) -> ThermalModel:
        thermal = make_thermal_column(well, config, column, curve, tc, dry)
        climate = past_climate(thermal, inputs.history, settings)
        edges = layer_edges(column.along, logged, span_ends(spans, unit), used)
        return make_model(thermal, climate, settings, used, edges, reference, unit)

    def deeper(base: float) -> ThermalModel:
        with collecting():  # discards warnings that the first model has given already
            return model_of(make_column(well, config, base, inputs.survey))

    model = model_of(column)
    thermal, climate, geotherm, fit = model.thermal, model.climate, model.stated, model.fit
    curves, lookup = model.curves(), TemperatureLookup(well, logged, model, deeper)
    warn_of_assumptions(thermal, curves["TEMP_MODEL"], config)
    tables = inputs.run_config, *inputs.run_config.get("interval", ())
    if any(table.get("state") == "dry" for table in tables):
        remedy = 'Below the water table use state = "saturated".'
        warn(Kind.TC_DRY, "TC was computed for dry rock.", remedy)
    adjusted = 1000 * float(column.at(model.geotherm.steady_flow, reference))
    summary = HeatSummary(
        thermlog_version=__version__,
        input=Input(well.source, well.sha256),
        well=well.name,
        mode="forward",
        heat_flow_mw_m2=settings.heat_flow or np.nan,
        misfit=misfit(column, geotherm, used) if used else UNSET,
        adjusted_heat_flow_mw_m2=adjusted if used and not fit else UNSET,
        heat_flow_depth=reference / unit,
        surface_heat_flow_mw_m2=1000 * geotherm.surface_flow,
        surface_temperature_degc=geotherm.surface_temperature,
        bottom=Bottom(
            column.along[-1] / unit,
            *(curves[name][-1] for name in ("TEMP_MODEL", "TEMP_P10", "TEMP_P90")),
        ),
        depth_unit=well.depth_unit.name,
        tc_curve=curve,
        tc_bridged_m=thermal.bridged_lengths,
        heat_produced_mw_m2=abs(1000 * geotherm.terms.flow_offset[-1]),
        palaeoclimate_steps=len(inputs.history[0]) if inputs.history else 0,
        vertical_depth_from=column.source,
        header=taken,
        datum_height_m=column.along[0],
        at=lookup.targets(scale * np.array(inputs.targets)),
        intervals=lookup.formations(spans),
    )
    if fit:
        offset = float(column.at(geotherm.terms.flow_offset, reference))
        flow, from_tc, from_fit = fit.heat_flow(thermal, geotherm.terms, offset)
        whole, *parts = (
            interval_summary(each, thermal, climate, geotherm.terms, unit)
            for each in (fit, *windows(fit, settings.window))
        )
        summary = replace(
            summary,
            mode="inverse",
            heat_flow_mw_m2=flow,
            uncertainty_mw_m2=float(np.hypot(from_tc, from_fit)),
            uncertainty_from_tc_mw_m2=from_tc,
            uncertainty_from_fit_mw_m2=from_fit,
            interval=whole,
            windows=parts,
        )
    _warn_of_result(model, summary)
    shown = {"TC": np.where(thermal.bridged, np.nan, thermal.tc), "TVD": column.vertical}
    line = fit.plot(geotherm.terms) if fit else None
    return Profile(well, column.along, curves, shown, summary, measured, line)


def _with_header(
    well: Well, config: Config, inputs: HeatflowInputs
) -> tuple[Well, Config, HeatflowInputs, HeaderFacts]:
    """The call with the header's datum, and with its temperatures if nothing else is given."""
    well, config, taken = with_header(well, config)
    settings = config.heatflow
    if inputs.measured or settings.heat_flow or settings.bht is not None:
        taken = replace(taken, temperatures=())
    else:  # they lie at log depths already
        inputs = replace(inputs, measured=header_temperatures(well))
        settings = replace(settings, temperature_shift=0.0)
    if taken.datum_height_m > 0:  # a user who gave no datum means the surface by a depth of 0
        surface = config.datum.height or 0
        targets = tuple(surface if 0 <= at < surface else at for at in inputs.targets)
        inputs = replace(inputs, targets=targets)
        if settings.depth is not None and 0 <= settings.depth < surface:
            settings = replace(settings, depth=surface)
    note_taken(taken)
    return well, replace(config, heatflow=settings), inputs, taken


def _points_to_use(
    well: Well, config: Config, inputs: HeatflowInputs, measured: Temperatures, logged: Array
) -> Temperatures:
    """The readings that the model uses: those between --top and --base, and not above the surface.

    Without those options, a temperature log is used only where TC was logged, and single readings
    at any depth. If even the first lies below twice the depth of the TC log, the depth unit is
    probably wrong, and that is an error.
    """
    scale, unit = to_metres(well, config), config.depth_unit or well.depth_unit.name
    top, base = np.where(measured.kind == "log", logged[:, None], [[-np.inf], [np.inf]])
    top = top if inputs.top is None else inputs.top * scale
    base = base if inputs.base is None else inputs.base * scale
    used = measured.take((measured.depth >= top - 1e-7) & (measured.depth <= base + 1e-7))
    used = used.take(used.depth >= (config.datum.height or 0) * scale)
    if not used.depth.size or used.depth[0] > 2 * logged[1] or np.max(base) <= logged[0]:
        first, last, tc_top, tc_base = np.append(measured.depth[[0, -1]], logged) / scale
        raise InputError(
            f"{measured.source}: no temperature to use: it runs from {first:g} to {last:g}, and TC "
            f"from {tc_top:g} to {tc_base:g} {unit}. Check --top, --base and the depth units."
        )
    return used


def _warn_of_result(model: ThermalModel, summary: HeatSummary) -> None:
    """Warn of a heat flow below 5 mW/m2, a poor fit, or windows that differ by over 30 %."""
    geotherm = model.geotherm
    if geotherm.steady_flow.min() < 0.005:
        warn(
            Kind.HEAT_FLOW_LOW,
            f"Heat flow falls to {1000 * geotherm.steady_flow.min():.3g} mW/m2, far below that of "
            "any ordinary crust.",
            "Check its unit, the temperatures and the heat production.",
        )
    if not model.fit:
        return
    points = model.fit.points
    if summary.misfit and summary.misfit.rms_k > max(5, np.sqrt(np.mean(points.error**2))):
        warn(
            Kind.POOR_FIT,
            "The fit misses the temperatures by over 5 K.",
            "Look for a false reading.",
        )
    flows = [window.heat_flow_mw_m2 for window in summary.windows or ()]
    if flows and (points.kind == "log").any() and np.ptp(flows) > 0.3 * abs(np.mean(flows)):
        warn(
            Kind.POOR_FIT,
            f"Heat flow runs from {min(flows):.0f} to {max(flows):.0f} mW/m2 among the windows, so "
            "one value fits badly.",
            "Flowing water, past climate or wrong TC can do that: see the "
            "plot, and choose --top and --base.",
        )
