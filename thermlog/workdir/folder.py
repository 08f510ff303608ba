"""A folder of outputs: which wells it holds, and whether their files still stand."""

import csv
import json
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from thermlog.files.output import unguarded
from thermlog.files.text import file_sha256
from thermlog.notices import Kind, Notice, notice
from thermlog.summaries.base import from_json
from thermlog.summaries.profiles import HeatSummary
from thermlog.summaries.run import RunSummary
from thermlog.workdir.guard import head_of, is_own

OUTPUT_LAS = re.compile(r"(.+)_(tc|temp|stress)\.las")
_COMMANDS = {"tc": "run", "temp": "heatflow", "stress": "stress"}
_TABLES = {"tc": "wells.csv", "temp": "heatflow.csv"}


def names_in(folder: Path, ending: str) -> list[str]:
    return sorted(p.name.removesuffix(ending) for p in folder.glob(f"*{ending}"))


def run_summary(folder: Path, name: str) -> RunSummary:
    return from_json((folder / f"{name}_tc.json").read_bytes(), RunSummary)


def heat_summary(folder: Path, name: str) -> HeatSummary:
    return from_json((folder / f"{name}_temp.json").read_bytes(), HeatSummary)


def loose_summary(las: Path) -> dict[str, Any]:
    """The JSON beside an output, of any command and version; empty where there is none."""
    try:
        found = json.loads(las.with_suffix(".json").read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) and "thermlog_version" in found else {}


def merged_digests(las: Path) -> list[str]:
    """Of the files that were merged into this output."""
    found = re.findall(rb"\ninput file: .*, SHA-256 (\w{64})", head_of(las))
    return [digest.decode() for digest in found]


def table_rows(path: Path, *needed: str) -> Iterator[dict[str, str]]:
    """Of a table of ours; none where there is no table with these columns."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            rows = csv.DictReader(file, restval="")
            if set(needed) <= set(rows.fieldnames or ()):
                yield from ({k: unguarded(v) for k, v in row.items() if k} for row in rows)
    except (OSError, csv.Error):
        return


def failures(table: Path) -> dict[str, str]:
    """Why each well failed, of those whose last try did."""
    stat = table.stat() if table.is_file() else None
    return _failures(table.absolute(), stat.st_ino, stat.st_mtime_ns, stat.st_size) if stat else {}


@lru_cache(8)  # each well of a batch asks
def _failures(table: Path, *_state: int) -> dict[str, str]:
    rows = table_rows(table, "output", "status", "reason")
    return {row["output"]: row["reason"] for row in rows if row["status"] == "failed"}


def why_stale(las: Path) -> str:
    """Why an output no longer stands for its well, by what lies beside it; or nothing."""
    if not (parts := OUTPUT_LAS.fullmatch(las.name)) or not is_own(las):
        return ""
    name, step = parts.groups()
    if step in _TABLES and name in (failed := failures(las.with_name(_TABLES[step]))):
        return (
            f"{las.name} is left from before its last `{_COMMANDS[step]}`, which failed "
            f"({failed[name].rstrip('.')})."
        )
    made_from = loose_summary(las).get("input", {})
    earlier = [f"{name}_{each}.las" for each in list(_COMMANDS)[: list(_COMMANDS).index(step)]]
    if made_from.get("file") not in earlier or not is_own(
        source := las.with_name(made_from["file"])
    ):
        return ""
    if file_sha256(source) != made_from.get("sha256"):
        return f"{las.name} was made from an earlier {source.name}."
    return why_stale(source)


def stale_notices(*outputs: Path) -> Iterator[Notice]:
    for why in filter(None, map(why_stale, outputs)):
        yield notice(
            Kind.STALE_OUTPUT, why, "Make it again, and any table or report that rests on it."
        )
