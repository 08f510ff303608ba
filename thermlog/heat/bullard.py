"""Heat flow from measured temperatures: which points count, the fit, and its uncertainty."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.errors import InputError
from thermlog.config.depth_keys import Heatflow
from thermlog.depth.column import DepthColumn
from thermlog.heat.geotherm import ClimateEffect, Geotherm, GeothermTerms
from thermlog.heat.measured import split_errors
from thermlog.heat.thermal_column import ThermalColumn
from thermlog.notices import Kind, warn
from thermlog.physics.conduction import BullardLine, bullard
from thermlog.records.measurements import Points, Temperatures
from thermlog.summaries.profiles import Misfit, Window

CORRELATED = 50  # m within which the misfits of a temperature log count as one


class BullardFit(Struct, frozen=True):
    """The Bullard method on some measured points."""

    column: DepthColumn
    points: Temperatures
    through: float | None = None  # the surface temperature that the line is held to
    through_error: float = 0

    def plot(self, terms: GeothermTerms) -> tuple[Array, Array]:
        """Resistance, and temperature less the effects of heat production and past climate."""
        resistance, offset = (
            self.column.at(each, self.points.depth) for each in (terms.resistance, terms.offset)
        )
        return resistance, self.points.values - offset

    def line(self, terms: GeothermTerms) -> BullardLine:
        """Each reading weighs by its error, and a log as one reading in each 50 m."""
        points, (x, y) = self.points, self.plot(terms)
        log, weight = points.kind == "log", points.error**-2
        independent = float(np.count_nonzero(~log))
        if log.any():
            vertical = self.column.at(self.column.vertical, points.depth[log])
            worth = min(len(vertical), max(np.ptp(vertical) / CORRELATED, 3))
            weight[log] *= worth / len(vertical)
            independent += worth
        if self.through is None:
            pivot = np.average([x, y], axis=1, weights=weight)
            independent -= 1
        else:
            pivot = np.array([0, self.through])
        x, y, root = x - pivot[0], y - pivot[1], np.sqrt(weight)
        line = bullard(root * x, root * y, independent, 0)
        error = line.error
        if not log.all():
            # A few readings may lie on a line by chance, so their stated errors count as well.
            pull, (own, shared) = weight * x / (weight @ x**2), split_errors(points)
            parts = np.r_[pull * own, pull @ shared, pull.sum() * self.through_error]
            error = max(error, float(np.linalg.norm(parts)))
        return BullardLine(float(pivot[1] - line.heat_flow * pivot[0]), line.heat_flow, error)

    def boundary(self, terms: GeothermTerms) -> tuple[float, float]:
        line = self.line(terms)
        return line.surface_temperature, line.heat_flow

    @property
    def is_possible(self) -> bool:
        vertical = self.column.at(self.column.vertical, self.points.depth)
        spanned = vertical if self.through is None else np.append(vertical, 0)
        return bool(vertical.size and np.ptp(spanned) > 1e-3)

    def mean(self, values: Array, terms: GeothermTerms) -> float:
        """Over the fitted depths, weighted by resistance as the rise in temperature is."""
        top = self.points.depth[0] if self.through is None else self.column.along[0]
        along = self.column.along
        crossed = (along[1:] > top) & (along[:-1] < self.points.depth[-1])
        weight = np.abs(np.diff(terms.resistance)) * crossed
        return float(weight @ (values[1:] + values[:-1]) / 2 / weight.sum())

    def heat_flow(
        self, thermal: ThermalColumn, terms: GeothermTerms, offset: float
    ) -> tuple[float, float, float]:
        """The fitted heat flow moved by `offset`, and its errors from TC and the fit, in mW/m2."""
        line = self.line(terms)
        # An error in TC shifts the whole interval alike, so no number of readings lessens it.
        fitted = line.heat_flow + self.mean(terms.flow_offset, terms)
        from_tc = abs(fitted) * self.mean(thermal.errors.mean(axis=0), terms)
        return 1000 * (line.heat_flow + offset), 1000 * from_tc, 1000 * line.error


def make_fit(column: DepthColumn, used: Temperatures, settings: Heatflow) -> BullardFit:
    """A log sets its own intercept; single readings are held to a given surface temperature."""
    has_log = (used.kind == "log").any()
    through = None if has_log else settings.surface_temperature
    fit = BullardFit(column, used, through, settings.surface_temperature_error)
    if not fit.is_possible:
        raise InputError(
            f"{used.source}: temperature at one depth gives no heat flow. Add "
            "--surface-temperature, or widen --top and --base."
        )
    if settings.temperature is not None or through != settings.surface_temperature:
        warn(
            Kind.SETTING_UNUSED,
            "The measured temperatures alone set the fit; the one given was not used.",
        )
    if not has_log:
        warn(
            Kind.FEW_TEMPERATURES,
            "The heat flow rests on single readings, so its uncertainty rests on their errors.",
            "State those in an error column. If the readings are a log, say so in a kind column.",
        )
    return fit


def interval_summary(
    fit: BullardFit,
    thermal: ThermalColumn,
    climate: ClimateEffect,
    terms: GeothermTerms,
    unit: float,
) -> Window:
    """Heat flow in the middle of a fit's depths. `unit` is the well's, in m."""
    flow, *errors = fit.heat_flow(thermal, terms, fit.mean(terms.flow_offset, terms))
    as_measured = replace(terms, offset=terms.offset - climate.temperature)
    climate_effect = fit.line(as_measured).heat_flow - fit.line(terms).heat_flow
    return Window(
        top=fit.points.depth[0] / unit,
        base=fit.points.depth[-1] / unit,
        points=len(fit.points.depth),
        heat_flow_mw_m2=flow,
        uncertainty_mw_m2=math.hypot(*errors),
        uncorrected_mw_m2=flow + 1000 * climate_effect,
        tc_bridged_share=fit.mean(thermal.bridged * 1.0, terms),
    )


def windows(fit: BullardFit, length: float) -> Iterator[BullardFit]:
    """Equal windows of about `length` m of hole; a point on a boundary counts in both."""
    depth = fit.points.depth
    edges = np.linspace(depth[0], depth[-1], max(round(np.ptp(depth) / length), 1) + 1)
    for top, base in pairwise(edges):
        window = BullardFit(fit.column, fit.points.between(top, base))
        if window.is_possible:
            yield window


def misfit(column: DepthColumn, geotherm: Geotherm, points: Points) -> Misfit:
    """Modelled less measured temperature."""
    miss = column.at(geotherm.temperature, points.depth) - points.values
    return Misfit(
        len(miss), float(np.sqrt(np.mean(miss**2))), miss.mean(), miss[np.abs(miss).argmax()]
    )
