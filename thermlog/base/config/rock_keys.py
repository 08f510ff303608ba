"""The config keys that turn logs into rock and TC: interpretation, models and minerals."""

from typing import Annotated, Literal

from msgspec import Meta

from thermlog.base.config.kinds import (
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
        doc(
            "How shale volume is found. `auto` is linear in gamma ray; with no gamma ray it "
            "takes a ready curve, and then SP."
        ),
    ] = "auto"
    gr_clean: Annotated[
        EndPoint,
        doc(
            "Gamma ray of clean rock, in API. For values that change with depth, give "
            "`[[from_depth, value], ...]`.",
            "picked from the log",
        ),
    ] = None
    gr_shale: Annotated[
        EndPoint,
        doc(
            "Gamma ray of pure shale, in API. It may change with depth, like `gr_clean`.",
            "picked from the log",
        ),
    ] = None
    sp_clean: Annotated[float | None, doc("SP of clean rock, in mV.", "picked from the log")] = None
    sp_shale: Annotated[float | None, doc("SP of pure shale, in mV.", "picked from the log")] = None
    clay_fraction: Annotated[Fraction, doc("The share of pure shale that is clay.")] = 0.6
    anisotropy: Annotated[
        Annotated[float, Meta(ge=1, le=4)],
        doc("The ratio of TC along the bedding to TC across it, in fully compacted shale."),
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
        doc(
            "How porosity is found. `auto` weighs all the logs; any other method sets it outright."
        ),
    ] = "auto"
    matrix_density: Annotated[
        SolidDensity | None, doc("Density of the solids, in g/cm3.", "from rock and clay")
    ] = None
    matrix_slowness: Annotated[
        Annotated[float, Meta(ge=110, le=400)] | None,
        doc("Sonic slowness of the solids, in us/m.", "from rock and clay"),
    ] = None
    fluid_density: Annotated[
        FluidDensity | None, doc("Density of the pore water, in g/cm3.", "1.0, or from `brine`")
    ] = None
    hydrocarbon_density: Annotated[
        FluidDensity, doc("Density of gas or oil in the pores, in g/cm3.")
    ] = 0.2
    rw: Annotated[
        Positive | None,
        doc("Resistivity of the pore water, in ohm m. Porosity from resistivity needs it."),
    ] = None
    rw_temperature: Annotated[
        Annotated[float, Meta(ge=0, le=350)] | None,
        doc(
            "The temperature at which `rw` holds, in degC. If it is set, Rw changes with "
            "depth by the temperature of `brine`."
        ),
    ] = None
    a: Annotated[Positive, doc("Archie's tortuosity factor.")] = 1.0
    m: Annotated[Exponent, doc("Archie's cementation exponent.")] = 2.0
    n: Annotated[Exponent, doc("Archie's saturation exponent.")] = 2.0


class BrineKeys(ConfigTable, frozen=True):
    """`[brine]`: the salinity and temperature of the pore water."""

    salinity: Annotated[
        Annotated[float, Meta(ge=0, le=0.35)] | None,
        doc(
            "Mass fraction of NaCl in the pore water. If it is set, the water's density and "
            "modulus follow Batzle and Wang, and its specific heat Jamieson et al."
        ),
    ] = None
    surface_temperature: Annotated[
        Annotated[float, Meta(ge=0, le=100)],
        doc("Temperature of the pore water at the surface, in degC."),
    ] = 10.0
    gradient: Annotated[
        Gradient, doc("Rise of the pore water's temperature with depth, in K/km.")
    ] = 30.0


class BiotKeys(ConfigTable, frozen=True):
    """`[biot]`: how Biot's coefficient is estimated from the sonic logs."""

    method: Annotated[
        Literal["auto", "p_wave", "shear"],
        doc(
            "Which sonic logs give Biot's coefficient. `auto` uses the shear log where it is "
            "valid, and the P wave elsewhere."
        ),
    ] = "auto"
    slope: Annotated[
        Annotated[float, Meta(gt=0, le=2)],
        doc("Slope of the line BIOT = slope x DELTA + intercept, for the P wave."),
    ] = 0.936
    intercept: Annotated[
        Annotated[float, Meta(ge=-1, le=1)],
        doc("Intercept of the line BIOT = slope x DELTA + intercept."),
    ] = 0.0
    fluid_modulus: Annotated[
        FluidModulus | None, doc("Bulk modulus of the pore water, in GPa.", "2.25, or from `brine`")
    ] = None
    hydrocarbon_modulus: Annotated[
        FluidModulus,
        doc("Bulk modulus of gas or oil, in GPa, for the porosity method `density_resistivity`."),
    ] = 0.05


