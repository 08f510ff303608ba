"""The rows of the page's tables that sum up many wells."""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import isfinite
from typing import Any

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import percentile
from thermlog.base.notices import Kind, Notice, worst_first
from thermlog.records.formations import matching_names
from thermlog.records.report import Answer, Bed, Field, FieldWell, Reason, TargetAnswers
from thermlog.records.summaries.field import PlannedSummary, PrognosisRow
from thermlog.records.summaries.profiles import BandIfKnown, TemperatureRow
from thermlog.records.summaries.run import RockInDoubt

MOST_ROWS = 6  # of a table that is shown unfolded
_CORRECTED, _UNCORRECTED = Kind.BHT_CORRECTED.name.lower(), Kind.BHT_UNCORRECTED.name.lower()
READING_KINDS = {
    "log": "Temperature log",
    "dst": "Drill-stem test",
    "corrected": "Bottom-hole, corrected for circulation",
    "bht": "Bottom-hole, not corrected",
    "point": "Single reading of unknown kind, not corrected",
}
STANDINGS = {
    "used": "Measured",
    "false": "Seems false",
    "far": "Far from the model",
    "unused": "Measured, not used",
}
_LEAST_CHANGE = 0.005  # of TC, as a share, that is worth a word


class AcrossWells(Struct, frozen=True):
    """A target in many wells, by each well's shallowest pass."""

    wells: int
    median: Answer  # each number is the median of the wells' own, so it is no one well's row
    coolest: Answer
    hottest: Answer
    extrapolated: int
    repeats: int  # deeper passes


def across_wells(target: TargetAnswers) -> AcrossWells:
    """A target's medians over the wells, and its coolest and hottest well."""
    firsts = [each for each in target.answers if each.number == 1]
    ranked = sorted((a for a in firsts if isfinite(a.temperature)), key=lambda a: a.temperature)
    ranked = ranked or sorted(firsts, key=lambda a: a.top)
    medians: dict[str, Any] = {
        name: percentile(np.array([getattr(each, name) for each in ranked]), 50)
        for name in ("top", "base", "temperature", "low", "high", "tc")
    }
    return AcrossWells(
        len(ranked),
        Answer("", **medians),
        ranked[0],
        ranked[-1],
        sum(each.extrapolated for each in ranked),
        len(target.answers) - len(firsts),
    )


def reading_counts(field: Field) -> list[tuple[str, int, int, int]]:
    """For each kind of reading in the field's fit: its wells, its readings, and the false ones."""
    counts = []
    for kind in sorted({row["kind"] for row in field.fit.readings}):
        rows = [row for row in field.fit.readings if row["kind"] == kind]
        counts.append((kind, len({r["well"] for r in rows}), len(rows), sum(map(is_false, rows))))
    return counts


def is_false(reading: Mapping[str, str]) -> bool:
    """Whether the fit found this row of field_readings.csv false."""
    return reading["outlier"].lower() == "true"


def corrections(well: FieldWell) -> list[str]:
    """What `heatflow` said of correcting the well's bottom-hole temperatures."""
    return [each.text for each in well.notices if each.code in (_CORRECTED, _UNCORRECTED)]


def heat_flow_origins(wells: Sequence[FieldWell]) -> list[tuple[str, int, float, float]]:
    """For each origin of heat flow: its wells, and their lowest and highest at the surface."""
    flows: dict[str, list[float]] = {}
    for heat in (well.heat for well in wells if well.heat):
        origin = "fitted to the well's readings" if heat.misfit else "given, not measured here"
        origin = "from the field's fit" if heat.mode == "field" else origin
        flows.setdefault(origin, []).append(heat.surface_heat_flow_mw_m2)
    return [(origin, len(each), min(each), max(each)) for origin, each in flows.items()]


