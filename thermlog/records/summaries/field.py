"""The JSON and the tables of `heatflow --field` and `predict`."""

from math import isclose, isnan, nan
from typing import Annotated, Literal

from msgspec import UNSET, UnsetType

from thermlog.records.summaries.base import Records, Summary, Version, Warnings, doc
from thermlog.records.summaries.profiles import NARROWS, PlannedBandIfKnown, TcFactor
from thermlog.records.summaries.reservoir import Reservoir


class BlindCheck(Summary, frozen=True):
    """How well each well's readings were predicted without them. A log counts as one reading."""

    wells: Annotated[int, doc("The number of wells that have readings")]
    readings: Annotated[
        int, doc("The number of rows in `field_readings.csv`, with those that seem false")
    ]
    mean_error_k: Annotated[float, doc("The mean size of the errors, in K")]
    median_error_k: Annotated[float, doc("The median size of those errors")]
    bias_k: Annotated[float, doc("The mean of predicted less measured temperature, in K")]
    in_band: Annotated[float, doc("The share of the readings that lie within their 80 % band")]
    gradient_mean_error_k: Annotated[
        float, doc("The mean size of the errors of a map of gradients, which uses no log")
    ]
    gradient_median_error_k: Annotated[float, doc("The median size of those errors")]
    gain_error_k: Annotated[
        float, doc("The standard error of the difference between the two mean errors, in K")
    ] = nan
    verdict: Annotated[
        Literal["better", "tie", "worse"] | UnsetType,
        doc("`better` or `worse` than the gradient, by over twice that error and 0.1 K; or `tie`"),
    ] = UNSET

    @property
    def in_words(self) -> str:
        """How the logs did beside the gradient, for the terminal, the plot and the report."""
        ours, rival = self.mean_error_k, self.gradient_mean_error_k
        # A fit of 0.3.0 has no verdict, and no error to make one from.
        by_size = (
            "tie" if isclose(ours, rival, rel_tol=0.05) else "better" if ours < rival else "worse"
        )
        words = {"better": "beat", "tie": "tie with", "worse": "do worse than"}
        return words[self.verdict or by_size]


class ShapeMisfit(Summary, frozen=True):
    """What the fit adds to temperature at one depth, because conduction does not explain it."""

    burial_m: float
    misfit_k: float
    error_k: float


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
    own_heat_flow_mw_m2: float = nan  # by its own TC and readings alone


class FieldSummary(Summary, frozen=True, kw_only=True):
    """The JSON of `heatflow --field`."""

    thermlog_version: Version
    heat_flow_mw_m2: Annotated[
        float, doc("Heat flow at the surface, as the geometric mean over the wells")
    ]
    uncertainty_mw_m2: Annotated[
        float, doc("Its standard deviation, which includes the error of TC")
    ]
    given_heat_flow_mw_m2: Annotated[
        float | UnsetType, doc("The same mean of the heat flow that you gave, if any")
    ] = UNSET
    own_heat_flow_mw_m2: Annotated[
        float | UnsetType,
        doc("The median heat flow of the wells with readings, each by its own TC and readings"),
    ] = UNSET
    converged: Annotated[bool | UnsetType, doc("Whether the fit settled on a result")] = UNSET
    heat_flow_spread: Annotated[
        float, doc("How much heat flow varies over the area, as a standard deviation of its ln")
    ]
    heat_flow_reach_km: Annotated[
        float, doc("The distance at which the correlation of heat flow falls to 1/e")
    ]
    heat_flow_local_spread: Annotated[
        float, doc("The further spread of heat flow that a well shares with no other")
    ]
    surface_temperature_degc: Annotated[
        float, doc("The wells' mean surface temperature after the fit")
    ]
    reading_error_k: Annotated[
        dict[str, float], doc("The standard deviation that the fit found for each kind of reading")
    ]
    reading_bias: Annotated[
        dict[str, float],
        doc(
            "The bias of bottom-hole readings, as a share of their rise above the surface "
            "temperature. It is 0 if the fit cannot tell."
        ),
    ]
    outliers: Annotated[int, doc("The readings that seem false")]
    tc_factors: Annotated[
        list[TcFactor], doc("The factor by which the readings moved TC in each formation or rock")
    ]
    shape_misfit: Annotated[
        list[ShapeMisfit],
        doc(
            "By depth, the K that were added to temperature for a shape that the readings have "
            "and the model lacks, with one standard deviation. It is no part of TC."
        ),
    ] = []
    tc_at_odds: Annotated[
        list[OddFormation],
        doc("The formations in which a well's TC is far from that of its neighbours"),
    ]
    blind: Annotated[
        BlindCheck | UnsetType, doc("The blind check, if two wells or more have readings")
    ] = UNSET
    wells: Annotated[list[FieldWellRow], doc("Each well's position and heat flow")]
    warnings: Warnings = []
    warning_records: Records = ()
    fingerprint: Annotated[str | UnsetType, doc("A checksum of all that the fit rests on")] = UNSET

    @property
    def heat_flow_origin(self) -> str:
        """Where the heat flow comes from, in a few words."""
        if not any(well.readings for well in self.wells):
            return "as given"
        if isinstance(given := self.given_heat_flow_mw_m2, float):
            return f"moved by the readings from the given {given:.1f}"
        return "fitted to the readings"

    @property
    def clear_misfit(self) -> ShapeMisfit | None:
        """The largest misfit of shape that exceeds 1 K and twice its error, if there is one."""
        clear = (e for e in self.shape_misfit if abs(e.misfit_k) > max(1, 2 * e.error_k))
        return max(clear, key=lambda each: abs(each.misfit_k), default=None)


