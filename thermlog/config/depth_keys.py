"""The config keys that `heatflow` and `stress` read."""

from typing import Annotated, Literal

from msgspec import Meta

from thermlog.config.kinds import (
    Conductivity,
    ConfigTable,
    Fraction,
    Gradient,
    SurfaceTemperature,
    Temperature,
    doc,
)


class InsituKeys(ConfigTable, frozen=True):
    """`[insitu]`: the corrections of TC to the temperature and pressure at depth."""

    temperature: Annotated[
        Literal["sekiguchi", "vosteen", "zoth_haenel", "somerton", "none"],
        doc("How TC changes with temperature."),
    ] = "sekiguchi"
    pressure: Annotated[Literal["none", "fuchs_foerster"], doc("And with pressure.")] = "none"


class HeaderKeys(ConfigTable, frozen=True):
    """`[header]`: the use of what a well's own header says."""

    use: Annotated[
        bool, doc("Take position, datum, tops and temperatures from it, where none are given.")
    ] = True


class DatumKeys(ConfigTable, frozen=True):
    """`[datum]`: how log depths relate to vertical depth below the ground or sea bed."""

    height: Annotated[
        float | None,
        doc("Height of the log's zero above the ground or sea bed.", "the header's, or 0"),
    ] = None
    survey: Annotated[str | None, doc("File of a deviation survey.", "the log's own curves")] = None
    elevation: Annotated[
        float | None, doc("Of the log's zero above sea level, for subsea depths.", "the header's")
    ] = None
    total_depth: Annotated[
        Annotated[float, Meta(gt=0)] | None, doc("Length of the hole, from the log's zero.")
    ] = None
    final_vertical_depth: Annotated[
        Annotated[float, Meta(gt=0)] | None,
        doc("Vertical depth at `total_depth`; used where there is no survey."),
    ] = None


class HeatflowKeys(ConfigTable, frozen=True):
    """`[heatflow]`: the boundary conditions, measurements and errors of the temperature model."""

    heat_flow: Annotated[
        Annotated[float, Meta(gt=0, le=10000)] | None, doc("mW/m2 at `depth`; `--heat-flow`.")
    ] = None
    surface_temperature: Annotated[
        SurfaceTemperature | None, doc("degC; `--surface-temperature`.")
    ] = None
    temperature: Annotated[Temperature | None, doc("degC at `depth`, in its place.")] = None
    depth: Annotated[float | None, doc("Where heat flow is given or reported.", "the surface")] = (
        None
    )
    temperature_shift: Annotated[float, doc("Added to temperature depths to give log depths.")] = (
        0.0
    )
    temperature_kind: Annotated[
        Literal["log", "dst", "bht", "corrected"] | None,
        doc("Of readings in a table whose row names no known kind.", "by the heading"),
    ] = None
    bht: Annotated[Temperature | None, doc("A bottom-hole temperature, degC.")] = None
    bht_depth: Annotated[float | None, doc("Its depth.", "the base of the log")] = None
    bht_correction: Annotated[
        Literal["none", "horner", "harrison", "kehle"], doc("For bottom-hole temperatures.")
    ] = "none"
    heat_flow_error: Annotated[
        Annotated[float, Meta(ge=0, le=0.5)], doc("Of `heat_flow`, one sigma, as a fraction.")
    ] = 0.1
    surface_temperature_error: Annotated[
        Annotated[float, Meta(ge=0, le=30)], doc("One sigma, K; also that of `temperature`.")
    ] = 1.5
    window: Annotated[Annotated[float, Meta(ge=1)], doc("Length of a heat-flow window, m.")] = 200.0
    top_tc: Annotated[Conductivity | None, doc("TC above the log.", "the burial trend")] = None
    tc_error: Annotated[
        Annotated[float, Meta(ge=0, le=0.5)] | None,
        doc("Error of TC, one sigma, as a fraction.", "from its band, or 0.1"),
    ] = None
    tc_error_shared: Annotated[
        Fraction, doc("Share of its variance common to the well; the rest is each formation's.")
    ] = 0.5
    heat_production: Annotated[bool, doc("Use RHP where the file has it.")] = True
    palaeoclimate: Annotated[
        str | None, doc('File of surface temperature steps, or "example".')
    ] = None
    diffusivity: Annotated[
        Annotated[float, Meta(ge=0.1, le=5)], doc("mm2/s, for the palaeoclimate.")
    ] = 1.0
    exchanger_length: Annotated[
        Annotated[float, Meta(ge=1, le=10_000)] | None,
        doc("Adds a layer from the ground down to this vertical depth, always in m."),
    ] = None


class StressKeys(ConfigTable, frozen=True):
    """`[stress]`: the overburden, pore pressure and temperature behind effective stress."""

    top_density: Annotated[Annotated[float, Meta(ge=1, le=3.5)], doc("g/cm3 above the log.")] = 2.1
    water_depth: Annotated[
        Annotated[float, Meta(ge=0)], doc("Depth of the sea; needs `datum.height`.")
    ] = 0.0
    pressure_gradient: Annotated[
        Annotated[float, Meta(ge=5, le=30)] | None, doc("Pore pressure, MPa/km.", "hydrostatic")
    ] = None
    pressure_table: Annotated[str | None, doc("File of depth and pore pressure.")] = None
    temperature_gradient: Annotated[Gradient | None, doc("K/km.", "a temperature curve, or 30")] = (
        None
    )
    surface_temperature: Annotated[
        SurfaceTemperature | None, doc("degC.", "that of `heatflow`, or 10")
    ] = None
    reference_temperature: Annotated[
        Temperature | None, doc("degC at which thermal stress is zero.", "the surface's")
    ] = None
    quartz_softening: Annotated[bool, doc("Lower quartz's modulus with temperature.")] = False
