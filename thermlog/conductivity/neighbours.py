"""What a field's wells tell each other of their formations' rock (docs/joint.md, section 12)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import nulls
from thermlog.base.catalog import ROCK_GROUPS, ROCKS, SEDIMENTS
from thermlog.base.notices import Kind, Notice, notice, some_of
from thermlog.conductivity.rock.interpretation import ChainInputs, RockTypes
from thermlog.records.formations import formation_keys, is_fault
from thermlog.records.measurements import Description
from thermlog.records.result import name_at
from thermlog.records.summaries.run import FormationRocks
from thermlog.well.zones import stratigraphic_order

# How much a sample knows of its rock, by what it has. Only neutron and density together tell quartz
# from calcite, and PEF tells it outright. These are judgements.
_WEIGHTS = {"shale log": 0.02, "porosity log": 0.1, "neutron and density": 1, "pef": 1, "told": 3}
_THICK = 30  # m; a thinner pass counts for less, and a thicker one for no more
# Rocks that poor logs confuse, and that conduct very differently.
_KINDS = {"sandstone": "sandstone", "limestone": "carbonate", "dolomite": "carbonate"}
_KINDS |= dict.fromkeys(ROCK_GROUPS["evaporite"], "evaporite")
_THINNEST = 10  # m of a formation, for a well's view of it to be worth a warning


class SharedRock(Struct, frozen=True):
    """What the wells agree that a formation is made of."""

    formation: str
    wells: int
    percent: dict[str, int]  # by rock; they add up to 100


def formation_rocks(inputs: ChainInputs, rocks: RockTypes) -> list[FormationRocks]:
    """The shares of rock in each of a well's formations, and their weight (eq. 12.3)."""
    prior, has = inputs.lithology, {name: ~np.isnan(log) for name, log in inputs.logs.items()}
    weight = (
        _WEIGHTS["shale log"] * ~np.isnan(inputs.vsh)
        + _WEIGHTS["porosity log"] * (has["rhob"] | has["nphi"] | has["dt"])
        + _WEIGHTS["neutron and density"] * (has["rhob"] & has["nphi"])
        + _WEIGHTS["pef"] * (has["rhob"] & has["pef"])
        + _WEIGHTS["told"] * prior.is_told
    ) * (rocks.code > 0)
    names, found = name_at(prior.tops, len(weight)), []
    for name in dict.fromkeys(top.name for top in prior.tops if not is_fault(top.name)):
        if (rows := np.flatnonzero((names == name) & (weight > 0))).size:
            named, own = prior.named[rows], weight[rows]
            sums = np.bincount(named, own, len(ROCKS) + 1)[1:]
            sums[: len(SEDIMENTS)] += rocks.probability[:, rows] @ (own * (named == 0))
            shares = dict(zip(ROCKS, (sums / sums.sum()).round(3).tolist(), strict=True))
            thickness = len(rows) * inputs.step
            found.append(
                FormationRocks(
                    formation=name,
                    thickness_m=round(thickness, 1),
                    weight=round(float(own.mean() * min(thickness / _THICK, 1)), 4),
                    shares={rock: share for rock, share in shares.items() if share},
                )
            )
        else:
            found.append(FormationRocks(name, 0, 0, {}))
    return found


def shared_rocks(wells: Sequence[Sequence[FormationRocks]]) -> list[SharedRock]:
    """The weighted mean shares in each formation that two or more wells logged (eq. 12.4)."""
    return [_mean_of(found) for found in _by_formation(wells)]


def _mean_of(found: Sequence[FormationRocks]) -> SharedRock:
    weights = np.array([max(each.weight, 1e-4) for each in found])
    shares = np.array([[each.shares.get(rock, 0) for rock in ROCKS] for each in found])
    percent = (100 * weights @ shares / weights.sum()).round().astype(int)
    percent[percent.argmax()] += 100 - percent.sum()
    names = Counter(each.formation for each in found)
    return SharedRock(
        max(names, key=names.__getitem__),
        len(found),
        dict(zip(ROCKS, percent.tolist(), strict=True)),
    )


def as_description(rows: Mapping[str, SharedRock], source: str) -> Description:
    """These rows, under a well's own names for their formations, as their table would be read."""
    rocks = {rock: np.array([row.percent[rock] / 100 for row in rows.values()]) for rock in ROCKS}
    no_depth, pooled = nulls(len(rows)), np.ones(len(rows), bool)
    return Description(source, no_depth, no_depth, np.array(list(rows), str), rocks, {}, pooled)


def disagreements(wells: Sequence[Sequence[FormationRocks]]) -> Iterator[Notice]:
    """A warning, if wells with poor logs take a formation for another rock than the field does."""
    texts = []
    for found in _by_formation(wells):
        usual = _main_rock(_mean_of(found).percent)
        others = Counter(
            rock
            for each in found
            if each.thickness_m >= _THINNEST and each.weight < _WEIGHTS["neutron and density"]
            if (rock := _main_rock(each.shares)) in _KINDS and _KINDS[rock] != _KINDS.get(usual)
        )
        if others and usual in _KINDS:
            rock, count = others.most_common(1)[0]
            texts.append(
                (
                    count,
                    f"{found[0].formation} (mostly {usual}, but {rock} in {count} of {len(found)})",
                )
            )
    if texts:
        worst = [text for _, text in sorted(texts, key=lambda pair: -pair[0])]
        yield notice(
            Kind.WELLS_DIFFER_ON_ROCK,
            f"The wells differ on the rock of {some_of(worst, 3)}.",
            "Add --field, and the wells with poor logs learn the rock from the others.",
        )


def _main_rock(shares: Mapping[str, float]) -> str:
    return max(shares, key=shares.__getitem__)


def _by_formation(wells: Sequence[Sequence[FormationRocks]]) -> list[list[FormationRocks]]:
    """Each well's evidence on each formation that two or more wells logged, from the top down."""
    keys = formation_keys([each.formation for each in well] for well in wells)
    found: dict[str, list[FormationRocks]] = defaultdict(list)
    for well in wells:
        for key, each in {keys[each.formation]: each for each in well}.items():
            found[key] += [each] if each.shares else []
    columns = [[keys[each.formation] for each in well] for well in wells]
    order = stratigraphic_order(columns, {key: at for at, key in enumerate(found)})
    return [found[key] for key in order if len(found[key]) > 1]
