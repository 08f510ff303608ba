"""The command `thermlog init`."""

from pathlib import Path

import click

from thermlog.cli import options
from thermlog.cli.options import print_warnings


@click.command()
@options.file_argument
@options.tops_option
@options.lithology_option
def init(file: Path, tops: tuple[Path, ...], lithology: tuple[Path, ...]) -> None:
    """Print a commented config with the values picked for a well.

    Save and edit it: thermlog init WELL.las > well.toml
    """
    from thermlog.base.config import Config
    from thermlog.files.tables.attach import with_rows
    from thermlog.files.wells import read_log
    from thermlog.jobs.inspect import starter_config

    well = with_rows(read_log(file, None, Config()), Config(), tops, None, None, lithology)
    print_warnings(well.notices)
    click.echo(starter_config(well).encode(), nl=False)  # TOML is UTF-8, whatever the console
