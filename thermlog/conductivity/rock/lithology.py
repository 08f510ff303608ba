"""What the config and the tops say of the rock, before any log is read."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import IGNEOUS, ROCK_CODES, ROCK_GROUPS, ROCKS, SEDIMENTS
from thermlog.base.notices import Kind, warn
from thermlog.records.result import Span, Zone, span_at

_WORDS = {
    r"sand(stone)?s?|ss|sst|sandstein|\w+sandstein|zandsteen|arkose|conglomerate": ("sandstone",),
    r"shales?|sh|clay(stone)?s?|mudstones?|siltstones?|\w+shale|tonstein|\w*schiefer": ("shale",),
    r"limestones?|ls|lst|chalk|kalkstein|calcaire": ("limestone",),
    r"dolomites?|dolostones?|dol|\w*dolomit": ("dolomite",),
    r"marl(stone)?s?|mergel": ("marl",),
    r"(rock)?salts?|halite|\w*salz|zout": ("halite",),
    r"anhydrites?|\w*anhydrit": ("anhydrite",),
    r"coal|lignite": ("coal",),
    r"granit(e|oid)s?|gneiss|granodiorite": ("granite",),
    r"quartzgranite": ("quartz_granite",),
    r"basalts?|gabbro|diorite|dolerite|diabase": ("basalt",),
    r"(silici)?clastics?": ROCK_GROUPS["clastic"],
    r"carbonates?": ROCK_GROUPS["carbonate"],
    r"evaporites?": ROCK_GROUPS["evaporite"],
}
# Place names and sediments that only sound like a rock.
_NOT_THE_ROCK = (
    r"\b(granite|salt|coal|chalk)\s+(wash|creek|lake|river|mountain|hills?|point|bluff|measures)\b"
    r"|\b(pre|post|sub|supra|base|above|below)[\s-]+(of\s+)?\w+"
)


class LithologyPrior(Struct, frozen=True):
    """What is known of the rock at each sample. The matrices have a row for each sediment.

    A rock that the user names is an order, and rules the others out. Shares are only evidence.
    """

    allowed: Array  # by the config, or by the lithology in the tops
    named: Array  # the rock's code where there is no choice, and else 0
    named_by_word: Array  # where the formation's name left no choice
    shares: Array  # of each rock, by the formation's name; all 0 where that says nothing
    tops: Sequence[Span]

    def rules_out(self, rock: str) -> Array:
        """Where the config, the tops or a formation's name speak for other rocks than this."""
        row = SEDIMENTS.index(rock)
        other_named = (self.named > 0) & (self.named != ROCK_CODES[rock])
        others_only = self.shares.any(axis=0) & (self.shares[row] == 0)
        return np.asarray(~self.allowed[row] | other_named | others_only)

    def favouring(self, rock: str, where: Array) -> "LithologyPrior":
        """The same prior, with some samples of which nothing was known given to one rock."""
        shares = self.shares.copy()
        shares[SEDIMENTS.index(rock), where] = 1
        return replace(self, shares=shares)


def lithology_prior(zones: Sequence[Zone], tops: Sequence[Span]) -> LithologyPrior:
    """The prior along a well. The config comes first, then the tops' lithology, then names."""
    size = zones[-1].rows.stop
    orders: list[tuple[Any, set[str], bool]] = []
    hints = []
    for top in tops:
        words = rocks_named(top.name)
        if lithology := rocks_named(top.lithology):
            orders.append((top, lithology, False))
        elif words and words <= set(IGNEOUS):  # which logs alone never give
            orders.append((top, words, True))
        elif words:
            hints.append((top, words))
        if top.lithology and not lithology:
            warn(
                Kind.UNKNOWN_LITHOLOGY,
                f"The lithology '{top.lithology}' in the tops names no known rock, so the logs "
                "decided.",
                f"Known: {', '.join(ROCKS)}.",
                ((top.top, top.base),),
            )
    order = span_at([top for top, *_ in orders], size)
    for zone in zones:
        if (rock := zone.config.rock) != "auto":
            order[zone.rows] = len(orders)
            orders.append((None, set(ROCK_GROUPS.get(rock, (rock,))), False))
    allowed, named = zip(
        *(_restriction(rocks) for _, rocks, _ in orders), _restriction(ROCKS), strict=True
    )
    by_word = np.array([*(by_word for *_, by_word in orders), False])
    shares = np.array(
        [
            *([(r in rocks) / len(rocks) for r in SEDIMENTS] for _, rocks in hints),
            [0] * len(SEDIMENTS),
        ]
    )
    hint = span_at([top for top, _ in hints], size)
    return LithologyPrior(
        np.array(allowed).T[:, order],
        np.array(named)[order],
        by_word[order],
        shares.T[:, hint],
        tops,
    )


def _restriction(rocks: Collection[str]) -> tuple[Array, int]:
    """The sediments that stay allowed where these rocks are named, and the code of a lone rock."""
    sediments = np.array([rock in rocks for rock in SEDIMENTS])
    has_choice = len(rocks) > 1 and sediments.any()
    return sediments | ~sediments.any(), 0 if has_choice else min(ROCK_CODES[r] for r in rocks)


def rocks_named(text: str) -> set[str]:
    """The rocks that a text names; empty where it names none.

    >>> sorted(rocks_named("Main Röt Evaporite Member")), rocks_named("Granite Wash")
    (['anhydrite', 'halite'], set())
    """
    return set(_rocks_named(text))


@lru_cache(maxsize=1024)  # the wells of a field share their formations
def _rocks_named(text: str) -> frozenset[str]:
    plain = re.sub(r"quartz[\s_-]+(rich\s+)?granite", "quartzgranite", text.casefold())
    words = re.findall(r"[^\W\d_]+", re.sub(_NOT_THE_ROCK, " ", plain.replace("_", " ")))
    named = (
        rocks for pattern, rocks in _WORDS.items() for word in words if re.fullmatch(pattern, word)
    )
    return frozenset(rock for rocks in named for rock in rocks)
