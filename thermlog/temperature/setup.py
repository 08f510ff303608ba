"""What `heatflow` makes ready before it solves a well: its TC, readings and depths."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.config import Config
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import collecting
from thermlog.records.measurements import Points, Temperatures
from thermlog.records.result import Span
from thermlog.records.summaries.base import HeaderFacts
from thermlog.records.well import DEEPEST, Well
from thermlog.temperature.measured import corrected, gather, seasonal_top, warn_of_permafrost
from thermlog.temperature.thermal_column import ThermalColumn, make_thermal_column, pick_tc
from thermlog.well.column import DepthColumn, make_column
from thermlog.well.header import header_temperatures, note_taken, with_header
from thermlog.well.zones import formations, to_metres

_FURTHEST = 2  # times the depth of the TC log; a deeper reading is probably in another unit


class HeatflowInputs(Struct, frozen=True):
    """What a heat-flow run is given besides the well and the config."""

    measured: Points | None = None  # temperatures
    top: float | None = None  # top and base of the readings to use, in the config's depth unit
    base: float | None = None
    history: tuple[Array, Array] | None = None  # past climate: years ago, and steps in K
    targets: tuple[float, ...] = ()  # in the config's depth unit
    run_config: Mapping[str, Any] = field(default_factory=dict)  # as `run` recorded it in the file
    vertical_targets: tuple[float, ...] = ()  # below the log's zero, in the config's depth unit
    temperature_files: tuple[str, ...] = ()  # the names of those that `measured` came from


class HeatSetup(Struct, frozen=True):
    """A well that is ready to be solved. Depths are in m along the hole."""

    well: Well
    config: Config
    inputs: HeatflowInputs
    taken: HeaderFacts
    curve: str  # the name of the TC curve
    tc: Array  # W/(m K), at the well's samples
    logged: Array  # top and base of the TC log
    measured: Temperatures | None  # all the readings, corrected
    used: Temperatures | None  # those that the model uses
    column: DepthColumn  # down to the deepest of the log, the readings and `reference`
    reference: float  # the depth at which heat flow is given or reported
    spans: list[Span]  # the formations
    left_out: Temperatures | None = None  # readings that are not used, and can check the model

    @property
    def targets(self) -> Array:
        """The depths of `--at`, then those of `--at-tvd`."""
        scale, inputs = to_metres(self.well, self.config), self.inputs
        vertical = along_hole(self, scale * np.array(inputs.vertical_targets))
        return np.append(scale * np.array(inputs.targets), vertical)

    def column_to(self, base: float) -> DepthColumn:
        """A column of the same well that reaches another depth."""
        return make_column(self.well, self.config, base)

    def thermal(self, column: DepthColumn) -> ThermalColumn:
        """The well's own thermal properties on the nodes of a column."""
        dry = "dry" in (self.config.state, self.inputs.run_config.get("state"))
        return make_thermal_column(self.well, self.config, column, self.curve, self.tc, dry)


def set_up(well: Well, config: Config, inputs: HeatflowInputs) -> HeatSetup:
    """Picks the TC curve, selects and corrects the readings, and builds the depth column."""
    well, config, inputs, taken = _with_header(well, config, inputs)
    settings, scale, unit = config.heatflow, to_metres(well, config), well.depth_unit.factor
    curve, tc = pick_tc(well, config)
    logged = well.metres[~np.isnan(tc)][[0, -1]]
    measured = gather(inputs.measured, settings, scale, well.metres[-1])
    # The column must reach the deepest reading, but correcting the readings needs the column.
    # So they are selected twice.
    used = measured and measured.take(_is_asked_for(well, config, inputs, measured, logged))
    deepest = max(logged[1], (settings.depth or 0) * scale, *(used.depth[-1:] if used else ()))
    column = make_column(well, config, deepest)
    reference = column.along[0] if settings.depth is None else settings.depth * scale
    if reference < column.along[0]:
        raise ConfigError("heatflow.depth lies above the surface. Check it and datum.height.")
    left_out = None
    if measured:
        method = settings.bht_correction if (measured.kind == "bht").any() else "none"
        measured = corrected(measured, method, column, unit)
        asked = _is_asked_for(well, config, inputs, measured, logged)
        seasonal = seasonal_top(measured, asked, column, inputs.top is None, unit)
        used = measured.take(asked & ~seasonal)
        in_rock = (measured.depth >= column.along[0]) & (measured.depth <= _FURTHEST * logged[1])
        unused = in_rock & ~asked & ~seasonal
        left_out = measured.take(unused) if unused.any() else None
        warn_of_permafrost(used, scale, well.depth_unit)
    spans = formations(well, well.depth[well.order])
    return HeatSetup(
        well,
        config,
        inputs,
        taken,
        curve,
        tc,
        logged,
        measured,
        used,
        column,
        reference,
        spans,
        left_out,
    )


