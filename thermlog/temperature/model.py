"""One well's geotherm and band, from a heat flow or readings or both, and its factors on TC."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, Values
from thermlog.base.catalog import P90_SIGMAS, ROCK_CODES
from thermlog.base.notices import Kind, some_of, warn
from thermlog.records.summaries.profiles import TcFactor
from thermlog.temperature import band
from thermlog.temperature.band import Band, Posterior, PriorErrors
from thermlog.temperature.bullard import BullardFit, make_fit
from thermlog.temperature.geotherm import (
    ClimateEffect,
    Geotherm,
    GeothermTerms,
    past_climate,
    refuse_impossible,
    solve,
)
from thermlog.temperature.setup import HeatSetup, span_ends
from thermlog.temperature.thermal_column import ThermalColumn
from thermlog.well.column import DepthColumn

_CONFLICT_SIGMAS = 3  # of the model and the reading combined
_ANY_TEMPERATURE, _ANY_FLOW = 300, 1  # K and W/m2: priors so wide that the readings alone decide

FAR_FACTOR = 0.1  # a factor further than this from 1 gets a warning
_THINNEST = 10  # m; a rock or an unlogged stretch with less gets no factor of its own


class ThermalModel(Struct, frozen=True):
    """A geotherm and its uncertainty, with the rock and the climate that it was solved for."""

    thermal: ThermalColumn
    climate: ClimateEffect
    stated: Geotherm  # from the heat flow as it was given or fitted
    geotherm: Geotherm  # the same, except that readings update one from a given heat flow
    band: Band
    fit: BullardFit | None = None  # only if the heat flow was fitted
    calibrated_tc: Array | None = None  # at 20 degC on the nodes, where it differs from `thermal`'s
    tc_factors: Sequence[TcFactor] = ()  # `calibrated_tc` over that TC, by formation or rock
    flow_sigma: float | None = None  # standard deviation of a heat flow that readings moved, W/m2
    in_field: bool = False  # the other wells of a field filled what this one did not log
    misfit_flow: Values = 0.0  # W/m2 of a field's misfit of shape: in the gradient, not in HFLOW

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
            "TEMP_P10": temperature - P90_SIGMAS * self.band.sigma,
            "TEMP_P90": temperature + P90_SIGMAS * self.band.sigma,
            "TEMP_GRAD": 1000 * gradient,
            "TC_INSITU": tc,
            "HFLOW": 1000 * (gradient * tc - self.misfit_flow),
        }


def make_model(setup: HeatSetup, column: DepthColumn) -> ThermalModel:
    """Solve for the geotherm and its band on a column of the well, in one of three ways.

    - Readings alone: the Bullard method fits the surface temperature and heat flow. Their
      priors are flat, except for a surface temperature that the line is held to.
    - A heat flow alone: the geotherm is computed from it and from one given temperature. The
      band propagates the errors of both, and of TC.
    - Both: that geotherm is the prior, and the readings update it (`band.conditioned`).
    """
    settings, used, reference = setup.config.heatflow, setup.used, setup.reference
    thermal, unit = setup.thermal(column), setup.well.depth_unit.factor
    climate = past_climate(thermal, setup.inputs.history, settings)
    edges = band.layer_edges(column.along, setup.logged, span_ends(setup.spans, unit), used)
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
        of_fit = band.fit_band(prior, fitted, used)
        return ThermalModel(thermal, climate, fitted, fitted, of_fit, fit)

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
    before = band.prior_band(prior, stated)
    if not used:
        return ThermalModel(thermal, climate, stated, stated, before)
    _warn_of_conflicts(band.binned_residuals(prior, stated, used), thermal, before.sigma, unit)
    found = band.conditioned(prior, stated, used, settings.heat_flow_error, forward)
    moved = np.exp(settings.heat_flow_error * found.mean[1])
    return ThermalModel(
        thermal,
        climate,
        stated,
        found.geotherm,
        found.band,
        calibrated_tc=prior.tc(found.mean),
        tc_factors=_tc_factors(prior, found, _parts(setup, column.along, edges)),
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
            kelvin=residuals.values[worst],
        )


def _parts(setup: HeatSetup, along: Array, edges: Array) -> dict[str, Array]:
    """The parts of a well that get a factor, each with the indices of its nodes, from the top down.

    They are the formations. Logged rock outside any formation is split by its kind, or else into
    the layers between `edges`. Rock below the deepest reading is kept apart, since it only follows
    the rock above. `along` and `edges` are in m of log depth.
    """
    well, unit, (top, base) = setup.well, setup.well.depth_unit, setup.logged
    formations: dict[str, Array] = {}
    free = np.ones(len(along), bool)
    for span in setup.spans:
        nodes = np.arange(*np.searchsorted(along, unit.factor * np.array([span.top, span.base])))
        if nodes.size:
            formations[span.name] = np.union1d(formations.get(span.name, nodes), nodes)
            free[nodes] = False

    deepest = setup.used.depth[-1] if setup.used else along[-1]
    rock = well.own_values("ROCK")[np.maximum(np.searchsorted(well.metres, along, "right") - 1, 0)]
    others = {
        "above the log": along < top,
        "below the readings": along > deepest,
        "below the log": along > base,
        **{name: rock == code for name, code in ROCK_CODES.items()},
    }
    if np.isnan(rock).all():
        for upper, lower in pairwise(edges):
            start, end = upper / unit.factor, min(lower, deepest) / unit.factor
            name = f"{start:.0f} to {end:.0f} {unit.name}"
            others.setdefault(name, (along >= upper) & (along < lower))
    parts, length = formations, np.gradient(along)
    for name, inside in others.items():
        if length[free & inside].sum() >= _THINNEST:
            parts[f"other {name}" if name in parts else name] = np.flatnonzero(free & inside)
        free &= ~inside
    return dict(sorted(parts.items(), key=lambda part: part[1][0]))


def _tc_factors(
    prior: PriorErrors, posterior: Posterior, parts: Mapping[str, Array]
) -> list[TcFactor]:
    """The harmonic mean TC of each part after the readings, divided by that before them.

    With the weights w = dz/k, which add up to 1 in a part, the logarithm of the factor f changes
    with the parameters x of `band` by g = sum(w d(ln k)/dx). Its standard deviation is
    f sqrt(g C g), and was sqrt(g g) before the readings.
    """
    thickness = np.abs(np.gradient(prior.thermal.column.vertical)) + 1e-9  # a hole may lie flat
    before, after = thickness / prior.thermal.tc, thickness / prior.tc(posterior.mean)
    layer, factors = prior.layer, []
    for name, nodes in parts.items():
        weight = after[nodes] / after[nodes].sum()
        slope = np.bincount(3 + layer[nodes], weight * prior.own[nodes], prior.size)
        slope[2] = weight @ prior.common[nodes]
        factor, at = float(before[nodes].sum() / after[nodes].sum()), np.flatnonzero(slope)
        variance = slope[at] @ posterior.covariance[np.ix_(at, at)] @ slope[at]
        error = factor * float(np.sqrt(np.maximum(variance, 0)))
        factors.append(TcFactor(name, factor, error, float(np.linalg.norm(slope))))
    return factors


def warn_of_factors(factors: Sequence[TcFactor]) -> None:
    """Warn of the parts whose TC moved by over a tenth, the furthest first."""
    far = [each for each in factors if abs(each.factor - 1) > FAR_FACTOR]
    far.sort(key=lambda each: -abs(each.factor - 1))
    if far:
        moved = some_of([f"{each.factor - 1:+.0%} ({each.name})" for each in far], 4)
        warn(
            Kind.TC_MOVED,
            f"To meet the measured temperatures, TC was changed by {moved}.",
            "Temperatures fix only the ratio of heat flow to TC, so check the given heat flow "
            "and the readings too.",
        )
