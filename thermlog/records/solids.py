"""The minerals that make up the solids at each sample."""

from collections.abc import Mapping
from functools import cache, cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, Values, first_known
from thermlog.base.catalog import ROCK_CODES, ROCKS
from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, suggest
from thermlog.physics.minerals import CLAYS, HALITE_LOG_DENSITY, MINERALS, Mineral

GRAINS = {"sandstone": "quartz", "shale": "quartz", "limestone": "calcite", "marl": "calcite"}
WITH_CLAY = ("sandstone", "shale", "limestone", "dolomite", "marl")
TYPICAL_VSH = {"shale": 0.8, "marl": 0.4}


def is_rock(code: Array, *rocks: str) -> Array:
    """Where the rock code is that of one of these rocks."""
    return np.asarray(_by_code(rocks).take(code))


@cache
def _by_code(rocks: tuple[str, ...]) -> Array:
    return np.isin(np.arange(len(ROCKS) + 1), [ROCK_CODES[rock] for rock in rocks])


def _is_grain(code: Array, mineral: str) -> Array:
    """Where a mineral is the main grain of the rock."""
    return is_rock(code, *(rock for rock in ROCKS if GRAINS.get(rock, rock) == mineral))


def minerals_of(config: Config) -> dict[str, Mineral]:
    """The built-in minerals with the config's changes, and any new ones that it defines."""
    minerals = dict(MINERALS)
    for name, keys in config.minerals.items():
        properties = (k for k in keys.__struct_fields__ if k not in ("fraction", "curve"))
        given = {k: value for k in properties if (value := getattr(keys, k)) is not None}
        if name in ("water", "air") and keys.curve:
            raise ConfigError(f"minerals.{name}.curve: {name} fills the pores, and is no solid.")
        if name in MINERALS:
            minerals[name] = replace(MINERALS[name], **given)
        elif given.keys() >= {"tc", "density", "specific_heat"} and (keys.fraction or keys.curve):
            minerals[name] = Mineral(**given)
        else:
            raise ConfigError(
                f"unknown key 'minerals.{name}'. {suggest(name, MINERALS)} A new mineral needs "
                "tc, density, specific_heat and fraction, or a curve in place of the fraction."
            )
    return minerals


class KnownSolids(Struct, frozen=True):
    """The part of the solids that is known without the logs, at each sample.

    That is all of them where there are mineral volumes. In a description, it is the share of the
    rocks that no log tells, such as chert.
    """

    shares: Mapping[str, Array]  # by mineral; they add up to 1 at most
    porosity: Array  # that came with the minerals, or NaN

    @property
    def total(self) -> Array:
        """The share of the solids that is known."""
        return np.asarray(sum(self.shares.values(), np.zeros(len(self.porosity))))

    @property
    def is_whole(self) -> Array:
        return self.total > 1 - 1e-6

    @property
    def clay(self) -> Array:
        """The clay's share of the solids, where they are wholly known; NaN elsewhere."""
        clay = sum(share for name, share in self.shares.items() if name in CLAYS)
        return np.where(self.is_whole, clay, np.nan)

    def at(self, rows: slice | Array) -> "KnownSolids":
        return KnownSolids({k: v[rows] for k, v in self.shares.items()}, self.porosity[rows])


