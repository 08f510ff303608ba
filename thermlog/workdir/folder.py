"""Reads back the summaries and tables in an output folder."""

import csv
import io
import json
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from thermlog.files.output import unguarded
from thermlog.summaries.base import from_json
from thermlog.summaries.profiles import HeatSummary
from thermlog.summaries.run import RunSummary
from thermlog.workdir.names import WellFiles

Row = dict[str, Any]


def run_summary(folder: Path, name: str) -> RunSummary:
    """NAME_tc.json. Raises OSError if it is missing, and ValueError if it is no such summary."""
    return from_json(WellFiles(folder, name, "run").json.read_bytes(), RunSummary)


def heat_summary(folder: Path, name: str) -> HeatSummary:
    """NAME_temp.json. It raises as `run_summary` does."""
    return from_json(WellFiles(folder, name, "heatflow").json.read_bytes(), HeatSummary)


def any_summary(files: WellFiles) -> dict[str, Any]:
    """The JSON of any command and version, unchecked. It is empty where there is none."""
    try:
        found = json.loads(files.json.read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) and "thermlog_version" in found else {}


def table_rows(path: Path, *needed: str) -> list[Row]:
    """The rows of a CSV that thermlog wrote; none if it is missing or lacks a needed column."""
    with suppress(OSError, csv.Error):
        rows = _rows(path.read_bytes())
        if rows and set(needed) <= rows[0].keys():
            return rows
    return []


@lru_cache(4)  # each well of a batch asks for the same table
def _rows(content: bytes) -> list[Row]:
    text = io.StringIO(content.decode("utf-8-sig", errors="replace"), newline="")
    rows = csv.DictReader(text, restval="")
    return [{key: unguarded(cell) for key, cell in row.items() if key} for row in rows]
