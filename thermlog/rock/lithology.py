"""What the config and the tops say of the rock, before any log is read."""

from collections.abc import Collection, Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import IGNEOUS, ROCK_CODES, ROCK_GROUPS, ROCKS, SEDIMENTS
from thermlog.notices import Kind, warn
from thermlog.records.result import Span
from thermlog.records.zones import Zone
from thermlog.rock.context import ContextParameters
from thermlog.rock.names import rocks_named


class LithologyPrior(Struct, frozen=True):
    """Which rocks each sample may be. The masks of two dimensions have a row for each sediment."""

    allowed: Array  # by the config, or by the lithology in the tops
    favoured: Array  # by a word in the formation's name
    named: Array  # the rock's code where there is no choice, and else 0
    named_by_word: Array  # where the formation's name left no choice
    tops: Sequence[Span]

    def name_odds(self, context: ContextParameters) -> Array:
        """The factor by which the formations' names raise the odds of each rock (eq. 7.2)."""
        is_evaporite = np.isin(SEDIMENTS, ROCK_GROUPS["evaporite"])[:, None]
        odds = np.where(is_evaporite, context.evaporite_name_odds, context.name_odds)
        return np.where(self.favoured, odds, 1.0)

    def rules_out(self, rock: str) -> Array:
        """Where the config, the tops or a formation's name speak for other rocks than this."""
        row = SEDIMENTS.index(rock)
        other_named = (self.named > 0) & (self.named != ROCK_CODES[rock])
        other_favoured = self.favoured.any(axis=0) & ~self.favoured[row]
        return np.asarray(~self.allowed[row] | other_named | other_favoured)

    def favouring(self, rock: str, where: Array) -> "LithologyPrior":
        """The same prior, with a rock favoured in some places as a formation's name would."""
        favoured = self.favoured.copy()
        favoured[SEDIMENTS.index(rock)] |= where
        return replace(self, favoured=favoured)


def lithology_prior(zones: Sequence[Zone], tops: Sequence[Span]) -> LithologyPrior:
    """The prior along a well. The config comes first, then the tops' lithology, then names."""
    size = zones[-1].rows.stop
    allowed, favoured = (
        np.ones((len(SEDIMENTS), size), bool),
        np.zeros((len(SEDIMENTS), size), bool),
    )
    named, by_word = np.zeros(size, int), np.zeros(size, bool)

    def restrict(rows: slice, rocks: Collection[str]) -> None:
        sediments = np.array([rock in rocks for rock in SEDIMENTS])
        has_choice = len(rocks) > 1 and sediments.any()
        named[rows] = 0 if has_choice else min(ROCK_CODES[rock] for rock in rocks)
        allowed[:, rows], by_word[rows] = sediments[:, None] | ~sediments.any(), False

    for top in sorted(tops, key=lambda top: top.top - top.base):  # a member overrules its group
        words = rocks_named(top.name)
        if lithology := rocks_named(top.lithology):
            restrict(top.rows, lithology)
        elif words and words <= set(IGNEOUS):  # which logs alone never give
            restrict(top.rows, words)
            by_word[top.rows] = True
        elif words:
            favoured[:, top.rows] = [[rock in words] for rock in SEDIMENTS]
        if top.lithology and not lithology:
            warn(
                Kind.UNKNOWN_LITHOLOGY,
                f"The lithology '{top.lithology}' in the tops names no known rock, so the logs "
                "decided.",
                f"Known: {', '.join(ROCKS)}.",
                ((top.top, top.base),),
            )
    for zone in zones:
        if zone.config.rock != "auto":
            restrict(zone.rows, ROCK_GROUPS.get(zone.config.rock, (zone.config.rock,)))
    return LithologyPrior(allowed, favoured, named, by_word, tops)
