"""Bayesian linear regression of all the readings, and each well's posterior (sections 5 to 7)."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple, replace
from numpy.typing import ArrayLike
from scipy.linalg import cholesky, solve_triangular
from scipy.special import softmax

from thermlog.base.arrays import Array
from thermlog.records.field import SharedErrors, Spreads, Surface, WellCells
from thermlog.records.summaries.profiles import TcFactor
from thermlog.temperature.field.response import (
    BIASES,
    MEAN_FLOW,
    Response,
    Unknowns,
    WellColumn,
    group_names,
)
from thermlog.temperature.field.surface import (
    SiteValues,
    basis,
    choose_knots,
    shared_values,
    site_values,
    unmapped_variance,
)
from thermlog.temperature.measured import split_errors

KINDS = ("log", "dst", "point", "corrected", "bht")
DEFAULTS = Spreads(
    spread=0.09,
    reach=100,
    local=0.02,
    error_factors=(1.0,) * len(KINDS),
    error_shares=(0.001, *(0.02,) * (len(KINDS) - 1)),
)
# Heat flow cannot jump from one well to the next. What the wells' readings differ by beyond this
# is therefore their error.
_HIGHEST_LOCAL = 0.06
FEW_WELLS = 8  # with fewer wells that have readings, the map's spreads stay at their defaults
_PRIOR_WELLS, _PRIOR_READINGS = 2, 1  # that the default spreads, and errors, count for
_REACH_ERROR = 1  # of ln reach, about its default
_LEAST_ERROR = 0.4  # K; one TC for each layer cannot fit a temperature log more closely
# Until the errors are roughly known, a reading counts as this many standard deviations off at most.
_ROUGH_ROUNDS, _TAIL = 5, 2.5
_MOST_ROUNDS, _REACH_ROUNDS, _SETTLED = 40, (2, 4, 6, 8), 0.01
_LONGEST_STEP = 2  # in ln q

LEAST_RISE = 10  # K; a reading nearer the surface temperature counts as this far above it
# For a sound reading, one that is too cold and one that is too hot: its offset and scatter as
# shares of its rise, and how many of each are taken as seen before the field's own.
_OFFSET, _SCATTER = np.array([[0], [-0.3], [0.3]]), np.array([[0], [0.15], [0.15]])
_PRIOR_COUNTS = np.array([[9], [0.7], [0.3]])
_SOUND_ROUNDS, _LEAST_CHANCE = 5, 1e-6  # to learn those shares; the floor keeps a variance finite

_LOG_OFFSET = 0.4  # K by which a whole temperature log errs, from its sonde or a disturbed hole


class Observed(Struct, frozen=True):
    """The readings of one well, linearised about a geotherm (eq. 5.1). Stacked, of several."""

    residual: Array  # K: measured, less the temperature with every unknown at 0
    flow: Array  # K for each unit of ln q
    shared: Array  # K for each shared unknown
    own_covariance: Array  # K^2, from the well's own unknowns, and the offset of its log
    error: Array  # K, as assumed
    kind: Array  # its place in KINDS


class WellUpdate(Struct, frozen=True):
    """What the regression found for the readings of one well. Stacked, of several."""

    precision: Array  # W of eq. 5.2
    pull: Array  # alpha of eq. 5.4
    blind_precision: Array  # Q of eq. 5.4
    noise: Array  # the variance of each reading that was learnt, K^2
    extra: Array  # the variance that an odd reading was given on top of that
    log_flow: Array  # the posterior mean of ln q, less its prior mean


class Regression(Struct, frozen=True):
    """The posterior of the field, and an update for each well."""

    surface: Surface
    wells: list[WellUpdate]


def regress(
    wells: Sequence[Observed], places: Array, flow_column: Array, start: Regression | None = None
) -> Regression:
    """The posterior, with the spreads and the readings' weights learnt by turns (section 6).

    `flow_column` gives the area's ln q from the shared unknowns. With no `start` the readings must
    be linearised about the prior. From a `start`, only their weights are brought up to date.
    """
    numbers = [np.flatnonzero(_sizes(wells) == size) for size in np.unique(_sizes(wells))]
    stacks = [_stacked([wells[at] for at in each.tolist()]) for each in numbers]
    knots, order = choose_knots(places), np.concatenate(numbers)
    rows_at = cache(lambda reach: basis(knots, places[order], reach))
    spreads, extra = DEFAULTS, [np.zeros_like(each.error) for each in stacks]
    if start:
        spreads = start.surface.spreads
        extra = [np.array([start.wells[at].extra for at in each]) for each in numbers]

    linear = stacks
    for number in range(_MOST_ROUNDS):
        system = _System(linear, extra, rows_at(spreads.reach), spreads)
        surface, updates = system.solved(knots, flow_column)
        old = spreads, extra
        extra = _extra_variances(linear, updates, not start and number < _ROUGH_ROUNDS)
        if not start:
            spreads = _learnt(system, surface, updates)
            linear = [_relinearised(s, u.log_flow) for s, u in zip(stacks, updates, strict=True)]
            if number in _REACH_ROUNDS and len(wells) >= FEW_WELLS:
                trials = [replace(spreads, reach=spreads.reach * factor) for factor in (1, 0.5, 2)]
                evidence = [_System(linear, extra, rows_at(s.reach), s).evidence() for s in trials]
                spreads = trials[int(np.argmax(evidence))]
        changes = [np.log(_as_array(spreads) / _as_array(old[0]))]
        changes += [
            n / (n + a) - n / (n + b) for a, b, n in zip(extra, old[1], system.noise, strict=True)
        ]
        is_settled = max(np.abs(each).max() for each in changes) < _SETTLED
        if is_settled and (start or number > _REACH_ROUNDS[-1]):
            break

    by_well = [_row(update, at) for update in updates for at in range(len(update.pull))]
    return Regression(surface, [by_well[at] for at in np.argsort(order)])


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


def _sizes(wells: Sequence[Observed]) -> Array:
    return np.array([len(well.residual) for well in wells], int)


def _stacked(wells: Sequence[Observed]) -> Observed:
    return Observed(*(np.array([getattr(w, f) for w in wells]) for f in Observed.__struct_fields__))


def _row(stack: WellUpdate, at: int) -> WellUpdate:
    return WellUpdate(*(getattr(stack, name)[at] for name in WellUpdate.__struct_fields__))


def _as_array(spreads: Spreads) -> Array:
    return np.hstack(astuple(spreads))


def _outer(one: Array, other: Array) -> Array:
    return np.asarray(one[:, :, None] * other[:, None, :])


def _times(matrices: Array, vectors: Array) -> Array:
    return np.asarray((matrices @ vectors[:, :, None])[:, :, 0])


def _noise_parts(stack: Observed, spreads: Spreads) -> tuple[Array, Array]:
    """The two variances of each reading in K^2: a fixed one, and one that grows with its rise."""
    factors, shares = np.array(spreads.error_factors), np.array(spreads.error_shares)
    return (stack.error * factors[stack.kind]) ** 2, (stack.flow * shares[stack.kind]) ** 2


class _System:
    """The normal equations (eq. 5.3), for given spreads and weights."""

    def __init__(
        self, stacks: Sequence[Observed], extra: Sequence[Array], rows: Array, spreads: Spreads
    ) -> None:
        self.stacks, self.extra, self.rows, self.spreads = stacks, extra, rows, spreads
        self.ends = np.cumsum([len(stack.residual) for stack in stacks])[:-1]
        unmapped = np.split(unmapped_variance(rows, spreads), self.ends)
        self.noise = [np.maximum(sum(_noise_parts(s, spreads)), _LEAST_ERROR**2) for s in stacks]
        self.precision, self.misfit, by_flow, by_shared = [], 0.0, [], []
        for stack, noise, more, own in zip(stacks, self.noise, extra, unmapped, strict=True):
            # Eq. 5.2.
            covariance = stack.own_covariance + own[:, None, None] * _outer(stack.flow, stack.flow)
            covariance += (noise + more)[:, :, None] * np.eye(noise.shape[1])
            self.precision.append(precision := np.linalg.inv(covariance))
            columns = np.dstack([stack.flow, stack.shared, stack.residual])
            weighted = precision @ columns
            by_flow.append((stack.flow[:, :, None] * weighted).sum(axis=1))
            by_shared.append(np.tensordot(columns[:, :, 1:], weighted[:, :, 1:], ([0, 1], [0, 1])))
            self.misfit += np.linalg.slogdet(covariance)[1].sum()
        flow, shared, scaled = np.concatenate(by_flow), sum(by_shared), spreads.spread * rows
        cross = scaled.T @ flow[:, 1:]
        full = np.block([[scaled.T @ (flow[:, :1] * scaled), cross], [cross.T, shared]])
        self.factor = cholesky(np.eye(len(full) - 1) + full[:-1, :-1], lower=True)
        self.projected = solve_triangular(self.factor, full[:-1, -1], lower=True)
        self.misfit += full[-1, -1] - self.projected @ self.projected

    def evidence(self) -> float:
        """ln of the readings' marginal likelihood, with the prior of the reach (eq. 6.3)."""
        prior = (np.log(self.spreads.reach / DEFAULTS.reach) / _REACH_ERROR) ** 2
        return float(-(self.misfit + prior) / 2 - np.log(np.diag(self.factor)).sum())

    def solved(self, knots: Array, flow_column: Array) -> tuple[Surface, list[WellUpdate]]:
        """The posterior (eq. 5.3), and an update for each stack of wells (eq. 5.4)."""
        root = solve_triangular(self.factor, np.eye(len(self.factor)), lower=True)
        surface = Surface(self.spreads, knots, root.T @ self.projected, root)
        site, (mean, covariance) = site_values(surface, self.rows), shared_values(surface)
        parts = (site.mean, site.variance, site.covariance, site.unmapped)
        updates = []
        for at, (u, variance, with_shared, unmapped) in enumerate(
            zip(*(np.split(part, self.ends) for part in parts), strict=True)
        ):
            stack, precision = self.stacks[at], self.precision[at]
            pull = _times(precision, stack.residual - stack.flow * u[:, None] - stack.shared @ mean)
            cross = _outer(stack.flow, _times(stack.shared, with_shared))
            explained = variance[:, None, None] * _outer(stack.flow, stack.flow)
            explained += cross + cross.mT + stack.shared @ covariance @ stack.shared.mT
            blind = precision - precision @ explained @ precision
            log_flow = u + flow_column @ mean + unmapped * (stack.flow * pull).sum(axis=1)
            updates.append(
                WellUpdate(precision, pull, blind, self.noise[at], self.extra[at], log_flow)
            )
        return surface, updates


