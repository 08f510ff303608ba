"""Section 9: the varieties pooled into rocks, and one TC and its band from all that fit."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, highest_row
from thermlog.base.catalog import MODEL_CODES, P90_SIGMAS, SEDIMENTS
from thermlog.base.config import Config
from thermlog.conductivity.joint.fit import VarietyFit, fit_varieties
from thermlog.conductivity.joint.mixing import alignment, log_conductivity
from thermlog.conductivity.joint.parameters import JointParameters, single
from thermlog.conductivity.joint.readings import Readings
from thermlog.conductivity.joint.varieties import Varieties
from thermlog.conductivity.rock.interpretation import ChainInputs, Interpretation, RockProfile
from thermlog.conductivity.rock.samples import POROSITY_ERRORS, Fluid, find_pores, pore_fluid
from thermlog.records.result import Zone
from thermlog.records.solids import WITH_CLAY, is_rock, minerals_of, solids_of
from thermlog.well.zones import per_sample

_ROWS_AT_ONCE = 8192  # keeps the many arrays with a row for each variety small


class RockFit(Struct, frozen=True):
    """What a sample would be, were it each rock. A row for each of SEDIMENTS, a column a sample."""

    odds: Array  # by the logs alone
    log_tc: Array  # ln TC, with TC in W/(m K)
    variance: Array  # of ln TC
    porosity: Array
    shale: Array  # share of the solids
    misfit: Array  # as in VarietyFit
    spoiled: Array  # the probability that the density is spoiled


def fit_rocks(
    inputs: ChainInputs, readings: Readings, burial: Array, parameters: JointParameters
) -> RockFit:
    """The odds, TC, porosity and shale share of each rock at every sample (eqs. 7.1 and 9.1).

    `burial` is the depth in m on the trend (eq. 6.3). In zones that use another model, the rocks
    have even odds and no properties.
    """
    pooled = np.zeros((len(RockFit.__struct_fields__), len(SEDIMENTS), len(burial)), np.float32)
    pooled[0] = 1
    for zone in inputs.joint_zones:
        varieties = Varieties(zone.config, parameters)
        for rows in zone.pieces(_ROWS_AT_ONCE):
            here = readings.at(rows)
            fluid = pore_fluid(zone.config, inputs.metres[rows])
            fit = fit_varieties(varieties, here, fluid, burial[rows])
            if zone.config.porosity.method != "auto" or here.solids.shares:
                fit = _with_given_values(varieties, fit, here, fluid)
            if zone.config.shale.method == "curve":
                fit = _with_ready_shale(varieties, fit, here)
            log_tc, variance = log_conductivity(varieties, fit, here, fluid)
            np.stack(_pool(varieties, fit, log_tc, variance), out=pooled[:, :, rows])
    return RockFit(*pooled)


def _with_given_values(
    varieties: Varieties, fit: VarietyFit, readings: Readings, fluid: Fluid
) -> VarietyFit:
    """The fit, with the porosity of `porosity.method`, and any minerals' clay and porosity."""
    config, vsh, known = varieties.config, readings.vsh, readings.solids
    total, error = single(known.porosity), single(POROSITY_ERRORS["minerals"])
    if config.porosity.method != "auto":
        solids = (solids_of(config, np.full(len(vsh), code), vsh) for code in varieties.rock)
        pores = [find_pores(config, readings.logs, s.with_known(known), fluid) for s in solids]
        total, error = single([p.total for p in pores]), single([p.error for p in pores])
    given = ~np.isnan(total)
    return replace(
        fit,
        porosity=np.where(given, total, fit.porosity),
        shale=np.where(known.is_whole, single(vsh), fit.shale),
        porosity_variance=np.where(given, error**2, fit.porosity_variance),
        covariance=fit.covariance * ~given,
    )


def _with_ready_shale(varieties: Varieties, fit: VarietyFit, readings: Readings) -> VarietyFit:
    """The fit, with the ready shale volume in each rock that holds clay."""
    given = is_rock(varieties.rock, *WITH_CLAY)[:, None] & ~np.isnan(readings.logs["vsh"])
    shale = np.where(given, single(readings.vsh), fit.shale)
    return replace(fit, shale=shale, covariance=fit.covariance * ~given)


def _pool(varieties: Varieties, fit: VarietyFit, log_tc: Array, variance: Array) -> list[Array]:
    """The fields of RockFit: summed odds (eq. 7.1), and means over a rock's varieties (eq. 9.1)."""
    member = single(varieties.rock == np.arange(1, len(SEDIMENTS) + 1)[:, None])
    odds = fit.odds
    total = member @ odds
    share = odds / total[varieties.rock - 1]
    mean = member @ (share * log_tc)
    variance = variance + (log_tc - mean[varieties.rock - 1]) ** 2
    rest = (variance, fit.porosity, fit.shale, fit.misfit, fit.spoiled)
    return [total, mean, *(member @ (share * values) for values in rest)]


