"""One zone's interpreted samples: porosity and Biot's coefficient, which the models read."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, Values, first_known, nulls
from thermlog.base.catalog import OTHER_ROCKS, ROCKS, Flag
from thermlog.base.config import Config
from thermlog.physics import biot, brine, volumes
from thermlog.physics.fuchs import Equation
from thermlog.physics.minerals import MINERALS
from thermlog.physics.mixing import geometric_mean
from thermlog.records.solids import WITH_CLAY, Solids, is_rock, minerals_of

HIGHEST_POROSITY = 0.7
_HYDROSTATIC = 0.0101  # MPa/m
# One standard deviation of porosity, by the way in which it was found.
POROSITY_ERRORS = {
    "density": 0.015,
    "density_resistivity": 0.015,
    "neutron_density": 0.02,
    "curve": 0.02,
    "resistivity": 0.04,
    "neutron": 0.04,
    "sonic": 0.05,
    "minerals": 0.015,
    "usual": 0.05,
}
# Of a rock that no log tells, where no log gives its porosity either. These are judgements.
USUAL_POROSITY = {"chert": 0.05, "tuff": 0.2, "rhyolite": 0.05, "basalt": 0.03}
POROSITY_METHODS = ("joint", *POROSITY_ERRORS)
_AUTO_POROSITY = ("minerals", "density", "resistivity", "neutron", "sonic", "curve", "usual")


class Fluid(Struct, frozen=True):
    """The water in the pores when the well was logged."""

    density: Values  # g/cm3
    modulus: Values  # GPa
    depth: Values  # m


class Pores(Struct, frozen=True):
    """Total porosity, as a fraction, and how it was found."""

    total: Array
    error: Array  # one standard deviation
    saturation: Array  # of water, where it was solved for
    flags: Array
    method: Array  # the code in POROSITY_METHODS, from 1


class ElasticFrame(Struct, frozen=True):
    """Biot's coefficient and its P-wave approximation, with their TC_QC flags."""

    delta: Array
    biot: Array
    flags: Array


class Samples(Struct, frozen=True, dict=True):
    """All that a published model reads, for consecutive samples under one config."""

    config: Config
    logs: Mapping[str, Array]
    rock: Array
    vsh: Array
    solids: Solids
    fluid: Fluid
    pores: Pores
    frame: ElasticFrame
    equations: Sequence[Equation]

    @property
    def phit(self) -> Array:
        return self.pores.total

    @property
    def clay(self) -> Array:
        """Clay share of the solids; NaN where no log gives it."""
        unknown = is_rock(self.rock, *WITH_CLAY) & np.isnan(self.vsh)
        return np.where(unknown, np.nan, self.solids.clay)

    @property
    def fluid_tc(self) -> float:
        return self.solids.pore_filling.tc

    @cached_property
    def geometric_tc(self) -> Array:
        """The geometric mean of solids and fluid; NaN where porosity or clay is unknown."""
        tc = geometric_mean(self.phit, self.solids.tc, self.fluid_tc)
        return np.where(np.isnan(self.clay), np.nan, tc)


def interpret_zone(
    solids: Solids,
    logs: Mapping[str, Array],
    depth: Array,
    vsh: Array,
    equations: Sequence[Equation],
) -> Samples:
    """The fluid, porosity and Biot's coefficient from the logs. `depth` is in m."""
    config, rock = solids.config, solids.rock
    fluid = pore_fluid(config, depth)
    pores = find_pores(config, logs, solids, fluid, fill=config.porosity.method == "curve")
    frame = elastic_frame(config, logs, solids, fluid, pores)
    return Samples(config, logs, rock, vsh, solids, fluid, pores, frame, equations)


def pore_fluid(config: Config, depth: Array) -> Fluid:
    """The pore water at these depths in m: as the config gives it, or by Batzle and Wang (1992)."""
    density, modulus = water_at(config, depth)
    return Fluid(
        config.porosity.fluid_density or density, config.biot.fluid_modulus or modulus, depth
    )


def water_at(config: Config, depth: Array) -> tuple[Values, Values]:
    """Density in g/cm3 and bulk modulus in GPa of fresh water, or of the config's brine."""
    if (salinity := config.brine.salinity) is None:
        return minerals_of(config)["water"].density, MINERALS["water"].bulk_modulus
    pressure = np.minimum(0.1 + _HYDROSTATIC * np.maximum(depth, 0), 100)
    state = (_water_temperature(config, depth), pressure, salinity)
    density = brine.batzle_wang_density(*state)
    return density, biot.wave_modulus(density, 1e6 / brine.batzle_wang_velocity(*state))


def _water_temperature(config: Config, depth: Values) -> Array:
    rise = config.brine.gradient * np.maximum(depth, 0) / 1000
    return np.asarray(np.minimum(config.brine.surface_temperature + rise, 350))


def water_resistivity(config: Config, fluid: Fluid, rt: Array) -> Values:
    """Rw in ohm m. It is NaN where the config gives none, or there is no log `rt` to use it on."""
    settings = config.porosity
    if np.isnan(rt).all() or not settings.rw:
        return np.nan
    if settings.rw_temperature is None:
        return settings.rw
    return brine.arps(settings.rw, settings.rw_temperature, _water_temperature(config, fluid.depth))


