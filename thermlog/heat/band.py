"""How sure a geotherm is, and how measured temperatures move it.

A Gaussian model, linear about the geotherm. Its parameters, each of unit variance, are the given
temperature, the heat flow, TC throughout the well, and TC in each layer.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, cumulative_integral
from thermlog.heat.bullard import CORRELATED
from thermlog.heat.geotherm import Geotherm
from thermlog.heat.measured import split_errors
from thermlog.heat.thermal_column import ThermalColumn
from thermlog.records.measurements import Temperatures

_LAYER = 300  # m that err alike where there are no tops: a thick formation
_LOG_DETAIL = 0.4  # K; one factor on each layer's TC cannot follow a log more closely
_NODES = 2000  # at most, at which the band is worked out; it is smooth between them
_LONGEST_STEP, _SETTLED = 2, 1e-4  # sigmas


class PriorErrors(Struct, frozen=True):
    """One sigma of each thing that a geotherm rests on."""

    thermal: ThermalColumn
    edges: Array  # of the layers, in m of log depth
    common: Array  # of ln TC, on the nodes
    own: Array
    temperature: float  # K
    anchor: float  # the log depth of that temperature
    flow: float  # W/m2

    @property
    def size(self) -> int:
        return len(self.edges) + 2

    def tc(self, shifts: Array) -> Array:
        layer = np.searchsorted(self.edges[1:-1], self.thermal.column.along, "right")
        change = self.common * shifts[2] + self.own * shifts[3:][layer]
        return np.asarray(self.thermal.tc * np.exp(change))

    def response(self, geotherm: Geotherm, shifts: Array, depth: Array) -> Array:
        """K for one sigma of each parameter, in a row for each depth."""
        thermal, column, hot = self.thermal, self.thermal.column, geotherm.terms.tc
        tc, temperature, step = self.tc(shifts), geotherm.temperature, 1e-4
        at_rest = thermal.in_situ(tc, temperature)
        by_tc = np.log(thermal.in_situ(tc * np.exp(step), temperature) / at_rest) / step
        by_heat = np.log(thermal.in_situ(tc, temperature + step) / at_rest) / step
        gradient = geotherm.steady_flow / hot
        # Warmer rock conducts worse, which warms all below it: this is the integrating factor.
        gain = np.exp(cumulative_integral(gradient * by_heat, column.vertical))
        flow, common, own = (
            cumulative_integral(gain * each, column.vertical)
            for each in (
                self.flow / hot,
                -gradient * by_tc * self.common,
                -gradient * by_tc * self.own,
            )
        )
        depth = np.append(self.anchor, depth)
        layers = column.at(own, np.clip(depth[:, None], self.edges[:-1], self.edges[1:]))
        rows = np.column_stack([column.at(flow, depth), column.at(common, depth), layers])
        gain = column.at(gain, depth)
        given = np.full(len(depth), self.temperature * gain[0])
        return np.asarray(np.column_stack([given, rows - rows[0]]) / gain[:, None])[1:]


def tc_errors(thermal: ThermalColumn, shared: float) -> tuple[Array, Array]:
    """The part common to the well, and each layer's own. What bridging adds is its layer's."""
    total, bridged = thermal.errors.mean(axis=0), thermal.bridged
    usual = total[~bridged].mean() if not bridged.all() else 0
    common = np.sqrt(shared) * np.where(bridged, np.minimum(total, usual), total)
    return common, np.sqrt(total**2 - common**2)


def layer_edges(along: Array, logged: Array, formations: Array, used: Temperatures | None) -> Array:
    """`formations` has a top and a base in each row. Above the log is one layer, as is below."""
    even = np.arange(logged[0], logged[1], _LAYER)[:, None]
    free = even[~((even > formations[:, 0]) & (even < formations[:, 1])).any(axis=1), 0]
    edges = np.clip(np.concatenate([logged, free, formations.ravel()]), *logged)
    if used:
        # A temperature log must not vouch for the rest of the layer in which it ends.
        edges = np.append(edges, used.depth[used.kind == "log"][-1:])
    return np.unique(np.clip(np.append(edges, along[[0, -1]]), along[0], along[-1]))


class Residuals(Struct, frozen=True):
    """Readings less a geotherm, a log's being averaged over lengths that err alike."""

    depth: Array
    miss: Array
    own: Array
    shared: Array


