"""The command `thermlog inspect`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from thermlog.cli import options
from thermlog.cli.options import print_warnings

if TYPE_CHECKING:
    from thermlog.records.summaries.run import Extent, Inspection


@click.command()
@options.file_argument
@options.config_options
@options.tops_option
@options.lithology_option
@options.json_option
def inspect(
    file: Path,
    config_file: Path | None,
    settings: tuple[str, ...],
    tops: tuple[Path, ...],
    lithology: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Show what was recognised in a well, and which models can run where."""
    from thermlog.files.tables.attach import with_rows
    from thermlog.files.wells import read_log
    from thermlog.jobs.inspect import inspect_well

    config = options.config_from(config_file, settings)
    well = read_log(file, config.units.get("depth"), config)
    well = with_rows(well, config, tops, None, None, lithology)
    summary = inspect_well(well, config)
    (options.echo_json if as_json else _print_report)(summary)
    print_warnings([*summary.warning_records, *options.unused()])


def _print_report(summary: "Inspection") -> None:
    well = summary.well
    click.echo(
        f"{well.name}: {well.top:g} to {well.base:g} {well.depth_unit}, "
        f"{well.samples} samples, {len(summary.tops)} tops\n"
    )
    options.echo_table(
        [
            {
                "log": name,
                "curve": log.curve,
                "read as": log.unit,
                **_extent_cells("usable", log),
                "known by": log.evidence,
            }
            for name, log in summary.logs.items()
        ]
    )
    used = {name for log in summary.logs.values() for name in str(log.curve).split(", ")}
    if minerals := summary.mineral_curves:
        used.update(minerals)
        click.echo(f"Solids: {', '.join(f'{curve} ({name})' for curve, name in minerals.items())}")
    if others := [curve.name for curve in summary.curves[1:] if curve.name not in used]:
        click.echo(f"Not used: {', '.join(others)}")
    click.echo()
    options.echo_table(summary.shale)
    click.echo()
    options.echo_table(
        [
            {"model": name, **_extent_cells("can run", span)}
            for name, span in summary.can_run.items()
        ]
    )
    if summary.models:
        click.echo(
            f"\nRocks: {options.shares(summary.rocks)}\nChosen: {options.shares(summary.models)}"
        )
    for null in summary.nulls:
        click.echo(f"No TC in {null.samples} samples: {null.reason}")


def _extent_cells(title: str, extent: "Extent") -> dict[str, object]:
    """Table cells for the share of the well that something covers, and its top and base."""
    top, base = (extent.top, extent.base) if extent.share else (None, None)
    return {title: f"{extent.share:.0%}", "top": top, "base": base}
