"""The config keys that turn logs into shale volume, porosity and Biot's coefficient."""

from typing import Annotated, Literal

from msgspec import Meta

from thermlog.config.kinds import (
    ConfigTable,
    EndPoint,
    Exponent,
    FluidDensity,
    FluidModulus,
    Fraction,
    Gradient,
    Positive,
    SolidDensity,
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
            "modulus follow Batzle and Wang."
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