def _relinearised(stack: Observed, log_flow: Array) -> Observed:
    """Readings that were linearised about the prior, now about these ln q less their prior mean.

    The rise of temperature, and so its response to everything, is in step with the heat flow.
    """
    step = np.clip(log_flow, -_LONGEST_STEP, _LONGEST_STEP)[:, None]
    gain = np.exp(step)
    return replace(
        stack,
        residual=stack.residual + stack.flow * (gain * step - (gain - 1)),
        flow=stack.flow * gain,
        shared=stack.shared * gain[:, None],
        own_covariance=stack.own_covariance * gain[:, None] ** 2,
    )


def left_out(update: WellUpdate) -> tuple[Array, Array]:
    """Each reading less its prediction from all the others in K, and that gap's variance."""
    diagonal = np.diagonal(update.blind_precision, axis1=-2, axis2=-1)
    return update.pull / diagonal, 1 / diagonal - update.extra


def weight_of(update: WellUpdate) -> Array:
    """The share of a sound reading's weight that each reading has."""
    return np.asarray(1 - update.extra * np.diagonal(update.blind_precision, axis1=-2, axis2=-1))


def _extra_variances(
    stacks: Sequence[Observed], updates: Sequence[WellUpdate], is_rough: bool
) -> list[Array]:
    """The variance that each reading gains, so that it counts as far as it is sound (eq. 6.1)."""
    gap, variance, weight, rise, kind = np.hstack([
        np.reshape([*left_out(update), weight_of(update), stack.flow, stack.kind], (5, -1))
        for stack, update in zip(stacks, updates, strict=True)
    ])  # fmt: skip
    if is_rough:
        extra = np.maximum((gap / _TAIL) ** 2 - variance, 0)
    else:
        # Half a step, or two readings at odds would be dropped and taken back by turns.
        weight = (weight + _chance_of_sound(gap, variance, rise, kind.astype(int))) / 2
        extra = variance * (1 / weight - 1)
    parts = np.split(extra, np.cumsum([stack.kind.size for stack in stacks])[:-1])
    return [part.reshape(stack.kind.shape) for part, stack in zip(parts, stacks, strict=True)]


