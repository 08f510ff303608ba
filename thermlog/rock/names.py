"""The rocks that a word in a lithology or in a formation's name stands for."""

import re
from functools import lru_cache

from thermlog.base.catalog import ROCK_GROUPS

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
