"""The config keys that `heatflow` and `stress` read."""

from typing import Annotated, Literal

from msgspec import Meta

from thermlog.base.config.kinds import (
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
        doc("The law by which TC changes with temperature."),
    ] = "sekiguchi"
    pressure: Annotated[
        Literal["none", "fuchs_foerster"], doc("The law by which TC changes with pressure.")
    ] = "none"


class HeaderKeys(ConfigTable, frozen=True):
    """`[header]`: the use of what a well's own header says."""

    use: Annotated[
        bool,
        doc(
            "Whether to take position, datum, tops and temperatures from the well's header, "
            "where you give none."
        ),
    ] = True


class DatumKeys(ConfigTable, frozen=True):
    """`[datum]`: how log depths relate to vertical depth below the ground or sea bed."""

    height: Annotated[
        float | None,
        doc("Height of the log's zero above the ground or sea bed.", "the header's, or 0"),
    ] = None
    survey: Annotated[
        str | None, doc("The file of a deviation survey.", "the log's own curves")
    ] = None
    elevation: Annotated[
        float | None,
        doc("Elevation of the log's zero above sea level. Subsea depths need it.", "the header's"),
    ] = None
    total_depth: Annotated[
        Annotated[float, Meta(gt=0)] | None, doc("Length of the hole, from the log's zero.")
    ] = None
    final_vertical_depth: Annotated[
        Annotated[float, Meta(gt=0)] | None,
        doc("Vertical depth at `total_depth`. It is used where there is no survey."),
    ] = None


class HeatflowKeys(ConfigTable, frozen=True):
    """`[heatflow]`: the boundary conditions, measurements and errors of the temperature model."""

    heat_flow: Annotated[
        Annotated[float, Meta(gt=0, le=10000)] | None,
        doc("Heat flow at `heatflow.depth`, in mW/m2. The same as `--heat-flow`."),
    ] = None
    surface_temperature: Annotated[
        SurfaceTemperature | None,
        doc("Temperature at the ground or sea bed, in degC. The same as `--surface-temperature`."),
    ] = None
    temperature: Annotated[
        Temperature | None,
        doc(
            "A known temperature at `heatflow.depth`, in degC, in place of the surface temperature."
        ),
    ] = None
    depth: Annotated[
        float | None, doc("The depth at which heat flow is given or reported.", "the surface")
    ] = None
    temperature_shift: Annotated[
        float, doc("This is added to the depths of measured temperatures to give log depths.")
    ] = 0.0
    temperature_kind: Annotated[
        Literal["log", "dst", "bht", "corrected"] | None,
        doc(
            "The kind of a temperature reading whose row names none. The kind sets its error.",
            "judged from the heading",
        ),
    ] = None
    bht: Annotated[Temperature | None, doc("A bottom-hole temperature, in degC.")] = None
    bht_depth: Annotated[
        float | None, doc("The depth at which `bht` was measured.", "the base of the log")
    ] = None
    bht_correction: Annotated[
        Literal["none", "horner", "harrison", "kehle"],
        doc("How bottom-hole temperatures are corrected for cooling by the mud."),
    ] = "none"
    heat_flow_error: Annotated[
        Annotated[float, Meta(ge=0, le=0.5)],
        doc("Standard deviation of `heat_flow`, as a fraction of it."),
    ] = 0.1
    surface_temperature_error: Annotated[
        Annotated[float, Meta(ge=0, le=30)],
        doc("Standard deviation of `surface_temperature`, or of `temperature`, in K."),
    ] = 1.5
    window: Annotated[
        Annotated[float, Meta(ge=1)],
        doc("Length of the windows in which heat flow is also fitted, in m."),
    ] = 200.0
    top_tc: Annotated[
        Conductivity | None, doc("TC of the rock above the log.", "the burial trend")
    ] = None
    tc_error: Annotated[
        Annotated[float, Meta(ge=0, le=0.5)] | None,
        doc("Standard deviation of TC, as a fraction of it.", "from its band, or 0.1"),
    ] = None
    tc_error_shared: Annotated[
        Fraction,
        doc(
            "The share of TC's variance that is common to the whole well. The rest differs by "
            "formation."
        ),
    ] = 0.5
    heat_production: Annotated[
        bool | Annotated[float, Meta(ge=0, le=50)],
        doc(
            "Whether to use the curve of heat production, RHP, if there is one. Or one value for "
            "all the rock, in uW/m3."
        ),
    ] = True
    palaeoclimate: Annotated[
        str | None, doc('A file of past steps in surface temperature, or "example".')
    ] = None
    diffusivity: Annotated[
        Annotated[float, Meta(ge=0.1, le=5)],
        doc("Diffusivity for past climate, in mm2/s, if the well has no heat capacity curve."),
    ] = 1.0
    exchanger_length: Annotated[
        Annotated[float, Meta(ge=1, le=10_000)] | None,
        doc(
            "Length of a borehole heat exchanger, always in m. The table of layers gains a "
            "row from the ground to this vertical depth."
        ),
    ] = None


class ReservoirKeys(ConfigTable, frozen=True):
    """`[reservoir]`: what counts as net rock, and how a doublet is run."""

    min_porosity: Annotated[
        Annotated[float, Meta(ge=0, le=0.7)],
        doc("The least total porosity of net rock, as a fraction."),
    ] = 0.1
    max_vsh: Annotated[Fraction, doc("The most shale volume of net rock, as a fraction.")] = 0.4
    permeability: Annotated[
        tuple[Annotated[float, Meta(ge=-15, le=6)], Annotated[float, Meta(ge=0, le=100)]] | None,
        doc(
            "`[a, b]` of the law log10(permeability in mD) = a + b PHIT, with PHIT as a fraction. "
            "a is from -15 to 6, and b from 0 to 100."
        ),
    ] = None
    flow_rate: Annotated[
        Annotated[float, Meta(gt=0, le=10_000)] | None, doc("The flow of a doublet, in m3/h.")
    ] = None
    injection_temperature: Annotated[
        Annotated[float, Meta(ge=0, le=200)],
        doc("Temperature of the water that is put back, in degC. Heat in place counts from it."),
    ] = 30.0


class StressKeys(ConfigTable, frozen=True):
    """`[stress]`: the overburden, pore pressure and temperature behind effective stress."""

    top_density: Annotated[
        Annotated[float, Meta(ge=1, le=3.5)], doc("Density of the rock above the log, in g/cm3.")
    ] = 2.1
    water_depth: Annotated[
        Annotated[float, Meta(ge=0)], doc("Depth of the sea. It needs `datum.height`.")
    ] = 0.0
    pressure_gradient: Annotated[
        Annotated[float, Meta(ge=5, le=30)] | None,
        doc("Rise of pore pressure with depth, in MPa/km.", "hydrostatic"),
    ] = None
    pressure_table: Annotated[str | None, doc("A file of depths and pore pressures.")] = None
    temperature_gradient: Annotated[
        Gradient | None,
        doc("Rise of temperature with depth, in K/km.", "a temperature curve, or 30"),
    ] = None
    surface_temperature: Annotated[
        SurfaceTemperature | None,
        doc("Temperature at the ground or sea bed, in degC.", "that of `heatflow`, or 10"),
    ] = None
    reference_temperature: Annotated[
        Temperature | None,
        doc("The temperature at which thermal stress is zero, in degC.", "the surface's"),
    ] = None
    quartz_softening: Annotated[
        bool, doc("Whether the modulus of quartz falls with temperature.")
    ] = False
