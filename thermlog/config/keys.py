"""The config keys, each with its type, limits, default and meaning.

The reference tables in the docs are generated from these declarations.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from msgspec import Meta

from thermlog.base.catalog import EXTRA_CURVES, MODEL_CHOICES, ROCK_GROUPS, ROCKS
from thermlog.config.depth_keys import DatumKeys, HeaderKeys, HeatflowKeys, InsituKeys, StressKeys
from thermlog.config.kinds import (
    Conductivity,
    ConfigTable,
    EndPoint,
    Exponent,
    FluidDensity,
    FluidModulus,
    Fraction,
    Gradient,
    Positive,
    SolidDensity,
    SolidModulus,
    doc,
)

if TYPE_CHECKING:
    ModelName = str
    RockName = str
    ExtraCurve = str
else:
    ModelName = Literal[MODEL_CHOICES]
    RockName = Literal[("auto", *ROCKS, *ROCK_GROUPS)]
    ExtraCurve = Literal[tuple(EXTRA_CURVES)]


class ShaleKeys(ConfigTable, frozen=True):
    """`[shale]`: how shale volume is computed, and its end points."""

    method: Annotated[
        Literal[
            "auto",
            "linear",
            "larionov_tertiary",
            "larionov_older",
            "clavier",
            "stieber",
            "sp",
            "curve",
        ],
        doc("`auto` is linear on GR; with no GR it takes a ready curve, then SP."),
    ] = "auto"
    gr_clean: Annotated[
        EndPoint, doc("GR of clean rock, API, or steps `[[from_depth, value], ...]`.", "picked")
    ] = None
    gr_shale: Annotated[EndPoint, doc("GR of pure shale, likewise.", "picked")] = None
    sp_clean: Annotated[float | None, doc("SP of clean rock, mV.", "picked")] = None
    sp_shale: Annotated[float | None, doc("SP of shale, mV.", "picked")] = None
    clay_fraction: Annotated[Fraction, doc("Clay share of pure shale.")] = 0.6
    anisotropy: Annotated[
        Annotated[float, Meta(ge=1, le=4)],
        doc("TC along the bedding over that across it, in fully compacted shale."),
    ] = 1.6


class PorosityKeys(ConfigTable, frozen=True):
    """`[porosity]`: how porosity is computed, with the matrix, fluid and Archie parameters."""

    method: Annotated[
        Literal[
            "auto",
            "density",
            "resistivity",
            "density_resistivity",
            "neutron_density",
            "sonic",
            "curve",
        ],
        doc("`auto` weighs all the logs; see the methods page."),
    ] = "auto"
    matrix_density: Annotated[SolidDensity | None, doc("g/cm3.", "by rock and clay")] = None
    matrix_slowness: Annotated[
        Annotated[float, Meta(ge=110, le=400)] | None, doc("us/m.", "by rock and clay")
    ] = None
    fluid_density: Annotated[FluidDensity | None, doc("g/cm3.", "1.0, or from `brine`")] = None
    hydrocarbon_density: Annotated[FluidDensity, doc("Of gas or oil in the pores, g/cm3.")] = 0.2
    rw: Annotated[Positive | None, doc("Resistivity of the pore water, ohm m.")] = None
    rw_temperature: Annotated[
        Annotated[float, Meta(ge=0, le=350)] | None,
        doc("degC at which `rw` holds. When set, Rw follows the temperature of `brine`."),
    ] = None
    a: Annotated[Positive, doc("Archie's tortuosity factor.")] = 1.0
    m: Annotated[Exponent, doc("Archie's cementation exponent.")] = 2.0
    n: Annotated[Exponent, doc("Archie's saturation exponent.")] = 2.0


class BrineKeys(ConfigTable, frozen=True):
    """`[brine]`: the salinity and temperature of the pore water."""

    salinity: Annotated[
        Annotated[float, Meta(ge=0, le=0.35)] | None,
        doc("NaCl mass fraction. When set, density and modulus follow Batzle and Wang."),
    ] = None
    surface_temperature: Annotated[Annotated[float, Meta(ge=0, le=100)], doc("degC.")] = 10.0
    gradient: Annotated[Gradient, doc("K/km.")] = 30.0


class BiotKeys(ConfigTable, frozen=True):
    """`[biot]`: how Biot's coefficient is estimated from the sonic logs."""

    method: Annotated[
        Literal["auto", "p_wave", "shear"], doc("`auto` uses the shear log where it is valid.")
    ] = "auto"
    slope: Annotated[
        Annotated[float, Meta(gt=0, le=2)], doc("BIOT = slope x DELTA + intercept.")
    ] = 0.936
    intercept: Annotated[Annotated[float, Meta(ge=-1, le=1)], doc("See `slope`.")] = 0.0
    fluid_modulus: Annotated[FluidModulus | None, doc("GPa.", "2.25, or from `brine`")] = None
    hydrocarbon_modulus: Annotated[FluidModulus, doc("GPa, for `density_resistivity`.")] = 0.05


