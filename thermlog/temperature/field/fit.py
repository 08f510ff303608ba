"""The steps of `heatflow --field`, in the order of docs/field-method.md, and its warnings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import UNSET, Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known
from thermlog.base.config import Config
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, Notice, collecting, messages, notice, some_of, warn
from thermlog.base.units import FOOT
from thermlog.records.field import FieldModel, Surface, WellCells, WellSolution
from thermlog.records.formations import formation_keys
from thermlog.records.summaries.field import FieldSummary, FieldWellRow, OddFormation, ReadingRow
from thermlog.records.summaries.profiles import TcFactor
from thermlog.temperature.field.cells import usual_laws
from thermlog.temperature.field.checks import (
    band_sigmas,
    blind_by_gradient,
    blind_check,
    reading_rows,
    with_pairs_judged,
)
from thermlog.temperature.field.pooling import OddLayer, pool
from thermlog.temperature.field.regression import (
    DEFAULTS,
    FEW_WELLS,
    KINDS,
    OwnReadings,
    Regression,
    WellPosterior,
    observed_in,
    regress,
)
from thermlog.temperature.field.response import (
    BASIN,
    BIASES,
    FACTORS,
    LEVEL,
    MEAN_FLOW,
    Response,
    WellColumn,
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
from thermlog.version import __version__

_MOST_NAMED = 4  # wells, readings or formations in one warning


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
        _warn_of_field(fit.summary, fit.readings)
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
        for at, notices in enumerate(_well_notices(wells, rows, pooled.odd))
    ]
    sites = [replace(s, surface_temperature=t) for s, t in zip(sites, degc.tolist(), strict=True)]
    (law, under_pressure), laws = usual_laws([well.cells for well in wells])
    model = FieldModel(
        sites=sites,
        in_degrees=in_degrees,
        layers=pooled.layers,
        scatter=pooled.scatter,
        shared=errors,
        surface=surface,
        law=law,
        under_pressure=under_pressure,
        laws=laws,
        dry=2 * sum(well.dry for well in wells) > len(wells),
        diffusivity=settings.diffusivity,
        history=wells[0].history,
    )
    summary = _field_summary(model, posteriors, solutions, rows, pooled.odd)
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


def _field_summary(
    model: FieldModel,
    posteriors: Sequence[WellPosterior],
    solutions: Sequence[WellSolution],
    rows: Mapping[int, Sequence[ReadingRow]],
    odd: Sequence[OddLayer],
) -> FieldSummary:
    """What `field.json` holds. `rows` are the readings of each well that has any."""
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
    return FieldSummary(
        thermlog_version=__version__,
        heat_flow_mw_m2=flow,
        uncertainty_mw_m2=flow * _area_error(model),
        heat_flow_spread=spreads.spread,
        heat_flow_reach_km=spreads.reach,
        heat_flow_local_spread=spreads.local,
        surface_temperature_degc=float(np.mean([each.surface_temperature for each in solutions])),
        reading_error_k=errors,
        reading_bias={k: round(mean[at] * s, 3) for k, (at, s) in BIASES.items() if k in errors},
        outliers=sum(row.outlier for each in rows.values() for row in each),
        tc_factors=_factors(model, posteriors) if rows else [],
        tc_at_odds=[
            OddFormation(model.sites[each.well].name, each.formation, each.tc, each.neighbours_tc)
            for each in sorted(odd, key=_resistance_at_stake, reverse=True)
        ],
        blind=blind_check(list(rows.values())) if len(rows) > 1 else UNSET,
        wells=[
            FieldWellRow(
                *(site.name, site.latitude, site.longitude, site.x, site.y, len(rows.get(at, ()))),
                1000 * each.heat_flow,
                1000 * each.heat_flow * each.heat_flow_error,
            )
            for at, (site, each) in enumerate(zip(model.sites, solutions, strict=True))
        ],
    )


def _resistance_at_stake(layer: OddLayer) -> float:
    return (layer.base - layer.top) * abs(1 / layer.tc - 1 / layer.neighbours_tc)


def _area_error(model: FieldModel) -> float:
    """The standard deviation of the mean of ln q over the wells."""
    surface, spreads = model.surface, model.surface.spreads
    rows = basis(surface.knots, places(model.sites, model.in_degrees), spreads.reach)
    row = np.zeros(len(surface.mean))
    row[: len(surface.knots)] = spreads.spread * rows.mean(axis=0)
    row[len(surface.knots) + MEAN_FLOW] = model.shared.flow
    return float(np.linalg.norm(surface.root @ row))


def _factors(model: FieldModel, posteriors: Sequence[WellPosterior]) -> list[TcFactor]:
    """The factor on the TC of each group, with the level and the basin's part in it."""
    errors, (mean, covariance) = model.shared, shared_values(model.surface)
    sums = np.zeros((2, len(errors.groups)))
    for column in (each.column for each in posteriors):
        thickness = (column.shared_tc[:, FACTORS:] != 0).T * column.cells.thickness
        sums += thickness @ column.shared_tc[:, BASIN], thickness.sum(axis=1)
    rows = errors.factor * np.eye(len(mean))[FACTORS:]
    rows[:, LEVEL], rows[:, BASIN] = errors.level, sums[0] / np.maximum(sums[1], 1e-9)
    factor = np.exp(rows @ mean)
    error = factor * np.sqrt(np.maximum(((rows @ covariance) * rows).sum(axis=1), 0))
    columns = (each.tolist() for each in (factor, error, np.linalg.norm(rows, axis=1)))
    return [TcFactor(*row) for row in zip(errors.groups, *columns, strict=True)]


