"""Section 1: the logs as the joint estimate reads them."""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple

from thermlog.base.arrays import Array, first_known, known_mean, percentile, running_mean
from thermlog.base.catalog import SEDIMENTS, Flag
from thermlog.conductivity.joint.parameters import (
    CoalParameters,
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

    def at(self, rows: slice | Array) -> "Readings":
        """The readings of some of the samples."""
        logs = {name: log[rows] for name, log in self.logs.items()}
        return Readings(logs, self.solids.at(rows), *(values[rows] for values in astuple(self)[2:]))


def read_logs(inputs: ChainInputs, parameters: JointParameters) -> Readings:
    """The screened logs with short dropouts filled, the shale index, and where coal is allowed.

    See eqs. 1.1 and 1.2.
    """
    shale, step, limits = inputs.shale, inputs.step, parameters.readings
    index = shale.vsh + (shale.index - np.clip(shale.index, 0, 1))
    index = first_known(inputs.vsh_of_minerals, index)
    filled = _fill_dropouts({**inputs.logs, "index": index}, step, limits)
    may_be_coal, index = _may_be_coal(filled, step, parameters.coal), filled.pop("index")
    reach = round(limits.washout_reach / step)
    bad_hole = running_mean(inputs.flags & Flag.WASHOUT > 0, reach) > 0
    may_be_coal &= ~_caliper_at_limit(inputs.logs, reach, limits)
    prior = inputs.lithology
    described = prior.is_described & prior.suggested[SEDIMENTS.index("coal")]
    may_be_coal |= described
    return Readings(
        filled,
        prior.solids,
        index,
        inputs.vsh,
        inputs.assumed_clean,
        bad_hole,
        may_be_coal,
        prior.named,
    )


def _caliper_at_limit(logs: Mapping[str, Array], reach: int, limits: ReadingParameters) -> Array:
    """Where the caliper's arms are fully open for `reach` samples, so the hole may be any size."""
    caliper = logs["caliper"]
    is_highest = caliper > (1 - limits.caliper_within) * percentile(caliper, 99.5)
    # A wider section higher up was drilled so: only a hole that was narrower above has caved.
    narrowest_above = np.fmin.accumulate(known_mean(caliper, reach))
    gauge = first_known(logs["bit_size"], np.fmax(narrowest_above, percentile(caliper, 25)))
    is_open = is_highest & (caliper > limits.caliper_over * gauge)
    return np.asarray(running_mean(running_mean(is_open, reach) > 0.99, reach) > 0)


def _fill_dropouts(
    logs: dict[str, Array], step: float, limits: ReadingParameters
) -> dict[str, Array]:
    """The logs, filled from nearby samples where only resistivity is left and it does not change.

    A steady resistivity shows that the same bed goes on through the dropout.
    """
    names = ("index", *POROSITY_LOGS)
    missing = np.logical_and.reduce([np.isnan(logs[name]) for name in names])
    if not (missing & ~np.isnan(logs["rt"])).any():
        return logs
    reach, log_rt = round(limits.dropout_reach / step), np.log(logs["rt"])
    nearby = known_mean(np.where(missing, np.nan, log_rt), reach)
    same_bed = missing & (np.abs(log_rt - nearby) < np.log(limits.same_bed))
    return logs | {n: np.where(same_bed, known_mean(logs[n], reach), logs[n]) for n in names}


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
