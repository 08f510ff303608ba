"""The formations in which the logs cannot tell two very different rocks apart."""

from collections.abc import Iterator, Sequence

import numpy as np

from thermlog.base.arrays import Array, running_mean, stretches, typical_step
from thermlog.base.catalog import ROCKS
from thermlog.notices import Kind, some_of, warn
from thermlog.records.result import Span
from thermlog.records.well import Well
from thermlog.rock.interpretation import RockProfile
from thermlog.rock.names import rocks_named
from thermlog.summaries.run import RockInDoubt

_LASTS = 20  # m of which half must be in doubt, since any rock has such a reading now and then
_THINNEST = 5  # m in doubt that count too, if they are half of their formation
_MOST_STRETCHES, _MOST_NAMED = 8, 4


def rocks_in_doubt(well: Well, tops: Sequence[Span], profile: RockProfile) -> list[RockInDoubt]:
    """The formations in doubt, with both rocks and their TC, and with a warning that names them.

    Those that matter most come first: where the choice moves the thermal resistance most, and so
    every temperature below. Outside any formation, stretches of depth are given in their place.
    A formation is left out if its name states the rock that was taken.
    """
    depth, step = well.depth[well.order], typical_step(well.metres)
    doubtful = profile.rival_rock > 0
    lasting = doubtful & (running_mean(doubtful, max(round(_LASTS / 2 / step), 1)) > 0.5)
    found = []
    for name, rows in _parts(tops, depth, lasting, _LASTS / well.depth_unit.factor):
        at = rows[doubtful[rows]]
        is_most = len(at) > len(rows) / 2 and (len(at) * step >= _THINNEST or lasting[at].all())
        if is_most or lasting[at].sum() * step >= _THINNEST:
            doubt = _describe(name, at, len(at) / len(rows), depth, profile, step)
            if rocks_named(name) & {doubt.rock, doubt.other_rock} != {doubt.rock}:
                found.append(doubt)
    found.sort(key=lambda each: -each.thickness_m * abs(1 / each.tc - 1 / each.other_tc))
    if found:
        _warn(found, well.depth_unit.name)
    return found


def innermost_names(tops: Sequence[Span], size: int) -> Array:
    """The name of the formation at each sample, a member before its group; "" outside any."""
    names = np.full(size, "", object)
    for top in sorted(tops, key=lambda top: top.top - top.base):
        names[top.rows] = top.name
    return names


def _parts(
    tops: Sequence[Span], depth: Array, lasting: Array, least_gap: float
) -> Iterator[tuple[str, Array]]:
    """The name and the samples of each formation, then of each stretch in doubt outside them."""
    owner = innermost_names(tops, len(depth))
    for name in dict.fromkeys(top.name for top in tops):
        yield name, np.flatnonzero(owner == name)
    for top_depth, base in stretches(lasting & (owner == ""), depth, _MOST_STRETCHES, least_gap):
        yield "", np.flatnonzero((owner == "") & (depth >= top_depth) & (depth <= base))


def _describe(
    name: str, at: Array, share: float, depth: Array, profile: RockProfile, step: float
) -> RockInDoubt:
    """The commonest pair of rocks at the samples `at`, each with its harmonic mean TC there."""
    rocks = np.array([profile.rock[at], profile.rival_rock[at]])
    tc = np.array([profile.own_tc[at], profile.rival_tc[at]])
    pair = rocks.min(axis=0) * len(ROCKS) + rocks.max(axis=0)
    commonest = pair == np.bincount(pair).argmax()
    rocks, tc = rocks[:, commonest], tc[:, commonest]
    one = np.bincount(rocks[0]).argmax()
    other = rocks[rocks != one][0]
    tc_one, tc_other = (round(float(1 / np.mean(1 / tc[rocks == r])), 2) for r in (one, other))
    return RockInDoubt(
        formation=name,
        top=float(depth[at[0]]),
        base=float(depth[at[-1]]),
        thickness_m=round(len(at) * step, 1),
        share=round(share, 2),
        rock=ROCKS[one - 1],
        tc=tc_one,
        other_rock=ROCKS[other - 1],
        other_tc=tc_other,
    )


def _warn(found: Sequence[RockInDoubt], unit: str) -> None:
    texts = [
        f"{each.formation or f'{each.top:.0f} to {each.base:.0f} {unit}'} ({each.choice})"
        for each in found
    ]
    warn(
        Kind.ROCK_IN_DOUBT,
        f"The logs cannot tell the rock in {some_of(texts, _MOST_NAMED)}. The TC given lies "
        "between the two values, and its band covers both.",
        "Name the rock in a lithology column of the tops, or in the intervals that "
        "`thermlog init` prints.",
        tuple(sorted((each.top, each.base) for each in found)),
    )
