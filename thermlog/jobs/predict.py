"""`predict`: planned wells, from a folder's fit to files."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from thermlog.base.config import Config
from thermlog.base.notices import Kind, messages
from thermlog.base.units import GivenDepth
from thermlog.files.output import csv_bytes
from thermlog.files.tables.attach import depth_targets, read_planned
from thermlog.jobs.batch.inputs import output_names
from thermlog.jobs.workdir.folder import (
    PROGNOSIS_CURVES,
    PROGNOSIS_PLOT_ENDING,
    PROGNOSIS_SUMMARY,
    PROGNOSIS_TABLE,
    file_stem,
)
from thermlog.jobs.workdir.freshness import current_fit
from thermlog.jobs.workdir.guard import Guard, is_own
from thermlog.jobs.workdir.publish import json_bytes, plot_bytes
from thermlog.jobs.workdir.write import write_files
from thermlog.records.field import Prognosis
from thermlog.records.summaries.base import columns
from thermlog.records.summaries.field import (
    CurveRow,
    PlannedSummary,
    PrognosisRow,
    PrognosisSummary,
)
from thermlog.temperature.field.prognosis import predict_wells
from thermlog.version import __version__

if TYPE_CHECKING:
    from thermlog.temperature.field.fit import FieldFit

# The warnings of a fit that hold for every well that is predicted from it.
_CARRIED = (
    Kind.BHT_UNCORRECTED,
    Kind.FEW_TEMPERATURES,
    Kind.LOGS_DO_NOT_HELP,
    Kind.SURFACE_TEMPERATURE_ASSUMED,
)


def predicted(
    fit: "FieldFit | Path",
    table: Path,
    tops: Sequence[Path],
    depths: Sequence[GivenDepth],
    config: Config,
) -> tuple[PrognosisSummary, list[Prognosis]]:
    """The summary of the table's planned wells, and each one's prognosis at the `depths` too.

    `fit` is a fit in memory, or the folder that holds a current one.
    """
    wells = read_planned(table, tops, depth_targets(depths), config)
    if isinstance(fit, Path):
        stored, field = current_fit(fit)
        model = stored.model
    else:
        model, field = fit.model, fit.summary
    found, codes = predict_wells(model, wells), [kind.name.lower() for kind in _CARRIED]
    carried = tuple(each for each in field.warning_records if each.code in codes)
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


def curve_rows(prognosis: Prognosis) -> Iterator[CurveRow]:
    """A planned well's temperature at each boundary of its cells."""
    cells = prognosis.cells
    values = (cells.along, prognosis.temperature, prognosis.low, prognosis.high)
    below = np.append(cells.formation, ""), np.append(cells.tc, np.nan)
    for row in zip(*(each.tolist() for each in (*values, *below)), strict=True):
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
