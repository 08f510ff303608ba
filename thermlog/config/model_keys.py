"""The config keys of the published models, and of the minerals."""

from typing import Annotated, Literal

from msgspec import Meta

from thermlog.config.kinds import (
    Conductivity,
    ConfigTable,
    Exponent,
    Fraction,
    SolidDensity,
    SolidModulus,
    doc,
)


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
