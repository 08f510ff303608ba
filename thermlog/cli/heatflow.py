"""The command `thermlog heatflow`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from thermlog.cli import batch, options
from thermlog.cli.printer import Printer
from thermlog.cli.reservoir import print_reservoir

if TYPE_CHECKING:
    from thermlog.base.notices import Notice
    from thermlog.base.units import GivenDepth
    from thermlog.jobs.batch.task import Task
    from thermlog.records.summaries.field import FieldSummary
    from thermlog.records.summaries.profiles import Bottom, HeatSummary, Target

_MOST_FACTORS = 5  # of those by which a field's fit moved TC, the largest are printed


@click.command()
@batch.inputs_argument
@click.option(
    "--field",
    "as_field",
    is_flag=True,
    help="Fit all the wells as one field. The outputs go into INPUT unless -o is given.",
)
@click.option(
    "--temperature",
    type=options.EXISTING,
    multiple=True,
    help="Measured temperature: a log, or a few points. May be repeated.",
)
@click.option(
    "--top",
    type=options.Depth(),
    metavar="Z",
    help="Fit from this depth, as 1000 or 1000m.",
)
@click.option("--base", type=options.Depth(), metavar="Z", help="Fit to this depth.")
@click.option(
    "--heat-flow",
    type=options.POSITIVE,
    metavar="MW_M2",
    help="At the surface or heatflow.depth, mW/m2.",
)
@click.option("--surface-temperature", type=options.Number(), metavar="C", help="In degC.")
@options.depths_option(
    "--at",
    "targets",
    help="Give the temperature at this depth along the hole, as 2000m or 6500ft. May be repeated.",
)
@options.depths_option(
    "--at-tvd", "vertical_targets", help="The same at a vertical depth below the log's zero."
)
@click.option(
    "--ihfc",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write each fitted interval to this CSV, in the columns of the IHFC's database.",
)
@options.wells_option
@options.config_options
@options.tops_option
@options.folder_option
@options.no_plots_option
@options.json_option
@batch.batch_options
def heatflow(
    inputs: tuple[str, ...],
    as_field: bool,
    temperature: tuple[Path, ...],
    top: "GivenDepth | None",
    base: "GivenDepth | None",
    heat_flow: float | None,
    surface_temperature: float | None,
    targets: "tuple[GivenDepth, ...]",
    vertical_targets: "tuple[GivenDepth, ...]",
    ihfc: Path | None,
    wells: Path | None,
    config_file: Path | None,
    settings: tuple[str, ...],
    tops: tuple[Path, ...],
    folder: Path,
    force: bool,
    no_plots: bool,
    as_json: bool,
    jobs: int | None,
    scheduler: str | None,
    resume: bool,
    strict: bool,
    quiet: bool,
    verbose: bool,
) -> None:
    """Model temperature from a heat flow, or find the heat flow from temperatures.

    INPUT is an output of run, a folder of them, a pattern, a log with TC, or a table of layers.
    The settings, tops and survey of run carry over.

    \b
    thermlog heatflow thermlog_out --heat-flow 65 --surface-temperature 10 --at 2000
    thermlog heatflow WELL_tc.las --temperature temperature.csv
    thermlog heatflow thermlog_out --field --temperature tests.csv --surface-temperature 10
    """
    from thermlog.jobs.batch.dispatch import two_passes
    from thermlog.jobs.batch.inputs import find_inputs
    from thermlog.jobs.field import FieldJob
    from thermlog.jobs.heatflow import HeatJob
    from thermlog.jobs.ihfc import write_ihfc
    from thermlog.jobs.workdir.fit import stale_fit_notices
    from thermlog.jobs.workdir.folder import HEATFLOW_TABLE

    if top and base and top.is_not_above(base):
        raise click.UsageError("--top must be less than --base.")
    if (top, base) != (None, None) and not temperature:
        raise click.UsageError("--top and --base choose among the depths of --temperature FILE.")
    if ihfc and (as_field or heat_flow):
        raise click.UsageError(
            "--ihfc takes heat flows that one well's own temperatures measure. Leave out "
            + ("--field, where each rests on the other wells too." if as_field else "--heat-flow.")
        )
    given = {"heatflow.heat_flow": heat_flow, "heatflow.surface_temperature": surface_temperature}
    sources = find_inputs(inputs, of_run=True)
    alone = sources == [Path(inputs[0])]
    if as_field and _is_default_folder():
        folder = Path(inputs[0]) if Path(inputs[0]).is_dir() else sources[0].parent
    job = (FieldJob if as_field else HeatJob)(
        guard=options.guard(force, config_file),
        alone=alone,
        folder=folder,
        resume=resume,
        given=options.settings_from(config_file, settings, given)[1],
        temperature=tuple({path.resolve(): path for path in temperature}.values()),
        tops=tops,
        wells=wells,
        top=top,
        base=base,
        targets=tuple(dict.fromkeys(targets)),
        vertical_targets=tuple(dict.fromkeys(vertical_targets)),
        plot=not no_plots,
    )
    tasks = job.plan(sources)
    printer = Printer(len(tasks), quiet, verbose, strict, as_json)
    field, of_field = None, list["Notice"]()
    if isinstance(job, FieldJob):
        click.get_current_context().with_resource(two_passes(tasks))
        folders = filter(Path.is_dir, map(Path, inputs))
        call = options.this_call(folder)
        field, of_field, tasks = job.fit_and_publish(tasks, folders, call, jobs, scheduler)
        if printer.shows_results:
            _print_field(field)

    def show(task: "Task") -> None:
        summary = job.summary(task.name)
        if printer.in_full:
            _print_report(summary)
        elif printer.shows_headlines:
            print(f"{summary.well}: {_headline(summary)}")
            _print_narrowing(summary)
        if alone:
            printer.say(f"Wrote {(folder / summary.output).with_suffix('.*')}")
        printer.warn_of_well(summary.well, summary.warning_records)

    outcomes = batch.run_with_progress(tasks, jobs, scheduler, printer, show)
    of_ihfc = write_ihfc(ihfc, job, tasks, outcomes) if ihfc else []
    printer.warn_of_call(
        of_ihfc,
        job.advice(tasks, outcomes),
        options.unused(len(tasks)),
        _other_folder_warning(inputs, folder),
        () if field else stale_fit_notices(folder),
        summing_up=of_field,
    )
    if as_json and field:
        options.echo_json(field)
    elif as_json:
        done = list(job.summaries(tasks, outcomes))
        for each in done if alone else [done]:
            options.echo_json(each)
    elif not alone:
        printer.say(f"{batch.count_line(outcomes)} See {folder / HEATFLOW_TABLE}.")
    printer.exit(batch.exit_status(outcomes))


def _is_default_folder() -> bool:
    return click.get_current_context().get_parameter_source("folder") == ParameterSource.DEFAULT


def _other_folder_warning(inputs: tuple[str, ...], folder: Path) -> "list[Notice]":
    """A warning if the outputs went by default to another folder than the one that was read."""
    from thermlog.base.notices import Kind, notice

    source = Path(inputs[0])
    if not _is_default_folder() or not source.is_dir() or source.resolve() == folder.resolve():
        return []
    text = f"The temperatures went to {folder}, so a report on {source} will not show them."
    return [notice(Kind.OUTPUTS_APART, text, f"For that, add -o {source}.")]


def _headline(summary: "HeatSummary") -> str:
    """A well in one line: the temperature at each target or else at its base, and the heat flow."""
    shown: list[Target | Bottom] = [*summary.at] or [summary.bottom]
    points = (_temperature_text(each, summary.depth_unit) for each in shown)
    flow = summary.adjusted_heat_flow_mw_m2 or summary.heat_flow_mw_m2
    return f"{'; '.join(points)}; {flow:.1f} mW/m2"


def _temperature_text(point: "Target | Bottom", unit: str) -> str:
    beyond = ", extrapolated" * getattr(point, "extrapolated", False)
    tvd = getattr(point, "tvd", point.depth)
    vertical = f" (TVD {tvd:.0f})" if abs(tvd - point.depth) >= 0.5 else ""
    place = f"{point.depth:g} {unit}{vertical}{beyond}"
    return f"{point.temp_model_degc:.1f} degC {options.band(point)} at {place}"


def _print_narrowing(summary: "HeatSummary") -> None:
    """Prints what would most narrow the band at the deepest target."""
    if at := max(summary.at, key=lambda each: each.tvd, default=None):
        options.print_narrowing(at, f"{at.depth:g} {summary.depth_unit}")


def _print_report(summary: "HeatSummary") -> None:
    """Prints one well's result in full."""
    unit, bottom, bridged = summary.depth_unit, summary.bottom, summary.tc_bridged_m
    error = f" +- {summary.uncertainty_mw_m2:.1f}" if summary.uncertainty_mw_m2 else ""
    meaning = " (one s.d.)" if summary.interval else ""
    click.echo(
        f"{summary.well}: heat flow {summary.heat_flow_mw_m2:.1f}{error} mW/m2 at "
        f"{summary.heat_flow_depth:g} {unit}, {summary.heat_flow_origin}{meaning}"
    )
    band = "" if summary.interval else f" {options.band(bottom)}"
    click.echo(
        f"  Temperature  {summary.surface_temperature_degc:.1f} degC at the surface, "
        f"{bottom.temp_model_degc:.1f}{band} at {bottom.depth:g} {unit}"
    )
    for target in summary.at:
        click.echo(f"  Target       {_temperature_text(target, unit)}")
    _print_narrowing(summary)
    for row in summary.intervals:
        if row.source == "config" and row.interval.startswith("Ground to "):
            click.echo(
                f"  Exchanger    {row.interval}: {row.temp_mean:.1f} degC, TC "
                f"{row.tc_along_insitu:.2f} W/(m K) along the beds, heat capacity {row.vhc:.2f} "
                f"MJ/(m3 K); {row.coverage:.0%} of it is logged"
            )
    if any(each.code == "taken_as_vertical" for each in summary.warning_records):
        click.echo("  Depth        taken as vertical")
    for label, misfit in (("Misfit", summary.misfit), ("Left out", summary.left_out_misfit)):
        if misfit:
            click.echo(
                f"  {label:<12} {misfit.rms_k:.2f} K rms, {misfit.worst_k:+.2f} K at worst, on "
                f"{misfit.points} points"
            )
    for step in summary.interval.corrections if summary.interval else ():
        flows = f"{step.before_mw_m2:.1f} to {step.after_mw_m2:.1f} mW/m2"
        click.echo(f"  Corrected    {flows} in the fitted depths, by {step.name}")
    click.echo(
        f"  TC bridged   {bridged.above:.0f} m above the log, {bridged.gaps:.0f} m of gaps, "
        f"{bridged.below:.0f} m below"
    )
    options.echo_table(
        [
            {
                "TC of": each.name,
                "times": f"{each.factor:.2f}",
                "+-": f"{each.error:.2f}",
                "+- before": f"{each.prior_error:.2f}",
            }
            for each in summary.tc_factors
        ]
    )
    print_reservoir([(row.interval, row) for row in summary.intervals])
    if summary.interval and summary.windows:
        options.echo_table(
            [
                {
                    "fit": name,
                    f"top ({unit})": f"{each.top:.1f}",
                    "base": f"{each.base:.1f}",
                    "mW/m2 there": f"{each.heat_flow_mw_m2:.1f}",
                    "+-": f"{each.uncertainty_mw_m2:.1f}",
                    "K/km": f"{each.gradient_k_km:.2f} +- {each.gradient_error_k_km:.2f}",
                    "TC": f"{each.tc_insitu:.2f} +- {each.tc_error:.2f}",
                    "readings": each.points,
                }
                for name, each in [("all", summary.interval), *enumerate(summary.windows, 1)]
            ]
        )


