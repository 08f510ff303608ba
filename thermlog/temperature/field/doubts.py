"""The warnings of a field's fit, for the field and for each of its wells."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from thermlog.base.notices import Kind, Notice, notice, some_of, warn
from thermlog.base.units import metres_per
from thermlog.physics.bottom_hole import UNCORRECTED_BIAS
from thermlog.records.field import WellCells
from thermlog.records.summaries.field import FieldSummary, ReadingRow
from thermlog.temperature.field.false_readings import Clash
from thermlog.temperature.field.pooling import OddLayer

_MOST_NAMED = 2  # wells, readings or formations in one warning
_FEW_WELLS = 8  # with readings; fewer tell little of the map's spreads
_FAR_FROM_OWN = 0.15  # of the wells' own heat flow, beyond which the fit is at odds with them


def _expected(row: ReadingRow) -> float:
    return row.temp_fitted if np.isnan(row.temp_blind) else row.temp_blind


def _widest_miss(rows: Sequence[ReadingRow]) -> float:
    """How far the worst of some readings lies from what is expected, in K."""
    return max(abs(row.temp_measured - _expected(row)) for row in rows)


def _false_text(row: ReadingRow) -> str:
    return (
        f"{row.temp_measured:.0f} degC at {row.depth:.0f} {row.depth_unit}, where "
        f"{_expected(row):.0f} is expected"
    )


def well_notices(
    wells: Sequence[WellCells], rows: Mapping[int, Sequence[ReadingRow]], odd: Sequence[OddLayer]
) -> list[tuple[Notice, ...]]:
    """For each well, the warnings of its false readings and of its formations at odds."""
    found, odd_by_well = [list[Notice]() for _ in wells], defaultdict(list)
    for at, each in rows.items():
        if false := [row for row in each if row.outlier]:
            named = some_of([*map(_false_text, false)], _MOST_NAMED)
            text = f"A measured temperature seems false, and was given no weight: {named}."
            depths = tuple((row.depth, row.depth) for row in false)
            remedy, miss = "Check it and its depth.", _widest_miss(false)
            found[at].append(notice(Kind.READING_FALSE, text, remedy, depths, kelvin=miss))
    for layer in odd:
        odd_by_well[layer.well].append(layer)
    for at, layers in odd_by_well.items():
        unit = metres_per(wells[at].depth_unit)
        texts = [f"{e.formation} ({e.tc:.1f} against {e.neighbours_tc:.1f})" for e in layers]
        text = f"TC is at odds with the neighbours' in {some_of(texts, _MOST_NAMED)}."
        depths = tuple(sorted((each.top / unit, each.base / unit) for each in layers))
        cells, remedy = wells[at].cells, "Check its logs and tops."
        gap = sum((e.base - e.top) * abs(1 / e.tc - 1 / e.neighbours_tc) for e in layers)
        percent = 100 * gap / float(cells.thickness @ (1 / cells.tc))
        found[at].append(notice(Kind.TC_AT_ODDS, text, remedy, depths, percent=percent))
    return [tuple(each) for each in found]


def warn_of_field(summary: FieldSummary, rows: Sequence[ReadingRow]) -> None:
    """Names the false readings and the odd wells, and says what limits the fit."""
    _warn_of_result(summary)
    false = [row for row in rows if row.outlier]
    if false:
        false.sort(key=lambda row: -abs(row.temp_measured - row.temp_fitted))
        texts = [f"{row.well} ({_false_text(row)})" for row in false]
        warn(
            Kind.READING_FALSE,
            f"{len(false)} of {len(rows)} readings {'seem' if len(false) > 1 else 'seems'} false: "
            f"{some_of(texts, _MOST_NAMED)}.",
            "Such readings get no weight, and field_readings.csv marks them. A true local "
            "anomaly would look the same.",
            kelvin=_widest_miss(false),
        )
    if summary.tc_at_odds:
        texts = [
            f"{each.formation} in {each.well} ({each.tc:.1f} against {each.neighbours_tc:.1f})"
            for each in summary.tc_at_odds
        ]
        text = f"TC is at odds with the neighbours' for {some_of(texts, _MOST_NAMED)}."
        warn(Kind.TC_AT_ODDS, text, "field.json lists them. Check their logs and tops.")
    if summary.blind and summary.blind.verdict != "better":
        warn(
            Kind.LOGS_DO_NOT_HELP,
            f"Predicted blind, the logs {summary.blind.in_words} a plain gradient in this field.",
            "Tops with a lithology, core, or better readings may change that.",
        )
    read = sum(bool(well.readings) for well in summary.wells)
    if 0 < read < _FEW_WELLS:
        check = "the blind check says little" if read > 1 else "there is no blind check"
        warn(
            Kind.FEW_TEMPERATURES,
            f"Only {read} {'wells have' if read > 1 else 'well has'} readings, so {check}, and "
            "the spread of heat flow over the area is largely assumed.",
        )
    if "bht" in summary.reading_error_k and summary.reading_error_k.keys() <= {"bht"}:
        warn(
            Kind.BHT_UNCORRECTED,
            "Every reading is an uncorrected bottom-hole temperature. They share a bias that the "
            "blind check cannot see, so all temperatures are likely low, often by 10 to 20 K.",
            "Add a test or a temperature log, or set heatflow.bht_correction.",
            kelvin=UNCORRECTED_BIAS,
        )


def warn_of_clashes(clashes: Sequence[Clash], names: Sequence[str]) -> None:
    """Names the close wells whose readings cannot both be right."""
    texts = [
        f"{names[each.odd]} and {names[each.other]} ({each.distance:.1f} km, {each.ratio:.1f} to 1)"
        for each in clashes
    ]
    if texts:
        warn(
            Kind.READINGS_DISAGREE,
            "Close wells have readings that imply very different heat flows: "
            f"{some_of(texts, _MOST_NAMED)}.",
            "The first of each pair counts as false if its well has no other reading, but either "
            "may be. Check both.",
        )


def _warn_of_result(summary: FieldSummary) -> None:
    """Warns of a fit that did not settle, is far from its wells, or needed a misfit of shape."""
    if not summary.converged:
        warn(
            Kind.NOT_CONVERGED,
            "The fit did not converge, so its heat flow and temperatures are those of its last "
            "round.",
            "Look in field_readings.csv for readings that contradict each other, and check their "
            "units and depths.",
        )
    if isinstance(own := summary.own_heat_flow_mw_m2, float):
        read = [well for well in summary.wells if not np.isnan(well.own_heat_flow_mw_m2)]
        fitted = float(np.median([well.heat_flow_mw_m2 for well in read]))
        if abs(fitted - own) > _FAR_FROM_OWN * own:
            warn(
                Kind.FIELD_AT_ODDS,
                f"The fit gives the wells with readings a median heat flow of {fitted:.0f} mW/m2, "
                f"but one by one they have {own:.0f}.",
                "Check the surface temperature, any heat flow that you gave, and the TC above the "
                "logs. field.json has both values for each well.",
            )
    if misfit := summary.clear_misfit:
        warn(
            Kind.SHAPE_MISFIT,
            "The readings change with depth in a way that the logs do not explain. Temperature "
            f"was corrected for that, by {misfit.misfit_k:+.1f} K at {misfit.burial_m:.0f} m, and "
            "TC was not.",
            "The cause may be TC's trend with depth, the surface temperature, flowing water, past "
            "climate, or a bias of the readings that changes with depth.",
            kelvin=misfit.misfit_k,
        )
