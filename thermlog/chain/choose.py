"""The one choice between the joint estimate and the published models."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import astuple, replace

from thermlog.records.zones import Zone, per_sample
from thermlog.rock.interpretation import Interpretation, RockProfile


def choose(
    zones: Sequence[Zone], joint: Interpretation, published: Interpretation
) -> Interpretation:
    """The joint estimate wherever it has a TC, and the published models elsewhere.

    Under `model = "joint"` nothing stands in for it, so TC is null there instead.
    """
    is_joint = ~np.isnan(joint.profile.tc)
    pairs = zip(astuple(joint.profile), astuple(published.profile), strict=True)
    profile = RockProfile(*(np.where(is_joint, *pair) for pair in pairs))
    insists = per_sample(zones, lambda config: config.model == "joint")
    refused = insists & ~is_joint & ~np.isnan(profile.tc)
    nulls = {reason: where & ~is_joint for reason, where in published.nulls.items()}
    methods = zip(zones, joint.porosity_methods, published.porosity_methods, strict=True)
    return Interpretation(
        replace(profile, tc=np.where(refused, np.nan, profile.tc), model=profile.model * ~refused),
        {**published.model_curves, **joint.model_curves},
        nulls | {"the joint estimate is for sedimentary rock with a log": refused},
        [own if zone.config.is_joint else other for zone, own, other in methods],
        joint.by_name,
    )
