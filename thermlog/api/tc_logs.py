"""Opens a well with TC as `heatflow` does, whether it is a file, a result or a DataFrame."""

import hashlib
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from msgspec.structs import replace

from thermlog.api.arguments import is_frame
from thermlog.base.errors import InputError
from thermlog.batch.task import Task
from thermlog.config import Config
from thermlog.files.las.result import result_las
from thermlog.files.memory import MemoryFile, frame_file
from thermlog.files.objects import from_object
from thermlog.files.tables.layers import as_layers_if_sparse, read_layers
from thermlog.files.text import one_line
from thermlog.jobs.heatflow import HeatJob, TcFile
from thermlog.notices import Kind, repeat, warn
from thermlog.records.result import WellResult
from thermlog.records.well import Item, Well

if TYPE_CHECKING:
    import pandas as pd

TcLog: TypeAlias = "WellResult | str | Path | pd.DataFrame"


def opened(job: HeatJob, log: TcLog, name: str = "") -> tuple[Well, Config]:
    """The well with its rows of the job's tables, and its config. `name` replaces its own."""
    if isinstance(log, WellResult):
        # Through its LAS, so that the settings and the numbers are those of the commands.
        raw = b"".join(result_las(log))
        path = MemoryFile.holding(f"{log.well.path.stem}_tc.las", raw)
        well = job.parsed(path, TcFile(raw, hashlib.sha256(raw).hexdigest(), "", []))
    elif isinstance(log, str | PathLike):
        source = job.read(Task((Path(log),), "", job))
        repeat(source.stale)
        well = job.parsed(Path(log), source)
    elif is_frame(log):
        well = _frame_well(log, job.config)
        if "thermlog" in log.attrs:  # it holds the curves of a result
            warn(
                Kind.SETTING_NOT_CARRIED,
                "A DataFrame does not hold the datum, survey, tops or settings of its result.",
                "Give the result itself, or give those again.",
            )
        name = name or str(log.attrs.get("well") or "")
    else:
        raise InputError(
            "a well with TC is a result of thermlog.interpret, a path or a DataFrame, not this "
            f"{type(log).__name__}."
        )
    if name:
        others = (item for item in well.header["W"] if item.mnemonic.upper() != "WELL")
        items = (Item("WELL", "", one_line(name), "Well"), *others)
        well = replace(well, header={**well.header, "W": items})
    return job.with_settings(well)


def _frame_well(frame: "pd.DataFrame", config: Config) -> Well:
    """The well of a table of layers, or of a log."""
    if "thermlog" not in frame.attrs:  # which marks the curves of a result
        file = frame_file(frame, "DataFrame")
        digest = hashlib.sha256(file.content).hexdigest()
        if layers := read_layers(file, file.content, digest, config):
            return layers
    return as_layers_if_sparse(from_object(frame, {}, config))
