"""The command `thermlog predict`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from thermlog.base.notices import counted
from thermlog.cli import options
from thermlog.cli.printer import Printer
from thermlog.cli.reservoir import print_reservoir

if TYPE_CHECKING:
    from thermlog.base.units import GivenDepth
    from thermlog.records.summaries.field import PlannedSummary, PrognosisRow


@click.command()
@options.folder_argument
@click.option(
    "--wells",
    type=options.EXISTING,
    required=True,
    metavar="PLANNED",
    help="Table of planned wells: well, position, and if you like a target depth in m.",
)
@options.tops_option
@options.lithology_option
@options.depths_option(
    "--at",
    "targets",
    help="Give the temperature at this depth too, in m or as 6500ft. May be repeated.",
)
@options.config_options
@options.no_plots_option
@options.json_option
@options.force_option
@options.strict_option
@options.quiet_option
@options.verbose_option
def predict(
    folder: Path,
    wells: Path,
    tops: tuple[Path, ...],
    lithology: tuple[Path, ...],
    targets: "tuple[GivenDepth, ...]",
    config_file: Path | None,
    settings: tuple[str, ...],
    no_plots: bool,
    as_json: bool,
    force: bool,
    strict: bool,
    quiet: bool,
    verbose: bool,
) -> None:
    """Predict the temperature in wells that are not drilled yet.

    DIR holds a fit from heatflow --field. A planned well's depths are in m along the hole, from
    its own zero. It is vertical unless it has a survey, as --set datum.survey=FILE, or a final
    vertical depth. With no tops of its own it takes its neighbours'.

    \b
    thermlog predict thermlog_out --wells planned.csv --at 2500
    """
    from thermlog.base.config.build import named_files
    from thermlog.files.config_file import load_settings, parse_settings
    from thermlog.jobs.predict import predicted, publish_prognosis
    from thermlog.jobs.workdir.folder import PROGNOSIS_TABLE

    in_call = parse_settings(settings)
    config, given = load_settings(config_file, in_call)  # the summary names the unused keys
    summary, found = predicted(folder, wells, tops, lithology, targets, given, in_call)
    guard = options.guard(
        force, config_file, wells, *tops, *lithology, *named_files(config, "datum")
    )
    publish_prognosis(folder, summary, found, not no_plots, guard)

    if as_json:
        options.echo_json(summary)
    printer = Printer(len(found), quiet, verbose, strict, as_json)
    for well in summary.wells:
        if printer.shows_headlines:
            _print_well(well, printer.in_full)
        printer.warn_of_well(well.well, well.warning_records)
    printer.warn_of_call(summary.warning_records)
    printer.say(f"{counted(len(found), 'planned well')}. See {folder / PROGNOSIS_TABLE}.")
    printer.exit()


def _print_well(well: "PlannedSummary", in_full: bool) -> None:
    """Prints the temperature at a well's targets, and if asked in each formation.

    With no target, the deepest formation stands in for one.
    """
    depths = [row for row in well.targets if row.source == "depth"] or well.targets[-1:]
    click.echo(f"{well.well}: {'; '.join(map(_temperature_text, depths))}")
    deepest = max(depths, key=lambda row: row.tvd)
    options.print_narrowing(deepest, deepest.place)
    is_deviated = any(abs(row.depth - row.tvd) >= 0.5 for row in well.targets)
    options.echo_table(
        [
            {
                "formation": row.target,
                "top (m)": f"{row.top:.0f}",
                "base": f"{row.base:.0f}",
                **({"TVD": f"{row.tvd_top:.0f} to {row.tvd_base:.0f}"} if is_deviated else {}),
                "degC in the middle": f"{row.temp_model_degc:.1f}",
                "P10": f"{row.temp_p10_degc:.1f}",
                "P90": f"{row.temp_p90_degc:.1f}",
            }
            for row in well.targets
            if in_full and row.source != "depth"
        ]
    )
    if in_full:
        print_reservoir([(row.target, row) for row in well.targets if row.source != "depth"])


def _temperature_text(row: "PrognosisRow") -> str:
    """A target's temperature with its band, and where the target lies."""
    text = f"{row.temp_model_degc:.1f} degC {options.band(row)} at {row.place}"
    return text if row.source == "depth" else f"{text}, the middle of {row.target}"
