"""All that is known of the rock before the logs are read: orders, descriptions and names."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, highest_row
from thermlog.base.catalog import (
    BY_CONFIG,
    BY_DESCRIPTION,
    BY_FIELD,
    BY_LOGS,
    BY_MINERALS,
    BY_NAME,
    IGNEOUS,
    OTHER_ROCKS,
    ROCK_CODES,
    ROCK_GROUPS,
    ROCKS,
    SEDIMENTS,
)
from thermlog.base.notices import Kind, some_of, warn
from thermlog.conductivity.rock.described import Described, have_same_minerals
from thermlog.records.result import Span, Zone, span_at
from thermlog.records.solids import GRAINS, TYPICAL_VSH, KnownSolids, is_rock
from thermlog.well.words import read_words

_LEAST_SHARE = 0.1  # a rock with less is not said to be there
_MOSTLY = 0.6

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

    A rock that the user names is an order, and rules the others out. Shares and names are only
    evidence. The sources are codes of ROCK_SOURCES.
    """

    allowed: Array  # by the config, the lithology in the tops, or the minerals
    named: Array  # the rock's code where there is no choice, and else 0
    ordered_by: Array  # the source of those two
    shares: Array  # of each rock among the sediments, as described; all 0 where nothing is
    source: Array  # of the shares
    favoured: Array  # by a word in the formation's name, where no shares are given
    solids: KnownSolids
    overruled: Array  # where an order goes against a description
    tops: Sequence[Span]

    @property
    def is_described(self) -> Array:
        return np.asarray(self.source >= BY_DESCRIPTION)

    @property
    def is_told(self) -> Array:
        """Where the rock is named or described, and does not rest on logs and guesses alone."""
        return np.asarray((self.named > 0) | self.is_described)

    @property
    def suggested(self) -> Array:
        """The rocks that a description, the field or the formation's name says are there."""
        return np.asarray(self.favoured | (self.shares >= _LEAST_SHARE))

    @property
    def said_clean(self) -> Array:
        """Where the shares are mostly those of sandstone, limestone and dolomite."""
        rows = np.isin(SEDIMENTS, ("sandstone", "limestone", "dolomite"))
        return np.asarray(self.shares[rows].sum(axis=0) > _MOSTLY)

    def rules_out(self, rock: str) -> Array:
        """Where what is known speaks for other rocks than this."""
        row, suggested = SEDIMENTS.index(rock), self.suggested
        other_named = (self.named > 0) & (self.named != ROCK_CODES[rock])
        return np.asarray(
            ~self.allowed[row] | other_named | suggested.any(axis=0) & ~suggested[row]
        )

    def favouring(self, rock: str, where: Array) -> "LithologyPrior":
        """The same prior, with a rock favoured in some places as a formation's name would."""
        favoured = self.favoured.copy()
        favoured[SEDIMENTS.index(rock)] |= where
        return replace(self, favoured=favoured, source=np.where(where, BY_LOGS, self.source))

    def source_of(self, code: Array) -> Array:
        """What decided the rock of this code at each sample: the strongest source that says it."""
        at = np.clip(code, 1, len(SEDIMENTS)) - 1, np.arange(len(code))
        return np.select(
            [self.named > 0, self.favoured[at], self.shares[at] >= _LEAST_SHARE],
            [self.ordered_by, BY_NAME, self.source],
            BY_LOGS,
        )


