"""The command `thermlog compare`."""

import sys
from pathlib import Path

import click

from thermlog.cli import options
from thermlog.cli.options import print_warnings

_PATH = click.Path(exists=True, path_type=Path)
_USUAL_TOLERANCE = 1e-4  # the last digit of TC


@click.command()
@click.argument("expected", type=_PATH)
@click.argument("actual", type=_PATH)
@click.option(
    "--rtol",
    type=options.Number(min=0),
    metavar="X",
    help="Tolerance as a share of the expected value.",
)
@click.option(
    "--atol",
    type=options.Number(min=0),
    metavar="X",
    help="Tolerance in each curve's unit, added to that.",
)
@click.option("--intervals", is_flag=True, help="Compare the tables of intervals too.")
@click.option("--junit", type=options.FILE, help="Also write the result as JUnit XML.")
@options.force_option
def compare(
    expected: Path,
    actual: Path,
    rtol: float | None,
    atol: float | None,
    intervals: bool,
    junit: Path | None,
    force: bool,
) -> None:
    """Compare two LAS files, or two folders of them, curve by curve.

    With neither tolerance given, both are 0.0001; with one, the other is 0. Exit status: 0 the
    same, 1 different, 2 a wrong call.
    """
    from thermlog.jobs.compare import compare_files, write_junit

    if rtol is None and atol is None:
        rtol = atol = _USUAL_TOLERANCE
    checks, stale, read = compare_files(expected, actual, rtol or 0, atol or 0, intervals)
    print_warnings(stale)
    if junit:
        write_junit(junit, checks, options.guard(force, *read))
    different = [check for check in checks if check.difference]
    for check in different:
        click.echo(f"{check.file}: {check.subject}: {check.difference}")
    files, changed = (len({check.file for check in each}) for each in (checks, different))
    click.echo(
        f"{changed} of {files} files differ."
        if changed
        else f"No differences in {files} file{'s' * (files > 1)}."
    )
    sys.exit(1 if different else 0)
