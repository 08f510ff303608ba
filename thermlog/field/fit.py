"""The steps of `heatflow --field`, in the order of docs/field-method.md."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.errors import InputError
from thermlog.config import Config
from thermlog.field.blind import band_sigmas, reading_rows
from thermlog.field.findings import field_summary, warn_of_field, well_notices
from thermlog.field.gradient import blind_by_gradient
from thermlog.field.pairs import with_pairs_judged
from thermlog.field.places import places, uses_degrees, warn_of_positions
from thermlog.field.pooling import pool
from thermlog.field.posterior import OwnReadings, WellPosterior, observed_in
from thermlog.field.priors import shared_errors, surface_temperatures
from thermlog.field.regression import DEFAULTS, Regression, regress
from thermlog.field.response import (
    FACTORS,
    MEAN_FLOW,
    Response,
    WellColumn,
)
from thermlog.field.surface import basis, choose_knots, one_site, shared_values, site_values
from thermlog.notices import collecting, messages
from thermlog.records.field import FieldModel, Surface, WellCells, WellSolution
from thermlog.summaries.field import FieldSummary, ReadingRow


class FieldFit(Struct, frozen=True, eq=False):
    """The fit of a field. `solutions` are in the order of the wells."""

    model: FieldModel
    summary: FieldSummary
    readings: list[ReadingRow]
    solutions: list[WellSolution]


def fit_wells(wells: Sequence[WellCells], config: Config) -> FieldFit:
    """Pools the wells' TC, fits heat flow to all their readings, and checks that blind."""
    if len(wells) < 2:
        raise InputError(
            f"a field takes two wells or more, and there is {'only one' if wells else 'none'} with "
            "a TC. For one well, leave out --field."
        )
    with collecting() as notices:
        fit = _fit(wells, config)
        warn_of_field(fit.summary, fit.readings)
    summary = replace(fit.summary, warnings=messages(notices), warning_records=tuple(notices))
    return replace(fit, summary=summary)


def _fit(wells: Sequence[WellCells], config: Config) -> FieldFit:
    sites, settings = [well.site for well in wells], config.heatflow
    in_degrees = uses_degrees(sites)
    warn_of_positions(sites, in_degrees)
    points = places(sites, in_degrees)
    pooled = pool([well.cells for well in wells], points)
    degc = surface_temperatures(wells)
    errors = shared_errors(wells, pooled.cells, degc, settings)
    log_flows = first_known(np.log([site.heat_flow for site in sites]), errors.log_flow)
    columns = [
        WellColumn(cells, errors, log_flow, surface, well.dry, well.history, settings.diffusivity)
        for well, cells, log_flow, surface in zip(wells, pooled.cells, log_flows, degc, strict=True)
    ]
    surface, posteriors, responses = _posteriors(wells, columns, points)

    read = [at for at, well in enumerate(wells) if well.readings]
    by_gradient = blind_by_gradient([wells[at] for at in read], points[read], degc[read], errors)
    found = {at: each.readings for at, each in enumerate(posteriors) if each.readings}
    sigmas = band_sigmas([each.update for each in found.values()])
    rows = {
        at: list(reading_rows(wells[at], found[at], rival, sigmas, is_checked=len(read) > 1))
        for at, rival in zip(read, by_gradient, strict=True)
    }
    rows = with_pairs_judged(rows, found, points)
    solutions = [
        replace(
            _solution(wells[at], posteriors[at], responses[at], is_calibrated=bool(read)),
            notices=notices,
        )
        for at, notices in enumerate(well_notices(wells, rows, pooled.odd))
    ]
    model = FieldModel(
        sites=[
            replace(s, surface_temperature=t) for s, t in zip(sites, degc.tolist(), strict=True)
        ],
        in_degrees=in_degrees,
        layers=pooled.layers,
        scatter=pooled.scatter,
        shared=errors,
        surface=surface,
        law=config.insitu.temperature,
        under_pressure=config.insitu.pressure != "none",
        diffusivity=settings.diffusivity,
        history=wells[0].history,
    )
    summary = field_summary(model, posteriors, solutions, rows, pooled.odd)
    return FieldFit(model, summary, [row for each in rows.values() for row in each], solutions)


def _posteriors(
    wells: Sequence[WellCells], columns: Sequence[WellColumn], points: Array
) -> tuple[Surface, list[WellPosterior], dict[int, Response]]:
    """The posterior of the field and of each well, and each well's response near that.

    The readings are regressed twice: about the prior, and then about the result of that.
    """
    read = [at for at, well in enumerate(wells) if well.readings]
    size = FACTORS + len(columns[0].errors.groups)
    flow_column = columns[0].errors.flow * (np.arange(size) == MEAN_FLOW)
    knots = choose_knots(points)
    prior = np.zeros(len(knots) + size), np.eye(len(knots) + size)
    regression = Regression(Surface(DEFAULTS, knots, *prior), [])  # all there is, with no readings
    about, responses = {at: columns[at].at_prior() for at in read}, {}
    for is_second in (False, True):
        responses = {at: columns[at].response(about[at]) for at in read}
        at_readings = [responses[at].at(wells[at].reading_rows) for at in read]
        observed = [
            observed_in(wells[at], response, about[at], columns[at].errors)
            for at, response in zip(read, at_readings, strict=True)
        ]
        if read:
            regression = regress(
                observed, points[read], flow_column, regression if is_second else None
            )
        surface = regression.surface
        own = dict(
            zip(read, map(OwnReadings, at_readings, observed, regression.wells), strict=True)
        )
        values = site_values(surface, basis(surface.knots, points, surface.spreads.reach))
        shared = shared_values(surface)
        posteriors = [
            WellPosterior(column, one_site(values, at), *shared, own.get(at))
            for at, column in enumerate(columns)
        ]
        about = {at: posteriors[at].mean() for at in read}
    for at in set(range(len(wells))) - set(read):
        responses[at] = columns[at].response(posteriors[at].mean())
    return surface, posteriors, responses


def _solution(
    well: WellCells, posterior: WellPosterior, response: Response, is_calibrated: bool
) -> WellSolution:
    column, mean = posterior.column, posterior.mean()
    degc, flow = column.boundary(mean)
    return WellSolution(
        own=well.cells,
        fitted=replace(column.cells, tc=column.tc(mean)),
        temperature=column.response(mean).temperature,
        sigma=posterior.sigma(response.flow, response.shared, response.own),
        heat_flow=flow,
        heat_flow_error=posterior.heat_flow_error(),
        surface_temperature=degc,
        factors=posterior.factors() if is_calibrated else [],
    )
