"""What descriptions and mineral volumes say of the rock, brought to the samples of the log."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import (
    Array,
    highest_row,
    known_mean,
    layer_at,
    nulls,
    typical_step,
)
from thermlog.base.catalog import (
    BY_DESCRIPTION,
    BY_FIELD,
    BY_LOGS,
    BY_MINERALS,
    CRYSTALLINE,
    IGNEOUS,
    ROCK_CODES,
    SEDIMENTS,
)
from thermlog.base.notices import Kind, some_of, warn
from thermlog.physics.minerals import CLAYS
from thermlog.records.formations import matching_names
from thermlog.records.measurements import Description
from thermlog.records.result import Span, Zone, span_at
from thermlog.records.solids import WITH_CLAY, KnownSolids, is_rock
from thermlog.records.well import Well
from thermlog.well.minerals import MineralVolumes, mineral_volumes
from thermlog.well.words import read_words

# Cuttings lag, cave from above and mix on their way up, so they blur this far to either side.
_BLUR = 5  # m
# Between two analyses of one rock, no further apart than this, the rock is taken to go on.
_WIDEST_GAP = 50  # m

# A set of minerals is named for the nearest of these usual compositions. They are judgements.
_FAMILIES = {
    "quartz": ("quartz", "opal", "chert", "quartz_feldspar_mica"),
    "feldspar": ("orthoclase", "albite", "anorthite", "plagioclase", "feldspar"),
    "mafic": ("biotite", "hornblende", "pyroxene", "olivine", "epidote"),
    "clay": CLAYS,
    "calcite": ("calcite", "aragonite", "carbonate"),
    "dolomite": ("dolomite", "ankerite", "magnesite", "siderite"),
    "potash": ("sylvite", "carnallite", "polyhalite"),
    "coal": ("coal", "kerogen"),
    "tuff": ("tuff", "zeolite"),
    **{name: (name,) for name in ("halite", "anhydrite", "gypsum")},
}
_USUAL: dict[str, dict[str, float]] = {
    "sandstone": {"quartz": 0.8, "feldspar": 0.15, "clay": 0.05},
    "shale": {"quartz": 0.4, "feldspar": 0.05, "clay": 0.55},
    "limestone": {"calcite": 0.9, "quartz": 0.05, "clay": 0.05},
    "dolomite": {"dolomite": 0.9, "quartz": 0.05, "clay": 0.05},
    "marl": {"calcite": 0.45, "quartz": 0.2, "clay": 0.35},
    "granite": {"quartz": 0.2, "feldspar": 0.7, "mafic": 0.1},
    "basalt": {"feldspar": 0.5, "mafic": 0.5},
    "potash_salt": {"potash": 0.7, "halite": 0.3},
    **{name: {name: 1} for name in ("halite", "anhydrite", "gypsum", "coal", "tuff")},
}
# Granite's minerals in rock as porous, as light (g/cm3) or as slow (us/m) as this are its debris.
_DEBRIS_POROSITY, _DEBRIS_RHOB, _DEBRIS_DT = 0.1, 2.35, 300
_SILICATES = ("sandstone", "shale", "chert", "tuff", *CRYSTALLINE)


class Described(Struct, frozen=True, dict=True):
    """What is said of each sample. A share is 0 where nothing is."""

    rocks: Mapping[str, Array]  # by the names in ROCKS
    source: Array  # the code in ROCK_SOURCES; that of the logs where nothing is said
    minerals: KnownSolids

    @cached_property
    def total(self) -> Array:
        """The sum of the shares, which is never quite 0."""
        return np.asarray(sum(self.rocks.values(), np.full(len(self.source), 1e-12)))

    @property
    def main_rock(self) -> Array:
        """The code of the rock with the largest share, and 0 where nothing is said.

        The sediments count together against the other rocks, since the logs choose among them.
        The porous ones win a tie, as in "chalk and flints", so that the logs give their pores.
        """
        sediment = sum(self.rocks.get(rock, 0) for rock in SEDIMENTS) > self.total / 2
        sediment |= sum(self.rocks.get(rock, 0) for rock in WITH_CLAY) > self.total / 2 - 1e-9
        shares = [s * ((rock in SEDIMENTS) == sediment) for rock, s in self.rocks.items()]
        codes = np.array([0, *(ROCK_CODES[rock] for rock in self.rocks)])
        return np.asarray(codes[highest_row(np.array([np.zeros(len(self.source)), *shares]))])


def mineral_curves(well: Well, zones: Sequence[Zone]) -> tuple[KnownSolids, dict[str, str]]:
    """The solids by the curves of minerals that each zone chooses, and each curve's mineral."""
    size = len(well.order)
    found: list[tuple[object, MineralVolumes | None]] = []
    shares: dict[str, Array] = defaultdict(lambda: np.zeros(size))
    porosity = nulls(size)
    for zone in zones:
        settings = zone.config.curves, zone.config.minerals, zone.config.shale.clay_fraction
        if settings not in (each for each, _ in found):
            found.append((settings, mineral_volumes(well, zone.config)))
        if volumes := next(volumes for each, volumes in found if each == settings):
            porosity[zone.rows] = volumes.porosity[zone.rows]
            for name, share in volumes.shares.items():
                shares[name][zone.rows] = share[zone.rows]
    taken = {curve: name for _, each in found if each for curve, name in each.curves.items()}
    return KnownSolids(dict(shares), porosity), taken


