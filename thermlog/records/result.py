"""What interpreting a well gives."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.config import Config
from thermlog.records.measurements import Temperatures
from thermlog.records.well import Well
from thermlog.summaries.base import plain
from thermlog.summaries.run import RunSummary

ProfileSummary = TypeVar("ProfileSummary")


class Span(Struct, frozen=True):
    """A formation or a configured interval. Depths are in the well's unit."""

    name: str
    top: float
    base: float
    rows: slice  # of the samples, shallow to deep
    source: str  # tops, config or well
    lithology: str = ""


class CoreMatch(Struct, frozen=True, eq=False):
    """Core measurements beside the log, averaged over each one's window."""

    depth: Array  # in the well's unit
    measured: Array  # brought to the log's state
    predicted: Mapping[str, Array]  # by model


class WellResult(Struct, frozen=True, eq=False, dict=True):
    """The outcome of the chain. `summary` and `warnings` are public."""

    well: Well
    config: Config
    logs: Mapping[str, Array]  # as screened, in fixed units; all arrays run shallow to deep
    raw_logs: Mapping[str, Array]
    curves: Mapping[str, Array]
    spans: tuple[Span, ...]
    core: CoreMatch | None
    run_summary: RunSummary

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The JSON of `run`, as a dict."""
        return dict(plain(self.run_summary))

    @property
    def order(self) -> Array:
        return self.well.order

    @property
    def depth(self) -> Array:
        return np.asarray(self.well.depth[self.order])

    @property
    def warnings(self) -> list[str]:
        return list(self.run_summary.warnings)


class Profile(Struct, Generic[ProfileSummary], frozen=True, eq=False):
    """The outcome of `heatflow` or `stress`, at depths of its own."""

    well: Well
    along: Array  # log depths in m, shallow to deep
    curves: Mapping[str, Array]
    shown: Mapping[str, Array]  # for the plot alone
    summary: ProfileSummary
    measured: Temperatures | None = None  # as corrected, each with its kind and error
    bullard: tuple[Array, Array] | None = None  # resistance and temperature of the fitted points

    def at_rows(self) -> dict[str, Array]:
        """The curves that have values, at the well's rows in their order."""
        metres = self.well.depth * self.well.depth_unit.factor
        node = np.minimum(np.searchsorted(self.along, metres), len(self.along) - 1)
        on_node = self.along[node] == metres
        curves = {name: np.where(on_node, v[node], np.nan) for name, v in self.curves.items()}
        return {name: values for name, values in curves.items() if not np.isnan(values).all()}


def in_file_order(curves: Mapping[str, Array], order: Array) -> dict[str, Array]:
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return {name: values[rank] for name, values in curves.items()}
