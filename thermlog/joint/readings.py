"""The logs as the joint estimate reads them, with what each sample's neighbours add."""

from collections.abc import Mapping

import numpy as np

from thermlog.base.arrays import Array, known_mean, running_mean
from thermlog.base.catalog import Flag
from thermlog.joint.parameters import parameters
from thermlog.rock.shale import Shaliness

POROSITY_LOGS = ("rhob", "nphi", "dt")
_BESIDE_WASHOUT = 1.5  # m
_DROPOUT = 1  # m to either side, about what a resistivity tool sees
_SAME_BED = 2  # factor within which resistivity stays in one bed


def joint_readings(
    logs: Mapping[str, Array], flags: Array, shale: Shaliness, clean: Array, step: float
) -> dict[str, Array]:
    """`clean` marks named rock with no shale log."""
    readings = {name: logs[name] for name in (*POROSITY_LOGS, "pef", "rt", "phit")} | {
        # By the user's transform, and beyond 0 to 1 as the log runs on.
        "index": shale.vsh + (shale.index - np.clip(shale.index, 0, 1)),
        "share": np.where(clean, 0, shale.vsh),
        "api": logs["gr"],
        "clean": clean,
        "rough": running_mean(flags & Flag.WASHOUT > 0, round(_BESIDE_WASHOUT / step)) > 1e-9,
    }
    readings |= _across_dropouts(readings, step)
    return readings | {"coal": _could_be_coal(readings, step)}


def _across_dropouts(logs: Mapping[str, Array], step: float) -> dict[str, Array]:
    """Where resistivity alone is left, and shows that the bed goes on, its other logs stand in."""
    names, reach = ("index", *POROSITY_LOGS), round(_DROPOUT / step)
    silent = np.logical_and.reduce([np.isnan(logs[name]) for name in names])
    if not (silent & ~np.isnan(logs["rt"])).any():
        return {}
    beside = known_mean(np.where(silent, np.nan, np.log(logs["rt"])), reach)
    same_bed = silent & (np.abs(np.log(logs["rt"]) - beside) < np.log(_SAME_BED))
    return {name: np.where(same_bed, known_mean(logs[name], reach), logs[name]) for name in names}


def _could_be_coal(logs: Mapping[str, Array], step: float) -> Array:
    """To any one log, coal looks like a washout or soft mud. So several must agree, and all."""
    coal = parameters().coal
    light = logs["rhob"] <= coal.reads["rhob"][1]
    if not light.any():
        return np.asarray(light)
    known = np.array([~np.isnan(logs[name]) for name in coal.reads])
    inside = [
        (logs[name] >= low) & (logs[name] <= high) for name, (low, high) in coal.reads.items()
    ]
    around = known_mean(np.where(light, np.nan, logs["dt"]), round(coal.around / step))
    count = known.sum(axis=0)
    stands_out = (count > coal.logs) | np.isnan(logs["dt"]) | (logs["dt"] > coal.slower * around)
    return np.asarray(
        light & np.equal(inside, known).all(axis=0) & (count >= coal.logs) & stands_out
    )