class Mixture(Struct, frozen=True):
    """The distribution of TC at each sample."""

    tc: Array  # W/(m K)
    error_down: Array  # standard deviations of ln TC, below and above
    error_up: Array
    error_common: Array  # the part of both that is common to a basin
    rival: Array  # the code of a very different rock that fits too; 0 where there is none
    own_tc: Array  # W/(m K), were it the likeliest rock
    rival_tc: Array  # and were it the rival


def mix_rocks(
    fit: RockFit,
    probability: Array,
    rock_odds: Array,
    likeliest: Array,
    parameters: JointParameters,
) -> Mixture:
    """TC (eq. 9.2), its errors (eqs. 9.3, 9.4 and 9.6) and any rival rock.

    `probability` is that of eq. 7.9, and `rock_odds` what the config and the tops say: both have a
    row for each rock. `likeliest` is the row of the rock that is reported at each sample.
    """
    band = parameters.band
    log_tc = (probability * fit.log_tc).sum(axis=0)
    common = _common_variance(fit, parameters)
    variance = fit.variance + common
    within = (probability * variance).sum(axis=0)
    common_variance = (probability * common).sum(axis=0)

    # Eq. 9.3: the beds around may favour a rock, but only the logs and the user can rule one out.
    distinct = np.array([rock in band.distinct for rock in SEDIMENTS])[:, None]
    odds = fit.odds * rock_odds
    by_logs = odds / np.maximum(odds.sum(axis=0), 1e-30)
    probability = np.maximum(probability, distinct * by_logs)

    def error(beyond: Array) -> Array:
        # Eq. 9.4, where `beyond` is D_r. A rock widens only its own side, so it counts double.
        spread = np.sqrt(within + 2 * (probability * np.maximum(beyond, 0) ** 2).sum(axis=0))
        ends = (probability > band.plausible) * (beyond / P90_SIGMAS + np.sqrt(variance))
        return np.asarray(np.minimum(spread, ends.max(axis=0)))

    samples = np.arange(len(log_tc))
    own = fit.log_tc[likeliest, samples]
    overruled = by_logs > by_logs[likeliest, samples]
    factor = np.where(overruled, band.overruled_factor, band.rival_factor)
    rivals = distinct * probability * (np.abs(fit.log_tc - own) > np.log(factor))
    rival, has_rival = highest_row(rivals), (rivals.max(axis=0) > band.rival)
    return Mixture(
        tc=np.exp(log_tc),
        error_down=error(log_tc - fit.log_tc),
        error_up=error(fit.log_tc - log_tc),
        error_common=np.sqrt(common_variance),
        rival=(rival + 1) * has_rival * distinct[likeliest, 0],
        own_tc=np.exp(own),
        rival_tc=np.exp(fit.log_tc[rival, samples]),
    )


def _common_variance(fit: RockFit, parameters: JointParameters) -> Array:
    """Variance of ln TC in each rock that no log sees, and that a whole basin shares (eq. 9.6)."""
    band = parameters.band
    variance = (band.shale_error * alignment(fit.shale, fit.porosity, parameters.bedding)) ** 2
    variance[SEDIMENTS.index("limestone")] += band.limestone_error**2
    return np.asarray(variance)


def band_ends(profile: RockProfile, zones: Sequence[Zone]) -> tuple[Array, Array]:
    """TC_P10 and TC_P90 in W/(m K) (eq. 9.5)."""
    tc, is_joint = profile.tc, profile.model == MODEL_CODES["joint"]
    highest = np.where(is_joint, per_sample(zones, _highest_tc), np.inf)
    high = np.minimum(tc * np.exp(P90_SIGMAS * profile.error_up), np.maximum(highest, tc))
    return tc * np.exp(-P90_SIGMAS * profile.error_down), high


def _highest_tc(config: Config) -> float:
    """Upper limit of TC_P90: the best-conducting mineral. The published models have none."""
    minerals = minerals_of(config)
    return max(minerals[name].tc for name in ("quartz", *config.minerals))


def covering(chosen: Interpretation, rival: RockProfile, where: Array) -> Interpretation:
    """The same TC, with a band that holds the rival's band too (eq. 9.7 of docs/joint.md)."""
    own = chosen.profile
    shift = np.where(where, np.log(rival.tc / own.tc) / P90_SIGMAS, np.nan)
    down, up = (
        np.fmax(own.error_down, rival.error_down - shift),
        np.fmax(own.error_up, rival.error_up + shift),
    )
    return replace(chosen, profile=replace(own, error_down=down, error_up=up))
