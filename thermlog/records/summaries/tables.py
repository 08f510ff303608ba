"""The rows of the CSV tables that `run`, `heatflow` and `report` write."""

from math import nan
from typing import Annotated

from thermlog.base.catalog import ROCKS
from thermlog.records.summaries.base import Summary, doc

SHARE_COLUMNS = {rock: f"share_{rock}" for rock in ROCKS}

_Header = Annotated[str, doc("As in the input's header")]
_Depth = Annotated[float, doc("Measured along the hole, in `depth_unit`")]
_InMetres = Annotated[float, doc("That depth in m, whatever the well's unit")]
_Commonest = Annotated[str, doc("The one that is most common")]
_Mean = Annotated[float, doc("The mean of the curve of that name, in the curve's unit")]
_Band = Annotated[
    float, doc("The 80 % band of `tc_harmonic`. A model's error does not average out.")
]


_Share = Annotated[
    float, doc("That rock's share of the thickness that has a TC. They add up to 1.")
]


class Composition(Summary, frozen=True, kw_only=True):
    """What a simulator builds a layer from. Being keyword-only, these columns come last."""

    tc_matrix: Annotated[
        float,
        doc(
            "TC of the solids in W/(m K), which gives `tc_harmonic` at the porosity `phit` by the "
            "[geometric mean](properties.md#bulk-rock-or-solids)"
        ),
    ] = nan
    share_sandstone: _Share = nan
    share_shale: _Share = nan
    share_limestone: _Share = nan
    share_dolomite: _Share = nan
    share_marl: _Share = nan
    share_halite: _Share = nan
    share_anhydrite: _Share = nan
    share_coal: _Share = nan
    share_granite: _Share = nan
    share_quartz_granite: _Share = nan
    share_basalt: _Share = nan
    share_gypsum: _Share = nan
    share_potash_salt: _Share = nan
    share_chert: _Share = nan
    share_tuff: _Share = nan
    share_quartzite: _Share = nan
    share_schist: _Share = nan
    share_rhyolite: _Share = nan
    biot: Annotated[float, doc("The mean of Biot's coefficient, where it is known")] = nan


class IntervalRow(Composition, frozen=True):
    """A row of a well's interval table: the means over one formation or configured interval."""

    well: Annotated[str, doc("The well's name")]
    interval: Annotated[str, doc("The name of the formation or configured interval")]
    source: Annotated[
        str, doc("Where the row comes from: `tops`, `config`, or `well` for the whole log")
    ]
    top: _Depth
    base: _Depth
    depth_unit: Annotated[str, doc("The well's depth unit")]
    thickness: _Depth
    coverage: Annotated[float, doc("The share of the thickness that has a TC")]
    rock: _Commonest
    model: _Commonest
    tc_harmonic: Annotated[float, doc("The harmonic mean of `TC`. Use it for vertical heat flow.")]
    tc_arithmetic: Annotated[float, doc("The arithmetic mean of `TC`")]
    tc_std: Annotated[float, doc("The standard deviation of `TC` about that mean")]
    tc_p10: _Band
    tc_p90: _Band
    phit: _Mean
    vsh: _Mean
    vhc: _Mean
    shc: _Mean
    rhp: _Mean
    tdiff: Annotated[float, doc("Thermal diffusivity, as `tc_harmonic` / `vhc`, in mm2/s")]
    tc_along: Annotated[float, doc("The mean of `TC_ALONG`. Use it for sideways heat flow.")] = nan
    rock_source: Annotated[
        str,
        doc(
            "What mostly decided the rock: `logs`, the formation's `name`, the other wells of the "
            "`field`, what was `described`, `minerals` or the `config`"
        ),
    ] = ""


_OfWell = Annotated[float, doc("The means and the median of TC over the whole log")]


class WellRow(Summary, frozen=True, kw_only=True):
    """A row of `wells.csv`: the outcome of `run` for one input."""

    file: Annotated[str, doc("The input file")]
    output: Annotated[str, doc("The NAME in the names of its output files")]
    well: _Header = ""
    status: Annotated[
        str, doc("`ok`, `failed`, or `replaced` if its logs were run again under another NAME")
    ]
    reason: Annotated[str, doc("Why the well failed")] = ""
    uwi: _Header = ""
    location: _Header = ""
    latitude: _Header = ""
    longitude: _Header = ""
    x: _Header = ""
    y: _Header = ""
    depth_unit: Annotated[str, doc("The well's depth unit")] = ""
    top: _Depth = nan
    base: _Depth = nan
    coverage: Annotated[float, doc("The share of the samples that have a TC")] = nan
    tc_harmonic: _OfWell = nan
    tc_arithmetic: _OfWell = nan
    tc_median: _OfWell = nan
    rock: _Commonest = ""
    model: _Commonest = ""
    warnings: Annotated[int | None, doc("The number of warnings")] = None
    top_m: _InMetres = nan
    base_m: _InMetres = nan


_AtBase = Annotated[float, doc("At the base of the log; `temp_at_DEPTH` columns follow for `--at`")]


class HeatRow(Summary, frozen=True, kw_only=True):
    """The outcome of `heatflow` for one well, as a row of the table of all wells."""

    file: Annotated[str, doc("As in `wells.csv`")]
    output: Annotated[str, doc("As in `wells.csv`")]
    well: Annotated[str, doc("As in `wells.csv`")] = ""
    status: Annotated[str, doc("`ok`, `failed`, or `replaced` if the field was fitted without it")]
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
    depth_m: _InMetres = nan


_Between = Annotated[float, doc("The lowest and the highest of the wells' harmonic means")]


class FormationRow(Composition, frozen=True):
    """One formation, averaged over the wells of a report."""

    formation: Annotated[str, doc("The formation's name, as the first well spells it")]
    wells: Annotated[int, doc("The number of wells that count in the means")]
    wells_left_out: Annotated[
        int, doc("The number of wells that have the formation, but too little TC in it")
    ]
    top: Annotated[float, doc("The mean of the wells' tops, in vertical m below the log's zero")]
    thickness: Annotated[float, doc("The mean thickness in vertical m")]
    coverage: Annotated[float, doc("The share of that thickness that has a TC")]
    rock: _Commonest
    tc_harmonic: Annotated[float, doc("The harmonic mean of `TC`. Use it for vertical heat flow.")]
    tc_p10: _Band
    tc_p90: _Band
    tc_arithmetic: Annotated[float, doc("The arithmetic mean of `TC`")]
    tc_std_wells: Annotated[float, doc("The standard deviation of the wells' harmonic means")]
    tc_min: _Between
    tc_max: _Between
    phit: _Mean
    vsh: _Mean
    vhc: _Mean
    shc: _Mean
    rhp: _Mean
    temp_mid: Annotated[
        float,
        doc("The plain mean of the wells' temperatures at its middle, in degC, after `heatflow`"),
    ]
    temp_mid_p10: Annotated[float, doc("The mean of the wells' 80 % bands of that temperature")]
    temp_mid_p90: Annotated[float, doc("The mean of the wells' 80 % bands of that temperature")]
    temp_mid_min: Annotated[
        float, doc("That temperature in the coolest and in the hottest of all passes")
    ]
    temp_mid_max: Annotated[
        float, doc("That temperature in the coolest and in the hottest of all passes")
    ]
    tc_used: Annotated[
        float, doc("The harmonic mean of the TC that `heatflow` used in those wells, at 20 degC")
    ] = nan


class InMetres(Summary, frozen=True):
    """Columns of `targets.csv`, whose other depths are in each well's own unit."""

    top_m: float
    base_m: float
    tvd_top_m: float
    tvd_base_m: float
