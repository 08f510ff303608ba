"""Reads a table of measured temperatures: logs, drill-stem tests and bottom-hole readings."""

import re
from pathlib import Path

import numpy as np

from thermlog.base.arrays import Array, percentile
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import LOGS
from thermlog.base.units import UNITS, Unit, find_unit
from thermlog.config import Config
from thermlog.files.tables.headings import Heading, column
from thermlog.files.tables.naming import Naming
from thermlog.files.tables.profiles import checked_points, table_for
from thermlog.files.tables.table import Table
from thermlog.notices import Kind, warn
from thermlog.records.measurements import Temperatures
from thermlog.records.well import Well

_BHT = "(bht|bottomhole(temp(erature)?)?)"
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
    "shut_in": column("shut-in", f"shutin{_TIME} (time|hours)sincecirc(ulation)?{_TIME} tsc"),
    "circulation": column("circulation", f"circ(ulation|ulating)?{_TIME}"),
    "error": column("error", f"{_TEMP}?(err(or)?|sigma|uncertainty|sd)", "temperature"),
}
_KINDS = {
    "log": "(temp(erature)?)?log",
    "dst": r"dst\d*|drillstem(test)?",
    "bht": f"{_RAW}{_BHT}{_RAW}",
    "corrected": f"{_TRUE}{_BHT}|{_BHT}{_TRUE}|horner{_TEMP}?|{_TEMP}horner",
}
_HOURS = {"(h|hrs?|hours?|-)?": 1, "min(s|utes?)?": 1 / 60, "d(ays?)?": 24}


def read_temperature_table(
    path: Path, well: Well, given_unit: str | None, config: Config | None = None
) -> Temperatures:
    """The well's readings in degC at depths in m, with their errors in K and times in hours.

    `given_unit` overrides the table's unit of temperature.
    """
    headless = [Heading("temperature", "temperature", "degC")]
    table, depth = table_for(
        well, path, _COLUMNS, "value", headless, Naming.of("temperature", config)
    )
    values = table.numbers("value")
    stated = None if given_unit else table.unit("value", "temperature")
    unit = temperature_unit(table.where, stated, values, given_unit)
    values = unit.convert(values)
    checked_points(table, depth, values, LOGS["temperature"].possible, "degC")
    error_unit = ("error" in table and table.unit("error", "temperature")) or unit
    return Temperatures(
        table.where,
        depth,
        values,
        _kinds(table),
        _positive(table, "error") * error_unit.factor,
        _hours(table, "shut_in"),
        _hours(table, "circulation"),
    ).in_order()


def temperature_unit(where: str, stated: Unit | None, values: Array, given: str | None) -> Unit:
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


def _kinds(table: Table) -> Array:
    """The kind of each reading, from its own cell or else from the temperature heading.

    A reading of no stated kind that has a shut-in time is a bottom-hole temperature.
    """
    words, rows = np.unique(table.texts("kind"), return_inverse=True)
    if unknown := [word for word in words.tolist() if word and not _kind(word)]:
        warn(
            Kind.DATA_LEFT_OUT,
            f"{table.where}: '{unknown[0]}' is no kind of temperature, so counts as unstated.",
            f"Write one of {', '.join(_KINDS)}.",
        )
    heading = table.heading("value").plain
    kinds = np.array([_kind(word) or _kind(heading) for word in words.tolist()])[rows]
    kinds = np.where((kinds == "") & (table.numbers("shut_in") > 0), "bht", kinds)
    is_true = bool(re.search(_TRUE, heading.replace("uncorrected", "")))
    return np.where((kinds == "bht") & is_true, "corrected", kinds)


def _positive(table: Table, key: str) -> Array:
    """A column's numbers. Raises InputError where one is zero or negative."""
    values = table.numbers(key)
    if (values <= 0).any():
        message = f"'{table.heading(key).text}' must be above zero, or left empty."
        raise table.error(int((values <= 0).argmax()), message)
    return values


def _hours(table: Table, key: str) -> Array:
    """A column of durations in hours; NaN where empty."""
    unit = table.heading(key).unit.lower() if key in table else ""
    for names, factor in _HOURS.items():
        if re.fullmatch(names, unit):
            return _positive(table, key) * factor
    raise InputError(f"{table.where}: the unit of '{table.heading(key).text}' is not h, min or d.")
