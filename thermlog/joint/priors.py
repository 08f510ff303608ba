"""Section 2: the varieties of rock, and their shale share and porosity before any log is read."""

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.catalog import ROCK_CODES
from thermlog.config import Config
from thermlog.joint.parameters import parameters, single
from thermlog.rock.solids import Solids


class Varieties:
    """The varieties of data/joint.toml, with the minerals of one config.

    Each parameter is a column with a row for each variety, so that it broadcasts against samples.
    """

    def __init__(self, config: Config) -> None:
        table = parameters().variety

        def column(name: str) -> Array:
            return single([getattr(each, name) for each in table]).reshape(len(table), -1)

        self.config = config
        self.rock = np.array([ROCK_CODES[each.rock] for each in table])
        self.grains = Solids(config, self.rock, np.zeros(len(table)))  # with no shale
        self.odds = column("odds")  # eq. 2.1
        self.soft_depth = column("soft_depth")
        self.shale, self.shale_spread = np.hsplit(column("shale"), 2)  # eq. 2.2
        self.surface_porosity = column("surface_porosity")
        self.residual_porosity = column("residual_porosity")
        self.compaction = column("compaction") / 1000  # 1/m
        self.porosity_spread = column("porosity_spread")
        self.highest_porosity = column("highest_porosity")
        self.loose_exponent = column("loose_exponent")
        self.sonic_exponent, self.tc_error = column("sonic_exponent"), column("tc_error")
        self.index_offset, self.nphi_offset = column("index_offset"), column("nphi_offset")
        self.dt_factor, self.scatter_factor = column("dt_factor"), column("scatter_factor")
        self.water_saturation = column("water_saturation")

    def log_odds(self, burial: Array) -> Array:
        """ln of the prior odds at a depth of burial in m. Ooze does not stay soft (eq. 2.1)."""
        return np.asarray(np.log(self.odds) - np.maximum(burial, 0) / self.soft_depth)

    def prior_excess_shale(self, assumed_clean: Array) -> Array:
        """Prior mean of the shale share less the variety's usual share (eq. 2.2)."""
        return np.where(assumed_clean, -self.shale, single(0))

    def trend_porosity(self, burial: Array) -> Array:
        """Prior porosity at a depth in m below the ground or sea bed (eq. 2.3; Athy 1930)."""
        remaining = np.exp(-self.compaction * np.maximum(burial, 0))
        compactable = self.surface_porosity - self.residual_porosity
        return np.asarray(self.residual_porosity + compactable * remaining)

    def trend_scatter(self, trend_porosity: Array) -> Array:
        """Scatter of porosity about its trend (eq. 2.4)."""
        return np.asarray(self.porosity_spread * (trend_porosity + parameters().trend.floor))
