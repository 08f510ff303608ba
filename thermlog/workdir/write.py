"""Writing files so that a set appears whole or not at all."""

import contextlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from thermlog.base.errors import OutputError
from thermlog.workdir.guard import Guard


def write_files(
    files: Mapping[Path, Iterable[bytes]], guard: Guard, outdated: Iterable[Path] = ()
) -> None:
    """Writes the files, and removes the `outdated`. A failure changes nothing."""
    drafts = {path: _aside(path, "new") for path in files}
    gone = [path for path in outdated if path not in files and not guard.is_input(path)]
    try:
        for path, pieces in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as file:
                file.writelines(pieces)
            guard.check(path, drafts[path])
        _swap({**dict.fromkeys(gone), **drafts})
    except OSError as error:
        raise OutputError(
            f"{path}: cannot be written ({error.strerror}). Free some space, check the folder's "
            "permissions, or choose another with -o."
        ) from None
    finally:
        _discard(drafts.values())


def _swap(drafts: Mapping[Path, Path | None]) -> None:
    """Puts each draft in its place, or else all the old files back."""
    kept = {path: _aside(path, "old") for path in drafts if os.path.lexists(path)}
    changed = []
    try:
        for path, copy in kept.items():
            _keep(path, copy)
        for path, draft in drafts.items():
            changed.append(path)
            draft.replace(path) if draft else path.unlink()
    except BaseException as error:
        for each in changed:
            with contextlib.suppress(OSError):
                kept[each].replace(each) if each in kept else each.unlink()
        if not isinstance(error, OSError):
            raise
        raise OutputError(
            f"{path}: cannot be replaced ({error.strerror}). If a program such as Excel has it "
            "open, close it and run again. The files that belong with it were left as they were."
        ) from None
    finally:
        _discard(kept.values())


def _keep(path: Path, copy: Path) -> None:
    if os.name != "nt":  # where a second name of an open file could not be removed
        with contextlib.suppress(OSError):
            return os.link(path, copy)
    import shutil  # which loads three compressors

    shutil.copy2(path, copy, follow_symlinks=False)
    return None


def _aside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{role}.part")


def _discard(paths: Iterable[Path]) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()


def remove_drafts(folder: Path, name: str) -> None:
    """Clears what a killed process left of one well's files."""
    for draft in folder.glob(".*.part"):
        if draft.name.startswith(
            (f".{name}_tc", f".{name}_temp", f".{name}_intervals.", f".{name}_core.")
        ):
            draft.unlink(missing_ok=True)
