"""Reads measured temperatures from tables and logs, and decides which of a call's are a well's."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, percentile
from thermlog.base.config import Config
from thermlog.base.errors import InputError, NoRowsError
from thermlog.base.log_kinds import LOGS
from thermlog.base.notices import Kind, Notice, collecting, counted, repeat, some_of, warn
from thermlog.base.units import UNITS, Unit, days, duration, find_unit
from thermlog.files.tables.headings import DEPTH, Heading, Naming, column
from thermlog.files.tables.profiles import checked_values, table_for, tables_of_points
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.table import AS_WRITTEN, Table
from thermlog.files.tables.well_rows import WELL_COLUMNS, may_name_wells
from thermlog.files.text import file_sha256, is_workbook, read_bytes
from thermlog.files.wells import is_log_file, read_log
from thermlog.records.measurements import Points, Temperatures
from thermlog.records.well import Well
from thermlog.well.header import as_temperatures
from thermlog.well.logs.candidates import candidates

# Words of a file's name that tell what it holds, and not which well it is from.
_CONTENT_WORDS = re.compile(
    r"(?<![^\W_])(temp(erature)?s?(log)?|t|logs?|bhts?|dsts?|measured|readings|data|profile"
    r"|corrected|equilibrium|run[ _-]?\d+|(19|20)\d\d-\d\d-\d\d)(?![^\W_])",
    re.IGNORECASE,
)


# Also the maximum recorded temperature, alone or as in "BHT or MRT".
_BHT = "((bht|mrt|bottomhole(temp(erature)?)?|max(imum)?rec(orded)?temp(erature)?)(or)?)+"
_TEMP = f"(temp(erature)?|{_BHT}|t)"
# Words for a temperature that was corrected to that of the undisturbed formation.
_TRUE = "(corr(ected)?|horner|formation|equilibrium|static)"
_RAW = "(measured|raw|uncorrected)?"
_TIME = "(time|duration)?(h|hrs?|hours)?"
_COLUMNS = {
    "value": column(
        "temperature", f"{_TRUE}{_TEMP} {_TEMP}{_TRUE} {_RAW}{_TEMP}{_RAW}", "temperature"
    ),
    "kind": column("kind", "kind (measurement|reading|data|test)?type"),
    "shut_in": column(
        "shut-in",
        rf"shutin{_TIME} (time|hours)sincecirc(ulation)?{_TIME} tsc(or\w+|timesince\w+)?{_TIME}",
        "duration",
    ),
    "circulation": column("circulation", f"circ(ulation|ulating)?{_TIME}", "duration"),
    "error": column("error", f"{_TEMP}?(err(or)?|sigma|uncertainty|sd)", "temperature_step"),
    "date": column("date", "(log(ging)?|survey|run|measurement)?date(time|logged|measured)?"),
    "misrun": column("misrun", "(dst|test)?misrun(flag|ind(icator)?)?"),
    "run": column("run", "(log(ging)?)?run(no|number)?"),
    "temperature unit": column("temperature unit", f"{_TEMP}?units?"),
}
_KINDS = {
    "log": "(temp(erature)?)?log",
    "dst": r"dst\d*|drillstem(test)?",
    "bht": f"{_RAW}{_BHT}{_RAW}",
    "corrected": f"{_TRUE}{_BHT}|{_BHT}{_TRUE}|horner{_TEMP}?|{_TEMP}horner",
}
_YES = ("y", "yes", "true", "1", "x", "misrun")
_EVERYWHERE = (-np.inf, np.inf)
_DEEPEST_ZERO = 200  # m; below this, a lone temperature of 0 stands for none
_FEWEST_IN_LOG = 9  # depths; fewer are single readings, each of which counts


class TemperatureFiles:
    """The files of `--temperature`. A table with a column of wells serves each well in it.

    One file that names no well serves every well. If there are several, or with `by_name_only`,
    each serves only the well whose name it bears: in its header, as its own name, or as its
    folder's.
    """

    def __init__(self, paths: Sequence[Path], config: Config, by_name_only: bool) -> None:
        self.paths = paths
        naming = Naming.of("temperature", config)
        borne = {path: _names_borne(path.absolute(), file_sha256(path), naming) for path in paths}
        self.unnamed = [path for path in paths if borne[path]]
        self.by_name = by_name_only or len(self.unnamed) > 1
        self._names = {path: borne[path] for path in self.unnamed if self.by_name}

    def label(self, path: Path) -> str:
        """The file's name, with its folder's if another file has the same."""
        is_shared = sum(each.name == path.name for each in self.paths) > 1
        return f"{path.absolute().parent.name}/{path.name}" if is_shared else path.name

    def read(
        self, well: Well, config: Config, only_well: bool, window: Sequence[float] = _EVERYWHERE
    ) -> tuple[dict[str, Points], list[Notice]]:
        """The well's readings by the label of their file, and why the other files gave none.

        The `only_well` of a call takes all the files that name no well, unless one bears its name.
        """
        others = [
            path for path, names in self._names.items() if not any(map(well.is_called, names))
        ]
        if only_well and others and others == self.unnamed:
            text = f"{some_of(others, 4)} name no well, and were all used for '{well.name}'."
            warn(Kind.TABLE_NAMES_NO_WELL, text, "Check that they are meant.")
            others = []
        found, lacking = {}, list[Notice]()
        for path in (path for path in self.paths if path not in others):
            with collecting() as notices:
                try:
                    found[self.label(path)] = read_temperatures(path, well, config, window)
                except NoRowsError:
                    lacking += notices
                    continue
            repeat(notices)
        return found, lacking


@lru_cache(maxsize=100_000)
def _names_borne(path: Path, _sha256: str, naming: Naming) -> tuple[str, ...]:
    """The names of the well that a whole file may be from; none if its rows name their wells.

    A file is read for this once in a process, however many wells ask.
    """
    if not _names_no_well(path, naming):
        return ()
    rest = _CONTENT_WORDS.sub("", path.stem)
    names = path.stem, rest if re.search(r"[^\W_]", rest) else path.parent.name
    with collecting():
        return (*filter(None, read_log(path).identity), *names) if is_log_file(path) else names


def _names_no_well(path: Path, naming: Naming) -> bool:
    """Whether a file of temperatures lacks a way to say which well each reading is from."""
    if is_log_file(path):
        return True
    own = tuple(pair for pair in naming.headings if pair[0] in ("well", "uwi"))
    wanted = {**WELL_COLUMNS, "depth": DEPTH}
    try:
        tables = read_tables(path, wanted, ["well|uwi|depth"], naming=replace(naming, headings=own))
    except InputError:  # no such column; a workbook may still have a sheet for each well
        return not is_workbook(read_bytes(path))
    return not may_name_wells(tables)


def read_temperatures(
    path: Path, well: Well, config: Config, window: Sequence[float] = _EVERYWHERE
) -> Points:
    """The well's measured temperatures in degC, at measured depths in m.

    An impossible one is an error between the depths of `window`, and elsewhere is left out.
    """
    given = config.units.get("temperature")
    if not is_log_file(path):
        return read_temperature_table(path, well, given, config, window)
    log = read_log(path)
    repeat(log.notices)
    curves = [each.curve for each in candidates(log, "temperature", config)]
    curves += filter(None, [log.own_curve("TEMP_MODEL")])
    curve = next((each for each in curves if not np.isnan(each.values).all()), None)
    if not curve and log.tests:
        return as_temperatures(path.name, log.tests)
    if not curve:
        raise InputError(
            f"{path}: no temperature curve. Name it as in --set curves.temperature=NAME."
        )
    # A space in or before the unit moves its rest into the value field.
    label = curve.item.unit + curve.item.value
    stated = find_unit("temperature", label) or find_unit("temperature", curve.item.unit)
    if curve.item.unit and not stated and not given:
        raise InputError(
            f"{path}: the unit '{curve.item.unit}' of {curve.name} is not known. Give it as in "
            "--set units.temperature=degC (or degF, K)."
        )
    values = _temperature_unit(path.name, stated, curve.values, given).convert(curve.values)
    low, high = LOGS["temperature"].possible
    depth, wrong = log.depth * log.depth_unit.factor, (values < low) | (values > high)
    if (spare := wrong & ((depth < window[0]) | (depth > window[1]))).any():
        text = (
            f"{path.name}: {spare.sum()} impossible values beyond the fitted depths were left out."
        )
        warn(Kind.DATA_LEFT_OUT, text)
        values, wrong = np.where(spare, np.nan, values), wrong & ~spare
    if wrong.any():
        raise InputError(
            f"{path}: {curve.name} reads {values[wrong][0]:g} degC at {log.depth[wrong][0]:g} "
            f"{log.depth_unit.name}. Correct it, or set units.temperature."
        )
    datums = [each.value("LMF") for each in (well, log)]
    datums_differ = all(datums) and datums[0][0].upper() != datums[1][0].upper()
    if datums_differ and not config.heatflow.temperature_shift:
        warn(
            Kind.DATUM_UNUSED,
            "The log is measured from {} and the temperature from {}.".format(*datums),
            "Set heatflow.temperature_shift to the log depth of the latter, positive if "
            "it is lower.",
        )
    return Points.sorted(path.name, depth, values)


def temperature_tables(path: Path, config: Config | None) -> list[Table]:
    """The tables of temperatures in a file, for all its wells."""
    headless = [Heading("temperature", "temperature", "degC")]
    return tables_of_points(path, _COLUMNS, headless, Naming.of("temperature", config))


def read_temperature_table(
    path: Path,
    well: Well,
    given_unit: str | None,
    config: Config | None = None,
    window: Sequence[float] = _EVERYWHERE,
) -> Temperatures:
    """The well's readings in degC at depths in m, with their errors in K and times in hours.

    `given_unit` overrides the table's unit of temperature.
    """
    table, depth = table_for(well, path, temperature_tables(path, config))
    is_spare = (depth < window[0]) | (depth > window[1])
    table = replace(table, spare_lines=set(np.array(table.lines)[is_spare].tolist()))
    kinds = _kinds(table, config.heatflow.temperature_kind if config else None)
    written = _without_zeros(table.values("value", AS_WRITTEN), depth, kinds)
    stated = None if given_unit else table.unit("value")
    unit = _temperature_unit(table.where, stated, written, given_unit)
    values = checked_values(
        table, depth, unit.convert(written), LOGS["temperature"].possible, "degC"
    )
    has_unit = "error" in table and table.heading("error").unit
    error = table.values("error", None if has_unit else replace(unit, offset=0))
    readings = Temperatures(
        table.where,
        depth,
        values,
        _without_misruns(table, kinds),
        table.positive("error", error),
        _hours(table, "shut_in"),
        _hours(table, "circulation"),
    )
    return readings.take(~_superseded(table, readings) & ~_repeated(table, readings)).in_order()


def _repeated(table: Table, readings: Temperatures) -> Array:
    """A mask of the rows that repeat an earlier one. Another time, date or run is no repeat."""
    numbers = readings.depth, readings.values, readings.shut_in
    labels = readings.kind, table.texts("date"), table.texts("run")
    keys = [np.unique(each, return_inverse=True)[1] for each in (*numbers, *labels)]
    repeated = ~np.isnan(readings.values)
    repeated[np.unique(keys, axis=1, return_index=True)[1]] = False
    if repeated.any():
        warn(
            Kind.READINGS_REPEATED,
            f"{table.where} repeats {counted(int(repeated.sum()), 'reading')}, first on line "
            f"{table.lines[repeated.argmax()]}. Each counts once.",
        )
    return repeated


def _without_zeros(written: Array, depth: Array, kinds: Array) -> Array:
    """The temperatures, with NaN where an archive's 0 stands for no reading, or for no depth.

    A deep 0 is believed only beside other readings near freezing.
    """
    is_cold = ((written != 0) & (np.abs(written) < 3) & (depth > _DEEPEST_ZERO / 2)).any()
    is_unknown = (written == 0) & (depth > _DEEPEST_ZERO) & ~is_cold
    return np.where(is_unknown | ((depth == 0) & np.isin(kinds, ("bht", "dst"))), np.nan, written)


def _superseded(table: Table, readings: Temperatures) -> Array:
    """A mask of each temperature log that a later one overlaps, since a hole settles with time.

    The logs are told apart by their date, or else by their run.
    """
    may_be_log = np.isin(readings.kind, ("", "log")) & ~np.isnan(readings.values)
    dropped, logs = np.zeros(len(may_be_log), bool), dict[str, Array]()
    for key in ("date", "run"):
        labels = np.array([re.sub(r"[ T]\d\d?:\d\d.*", "", text) for text in table.texts(key)])
        names, counts = np.unique(labels[may_be_log], return_counts=True)
        each = {
            str(name): may_be_log & (labels == name) for name in names[counts >= _FEWEST_IN_LOG]
        }
        logs = {
            k: r for k, r in each.items() if k and len(set(readings.depth[r])) >= _FEWEST_IN_LOG
        }
        if len(logs) > 1:
            break
    spans = {name: np.sort(readings.depth[rows])[[0, -1]] for name, rows in logs.items()}
    for one, other in combinations(logs, 2):
        shared = min(spans[one][1], spans[other][1]) - max(spans[one][0], spans[other][0])
        if shared > 0.5 * min(np.ptp(spans[one]), np.ptp(spans[other])):
            earlier, later = _in_time(table, one, other)
            dropped |= logs[earlier]
            warn(
                Kind.DATA_LEFT_OUT,
                f"{table.where}: the log of {key} {earlier} was left out for that of {later}, "
                "since a hole settles with time.",
                "To use the earlier one, give it alone.",
            )
    return dropped


def _in_time(table: Table, one: str, other: str) -> tuple[str, str]:
    """Two dates or run numbers, the earlier first. Raises InputError if their order is unclear."""
    first, second = (
        {"number": float(text)} if re.fullmatch(r"\d+(\.0*)?", text) else days(text)
        for text in (one, other)
    )
    in_order = {first[form] < second[form] for form in first.keys() & second.keys()}
    if len(in_order) != 1:
        raise InputError(
            f"{table.where} holds logs of '{one}' and of '{other}', and it is not clear which is "
            "the later. Write dates as 2021-03-01, or keep one log."
        )
    return (one, other) if in_order.pop() else (other, one)


def _temperature_unit(where: str, stated: Unit | None, values: Array, given: str | None) -> Unit:
    """The unit `given` by the user, or else the one `stated` in the file, or else degC.

    Raises InputError rather than assume degC where every value is above 250, as kelvin would be.
    """
    if unit := find_unit("temperature", given or "") or stated:
        return unit
    remedy = "State it in the file, or with --set units.temperature=degC (or degF, K)."
    if percentile(values, 0) > 250:
        raise InputError(f"{where}: the temperatures have no unit, and are high for degC. {remedy}")
    warn(Kind.UNIT_ASSUMED, f"{where} states no unit of temperature; degC was assumed.", remedy)
    return UNITS["temperature"][0]


def _kind(text: str) -> str:
    """The key of _KINDS that a word or heading stands for, or an empty string."""
    plain = re.sub(r"[\W_]", "", text.casefold())
    if plain == "corrected":
        return plain
    return next((kind for kind, names in _KINDS.items() if re.fullmatch(names, plain)), "")


def _kinds(table: Table, given: str | None) -> Array:
    """The kind of each reading, from its own cell, or else as `given`, or else from the heading.

    A reading of no stated kind that has a shut-in time is a bottom-hole temperature.
    """
    words, rows = np.unique(table.texts("kind"), return_inverse=True)
    unknown = [word for word in words.tolist() if word and not _kind(word)]
    if unknown and not given:
        warn(
            Kind.DATA_LEFT_OUT,
            f"{table.where}: '{unknown[0]}' is no kind of temperature, so counts as unstated.",
            f"Write one of {', '.join(_KINDS)}, or set heatflow.temperature_kind.",
        )
    heading = table.heading("value").plain
    kinds = np.array([_kind(word) or given or _kind(heading) for word in words.tolist()])[rows]
    kinds = np.where((kinds == "") & (_hours(table, "shut_in") > 0), "bht", kinds)
    is_true = bool(re.search(_TRUE, heading.replace("uncorrected", "")))
    return np.where((kinds == "bht") & is_true, "corrected", kinds)


def _without_misruns(table: Table, kinds: Array) -> Array:
    """The kinds, with none for a drill-stem test that is marked as a misrun."""
    marked = np.isin([text.casefold() for text in table.texts("misrun")], _YES)
    if (misrun := marked & np.isin(kinds, ("dst", ""))).any():
        warn(
            Kind.TEST_MISRUN,
            f"{table.where}, line {table.lines[misrun.argmax()]}: the test is marked as a misrun, "
            "so it may read too cold. It was used as a reading of no stated kind.",
            "Give it an error, or remove the row.",
        )
    return np.where(misrun, "", kinds)


def _hours(table: Table, key: str) -> Array:
    """Durations in hours; NaN where empty. A cell such as 06:30 is hours and minutes."""
    clock = np.array([duration(text) for text in table.texts(key)])
    plain = table.with_blanks(key, clock >= 0).values(key)
    return table.positive(key, first_known(clock, plain))
