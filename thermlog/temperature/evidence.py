"""A well's readings beside its modelled temperature, and what they did to its TC."""

from collections.abc import Callable

import numpy as np

from thermlog.base.arrays import Array, cumulative_integral, nulls
from thermlog.records.summaries.profiles import Reading, TcChange
from thermlog.temperature.model import ThermalModel
from thermlog.temperature.setup import HeatSetup, span_ends

_MOST_OF_A_LOG = 100  # points, which are enough to draw it
_PARTS = 20  # of a log that has no tops


def readings_of(setup: HeatSetup, modelled: Callable[[Array], Array]) -> list[Reading]:
    """Each single reading, and evenly spaced points of a temperature log.

    `modelled` gives the temperature in degC at log depths in m.
    """
    if not (measured := setup.measured):
        return []
    kept, of_log = measured.kind != "log", np.flatnonzero(measured.kind == "log")
    kept[of_log[:: len(of_log) // _MOST_OF_A_LOG + 1]] = True
    points, column, unit = measured.take(kept), setup.column, setup.well.depth_unit.factor
    used, left_out = (
        np.isin(points.depth, each.depth if each else []) for each in (setup.used, setup.left_out)
    )
    degc = nulls(len(used))  # the others may lie where no model can be made
    degc[used | left_out] = modelled(points.depth[used | left_out])
    values = (
        points.depth / unit,
        (column.vertical_at(points.depth) + column.along[0]) / unit,
        points.kind,
        points.values,
        points.error,
        degc,
        used,
    )
    return [Reading(*row) for row in zip(*(each.tolist() for each in values), strict=True)]


def tc_changes(setup: HeatSetup, model: ThermalModel) -> list[TcChange]:
    """The factor on the logged TC in each formation, or with no tops in each 20th of the log.

    It is the ratio of the thermal resistances before and after. Filled-in rock does not count.
    """
    if model.calibrated_tc is None:
        return []
    thermal, unit = model.thermal, setup.well.depth_unit.factor
    ends, (first, last) = span_ends(setup.spans, unit).ravel(), setup.logged
    inner = ends if ends.size else np.linspace(first, last, _PARTS + 1)
    edges = np.union1d(np.clip(inner, first, last), setup.logged)
    along = thermal.column.along
    before, after = (
        np.diff(np.interp(edges, along, cumulative_integral(~thermal.bridged / tc, along)))
        for tc in (thermal.tc, model.calibrated_tc)
    )
    parts = np.column_stack([edges[:-1] / unit, edges[1:] / unit, before, after]).tolist()
    return [TcChange(top, base, round(old / new, 3)) for top, base, old, new in parts if new > 0]
