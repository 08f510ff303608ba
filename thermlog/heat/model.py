"""The geotherm of one well and its band, from a heat flow, measured temperatures, or both."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import P90_SIGMAS
from thermlog.config.depth_keys import HeatflowKeys
from thermlog.heat import band
from thermlog.heat.bullard import BullardFit, make_fit
from thermlog.heat.calibration import tc_factors
from thermlog.heat.geotherm import ClimateEffect, Geotherm, GeothermTerms, refuse_impossible, solve
from thermlog.heat.thermal_column import ThermalColumn
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Temperatures
from thermlog.summaries.profiles import TcFactor

_CONFLICT_SIGMAS = 3  # of the model and the reading combined
_ANY_TEMPERATURE, _ANY_FLOW = 300, 1  # K and W/m2: priors so wide that the readings alone decide


class ThermalModel(Struct, frozen=True):
    """A geotherm and its uncertainty, with the rock and the climate that it was solved for."""

    thermal: ThermalColumn
    climate: ClimateEffect
    stated: Geotherm  # from the heat flow as it was given or fitted
    geotherm: Geotherm  # the same, except that readings update one from a given heat flow
    sigma: Array  # standard deviation of its temperature on the nodes, K
    fit: BullardFit | None = None  # only if the heat flow was fitted
    calibrated_tc: Array | None = None  # at 20 degC on the nodes, where it differs from `thermal`'s
    tc_factors: Sequence[TcFactor] = ()  # `calibrated_tc` over that TC, by formation or rock
    flow_sigma: float | None = None  # standard deviation of a heat flow that readings moved, W/m2
    in_field: bool = False  # the other wells of a field filled what this one did not log

    def curves(self) -> dict[str, Array]:
        """The output curves on the nodes, by name.

        Temperatures are in degC, and P10 and P90 lie 1.28 sigma to either side. TEMP_GRAD is in
        K/km, TC_INSITU in W/(m K) and HFLOW in mW/m2. The gradient and HFLOW are today's, so they
        include the effect of past climate.
        """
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
    settings: HeatflowKeys,
    used: Temperatures | None,
    edges: Array,
    reference: float,
    unit: float,
    parts: Mapping[str, Array] | None = None,
) -> ThermalModel:
    """Solve for the geotherm and its band, in one of three ways.

    - Readings alone: the Bullard method fits the surface temperature and heat flow. Their
      priors are flat, except for a surface temperature that the line is held to.
    - A heat flow alone: the geotherm is computed from it and from one given temperature. The
      band propagates the errors of both, and of TC.
    - Both: that geotherm is the prior, and the readings update it (`band.conditioned`).

    `used` holds the readings. `edges` are the boundaries of the layers, and `reference` is the
    depth at which the heat flow is given, both in m of log depth. `unit` is the length of the
    well's depth unit, in m. `parts` holds the nodes of each part that gets a factor on its TC.
    """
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
        if fit.held_at is None:
            prior = replace(prior, temperature=_ANY_TEMPERATURE)
        sigma = band.fit_sigma(prior, fitted, used)
        return ThermalModel(thermal, climate, fitted, fitted, sigma, fit)

    flow, known, anchor = settings.heat_flow / 1000, settings.surface_temperature, prior.anchor
    if known is None:
        known, anchor = settings.temperature or 0, reference
    prior = replace(prior, anchor=anchor, flow=flow * settings.heat_flow_error)

    def forward(warming: float, factor: float, tc: Array) -> Geotherm:
        """The geotherm with `warming` K on the given temperature and a factor on the heat flow.

        The heat flow q is given at the reference depth, and the temperature T_a at the anchor:

            q_0 = factor q - flow_offset(reference)
            T_0 = T_a + warming - q_0 R(anchor) - offset(anchor)
        """

        def boundary(terms: GeothermTerms) -> tuple[float, float]:
            at_surface = flow * factor - float(column.at(terms.flow_offset, reference))
            rise = float(column.at(at_surface * terms.resistance + terms.offset, anchor))
            return known + warming - rise, at_surface

        geotherm = solve(thermal, climate, boundary, tc)
        refuse_impossible(geotherm)
        return geotherm

    stated = forward(0, 1, thermal.tc)
    sigma = band.prior_sigma(prior, stated)
    if not used:
        return ThermalModel(thermal, climate, stated, stated, sigma)
    _warn_of_conflicts(band.binned_residuals(prior, stated, used), thermal, sigma, unit)
    found = band.conditioned(prior, stated, used, settings.heat_flow_error, forward)
    moved = np.exp(settings.heat_flow_error * found.mean[1])
    return ThermalModel(
        thermal,
        climate,
        stated,
        found.geotherm,
        found.sigma,
        calibrated_tc=prior.tc(found.mean),
        tc_factors=tc_factors(prior, found, parts or {}),
        flow_sigma=float(prior.flow * moved * np.sqrt(found.covariance[1, 1])),
    )


def _warn_of_conflicts(
    residuals: band.Residuals, thermal: ThermalColumn, sigma: Array, unit: float
) -> None:
    """Warn of readings more than 3 sigma from the geotherm of the given heat flow.

    The variance of a residual is that of the geotherm, `sigma` squared, plus that of the reading.
    """
    of_model = thermal.column.at(sigma, residuals.depth) ** 2
    variance = of_model + residuals.own**2 + (residuals.shared**2).sum(1)
    sigmas = np.abs(residuals.values) / np.sqrt(variance)
    if (conflicting := residuals.depth[sigmas > _CONFLICT_SIGMAS] / unit).size:
        worst = sigmas.argmax()
        warn(
            Kind.TEMPERATURE_CONFLICT,
            f"The temperature measured at {residuals.depth[worst] / unit:.0f} is "
            f"{residuals.values[worst]:+.0f} K, or {sigmas[worst]:.1f} sigma, from that of the "
            "given heat flow. The model was drawn to it, and its band may be too narrow.",
            "Check the reading, its unit and depth, and the heat flow.",
            ((float(conflicting.min()), float(conflicting.max())),),
        )
