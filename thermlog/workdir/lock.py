"""A lock on a folder, which ends with its process and leaves no file behind."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Waits for other thermlog processes to release the folder, and holds it meanwhile.

    Where the file system has no locks, it goes on without one.
    """
    with ExitStack() as stack:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            _take(folder, stack)
        yield


if sys.platform == "win32":
    _TRIES, _PAUSE = 1200, 0.05  # s

    def _take(folder: Path, stack: ExitStack) -> None:
        flags = os.O_CREAT | os.O_EXCL | os.O_TEMPORARY
        for _ in range(_TRIES):
            with suppress(FileExistsError):
                stack.callback(os.close, os.open(folder / ".thermlog.lock", flags))
                return
            time.sleep(_PAUSE)

else:
    import fcntl

    def _take(folder: Path, stack: ExitStack) -> None:
        handle = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, handle)
        fcntl.flock(handle, fcntl.LOCK_EX)
