"""Sections 2 and 3: the varieties of rock, and what each log reads in them."""

from functools import partial

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, Values, first_known, one_if_even
from thermlog.base.catalog import ROCK_CODES
from thermlog.base.config import Config
from thermlog.conductivity.joint.parameters import JointParameters, SonicParameters, single
from thermlog.conductivity.joint.readings import Readings
from thermlog.conductivity.rock.samples import Fluid, archie_porosity
from thermlog.physics.minerals import HALITE_LOG_DENSITY, MINERALS, photoelectric_absorption
from thermlog.records.solids import Solids, is_rock, solids_of

_LEAST_CONDUCTING = 0.02  # of porosity, so that rock with no pores has a finite resistivity


class Varieties:
    """The varieties of a set of parameters, with the minerals of one config.

    Each parameter is a column with a row for each variety, so that it broadcasts against samples.
    """

    def __init__(self, config: Config, parameters: JointParameters) -> None:
        table = parameters.variety

        def column(name: str) -> Array:
            return single([getattr(each, name) for each in table]).reshape(len(table), -1)

        self.config, self.parameters = config, parameters
        self.rock = np.array([ROCK_CODES[each.rock] for each in table])
        self.grains = solids_of(config, self.rock, 0)
        self.odds = column("odds")  # eq. 2.1
        self.soft_depth = column("soft_depth")
        self.shale, self.shale_spread = np.hsplit(column("shale"), 2)  # eq. 2.2
        self.surface_porosity = column("surface_porosity")
        self.residual_porosity = column("residual_porosity")
        self.compaction = column("compaction") / 1000  # 1/m
        self.porosity_spread = column("porosity_spread")
        self.highest_porosity = column("highest_porosity")
        self.loose_exponent = column("loose_exponent")
        self.sonic_exponent, self.tc_error = column("sonic_exponent"), column("tc_error")
        self.index_offset, self.nphi_offset = column("index_offset"), column("nphi_offset")
        self.index_factor = column("index_factor")
        self.dt_factor, self.scatter_factor = column("dt_factor"), column("scatter_factor")
        self.water_saturation, self.named_spread = (
            column("water_saturation"),
            column("named_spread"),
        )

    def log_odds(self, burial: Array) -> Array:
        """ln of the prior odds at a depth of burial in m. Ooze does not stay soft (eq. 2.1)."""
        return np.asarray(np.log(self.odds) - np.maximum(burial, 0) / self.soft_depth)

    def prior_excess_shale(self, assumed_clean: Array) -> Array:
        """Prior mean of the shale share less the variety's usual share (eq. 2.2)."""
        return np.where(assumed_clean, -self.shale, single(0))

    def shale_scatter(self, readings: Readings) -> Array:
        """Prior standard deviation of the shale share (eq. 2.2).

        Where a rock is named, a dirty bed can be no other rock, so it must be a dirty kind of this.
        """
        is_named = one_if_even(readings.named * ~np.isnan(readings.index)) == self.rock[:, None]
        return single(np.maximum(self.shale_spread, is_named * self.named_spread))

    def index_response(self, by_sp: Array, trend_porosity: Array) -> tuple[Array, Array]:
        """What the shale index reads above the shale share, and its scatter (eqs. 3.4 and 3.7)."""
        table = self.parameters.electric
        offset, scatter = self.index_offset, self.index_factor * self.parameters.scatter.index
        if not by_sp.any():
            return offset, scatter
        tight = (1 - self.shale) * np.exp(-trend_porosity / table.sp_porosity)
        return np.where(by_sp, tight, offset), np.where(by_sp, single(table.sp_scatter), scatter)

    def trend_porosity(self, burial: Array) -> Array:
        """Prior porosity at a depth in m below the ground or sea bed (eq. 2.3; Athy 1930)."""
        remaining = np.exp(-self.compaction * np.maximum(burial, 0))
        compactable = self.surface_porosity - self.residual_porosity
        return np.asarray(self.residual_porosity + compactable * remaining)

    def trend_scatter(self, trend_porosity: Array) -> Array:
        """Scatter of porosity about its trend (eq. 2.4)."""
        return np.asarray(self.porosity_spread * (trend_porosity + self.parameters.trend.floor))


class SolidResponse(Struct, frozen=True):
    """What a log reads in the pore-free solids of each variety (eq. 3.1)."""

    usual: Array  # at the variety's usual shale share
    per_shale: Array  # its change for each unit of shale share


