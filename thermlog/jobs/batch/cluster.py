"""Runs tasks on a Dask cluster, using only workers with this version and the same files."""

import asyncio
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
from thermlog.files.text import file_sha256
from thermlog.jobs.batch.task import Outcome, Task
from thermlog.jobs.batch.workers import Outcomes, killed, run_task
from thermlog.jobs.workdir.write import remove_drafts
from thermlog.version import __version__

PATIENCE = 60.0  # s to wait for a worker or an answer; enough for Dask to restart a worker
_CONNECT_TIMEOUT = 10.0  # s; a scheduler that is up accepts a connection at once
_POLL_INTERVAL = 0.25  # s; less than a worker takes to start


class _GivenUpError(Exception):
    """The cluster can do no more work. The message gives the cause and the remedy."""


def on_cluster(tasks: Sequence[Task], address: str) -> Outcomes:
    """Runs the tasks on the cluster, and yields each one's index and outcome as it ends.

    A cluster that fails its checks at the start raises ConfigError. If it fails later, each
    remaining well gets an error.
    """
    first, left = _with_absolute_paths(tasks[0]), set(range(len(tasks)))
    with _connected(address) as client, _marker_file(first.job.folder) as marker:
        inputs = _digests([*first.sources, *filter(None, first.job.tables)])
        cluster = _Cluster(client, _Requirements(__version__, marker, inputs))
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


class _Requirements(Struct, frozen=True):
    """What a worker must share with this machine: the version, output folder and input files."""

    version: str
    marker: Path
    inputs: Mapping[Path, str]

    def fault(self) -> str:
        """What the worker on which this runs is lacking, or an empty string if nothing."""
        if self.version != __version__:
            return f"has thermlog {__version__}, not {self.version}. Install the same everywhere."
        if not os.access(self.marker, os.F_OK):
            return f"does not see the output folder {self.marker.parent}. Share it at that path."
        if not os.access(self.marker.parent, os.W_OK):
            return f"may not write to the output folder {self.marker.parent}. Permit it."
        for path, digest in _digests(self.inputs).items():
            if digest != self.inputs[path]:
                return f"does not see the same {path}. Share it at that path."
        return ""


def _digests(paths: Iterable[Path]) -> dict[Path, str]:
    """Each file's SHA-256. It is empty for an unreadable file, which the job reports later."""
    digests = dict.fromkeys(paths, "")
    for path in digests:
        with suppress(OSError, ThermlogError):
            digests[path] = file_sha256(path) if path.is_file() else ""
    return digests


def _run_on_worker(task: Task, required: _Requirements) -> Outcome:
    """Runs on a worker: checks that it sees the same files, then runs the task."""
    if fault := required.fault():
        return Outcome(f"{task.source}: its worker {fault}", 1)
    return run_task(task)


class _Call:
    """A function call that is made when the object is unpickled on the worker.

    Dask hangs on a task that it cannot import. So it is asked only to run `pickle.loads`, and a
    worker without thermlog raises an ordinary error.
    """

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


class _Reply:
    """The result of a call on a worker, which is fetched in the background.

    A result stays on its worker until it is fetched. If the worker dies first, Dask waits for that
    same worker to make it again. So nothing here may wait for a result.
    """

    def __init__(self, client: Any, future: Any, on_arrival: Callable[[], None]) -> None:
        self._future = future
        fetching = client.gather(future, asynchronous=True)
        self._fetched = asyncio.run_coroutine_threadsafe(fetching, client.loop.asyncio_loop)
        self._fetched.add_done_callback(lambda _: on_arrival())

    def done(self) -> bool:
        return self._fetched.done()

    def take(self) -> Any:
        """Ends the call. Gives its result, or the error that it raised, or None if it was lost."""
        has_failed = self._future.status == "error"
        try:
            return self._fetched.result(0) if self.done() else None
        except Exception as error:
            return error if has_failed else None
        finally:
            self._future.release()


