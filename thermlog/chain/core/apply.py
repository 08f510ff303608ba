"""Core as a step of the chain: the models are scored against it, and TC corrected to it."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.chain.core.band import calibrated_errors
from thermlog.chain.core.calibrate import calibrate
from thermlog.chain.core.corrections import Predictors
from thermlog.chain.core.match import core_summary, match_core
from thermlog.config import Config
from thermlog.records.result import CoreMatch, Span
from thermlog.records.well import Well
from thermlog.records.zones import (
    Zone,
)
from thermlog.rock.classify import Rocks
from thermlog.summaries.core import CoreSummary


def use_core(
    well: Well,
    config: Config,
    zones: Sequence[Zone],
    spans: Sequence[Span],
    depth: Array,
    logs: Mapping[str, Array],
    curves: dict[str, Array],
    rocks: Rocks,
) -> tuple[CoreMatch | None, CoreSummary]:
    """Scores the models and, if asked, corrects TC and its errors in `curves`."""
    assert well.core
    matched = match_core(well, well.core, config, zones, depth, curves)
    match, summary = matched.core, core_summary(matched, spans)
    if not (summary.points and config.core.calibrate):
        return match if summary.points else None, summary
    variables = {name.upper(): logs[name] for name in ("gr", "rhob", "nphi", "dt")}
    along = Predictors(well.metres, curves["TC"], rocks.code, variables, spans)
    fit, correction = calibrate(matched, along, config.core.window / well.depth_unit.factor)
    if fit.form:
        curves["TC_UNCAL"] = along.tc
    if correction:
        # Core along the bedding cannot vouch for the TC across it.
        across = not well.core.along_bedding
        errors = np.array([curves["down"], curves["up"]])
        curves["down"], curves["up"] = calibrated_errors(
            errors, correction.shift, along, correction.evidence, may_narrow=across
        )
        curves["TC"] = along.tc * np.exp(correction.shift)
        match = replace(match, predicted={**match.predicted, "calibrated": correction.held_out})
    return match, replace(summary, calibration=fit)