def lithology_prior(
    zones: Sequence[Zone], tops: Sequence[Span], described: Described, has_sonic: Array
) -> LithologyPrior:
    """The prior along a well.

    The config comes first, then the tops' lithology, what is `described`, and formations' names.
    """
    size, source = len(described.source), described.source
    ordered, ordered_by = _orders(zones, tops, source >= BY_DESCRIPTION)
    main = described.main_rock
    fits = ordered[main - 1, np.arange(size)] | (ordered_by == BY_LOGS)

    # The logs have no say where there are minerals, or in a rock that they cannot tell.
    is_own = is_rock(main, *IGNEOUS, *OTHER_ROCKS) & fits
    decides = (is_own | (source == BY_MINERALS) & fits) & (ordered.sum(axis=0) > 1)
    ordered[:, decides] = np.arange(1, len(ROCKS) + 1)[:, None] == main[decides]
    allowed, first = ordered[: len(SEDIMENTS)], highest_row(ordered) + 1
    named = first * (allowed.sum(axis=0) < 2)

    # Such a rock is known among the solids, and where it is the main one, so are the others. But
    # minerals say more, and one igneous rock with a sonic is left to Gegenhuber's correlations.
    largest = np.max([np.zeros(size), *described.rocks.values()], axis=0)
    is_mixed = is_own & (largest < _MOSTLY * described.total)
    is_open = ~described.minerals.is_whole & ~(is_rock(named, *IGNEOUS) & has_sonic & ~is_mixed)
    untold = {rock: share for rock, share in described.rocks.items() if rock not in SEDIMENTS}
    may_be = dict(zip(ROCKS, ordered | (named == 0), strict=True))
    known = {
        rock: np.where(is_own, share / described.total, untold.get(rock, 0) * may_be[rock])
        * is_open
        for rock, share in described.rocks.items()
    }
    sediments = np.array([described.rocks.get(rock, np.zeros(size)) for rock in SEDIMENTS])
    sediments /= np.maximum(1 - sum(untold.values()), 1e-9)

    # An order that minerals cannot check does not go against them.
    fits |= (source == BY_MINERALS) & have_same_minerals(main, first)

    # The wells of a field have each heeded a formation's name, which must not count twice.
    favoured = _favoured_by_name(tops, size)
    name_stays = (source == BY_FIELD) & favoured[highest_row(sediments), np.arange(size)]
    source = np.where(name_stays, BY_LOGS, source)
    return LithologyPrior(
        allowed=allowed | ~allowed.any(axis=0),
        named=named,
        ordered_by=np.where(decides, source, ordered_by),
        shares=sediments * ~name_stays,
        favoured=favoured & (source == BY_LOGS),
        source=source,
        solids=_with_rocks(described.minerals, known),
        tops=tops,
        overruled=(source >= BY_DESCRIPTION) & ~fits,
    )


def _orders(
    zones: Sequence[Zone], tops: Sequence[Span], is_described: Array
) -> tuple[Array, Array]:
    """Which rocks each sample may be, with a row for each of ROCKS, and the source of that."""
    ordered, orders = [], []
    for top, words in zip(tops, read_words([top.lithology for top in tops]), strict=True):
        if words.main:
            ordered.append(top)
            orders.append((words.main, BY_DESCRIPTION))
        elif (rocks := rocks_named(top.name)) and rocks <= set(IGNEOUS):  # logs never give these
            ordered.append(top)
            orders.append((tuple(rocks), BY_NAME))
    _warn_of_unknown_words([top for top in tops if top.lithology and top not in ordered])
    order = span_at(ordered, len(is_described))
    order[
        is_described & np.isin(order, [at for at, (_, by) in enumerate(orders) if by == BY_NAME])
    ] = -1
    for zone in zones:
        if (rock := zone.config.rock) != "auto":
            order[zone.rows] = len(orders)
            orders.append((ROCK_GROUPS.get(rock, (rock,)), BY_CONFIG))
    orders.append((SEDIMENTS, BY_LOGS))
    is_open = np.array([np.isin(ROCKS, rocks) for rocks, _ in orders])
    return is_open.T.take(order, axis=1), np.array([by for _, by in orders])[order]


def _warn_of_unknown_words(tops: Sequence[Span]) -> None:
    if tops:
        texts = list(dict.fromkeys(f"'{top.lithology}'" for top in tops))
        warn(
            Kind.UNKNOWN_LITHOLOGY,
            f"In the tops, {some_of(texts, 4)} names no known rock, so the logs decided.",
            f"Known: {', '.join(ROCKS)}.",
            tuple((top.top, top.base) for top in tops),
        )


def _favoured_by_name(tops: Sequence[Span], size: int) -> Array:
    """The sediments that the name of each sample's formation holds."""
    hinted = [top for top in tops if rocks_named(top.name) & set(SEDIMENTS)]
    names = [*(top.name for top in hinted), ""]
    holds = np.array([[rock in rocks_named(name) for name in names] for rock in SEDIMENTS])
    return np.asarray(holds.take(span_at(hinted, size), axis=1))


def _with_rocks(minerals: KnownSolids, rocks: Mapping[str, Array]) -> KnownSolids:
    """The minerals, and those of these shares of rocks.

    Shale counts as clay alone, since across its bedding it conducts little better, silt and all.
    """
    shares = dict(minerals.shares)
    for rock, share in rocks.items():
        if share.any():
            clay = TYPICAL_VSH.get(rock, 0)
            for name, part in ((GRAINS.get(rock, rock), 1 - clay), ("clay", clay)):
                shares[name] = shares.get(name, 0) + share * part
    return KnownSolids(shares, minerals.porosity)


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
