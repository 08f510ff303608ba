"""Reads measured temperatures from a table or from a temperature log."""

from pathlib import Path

import numpy as np
from msgspec.structs import replace

from thermlog.base.errors import InputError
from thermlog.base.log_kinds import LOGS
from thermlog.base.units import find_unit
from thermlog.config import Config
from thermlog.files.formats import is_workbook
from thermlog.files.tables.headings import DEPTH
from thermlog.files.tables.naming import Naming
from thermlog.files.tables.read import read_tables
from thermlog.files.tables.temperatures import read_temperature_table, temperature_unit
from thermlog.files.tables.well_column import may_name_wells
from thermlog.files.tables.well_rows import WELL_COLUMNS
from thermlog.files.text import read_bytes
from thermlog.files.wells import is_log_file, read_log
from thermlog.logs.candidates import candidates
from thermlog.notices import Kind, repeat, warn
from thermlog.records.measurements import Points
from thermlog.records.well import Well


def read_temperatures(path: Path, well: Well, config: Config) -> Points:
    """The well's measured temperatures in degC, at measured depths in m."""
    given = config.units.get("temperature")
    if not is_log_file(path):
        return read_temperature_table(path, well, given, config)
    log = read_log(path)
    repeat(log.notices)
    curves = [each.curve for each in candidates(log, "temperature", config)]
    curves += filter(None, [log.own_curve("TEMP_MODEL")])
    curve = next((each for each in curves if not np.isnan(each.values).all()), None)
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
    values = temperature_unit(path.name, stated, curve.values, given).convert(curve.values)
    low, high = LOGS["temperature"].possible
    if (wrong := (values < low) | (values > high)).any():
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
    return Points.sorted(path.name, log.depth * log.depth_unit.factor, values)


def names_no_well(path: Path, naming: Naming) -> bool:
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
