"""The geotherm of one column and its band, from a heat flow, from temperatures, or from both."""

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import P90_SIGMAS
from thermlog.config.depth_keys import Heatflow
from thermlog.heat import band
from thermlog.heat.bullard import BullardFit, make_fit
from thermlog.heat.geotherm import ClimateEffect, Geotherm, GeothermTerms, refuse_impossible, solve
from thermlog.heat.thermal_column import ThermalColumn
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Temperatures

_CONFLICT = 3  # sigmas of model and reading together
_ANY_TEMPERATURE, _ANY_FLOW = 300, 1  # K and W/m2: so wide that the readings alone decide


class ThermalModel(Struct, frozen=True):
    thermal: ThermalColumn
    climate: ClimateEffect
    stated: Geotherm  # of the heat flow that was given or fitted
    geotherm: Geotherm  # that, or where a given one meets readings, the two reconciled
    sigma: Array
    fit: BullardFit | None = None

    def curves(self) -> dict[str, Array]:
        temperature, tc = self.geotherm.temperature, self.geotherm.terms.tc
        gradient = self.geotherm.gradient
        return {
            "TEMP_MODEL": temperature,
            "TEMP_P10": temperature - P90_SIGMAS * self.sigma,
            "TEMP_P90": temperature + P90_SIGMAS * self.sigma,
            "TEMP_GRAD": 1000 * gradient,
            "TC_INSITU": tc,
            "HFLOW": 1000 * gradient * tc,
        }


def make_model(
    thermal: ThermalColumn,
    climate: ClimateEffect,
    settings: Heatflow,
    used: Temperatures | None,
    edges: Array,
    reference: float,
    unit: float,
) -> ThermalModel:
    """`edges` bound the layers, `reference` is heatflow.depth, and `unit` the well's; all in m."""
    column = thermal.column
    errors = band.tc_errors(thermal, settings.tc_error_shared)
    prior = band.PriorErrors(
        thermal, edges, *errors, settings.surface_temperature_error, column.along[0], _ANY_FLOW
    )
    if not settings.heat_flow:
        assert used
        fit = make_fit(column, used, settings)
        fitted = solve(thermal, climate, fit.boundary, thermal.tc)
        refuse_impossible(fitted)
        if fit.through is None:
            prior = replace(prior, temperature=_ANY_TEMPERATURE)
        return ThermalModel(
            thermal, climate, fitted, fitted, band.fit_sigma(prior, fitted, used), fit
        )

    flow, known, anchor = settings.heat_flow / 1000, settings.surface_temperature, prior.anchor
    if known is None:
        known, anchor = settings.temperature or 0, reference
    prior = replace(prior, anchor=anchor, flow=flow * settings.heat_flow_error)

    def given(warmer: float, factor: float, tc: Array) -> Geotherm:
        def boundary(terms: GeothermTerms) -> tuple[float, float]:
            at_surface = flow * factor - float(column.at(terms.flow_offset, reference))
            rise = float(column.at(at_surface * terms.resistance + terms.offset, anchor))
            return known + warmer - rise, at_surface

        geotherm = solve(thermal, climate, boundary, tc)
        refuse_impossible(geotherm)
        return geotherm

    geotherm = stated = given(0, 1, thermal.tc)
    sigma = band.prior_sigma(prior, stated)
    if used:
        _name_conflicts(band.binned_residuals(prior, stated, used), thermal, sigma, unit)
        geotherm, sigma = band.conditioned(prior, stated, used, settings.heat_flow_error, given)
    return ThermalModel(thermal, climate, stated, geotherm, sigma)


def _name_conflicts(
    seen: band.Residuals, thermal: ThermalColumn, sigma: Array, unit: float
) -> None:
    variance = thermal.column.at(sigma, seen.depth) ** 2 + seen.own**2 + (seen.shared**2).sum(1)
    sigmas = np.abs(seen.miss) / np.sqrt(variance)
    if (far := seen.depth[sigmas > _CONFLICT] / unit).size:
        worst = sigmas.argmax()
        warn(
            Kind.TEMPERATURE_CONFLICT,
            f"The temperature measured at {seen.depth[worst] / unit:.0f} is "
            f"{seen.miss[worst]:+.0f} K, or {sigmas[worst]:.1f} sigma, from that of the given heat "
            "flow. The model was drawn to it, and its band may be too narrow.",
            "Check the reading, its unit and depth, and the heat flow.",
            ((float(far.min()), float(far.max())),),
        )