class ScreenKeys(ConfigTable, frozen=True):
    """`[screen]`: the limits beyond which readings are dropped."""

    washout: Annotated[
        Positive,
        doc(
            "Density, neutron and PEF are dropped where the caliper exceeds the bit size by "
            "this many inches."
        ),
    ] = 2.5
    drho: Annotated[
        Positive,
        doc("Density and PEF are dropped where the density correction exceeds this, in g/cm3."),
    ] = 0.15
    wrong_unit: Annotated[
        Literal["refuse", "infer"],
        doc(
            "What to do when a log's values contradict its unit. `infer` takes another unit, "
            "if just one fits."
        ),
    ] = "refuse"
    skip: Annotated[
        tuple[Literal["flat", "washout", "spike", "barite"], ...],
        doc("The checks of the readings to turn off."),
    ] = ()


class OrlanderKeys(ConfigTable, frozen=True):
    """`[orlander]`: the treatment of clay in Orlander's model."""

    clay_threshold: Annotated[
        Fraction,
        doc("Clay bears the load where its share of the solids, VCLAY/(1 - PHIT), is above this."),
    ] = 0.2
    clay_tc: Annotated[
        Conductivity, doc("TC of the clay in sandstone and shale, for Orlander's model alone.")
    ] = 6.0


class FuchsKeys(ConfigTable, frozen=True):
    """`[fuchs]`: which of Fuchs's regression equations is used."""

    equation: Annotated[
        str | None, doc('The one equation to use, from "A1" to "A77".', "the best that can run")
    ] = None
    table: Annotated[
        str | None,
        doc("A file of your own equations, from `lab fit-equations`.", "the published equations"),
    ] = None


class GegenhuberKeys(ConfigTable, frozen=True):
    """`[gegenhuber]`: the method and rock properties of Gegenhuber's models."""

    method: Annotated[
        Literal["regression", "defect", "inclusion"],
        doc(
            "`regression` uses the paper's fitted curves, `defect` scales TC by velocity "
            "squared, and `inclusion` works through the porosity of cracks."
        ),
    ] = "regression"
    solid_tc: Annotated[
        Conductivity | None,
        doc("TC of the pore-free rock, for `defect` and `inclusion`.", "the paper's"),
    ] = None
    bulk_modulus: Annotated[
        SolidModulus | None,
        doc(
            "Bulk modulus of the pore-free rock, in GPa, for `defect` and `inclusion`.",
            "the paper's",
        ),
    ] = None
    shear_modulus: Annotated[
        SolidModulus | None,
        doc(
            "Shear modulus of the pore-free rock, in GPa, for `defect` and `inclusion`.",
            "the paper's",
        ),
    ] = None
    solid_density: Annotated[
        SolidDensity | None,
        doc(
            "Density of the pore-free rock, in g/cm3, for `defect` and `inclusion`.", "the paper's"
        ),
    ] = None
    aspect_ratio: Annotated[
        Annotated[float, Meta(ge=1e-4, le=0.999)] | None,
        doc("A pore's short axis over its long axis, for `inclusion`.", "the paper's"),
    ] = None
    m: Annotated[
        Exponent | None,
        doc("Archie's cementation exponent, for `inclusion` in carbonates.", "the paper's"),
    ] = None
    fluid_tc: Annotated[
        Conductivity | None,
        doc("TC of what fills the pores, for `inclusion`.", "water or air, by `state`"),
    ] = None
    log_fluid: Annotated[
        Literal["water", "air"],
        doc("What filled the pores when the sonic was measured, for `inclusion`."),
    ] = "water"


class FixedKeys(ConfigTable, frozen=True):
    """`[fixed]`: a constant TC, in W/(m K)."""

    tc: Annotated[
        Conductivity | None,
        doc('The TC that `model = "fixed"` gives.', "that of halite, anhydrite or coal"),
    ] = None


class MineralKeys(ConfigTable, frozen=True):
    """`[minerals.NAME]`: changes the properties of a mineral or fluid, or adds a mineral."""

    tc: Annotated[Conductivity | None, doc("The mineral's TC, in W/(m K).")] = None
    density: Annotated[
        Annotated[float, Meta(gt=0, le=8)] | None, doc("The mineral's density, in g/cm3.")
    ] = None
    specific_heat: Annotated[
        Annotated[float, Meta(ge=100, le=5000)] | None,
        doc("The mineral's specific heat capacity, in J/(kg K)."),
    ] = None
    bulk_modulus: Annotated[
        Annotated[float, Meta(gt=10, le=500)] | None, doc("The mineral's bulk modulus, in GPa.")
    ] = None
    shear_modulus: Annotated[SolidModulus | None, doc("The mineral's shear modulus, in GPa.")] = (
        None
    )
    expansion: Annotated[
        Annotated[float, Meta(ge=1, le=500)] | None,
        doc("The mineral's thermal expansion by volume, in 1e-6/K, for `stress`."),
    ] = None
    fraction: Annotated[
        Fraction, doc("The share of the solids other than clay that this accessory mineral takes.")
    ] = 0.0
    curve: Annotated[
        str | None,
        doc(
            "The curve that holds the mineral's volume, where its name does not tell, or "
            '"none" to leave the mineral\'s curve out.'
        ),
    ] = None
