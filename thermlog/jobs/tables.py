"""Reads a call's tables before any well, so that a fault of a whole table is told only once.

A fault in one well's rows, or in its own sheet, fails that well alone.
"""

from collections.abc import Sequence
from pathlib import Path

from thermlog.base.config import Config
from thermlog.base.config.build import named_files
from thermlog.base.config.kinds import watching
from thermlog.files.tables.profiles import read_palaeoclimate
from thermlog.files.tables.survey import survey_tables
from thermlog.files.tables.table import Table
from thermlog.files.tables.tops import tops_tables
from thermlog.files.tables.wells import well_tables
from thermlog.files.temperatures import temperature_tables
from thermlog.files.wells import is_log_file, read_log


@watching()
def check_well_tables(tops: Sequence[Path], wells: Path | None, config: Config) -> None:
    """Raises InputError if the tops, the table of wells or the call's survey cannot be read."""
    for tables in tops_tables(tops, config).values():
        _check_units(tables, "depth", "top", "base")
    if wells:
        tables = well_tables(wells, config)
        _check_units(tables, "depth", *tables[0].found)
    if config.datum.survey and (survey := Path(config.datum.survey)):
        if is_log_file(survey):
            read_log(survey)
        else:
            _check_units(survey_tables(survey, config), "depth", "depth")


@watching()
def check_heat_tables(temperatures: Sequence[Path], config: Config) -> None:
    """Raises InputError if a table of temperatures or of past climate cannot be read."""
    for path in (path for path in temperatures if not is_log_file(path)):
        tables = temperature_tables(path, config)
        _check_units(tables, "depth", "depth")
        if not config.units.get("temperature"):
            _check_units(tables, "temperature", "value")
    for path in named_files(config, "heatflow"):
        read_palaeoclimate(str(path), config)


def _check_units(tables: Sequence[Table], quantity: str, *keys: str) -> None:
    """Raises InputError if one of these columns of a lone table has a unit that is not known."""
    table, *others = tables
    for key in () if others else keys:
        if key in table and key in table.columns and table.columns[key].quantity == quantity:
            table.at_rows([]).unit(
                key
            )  # of the heading, since wells may differ in a column of units
