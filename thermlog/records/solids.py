"""The minerals that make up the solids at each sample."""

from collections.abc import Mapping
from functools import cache, cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import asdict, replace

from thermlog.base.arrays import Array, Values, first_known
from thermlog.base.catalog import ROCK_CODES, ROCKS
from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, suggest
from thermlog.physics.minerals import HALITE_LOG_DENSITY, MINERALS, Mineral

_GRAINS = {"sandstone": "quartz", "shale": "quartz", "limestone": "calcite", "marl": "calcite"}
WITH_CLAY = ("sandstone", "shale", "limestone", "dolomite", "marl")
_TYPICAL_VSH = {"shale": 0.8, "marl": 0.4}


def is_rock(code: Array, *rocks: str) -> Array:
    """Where the rock code is that of one of these rocks."""
    return np.asarray(_by_code(rocks).take(code))


@cache
def _by_code(rocks: tuple[str, ...]) -> Array:
    return np.isin(np.arange(len(ROCKS) + 1), [ROCK_CODES[rock] for rock in rocks], kind="table")


def minerals_of(config: Config) -> dict[str, Mineral]:
    """The built-in minerals with the config's changes, and any new ones that it defines."""
    minerals = dict(MINERALS)
    for name, keys in config.minerals.items():
        given = {k: v for k, v in asdict(keys).items() if v is not None and k != "fraction"}
        if name in MINERALS:
            minerals[name] = replace(MINERALS[name], **given)
        elif given.keys() >= {"tc", "density", "specific_heat"} and keys.fraction:
            minerals[name] = Mineral(**given)
        else:
            raise ConfigError(
                f"unknown key 'minerals.{name}'. {suggest(name, MINERALS)} A new mineral needs "
                "tc, density, specific_heat and fraction."
            )
    return minerals


class Solids(Struct, frozen=True, dict=True):
    """A mixture of minerals at each sample, by their shares of the solids' volume.

    The main grain of the rock takes whatever share the listed minerals leave.
    """

    config: Config
    rock: Array
    clays: Mapping[str, Values]
    others: Mapping[str, Values]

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

    def adding(self, mineral: str, share: Values) -> "Solids":
        """The same solids, with this share more of a mineral in place of the main grain."""
        return replace(self, others={**self.others, mineral: self.others.get(mineral, 0) + share})

    def grain(self, quantity: str) -> Array:
        """A property of the main mineral."""
        by_rock = [getattr(self.minerals[_GRAINS.get(rock, rock)], quantity) for rock in ROCKS]
        return np.asarray(np.array([np.nan, *by_rock]).take(self.rock))

    def mean(self, quantity: str) -> Array:
        """A property of the solids, averaged by volume.

        A mineral that has no value for it counts as the main mineral.
        """
        grain = self.grain(quantity)
        parts = (*self.clays.items(), *self.others.items())
        values = ((share, getattr(self.minerals[name], quantity)) for name, share in parts)
        return np.asarray(sum((s * (v - grain) for s, v in values if not np.isnan(v)), grain))

    @cached_property
    def tc(self) -> Array:
        """TC of the solids in W/(m K), as their geometric mean (Fuchs et al. 2015, eq. 9)."""
        return np.exp(self.mean("log_tc"))

    @property
    def log_density(self) -> Values:
        """What a density tool reads in the pore-free rock."""
        if self.config.porosity.matrix_density:
            return self.config.porosity.matrix_density
        return np.where(is_rock(self.rock, "halite"), HALITE_LOG_DENSITY, self.mean("density"))


def solids_of(config: Config, rock: Array, vsh: Values) -> Solids:
    """The rock's main grain, with the clay of this shale share and the config's accessories."""
    # Matrix density hardly depends on clay, so a typical share will do where VSH is missing.
    typical = sum(share * is_rock(rock, name) for name, share in _TYPICAL_VSH.items())
    with_clay = is_rock(rock, *WITH_CLAY)
    clay = first_known(vsh, typical) * config.shale.clay_fraction * with_clay
    accessories = {
        name: keys.fraction * (1 - clay) * with_clay
        for name, keys in config.minerals.items()
        if keys.fraction
    }
    return Solids(config, rock, {"clay": clay}, accessories)
