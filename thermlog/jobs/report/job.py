"""`report`: a folder of outputs -> tables of formations and targets, a section and a page."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from msgspec.structs import replace

from thermlog.base.errors import ConfigError, InputError
from thermlog.base.units import metres_per
from thermlog.files.output import csv_bytes
from thermlog.jobs.batch.dispatch import cores
from thermlog.jobs.batch.workers import Map, side_by_side
from thermlog.jobs.report.findings import (
    along_the_field,
    depth_targets,
    field_map,
    formation_tables,
    formation_targets,
    likely_reservoirs,
    log_bases,
    named_formations,
    wells_to_review,
)
from thermlog.jobs.report.given import wells_with_given_tc
from thermlog.jobs.report.wells import well_or_why, with_readings
from thermlog.jobs.workdir.fit import (
    current_fit,
    curves_of,
    how_to_fit_again,
    prognosis_in,
    readings_of,
)
from thermlog.jobs.workdir.folder import (
    FIELD_MODEL,
    FORMATIONS_TABLE,
    HEATFLOW_TABLE,
    PROGNOSIS_SUMMARY,
    REPORT_PAGE,
    TARGETS_TABLE,
    WELLS_TABLE,
    Row,
    WellFiles,
    overview_sheet,
    section_sheet,
    section_sheets_in,
    table_rows,
    wells_in,
)
from thermlog.jobs.workdir.freshness import (
    stale_plots,
    why_stale,
)
from thermlog.jobs.workdir.guard import Guard, merged_parts, same_wells
from thermlog.jobs.workdir.mixture import mixture_in
from thermlog.jobs.workdir.publish import plot_bytes
from thermlog.jobs.workdir.write import write_files
from thermlog.plots.page import page_bytes
from thermlog.records.formations import formation_keys, is_fault
from thermlog.records.report import CurrentFit, Field, FieldWell, Reason
from thermlog.records.summaries.base import columns, entries
from thermlog.records.summaries.field import FieldSummary
from thermlog.records.summaries.profiles import TemperatureRow
from thermlog.records.summaries.tables import Composition, FormationRow, InMetres
from thermlog.version import __version__

if TYPE_CHECKING:
    from thermlog.plots.section import CrossSection

# Each curve is cut into bins, which keep their extremes. The wells share a budget of them.
_ALL_BINS, _FEWEST_BINS, _MOST_BINS = 20_000, 250, 3000
_WELLS_A_WORKER = 16  # for fewer, a process takes longer to start than it saves
# As in every table of layers, the composition comes last.
_TARGET_COLUMNS = (
    *(name for name in columns(TemperatureRow) if name not in columns(Composition)),
    *columns(InMetres),
    *columns(Composition),
)


def report_on(
    folder: Path, named: Sequence[str], kind: str | None, guard: Guard, jobs: int | None
) -> tuple[Field, list[Path]]:
    """Reads the folder and writes its report, in up to `jobs` processes. Gives the paths too."""
    worthwhile = len(wells_in(folder, "run")) // _WELLS_A_WORKER
    with side_by_side(min(jobs or cores(), worthwhile)) as spread:
        field = _read_field(folder, named, spread)
        return field, _write_report(field, folder, kind, guard, spread)


def _read_field(folder: Path, named: Sequence[str] = (), spread: Map = map) -> Field:
    """The folder's current wells and fit, their targets and means, and the wells that need a look.

    `named` are the target formations. With none, the likeliest reservoirs are taken.
    """
    left_out = _left_out(folder)
    names = sorted([*wells_in(folder, "run"), *wells_with_given_tc(folder)])
    current = [name for name in names if name not in left_out]
    bins = int(np.clip(_ALL_BINS // max(len(current), 1), _FEWEST_BINS, _MOST_BINS))
    wells, heat_failures = [], _failures(folder / HEATFLOW_TABLE)
    read = spread(partial(well_or_why, folder, bins), current, map(heat_failures.get, current))
    for name, found in zip(current, read, strict=True):
        if isinstance(found, str):
            left_out[name] = found
        else:
            wells.append(found)
    if not wells:
        why = "".join(f" {name}: {reason}" for name, reason in list(left_out.items())[:3])
        why = why or " Give the folder of its -o."
        raise InputError(f"{folder}: no output of `thermlog run` to report on.{why}")
    for first, *others in same_wells((w.run.well.name, w.run.well.uwi) for w in wells):
        for at in others:
            warning = (
                f"It names the same well as {wells[first].output}, and both count in the means."
            )
            wells[at] = replace(wells[at], file_warnings=[*wells[at].file_warnings, warning])
    taken = Counter(well.label for well in wells)
    wells = [
        replace(w, label=f"{w.label} ({w.output})") if taken[w.label] > 1 else w for w in wells
    ]
    keys = formation_keys((bed.name for bed in well.beds) for well in wells)
    wells = [replace(w, beds=[replace(bed, key=keys[bed.name]) for bed in w.beds]) for w in wells]
    rows, means = formation_tables(wells)
    by_formation: dict[str, dict[str, float]] = {}
    for each in means.reset_index().to_dict("records"):
        by_formation.setdefault(each["formation"], {})[each["well"]] = each["tc_harmonic"]
    passes = formation_targets(wells)
    names = [row.formation for row in rows]
    order = [keys[name] for name in names]
    chosen = [keys[name] for name in named_formations(named, names)] or likely_reservoirs(wells)
    answers = [*depth_targets(wells), *(passes[key] for key in order if key in chosen)]
    fit = _current_fit(folder, wells)
    runs = {well.output: well.run for well in wells if well.run.models}  # not a given TC
    heats = {well.output: well.heat for well in wells if well.heat}
    return Field(
        with_readings(wells, fit),
        rows,
        by_formation,
        wells_to_review(wells, means, left_out),
        field_map(wells),
        answers or log_bases(wells),
        [passes[key] for key in order if key not in chosen],
        bool(chosen) and not named,
        fit,
        list(mixture_in(folder, runs, heats)),
    )


def _current_fit(folder: Path, wells: Sequence[FieldWell]) -> CurrentFit:
    """The field's fit and its prognosis. What is stale or damaged is left out, with the reason."""
    try:
        _, summary = current_fit(folder)
    except (ConfigError, InputError) as error:
        is_used = any(well.heat and well.heat.mode == "field" for well in wells)
        had_fit = any((folder / name).exists() for name in (FIELD_MODEL, PROGNOSIS_SUMMARY))
        if not is_used and not had_fit:
            return CurrentFit()
        text = "The fit of the field is missing or out of date, so its checks and planned wells "
        text += "are left out." + " Temperatures that came from it may be out of date." * is_used
        why = str(error).removeprefix(f"{folder}: ")
        return CurrentFit(stale=Reason(text, re.sub(r"^(it|the)\b", lambda m: m[0].title(), why)))
    try:
        readings = readings_of(folder, summary)
    except InputError as error:
        text = "The fit's checks and planned wells are left out, since a file of it is damaged."
        return CurrentFit(stale=Reason(text, f"{error} {how_to_fit_again(folder)}"))
    return _with_prognosis(folder, summary, readings)


