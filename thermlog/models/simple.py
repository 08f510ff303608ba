"""The geometric mean and a fixed value."""

import numpy as np

from thermlog.base.arrays import Array, first_known
from thermlog.models.prediction import Prediction
from thermlog.rock.samples import Samples
from thermlog.rock.solids import is_rock

VSH_ERROR = 0.1  # one standard deviation; the errors below are those of ln TC
_GEOMETRIC_ERROR = 0.13  # on the sandstone plugs of Orlander et al. (2018)
DRY_ERROR = 0.2  # on top: in dry rock, open grain contacts matter, and no log sees them
_MINERAL_ERROR = 0.15  # a judgement: natural salt and anhydrite are seldom pure
_COAL_ERROR = 0.35


def input_variance(samples: Samples) -> Array:
    """The variance of ln TC that the errors of porosity and VSH cause, by the geometric mean."""
    solids = samples.solids
    per_porosity = np.log(solids.tc / samples.fluid_tc)
    per_vsh = samples.config.shale.clay_fraction * np.log(
        solids.grain("tc") / solids.minerals["clay"].tc
    )
    return np.asarray((per_porosity * samples.pores.error) ** 2 + (per_vsh * VSH_ERROR) ** 2)


def predict_geometric(samples: Samples) -> Prediction:
    """TC as the geometric mean of the solids and the pore fluid."""
    obstacles = {
        "the geometric mean needs a porosity": np.isnan(samples.phit),
        "the geometric mean needs a shale volume, or a clean rock named": np.isnan(samples.clay),
    }
    tc = samples.geometric_tc
    own = _GEOMETRIC_ERROR**2 + DRY_ERROR**2 * (samples.config.state == "dry")
    error = np.sqrt(own + input_variance(samples))
    return Prediction(tc, error, np.zeros(len(tc), int), obstacles)


def predict_fixed(samples: Samples) -> Prediction:
    """TC as `fixed.tc` gives it, or else the mineral's own in coal, halite and anhydrite."""
    config, coal = samples.config, is_rock(samples.rock, "coal")
    own = np.where(
        coal | is_rock(samples.rock, "halite", "anhydrite"), samples.solids.grain("tc"), np.nan
    )
    given = config.fixed.tc if config.model == "fixed" and config.fixed.tc else np.nan
    tc = first_known(np.full(len(own), given), own)
    obstacles = {"the fixed model needs fixed.tc": np.isnan(tc)}
    return Prediction(
        tc, np.where(coal, _COAL_ERROR, _MINERAL_ERROR), np.zeros(len(tc), int), obstacles
    )
