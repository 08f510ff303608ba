"""The JSON and the tables of `heatflow --field` and `predict`."""

from math import nan
from typing import Annotated

from msgspec import UNSET, UnsetType

from thermlog.summaries.base import Records, Summary, Version, Warnings, doc
from thermlog.summaries.profiles import TcFactor


class BlindCheck(Summary, frozen=True):
    """How well each well's readings were predicted without them. A log counts as one reading."""

    wells: Annotated[int, doc("That have readings")]
    readings: Annotated[int, doc("Rows of `field_readings.csv`, the false ones included")]
    mean_error_k: Annotated[float, doc("Mean size of predicted less measured")]
    median_error_k: Annotated[float, doc("Its median")]
    bias_k: Annotated[float, doc("Mean of predicted less measured")]
    in_band: Annotated[float, doc("Share of the readings within their 80 % band")]
    gradient_mean_error_k: Annotated[float, doc("By a plain gradient, which uses no log")]
    gradient_median_error_k: Annotated[float, doc("Its median")]

    @property
    def beats_gradient(self) -> bool:
        """Whether the logs gave a smaller mean error than the plain gradient."""
        return self.mean_error_k < self.gradient_mean_error_k


class OddFormation(Summary, frozen=True):
    """A formation whose TC in one well is at odds with the neighbours', in W/(m K)."""

    well: str
    formation: str
    tc: float
    neighbours_tc: float


class FieldWellRow(Summary, frozen=True):
    """A well's position, and its heat flow at the surface with one standard deviation."""

    well: str
    latitude: float
    longitude: float
    x: float
    y: float
    readings: int
    heat_flow_mw_m2: float
    uncertainty_mw_m2: float


class FieldSummary(Summary, frozen=True, kw_only=True):
    """The JSON of `heatflow --field`."""

    thermlog_version: Version
    heat_flow_mw_m2: Annotated[float, doc("At the surface: the geometric mean over the wells")]
    uncertainty_mw_m2: Annotated[float, doc("Its standard deviation, with the error of TC")]
    heat_flow_spread: Annotated[float, doc("Standard deviation of its ln, over the area")]
    heat_flow_reach_km: Annotated[float, doc("Over which its correlation falls by 1/e")]
    heat_flow_local_spread: Annotated[float, doc("The spread that a well shares with no other")]
    surface_temperature_degc: Annotated[float, doc("The wells' mean, as the readings leave it")]
    reading_error_k: Annotated[dict[str, float], doc("Standard deviation, as learnt, by kind")]
    reading_bias: Annotated[
        dict[str, float], doc("Of bottom-hole readings, as a share of their rise; 0 if untold")
    ]
    outliers: Annotated[int, doc("Readings that were found false")]
    tc_factors: Annotated[list[TcFactor], doc("How the readings moved TC, by formation or rock")]
    tc_at_odds: Annotated[list[OddFormation], doc("Where a well's TC is not its neighbours'")]
    blind: Annotated[
        BlindCheck | UnsetType, doc("The blind check, if two wells or more have readings")
    ] = UNSET
    wells: Annotated[list[FieldWellRow], doc("Each well's position and heat flow")]
    warnings: Warnings = []
    warning_records: Records = ()
    fingerprint: Annotated[str | UnsetType, doc("Digest of all that the fit rests on")] = UNSET


class ReadingRow(Summary, frozen=True):
    """A row of `field_readings.csv`: one reading, or 50 m of a temperature log."""

    well: Annotated[str, doc("The well's name")]
    depth: Annotated[float, doc("Along the hole, in `depth_unit`")]
    kind: Annotated[str, doc("`log`, `dst`, `point`, `bht`, or `corrected` for a corrected `bht`")]
    temp_measured: Annotated[float, doc("degC, after any correction")]
    temp_fitted: Annotated[float, doc("What the fit expects it to read")]
    temp_blind: Annotated[float, doc("The same, without any reading of this well")]
    temp_blind_p10: Annotated[float, doc("Its 80 % band, with the error of a reading")]
    temp_blind_p90: Annotated[float, doc("Its 80 % band, with the error of a reading")]
    temp_by_gradient: Annotated[float, doc("Predicted blind by a plain gradient")]
    outlier: Annotated[bool, doc("The reading seems false. The odder it is, the less its weight.")]
    depth_unit: Annotated[str, doc("The well's")]
    burial_m: Annotated[float, doc("Vertical depth below the ground or sea bed")]


class PrognosisRow(Summary, frozen=True):
    """A row of `prognosis.csv`: a planned well at one target, or in one formation."""

    well: Annotated[str, doc("The planned well")]
    target: Annotated[
        str, doc("A formation, `target depth`, a depth of `--at`, or `base of the logs`")
    ]
    tvd: Annotated[float, doc("m below the well's zero; in a formation, its middle")]
    temp_model_degc: Annotated[float, doc("The temperature there")]
    temp_p10_degc: Annotated[float, doc("Its 80 % band")]
    temp_p90_degc: Annotated[float, doc("Its 80 % band")]
    source: Annotated[str, doc("`depth`; for a formation, `tops` or `neighbours`")]
    top: Annotated[float, doc("Of the formation, m")] = nan
    base: Annotated[float, doc("Of the formation, m")] = nan
    tc: Annotated[float, doc("Its harmonic mean TC at 20 degC, W/(m K)")] = nan
    heat_flow_mw_m2: Annotated[float, doc("At the surface")] = nan
    nearest_km: Annotated[float, doc("To the nearest well of the field")] = nan
    warnings: Annotated[str, doc("The codes of the well's warnings")] = ""


class CurveRow(Summary, frozen=True):
    """A row of `prognosis_curves.csv`: a planned well at one depth, at most 100 m from the next."""

    well: Annotated[str, doc("The planned well")]
    tvd: Annotated[float, doc("m below its zero")]
    temp_model_degc: Annotated[float, doc("The temperature there")]
    temp_p10_degc: Annotated[float, doc("Its 80 % band")]
    temp_p90_degc: Annotated[float, doc("Its 80 % band")]
    formation: Annotated[str, doc("From here down to the next row")]
    tc: Annotated[float, doc("Likewise, at 20 degC, W/(m K)")]


class PlannedSummary(Summary, frozen=True):
    """One planned well: its position, its rows of `prognosis.csv`, and its warnings."""

    well: str
    latitude: float
    longitude: float
    x: float
    y: float
    targets: list[PrognosisRow]
    warnings: list[str]
    warning_records: Records


class PrognosisSummary(Summary, frozen=True, kw_only=True):
    """The JSON of `predict`."""

    thermlog_version: Version
    field_fingerprint: Annotated[str, doc("The `fingerprint` of the fit that it rests on")]
    wells: Annotated[list[PlannedSummary], doc("Each planned well, with its rows and warnings")]
    warnings: Annotated[list[str], doc("Those of the fit that bear on every well")]
    warning_records: Records
