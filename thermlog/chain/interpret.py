"""Runs the steps of the chain in order."""

from collections.abc import Sequence

import numpy as np
from msgspec import UNSET
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import CURVES, MODEL_CURVES, MODELS, P90_SIGMAS, ROCKS
from thermlog.base.errors import InputError
from thermlog.chain.advice import advice, setup_advice
from thermlog.chain.choose import EquationSource, estimate
from thermlog.chain.summary import (
    extent,
    flag_counts,
    interval_rows,
    shares,
    tc_figures,
    well_header,
)
from thermlog.config import Config, keys_set
from thermlog.depth.column import burial
from thermlog.logs.pick import pick_logs
from thermlog.logs.screen import header_bit_size, screen
from thermlog.logs.splice import Pick
from thermlog.notices import collecting, less_advice_on, messages
from thermlog.records.result import WellResult
from thermlog.records.well import Well
from thermlog.records.zones import (
    config_for,
    formations,
    make_zones,
    per_sample,
    reported_spans,
)
from thermlog.rock.lithology import guide_from
from thermlog.rock.shale import shale_volume
from thermlog.rock.solids import minerals_of
from thermlog.summaries.base import Input
from thermlog.summaries.run import Extent, Null, RunSummary
from thermlog.version import __version__


class NoConductivityError(InputError):
    """No sample could be given a TC."""

    def __init__(self, message: str, facts: RunSummary | None = None) -> None:
        super().__init__(message)
        self.summary = facts


def run_chain(well: Well, config: Config, equations: EquationSource) -> WellResult:
    well = well.without_output_of("run", "heatflow", "stress")
    with collecting(well.notices) as notices:
        result = _run_steps(well, config_for(well, config), equations)
    notices = less_advice_on(keys_set(result.config), notices)
    facts = replace(result.run_summary, warnings=messages(notices), warning_records=tuple(notices))
    if not facts.coverage:
        raise NoConductivityError(_why_nothing(well, facts), facts)
    return replace(result, run_summary=facts)


def _run_steps(well: Well, config: Config, equations: EquationSource) -> WellResult:
    order, metres = well.order, well.metres
    depth = well.depth[order]
    tops = formations(well, depth)
    zones = make_zones(well, config, depth, tops)
    spans = reported_spans(well, zones, tops, depth)

    picked = pick_logs(well, zones)
    raw = picked.logs
    logs, flags = screen(raw, metres, zones, header_bit_size(well))
    logs["api_per_count"] = picked.api_per_count
    setup_advice(well, zones, logs, depth)
    shale = shale_volume(well, depth, logs, raw, zones)
    buried = burial(well, config, well.survey)
    estimated = estimate(
        zones, logs, flags, shale, guide_from(zones, tops), metres, buried, equations
    )
    curves, rocks = estimated.curves, estimated.rocks
    if estimated.joint:
        logs["rhob"] = np.where(estimated.joint.spoiled, np.nan, logs["rhob"])

    known = ~np.isnan(curves["TC"])
    match, core = None, None
    if well.core and known.any():
        from thermlog.chain.core.apply import use_core

        match, core = use_core(well, config, zones, spans, depth, logs, curves, rocks)
    down, up = curves.pop("down"), curves.pop("up")
    curves["TC_P10"] = curves["TC"] * np.exp(-P90_SIGMAS * down)
    curves["TC_P90"] = curves["TC"] * np.exp(P90_SIGMAS * up)
    best = per_sample(zones, _best_conductor)
    curves["TC_P90"] = np.minimum(curves["TC_P90"], np.maximum(best, curves["TC"]))
    curves["TDIFF"] = curves["TC"] / curves["VHC"]
    if known.any():
        advice(logs, curves, shale, estimated, depth, well.depth_unit)
    facts = RunSummary(
        thermlog_version=__version__,
        input=Input(well.source, well.sha256),
        well=well_header(well, depth),
        logs={
            name: _log_summary(found, logs[name], depth) for name, found in picked.sources.items()
        },
        shale=shale.picked,
        porosity_methods=dict(estimated.porosity_methods),
        rock_from_formation_names=rocks.by_name,
        nulls=[
            Null(why, int(at.sum()), depth[at][0], depth[at][-1])
            for why, at in sorted(estimated.missing.items(), key=lambda pair: -pair[1].sum())
        ],
        can_run={
            model: extent(~np.isnan(curves[name]), depth)
            for model, name in MODEL_CURVES.items()
            if name in curves
        },
        core=core or UNSET,
        coverage=known.mean(),
        tc=tc_figures(curves["TC"], depth),
        models=shares(curves["TC_MODEL"], MODELS, known),
        rocks=shares(curves["ROCK"], ROCKS, known),
        flags=flag_counts(curves["TC_QC"].astype(int)),
        intervals=interval_rows(well, spans, curves, depth),
        warnings=[],
    )
    kept = {
        name: curves[name] for name in CURVES if name in curves and not np.isnan(curves[name]).all()
    }
    return WellResult(well, config, logs, raw, kept, tuple(spans), match, facts)


def _best_conductor(config: Config) -> float:
    """No band reaches past it, but those of the published models stay as they were pinned."""
    minerals = minerals_of(config)
    return (
        max(minerals[name].tc for name in ("quartz", *config.minerals))
        if config.is_joint
        else np.inf
    )


def _log_summary(picks: Sequence[Pick], usable: Array, depth: Array) -> Extent:
    runs = [run for pick in picks for run in pick.runs]
    return replace(
        extent(~np.isnan(usable), depth),
        curve=", ".join(dict.fromkeys(run.curve for run in runs)),
        unit=", ".join(dict.fromkeys(run.unit.name for run in runs)),
        evidence="; ".join(dict.fromkeys(run.evidence for run in runs)),
        joins=[join for pick in picks for join in pick.joins] or UNSET,
    )


def _why_nothing(well: Well, facts: RunSummary) -> str:
    found = ", ".join(str(log.curve) for log in facts.logs.values()) or "none"
    names = ", ".join(curve.name for curve in well.curves[1:])[:200]
    unused = "".join(f" {warning}" for warning in facts.warnings if "not used" in warning)
    return (
        f"{well.source}: no TC at any depth: {facts.nulls[0].reason}. Logs recognised: "
        f"{found} (of {names}). Name others as in --set curves.gr=NAME, or change the "
        f"model.{unused}"
    )
