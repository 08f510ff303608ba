"""Runs the steps of the chain in order."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import UNSET, Struct
from msgspec.structs import asdict, replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import BY_DESCRIPTION, BY_FIELD, CURVES, MODEL_CURVES, MODELS, ROCKS
from thermlog.base.config import Config, changed_lines
from thermlog.base.config.build import named_files
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, collecting, messages
from thermlog.conductivity.advice import (
    rocks_in_doubt,
    warn_of_lost_tables,
    warn_of_result,
    warn_of_setup,
)
from thermlog.conductivity.choice import interpret_by_models, warn_of_named_models
from thermlog.conductivity.joint.band import covering
from thermlog.conductivity.joint.estimate import interpret_jointly
from thermlog.conductivity.joint.parameters import JointParameters, default_parameters
from thermlog.conductivity.neighbours import formation_rocks
from thermlog.conductivity.outputs import (
    bedding_ratio,
    extent,
    flag_counts,
    interval_rows,
    rock_curves,
    shares,
    tc_curves,
    tc_figures,
    well_header,
)
from thermlog.conductivity.published.interpret import EquationSource
from thermlog.conductivity.ready import review_ready_curves
from thermlog.conductivity.rock.described import described_along, mineral_curves
from thermlog.conductivity.rock.interpretation import (
    ChainInputs,
    Interpretation,
)
from thermlog.conductivity.rock.lithology import LithologyPrior, lithology_prior
from thermlog.conductivity.rock.samples import POROSITY_METHODS
from thermlog.conductivity.rock.shale import shale_volume
from thermlog.records.checksums import table_checksums
from thermlog.records.result import WellResult, Zone
from thermlog.records.summaries.base import Input
from thermlog.records.summaries.run import Extent, FormationRocks, Null, RunSummary
from thermlog.records.well import Well
from thermlog.version import __version__
from thermlog.well.column import burial
from thermlog.well.header import is_on_land, note_taken, with_header
from thermlog.well.logs.pick import Picked, pick_logs
from thermlog.well.logs.screen import header_bit_size, screen
from thermlog.well.logs.splice import Pick
from thermlog.well.zones import config_for, formations, make_zones, reported_spans

# The warnings that may explain why a well gave no TC.
_UNUSED = (Kind.CURVE_NOT_USED, Kind.CURVE_SPARE, Kind.NO_ROWS_FOR_WELL, Kind.INTERVAL_UNUSED)
_ROUNDING = 1e-6  # m; a sample at the very surface is rock


class NoConductivityError(InputError):
    """No sample could be given a TC. The summary says what was found."""

    def __init__(self, message: str, summary: RunSummary | None = None) -> None:
        super().__init__(message)
        self.summary = summary


class ScreenedWell(Struct, frozen=True):
    """A well as far as it is read in only one way: up to the gain of its gamma ray."""

    well: Well
    zones: Sequence[Zone]
    picked: Picked
    logs: Mapping[str, Array]
    flags: Array
    burial: Array
    lithology: LithologyPrior
    described_rock: Array
    on_land: bool
    mineral_curves: dict[str, str]

    @property
    def above(self) -> Array:
        """The samples that were logged in the air or the sea."""
        return self.burial < -_ROUNDING

    def inputs(self, rival: bool = False) -> ChainInputs:
        """What the models start from. `rival` takes the other gain wherever that is in doubt."""
        well, zones, picked, lithology = self.well, self.zones, self.picked, self.lithology
        shale = shale_volume(
            well, self.logs, picked.logs, picked.api_per_count, zones, lithology, rival
        )
        logs = {**self.logs, "gr": shale.gr}
        return ChainInputs(
            zones, well.metres, self.burial, logs, self.flags, shale, lithology, self.on_land
        )


def run_chain(well: Well, config: Config, equations: EquationSource) -> WellResult:
    """The curves, summary and warnings of one well. Raises where no sample can have a TC."""
    as_read, well = well, well.without_output_of("run", "heatflow", "stress")
    given = config_for(well, config)
    well, config, taken = with_header(well, given)
    with collecting(well.notices) as notices:
        note_taken(taken)
        result = _run_steps(well, config, equations, default_parameters())
        if "TC" in result.curves:
            warn_of_lost_tables(as_read, well, result.curves["TC"])
    summary = replace(
        result.run_summary, header=taken, warnings=messages(notices), warning_records=tuple(notices)
    )
    own_equations = [equations(str(path)) for path in named_files(given, "fuchs")]
    tables = table_checksums(well, equations=own_equations)
    summary = replace(summary, settings=changed_lines(given), tables=tables)
    if not summary.coverage:
        raise NoConductivityError(_why_no_tc(well, summary), summary)
    # The config is kept as given, so that a later command can tell it from the header's datum.
    return replace(result, run_summary=summary, config=given)


def own_rocks(well: Well, config: Config, equations: EquationSource) -> list[FormationRocks]:
    """What a well tells of its formations by itself, without the rows of any `run --field`."""
    well = well.without_output_of("run", "heatflow", "stress")
    own = tuple(each.take(~each.pooled) for each in well.descriptions)
    with collecting():  # the well's run gives the warnings
        well, config, _ = with_header(replace(well, descriptions=own), config_for(well, config))
        inputs = read_well_logs(well, config).inputs()
        if len(inputs.joint_zones) == len(inputs.zones):
            return formation_rocks(inputs, interpret_jointly(inputs, default_parameters()).rocks)
        return formation_rocks(
            inputs, interpret_by_models(inputs, equations, default_parameters()).rocks
        )


def read_well_logs(well: Well, config: Config) -> ScreenedWell:
    """The well's logs, picked and screened, with all that is known of its rock."""
    depth = well.depth[well.order]
    tops = formations(well, depth)
    zones = make_zones(well, config, depth, tops)
    picked = pick_logs(well, zones)
    logs, flags = screen(picked.logs, well.metres, zones, header_bit_size(well))
    warn_of_setup(well, config, zones, logs, depth)
    buried = burial(well, config)
    logs = {name: np.where(buried < -_ROUNDING, np.nan, values) for name, values in logs.items()}
    volumes, minerals = mineral_curves(well, zones)
    described = described_along(well, tops, logs, volumes)
    lithology = lithology_prior(zones, tops, described, ~np.isnan(logs["dt"]))
    main = described.main_rock * (described.source >= BY_DESCRIPTION)
    on_land = is_on_land(well, config)
    return ScreenedWell(
        well, zones, picked, logs, flags, buried, lithology, main, on_land, minerals
    )


