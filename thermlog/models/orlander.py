"""The Orlander model on a zone's samples."""

from functools import partial

import numpy as np

from thermlog.base.catalog import Flag
from thermlog.models.prediction import Prediction, unless
from thermlog.models.simple import DRY_ERROR, input_variance
from thermlog.physics.orlander import orlander, suspended_solids
from thermlog.rock.samples import Samples
from thermlog.rock.solids import WITH_CLAY, is_rock

# Sigmas of ln TC, from the plugs of docs/validation.md. With clay bearing the load there are none,
# so that one is a judgement.
_SANDSTONE_ERROR, _CARBONATE_ERROR, _CLAY_ERROR = 0.14, 0.06, 0.3
_DRY_CARBONATE_ERROR = 0.6


def predict_orlander(samples: Samples) -> Prediction:
    """TC by eq. 7 of Orlander et al. (2018), from porosity, Biot's coefficient and clay.

    The main mineral bears the load up to `orlander.clay_threshold`, and clay does above it.
    """
    settings, solids, rock = samples.config.orlander, samples.solids, samples.rock
    phit, alpha, clay = samples.phit, samples.frame.biot, samples.clay
    obstacles = {
        "the Orlander model is for clastics and carbonates": ~is_rock(rock, *WITH_CLAY),
        "the Orlander model needs a porosity": np.isnan(phit),
        "the Orlander model needs density and sonic, and shear if biot.method says so": np.isnan(
            alpha
        ),
        "the Orlander model needs a shale volume, or a clean rock named": np.isnan(clay),
    }
    clastic = is_rock(rock, "sandstone", "shale")
    clay_bears = clay > settings.clay_threshold + 1e-12
    clay_tc = np.where(clastic, settings.clay_tc, solids.minerals["clay"].tc)
    grain_tc = solids.grain("tc")
    accessories = [(share, mineral.tc) for share, mineral in solids.accessories]
    grain = 1 - clay - sum(share for share, _ in accessories)
    other = (np.where(clay_bears, grain, clay), np.where(clay_bears, grain_tc, clay_tc))
    share, suspended_tc = suspended_solids([other, *accessories])
    volume = share * (1 - phit)
    capped = volume > alpha - phit + 1e-12
    filled_with = partial(
        orlander,
        phit,
        alpha,
        suspended_volume=np.minimum(volume, alpha - phit),
        suspended_tc=suspended_tc,
        load_bearing_tc=np.where(clay_bears, clay_tc, grain_tc),
    )
    tc, curves = unless(obstacles, filled_with(fluid_tc=samples.fluid_tc)), {}
    if samples.config.output.extra:
        dry = np.where(clastic, filled_with(fluid_tc=solids.minerals["air"].tc), np.nan)
        bearer = np.select([clay_bears, clastic, is_rock(rock, "dolomite")], [2, 1, 4], 3)
        curves = {"TC_DRY": unless(obstacles, dry), "LOADBEAR": unless(obstacles, bearer)}
    error = np.select([clay_bears, clastic], [_CLAY_ERROR, _SANDSTONE_ERROR], _CARBONATE_ERROR)
    # Dry, the model gives carbonate plugs half their TC.
    dry_carbonate = ~clastic & (samples.config.state == "dry")
    if samples.config.state == "dry":
        error = np.hypot(error, np.where(clastic, DRY_ERROR, _DRY_CARBONATE_ERROR))
    out_of_range = clay_bears & ~clastic | dry_carbonate
    flags = capped * Flag.SUSPENDED_CAPPED | out_of_range * Flag.EXTRAPOLATED
    return Prediction(
        tc,
        np.sqrt(error**2 + input_variance(samples)),
        flags * ~np.isnan(tc),
        obstacles,
        ~clay_bears & ~dry_carbonate,
        curves,
    )
