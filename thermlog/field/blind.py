"""The blind check: each well predicted without its readings (section 8 of docs/field-method.md)."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtri

from thermlog.base.arrays import Array
from thermlog.base.units import FOOT
from thermlog.field.false_readings import LEAST_RISE
from thermlog.field.posterior import OwnReadings
from thermlog.field.regression import WellUpdate, weight_of
from thermlog.records.field import WellCells
from thermlog.summaries.field import BlindCheck, ReadingRow

_FALSE = 0.25  # the chance of being sound, below which a reading is marked
_LEAST_SOUND = 0.85  # share of the readings; with fewer, no useful band would hold 80 % of them


def blind_prediction(measured: Array, rise: Array, update: WellUpdate) -> tuple[Array, Array]:
    """A well's readings as the other wells predict them in degC, and that prediction's sigma.

    The regression is linear in ln q, but the rise of temperature goes with q itself (eq. 8.2).
    """
    covariance = np.linalg.inv(update.blind_precision)  # eq. 8.1
    fitted, rise = fitted_values(measured, update), np.maximum(rise, LEAST_RISE)
    gain = np.exp((measured - covariance @ update.pull - fitted) / rise)
    of_model = np.maximum(np.diag(covariance) - update.extra - update.noise, 0)
    return fitted + rise * (gain - 1), np.sqrt(of_model * gain**2 + update.noise)


def fitted_values(measured: Array, update: WellUpdate) -> Array:
    """What the fit expects each reading to read, in degC."""
    return np.asarray(measured - (update.noise + update.extra) * update.pull)


def band_sigmas(updates: Sequence[WellUpdate]) -> float:
    """The standard deviations that hold 80 % of the readings, the false ones counted (eq. 8.3)."""
    sound = np.mean([np.mean(weight_of(each) >= _FALSE) for each in updates] or 1)
    return float(ndtri(0.5 + 0.4 / max(float(sound), _LEAST_SOUND)))


def reading_rows(
    well: WellCells, found: OwnReadings, by_gradient: Array, sigmas: float, is_checked: bool
) -> Iterator[ReadingRow]:
    """The well's rows of the table of readings. With no other well to check by, blind is NaN."""
    assert well.readings
    readings, update = well.readings, found.update
    blind, sigma = blind_prediction(readings.values, found.response.flow, update)
    blind, by_gradient = (each if is_checked else each * np.nan for each in (blind, by_gradient))
    columns = (
        readings.depth / (FOOT if well.depth_unit == "ft" else 1),
        readings.kind,
        readings.values,
        fitted_values(readings.values, update),
        blind,
        blind - sigmas * sigma,
        blind + sigmas * sigma,
        by_gradient,
        weight_of(update) < _FALSE,
        np.full(len(blind), well.depth_unit),
        np.interp(readings.depth, well.cells.along, well.cells.vertical),
    )
    for row in zip(*(each.tolist() for each in columns), strict=True):
        yield ReadingRow(well.site.name, *row)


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
    return BlindCheck(
        wells=len(by_well),
        readings=len(rows),
        mean_error_k=mean(error),
        median_error_k=median(error),
        bias_k=mean(blind - measured),
        in_band=mean((low <= measured) & (measured <= high)),
        gradient_mean_error_k=mean(rival),
        gradient_median_error_k=median(rival),
    )