class ScreenKeys(ConfigTable, frozen=True):
    """`[screen]`: the limits beyond which readings are dropped."""

    washout: Annotated[Positive, doc("Caliper over bit size that spoils pad logs, inches.")] = 2.5
    drho: Annotated[Positive, doc("Density correction that spoils RHOB and PEF, g/cm3.")] = 0.15
    wrong_unit: Annotated[
        Literal["refuse", "infer"],
        doc("Where values contradict their unit, and fit one other alone."),
    ] = "refuse"
    skip: Annotated[
        tuple[Literal["flat", "washout", "spike", "barite"], ...], doc("Checks to turn off.")
    ] = ()


class OrlanderKeys(ConfigTable, frozen=True):
    """`[orlander]`: the treatment of clay in Orlander's model."""

    clay_threshold: Annotated[Fraction, doc("Clay bears the load above this VCLAY/(1 - PHIT).")] = (
        0.2
    )
    clay_tc: Annotated[Conductivity, doc("TC of clay in clastics, for this model alone.")] = 6.0


class FuchsKeys(ConfigTable, frozen=True):
    """`[fuchs]`: which of Fuchs's regression equations is used."""

    equation: Annotated[str | None, doc('"A1" to "A77".', "the best usable")] = None
    table: Annotated[str | None, doc("File from `lab fit-equations`.", "the published")] = None


class GegenhuberKeys(ConfigTable, frozen=True):
    """`[gegenhuber]`: the method and rock properties of Gegenhuber's models."""

    method: Annotated[
        Literal["regression", "defect", "inclusion"],
        doc("Fitted curves, TC by velocity squared, or by crack porosity."),
    ] = "regression"
    solid_tc: Annotated[
        Conductivity | None, doc("For `defect` and `inclusion`.", "the paper's")
    ] = None
    bulk_modulus: Annotated[
        SolidModulus | None, doc("Of the solid, GPa, likewise.", "the paper's")
    ] = None
    shear_modulus: Annotated[
        SolidModulus | None, doc("Of the solid, GPa, likewise.", "the paper's")
    ] = None
    solid_density: Annotated[SolidDensity | None, doc("g/cm3, likewise.", "the paper's")] = None
    aspect_ratio: Annotated[
        Annotated[float, Meta(ge=1e-4, le=0.999)] | None,
        doc("Of the pores, for `inclusion`.", "the paper's"),
    ] = None
    m: Annotated[
        Exponent | None, doc("Archie's exponent, for `inclusion` in carbonates.", "the paper's")
    ] = None
    fluid_tc: Annotated[Conductivity | None, doc("For `inclusion`.", "by `state`")] = None
    log_fluid: Annotated[
        Literal["water", "air"], doc("What filled the pores as DT was measured, for `inclusion`.")
    ] = "water"


class FixedKeys(ConfigTable, frozen=True):
    """`[fixed]`: a constant TC, in W/(m K)."""

    tc: Annotated[
        Conductivity | None, doc('For `model = "fixed"`.', "that of halite, anhydrite or coal")
    ] = None


class MineralKeys(ConfigTable, frozen=True):
    """`[minerals.NAME]`: changes the properties of a mineral or fluid, or adds a mineral."""

    tc: Annotated[Conductivity | None, doc("W/(m K).")] = None
    density: Annotated[Annotated[float, Meta(gt=0, le=8)] | None, doc("g/cm3.")] = None
    specific_heat: Annotated[Annotated[float, Meta(ge=100, le=5000)] | None, doc("J/(kg K).")] = (
        None
    )
    bulk_modulus: Annotated[Annotated[float, Meta(gt=10, le=500)] | None, doc("GPa.")] = None
    shear_modulus: Annotated[SolidModulus | None, doc("GPa.")] = None
    expansion: Annotated[
        Annotated[float, Meta(ge=1, le=500)] | None, doc("By volume, 1e-6/K, for `stress`.")
    ] = None
    fraction: Annotated[
        Fraction, doc("Share of the non-clay solids that this accessory mineral takes.")
    ] = 0.0


class OutputKeys(ConfigTable, frozen=True):
    """`[output]`: the optional curves to write."""

    extra: Annotated[tuple[ExtraCurve, ...], doc("Curves to add.")] = ()


class TopsKeys(ConfigTable, frozen=True):
    """`[tops]`: how a table of formation tops is read."""

    depth_unit: Annotated[
        Literal["m", "ft"] | None, doc("For a tops table that states none.", "the well's")
    ] = None
    positive: Annotated[
        Literal["up", "down"] | None, doc("For tops that count from sea level.", "by their values")
    ] = None


