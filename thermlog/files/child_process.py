"""Runs a reader in a child process, since a damaged file can crash or hang native code.

It is a plain subprocess, as a Dask worker is a daemon and may not use multiprocessing.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory
from typing import Any

from thermlog.base.errors import InputError
from thermlog.base.notices import collecting, repeat
from thermlog.files.frames.envelope import repacked
from thermlog.files.frames.passes import Frame
from thermlog.files.text import one_line

# Each limit is a fixed amount, plus an amount per byte of the file. A sound file needs far less.
_CPU_SECONDS = 10, 1e-6
_MEMORY = 2**31, 20  # bytes
_CLOCK_PER_CPU = 6  # seconds to wait for each second of CPU, to allow for a busy machine


def native_frames(path: Path, form: str, raw: bytes) -> list[Frame]:
    """The frames of a "DLIS" or "LIS" file with these bytes, read by dlisio in a child process."""

    def damaged(cause: str) -> InputError:
        return InputError(f"a damaged or cut {form} file ({cause}). Copy or export it again.")

    reader = f"thermlog.files.frames.{form.lower()}:read_frames"
    if not (packed := repacked(raw, form)):
        return read_in_child(reader, path, len(raw), _MEMORY, damaged)
    try:
        with TemporaryDirectory(prefix="thermlog-") as folder:
            (copy := Path(folder, "repacked")).write_bytes(packed)
            return read_in_child(reader, copy, len(raw), _MEMORY, damaged)
    except OSError as error:
        raise InputError(
            f"no temporary copy could be made ({error}). Set TMPDIR to a folder that has room."
        ) from None


def read_in_child(
    reader: str,
    path: Path,
    size: int,
    most_memory: tuple[int, int],
    refusal: Callable[[str], InputError],
) -> list[Any]:
    """All that `reader`, named as "module:function", yields for the path in a child process.

    The child's CPU time and memory are limited according to `size`, the file's bytes. If it fails,
    the error that `refusal` makes from the cause is raised. Its warnings, and an InputError of its
    own, are passed on.
    """
    seconds, memory = (int(base + share * size) for base, share in (_CPU_SECONDS, most_memory))
    arguments = [reader, str(path), str(seconds), str(memory)]
    environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env={**os.environ, **environment},
            timeout=_CLOCK_PER_CPU * seconds,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise refusal("reading it did not end") from None
    except OSError as error:
        raise InputError(f"the reader could not start ({error}). Try again.") from None
    if child.returncode == 1:  # Python itself failed, before the file was opened
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"the reader could not start ({cause}). Install thermlog again.")
    if child.returncode:
        raise refusal("the reader crashed on it, or was stopped")
    frames, notices, fault = pickle.loads(child.stdout)
    if fault:
        raise fault if isinstance(fault, InputError) else refusal(fault)
    repeat(notices)
    return list(frames)


def _limit(seconds: int, memory: int) -> None:
    """Limits this process's CPU seconds and bytes of memory.

    The CPU limit also ends a child whose parent was killed.
    """
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_CPU: seconds, resource.RLIMIT_AS: memory, resource.RLIMIT_CORE: 0}
        for kind, most in limits.items():
            with suppress(ValueError, OSError):  # a lower limit holds already
                resource.setrlimit(kind, (most, most))


def _serve(name: str, path: str, seconds: str, memory: str) -> None:
    """Runs in the child: writes the reader's results, warnings and error to stdout as a pickle."""
    reader = resolve_name(name)
    _limit(int(seconds), int(memory))
    try:
        with collecting() as notices:
            answer = pickle.dumps((list(reader(path)), notices, ""))
    except InputError as error:
        answer = pickle.dumps(([], [], InputError(str(error))))
    except BaseException as error:  # dlisio raises many kinds, and a panic in Rust is no Exception
        said = str(error).strip().removeprefix("Problem:").strip().partition("\n")[0]
        answer = pickle.dumps(([], [], one_line(said)[:150] or type(error).__name__))
    sys.stdout.buffer.write(answer)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
