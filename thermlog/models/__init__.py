"""The table of the published models, and their order."""

from collections.abc import Callable, Mapping

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, nulls
from thermlog.base.catalog import IGNEOUS, MODEL_CODES
from thermlog.models.fuchs import estimate_fuchs
from thermlog.models.gegenhuber import estimate_gegenhuber
from thermlog.models.orlander import estimate_orlander
from thermlog.models.prediction import Estimate
from thermlog.models.simple import estimate_fixed, estimate_geometric
from thermlog.rock.samples import Samples
from thermlog.rock.solids import is_rock

ESTIMATORS: dict[str, Callable[[Samples], Estimate]] = {
    "orlander": estimate_orlander,
    "fuchs": estimate_fuchs,
    "gegenhuber": estimate_gegenhuber,
    "geometric": estimate_geometric,
    "fixed": estimate_fixed,
}

# For each rock, the models in order. A starred one counts only where its estimate is `at_home`.
PUBLISHED = {
    ("sandstone", "limestone", "dolomite"): ("orlander*", "fuchs*", "geometric", "fuchs"),
    ("shale", "marl"): ("fuchs*", "geometric", "fuchs"),
    ("halite", "anhydrite"): ("fuchs*", "fixed"),
    ("coal",): ("fixed",),
    IGNEOUS: ("gegenhuber",),
}


class Choice(Struct, frozen=True):
    tc: Array
    model: Array  # 0 where none
    error: Array
    flags: Array
    missing: dict[str, Array]  # each null sample under one reason


def choose(samples: Samples, estimates: Mapping[str, Estimate]) -> Choice:
    size, named = len(samples.rock), samples.config.model
    tc, error, model, flags = nulls(size), nulls(size), np.zeros(size, int), np.zeros(size, int)
    missing: dict[str, Array] = {}
    orders = [(is_rock(samples.rock, *rocks), order) for rocks, order in PUBLISHED.items()]
    for pending, order in (
        [(np.ones(size, bool), (named,))] if samples.config.names_a_paper else orders
    ):
        for step in order:
            name = step.rstrip("*")
            estimate = estimates[name]
            takes = pending & ~np.isnan(estimate.tc) & (estimate.at_home | (name == step))
            tc[takes], error[takes] = estimate.tc[takes], estimate.error[takes]
            model[takes], flags[takes] = MODEL_CODES[name], estimate.flags[takes]
            pending = pending & ~takes
        flags[pending] = estimate.flags[pending]
        for reason, where in estimate.obstacles.items():
            missing[reason] = missing.get(reason, False) | pending & where
            pending = pending & ~where
    nothing = np.isnan([samples.logs[log] for log in ("rhob", "nphi", "dt")] + [samples.vsh])
    no_log = np.isnan(tc) & (
        nothing.all(axis=0) & np.isnan(samples.logs["rt"]) | (samples.rock == 0)
    )
    missing = {reason: where & ~no_log for reason, where in missing.items()}
    missing["no usable gamma-ray, density, neutron or sonic log"] = no_log
    return Choice(tc, model, error, flags, missing)
