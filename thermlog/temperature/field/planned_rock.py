"""The TC of a planned well where its lithology is stated (section 9.3)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import astuple, replace

from thermlog.base.arrays import Array, layer_at, nulls
from thermlog.base.catalog import EVAPORITES, ROCK_CODES, ROCK_GROUPS, ROCKS
from thermlog.base.config import Config
from thermlog.base.notices import Kind, some_of, warn
from thermlog.conductivity.joint.usual import usual_rock
from thermlog.conductivity.rock.described import rock_of_minerals
from thermlog.records.field import (
    BASIN_ERROR,
    EVAPORITE,
    POROSITY,
    PRODUCTION,
    Cells,
    FieldModel,
    Layers,
    PlannedWell,
)
from thermlog.records.formations import matching_names
from thermlog.records.measurements import Description
from thermlog.records.result import Zone
from thermlog.records.solids import KnownSolids, is_rock
from thermlog.temperature.field.pooling import filled, is_logged_bin
from thermlog.temperature.field.surface import places
from thermlog.well.words import read_words

_LIKE_DEPTH = 500  # m, within which a well must have logged a rock for that log to serve
_BETWEEN_FORMATIONS = 0.15  # of ln TC, between two formations of one rock; a judgement
_LEAST_SHARE = 0.25  # of the neighbours' main rock in a lithology that agrees with it
_MOST_NAMED = 4


def stated_rock(well: PlannedWell, cells: Cells, ends: Array, zones: Sequence[Zone]) -> Array:
    """The share of each of ROCKS in each cell, a row a cell; all 0 where nothing is stated.

    `ends` holds the top and base of each of the well's tops. As in a drilled well, the config
    comes first, then the tops' own lithology, then beds, and then rows for a formation.
    """
    middle = (cells.along[1:] + cells.along[:-1]) / 2
    top_at = layer_at(middle, *ends.T)
    texts = [top.lithology for top in well.tops]
    words = read_words(texts)
    if unknown := [text for text, read in zip(texts, words, strict=True) if text and not read.main]:
        named = some_of(list(dict.fromkeys(unknown)), _MOST_NAMED)
        warn(Kind.UNKNOWN_LITHOLOGY, f"The tops name a rock that is not known: {named}.")
    in_tops = np.array([*(_row(each.shares) for each in words), _row({})])[top_at]
    in_config = np.zeros_like(in_tops)
    for zone in zones:
        rocks = ROCK_GROUPS.get(zone.config.rock, (zone.config.rock,))
        in_config[zone.rows] = _row(dict.fromkeys(rocks, 1 / len(rocks)))

    placed = [list(_placed(each, well, middle, top_at)) for each in well.descriptions]
    described = np.zeros_like(in_tops)
    for of_one_rank in zip(*placed, strict=True):
        count = sum(each.any(axis=1, keepdims=True) for each in of_one_rank)
        described = _overruled(described, sum(of_one_rank) / np.maximum(count, 1))
    named_rock = _overruled(in_tops, in_config)
    is_lost = described.any(axis=1) & named_rock.any(axis=1) & ~(described * named_rock).any(axis=1)
    if is_lost.any():
        warn(
            Kind.DESCRIPTION_OVERRULED,
            f"In {_where(cells, is_lost)}, the tops or the config name another rock than the table "
            "of lithology, and overruled it.",
        )
    return _overruled(described, named_rock)


def _row(shares: Mapping[str, float]) -> list[float]:
    return [float(shares.get(rock, 0)) for rock in ROCKS]


def _overruled(shares: Array, by: Array) -> Array:
    return np.where(by.any(axis=1, keepdims=True), by, shares)


def _placed(
    description: Description, well: PlannedWell, middle: Array, top_at: Array
) -> Iterator[Array]:
    """The cells' shares by its rows of `run --field`, by those for a formation, and by its beds."""
    size = len(description.top)
    shares = np.column_stack([description.rocks.get(rock, np.zeros(size)) for rock in ROCKS])
    minerals = KnownSolids(description.minerals, nulls(size))
    code = rock_of_minerals(minerals, dict.fromkeys(("rhob", "dt"), nulls(size)))
    shares = _overruled(shares, 1.0 * (code[:, None] == np.arange(len(ROCKS)) + 1))
    is_bed, is_used = description.formation == "", False
    shares, names = np.vstack([shares, _row({})]), [top.name for top in well.tops]
    for is_pooled in (True, False):
        rows = np.flatnonzero(~is_bed & (description.pooled == is_pooled))
        found = matching_names(names, description.formation[rows].tolist())
        row = np.array([*(rows[found[name]] if name in found else -1 for name in names), -1])
        is_used |= bool(found)
        yield shares[row[top_at]]
    rows = np.flatnonzero(is_bed)
    bed = layer_at(middle, description.top[rows], description.base[rows])
    yield shares[np.append(rows, -1)[bed]]
    if not is_used and (bed < 0).all():
        warn(
            Kind.DESCRIPTION_UNUSED,
            f"{description.source} describes no formation or depth that this well passes through.",
            "Name the formations as its tops do, and give depths along the hole.",
        )


