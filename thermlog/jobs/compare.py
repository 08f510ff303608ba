"""`compare`: the differences between two logs or two folders, and between their interval tables."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.catalog import ADDED_IN
from thermlog.base.errors import ConfigError, InputError, suggest
from thermlog.base.notices import Notice
from thermlog.base.units import is_same_unit
from thermlog.files.numbers import parse_number
from thermlog.files.wells import read_log
from thermlog.jobs.batch.inputs import log_files
from thermlog.jobs.compare_origin import Origin, origin_of_log, origin_of_summary
from thermlog.jobs.workdir.folder import (
    INTERVALS_ENDING,
    INTERVALS_TABLE,
    Row,
    WellFiles,
    any_summary,
    files_with,
    table_rows,
    well_of,
)
from thermlog.jobs.workdir.freshness import stale_notices, why_stale
from thermlog.records.well import Curve, Well

_USUAL_TOLERANCE = 1e-4  # the last digit of TC
_SAME_DEPTH = 1e-4  # in the log's unit
_PICKED_DEPTHS = ("top", "base")  # given, not computed, so that no tolerance excuses them
_CODES = ("ROCK", "TC_MODEL", "TC_QC", "FUCHS_EQ", "LOADBEAR", "SEFF_QC")
# The curve behind each column of a table. Any other column is named as its curve is.
_COLUMNS = {
    "TC": "tc_(harmonic|arithmetic|std)|coverage",
    "ROCK": "rock_source|share_.+",
    "TC_MODEL": "model",
    "TEMP_MODEL": "temp_(top|mid|base|mean)",
    "TEMP_P10": "temp_.+_p10",
    "TEMP_P90": "temp_.+_p90",
    "TEMP_GRAD": "gradient",
}
# The sizes of the differences that are no share of a value, and that outrank all those that are.
_OF_FILE, _OF_DEPTH, _OF_CURVE = inf, 1e99, 1e98


class Tolerance(NamedTuple):
    """A value passes within atol + rtol |expected|. Of a curve of codes, `share` may change."""

    rtol: float
    atol: float
    share: float


class Rules(Struct, frozen=True):
    """What a call asks for: its tolerances, and any chosen curves with their own `rtol`."""

    rtol: float | None
    atol: float | None
    curves: Mapping[str, float | None]  # by name in upper case

    def tolerance(self, names: Sequence[str]) -> Tolerance | None:
        """That of a curve or column with these names; None if it was not chosen."""
        chosen = [self.curves[name] for name in names if name in self.curves]
        if self.curves and not chosen:
            return None
        rtol = next((each for each in chosen if each is not None), self.rtol)
        if rtol is None and self.atol is None:
            return Tolerance(_USUAL_TOLERANCE, _USUAL_TOLERANCE, 0)
        return Tolerance(rtol or 0, self.atol or 0, rtol or 0)


class Difference(NamedTuple):
    """A difference in words, and its size as a share of the usual value or of the samples."""

    size: float
    text: str


class Check(Struct, frozen=True):
    """One thing that was compared in one file: a curve, an interval, or the file itself."""

    file: str
    subject: str
    differences: Sequence[Difference] = ()

    @property
    def well(self) -> str:
        """The NAME that the file starts with, after any subfolder."""
        return well_of(self.file)

    @property
    def difference(self) -> str:
        """All the differences in words; empty where the two agree."""
        return "; ".join(each.text for each in self.differences)


class Comparison(Struct, frozen=True):
    """What a call found. It is filled in file by file."""

    checks: list[Check] = []
    origins: dict[WellFiles, tuple[Origin, Origin]] = {}  # expected and actual, by relative path
    names: set[str] = set()  # of the curves and columns that could have been chosen
    read: list[Path] = []
    stale: list[Notice] = []


class _Table(NamedTuple):
    """One well's intervals, from a table of its own or from intervals.csv."""

    path: Path
    files: WellFiles
    rows: list[Row]