def archie_porosity(config: Config, fluid: Fluid, rt: Array) -> Array:
    """Porosity by Archie's law, with the config's Rw, a and m; NaN without Rw."""
    if np.isnan(rw := water_resistivity(config, fluid, rt)).all():
        return nulls(len(rt))
    return volumes.archie(rt, rw, config.porosity.a, config.porosity.m)


def find_pores(
    config: Config, logs: Mapping[str, Array], solids: Solids, fluid: Fluid, *, fill: bool = False
) -> Pores:
    """Porosity by `porosity.method`; under "auto", by the first log in order that has a reading.

    With `fill`, that order also serves where the chosen method gives nothing.
    """
    settings, water, size = config.porosity, MINERALS["water"], len(solids.rock)
    matrix_dt = settings.matrix_slowness or solids.mean("dt")
    matrix_density = solids.log_density
    by_method = {
        "density": volumes.linear_response(logs["rhob"], matrix_density, fluid.density),
        "resistivity": archie_porosity(config, fluid, logs["rt"]),
        "neutron": volumes.linear_response(logs["nphi"], solids.mean("nphi"), water.nphi),
        "sonic": volumes.linear_response(logs["dt"], matrix_dt, water.dt),
        "curve": logs["phit"],
        "minerals": np.broadcast_to(solids.porosity, size),
        "usual": _usual_porosity(solids),
    }
    by_method["neutron_density"] = (by_method["neutron"] + by_method["density"]) / 2
    in_order = settings.method == "auto" or fill
    if in_order:  # Wyllie's line runs far too high in loose sediment
        by_method["sonic"] = np.minimum(by_method["sonic"], volumes.raymer(logs["dt"], matrix_dt))
    saturation = nulls(size)
    if settings.method == "density_resistivity":
        by_method[settings.method], saturation = volumes.density_resistivity(
            logs["rhob"],
            logs["rt"],
            matrix_density=matrix_density,
            water_density=fluid.density,
            hydrocarbon_density=settings.hydrocarbon_density,
            rw=water_resistivity(config, fluid, logs["rt"]),
            a=settings.a,
            m=settings.m,
            n=settings.n,
        )
    total, error, used = nulls(size), nulls(size), np.zeros(size, int)
    has_pores = ~is_rock(solids.rock, "coal")  # no log tells coal's pores from its solid
    is_hydrated = is_rock(solids.rock, "gypsum", "potash_salt")  # logs take their water for pores
    chosen = () if settings.method == "auto" else (settings.method,)
    for method in (*chosen, *(_AUTO_POROSITY if in_order else ())):
        takes = np.isnan(total) & ~np.isnan(by_method[method]) & has_pores
        takes &= ~is_hydrated | (method in ("minerals", "usual", settings.method))
        if takes.any():
            total[takes], error[takes] = by_method[method][takes], POROSITY_ERRORS[method]
            used[takes] = POROSITY_METHODS.index(method) + 1
    clipped = (total < -1e-9) | (total > HIGHEST_POROSITY)
    total = np.clip(total, 0, HIGHEST_POROSITY)
    return Pores(total, error, saturation, clipped * Flag.POROSITY_CLIPPED, used)


def _usual_porosity(solids: Solids) -> Array:
    """The usual porosity of a rock whose TC is that of its solids; NaN in other rock."""
    usual = np.array([0, *(USUAL_POROSITY.get(rock, 0) for rock in ROCKS)])[solids.rock]
    is_listed = solids.is_listed & ~is_rock(solids.rock, *WITH_CLAY)
    return np.where(is_rock(solids.rock, *OTHER_ROCKS) | is_listed, usual, np.nan)


def elastic_frame(
    config: Config, logs: Mapping[str, Array], solids: Solids, fluid: Fluid, pores: Pores
) -> ElasticFrame:
    """Biot's coefficient by Gassmann's equation, from the shear log or from the P wave alone.

    With no shear log it is `biot.slope` x DELTA + `biot.intercept`. It is clipped to porosity..1.
    """
    settings, phit = config.biot, pores.total
    in_pores = fluid.modulus
    if not np.isnan(pores.saturation).all():
        saturation = first_known(pores.saturation, 1)
        in_pores = biot.wood(saturation, fluid.modulus, settings.hydrocarbon_modulus)
    p_wave = biot.wave_modulus(logs["rhob"], logs["dt"])
    bulk = p_wave - 4 / 3 * biot.wave_modulus(logs["rhob"], logs["dts"])

    def coefficient(saturated: Array, mineral: Array) -> Array:
        dry = biot.gassmann_dry_modulus(saturated, mineral, in_pores, phit)
        return biot.biot_coefficient(dry, mineral)

    delta = coefficient(p_wave, solids.modulus("p_wave_modulus"))
    from_shear = coefficient(np.where(bulk > 0, bulk, np.nan), solids.modulus("bulk_modulus"))
    from_p_wave = settings.slope * delta + settings.intercept
    by_shear = ~np.isnan(from_shear) if settings.method == "auto" else settings.method == "shear"
    alpha = np.where(by_shear, from_shear, from_p_wave)
    no_frame = np.where(by_shear, from_shear, delta) >= 1
    at_limit = (alpha < phit) | (alpha > 1) | no_frame | (phit < biot.LEAST_POROSITY) & (alpha >= 0)
    return ElasticFrame(delta, np.clip(alpha, phit, 1), at_limit * Flag.BIOT_CLIPPED)
