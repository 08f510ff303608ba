"""The layers that a user asks for besides the formations."""

import numpy as np

from thermlog.config import Config, Interval
from thermlog.heat.setup import HeatSetup, along_hole
from thermlog.notices import collecting
from thermlog.records.result import Span
from thermlog.records.zones import interval_spans

_PLACE_KEYS = ("name", "top", "base", "formation", "well")


def configured_spans(setup: HeatSetup) -> list[Span]:
    """The intervals of `run`, those of this call, then the ground around a heat exchanger.

    They need hold no sample, and those of the two commands may overlap.
    """
    well, config, recorded = setup.well, setup.config, setup.inputs.run_config
    depth, spans = well.depth[well.order], dict[tuple[str, float, float], Span]()
    of_run = tuple(
        Interval(
            **{key: each[key] for key in _PLACE_KEYS if key in each},
            settings={"depth_unit": each.get("depth_unit", recorded.get("depth_unit"))},
        )
        for each in recorded.get("interval", ())
    )
    with collecting():  # `run` has warned of its own intervals
        found = interval_spans(well, Config(interval=of_run), depth, setup.spans)
        found += interval_spans(well, config, depth, setup.spans)
    for interval, span in found:
        if span.source == "config":
            spans.setdefault((interval.name, round(span.top, 3), round(span.base, 3)), span)
    if not (length := config.heatflow.exchanger_length):
        return list(spans.values())
    ends = along_hole(setup, setup.column.along[0] + np.array([0, length]))
    top, base = (ends / well.depth_unit.factor).tolist()
    rows = slice(*np.searchsorted(depth, [top, base]).tolist())
    return [*spans.values(), Span(f"Ground to {length:g} m", top, base, rows, "config")]
