"""Which wells need a look, and why."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from thermlog.records.report import FieldWell, ReviewItem

_LEAST_COVERAGE = 0.8
_ODD = 0.25  # off the wells' median; neighbours usually differ by half of that
_FEWEST_WELLS, _THINNEST = 3, 20  # to have a median; m, below which one bed sways a mean
_MOST_NAMED = 3


def wells_to_review(
    wells: Sequence[FieldWell], means: pd.DataFrame, failed: Mapping[str, str]
) -> list[ReviewItem]:
    odd = _odd_formations(means)
    found = [ReviewItem(name, [reason]) for name, reason in failed.items()]
    found += [ReviewItem(well.label, [*_reasons(well), *odd.get(well.label, ())]) for well in wells]
    return [item for item in found if item.reasons]


def _reasons(well: FieldWell) -> Iterator[str]:
    yield from well.file_warnings
    yield from (each.message for each in well.notices if each.grade == "serious")
    if well.run.coverage < _LEAST_COVERAGE:
        yield f"TC covers {well.run.coverage:.0%} of its samples: {well.run.nulls[0].reason}."
    rows = [row for row in well.run.intervals if row.source == "well"]
    if rows and rows[0].coverage < _LEAST_COVERAGE <= well.run.coverage:
        yield f"TC covers {rows[0].coverage:.0%} of its length: the log has gaps."
    if well.run.warnings and not well.run.warning_records:
        yield f"Version {well.run.thermlog_version} did not grade its warnings. Read them below."


def _odd_formations(means: pd.DataFrame) -> dict[str, list[str]]:
    if means.empty:
        return {}
    tc = means.loc[means["logged"] >= _THINNEST, "tc_harmonic"]
    groups = tc.groupby("formation")
    table = pd.DataFrame({"tc": tc, "usual": groups.transform("median")})
    table["off"] = (table["tc"] / table["usual"] - 1).abs()
    odd = table[(table["off"] > _ODD) & (groups.transform("size") >= _FEWEST_WELLS)].reset_index()
    said: dict[str, list[str]] = {}
    for row in odd.sort_values("off", ascending=False, kind="stable").to_dict("records"):
        said.setdefault(row["well"], []).append(
            "{formation} has a TC of {tc:.2f}; the wells' median is {usual:.2f}.".format_map(row)
        )
    return {well: reasons[:_MOST_NAMED] for well, reasons in said.items()}