def _print_field(summary: "FieldSummary") -> None:
    """Prints the area's heat flow, the blind check, and what the readings showed."""
    flows = [well.heat_flow_mw_m2 for well in summary.wells]
    extremes = options.span(min(flows), max(flows))
    click.echo(
        f"Heat flow    {summary.heat_flow_mw_m2:.1f} +- {summary.uncertainty_mw_m2:.1f} mW/m2 over "
        f"the area, and {extremes} in the {len(flows)} wells, {summary.heat_flow_origin}"
    )
    if blind := summary.blind:
        gain = blind.gradient_mean_error_k - blind.mean_error_k
        click.echo(
            f"Blind check  {blind.mean_error_k:.1f} K off on average, in {blind.wells} wells, each "
            f"without its readings; the 80 % band held {blind.in_band:.0%}\n"
            f"Gradient     {blind.gradient_mean_error_k:.1f} K off with no logs, so the logs "
            f"{blind.in_words} it (by {gain:+.1f} +- {blind.gain_error_k:.1f} K)"
        )
    else:
        click.echo("Blind check  none, since that takes readings in two wells or more")
    if summary.reading_error_k:
        errors = ", ".join(f"{k:.1f} K ({kind})" for kind, k in summary.reading_error_k.items())
        click.echo(f"Readings     scatter by {errors}; {summary.outliers or 'none'} found false")
    if isinstance(own := summary.own_heat_flow_mw_m2, float):
        click.echo(f"One by one   the wells with readings have a median of {own:.1f} mW/m2")
    if misfit := summary.clear_misfit:
        click.echo(
            f"Misfit       of shape, up to {misfit.misfit_k:+.1f} +- {misfit.error_k:.1f} K at "
            f"{misfit.burial_m:.0f} m; it corrects temperature, and not TC"
        )
    moved = sorted(summary.tc_factors, key=lambda each: -abs(each.factor - 1))[:_MOST_FACTORS]
    if shown := [
        f"{e.name} x {e.factor:.2f} +- {e.error:.2f}" for e in moved if abs(e.factor - 1) > 0.01
    ]:
        click.echo(f"TC moved     {', '.join(shown)}")
