"""Wells whose TC was given to `heatflow`, as core or as layers, so that `run` never saw them."""

from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from thermlog.base.config import Config
from thermlog.conductivity.outputs import extent, tc_figures, well_header
from thermlog.files.las.other import provenance_block
from thermlog.jobs.workdir.folder import WellFiles, wells_in
from thermlog.records.summaries.base import columns
from thermlog.records.summaries.profiles import HeatSummary, TemperatureRow
from thermlog.records.summaries.run import Null, RunSummary
from thermlog.records.summaries.tables import IntervalRow
from thermlog.records.well import Well
from thermlog.temperature.thermal_column import pick_tc


def wells_with_given_tc(folder: Path) -> list[str]:
    """The NAME of each well that has an output of `heatflow` which does not rest on `run`."""
    mark, of_run = provenance_block("run", [])[0].encode(), set(wells_in(folder, "run"))
    names = (name for name in wells_in(folder, "heatflow") if name not in of_run)
    paths = {name: WellFiles(folder, name, "heatflow").las for name in names}
    return [name for name, las in paths.items() if las.is_file() and mark not in las.read_bytes()]


def as_if_run(well: Well, config: Config, heat: HeatSummary) -> tuple[Well, RunSummary]:
    """The well with its TC curve as thermlog's own, and the summary that the report needs.

    `well` is the output of `heatflow`. The summary names no model, and the means of its formations
    are those of the table of layers.
    """
    name, tc = pick_tc(well.without_output_of("heatflow"), config)
    depth, known = well.depth[well.order], ~np.isnan(tc)
    given = dict(well.labelled_curves())[name]
    own = replace(
        given,
        item=replace(given.item, mnemonic="TC", unit="W/M/K"),
        values=tc[np.argsort(well.order)],
        made_by="run",
    )
    summary = RunSummary(
        thermlog_version=heat.thermlog_version,
        input=heat.input,
        well=well_header(well, depth),
        logs={"tc": replace(extent(known, depth), curve=name, unit=given.item.unit)},
        shale=[],
        porosity_methods={},
        rock_from_formation_names=[],
        nulls=[Null("the file has no TC there", int((~known).sum()), *depth[[0, -1]])],
        can_run={},
        coverage=known.mean(),
        tc=tc_figures(tc, depth),
        models={},
        rocks={},
        flags={},
        intervals=[_as_interval(layer) for layer in heat.intervals],
        warnings=[],
    )
    return replace(well, curves=tuple(own if c is given else c for c in well.curves)), summary


def _as_interval(layer: TemperatureRow) -> IntervalRow:
    row: dict[str, Any] = {name: getattr(layer, name, np.nan) for name in columns(IntervalRow)}
    row |= dict.fromkeys(("rock", "model", "rock_source"), "")
    row["thickness"] = layer.base - layer.top
    return IntervalRow(**row)
