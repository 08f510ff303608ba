"""Bayesian linear regression of all the readings, and each well's posterior (sections 5 to 7)."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from msgspec import Struct
from msgspec.structs import replace
from numpy.typing import ArrayLike
from scipy.linalg import block_diag, cholesky, solve_triangular

from thermlog.base.arrays import Array
from thermlog.records.field import SharedErrors, Spreads, Surface, WellCells
from thermlog.records.summaries.profiles import TcFactor
from thermlog.temperature.field.false_readings import (
    NO_WEIGHT,
    Clash,
    are_false,
    chance_of_sound,
    clashes,
)
from thermlog.temperature.field.response import (
    BIASES,
    MEAN_FLOW,
    Response,
    Unknowns,
    WellColumn,
    first_shape,
    group_names,
    level_error,
)
from thermlog.temperature.field.surface import (
    SiteValues,
    basis,
    choose_knots,
    shared_values,
    site_values,
    unmapped_variance,
)
from thermlog.temperature.measured import ERRORS, split_errors
from thermlog.temperature.narrowing import rows_if_known, variance_of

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
_PRIOR_WELLS, _PRIOR_READINGS = 2, 1  # that the default spreads, and errors, count for
_REACH_ERROR = 1  # of ln reach, about its default
_LEAST_ERROR = 0.4  # K; one TC for each layer cannot fit a temperature log more closely
# Until the errors are roughly known, a reading counts as this many standard deviations off at most.
_ROUGH_ROUNDS, _TAIL = 5, 2.5
_MOST_ROUNDS, _REACH_ROUNDS, _SETTLED = 100, (2, 4, 6, 8), 0.01
_FIRST_VERDICT = 10  # the round from which a reading may be called false
_LONGEST_STEP = 2  # in ln q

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
    is_false: Array  # whether each reading has lost its weight


class Regression(Struct, frozen=True):
    """The posterior of the field, and an update for each well."""

    surface: Surface
    wells: list[WellUpdate]
    clashes: Sequence[Clash] = ()
    converged: bool = True


def regress(
    wells: Sequence[Observed], places: Array, errors: SharedErrors, start: Regression | None = None
) -> Regression:
    """The posterior, with the spreads and the readings' weights learnt by turns (section 6).

    With no `start` the readings must be linearised about the prior, and with one, about that.
    """
    sizes = np.array([len(well.residual) for well in wells])
    numbers = [np.flatnonzero(sizes == size) for size in np.unique(sizes)]
    stacks = [_stacked([wells[at] for at in each.tolist()]) for each in numbers]
    knots, order = choose_knots(places), np.concatenate(numbers)
    rows_at = cache(lambda reach: basis(knots, places[order], reach))
    spreads = start.surface.spreads if start else DEFAULTS
    weights = _Weights(stacks, order, places, start)

    linear, before, is_settled = stacks, None, False
    for number in range(_FIRST_VERDICT if start else 0, _MOST_ROUNDS):
        system = _System(linear, weights, rows_at(spreads.reach), spreads, errors)
        surface, updates = system.solved(knots)
        now = _state(spreads, updates)
        if is_settled := before is not None and np.abs(now - before).max() < _SETTLED:
            break
        before = now if number >= _FIRST_VERDICT else None
        weights.renew(linear, updates, number)
        spreads = _learnt(system, surface, updates)
        if not start:
            linear = [_relinearised(s, u.log_flow) for s, u in zip(stacks, updates, strict=True)]
        if number in _REACH_ROUNDS:
            trials = [replace(spreads, reach=spreads.reach * factor) for factor in (1, 0.5, 2)]
            systems = (_System(linear, weights, rows_at(s.reach), s, errors) for s in trials)
            spreads = trials[int(np.argmax([each.evidence() for each in systems]))]

    by_well = [_row(update, at) for update in updates for at in range(len(update.pull))]
    by_well = [by_well[at] for at in np.argsort(order)]
    return Regression(surface, by_well, weights.clashes, bool(is_settled))


def _state(spreads: Spreads, updates: Sequence[WellUpdate]) -> Array:
    """What must stop moving: ln of the spreads and of the readings' errors, and their weights.

    The two parts of an error may trade places for long, which changes nothing, so their sum counts.
    """
    errors = np.log(_flat([each.noise for each in updates])) / 2
    weights = _flat([weight_of(each) for each in updates])
    is_false = _flat([each.is_false for each in updates])
    return np.concatenate(
        [np.log([spreads.spread, spreads.local, spreads.shape]), errors, weights, is_false]
    )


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


def _stacked(wells: Sequence[Observed]) -> Observed:
    return Observed(*(np.array([getattr(w, f) for w in wells]) for f in Observed.__struct_fields__))


def _row(stack: WellUpdate, at: int) -> WellUpdate:
    return WellUpdate(*(getattr(stack, name)[at] for name in WellUpdate.__struct_fields__))


def _flat(stacks: Sequence[Array]) -> Array:
    return np.concatenate([each.ravel() for each in stacks])


def _outer(one: Array, other: Array) -> Array:
    return np.asarray(one[:, :, None] * other[:, None, :])


def _times(matrices: Array, vectors: Array) -> Array:
    return np.asarray((matrices @ vectors[:, :, None])[:, :, 0])


def _noise_parts(stack: Observed, spreads: Spreads) -> tuple[Array, Array]:
    """The two variances of each reading in K^2: a fixed one, and one that grows with its rise."""
    factors, shares = np.array(spreads.error_factors), np.array(spreads.error_shares)
    return (stack.error * factors[stack.kind]) ** 2, (stack.flow * shares[stack.kind]) ** 2


def variance_of_test(spreads: Spreads, rise: Array) -> Array:
    """The variance in K^2 that the fit would give a drill-stem test, `rise` K above the surface."""
    kind = KINDS.index("dst")
    fixed, growing = ERRORS["dst"] * spreads.error_factors[kind], rise * spreads.error_shares[kind]
    return np.asarray(np.maximum(fixed**2 + growing**2, _LEAST_ERROR**2))


class _Weights:
    """The readings' weights. Each array has a value for each reading, one stack after another."""

    def __init__(
        self, stacks: Sequence[Observed], order: Array, places: Array, start: Regression | None
    ) -> None:
        """`order` holds the numbers of the stacks' wells, by which `places` and `start` go."""
        self.shapes, self.places = [stack.kind.shape for stack in stacks], places
        sizes = np.concatenate([np.full(*shape) for shape in self.shapes])
        self.row = np.argsort(order)  # of each well in the stacks
        self.deepest, self.is_alone = (np.cumsum(sizes) - 1)[self.row], (sizes == 1)[self.row]
        self.extra, self.is_false = np.zeros(sizes.sum()), np.zeros(sizes.sum(), bool)
        self.clashes = list(start.clashes) if start else []
        if start:
            self.extra = _flat([start.wells[at].extra for at in order])
            self.is_false = _flat([start.wells[at].is_false for at in order])

    def by_stack(self, values: Array) -> list[Array]:
        """One of the arrays, in the shapes of the stacks."""
        parts = np.split(values, np.cumsum([wells * size for wells, size in self.shapes])[:-1])
        return [part.reshape(shape) for part, shape in zip(parts, self.shapes, strict=True)]

    def renew(self, stacks: Sequence[Observed], updates: Sequence[WellUpdate], number: int) -> None:
        """Widens each reading's noise, so that it counts as far as it is sound (eq. 6.1)."""
        gap, variance, weight, rise, kind = np.hstack([
            np.reshape([*left_out(update), weight_of(update), stack.flow, stack.kind], (5, -1))
            for stack, update in zip(stacks, updates, strict=True)
        ])  # fmt: skip
        if number < _ROUGH_ROUNDS:
            self.extra = np.maximum((gap / _TAIL) ** 2 - variance, 0)
            return
        chance = chance_of_sound(gap, variance, rise, kind.astype(int))
        if number >= _FIRST_VERDICT:
            self.is_false = are_false(chance, self.is_false)
            self._judge_pairs(updates, rise)
        # Half a step, or two readings at odds would be dropped and taken back by turns.
        weight = np.where(self.is_false, NO_WEIGHT, (weight + chance) / 2)
        self.extra = variance * (1 / weight - 1)

    def _judge_pairs(self, updates: Sequence[WellUpdate], rise: Array) -> None:
        """Adds to the clashes. The odder well's reading is false, if it has no other to back it."""
        deepest, noise = self.deepest, _flat([each.noise for each in updates])
        misfit = (noise + self.extra) * _flat([each.pull for each in updates])
        log_flow = _flat([each.log_flow for each in updates])[self.row]
        is_open = ~self.is_false[deepest]
        is_open[[well for each in self.clashes for well in (each.odd, each.other)]] = False
        points = np.where(is_open[:, None], self.places, np.nan)
        self.clashes += clashes(points, log_flow, *(e[deepest] for e in (misfit, noise**0.5, rise)))
        self.is_false[[deepest[e.odd] for e in self.clashes if self.is_alone[e.odd]]] = True


