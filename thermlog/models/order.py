"""The table of the published models, and their order."""

from collections.abc import Callable, Mapping

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, nulls
from thermlog.base.catalog import IGNEOUS, MODEL_CODES
from thermlog.models.fuchs import predict_fuchs
from thermlog.models.gegenhuber import predict_gegenhuber
from thermlog.models.orlander import predict_orlander
from thermlog.models.prediction import Prediction
from thermlog.models.simple import predict_fixed, predict_geometric
from thermlog.rock.samples import Samples
from thermlog.rock.solids import is_rock

MODEL_FUNCTIONS: dict[str, Callable[[Samples], Prediction]] = {
    "orlander": predict_orlander,
    "fuchs": predict_fuchs,
    "gegenhuber": predict_gegenhuber,
    "geometric": predict_geometric,
    "fixed": predict_fixed,
}

# For each rock, the models in order. A starred one counts only where it is `preferred`.
PUBLISHED = {
    ("sandstone", "limestone", "dolomite"): ("orlander*", "fuchs*", "geometric", "fuchs"),
    ("shale", "marl"): ("fuchs*", "geometric", "fuchs"),
    ("halite", "anhydrite"): ("fuchs*", "fixed"),
    ("coal",): ("fixed",),
    IGNEOUS: ("gegenhuber",),
}


class Choice(Struct, frozen=True):
    """At each sample, the result of the model that was taken."""

    tc: Array
    model: Array  # 0 where none
    error: Array
    flags: Array
    nulls: dict[str, Array]  # where TC is null; each such sample is under one reason


def first_that_runs(samples: Samples, predictions: Mapping[str, Prediction]) -> Choice:
    """The model that the user names, or else the first in each rock's order that gives a TC."""
    size, named = len(samples.rock), samples.config.model
    tc, error, model, flags = nulls(size), nulls(size), np.zeros(size, int), np.zeros(size, int)
    reasons: dict[str, Array] = {}
    orders = [(is_rock(samples.rock, *rocks), order) for rocks, order in PUBLISHED.items()]
    for pending, order in (
        [(np.ones(size, bool), (named,))] if samples.config.names_a_paper else orders
    ):
        for step in order:
            name = step.rstrip("*")
            prediction = predictions[name]
            takes = pending & ~np.isnan(prediction.tc) & (prediction.preferred | (name == step))
            tc[takes], error[takes] = prediction.tc[takes], prediction.error[takes]
            model[takes], flags[takes] = MODEL_CODES[name], prediction.flags[takes]
            pending = pending & ~takes
        flags[pending] = prediction.flags[pending]
        for reason, where in prediction.obstacles.items():
            reasons[reason] = reasons.get(reason, False) | pending & where
            pending = pending & ~where
    nothing = np.isnan([samples.logs[log] for log in ("rhob", "nphi", "dt")] + [samples.vsh])
    no_log = np.isnan(tc) & (
        nothing.all(axis=0) & np.isnan(samples.logs["rt"]) | (samples.rock == 0)
    )
    reasons = {reason: where & ~no_log for reason, where in reasons.items()}
    reasons["no usable gamma-ray, density, neutron or sonic log"] = no_log
    return Choice(tc, model, error, flags, reasons)
