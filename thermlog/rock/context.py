"""How the odds of a rock lean on the beds around it. "Eq." refers to docs/joint.md.

The joint estimate and the published models both use these steps, each with its own parameters.
Odds and probabilities have a row for each of SEDIMENTS, and `step` is the sample spacing in m.
"""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, highest_row, known_mean, run_edges, running_mean
from thermlog.base.catalog import ROCK_CODES, ROCK_GROUPS, SEDIMENTS
from thermlog.physics.porosity import neutron_density_separation

_LEAST_SAMPLES = 10
CARBONATE_ROWS = [SEDIMENTS.index("limestone"), SEDIMENTS.index("marl")]
# Sand and shale come together, as do the carbonates, so a rock leans on its whole group.
_GROUP = np.array([next((k for k, g in ROCK_GROUPS.items() if r in g), r) for r in SEDIMENTS])
_SAME_GROUP = np.equal.outer(_GROUP, _GROUP).astype(float)


class StreakParameters(Struct, frozen=True, forbid_unknown_fields=True):
    reach: float
    denser: float
    faster: float
    least_hardness: float
    most_steps: float
    odds: float
    host_density: float
    anhydrite_density: float


class BodyParameters(Struct, frozen=True, forbid_unknown_fields=True):
    reaches: tuple[float, ...]
    clean_gr: float
    consolidated_dt: float
    least_share: float
    share_range: float
    odds: float
    quartz_crossover: float
    any_rock_reach: float = 0


class ContextParameters(Struct, frozen=True, forbid_unknown_fields=True):
    """The table [context] of data/joint.toml or data/facies.toml, which explain each key."""

    source: str
    name_odds: float
    evaporite_name_odds: float
    quiet_gr: float
    quiet_sand_odds: float
    package_reach: float
    stranger_odds: float
    tool_reach: float
    thinnest_bed: float
    salt_share: float
    streak: StreakParameters
    body: BodyParameters


def sand_odds(logs: Mapping[str, Array], table: ContextParameters) -> Array:
    """Factor on the odds of sandstone: low where an open hole is too quiet for sand (eq. 7.2)."""
    too_quiet = (logs["gr"] < table.quiet_gr) & ~np.isnan(logs["rhob"])
    return np.where(too_quiet, table.quiet_sand_odds, 1)


def carbonate_odds(logs: Mapping[str, Array], step: float, table: ContextParameters) -> Array:
    """Factor on the odds of limestone and marl, and 1 where nothing speaks for them (eq. 7.2).

    A streak that is both denser and faster than the porous beds around it is cemented, nearly
    always by calcite (eq. 7.4). And a thick body of consolidated rock with no trace of clay is far
    more often a carbonate than a sandstone, unless neutron and density cross over (eq. 7.5).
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
    in_body[separation < body.quartz_crossover] = 0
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
    """Probabilities that lean towards the rocks of the package of beds around (eq. 7.6)."""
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
