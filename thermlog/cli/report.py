"""The command `thermlog report`."""

from pathlib import Path

import click

from thermlog.cli import batch, options

_MOST_ROWS, _MOST_WARNINGS = 25, 10  # about one screen; the page has them all


@click.command()
@options.folder_argument
@click.option(
    "--target",
    "targets",
    multiple=True,
    metavar="FORMATION",
    help="Open the page with this formation, not the likeliest reservoirs. May be repeated.",
)
@options.plot_format_option
@options.no_plots_option
@options.force_option
@batch.jobs_option
@options.quiet_option
def report(
    folder: Path,
    targets: tuple[str, ...],
    plot_format: str,
    no_plots: bool,
    force: bool,
    jobs: int | None,
    quiet: bool,
) -> None:
    """Gather a folder's wells in report.html, formations.csv, targets.csv and section.png.

    DIR holds the outputs of run, and of heatflow if that was used. No well is computed again.
    """
    from thermlog.jobs.report.job import report_on

    kind = None if no_plots else plot_format
    field, written = report_on(folder, targets, kind, options.guard(force), jobs)
    if quiet:
        return
    options.print_warnings(options.unused_flags("with --no-plots", *["plot_format"] * no_plots))
    rows = [row for row in field.formations if row.wells]
    thickest = sorted(rows, key=lambda row: -row.thickness * row.wells)[:_MOST_ROWS]
    has_temperature = any(well.heat for well in field.wells)
    is_changed = any(abs(row.tc_used - row.tc_harmonic) >= 0.005 for row in thickest)
    options.echo_table(
        [
            {
                "formation": row.formation,
                "wells": row.wells,
                "TC of the logs": f"{row.tc_harmonic:.2f}",
                "P10 to P90": f"{row.tc_p10:.2f} to {row.tc_p90:.2f}",
            }
            | ({"TC used": f"{row.tc_used:.2f}".replace("nan", "-")} if is_changed else {})
            | {"degC": options.span(row.temp_mid_min, row.temp_mid_max)}
            for row in rows
            if row in thickest
        ],
        without="" if has_temperature else "degC",
    )
    if len(rows) > len(thickest):
        click.echo(f"These are the thickest of {len(rows)} formations.")
    if not rows:
        click.echo("No formation has a TC, so formations.csv gives none. Give `run` the --tops.")
    options.print_warnings(field.mixture)
    for look in field.to_review[:_MOST_WARNINGS]:
        first = look.reasons[0]
        click.echo(f"Warning: {look.label}: {first.text} {first.remedy}".rstrip(), err=True)
    if stale := field.fit.stale:
        click.echo(f"Warning: {stale.text} {stale.remedy}", err=True)
    click.echo(
        f"{len(field.wells)} well{'s' * (len(field.wells) > 1)}; {len(field.to_review)} to look "
        f"at. Wrote {', '.join(map(str, written[:4]))}{' and more sheets' * (len(written) > 4)}."
    )