def described_along(
    well: Well, tops: Sequence[Span], logs: Mapping[str, Array], volumes: KnownSolids
) -> Described:
    """The well's descriptions and its curves of mineral `volumes`, as one.

    Minerals come first, then rows with depths, then rows for a formation, and last those of
    `run --field`. Sources of one rank are averaged.
    """
    size, step = len(well.order), typical_step(well.metres)
    placed = [(each, _rows_at(each, well, tops)) for each in map(_of_whole_rock, well.descriptions)]
    rocks: dict[str, Array] = {}
    source = np.full(size, BY_LOGS)

    def overrule(shares: Mapping[str, Array], by: int, where: Array | bool = True) -> None:
        where = where & (sum(shares.values(), np.zeros(size)) > 0)
        source[where] = by
        for rock in {**rocks, **shares}:
            rocks[rock] = np.where(where, shares.get(rock, 0), rocks.get(rock, 0))

    overrule(_mean([(each.rocks, rows["field"]) for each, rows in placed]), BY_FIELD)
    overrule(_mixtures_in_tops(tops, size), BY_DESCRIPTION)
    overrule(_mean([(each.rocks, rows["formation"]) for each, rows in placed]), BY_DESCRIPTION)
    beds = _mean([(each.rocks, rows["bed"]) for each, rows in placed])
    overrule(_blurred(beds, round(_BLUR / step)), BY_DESCRIPTION)

    minerals = volumes
    for kind in ("analysis", "formation"):
        analysed = _mean([(each.minerals, rows[kind]) for each, rows in placed])
        minerals = _filled(minerals, analysed, ~minerals.is_whole)
    if minerals.shares:
        said = Described(rocks, source, minerals).main_rock * (source == BY_DESCRIPTION)
        code = rock_of_minerals(minerals, logs)
        code = np.where(have_same_minerals(code, said), said, code)
        nearest = _nearest_in_gaps(code, well.metres)
        # Crystalline rock has no beds for the logs to find, so its analysis holds in the gap too.
        shares = {name: share[nearest] for name, share in minerals.shares.items()}
        holds = is_rock(code[nearest], *IGNEOUS) & ((said == 0) | is_rock(said, *IGNEOUS))
        minerals = _filled(minerals, shares, (code == 0) & holds)
        by_rock = {rock: 1.0 * (code[nearest] == each) for rock, each in ROCK_CODES.items()}
        overrule(by_rock, BY_DESCRIPTION, source < BY_DESCRIPTION)
        overrule(by_rock, BY_MINERALS, minerals.is_whole)
    return Described({k: v for k, v in rocks.items() if v.any()}, source, minerals)


