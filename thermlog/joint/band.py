"""Section 9, second part: one TC and its band, from all the rocks that fit."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, highest_row
from thermlog.base.catalog import P90_SIGMAS, SEDIMENTS
from thermlog.joint.parameters import parameters
from thermlog.joint.pooling import RockFit


class Mixture(Struct, frozen=True):
    """The distribution of TC at each sample."""

    tc: Array  # W/(m K)
    error_down: Array  # standard deviations of ln TC, below and above
    error_up: Array
    rival: Array  # the code of a very different rock that fits too; 0 where there is none


def mix_rocks(fit: RockFit, probability: Array, rock_odds: Array, likeliest: Array) -> Mixture:
    """TC (eq. 9.2), its errors (eqs. 9.3 and 9.4) and any rival rock.

    `probability` is that of eq. 7.7, and `rock_odds` what the config and the tops say: both have a
    row for each rock. `likeliest` is the row of the rock that is reported at each sample.
    """
    band = parameters().band
    log_tc = (probability * fit.log_tc).sum(axis=0)
    within = (probability * fit.variance).sum(axis=0)

    # Eq. 9.3: the beds around may favour a rock, but only the logs and the user can rule one out.
    distinct = np.array([rock in band.distinct for rock in SEDIMENTS])[:, None]
    odds = fit.odds * rock_odds
    probability = np.maximum(probability, distinct * odds / np.maximum(odds.sum(axis=0), 1e-30))

    def error(beyond: Array) -> Array:
        # Eq. 9.4, where `beyond` is D_r. A rock widens only its own side, so it counts double.
        spread = np.sqrt(within + 2 * (probability * np.maximum(beyond, 0) ** 2).sum(axis=0))
        ends = (probability > band.plausible) * (beyond / P90_SIGMAS + np.sqrt(fit.variance))
        return np.asarray(np.minimum(spread, ends.max(axis=0)))

    own = fit.log_tc[likeliest, np.arange(len(log_tc))]
    rivals = distinct * probability * (np.abs(fit.log_tc - own) > np.log(band.rival_factor))
    rival = (highest_row(rivals) + 1) * (rivals.max(axis=0) > band.rival) * distinct[likeliest, 0]
    return Mixture(np.exp(log_tc), error(log_tc - fit.log_tc), error(fit.log_tc - log_tc), rival)
