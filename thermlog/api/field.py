"""`fit_field` and `predict`: all the wells of a field fitted as one, and wells not drilled yet."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thermlog.api.arguments import (
    AnyConfig,
    AnyDepths,
    AnyTable,
    AnyTables,
    check_table,
    depths_given,
    html_table,
    is_frame,
    keys_given,
    rows_frame,
    table_file,
    table_files,
    unused,
)
from thermlog.api.checks import Takes, checked, object_or_path, one_or_many
from thermlog.api.temperature import TC_LOG, HeatflowResult, TcLog, opened
from thermlog.base.config.kinds import watching
from thermlog.base.errors import InputError, ThermlogError
from thermlog.base.notices import collecting, counted, messages
from thermlog.jobs.batch.inputs import find_inputs
from thermlog.jobs.field import FieldJob
from thermlog.records.field import Prognosis
from thermlog.records.result import WellResult
from thermlog.records.summaries.base import plain
from thermlog.records.summaries.field import (
    CurveRow,
    FieldWellRow,
    PrognosisRow,
    PrognosisSummary,
    ReadingRow,
)
from thermlog.temperature.field.cells import field_profile, well_cells

if TYPE_CHECKING:
    import pandas as pd

    from thermlog.temperature.field.fit import FieldFit

# The columns that a notebook shows.
_SHOWN = ["well", "target", "depth", "tvd", "temp_model_degc", "temp_p10_degc", "temp_p90_degc"]


def _tc_logs(value: Any) -> Any:
    """One folder, or a list or dict. A wrong entry costs only that well, so it is not checked."""
    if isinstance(value, Mapping):
        return value
    found = one_or_many(lambda each: each, value)
    return found if isinstance(found, list) else TC_LOG.convert(found)


@checked(results=Takes("a folder, or a list or dict of wells with TC", _tc_logs, InputError))
def fit_field(
    results: "str | Path | Iterable[TcLog] | Mapping[str, TcLog]",
    *,
    heat_flow: float | None = None,
    surface_temperature: float | None = None,
    temperature: AnyTables = None,
    at: AnyDepths = None,
    at_tvd: AnyDepths = None,
    tops: AnyTables = None,
    wells: "AnyTable | None" = None,
    config: AnyConfig = None,
) -> "FieldResult":
    """Fit all the wells of a field as one, and check that fit blind.

    It gives the numbers and warnings of `thermlog heatflow --field`, and writes no file. A well
    that cannot be used is left out, and is named first in `warnings`.

    Parameters
    ----------
    results : path, list or dict
        A folder of outputs of `run`, or a list of wells as `heatflow` takes them. The keys of a
        dict become the wells' names, which the tables must then use.
    heat_flow : float, optional
        What is expected before the readings, in mW/m2.
    surface_temperature : float, optional
        In degC.
    temperature : path, DataFrame or a list of them, optional
        Measured temperatures. A DataFrame needs a column of wells.
    at, at_tvd : float, str or a list of them, optional
        Depths to report in each well, as for `heatflow`.
    tops : path, DataFrame or a list of them, optional
        Formation tops, in place of the wells' own.
    wells : path or DataFrame, optional
        A table of wells, with their positions, datums and temperatures.
    config : dict, Config or path, optional
        Settings that overrule those which carry over.

    Returns
    -------
    FieldResult
        `summary` is field.json as a dict, and `warnings` a list of the field's and then each
        well's. `to_dataframe()` gives the readings, and `to_dataframe("wells")` each well's heat
        flow. `wells` is a dict of what `heatflow` gives, by name; a repeated name is numbered.

    Examples
    --------
    >>> import thermlog
    >>> logs = [f"sample_field/{name}.las" for name in ("West-1", "Mid-2", "East-3")]
    >>> results = [thermlog.interpret(thermlog.read_well(log)) for log in logs]
    >>> fit = thermlog.fit_field(
    ...     results, wells="sample_field/well_facts.csv", temperature="sample_field/readings.csv"
    ... )
    >>> list(fit.wells)
    ['SYNTHETIC WEST-1', 'SYNTHETIC MID-2', 'SYNTHETIC EAST-3']
    >>> fit.to_dataframe()[["depth", "temp_measured"]].head(3).to_numpy().tolist()
    [[970.0, 44.3], [1880.0, 72.1], [2060.0, 74.9]]
    """
    boundary = {"heat_flow": heat_flow, "surface_temperature": surface_temperature}
    job = FieldJob(
        folder=Path(),
        given=keys_given(config, **boundary),
        temperature=table_files(temperature, "temperature"),
        tops=table_files(tops, "tops"),
        wells=table_file(wells, "wells"),
        targets=depths_given(at),
        vertical_targets=depths_given(at_tvd),
    )
    with watching() as read:
        fitted = _fitted(job, results)
    fitted.warnings += messages(unused("fit_field", job.given, read, **boundary))
    return fitted


def _fitted(job: FieldJob, results: Any) -> "FieldResult":
    job.check()
    read, failures = [], []
    names: list[str] = []  # by which the tables may refer to the wells, even those left out
    for number, (name, log) in enumerate(_named_logs(results, job), 1):
        try:
            with collecting() as notices:
                well, config = opened(job, log, name)
                names += well.identities()
                setup = job.setup(well, config)
                read.append((setup, well_cells(setup), notices))
        except ThermlogError as error:
            names.append(name)
            failures.append(f"{name or _label(log, number)} was left out of the fit: {error}")
    fit = job.fit([cells for _, cells, _ in read], failures)

    found: dict[str, HeatflowResult] = {}
    for (setup, _, earlier), solution in zip(read, fit.solutions, strict=True):
        name = _free_name(setup.well.name, found)
        try:
            with collecting(earlier) as notices:
                profile = field_profile(setup, solution)
            found[name] = HeatflowResult(profile, notices)
        except ThermlogError as error:
            failures.append(f"{name} is in the fit, but has no profile: {error}")
    units = {setup.well.depth_unit.name for setup, _, _ in read}
    taken = {file for setup, _, _ in read for file in setup.inputs.temperature_files}
    advice = messages([*job.advice_on(len(read), units, taken), *job.unmatched(names)])
    own = (f"{name}: {text}" for name, each in found.items() for text in each.warnings)
    return FieldResult(fit, found, [*failures, *fit.summary.warnings, *advice, *own])


@checked(fit=Takes("a result of fit_field or a folder", object_or_path("FieldResult"), InputError))
def predict(
    fit: "FieldResult | str | Path",
    wells: AnyTable,
    *,
    tops: AnyTables = None,
    at: AnyDepths = None,
    config: AnyConfig = None,
    lithology: AnyTables = None,
) -> "PredictResult":
    """Predict the temperature in wells that are not drilled yet.

    It gives the numbers and warnings of `thermlog predict`, and writes no file. A planned well's
    depths are in m along the hole, from its own zero.

    Parameters
    ----------
    fit : FieldResult or path
        What `fit_field` gives, or a folder with a current fit of `thermlog heatflow --field`.
    wells : path or DataFrame
        The planned wells: a name, a position and, if you like, a target depth, a datum, and a total
        depth with its final vertical depth.
    tops : path, DataFrame or a list of them, optional
        Their expected tops. A well with none takes its neighbours'.
    at : float, str or a list of them, optional
        More depths to report, in m or as "6500ft".
    config : dict, Config or path, optional
        Settings such as `datum.survey`. A key that a planned well cannot take is named in
        `warnings`.
    lithology : path, DataFrame or a list of them, optional
        Their expected rock, by depth along the hole or by formation.

    Returns
    -------
    PredictResult
        `summary` is prognosis.json as a dict, and `warnings` a list of the fit's and then each
        well's. `to_dataframe()` gives the targets, and `to_dataframe("curves")` each well's
        temperature from the surface down.

    Examples
    --------
    >>> import pandas as pd
    >>> import thermlog
    >>> logs = [f"sample_field/{name}.las" for name in ("West-1", "Mid-2")]
    >>> results = [thermlog.interpret(thermlog.read_well(log)) for log in logs]
    >>> fit = thermlog.fit_field(results, wells="sample_field/well_facts.csv")
    >>> planned = pd.DataFrame({"well": ["New-4"], "x": [3000], "y": [5000]})
    >>> targets = thermlog.predict(fit, planned, at=2000).to_dataframe().set_index("target")
    >>> print(60 < targets.loc["2000 m", "temp_model_degc"] < 80)
    True
    """
    from thermlog.jobs.predict import predicted

    if not (table := table_file(wells, "wells")):
        raise InputError("wells takes the table of planned wells, as a path or a DataFrame.")
    source = (fit._fit, fit._notices) if isinstance(fit, FieldResult) else Path(fit)
    given = keys_given(config)
    in_call = () if isinstance(config, str | PathLike) else given.keys()
    tables = table, table_files(tops, "tops"), table_files(lithology, "lithology")
    return PredictResult(*predicted(source, *tables, depths_given(at), given, in_call))


class FieldResult:
    """The fit of a field. `fit_field` describes its members."""

    def __init__(
        self, fit: "FieldFit", wells: dict[str, HeatflowResult], warnings: list[str]
    ) -> None:
        self._fit = fit
        self.summary: dict[str, Any] = plain(fit.summary)
        self.wells, self.warnings = wells, warnings
        self._notices = {name: well._notices for name, well in wells.items()}

    def to_dataframe(self, table: str = "readings") -> "pd.DataFrame":
        """The "readings", measured, fitted and predicted blind, or the heat flow of the "wells"."""
        check_table(table, "readings", "wells")
        if table == "wells":
            return rows_frame(FieldWellRow, self._fit.summary.wells)
        return rows_frame(ReadingRow, self._fit.readings)

    def _headline(self) -> str:
        summary = self._fit.summary
        blind = f", {summary.blind.mean_error_k:.1f} K off blind" if summary.blind else ""
        return (
            f"{counted(len(summary.wells), 'well')}: {summary.heat_flow_mw_m2:.1f} +- "
            f"{summary.uncertainty_mw_m2:.1f} mW/m2{blind}, "
            f"{counted(len(self.warnings), 'warning')}"
        )

    def __repr__(self) -> str:
        return f"<FieldResult of {self._headline()}>"

    def _repr_html_(self) -> str:
        wells = self.to_dataframe("wells").dropna(axis="columns", how="all")
        return html_table(self._headline(), wells, self.warnings)


class PredictResult:
    """The temperatures of planned wells. `predict` describes its members."""

    def __init__(self, summary: PrognosisSummary, wells: list[Prognosis]) -> None:
        self._wells = wells
        self.summary: dict[str, Any] = plain(summary)
        own = (f"{each.well}: {text}" for each in summary.wells for text in each.warnings)
        self.warnings: list[str] = [*summary.warnings, *own]

    def to_dataframe(self, table: str = "targets") -> "pd.DataFrame":
        """A row for each well at each of its "targets", or at each depth of its "curves"."""
        from thermlog.jobs.predict import curve_rows

        check_table(table, "targets", "curves")
        if table == "curves":
            return rows_frame(CurveRow, (row for each in self._wells for row in curve_rows(each)))
        return rows_frame(PrognosisRow, (row for each in self._wells for row in each.rows))

    def _headline(self) -> str:
        wells = counted(len(self._wells), "planned well")
        return f"{wells}, {counted(len(self.warnings), 'warning')}"

    def __repr__(self) -> str:
        return f"<PredictResult of {self._headline()}>"

    def _repr_html_(self) -> str:
        return html_table(self._headline(), self.to_dataframe()[_SHOWN], self.warnings)


def _named_logs(results: Any, job: FieldJob) -> list[tuple[str, TcLog]]:
    """Each well with the name that a dict gives it. Folders and patterns give their files, once."""
    if isinstance(results, Mapping):
        return [(str(name), log) for name, log in results.items()]
    is_one = isinstance(results, str) or is_frame(results) or not isinstance(results, Iterable)
    logs: dict[object, TcLog] = {}
    for each in [results] if is_one else list(results):
        if isinstance(each, str | PathLike):
            for task in job.plan(find_inputs([str(each)], of_run=True)):
                logs.setdefault(task.source.resolve(), task.source)
        else:
            logs[id(each)] = each
    return [("", log) for log in logs.values()]


def _label(log: TcLog, number: int) -> str:
    if isinstance(log, WellResult):
        return log.well.name
    return log.name if isinstance(log, Path) else f"Well {number}"


def _free_name(name: str, taken: Mapping[str, object]) -> str:
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)
