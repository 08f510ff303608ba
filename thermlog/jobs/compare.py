"""`compare`: the differences between two logs or two folders, and between their interval tables."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.catalog import ADDED_IN
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Notice
from thermlog.base.units import is_same_unit
from thermlog.files.numbers import parse_number
from thermlog.files.text import one_line
from thermlog.files.wells import read_log
from thermlog.jobs.batch.inputs import log_files
from thermlog.jobs.workdir.folder import INTERVALS_ENDING, WellFiles, files_with, table_rows
from thermlog.jobs.workdir.freshness import stale_notices, why_stale
from thermlog.jobs.workdir.guard import Guard
from thermlog.jobs.workdir.write import write_files
from thermlog.records.well import Curve, Well

_SAME_DEPTH = 1e-4  # in the log's unit
_PICKED_DEPTHS = ("top", "base")  # given, not computed, so that no tolerance excuses them
_Pair = tuple[str, Path | None, Path | None]  # a name, the expected file and the actual


class Check(Struct, frozen=True):
    """One thing that was compared in one file: a curve, an interval, or the file itself."""

    file: str
    subject: str
    difference: str = ""  # empty where the two agree


def compare_files(
    expected: Path, actual: Path, rtol: float, atol: float, intervals: bool
) -> tuple[list[Check], list[Notice], list[Path]]:
    """The checks of two logs or folders, a warning for each stale expected log, and the files read.

    A file that only one side has is a difference. With `intervals`, their tables are compared too.
    """
    logs, tables = _log_pairs(expected, actual), _table_pairs(expected, actual) if intervals else []
    checks: list[Check] = []
    for pairs, compare in ((logs, _compare_logs), (tables, _compare_tables)):
        for name, wanted, found in pairs:
            if wanted and found:
                checks += compare(name, wanted, found, rtol, atol)
            else:
                checks.append(Check(name, "file", "missing" if wanted else "not expected"))
    stale = list(stale_notices(*(wanted for _, wanted, _ in logs if wanted)))
    return checks, stale, [path for _, *paths in (*logs, *tables) for path in paths if path]


def write_junit(path: Path, checks: Sequence[Check], guard: Guard) -> None:
    """Writes the checks as a JUnit report, with one test case for each."""
    counts = {"tests": str(len(checks)), "failures": str(sum(bool(c.difference) for c in checks))}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", counts, name="thermlog compare", errors="0")
    for check in checks:
        names = {"classname": one_line(check.file), "name": one_line(check.subject)}
        case = ElementTree.SubElement(suite, "testcase", names)
        if check.difference:
            ElementTree.SubElement(case, "failure", message=one_line(check.difference))
    ElementTree.indent(root)
    write_files({path: [ElementTree.tostring(root, "utf-8", xml_declaration=True), b"\n"]}, guard)


def _log_pairs(expected: Path, actual: Path) -> list[_Pair]:
    """The logs to compare: the two files, or those of the two folders paired by name."""
    if expected.is_dir() != actual.is_dir():
        raise ConfigError("give two files or two folders, not one of each.")
    if not expected.is_dir():
        return [(actual.name, expected, actual)]
    pairs = _paired(expected, actual, log_files)
    if not any(wanted for _, wanted, _ in pairs):
        raise ConfigError(f"{expected}: no LAS file there, nor other log, so nothing to compare.")
    return pairs


def _table_pairs(expected: Path, actual: Path) -> list[_Pair]:
    """The interval tables to compare: those in two folders, or those beside two LAS files."""
    if expected.is_dir():
        pairs = _paired(expected, actual, lambda top: top.rglob(f"[!.]*{INTERVALS_ENDING}"))
    else:
        tables = [
            (files_with(p.with_suffix(".las")) or WellFiles(p.parent, p.stem, "run")).intervals
            for p in (expected, actual)
        ]
        wanted, found = (path if path.is_file() else None for path in tables)
        pairs = [(tables[1].name, wanted, found)]
    if not any(wanted for _, wanted, _ in pairs):
        raise ConfigError(
            f"{expected}: --intervals needs NAME{INTERVALS_ENDING} beside each expected LAS."
        )
    return pairs


def _paired(expected: Path, actual: Path, find: Callable[[Path], Iterable[Path]]) -> list[_Pair]:
    """The files that `find` gives in two folders, by name."""
    wanted, found = (
        {path.relative_to(top): path for path in find(top)} for top in (expected, actual)
    )
    return [(name.as_posix(), wanted.get(name), found.get(name)) for name in sorted(wanted | found)]


def _compare_logs(
    name: str, expected: Path, actual: Path, rtol: float, atol: float
) -> Iterator[Check]:
    """A check of the depths and of each curve. A stale output counts as a difference."""
    if why := why_stale(actual):
        yield Check(name, "file", why)
    try:
        one, other = read_log(expected), read_log(actual)
    except InputError as error:
        yield Check(name, "file", str(error))
        return
    rows, other_rows, depth_difference = _shared_rows(one, other)
    yield Check(name, "depth", depth_difference)
    wanted, found = (
        {label.upper(): curve for label, curve in well.labelled_curves()} for well in (one, other)
    )
    later = _added_since(one)
    for label in {**wanted, **{label: c for label, c in found.items() if label not in later}}:
        if label not in wanted or label not in found:
            yield Check(name, label, "missing" if label in wanted else "not expected")
        else:
            differences = _differences(
                wanted[label], found[label], rows, other_rows, one, rtol, atol
            )
            yield Check(name, label, "; ".join(differences))


def _added_since(pinned: Well) -> set[str]:
    """The curves that thermlog did not yet write when this output was pinned."""
    version = re.search(r"^thermlog version: ([\d.]+)", "\n".join(pinned.provenance.get("run", ())))

    def number(text: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", text)]

    return {name for name, new in ADDED_IN.items() if version and number(new) > number(version[1])}


def _shared_rows(one: Well, other: Well) -> tuple[Array, Array, str]:
    """The rows of each at the depths that both have, and how their depths differ."""
    a, b, nothing = one.depth, other.depth, np.zeros(0, int)
    if one.depth_unit != other.depth_unit:
        return nothing, nothing, f"in {other.depth_unit.name}, expected {one.depth_unit.name}"
    size = min(len(a), len(b))
    apart = np.abs(a[:size] - b[:size]) > _SAME_DEPTH
    if len(a) == len(b) and not apart.any():
        return np.arange(size), np.arange(size), ""
    _, rows, other_rows = np.intersect1d(a.round(4), b.round(4), return_indices=True)
    differences = [f"{len(b)} rows, expected {len(a)}"] if len(a) != len(b) else []
    if apart.any():
        differences.append(
            f"row {apart.argmax() + 1} is at {b[apart.argmax()]:.9g}, expected "
            f"{a[apart.argmax()]:.9g}"
        )
    return rows, other_rows, "; ".join(differences)


def _differences(
    wanted: Curve,
    found: Curve,
    rows: Array,
    other_rows: Array,
    well: Well,
    rtol: float,
    atol: float,
) -> Iterator[str]:
    def place(index: np.intp) -> str:
        return f"{well.depth[rows][index]:.9g} {well.depth_unit.name}"

    if not is_same_unit(wanted.item.unit, found.item.unit):
        yield f"unit '{found.item.unit}', expected '{wanted.item.unit}'"
    if wanted.not_numeric or found.not_numeric:
        changed = np.strings.strip(wanted.text[rows]) != np.strings.strip(found.text[other_rows])
        if changed.any():
            yield (
                f"text differs in {changed.sum()} of {len(rows)} rows, first at "
                f"{place(changed.argmax())}"
            )
        return
    a, b = wanted.values[rows], found.values[other_rows]
    if (changed := np.isnan(a) != np.isnan(b)).any():
        yield (
            f"null in one file only in {changed.sum()} of {len(rows)} rows, first at "
            f"{place(changed.argmax())}"
        )
    gap = np.abs(b - a)
    if (beyond := _is_beyond(a, b, rtol, atol)).any():
        worst = np.where(beyond, gap, 0).argmax()
        yield (
            f"{beyond.sum()} of {len(rows)} values differ, worst by {gap[worst]:.4g} at "
            f"{place(worst)} ({b[worst]:.9g}, expected {a[worst]:.9g})"
        )


def _compare_tables(
    name: str, expected: Path, actual: Path, rtol: float, atol: float
) -> Iterator[Check]:
    """A check of each interval, over the columns of the expected table."""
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
                *((0, _SAME_DEPTH) if column in _PICKED_DEPTHS else (rtol, atol)),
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
    return bool(_is_beyond(np.array(a), np.array(b), rtol, atol))


def _is_beyond(wanted: Array, found: Array, rtol: float, atol: float) -> Array:
    """Where |found - wanted| exceeds atol + rtol |wanted|."""
    # The margin is for decimals that binary cannot hold, such as a step of exactly atol.
    return np.asarray(np.abs(found - wanted) > (atol + rtol * np.abs(wanted)) * (1 + 1e-9))
