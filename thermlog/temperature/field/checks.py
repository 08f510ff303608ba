"""Checks on the fit: each well predicted blind beside a gradient, and close wells compared."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace
from scipy.spatial import KDTree
from scipy.special import ndtri

from thermlog.base.arrays import Array
from thermlog.base.notices import Kind, some_of, warn
from thermlog.base.units import FOOT
from thermlog.records.field import SharedErrors, WellCells
from thermlog.records.summaries.field import BlindCheck, ReadingRow
from thermlog.temperature.field.regression import (
    LEAST_RISE,
    Observed,
    OwnReadings,
    WellUpdate,
    observed_in,
    regress,
    weight_of,
)
from thermlog.temperature.field.response import (
    LEVEL,
    MEAN_FLOW,
    SURFACE_TEMPERATURE,
    Response,
    Unknowns,
)

_FALSE = 0.25  # the chance of being sound, below which a reading is marked
_LEAST_SOUND = 0.85  # share of the readings; with fewer, no useful band would hold 80 % of them

_LEAST_GRADIENT = 0.005  # K/m, from which the fit starts
_SHARED = LEVEL  # the number of shared unknowns: those that come before TC's

# Two wells clash if they lie within _CLOSE km, and their heat flows differ by over _JUMP in ln q,
# and by over _SIGMAS standard deviations of the two readings.
_CLOSE, _JUMP, _SIGMAS = 5, 0.3, 1.64


def reading_rows(
    well: WellCells, found: OwnReadings, by_gradient: Array, sigmas: float, is_checked: bool
) -> Iterator[ReadingRow]:
    """The well's rows of the table of readings. With no other well to check by, blind is NaN."""
    assert well.readings
    readings, update = well.readings, found.update
    blind, sigma = _blind_prediction(readings.values, found.response.flow, update)
    blind, by_gradient = (each if is_checked else each * np.nan for each in (blind, by_gradient))
    columns = (
        readings.depth / (FOOT if well.depth_unit == "ft" else 1),
        readings.kind,
        readings.values,
        _fitted_values(readings.values, update),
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


def band_sigmas(updates: Sequence[WellUpdate]) -> float:
    """The standard deviations that hold 80 % of the readings, the false ones counted (eq. 8.3)."""
    sound = np.mean([np.mean(weight_of(each) >= _FALSE) for each in updates] or 1)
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
    return [_blind_prediction(values, each.flow, update)[0] for values, each, update in found]


def with_pairs_judged(
    rows: Mapping[int, Sequence[ReadingRow]], found: Mapping[int, OwnReadings], points: Array
) -> dict[int, list[ReadingRow]]:
    """Each well's rows, with the odder reading of each clashing pair marked as false. Warns of it.

    A well is judged by its deepest reading, and against its nearest neighbour alone.
    """
    judged = {at: list(each) for at, each in rows.items()}
    wells = [at for at in rows if not np.isnan(points[at, 0]) and not rows[at][-1].outlier]
    if len(wells) < 2:
        return judged
    rise = np.array([max(found[at].observed.flow[-1], 1) for at in wells])
    misfit = np.array([rows[at][-1].temp_measured - rows[at][-1].temp_fitted for at in wells])
    oddness = np.log(np.maximum(1 + misfit / rise, 0.01))
    flow = oddness + [found[at].update.log_flow for at in wells]
    error = np.sqrt([found[at].update.noise[-1] for at in wells]) / rise
    distances, nearest = map(np.asarray, KDTree(points[wells]).query(points[wells], 2))
    own = np.arange(len(wells))
    other = np.where(nearest[:, 0] == own, nearest[:, 1], nearest[:, 0])  # two may share a place
    limit = np.maximum(_JUMP, _SIGMAS * np.hypot(error, error[other]))
    clashes = (distances[:, 1] < _CLOSE) & (np.abs(flow - flow[other]) > limit)
    texts = []
    for at in np.flatnonzero(clashes & (np.abs(oddness) > np.abs(oddness[other]))):
        row, rival = judged[wells[at]][-1], judged[wells[other[at]]][-1]
        judged[wells[at]][-1] = replace(row, outlier=True)
        ratio = np.exp(abs(flow[at] - flow[other[at]]))
        texts.append(f"{row.well} and {rival.well} ({distances[at, 1]:.1f} km, {ratio:.1f} to 1)")
    if texts:
        warn(
            Kind.READINGS_DISAGREE,
            f"Close wells have readings that imply very different heat flows: {some_of(texts, 4)}.",
            "The first of each pair is marked as false, but either may be. Check both.",
        )
    return judged