def _learnt(system: _System, surface: Surface, updates: Sequence[WellUpdate]) -> Spreads:
    """The spreads after one step towards the most probable ones (eq. 6.2).

    Each is judged by two sums: how much of the readings it explains, and how much it should.
    """
    spreads, by_kind, by_well = system.spreads, np.zeros((2, 2, len(KINDS))), []
    for stack, update in zip(system.stacks, updates, strict=True):
        found = update.pull**2 / weight_of(update)
        sums = np.array([found, np.diagonal(update.blind_precision, axis1=1, axis2=2)])
        is_kind = stack.kind[..., None] == np.arange(len(KINDS))
        by_kind += np.einsum("pwr,swr,wrk->psk", _noise_parts(stack, spreads), sums, is_kind)
        expected = (stack.flow * _times(update.blind_precision, stack.flow)).sum(axis=1)
        by_well.append([(stack.flow * update.pull).sum(axis=1) ** 2, expected])
    factors = _step(spreads.error_factors, DEFAULTS.error_factors, by_kind[0], _PRIOR_READINGS)
    shares = _step(spreads.error_shares, DEFAULTS.error_shares, by_kind[1], _PRIOR_READINGS)
    spreads = replace(spreads, error_factors=(*factors.tolist(),), error_shares=(*shares.tolist(),))
    if len(system.rows) < FEW_WELLS:
        return spreads
    sums, knots = np.hstack(by_well), len(surface.knots)
    local = _step(spreads.local, DEFAULTS.local, spreads.local**2 * sums.sum(axis=1), _PRIOR_WELLS)
    of_map = sums @ (unmapped_variance(system.rows, spreads) - spreads.local**2)
    of_map += (surface.mean[:knots] ** 2).sum(), knots - (surface.root[:, :knots] ** 2).sum()
    spread = _step(spreads.spread, DEFAULTS.spread, of_map, _PRIOR_WELLS)
    return replace(spreads, spread=float(spread), local=min(float(local), _HIGHEST_LOCAL))


