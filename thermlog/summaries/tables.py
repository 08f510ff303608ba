"""The rows of the CSV tables that `run`, `heatflow` and `report` write."""

from math import nan
from typing import Annotated

from thermlog.summaries.base import Summary, doc

_Header = Annotated[str, doc("As the header has it")]
_Depth = Annotated[float, doc("Along the hole, in `depth_unit`")]
_Commonest = Annotated[str, doc("The commonest")]
_Mean = Annotated[float, doc("Mean, in the unit of its curve")]
_Band = Annotated[float, doc("Band of `tc_harmonic`; a model's error does not average out")]


class IntervalRow(Summary, frozen=True):
    """A row of a well's interval table: the means over one formation or configured interval."""

    well: Annotated[str, doc("The well's name")]
    interval: Annotated[str, doc("The formation or configured interval")]
    source: Annotated[str, doc("`tops`, `config`, or `well` for the whole log")]
    top: _Depth
    base: _Depth
    depth_unit: Annotated[str, doc("The well's")]
    thickness: _Depth
    coverage: Annotated[float, doc("Share of the thickness that has a TC")]
    rock: _Commonest
    model: _Commonest
    tc_harmonic: Annotated[float, doc("Across the layers: the one for vertical heat flow")]
    tc_arithmetic: Annotated[float, doc("The plain mean of `TC`")]
    tc_std: Annotated[float, doc("The spread about that")]
    tc_p10: _Band
    tc_p90: _Band
    phit: _Mean
    vsh: _Mean
    vhc: _Mean
    shc: _Mean
    rhp: _Mean
    tdiff: Annotated[float, doc("`tc_harmonic` / `vhc`")]
    tc_along: Annotated[float, doc("Mean of `TC_ALONG`: the one for sideways heat flow")] = nan


_OfWell = Annotated[float, doc("Of the whole log")]


class WellRow(Summary, frozen=True, kw_only=True):
    """A row of `wells.csv`: the outcome of `run` for one input."""

    file: Annotated[str, doc("The input")]
    output: Annotated[str, doc("The NAME of its outputs")]
    well: _Header = ""
    status: Annotated[str, doc("`ok`, `failed`, or `replaced` by a later run of its logs")]
    reason: Annotated[str, doc("Why it failed")] = ""
    uwi: _Header = ""
    location: _Header = ""
    latitude: _Header = ""
    longitude: _Header = ""
    x: _Header = ""
    y: _Header = ""
    depth_unit: Annotated[str, doc("The well's")] = ""
    top: _Depth = nan
    base: _Depth = nan
    coverage: Annotated[float, doc("Share of the samples with a TC")] = nan
    tc_harmonic: _OfWell = nan
    tc_arithmetic: _OfWell = nan
    tc_median: _OfWell = nan
    rock: _Commonest = ""
    model: _Commonest = ""
    warnings: Annotated[int | None, doc("How many")] = None


_AtBase = Annotated[float, doc("At the base of the log; `temp_at_DEPTH` columns follow for `--at`")]


class HeatRow(Summary, frozen=True, kw_only=True):
    """The outcome of `heatflow` for one well, as a row of the table of all wells."""

    file: Annotated[str, doc("As in `wells.csv`")]
    output: Annotated[str, doc("As in `wells.csv`")]
    well: Annotated[str, doc("As in `wells.csv`")] = ""
    status: Annotated[str, doc("As in `wells.csv`")]
    reason: Annotated[str, doc("As in `wells.csv`")] = ""
    mode: Annotated[str, doc("As in the JSON")] = ""
    heat_flow_mw_m2: Annotated[float, doc("As in the JSON")] = nan
    uncertainty_mw_m2: Annotated[float, doc("As in the JSON")] = nan
    surface_temperature_degc: Annotated[float, doc("As in the JSON")] = nan
    misfit_rms_k: Annotated[float, doc("As in the JSON")] = nan
    depth_unit: Annotated[str, doc("As in the JSON")] = ""
    warnings: Annotated[int | None, doc("How many")] = None
    depth: _AtBase = nan
    temp_model_degc: _AtBase = nan
    temp_p10_degc: _AtBase = nan
    temp_p90_degc: _AtBase = nan


_Between = Annotated[float, doc("The lowest and highest harmonic mean of a well")]


class FormationRow(Summary, frozen=True):
    """One formation, averaged over the wells of a report."""

    formation: Annotated[str, doc("As the first well spells it")]
    wells: Annotated[int, doc("How many count in the means")]
    wells_left_out: Annotated[int, doc("How many more have it, with too little TC")]
    top: Annotated[float, doc("Mean of the wells' first tops, in vertical m below the log's zero")]
    thickness: Annotated[float, doc("Mean of the wells' shallowest passes, in vertical m")]
    coverage: Annotated[float, doc("Share of all its passes that has a TC")]
    rock: _Commonest
    tc_harmonic: Annotated[float, doc("Across the layers: the one for vertical heat flow")]
    tc_p10: _Band
    tc_p90: _Band
    tc_arithmetic: Annotated[float, doc("The plain mean of `TC`")]
    tc_std_wells: Annotated[float, doc("Standard deviation of the wells' harmonic means")]
    tc_min: _Between
    tc_max: _Between
    phit: _Mean
    vsh: _Mean
    vhc: _Mean
    shc: _Mean
    rhp: _Mean
    temp_mid: Annotated[
        float, doc("degC at the middle of the shallowest passes, where `heatflow` was run")
    ]
    temp_mid_p10: Annotated[float, doc("The mean of the wells' bands")]
    temp_mid_p90: Annotated[float, doc("The mean of the wells' bands")]
    temp_mid_min: Annotated[float, doc("In the coolest and the hottest of all passes")]
    temp_mid_max: Annotated[float, doc("In the coolest and the hottest of all passes")]
