"""The summary of a field's fit, and its warnings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import UNSET

from thermlog.base.units import FOOT
from thermlog.field.blind import blind_check
from thermlog.field.places import places
from thermlog.field.pooling import OddLayer
from thermlog.field.posterior import WellPosterior
from thermlog.field.regression import FEW_WELLS, KINDS
from thermlog.field.response import BASIN, BIASES, FACTORS, LEVEL, MEAN_FLOW
from thermlog.field.surface import basis, shared_values
from thermlog.notices import Kind, Notice, notice, some_of, warn
from thermlog.records.field import FieldModel, WellCells, WellSolution
from thermlog.summaries.field import FieldSummary, FieldWellRow, OddFormation, ReadingRow
from thermlog.summaries.profiles import TcFactor
from thermlog.version import __version__

_MOST_NAMED = 4


def field_summary(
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


def well_notices(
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


def warn_of_field(summary: FieldSummary, rows: Sequence[ReadingRow]) -> None:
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
