"""The tables that describe a folder: this call's wells, with all those that were there."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from thermlog.batch.task import Outcome, Task
from thermlog.files.output import csv_bytes, csv_row
from thermlog.summaries.base import columns, entries
from thermlog.summaries.profiles import HeatSummary
from thermlog.summaries.run import RunSummary
from thermlog.summaries.tables import HeatRow, IntervalRow, WellRow
from thermlog.workdir.folder import heat_summary, names_in, run_summary, table_rows, why_stale

Row = dict[str, Any]
Done = Mapping[str, tuple[Task, Outcome]]  # by the NAME of the outputs
Tables = Mapping[Path, Iterable[bytes]]


def run_tables(folder: Path, done: Done) -> Tables:
    wells, intervals = folder / "wells.csv", folder / "intervals.csv"
    heads, lines = ("output", *columns(IntervalRow)), dict[str, list[bytes]]()
    for row in table_rows(intervals, "output") if done else ():
        lines.setdefault(row["output"], []).append(csv_row(heads, row))

    def row_of(name: str) -> Row:
        facts = run_summary(folder, name)
        lines[name] = [csv_row(heads, {"output": name, **entries(r)}) for r in facts.intervals]
        return _well_row(facts)

    rows = list(_rows(wells, "_tc.json", done, row_of))
    names = [row["output"] for row in rows if row["status"] == "ok"]
    for name in set(names) - lines.keys():  # as where intervals.csv was deleted
        with suppress(OSError, ValueError):
            row_of(name)
    return {
        wells: csv_bytes(columns(WellRow), rows),
        intervals: [*csv_bytes(heads, ()), *(line for n in names for line in lines.get(n, ()))],
    }


def heat_table(folder: Path, done: Done, targets: Sequence[float]) -> Tables:
    table = folder / "heatflow.csv"

    def row_of(name: str) -> Row:
        facts = heat_summary(folder, name)
        # A column is named for the depth as it was given, which may be in another unit.
        return _heat_row(facts, targets if name in done else [each.depth for each in facts.at])

    rows = list(_rows(table, "_temp.json", done, row_of))
    for at, row in enumerate(rows):
        made, source = (folder / f"{row['output']}_{end}.las" for end in ("temp", "tc"))
        if row["status"] == "ok" and _is_newer(source, made) and (why := why_stale(made)):
            rows[at] = _failed(row["file"], row["output"], why)
    filled = (
        key for row in rows for key, v in row.items() if key.startswith("temp_at_") and v != ""
    )
    heads = dict.fromkeys([*columns(HeatRow), *(k for z in targets for k in _at(z)), *filled])
    return {table: csv_bytes(list(heads), rows)}


def _rows(table: Path, ending: str, done: Done, row_of: Callable[[str], Row]) -> Iterator[Row]:
    """Old rows are reused, so that one more well costs little in a folder of thousands."""
    if not done:
        return
    old = {row["output"]: row for row in table_rows(table, "file", "output", "status")}
    found = dict.fromkeys(names_in(table.parent, ending))
    # A file that failed alone may since have gone into a merged well.
    merged = {p.name for task, _ in done.values() for p in task.sources if len(task.sources) > 1}
    failed = {
        n for n, row in old.items() if row["status"] == "failed" and row["file"] not in merged
    }
    stay = [name for name in old if name in found or name in done or name in failed]
    for name in dict.fromkeys([*(stay if set(stay) - set(done) else ()), *done, *found]):
        task, outcome = done.get(name, (None, Outcome()))
        if task and outcome.error:
            yield _failed(task.files, name, task.reason(outcome))
        elif (row := None if task else old.get(name)) and (
            row["status"] == "failed" or not _is_newer(table.with_name(name + ending), table)
        ):
            yield row
        else:
            with suppress(OSError, ValueError):  # a file of that name which is no summary
                named = {"file": task.files} if task else {}
                yield row_of(name) | named | {"output": name, "status": "ok"}


def _failed(file: str, name: str, reason: str) -> Row:
    return {"file": file, "output": name, "status": "failed", "reason": reason}


def _is_newer(path: Path, than: Path) -> bool:
    with suppress(OSError):
        return path.stat().st_mtime_ns >= than.stat().st_mtime_ns
    return False


def _well_row(facts: RunSummary) -> Row:
    return entries(facts.well) | {
        "file": facts.input.file,
        "well": facts.well.name,
        "coverage": round(facts.coverage, 4),
        "tc_harmonic": round(facts.tc.harmonic_mean, 4),
        "tc_arithmetic": round(facts.tc.arithmetic_mean, 4),
        "tc_median": round(facts.tc.median, 4),
        "rock": next(iter(facts.rocks), ""),
        "model": next(iter(facts.models)),
        "warnings": len(facts.warnings),
    }


def _heat_row(facts: HeatSummary, targets: Sequence[float]) -> Row:
    row = {
        k: v for k, v in (entries(facts) | entries(facts.bottom)).items() if k in columns(HeatRow)
    }
    row |= {"file": facts.input.file, "warnings": len(facts.warnings)}
    row |= {"misfit_rms_k": facts.misfit.rms_k} if facts.misfit else {}
    for depth, each in zip(targets, facts.at, strict=True):
        values = (each.temp_model_degc, each.temp_p10_degc, each.temp_p90_degc)
        row |= dict(zip(_at(depth), values, strict=True))
    return row


def _at(depth: float) -> list[str]:
    return [f"temp_at_{depth:g}{end}" for end in ("", "_p10", "_p90")]
