"""`report`: a folder of outputs -> a table of formations, a section and a page."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError, ThermlogError
from thermlog.batch.merging import same_wells
from thermlog.config import Config, changed_lines
from thermlog.depth.column import burial
from thermlog.field.formations import formation_tables
from thermlog.field.position import along_the_field, field_map
from thermlog.field.review import wells_to_review
from thermlog.field.well import Vertical, beds_of, thinned_curves
from thermlog.files.las.run_notes import with_run_notes
from thermlog.files.las.settings import inherited_config
from thermlog.files.output import csv_bytes
from thermlog.files.text import file_sha256
from thermlog.files.wells import read_log
from thermlog.notices import collecting
from thermlog.plots.page import page_bytes
from thermlog.plots.save import figure_bytes
from thermlog.plots.section import section_figure, section_of
from thermlog.records.report import Field, FieldWell
from thermlog.records.well import Well
from thermlog.records.zones import config_for, to_metres
from thermlog.summaries.base import columns
from thermlog.summaries.profiles import HeatSummary
from thermlog.summaries.tables import FormationRow
from thermlog.version import __version__
from thermlog.workdir.folder import (
    failures,
    heat_summary,
    loose_summary,
    merged_digests,
    names_in,
    run_summary,
)
from thermlog.workdir.freshness import outdated
from thermlog.workdir.guard import Guard
from thermlog.workdir.write import write_files

# Each curve is cut into bins, which keep their extremes. The wells share a budget of them.
_ALL_BINS, _FEWEST_BINS, _MOST_BINS = 20_000, 250, 3000


def read_field(folder: Path) -> Field:
    failed = {k: f"Its last run failed: {why}" for k, why in failures(folder / "wells.csv").items()}
    names = [name for name in names_in(folder, "_tc.json") if name not in failed]
    parts = {sha: name for name in names for sha in merged_digests(folder / f"{name}_tc.las")}
    for name in list(names) if parts else ():
        if whole := parts.get(
            loose_summary(folder / f"{name}_tc.las").get("input", {}).get("sha256")
        ):
            failed[name] = f"It is left out, as it is a part of {whole}."
            names.remove(name)
    bins = int(np.clip(_ALL_BINS // max(len(names), 1), _FEWEST_BINS, _MOST_BINS))
    wells, heat_failed = [], failures(folder / "heatflow.csv")
    for name in names:
        try:
            with collecting():  # the warnings that matter are in the summaries
                wells.append(_read_well(folder, name, bins, heat_failed.get(name)))
        except (ThermlogError, OSError, ValueError) as error:
            why = str(error).replace(str(folder / name), name)
            failed[name] = f"Its outputs cannot be read: {why}"
    if not wells:
        why = "".join(f" {name}: {reason}" for name, reason in list(failed.items())[:3])
        why = why or " Give the folder of its -o."
        raise InputError(f"{folder}: no output of `thermlog run` to report on.{why}")
    for first, *others in same_wells((w.run.well.name, w.run.well.uwi) for w in wells):
        for at in others:
            doubt = f"It names the same well as {wells[first].output}, and both count in the means."
            wells[at] = replace(wells[at], file_warnings=[*wells[at].file_warnings, doubt])
    taken = Counter(well.label for well in wells)
    wells = [
        replace(w, label=f"{w.label} ({w.output})") if taken[w.label] > 1 else w for w in wells
    ]
    rows, means = formation_tables(wells)
    by_formation: dict[str, dict[str, float]] = {}
    for each in means.reset_index().to_dict("records"):
        by_formation.setdefault(each["formation"], {})[each["well"]] = each["tc_harmonic"]
    return Field(wells, rows, by_formation, wells_to_review(wells, means, failed), field_map(wells))


def write_report(field: Field, folder: Path, kind: str | None, guard: Guard) -> list[Path]:
    """`kind` is the section's kind of file; None for no section."""
    files: dict[str, Iterable[bytes]] = {
        "formations.csv": csv_bytes(columns(FormationRow), field.formations),
        "report.html": page_bytes(field),
    }
    results = [(w.run.fingerprint, w.heat and w.heat.fingerprint) for w in field.wells]
    mark = hashlib.sha256(ascii([__version__, results]).encode()).hexdigest()
    section = section_of(along_the_field(field.wells, field.map))

    def drawn(number: int, kind: str) -> Iterator[bytes]:
        yield figure_bytes(section_figure(section, number), kind, f"thermlog {mark}")

    for number in range(len(section.sheets)):
        if kind:
            files[f"section{f'_{number + 1}' * bool(number)}.{kind}"] = drawn(number, kind)
    earlier = (p for p in folder.glob("section*") if re.fullmatch(r"section(_\d+)?", p.stem))
    write_files({folder / k: v for k, v in files.items()}, guard, outdated(earlier, mark))
    return [folder / name for name in files]


def _read_well(folder: Path, name: str, bins: int, heat_failure: str | None) -> FieldWell:
    facts, las = run_summary(folder, name), folder / f"{name}_tc.las"
    digest = file_sha256(las)
    heat, doubts = _heat(folder, name, digest, heat_failure)
    if facts.outputs and digest not in facts.outputs.values():
        doubts.append(f"{las.name} was changed after `run` wrote it. The means are those of `run`.")
    well = with_run_notes(read_log(folder / heat.output if heat else las))
    config = config_for(well, inherited_config(well, {}, "report"))
    vertical = _vertical(well, config)
    curves = thinned_curves(well, facts, vertical, bins)
    if "TC" not in curves:
        raise InputError(f"{las.name} holds no TC of thermlog's.")
    beds = beds_of(facts, heat, curves, vertical)
    return FieldWell(
        name, facts.well.name, facts, heat, beds, curves, changed_lines(config), doubts
    )


def _heat(
    folder: Path, name: str, digest: str, failure: str | None
) -> tuple[HeatSummary | None, list[str]]:
    if failure is not None:
        return None, [f"It has no temperatures, as its last `heatflow` failed: {failure}"]
    if not (folder / f"{name}_temp.json").exists():
        return None, []
    try:
        heat = heat_summary(folder, name)
        if heat.input.sha256 == digest and (folder / heat.output).is_file():
            return heat, []
    except ValueError:
        pass
    return None, [
        "Its temperatures were not made from this TC, and are left out. Run `heatflow` again."
    ]


def _vertical(well: Well, config: Config) -> Vertical:
    """Below the log's zero, which needs no datum to be known."""
    surface = (config.datum.height or 0) * to_metres(well, config)

    def vertical(depth: Array) -> Array:
        return burial(well, config, well.survey, depth * well.depth_unit.factor) + surface

    return vertical
