"""What descriptions and mineral volumes say of the rock, brought to the samples of the log."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from msgspec import Struct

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
    IGNEOUS,
    ROCK_CODES,
    SEDIMENTS,
)
from thermlog.base.notices import Kind, some_of, warn
from thermlog.physics.minerals import CLAYS
from thermlog.records.formations import matching_names
from thermlog.records.measurements import Description
from thermlog.records.result import Span, Zone, span_at
from thermlog.records.solids import KnownSolids, is_rock
from thermlog.records.well import Well
from thermlog.well.minerals import MineralVolumes, mineral_volumes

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
    **{name: (name,) for name in ("halite", "anhydrite", "gypsum", "tuff")},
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
        """
        sediment = sum(self.rocks.get(rock, 0) for rock in SEDIMENTS) > self.total / 2
        shares = [s * ((rock in SEDIMENTS) == sediment) for rock, s in self.rocks.items()]
        codes = np.array([0, *(ROCK_CODES[rock] for rock in self.rocks)])
        return np.asarray(codes[highest_row(np.array([np.zeros(len(self.source)), *shares]))])


def mineral_curves(well: Well, zones: Sequence[Zone]) -> KnownSolids:
    """The solids by the well's curves of mineral volumes, as each zone's settings choose them."""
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
    return KnownSolids(dict(shares), porosity)


def described_along(
    well: Well, tops: Sequence[Span], logs: Mapping[str, Array], volumes: KnownSolids
) -> Described:
    """The well's descriptions and its curves of mineral `volumes`, as one.

    Minerals come first, then rows with depths, then rows for a formation, and last those of
    `run --field`. Sources of one rank are averaged.
    """
    size, step = len(well.order), typical_step(well.metres)
    placed = [(each, _rows_at(each, well, tops)) for each in well.descriptions]
    rocks: dict[str, Array] = {}
    source = np.full(size, BY_LOGS)

    def overrule(shares: Mapping[str, Array], by: int, where: Array | bool = True) -> None:
        where = where & (sum(shares.values(), np.zeros(size)) > 0)
        source[where] = by
        for rock in {**rocks, **shares}:
            rocks[rock] = np.where(where, shares.get(rock, 0), rocks.get(rock, 0))

    overrule(_mean([(each.rocks, rows["field"]) for each, rows in placed]), BY_FIELD)
    overrule(_mean([(each.rocks, rows["formation"]) for each, rows in placed]), BY_DESCRIPTION)
    beds = _mean([(each.rocks, rows["bed"]) for each, rows in placed])
    overrule(_blurred(beds, round(_BLUR / step)), BY_DESCRIPTION)

    minerals = volumes
    for kind in ("analysis", "formation"):
        analysed = _mean([(each.minerals, rows[kind]) for each, rows in placed])
        minerals = _filled(minerals, analysed, ~minerals.is_whole)
    if minerals.shares:
        code = rock_of_minerals(minerals, logs)
        nearest = _nearest_in_gaps(code, well.metres)
        # Crystalline rock has no beds for the logs to find, so its analysis holds in the gap too.
        shares = {name: share[nearest] for name, share in minerals.shares.items()}
        minerals = _filled(minerals, shares, (code == 0) & is_rock(code[nearest], *IGNEOUS))
        by_rock = {rock: 1.0 * (code[nearest] == ROCK_CODES[rock]) for rock in _USUAL}
        overrule(by_rock, BY_DESCRIPTION, source < BY_DESCRIPTION)
        overrule(by_rock, BY_MINERALS, minerals.is_whole)
    return Described({k: v for k, v in rocks.items() if v.any()}, source, minerals)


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
            f"outside the log, {first:g} to {last:g}, and were not used.",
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
    usual = np.array([[shares.get(name, 0) for name in _FAMILIES] for shares in _USUAL.values()])
    nearness = usual @ np.array(found) - (usual**2).sum(axis=1, keepdims=True) / 2
    code = np.array([ROCK_CODES[rock] for rock in _USUAL])[highest_row(nearness)]
    porous = minerals.porosity > _DEBRIS_POROSITY
    porous |= (logs["rhob"] < _DEBRIS_RHOB) | (logs["dt"] > _DEBRIS_DT)
    code = np.where(is_rock(code, "granite") & porous, ROCK_CODES["sandstone"], code)
    return np.asarray(code * minerals.is_whole)


def _nearest_in_gaps(code: Array, metres: Array) -> Array:
    """Each sample's row or, in a short gap between two samples of one rock, the nearer one's."""
    rows = np.arange(len(code))
    above = np.maximum.accumulate(np.where(code > 0, rows, 0))
    below = np.minimum.accumulate(np.where(code > 0, rows, rows[-1])[::-1])[::-1]
    is_bridged = (code[above] == code[below]) & (metres[below] - metres[above] <= _WIDEST_GAP)
    nearer = np.where(metres - metres[above] <= metres[below] - metres, above, below)
    return np.where(is_bridged, nearer, rows)
