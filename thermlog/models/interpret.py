"""The published models along a whole well, from screened logs to an interpretation."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from thermlog.base.arrays import Array, nulls
from thermlog.base.catalog import MODEL_CURVES, Flag
from thermlog.models.band import log_errors
from thermlog.models.order import MODEL_FUNCTIONS, first_that_runs
from thermlog.physics.fuchs import Equation
from thermlog.rock.classify import classify_by_facies
from thermlog.rock.inputs import ChainInputs
from thermlog.rock.interpretation import Interpretation, RockProfile, concatenated
from thermlog.rock.samples import interpret_zone

EquationSource = Callable[[str | None], Sequence[Equation]]
_ROWS_AT_ONCE = 16384  # keeps the models' many temporary arrays small


def interpret_as_published(inputs: ChainInputs, equations: EquationSource) -> Interpretation:
    """TC by the model that each zone names, or else by the published order for each rock.

    Every model also gives its own curve. `equations` reads the table that `fuchs.table` names.
    """
    size, (rocks, unknown) = len(inputs.metres), classify_by_facies(inputs)
    curves: dict[str, Array] = defaultdict(lambda: nulls(size))
    reasons: dict[str, Array] = defaultdict(lambda: np.zeros(size, bool))
    pieces, methods = [], [Counter[str]() for _ in inputs.zones]
    for zone, used in zip(inputs.zones, methods, strict=True):
        table = equations(zone.config.fuchs.table)
        for rows in zone.pieces(_ROWS_AT_ONCE):
            rock, vsh, logs = rocks.code[rows], inputs.vsh[rows], inputs.logs_at(rows)
            samples = interpret_zone(zone.config, logs, inputs.metres[rows], rock, vsh, table)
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
            used.update(samples.pores.used)
            for model, each in predictions.items():
                own = {MODEL_CURVES[model]: each.tc} if model in MODEL_CURVES else {}
                for name, values in {**own, **each.curves}.items():
                    curves[name][rows] = values
            for reason, where in choice.nulls.items():
                if where.any():
                    reasons[reason][rows] = where
    return Interpretation(concatenated(pieces), dict(curves), dict(reasons), methods, rocks.by_name)
