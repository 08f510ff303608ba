"""The command line. Each command imports its job only when it runs, so that help is instant."""

import contextlib
import os
import signal
import sys
from importlib import import_module
from typing import Any

import click

from thermlog.base.errors import ThermlogError
from thermlog.version import __version__

_NAMES = ["compare", "heatflow", "init", "inspect", "lab", "report", "run", "stress"]


class _Commands(click.Group):
    """Each command is in the module of its name, and is loaded when it is called."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _NAMES

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for name in [cmd_name] if cmd_name in _NAMES else _NAMES:  # all, to suggest the nearest
            self.add_command(getattr(import_module(f"thermlog.cli.{name}"), name))
        return self.commands.get(cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ThermlogError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(error.exit_code)
        except KeyboardInterrupt:
            click.echo("\nInterrupted. The files already written are whole.", err=True)
            ctx.exit(130)


@click.group(
    "thermlog",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__)
def cli() -> None:
    """Thermal conductivity (TC), temperature and heat flow from well logs.

    Start with: thermlog run WELL.las, then heatflow and report on its folder.

    Exit status: 0 done; 1 an input could not be processed, or compare found differences;
    2 a wrong call or config.
    """


def _prepare() -> None:
    # Wells run side by side; threads within numpy would only cost time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError):  # a console may lack the letters of a well's name
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]


def main() -> None:
    _prepare()
    # On Windows, Click would expand a batch's patterns before our own outputs can be skipped.
    is_batch, arguments = sys.argv[1:2] in (["run"], ["heatflow"]), None
    if is_batch and os.name == "nt":
        arguments = [os.path.expandvars(os.path.expanduser(a)) for a in sys.argv[1:]]  # noqa: PTH111
    cli(arguments, prog_name="thermlog", windows_expand_args=not is_batch)
