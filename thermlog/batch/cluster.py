"""Runs tasks on a Dask cluster, on those workers alone that would give the same files as here."""

import logging
import os
import pickle
import threading
import time
import uuid
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.errors import ConfigError, OutputError, ThermlogError
from thermlog.batch.task import Outcome, Task
from thermlog.batch.workers import Outcomes, killed, run_task
from thermlog.files.text import file_sha256
from thermlog.version import __version__
from thermlog.workdir.write import remove_drafts

PATIENCE = 60.0  # s with no worker or no answer: time enough for Dask to restart a worker
_CONNECT = 10.0  # s; a scheduler that is up accepts a connection at once
_LOOK = 0.25  # s between looks at who is there: less than a worker takes to start


class _GivenUpError(Exception):
    """Why the cluster can do no more, and the remedy."""


def on_cluster(tasks: Sequence[Task], address: str) -> Outcomes:
    """A cluster that is unfit at the start is refused. If it fails later, so do the wells left."""
    first, left = _from_anywhere(tasks[0]), set(range(len(tasks)))
    with _connected(address) as client, _marked(first.job.folder) as mark:
        inputs = _digests([*first.sources, *filter(None, first.job.tables)])
        cluster = _Cluster(client, _View(__version__, mark, inputs))
        try:
            cluster.check_all()
        except _GivenUpError as reason:
            raise ConfigError(f"--scheduler {address}: {reason}") from None
        try:
            for index, outcome in _share_out(tasks, cluster):
                left.remove(index)
                yield index, outcome
        except _GivenUpError as reason:
            for index in sorted(left):
                yield index, Outcome(f"{tasks[index].source}: {reason} Then give --resume.", 1)


class _View(Struct, frozen=True):
    """What this machine has and sees, as a worker must."""

    version: str
    mark: Path
    inputs: Mapping[Path, str]

    def fault(self) -> str:
        """Called on the worker."""
        if self.version != __version__:
            return f"has thermlog {__version__}, not {self.version}. Install the same everywhere."
        if not os.access(self.mark, os.F_OK):
            return f"does not see the output folder {self.mark.parent}. Share it at that path."
        if not os.access(self.mark.parent, os.W_OK):
            return f"may not write to the output folder {self.mark.parent}. Permit it."
        for path, digest in _digests(self.inputs).items():
            if digest != self.inputs[path]:
                return f"does not see the same {path}. Share it at that path."
        return ""


def _digests(paths: Iterable[Path]) -> dict[Path, str]:
    """Empty for a file that cannot be read, of which the job will say why."""
    digests = dict.fromkeys(paths, "")
    for path in digests:
        with suppress(OSError, ThermlogError):
            digests[path] = file_sha256(path) if path.is_file() else ""
    return digests


def _run_there(task: Task, view: _View) -> Outcome:
    if fault := view.fault():
        return Outcome(f"{task.source}: its worker {fault}", 1)
    return run_task(task)


class _Call:
    """Is made by being unpickled, which is all that Dask is asked to do.

    Dask hangs on a task that it cannot import. This way, the lack of thermlog is a plain error.
    """

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


class _Cluster:
    """The workers as they come and go. Each is checked before it gets a well."""

    def __init__(self, client: Any, view: _View) -> None:
        self.view = view
        self.fit = Counter[str]()  # threads of each worker that passed, by its address
        self._threads: dict[str, int] = {}  # of every worker
        self._client = client
        self._checks: dict[str, Any] = {}  # under way
        self._faults: dict[str, str] = {}
        self._sent: dict[str, tuple[Any, float]] = {}  # the latest call, and the last sign of work
        self._news = threading.Event()
        self._last_fit = time.monotonic()

    def check_all(self) -> None:
        """A worker that others keep busy holds up the start only so long."""
        deadline = time.monotonic() + PATIENCE
        while True:
            self.look()
            if self._faults:
                raise _GivenUpError(next(iter(self._faults.values())))
            if self.fit and (not self._checks or time.monotonic() > deadline):
                return
            self.wait()

    def look(self) -> None:
        self._news.clear()
        with _scheduler_needed():
            self._threads = self._client.nthreads(callback_timeout=PATIENCE)
            work = self._client.sync(self._client.scheduler.processing, callback_timeout=PATIENCE)
        self._drop_stalled(work)
        self._checks = {w: each for w, each in self._checks.items() if w in self._threads}
        self._faults = {w: each for w, each in self._faults.items() if w in self._threads}
        self.fit &= Counter(self._threads)
        for worker in self._threads.keys() - {*self.fit, *self._faults, *self._checks}:
            self._checks[worker] = self.send(worker, self.view.fault)
        # One answer a look, so that a silent scheduler is waited for only once more.
        if answered := next((w for w, check in self._checks.items() if check.done()), None):
            self._judge(answered, self._checks.pop(answered))
            self._news.set()
        if self.fit:
            self._last_fit = time.monotonic()
        elif not self._checks and time.monotonic() - self._last_fit > PATIENCE:
            remedy = next(iter(self._faults.values()), "start one with `dask worker ADDRESS`.")
            raise _GivenUpError(f"gave up after {PATIENCE:g} s with no worker to use: {remedy}")

    def _drop_stalled(self, work: Mapping[str, Sequence[object]]) -> None:
        """Dask pauses a worker that is short of memory, and may never resume it."""
        for worker, (call, since) in list(self._sent.items()):
            if call.done() or worker not in self._threads:
                del self._sent[worker]
            elif work.get(worker):
                self._sent[worker] = call, time.monotonic()
            elif time.monotonic() - since > PATIENCE:
                self._faults[worker] = f"the worker {worker} takes no work. Give it more memory."
                self._checks.pop(worker, None)
                del self.fit[worker], self._sent[worker]

    def _judge(self, worker: str, check: Any) -> None:
        try:
            fault = check.result(PATIENCE)
        except Exception as error:
            if check.status != "error":  # lost on the way, so it is asked again
                return
            fault = f"lacks thermlog {self.view.version} ({error}). Install the same everywhere."
        if fault:
            self._faults[worker] = f"the worker {worker} {fault}"
        else:
            self.fit[worker] = self._threads[worker]

    def send(self, worker: str, function: Callable[..., object], *arguments: object) -> Any:
        call = pickle.dumps(_Call(function, *arguments))
        with _scheduler_needed():
            future = self._client.submit(pickle.loads, call, workers=[worker], pure=False)
            future.add_done_callback(lambda _: self._news.set())
        self._sent[worker] = future, time.monotonic()
        return future

    def wait(self) -> None:
        self._news.wait(_LOOK)


