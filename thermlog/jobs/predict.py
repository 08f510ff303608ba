"""`predict`: planned wells, from a folder's fit to files."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from msgspec.structs import replace

from thermlog.base.config import Config, Interval, build_config, override
from thermlog.base.config.build import leaves, merge
from thermlog.base.config.kinds import watching
from thermlog.base.config.unused import is_among, unused_settings
from thermlog.base.errors import InputError
from thermlog.base.notices import SERIOUS, Kind, Notice, collecting, messages
from thermlog.base.units import GivenDepth
from thermlog.files.las.notes import inherited_config
from thermlog.files.output import StoredFit, csv_bytes
from thermlog.files.tables.attach import depth_targets, read_planned
from thermlog.files.tables.unmatched import unmatched_rows
from thermlog.files.wells import read_log
from thermlog.jobs.batch.inputs import output_names
from thermlog.jobs.workdir.fit import current_fit, how_to_fit_again
from thermlog.jobs.workdir.folder import (
    FIELD_MODEL,
    PROGNOSIS_CURVES,
    PROGNOSIS_PLOT_ENDING,
    PROGNOSIS_SUMMARY,
    PROGNOSIS_TABLE,
    WellFiles,
    file_stem,
    heat_summary,
)
from thermlog.jobs.workdir.guard import Guard, is_own
from thermlog.jobs.workdir.publish import json_bytes, plot_bytes
from thermlog.jobs.workdir.write import write_files
from thermlog.records.field import FieldModel, Prognosis
from thermlog.records.summaries.base import columns
from thermlog.records.summaries.field import (
    CurveRow,
    PlannedSummary,
    PrognosisRow,
    PrognosisSummary,
)
from thermlog.temperature.field.prognosis import predict_wells
from thermlog.temperature.reservoir import of_reservoir
from thermlog.version import __version__

if TYPE_CHECKING:
    from thermlog.temperature.field.fit import FieldFit

# The cautions of a fit that hold for every well that is predicted from it, as all serious ones do.
_CARRIED = (
    Kind.BHT_UNCORRECTED,
    Kind.FEW_TEMPERATURES,
    Kind.LOGS_DO_NOT_HELP,
    Kind.SHAPE_MISFIT,
    Kind.SURFACE_TEMPERATURE_ASSUMED,
)
# The config keys that a planned well takes, each with all the keys below it. Those of a site are
# taken only where they cannot be meant for the drilled wells: not from the top of a config file.
_OF_RESERVOIR = ("reservoir", "brine.salinity")
_ANYWHERE = (
    *_OF_RESERVOIR,
    "columns",
    "encoding",
    "depth_unit",
    "datum.survey",
    "lithology",
    "curves.lithology",
    "minerals",
)
_OF_A_SITE = ("datum", "tops", "heatflow.surface_temperature")
_OF_AN_INTERVAL = ("depth_unit", "rock", "fixed.tc", "insitu", *_OF_RESERVOIR)


def predicted(
    fit: "tuple[FieldFit, Mapping[str, Sequence[Notice]]] | Path",
    table: Path,
    tops: Sequence[Path],
    lithology: Sequence[Path],
    depths: Sequence[GivenDepth],
    given: Mapping[str, Any],
    in_call: Collection[str],
) -> tuple[PrognosisSummary, list[Prognosis]]:
    """The summary of the table's planned wells, and each one's prognosis at the `depths` too.

    `fit` is the folder that holds a current fit, or one in memory with each well's warnings.
    `given` is the nested table of config keys, and `in_call` names those that are from no file.
    """
    if isinstance(fit, Path):
        stored, field = current_fit(fit)
        model, of_wells = _model_of(stored, fit), _warnings_of_wells(fit, stored.outputs)
    else:
        model, field, of_wells = fit[0].model, fit[0].summary, fit[1]
    config = _settings(given, in_call, model)
    with watching() as read:
        _ = config.insitu.temperature, config.insitu.pressure  # the fit's own laws do apply
        unit = "depth_unit" in in_call and config.depth_unit
        wells = read_planned(table, tops, lithology, depth_targets(depths, unit or "m"), config)
        try:
            prognoses = predict_wells(model, wells)
        except (LookupError, TypeError, ValueError, ArithmeticError) as error:
            if not isinstance(fit, Path) or stored.checksum:
                raise
            raise InputError(  # only its use shows the damage in a fit that has no checksum
                f"{fit}: {FIELD_MODEL} seems damaged ({error}). {how_to_fit_again(fit)}"
            ) from error
    left = unused_settings("predict", given, in_call, read)

    doubts, codes = _doubts(field.warning_records, of_wells), [k.name.lower() for k in _CARRIED]
    cautions = (each for each in field.warning_records if each.code in codes)
    tables = {"tops": tops, "lithology": lithology, "survey": [config.datum.survey]}
    rows = unmatched_rows((well.name for well in wells), config, **tables)
    carried = tuple(dict.fromkeys([*doubts, *cautions, *left, *rows]))
    found = [_with_doubts(each, doubts) for each in prognoses]
    planned = [
        PlannedSummary(
            *(site.name, site.latitude, site.longitude, site.x, site.y),
            each.rows,
            messages(each.notices),
            each.notices,
        )
        for site, each in zip((each.site for each in found), found, strict=True)
    ]
    summary = PrognosisSummary(
        thermlog_version=__version__,
        field_fingerprint=field.fingerprint or "",
        wells=planned,
        warnings=messages(carried),
        warning_records=carried,
    )
    return summary, found


def _model_of(stored: StoredFit, folder: Path) -> FieldModel:
    """The stored model. 0.3.0 left out a law that was set for `run`, but a fitted well has it."""
    las = WellFiles(folder, next(iter(stored.outputs), ""), "heatflow").las
    if stored.thermlog_version != "0.3.0" or not las.is_file():
        return stored.model
    with collecting():
        laws = inherited_config(read_log(las), {}, "heatflow").insitu
    return replace(stored.model, law=laws.temperature, under_pressure=laws.pressure != "none")


def _settings(given: Mapping[str, Any], in_call: Collection[str], model: FieldModel) -> Config:
    """The config of the planned wells: the fit's laws, and the given keys that they can take."""
    pressure = "fuchs_foerster" if model.under_pressure else "none"
    config = build_config({"insitu": {"temperature": model.law, "pressure": pressure}})

    def taken(table: Mapping[str, Any], allowed: Sequence[str], is_top: bool) -> dict[str, Any]:
        kept: dict[str, Any] = {}
        for path, value in leaves(table):
            key = ".".join(path)
            is_called = is_top and is_among(key, in_call)
            is_fixed = (key, value) == ("model", "fixed") and "fixed.tc" in allowed
            if is_fixed or is_among(key, (*allowed, *_OF_A_SITE * is_called)):
                kept = merge(kept, reduce(lambda inner, part: {part: inner}, path[::-1], value))
        return kept

    top = {key: value for key, value in given.items() if key != "interval"}
    config = override(config, top := taken(top, _ANYWHERE, True))
    # As an interval for every well, a key that is given its default still overrules the fit's.
    intervals = [Interval(well="*", settings=asked)] if (asked := of_reservoir(top)) else []
    for each in build_config(given).interval:
        allowed = (*_ANYWHERE, *_OF_A_SITE) if each.whole_well else _OF_AN_INTERVAL
        if (settings := taken(each.settings, allowed, False)).keys() - {"depth_unit"}:
            intervals.append(replace(each, settings=settings))
    return replace(config, interval=tuple(intervals))