def _with_prognosis(folder: Path, summary: FieldSummary, readings: Sequence[Row]) -> CurrentFit:
    again, prognosis = "Run `thermlog predict` again.", None
    try:
        if not (prognosis := prognosis_in(folder)):
            return CurrentFit(summary, readings)
        if prognosis.field_fingerprint == summary.fingerprint:
            return CurrentFit(summary, readings, prognosis, curves_of(folder, prognosis))
    except InputError as error:
        what = "planned wells' curves" if prognosis else "planned wells"
        damaged = Reason(f"The {what} are left out, since a file is damaged.", f"{error} {again}")
        return CurrentFit(summary, readings, prognosis, stale=damaged)
    text = "The planned wells were predicted from an earlier fit, and are left out."
    return CurrentFit(summary, readings, stale=Reason(text, again))


def _left_out(folder: Path) -> dict[str, str]:
    """Why each well does not count, of those that failed, are stale or are part of another."""
    table = folder / WELLS_TABLE
    reasons = {name: f"Its last run failed: {why}" for name, why in _failures(table).items()}
    present = wells_in(folder, "run")
    for name in present:
        if why := why_stale(WellFiles(folder, name, "run").las):
            reasons.setdefault(name, why)
    rows = table_rows(table, "file", "output", "status", "well", "uwi")
    for part, merged in merged_parts([row for row in rows if row["output"] in present]):
        reasons[part] = f"It is left out, as it is a part of {merged}."
    return reasons


def _failures(table: Path) -> dict[str, str]:
    rows = table_rows(table, "output", "status", "reason")
    return {row["output"]: row["reason"] for row in rows if row["status"] == "failed"}


def _write_report(
    field: Field, folder: Path, kind: str | None, guard: Guard, spread: Map = map
) -> list[Path]:
    """Writes the tables, the page and the section, and gives their paths.

    `kind` is the section's extension, or None for no section.
    """
    passes = (
        _target_row(well.label, bed.layer)
        for well in field.wells
        for bed in well.beds
        if bed.means.source == "tops" and not is_fault(bed.name)
    )
    files: dict[Path, Iterable[bytes]] = {
        folder / FORMATIONS_TABLE: csv_bytes(columns(FormationRow), field.formations),
        folder / TARGETS_TABLE: csv_bytes(_TARGET_COLUMNS, passes),
        folder / REPORT_PAGE: page_bytes(field),
    }
    results = [(w.run.fingerprint, w.heat and w.heat.fingerprint) for w in field.wells]
    fingerprint = hashlib.sha256(ascii([__version__, results]).encode()).hexdigest()
    if kind:
        from thermlog.plots.section import overview_figure, section_of

        in_order = along_the_field(field.wells, field.map)
        section = section_of(in_order)
        if len(section.sheets) > 1:
            path = overview_sheet(folder, kind)
            files[path] = plot_bytes(partial(overview_figure, in_order), path, fingerprint)
        numbers = range(len(section.sheets))
        paths = [section_sheet(folder, number, kind) for number in numbers]
        drawn = spread(
            partial(_sheet_bytes, fingerprint), map(section.only, numbers), numbers, paths
        )
        files |= {path: islice(drawn, 1) for path in paths}  # they are written in this order
    write_files(files, guard, stale_plots(section_sheets_in(folder), fingerprint))
    return list(files)


def _target_row(label: str, layer: TemperatureRow) -> dict[str, object]:
    """A row of targets.csv."""
    unit = metres_per(layer.depth_unit)
    depths = (unit * each for each in (layer.top, layer.base, layer.tvd_top, layer.tvd_base))
    return entries(replace(layer, well=label)) | entries(InMetres(*depths))


def _sheet_bytes(fingerprint: str, section: "CrossSection", number: int, path: Path) -> bytes:
    """The file of one sheet of the section."""
    from thermlog.plots.section import section_figure

    return b"".join(plot_bytes(partial(section_figure, section, number), path, fingerprint))