def compare_files(expected: Path, actual: Path, rules: Rules, intervals: bool) -> Comparison:
    """Compares two logs, two interval tables or two folders.

    A file that only one side has is a difference. The tables are compared with `intervals`, and
    where no log is expected.
    """
    if expected.is_dir() != actual.is_dir():
        raise ConfigError("give two files or two folders, not one of each.")
    logs, result = _log_pairs(expected, actual), Comparison()
    tables = _table_pairs(expected, actual, not logs) if intervals or not logs else {}
    for name, (wanted, found) in logs.items():
        result.read.extend(filter(None, (wanted, found)))
        result.stale.extend(stale_notices(wanted) if wanted else ())
        result.checks.extend(
            _compare_logs(name, wanted, found, rules, result)
            if wanted and found
            else [_one_sided(name, "file", bool(wanted))]
        )
    for name, (one, other) in tables.items():
        result.read.extend(each.path for each in (one, other) if each)
        if not logs and other and (why := why_stale(other.files.las)):
            result.checks.append(Check(name, "file", [Difference(_OF_FILE, why)]))
        result.checks.extend(
            _compare_tables(name, one, other, rules, result)
            if one and other
            else [_one_sided(name, "file", bool(one))]
        )
    for name in rules.curves if result.names else ():
        if name not in result.names:
            hint = suggest(name, sorted(result.names))
            raise ConfigError(f"--curve {name}: no compared file has that curve or column. {hint}")
    return result


def _one_sided(file: str, subject: str, is_expected: bool) -> Check:
    size = _OF_FILE if subject == "file" else _OF_CURVE
    return Check(file, subject, [Difference(size, "missing" if is_expected else "not expected")])


def _log_pairs(expected: Path, actual: Path) -> dict[str, tuple[Path | None, Path | None]]:
    """The two files, or the logs of the two folders by name; none if no log is expected."""
    if not expected.is_dir():
        return {} if expected.name.endswith(INTERVALS_TABLE) else {actual.name: (expected, actual)}
    wanted, found = ({p.relative_to(top): p for p in log_files(top)} for top in (expected, actual))
    names = sorted(wanted | found) if wanted else ()
    return {name.as_posix(): (wanted.get(name), found.get(name)) for name in names}


def _table_pairs(
    expected: Path, actual: Path, alone: bool
) -> dict[str, tuple[_Table | None, _Table | None]]:
    """The tables in two folders, in two files or beside two logs. `alone` is without any logs."""
    if expected.is_dir():
        wanted, found = _own_tables(expected), _own_tables(actual)
        if alone:
            wanted, found = _joint_tables(expected) | wanted, found or _joint_tables(actual)
    elif expected.name == INTERVALS_TABLE:
        wanted, found = (_split_by_well(path, path.parent) for path in (expected, actual))
    else:
        paths = [path if alone else _files_of(path).intervals for path in (expected, actual)]
        wanted, found = ({paths[1].name: _own_table(p)} if p.is_file() else {} for p in paths)
    if not wanted:
        raise ConfigError(
            f"{expected}: no LAS file, other log or interval table there, so nothing to compare."
            if alone
            else f"{expected}: --intervals needs NAME{INTERVALS_ENDING} beside each expected LAS."
        )
    if alone:  # intervals.csv says nothing of `heatflow`, whose tables may lie in the same folder
        commands = {table.files.command for table in wanted.values()}
        found = {k: t for k, t in found.items() if k in wanted or t.files.command in commands}
    return {name: (wanted.get(name), found.get(name)) for name in sorted(wanted | found)}


def _own_tables(folder: Path) -> dict[str, _Table]:
    """Each NAME_intervals.csv in the folder and below it."""
    paths = folder.rglob(f"[!.]*{INTERVALS_ENDING}")
    return {path.relative_to(folder).as_posix(): _own_table(path) for path in paths}


