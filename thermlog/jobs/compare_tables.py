"""Differences between the tables of intervals of two runs."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from thermlog.base.errors import ConfigError
from thermlog.files.numbers import parse_number
from thermlog.jobs.compare import SAME_DEPTH, Check, Pair, is_beyond, paired
from thermlog.workdir.folder import table_rows

_ENDING = "_intervals.csv"
_PICKED_DEPTHS = ("top", "base")  # given, not computed, so that no tolerance excuses them


def table_pairs(expected: Path, actual: Path) -> list[Pair]:
    """In two folders, or beside two LAS files."""
    if expected.is_dir():
        pairs = paired(expected, actual, lambda top: top.rglob(f"[!.]*{_ENDING}"))
    else:
        tables = [p.with_name(p.stem.removesuffix("_tc") + _ENDING) for p in (expected, actual)]
        wanted, found = (path if path.is_file() else None for path in tables)
        pairs = [(tables[1].name, wanted, found)]
    if not any(wanted for _, wanted, _ in pairs):
        raise ConfigError(f"{expected}: --intervals needs NAME{_ENDING} beside each expected LAS.")
    return pairs


def compare_tables(
    name: str, expected: Path, actual: Path, rtol: float, atol: float
) -> Iterator[Check]:
    wanted, found = _by_interval(expected), _by_interval(actual)
    for label in wanted | found:
        if label not in wanted or label not in found:
            yield Check(name, label, "missing" if label in wanted else "not expected")
            continue
        differences = (
            f"{column} {found[label].get(column) or 'blank'}, expected {cell or 'blank'}"
            for column, cell in wanted[label].items()
            if _differs(
                cell,
                found[label].get(column, ""),
                *((0, SAME_DEPTH) if column in _PICKED_DEPTHS else (rtol, atol)),
            )
        )
        yield Check(name, label, "; ".join(differences))


def _by_interval(path: Path) -> dict[str, dict[str, str]]:
    seen: Counter[str] = Counter()
    rows = {}
    for row in table_rows(path, "interval"):
        name = row["interval"]
        seen[name] += 1
        rows[name + f" ({seen[name]})" * (seen[name] > 1)] = row
    return rows


def _differs(wanted: str, found: str, rtol: float, atol: float) -> bool:
    a, b = parse_number(wanted), parse_number(found)
    if a is None or b is None:
        return wanted != found
    return bool(is_beyond(np.array(a), np.array(b), rtol, atol))