class Solids(Struct, frozen=True, dict=True):
    """A mixture of minerals at each sample, by their shares of the solids' volume.

    The main grain of the rock takes whatever share the listed minerals leave.
    """

    config: Config
    rock: Array
    clays: Mapping[str, Values]
    others: Mapping[str, Values]
    is_listed: Array | bool = False  # where every part is known, and none was judged from logs
    porosity: Values = np.nan  # that came with the minerals

    @cached_property
    def minerals(self) -> dict[str, Mineral]:
        return minerals_of(self.config)

    @property
    def pore_filling(self) -> Mineral:
        """Water, or air where TC is wanted for dry rock."""
        return self.minerals["air" if self.config.state == "dry" else "water"]

    @property
    def clay(self) -> Array:
        """The share of all the clays together."""
        return np.asarray(sum(self.clays.values()))

    @property
    def grain_share(self) -> Array:
        """The share that is left to the main grain."""
        return np.asarray(1 - self.clay - sum(self.others.values()))

    def adding(self, mineral: str, share: Values) -> "Solids":
        """The same solids, with this share more of a mineral in place of the main grain."""
        return replace(self, others={**self.others, mineral: self.others.get(mineral, 0) + share})

    def with_known(self, known: KnownSolids) -> "Solids":
        """These solids as the rest of those that are known."""
        if not known.shares:
            return self
        rest = 1 - known.total
        clays, others = ({k: v * rest for k, v in p.items()} for p in (self.clays, self.others))
        for name, share in known.shares.items():
            part = clays if name in CLAYS else others
            part[name] = part.get(name, 0) + share * ~_is_grain(self.rock, name)
        return Solids(self.config, self.rock, clays, others, known.is_whole, known.porosity)

    def grain(self, quantity: str) -> Array:
        """A property of the main mineral."""
        by_rock = [getattr(self.minerals[GRAINS.get(rock, rock)], quantity) for rock in ROCKS]
        return np.asarray(np.array([np.nan, *by_rock]).take(self.rock))

    def mean(self, quantity: str) -> Array:
        """A property of the solids, averaged by volume.

        A mineral that has no value for it counts as the main mineral.
        """
        grain = self.grain(quantity)
        parts = (*self.clays.items(), *self.others.items())
        values = ((share, getattr(self.minerals[name], quantity)) for name, share in parts)
        return np.asarray(sum((s * (v - grain) for s, v in values if not np.isnan(v)), grain))

    def share_of(self, mineral: str) -> Array:
        """The share of one mineral, as the main grain or beside it."""
        beside = {**self.clays, **self.others}.get(mineral, 0)
        return np.asarray(_is_grain(self.rock, mineral) * self.grain_share + beside)

    def modulus(self, quantity: str) -> Array:
        """An elastic modulus of the grains that bear the load, in GPa.

        It is the main grain's. Where the minerals are listed it is Hill's (1952) mean of all but
        the clays, if most of those have a modulus.
        """
        grain = self.grain(quantity)
        if not np.any(self.is_listed):
            return grain
        parts: list[tuple[Values, Values]] = [(self.grain_share, grain)]
        parts += [(s, getattr(self.minerals[name], quantity)) for name, s in self.others.items()]
        parts = [(share * ~np.isnan(value), first_known(value, 1)) for share, value in parts]
        total = np.maximum(sum(share for share, _ in parts), 1e-9)
        voigt = sum(share * value for share, value in parts) / total
        reuss = total / np.maximum(sum(share / value for share, value in parts), 1e-12)
        is_known = self.is_listed & (total > np.maximum((1 - self.clay) / 2, 1e-6))
        return np.where(is_known, (voigt + reuss) / 2, grain)

    @cached_property
    def tc(self) -> Array:
        """TC of the solids in W/(m K), as their geometric mean (Fuchs et al. 2015, eq. 9)."""
        return np.exp(self.mean("log_tc"))

    @property
    def log_density(self) -> Values:
        """What a density tool reads in the pore-free rock."""
        if self.config.porosity.matrix_density:
            return self.config.porosity.matrix_density
        unread = self.minerals["halite"].density - HALITE_LOG_DENSITY
        return np.asarray(self.mean("density") - self.share_of("halite") * unread)


def solids_of(config: Config, rock: Array, vsh: Values) -> Solids:
    """The rock's main grain, with the clay of this shale share and the config's accessories."""
    # Matrix density hardly depends on clay, so a typical share will do where VSH is missing.
    typical = sum(share * is_rock(rock, name) for name, share in TYPICAL_VSH.items())
    with_clay = is_rock(rock, *WITH_CLAY)
    clay = first_known(vsh, typical) * config.shale.clay_fraction * with_clay
    accessories = {
        name: keys.fraction * (1 - clay) * with_clay
        for name, keys in config.minerals.items()
        if keys.fraction
    }
    return Solids(config, rock, {"clay": clay}, accessories)
