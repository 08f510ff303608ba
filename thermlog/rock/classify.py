"""Rock type at each sample: from the logs' odds, the beds around, and what the user named."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, highest_row, running_mean
from thermlog.base.catalog import ROCKS, SEDIMENTS
from thermlog.rock import context
from thermlog.rock.facies import facies_context, rock_likelihoods
from thermlog.rock.inputs import ChainInputs
from thermlog.rock.lithology import LithologyPrior
from thermlog.rock.names import rocks_named
from thermlog.summaries.run import NamedRock


class RockTypes(Struct, frozen=True):
    """The rock along a well."""

    code: Array  # 0 where unknown
    probability: Array  # a row for each of SEDIMENTS
    by_name: list[NamedRock]  # the formations whose name decided, for the summary


def classify_by_facies(inputs: ChainInputs) -> tuple[RockTypes, Array]:
    """The rock types for the published models, and where the logs resemble no known rock."""
    prior, step, table = inputs.lithology, inputs.step, facies_context()
    odds, has_log, unknown = rock_likelihoods(inputs.logs, inputs.shale.index)
    odds = (odds + 1e-12) * prior.allowed
    odds[context.CARBONATE_ROWS] *= context.carbonate_odds(inputs.logs, step, table)

    def probability_from(weights: Array) -> Array:
        own = context.in_package(weights, has_log, step, table)
        smoothed = running_mean(own, round(table.tool_reach / step))
        return np.asarray(context.normalised(smoothed * (weights > 0)) * has_log)

    probability = probability_from(odds * prior.name_odds(table))
    code = context.likeliest_rock(probability, prior.allowed, has_log, step, table)
    unnamed = prior.named == 0
    rocks = with_named_rocks(
        prior, code, probability * unnamed, has_log, lambda: probability_from(odds)
    )
    return rocks, (unknown | context.potash_as_coal(rocks.code, step, table)) & unnamed


def with_named_rocks(
    prior: LithologyPrior,
    code: Array,
    probability: Array,
    has_log: Array,
    without_names: Callable[[], Array],
) -> RockTypes:
    """The rock types with the named rocks put in, and the formations whose name decided.

    `without_names` gives the probabilities as they would be if formation names counted for nothing.
    """
    named, by_word = prior.named > 0, prior.named_by_word
    code = np.where(named, prior.named, code)
    if prior.favoured.any():
        favoured = prior.favoured[np.clip(code, 1, len(SEDIMENTS)) - 1, np.arange(len(code))]
        by_word = by_word | ~named & has_log & favoured & (highest_row(without_names()) + 1 != code)
    by_name = [
        NamedRock(top.name, ROCKS[np.bincount(code[top.rows][at]).argmax() - 1], at.mean())
        for top in prior.tops
        if (at := by_word[top.rows]).any() and rocks_named(top.name)
    ]
    return RockTypes(code, probability, by_name)
