"""One well before and after the regression (eqs. 5.1 and 7.1 of docs/field-method.md)."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.field.regression import KINDS, Observed, WellUpdate
from thermlog.field.response import BIASES, MEAN_FLOW, Response, Unknowns, WellColumn, group_names
from thermlog.field.surface import SiteValues
from thermlog.heat.measured import split_errors
from thermlog.records.field import SharedErrors, WellCells
from thermlog.summaries.profiles import TcFactor

_LOG_OFFSET = 0.4  # K by which a whole temperature log errs, from its sonde or a disturbed hole


def observed_in(
    well: WellCells, response: Response, about: Unknowns, errors: SharedErrors
) -> Observed:
    """A well's readings for the regression, from its response at them (eq. 5.1)."""
    readings = well.readings
    assert readings
    residual = readings.values - response.temperature + response.flow * about.log_flow
    residual += response.shared @ about.shared + response.own @ about.own
    shared = response.shared.copy()
    shared[:, MEAN_FLOW] = errors.flow * response.flow
    for kind, (column, share) in BIASES.items():
        shared[:, column] = share * response.flow * (readings.kind == kind)
    kinds = np.array([KINDS.index(kind) for kind in readings.kind.tolist()])
    is_log = readings.kind == "log"
    covariance = response.own @ response.own.T + _LOG_OFFSET**2 * np.outer(is_log, is_log)
    return Observed(residual, response.flow, shared, covariance, split_errors(readings)[0], kinds)


class OwnReadings(Struct, frozen=True):
    """A well's readings: their response, as they were regressed, and what came of that."""

    response: Response
    observed: Observed
    update: WellUpdate


class WellPosterior(Struct, frozen=True):
    """What the field, and the well's own readings if it has any, say of one well."""

    column: WellColumn
    site: SiteValues  # of this well alone
    shared_mean: Array
    shared_covariance: Array
    readings: OwnReadings | None = None

    def mean(self) -> Unknowns:
        """The most probable values of the well's unknowns."""
        if self.readings:
            update = self.readings.update
            own = self.readings.response.own.T @ update.pull
            return Unknowns(float(update.log_flow), self.shared_mean, own)
        log_flow = self.site.mean + self.column.errors.flow * self.shared_mean[MEAN_FLOW]
        return Unknowns(float(log_flow), self.shared_mean, self.column.at_prior().own)

    def sigma(self, flow: Array, shared: Array, own: Array) -> Array:
        """The standard deviation of some quantities, from a row of derivatives for each."""
        site, unmapped = self.site, np.sqrt(self.site.unmapped)
        field = np.column_stack([flow, shared])
        field[:, 1 + MEAN_FLOW] = flow * self.column.errors.flow
        own = np.column_stack([own, flow * unmapped])
        variance = (own**2).sum(axis=1)
        if self.readings:
            seen, precision = self.readings.observed, self.readings.update.precision
            between = own @ np.column_stack([self.readings.response.own, seen.flow * unmapped]).T
            field = field - between @ precision @ np.column_stack([seen.flow, seen.shared])
            variance -= ((between @ precision) * between).sum(axis=1)
        variance += field[:, 0] * (field[:, 0] * site.variance + 2 * field[:, 1:] @ site.covariance)
        variance += ((field[:, 1:] @ self.shared_covariance) * field[:, 1:]).sum(axis=1)
        return np.asarray(np.sqrt(np.maximum(variance, 0)))

    def heat_flow_error(self) -> float:
        """The standard deviation of ln q."""
        prior = self.column.at_prior()
        return float(self.sigma(np.ones(1), prior.shared[None], prior.own[None])[0])

    def factors(self) -> list[TcFactor]:
        """How the readings moved the TC of each formation or rock in this well."""
        column, mean = self.column, self.mean()
        names, group = np.unique(group_names(column.cells), return_inverse=True)
        share = (group == np.arange(len(names))[:, None]) * column.cells.thickness / column.cells.tc
        share /= share.sum(axis=1, keepdims=True)
        shared, own = share @ column.shared_tc, share @ column.own_tc
        factor = np.exp(shared @ mean.shared + own @ mean.own)
        error = factor * self.sigma(np.zeros(len(names)), shared, own)
        prior = np.sqrt((shared**2).sum(axis=1) + (own**2).sum(axis=1))
        rows = zip(*(each.tolist() for each in (names, factor, error, prior)), strict=True)
        return [TcFactor(*row) for row in rows if row[0]]
