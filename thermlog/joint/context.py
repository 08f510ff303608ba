"""Section 7: the probability of each rock, from the evidence and from the beds around it.

The steps that the published models share are in rock/context.py.
"""

from collections.abc import Mapping

import numpy as np

from thermlog.base.arrays import Array, run_edges, running_mean
from thermlog.base.catalog import SEDIMENTS
from thermlog.joint.formations import formation_numbers, leaning_on_formation
from thermlog.joint.parameters import parameters
from thermlog.rock import context
from thermlog.rock.classify import RockTypes, with_named_rocks
from thermlog.rock.lithology import LithologyPrior


def salt_bodies(logs: Mapping[str, Array], gr_in_api: Array, step: float) -> Array:
    """Where thick salt is told by a steady sonic, for want of density and neutron (eq. 7.3).

    A body is the clean rock around a steady stretch, as far as no log speaks against salt.
    """
    salt = parameters().salt
    departure, reach = np.abs(logs["dt"] - salt.dt), max(round(salt.steady_length / 2 / step), 1)
    if len(departure) < 2 * reach:
        return np.zeros(len(departure), bool)
    highest_gr = np.where(gr_in_api, salt.highest_gr, salt.highest_rescaled_gr)
    clean = (logs["gr"] < highest_gr) & np.isnan(logs["rhob"]) & np.isnan(logs["nphi"])
    steady = running_mean(clean & (departure < salt.steady_within), reach) > salt.steady_share
    fits = clean & ~(departure > salt.body_within)
    edges = run_edges(running_mean(fits, reach) > salt.body_share)
    return np.asarray(fits & np.repeat(np.logical_or.reduceat(steady, edges[:-1]), np.diff(edges)))


def rock_types(
    prior: LithologyPrior, odds: Array, has_log: Array, logs: Mapping[str, Array], step: float
) -> RockTypes:
    """The probability of each rock (eqs. 7.2 to 7.9), and the likeliest.

    `odds` are those of eq. 7.1, with a row for each rock. `step` is the sample spacing in m.
    """
    table = parameters().context
    odds = odds * prior.allowed
    odds[SEDIMENTS.index("sandstone")] *= context.sand_odds(logs, table)
    odds[context.CARBONATE_ROWS] *= context.carbonate_odds(logs, step, table)

    formation = formation_numbers(prior.tops, len(has_log)) * has_log

    def probability_from(weights: Array) -> Array:
        weights = leaning_on_formation(weights, formation, logs)
        own = context.in_package(weights, has_log, step, table)
        # Eq. 7.7. TC rests on these probabilities, so the edge of a bed is kept sharp.
        around = running_mean(own, round(table.tool_reach / step))
        return context.normalised(np.sqrt(own * np.maximum(around, 1e-9)))

    probability = probability_from(odds * prior.name_odds(table))
    possible = probability > parameters().band.possible
    code = context.likeliest_rock(probability, possible, has_log, step, table)
    return with_named_rocks(prior, code, probability, has_log, lambda: probability_from(odds))
