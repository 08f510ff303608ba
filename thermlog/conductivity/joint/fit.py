"""Sections 4 to 6: the porosity and shale share that fit the logs best, and the well's own trend.

The posterior of eq. 4.2 is maximised in each variety. Each log is nearly linear in the two
unknowns, so weighted least squares has a closed form. The errors follow Student's t, whose heavy
tails are allowed for by reweighting.

Uplifted rock is tighter than its depth suggests, and overpressured rock is looser. Both act as a
shift in the depth of burial.
"""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, cell_edges, first_known
from thermlog.conductivity.joint.parameters import (
    FitParameters,
    JointParameters,
    TrendParameters,
    single,
)
from thermlog.conductivity.joint.readings import POROSITY_LOGS, Readings
from thermlog.conductivity.joint.varieties import ApparentPorosity, Varieties, apparent_porosities
from thermlog.conductivity.rock.interpretation import ChainInputs
from thermlog.conductivity.rock.samples import Fluid, pore_fluid
from thermlog.records.solids import is_rock


class VarietyFit(Struct, frozen=True):
    """The posterior. Each array has a row for each variety, and a column for each sample."""

    porosity: Array
    shale: Array  # share of the solids
    porosity_variance: Array
    shale_variance: Array
    covariance: Array  # of porosity with the shale share (eq. 5.4)
    evidence: Array  # ln of the variety's odds, given the logs
    odds: Array  # the same against the best variety (eq. 5.5)
    misfit: Array  # sum of the porosity logs' squared residuals, in units of their scatter
    spoiled: Array  # where density alone disagrees, and reads too low


def fit_varieties(
    varieties: Varieties, readings: Readings, fluid: Fluid, burial: Array
) -> VarietyFit:
    """Each variety's porosity and shale share, their errors, and its evidence (eqs. 5.1 to 5.6).

    `burial` is the depth in m at which the trend is read. The unknowns are `phi`, the porosity,
    and `excess`, the shale share less the usual one.
    """
    table, logs = varieties.parameters, apparent_porosities(varieties, readings, fluid, burial)
    nu = table.scatter.degrees_of_freedom

    # The priors (eqs. 2.2 to 2.4), and the excess shale that the shale log implies (eq. 3.4).
    prior_excess = varieties.prior_excess_shale(readings.assumed_clean)
    shale_scatter = varieties.shale_scatter(readings)
    prior_weight = shale_scatter**-2
    trend = varieties.trend_porosity(single(burial))
    trend_scatter = varieties.trend_scatter(trend)
    has_index = single(~np.isnan(readings.index))
    index = single(np.clip(np.where(has_index, readings.index, 0), *table.readings.index_range))
    index_offset, index_scatter = varieties.index_response(readings.by_sp, trend)
    index_excess = index - index_offset - varieties.shale

    # The start (eq. 5.1).
    phi = _starting_porosity(logs, trend, varieties)
    pull = has_index * (index_excess - prior_excess) / (1 + prior_weight * index_scatter**2)
    excess = prior_excess + pull
    slopes = {name: log.per_shale * (1 - phi) for name, log in logs.items()}

    # The normal equations A (phi, excess) = b, with p for porosity and s for shale (eq. 5.3).
    for _ in range(table.fit.rounds):
        a_pp = _weight(trend - phi, trend_scatter, nu)
        index_weight = has_index * _weight(index_excess - excess, index_scatter, nu)
        a_ss, a_ps = index_weight + prior_weight, np.zeros_like(a_pp)
        b_p, b_s = a_pp * trend, index_weight * index_excess + prior_weight * prior_excess
        for name, log in logs.items():
            slope = slopes[name]
            weight = log.known * _weight(log.porosity - phi - slope * excess, log.scatter, nu)
            a_pp += weight
            a_ps += weight * slope
            a_ss += weight * slope * slope
            b_p += weight * log.porosity
            b_s += weight * slope * log.porosity
        inverse_determinant = 1 / (a_pp * a_ss - a_ps * a_ps)
        phi = (b_p * a_ss - b_s * a_ps) * inverse_determinant
        phi = np.clip(phi, 0, varieties.highest_porosity)
        excess = (b_s - a_ps * phi) / a_ss

    # The evidence, by Laplace's method (eq. 5.5).
    squares = {
        name: log.known * ((log.porosity - phi - slopes[name] * excess) / log.scatter) ** 2
        for name, log in logs.items()
    }
    # The product of 1 + e^2 / (nu sigma^2) over the terms.
    suspect = ~(readings.logs["dt"] > table.fit.mud_slowness)  # eq. 5.7
    tails = 1 + has_index * ((index_excess - excess) / index_scatter) ** 2 / nu
    tails *= 1 + ((trend - phi) / trend_scatter) ** 2 / nu
    for name, log in logs.items():
        # Mud against the pad can make a density as light as it likes.
        is_light = name == "rhob" and suspect & (log.porosity > phi)
        limit = single(np.where(is_light, table.fit.spoiled_misfit, table.fit.highest_misfit))
        tails *= 1 + np.minimum(squares[name], limit**2) / nu
    evidence = varieties.log_odds(single(burial))
    evidence += np.log(np.sqrt(inverse_determinant) / shale_scatter / trend_scatter)
    evidence -= (nu + 1) / 2 * np.log(tails) + prior_weight / 2 * (excess - prior_excess) ** 2
    evidence -= has_index * np.log(index_scatter)
    for log in logs.values():
        evidence -= log.known * log.log_scatter
    evidence[is_rock(varieties.rock, "coal")] += np.where(readings.may_be_coal, 0, -np.inf)

    misfit = sum((squares[name] for name in logs if name != "rt"), np.zeros_like(phi))
    return VarietyFit(
        porosity=phi,
        shale=np.clip(varieties.shale + excess, 0, 1),
        # The inverse of A (eq. 5.4).
        porosity_variance=a_ss * inverse_determinant,
        shale_variance=a_pp * inverse_determinant,
        covariance=-a_ps * inverse_determinant,
        evidence=evidence,
        odds=single(np.exp(np.maximum(evidence - evidence.max(axis=0), table.fit.least_evidence))),
        misfit=misfit,
        spoiled=suspect & _spoiled_density(logs, squares, misfit, phi, table.fit),
    )


