"""The command `thermlog compare`."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from thermlog.cli import options
from thermlog.cli.options import print_warnings

_Curves = dict[str, float | None]
_PATH = click.Path(exists=True, path_type=Path)
_TOLERANCE = options.Number(min=0)


def _curves(ctx: click.Context, param: click.Parameter, given: Sequence[str]) -> _Curves:
    """Each NAME[=RTOL] as its name in upper case, and its tolerance or None."""
    curves: _Curves = {}
    for name, equals, number in (each.partition("=") for each in given):
        rtol = _TOLERANCE.convert(number, param, ctx) if equals else None
        if curves.setdefault(name.strip().upper(), rtol) != rtol:
            raise click.BadParameter(f"{name} is given twice, with different tolerances.")
    return curves


@click.command()
@click.argument("expected", type=_PATH)
@click.argument("actual", type=_PATH)
@click.option(
    "--rtol",
    type=_TOLERANCE,
    metavar="X",
    help="Tolerance as a share of the expected value, or of the samples of a curve of codes.",
)
@click.option(
    "--atol",
    type=_TOLERANCE,
    metavar="X",
    help="Tolerance in each curve's unit, added to that.",
)
@click.option(
    "--curve",
    "curves",
    multiple=True,
    callback=_curves,
    metavar="NAME[=RTOL]",
    help="Compare only this curve and its columns, with its own tolerance. May be repeated.",
)
@click.option("--intervals", is_flag=True, help="Compare the tables of intervals too.")
@click.option("--verbose", is_flag=True, help="List every difference, not the worst of each well.")
@click.option("--junit", type=options.FILE, help="Also write the result as JUnit XML.")
@options.force_option
def compare(
    expected: Path,
    actual: Path,
    rtol: float | None,
    atol: float | None,
    curves: _Curves,
    intervals: bool,
    verbose: bool,
    junit: Path | None,
    force: bool,
) -> None:
    """Compare two LAS files, or two folders of them, curve by curve.

    It first names the settings, inputs and version that differ. EXPECTED may hold only interval
    tables. With neither tolerance given, both are 0.0001 and no code may change; with one, the
    other is 0. Exit status: 0 the same, 1 different, 2 a wrong call.
    """
    from thermlog.jobs.compare import Rules, compare_files
    from thermlog.jobs.compare_report import report_lines, write_junit

    result = compare_files(expected, actual, Rules(rtol, atol, curves), intervals)
    print_warnings(result.stale)
    if junit:
        write_junit(junit, result, options.guard(force, *result.read))
    for line in report_lines(result, verbose):
        click.echo(line)
    sys.exit(1 if any(check.differences for check in result.checks) else 0)