def _of_whole_rock(description: Description) -> Description:
    """The description without its analyses of the clay fraction, which hold nothing but clays."""
    none = np.zeros(len(description.top))
    clays = [share for name, share in description.minerals.items() if name in CLAYS]
    is_clay = sum(clays, none) > 1 - 1e-6
    if not is_clay.any():
        return description
    minerals = {name: share * ~is_clay for name, share in description.minerals.items()}
    warn(
        Kind.ROW_LEFT_OUT if any(map(np.any, minerals.values())) else Kind.DESCRIPTION_UNUSED,
        f"{description.source}: {is_clay.sum()} of {len(none)} rows hold nothing but clay minerals."
        " They were taken for analyses of the clay fraction, and not used.",
        "Give the minerals of the whole rock, with its quartz and carbonate.",
    )
    return replace(description, minerals=minerals)


def _mixtures_in_tops(tops: Sequence[Span], size: int) -> dict[str, Array]:
    """The shares where the tops name several rocks, and the logs cannot tell one of them."""
    mixtures = [
        (top, words.shares)
        for top, words in zip(tops, read_words([top.lithology for top in tops]), strict=True)
        if len(words.main) > 1 and not set(words.main) <= set(SEDIMENTS)
    ]
    at = span_at([top for top, _ in mixtures], size)
    rocks = dict.fromkeys(rock for _, shares in mixtures for rock in shares)
    return {rock: np.array([*(s.get(rock, 0) for _, s in mixtures), 0])[at] for rock in rocks}


def _rows_at(description: Description, well: Well, tops: Sequence[Span]) -> dict[str, Array]:
    """For each kind of row, the one that describes each sample, or -1. The thinnest counts."""
    depth = well.depth[well.order]
    has_rocks, has_minerals = (
        sum(shares.values(), np.zeros(len(description.top))) > 0
        for shares in (description.rocks, description.minerals)
    )
    by_depth, understood = description.formation == "", has_rocks | has_minerals

    def in_beds(rows: Array) -> Array:
        top, base = description.top[rows], description.base[rows]
        # A sample on a boundary is the lower bed's, unless it ends the log.
        inside = np.minimum(depth + 1e-7, depth[-1] - 1e-7)
        return np.asarray(np.append(rows, -1)[layer_at(inside, top, base)])

    def in_formations(rows: Array) -> Array:
        found = matching_names([top.name for top in tops], description.formation[rows].tolist())
        pairs = [(top, rows[found[top.name]]) for top in tops if top.name in found]
        at = span_at([top for top, _ in pairs], len(depth))
        return np.array([*(row for _, row in pairs), -1])[at]

    found = {
        "bed": in_beds(np.flatnonzero(by_depth & has_rocks)),
        "analysis": in_beds(np.flatnonzero(by_depth & has_minerals)),
        "formation": in_formations(np.flatnonzero(~by_depth & understood & ~description.pooled)),
        "field": in_formations(np.flatnonzero(~by_depth & understood & description.pooled)),
    }
    _warn_of_unused(description, understood, found, well, bool(tops))
    return found


def _warn_of_unused(
    description: Description,
    understood: Array,
    found: Mapping[str, Array],
    well: Well,
    has_tops: bool,
) -> None:
    """Says where the rows of a description lie beyond the log, or name none of its formations."""
    (first, last), unit = well.depth[well.order][[0, -1]], well.depth_unit.name
    beyond = understood & ((description.base <= first) | (description.top > last))
    is_used = any((rows >= 0).any() for rows in found.values())
    if beyond.any():
        warn(
            Kind.DESCRIPTION_BEYOND_LOG if is_used else Kind.DESCRIPTION_UNUSED,
            f"{description.source}: {beyond.sum()} of {len(beyond)} rows, from "
            f"{description.top[beyond].min():g} to {description.base[beyond].max():g} {unit}, lie "
            f"outside the log, {first:g} to {last:g}. They give no TC log, and serve only "
            "`heatflow`, for the rock there.",
            "" if is_used else "Check their unit.",
        )
    names = description.formation[understood & ~description.pooled]
    if (names != "").any() and (found["formation"] < 0).all():
        warn(
            Kind.DESCRIPTION_UNUSED,
            f"{description.source} describes formations, and the log passes through none of them: "
            f"{some_of(names[names != ''].tolist(), 4)}.",
            "Name them as the tops do." if has_tops else "Give --tops.",
        )


