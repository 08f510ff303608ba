"""Section 7: the probability of each rock, from the evidence, the beds around and the formation.

The published models use some of these steps too, with parameters of their own. Odds and
probabilities have a row for each of SEDIMENTS, and `step` is the sample spacing in m.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from thermlog.base.arrays import Array, highest_row, known_mean, run_edges, running_mean
from thermlog.base.catalog import (
    BY_FIELD,
    BY_LOGS,
    BY_NAME,
    ROCK_CODES,
    ROCK_GROUPS,
    ROCKS,
    SEDIMENTS,
)
from thermlog.conductivity.joint.parameters import (
    BodyParameters,
    ContextParameters,
    FormationParameters,
    JointParameters,
    SaltParameters,
)
from thermlog.conductivity.joint.readings import POROSITY_LOGS
from thermlog.conductivity.rock.interpretation import RockTypes
from thermlog.conductivity.rock.lithology import LithologyPrior, rocks_named
from thermlog.physics.minerals import SALT_SLOWNESS
from thermlog.physics.volumes import neutron_density_separation
from thermlog.records.formations import formation_keys
from thermlog.records.result import Span, span_at
from thermlog.records.summaries.run import NamedRock

_LEAST_SAMPLES = 10
CARBONATE_ROWS = [SEDIMENTS.index("limestone"), SEDIMENTS.index("marl")]
# Sand and shale come together, as do the carbonates, so a rock leans on its whole group.
_GROUP = np.array([next((k for k, g in ROCK_GROUPS.items() if r in g), r) for r in SEDIMENTS])
_SAME_GROUP = np.equal.outer(_GROUP, _GROUP).astype(float)
# A shale log tells shale from marl from the clean rocks, but not one clean rock from another.
_SHALINESS = [rock if rock in ("shale", "marl", "coal") else "clean" for rock in SEDIMENTS]
_AS_SHALY = np.equal.outer(_SHALINESS, _SHALINESS).astype(float)

_SAND = SEDIMENTS.index("sandstone")
_CARBONATES = [SEDIMENTS.index("limestone"), SEDIMENTS.index("dolomite")]


def salt_bodies(
    logs: Mapping[str, Array], gr_in_api: Array, step: float, salt: SaltParameters
) -> Array:
    """Where thick salt is told by a steady sonic, for want of density and neutron (eq. 7.3).

    A body is the clean rock around a steady stretch, as far as no log speaks against salt.
    """
    departure, reach = (
        np.abs(logs["dt"] - SALT_SLOWNESS),
        max(round(salt.steady_length / 2 / step), 1),
    )
    if len(departure) < 2 * reach:
        return np.zeros(len(departure), bool)
    highest_gr = np.where(gr_in_api, salt.highest_gr, salt.highest_rescaled_gr)
    clean = (logs["gr"] < highest_gr) & np.isnan(logs["rhob"]) & np.isnan(logs["nphi"])
    steady = running_mean(clean & (departure < salt.steady_within), reach) > salt.steady_share
    fits = clean & ~(departure > salt.body_within)
    edges = run_edges(running_mean(fits, reach) > salt.body_share)
    return np.asarray(fits & np.repeat(np.logical_or.reduceat(steady, edges[:-1]), np.diff(edges)))


def rock_types(
    prior: LithologyPrior,
    odds: Array,
    usual: Array,
    has_log: Array,
    logs: Mapping[str, Array],
    step: float,
    parameters: JointParameters,
) -> RockTypes:
    """The probability of each rock (eqs. 7.2 to 7.9), and the likeliest.

    `odds` are those of eq. 7.1, and `usual` is what they would be with no log, as a probability.
    """
    table = parameters.context
    likelihood, is_described = odds / usual[:, None], prior.is_described
    odds = odds * prior.allowed
    odds[SEDIMENTS.index("sandstone")] *= sand_odds(logs, table)
    odds[CARBONATE_ROWS] *= carbonate_odds(logs, is_described, step, table)

    formation = _formation_numbers(prior.tops, len(has_log)) * has_log * ~is_described

    def probability_from(weights: Array) -> Array:
        weights = _leaning_on_formation(weights, formation, logs, parameters.formation)
        own = in_package(weights, has_log, step, table)
        # Eq. 7.9. TC rests on these probabilities, so the edge of a bed is kept sharp.
        around = running_mean(own, round(table.tool_reach / step))
        return normalised(np.sqrt(own * np.maximum(around, 1e-9)))

    probability = probability_from(odds * prior_factor(prior, usual, table))
    possible = probability > parameters.band.possible
    code = likeliest_rock(probability, possible, has_log, step, table)
    return with_named_rocks(
        prior, code, probability, likelihood, has_log, lambda: probability_from(odds)
    )


def prior_factor(prior: LithologyPrior, usual: Array, table: ContextParameters) -> Array:
    """The factor F_r of eq. 7.2, by which what is known of the rock multiplies the odds of each.

    `usual` is each rock's probability where nothing is known. Described shares take its place,
    but for a little that is left to every rock (eq. 12.1).
    """
    is_evaporite = np.isin(SEDIMENTS, ROCK_GROUPS["evaporite"])[:, None]
    name_odds = np.where(is_evaporite, table.evaporite_name_odds, table.name_odds)
    factor = np.where(prior.favoured, name_odds, 1.0) * prior.allowed
    if (said := prior.source > BY_LOGS).any():
        shares, usual = prior.shares[:, said], usual[:, None]
        by_shares = table.trust * shares / usual + 1 - table.trust * shares.sum(axis=0)
        # Eq. 12.2. A well's own shale log tells how shaly a bed is, better than a mixed field does.
        by_shaliness = _AS_SHALY @ (by_shares * usual) / (_AS_SHALY @ usual)
        mixed = np.minimum(2 * (1 - (_AS_SHALY @ shares).max(axis=0)), 1)
        factor[:, said] *= by_shares / by_shaliness ** (mixed * (prior.source[said] == BY_FIELD))
    return np.asarray(factor)


def sand_odds(logs: Mapping[str, Array], table: ContextParameters) -> Array:
    """Factor on the odds of sandstone: low where an open hole is too quiet for sand (eq. 7.2)."""
    too_quiet = (logs["gr"] < table.quiet_gr) & ~np.isnan(logs["rhob"])
    return np.where(too_quiet, table.quiet_sand_odds, 1)


def carbonate_odds(
    logs: Mapping[str, Array], is_described: Array, step: float, table: ContextParameters
) -> Array:
    """Factor on the odds of limestone and marl, and 1 where nothing speaks for them (eq. 7.2).

    A streak that is both denser and faster than the porous beds around it is cemented, nearly
    always by calcite (eq. 7.4). And a thick body of consolidated rock with no trace of clay is far
    more often a carbonate than a sandstone, unless neutron and density cross over (eq. 7.5).
    That is only a guess at what a description would say, so it gives way to one.
    """
    streak, body, rhob, dt = table.streak, table.body, logs["rhob"], logs["dt"]
    reach = round(streak.reach / step)
    host_rhob, host_dt = known_mean(rhob, reach), known_mean(dt, reach)
    denser, faster = (rhob - host_rhob) / streak.denser, (1 - dt / host_dt) / streak.faster
    hardness = np.minimum((denser + faster) / 2, 2 * denser) - streak.least_hardness
    cemented = (
        (hardness > 0) & (host_rhob < streak.host_density) & (rhob < streak.anhydrite_density)
    )
    steps = np.where(cemented, np.minimum(hardness, streak.most_steps), 0)

    is_clean = (logs["gr"] < body.clean_gr) & (dt < body.consolidated_dt)
    in_body = np.mean([_in_body(is_clean, each / step, body) for each in body.reaches], axis=0)
    # A body too thick for a sand needs no sonic, if it is sampled closely enough to show any shale.
    if body.any_rock_reach >= _LEAST_SAMPLES * step:
        pad = round(body.any_rock_reach / step) + 1  # so that a short log cannot pass for one
        is_quiet = np.pad(logs["gr"] < body.clean_gr, pad)
        in_body = np.maximum(in_body, _in_body(is_quiet, pad, body)[pad:-pad])
    separation = known_mean(neutron_density_separation(logs["nphi"], rhob), reach)
    in_body[is_described | (separation < body.quartz_crossover)] = 0
    return np.asarray(np.exp(steps * np.log(streak.odds) + in_body * np.log(body.odds)))


def _in_body(is_clean: Array, samples: float, body: BodyParameters) -> Array:
    """From 0 to 1, by the share of clean rock within so many samples to either side (eq. 7.5).

    A clean sample at the edge of a body may look to one side alone.
    """
    reach = round(samples)
    share, rows = running_mean(is_clean, reach), np.arange(len(is_clean))
    above, below = (share.take(rows + shift, mode="clip") for shift in (-reach, reach))
    share = np.maximum(share, is_clean * np.maximum(above, below))
    return np.asarray(np.clip((share - body.least_share) / body.share_range, 0, 1))


def normalised(odds: Array) -> Array:
    """Probabilities from odds: each column sums to 1, or is all 0."""
    return np.asarray(odds / np.maximum(odds.sum(axis=0), np.finfo(odds.dtype).tiny))


def in_package(odds: Array, has_log: Array, step: float, table: ContextParameters) -> Array:
    """Probabilities that lean towards the rocks of the package of beds around (eq. 7.8)."""
    probability = normalised(odds) * has_log
    package = normalised(running_mean(probability, round(table.package_reach / step)))
    return normalised(probability * (_SAME_GROUP @ package + table.stranger_odds))


def likeliest_rock(
    probability: Array, possible: Array, has_log: Array, step: float, table: ContextParameters
) -> Array:
    """The code of the likeliest rock, and 0 where there is no log.

    A bed too thin for the logs to resolve joins its likelier neighbour, if that rock is `possible`.
    """
    code = np.where(has_log, highest_row(probability) + 1, 0)
    lengths = np.diff(run_edges(code))
    thick = np.repeat(lengths * step >= table.thinnest_bed - 1e-6, lengths)
    rows = np.arange(len(code))
    above = code[np.maximum.accumulate(np.where(thick, rows, 0))]
    below = code[np.minimum.accumulate(np.where(thick, rows, rows[-1])[::-1])[::-1]]
    # The choice is made for a whole run of thin beds, so that it is not cut into thin beds again.
    runs = run_edges(thick)
    lead = probability[above - 1, rows] * (above > 0) - probability[below - 1, rows] * (below > 0)
    takes_above = np.repeat(np.add.reduceat(lead, runs[:-1]), np.diff(runs)) >= 0
    neighbour = np.where(takes_above, above, below)
    joins = ~thick & has_log & (neighbour > 0) & possible[neighbour - 1, rows]
    return np.where(joins, neighbour, code)


def potash_as_coal(code: Array, step: float, table: ContextParameters) -> Array:
    """Where the rock was taken for coal but lies among salt. Potash salts read much like coal."""
    salt = running_mean(code == ROCK_CODES["halite"], round(table.package_reach / step))
    return np.asarray((salt > table.salt_share) & (code == ROCK_CODES["coal"]))


def _formation_numbers(tops: Sequence[Span], size: int) -> Array:
    """A number from 1 for each formation's name, at each sample; 0 outside any formation."""
    keys = formation_keys([[top.name for top in tops]])
    numbers = np.unique([keys[top.name] for top in tops], return_inverse=True)[1] + 1
    return np.asarray(np.append(numbers, 0)[span_at(tops, size)])


