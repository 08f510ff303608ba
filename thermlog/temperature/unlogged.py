"""The rock where a log is missing, and the properties that are usual for it."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, layer_at, run_edges
from thermlog.base.catalog import ROCKS
from thermlog.base.config import Config, override
from thermlog.base.notices import collecting
from thermlog.conductivity.joint.parameters import default_parameters
from thermlog.conductivity.joint.varieties import Varieties
from thermlog.conductivity.rock.lithology import rocks_named
from thermlog.records.formations import matching_names
from thermlog.records.result import Span
from thermlog.records.solids import solids_of
from thermlog.records.well import Well
from thermlog.well.column import REACH, DepthColumn
from thermlog.well.words import read_words
from thermlog.well.zones import formations, interval_spans

# Heat production in uW/m3. These are judgements. Those of the sediments are what Buecker and
# Rybach's law gives at a usual gamma ray, such as 95 API in shale and 45 in sandstone.
_PRODUCTION = {
    **{"sandstone": 0.7, "shale": 1.5, "limestone": 0.4, "dolomite": 0.4, "marl": 0.9},
    **{"halite": 0.05, "anhydrite": 0.1, "gypsum": 0.1, "potash_salt": 1.0, "coal": 0.5},
    **{"granite": 2.5, "quartz_granite": 2.5, "rhyolite": 2.5, "basalt": 0.4, "tuff": 1.2},
    **{"chert": 0.4, "quartzite": 0.6, "schist": 1.8},
}
USUAL_SEDIMENT = {"sandstone": 0.4, "shale": 0.6}

_CODES = np.arange(1, len(ROCKS) + 1)
_Bed = tuple[float, float, Mapping[str, float]]  # top and base in the well's unit, and its rocks


def as_shares(rocks: Mapping[str, float]) -> Array:
    """A share for each of ROCKS. They add up to 1, or are all 0."""
    shares = np.array([rocks.get(rock, 0) for rock in ROCKS], float)
    return np.asarray(shares / (shares.sum() or 1))


def stated_rock(well: Well, config: Config, column: DepthColumn) -> Array:
    """The shares of rock that were described or named, with a row for each node; 0 where none was.

    As in `run`, the config comes first, then the tops' lithology, the descriptions, and last a
    formation's name.
    """
    depth = well.depth[well.order]
    spans = formations(well, depth)
    with collecting():  # `run` has warned of its own intervals
        with_rock = tuple(each for each in config.interval if "rock" in each.settings)
        configured = interval_spans(well, replace(config, interval=with_rock), depth, spans)
    words = read_words([span.lithology for span in spans])
    weakest_first = (
        [(span.top, span.base, _named(span.name)) for span in spans],
        *_described(well, spans),
        [(span.top, span.base, each.shares) for span, each in zip(spans, words, strict=True)],
        [(s.top, s.base, _named(override(config, each.settings).rock)) for each, s in configured],
    )
    shares = np.zeros((len(column.along), len(ROCKS)))
    for source in weakest_first:
        if beds := [bed for bed in source if any(bed[2].values())]:
            top, base = well.depth_unit.factor * np.array([bed[:2] for bed in beds]).T
            row = layer_at(column.along, top, base)
            shares[row >= 0] = np.array([as_shares(bed[2]) for bed in beds])[row[row >= 0]]
    return shares


def _named(text: str) -> dict[str, float]:
    return dict.fromkeys({text} & set(ROCKS) or rocks_named(text), 1)


def _described(well: Well, spans: Sequence[Span]) -> tuple[list[_Bed], list[_Bed]]:
    """The beds of the well's descriptions: those of whole formations, and those with depths."""
    whole: list[_Bed] = []
    by_depth: list[_Bed] = []
    for each in well.descriptions:
        rocks = [{k: v[row] for k, v in each.rocks.items()} for row in range(len(each.top))]
        rows = matching_names([span.name for span in spans], each.formation.tolist())
        whole += [(s.top, s.base, rocks[rows[s.name]]) for s in spans if s.name in rows]
        by_depth += [
            (each.top[row], each.base[row], rocks[row])
            for row in np.flatnonzero(each.formation == "")
        ]
    return whole, by_depth


def is_long(along: Array, missing: Array) -> Array:
    """The nodes in a stretch of over 50 m that is `missing`. A shorter one is like its sides."""
    edges = run_edges(missing)
    length = np.repeat(along[edges[1:] - 1] - along[edges[:-1]], np.diff(edges))
    return np.asarray(missing & (length > REACH))


def in_logged_formation(well: Well, along: Array, missing: Array) -> Array:
    """The nodes whose formation was logged next to them, just above or below what is `missing`."""
    spans = formations(well, well.depth[well.order])
    ends = well.depth_unit.factor * np.array([(s.top, s.base) for s in spans]).reshape(-1, 2)
    formation, edges = layer_at(along, *ends.T), run_edges(missing)
    beside = np.append(formation, -1)  # for the nodes beyond both ends
    above, below = (np.repeat(beside[at], np.diff(edges)) for at in (edges[:-1] - 1, edges[1:]))
    return np.asarray((formation >= 0) & ((formation == above) | (formation == below)))


def usual_production(shares: Array) -> Array:
    """Heat production in uW/m3 of some shares of rock."""
    return np.asarray(shares @ np.array([_PRODUCTION[rock] for rock in ROCKS]))


def usual_solids(shares: Array, config: Config, quantity: str) -> Array:
    """A property of the solids in some shares of rock, such as "density"."""
    return np.asarray(shares @ solids_of(config, _CODES, np.nan).mean(quantity))


def usual_porosity(shares: Array, config: Config, burial: Array) -> Array:
    """Porosity by the rocks' compaction trends, at depths of burial in m.

    A rock that has no trend, such as granite, has no pores.
    """
    varieties = Varieties(config, default_parameters())
    odds = varieties.odds[:, 0] * np.isinf(varieties.soft_depth[:, 0])  # ooze is only on sea beds
    of_rock = (varieties.rock == _CODES[:, None]) * odds
    of_rock = of_rock / np.maximum(of_rock.sum(axis=1, keepdims=True), 1e-9)
    return np.asarray(((shares @ of_rock) * varieties.trend_porosity(burial).T).sum(axis=1))
