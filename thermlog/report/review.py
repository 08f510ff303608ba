"""Which wells the user should review, and why."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from thermlog.records.report import FieldWell, Reason, ReviewItem

_LEAST_COVERAGE = 0.8  # the share of a well that should have a TC
_OUTLYING = 0.25  # relative to the wells' median TC; neighbours usually differ by half of that
# A median needs three wells, and in under 20 m of log a single bed can dominate the mean.
_FEWEST_WELLS, _THINNEST = 3, 20
_MOST_NAMED = 3  # outlying formations listed for one well


def wells_to_review(
    wells: Sequence[FieldWell], means: pd.DataFrame, failed: Mapping[str, str]
) -> list[ReviewItem]:
    """The wells that failed or whose results are doubtful, each with its reasons.

    `means` holds the means by formation and well, and `failed` the error of each failed well.
    """
    outlying = _outlying_formations(means)
    found = [ReviewItem(name, [Reason(reason)]) for name, reason in failed.items()]
    for well in wells:
        odd = map(Reason, outlying.get(well.label, ()))
        found.append(ReviewItem(well.label, [*_reasons(well), *odd]))
    return [item for item in found if item.reasons]


def _reasons(well: FieldWell) -> Iterator[Reason]:
    """What is doubtful in a well by itself: its files, serious warnings, or low coverage of TC."""
    yield from map(Reason, well.file_warnings)
    yield from (Reason(each.text, each.remedy) for each in well.notices if each.grade == "serious")
    if well.run.coverage < _LEAST_COVERAGE:
        yield Reason(
            f"TC covers {well.run.coverage:.0%} of its samples: {well.run.nulls[0].reason}."
        )
    rows = [row for row in well.run.intervals if row.source == "well"]
    if rows and rows[0].coverage < _LEAST_COVERAGE <= well.run.coverage:
        yield Reason(f"TC covers {rows[0].coverage:.0%} of its length: the log has gaps.")
    if well.run.warnings and not well.run.warning_records:
        yield Reason(
            f"Version {well.run.thermlog_version} did not grade its warnings. Read them below."
        )


def _outlying_formations(means: pd.DataFrame) -> dict[str, list[str]]:
    """For each well, sentences on the formations whose TC is over 25 % from the wells' median."""
    if means.empty:
        return {}
    tc = means.loc[means["logged"] >= _THINNEST, "tc_harmonic"]
    groups = tc.groupby("formation")
    table = pd.DataFrame({"tc": tc, "usual": groups.transform("median")})
    table["off"] = (table["tc"] / table["usual"] - 1).abs()
    has_median = groups.transform("size") >= _FEWEST_WELLS
    outlying = table[has_median & (table["off"] > _OUTLYING)].reset_index()
    by_well: dict[str, list[str]] = {}
    for row in outlying.sort_values("off", ascending=False, kind="stable").to_dict("records"):
        by_well.setdefault(row["well"], []).append(
            "{formation} has a TC of {tc:.2f}; the wells' median is {usual:.2f}.".format_map(row)
        )
    return {well: reasons[:_MOST_NAMED] for well, reasons in by_well.items()}
