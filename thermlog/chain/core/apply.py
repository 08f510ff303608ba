"""Core as a step of the chain: the models are scored against it, and TC corrected to it."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.chain.core.band import calibrated_errors
from thermlog.chain.core.calibrate import calibrate
from thermlog.chain.core.corrections import Predictors
from thermlog.chain.core.match import core_summary, match_core
from thermlog.chain.properties import bedding_ratio
from thermlog.config import Config
from thermlog.records.result import CoreMatch, Span
from thermlog.records.well import Well
from thermlog.records.zones import Zone
from thermlog.rock.interpretation import RockProfile
from thermlog.summaries.core import CoreSummary


def use_core(
    well: Well,
    config: Config,
    zones: Sequence[Zone],
    spans: Sequence[Span],
    logs: Mapping[str, Array],
    curves: Mapping[str, Array],
    profile: RockProfile,
) -> tuple[RockProfile, CoreMatch | None, CoreSummary]:
    """The profile, calibrated if the config asks; the core beside the log; and the scores."""
    assert well.core
    curves = {**curves, "TC": profile.tc, "TC_ALONG": profile.tc * bedding_ratio(zones, profile)}
    matched = match_core(well, well.core, config, zones, well.depth[well.order], curves)
    match, summary = matched.core, core_summary(matched, spans)
    if not (summary.points and config.core.calibrate):
        return profile, match if summary.points else None, summary
    variables = {name.upper(): logs[name] for name in ("gr", "rhob", "nphi", "dt")}
    predictors = Predictors(well.metres, profile.tc, profile.rock, variables, spans)
    fit, correction = calibrate(matched, predictors, config.core.window / well.depth_unit.factor)
    if correction:
        # Core along the bedding cannot vouch for the TC across it.
        across = not well.core.along_bedding
        errors = np.array([profile.error_down, profile.error_up])
        down, up = calibrated_errors(
            errors, correction.shift, predictors, correction.evidence, may_narrow=across
        )
        tc, own_tc, rival_tc = (
            each * np.exp(correction.shift)
            for each in (profile.tc, profile.own_tc, profile.rival_tc)
        )
        profile = replace(profile, tc=tc, own_tc=own_tc, rival_tc=rival_tc)
        # Core shows the basin's level, so what it takes from the band comes from the common part.
        gained = np.maximum((errors**2).mean(axis=0) - (down**2 + up**2) / 2, 0)
        common = np.sqrt(np.maximum(profile.error_common**2 - gained, 0))
        profile = replace(profile, error_down=down, error_up=up, error_common=common)
        match = replace(match, predicted={**match.predicted, "calibrated": correction.held_out})
    return profile, match, replace(summary, calibration=fit)
