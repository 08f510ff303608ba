"""The JSON of `heatflow` and of `stress`."""

from math import nan
from typing import Annotated

from msgspec import UNSET, UnsetType

from thermlog.records.summaries.base import (
    Checksums,
    HeaderFacts,
    Records,
    Settings,
    Source,
    Summary,
    Version,
    Warnings,
    doc,
    entries,
)
from thermlog.records.summaries.reservoir import LayerColumns

Optional = float | UnsetType
_FittedDepth = Annotated[
    float, doc("The first and last depth of the fit, along the hole. It may start at the surface.")
]
_Gradient = Annotated[
    float, doc("The vertical gradient of the readings as measured, and its error")
]
_CorrectedGradient = Annotated[
    float, doc("The same after the corrections for the mud's cooling and for past climate")
]
_MeanTc = Annotated[float, doc("The harmonic mean of TC in situ, and its error, in W/(m K)")]
NARROWS = (
    "A column for each thing that [would narrow the band](heatflow.md#what-would-narrow-the-band)"
)
_KNOWN = {
    "heat_flow": "knowing the heat flow",
    "tc": "knowing TC",
    "surface_temperature": "knowing the surface temperature",
    "tops": "knowing the tops",
    "one_test": "one drill-stem test",
}
_LEAST_GAIN = 0.05  # of a band's width, that is worth a word


class Bridging(Summary, frozen=True):
    """The lengths in m that have no log and were filled in: above it, in its gaps, and below it."""

    above: float
    gaps: float
    below: float

    @property
    def total(self) -> float:
        """The whole length that was filled in, in m."""
        return self.above + self.gaps + self.below


class FlowCorrection(Summary, frozen=True):
    """One correction of an interval's heat flow, and that heat flow before and after it."""

    name: str  # horner, harrison, kehle, tc_in_situ, heat_production or palaeoclimate
    before_mw_m2: float
    after_mw_m2: float


class IntervalEnd(Summary, frozen=True):
    """The temperature at the top or the base of a fitted interval."""

    burial_m: float  # vertical depth below the ground or sea bed
    kind: str  # that of the reading, or "surface" where the line is held there
    shut_in_h: float = nan
    added_k: float = 0.0  # by a correction


class Window(Summary, frozen=True):
    """The heat flow fitted to the temperatures from `top` to `base`, in the well's depth unit."""

    top: _FittedDepth
    base: _FittedDepth
    points: Annotated[int, doc("The number of readings. A Horner series counts as one.")]
    heat_flow_mw_m2: Annotated[
        float, doc("The mean heat flow after all corrections, and its error")
    ]
    uncertainty_mw_m2: Annotated[
        float, doc("The mean heat flow after all corrections, and its error")
    ]
    uncorrected_mw_m2: Annotated[float, doc("The same without the correction for past climate")]
    tc_bridged_share: Annotated[
        float, doc("The share of the thermal resistance that was filled in")
    ]
    gradient_k_km: _Gradient = nan
    gradient_error_k_km: _Gradient = nan
    corrected_gradient_k_km: _CorrectedGradient = nan
    corrected_gradient_error_k_km: _CorrectedGradient = nan
    tc_insitu: _MeanTc = nan
    tc_error: _MeanTc = nan
    corrections: Annotated[
        list[FlowCorrection], doc("Each correction in turn, with the heat flow before and after it")
    ] = []
    ends: Annotated[
        list[IntervalEnd],
        doc(
            "The vertical depth below the ground, and the kind of reading, at the top and the base"
        ),
    ] = []


class WellSetting(Summary, frozen=True):
    """Where a well stands, and where its TC comes from. What is unknown is NaN or empty."""

    latitude: float
    longitude: float
    ground_elevation_m: float  # or that of the sea bed
    tc_source: str  # "logs", or "logs and core"
    tc_laws: list[str]  # of insitu.temperature and insitu.pressure


class Misfit(Summary, frozen=True):
    """Modelled minus measured temperature in K: its RMS, its mean and its largest value."""

    points: int
    rms_k: float
    mean_k: float
    worst_k: float


class TcFactor(Summary, frozen=True):
    """The factor by which measured temperatures moved the TC of a formation or a rock.

    `error` is its standard deviation, and `prior_error` what that was before the readings.
    """

    name: str
    factor: float
    error: float
    prior_error: float


class TcChange(Summary, frozen=True):
    """The factor by which readings, or a field's fit, moved the logged TC between two depths."""

    top: float
    base: float
    factor: float


class Reading(Summary, frozen=True):
    """A measured temperature, after any correction, and the model's at its depth."""

    depth: float
    tvd: float
    kind: str
    temp_degc: float
    error_k: float
    temp_model_degc: float
    used: bool


class Bottom(Summary, frozen=True):
    """The modelled temperature at the base of the log, with its 80 % band."""

    depth: float
    temp_model_degc: float
    temp_p10_degc: Optional = UNSET
    temp_p90_degc: Optional = UNSET


