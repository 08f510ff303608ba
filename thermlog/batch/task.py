"""One well's share of a batch: what a worker is handed, and what it hands back."""

import os
from abc import abstractmethod
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from msgspec import Struct, field
from msgspec.structs import asdict, replace

from thermlog.base.errors import ThermlogError
from thermlog.notices import Notice
from thermlog.workdir.guard import Guard


class Outcome(Struct, frozen=True):
    """Small, since a batch keeps one for each well. The rest is in the well's JSON."""

    error: str = ""
    exit_code: int = 0
    skipped: bool = False
    identity: tuple[str, str] = ("", "")  # the header's name and UWI
    notices: tuple[Notice, ...] = ()  # on the folder, and so no part of the well's files


class Job(Struct, frozen=True, kw_only=True):
    """What all the wells of a call share."""

    folder: Path
    resume: bool = False
    guard: Guard = field(default_factory=Guard)

    @property
    @abstractmethod
    def tables(self) -> list[Path | None]:
        """The files besides the log that a result depends on."""

    @property
    @abstractmethod
    def draws(self) -> bool: ...

    @abstractmethod
    def check(self) -> None:
        """Raises once what would otherwise fail in every well."""

    @abstractmethod
    def has_outputs(self, name: str) -> bool: ...

    @abstractmethod
    def work(self, task: "Task") -> Outcome:
        """Writes one well's files."""

    @abstractmethod
    def gather(self, done: Mapping[str, tuple["Task", Outcome]]) -> Mapping[Path, Iterable[bytes]]:
        """The tables over all the wells in the folder, given this call's by name."""

    def from_anywhere(self) -> Self:
        """A cluster's workers have a working folder of their own."""
        paths: dict[str, Any] = {
            k: v.absolute() for k, v in asdict(self).items() if isinstance(v, Path)
        }
        return replace(self, **paths)


class Task(Struct, frozen=True):
    sources: tuple[Path, ...]  # several where they are merged
    name: str  # that its outputs start with
    job: Job
    neighbours: tuple[Path, ...] = ()  # other inputs of the call, which its outputs could hit

    @property
    def guard(self) -> Guard:
        return self.job.guard.sparing(*self.sources, *self.job.tables, *self.neighbours)

    @property
    def source(self) -> Path:
        return self.sources[0]

    @property
    def files(self) -> str:
        return ", ".join(path.name for path in self.sources)

    def reason(self, outcome: Outcome) -> str:
        """The error less its folders, on which a table must not depend."""
        reason = outcome.error
        for folder in (self.source.parent, self.job.folder):
            reason = reason.replace(f"{folder}{os.sep}", "") if folder.name else reason
        return reason


def attempt(task: Task) -> Outcome:
    try:
        return task.job.work(task)
    except ThermlogError as error:
        return Outcome(str(error), error.exit_code)
    except MemoryError:
        return Outcome(f"{task.source}: ran out of memory. Free some, or lower --jobs.", 1)
    except Exception as error:  # a fault of ours in one well must not stop the others
        return Outcome(
            f"{task.source}: thermlog failed unexpectedly ({error!r}). Please report this.", 1
        )
