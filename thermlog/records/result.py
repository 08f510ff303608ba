"""The results of `run`, `heatflow` and `stress` for one well, as they are held in memory."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, innermost
from thermlog.base.config import Config
from thermlog.records.measurements import Temperatures
from thermlog.records.solids import Solids
from thermlog.records.summaries.base import plain
from thermlog.records.summaries.run import RunSummary
from thermlog.records.well import Well

ProfileSummary = TypeVar("ProfileSummary")


class Span(Struct, frozen=True):
    """A formation or a configured interval. Depths are in the well's unit."""

    name: str
    top: float
    base: float
    rows: slice  # of the samples, shallow to deep
    source: str  # tops, config or well
    lithology: str = ""


def span_at(spans: Sequence[Span], size: int) -> Array:
    """The index of the innermost span at each sample, and -1 outside them all."""
    return innermost([s.rows for s in spans], [s.base - s.top for s in spans], size)


def name_at(spans: Sequence[Span], size: int) -> Array:
    """The name of the innermost span at each sample, and "" outside them all."""
    return np.array([*(span.name for span in spans), ""], object)[span_at(spans, size)]


class Zone(Struct, frozen=True):
    """A run of samples with one set of settings."""

    rows: slice
    config: Config
    span: Span | None = None  # None between the configured intervals

    def pieces(self, size: int) -> list[slice]:
        """The zone's rows, cut into slices of at most `size` samples."""
        start, stop = self.rows.start, self.rows.stop
        return [slice(at, min(at + size, stop)) for at in range(start, stop, size)]


class CoreMatch(Struct, frozen=True, eq=False):
    """Core TC beside each model's TC, in W/(m K). A model is averaged over each point's window."""

    depth: Array  # in the well's unit
    measured: Array  # converted to the log's state, saturated or dry
    predicted: Mapping[str, Array]  # by model


class WellResult(Struct, frozen=True, eq=False, dict=True):
    """The interpretation of one well. Of its attributes, `summary` and `warnings` are public."""

    well: Well
    config: Config
    logs: Mapping[str, Array]  # as screened, in fixed units; all arrays run shallow to deep
    raw_logs: Mapping[str, Array]
    gr_in_api: Array  # where the gamma ray is calibrated, and was not scaled from counts
    curves: Mapping[str, Array]
    spans: tuple[Span, ...]
    core: CoreMatch | None
    run_summary: RunSummary
    zones: tuple[Zone, ...]  # the settings in force at each depth
    solids: tuple[Solids, ...]  # of each zone
    gr_end_points: tuple[Array, Array]  # clean and shale, on the scale of logs["gr"]
    described_rock: Array  # the code of the main rock by descriptions or minerals; 0 if none

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The JSON of `run`, as a dict."""
        return dict(plain(self.run_summary))

    @property
    def order(self) -> Array:
        """The indices that sort the file's rows from shallow to deep."""
        return self.well.order

    @property
    def depth(self) -> Array:
        """Depths in the well's unit, shallow to deep."""
        return np.asarray(self.well.depth[self.order])

    @property
    def warnings(self) -> list[str]:
        """The text of each warning."""
        return list(self.run_summary.warnings)


class Profile(Struct, Generic[ProfileSummary], frozen=True, eq=False):
    """The result of `heatflow` or `stress`, on a depth grid that may differ from the well's."""

    well: Well
    along: Array  # log depths in m, shallow to deep
    curves: Mapping[str, Array]
    shown: Mapping[str, Array]  # curves that are plotted but not written
    summary: ProfileSummary
    measured: Temperatures | None = None  # after correction, each with its kind and error
    # The Bullard plot: thermal resistance and temperature of the fitted points.
    bullard: tuple[Array, Array] | None = None

    def at_rows(self) -> dict[str, Array]:
        """The curves at the well's depths, in the file's row order. Empty curves are left out."""
        metres = self.well.depth * self.well.depth_unit.factor
        node = np.minimum(np.searchsorted(self.along, metres), len(self.along) - 1)
        on_node = self.along[node] == metres
        curves = {name: np.where(on_node, v[node], np.nan) for name, v in self.curves.items()}
        return {name: values for name, values in curves.items() if not np.isnan(values).all()}


def in_file_order(curves: Mapping[str, Array], order: Array) -> dict[str, Array]:
    """Curves that run shallow to deep, put back into the file's row order. See `Well.order`."""
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return {name: values[rank] for name, values in curves.items()}
