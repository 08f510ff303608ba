"""`stress`, from file to files."""

import hashlib
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from thermlog.base.config.build import build_config, named_files
from thermlog.base.notices import Notice, collecting, repeat
from thermlog.files.las.outputs import profile_las, with_run_settings, with_warnings
from thermlog.files.output import json_text
from thermlog.files.tables.profiles import read_pressure
from thermlog.files.tables.unmatched import unmatched_rows
from thermlog.files.wells import read_log
from thermlog.jobs.workdir.folder import WellFiles, without_ending
from thermlog.jobs.workdir.freshness import stale_notices
from thermlog.jobs.workdir.guard import Guard
from thermlog.jobs.workdir.publish import publish
from thermlog.records.summaries.profiles import StressSummary
from thermlog.stress.profile import run_stress


def stress_job(
    path: Path,
    given: Mapping[str, Any],
    folder: Path,
    guard: Guard,
    *,
    tops: Sequence[Path],
    plot: bool,
) -> tuple[StressSummary, list[Notice]]:
    """Writes the outputs, and gives the summary and any warning on what they replaced.

    `given` are the config keys of this call.
    """
    with collecting(stale_notices(path)) as notices:
        well, config = with_run_settings(
            read_log(path, given.get("units", {}).get("depth"), build_config(given)),
            "stress",
            given,
            tops,
        )
        table = config.stress.pressure_table
        tables = {"tops": tops, "pressure": [table], "survey": [config.datum.survey]}
        repeat(unmatched_rows(well.identities(), config, **tables))
        profile = run_stress(
            well, config, read_pressure(Path(table), well, config) if table else None
        )
    files = WellFiles(folder, without_ending(path.stem), "stress")
    summary = with_warnings(profile.summary, files.las.name, notices)
    plots = {}
    if plot:
        from thermlog.plots.profiles import stress_figure

        plots[files.path("png")] = partial(stress_figure, profile)
    fingerprint = hashlib.sha256(json_text(summary).encode()).hexdigest()
    las = profile_las("stress", profile, config)
    guard = guard.sparing(path, *tops, *named_files(config, "datum", "stress"))
    return summary, publish(files, summary, las, plots, fingerprint, guard)