class _Cluster:
    """Keeps track of the workers as they join and leave. Each is checked before it gets a well."""

    def __init__(self, client: Any, required: _Requirements) -> None:
        self.required = required
        self.usable = Counter[str]()  # thread count of each worker that passed, by address
        self._threads: dict[str, int] = {}  # thread count of every worker
        self._client = client
        self._checks: dict[str, _Reply] = {}  # checks that are under way
        self._faults: dict[str, str] = {}
        self._sent: dict[str, tuple[_Reply, float]] = {}  # latest call, and when last seen working
        self._call_ended = threading.Event()
        self._last_usable = time.monotonic()

    def check_all(self) -> None:
        """Checks the workers before the batch starts, and raises if any fails.

        Once one has passed, those busy with other work are waited for no longer than PATIENCE.
        """
        deadline = time.monotonic() + PATIENCE
        while True:
            self.poll()
            if self._faults:
                raise _GivenUpError(next(iter(self._faults.values())))
            if self.usable and (not self._checks or time.monotonic() > deadline):
                return
            self.wait()

    def poll(self) -> None:
        """Updates the list of workers and checks new ones. Raises if none is usable for long."""
        self._call_ended.clear()
        with _scheduler_needed():
            self._threads = self._client.nthreads(callback_timeout=PATIENCE)
            work = self._client.sync(self._client.scheduler.processing, callback_timeout=PATIENCE)
        self._drop_stalled(work)
        for worker in self._checks.keys() - (self._threads.keys() - self._faults.keys()):
            self._checks.pop(worker).take()
        self._faults = {w: each for w, each in self._faults.items() if w in self._threads}
        self.usable &= Counter(self._threads)
        for worker in self._threads.keys() - {*self.usable, *self._faults, *self._checks}:
            self._checks[worker] = self.send(worker, self.required.fault)
        for worker in [w for w, check in self._checks.items() if check.done()]:
            self._record_check(worker, self._checks.pop(worker).take())
        if self.usable:
            self._last_usable = time.monotonic()
        elif not self._checks and time.monotonic() - self._last_usable > PATIENCE:
            remedy = next(iter(self._faults.values()), "start one with `dask worker ADDRESS`.")
            raise _GivenUpError(f"gave up after {PATIENCE:g} s with no worker to use: {remedy}")

    def _drop_stalled(self, work: Mapping[str, Sequence[object]]) -> None:
        """Stops using a worker that leaves a call unstarted for PATIENCE seconds.

        Dask pauses a worker that is short of memory, and may never resume it.
        """
        for worker, (call, since) in list(self._sent.items()):
            if call.done() or worker not in self._threads:
                del self._sent[worker]
            elif work.get(worker):
                self._sent[worker] = call, time.monotonic()
            elif time.monotonic() - since > PATIENCE:
                self._faults[worker] = f"the worker {worker} takes no work. Give it more memory."
                del self.usable[worker], self._sent[worker]

    def _record_check(self, worker: str, fault: str | Exception | None) -> None:
        """Records a worker as usable or faulty, from the result of its check."""
        if fault is None:  # the check was lost, and will be sent again
            return
        if isinstance(fault, Exception):
            version = self.required.version
            fault = f"lacks thermlog {version} ({fault}). Install the same everywhere."
        if fault:
            self._faults[worker] = f"the worker {worker} {fault}"
        else:
            self.usable[worker] = self._threads[worker]

    def send(self, worker: str, function: Callable[..., object], *arguments: object) -> _Reply:
        """Calls the function on one worker."""
        call = pickle.dumps(_Call(function, *arguments))
        with _scheduler_needed():
            future = self._client.submit(pickle.loads, call, workers=[worker], pure=False)
            reply = _Reply(self._client, future, self._call_ended.set)
        self._sent[worker] = reply, time.monotonic()
        return reply

    def wait(self) -> None:
        """Sleeps until a call ends or it is time to poll again."""
        self._call_ended.wait(_POLL_INTERVAL)


def _share_out(tasks: Sequence[Task], cluster: _Cluster) -> Outcomes:
    """Gives each worker thread one well at a time, which bounds the memory used.

    A well that is lost with its worker gets one more try.
    """
    waiting, retried = deque(range(len(tasks))), set()
    running: dict[_Reply, tuple[int, str]] = {}
    while waiting or running:
        cluster.poll()
        for worker in (cluster.usable - Counter(w for _, w in running.values())).elements():
            if waiting:
                task = _with_absolute_paths(tasks[index := waiting.popleft()])
                required = replace(cluster.required, inputs=_digests(task.sources))
                running[cluster.send(worker, _run_on_worker, task, required)] = index, worker
        ended = (each for each, (_, w) in running.items() if each.done() or w not in cluster.usable)
        if (reply := next(ended, None)) is None:
            cluster.wait()
            continue
        index, _ = running.pop(reply)
        task = tasks[index]
        if (outcome := _outcome(task, reply.take())) or index in retried:
            yield index, outcome or killed(task)
        else:
            retried.add(index)
            remove_drafts(task.job.folder, task.name)
            waiting.appendleft(index)


def _outcome(task: Task, outcome: Outcome | Exception | None) -> Outcome | None:
    """The task's outcome, or None if it was lost with its worker or the scheduler."""
    if isinstance(outcome, Exception):
        return Outcome(f"{task.source}: the cluster could not run it ({outcome!r}).", 1)
    if outcome is None:
        return None
    error_here = outcome.error.replace(str(task.source.absolute()), str(task.source))
    return replace(outcome, error=error_here)


def _with_absolute_paths(task: Task) -> Task:
    """The task with absolute paths, because a worker has its own working folder."""
    sources = tuple(path.absolute() for path in task.sources)
    return replace(task, sources=sources, job=task.job.from_anywhere())


@contextmanager
def _scheduler_needed() -> Iterator[None]:
    """Reports any error raised inside as the loss of the scheduler."""
    try:
        yield
    except Exception:  # the type depends on how far Dask has got with closing the client
        raise _GivenUpError(
            f"the scheduler was lost, or silent for {PATIENCE:g} s. Start it again."
        ) from None


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """Yields a Dask client connected to the scheduler at this address."""
    try:
        import distributed
    except ImportError:
        raise ConfigError(
            '--scheduler needs Dask. In the clone, run: pip install ".[cluster]"'
        ) from None
    dask: Any = distributed
    for name in ("distributed", "distributed.client"):  # they log tracebacks of what we report
        logging.getLogger(name).setLevel(logging.CRITICAL)
    timeout = min(_CONNECT_TIMEOUT, PATIENCE)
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
        with suppress(Exception):  # wells.csv must be written even if the scheduler is lost
            client.close(timeout)


@contextmanager
def _marker_file(folder: Path) -> Iterator[Path]:
    """Yields a temporary file in the folder. A worker that sees it shares this very folder."""
    marker = folder / f".thermlog-{uuid.uuid4().hex}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        marker.touch()
    except OSError as error:
        raise OutputError(
            f"{folder}: cannot be written ({error.strerror}). Choose another folder with -o."
        ) from None
    try:
        yield marker
    finally:
        with suppress(OSError):
            marker.unlink()
