"""Lets a command finish its work when stdout or stderr is closed or full."""

import io
import os
import sys
from typing import Any


class _Sink(io.FileIO):
    """A file or pipe that keeps its first error, and drops all that is written from then on."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        try:
            return len(data) if self.error else super().write(data)
        except OSError as error:
            self.error = error
            return len(data)


def protected(stream: Any) -> Any:
    """A standard stream on which printing never raises, even for letters that it lacks."""
    # Python gives None for a stream that was closed at the start. Writing to this one fails alike.
    stream = stream or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w", closefd=False)
    if not stream.isatty():
        sink = io.BufferedWriter(_Sink(stream.fileno(), "w", closefd=False))
        by_line = stream.line_buffering or stream.write_through
        stream = io.TextIOWrapper(sink, stream.encoding, line_buffering=by_line)
    stream.reconfigure(errors="backslashreplace")
    return stream


def stdout_error() -> OSError | None:
    """Flushes the protected stdout, and gives the error that cut it short, if any."""
    sys.stdout.flush()
    sink = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    return sink.error if isinstance(sink, _Sink) else None
