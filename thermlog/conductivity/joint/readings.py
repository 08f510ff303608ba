"""Section 1: the logs as the joint estimate reads them."""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple

from thermlog.base.arrays import Array, first_known, known_mean, percentile, running_mean
from thermlog.base.catalog import SEDIMENTS, Flag
from thermlog.conductivity.joint.parameters import (
    CoalParameters,
    ElectricParameters,
    JointParameters,
    ReadingParameters,
)
from thermlog.conductivity.rock.interpretation import ChainInputs
from thermlog.records.solids import KnownSolids

POROSITY_LOGS = ("rhob", "nphi", "dt")


class Readings(Struct, frozen=True):
    """What is known at each sample. The logs are in their fixed units, and NaN where missing."""

    logs: Mapping[str, Array]
    solids: KnownSolids
    index: Array  # the shale index, I of eq. 1.1
    vsh: Array  # the shale volume
    assumed_clean: Array  # where the user named a clean rock, and there is no shale log
    bad_hole: Array  # beside a washout
    may_be_coal: Array  # eq. 1.2
    named: Array  # the code of a rock that has no rival, and else 0
    burial: Array  # the depth in m at which the usual trend is read (eq. 2.3)
    by_sp: Array  # where the index is from the SP
    factor: Array  # the formation factor Rt/Rw, where there is no better log of porosity (eq. 3.8)

    def at(self, rows: slice | Array) -> "Readings":
        """The readings of some of the samples."""
        logs = {name: log[rows] for name, log in self.logs.items()}
        return Readings(logs, self.solids.at(rows), *(values[rows] for values in astuple(self)[2:]))


def read_logs(inputs: ChainInputs, parameters: JointParameters) -> Readings:
    """The screened logs, the shale index, and where coal is allowed.

    See eqs. 1.1 and 1.2.
    """
    shale, step, limits = inputs.shale, inputs.step, parameters.readings
    index = shale.vsh + (shale.index - np.clip(shale.index, 0, 1))
    index = first_known(inputs.vsh_of_minerals, index)
    may_be_coal = _may_be_coal({**inputs.logs, "index": index}, step, parameters.coal)
    reach = round(limits.washout_reach / step)
    bad_hole = running_mean(inputs.flags & Flag.WASHOUT > 0, reach) > 0
    may_be_coal &= ~_caliper_at_limit(inputs.logs, reach, limits)
    prior = inputs.lithology
    burial = inputs.burial * (parameters.trend.land_factor if inputs.on_land else 1)
    described = prior.is_described & prior.suggested[SEDIMENTS.index("coal")]
    may_be_coal |= described
    return Readings(
        dict(inputs.logs),
        prior.solids,
        index,
        inputs.vsh,
        inputs.assumed_clean,
        bad_hole,
        may_be_coal,
        prior.named,
        burial,
        shale.by_sp,
        _formation_factor(inputs, burial, parameters.electric),
    )


def _formation_factor(inputs: ChainInputs, burial: Array, table: ElectricParameters) -> Array:
    """Rt over the usual Rw, where resistivity is the only log of porosity (eq. 3.8).

    An Rw in the config gives a porosity outright, and so leaves none here.
    """
    logs = inputs.logs
    rt, (low, high) = logs["rt"], table.range
    is_alone = np.isnan(first_known(*(logs[name] for name in ("phit", *POROSITY_LOGS))))
    is_alone &= ~inputs.gives_archie(rt)
    rw = table.rw / (1 + np.maximum(burial, 0) / table.halving_depth)
    return np.where(is_alone & (low < rt) & (rt < high), rt / rw, np.nan)


def _caliper_at_limit(logs: Mapping[str, Array], reach: int, limits: ReadingParameters) -> Array:
    """Where the caliper's arms are fully open for `reach` samples, so the hole may be any size."""
    caliper = logs["caliper"]
    is_highest = caliper > (1 - limits.caliper_within) * percentile(caliper, 99.5)
    # A wider section higher up was drilled so: only a hole that was narrower above has caved.
    narrowest_above = np.fmin.accumulate(known_mean(caliper, reach))
    gauge = first_known(logs["bit_size"], np.fmax(narrowest_above, percentile(caliper, 25)))
    is_open = is_highest & (caliper > limits.caliper_over * gauge)
    return np.asarray(running_mean(running_mean(is_open, reach) > 0.99, reach) > 0)


def _may_be_coal(logs: Mapping[str, Array], step: float, coal: CoalParameters) -> Array:
    """Where the logs allow coal (eq. 1.2).

    To any one log, coal looks like a washout or like soft mud. So several logs must exist, and
    all of them must read as coal does.
    """
    light = logs["rhob"] <= coal.ranges["rhob"][1]
    known = np.array([~np.isnan(logs[name]) for name in coal.ranges])
    inside = [(logs[n] >= low) & (logs[n] <= high) for n, (low, high) in coal.ranges.items()]
    dt_around = known_mean(np.where(light, np.nan, logs["dt"]), round(coal.reach / step))
    slower = np.isnan(logs["dt"]) | (logs["dt"] > coal.slower * dt_around)
    count = known.sum(axis=0)
    enough = (count > coal.least_logs) | (count == coal.least_logs) & slower
    return np.asarray(light & np.equal(inside, known).all(axis=0) & enough)