def check_call(settings: HeatflowKeys, has_temperatures: bool) -> None:
    """Raise a ConfigError unless there is a heat flow with one temperature, or readings to fit."""
    given = [
        each for each in (settings.surface_temperature, settings.temperature) if each is not None
    ]
    if len(given) > 1 or (settings.temperature is not None and settings.depth is None):
        raise ConfigError(
            "give either --surface-temperature, or heatflow.temperature with heatflow.depth."
        )
    if not (given if settings.heat_flow else has_temperatures or settings.bht is not None):
        raise ConfigError(
            "give --heat-flow and --surface-temperature to model temperature, or --temperature "
            "FILE to find the heat flow."
        )


def span_ends(spans: Sequence[Span], unit: float) -> Array:
    """A row of top and base in m for each span. `unit` is the well's depth unit, in m."""
    return np.array([(span.top * unit, span.base * unit) for span in spans]).reshape(-1, 2)


def along_hole(setup: HeatSetup, tvd: Array) -> Array:
    """The log depths at which the hole first reaches vertical depths below the log's zero, in m."""
    column, unit = setup.column, setup.well.depth_unit
    if (tvd > column.vertical.max() + column.along[0]).any():
        with collecting():  # discards warnings that the first column has given already
            column = setup.column_to(DEEPEST)
    vertical = column.vertical + column.along[0]
    if (wrong := (tvd < vertical[0] - 1e-6) | (tvd > vertical.max())).any():
        raise ConfigError(
            f"the hole does not pass the vertical depth {tvd[wrong][0] / unit.factor:g} "
            f"{unit.name} below the surface. Check --at-tvd, depth_unit and datum.height."
        )
    below = np.maximum(np.searchsorted(np.maximum.accumulate(vertical), tvd), 1)
    share = (tvd - vertical[below - 1]) / np.maximum(np.diff(vertical)[below - 1], 1e-9)
    along = column.along[below - 1] + share * np.diff(column.along)[below - 1]
    return np.asarray(np.maximum(along, column.along[0]))


def _with_header(
    well: Well, config: Config, inputs: HeatflowInputs
) -> tuple[Well, Config, HeatflowInputs, HeaderFacts]:
    """The call with the header's datum, and with its temperatures if nothing else is given."""
    well, config, taken = with_header(well, config)
    settings = config.heatflow
    if inputs.measured or settings.heat_flow or settings.bht is not None:
        taken = replace(taken, temperatures=())
    else:  # they lie at log depths already
        inputs = replace(inputs, measured=header_temperatures(well))
        settings = replace(settings, temperature_shift=0.0)
    if taken.datum_height_m > 0:  # a user who gave no datum means the surface by a depth of 0
        surface = config.datum.height or 0
        along, vertical = (
            tuple(surface if 0 <= at < surface else at for at in each)
            for each in (inputs.targets, inputs.vertical_targets)
        )
        inputs = replace(inputs, targets=along, vertical_targets=vertical)
        if settings.depth is not None and 0 <= settings.depth < surface:
            settings = replace(settings, depth=surface)
    note_taken(taken)
    return well, replace(config, heatflow=settings), inputs, taken


def _is_asked_for(
    well: Well, config: Config, inputs: HeatflowInputs, measured: Temperatures, logged: Array
) -> Array:
    """A mask of the readings to use: those between --top and --base, and not above the surface.

    Without those options, a temperature log is used only where TC was logged, and single readings
    at any depth. If even the first lies below twice the depth of the TC log, the depth unit is
    probably wrong, and that is an error.
    """
    scale, unit = to_metres(well, config), config.depth_unit or well.depth_unit.name
    top, base = np.where(measured.kind == "log", logged[:, None], [[-np.inf], [np.inf]])
    top = top if inputs.top is None else inputs.top * scale
    base = base if inputs.base is None else inputs.base * scale
    depth = measured.depth
    used = (depth >= top - 1e-7) & (depth <= base + 1e-7)
    used &= depth >= (config.datum.height or 0) * scale
    if not used.any() or depth[used][0] > _FURTHEST * logged[1] or np.max(base) <= logged[0]:
        first, last, tc_top, tc_base = np.append(measured.depth[[0, -1]], logged) / scale
        raise InputError(
            f"{measured.source}: no temperature to use: it runs from {first:g} to {last:g}, and TC "
            f"from {tc_top:g} to {tc_base:g} {unit}. Check --top, --base and the depth units."
        )
    return np.asarray(used)