class BandIfKnown(Summary, frozen=True):
    """P90 - P10 of a temperature in K if one thing were known, or after one drill-stem test there.

    The fields are NaN in what 0.3.0 wrote.
    """

    heat_flow: float = nan
    tc: float = nan
    surface_temperature: float = nan
    one_test: float = nan

    def sentence(self, place: str, width: float) -> str:
        """Which gains most, and which next, for a band `width` K wide. Empty if nothing gains."""
        ranked = sorted((left, _KNOWN[key]) for key, left in entries(self).items())
        if not (gains := [each for each in ranked if each[0] < (1 - _LEAST_GAIN) * width]):
            return ""
        (least, best), *others = gains
        text = f"At {place}, {best} would narrow the band most, from {width:.1f} K to {least:.1f}"
        return text + "".join(f"; {what} would leave {left:.1f}" for left, what in others[:1]) + "."


class PlannedBandIfKnown(BandIfKnown, frozen=True):
    """The same in a planned well, whose tops may be unknown too."""

    tops: float = nan


class Target(Summary, frozen=True):
    """The modelled temperature at a depth asked for with `--at`, with its 80 % band."""

    depth: float
    tvd: float
    temp_model_degc: float
    temp_p10_degc: float
    temp_p90_degc: float
    extrapolated: bool
    band_if_known: BandIfKnown = BandIfKnown()


class _Narrowed(LayerColumns, frozen=True, kw_only=True):
    band_if_known: Annotated[BandIfKnown, doc(f"{NARROWS} of `temp_mid`")] = BandIfKnown()


class TemperatureRow(_Narrowed, frozen=True):
    """A row of the table of layers. Its means are weighted by vertical thickness."""

    well: Annotated[str, doc("The well's name")]
    interval: Annotated[str, doc("The name of the formation, configured interval or well")]
    top: Annotated[float, doc("Depths along the hole")]
    base: Annotated[float, doc("Depths along the hole")]
    tvd_top: Annotated[float, doc("Vertical depths below the log's zero")]
    tvd_base: Annotated[float, doc("Vertical depths below the log's zero")]
    depth_unit: Annotated[str, doc("The well's depth unit")]
    temp_top: Annotated[float, doc("Temperature at the top, in degC")]
    temp_mid: Annotated[float, doc("Temperature half way along the hole from top to base, in degC")]
    temp_base: Annotated[float, doc("Temperature at the base, in degC")]
    temp_mid_p10: Annotated[float, doc("The 80 % band of `temp_mid`")]
    temp_mid_p90: Annotated[float, doc("The 80 % band of `temp_mid`")]
    gradient: Annotated[float, doc("The vertical gradient from top to base, in K/km")]
    tc_insitu: Annotated[float, doc("The harmonic mean of `TC_INSITU`, in W/(m K)")]
    extrapolated: Annotated[bool, doc("Whether the layer's middle lies above or below the TC log")]
    source: Annotated[
        str, doc("Where the row comes from: `tops`, `config`, or `well` for the whole log")
    ] = "tops"
    coverage: Annotated[
        float, doc("The share of the layer that has a logged TC. The rest is filled in.")
    ] = nan
    temp_mean: Annotated[float, doc("The mean temperature, in degC")] = nan
    temp_mean_p10: Annotated[float, doc("The means of `TEMP_P10` and `TEMP_P90`")] = nan
    temp_mean_p90: Annotated[float, doc("The means of `TEMP_P10` and `TEMP_P90`")] = nan
    tc_harmonic: Annotated[float, doc("TC across the bedding at 20 degC, in W/(m K)")] = nan
    tc_p10: Annotated[
        float, doc("The 80 % band of `tc_harmonic`, which measured temperatures do not narrow")
    ] = nan
    tc_p90: Annotated[
        float, doc("The 80 % band of `tc_harmonic`, which measured temperatures do not narrow")
    ] = nan
    tc_along: Annotated[float, doc("TC along the bedding at 20 degC, in W/(m K)")] = nan
    tc_along_insitu: Annotated[float, doc("TC along the bedding in situ, in W/(m K)")] = nan
    vhc: Annotated[float, doc("Volumetric heat capacity, MJ/(m3 K)")] = nan
    rhp: Annotated[float, doc("Heat production, uW/m3")] = nan
    phit: Annotated[float, doc("Total porosity, as a fraction")] = nan
    density: Annotated[float, doc("Bulk density, g/cm3")] = nan
    rhp_coverage: Annotated[
        float, doc("The share of the layer that has a logged heat production")
    ] = nan