class CoreKeys(ConfigTable, frozen=True):
    """`[core]`: how core measurements are read and matched, and whether TC is calibrated."""

    state: Annotated[
        Literal["saturated", "dry", "matrix"] | None,
        doc("For a table that does not say.", "saturated"),
    ] = None
    depth_unit: Annotated[
        Literal["m", "ft"] | None, doc("For a core table that states none.", "the well's")
    ] = None
    shift: Annotated[float, doc("Added to core depths to give log depths.")] = 0.0
    window: Annotated[Positive, doc("Length that the log is averaged over, m.")] = 1.0
    calibrate: Annotated[bool, doc("Correct TC to the core.")] = False


class Interval(ConfigTable, frozen=True):
    """`[[interval]]`: settings for a depth range, a formation or one well."""

    name: Annotated[str, doc("Label in plots and tables.")] = ""
    top: Annotated[float | None, doc("top <= depth < base.", "the top of the log")] = None
    base: Annotated[float | None, doc("See `top`.", "the base of the log")] = None
    formation: Annotated[str, doc("A name in the tops, in place of depths; `*` matches any.")] = ""
    well: Annotated[str, doc("Only for this well: its name, UWI or file name; `*` too.")] = ""
    settings: dict[str, Any] = {}

    @property
    def whole_well(self) -> bool:
        """Whether the entry names only a well.

        Its settings then become that well's top level, which the well's other intervals build on.
        """
        return bool(self.well) and not self.formation and self.top is None and self.base is None


class Config(ConfigTable, frozen=True):
    """Settings as `load_config` gives them."""

    model: Annotated[
        ModelName, doc("`auto` is `joint` in sediments and `gegenhuber` in igneous rock.")
    ] = "auto"
    rock: Annotated[RockName, doc("A rock, or a group for the logs to pick within.")] = "auto"
    state: Annotated[Literal["saturated", "dry"], doc("The state to give TC for.")] = "saturated"
    depth_unit: Annotated[
        Literal["m", "ft"] | None, doc("Of depths in the config and options.", "the well's")
    ] = None
    curves: Annotated[dict[str, str], doc('The curve to use for a log, or "none".')] = {}
    units: Annotated[dict[str, str], doc("The true unit of a log, or of `depth`.")] = {}
    aliases: Annotated[
        dict[str, tuple[str, ...]], doc("More mnemonics for a log, ranked above the built-in.")
    ] = {}
    scales: Annotated[
        dict[str, Literal["sandstone", "limestone", "dolomite"]],
        doc("The matrix of `nphi`, or of the porosity behind `rhob` or `dt`.", "as the file says"),
    ] = {}
    columns: Annotated[
        dict[str, dict[str, str]],
        doc('The heading that holds a column, or "none": `columns.tops.well = "WLBR_ID"`.'),
    ] = {}
    encoding: Annotated[
        str | None, doc('Of text files that are not Unicode, such as "gbk".', "judged")
    ] = None
    screen: ScreenKeys = ScreenKeys()
    shale: ShaleKeys = ShaleKeys()
    porosity: PorosityKeys = PorosityKeys()
    brine: BrineKeys = BrineKeys()
    biot: BiotKeys = BiotKeys()
    orlander: OrlanderKeys = OrlanderKeys()
    fuchs: FuchsKeys = FuchsKeys()
    gegenhuber: GegenhuberKeys = GegenhuberKeys()
    fixed: FixedKeys = FixedKeys()
    minerals: dict[str, MineralKeys] = {}
    output: OutputKeys = OutputKeys()
    insitu: InsituKeys = InsituKeys()
    tops: TopsKeys = TopsKeys()
    core: CoreKeys = CoreKeys()
    header: HeaderKeys = HeaderKeys()
    datum: DatumKeys = DatumKeys()
    heatflow: HeatflowKeys = HeatflowKeys()
    stress: StressKeys = StressKeys()
    interval: tuple[Interval, ...] = ()

    @property
    def is_joint(self) -> bool:
        """Whether `model` asks for the joint estimate, by name or as `auto`."""
        return self.model in ("auto", "joint")

    @property
    def names_a_paper(self) -> bool:
        """Whether `model` names one model other than the joint estimate.

        If not, the published models are tried in their order of preference. That is so under the
        joint estimate too, since they still write their own curves.
        """
        return not self.is_joint and self.model != "published"


# These describe a well as a whole, so a depth interval cannot change them.
WHOLE_WELL_TABLES = ("tops", "core", "header", "datum", "heatflow", "stress")

# The tables whose columns `[columns.TABLE]` can name.
COLUMN_TABLES = (
    *("tops", "core", "wells", "temperature", "survey"),
    *("pressure", "palaeoclimate", "logs", "layers", "lab"),
)

# Keys that name a file, which a config file gives relative to itself.
PATH_KEYS = (
    ("fuchs", "table"),
    ("datum", "survey"),
    ("heatflow", "palaeoclimate"),
    ("stress", "pressure_table"),
)
