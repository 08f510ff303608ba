"""`stress`, from file to files."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from thermlog.batch.merging import replacing
from thermlog.config.build import named_files
from thermlog.files.las.profile import completed, opened, own_name, profile_las
from thermlog.files.output import json_text
from thermlog.files.tables.profiles import read_pressure
from thermlog.files.wells import read_log
from thermlog.notices import Notice, collecting
from thermlog.stress.profile import run_stress
from thermlog.summaries.profiles import StressSummary
from thermlog.workdir.folder import stale_notices
from thermlog.workdir.freshness import outdated
from thermlog.workdir.guard import Guard
from thermlog.workdir.write import write_files


def stress_job(
    path: Path,
    given: Mapping[str, Any],
    folder: Path,
    guard: Guard,
    *,
    tops: Path | None,
    plot: bool,
) -> tuple[StressSummary, list[Notice]]:
    """Writes the outputs, and gives the summary and any warning on what they replaced.

    `given` are the config keys of this call.
    """
    with collecting(stale_notices(path)) as notices:
        well, config = opened(
            read_log(path, given.get("units", {}).get("depth")), "stress", given, tops
        )
        table = config.stress.pressure_table
        profile = run_stress(
            well, config, read_pressure(Path(table), well) if table else None, well.survey
        )
    stem = f"{own_name(path.stem)}_stress"
    facts = completed(profile.summary, f"{stem}.las", notices, config)
    summary = json_text(facts).encode()
    mark = hashlib.sha256(summary).hexdigest()
    files: dict[Path, Iterable[bytes]] = {
        folder / f"{stem}.las": profile_las("stress", profile, config),
        folder / f"{stem}.json": [summary, b"\n"],
    }
    if plot:
        from thermlog.plots.profiles import stress_figure
        from thermlog.plots.save import figure_bytes

        files[folder / f"{stem}.png"] = [
            figure_bytes(stress_figure(profile), "png", f"thermlog {mark}")
        ]
    replaced = replacing(folder / facts.output, facts.well)
    guard = guard.sparing(path, tops, *named_files(config, "datum", "stress"))
    write_files(files, guard, outdated([folder / f"{stem}.png"], mark))
    return facts, replaced