class ApparentPorosity(Struct, frozen=True):
    """The porosity that one log implies, were the shale share the usual one (eqs. 3.5 and 3.6).

    It equals porosity + per_shale x (1 - porosity) x excess shale, within `scatter`. The arrays
    have a row for each variety and a column for each sample, or broadcast to that.
    """

    known: Array  # 1 where the log exists, and else 0; the rest is then finite but meaningless
    porosity: Array  # phi_L
    per_shale: Array  # g_L
    scatter: Array  # tau_L
    log_scatter: Array  # ln of the scatter in the log's own unit, for the evidence


def pure_shale(config: Config, feldspar: Values = 0) -> Solids:
    """Clay, and silt that is quartz but for this share of feldspar (eqs. 3.1 and 8.1)."""
    clay = config.shale.clay_fraction
    shale = np.array(ROCK_CODES["shale"])
    return Solids(config, shale, {"clay": clay}, {"orthoclase": (1 - clay) * feldspar})


def solid_response(varieties: Varieties, log: str) -> SolidResponse:
    """What a log reads in the pore-free solids of each variety (eq. 3.1).

    `log` is "density" in g/cm3, "nphi", "dt" in us/m or "u" in barns/cm3.
    """
    table, config, grains = varieties.parameters, varieties.config, varieties.grains
    shale = pure_shale(config).mean(log)
    grain = first_known(grains.mean(log), getattr(table.coal, log, np.nan))[:, None]
    matrix = None  # the user's value for all the solids of a porous rock
    if log == "density":
        grain = np.where(is_rock(varieties.rock, "halite")[:, None], HALITE_LOG_DENSITY, grain)
        matrix = config.porosity.matrix_density
    elif log == "dt":
        grain, shale = grain * varieties.dt_factor, shale * table.shale.dt_factor
        matrix = config.porosity.matrix_slowness
    elif log == "nphi":
        grain, shale = grain + varieties.nphi_offset, shale + table.shale.nphi_offset
    per_shale = shale - grain
    usual = grain + varieties.shale * per_shale
    if matrix:
        porous = varieties.compaction > 0
        usual, per_shale = np.where(porous, matrix, usual), per_shale * ~porous
    return SolidResponse(single(usual), single(per_shale))


def expected_slowness(
    solid_slowness: Array, exponent: Array, porosity: Array, sonic: SonicParameters
) -> Array:
    """Slowness of the porous rock in us/m (eq. 3.3).

    This is the law of Raiga-Clemenceau et al. (1988), bent so that it never passes that of mud.
    """
    log_ratio = exponent * np.log(1 - porosity) + np.log(sonic.slowest / solid_slowness)
    bend = np.log(1 + np.exp(sonic.sharpness * log_ratio)) / -sonic.sharpness
    return np.asarray(sonic.slowest * np.exp(bend))


def apparent_porosities(
    varieties: Varieties, readings: Readings, fluid: Fluid, burial: Array
) -> dict[str, ApparentPorosity]:
    """The porosity that each log implies in each variety, with its scatter (eqs. 3.2 to 3.6).

    The keys are those of "rhob", "nphi", "dt", "u", "rt" and "phit" that exist. "phit" is a
    porosity by Archie's law or from a ready curve.
    """
    scatter, water, settings = (
        varieties.parameters.scatter,
        MINERALS["water"],
        varieties.config.porosity,
    )
    logs, saturation, found = readings.logs, varieties.water_saturation, {}
    bad_hole = single(np.where(one_if_even(readings.bad_hole), scatter.bad_hole, 1))
    factor = varieties.scatter_factor * bad_hole
    linear = partial(_from_linear_log, least=varieties.parameters.fit.least_contrast)
    if _exists(logs["rhob"]):
        in_pores = saturation * single(one_if_even(fluid.density))
        in_pores = in_pores + (1 - saturation) * settings.hydrocarbon_density
        solid = _with_known_density(solid_response(varieties, "density"), varieties, readings)
        found["rhob"] = linear(logs["rhob"], solid, in_pores, scatter.rhob * factor)
    if _exists(logs["nphi"]):
        solid, in_pores = solid_response(varieties, "nphi"), saturation * water.nphi
        found["nphi"] = linear(logs["nphi"], solid, in_pores, scatter.nphi * factor)
    if _exists(logs["dt"]):
        found["dt"] = _from_sonic(varieties, logs["dt"], burial)
    if _exists(u := photoelectric_absorption(logs["pef"], logs["rhob"])):
        solid = solid_response(varieties, "u")
        spread = np.where(single(u) > solid.usual, single(scatter.u_high), single(scatter.u_low))
        # The two sides are halves of one skewed distribution, so neither gains by its scatter.
        found["u"] = replace(linear(u, solid, water.u, spread), log_scatter=single(0))
    by_archie = archie_porosity(varieties.config, fluid, logs["rt"])
    ready = first_known(np.minimum(by_archie, 1), logs["phit"])
    # Either is only as good as its maker's assumptions, and a ready curve repeats the density.
    if _exists(ready := np.where(np.isnan(logs["rhob"]), ready, np.nan)):
        zero = np.zeros_like(saturation)
        solid = SolidResponse(zero, zero)
        found["phit"] = linear(ready, solid, 1, zero + scatter.porosity)
    if _exists(readings.factor):
        found["rt"] = _from_resistivity(varieties, readings.factor, burial)
    return found