def _step(value: ArrayLike, default: ArrayLike, sums: Array, prior: float) -> Array:
    """Eq. 6.2, where the default counts as `prior` observations."""
    found, expected = sums
    variance = (np.square(value) * found + prior * np.square(default)) / (expected + prior)
    return np.asarray(np.sqrt(variance))


def _chance_of_sound(gap: Array, variance: Array, rise: Array, kind: Array) -> Array:
    """The probability that each reading is sound.

    `gap` is the reading less what all the others say, in K, and `variance` is that of a sound
    reading's gap. `rise` is its rise above the surface. Each `kind` has its own shares.
    """
    rise = np.maximum(rise, LEAST_RISE)
    variances = variance + (_SCATTER * rise) ** 2
    likelihood = -((gap - _OFFSET * rise) ** 2 / variances + np.log(variances)) / 2
    chance = np.zeros_like(likelihood)
    for _ in range(_SOUND_ROUNDS):
        counts = _PRIOR_COUNTS + np.array([np.bincount(kind, each) for each in chance])
        chance = softmax(likelihood + np.log(counts)[:, kind], axis=0)
    return np.asarray(np.maximum(chance[0], _LEAST_CHANCE))


class OwnReadings(Struct, frozen=True):
    """A well's readings: the response at them, their linearised form, and their update."""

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
