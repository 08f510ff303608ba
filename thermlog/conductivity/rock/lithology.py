"""What the config and the tops say of the rock, before any log is read."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import IGNEOUS, ROCK_CODES, ROCK_GROUPS, ROCKS, SEDIMENTS
from thermlog.base.notices import Kind, warn
from thermlog.records.result import Span, Zone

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
    """Which rocks each sample may be. The masks of two dimensions have a row for each sediment."""

    allowed: Array  # by the config, or by the lithology in the tops
    favoured: Array  # by a word in the formation's name
    named: Array  # the rock's code where there is no choice, and else 0
    named_by_word: Array  # where the formation's name left no choice
    tops: Sequence[Span]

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
