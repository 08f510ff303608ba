"""What `run` and `heatflow` share: the options, progress and closing line of a batch."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from thermlog.cli import options

if TYPE_CHECKING:
    from thermlog.cli.printer import Printer
    from thermlog.jobs.batch.task import Outcome, Task

inputs_argument = click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Wells at a time. One for each core by default.",
)
_OPTIONS = (
    jobs_option,
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
    click.option(
        "--resume", is_flag=True, help="Skip wells whose outputs are whole and up to date."
    ),
    options.strict_option,
    options.quiet_option,
    options.verbose_option,
)


def batch_options(command: options.Command) -> options.Command:
    """Adds --jobs, --scheduler, --resume, --strict, --quiet and --verbose to a command."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def run_with_progress(
    tasks: Sequence["Task"],
    jobs: int | None,
    scheduler: str | None,
    printer: "Printer",
    show: Callable[["Task"], None],
) -> list["Outcome"]:
    """Runs the tasks, prints progress and errors, and gives the outcomes.

    `show` is called as each well ends, unless it failed or nothing of it would be printed. An error
    that several wells share is printed once.
    """
    from thermlog.jobs.batch.dispatch import run_batch

    errors = set[str]()
    with _progress(len(tasks), printer.quiet) as advance:

        def report(task: "Task", outcome: "Outcome") -> None:
            status = "failed" if outcome.error else "up to date" if outcome.skipped else "ok"
            advance(f"{task.name}: {status}")
            if outcome.error and outcome.error not in errors:
                errors.add(outcome.error)
                print(f"Error: {outcome.error}", file=sys.stderr)
            elif not outcome.error and printer.wants_warnings:
                show(task)
                printer.warn_of_well(task.name, outcome.notices)

        return run_batch(tasks, jobs, scheduler, report)


def count_line(outcomes: Sequence["Outcome"]) -> str:
    """The closing line of a batch: how many wells succeeded, were skipped and failed."""
    failed, skipped = (
        sum(bool(getattr(each, key)) for each in outcomes) for key in ("error", "skipped")
    )
    done = f"{len(outcomes) - failed} ok" + f" ({skipped} up to date, skipped)" * bool(skipped)
    return f"{len(outcomes)} well{'s' * (len(outcomes) > 1)}: {done}, {failed} failed."


def exit_status(outcomes: Sequence["Outcome"]) -> int:
    """0 if no well failed, 1 if some did, and the lowest of their statuses if all did."""
    failed = [outcome.exit_code for outcome in outcomes if outcome.error]
    return min(failed) if len(failed) == len(outcomes) else int(bool(failed))


@contextmanager
def _progress(total: int, quiet: bool) -> Iterator[Callable[[str], None]]:
    """Yields a function to call as each well ends. It moves a bar, or else prints a line."""
    if quiet or total == 1:
        yield lambda line: None
    elif sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        console = Console(stderr=True)
        with Progress(*columns, console=console, redirect_stdout=sys.stdout.isatty()) as bar:
            wells = bar.add_task("Wells", total=total)
            yield lambda line: bar.advance(wells)
    else:
        count = iter(range(1, total + 1))
        yield lambda line: click.echo(f"[{next(count)}/{total}] {line}", err=True)
