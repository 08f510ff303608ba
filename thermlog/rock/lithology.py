"""What the config and the tops say of the rock, before any log is read."""

from collections.abc import Collection, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.catalog import IGNEOUS, ROCK_CODES, ROCK_GROUPS, ROCKS
from thermlog.notices import Kind, warn
from thermlog.records.result import Span
from thermlog.records.zones import Zone
from thermlog.rock.facies import SEDIMENTS
from thermlog.rock.names import rocks_named

_NAME_ODDS = 30  # by which a word in a formation's name favours a rock
RARE_NAME_ODDS = 1000  # for evaporites, which start from long odds


class Guide(Struct, frozen=True):
    allowed: Array  # a row for each of SEDIMENTS
    odds: Array  # likewise, from the formations' names
    named: Array  # the rock's code where there is no choice, and else 0
    by_word: Array  # where a formation's name left no choice
    tops: Sequence[Span]


def guide_from(zones: Sequence[Zone], tops: Sequence[Span]) -> Guide:
    """The config comes first, then the tops' lithology, then their names."""
    size = zones[-1].rows.stop
    allowed, odds = np.ones((len(SEDIMENTS), size), bool), np.ones((len(SEDIMENTS), size))
    named, by_word = np.zeros(size, int), np.zeros(size, bool)

    def restrict(rows: slice, rocks: Collection[str]) -> None:
        sediments = [rock in rocks for rock in SEDIMENTS]
        named[rows] = (
            0 if len(rocks) > 1 and any(sediments) else min(map(ROCK_CODES.__getitem__, rocks))
        )
        allowed[:, rows], by_word[rows] = np.array(sediments)[:, None] | (not any(sediments)), False

    for top in sorted(tops, key=lambda top: top.top - top.base):  # a member overrules its group
        words = rocks_named(top.name)
        if lithology := rocks_named(top.lithology):
            restrict(top.rows, lithology)
        elif words and words <= set(IGNEOUS):  # which logs alone never give
            restrict(top.rows, words)
            by_word[top.rows] = True
        elif words:
            odds[:, top.rows] = np.array(
                [[_odds(rock) if rock in words else 1] for rock in SEDIMENTS]
            )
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
    return Guide(allowed, odds, named, by_word, tops)


def _odds(rock: str) -> float:
    return RARE_NAME_ODDS if rock in ROCK_GROUPS["evaporite"] else _NAME_ODDS
