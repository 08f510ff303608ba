"""Which files an output may replace: those that thermlog wrote, and never an input."""

import os
import re
from pathlib import Path
from typing import Self

from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.errors import OutputError
from thermlog.files.formats import HEAD

# What thermlog leaves in each kind of file. Version 0.1.0 left some plots' descriptions empty.
_MARKS = {
    "las": rb"\n--- thermlog \w+ ---",
    "json": rb'\A\{\s*"thermlog_version"',
    "png": rb"\A\x89PNG(?s:.{,400})(tEXtDescription\0thermlog|\0\0\0\x0ctEXtDescription\0)",
    "pdf": rb"/Subject \(thermlog",
    "svg": rb"<dc:description>thermlog",
    "html": rb'<meta name="generator" content="thermlog ',
    "xml": rb'<testsuite [^>]*name="thermlog compare"',
}
_TELLING_COLUMNS = 5  # no table of a user's starts with so many of ours by chance


class Guard(Struct, frozen=True):
    inputs: tuple[Path, ...] = ()
    force: bool = False

    def sparing(self, *inputs: Path | None) -> Self:
        return replace(self, inputs=(*self.inputs, *(path.absolute() for path in inputs if path)))

    def is_input(self, path: Path) -> bool:
        """Case is ignored, as some file systems do."""
        name, exists = path.name.casefold(), path.exists()
        return any(
            (each.name.casefold() == name and _place(each) == _place(path))
            or (exists and each.exists() and path.samefile(each))
            for each in self.inputs
        )

    def check(self, path: Path, new: bytes | Path) -> None:
        """Raises OutputError unless this content, or this draft, may take the path."""
        if self.is_input(path):
            raise OutputError(f"{path}: the output would replace an input. Write it elsewhere.")
        if not os.path.lexists(path):
            return
        if path.exists() and not path.is_file():
            raise OutputError(
                f"{path}: a folder or device has this output's name. Write elsewhere."
            )
        if self.force or (path.exists() and not path.stat().st_size):
            return
        if not _is_like(head_of(path), head_of(new) if isinstance(new, Path) else new):
            raise OutputError(
                f"{path}: this file is not such an output of thermlog, and was left alone. Move "
                "it, write elsewhere, or add --force to replace it."
            )


def _place(path: Path) -> str:
    return os.path.realpath(path).casefold()


def is_own(path: Path) -> bool:
    """Whether thermlog wrote this log, summary or plot."""
    mark = _MARKS.get(path.suffix[1:])
    return bool(mark and re.search(mark, head_of(path)))


def _is_like(old: bytes, new: bytes) -> bool:
    """A table is ours by its headings. One to which the user has added a column is not."""
    if mark := next((mark for mark in _MARKS.values() if re.search(mark, new)), None):
        return bool(re.search(mark, old))
    had, has = (
        text.removeprefix(b"\xef\xbb\xbf").partition(b"\n")[0].strip().split(b",")
        for text in (old, new)
    )
    added = [name for name in had if name not in has and not name.startswith(b"temp_at_")]
    return had[:_TELLING_COLUMNS] == has[:_TELLING_COLUMNS] and not added


def head_of(path: Path) -> bytes:
    """Empty if unreadable. A PDF is read whole, since its mark is near the end."""
    try:
        if not path.is_file():  # a pipe would never answer
            return b""
        with path.open("rb") as file:
            start = file.read(HEAD)
            return start + file.read() if start.startswith(b"%PDF") else start
    except OSError:
        return b""
