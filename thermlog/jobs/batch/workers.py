"""Runs tasks in worker processes, and yields the outcomes as they come."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from thermlog.base.errors import ThermlogError
from thermlog.jobs.batch.task import Outcome, Task, attempt
from thermlog.jobs.workdir.write import remove_drafts

Outcomes = Iterator[tuple[int, Outcome]]
Map = Callable[..., Iterator[Any]]


def run_task(task: Task) -> Outcome:
    """Runs one task in a worker, and frees the memory of its plots."""
    outcome = attempt(task)
    if task.job.draws and not task.is_first_pass:
        gc.collect()  # a figure has reference cycles, which would keep its pixels in memory
        if not gc.get_freeze_count():
            gc.freeze()  # so that later searches pass over the imported modules
    return outcome


def killed(task: Task) -> Outcome:
    """Removes the drafts of a well whose worker was killed, and gives its failed outcome."""
    remove_drafts(task.job.folder, task.name)
    return Outcome(
        f"{task.source}: its worker was killed, perhaps for lack of memory. Run it alone.", 1
    )


def _start_worker() -> None:
    """Makes a worker leave Ctrl-C to its parent, and end when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Holds Ctrl-C back until the end of the block, and from any worker started inside it.

    A new worker inherits the blocked signal, so Ctrl-C cannot reach it while it loads. The
    handler is for the progress bar's thread, where the signal is not blocked.
    """
    pressed = []
    handler = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    set_mask = getattr(signal, "pthread_sigmask", None)  # Windows has none
    mask = set_mask and set_mask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        if set_mask:
            set_mask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
        if pressed:
            signal.raise_signal(signal.SIGINT)


class _Worker:
    """One worker process and the tasks queued for it.

    Each worker has a pool of its own, because a pool that loses a worker fails all its tasks.
    """

    def __init__(self) -> None:
        self.queued: deque[tuple[int, Future[Outcome]]] = deque()
        self.pool = _pool()

    @_ctrl_c_deferred()
    def start(self, tasks: Sequence[Task], index: int) -> None:
        """Queues a task. The first one starts the process."""
        try:
            future = self.pool.submit(run_task, tasks[index])
        except BrokenProcessPool as error:
            (future := Future()).set_exception(error)
        self.queued.append((index, future))

    def renew(self) -> list[int]:
        """Replaces a lost worker, and gives the indices of the tasks that it had not begun."""
        self.pool.shutdown()
        self.pool, left = _pool(), [index for index, _ in self.queued]
        self.queued.clear()
        return left


_IDLE: ContextVar[list[_Worker] | None] = ContextVar("idle workers", default=None)


@contextmanager
def reused() -> Iterator[None]:
    """Inside the block, each batch hands its workers on to the next, with their tables read."""
    token = _IDLE.set(idle := list[_Worker]())
    try:
        yield
    finally:
        _IDLE.reset(token)
        for worker in idle:
            worker.pool.shutdown()


def _pool(count: int = 1) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker)


@contextmanager
def side_by_side(count: int) -> Iterator[Map]:
    """Yields a `map` that runs in `count` workers, or in this process if that is under two.

    It is for work that writes no file, and that fails as a whole if a worker is killed.
    """
    if count < 2:
        yield map
        return
    pool = _pool(count)
    try:
        yield _ctrl_c_deferred()(pool.map)
    except BrokenProcessPool:
        raise ThermlogError(
            "a worker was killed, perhaps for lack of memory. Lower --jobs."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def in_processes(tasks: Sequence[Task], count: int) -> Outcomes:
    """Runs the tasks in `count` workers, and yields each one's index and outcome as it ends.

    A well whose worker is killed gets one more try.
    """
    waiting, retried = deque(range(len(tasks))), set()
    idle = _IDLE.get()
    workers = [idle.pop() if idle else _Worker() for _ in range(min(count, len(tasks)))]

    def fill_queues() -> None:
        for worker in workers:
            # Queue a second well so that the worker never waits, unless few wells are left.
            while waiting and len(worker.queued) < 1 + (len(waiting) > 2 * len(workers)):
                worker.start(tasks, waiting.popleft())

    try:
        fill_queues()
        while busy := {worker.queued[0][1]: worker for worker in workers if worker.queued}:
            worker = busy[wait(busy, return_when=FIRST_COMPLETED).done.pop()]
            index, future = worker.queued.popleft()
            if future.exception():
                waiting.extendleft(worker.renew())
                if index not in retried:
                    retried.add(index)
                    remove_drafts(tasks[index].job.folder, tasks[index].name)
                    waiting.appendleft(index)
                    fill_queues()
                    continue
            fill_queues()
            yield index, killed(tasks[index]) if future.exception() else future.result()
    finally:
        queued = [tasks[index] for worker in workers for index, _ in worker.queued]
        for child in multiprocessing.active_children() if queued else ():
            child.kill()
            child.join()
        for worker in workers:
            if idle is not None and not queued:
                idle.append(worker)
            else:
                worker.pool.shutdown()  # if left until exit, this races with Python's own clean-up
        for task in queued:
            remove_drafts(task.job.folder, task.name)