def _mean(sources: Sequence[tuple[Mapping[str, Array], Array]]) -> dict[str, Array]:
    """The mean shares at each sample. A source is its columns of shares, and its row there."""
    sums: dict[str, Array] = {}
    count: Array | int = 0
    for shares, rows in sources:
        if shares and (rows >= 0).any():
            along = {name: np.append(share, 0)[rows] for name, share in shares.items()}
            sums |= {name: sums.get(name, 0) + share for name, share in along.items()}
            count = count + (sum(along.values()) > 0)
    return {name: total / np.maximum(count, 1) for name, total in sums.items()}


def _blurred(shares: Mapping[str, Array], reach: int) -> dict[str, Array]:
    """The shares, half way to their mean over so many samples to either side."""
    said = sum(shares.values()) > 0
    return {
        rock: np.where(said, (share + known_mean(np.where(said, share, np.nan), reach)) / 2, 0)
        for rock, share in shares.items()
    }


def _filled(minerals: KnownSolids, shares: Mapping[str, Array], where: Array) -> KnownSolids:
    """The minerals, with these shares added at some samples that had none."""
    more = {name: minerals.shares.get(name, 0) + share * where for name, share in shares.items()}
    return KnownSolids({**minerals.shares, **more}, minerals.porosity)


def rock_of_minerals(minerals: KnownSolids, logs: Mapping[str, Array]) -> Array:
    """The code of the rock whose usual composition is nearest; 0 where there are no minerals."""
    none = np.zeros(len(minerals.porosity))
    found = [sum((minerals.shares.get(m, 0) for m in each), none) for each in _FAMILIES.values()]
    usual = np.array([[each.get(name, 0) for name in _FAMILIES] for each in _USUAL.values()])
    shares = np.array(found) / np.maximum(sum(found), 1e-9)  # ores and mica name no rock
    nearness = usual @ shares - (usual**2).sum(axis=1, keepdims=True) / 2
    code = np.array([ROCK_CODES[rock] for rock in _USUAL])[highest_row(nearness)]
    porous = minerals.porosity > _DEBRIS_POROSITY
    porous |= (logs["rhob"] < _DEBRIS_RHOB) | (logs["dt"] > _DEBRIS_DT)
    code = np.where(is_rock(code, "granite") & porous, ROCK_CODES["sandstone"], code)
    return np.asarray(code * minerals.is_whole)


def have_same_minerals(code: Array, other: Array) -> Array:
    """Where minerals cannot tell two rocks apart, as an arkose from a granite or a schist."""
    are_silicates = is_rock(code, *_SILICATES) & is_rock(other, *_SILICATES)
    return np.asarray(are_silicates & ~(is_rock(code, *SEDIMENTS) & is_rock(other, *SEDIMENTS)))


def _nearest_in_gaps(code: Array, metres: Array) -> Array:
    """Each sample's row or, in a short gap between two samples of one rock, the nearer one's.

    The igneous rocks count as one.
    """
    code = np.where(is_rock(code, *IGNEOUS), ROCK_CODES["granite"], code)
    rows = np.arange(len(code))
    above = np.maximum.accumulate(np.where(code > 0, rows, 0))
    below = np.minimum.accumulate(np.where(code > 0, rows, rows[-1])[::-1])[::-1]
    is_bridged = (code[above] == code[below]) & (metres[below] - metres[above] <= _WIDEST_GAP)
    nearer = np.where(metres - metres[above] <= metres[below] - metres, above, below)
    return np.where(is_bridged, nearer, rows)
