"""Writes files so that a set appears whole or not at all, and locks their folder."""

import errno
import os
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from thermlog.base.errors import OutputError
from thermlog.jobs.workdir.folder import well_of
from thermlog.jobs.workdir.guard import Guard


def write_files(
    files: Mapping[Path, Iterable[bytes]], guard: Guard, stale: Iterable[Path] = ()
) -> None:
    """Writes the files, and removes the `stale` ones. A failure changes nothing.

    Each is written as a hidden draft first, and all are renamed once the last is complete.
    """
    drafts = {path: _hidden_beside(path, "new") for path in files}
    gone = [path for path in stale if path not in files and not guard.is_input(path)]
    try:
        for path, pieces in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as file:
                file.writelines(pieces)
            guard.check(path, drafts[path])
        _swap({**dict.fromkeys(gone), **drafts})
    except OSError as error:
        remedy = "Free some space, check the folder's permissions, or choose another with -o."
        if error.errno == errno.ENAMETOOLONG:
            remedy = "Shorten the name of the input, or of the output."
        raise OutputError(f"{path}: cannot be written ({error.strerror}). {remedy}") from None
    finally:
        _discard(drafts.values())


def _swap(drafts: Mapping[Path, Path | None]) -> None:
    """Puts each draft in its place (None removes the file), or else restores the old files."""
    kept = {path: _hidden_beside(path, "old") for path in drafts if os.path.lexists(path)}
    changed = []
    try:
        for path, copy in kept.items():
            _back_up(path, copy)
        for path, draft in drafts.items():
            changed.append(path)
            draft.replace(path) if draft else path.unlink()
    except BaseException as error:
        for each in changed:
            with suppress(OSError):
                kept[each].replace(each) if each in kept else each.unlink()
        if not isinstance(error, OSError):
            raise
        raise OutputError(
            f"{path}: cannot be replaced ({error.strerror}). If a program such as Excel has it "
            "open, close it and run again. The files that belong with it were left as they were."
        ) from None
    finally:
        _discard(kept.values())


def _back_up(path: Path, copy: Path) -> None:
    if os.name != "nt":  # Windows could not remove a hard link to an open file
        with suppress(OSError):
            return os.link(path, copy)
    import shutil  # here, since it is slow to import

    shutil.copy2(path, copy, follow_symlinks=False)
    return None


def _hidden_beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{role}.part")


def _discard(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def remove_drafts(folder: Path, *names: str) -> None:
    """Removes the drafts that a killed process left of these wells (by NAME) or tables."""
    owners = set(names)
    _discard(p for p in folder.glob(".*.part") if well_of(p.name[1:].rsplit(".", 3)[0]) in owners)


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