class _System:
    """The normal equations (eq. 5.3), for given spreads and weights."""

    def __init__(
        self,
        stacks: Sequence[Observed],
        weights: _Weights,
        rows: Array,
        spreads: Spreads,
        errors: SharedErrors,
    ) -> None:
        self.flow_error, self.first_shape = errors.flow, rows.shape[1] + first_shape(errors)
        self.stacks, self.rows, self.spreads = stacks, rows, spreads
        self.extra, self.is_false = map(weights.by_stack, (weights.extra, weights.is_false))
        self.ends = np.cumsum([len(stack.residual) for stack in stacks])[:-1]
        unmapped = np.split(unmapped_variance(rows, spreads), self.ends)
        self.noise = [np.maximum(sum(_noise_parts(s, spreads)), _LEAST_ERROR**2) for s in stacks]
        self.precision, self.misfit, by_flow, by_shared = [], 0.0, [], []
        for stack, noise, more, own in zip(stacks, self.noise, self.extra, unmapped, strict=True):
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
        prior = np.where(np.arange(len(full) - 1) < self.first_shape, 1, spreads.shape**-2)
        self.factor = cholesky(np.diag(prior) + full[:-1, :-1], lower=True)
        self.projected = solve_triangular(self.factor, full[:-1, -1], lower=True)
        self.misfit += full[-1, -1] - self.projected @ self.projected

    def evidence(self) -> float:
        """ln of the readings' marginal likelihood, with the prior of the reach (eq. 6.3)."""
        prior = (np.log(self.spreads.reach / DEFAULTS.reach) / _REACH_ERROR) ** 2
        return float(-(self.misfit + prior) / 2 - np.log(np.diag(self.factor)).sum())

    def solved(self, knots: Array) -> tuple[Surface, list[WellUpdate]]:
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
            log_flow = (
                u + self.flow_error * mean[MEAN_FLOW] + unmapped * (stack.flow * pull).sum(axis=1)
            )
            weighting = self.noise[at], self.extra[at]
            updates.append(
                WellUpdate(precision, pull, blind, *weighting, log_flow, self.is_false[at])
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
    sums, knots = np.hstack(by_well), len(surface.knots)
    local = _step(spreads.local, DEFAULTS.local, spreads.local**2 * sums.sum(axis=1), _PRIOR_WELLS)
    of_map = sums @ (unmapped_variance(system.rows, spreads) - spreads.local**2)
    of_map += _sums_of(surface, slice(knots), 1)
    spread = _step(spreads.spread, DEFAULTS.spread, of_map, _PRIOR_WELLS)
    of_shape = _sums_of(surface, slice(system.first_shape, None), spreads.shape)
    shape = _step(spreads.shape, DEFAULTS.shape, of_shape, _PRIOR_READINGS)
    local = np.minimum(local, _HIGHEST_LOCAL)
    return replace(spreads, spread=float(spread), local=float(local), shape=float(shape))


def _sums_of(surface: Surface, terms: slice, prior: float) -> Array:
    """The two sums of eq. 6.2 for some unknowns, whose prior standard deviation is `prior`."""
    mean, root = surface.mean[terms] / prior, surface.root[:, terms] / prior
    return np.array([mean @ mean, len(mean) - (root**2).sum()])


def _step(value: ArrayLike, default: ArrayLike, sums: Array, prior: float) -> Array:
    """Eq. 6.2, where the default counts as `prior` observations."""
    found, expected = sums
    variance = (np.square(value) * found + prior * np.square(default)) / (expected + prior)
    return np.asarray(np.sqrt(variance))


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

    def covariance(self) -> Array:
        """The covariance of ln q, the shared unknowns and the well's own (eq. 7.1)."""
        site, unmapped, end = self.site, np.sqrt(self.site.unmapped), 1 + len(self.shared_mean)
        field, own = np.hsplit(np.eye(end + self.column.own_tc.shape[1]), [end])
        field[0, 1 + MEAN_FLOW] = self.column.errors.flow
        own = np.column_stack([own, field[:, 0] * unmapped])
        covariance = own @ own.T
        if self.readings:
            seen, precision = self.readings.observed, self.readings.update.precision
            between = own @ np.column_stack([self.readings.response.own, seen.flow * unmapped]).T
            field = field - between @ precision @ np.column_stack([seen.flow, seen.shared])
            covariance -= between @ precision @ between.T
        cross = site.covariance[None]
        of_field = np.block([[site.variance, cross], [cross.T, self.shared_covariance]])
        return np.asarray(covariance + field @ of_field @ field.T)

    def sigma(self, flow: Array, shared: Array, own: Array) -> Array:
        """The standard deviation of some quantities, from a row of derivatives for each."""
        return np.sqrt(variance_of(np.column_stack([flow, shared, own]), self.covariance()))

    def variances_if_known(self, response: Response) -> dict[str, Array]:
        """The variance of temperature in K^2 if the well's heat flow, TC or surface's were known.

        The level of TC (eq. 3.5) is one more unknown. It scales heat flow and TC alike, so it
        moves no temperature, but it limits what either says of the other.
        """
        column, level = self.column, level_error(self.column.errors)
        covariance, ones = block_diag(self.covariance(), [level**2]), np.ones(len(column.cells.tc))
        rows = np.column_stack([response.flow, response.shared, response.own, 0 * response.flow])
        known = {
            "heat_flow": np.r_[1, np.zeros(len(covariance) - 2), 1][None],
            "tc": np.column_stack([0 * ones, column.shared_tc, column.own_tc, ones]),
            "surface_temperature": rows[:1],
        }
        return {
            name: variance_of(rows_if_known(rows, covariance, each), covariance)
            for name, each in known.items()
        }

    def heat_flow_error(self) -> float:
        """The standard deviation of ln q, with that of the level of TC (eq. 3.5)."""
        prior, errors = self.column.at_prior(), self.column.errors
        fitted = self.sigma(np.ones(1), prior.shared[None], prior.own[None])[0]
        return float(np.hypot(fitted, level_error(errors)))

    def factors(self) -> list[TcFactor]:
        """How the readings moved the TC of each formation or rock in this well."""
        column, mean = self.column, self.mean()
        names, group = np.unique(group_names(column.cells), return_inverse=True)
        share = (group == np.arange(len(names))[:, None]) * column.cells.thickness / column.cells.tc
        share /= share.sum(axis=1, keepdims=True)
        shared, own = share @ column.shared_tc, share @ column.own_tc
        factor = np.exp(shared @ mean.shared + own @ mean.own)
        level = level_error(column.errors)
        error = factor * np.hypot(self.sigma(np.zeros(len(names)), shared, own), level)
        prior = np.sqrt((shared**2).sum(axis=1) + (own**2).sum(axis=1) + level**2)
        rows = zip(*(each.tolist() for each in (names, factor, error, prior)), strict=True)
        return [TcFactor(*row) for row in rows if row[0]]