def _weight(residual: Array, scatter: Array | float, nu: float) -> Array:
    """Least-squares weight of a residual that follows Student's t (eq. 5.2)."""
    return np.asarray((nu + 1) / (nu * scatter**2 + residual**2))


def _starting_porosity(
    logs: Mapping[str, ApparentPorosity], trend: Array, varieties: Varieties
) -> Array:
    """The median of the trend, the density's porosity and the other logs' mean (eq. 5.1)."""
    density, others = _mean_porosity(logs, "rhob"), _mean_porosity(logs, "nphi", "dt", "phit")
    median = np.fmin(np.fmax(trend, np.fmin(density, others)), np.fmax(density, others))
    pore_free = varieties.compaction[:, 0] == 0
    median[pore_free] = trend[pore_free]
    return np.asarray(np.clip(median, 0, varieties.highest_porosity))


def _mean_porosity(logs: Mapping[str, ApparentPorosity], *names: str) -> Array:
    """Mean apparent porosity of the named logs; NaN where none of them exists."""
    count = single(sum(logs[name].known for name in names if name in logs))
    total = single(sum(logs[name].known * logs[name].porosity for name in names if name in logs))
    return np.asarray(total / np.where(count, count, np.nan))


def _spoiled_density(
    logs: Mapping[str, ApparentPorosity],
    squares: Mapping[str, Array],
    misfit: Array,
    phi: Array,
    limits: FitParameters,
) -> Array:
    """Where density is far too light, while other porosity logs exist and agree (eq. 5.6)."""
    others = [logs[name].known for name in ("nphi", "dt", "phit") if name in logs]
    if "rhob" not in logs or not others:
        return np.zeros(phi.shape, bool)
    too_light = (logs["rhob"].porosity > phi) & (squares["rhob"] > limits.spoiled_misfit**2)
    others_agree = misfit - squares["rhob"] < limits.agreeing_misfit**2
    return np.asarray(too_light & others_agree & np.any(others, axis=0))


