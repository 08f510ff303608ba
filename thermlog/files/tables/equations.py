"""Tables of Fuchs-type equations: the published one, and those that `lab fit-equations` writes."""

import csv
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import numpy as np

from thermlog.base.log_kinds import DATA
from thermlog.files.output import csv_bytes
from thermlog.files.tables.headings import column
from thermlog.physics.fuchs import FITTED_RANGES, LOGS, Equation

_LIMITS = [f"{log}_{end}" for log in LOGS[:-1] for end in ("min", "max")]
_NUMBERS = ["intercept", *LOGS, "rms_pct", *_LIMITS]
_COLUMNS = {
    name: column(name, name.replace("_", "") + "|rms" * (name == "rms_pct"))
    for name in ("equation", "property", "group", *_NUMBERS)
}


def _equation(name: str, quantity: str, group: str, numbers: dict[str, float]) -> Equation:
    """An equation from a row's numbers. Ranges that the row lacks are the published ones."""
    ranges = {
        log: (numbers.get(f"{log}_min", low), numbers.get(f"{log}_max", high))
        for log, (low, high) in FITTED_RANGES[group].items()
    }
    slopes = {log: numbers[log] for log in LOGS if log in numbers}
    return Equation(name, quantity, group, numbers["intercept"], slopes, numbers["rms_pct"], ranges)


@cache
def published_equations() -> tuple[Equation, ...]:
    """The equations of Fuchs et al. (2015), Appendices A to C.

    The misprinted DT column of B58 to B77 is corrected.
    """
    with (DATA / "fuchs2015_equations.csv").open(encoding="utf-8") as file:
        return tuple(
            _equation(
                row["equation"],
                row["property"],
                row["group"],
                {key: float(row[key]) for key in _NUMBERS if row.get(key)},
            )
            for row in csv.DictReader(file)
        )


def equations_for(table: str | None) -> tuple[Equation, ...]:
    """The equations to use: from the user's table if one is named, or else the published ones."""
    return read_equations(Path(table)) if table else published_equations()


def read_equations(path: Path) -> tuple[Equation, ...]:
    """A user's equations, plus the published ones for each group and property that they lack."""
    from thermlog.files.tables.read import read_table  # which most runs never need

    table = read_table(path, _COLUMNS, ["equation", "property", "group", "intercept", "rms_pct"])
    numbers = {key: table.numbers(key) for key in _NUMBERS}
    labels = zip(*map(table.texts, ("equation", "property", "group")), strict=True)
    own: dict[str, Equation] = {}
    for row, (name, quantity, group) in enumerate(labels):
        name, quantity, group = name.upper(), quantity.lower(), group.lower()
        given = {key: float(v[row]) for key, v in numbers.items() if not np.isnan(v[row])}
        usual = next((each for each in published_equations() if each.name == name), None)
        if not usual or (usual.quantity, usual.group) != (quantity, group) or name in own:
            raise table.error(
                row,
                f"'{name}, {quantity}, {group}' is repeated, or is not an equation's name, "
                "property and group as `thermlog lab fit-equations` writes them.",
            )
        if not given.keys() >= {"intercept", "rms_pct"} or given.keys() & LOGS != set(usual.slopes):
            logs = ", ".join(usual.slopes)
            raise table.error(
                row, f"{name} takes an intercept, rms_pct, and slopes for {logs} alone."
            )
        own[name] = _equation(name, quantity, group, given)
    replaced = {(each.quantity, each.group) for each in own.values()}
    kept = (each for each in published_equations() if (each.quantity, each.group) not in replaced)
    return (*own.values(), *kept)


def equations_csv(fits: Iterable[tuple[Equation, dict[str, float]]]) -> Iterator[bytes]:
    """Fitted equations as CSV for `read_equations`. Each comes with its r2, mean_pct and sd_pct."""
    rows = (
        {"equation": each.name, "property": each.quantity, "group": each.group}
        | {"intercept": each.intercept, **each.slopes, **errors, "rms_pct": each.rms_percent}
        | dict(zip(_LIMITS, (end for log in LOGS[:-1] for end in each.ranges[log]), strict=True))
        for each, errors in fits
    )
    head = ["equation", "property", "group", "intercept", *LOGS, "r2", "mean_pct", "sd_pct"]
    return csv_bytes([*head, "rms_pct", *_LIMITS], rows)
