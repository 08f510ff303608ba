"""Checks on the fit: each well predicted blind beside a gradient, and the wells' own heat flows."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace
from scipy.special import ndtri

from thermlog.base.arrays import Array
from thermlog.base.units import metres_per
from thermlog.records.field import SharedErrors, WellCells
from thermlog.records.summaries.field import BlindCheck, ReadingRow
from thermlog.temperature.field.false_readings import LEAST_RISE
from thermlog.temperature.field.regression import (
    Observed,
    OwnReadings,
    WellPosterior,
    WellUpdate,
    observed_in,
    regress,
)
from thermlog.temperature.field.response import (
    BIASES,
    LEVEL,
    SURFACE_TEMPERATURE,
    Response,
    Unknowns,
    own_heat_flow,
)

_LEAST_SOUND = 0.85  # share of the readings; with fewer, no useful band would hold 80 % of them

_LEAST_GRADIENT = 0.005  # K/m, from which the fit starts
_SHARED = LEVEL  # the number of shared unknowns: those that come before TC's

# A gain over the gradient counts beyond this many of its standard errors, and this many K.
_CLEAR_SIGMAS, _LEAST_GAIN = 2, 0.1


def reading_rows(
    well: WellCells, found: OwnReadings, by_gradient: Array, sigmas: float, is_checked: bool
) -> Iterator[ReadingRow]:
    """The well's rows of the table of readings. With no other well to check by, blind is NaN."""
    assert well.readings
    readings, update = well.readings, found.update
    blind, sigma = _blind_prediction(readings.values, found.response.flow, update)
    blind, by_gradient = (each if is_checked else each * np.nan for each in (blind, by_gradient))
    columns = (
        readings.depth / metres_per(well.depth_unit),
        readings.kind,
        readings.values,
        _fitted_values(readings.values, update),
        blind,
        blind - sigmas * sigma,
        blind + sigmas * sigma,
        by_gradient,
        update.is_false,
        np.full(len(blind), well.depth_unit),
        np.interp(readings.depth, well.cells.along, well.cells.vertical),
    )
    for row in zip(*(each.tolist() for each in columns), strict=True):
        yield ReadingRow(well.site.name, *row)


def band_sigmas(updates: Sequence[WellUpdate]) -> float:
    """The standard deviations that hold 80 % of the readings, the false ones counted (eq. 8.3)."""
    sound = np.mean([np.mean(~each.is_false) for each in updates] or 1)
    return float(ndtri(0.5 + 0.4 / max(float(sound), _LEAST_SOUND)))


def _blind_prediction(measured: Array, rise: Array, update: WellUpdate) -> tuple[Array, Array]:
    """A well's readings as the other wells predict them in degC, and that prediction's sigma.

    The regression is linear in ln q, but the rise of temperature goes with q itself (eq. 8.2).
    """
    covariance = np.linalg.inv(update.blind_precision)  # eq. 8.1
    fitted, rise = _fitted_values(measured, update), np.maximum(rise, LEAST_RISE)
    gain = np.exp((measured - covariance @ update.pull - fitted) / rise)
    of_model = np.maximum(np.diag(covariance) - update.extra - update.noise, 0)
    return fitted + rise * (gain - 1), np.sqrt(of_model * gain**2 + update.noise)


def _fitted_values(measured: Array, update: WellUpdate) -> Array:
    """What the fit expects each reading to read, in degC."""
    return np.asarray(measured - (update.noise + update.extra) * update.pull)


def blind_check(by_well: Sequence[Sequence[ReadingRow]]) -> BlindCheck:
    """The errors over all the rows. The rows of one well's temperature log count as one."""
    rows = [row for well in by_well for row in well]
    weight = np.array([
        1 / logged if row.kind == "log" else 1
        for well in by_well
        for logged in [sum(row.kind == "log" for row in well)]
        for row in well
    ])  # fmt: skip
    measured, blind, low, high, by_gradient = np.array(
        [(r.temp_measured, r.temp_blind, r.temp_blind_p10, r.temp_blind_p90, r.temp_by_gradient)
         for r in rows]
    ).T  # fmt: skip

    def mean(values: Array) -> float:
        return float(np.average(values, weights=weight))

    def median(values: Array) -> float:
        return float(np.quantile(values, 0.5, weights=weight, method="inverted_cdf"))

    error, rival = np.abs(blind - measured), np.abs(by_gradient - measured)
    # Eq. 8.4. One well's readings err together, so the wells count as the independent trials.
    gain, well = mean(rival - error), np.repeat(np.arange(len(by_well)), list(map(len, by_well)))
    parts = np.bincount(well, weight * (rival - error - gain)) / weight.sum()
    gain_error = float(np.sqrt(parts @ parts * len(parts) / (len(parts) - 1)))
    is_clear = abs(gain) > max(_CLEAR_SIGMAS * gain_error, _LEAST_GAIN)
    return BlindCheck(
        wells=len(by_well),
        readings=len(rows),
        mean_error_k=mean(error),
        median_error_k=median(error),
        bias_k=mean(blind - measured),
        in_band=mean((low <= measured) & (measured <= high)),
        gradient_mean_error_k=mean(rival),
        gradient_median_error_k=median(rival),
        gain_error_k=gain_error,
        verdict="tie" if not is_clear else "better" if gain > 0 else "worse",
    )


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

    first = regress([observed(at, 0) for at in range(len(wells))], points, errors)
    again = [observed(at, float(each.log_flow)) for at, each in enumerate(first.wells)]
    found = zip(measured, again, regress(again, points, errors, first).wells, strict=True)
    return [_blind_prediction(values, each.flow, update)[0] for values, each, update in found]


def heat_flow_alone(
    well: WellCells, posterior: WellPosterior, fitted: Array, diffusivity: float
) -> float:
    """The heat flow in W/m2 that a well has without its neighbours' TC or readings, or NaN.

    False readings are left out, and a bias that the fit found in a kind of reading is taken off.
    `fitted` is the well's temperature in degC at its cells' boundaries.
    """
    if not (well.readings and (found := posterior.readings)):
        return np.nan
    columns, is_sound = [column for column, _ in BIASES.values()], ~found.update.is_false
    degc = well.readings.values - found.observed.shared[:, columns] @ posterior.shared_mean[columns]
    surface = well.site.surface_temperature
    if np.isnan(surface):
        surface = posterior.column.boundary(posterior.mean())[0]
    return own_heat_flow(
        well, well.reading_rows[is_sound], degc[is_sound] - surface, fitted, diffusivity
    )
