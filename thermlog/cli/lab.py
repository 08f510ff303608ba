"""The commands under `thermlog lab`."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from thermlog.base.catalog import ROCK_GROUPS
from thermlog.cli import options
from thermlog.cli.options import print_warnings

if TYPE_CHECKING:
    from thermlog.jobs.lab import Destination
    from thermlog.records.summaries.lab import LabSummary, RefitSummary


@click.group()
def lab() -> None:
    """Work on tables of core measurements, and fit your own equations."""


def _table_options(command: options.Command) -> options.Command:
    for option in (options.json_option, options.no_plots_option, options.folder_option):
        command = option(command)
    return click.argument("table", type=options.FILE)(command)


@lab.command()
@_table_options
@options.config_options
def predict(
    table: Path,
    folder: Path,
    force: bool,
    no_plots: bool,
    as_json: bool,
    config_file: Path | None,
    settings: tuple[str, ...],
) -> None:
    """Predict TC of core plugs, dry and saturated, by each model.

    TABLE needs porosity, and rock (or --set rock=NAME). Other columns: sample, clay, biot,
    dry_density, vp_dry, vs_dry, vp_saturated, vs_saturated, and tc_dry and tc_saturated to score
    against. Put units in the headings, as in "vp_dry (km/s)".
    """
    from thermlog.jobs.lab import predict_job

    config = options.config_from(config_file, settings)
    to = None if no_plots else _destination(folder, force, config_file)
    summary = predict_job(table, config, to)

    def show() -> None:
        for state in summary.rmse:
            rows = [
                {"sample": p.sample, "biot": p.biot, **getattr(p, state)} for p in summary.plugs
            ]
            _echo_section(f"TC {state}, W/(m K)", rows)
        figures = ("points", "rmse", "bias", "mean_error_percent")
        errors = [
            {"state": state, "model": model}
            | {key: getattr(summary, key)[state][model] for key in figures}
            for state, models in summary.rmse.items()
            for model in models
        ]
        _echo_section("Against the measurements", errors)

    _print_report(summary, folder, as_json, show)


@lab.command()
@_table_options
@options.config_options
@click.option("--intercept", is_flag=True, help="Fit an intercept too, not a line through zero.")
def fit_biot(
    table: Path,
    folder: Path,
    force: bool,
    no_plots: bool,
    as_json: bool,
    config_file: Path | None,
    settings: tuple[str, ...],
    intercept: bool,
) -> None:
    """Fit your own line from DELTA to Biot's coefficient.

    TABLE needs biot and delta; or, with the rock named, k_dry and m_dry, or dry_density, vp_dry
    and vs_dry.
    """
    from thermlog.jobs.lab import fit_biot_job

    config = options.config_from(config_file, settings)
    to = None if no_plots else _destination(folder, force, config_file)
    fit = fit_biot_job(table, config, to, intercept)
    lines = [f"RMSE {fit.rmse:.3f} on {fit.points} plugs. For your config:", "", *fit.config, ""]
    _print_report(fit, folder, as_json, lambda: click.echo("\n".join(lines)))


@lab.command()
@click.argument("table", type=options.FILE, required=False)
@click.option("--group", type=click.Choice(list(ROCK_GROUPS)), required=True, help="Kind of rock.")
@click.option(
    "--range",
    "ranges",
    multiple=True,
    metavar="NAME=LOW:HIGH",
    help="Percent of a mineral, or of porosity, as in --range porosity=0:20. May be repeated.",
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="For the split."
)
@options.config_options
@options.folder_option
@options.json_option
def fit_equations(
    table: Path | None,
    group: str,
    ranges: tuple[str, ...],
    seed: int,
    config_file: Path | None,
    settings: tuple[str, ...],
    folder: Path,
    force: bool,
    as_json: bool,
) -> None:
    """Refit the Fuchs equations on synthetic rocks of your own basin.

    The paper's ranges (ours, for clastics) hold unless --range, or a TABLE of mineral, min and max
    in percent, changes them. Give the table that it writes to run, as fuchs.table.
    """
    from thermlog.jobs.lab import fit_equations_job

    changes = {}
    for text in ranges:
        if not (parts := re.fullmatch(r"(\w+)=(\d{1,3})[:-](\d{1,3})", text.lower())):
            raise click.UsageError(f"--range {text}: write NAME=LOW:HIGH, as in quartz=0:50.")
        changes[parts[1]] = (int(parts[2]), int(parts[3]))
    config = options.config_from(config_file, settings)
    to = _destination(folder, force, config_file)
    summary = fit_equations_job(group, table, changes, seed, config, to)

    def show() -> None:
        columns = dict.fromkeys(("equation", "intercept", "rhob", "nphi", "u", "dt", "vsh"))
        rows = [columns | {"equation": name, **fit} for name, fit in summary.equations.items()]
        _echo_section(
            "A is TC, B diffusivity, C specific heat. Errors are on the 20 % held out.", rows
        )
        click.echo(
            f"{summary.rocks} synthetic rocks. On them, the A equations differ from the published "
            f"by {summary.tc_from_published_pct:.1f} % on average.\n"
            f"To use them: --set fuchs.table={folder / summary.output}"
        )

    _print_report(summary, folder, as_json, show)


@lab.command()
@_table_options
@click.option(
    "--reynolds-limit",
    type=options.POSITIVE,
    default=1,
    show_default=True,
    metavar="X",
    help="Leave faster flow out of the Klinkenberg line.",
)
@click.option(
    "--relaxivity", type=options.POSITIVE, metavar="UM_S", help="For NMR, um/s. 10 by default."
)
@options.config_options
def permeability(
    table: Path,
    config_file: Path | None,
    settings: tuple[str, ...],
    folder: Path,
    force: bool,
    no_plots: bool,
    as_json: bool,
    reynolds_limit: float,
    relaxivity: float | None,
) -> None:
    """Permeability by Klinkenberg, Kozeny and NMR.

    Each method runs for each sample that has its columns. Put units in the headings.

    \b
    Klinkenberg  mean_pressure (absolute), permeability; to screen, reynolds
    Kozeny       porosity, specific_surface, grain_density
    NMR          t2, incremental_porosity; for the controlling pore size, permeability
    """
    from thermlog.jobs.lab import permeability_job

    config = options.config_from(config_file, settings)
    to = None if no_plots else _destination(folder, force, config_file)
    summary = permeability_job(table, config, to, reynolds_limit, relaxivity)

    def show() -> None:
        _echo_section("Klinkenberg", summary.klinkenberg or ())
        _echo_section("Kozeny", summary.kozeny or ())
        _echo_section("NMR", summary.nmr or ())

    _print_report(summary, folder, as_json, show)


@lab.command()
@_table_options
@options.config_options
def strength(
    table: Path,
    config_file: Path | None,
    settings: tuple[str, ...],
    folder: Path,
    force: bool,
    no_plots: bool,
    as_json: bool,
) -> None:
    """Friction angle and cohesion from the peaks of triaxial tests.

    TABLE needs confining_stress, and axial_stress or deviator. Other columns: pore_pressure, and
    series to fit several materials apart.
    """
    from thermlog.jobs.lab import strength_job

    config = options.config_from(config_file, settings)
    to = None if no_plots else _destination(folder, force, config_file)
    summary = strength_job(table, config, to)
    _print_report(summary, folder, as_json, lambda: _echo_section("Mohr-Coulomb", summary.series))


def _destination(folder: Path, force: bool, config_file: Path | None) -> "Destination":
    """The output folder, with a guard that keeps the config file from being replaced."""
    from thermlog.jobs.lab import Destination

    return Destination(folder, options.guard(force, config_file))


def _print_report(
    summary: "LabSummary | RefitSummary", folder: Path, as_json: bool, show: Callable[[], None]
) -> None:
    """Prints the summary as JSON or else by `show`, and then its warnings."""
    if as_json:
        options.echo_json(summary)
    else:
        show()
        if unused := getattr(summary, "columns_not_used", ()):
            click.echo(f"Columns not used: {', '.join(unused)}")
        if summary.output:
            click.echo(f"Wrote {folder / summary.output}")
    print_warnings([*summary.warning_records, *options.unused()])


def _echo_section(title: str, rows: Sequence[object]) -> None:
    if rows:
        click.echo(title)
        options.echo_table(rows, without="data")
        click.echo()
