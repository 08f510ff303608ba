"""The steps of a run, for a notebook or a script."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import astuple, replace

from thermlog.base.errors import InputError, LineError
from thermlog.base.units import find_unit
from thermlog.chain.interpret import run_chain
from thermlog.config import Config
from thermlog.files.las.result import result_las
from thermlog.files.tables.attach import with_tables
from thermlog.files.tables.equations import equations_for
from thermlog.files.wells import read_log
from thermlog.notices import collecting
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
    tops: str | Path | None = None,
    core: str | Path | None = None,
) -> Well:
    """Read a LAS file or a table of logs, with its rows of a tops table and a core table.

    The config matters only where it gives a depth unit, or the state of the core.
    """
    config = config or Config()
    return with_tables(read_log(Path(path), config.units.get("depth")), config, tops, core)


def interpret(
    well: "Well | lasio.LASFile | pd.DataFrame",
    config: Config | None = None,
    *,
    units: Mapping[str, str] | None = None,
    tops: str | Path | None = None,
    core: str | Path | None = None,
) -> Result:
    """Interpret the logs and compute TC. Raises InputError where no sample can have one.

    `units` gives the unit of each curve of a DataFrame or a LASFile that does not state it.
    """
    config = config or Config()
    if not isinstance(well, Well):
        well = with_tables(_as_well(well, units or {}, config), config, tops, core)
    elif units:
        raise InputError("units is for a DataFrame or a LASFile. Set [units] in the config.")
    elif tops or core:
        well = with_tables(well, config, tops, core)
    return Result(*astuple(run_chain(well, config, cache(equations_for))))  # read once, not by zone


def _as_well(
    logs: "lasio.LASFile | pd.DataFrame", units: Mapping[str, str], config: Config
) -> Well:
    from thermlog.files import objects

    # Told by name, so that neither library is imported for the other's sake.
    kinds = {kind.__name__ for kind in type(logs).__mro__} & {"DataFrame", "LASFile"}
    if not kinds or not hasattr(logs, "index" if "DataFrame" in kinds else "curves"):
        raise InputError(
            f"interpret takes a well, a lasio LASFile or a pandas DataFrame, not this "
            f"{type(logs).__name__}. Read a file with thermlog.read_well."
        )
    kind, given = kinds.pop(), find_unit("depth", config.units.get("depth", ""))
    read = objects.from_dataframe if kind == "DataFrame" else objects.from_lasio
    try:
        with collecting() as notices:
            well = read(logs, units, given)
    except LineError as error:
        raise InputError(f"{kind}: row {error.line}: {error.cause}") from None
    except InputError as error:
        raise InputError(f"{kind}: {error}") from None
    return replace(well, notices=tuple(notices))


def write_las(result: WellResult, path: str | Path) -> None:
    """Write the input's header and curves, and the new curves, as LAS 2.0."""
    write_files({Path(path): result_las(result)}, _guard(result))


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
        write_files({Path(path): [figure_bytes(figure, kind)]}, _guard(result))
    return figure


def _guard(result: WellResult) -> Guard:
    """A script names the very file, and so may replace any but an input."""
    return Guard(force=True).sparing(*result.well.inputs)