def effective_burial(
    inputs: ChainInputs, readings: Readings, rock_odds: Array, parameters: JointParameters
) -> Array:
    """The depth in m at which the trend gives this well's porosity (eqs. 6.1 to 6.3).

    It comes from a first fit of some of the samples. `rock_odds` has a row for each rock, with
    the factor F_r of eq. 7.2: what the config and the tops say of it.
    """
    trend, metres, burial = parameters.trend, inputs.metres, readings.burial
    upper, lower = cell_edges(metres)
    stride = max(len(metres) // trend.samples + 1, int(trend.least_step / inputs.step))
    has_log = ~np.isnan(first_known(*(readings.logs[name] for name in POROSITY_LOGS)))
    shift, weight = np.zeros((2, len(metres)))
    for zone in inputs.joint_zones:
        # The stride counts logged samples, or it could miss a log that lies on every second row.
        logged = zone.rows.start + np.flatnonzero(has_log[zone.rows])
        if (rows := logged[::stride]).size:
            varieties = Varieties(zone.config, parameters)
            fluid = pore_fluid(zone.config, metres[rows])
            fit = fit_varieties(varieties, readings.at(rows), fluid, burial[rows])
            odds = fit.odds * rock_odds[:, rows][varieties.rock - 1]
            probability = odds / odds.sum(axis=0)
            shift[rows], per_metre = _sample_shift(varieties, fit, probability, burial[rows])
            starts = np.arange(0, len(logged), stride)
            weight[rows] = per_metre * np.add.reduceat(lower[logged] - upper[logged], starts)
    if not (used := np.flatnonzero(weight)).size:
        return burial
    return np.asarray(
        burial + _smooth_shift(burial, burial[used], shift[used], weight[used], trend)
    )


def _sample_shift(
    varieties: Varieties, fit: VarietyFit, probability: Array, burial: Array
) -> tuple[Array, Array]:
    """The shift in m that explains each sample's porosity (eq. 6.1), and its weight (eq. 6.2)."""
    trend, residual = varieties.parameters.trend, varieties.residual_porosity
    left = np.maximum(fit.porosity - residual, trend.least_excess)
    compactable = np.maximum(varieties.surface_porosity - residual, trend.least_excess)
    compaction = np.where(varieties.compaction > 0, varieties.compaction, 1)
    depth_on_trend = -np.log(left / compactable) / compaction
    shift = np.clip(depth_on_trend - np.maximum(burial, 0), *trend.shift_range)
    # Rock that was cemented early, or has lost its pores, says little about its burial.
    usual = varieties.trend_porosity(burial)
    loss_per_km = (usual - residual) / (usual + trend.floor) * 1000 * varieties.compaction
    weights = probability * (loss_per_km / varieties.porosity_spread) ** 2
    weight = weights.sum(axis=0)
    return (weights * shift).sum(axis=0) / np.maximum(weight, 1e-12), weight


def _smooth_shift(
    burial: Array, sample_burial: Array, shift: Array, weight: Array, trend: TrendParameters
) -> Array:
    """The shift in m at every depth, from the nearest samples and fading far from any (eq. 6.3)."""
    nodes = np.linspace(burial.min(), burial.max(), trend.nodes)
    distance = np.abs(nodes[:, None] - sample_burial)
    kernel = weight / (1 + (distance / trend.focus) ** 2) ** 2
    mean = (kernel * np.exp(-distance / trend.reach)) @ shift / kernel.sum(axis=1)
    trust = weight.sum() / (weight.sum() + trend.prior_weight)
    return np.asarray(trust * np.interp(burial, nodes, mean))
