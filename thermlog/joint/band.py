"""Section 9, second part: one TC and its band, from all the rocks that fit."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, highest_row
from thermlog.base.catalog import P90_SIGMAS, SEDIMENTS
from thermlog.joint.bedding import alignment
from thermlog.joint.parameters import parameters
from thermlog.joint.pooling import RockFit


class Mixture(Struct, frozen=True):
    """The distribution of TC at each sample."""

    tc: Array  # W/(m K)
    error_down: Array  # standard deviations of ln TC, below and above
    error_up: Array
    error_common: Array  # the part of both that is common to a basin
    rival: Array  # the code of a very different rock that fits too; 0 where there is none
    own_tc: Array  # W/(m K), were it the likeliest rock
    rival_tc: Array  # and were it the rival


def mix_rocks(fit: RockFit, probability: Array, rock_odds: Array, likeliest: Array) -> Mixture:
    """TC (eq. 9.2), its errors (eqs. 9.3, 9.4 and 9.7) and any rival rock.

    `probability` is that of eq. 7.7, and `rock_odds` what the config and the tops say: both have a
    row for each rock. `likeliest` is the row of the rock that is reported at each sample.
    """
    band = parameters().band
    log_tc = (probability * fit.log_tc).sum(axis=0)
    common = _common_variance(fit)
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


def _common_variance(fit: RockFit) -> Array:
    """Variance of ln TC in each rock that no log sees, and that a whole basin shares (eq. 9.7)."""
    band = parameters().band
    variance = (band.shale_error * alignment(fit.shale, fit.porosity)) ** 2
    variance[SEDIMENTS.index("limestone")] += band.limestone_error**2
    return np.asarray(variance)
