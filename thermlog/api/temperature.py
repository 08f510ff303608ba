"""`heatflow`: the temperature and heat flow of one well."""

import hashlib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from msgspec.structs import replace

from thermlog.api.arguments import (
    AnyConfig,
    AnyDepth,
    AnyDepths,
    AnyTable,
    AnyTables,
    check_table,
    depths_given,
    html_table,
    is_frame,
    keys_given,
    range_given,
    rows_frame,
    table_file,
    table_files,
    unused,
)
from thermlog.api.checks import Takes, checked, object_or_path
from thermlog.base.config import Config
from thermlog.base.config.kinds import watching
from thermlog.base.errors import ConfigError, InputError
from thermlog.base.notices import Kind, Notice, collecting, counted, messages, repeat, warn
from thermlog.files.las.outputs import result_las, with_warnings
from thermlog.files.objects import curves_frame, from_object
from thermlog.files.tables.layers import as_layers_if_sparse, read_layers
from thermlog.files.text import MemoryFile, frame_file, one_line
from thermlog.jobs.heatflow import HeatJob
from thermlog.records.result import Profile, WellResult
from thermlog.records.summaries.base import plain
from thermlog.records.summaries.profiles import HeatSummary, TemperatureRow
from thermlog.records.well import Item, Well

if TYPE_CHECKING:
    import pandas as pd

# The columns that a notebook shows.
_SHOWN = ["interval", "top", "base", "depth_unit", "temp_mid", "temp_mid_p10", "temp_mid_p90"]
TcLog: TypeAlias = "WellResult | str | Path | pd.DataFrame"
TC_LOG = Takes(
    "a result of thermlog.interpret, a path or a DataFrame",
    object_or_path("WellResult", "DataFrame"),
    InputError,
)


@checked(result=TC_LOG)
def heatflow(
    result: TcLog,
    *,
    heat_flow: float | None = None,
    surface_temperature: float | None = None,
    temperature: AnyTables = None,
    at: AnyDepths = None,
    at_tvd: AnyDepths = None,
    top: AnyDepth = None,
    base: AnyDepth = None,
    tops: AnyTables = None,
    wells: "AnyTable | None" = None,
    config: AnyConfig = None,
) -> "HeatflowResult":
    """Model temperature from a heat flow, or find the heat flow from temperatures.

    It gives the numbers and warnings of `thermlog heatflow`, and writes no file.

    Parameters
    ----------
    result : Result, path or DataFrame
        A result of `interpret`, an output of `run`, a log with TC, or a table of layers. The
        settings, tops and survey of the first two carry over.
    heat_flow : float, optional
        At the surface, in mW/m2.
    surface_temperature : float, optional
        In degC.
    temperature : path, DataFrame or a list of them, optional
        Measured temperatures: a log, or a few points.
    at, at_tvd : float, str or a list of them, optional
        Depths to report, along the hole and vertical. A number is in the well's unit, unless
        `depth_unit` is set. A text may have a unit, as "6500ft".
    top, base : float or str, optional
        Fit only the measured temperatures between these depths, given like `at`.
    tops : path, DataFrame or a list of them, optional
        Formation tops, in place of the well's own.
    wells : path or DataFrame, optional
        A table of wells, with their datum, heat flow and temperatures.
    config : dict, Config or path, optional
        Settings that overrule those which carry over.

    Returns
    -------
    HeatflowResult
        `summary` is the command's JSON as a dict, and `warnings` a list of texts.
        `to_dataframe()` gives the curves by depth, and `to_dataframe("layers")` the table of
        layers.

    Examples
    --------
    Through 1 km of rock with a TC of 2 W/(m K), 60 mW/m2 warm the ground by 30 K.

    >>> import pandas as pd
    >>> import thermlog
    >>> layers = pd.DataFrame({"top (m)": [0], "base (m)": [1500], "tc": [2.0], "rhp": [0.0]})
    >>> plain = {"insitu.temperature": "none", "insitu.pressure": "none"}
    >>> heat = thermlog.heatflow(
    ...     layers, heat_flow=60, surface_temperature=10, at=1000, config=plain
    ... )
    >>> round(heat.summary["at"][0]["temp_model_degc"], 1)
    40.0
    """
    first, last = range_given(top, base)
    if (top, base) != (None, None) and temperature is None:
        raise ConfigError("top and base choose among the depths of temperature, which is missing.")
    boundary = {"heat_flow": heat_flow, "surface_temperature": surface_temperature}
    job = HeatJob(
        folder=Path(),
        alone=True,
        given=keys_given(config, **boundary),
        temperature=table_files(temperature, "temperature"),
        tops=table_files(tops, "tops"),
        wells=table_file(wells, "wells"),
        top=first,
        base=last,
        targets=depths_given(at),
        vertical_targets=depths_given(at_tvd),
    )
    with collecting() as notices, watching() as read:
        well, settings = opened(job, result)
        profile = job.solved(well, settings)
    advice = [
        *job.advice_on(1, [profile.summary.depth_unit], profile.summary.temperature_files),
        *job.unmatched(well.identities()),
        *unused("heatflow", job.given, read, **boundary),
    ]
    return HeatflowResult(profile, notices, advice)


