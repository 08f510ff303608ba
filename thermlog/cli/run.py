"""The command `thermlog run`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from thermlog.base.catalog import MODEL_CHOICES
from thermlog.base.notices import counted
from thermlog.cli import batch, options
from thermlog.cli.printer import Printer

if TYPE_CHECKING:
    from thermlog.jobs.batch.task import Task
    from thermlog.records.summaries.run import CoreSummary, RunSummary


@click.command()
@batch.inputs_argument
@options.config_options
@options.folder_option
@click.option(
    "--model",
    type=click.Choice(MODEL_CHOICES),
    help="The model outside any interval that names its own.",
)
@options.tops_option
@options.lithology_option
@click.option(
    "--core", type=options.EXISTING, help="TC measured on core, to compare with or calibrate to."
)
@options.wells_option
@click.option("--merge", is_flag=True, help="Make one well of the files that name the same one.")
@click.option("--field", is_flag=True, help="Let the wells share what each formation is made of.")
@options.no_plots_option
@options.plot_format_option
@click.option(
    "--plot-top",
    type=options.Number(),
    metavar="Z",
    help="Plot from this depth, in the well's unit.",
)
@click.option("--plot-base", type=options.Number(), metavar="Z", help="Plot to this depth.")
@click.option("--plot-intervals", is_flag=True, help="Add a plot of each formation or interval.")
@click.option("--plot-models", is_flag=True, help="Give each model's own TC a track.")
@click.option(
    "--qc", is_flag=True, help="Draw a sheet of picks and crossplots, even with --no-plots."
)
@batch.batch_options
def run(
    inputs: tuple[str, ...],
    config_file: Path | None,
    settings: tuple[str, ...],
    folder: Path,
    force: bool,
    model: str | None,
    tops: tuple[Path, ...],
    lithology: tuple[Path, ...],
    core: Path | None,
    wells: Path | None,
    merge: bool,
    field: bool,
    no_plots: bool,
    plot_format: str,
    plot_top: float | None,
    plot_base: float | None,
    plot_intervals: bool,
    plot_models: bool,
    qc: bool,
    jobs: int | None,
    scheduler: str | None,
    resume: bool,
    strict: bool,
    quiet: bool,
    verbose: bool,
) -> None:
    """Compute TC, and write a LAS, a plot and tables for each well.

    INPUT is a LAS, DLIS, LIS or JSON log, a table of logs, a folder, or a pattern such as "*.las".
    """
    from thermlog.jobs.batch.dispatch import two_passes
    from thermlog.jobs.batch.inputs import find_inputs
    from thermlog.jobs.run import Plots, RunJob
    from thermlog.jobs.run_field import RunFieldJob
    from thermlog.jobs.workdir.folder import LITHOLOGY_TABLE, WELLS_TABLE

    if plot_top is not None and plot_base is not None and plot_top >= plot_base:
        raise click.UsageError("--plot-top must be less than --plot-base.")
    config = options.config_from(config_file, settings, {"model": model})
    plots = Plots(plot_format, plot_top, plot_base, plot_intervals, plot_models, qc, not no_plots)
    job = (RunFieldJob if field else RunJob)(
        folder=folder,
        guard=options.guard(force, config_file),
        resume=resume,
        config=config,
        tops=tops,
        lithology=lithology,
        core=core,
        wells=wells,
        merge=merge,
        plots=plots if qc or not no_plots else None,
    )
    tasks = job.plan(find_inputs(inputs))
    printer = Printer(len(tasks), quiet, verbose, strict)
    if isinstance(job, RunFieldJob):
        click.get_current_context().with_resource(two_passes(tasks))
        shared, tasks = job.share_rocks(tasks, jobs, scheduler)
        if shared:
            printer.say(
                f"The wells share the rock of {counted(len(shared), 'formation')}. "
                f"See {folder / LITHOLOGY_TABLE}."
            )

    def show(task: "Task") -> None:
        summary = job.summary(task.name)
        if printer.in_full:
            _print_report(summary)
        elif printer.shows_headlines:
            print(_headline(summary))
        printer.warn_of_well(summary.well.name, summary.warning_records)

    outcomes = batch.run_with_progress(tasks, jobs, scheduler, printer, show)
    idle = ["plot_intervals", "plot_models", *("plot_format", "plot_top", "plot_base") * (not qc)]
    printer.warn_of_call(
        job.advice(tasks, outcomes),
        options.unused(len(tasks)),
        options.unused_flags("with --no-plots", *idle * no_plots),
    )
    if len(tasks) > 1:
        printer.say(f"{batch.count_line(outcomes)} See {folder / WELLS_TABLE}.")
    elif not outcomes[0].error:
        done = "Up to date, skipped:" if outcomes[0].skipped else "Wrote"
        printer.say(f"{done} {folder / tasks[0].name}_*")
    printer.exit(batch.exit_status(outcomes))


def _headline(summary: "RunSummary") -> str:
    well = summary.well
    return (
        f"{well.name}: TC {summary.tc.harmonic_mean:.2f} W/(m K), harmonic mean of "
        f"{well.top:.0f} to {well.base:.0f} {well.depth_unit}"
    )


def _print_report(summary: "RunSummary") -> None:
    """Prints one well's result in full, by `print` so that the progress bar moves aside."""
    used = (log for log in summary.logs.values() if log.share and not log.unused)
    tc, logs = summary.tc, ", ".join(str(log.curve) for log in used)
    print(_headline(summary))
    print(f"  TC        median {tc.median:.2f}, from {tc.minimum:.2f} to {tc.maximum:.2f}")
    print(f"  Coverage  {summary.coverage:.1%} of {summary.well.samples} samples")
    for null in summary.nulls[:3]:
        print(f"            {null.samples} null: {null.reason}")
    print(f"  Logs      {logs}")
    print(f"  Rocks     {options.shares(summary.rocks)}")
    print(f"  Models    {options.shares(summary.models)}")
    if summary.core:
        _print_core(summary.core)


def _print_core(core: "CoreSummary") -> None:
    """Prints each model's error against the core, and that of any calibration."""
    fit = core.calibration
    for name, score in (core.models or {}).items():
        name = "before calibration" if name == "result" and fit else name
        print(
            f"  Core      {name}: bias {score.bias:+.2f}, mean error "
            f"{score.mean_error_percent:.1f}%, RMSE {score.rmse:.2f} on {score.points} points"
        )
    if fit and fit.applied and fit.cross_validated and fit.core_mean_alone:
        print(
            f"  Calibrated by a {fit.form}: mean error "
            f"{fit.cross_validated.mean_error_percent:.1f}% cross-validated; the core's mean "
            f"alone gives {fit.core_mean_alone.mean_error_percent:.1f}%"
        )
    if fit and fit.applied and fit.without_outliers:
        print(
            f"  Without the outliers, the error is {fit.without_outliers.mean_error_percent:.1f}%"
        )
