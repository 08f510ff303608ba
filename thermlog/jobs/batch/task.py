"""One well's part of a batch: what a worker is handed, and what it hands back."""

import os
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, ClassVar, Self

from msgspec import Struct, field
from msgspec.structs import asdict, replace

from thermlog.base.config.kinds import ANYTHING, Read, watching
from thermlog.base.errors import ThermlogError
from thermlog.base.notices import Notice
from thermlog.jobs.workdir.folder import WellFiles
from thermlog.jobs.workdir.guard import Guard
from thermlog.jobs.workdir.publish import Attempt, Attempts, Tables


class Outcome(Struct, frozen=True):
    """How one well ended. It is small, as a batch keeps one a well; the rest is in the JSON."""

    error: str = ""
    exit_code: int = 0
    skipped: bool = False
    identity: tuple[str, str] = ("", "")  # the header's name and UWI
    names: tuple[str, ...] = ()  # all by which a table may refer to it, if it was run to its end
    notices: tuple[Notice, ...] = ()  # warnings about the folder, which the well's JSON omits
    found: Any = None  # what a first pass hands back for the combining step
    read: frozenset[Read] = frozenset([ANYTHING])  # the settings that it used
    kept: str = ""  # the checksum of what it kept for the second pass


class Job(Struct, frozen=True, kw_only=True):
    """What all the wells of a call share."""

    command: ClassVar[str]
    folder: Path
    resume: bool = False
    guard: Guard = field(default_factory=Guard)

    @property
    @abstractmethod
    def tables(self) -> list[Path | None]:
        """The files besides the log that a result depends on."""

    @property
    @abstractmethod
    def draws(self) -> bool:
        """Whether plots are asked for."""

    @abstractmethod
    def check(self, tasks: Sequence["Task"] = ()) -> None:
        """Raises, once, any error in the config or tables that would fail every well."""

    @abstractmethod
    def work(self, task: "Task") -> Outcome:
        """Writes one well's files."""

    def first_pass(self, task: "Task") -> Outcome:
        """Reads one well for a job of two passes. The outcome has `found`, or an error."""
        raise NotImplementedError

    @abstractmethod
    def advice(self, tasks: Sequence["Task"], outcomes: Sequence[Outcome]) -> Iterator[Notice]:
        """Warnings about the batch as a whole, once its wells have ended."""

    @abstractmethod
    def gather(self, attempts: Attempts) -> Tables:
        """The tables over all the wells in the folder, given how this call's wells ended."""

    def from_anywhere(self) -> Self:
        """This job with absolute paths, since a cluster's workers start in another folder."""
        paths: dict[str, Any] = {
            k: v.absolute() for k, v in asdict(self).items() if isinstance(v, Path)
        }
        for key, value in asdict(self).items():
            if isinstance(value, tuple) and all(isinstance(each, Path) for each in value):
                paths[key] = tuple(each.absolute() for each in value)
        return replace(self, **paths)


class Task(Struct, frozen=True):
    """One well of a job."""

    sources: tuple[Path, ...]  # several where they are merged
    name: str  # the NAME that its outputs start with
    job: Job
    neighbours: tuple[Path, ...] = ()  # other inputs of the call, which its outputs must spare
    rows_of: tuple[str, ...] = ()  # for each source, the well's name there if it holds several
    # For a job of two passes. In the second, a task has either a `share` or a `failure`.
    is_first_pass: bool = False
    share: Any = None  # this well's input from the step that combined all the wells
    failure: Outcome | None = None  # of the first pass
    kept: str = ""  # as in its outcome
    caller: int = field(default_factory=os.getpid)  # the process that runs the batch

    @property
    def guard(self) -> Guard:
        return self.job.guard.sparing(*self.sources, *self.job.tables, *self.neighbours)

    @property
    def source(self) -> Path:
        return self.sources[0]

    @property
    def outputs(self) -> WellFiles:
        return WellFiles(self.job.folder, self.name, self.job.command)

    def recorded(self, outcome: Outcome) -> Attempt:
        """The outcome for the folder's table, which must not depend on where the files lie."""
        error = outcome.error
        for folder in (self.source.parent, self.job.folder):
            error = error.replace(f"{folder}{os.sep}", "") if folder.name else error
        return Attempt([path.name for path in self.sources], error)


def attempt(task: Task) -> Outcome:
    """Runs the task. An error becomes its outcome, so that the other wells go on."""
    if task.failure:
        return task.failure
    try:
        with watching() as read:
            outcome = task.job.first_pass(task) if task.is_first_pass else task.job.work(task)
        return outcome if outcome.skipped else replace(outcome, read=frozenset(read))
    except ThermlogError as error:
        return Outcome(str(error), error.exit_code)
    except MemoryError:
        return Outcome(f"{task.source}: ran out of memory. Free some, or lower --jobs.", 1)
    except Exception as error:  # a fault of ours in one well must not stop the others
        return Outcome(
            f"{task.source}: thermlog failed unexpectedly ({error!r}). Please report this.", 1
        )