def _run_steps(
    well: Well, config: Config, equations: EquationSource, parameters: JointParameters
) -> WellResult:
    """Logs, then shale volume, both interpretations, the choice between them, and core."""
    read = read_well_logs(well, config)
    depth, inputs, picked = well.depth[well.order], read.inputs(), read.picked
    zones, lithology, above = inputs.zones, inputs.lithology, read.above
    tops = lithology.tops
    spans = reported_spans(well, zones, tops, depth)

    def default_tc() -> Array:
        return interpret_by_models(
            inputs.with_models(lambda _: "auto"), equations, parameters
        ).profile.tc

    chosen = rival = interpret_by_models(inputs, equations, parameters)
    if inputs.shale.in_doubt.any():
        with collecting():  # the warnings of the rival reading are not the well's
            rival = interpret_by_models(read.inputs(rival=True), equations, parameters)
        chosen = covering(chosen, rival.profile, inputs.shale.in_doubt)
    chosen = below_surface(chosen, above)
    profile = chosen.profile
    solids = [
        inputs.solids(z.config, z.rows, profile.rock[z.rows], profile.shale[z.rows]) for z in zones
    ]
    bedding = bedding_ratio(zones, profile, parameters.bedding)
    curves = rock_curves(inputs, chosen, solids)
    curves = {name: np.where(above, np.nan, values) for name, values in curves.items()}
    curves["TC_QC"] = np.nan_to_num(curves["TC_QC"])
    logs, known = {**inputs.logs, "rhob": profile.density}, ~np.isnan(profile.tc)

    match, core = None, None
    if well.core and known.any():
        from thermlog.conductivity.core.calibrate import use_core

        curves |= tc_curves(profile, zones, curves, bedding)
        profile, match, core = use_core(well, config, zones, spans, logs, curves, profile)
        if core.calibration and core.calibration.form:
            curves["TC_UNCAL"] = chosen.profile.tc
    curves |= tc_curves(profile, zones, curves, bedding)
    if known.any():
        warn_of_result(well, config, inputs, chosen, rival.profile.tc)
        warn_of_named_models(well, inputs, chosen.profile, solids, default_tc)
    unused = review_ready_curves(well, inputs, picked.sources, curves)
    in_doubt = rocks_in_doubt(well, inputs, profile)

    is_pooled = BY_FIELD in lithology.source
    reasons = sorted(chosen.nulls.items(), key=lambda pair: -pair[1].sum())
    methods = np.bincount(profile.porosity_method)[1:].tolist()
    summary = RunSummary(
        thermlog_version=__version__,
        input=Input(well.source, well.sha256),
        well=well_header(well, depth),
        logs={
            name: _log_summary(found, logs[name], depth, name in unused)
            for name, found in picked.sources.items()
        },
        mineral_curves=read.mineral_curves or UNSET,
        shale=inputs.shale.picked,
        porosity_methods={k: n for k, n in zip(POROSITY_METHODS, methods, strict=False) if n},
        rock_from_formation_names=chosen.rocks.by_name,
        rock_in_doubt=in_doubt,
        formation_rocks=UNSET if is_pooled else formation_rocks(inputs, chosen.rocks),
        nulls=[Null(why, int(at.sum()), *depth[at][[0, -1]]) for why, at in reasons if at.any()],
        can_run={
            model: extent(~np.isnan(curves[name]), depth)
            for model, name in MODEL_CURVES.items()
            if name in curves
        },
        core=core or UNSET,
        coverage=known.mean(),
        tc=tc_figures(profile.tc, depth),
        models=shares(profile.model, MODELS, known),
        rocks=shares(profile.rock, ROCKS, known),
        flags=flag_counts(profile.flags),
        intervals=interval_rows(well, spans, curves, lithology.source_of(profile.rock), depth),
        warnings=[],
    )
    kept = {
        name: curves[name] for name in CURVES if name in curves and not np.isnan(curves[name]).all()
    }
    return WellResult(
        well,
        config,
        logs,
        picked.logs,
        inputs.shale.in_api,
        kept,
        tuple(spans),
        match,
        summary,
        tuple(zones),
        tuple(solids),
        inputs.shale.end_points,
        read.described_rock,
    )


