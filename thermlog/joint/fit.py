"""Sections 4 and 5: the porosity and shale share that fit the logs best, and how well they fit.

The posterior of eq. 4.2 is maximised in each variety. Each log is nearly linear in the two
unknowns, so weighted least squares has a closed form. The errors follow Student's t, whose heavy
tails are allowed for by reweighting.
"""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.joint.parameters import parameters, single
from thermlog.joint.priors import Varieties
from thermlog.joint.readings import Readings
from thermlog.joint.responses import ApparentPorosity, apparent_porosities
from thermlog.rock.samples import Fluid
from thermlog.rock.solids import is_rock


class VarietyFit(Struct, frozen=True):
    """The posterior. Each array has a row for each variety, and a column for each sample."""

    porosity: Array
    shale: Array  # share of the solids
    porosity_variance: Array
    shale_variance: Array
    covariance: Array  # of porosity with the shale share (eq. 5.4)
    evidence: Array  # ln of the variety's odds, given the logs
    misfit: Array  # sum of the porosity logs' squared residuals, in units of their scatter
    spoiled: Array  # where density alone disagrees, and reads too low

    @property
    def odds(self) -> Array:
        """Odds of each variety against the best one, from the evidence (eq. 5.5)."""
        relative = self.evidence - self.evidence.max(axis=0)
        return single(np.exp(np.maximum(relative, parameters().fit.least_evidence)))


def fit_varieties(
    varieties: Varieties, readings: Readings, fluid: Fluid, burial: Array
) -> VarietyFit:
    """Each variety's porosity and shale share, their errors, and its evidence (eqs. 5.1 to 5.6).

    `burial` is the depth in m at which the trend is read. The unknowns are `phi`, the porosity,
    and `excess`, the shale share less the usual one.
    """
    table, logs = parameters(), apparent_porosities(varieties, readings, fluid, burial)
    nu, index_scatter = table.scatter.degrees_of_freedom, table.scatter.index

    # The priors (eqs. 2.2 to 2.4), and the excess shale that the shale log implies (eq. 3.4).
    prior_excess = varieties.prior_excess_shale(readings.assumed_clean)
    prior_weight = varieties.shale_spread**-2
    trend = varieties.trend_porosity(single(burial))
    trend_scatter = varieties.trend_scatter(trend)
    has_index = single(~np.isnan(readings.index))
    index = single(np.clip(np.where(has_index, readings.index, 0), *table.readings.index_range))
    index_excess = index - varieties.index_offset - varieties.shale

    # The start (eq. 5.1).
    phi = _starting_porosity(logs, trend, varieties)
    pull = has_index * (index_excess - prior_excess) / (1 + prior_weight * index_scatter**2)
    excess = prior_excess + pull
    slopes = {name: log.per_shale * (1 - phi) for name, log in logs.items()}

    # The normal equations A (phi, excess) = b, with p for porosity and s for shale (eq. 5.3).
    for _ in range(table.fit.rounds):
        a_pp = _weight(trend - phi, trend_scatter)
        index_weight = has_index * _weight(index_excess - excess, index_scatter)
        a_ss, a_ps = index_weight + prior_weight, np.zeros_like(a_pp)
        b_p, b_s = a_pp * trend, index_weight * index_excess + prior_weight * prior_excess
        for name, log in logs.items():
            slope = slopes[name]
            weight = log.known * _weight(log.porosity - phi - slope * excess, log.scatter)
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
    suspect = ~_sonic_bears_out_density(logs, varieties)
    tails = 1 + has_index * ((index_excess - excess) / index_scatter) ** 2 / nu
    tails *= 1 + ((trend - phi) / trend_scatter) ** 2 / nu
    for name, log in logs.items():
        # Mud against the pad can make a density as light as it likes.
        is_light = name == "rhob" and suspect & (log.porosity > phi)
        limit = single(np.where(is_light, table.fit.spoiled_misfit, table.fit.highest_misfit))
        tails *= 1 + np.minimum(squares[name], limit**2) / nu
    evidence = varieties.log_odds(single(burial))
    evidence += np.log(np.sqrt(inverse_determinant) / varieties.shale_spread / trend_scatter)
    evidence -= (nu + 1) / 2 * np.log(tails) + prior_weight / 2 * (excess - prior_excess) ** 2
    for log in logs.values():
        evidence -= log.known * log.log_scatter
    evidence[is_rock(varieties.rock, "coal")] += np.where(readings.may_be_coal, 0, -np.inf)

    misfit = sum(squares.values(), np.zeros_like(phi))
    return VarietyFit(
        porosity=phi,
        shale=np.clip(varieties.shale + excess, 0, 1),
        # The inverse of A (eq. 5.4).
        porosity_variance=a_ss * inverse_determinant,
        shale_variance=a_pp * inverse_determinant,
        covariance=-a_ps * inverse_determinant,
        evidence=evidence,
        misfit=misfit,
        spoiled=suspect & _spoiled_density(logs, squares, misfit, phi),
    )


def _weight(residual: Array, scatter: Array | float) -> Array:
    """Least-squares weight of a residual that follows Student's t (eq. 5.2)."""
    nu = parameters().scatter.degrees_of_freedom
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


def _sonic_bears_out_density(logs: Mapping[str, ApparentPorosity], varieties: Varieties) -> Array:
    """Where the rock is as slow as ooze of that density would be, however light (eq. 5.7)."""
    if "rhob" not in logs or "dt" not in logs:
        return np.zeros(1, bool)
    density, sonic, is_ooze = logs["rhob"], logs["dt"], np.isfinite(varieties.soft_depth[:, 0])
    gap = np.abs(density.porosity - sonic.porosity) / np.hypot(density.scatter, sonic.scatter)
    agree = gap[is_ooze].min(axis=0) < parameters().fit.sonic_agrees
    return np.asarray(agree & (density.known * sonic.known > 0))


def _spoiled_density(
    logs: Mapping[str, ApparentPorosity], squares: Mapping[str, Array], misfit: Array, phi: Array
) -> Array:
    """Where density is far too light, while other porosity logs exist and agree (eq. 5.6)."""
    others = [logs[name].known for name in ("nphi", "dt", "phit") if name in logs]
    if "rhob" not in logs or not others:
        return np.zeros(phi.shape, bool)
    limits = parameters().fit
    too_light = (logs["rhob"].porosity > phi) & (squares["rhob"] > limits.spoiled_misfit**2)
    others_agree = misfit - squares["rhob"] < limits.agreeing_misfit**2
    return np.asarray(too_light & others_agree & np.any(others, axis=0))
