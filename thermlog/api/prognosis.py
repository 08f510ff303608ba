"""`predict`: the temperature of wells that are not drilled yet."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thermlog.api.arguments import (
    AnyConfig,
    AnyDepths,
    AnyTable,
    AnyTables,
    config_of,
    depths_given,
    table_file,
    table_files,
)
from thermlog.api.display import check_table, counted, html_table, rows_frame
from thermlog.api.field import FieldResult
from thermlog.base.errors import InputError
from thermlog.files.tables.planned import depth_targets, read_planned
from thermlog.records.field import Prognosis
from thermlog.summaries.base import plain
from thermlog.summaries.field import CurveRow, PrognosisRow, PrognosisSummary
from thermlog.workdir.field import current_fit

if TYPE_CHECKING:
    import pandas as pd

_SHOWN = ["well", "target", "tvd", "temp_model_degc", "temp_p10_degc", "temp_p90_degc"]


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


def predict(
    fit: FieldResult | str | Path,
    wells: AnyTable,
    *,
    tops: AnyTables = None,
    at: AnyDepths = None,
    config: AnyConfig = None,
) -> PredictResult:
    """Predict the temperature in wells that are not drilled yet.

    It gives the numbers and warnings of `thermlog predict`, and writes no file. A planned well is
    vertical, and its depths are in m from its own zero.

    Parameters
    ----------
    fit : FieldResult or path
        What `fit_field` gives, or a folder with a current fit of `thermlog heatflow --field`.
    wells : path or DataFrame
        The planned wells: a name, a position and, if you like, a target depth.
    tops : path, DataFrame or a list of them, optional
        Their expected tops. A well with none takes its neighbours'.
    at : float, str or a list of them, optional
        More depths to report, in m or as "6500ft".
    config : dict, Config or path, optional
        It serves only to name the tables' columns.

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
    from thermlog.jobs.predict import predicted  # which loads scipy

    if not (table := table_file(wells, "wells")):
        raise InputError("wells takes the table of planned wells, as a path or a DataFrame.")
    depths = depth_targets(depths_given(at))
    planned = read_planned(table, table_files(tops, "tops"), depths, config_of(config))
    if isinstance(fit, FieldResult):
        model, summary = fit._fit.model, fit._fit.summary
    elif isinstance(fit, str | PathLike):
        stored, summary = current_fit(Path(fit))
        model = stored.model
    else:
        raise InputError(f"fit takes a result of fit_field or a folder, not {type(fit).__name__}.")
    return PredictResult(*predicted(model, summary, planned))
