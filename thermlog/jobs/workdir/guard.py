"""Which files an output may replace, and which names and UWIs are those of the same well.

An output replaces only a file of thermlog's own, unless `--force` is given, and never an input.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from pathlib import Path
from typing import Self

from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.errors import OutputError
from thermlog.files.text import HEAD
from thermlog.jobs.workdir.folder import Row
from thermlog.records.well import name_key

# What thermlog leaves in each kind of file. Version 0.1.0 left some plots' descriptions empty.
_SIGNATURES = {
    "las": rb"\n--- thermlog \w+ ---",
    "json": rb'\A\{\s*"thermlog_version"',
    "png": rb"\A\x89PNG(?s:.{,400})(tEXtDescription\0thermlog|\0\0\0\x0ctEXtDescription\0)",
    "pdf": rb"/Subject \(thermlog",
    "svg": rb"<dc:description>thermlog",
    "html": rb'<meta name="generator" content="thermlog ',
    "xml": rb'<testsuite [^>]*name="thermlog compare"',
}
_COLUMNS_COMPARED = 5  # no table of a user's starts with so many of ours by chance

# What exporters write where they know no name.
_NO_NAME = re.compile(
    r"(any|unknown|no|new|default|generic)? ?(well)? ?(name|id)?|none|null|n a|x+"
)


class Guard(Struct, frozen=True):
    """The inputs of a call, which are never replaced, and whether `--force` was given."""

    inputs: tuple[Path, ...] = ()
    force: bool = False

    def sparing(self, *inputs: Path | None) -> Self:
        """This guard with more inputs to protect."""
        return replace(self, inputs=(*self.inputs, *(path.absolute() for path in inputs if path)))

    def is_input(self, path: Path) -> bool:
        """Whether the path leads to an input. Case is ignored, as on some file systems."""
        name, exists = path.name.casefold(), path.exists()
        return any(
            (each.name.casefold() == name and _real_path(each) == _real_path(path))
            or (exists and each.exists() and path.samefile(each))
            for each in self.inputs
        )

    def check(self, path: Path, new: bytes | Path) -> None:
        """Raises OutputError unless `new`, a file's first bytes or its draft, may be put there."""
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
        if not _is_same_kind(head_of(path), head_of(new) if isinstance(new, Path) else new):
            raise OutputError(
                f"{path}: this file is not such an output of thermlog, and was left alone. Move "
                "it, write elsewhere, or add --force to replace it."
            )


def _real_path(path: Path) -> str:
    return os.path.realpath(path).casefold()


def is_own(path: Path) -> bool:
    """Whether thermlog wrote this log, summary or plot."""
    signature = _SIGNATURES.get(path.suffix[1:])
    return bool(signature and re.search(signature, head_of(path)))


def _is_same_kind(old: bytes, new: bytes) -> bool:
    """Whether the old file is an output of the same kind as the new one.

    A table is known by its headings. One to which the user has added a column does not count.
    """
    if signature := next((each for each in _SIGNATURES.values() if re.search(each, new)), None):
        return bool(re.search(signature, old))
    had, has = (
        text.removeprefix(b"\xef\xbb\xbf").partition(b"\n")[0].strip().split(b",")
        for text in (old, new)
    )
    added = [name for name in had if name not in has and not name.startswith(b"temp_at_")]
    return had[:_COLUMNS_COMPARED] == has[:_COLUMNS_COMPARED] and not added


def head_of(path: Path) -> bytes:
    """The start of a file; empty if unreadable. A PDF is read whole, as it is signed at its end."""
    try:
        if not path.is_file():  # a pipe would never answer
            return b""
        with path.open("rb") as file:
            start = file.read(HEAD)
            return start + file.read() if start.startswith(b"%PDF") else start
    except OSError:
        return b""


def well_key(text: str) -> str:
    """A name or UWI in the form in which it is compared; empty for one such as "UNKNOWN"."""
    key = name_key(text)
    return "" if _NO_NAME.fullmatch(key.strip()) else key


def same_wells(identities: Iterable[tuple[str, str]]) -> list[list[int]]:
    """The indices of (name, UWI) pairs, grouped by well. The UWI decides before the name does."""
    keys = [[well_key(text) for text in pair] for pair in identities]
    uwis: dict[str, set[str]] = {}
    for name, uwi in keys:
        if name and uwi:
            uwis.setdefault(name, set()).add(uwi)
    groups: dict[object, list[int]] = {}
    for index, (name, uwi) in enumerate(keys):
        known = uwis.get(name, set())
        uwi = uwi or (min(known) if len(known) == 1 else "")
        groups.setdefault((uwi,) if uwi else name or index, []).append(index)
    return list(groups.values())


def merged_parts(rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """The NAMEs (part, merged well) of rows of wells.csv that are one well and share a log file."""
    rows = [row for row in rows if row["status"] == "ok"]
    for group in same_wells((row["well"], row["uwi"]) for row in rows):
        logs = {rows[index]["output"]: set(rows[index]["file"].split(", ")) for index in group}
        for part, merged in permutations(logs, 2):
            if len(logs[merged]) > 1 and logs[part] & logs[merged]:
                yield part, merged