def _joint_tables(folder: Path) -> dict[str, _Table]:
    """The same, from the rows of each intervals.csv."""
    split = (_split_by_well(path, folder) for path in folder.rglob(INTERVALS_TABLE))
    return {name: table for tables in split for name, table in tables.items()}


def _own_table(path: Path) -> _Table:
    stem = path.name.removesuffix(INTERVALS_ENDING)
    rows = table_rows(path, "interval")
    if rows and "temp_mid" in rows[0]:
        return _Table(path, WellFiles(path.parent, stem.removesuffix("_temp"), "heatflow"), rows)
    return _Table(path, WellFiles(path.parent, stem, "run"), rows)


def _split_by_well(path: Path, top: Path) -> dict[str, _Table]:
    """The rows of intervals.csv, under the name of each well's own table."""
    tables: dict[str, _Table] = {}
    for row in table_rows(path, "output", "interval"):
        files = WellFiles(path.parent, row["output"], "run")
        name = (path.parent.relative_to(top) / files.intervals.name).as_posix()
        table = tables.setdefault(name, _Table(path, files, []))
        table.rows.append({column: cell for column, cell in row.items() if column != "output"})
    return tables


def _files_of(log: Path) -> WellFiles:
    return files_with(log.with_suffix(".las")) or WellFiles(log.parent, log.stem, "run")


def _compare_logs(
    name: str, expected: Path, actual: Path, rules: Rules, result: Comparison
) -> Iterator[Check]:
    """A check of the depths and of each chosen curve. A stale output counts as a difference."""
    if why := why_stale(actual):
        yield Check(name, "file", [Difference(_OF_FILE, why)])
    try:
        one, other = read_log(expected), read_log(actual)
    except InputError as error:
        yield Check(name, "file", [Difference(_OF_FILE, str(error))])
        return
    result.origins[_files_of(Path(name))] = origin_of_log(one), origin_of_log(other)
    rows, other_rows, depths = _shared_rows(one, other)
    yield Check(name, "depth", [Difference(_OF_DEPTH, depths)] if depths else [])
    wanted, found = (
        {label.upper(): curve for label, curve in well.labelled_curves()} for well in (one, other)
    )
    later = _added_since(one) - rules.curves.keys()
    for label in {**wanted, **{label: c for label, c in found.items() if label not in later}}:
        names = label, re.sub(r"(_TL)+$|:\d+$", "", label)
        result.names.update(names)
        if not (tolerance := rules.tolerance(names)):
            continue
        if label not in wanted or label not in found:
            yield _one_sided(name, label, label in wanted)
        else:
            curves, is_codes = (wanted[label], found[label]), names[1] in _CODES
            differences = _differences(*curves, rows, other_rows, one, tolerance, is_codes)
            yield Check(name, label, list(differences))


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
    tolerance: Tolerance,
    is_codes: bool,
) -> Iterator[Difference]:
    def place(index: np.intp) -> str:
        return f"{well.depth[rows][index]:.9g} {well.depth_unit.name}"

    def in_rows(what: str, changed: Array, detail: str = "") -> Difference:
        text = f"{what} in {changed.sum()} of {len(rows)} rows{detail}"
        return Difference(changed.mean(), f"{text}, first at {place(changed.argmax())}")

    if not is_same_unit(wanted.item.unit, found.item.unit):
        yield Difference(_OF_CURVE, f"unit '{found.item.unit}', expected '{wanted.item.unit}'")
    if wanted.not_numeric or found.not_numeric:
        one, other = (np.strings.strip(curve.text, b' "') for curve in (wanted, found))
        changed = one[rows] != other[other_rows]
        if changed.sum() > is_codes * tolerance.share * len(rows):
            yield in_rows("text differs", changed)
        return
    a, b = wanted.values[rows], found.values[other_rows]
    one_null = np.isnan(a) != np.isnan(b)
    if is_codes:
        changed = one_null | _is_beyond(a, b, 0, tolerance.atol)
        if changed.any() and changed.mean() > tolerance.share:
            yield in_rows("the code differs", changed, f" ({100 * changed.mean():.3g} %)")
        return
    if one_null.any():
        yield in_rows("null in one file only", one_null)
    gap = np.abs(b - a)
    if (beyond := _is_beyond(a, b, tolerance.rtol, tolerance.atol)).any():
        worst = np.where(beyond, gap, 0).argmax()
        yield Difference(
            gap[worst] / _usual_size(a),
            f"{beyond.sum()} of {len(rows)} values differ, worst by {gap[worst]:.4g} at "
            f"{place(worst)} ({b[worst]:.9g}, expected {a[worst]:.9g})",
        )