def _false_text(row: ReadingRow) -> str:
    expected = row.temp_fitted if np.isnan(row.temp_blind) else row.temp_blind
    return (
        f"{row.temp_measured:.0f} degC at {row.depth:.0f} {row.depth_unit}, where "
        f"{expected:.0f} is expected"
    )


def _well_notices(
    wells: Sequence[WellCells], rows: Mapping[int, Sequence[ReadingRow]], odd: Sequence[OddLayer]
) -> list[tuple[Notice, ...]]:
    """For each well, the warnings of its false readings and of its formations at odds."""
    found, odd_by_well = [list[Notice]() for _ in wells], defaultdict(list)
    for at, each in rows.items():
        if false := [row for row in each if row.outlier]:
            named = some_of([*map(_false_text, false)], _MOST_NAMED)
            text = f"This seems false, and was given less weight: {named}."
            depths = tuple((row.depth, row.depth) for row in false)
            found[at].append(notice(Kind.READING_FALSE, text, "Check it and its depth.", depths))
    for layer in sorted(odd, key=_resistance_at_stake, reverse=True):
        odd_by_well[layer.well].append(layer)
    for at, layers in odd_by_well.items():
        unit = FOOT if wells[at].depth_unit == "ft" else 1
        texts = [f"{e.formation} ({e.tc:.1f} against {e.neighbours_tc:.1f})" for e in layers]
        text = f"TC is at odds with the neighbours' in {some_of(texts, _MOST_NAMED)}."
        depths = tuple(sorted((each.top / unit, each.base / unit) for each in layers))
        found[at].append(notice(Kind.TC_AT_ODDS, text, "Check its logs and tops.", depths))
    return [tuple(each) for each in found]


def _warn_of_field(summary: FieldSummary, rows: Sequence[ReadingRow]) -> None:
    """Names the false readings and the odd wells, and says what limits the fit."""
    false = [row for row in rows if row.outlier]
    if false:
        false.sort(key=lambda row: -abs(row.temp_measured - row.temp_fitted))
        texts = [f"{row.well} ({_false_text(row)})" for row in false]
        warn(
            Kind.READING_FALSE,
            f"{len(false)} of {len(rows)} readings {'seem' if len(false) > 1 else 'seems'} false: "
            f"{some_of(texts, _MOST_NAMED)}.",
            "Such readings get less weight, and field_readings.csv marks them. A true local "
            "anomaly would look the same.",
        )
    if summary.tc_at_odds:
        texts = [
            f"{each.formation} in {each.well} ({each.tc:.1f} against {each.neighbours_tc:.1f})"
            for each in summary.tc_at_odds
        ]
        text = f"TC is at odds with the neighbours' for {some_of(texts, _MOST_NAMED)}."
        warn(Kind.TC_AT_ODDS, text, "field.json lists them. Check their logs and tops.")
    if summary.blind and not summary.blind.beats_gradient:
        warn(
            Kind.LOGS_DO_NOT_HELP,
            "Predicted blind, the logs do not beat a plain gradient in this field.",
            "Tops with a lithology, core, or better readings may change that.",
        )
    read = sum(bool(well.readings) for well in summary.wells)
    if 0 < read < FEW_WELLS:
        check = "the blind check says little" if read > 1 else "there is no blind check"
        warn(
            Kind.FEW_TEMPERATURES,
            f"Only {read} {'wells have' if read > 1 else 'well has'} readings, so {check}, and "
            "the spread of heat flow over the area is assumed.",
        )
    if "bht" in summary.reading_error_k and summary.reading_error_k.keys() <= {"bht"}:
        warn(
            Kind.BHT_UNCORRECTED,
            "Every reading is an uncorrected bottom-hole temperature. They share a bias that the "
            "blind check cannot see, so all temperatures are likely low, often by 10 to 20 K.",
            "Add a test or a temperature log, or set heatflow.bht_correction.",
        )
