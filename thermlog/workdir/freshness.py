"""What tells whether a well's outputs are whole and up to date."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from msgspec.structs import replace

from thermlog.base.errors import ThermlogError
from thermlog.batch.task import Task
from thermlog.files.output import json_text
from thermlog.files.text import file_sha256
from thermlog.summaries.profiles import HeatSummary
from thermlog.summaries.run import RunSummary
from thermlog.version import __version__
from thermlog.workdir.guard import is_own

_FILE_ENDS = (b"IEND\xaeB`\x82", b"%%EOF", b"</svg>")


def fingerprint(task: Task, digests: Iterable[str], settings: Iterable[object]) -> str:
    tables = [file_sha256(path) if path else "" for path in task.job.tables]
    parts = [__version__, *(path.name for path in task.sources), *digests, *tables, *settings]
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def stamped(
    files: Mapping[str, Iterable[bytes]], facts: RunSummary | HeatSummary, mark: str
) -> tuple[dict[str, Iterable[bytes]], Iterator[bytes]]:
    """The files, and the JSON that holds their digests. It must be written after them."""
    digests = {}

    def digested(name: str) -> Iterator[bytes]:
        digest = hashlib.sha256()
        for piece in files[name]:
            digest.update(piece)
            yield piece
        digests[name] = digest.hexdigest()

    def summary() -> Iterator[bytes]:
        yield json_text(replace(facts, fingerprint=mark, outputs=digests)).encode() + b"\n"

    return {name: digested(name) for name in files}, summary()


def is_whole(
    folder: Path, facts: RunSummary | HeatSummary, mark: str, plots: Iterable[str], plot_mark: str
) -> bool:
    """A plot's bytes depend on the fonts at hand, so it carries a mark in place of a digest."""
    if facts.fingerprint != mark or not facts.outputs:
        return False
    try:
        for data in ((folder / name).read_bytes() for name in plots):
            if not (data.rstrip().endswith(_FILE_ENDS) and plot_mark.encode() in data):
                return False
        return all(file_sha256(folder / name) == sha for name, sha in facts.outputs.items())
    except (OSError, ThermlogError):
        return False


def outdated(plots: Iterable[Path], mark: str) -> list[Path]:
    """Those of the plots that thermlog drew from other results than the ones with this mark."""
    return [path for path in plots if is_own(path) and mark.encode() not in path.read_bytes()]
