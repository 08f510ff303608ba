"""The command line: its entry point, the group of commands, and streams that never fail.

Each command imports its job only when it runs, so that help is instant.
"""

import atexit
import errno
import gc
import io
import os
import signal
import sys
from importlib import import_module
from typing import Any

import click

from thermlog.base.errors import ThermlogError
from thermlog.version import __version__

_NAMES = ["compare", "heatflow", "init", "inspect", "lab", "predict", "report", "run", "stress"]


def main() -> None:
    """Runs the command line, and exits with its status."""
    _prepare()
    # On Windows, Click would expand a batch's patterns before our own outputs can be skipped.
    is_batch, arguments = sys.argv[1:2] in (["run"], ["heatflow"]), None
    if is_batch and os.name == "nt":
        arguments = [os.path.expandvars(os.path.expanduser(a)) for a in sys.argv[1:]]  # noqa: PTH111
    try:
        cli(arguments, prog_name="thermlog", windows_expand_args=not is_batch)
    except SystemExit as ending:
        if error := _stdout_error():
            cause = f"stdout is closed or full ({error.strerror})"
            click.echo(f"Error: {cause}, so not all was printed. The work went on.", err=True)
            sys.exit(ending.code or 1)
        raise


class _Commands(click.Group):
    """Each command is in the module of its name, and is loaded when it is called."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _NAMES

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for name in [cmd_name] if cmd_name in _NAMES else _NAMES:  # all, to suggest the nearest
            self.add_command(getattr(import_module(f"thermlog.cli.{name}"), name))
        return self.commands.get(cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        """Runs the command, and turns each expected failure into a message and an exit status."""
        try:
            return super().invoke(ctx)
        except ThermlogError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(error.exit_code)
        except OSError as error:
            if error.errno != errno.ENAMETOOLONG:  # which even a look for the file raises
                raise
            click.echo(f"Error: {error.filename}: the name is too long. Shorten it.", err=True)
            ctx.exit(1)
        except MemoryError:
            click.echo("Error: ran out of memory. Free some, or use a larger machine.", err=True)
            ctx.exit(1)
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

    Exit status: 0 done; 1 an input could not be processed, compare found differences, or a
    warning failed --strict; 2 a wrong call or config.
    """


def _prepare() -> None:
    """Settings for a process that runs only thermlog. The Python API never applies them."""
    # Wells run side by side; threads within numpy would only cost time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # glibc reads these as a worker starts. The worker then reuses the memory of one well's
    # arrays for the next, where it would hand it back and ask for it again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(16 * 2**20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 * 2**20))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.stdout, sys.stderr = _protected(sys.stdout), _protected(sys.stderr)
    # Python's last search for garbage would take a tenth of the time of one well.
    atexit.register(gc.freeze)


class _Sink(io.FileIO):
    """A file or pipe that keeps its first error, and drops all that is written from then on."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        try:
            return len(data) if self.error else super().write(data)
        except OSError as error:
            self.error = error
            return len(data)


def _protected(stream: Any) -> Any:
    """A standard stream on which printing never raises, even for letters that it lacks."""
    # Python gives None for a stream that was closed at the start. Writing to this one fails alike.
    stream = stream or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w", closefd=False)
    if not stream.isatty():
        sink = io.BufferedWriter(_Sink(stream.fileno(), "w", closefd=False))
        by_line = stream.line_buffering or stream.write_through
        stream = io.TextIOWrapper(sink, stream.encoding, line_buffering=by_line)
    stream.reconfigure(errors="backslashreplace")
    return stream


def _stdout_error() -> OSError | None:
    """Flushes the protected stdout, and gives the error that cut it short, if any."""
    sys.stdout.flush()
    sink = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    return sink.error if isinstance(sink, _Sink) else None