def _share_out(tasks: Sequence[Task], cluster: _Cluster) -> Outcomes:
    """One well for each thread, so memory stays level. A well that is lost gets one more try."""
    waiting, retried = deque(range(len(tasks))), set()
    running: dict[Any, tuple[int, str]] = {}
    while waiting or running:
        cluster.look()
        for worker in (cluster.fit - Counter(w for _, w in running.values())).elements():
            if waiting:
                task = _from_anywhere(tasks[index := waiting.popleft()])
                view = replace(cluster.view, inputs=_digests(task.sources))
                running[cluster.send(worker, _run_there, task, view)] = index, worker
        ended = (each for each, (_, w) in running.items() if each.done() or w not in cluster.fit)
        if (future := next(ended, None)) is None:
            cluster.wait()
            continue
        index, _ = running.pop(future)
        task = tasks[index]
        if (outcome := _outcome(task, future)) or index in retried:
            yield index, outcome or killed(task)
        else:
            retried.add(index)
            remove_drafts(task.job.folder, task.name)
            waiting.appendleft(index)


def _outcome(task: Task, future: Any) -> Outcome | None:
    """None where it was lost with its worker or the scheduler."""
    if not future.done():
        return None
    try:
        outcome: Outcome = future.result(PATIENCE)
    except Exception as error:
        failed = Outcome(f"{task.source}: the cluster could not run it ({error!r}).", 1)
        return failed if future.status == "error" else None
    error_here = outcome.error.replace(str(task.source.absolute()), str(task.source))
    return replace(outcome, error=error_here)


def _from_anywhere(task: Task) -> Task:
    sources = tuple(path.absolute() for path in task.sources)
    return replace(task, sources=sources, job=task.job.from_anywhere())


@contextmanager
def _scheduler_needed() -> Iterator[None]:
    try:
        yield
    except Exception:  # of many kinds, by how far Dask has got with closing the client
        raise _GivenUpError(
            f"the scheduler was lost, or silent for {PATIENCE:g} s. Start it again."
        ) from None


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise ConfigError(
            '--scheduler needs Dask. In the clone, run: pip install ".[cluster]"'
        ) from None
    dask: Any = distributed
    for name in ("distributed", "distributed.client"):  # they log tracebacks of what we report
        logging.getLogger(name).setLevel(logging.CRITICAL)
    timeout = min(_CONNECT, PATIENCE)
    try:
        client = dask.Client(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConfigError(
            f"--scheduler {address}: no scheduler answers ({error}). Start one with "
            "`dask scheduler`."
        ) from None
    try:
        yield client
    finally:
        with suppress(Exception):  # a lost scheduler must not cost the table of wells
            client.close(timeout)


@contextmanager
def _marked(folder: Path) -> Iterator[Path]:
    """A file by which a worker tells this folder from one of its own at the same path."""
    mark = folder / f".thermlog-{uuid.uuid4().hex}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        mark.touch()
    except OSError as error:
        raise OutputError(
            f"{folder}: cannot be written ({error.strerror}). Choose another folder with -o."
        ) from None
    try:
        yield mark
    finally:
        with suppress(OSError):
            mark.unlink()
