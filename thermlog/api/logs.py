"""`read_well`, `interpret` and `write_las`: the steps of `run`."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import astuple

from thermlog.api.arguments import (
    AnyConfig,
    AnyTable,
    AnyTables,
    check_table,
    config_of,
    html_table,
    keys_given,
    rows_frame,
    table_file,
    table_files,
    unused,
)
from thermlog.api.checks import OUTPUT, Takes, checked, object_or_path
from thermlog.base.config.kinds import watching
from thermlog.base.errors import InputError
from thermlog.base.notices import Notice, counted, messages
from thermlog.conductivity.chain import run_chain
from thermlog.files.las.outputs import result_las
from thermlog.files.tables.attach import with_rows
from thermlog.files.tables.lab import equations_for
from thermlog.files.tables.lithology import with_own_rock
from thermlog.files.wells import read_log
from thermlog.jobs.workdir.guard import Guard
from thermlog.jobs.workdir.write import write_files
from thermlog.records.result import WellResult, in_file_order
from thermlog.records.summaries.tables import IntervalRow
from thermlog.records.well import Well

if TYPE_CHECKING:
    import lasio
    import pandas as pd

# The columns that a notebook shows.
_SHOWN = ["interval", "top", "base", "depth_unit", "coverage", "tc_harmonic", "rock"]


class Result(WellResult, frozen=True):
    """What `interpret` gives. Only the members below are public.

    Attributes
    ----------
    summary : dict
        The JSON of `run`.
    warnings : list of str
        The text of each warning.

    Methods
    -------
    to_dataframe(table="curves")
        The curves of the output LAS by depth, with their units in `attrs["units"]`. With
        "layers", the means of each formation and configured interval.
    to_lasio()
        The output LAS as a `lasio.LASFile`, with its values unrounded.

    Examples
    --------
    >>> import thermlog
    >>> result = thermlog.interpret(thermlog.read_well("sample_logs/sandstone.las"))
    >>> result.to_dataframe().attrs["units"]["TC"]
    'W/M/K'
    """

    _of_call: tuple[Notice, ...] = ()  # warnings that the well's JSON does not hold

    @property
    def warnings(self) -> list[str]:
        """The text of each warning."""
        return [*self.run_summary.warnings, *messages(self._of_call)]

    def to_dataframe(self, table: str = "curves") -> "pd.DataFrame":
        """The "curves" of the output LAS by depth, or the means of the "layers"."""
        from thermlog.files.objects import curves_frame

        check_table(table, "curves", "layers")
        if table == "layers":
            return rows_frame(IntervalRow, self.run_summary.intervals)
        return curves_frame(self.well, in_file_order(self.curves, self.order), "run")

    def to_lasio(self) -> "lasio.LASFile":
        """The output LAS, with its values unrounded."""
        from thermlog.files import objects

        return objects.to_lasio(self)

    def _headline(self) -> str:
        summary = self.run_summary
        return (
            f"{self.well.name}: harmonic mean TC {summary.tc.harmonic_mean:.2f} W/(m K) over "
            f"{summary.coverage:.0%} of the log, {counted(len(self.warnings), 'warning')}"
        )

    def __repr__(self) -> str:
        return f"<Result {self._headline()}>"

    def _repr_html_(self) -> str:
        return html_table(self._headline(), self.to_dataframe("layers")[_SHOWN], self.warnings)


@checked()
def read_well(
    path: str | Path,
    config: AnyConfig = None,
    *,
    tops: AnyTables = None,
    core: "AnyTable | None" = None,
    wells: "AnyTable | None" = None,
    lithology: AnyTables = None,
) -> Well:
    """Read a well's logs, with its rows of the tables that come with it.

    Parameters
    ----------
    path : path
        A LAS, DLIS, LIS or JSON file, or a table of logs.
    config : dict, Config or path, optional
        It matters only where it says how files are read.
    tops : path, DataFrame or a list of them, optional
        Formation tops, of one well or many.
    core : path or DataFrame, optional
        TC measured on core.
    wells : path or DataFrame, optional
        A table of wells, with their positions and datums.
    lithology : path, DataFrame or a list of them, optional
        The rock by depth or by formation: cuttings, words or minerals.

    Returns
    -------
    Well
        To be passed to `interpret`.

    Examples
    --------
    >>> import pandas as pd
    >>> import thermlog
    >>> tops = pd.DataFrame({"formation": ["Seal", "Reservoir"], "top (m)": [1500, 1550]})
    >>> well = thermlog.read_well("sample_logs/sandstone.las", tops=tops)
    """
    config = config_of(config)
    well = read_log(Path(path), config.units.get("depth"), config)
    tables = table_files(tops, "tops"), table_file(core, "core"), table_file(wells, "wells")
    return with_rows(well, config, *tables, table_files(lithology, "lithology"))


@checked(
    well=Takes(
        "a well, a path, a lasio LASFile or a pandas DataFrame",
        object_or_path("Well", "LASFile", "DataFrame"),
        InputError,
    )
)
def interpret(
    well: "Well | str | Path | lasio.LASFile | pd.DataFrame",
    config: AnyConfig = None,
    *,
    units: Mapping[str, str] | None = None,
    tops: AnyTables = None,
    core: "AnyTable | None" = None,
    wells: "AnyTable | None" = None,
    lithology: AnyTables = None,
) -> Result:
    """Interpret the logs and compute TC, as `thermlog run` does.

    Parameters
    ----------
    well : Well, path, lasio.LASFile or DataFrame
        What `read_well` gives or takes, or the logs themselves.
    config : dict, Config or path, optional
        The settings. A dict's keys may be nested or dotted.
    units : dict, optional
        The unit of each curve of a DataFrame or a LASFile that does not state it.
    tops, core, wells, lithology : path or DataFrame, optional
        As for `read_well`.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        Where no sample can have a TC.

    Examples
    --------
    >>> import thermlog
    >>> well = thermlog.read_well("sample_logs/sandstone.las")
    >>> result = thermlog.interpret(well, {"model": "fuchs"})
    >>> list(result.summary["models"])
    ['fuchs']
    """
    given, config = keys_given(config), config_of(config)
    tables = table_files(tops, "tops"), table_file(core, "core"), table_file(wells, "wells")
    rocks = table_files(lithology, "lithology")
    if units and isinstance(well, Well | str | Path):
        raise InputError("units is for a DataFrame or a LASFile. Set [units] in the config.")
    with watching() as read:
        if isinstance(well, str | Path):
            well = read_well(well, config, tops=tops, core=core, wells=wells, lithology=lithology)
        elif not isinstance(well, Well):
            from thermlog.files.objects import from_object

            well = with_rows(from_object(well, units or {}, config), config, *tables, rocks)
        elif any(tables) or rocks:
            well = with_rows(well, config, *tables, rocks)
        # The equations are read once, not by zone.
        result = run_chain(with_own_rock(well, config), config, cache(equations_for))
    return Result(*astuple(result), _of_call=tuple(unused("interpret", given, read)))  # type: ignore[misc]


@checked(path=OUTPUT)
def write_las(result: WellResult, path: str | Path) -> None:
    """Write the input's header and curves, and the new curves, as LAS 2.0.

    Parameters
    ----------
    result : Result
        What `interpret` gives.
    path : path
        Any file there is replaced, except an input of this well.

    Examples
    --------
    >>> import tempfile
    >>> import thermlog
    >>> result = thermlog.interpret(thermlog.read_well("sample_logs/sandstone.las"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     thermlog.write_las(result, f"{folder}/sandstone_tc.las")
    """
    write_sparing_inputs(path, result_las(result), result.well)


def write_sparing_inputs(path: str | Path, content: Iterable[bytes], well: Well) -> None:
    """Replaces any file at the path, except an input of the well."""
    write_files({Path(path): content}, Guard(force=True).sparing(*well.inputs))