class ReadingRow(Summary, frozen=True):
    """A row of `field_readings.csv`: one reading, or 50 m of a temperature log."""

    well: Annotated[str, doc("The well's name")]
    depth: Annotated[float, doc("Measured along the hole, in `depth_unit`")]
    kind: Annotated[str, doc("`log`, `dst`, `point`, `bht`, or `corrected` for a corrected `bht`")]
    temp_measured: Annotated[float, doc("The reading in degC, after any correction")]
    temp_fitted: Annotated[float, doc("The reading that the fit expects")]
    temp_blind: Annotated[
        float, doc("The reading that is predicted without any reading of this well")
    ]
    temp_blind_p10: Annotated[
        float, doc("The 80 % band of `temp_blind`, which includes the error of a reading")
    ]
    temp_blind_p90: Annotated[
        float, doc("The 80 % band of `temp_blind`, which includes the error of a reading")
    ]
    temp_by_gradient: Annotated[float, doc("The same blind prediction by a map of gradients")]
    outlier: Annotated[
        bool, doc("Whether the reading seems false. If so, it has no weight in the fit.")
    ]
    depth_unit: Annotated[str, doc("The well's depth unit")]
    burial_m: Annotated[float, doc("Vertical depth below the ground or sea bed")]


class PrognosisRow(Reservoir, frozen=True):
    """A row of `prognosis.csv`: a planned well at one target, or in one formation."""

    well: Annotated[str, doc("The planned well")]
    target: Annotated[
        str,
        doc(
            "A formation, `target depth`, a depth of `--at`, "
            "`base of the logs` or `end of the survey`"
        ),
    ]
    tvd: Annotated[
        float, doc("Vertical depth in m below the well's zero. For a formation it is the middle.")
    ]
    temp_model_degc: Annotated[float, doc("The temperature there")]
    temp_p10_degc: Annotated[float, doc("Its 80 % band")]
    temp_p90_degc: Annotated[float, doc("Its 80 % band")]
    source: Annotated[
        str,
        doc(
            "Where a formation's depths come from: `tops` or `neighbours`. Other rows have `depth`."
        ),
    ]
    top: Annotated[float, doc("The formation's top and base, in m along the hole")] = nan
    base: Annotated[float, doc("The formation's top and base, in m along the hole")] = nan
    tc: Annotated[float, doc("The formation's harmonic mean TC at 20 degC, in W/(m K)")] = nan
    heat_flow_mw_m2: Annotated[float, doc("Heat flow at the surface")] = nan
    nearest_km: Annotated[float, doc("The distance to the nearest well of the field")] = nan
    warnings: Annotated[str, doc("The codes of the well's warnings, and of the fit's doubts")] = ""
    depth: Annotated[float, doc("The same place as `tvd`, in m along the hole")] = nan
    tvd_top: Annotated[float, doc("The vertical depths of `top` and `base`, in m")] = nan
    tvd_base: Annotated[float, doc("The vertical depths of `top` and `base`, in m")] = nan
    band_if_known: Annotated[PlannedBandIfKnown, doc(NARROWS)] = PlannedBandIfKnown()

    @property
    def vertical_ends(self) -> tuple[float, float]:
        """`tvd_top` and `tvd_base`. A row from 0.3.0 lacks them, but its well is vertical."""
        return (self.top, self.base) if isnan(self.tvd_top) else (self.tvd_top, self.tvd_base)

    @property
    def place(self) -> str:
        """Its depth in words, with the vertical depth where that differs."""
        return f"{self.depth:.0f} m" + f" ({self.tvd:.0f} m TVD)" * (
            abs(self.depth - self.tvd) >= 0.5
        )


class CurveRow(Summary, frozen=True):
    """A row of `prognosis_curves.csv`: a planned well at one depth, at most 100 m from the next."""

    well: Annotated[str, doc("The planned well")]
    tvd: Annotated[float, doc("Vertical depth in m below the well's zero")]
    temp_model_degc: Annotated[float, doc("The temperature there")]
    temp_p10_degc: Annotated[float, doc("Its 80 % band")]
    temp_p90_degc: Annotated[float, doc("Its 80 % band")]
    formation: Annotated[str, doc("The formation from here down to the next row")]
    tc: Annotated[float, doc("TC at 20 degC from here down to the next row, in W/(m K)")]
    depth: Annotated[float, doc("The same place as `tvd`, in m along the hole")]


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
    warnings: Annotated[list[str], doc("The warnings of the fit that bear on every well")]
    warning_records: Records
