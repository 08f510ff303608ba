"""What a journal asks of a fitted interval: its gradient, its TC and each correction."""

import math
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, cumulative_integral
from thermlog.base.catalog import MODEL_CODES
from thermlog.physics.conduction import thermal_resistance
from thermlog.records.summaries.profiles import FlowCorrection, IntervalEnd, WellSetting, Window
from thermlog.temperature.bullard import BullardFit
from thermlog.temperature.geotherm import GeothermTerms
from thermlog.temperature.setup import HeatSetup
from thermlog.temperature.thermal_column import ThermalColumn
from thermlog.well.header import elevation_of_zero, well_position


def interval_summary(
    fit: BullardFit, thermal: ThermalColumn, terms: GeothermTerms, setup: HeatSetup
) -> Window:
    """The mean heat flow over the depths of a fit, with the figures that it rests on.

    The gradient is the slope of the readings against vertical depth, with the weights and errors of
    the Bullard line. Mean TC is one over the slope of thermal resistance in the same fit. That is a
    harmonic mean which weights each depth as the gradient does, so in steady conduction their
    product is the heat flow.

    The corrections start from the Bullard line of the readings as measured, through TC at 20 degC,
    and are made one after the other.
    """
    points, vertical, unit = fit.points, thermal.column.vertical, setup.well.depth_unit.factor
    measured = replace(fit, points=replace(points, values=points.values - points.added))
    none, ambient = np.zeros(len(vertical)), thermal_resistance(vertical, thermal.tc)
    of_climate = cumulative_integral(terms.climate_flow / terms.tc, vertical)

    def slope(readings: BullardFit, against: Array, offset: Array = none) -> tuple[float, float]:
        """The slope of temperature less `offset`, and its error, both times 1000."""
        line = readings.line(replace(terms, resistance=against, offset=offset))
        return 1000 * line.heat_flow, 1000 * line.error

    produced = fit.mean(terms.flow_offset, terms)
    flow, *errors = fit.heat_flow(thermal, terms, produced)
    without_climate = slope(fit, terms.resistance, terms.offset - of_climate)[0] + 1000 * produced
    method = setup.config.heatflow.bht_correction if np.any(points.added) else ""
    stages = [
        ("", True, slope(measured, ambient)[0]),
        (method, bool(method), slope(fit, ambient)[0]),
        ("tc_in_situ", (terms.tc != thermal.tc).any(), slope(fit, terms.resistance)[0]),
        ("heat_production", thermal.production.any(), without_climate),
        ("palaeoclimate", of_climate.any(), flow),
    ]
    made = [(name, value) for name, is_made, value in stages if is_made]
    resistance = replace(points, values=fit.column.at(terms.resistance, points.depth))
    held_at = None if fit.held_at is None else 0.0
    tc = 1000 / slope(replace(fit, points=resistance, held_at=held_at), vertical)[0]
    gradient, corrected = slope(measured, vertical), slope(fit, vertical, of_climate)
    return Window(
        top=(points.depth[0] if fit.held_at is None else fit.column.along[0]) / unit,
        base=points.depth[-1] / unit,
        points=len(points.depth),
        heat_flow_mw_m2=flow,
        uncertainty_mw_m2=math.hypot(*errors),
        uncorrected_mw_m2=without_climate,
        tc_bridged_share=fit.mean(thermal.bridged * 1.0, terms),
        gradient_k_km=gradient[0],
        gradient_error_k_km=gradient[1],
        corrected_gradient_k_km=corrected[0],
        corrected_gradient_error_k_km=corrected[1],
        tc_insitu=tc,
        tc_error=tc * fit.mean(thermal.errors.mean(axis=0), terms),
        corrections=[
            FlowCorrection(name, before, after) for (_, before), (name, after) in pairwise(made)
        ],
        ends=[_end(fit, 0) if fit.held_at is None else IntervalEnd(0.0, "surface"), _end(fit, -1)],
    )


def _end(fit: BullardFit, row: int) -> IntervalEnd:
    reading = fit.points.take(np.array([row]))
    (burial,), (added,) = fit.column.vertical_at(reading.depth), np.ravel(reading.added)
    return IntervalEnd(float(burial), str(reading.kind[0]), float(reading.shut_in[0]), float(added))


def origin_of(setup: HeatSetup, thermal: ThermalColumn) -> WellSetting:
    """Where the well stands, and where its TC comes from."""
    well, place = setup.well, well_position(setup.well)
    models = well.own_values("TC_MODEL")
    source = ""
    if (models > 0).any() and MODEL_CODES["fixed"] not in models:
        source = "logs and core" if well.own_curve("TC_UNCAL") else "logs"
    laws = [*np.unique(thermal.temperature_law).tolist()]
    laws += ["fuchs_foerster"] * bool(thermal.under_pressure.any())
    # With no height of the log's zero, its elevation does not tell that of the ground.
    height = np.nan if setup.config.datum.height is None else thermal.column.along[0]
    return WellSetting(
        latitude=place.latitude,
        longitude=place.longitude,
        ground_elevation_m=float(elevation_of_zero(well, setup.config) - height),
        tc_source=source,
        tc_laws=[law for law in laws if law != "none"],
    )
