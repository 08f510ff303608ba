"""The steps of a run, for a notebook or a script."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import astuple

from thermlog.base.errors import InputError
from thermlog.chain.interpret import run_chain
from thermlog.config import Config
from thermlog.files.las.result import result_las
from thermlog.files.tables.attach import with_tables
from thermlog.files.tables.equations import equations_for
from thermlog.files.wells import read_log
from thermlog.records.result import WellResult
from thermlog.records.well import Well
from thermlog.workdir.guard import Guard
from thermlog.workdir.write import write_files

if TYPE_CHECKING:
    import lasio
    import pandas as pd
    from matplotlib.figure import Figure


class Result(WellResult, frozen=True):
    """The outcome of `interpret`. `summary`, `warnings` and these two methods are public."""

    def to_dataframe(self) -> "pd.DataFrame":
        """The curves of the output LAS, indexed by depth, with their units in `attrs["units"]`."""
        from thermlog.files import objects

        return objects.to_dataframe(self)

    def to_lasio(self) -> "lasio.LASFile":
        """The output LAS, with its values unrounded."""
        from thermlog.files import objects

        return objects.to_lasio(self)


def read_well(
    path: str | Path,
    config: Config | None = None,
    *,
    tops: str | Path | Sequence[str | Path] | None = None,
    core: str | Path | None = None,
) -> Well:
    """Read a LAS file or a table of logs, with its rows of a tops table and a core table.

    `tops` may be a list of tables. The config matters only where it says how files are read.
    """
    config = config or Config()
    return with_tables(
        read_log(Path(path), config.units.get("depth"), config), config, _paths(tops), core
    )


def interpret(
    well: "Well | lasio.LASFile | pd.DataFrame",
    config: Config | None = None,
    *,
    units: Mapping[str, str] | None = None,
    tops: str | Path | Sequence[str | Path] | None = None,
    core: str | Path | None = None,
) -> Result:
    """Interpret the logs and compute TC. Raises InputError where no sample can have one.

    `units` gives the unit of each curve of a DataFrame or a LASFile that does not state it.
    """
    config = config or Config()
    if not isinstance(well, Well):
        from thermlog.files.objects import from_object

        well = with_tables(from_object(well, units or {}, config), config, _paths(tops), core)
    elif units:
        raise InputError("units is for a DataFrame or a LASFile. Set [units] in the config.")
    elif tops or core:
        well = with_tables(well, config, _paths(tops), core)
    return Result(*astuple(run_chain(well, config, cache(equations_for))))  # read once, not by zone


def write_las(result: WellResult, path: str | Path) -> None:
    """Write the input's header and curves, and the new curves, as LAS 2.0.

    It replaces any file at `path`, except an input of this well.
    """
    _write(path, result_las(result), result.well)


def plot_log(
    result: WellResult,
    path: str | Path | None = None,
    *,
    top: float | None = None,
    base: float | None = None,
    models: bool = False,
) -> "Figure":
    """Draw the depth plot, and save it if a path is given. Depths are in the well's unit.

    With `models`, each model's own TC gets a track.
    """
    from thermlog.plots.log_plot import log_figure
    from thermlog.plots.save import figure_bytes

    figure = log_figure(result, top, base, models)
    if path:
        kind = Path(path).suffix.lower().lstrip(".")
        _write(path, [figure_bytes(figure, kind)], result.well)
    return figure


def _paths(given: str | Path | Sequence[str | Path] | None) -> list[Path]:
    paths = [given] if isinstance(given, str | PathLike) else given or ()
    return [Path(each) for each in paths if each]


def _write(path: str | Path, content: Iterable[bytes], well: Well) -> None:
    """Replaces any file at the path, except an input of the well."""
    write_files({Path(path): content}, Guard(force=True).sparing(*well.inputs))