def with_stated_rock(
    cells: Cells, shares: Array, is_logged: Array, at: Array, model: FieldModel, config: Config
) -> tuple[Cells, Array]:
    """The cells with the TC of their stated rock, and a mask of those that took it.

    `is_logged` marks the cells of a formation that some well has logged. They keep the neighbours'
    TC, unless the stated rock is another and conducts differently. `at` is the well's position.
    """
    is_stated = shares.sum(axis=1) > 0
    if not is_stated.any():
        return cells, is_stated
    stated = _mixed(cells, shares, at, model, config)
    is_other = np.zeros_like(is_stated)
    error, texts = stated.error.copy(), []
    for name in dict.fromkeys(cells.formation[is_stated & is_logged].tolist()):
        rows = np.flatnonzero(is_stated & (cells.formation == name))
        weight, rock = cells.thickness[rows], cells.rock[rows]
        ours, theirs = (1 / np.average(1 / e.tc[rows], weights=weight) for e in (stated, cells))
        gap, usual = abs(np.log(ours / theirs)), np.average(stated.error[rows], weights=weight)
        common = np.average(shares[rows, rock - 1] * (rock > 0), weights=weight)
        # Logs of TC alone name no rock, so it takes a wider gap to show that theirs is another.
        if common < _LEAST_SHARE and gap > usual * (1 if rock.any() else 2):
            is_other[rows], error[rows] = True, np.hypot(error[rows], gap / 2)
            main = ROCKS[(weight @ shares[rows]).argmax()].replace("_", " ")
            texts.append(f"{name} ({main}, TC {ours:.1f} against their {theirs:.1f})")
    if texts:
        warn(
            Kind.LITHOLOGY_DIFFERS,
            f"The stated rock is not what the neighbours logged in {some_of(texts, _MOST_NAMED)}. "
            "The stated rock was used, with a wider band.",
            "If it is the same rock as theirs, leave its lithology out.",
        )
    taken = is_stated & (is_other | ~is_logged)
    if (agrees := is_stated & ~taken).any():
        text = f"The stated rock agrees with the neighbours' in {_where(cells, agrees)}"
        warn(Kind.LITHOLOGY_AGREES, f"{text}, so their logs gave its TC.")
    return replace(
        cells,
        tc=np.where(taken, stated.tc, cells.tc),
        error=np.where(taken, error, cells.error),
        traits=np.where(taken[:, None], stated.traits, cells.traits),
        rock=np.where(taken, stated.rock, cells.rock),
    ), taken


def _mixed(cells: Cells, shares: Array, at: Array, model: FieldModel, config: Config) -> Cells:
    """The cells as beds of these rocks in series. A share that is not stated stays as it was."""
    rest = np.maximum(1 - shares.sum(axis=1), 0)
    resistivity, error, traits = rest / cells.tc, rest * cells.error, rest[:, None] * cells.traits
    for column in np.flatnonzero(shares.any(axis=0)):
        pure, share = _of_one_rock(cells, ROCKS[column], at, model, config), shares[:, column]
        resistivity += share / pure.tc
        error += share * pure.error
        traits += share[:, None] * pure.traits
    main = shares.argmax(axis=1) + 1
    return replace(cells, tc=1 / resistivity, error=error, traits=traits, rock=main)


def _of_one_rock(cells: Cells, rock: str, at: Array, model: FieldModel, config: Config) -> Cells:
    """The cells, if all of this rock: as the wells logged it at a like depth, or as usual."""
    log_tc, error, porosity = usual_rock(config, rock, cells.depth)
    traits = cells.traits.copy()
    traits[:, BASIN_ERROR], traits[:, POROSITY] = 0, porosity
    traits[:, EVAPORITE] = rock in EVAPORITES
    traits[:, PRODUCTION] *= ~is_rock(np.array(ROCK_CODES[rock]), "halite", "anhydrite", "gypsum")
    usual = replace(cells, tc=np.exp(log_tc), error=error, traits=traits)

    rows = is_logged_bin(model.layers) & (model.layers.rock == ROCK_CODES[rock])
    if not rows.any():
        return usual
    layers = Layers(*(each[rows] for each in astuple(model.layers)))
    depths = np.r_[-np.inf, np.sort(layers.depth), np.inf]
    below = np.searchsorted(depths, cells.depth)
    is_far = np.minimum(depths[below] - cells.depth, cells.depth - depths[below - 1]) > _LIKE_DEPTH
    # The wells' bins of this rock are pooled as if they were one formation.
    (found,) = filled(
        [replace(usual, formation=np.full(len(is_far), rock), logged=is_far)],
        at[None],
        replace(layers, key=np.full(rows.sum(), rock)),
        places(model.sites, model.in_degrees),
        {rock: _BETWEEN_FORMATIONS},
    )
    return replace(found, error=np.hypot(found.error, _BETWEEN_FORMATIONS * ~is_far))


def _where(cells: Cells, mask: Array) -> str:
    """The formations of some cells, for a message."""
    names = dict.fromkeys(
        name or "rock outside the tops" for name in cells.formation[mask].tolist()
    )
    return some_of(list(names), _MOST_NAMED)
