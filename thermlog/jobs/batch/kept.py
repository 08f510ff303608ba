"""Keeps a well from a job's first pass for its second, so that it is parsed only once.

It waits as a hidden draft in the output folder, which every worker sees. So no process holds more
than one well. If the draft cannot be written, or is lost, the second pass reads the well again.
"""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from thermlog.jobs.batch.task import Task


def keep(task: Task, value: object) -> str:
    """Stores the value, and gives its SHA-256 for `Outcome.kept`; empty if that failed."""
    content, path = pickle.dumps(value, pickle.HIGHEST_PROTOCOL), _draft(task)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError:
        discard(task)
        return ""
    return hashlib.sha256(content).hexdigest()


def recall(task: Task) -> Any:
    """What the first pass kept of the well, or None. The draft is removed.

    Unpickling can run code, and others may write to the folder. So only the very bytes that `keep`
    wrote are loaded.
    """
    content = b""
    with suppress(OSError):
        content = _draft(task).read_bytes()
    discard(task)
    return pickle.loads(content) if hashlib.sha256(content).hexdigest() == task.kept else None


def discard(task: Task) -> None:
    """Removes the well's draft, if there is one."""
    with suppress(OSError):
        _draft(task).unlink()


def _draft(task: Task) -> Path:
    """It is named as other drafts are, so that --resume removes those of a killed call."""
    return task.job.folder / f".{task.outputs.las.name}.{task.caller}.read.part"