def _log_summary(picks: Sequence[Pick], usable: Array, depth: Array, is_unused: bool) -> Extent:
    """Which curves gave a log, and over which depths it was usable."""
    runs = [run for pick in picks for run in pick.runs]
    return replace(
        extent(~np.isnan(usable), depth),
        curve=", ".join(dict.fromkeys(run.curve for run in runs)),
        unit=", ".join(dict.fromkeys(run.unit.name for run in runs)),
        evidence="; ".join(dict.fromkeys(run.evidence for run in runs)),
        joins=[join for pick in picks for join in pick.joins] or UNSET,
        unused=is_unused or UNSET,
    )


def _why_no_tc(well: Well, summary: RunSummary) -> str:
    """The error for a well with no TC: the main reason, and the inputs that went unused."""
    found = ", ".join(str(log.curve) for log in summary.logs.values()) or "none"
    names = ", ".join(curve.name for curve in well.curves[1:])[:200]
    codes = [kind.name.lower() for kind in _UNUSED]
    unused = messages(each for each in summary.warning_records if each.code in codes)
    return (
        f"{well.source}: no TC at any depth: {summary.nulls[0].reason}. Logs recognised: "
        f"{found} (of {names}). Name others as in --set curves.gr=NAME, or change the "
        f"model.{''.join(f' {each}' for each in unused)}"
    )


def below_surface(chosen: Interpretation, above: Array) -> Interpretation:
    """The interpretation with no rock and no TC at the samples `above` the ground or sea bed."""
    emptied = {
        name: np.where(above, np.nan if values.dtype.kind == "f" else values.dtype.type(0), values)
        for name, values in asdict(chosen.profile).items()
    }
    nulls = {reason: where & ~above for reason, where in chosen.nulls.items()}
    return replace(
        chosen,
        profile=replace(chosen.profile, **emptied),
        nulls=nulls | {"above the ground or sea bed": above},
    )
