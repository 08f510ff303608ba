"""The uncertainty of a geotherm, and its update by measured temperatures.

The uncertain inputs are written as a vector x of independent standard normal parameters. They
perturb the given temperature T_a, the heat flow q, and TC at 20 degC, k, in each layer j:

    T_a' = T_a + s_T x[0]                                            (1)
    q' = q exp(s_q x[1])                                             (2)
    ln k'(z) = ln k(z) + s_common(z) x[2] + s_own(z) x[3 + j]        (3)

The s are the prior standard deviations of `PriorErrors`; s_q is heatflow.heat_flow_error.
Temperature is linearised in x about a geotherm, with the Jacobian J(z) = dT(z)/dx. If x has the
covariance C, the variance of temperature is

    sigma(z)^2 = J(z) C J(z)^T                                       (4)

With no readings, C is the identity. Readings update x and C by Bayesian linear regression. Errors
in heat production and past climate, and heat carried by water, are not included.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, cumulative_integral
from thermlog.base.catalog import TC_CORRELATION_LENGTH
from thermlog.records.measurements import Temperatures
from thermlog.temperature.bullard import CORRELATION_LENGTH
from thermlog.temperature.geotherm import Geotherm
from thermlog.temperature.measured import ERRORS, split_errors
from thermlog.temperature.narrowing import after_test, rows_if_known, variance_of, widths
from thermlog.temperature.thermal_column import ThermalColumn

_LEAST_LOG_ERROR = 0.4  # K; one TC factor for each layer cannot fit a temperature log more closely
_MOST_NODES = 2000  # at which the band is computed; it is smooth, and interpolated between them
_LONGEST_STEP, _CONVERGED = 2, 1e-4  # limits on a Gauss-Newton step, in prior standard deviations


class PriorErrors(Struct, frozen=True):
    """Standard deviations of the inputs of a geotherm, before any reading is used."""

    thermal: ThermalColumn
    edges: Array  # boundaries of the layers, m of log depth
    common: Array  # s_common: the error of ln TC that the whole well shares, on the nodes
    own: Array  # s_own: the error of ln TC that is independent between layers, on the nodes
    temperature: float  # s_T: the error of the given temperature, K
    anchor: float  # z_a: the log depth at which that temperature is given, m
    flow: float  # the error of the heat flow, W/m2

    @property
    def size(self) -> int:
        """The length of x: three parameters for the whole well, and one for each layer."""
        return len(self.edges) + 2

    @property
    def layer(self) -> Array:
        """The layer j of each node."""
        return np.searchsorted(self.edges[1:-1], self.thermal.column.along, "right")

    def tc(self, x: Array) -> Array:
        """TC at 20 degC on the nodes, in W/(m K), for the parameters `x` (equation 3)."""
        change = self.common * x[2] + self.own * x[3:][self.layer]
        return np.asarray(self.thermal.tc * np.exp(change))

    def jacobian(self, geotherm: Geotherm, x: Array, depth: Array) -> Array:
        """J = dT/dx in K, with a row for each log depth in m and a column for each parameter.

        `geotherm` is the one that `x` gives. Its steady gradient is G = q/K, where K(k, T) is TC in
        situ. Small changes dq and d(ln k) change temperature by dT, which obeys

            d(dT)/dz = dq/K - G (a d(ln k) + b dT)

        Here a = d(ln K)/d(ln k) and b = d(ln K)/dT, both found by finite differences. With the
        integrating factor g(z) = exp(integral of G b dz), the solution is

            dT(z) = [g(z_a) dT_a + integral from z_a to z of g (dq/K - G a d(ln k)) dz] / g(z)   (5)

        Each column is equation 5 for one standard deviation of one parameter. The integrals run
        over vertical depth.
        """
        thermal, column, tc_insitu = self.thermal, self.thermal.column, geotherm.terms.tc
        tc, temperature, step = self.tc(x), geotherm.temperature, 1e-4
        unperturbed = thermal.in_situ(tc, temperature)
        by_tc = np.log(thermal.in_situ(tc * np.exp(step), temperature) / unperturbed) / step
        by_temperature = np.log(thermal.in_situ(tc, temperature + step) / unperturbed) / step
        gradient = geotherm.steady_flow / tc_insitu
        # g of equation 5. Warmer rock conducts less well, which warms all the rock below it.
        gain = np.exp(cumulative_integral(gradient * by_temperature, column.vertical))
        per_ln_tc = -gradient * by_tc
        sources = self.flow / tc_insitu, per_ln_tc * self.common, per_ln_tc * self.own
        flow, common, own = (cumulative_integral(gain * each, column.vertical) for each in sources)
        depth = np.append(self.anchor, depth)
        layers = column.at(own, np.clip(depth[:, None], self.edges[:-1], self.edges[1:]))
        rows = np.column_stack([column.at(flow, depth), column.at(common, depth), layers])
        gain = column.at(gain, depth)
        given = np.full(len(depth), self.temperature * gain[0])
        return np.asarray(np.column_stack([given, rows - rows[0]]) / gain[:, None])[1:]


def tc_errors(thermal: ThermalColumn, shared: float) -> tuple[Array, Array]:
    """Split the error s of ln TC into s_common and s_own, each on the nodes.

    s is the mean of the errors below and above TC, and b is the part of it that the whole basin
    shares. `shared` is the share of the remaining variance that the whole well has in common:

        s_common^2 = b^2 + shared (s^2 - b^2)        s_own^2 = s^2 - s_common^2

    Where TC is bridged, s_common takes s as no more than its mean over the logged nodes, so the
    extra error of bridging stays within its layer.
    """
    total, bridged = thermal.errors.mean(axis=0), thermal.bridged
    usual = total[~bridged].mean() if not bridged.all() else 0
    logged = np.where(bridged, np.minimum(total, usual), total)
    basin = np.minimum(thermal.basin_error, logged)
    common = np.sqrt(basin**2 + shared * (logged**2 - basin**2))
    return common, np.sqrt(np.maximum(total**2 - common**2, 0))


def layer_edges(along: Array, logged: Array, formations: Array, used: Temperatures | None) -> Array:
    """Boundaries of the layers whose TC errors are independent, in m of log depth.

    `along` holds the nodes, `logged` the top and base of the TC log, and `formations` a top and a
    base in each row. Each formation within the log is a layer, and logged rock outside any
    formation is cut every 300 m. The rock above the log is one layer, and so is that below it. The
    base of a temperature log in `used` is a boundary too.
    """
    even = np.arange(logged[0], logged[1], TC_CORRELATION_LENGTH)[:, None]
    free = even[~((even > formations[:, 0]) & (even < formations[:, 1])).any(axis=1), 0]
    edges = np.clip(np.concatenate([logged, free, formations.ravel()]), *logged)
    if used:
        # A temperature log must not narrow the error of TC below its own base.
        edges = np.append(edges, used.depth[used.kind == "log"][-1:])
    return np.unique(np.clip(np.append(edges, along[[0, -1]]), along[0], along[-1]))


class Residuals(Struct, frozen=True):
    """Temperature residuals about a geotherm, with their errors."""

    depth: Array  # m of log depth
    values: Array  # r: measured less modelled temperature, K
    own: Array  # e: each residual's independent error, one sigma in K
    shared: Array  # S: errors that readings of one kind share, K; a column for each kind


def binned_residuals(prior: PriorErrors, geotherm: Geotherm, used: Temperatures) -> Residuals:
    """Temperature residuals in K. A log is averaged in 50 m bins, because its errors correlate.

    A bin has the mean error of its readings, not that divided by the root of their number. Its
    independent error is at least 0.4 K.
    """
    log = used.kind == "log"
    own, shared = split_errors(used)
    values = used.values - prior.thermal.column.at(geotherm.temperature, used.depth)
    bins = (used.depth - used.depth[0]) // CORRELATION_LENGTH
    key = np.where(log, bins, -1 - np.arange(len(log)))  # a single reading is a bin of its own
    group = np.unique(key, return_inverse=True)[1]
    depth, values, own, *parts = (
        np.bincount(group, each) / np.bincount(group)
        for each in (used.depth, values, np.maximum(own, log * _LEAST_LOG_ERROR), *shared.T)
    )
    return Residuals(np.clip(depth, *used.depth[[0, -1]]), values, own, np.transpose(parts))


def _posterior(
    prior: PriorErrors, geotherm: Geotherm, x: Array, used: Temperatures
) -> tuple[Array, Array]:
    """Posterior mean m and covariance C of the parameters, linearised about `x`.

    `geotherm` is the one that `x` gives. Its residuals are modelled as r = J (x' - x) + S u +
    noise, where x' are the true parameters, u is a standard normal bias for each kind of reading,
    and the noise has the standard deviation e. With A = [J S]/e, divided row by row,

        C = (I + A^T A)^-1                                               (6)
        m = C A^T (r + J x)/e                                            (7)

    The biases u are then marginalised, by dropping their rows and columns.
    """
    residuals = binned_residuals(prior, geotherm, used)
    jacobian = prior.jacobian(geotherm, x, residuals.depth)
    design = np.column_stack([jacobian, residuals.shared]) / residuals.own[:, None]
    covariance = np.linalg.inv(np.eye(design.shape[1]) + design.T @ design)
    mean = covariance @ (design.T @ ((residuals.values + jacobian @ x) / residuals.own))
    return mean[: prior.size], covariance[: prior.size, : prior.size]


class Band(Struct, frozen=True):
    """The uncertainty of temperature on the nodes, in K."""

    sigma: Array  # one standard deviation
    if_known: dict[str, Array]  # P90 - P10, for each field of `BandIfKnown`


def _band(
    prior: PriorErrors, geotherm: Geotherm, x: Array, covariance: Array, offset: Array
) -> Band:
    """The band of the geotherm of `x`, which lies `offset` from the most probable parameters.

    The mean square error is equation 4 plus (J offset)^2. What becomes known, and a test's reading,
    are taken to agree with the geotherm.
    """
    along = prior.thermal.column.along
    depth = np.unique(np.r_[along[:: len(along) // _MOST_NODES + 1], prior.edges, prior.anchor])
    jacobian, each = prior.jacobian(geotherm, x, depth), np.eye(prior.size)

    def mean_square(rows: Array) -> Array:
        return np.asarray(variance_of(rows, covariance) + (rows @ offset) ** 2)

    now = mean_square(jacobian)
    known = {"heat_flow": each[1:2], "tc": each[2:], "surface_temperature": jacobian[:1]}
    left = {name: mean_square(rows_if_known(jacobian, covariance, h)) for name, h in known.items()}
    variance, of_test = variance_of(jacobian, covariance), ERRORS["dst"] ** 2
    pulled = jacobian @ offset * of_test / (variance + of_test)
    left["one_test"] = after_test(variance, of_test) + pulled**2
    # The offset may grow a little, but knowing more loses nothing.
    left = widths({name: np.minimum(values, now) for name, values in left.items()})
    return Band(
        np.asarray(np.interp(along, depth, np.sqrt(now))),
        {name: np.interp(along, depth, values) for name, values in left.items()},
    )


def prior_band(prior: PriorErrors, geotherm: Geotherm) -> Band:
    """The band when nothing was measured."""
    zero = np.zeros(prior.size)
    return _band(prior, geotherm, zero, np.eye(prior.size), zero)


def fit_band(prior: PriorErrors, geotherm: Geotherm, used: Temperatures) -> Band:
    """The band of a geotherm that was fitted by the Bullard method.

    The fit keeps TC as logged, so it lies at x = 0 and not at the posterior mean m. Its mean square
    error is therefore equation 4 with C + m m^T in place of C.
    """
    zero = np.zeros(prior.size)
    mean, covariance = _posterior(prior, geotherm, zero, used)
    return _band(prior, geotherm, zero, covariance, mean)


class Posterior(Struct, frozen=True):
    """The most probable geotherm given the readings, and the parameters that give it."""

    geotherm: Geotherm
    band: Band
    mean: Array  # x
    covariance: Array  # C


def conditioned(
    prior: PriorErrors,
    geotherm: Geotherm,
    used: Temperatures,
    flow_error: float,
    solve: Callable[[float, float, Array], Geotherm],
) -> Posterior:
    """The most probable geotherm given the readings, and its uncertainty.

    Gauss-Newton iteration: equations 6 and 7 give the next x, and the full nonlinear geotherm is
    solved again there. No parameter moves by more than 2 in one step. The iteration ends when none
    would move by 1e-4, or after 60 steps.

    `geotherm` is that of x = 0, and `flow_error` is s_q. `solve` gives a geotherm from three
    things: K to add to the given temperature, a factor on the heat flow, and TC (equations 1 to 3).
    """
    x, current = np.zeros(prior.size), prior
    for _ in range(60):
        mean, covariance = _posterior(current, geotherm, x, used)
        if (longest := np.abs(mean - x).max()) < _CONVERGED:
            break
        x = x + (mean - x) * min(1, _LONGEST_STEP / longest)
        factor = float(np.exp(flow_error * x[1]))
        geotherm = solve(prior.temperature * x[0], factor, prior.tc(x))
        current = replace(prior, flow=prior.flow * factor)
    return Posterior(geotherm, _band(current, geotherm, x, covariance, 0 * x), x, covariance)