def binned_residuals(prior: PriorErrors, geotherm: Geotherm, used: Temperatures) -> Residuals:
    log = used.kind == "log"
    own, shared = split_errors(used)
    miss = used.values - prior.thermal.column.at(geotherm.temperature, used.depth)
    key = np.where(log, (used.depth - used.depth[0]) // CORRELATED, -1 - np.arange(len(log)))
    group = np.unique(key, return_inverse=True)[1]
    depth, miss, own, *parts = (
        np.bincount(group, each) / np.bincount(group)
        for each in (used.depth, miss, np.maximum(own, log * _LOG_DETAIL), *shared.T)
    )
    return Residuals(np.clip(depth, *used.depth[[0, -1]]), miss, own, np.transpose(parts))


def _update(
    prior: PriorErrors, geotherm: Geotherm, shifts: Array, used: Temperatures
) -> tuple[Array, Array]:
    """Mean and covariance of the parameters, given the readings. `geotherm` is that of `shifts`."""
    seen = binned_residuals(prior, geotherm, used)
    response = prior.response(geotherm, shifts, seen.depth)
    design = np.column_stack([response, seen.shared]) / seen.own[:, None]
    covariance = np.linalg.inv(np.eye(design.shape[1]) + design.T @ design)
    mean = covariance @ (design.T @ ((seen.miss + response @ shifts) / seen.own))
    return mean[: prior.size], covariance[: prior.size, : prior.size]


def _sigma(prior: PriorErrors, geotherm: Geotherm, shifts: Array, covariance: Array) -> Array:
    along = prior.thermal.column.along
    depth = np.unique(np.r_[along[:: len(along) // _NODES + 1], prior.edges, prior.anchor])
    response = prior.response(geotherm, shifts, depth)
    variance = np.maximum(((response @ covariance) * response).sum(axis=1), 0)
    return np.asarray(np.interp(along, depth, np.sqrt(variance)))


def prior_sigma(prior: PriorErrors, geotherm: Geotherm) -> Array:
    """One sigma of temperature on the nodes, with nothing measured."""
    return _sigma(prior, geotherm, np.zeros(prior.size), np.eye(prior.size))


def fit_sigma(prior: PriorErrors, geotherm: Geotherm, used: Temperatures) -> Array:
    """That of a fitted geotherm. One line cannot follow every reading, and its miss is included."""
    none = np.zeros(prior.size)
    mean, covariance = _update(prior, geotherm, none, used)
    return _sigma(prior, geotherm, none, covariance + np.outer(mean, mean))


def conditioned(
    prior: PriorErrors,
    geotherm: Geotherm,
    used: Temperatures,
    flow_error: float,
    solve: Callable[[float, float, Array], Geotherm],
) -> tuple[Geotherm, Array]:
    """The likeliest geotherm given the readings, by Gauss-Newton steps, and its sigma.

    `solve` takes K to add to the given temperature, a factor on the heat flow, and TC.
    """
    shifts, here = np.zeros(prior.size), prior
    for _ in range(60):
        mean, covariance = _update(here, geotherm, shifts, used)
        if (longest := np.abs(mean - shifts).max()) < _SETTLED:
            break
        shifts = shifts + (mean - shifts) * min(1, _LONGEST_STEP / longest)
        factor = float(np.exp(flow_error * shifts[1]))
        geotherm = solve(prior.temperature * shifts[0], factor, prior.tc(shifts))
        here = replace(prior, flow=prior.flow * factor)
    return geotherm, _sigma(here, geotherm, shifts, covariance)
