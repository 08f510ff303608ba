"""The command `thermlog stress`."""

from pathlib import Path

import click

from thermlog.cli import options
from thermlog.cli.options import print_warnings


@click.command()
@options.file_argument
@options.config_options
@options.tops_option
@options.folder_option
@options.no_plots_option
@options.json_option
@options.verbose_option
def stress(
    file: Path,
    config_file: Path | None,
    settings: tuple[str, ...],
    tops: tuple[Path, ...],
    folder: Path,
    force: bool,
    no_plots: bool,
    as_json: bool,
    verbose: bool,
) -> None:
    """Compute overburden, pore pressure and effective stress.

    FILE is an output of run, or of heatflow on that, whose temperature is then used. Pore
    pressure is hydrostatic unless it is set:

    \b
    --set stress.pressure_gradient=12        MPa/km
    --set stress.pressure_table=FILE         depth and pressure
    --set stress.temperature_gradient=30     K/km, in place of a curve
    """
    from thermlog.jobs.stress import stress_job

    given = options.settings_from(config_file, settings)[1]
    guard = options.guard(force, config_file)
    summary, replaced = stress_job(file, given, folder, guard, tops=tops, plot=not no_plots)
    if as_json:
        options.echo_json(summary)
    else:
        click.echo(
            f"{summary.well}: pore pressure {summary.pore_pressure_from}, temperature from "
            f"{summary.temperature_from}. The deepest values, with depth in {summary.depth_unit}:"
        )
        options.echo_table(summary.deepest)
        click.echo(f"Wrote {(folder / summary.output).with_suffix('.*')}")
    print_warnings([*summary.warning_records, *replaced, *options.unused()], verbose)