def rocks_in_doubt(wells: Sequence[FieldWell]) -> list[tuple[FieldWell, RockInDoubt]]:
    """The formations that may be either of two rocks, ranked by the gap in thermal resistance."""
    found = [(well, each) for well in wells for each in well.run.rock_in_doubt]
    return sorted(found, key=lambda x: -x[1].thickness_m * abs(1 / x[1].tc - 1 / x[1].other_tc))


def bed_in_doubt(well: FieldWell, doubt: RockInDoubt) -> Bed | None:
    """The pass that holds most of a doubt's depths, if it lies in a formation."""
    beds = [bed for bed in well.beds if bed.name == doubt.formation]
    return max(
        beds,
        key=lambda bed: min(bed.means.base, doubt.base) - max(bed.means.top, doubt.top),
        default=None,
    )


def tc_note(well: FieldWell, bed: Bed) -> str:
    """What sets the TC that was used in a bed apart from that of its logs; or else its gaps."""
    notes, is_used = [] if well.run.models else ["TC was given"], isfinite(bed.tc_used)
    if well.heat and is_used:
        top, base = bed.means.top, bed.means.base
        within = [c for c in well.heat.tc_changes if top < (c.top + c.base) / 2 < base]
        lengths = np.array([c.base - c.top for c in within])
        factor = lengths.sum() / (lengths / [c.factor for c in within]).sum() if within else 1
        if abs(factor - 1) > _LEAST_CHANGE:
            cause = "the field's fit" if well.heat.mode == "field" else "the readings"
            notes.append(f"moved {100 * (factor - 1):+.0f} % by {cause}")
    if (unlogged := 1 - bed.layer.coverage) > _LEAST_CHANGE:
        notes.append(f"{100 * unlogged:.0f} % {'filled in' if is_used else 'not logged'}")
    return "; ".join(notes)


def passes_by_formation(field: Field) -> list[tuple[str, FieldWell, Bed, str]]:
    """Each pass of each well, in stratigraphic order: formation, well, bed, and which pass."""
    found: dict[str, list[tuple[FieldWell, Bed, str]]] = {}
    for well in field.wells:
        for key, beds in well.passes.items():
            found.setdefault(key, []).extend(
                (well, bed, f"pass {number} of {len(beds)}" * (len(beds) > 1))
                for number, bed in enumerate(beds, 1)
            )
    place = {row.formation: at for at, row in enumerate(field.formations)}
    rows = [(each[0][1].name, *one) for each in found.values() for one in each]
    return sorted(rows, key=lambda row: place.get(row[0], len(place)))


def fit_cautions(field: Field) -> list[Notice]:
    """The warnings of the field's fit that are more than notes."""
    records = field.fit.summary.warning_records if field.fit.summary else ()
    return [each for each in worst_first(records) if each.grade != "note"]


def _bears_on_answer(notice: Notice) -> bool:
    """Whether a warning of the fit must stand beside the temperatures."""
    return notice.grade == "serious" or notice.code == _UNCORRECTED


def likely_low(field: Field) -> set[str]:
    """The wells that were fitted alone to bottom-hole temperatures that were not corrected."""
    alone = (well for well in field.wells if well.heat and well.heat.mode != "field")
    return {well.label for well in alone if any(n.code == _UNCORRECTED for n in well.notices)}


def planned_targets(well: PlannedSummary, field: Field) -> list[PrognosisRow]:
    """A planned well's rows at its depths, and in the report's target formations."""
    known = [each.name for each in (*field.targets, *field.others)]
    found = matching_names([row.target for row in well.targets], known)
    chosen = {name for name, at in found.items() if at < len(field.targets)}
    return [row for row in well.targets if row.source == "depth" or row.target in chosen]


