"""The steps of `thermlog heatflow` for one well: from a TC log to temperature and heat flow."""

from collections.abc import Callable
from functools import partial

import numpy as np
from msgspec import UNSET
from msgspec.structs import replace

from thermlog.base.config import Config, changed_lines
from thermlog.base.notices import Kind, collecting, warn
from thermlog.records.checksums import table_checksums
from thermlog.records.result import Profile
from thermlog.records.summaries.base import Input
from thermlog.records.summaries.profiles import Bottom, HeatSummary
from thermlog.records.well import Well
from thermlog.temperature.bullard import misfit, windows
from thermlog.temperature.checks import score_left_out, warn_of_result, warn_of_surface
from thermlog.temperature.evidence import readings_of, tc_changes
from thermlog.temperature.intervals import interval_summary, origin_of
from thermlog.temperature.model import ThermalModel, make_model, warn_of_factors
from thermlog.temperature.reservoir import with_reservoir
from thermlog.temperature.setup import HeatflowInputs, HeatSetup, set_up
from thermlog.temperature.targets import TemperatureLookup
from thermlog.temperature.thermal_column import warn_of_assumptions
from thermlog.version import __version__
from thermlog.well.column import DepthColumn


def run_heatflow(well: Well, config: Config, inputs: HeatflowInputs) -> Profile[HeatSummary]:
    """The temperature profile of a well on its own, and its summary."""
    setup = set_up(well, config, inputs)
    profile = profile_of(setup, partial(make_model, setup))
    warn_of_factors(profile.summary.tc_factors)
    return profile


def profile_of(
    setup: HeatSetup, model_of: Callable[[DepthColumn], ThermalModel]
) -> Profile[HeatSummary]:
    """The profile of the model that `model_of` solves on a column of the well.

    It reads off the targets and formations. A fitted heat flow is also given in windows. The
    heat flow and the misfit are those of the temperature curve, after any readings have moved it.
    """
    well, config, inputs, column = setup.well, setup.config, setup.inputs, setup.column
    settings, unit = config.heatflow, well.depth_unit.factor
    used, reference = setup.used, setup.reference

    def deeper(base: float) -> ThermalModel:
        with collecting():  # discards warnings that the first model has given already
            return model_of(setup.column_to(base))

    model = model_of(column)
    thermal, geotherm, fit = model.thermal, model.geotherm, model.fit
    curves, lookup = model.curves(), TemperatureLookup(setup, model, deeper)
    warn_of_assumptions(thermal, curves["TEMP_MODEL"], config)
    tables = inputs.run_config, *inputs.run_config.get("interval", ())
    if any(table.get("state") == "dry" for table in tables):
        remedy = 'Below the water table use state = "saturated".'
        warn(Kind.TC_DRY, "TC was computed for dry rock.", remedy)
    flow = 1000 * float(column.at(geotherm.steady_flow, reference))
    is_moved = geotherm is not model.stated
    given_flow, given_temperature = (
        each if is_moved and each is not None else UNSET
        for each in (settings.heat_flow, settings.surface_temperature)
    )
    summary = HeatSummary(
        thermlog_version=__version__,
        input=Input(well.source, well.sha256),
        settings=changed_lines(config),
        tables=table_checksums(well, temperatures=inputs.measured, palaeoclimate=inputs.history),
        well=well.name,
        mode="forward",
        heat_flow_mw_m2=flow if is_moved else settings.heat_flow or flow,
        uncertainty_mw_m2=UNSET if model.flow_sigma is None else 1000 * model.flow_sigma,
        misfit=misfit(lookup.temperature(used.depth), used) if used else UNSET,
        left_out_misfit=score_left_out(setup, lookup.temperature),
        adjusted_heat_flow_mw_m2=flow if used and not fit else UNSET,
        given_heat_flow_mw_m2=given_flow,
        given_surface_temperature_degc=given_temperature,
        tc_factors=list(model.tc_factors),
        tc_changes=tc_changes(setup, model),
        readings=readings_of(setup, lookup.temperature),
        temperature_files=list(inputs.temperature_files),
        heat_flow_depth=reference / unit,
        surface_heat_flow_mw_m2=1000 * geotherm.surface_flow,
        surface_temperature_degc=geotherm.surface_temperature,
        bottom=Bottom(
            column.along[-1] / unit,
            *(curves[name][-1] for name in ("TEMP_MODEL", "TEMP_P10", "TEMP_P90")),
        ),
        depth_unit=well.depth_unit.name,
        tc_curve=setup.curve,
        tc_bridged_m=thermal.bridged_lengths,
        heat_produced_mw_m2=abs(1000 * geotherm.terms.flow_offset[-1]),
        palaeoclimate_steps=len(inputs.history[0]) if inputs.history else 0,
        vertical_depth_from=column.source,
        header=setup.taken,
        datum_height_m=column.along[0],
        at=lookup.targets(setup.targets),
        intervals=with_reservoir(lookup.layers(), setup, model),
    )
    if fit:
        offset = float(column.at(geotherm.terms.flow_offset, reference))
        flow, from_tc, from_fit = fit.heat_flow(thermal, geotherm.terms, offset)
        whole, *parts = (
            interval_summary(each, thermal, geotherm.terms, setup)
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
            origin=origin_of(setup, thermal),
        )
    warn_of_result(model, summary)
    if not model.in_field:
        warn_of_surface(geotherm.surface_temperature, settings)
    shown = {"TC": np.where(thermal.bridged, np.nan, thermal.tc), "TVD": column.vertical}
    if model.calibrated_tc is not None:
        shown |= {"TC_BEFORE": thermal.tc, "TC_AFTER": model.calibrated_tc}
    if is_moved:
        shown["TEMP_BEFORE"] = model.stated.temperature
    line = fit.plot(geotherm.terms) if fit else None
    return Profile(well, column.along, curves, shown, summary, setup.measured, line)