def _warnings_of_wells(folder: Path, names: Sequence[str]) -> Mapping[str, Sequence[Notice]]:
    """The warnings of each fitted well whose summary is still there."""
    found: dict[str, Sequence[Notice]] = {}
    for name in names:
        with suppress(OSError, ValueError):
            found[name] = heat_summary(folder, name).warning_records
    return found


def _doubts(of_field: Sequence[Notice], of_wells: Mapping[str, Sequence[Notice]]) -> list[Notice]:
    """The fit's serious warnings, and one for each kind of its wells'.

    A unit that was assumed counts too, since readings in degF make every prognosis wrong.
    """

    def is_doubt(said: Notice) -> bool:
        return said.grade == SERIOUS or said.code == Kind.UNIT_ASSUMED.name.lower()

    by_code: dict[str, dict[str, Notice]] = {}
    for well, notices in sorted(of_wells.items()):
        for each in filter(is_doubt, notices):
            by_code.setdefault(each.code, {}).setdefault(well, each)
    doubts = list(filter(is_doubt, of_field))
    for wells in by_code.values():
        name, first = next(iter(wells.items()))
        text = f"In the fit, {name}{f' (and {len(wells) - 1} more)' * (len(wells) > 1)}: "
        doubts.append(replace(first, text=text + first.text, depths=()))
    return doubts


def _with_doubts(prognosis: Prognosis, doubts: Sequence[Notice]) -> Prognosis:
    """The prognosis with the codes of the fit's doubts in each row, since rows travel alone."""
    codes = [*prognosis.rows[0].warnings.split(), *(each.code for each in doubts)]
    warnings = " ".join(dict.fromkeys(codes))
    return replace(prognosis, rows=[replace(row, warnings=warnings) for row in prognosis.rows])


def curve_rows(prognosis: Prognosis) -> Iterator[CurveRow]:
    """A planned well's temperature at each boundary of its cells."""
    cells = prognosis.cells
    values = (prognosis.tvd, prognosis.temperature, prognosis.low, prognosis.high)
    below = np.append(cells.formation, ""), np.append(cells.tc, np.nan)
    for row in zip(*(each.tolist() for each in (*values, *below, cells.along)), strict=True):
        yield CurveRow(prognosis.name, *row)


def publish_prognosis(
    folder: Path, summary: PrognosisSummary, found: Sequence[Prognosis], plot: bool, guard: Guard
) -> None:
    """Writes the tables, the summary and a plot for each well, in place of any earlier ones."""
    files: dict[Path, Iterable[bytes]] = {
        folder / PROGNOSIS_TABLE: csv_bytes(
            columns(PrognosisRow), (row for each in found for row in each.rows)
        ),
        folder / PROGNOSIS_CURVES: csv_bytes(
            columns(CurveRow), (row for each in found for row in curve_rows(each))
        ),
        folder / PROGNOSIS_SUMMARY: json_bytes(summary),
    }
    if plot:
        from thermlog.plots.field import prognosis_figure

        stems = output_names([Path(f"{file_stem(each.name)}.csv") for each in found])
        for stem, each in zip(stems, found, strict=True):
            path = folder / f"{stem}{PROGNOSIS_PLOT_ENDING}"
            files[path] = plot_bytes(
                partial(prognosis_figure, each), path, summary.field_fingerprint
            )
    earlier = folder.glob(f"*{PROGNOSIS_PLOT_ENDING}")
    write_files(files, guard, filter(is_own, earlier))