class HeatSummary(Summary, frozen=True, kw_only=True):
    """The JSON of `heatflow` for one well."""

    thermlog_version: Version
    input: Source
    settings: Settings = UNSET
    tables: Checksums = {}
    well: Annotated[str, doc("The well's name")]
    mode: Annotated[str, doc("`forward` from a heat flow, `inverse` from temperatures, or `field`")]
    heat_flow_mw_m2: Annotated[
        float, doc("The steady heat flow of the modelled temperature, at `heat_flow_depth`")
    ]
    uncertainty_mw_m2: Annotated[
        Optional, doc("Its standard deviation, if there are measured temperatures")
    ] = UNSET
    uncertainty_from_tc_mw_m2: Annotated[
        Optional, doc("The parts of that which come from TC and from the fit")
    ] = UNSET
    uncertainty_from_fit_mw_m2: Annotated[
        Optional, doc("The parts of that which come from TC and from the fit")
    ] = UNSET
    interval: Annotated[Window | UnsetType, doc("The heat flow within the fitted depths")] = UNSET
    windows: Annotated[
        list[Window] | UnsetType,
        doc("The heat flow in each window of the length `heatflow.window`"),
    ] = UNSET
    origin: Annotated[
        WellSetting | UnsetType,
        doc("With a fit: the well's position, and the source and laws of its TC"),
    ] = UNSET
    misfit: Annotated[Misfit | UnsetType, doc("Modelled less measured temperature, in K")] = UNSET
    left_out_misfit: Annotated[
        Misfit | UnsetType, doc("The same for the readings outside the fitted depths")
    ] = UNSET
    adjusted_heat_flow_mw_m2: Annotated[
        Optional, doc("The same as `heat_flow_mw_m2`, if readings moved a heat flow that you gave")
    ] = UNSET
    given_heat_flow_mw_m2: Annotated[
        Optional, doc("The values that you gave, before the readings moved them")
    ] = UNSET
    given_surface_temperature_degc: Annotated[
        Optional, doc("The values that you gave, before the readings moved them")
    ] = UNSET
    temperature_files: Annotated[
        list[str], doc("The files of `--temperature` that were used for this well")
    ] = []
    tc_factors: Annotated[
        list[TcFactor], doc("The factor by which the readings moved TC in each formation or rock")
    ] = []
    tc_changes: Annotated[
        list[TcChange], doc("The `factor` on the logged TC, from each `top` to its `base`")
    ] = []
    readings: Annotated[
        list[Reading],
        doc("Each reading beside the model, and whether it was `used`; of a log, up to 100 points"),
    ] = []
    heat_flow_depth: Annotated[
        float, doc("The depth of the reported heat flow: the surface, or `heatflow.depth`")
    ]
    surface_heat_flow_mw_m2: Annotated[float, doc("The steady heat flow at the surface")]
    surface_temperature_degc: Annotated[float, doc("The modelled temperature at the surface")]
    bottom: Annotated[Bottom, doc("The temperature and its band at the base of the log")]
    depth_unit: Annotated[str, doc("The well's depth unit")]
    tc_curve: Annotated[str, doc("The name of the TC curve that was used")]
    tc_bridged_m: Annotated[
        Bridging, doc("The lengths that had no TC: `above` the log, in its `gaps`, and `below` it")
    ]
    heat_produced_mw_m2: Annotated[float, doc("The heat that the modelled rock column produces")]
    palaeoclimate_steps: Annotated[int, doc("The number of past steps in surface temperature")]
    vertical_depth_from: Annotated[
        str, doc("Where vertical depth came from: a survey, a curve, or none")
    ]
    datum_height_m: Annotated[
        float, doc("The height of the log's zero above the ground or sea bed")
    ]
    header: Annotated[HeaderFacts | UnsetType, doc("What was taken from the input's header")] = (
        UNSET
    )
    at: Annotated[
        list[Target], doc("Temperature and its band at each `--at`, then each `--at-tvd`")
    ] = []
    intervals: Annotated[list[TemperatureRow], doc("The rows of the table of layers")] = []
    output: Annotated[str, doc("The LAS file that was written")] = ""
    warnings: Warnings = []
    warning_records: Records = ()
    fingerprint: Annotated[str | UnsetType, doc("A checksum of all that the result rests on")] = (
        UNSET
    )
    field_fingerprint: Annotated[
        str | UnsetType, doc("With `--field`, the `fingerprint` of the fit that it is part of")
    ] = UNSET
    outputs: Annotated[
        dict[str, str] | UnsetType, doc("The SHA-256 checksums of the LAS and the table")
    ] = UNSET

    @property
    def heat_flow_origin(self) -> str:
        """Where the heat flow comes from, in a few words."""
        if isinstance(given := self.given_heat_flow_mw_m2, float):
            is_same = self.mode == "field" and abs(given - self.heat_flow_mw_m2) < 0.01
            return "as given" if is_same else f"moved by the readings from the given {given:g}"
        return {"inverse": "fitted", "field": "from the field's fit"}.get(self.mode, "as given")


class Deepest(Summary, frozen=True):
    """The deepest value of a stress curve in MPa, and its depth in the well's unit."""

    curve: str
    depth: float
    mpa: float


class StressSummary(Summary, frozen=True, kw_only=True):
    """The JSON of `stress` for one well."""

    thermlog_version: Version
    input: Source
    well: str
    pore_pressure_from: str
    temperature_from: str
    reference_temperature_degc: float
    density_bridged_m: Bridging
    share_at_zero: float
    depth_unit: str
    deepest: list[Deepest]
    vertical_depth_from: str
    datum_height_m: float
    output: str = ""
    warnings: Warnings = []
    warning_records: Records = ()