def _with_known_density(
    solid: SolidResponse, varieties: Varieties, readings: Readings
) -> SolidResponse:
    """The density of the solids, with that of the part which is known (eq. 12.5)."""
    known, minerals = readings.solids, varieties.grains.minerals
    if not known.shares or varieties.config.porosity.matrix_density:
        return solid
    tool = {name: minerals[name].density for name in known.shares} | {"halite": HALITE_LOG_DENSITY}
    density, rest = sum(share * tool[name] for name, share in known.shares.items()), 1 - known.total
    return SolidResponse(single(solid.usual * rest + density), single(solid.per_shale * rest))


def _exists(log: Array) -> bool:
    return not np.isnan(log).all()


def _from_linear_log(
    log: Array, solid: SolidResponse, in_pores: Values, scatter: Array, least: float
) -> ApparentPorosity:
    """Apparent porosity from a log that mixes by volume (eq. 3.5).

    The contrast between fluid and solids counts as `least` where it is less.
    """
    known = ~np.isnan(log)
    contrast = in_pores - solid.usual
    contrast = np.where(np.abs(contrast) < least, single(least), contrast)
    return ApparentPorosity(
        known=single(known),
        porosity=(single(np.where(known, log, 0)) - solid.usual) / contrast,
        per_shale=solid.per_shale / contrast,
        scatter=scatter / np.abs(contrast),
        log_scatter=np.log(scatter),
    )


def _from_sonic(varieties: Varieties, slowness: Array, burial: Array) -> ApparentPorosity:
    """Apparent porosity from slowness in us/m, by the inverse of eq. 3.3 (eq. 3.6)."""
    sonic, known = varieties.parameters.sonic, ~np.isnan(slowness)
    # With little load on them the grains of loose sand barely touch, so it is slow at any porosity.
    unloaded = single(np.exp(-np.maximum(burial, 0) / sonic.loose_depth))
    exponent = varieties.sonic_exponent + varieties.loose_exponent * unloaded
    solid = solid_response(varieties, "dt")
    share = single(np.fmin(slowness / sonic.slowest, sonic.near_slowest))
    stretch = 1 / (1 - share**sonic.sharpness)  # q
    log_unbent = np.log(share * sonic.slowest) + np.log(stretch) / sonic.sharpness
    solid_share = np.exp((np.log(solid.usual) - log_unbent) / exponent)
    scatter = varieties.parameters.scatter.dt * varieties.scatter_factor
    return ApparentPorosity(
        known=single(known),
        porosity=1 - solid_share,
        per_shale=solid.per_shale / solid.usual / exponent,
        scatter=scatter / exponent * solid_share * stretch,
        log_scatter=np.log(scatter),
    )


def _from_resistivity(varieties: Varieties, factor: Array, burial: Array) -> ApparentPorosity:
    """Apparent porosity from the formation factor, by Archie's law about the trend (eq. 3.9)."""
    table, known, clean = varieties.parameters.electric, ~np.isnan(factor), 1 - varieties.shale
    usual = varieties.trend_porosity(single(burial)) + _LEAST_CONDUCTING
    expected = clean * np.log(table.clean_factor) - table.exponent * np.log(usual)
    excess = np.log(single(np.where(known, factor, 1))) - expected
    scatter = table.shale_scatter + clean * (table.clean_scatter - table.shale_scatter)
    # The two sides are halves of one skewed distribution, which is as wide as their mean.
    wide = scatter * table.resistive_factor**clean
    per_log = usual / table.exponent
    return ApparentPorosity(
        known=single(known),
        porosity=single(usual - _LEAST_CONDUCTING - per_log * excess),
        per_shale=single(0),
        scatter=single(per_log * np.where(excess > 0, wide, scatter)),
        log_scatter=single(np.log((scatter + wide) / 2)),
    )