def _leaning_on_formation(
    odds: Array, formation: Array, logs: Mapping[str, Array], table: FormationParameters
) -> Array:
    """The odds, with sandstone against carbonate drawn to the formation's median (eqs. 7.6, 7.7).

    `odds` has a row for each rock. The two share what they had together, so no other rock gains.
    """
    probability = normalised(odds.astype(float))
    sand, carbonate = probability[_SAND], probability[_CARBONATES].sum(axis=0)
    is_open = (formation > 0) & (sand > 0) & (carbonate > 0)  # the user has ruled out neither
    if not is_open.any():
        return odds
    log_ratio = np.log(np.where(is_open, carbonate, 1) / np.where(is_open, sand, 1))

    # Eq. 7.6. A sample counts by how likely it is to be either rock, and by the logs that it has.
    # The median passes over the cemented beds that any sandstone holds.
    weight = is_open * (sand + carbonate) * sum(~np.isnan(logs[name]) * 1 for name in POROSITY_LOGS)
    usual = log_ratio.copy()
    for number in np.unique(formation[weight > 0]):
        rows = is_open & (formation == number)
        usual[rows] = np.quantile(log_ratio[rows], 0.5, weights=weight[rows], method="inverted_cdf")

    # Eq. 7.7. Only evidence stronger than the lean sets a bed apart from its formation.
    lean = np.where(np.isnan(logs["rhob"] + logs["nphi"]), table.lean, table.lean_with_neutron)
    gain = np.exp(np.clip(usual - log_ratio, -lean, lean))
    scale = np.where(is_open, (sand + carbonate) / np.maximum(sand + gain * carbonate, 1e-300), 1)
    probability[_SAND] *= scale
    probability[_CARBONATES] *= scale * gain
    return probability.astype(odds.dtype)


def with_named_rocks(
    prior: LithologyPrior,
    code: Array,
    probability: Array,
    likelihood: Array,
    has_log: Array,
    without_names: Callable[[], Array],
) -> RockTypes:
    """The rock types with the named rocks put in, and the formations whose name decided.

    `without_names` gives the probabilities as they would be if formation names counted for nothing.
    """
    named, by_word = prior.named > 0, prior.ordered_by == BY_NAME
    code = np.where(named, prior.named, code)
    if prior.favoured.any():
        favoured = prior.source_of(code) == BY_NAME
        by_word = by_word | ~named & has_log & favoured & (highest_row(without_names()) + 1 != code)
    by_name = [
        NamedRock(top.name, ROCKS[np.bincount(code[top.rows][at]).argmax() - 1], at.mean())
        for top in prior.tops
        if (at := by_word[top.rows]).any() and rocks_named(top.name)
    ]
    return RockTypes(code, probability, likelihood, by_name)
