"""The minerals that make up the solids at each sample."""

from functools import cache, cached_property

import numpy as np
from msgspec import Struct
from msgspec.structs import asdict, replace

from thermlog.base.arrays import Array, Values
from thermlog.base.catalog import ROCK_CODES, ROCKS
from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, suggest
from thermlog.physics.minerals import HALITE_LOG_DENSITY, MINERALS, Mineral

_GRAINS = {"sandstone": "quartz", "shale": "quartz", "limestone": "calcite", "marl": "calcite"}
WITH_CLAY = ("sandstone", "shale", "limestone", "dolomite", "marl")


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
    """The rock's main grain, its accessory minerals and its clay."""

    config: Config
    rock: Array
    clay: Array  # share of the solids

    @cached_property
    def minerals(self) -> dict[str, Mineral]:
        return minerals_of(self.config)

    @property
    def pore_filling(self) -> Mineral:
        """Water, or air where TC is wanted for dry rock."""
        return self.minerals["air" if self.config.state == "dry" else "water"]

    @property
    def accessories(self) -> list[tuple[Array, Mineral]]:
        """The minerals that the config adds, each with its share of the solids."""
        return [
            (keys.fraction * (1 - self.clay) * is_rock(self.rock, *WITH_CLAY), self.minerals[name])
            for name, keys in self.config.minerals.items()
            if keys.fraction
        ]

    def grain(self, quantity: str) -> Array:
        """A property of the main mineral."""
        by_rock = [getattr(self.minerals[_GRAINS.get(rock, rock)], quantity) for rock in ROCKS]
        return np.asarray(np.array([np.nan, *by_rock]).take(self.rock))

    def mean(self, quantity: str) -> Array:
        """A property of the solids, averaged by volume.

        A mineral that has no value for it counts as the main mineral.
        """
        grain = self.grain(quantity)
        parts = [(self.clay, self.minerals["clay"]), *self.accessories]
        values = ((share, getattr(mineral, quantity)) for share, mineral in parts)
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
