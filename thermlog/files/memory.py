"""A file that is held in memory, so that a DataFrame is read by the same rules as a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    import pandas as pd

    _SystemPath = Path
else:
    _SystemPath = type(Path())  # Python 3.11 cannot subclass Path itself


class MemoryFile(_SystemPath):
    """A name for messages, and the bytes that `read_bytes` gives for it."""

    content = b""

    @classmethod
    def holding(cls, name: str, content: bytes) -> Self:
        file = cls(name)
        file.content = content
        return file

    def absolute(self) -> Self:
        return self


def frame_file(frame: "pd.DataFrame", name: str) -> MemoryFile:
    """The frame as a text table, with the units of `attrs["units"]` in its headings.

    A named index is written as a column.
    """
    if any(each and each not in frame.columns for each in frame.index.names):
        named = [each for each in frame.index.names if each and each not in frame.columns]
        frame = frame.reset_index(named)
    units: Mapping[str, str] = frame.attrs.get("units", {})
    headings = [
        f"{label} ({units[label]})"
        if units.get(label) and not label.endswith((")", "]"))
        else label
        for label in map(str, frame.columns)
    ]
    text = frame.to_csv(sep="\t", index=False, header=headings, lineterminator="\n")
    return MemoryFile.holding(name, text.encode(errors="replace"))
