"""Whether a folder's wells are of one run: of one version and config, and as its table has them.

A run that is killed leaves some wells new and the rest old, and has not yet written its table.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from math import isclose
from pathlib import Path

from msgspec import UNSET

from thermlog.base.notices import Kind, Notice, counted, notice, some_of
from thermlog.jobs.workdir.folder import (
    STATUS_TABLES,
    Row,
    files_with,
    run_summary,
    table_rows,
)
from thermlog.jobs.workdir.publish import heat_row, well_row
from thermlog.records.summaries.profiles import HeatSummary
from thermlog.records.summaries.run import RunSummary

# The columns that tell one result from another, and that every version has written.
_COMPARED = {
    "run": ("coverage", "tc_harmonic", "tc_arithmetic", "tc_median"),
    "heatflow": ("heat_flow_mw_m2", "surface_temperature_degc"),
}
_ROUNDING = 1e-4


def mixture_in(
    folder: Path, runs: Mapping[str, RunSummary], heats: Mapping[str, HeatSummary]
) -> Iterator[Notice]:
    """A warning for each sign that these summaries, by NAME, are not of one run."""
    yield from _settings_differ(runs)
    yield from _table_differs(folder, "run", {name: well_row(s) for name, s in runs.items()})
    if (folder / STATUS_TABLES["heatflow"]).exists():  # version 0.1.0 wrote none
        yield from _table_differs(folder, "heatflow", {n: heat_row(s) for n, s in heats.items()})


def mixture_among(logs: Iterable[Path]) -> Iterator[Notice]:
    """The same for TC logs in any folders, as far as `run` left their summaries beside them."""
    runs, rows = dict[str, RunSummary](), dict[Path, dict[str, Row]]()
    for files in filter(None, map(files_with, logs)):
        with suppress(OSError, ValueError):
            summary = run_summary(files.folder, files.name)
            runs[files.name if files.name not in runs else str(files.las)] = summary
            rows.setdefault(files.folder, {})[files.name] = well_row(summary)
    yield from _settings_differ(runs)
    for folder, expected in rows.items():
        yield from _table_differs(folder, "run", expected)


def _settings_differ(runs: Mapping[str, RunSummary]) -> Iterator[Notice]:
    made = {name: _made_with(summary) for name, summary in sorted(runs.items())}
    kinds = [kind for kind, _ in Counter(made.values()).most_common()]
    if len(kinds) < 2:
        return

    def described(kind: tuple[str, ...]) -> str:
        names = [name for name in made if made[name] == kind]
        own = [" ".join(line.split()) for line in kind if not all(line in each for each in kinds)]
        return f"{some_of(names, 3)} with {some_of(own, 3) or 'none of that'}"

    shown = sorted(kinds[:3], key=lambda kind: -len(kind))
    yield notice(
        Kind.MIXED_RUNS,
        f"The wells were not all run alike: {'; '.join(map(described, shown))}.",
        "Run them all again in one call. An [[interval]] with `well` holds a well's own settings.",
    )


def _made_with(summary: RunSummary) -> tuple[str, ...]:
    """The version and settings of a well's run. Up to 0.3.0, the settings were not recorded."""
    settings = summary.shared_settings
    return (
        f"thermlog {summary.thermlog_version}",
        *(["unrecorded settings"] if settings is UNSET else settings),
    )


def _table_differs(folder: Path, command: str, expected: Mapping[str, Row]) -> Iterator[Notice]:
    table, keys = STATUS_TABLES[command], _COMPARED[command]
    rows = {row["output"]: row for row in table_rows(folder / table, "output", "status", *keys)}

    def matches(name: str) -> bool:
        with suppress(KeyError, ValueError):
            row, own = rows[name], expected[name]
            return row["status"] in ("failed", "replaced") or (
                row["status"] == "ok"
                and all(isclose(float(row[key]), own[key], abs_tol=_ROUNDING) for key in keys)
            )
        return False

    if odd := [name for name in sorted(expected) if not matches(name)]:
        yield notice(
            Kind.MIXED_RUNS,
            f"{table} does not match the files of {counted(len(odd), 'well')} ({some_of(odd, 3)}). "
            f"Either a `{command}` was stopped midway, or the table is damaged or missing.",
            f"Repeat the last `thermlog {command}`, with --resume.",
        )
