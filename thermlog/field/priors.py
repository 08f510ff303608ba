"""What is assumed of a field before any reading is used (section 3 of docs/field-method.md)."""

from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import Array, first_known
from thermlog.base.errors import ConfigError, InputError
from thermlog.config.depth_keys import HeatflowKeys
from thermlog.field.response import main_groups
from thermlog.notices import Kind, some_of, warn
from thermlog.records.field import Cells, SharedErrors, WellCells

_USUAL_SURFACE, _USUAL_SURFACE_ERROR = 10, 6  # degC and K, where the user gives none
_ANY_FLOW = 1  # of ln q: so wide that the readings alone decide
_FLOW_RANGE = 0.01, 1  # W/m2, within which the fit starts


def surface_temperatures(wells: Sequence[WellCells]) -> Array:
    """Each well's surface temperature in degC: as given, or else the median of those given."""
    given = np.array([well.site.surface_temperature for well in wells])
    if np.isnan(given).all():
        warn(
            Kind.SURFACE_TEMPERATURE_ASSUMED,
            f"No surface temperature was given, so the fit began from {_USUAL_SURFACE} degC, give "
            f"or take {_USUAL_SURFACE_ERROR}.",
            "Give the yearly mean at the ground or sea bed as --surface-temperature.",
        )
        return np.full(len(wells), float(_USUAL_SURFACE))
    if lacking := [well.site.name for well in wells if np.isnan(well.site.surface_temperature)]:
        warn(
            Kind.SURFACE_TEMPERATURE_ASSUMED,
            f"{some_of(lacking, 4)} took the other wells' median surface temperature.",
            "--surface-temperature serves the wells that the table of wells lacks.",
        )
    return first_known(given, np.nanmedian(given))


def shared_errors(
    wells: Sequence[WellCells], pooled: Sequence[Cells], surface: Array, settings: HeatflowKeys
) -> SharedErrors:
    """The priors of the unknowns that all the wells share. `surface` is in degC, for each well."""
    given = np.array([well.site.heat_flow for well in wells])
    is_given = not np.isnan(given).all()
    if not is_given and not any(well.readings for well in wells):
        raise ConfigError(
            "no well has a temperature reading, so there is nothing to fit the heat flow to. Give "
            "--temperature FILE, a column 'bht' in --wells, or --heat-flow."
        )
    log_flow = np.nanmean(np.log(given)) if is_given else _start(wells, pooled, surface)
    is_known = any(not np.isnan(well.site.surface_temperature) for well in wells)
    half = settings.surface_temperature_error * np.sqrt(0.5)
    usual = np.median(np.concatenate([well.cells.error[well.cells.logged] for well in wells]))
    return SharedErrors(
        log_flow=float(log_flow),
        flow=settings.heat_flow_error if is_given else _ANY_FLOW,
        surface_temperature=float(half if is_known else _USUAL_SURFACE_ERROR),
        own_surface_temperature=float(half),
        level=float(usual * np.sqrt(settings.tc_error_shared)),
        factor=float(usual * np.sqrt(1 - settings.tc_error_shared)),
        groups=main_groups(pooled),
    )


def _start(wells: Sequence[WellCells], pooled: Sequence[Cells], surface: Array) -> float:
    """ln of the wells' median heat flow in W/m2, each by its deepest reading and TC at 20 degC."""
    flows = []
    for well, cells, degc in zip(wells, pooled, surface, strict=True):
        if well.readings:
            resistance = np.append(0, np.cumsum(np.diff(cells.vertical) / cells.tc))
            deepest = np.interp(well.readings.depth[-1], cells.along, resistance)
            flows.append((well.readings.values[-1] - degc) / max(deepest, 1e-9))
    if np.median(flows) <= 0:
        raise InputError(
            "most readings are no warmer than the surface, so they give no heat flow. Check their "
            "unit, and the surface temperature."
        )
    return float(np.log(np.clip(np.median(flows), *_FLOW_RANGE)))
