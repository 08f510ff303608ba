"""Heat flow from measured temperatures by the method of Bullard (1939), and its uncertainty.

In steady vertical conduction, temperature is a straight line against thermal resistance:

    y = T(z) - offset(z) = T_0 + q_0 R(z)                            (1)

R is the integral of dz/TC from the surface, in m2 K/W. The offset is the effect of heat production
and past climate, in K (see `GeothermTerms`). The intercept T_0 is the surface temperature, and the
slope q_0 is the steady heat flow at the surface, in W/m2.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.physics.conduction import BullardLine, bullard
from thermlog.records.measurements import Points, Temperatures
from thermlog.records.summaries.profiles import Misfit
from thermlog.temperature.geotherm import GeothermTerms
from thermlog.temperature.measured import split_errors
from thermlog.temperature.thermal_column import ThermalColumn
from thermlog.well.column import DepthColumn

CORRELATION_LENGTH = 50  # m; a temperature log gives one independent reading in this length


class BullardFit(Struct, frozen=True):
    """A set of measured temperatures to which equation 1 is fitted.

    R and the offset depend on temperature through TC, so the methods take them as `terms`.
    """

    column: DepthColumn
    points: Temperatures
    held_at: float | None = None  # surface temperature that the line must pass through, degC
    held_error: float = 0  # one sigma of that temperature, K

    def plot(self, terms: GeothermTerms) -> tuple[Array, Array]:
        """The Bullard plot: R in m2 K/W and y in degC, at each reading (equation 1)."""
        resistance, offset = (
            self.column.at(each, self.points.depth) for each in (terms.resistance, terms.offset)
        )
        return resistance, self.points.values - offset

    def line(self, terms: GeothermTerms) -> BullardLine:
        """Fit equation 1 by weighted least squares: T_0 in degC, q_0 and its error in W/m2.

        A reading with the error e has the weight w = 1/e^2. The n readings of a log count as one
        for each 50 m of vertical depth, but as at least 3 and at most n, and their weights are
        scaled down to match. N is the resulting number of independent readings.

        R and y are measured from their weighted means, or from (0, `held_at`) if the line is held.
        The slope and its error from the scatter are then

            q_0 = sum(c y), where c = w R / sum(w R^2)                                  (2)
            error^2 = sum(w (y - q_0 R)^2) / sum(w R^2) / (N - p)                       (3)

        p is 2, or 1 for a held line. Equation 3 counts as zero unless N exceeds p. If there are
        single readings, the stated errors are also propagated through equation 2, and the larger of
        the two errors is given:

            error^2 = sum((c own)^2) + sum over kinds of sum(c shared)^2
                      + (sum(c) held_error)^2                                           (4)

        `split_errors` divides each e into its own and its shared part.
        """
        points, (x, y) = self.points, self.plot(terms)
        log, weight = points.kind == "log", points.error**-2
        independent = float(np.count_nonzero(~log))
        if log.any():
            vertical = self.column.at(self.column.vertical, points.depth[log])
            effective = min(len(vertical), max(np.ptp(vertical) / CORRELATION_LENGTH, 3))
            weight[log] *= effective / len(vertical)
            independent += effective
        if self.held_at is None:
            pivot = np.average([x, y], axis=1, weights=weight)
            independent -= 1  # for the intercept; `bullard` takes off one more for the slope
        else:
            pivot = np.array([0, self.held_at])
        x, y, root = x - pivot[0], y - pivot[1], np.sqrt(weight)
        line = bullard(root * x, root * y, independent, 0)
        error = line.error
        if not log.all():
            # A few readings may lie on a line by chance, so their stated errors count as well.
            influence, (own, shared) = weight * x / (weight @ x**2), split_errors(points)
            parts = np.r_[influence * own, influence @ shared, influence.sum() * self.held_error]
            error = max(error, float(np.linalg.norm(parts)))
        return BullardLine(float(pivot[1] - line.heat_flow * pivot[0]), line.heat_flow, error)

    def boundary(self, terms: GeothermTerms) -> tuple[float, float]:
        """The fitted T_0 and q_0, as the boundary condition that `geotherm.solve` takes."""
        line = self.line(terms)
        return line.surface_temperature, line.heat_flow

    @property
    def is_possible(self) -> bool:
        """Whether the readings, with the surface if the line is held, span over 1 mm vertically."""
        vertical = self.column.at(self.column.vertical, self.points.depth)
        spanned = vertical if self.held_at is None else np.append(vertical, 0)
        return bool(vertical.size and np.ptp(spanned) > 1e-3)

    def mean(self, values: Array, terms: GeothermTerms) -> float:
        """The mean of values on the nodes over the fitted depths, weighted by thermal resistance.

        That is the weight which each depth has in the rise of temperature. The fitted depths begin
        at the surface if the line is held.
        """
        top = self.points.depth[0] if self.held_at is None else self.column.along[0]
        along = self.column.along
        crossed = (along[1:] > top) & (along[:-1] < self.points.depth[-1])
        weight = np.abs(np.diff(terms.resistance)) * crossed
        return float(weight @ (values[1:] + values[:-1]) / 2 / weight.sum())

    def heat_flow(
        self, thermal: ThermalColumn, terms: GeothermTerms, offset: float
    ) -> tuple[float, float, float]:
        """Heat flow q_0 + `offset`, its error from TC and its error from the fit, all in mW/m2.

        `offset` is what heat production changes between the surface and the depth of interest, in
        W/m2. The error from TC is the mean heat flow of the fitted depths times their mean error of
        ln TC. The error from the fit is that of `line`. Both are one sigma.
        """
        line = self.line(terms)
        # An error in TC shifts the whole interval alike, so more readings do not reduce it.
        fitted = line.heat_flow + self.mean(terms.flow_offset, terms)
        from_tc = abs(fitted) * self.mean(thermal.errors.mean(axis=0), terms)
        return 1000 * (line.heat_flow + offset), 1000 * from_tc, 1000 * line.error


def make_fit(column: DepthColumn, used: Temperatures, settings: HeatflowKeys) -> BullardFit:
    """Set up the Bullard fit of the readings, and warn of what limits it.

    If they include a temperature log, the intercept is fitted. Single readings alone are held to
    heatflow.surface_temperature, where that is given.
    """
    has_log = (used.kind == "log").any()
    held_at = None if has_log else settings.surface_temperature
    fit = BullardFit(column, used, held_at, settings.surface_temperature_error)
    if not fit.is_possible:
        raise InputError(
            f"{used.source}: temperature at one depth gives no heat flow. Add "
            "--surface-temperature, or widen --top and --base."
        )
    if settings.temperature is not None or held_at != settings.surface_temperature:
        warn(
            Kind.SETTING_UNUSED,
            "The measured temperatures alone set the fit; the one given was not used.",
        )
    if not has_log:
        may_be_log = (used.kind == "point").sum() > 2
        warn(
            Kind.FEW_TEMPERATURES,
            "The heat flow rests on single readings, so its uncertainty rests on their errors.",
            "State those in an error column."
            + " If the readings are a log, say so in a kind column." * bool(may_be_log),
        )
    return fit


def windows(fit: BullardFit, length: float) -> Iterator[BullardFit]:
    """Split a fit into equal windows of about `length` m along the hole.

    Each window fits its own intercept. A reading on a boundary counts in both windows, and a window
    with readings at fewer than two depths is left out.
    """
    depth = fit.points.depth
    edges = np.linspace(depth[0], depth[-1], max(round(np.ptp(depth) / length), 1) + 1)
    for top, base in pairwise(edges):
        window = BullardFit(fit.column, fit.points.between(top, base))
        if window.is_possible:
            yield window


def misfit(modelled: Array, points: Points) -> Misfit:
    """Modelled less measured temperature in K: the count, rms, mean and largest in magnitude."""
    residuals = modelled - points.values
    return Misfit(
        len(residuals),
        float(np.sqrt(np.mean(residuals**2))),
        residuals.mean(),
        residuals[np.abs(residuals).argmax()],
    )
