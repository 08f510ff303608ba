"""Section 10: the sediment above a log, by the compaction trends of the joint estimate."""

import math

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.catalog import ROCK_CODES
from thermlog.base.config import Config
from thermlog.conductivity.joint.mixing import feldspar_share, log_solid_tc
from thermlog.conductivity.joint.parameters import JointParameters
from thermlog.conductivity.joint.varieties import Varieties
from thermlog.physics.heat import volumetric_heat_capacity
from thermlog.physics.mixing import geometric_mean
from thermlog.records.solids import Solids, is_rock, minerals_of


class Overburden:
    """The sandstones and shales among the varieties, mixed as often as they occur."""

    def __init__(self, config: Config, dry: bool, parameters: JointParameters) -> None:
        self._parameters = parameters
        self._varieties = varieties = Varieties(config, parameters)
        odds = varieties.odds[:, 0] * is_rock(varieties.rock, "sandstone", "shale")
        odds = odds * np.isinf(varieties.soft_depth[:, 0])  # ooze lies only on the deep sea bed
        self._shares = odds / odds.sum()
        self._fluid = minerals_of(config)["air" if dry else "water"]

        vsh = float(self._shares @ varieties.shale[:, 0])
        clay, sand = vsh * config.shale.clay_fraction, parameters.sand
        solids = Solids(config, np.array(ROCK_CODES["sandstone"]), {"clay": clay}, {})
        impure = solids.adding("orthoclase", (1 - clay) * feldspar_share(sand.usual_api, sand))
        self._solid_tc = math.exp(log_solid_tc(impure, parameters))
        self._solid_capacity = solids.mean("heat_capacity")

    def usual_tc(self, burial: Array) -> Array:
        """TC in W/(m K) of the usual mixture, at depths of burial in m (eq. 10.1)."""
        porosity = self._shares @ self._varieties.trend_porosity(burial)
        return geometric_mean(porosity, self._solid_tc, self._fluid.tc)

    def tc(self, burial: Array, logged_burial: Array, logged_tc: Array) -> Array:
        """TC in W/(m K), scaled to meet some samples at the top of the log (eq. 10.2).

        What sets those samples apart from the trend, such as age or uplift, fades upward.
        """
        if not logged_tc.size:
            return self.usual_tc(burial)
        ratio = 1 / np.mean(self.usual_tc(logged_burial) / logged_tc)  # beds lie in series
        fading = np.exp(-np.abs(logged_burial[0] - burial) / self._parameters.trend.reach)
        return np.asarray(self.usual_tc(burial) * ratio**fading)

    def porosity(self, tc: Array) -> Array:
        """The porosity at which the mixture has this TC, by the inverse of eq. 10.1."""
        porosity = np.log(self._solid_tc / tc) / np.log(self._solid_tc / self._fluid.tc)
        return np.asarray(np.clip(porosity, 0, self._parameters.overburden.highest_porosity))

    def capacity(self, tc: Array) -> Array:
        """Heat capacity in MJ/(m3 K) of the mixture at the porosity that gives this TC."""
        return volumetric_heat_capacity(
            self.porosity(tc), self._solid_capacity, self._fluid.heat_capacity
        )
