"""The parts of `report` that run side by side: reading a well, and drawing a sheet."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from thermlog.base.errors import InputError, ThermlogError
from thermlog.config import Config, changed_lines
from thermlog.depth.column import burial_at
from thermlog.files.las.run_notes import with_run_notes
from thermlog.files.las.settings import inherited_config
from thermlog.files.wells import read_log
from thermlog.header.facts import well_position, with_header
from thermlog.notices import collecting
from thermlog.records.report import FieldWell
from thermlog.records.well import Well
from thermlog.records.zones import config_for, to_metres
from thermlog.report.well import Vertical, beds_of, same_interval, thinned_curves
from thermlog.summaries.profiles import HeatSummary
from thermlog.workdir import names
from thermlog.workdir.folder import heat_summary, run_summary
from thermlog.workdir.freshness import edited_files, why_stale
from thermlog.workdir.publish import plot_bytes

if TYPE_CHECKING:
    from thermlog.plots.section import CrossSection


def sheet_bytes(fingerprint: str, section: "CrossSection", number: int, path: Path) -> bytes:
    """The file of one sheet of the section."""
    from thermlog.plots.section import section_figure  # here, so that reading need not wait for it

    return b"".join(plot_bytes(partial(section_figure, section, number), path, fingerprint))


def well_or_why(folder: Path, bins: int, name: str, heat_failure: str | None) -> FieldWell | str:
    """What the report keeps of a well, or else why it is left out."""
    try:
        with collecting():  # the warnings that matter are in the summaries
            return _read_well(folder, name, bins, heat_failure)
    except (ThermlogError, OSError, ValueError) as error:
        return f"Its outputs cannot be read: {str(error).replace(str(folder / name), name)}"


def _read_well(folder: Path, name: str, bins: int, heat_failure: str | None) -> FieldWell:
    summary, files = run_summary(folder, name), names.WellFiles(folder, name, "run")
    heat, warnings = _current_heat(files.of("heatflow"), heat_failure)
    for each in (files, files.of("heatflow")) if heat else (files,):
        if each.las in edited_files(each):
            warnings.append(
                f"{each.las.name} was changed after `{each.command}` wrote it. "
                f"The means are those of `{each.command}`."
            )
    formations = (row for row in summary.intervals if row.source == "tops")
    if heat and heat.intervals and not all(same_interval(row, heat) for row in formations):
        warnings.append(
            "`heatflow` was given other tops than `run`. The formations are those of `run`, "
            "and their temperatures are read from the temperature curve."
        )
    well = with_run_notes(read_log(files.of("heatflow").las if heat else files.las))
    config = config_for(well, inherited_config(well, {}, "report"))
    with_facts, with_datum, _ = with_header(well, config)
    vertical, place = _vertical(with_facts, with_datum), well_position(with_facts)
    curves = thinned_curves(well, summary, vertical, bins)
    if "TC" not in curves:
        raise InputError(f"{files.las.name} holds no TC of thermlog's.")
    beds = beds_of(summary, heat, curves, vertical)
    return FieldWell(
        name,
        summary.well.name,
        summary,
        heat,
        beds,
        curves,
        changed_lines(config),
        warnings,
        (place.longitude, place.latitude),
        (place.x, place.y),
        heat.heat_flow_mw_m2 * config.heatflow.heat_flow_error if heat else np.nan,
    )


def _current_heat(
    files: names.WellFiles, failure: str | None
) -> tuple[HeatSummary | None, list[str]]:
    """The summary of `heatflow` if it rests on the well's present TC, or else a warning."""
    if failure is not None:
        return None, [f"It has no temperatures, as its last `heatflow` failed: {failure}"]
    if not files.json.exists():
        return None, []
    with suppress(ValueError):
        heat = heat_summary(files.folder, files.name)
        is_from_run = heat.input.file == files.of("run").las.name
        if is_from_run and files.las.is_file() and not why_stale(files.las):
            return heat, []
    return None, [
        "Its temperatures were not made from this TC, and are left out. Run `heatflow` again."
    ]


def _vertical(well: Well, config: Config) -> Vertical:
    """Vertical depth in m below the log's zero, which is known even where the datum is not."""
    surface = (config.datum.height or 0) * to_metres(well, config)
    buried = burial_at(well, config, well.survey)
    return lambda depth: buried(depth * well.depth_unit.factor) + surface
