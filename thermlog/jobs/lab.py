"""The `lab` commands, from a table to a summary and a plot. No destination means no plot."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from msgspec.structs import replace

from thermlog.base.catalog import ROCKS
from thermlog.base.config import Config
from thermlog.base.config.build import named_files
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, Notice, collecting, messages, notice, warn
from thermlog.files.tables import lab as lab_tables
from thermlog.files.tables.lab import (
    equations_csv,
    equations_for,
    published_equations,
    read_measurements,
)
from thermlog.jobs.workdir.guard import Guard
from thermlog.jobs.workdir.write import write_files
from thermlog.lab import equations, flow, plugs
from thermlog.lab.strength import strength
from thermlog.records.measurements import Measurements
from thermlog.records.summaries.lab import (
    BiotFit,
    FlowSummary,
    LabSummary,
    PlugSummary,
    RefitSummary,
    StrengthSummary,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AnySummary = TypeVar("_AnySummary", bound=LabSummary)


class Destination(NamedTuple):
    """The folder for a command's output, and what may be replaced there."""

    folder: Path
    guard: Guard


def predict_job(path: Path, config: Config, to: Destination | None) -> PlugSummary:
    """`lab predict`: each model's TC for a table of plugs, dry and saturated."""
    with collecting() as notices:
        table = read_measurements(path, lab_tables.PLUGS, ["porosity"], config)
        samples = plugs.plug_samples(table, config, equations_for(config.fuchs.table))
        states = {state: plugs.predict(table, samples, state) for state in plugs.STATES}
        if "orlander" not in states["dry"].models:
            warn(
                Kind.MODEL_CANNOT_RUN,
                "The Orlander model takes a clastic or carbonate with 'biot', 'vp_dry' or "
                "'vp_saturated'.",
            )
    if not any(each.models for each in states.values()):
        raise InputError(f"{table.source}: no model can run. Shale and marl need a 'clay' column.")
    summary = _with_notices(plugs.plug_summary(table, samples, states), table, notices)
    if not to:
        return summary
    from thermlog.plots.crossplots import plug_figure

    commonest = np.bincount(samples.rock).argmax()
    grain = (ROCKS[commonest - 1], samples.solids.grain("tc")[samples.rock == commonest][0])
    fluids = {state: each.fluid_tc for state, each in states.items()}
    return _with_plot(summary, plug_figure(path.name, summary, grain, fluids), path, to, "predict")


def fit_biot_job(path: Path, config: Config, to: Destination | None, intercept: bool) -> BiotFit:
    """`lab fit-biot`: the line that gives Biot's coefficient, fitted to a table of plugs."""
    with collecting() as notices:
        table = read_measurements(path, lab_tables.PLUGS, ["biot|k_dry|vs_dry"], config)
        pairs = plugs.biot_pairs(table, config)
    summary = _with_notices(plugs.fit_biot(*pairs, intercept), table, notices)
    if not to:
        return summary
    from thermlog.plots.crossplots import biot_figure

    return _with_plot(summary, biot_figure(path.name, *pairs, summary), path, to, "biot")


def permeability_job(
    path: Path,
    config: Config,
    to: Destination | None,
    reynolds_limit: float,
    relaxivity: float | None,
) -> FlowSummary:
    """`lab permeability`: each plug's permeability from its flow tests, surface area or NMR."""
    with collecting() as notices:
        table = read_measurements(path, lab_tables.FLOW_TESTS, ["pressure|surface|t2"], config)
        found = flow.permeabilities(table, reynolds_limit, relaxivity)
    summary = _with_notices(found, table, notices)
    if not to:
        return summary
    from thermlog.plots.crossplots import permeability_figure

    return _with_plot(summary, permeability_figure(path.name, summary), path, to, "permeability")


def strength_job(path: Path, config: Config, to: Destination | None) -> StrengthSummary:
    """`lab strength`: friction angle and cohesion of each series of triaxial tests."""
    with collecting() as notices:
        table = read_measurements(
            path, lab_tables.TRIAXIAL_TESTS, ["confining", "axial|deviator"], config
        )
        series = [strength(name, tests) for name, tests in table.groups("series")]
    alone = (series[0].friction_angle_deg, series[0].cohesion_mpa) if len(series) == 1 else ()
    summary = _with_notices(StrengthSummary(series, *alone), table, notices)
    if not to:
        return summary
    from thermlog.plots.crossplots import strength_figure

    return _with_plot(summary, strength_figure(path.name, summary), path, to, "strength")


def fit_equations_job(
    group: str,
    path: Path | None,
    changes: equations.Ranges,
    seed: int,
    config: Config,
    to: Destination,
) -> RefitSummary:
    """`lab fit-equations`: refits a rock group's equations to synthetic rocks, and writes them."""
    with collecting() as notices:
        if path:
            table = read_measurements(
                path, lab_tables.MINERAL_RANGES, ["name", "low", "high"], config
            )
            changes = {**_ranges_in(table), **changes}
    ranges = equations.all_ranges(group, changes)
    rocks = equations.build_rocks(group, ranges, config)
    published = [each for each in published_equations() if each.group == group]
    fits = list(equations.refit(published, rocks, seed))
    if left_out := len(published) - len(fits):
        text = f"{left_out} equations were left out: their logs do not vary apart in these rocks."
        notices.append(notice(Kind.EQUATIONS_LEFT_OUT, text))
    output = to.folder / f"{group}_equations.csv"
    write_files(
        {output: equations_csv(fits)}, to.guard.sparing(path, *named_files(config, "fuchs"))
    )
    gaps = [errors["from_published_pct"] for each, errors in fits if each.quantity == "tc"]
    return RefitSummary(
        group=group,
        rocks=len(rocks["tc"]),
        seed=seed,
        ranges_percent=dict(ranges),
        tc_from_published_pct=float(np.mean(gaps)),
        equations={
            each.name: {
                "intercept": each.intercept,
                **each.slopes,
                "rms_pct": each.rms_percent,
                **errors,
            }
            for each, errors in fits
        },
        output=output.name,
        warnings=messages(notices),
        warning_records=tuple(notices),
    )


def _ranges_in(table: Measurements) -> equations.Ranges:
    names, limits = table.texts["name"], 100 * np.column_stack([table["low"], table["high"]])
    if (wrong := ~(np.abs(limits - limits.round()) < 1e-6).all(axis=1)).any():
        raise InputError(
            f"{table.source}, line {table.lines[wrong.argmax()]}: give both limits in "
            "whole percent."
        )
    return {
        n.lower(): (round(low), round(high)) for n, (low, high) in zip(names, limits, strict=True)
    }


def _with_notices(summary: _AnySummary, table: Measurements, notices: list[Notice]) -> _AnySummary:
    return replace(
        summary,
        columns_not_used=tuple(table.unused),
        warnings=messages(notices),
        warning_records=tuple(notices),
    )


def _with_plot(
    summary: _AnySummary, figure: "Figure", path: Path, to: Destination, ending: str
) -> _AnySummary:
    from thermlog.plots.save import figure_bytes

    name = f"{path.stem}_{ending}.png"
    write_files({to.folder / name: [figure_bytes(figure)]}, to.guard.sparing(path))
    return replace(summary, output=name)