class HeatflowResult:
    """One well's temperature. `heatflow` describes its members."""

    def __init__(
        self, profile: Profile[HeatSummary], notices: list[Notice], advice: Sequence[Notice] = ()
    ) -> None:
        self._profile, self._notices = profile, notices
        self.summary: dict[str, Any] = plain(with_warnings(profile.summary, "", notices))
        self.warnings: list[str] = messages([*notices, *advice])

    def to_dataframe(self, table: str = "curves") -> "pd.DataFrame":
        """The "curves" of the output LAS by depth, or the table of "layers"."""
        check_table(table, "curves", "layers")
        if table == "layers":
            return rows_frame(TemperatureRow, self._profile.summary.intervals)
        return curves_frame(self._profile.well, self._profile.at_rows(), "heatflow")

    def _headline(self) -> str:
        summary = self._profile.summary
        point = summary.at[0] if summary.at else summary.bottom
        return (
            f"{summary.well}: {summary.heat_flow_mw_m2:.1f} mW/m2, {point.temp_model_degc:.1f} "
            f"degC (P10 {point.temp_p10_degc:.1f}, P90 {point.temp_p90_degc:.1f}) at "
            f"{point.depth:g} {summary.depth_unit}, {counted(len(self.warnings), 'warning')}"
        )

    def __repr__(self) -> str:
        return f"<HeatflowResult {self._headline()}>"

    def _repr_html_(self) -> str:
        layers = self.to_dataframe("layers")[[*_SHOWN, "gradient", "tc_insitu", "extrapolated"]]
        return html_table(self._headline(), layers, self.warnings)


def opened(job: HeatJob, log: TcLog, name: str = "") -> tuple[Well, Config]:
    """The well with its rows of the job's tables, and its config. `name` replaces its own."""
    if isinstance(log, WellResult):
        # Through its LAS, so that the settings and the numbers are those of the commands.
        raw = b"".join(result_las(log))
        path = MemoryFile.holding(f"{log.well.path.stem}_tc.las", raw)
        well = job.parsed(path, raw, hashlib.sha256(raw).hexdigest())
    elif isinstance(log, str | PathLike):
        source = job.read(Path(log))
        repeat(source.stale)
        well = job.parsed(source.path, source.raw, source.digest)
    elif is_frame(log):
        well = _frame_well(log, job.config)
        if "thermlog" in log.attrs:  # it holds the curves of a result
            warn(
                Kind.SETTING_NOT_CARRIED,
                "A DataFrame does not hold the datum, survey, tops or settings of its result.",
                "Give the result itself, or give those again.",
            )
        name = name or str(log.attrs.get("well") or "")
    else:
        raise InputError(
            "a well with TC is a result of thermlog.interpret, a path or a DataFrame, not this "
            f"{type(log).__name__}."
        )
    if name:
        others = (item for item in well.header["W"] if item.mnemonic.upper() != "WELL")
        items = (Item("WELL", "", one_line(name), "Well"), *others)
        well = replace(well, header={**well.header, "W": items})
    return job.with_settings(well)


def _frame_well(frame: "pd.DataFrame", config: Config) -> Well:
    """The well of a table of layers, or of a log."""
    if "thermlog" not in frame.attrs:  # which marks the curves of a result
        file = frame_file(frame, "DataFrame")
        digest = hashlib.sha256(file.content).hexdigest()
        if layers := read_layers(file, file.content, digest, config):
            return layers
    return as_layers_if_sparse(from_object(frame, {}, config))