def narrowing(field: Field) -> str:
    """A sentence on what would narrow the widest band: of a planned well, or else a drilled one."""
    planned = field.fit.prognosis.wells if field.fit.prognosis else ()
    bands: list[tuple[float, str, BandIfKnown]] = [
        (row.temp_p90_degc - row.temp_p10_degc, f"{name} in {row.well}", row.band_if_known)
        for well in planned
        for row in planned_targets(well, field)
        for name in [row.place if row.source == "depth" else row.target]
    ] or [
        (at.high - at.low, f"{target.name} in {at.well}", at.band_if_known)
        for target in field.targets
        for at in target.answers
    ]
    said = [(width, known.sentence(place, width)) for width, place, known in bands]
    return max((each for each in said if each[1]), default=(0, ""))[1]


def answer_sentence(field: Field) -> str:
    """The temperature at the first target: in the first planned well, or else over the wells."""
    planned = field.fit.prognosis.wells if field.fit.prognosis else []
    if planned and (rows := planned_targets(planned[0], field)):
        row = rows[0]
        place = f"at a vertical depth of {row.tvd:.0f} m"
        place = place if row.source == "depth" else f"in the {row.target}"
        start = f"The planned well {planned[0].well} should find"
        degc = row.temp_model_degc, row.temp_p10_degc, row.temp_p90_degc
    elif field.targets and isfinite((found := across_wells(field.targets[0])).median.temperature):
        place = f"{'in the' if found.hottest.layer else 'at'} {field.targets[0].name}"
        start = f"The median of {found.wells} wells is"
        start = start if found.wells > 1 else f"The well {found.hottest.well} has"
        degc = found.median.temperature, found.median.low, found.median.high
    else:
        return ""
    return "{} {:.0f} °C {}, likely between {:.0f} and {:.0f} °C.".format(
        start, degc[0], place, *degc[1:]
    )


def evidence_sentence(field: Field) -> str:
    """Whether any measured temperature stands behind the answer."""
    measured = sum(bool(well.heat and well.heat.misfit) for well in field.wells)
    if not measured:
        return "No measured temperature stands behind this: it follows from an assumed heat flow."
    if len(field.wells) == 1:
        return "It rests on temperatures that were measured in the well."
    text = f"It rests on temperatures that were measured in {measured} of {len(field.wells)} wells."
    if any(each.code == _UNCORRECTED for each in fit_cautions(field)):
        text += " None was corrected for cooling by the mud, so the rock is likely hotter."
    return text


def reservoir_rows(field: Field) -> list[tuple[str, str, PrognosisRow | TemperatureRow]]:
    """The formation, the well and its figures, wherever a target formation's net rock is known."""
    planned = field.fit.prognosis.wells if field.fit.prognosis else []
    rows: list[tuple[str, str, PrognosisRow | TemperatureRow]] = [
        (row.target, f"{well.well}, planned", row)
        for well in planned
        for row in planned_targets(well, field)
    ]
    rows += [(t.name, at.well, at.layer) for t in field.targets for at in t.answers if at.layer]
    return [row for row in rows if isfinite(row[2].net_m)]


def answer_cautions(field: Field) -> list[tuple[str, Notice]]:
    """The warnings shown beside the temperatures: the planned wells', and some of the fit's.

    Each comes with the planned wells that it is about. Notes are left out.
    """
    wells: dict[Notice, list[str]] = {n: [] for n in fit_cautions(field) if _bears_on_answer(n)}
    for well in field.fit.prognosis.wells if field.fit.prognosis else ():
        for each in well.warning_records:
            if each.grade != "note":
                wells.setdefault(each, []).append(well.well)
    return [(", ".join(wells[each]), each) for each in worst_first(wells)]


def all_corrections(wells: Sequence[FieldWell]) -> list[tuple[str, int]]:
    """The commonest statements on corrections, each with the number of its wells."""
    return Counter(text for well in wells for text in corrections(well)).most_common(MOST_ROWS)


def advice(field: Field) -> list[Notice | Reason]:
    """The warnings of the fit and the planned wells that have a remedy."""
    found = [
        *field.mixture,
        field.fit.stale,
        *fit_cautions(field),
        *(each for _, each in answer_cautions(field)),
    ]
    return [each for each in dict.fromkeys(found) if each and each.remedy]
