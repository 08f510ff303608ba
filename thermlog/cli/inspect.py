"""thermlog inspect"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from thermlog.cli import options
from thermlog.cli.warnings import tell

if TYPE_CHECKING:
    from thermlog.summaries.run import Extent, Inspection


@click.command()
@options.file_argument
@options.config_options
@options.tops_option
@options.json_option
def inspect(
    file: Path,
    config_file: Path | None,
    settings: tuple[str, ...],
    tops: Path | None,
    as_json: bool,
) -> None:
    """Show what was recognised in a well, and which models can run where."""
    from thermlog.api import read_well
    from thermlog.jobs.inspect import inspect_well

    config = options.config_from(config_file, settings)
    found = inspect_well(read_well(file, config, tops=tops), config)
    (options.echo_json if as_json else _report)(found)
    tell(found.warning_records)


def _report(found: "Inspection") -> None:
    well = found.well
    click.echo(
        f"{well.name}: {well.top:g} to {well.base:g} {well.depth_unit}, "
        f"{well.samples} samples, {len(found.tops)} tops\n"
    )
    options.echo_table(
        [
            {
                "log": name,
                "curve": log.curve,
                "read as": log.unit,
                **_where("usable", log),
                "known by": log.evidence,
            }
            for name, log in found.logs.items()
        ]
    )
    used = {name for log in found.logs.values() for name in str(log.curve).split(", ")}
    if others := [curve.name for curve in found.curves[1:] if curve.name not in used]:
        click.echo(f"Not used: {', '.join(others)}")
    click.echo()
    options.echo_table(found.shale)
    click.echo()
    options.echo_table(
        [{"model": name, **_where("can run", span)} for name, span in found.can_run.items()]
    )
    if found.models:
        click.echo(
            f"\nRocks: {options.shares(found.rocks)}\nChosen: {options.shares(found.models)}"
        )
    for null in found.nulls:
        click.echo(f"No TC in {null.samples} samples: {null.reason}")


def _where(title: str, extent: "Extent") -> dict[str, object]:
    top, base = (extent.top, extent.base) if extent.share else (None, None)
    return {title: f"{extent.share:.0%}", "top": top, "base": base}
