"""The steps of `heatflow --field`, in the order of docs/field-method.md."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import UNSET, Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.catalog import P90_SIGMAS
from thermlog.base.config import Config
from thermlog.base.errors import InputError
from thermlog.base.notices import collecting, messages
from thermlog.records.field import FieldModel, Surface, WellCells, WellSolution
from thermlog.records.formations import formation_keys
from thermlog.records.summaries.field import (
    FieldSummary,
    FieldWellRow,
    OddFormation,
    ReadingRow,
    ShapeMisfit,
)
from thermlog.records.summaries.profiles import TcFactor
from thermlog.temperature.field.cells import usual_laws
from thermlog.temperature.field.checks import (
    band_sigmas,
    blind_by_gradient,
    blind_check,
    heat_flow_alone,
    reading_rows,
)
from thermlog.temperature.field.doubts import warn_of_clashes, warn_of_field, well_notices
from thermlog.temperature.field.pooling import OddLayer, pool
from thermlog.temperature.field.regression import (
    DEFAULTS,
    KINDS,
    OwnReadings,
    Regression,
    WellPosterior,
    observed_in,
    regress,
    variance_of_test,
)
from thermlog.temperature.field.response import (
    BIASES,
    MEAN_FLOW,
    Response,
    WellColumn,
    first_shape,
    for_regression,
    group_names,
    level_error,
    shared_errors,
    surface_temperatures,
)
from thermlog.temperature.field.surface import (
    basis,
    choose_knots,
    one_site,
    places,
    shared_values,
    site_values,
    uses_degrees,
    warn_of_positions,
)
from thermlog.temperature.narrowing import after_test, widths
from thermlog.version import __version__

_MOST_PASSES = 6  # of the regression, each about the result of the one before
_LINEAR = 0.2  # of a reading's error, within which the regression and the geotherm must agree
_MISFIT_STEP = 500  # m between the depths at which the misfit of shape is reported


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
        fit = _fit(_spelt_alike(wells), config)
        warn_of_field(fit.summary, fit.readings)
    summary = replace(fit.summary, warnings=messages(notices), warning_records=tuple(notices))
    return replace(fit, summary=summary)


def _spelt_alike(wells: Sequence[WellCells]) -> list[WellCells]:
    """The wells, with each formation named as the first well that has it spells it."""
    keys = formation_keys((name for name, _ in well.site.tops) for well in wells)
    first: dict[str, str] = {}
    spelling = {name: first.setdefault(key, name) for name, key in keys.items()}
    return [
        replace(
            well,
            site=replace(well.site, tops=tuple((spelling[n], z) for n, z in well.site.tops)),
            cells=well.cells.renamed(spelling),
        )
        for well in wells
    ]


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
    regression, posteriors, responses = _posteriors(wells, columns, points)
    errors = replace(errors, shape_found=_size_of_misfit(wells, posteriors))
    for column in columns:  # this widens the level's error, and changes no temperature
        column.errors = errors

    read = [at for at, well in enumerate(wells) if well.readings]
    by_gradient = blind_by_gradient([wells[at] for at in read], points[read], degc[read], errors)
    found = {at: each.readings for at, each in enumerate(posteriors) if each.readings}
    sigmas = band_sigmas([each.update for each in found.values()])
    rows = {
        at: list(reading_rows(wells[at], found[at], rival, sigmas, is_checked=len(read) > 1))
        for at, rival in zip(read, by_gradient, strict=True)
    }
    warn_of_clashes(regression.clashes, [sites[at].name for at in read])
    is_given = any(not np.isnan(site.heat_flow) for site in sites)
    solutions = [
        replace(
            _solution(wells[at], posteriors[at], responses[at], regression),
            notices=notices,
            given_flow=float(np.exp(log_flows[at])) if is_given else np.nan,
        )
        for at, notices in enumerate(well_notices(wells, rows, pooled.odd))
    ]
    sites = [replace(s, surface_temperature=t) for s, t in zip(sites, degc.tolist(), strict=True)]
    (law, under_pressure), laws = usual_laws([well.cells for well in wells])
    model = FieldModel(
        sites=sites,
        in_degrees=in_degrees,
        layers=pooled.layers,
        scatter=pooled.scatter,
        shared=errors,
        surface=regression.surface,
        law=law,
        under_pressure=under_pressure,
        laws=laws,
        dry=2 * sum(well.dry for well in wells) > len(wells),
        diffusivity=settings.diffusivity,
        history=wells[0].history,
    )
    alone = [
        heat_flow_alone(well, posterior, response.temperature, settings.diffusivity)
        for well, posterior, response in zip(wells, posteriors, responses, strict=True)
    ]
    summary = replace(
        _field_summary(model, posteriors, solutions, rows, pooled.odd, alone),
        converged=regression.converged,
        shape_misfit=_shape_misfit(wells, posteriors, responses),
    )
    return FieldFit(model, summary, [row for each in rows.values() for row in each], solutions)


def _posteriors(
    wells: Sequence[WellCells], columns: Sequence[WellColumn], points: Array
) -> tuple[Regression, list[WellPosterior], list[Response]]:
    """The posterior of the field and of each well, and each well's response at that.

    The readings are regressed about the prior, and then about each result until that holds.
    """
    read = [at for at, well in enumerate(wells) if well.readings]
    size = len(columns[0].at_prior().shared)
    knots = choose_knots(points)
    prior = np.zeros(len(knots) + size), np.eye(len(knots) + size)
    regression = Regression(Surface(DEFAULTS, knots, *prior), [])  # all there is, with no readings
    about = {at: columns[at].at_prior() for at in read}
    responses = {at: columns[at].response(about[at]) for at in read}
    for number in range(_MOST_PASSES):
        at_readings = [
            for_regression(responses[at].at(wells[at].reading_rows), about[at], columns[at].errors)
            for at in read
        ]
        observed = [
            observed_in(wells[at], response, about[at], columns[at].errors)
            for at, response in zip(read, at_readings, strict=True)
        ]
        if read:
            regression = regress(
                observed, points[read], columns[0].errors, regression if number else None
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
        before, about = about, {at: posteriors[at].mean() for at in read}
        responses = {at: columns[at].response(about[at]) for at in read}
        gaps = (
            responses[at].temperature[wells[at].reading_rows]
            - own[at].response.after(before[at], about[at])
            for at in read
        )
        if number and all(
            (gap**2 < _LINEAR**2 * own[at].update.noise).all()
            for at, gap in zip(read, gaps, strict=True)
        ):
            break
    else:
        regression = replace(regression, converged=False)
    for at in set(range(len(wells))) - set(read):
        responses[at] = columns[at].response(posteriors[at].mean())
    return regression, posteriors, [responses[at] for at in range(len(wells))]


def _size_of_misfit(wells: Sequence[WellCells], posteriors: Sequence[WellPosterior]) -> float:
    """The error of ln q whose 80 % band spans the misfit of shape above the readings (eq. 3.5)."""
    squares = [
        ((each.column.shared_shape[: well.reading_rows[-1]] @ each.shared_mean) ** 2).max(initial=0)
        for well, each in zip(wells, posteriors, strict=True)
        if well.readings
    ]
    return float(np.sqrt(np.mean(squares or 0)) / P90_SIGMAS)


def _shape_misfit(
    wells: Sequence[WellCells], posteriors: Sequence[WellPosterior], responses: Sequence[Response]
) -> list[ShapeMisfit]:
    """The misfit in K down to the deepest reading, as a mean over the wells at each depth."""
    read = [well.cells.vertical[well.reading_rows].max() for well in wells if well.readings]
    depths = np.arange(_MISFIT_STEP, max(read, default=0) + 1, _MISFIT_STEP, dtype=float)
    field = posteriors[0]
    first = first_shape(field.column.errors)
    sums, count = np.zeros((len(depths), len(field.shared_mean) - first)), np.zeros(len(depths))
    for well, response in zip(wells, responses, strict=True):
        vertical = np.maximum.accumulate(well.cells.vertical)
        is_reached = depths <= vertical[-1] + 1
        for term, values in enumerate(response.shared[:, first:].T):
            sums[:, term] += is_reached * np.interp(depths, vertical, values)
        count += is_reached
    rows = sums / count[:, None]
    error = np.sqrt(((rows @ field.shared_covariance[first:, first:]) * rows).sum(axis=1))
    columns = depths, rows @ field.shared_mean[first:], error
    return [ShapeMisfit(*row) for row in np.column_stack(columns).tolist()]


def _solution(
    well: WellCells, posterior: WellPosterior, response: Response, regression: Regression
) -> WellSolution:
    column, mean = posterior.column, posterior.mean()
    degc, flow = column.boundary(mean)
    sigma = posterior.sigma(response.flow, response.shared, response.own)
    tested = after_test(sigma**2, variance_of_test(regression.surface.spreads, response.flow))
    return WellSolution(
        own=well.cells,
        fitted=replace(column.cells, tc=column.tc(mean)),
        temperature=response.temperature,
        sigma=sigma,
        if_known=widths(posterior.variances_if_known(response) | {"one_test": tested}),
        heat_flow=flow,
        heat_flow_error=posterior.heat_flow_error(),
        surface_temperature=degc,
        factors=posterior.factors() if regression.wells else [],
        misfit_flow=column.misfit_flow(mean),
    )


def _field_summary(
    model: FieldModel,
    posteriors: Sequence[WellPosterior],
    solutions: Sequence[WellSolution],
    rows: Mapping[int, Sequence[ReadingRow]],
    odd: Sequence[OddLayer],
    alone: Sequence[float],
) -> FieldSummary:
    """What `field.json` holds. `rows` are the readings of each well that has any.

    `alone` is each well's heat flow in W/m2 by its own TC and readings.
    """
    spreads, mean = model.surface.spreads, shared_values(model.surface)[0]
    flow = 1000 * np.exp(np.mean(np.log([each.heat_flow for each in solutions])))
    read = [each.readings for each in posteriors if each.readings]
    kinds = np.concatenate([[], *(each.observed.kind for each in read)])
    noise = np.concatenate([[], *(each.update.noise for each in read)])
    errors = {
        kind: float(np.sqrt(np.median(noise[kinds == at])))
        for at, kind in enumerate(KINDS)
        if (kinds == at).any()
    }
    given = 1000 * float(np.exp(np.mean(np.log([each.given_flow for each in solutions]))))
    return FieldSummary(
        thermlog_version=__version__,
        heat_flow_mw_m2=flow,
        uncertainty_mw_m2=flow * _area_error(model),
        given_heat_flow_mw_m2=UNSET if np.isnan(given) else given,
        own_heat_flow_mw_m2=UNSET if np.isnan(alone).all() else 1000 * float(np.nanmedian(alone)),
        heat_flow_spread=spreads.spread,
        heat_flow_reach_km=spreads.reach,
        heat_flow_local_spread=spreads.local,
        surface_temperature_degc=float(np.mean([each.surface_temperature for each in solutions])),
        reading_error_k=errors,
        reading_bias={k: round(mean[at] * s, 3) for k, (at, s) in BIASES.items() if k in errors},
        outliers=sum(row.outlier for each in rows.values() for row in each),
        tc_factors=_factors(posteriors) if rows else [],
        tc_at_odds=[
            OddFormation(model.sites[each.well].name, each.formation, each.tc, each.neighbours_tc)
            for each in odd
        ],
        blind=blind_check(list(rows.values())) if len(rows) > 1 else UNSET,
        wells=[
            FieldWellRow(
                *(site.name, site.latitude, site.longitude, site.x, site.y, len(rows.get(at, ()))),
                1000 * each.heat_flow,
                1000 * each.heat_flow * each.heat_flow_error,
                1000 * alone[at],
            )
            for at, (site, each) in enumerate(zip(model.sites, solutions, strict=True))
        ],
    )


def _area_error(model: FieldModel) -> float:
    """The standard deviation of the mean of ln q over the wells, with the level's (eq. 3.5)."""
    surface, spreads = model.surface, model.surface.spreads
    rows = basis(surface.knots, places(model.sites, model.in_degrees), spreads.reach)
    row = np.zeros(len(surface.mean))
    row[: len(surface.knots)] = spreads.spread * rows.mean(axis=0)
    row[len(surface.knots) + MEAN_FLOW] = model.shared.flow
    return float(np.hypot(np.linalg.norm(surface.root @ row), level_error(model.shared)))


def _factors(posteriors: Sequence[WellPosterior]) -> list[TcFactor]:
    """The factor on the TC of each group, from all the unknowns that the wells share."""
    field = posteriors[0]
    errors, mean, covariance = field.column.errors, field.shared_mean, field.shared_covariance
    groups = np.array([name.lower() for name in errors.groups], str)
    rows, thickness = np.zeros((len(groups), len(mean))), np.zeros(len(groups))
    for column in (each.column for each in posteriors):
        lengths = (
            groups[:, None] == np.strings.lower(group_names(column.cells))
        ) * column.cells.thickness
        rows, thickness = rows + lengths @ column.shared_tc, thickness + lengths.sum(axis=1)
    rows /= thickness[:, None]
    factor, level = np.exp(rows @ mean), level_error(errors)
    error = factor * np.sqrt(np.maximum(((rows @ covariance) * rows).sum(axis=1), 0) + level**2)
    prior = np.hypot(np.linalg.norm(rows, axis=1), level)
    columns = (each.tolist() for each in (factor, error, prior))
    return [TcFactor(*row) for row in zip(errors.groups, *columns, strict=True)]
