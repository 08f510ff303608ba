"""The varieties of rock under one config: what their solids read, and their burial trends."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.catalog import ROCK_CODES
from thermlog.config import Config
from thermlog.joint.parameters import parameters, single
from thermlog.physics.minerals import HALITE_LOG_DENSITY
from thermlog.rock.solids import Solids, is_rock


class Response(Struct, frozen=True):
    """What a log reads in the solids of each variety: at its usual shale share, and for more."""

    usual: Array
    per_shale: Array


class Varieties:
    """Each array is a column with a row for each variety, to broadcast against samples."""

    def __init__(self, config: Config) -> None:
        table = parameters()

        def column(name: str) -> Array:
            return single([getattr(each, name) for each in table.variety]).reshape(len(code), -1)

        self.config = config
        self.code = code = np.array([ROCK_CODES[each.rock] for each in table.variety])
        self.shale, self.shale_spread = np.hsplit(column("shale"), 2)
        self.odds, self.loose = column("odds"), column("loose")
        self.surface, self.residual = column("surface"), column("residual")
        self.compaction, self.spread = column("compaction") / 1000, column("spread")
        self.exponent, self.water, self.error = map(column, ("exponent", "water", "error"))
        self.index = column("index")
        self.grains = Solids(config, code, np.zeros(len(code)))
        self.is_coal = is_rock(code, "coal")

        halite, given = is_rock(code, "halite")[:, None], config.porosity
        density = np.where(halite, HALITE_LOG_DENSITY, self._grain("density"))
        self.rhob = self._response(density, self._shale("density"), given.matrix_density)
        slowness = self._grain("dt", table.coal.dt) * column("dt")
        self.dt = self._response(
            slowness, self._shale("dt") * table.shale.dt, given.matrix_slowness
        )
        neutron = self._grain("nphi", table.coal.nphi) + column("nphi")
        self.nphi = self._response(neutron, self._shale("nphi") + table.shale.nphi)
        self.u = self._response(self._grain("u", table.coal.u), self._shale("u"))

    def porosity(self, burial: Array) -> Array:
        """The trend at a depth in m below the ground or sea bed (Athy 1930)."""
        remaining = np.exp(-self.compaction * np.maximum(burial, 0))
        return np.asarray(self.residual + (self.surface - self.residual) * remaining)

    def _grain(self, quantity: str, in_coal: float = np.nan) -> Array:
        values = self.grains.mean(quantity)[:, None]
        return np.where(np.isnan(values), in_coal, values)

    def _shale(self, quantity: str) -> float:
        clay, silt = (getattr(self.grains.minerals[name], quantity) for name in ("clay", "quartz"))
        return float(silt + self.config.shale.clay_fraction * (clay - silt))

    def _response(self, grain: Array, shale: float, matrix: float | None = None) -> Response:
        """`matrix` is the user's value for all the solids of a porous rock."""
        per_shale = shale - grain
        usual = grain + self.shale * per_shale
        if matrix:
            porous = self.compaction > 0
            usual, per_shale = np.where(porous, matrix, usual), per_shale * ~porous
        return Response(single(usual), single(per_shale))