def _usual_size(values: Array) -> float:
    """The mean size of some values, or 1 if all are zero. One near zero would make a poor scale."""
    return float(np.nanmean(np.abs(values))) or 1.0


def _compare_tables(
    name: str, expected: _Table, actual: _Table, rules: Rules, result: Comparison
) -> Iterator[Check]:
    """A check of each interval, over the chosen columns of the expected table."""
    one, other = (origin_of_summary(any_summary(each.files)) for each in (expected, actual))
    result.origins.setdefault(actual.files._replace(folder=Path(name).parent), (one, other))
    tolerances = {}
    for column in expected.rows[0] if expected.rows else ():
        curves = (curve for curve, columns in _COLUMNS.items() if re.fullmatch(columns, column))
        names = column.upper(), *curves
        result.names.update(names)
        if column in _PICKED_DEPTHS:
            tolerances[column] = Tolerance(0, _SAME_DEPTH, 0)
        elif tolerance := rules.tolerance(names):
            # A rock's share may move by as much as the share of ROCK's samples that may change.
            slack = tolerance.share * ("ROCK" in names)
            tolerances[column] = tolerance._replace(atol=max(tolerance.atol, slack))
    wanted, found = _by_interval(expected.rows), _by_interval(actual.rows)
    for label in wanted | found:
        if label not in wanted or label not in found:
            yield _one_sided(name, label, label in wanted)
            continue
        cells = (
            _cell_difference(column, wanted[label], found[label], tolerance, expected.rows)
            for column, tolerance in tolerances.items()
        )
        yield Check(name, label, list(filter(None, cells)))


def _by_interval(table: Sequence[Row]) -> dict[str, Row]:
    seen: Counter[str] = Counter()
    rows = {}
    for row in table:
        name = row["interval"]
        seen[name] += 1
        rows[name + f" ({seen[name]})" * (seen[name] > 1)] = row
    return rows


def _cell_difference(
    column: str, wanted: Row, found: Row, tolerance: Tolerance, table: Sequence[Row]
) -> Difference | None:
    """How two rows differ in one column; None if they agree. `table` is the expected one."""
    cell, other = wanted[column], found.get(column, "")
    text = f"{column} {other or 'blank'}, expected {cell or 'blank'}"
    a, b = parse_number(cell), parse_number(other)
    if a is None or b is None:
        return Difference(1, text) if cell != other else None
    if not _is_beyond(np.array(a), np.array(b), tolerance.rtol, tolerance.atol):
        return None
    if column in _PICKED_DEPTHS:  # a moved top moves the base above it too, and is the cause
        return Difference(_OF_DEPTH if column == "top" else _OF_CURVE, text)
    usual = _usual_size(np.array([parse_number(row[column]) for row in table], float))
    return Difference(abs(b - a) / (1 if column.startswith("share_") else usual), text)


def _is_beyond(wanted: Array, found: Array, rtol: float, atol: float) -> Array:
    """Where |found - wanted| exceeds atol + rtol |wanted|."""
    # The margin is for decimals that binary cannot hold, such as a step of exactly atol.
    return np.asarray(np.abs(found - wanted) > (atol + rtol * np.abs(wanted)) * (1 + 1e-9))
