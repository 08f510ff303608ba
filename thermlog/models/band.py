"""The band of the published models, from the errors of the model, its inputs and the rock type."""

import numpy as np

from thermlog.base.arrays import Array, first_known
from thermlog.base.catalog import ROCK_CODES, SEDIMENTS, Flag
from thermlog.models.order import Choice
from thermlog.rock.samples import Samples, solids_of
from thermlog.rock.solids import WITH_CLAY

# Standard deviations of ln TC. Both are judgements.
_FLAG_ERROR, _EXTRAPOLATION_ERROR = 0.05, 0.2
_TYPICAL_POROSITY = 0.15
_TYPICAL_VSH = {"sandstone": 0.15, "shale": 0.8, "limestone": 0.05, "dolomite": 0.05, "marl": 0.4}


def log_errors(
    samples: Samples, choice: Choice, flags: Array, probability: Array
) -> tuple[Array, Array]:
    """Standard deviations of ln TC, below and above.

    The variances of the model, of each flag, and of having the wrong rock are added. `probability`
    has a row for each sediment.
    """
    variance = choice.error**2 + np.bitwise_count(flags) * _FLAG_ERROR**2
    variance += (flags & Flag.EXTRAPOLATED > 0) * _EXTRAPOLATION_ERROR**2
    if samples.config.model == "fixed" and samples.config.fixed.tc:
        return np.sqrt(variance), np.sqrt(variance)
    shift = _rock_shifts(samples)
    # A rock that conducts better widens only the upper side, so its share counts double there.
    down, up = (
        2 * (probability * side(shift, 0) ** 2).sum(axis=0) for side in (np.minimum, np.maximum)
    )
    return np.sqrt(variance + down), np.sqrt(variance + up)


def _rock_shifts(samples: Samples) -> Array:
    """For each sediment, the change in ln TC were the sample a typical rock of that kind."""
    codes = np.array([ROCK_CODES[rock] for rock in SEDIMENTS])
    vsh = np.array([_TYPICAL_VSH.get(rock, 0) for rock in SEDIMENTS])
    solid = solids_of(samples.config, codes, vsh).tc
    porous = np.array([rock in WITH_CLAY for rock in SEDIMENTS])
    per_porosity = porous * np.log(samples.fluid_tc / solid)
    levels = np.log(solid)[:, None] + per_porosity[:, None] * first_known(
        samples.phit, _TYPICAL_POROSITY
    )
    own = levels[np.clip(samples.rock, 1, len(SEDIMENTS)) - 1, np.arange(len(samples.rock))]
    return np.asarray(levels - own)
