"""Checks one well's result against the readings that it left out, and against what can be."""

from collections.abc import Callable

import numpy as np
from msgspec import UNSET, UnsetType

from thermlog.base.arrays import Array
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.base.notices import Kind, counted, warn
from thermlog.records.measurements import Temperatures
from thermlog.records.summaries.profiles import HeatSummary, Misfit
from thermlog.temperature.bullard import misfit
from thermlog.temperature.model import ThermalModel
from thermlog.temperature.setup import HeatSetup

_POOR_FIT = 5  # K rms
# The yearly mean of the ground in degC, from the high Arctic to the hottest desert. A judgement.
_COLDEST_GROUND, _HOTTEST_GROUND = -20, 35
_FAR_FROM_GIVEN = 10  # K; about as much as the ground has warmed since the ice age


def score_left_out(setup: HeatSetup, modelled: Callable[[Array], Array]) -> Misfit | UnsetType:
    """The misfit of the readings that the model did not use, with a warning if it is poor.

    `modelled` gives the temperature in degC at log depths in m.
    """
    if not (points := setup.left_out):
        return UNSET
    degc, unit = modelled(points.depth), setup.well.depth_unit
    found = misfit(degc, points)
    if _is_poor(found, points):
        depth, worst = points.depth / unit.factor, np.abs(degc - points.values).argmax()
        warn(
            Kind.LEFT_OUT_MISSED,
            f"The model misses {counted(found.points, 'reading')} outside the fitted depths by "
            f"{found.rms_k:.1f} K rms. At {depth[worst]:.0f} {unit.name} it gives "
            f"{degc[worst]:.1f} degC, where {points.values[worst]:.1f} was measured.",
            "Unless those readings are disturbed, trust the model only within the fitted depths.",
            ((float(depth[0]), float(depth[-1])),),
        )
    return found


def _is_poor(found: Misfit, points: Temperatures) -> bool:
    return bool(found.rms_k > max(_POOR_FIT, np.sqrt(np.mean(points.error**2))))


def warn_of_surface(degc: float, settings: HeatflowKeys) -> None:
    """Warn of a modelled surface temperature far from the given one, or else from any on Earth."""
    if (given := settings.surface_temperature) is None:
        is_possible, against = _COLDEST_GROUND <= degc <= _HOTTEST_GROUND, "which can hardly be"
    else:
        limit = max(_FAR_FROM_GIVEN, 3 * settings.surface_temperature_error)
        is_possible, against = abs(degc - given) <= limit, f"where {given:g} was given"
    if not is_possible:
        warn(
            Kind.SURFACE_IMPOSSIBLE,
            f"The model has {degc:.1f} degC at the surface, {against}. Its temperatures above the "
            "readings are wrong, and its heat flow may be.",
            "Check TC, the datum and the units. Flowing water can also do this.",
        )


def warn_of_result(model: ThermalModel, summary: HeatSummary) -> None:
    """Warn of a heat flow below 5 mW/m2, a poor fit, or windows that differ by over 30 %."""
    geotherm = model.geotherm
    if geotherm.steady_flow.min() < 0.005:
        warn(
            Kind.HEAT_FLOW_LOW,
            f"Heat flow falls to {1000 * geotherm.steady_flow.min():.3g} mW/m2, far below that of "
            "any ordinary crust.",
            "Check its unit, the temperatures and the heat production.",
        )
    if not model.fit:
        return
    points = model.fit.points
    if summary.misfit and _is_poor(summary.misfit, points):
        warn(
            Kind.POOR_FIT,
            "The fit misses the temperatures by over 5 K.",
            "Look for a false reading.",
        )
    flows = [window.heat_flow_mw_m2 for window in summary.windows or ()]
    if flows and (points.kind == "log").any() and np.ptp(flows) > 0.3 * abs(np.mean(flows)):
        warn(
            Kind.POOR_FIT,
            f"Heat flow runs from {min(flows):.0f} to {max(flows):.0f} mW/m2 among the windows, so "
            "one value fits badly.",
            "Flowing water, past climate or wrong TC can do that: see the "
            "plot, and choose --top and --base.",
        )
