"""The rival of the blind check: the same fit with a straight geotherm, which uses no log."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.field.blind import blind_prediction
from thermlog.field.posterior import observed_in
from thermlog.field.regression import Observed, regress
from thermlog.field.response import LEVEL, MEAN_FLOW, SURFACE_TEMPERATURE, Response, Unknowns
from thermlog.records.field import SharedErrors, WellCells

_LEAST_GRADIENT = 0.005  # K/m, from which the fit starts
_SHARED = LEVEL  # the number of shared unknowns: those that come before TC's


def blind_by_gradient(
    wells: Sequence[WellCells], points: Array, surface: Array, errors: SharedErrors
) -> list[Array]:
    """Each well's readings in degC, as a map of the other wells' gradients predicts them.

    Every well must have readings. `surface` is its surface temperature in degC.
    """
    if not wells:
        return []
    depths = [well.cells.vertical[well.reading_rows] for well in wells]
    measured = [well.readings.values for well in wells if well.readings]
    rises = np.array([values[-1] for values in measured]) - surface
    usual = max(float(np.median(rises / [max(z[-1], 1) for z in depths])), _LEAST_GRADIENT)
    errors = replace(errors, flow=1)

    def observed(at: int, log_gradient: float) -> Observed:
        rise = usual * np.exp(log_gradient) * depths[at]
        shared = np.zeros((len(rise), _SHARED))
        shared[:, SURFACE_TEMPERATURE] = errors.surface_temperature
        own = np.full((len(rise), 1), errors.own_surface_temperature)
        about = Unknowns(log_gradient, np.zeros(_SHARED), np.zeros(1))
        return observed_in(
            wells[at], Response(surface[at] + rise, rise, shared, own), about, errors
        )

    column = 1.0 * (np.arange(_SHARED) == MEAN_FLOW)
    first = regress([observed(at, 0) for at in range(len(wells))], points, column)
    again = [observed(at, float(each.log_flow)) for at, each in enumerate(first.wells)]
    found = zip(measured, again, regress(again, points, column, first).wells, strict=True)
    return [blind_prediction(values, each.flow, update)[0] for values, each, update in found]
