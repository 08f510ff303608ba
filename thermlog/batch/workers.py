"""Runs tasks in worker processes, and yields the outcomes as they come."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool

from thermlog.batch.task import Outcome, Task, attempt
from thermlog.process import tune_process
from thermlog.workdir.write import remove_drafts

Outcomes = Iterator[tuple[int, Outcome]]


def run_task(task: Task) -> Outcome:
    outcome = attempt(task)
    if task.job.draws:  # a figure refers to itself, and would wait with its pixels to be collected
        gc.collect()
    return outcome


def killed(task: Task) -> Outcome:
    remove_drafts(task.job.folder, task.name)
    return Outcome(
        f"{task.source}: its worker was killed, perhaps for lack of memory. Run it alone.", 1
    )


def _start_worker() -> None:
    """The parent alone answers Ctrl-C, and a worker does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_process()

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


class _Lane:
    """A pool of one, since a pool that loses a worker fails every task that it holds."""

    def __init__(self) -> None:
        self.held: deque[tuple[int, Future[Outcome]]] = deque()
        self.pool = _pool()

    def start(self, tasks: Sequence[Task], index: int) -> None:
        try:
            future = self.pool.submit(run_task, tasks[index])
        except BrokenProcessPool as error:
            (future := Future()).set_exception(error)
        self.held.append((index, future))

    def renew(self) -> list[int]:
        """Replaces a lost worker, and hands back the wells that it had not begun."""
        self.pool.shutdown()
        self.pool, left = _pool(), [index for index, _ in self.held]
        self.held.clear()
        return left


def _pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start_worker)


def in_processes(tasks: Sequence[Task], count: int) -> Outcomes:
    """A well whose worker is killed gets one more try."""
    waiting, retried = deque(range(len(tasks))), set()
    lanes = [_Lane() for _ in range(min(count, len(tasks)))]

    def top_up() -> None:
        for lane in lanes:
            # A second well in hand saves waiting for this process, but must not leave a lane idle.
            while waiting and len(lane.held) < 1 + (len(waiting) > 2 * len(lanes)):
                lane.start(tasks, waiting.popleft())

    try:
        top_up()
        while busy := {lane.held[0][1]: lane for lane in lanes if lane.held}:
            lane = busy[wait(busy, return_when=FIRST_COMPLETED).done.pop()]
            index, future = lane.held.popleft()
            if future.exception():
                waiting.extendleft(lane.renew())
                if index not in retried:
                    retried.add(index)
                    remove_drafts(tasks[index].job.folder, tasks[index].name)
                    waiting.appendleft(index)
                    top_up()
                    continue
            top_up()
            yield index, killed(tasks[index]) if future.exception() else future.result()
    finally:
        held = [tasks[index] for lane in lanes for index, _ in lane.held]
        for child in multiprocessing.active_children() if held else ():
            child.kill()
            child.join()
        for lane in lanes:
            lane.pool.shutdown()  # left to the exit, it races with Python's own cleaning up
        for task in held:
            remove_drafts(task.job.folder, task.name)
