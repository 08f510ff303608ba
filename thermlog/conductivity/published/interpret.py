"""The published models along a whole well: their order, and the band of the one that is taken."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, first_known, nulls
from thermlog.base.catalog import (
    IGNEOUS,
    MODEL_CODES,
    MODEL_CURVES,
    OTHER_ROCKS,
    ROCK_CODES,
    SEDIMENTS,
    Flag,
)
from thermlog.conductivity.published.models import (
    Prediction,
    predict_fixed,
    predict_fuchs,
    predict_gegenhuber,
    predict_geometric,
    predict_orlander,
)
from thermlog.conductivity.rock.interpretation import (
    ChainInputs,
    Interpretation,
    RockProfile,
    RockTypes,
    concatenated,
)
from thermlog.conductivity.rock.samples import Samples, interpret_zone
from thermlog.physics.fuchs import Equation
from thermlog.records.solids import WITH_CLAY, is_rock, solids_of

EquationSource = Callable[[str | None], Sequence[Equation]]
_ROWS_AT_ONCE = 16384  # keeps the models' many temporary arrays small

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
    ("halite", "anhydrite"): ("geometric*", "fuchs*", "fixed"),
    ("coal",): ("fixed",),
    IGNEOUS: ("geometric*", "gegenhuber"),
    OTHER_ROCKS: ("geometric",),
}

# Standard deviations of ln TC. Both are judgements.
_FLAG_ERROR, _EXTRAPOLATION_ERROR = 0.05, 0.2
_TYPICAL_POROSITY = 0.15
_TYPICAL_VSH = {"sandstone": 0.15, "shale": 0.8, "limestone": 0.05, "dolomite": 0.05, "marl": 0.4}


def interpret_as_published(
    inputs: ChainInputs, rocks: RockTypes, unknown: Array, equations: EquationSource
) -> Interpretation:
    """TC by the model that each zone names, or else by the published order for each rock.

    Every model also gives its own curve. `unknown` marks the samples whose logs fit none of the
    `rocks`, and `equations` reads the table that `fuchs.table` names.
    """
    size = len(inputs.metres)
    curves: dict[str, Array] = defaultdict(lambda: nulls(size))
    reasons: dict[str, Array] = defaultdict(lambda: np.zeros(size, bool))
    pieces = []
    for zone in inputs.zones:
        table = equations(zone.config.fuchs.table)
        for rows in zone.pieces(_ROWS_AT_ONCE):
            rock, vsh, logs = rocks.code[rows], inputs.vsh[rows], inputs.logs_at(rows)
            solids = inputs.solids(zone.config, rows, rock, vsh)
            samples = interpret_zone(solids, logs, inputs.metres[rows], vsh, table)
            predictions = {name: predict(samples) for name, predict in MODEL_FUNCTIONS.items()}
            choice = first_that_runs(samples, predictions)
            flags = inputs.flags[rows] | samples.pores.flags | samples.frame.flags | choice.flags
            flags |= unknown[rows] * Flag.EXTRAPOLATED
            error_down, error_up = log_errors(samples, choice, flags, rocks.probability[:, rows])
            pieces.append(
                RockProfile(
                    tc=choice.tc,
                    error_down=error_down,
                    error_up=error_up,
                    error_common=nulls(len(rock)),
                    model=choice.model,
                    flags=flags,
                    rock=rock,
                    shale=vsh,
                    porosity=samples.phit,
                    porosity_method=samples.pores.method,
                    saturation=samples.pores.saturation,
                    density=logs["rhob"],
                    delta=samples.frame.delta,
                    biot=samples.frame.biot,
                    unknown_rock=unknown[rows],
                    rival_rock=np.zeros_like(rock),
                    own_tc=choice.tc,
                    rival_tc=choice.tc,
                    salt_by_sonic=np.zeros(len(rock), bool),
                )
            )
            for model, each in predictions.items():
                own = {MODEL_CURVES[model]: each.tc} if model in MODEL_CURVES else {}
                for name, values in {**own, **each.curves}.items():
                    curves[name][rows] = values
            for reason, where in choice.nulls.items():
                if where.any():
                    reasons[reason][rows] = where
    return Interpretation(concatenated(pieces), dict(curves), dict(reasons), rocks)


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
