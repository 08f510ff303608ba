"""The sediment above a log, by the burial trends of the joint estimate."""

import math

import numpy as np

from thermlog.base.arrays import Array
from thermlog.config import Config
from thermlog.joint.parameters import parameters
from thermlog.joint.priors import Varieties
from thermlog.physics.heat import volumetric_heat_capacity
from thermlog.physics.mixing import geometric_mean
from thermlog.rock.solids import is_rock, minerals_of

_LOOSEST = 0.8  # porosity of mud at the sea bed


class Overburden:
    """The sandstones and shales of data/joint.toml, mixed as often as they occur."""

    def __init__(self, config: Config, dry: bool) -> None:
        table, minerals = parameters(), minerals_of(config)
        self._kinds = kinds = Varieties(config)
        odds = kinds.odds[:, 0] * is_rock(kinds.code, "sandstone", "shale")
        self._shares = odds / odds.sum()
        self._fluid = minerals["air" if dry else "water"]

        quartz, clay = minerals["quartz"], minerals["clay"]
        impure = table.sand.impurity + table.sand.per_api * table.sand.usual_api
        grain = quartz.log_tc + impure * (minerals["orthoclase"].log_tc - quartz.log_tc)
        share = float(self._shares @ kinds.shale[:, 0]) * config.shale.clay_fraction
        self._solid_tc = math.exp(grain + share * (math.log(clay.tc * table.shale.across) - grain))
        self._solid_capacity = (1 - share) * quartz.heat_capacity + share * clay.heat_capacity

    def usual_tc(self, burial: Array) -> Array:
        porosity = self._shares @ self._kinds.porosity(burial)
        return geometric_mean(porosity, self._solid_tc, self._fluid.tc)

    def tc(self, burial: Array, logged_burial: Array, logged_tc: Array) -> Array:
        """The trend, bent to meet some samples at the top of the log.

        What sets them apart, such as age or uplift, fades upward as in the joint estimate.
        """
        if not logged_tc.size:
            return self.usual_tc(burial)
        apart = 1 / np.mean(self.usual_tc(logged_burial) / logged_tc)  # beds lie in series
        fading = np.exp(-np.abs(logged_burial[0] - burial) / parameters().trend.reach)
        return np.asarray(self.usual_tc(burial) * apart**fading)

    def porosity(self, tc: Array) -> Array:
        """At which the mix conducts so."""
        porosity = np.log(self._solid_tc / tc) / np.log(self._solid_tc / self._fluid.tc)
        return np.asarray(np.clip(porosity, 0, _LOOSEST))

    def capacity(self, tc: Array) -> Array:
        """MJ/(m3 K), at that porosity."""
        return volumetric_heat_capacity(
            self.porosity(tc), self._solid_capacity, self._fluid.heat_capacity
        )
