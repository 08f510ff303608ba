"""Rock type at each sample: the odds by the logs, set among the beds around."""

from collections.abc import Callable, Mapping

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, highest_row, run_edges, running_mean
from thermlog.base.catalog import ROCK_CODES, ROCK_GROUPS, ROCKS
from thermlog.rock.context import carbonate_odds
from thermlog.rock.facies import SEDIMENTS, rock_likelihoods, sand_odds
from thermlog.rock.lithology import Guide
from thermlog.rock.names import rocks_named
from thermlog.summaries.run import NamedRock

_CARBONATES = [SEDIMENTS.index("limestone"), SEDIMENTS.index("marl")]
# Sand and shale come together, as do the carbonates, so a rock leans on its whole group.
_KIN = np.array(
    [
        [a == b or any({a, b} <= set(g) for g in ROCK_GROUPS.values()) for b in SEDIMENTS]
        for a in SEDIMENTS
    ],
    float,
)
_TOOL_REACH = 0.3  # m to either side that a logging tool sees
_THINNEST_BED = 0.5  # m
_PACKAGE_REACH = 20  # m to either side over which like rocks make each other likelier
_IMPOSSIBLE = 1e-3  # the chance below which not even a thin bed takes its neighbour's rock
_THICK, _VERY_THICK = 50, 200  # m to either side; clean sandstone is seldom, and hardly ever, so
_STRANGER_ODDS = 0.3  # that a rock keeps where none of its group lies around it
_SALT_AROUND = 0.1  # share of halite at which a bed counts as lying among salt


class Rocks(Struct, frozen=True):
    code: Array  # 0 where unknown
    chance: Array  # a row for each of SEDIMENTS
    named: Array  # where the config or the tops leave no choice
    unlike: Array  # where the logs resemble no rock that is known, and the nearest was taken
    by_name: list[NamedRock]  # formations whose name decided, for the summary

    def beside(self, other: "Rocks", where: Array) -> "Rocks":
        """With the other's rock in some places."""
        if where.all():
            return other
        code, unlike = (
            np.where(where, other.code, self.code),
            np.where(where, other.unlike, self.unlike),
        )
        return replace(other, code=code, unlike=unlike)

    def doubting(self, unlike: Array, step: float) -> "Rocks":
        salt = running_mean(self.code == ROCK_CODES["halite"], round(_PACKAGE_REACH / step))
        potash = (salt > _SALT_AROUND) & (self.code == ROCK_CODES["coal"])  # reads much like coal
        return replace(self, unlike=(unlike | potash) & ~self.named)


def classify(guide: Guide, logs: Mapping[str, Array], index: Array, step: float) -> Rocks:
    """By the facies, for the published models."""
    likelihood, seen, unlike = rock_likelihoods(logs, index)
    likelihood = (likelihood + 1e-12) * guide.allowed
    likelihood[_CARBONATES] *= carbonate_odds(logs, step, [_THICK])

    def chances(weights: Array) -> Array:
        chance = _in_package(weights, seen, step)
        return np.asarray(
            _shares(running_mean(chance, round(_TOOL_REACH / step)) * (weights > 0)) * seen
        )

    chance = chances(likelihood * guide.odds)
    code = _without_flicker(chance, guide.allowed, seen, step)
    rocks = _rocks(guide, code, chance * (guide.named == 0), seen, lambda: chances(likelihood))
    return rocks.doubting(unlike, step)


def settle_jointly(
    guide: Guide, odds: Array, seen: Array, logs: Mapping[str, Array], step: float
) -> Rocks:
    """By the odds of the joint estimate. TC rests on these chances, so a bed's edge stays sharp."""
    likelihood = odds * guide.allowed
    likelihood[SEDIMENTS.index("sandstone")] *= sand_odds(logs)
    likelihood[_CARBONATES] *= carbonate_odds(logs, step, [_THICK, _VERY_THICK])

    def chances(weights: Array) -> Array:
        chance = _in_package(weights, seen, step)
        around = running_mean(chance, round(_TOOL_REACH / step))
        return _shares(np.sqrt(chance * np.maximum(around, 1e-9)))

    chance = chances(likelihood * guide.odds)
    code = _without_flicker(chance, chance > _IMPOSSIBLE, seen, step)
    return _rocks(guide, code, chance, seen, lambda: chances(likelihood))


def _rocks(
    guide: Guide, code: Array, chance: Array, seen: Array, unaided: Callable[[], Array]
) -> Rocks:
    """`unaided` gives the chances without the formations' names."""
    named, by_word = guide.named > 0, guide.by_word
    code = np.where(named, guide.named, code)
    if (guide.odds > 1).any():
        favoured = guide.odds[np.clip(code, 1, len(SEDIMENTS)) - 1, np.arange(len(code))] > 1
        by_word = by_word | ~named & seen & favoured & (highest_row(unaided()) + 1 != code)
    by_name = [
        NamedRock(
            top.name,
            ROCKS[np.bincount(code[top.rows][by_word[top.rows]]).argmax() - 1],
            by_word[top.rows].mean(),
        )
        for top in guide.tops
        if by_word[top.rows].any() and rocks_named(top.name)
    ]
    return Rocks(code, chance, named, np.zeros(len(code), bool), by_name)


def _shares(values: Array) -> Array:
    return np.asarray(values / np.maximum(values.sum(axis=0), np.finfo(values.dtype).tiny))


def _in_package(weights: Array, seen: Array, step: float) -> Array:
    """Chances, leaning towards the rocks of the package around."""
    chance = _shares(weights) * seen
    package = _shares(running_mean(chance, round(_PACKAGE_REACH / step)))
    return _shares(chance * (_KIN @ package + _STRANGER_ODDS))


def _without_flicker(chance: Array, allowed: Array, seen: Array, step: float) -> Array:
    """The likeliest rock; a bed too thin for the logs to resolve joins the likelier neighbour."""
    code = np.where(seen, highest_row(chance) + 1, 0)
    edges = run_edges(code)
    lengths = np.diff(edges)
    thick = np.repeat(lengths * step >= _THINNEST_BED - 1e-6, lengths)
    rows = np.arange(len(code))
    above = code[np.maximum.accumulate(np.where(thick, rows, 0))]
    below = code[np.minimum.accumulate(np.where(thick, rows, rows[-1])[::-1])[::-1]]
    # Judged over the whole run of thin beds, so that it is not cut into thin beds again.
    runs = run_edges(thick)
    lead = chance[above - 1, rows] * (above > 0) - chance[below - 1, rows] * (below > 0)
    neighbour = np.where(
        np.repeat(np.add.reduceat(lead, runs[:-1]), np.diff(runs)) >= 0, above, below
    )
    joins = ~thick & seen & (neighbour > 0) & allowed[neighbour - 1, rows]
    return np.where(joins, neighbour, code)
