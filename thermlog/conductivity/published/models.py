"""Each published model on a zone's samples: its TC, its error, and why it cannot run."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, nulls
from thermlog.base.catalog import IGNEOUS, OTHER_ROCKS, ROCK_GROUPS, ROCKS, Flag
from thermlog.base.errors import ConfigError
from thermlog.conductivity.rock.samples import Samples, water_resistivity
from thermlog.physics import gegenhuber
from thermlog.physics.fuchs import best_prediction
from thermlog.physics.minerals import MINERALS, photoelectric_absorption
from thermlog.physics.mixing import wiener_bounds
from thermlog.physics.orlander import orlander, suspended_solids
from thermlog.records.solids import WITH_CLAY, is_rock

VSH_ERROR = 0.1  # one standard deviation; the errors below are those of ln TC
_GEOMETRIC_ERROR = 0.13  # on the sandstone plugs of Orlander et al. (2018)
DRY_ERROR = 0.2  # on top: in dry rock, open grain contacts matter, and no log sees them
_MINERAL_ERROR = 0.15  # a judgement: natural salt and anhydrite are seldom pure
_COAL_ERROR = 0.35
_USUAL_ROCK_ERROR = 0.25  # a judgement

# Sigmas of ln TC, from the plugs of docs/validation.md. With clay bearing the load there are none,
# so that one is a judgement.
_SANDSTONE_ERROR, _CARBONATE_ERROR, _CLAY_ERROR = 0.14, 0.06, 0.3
_DRY_CARBONATE_ERROR = 0.6

# On real core the paper's rms errors are 18 to 22 %, against 13 to 19 % on its synthetic rocks.
_REAL_ROCK_ERROR = 0.13
# For an equation blind to porosity, and for clean carbonate with no U to tell its mineral.
_BLIND_ERROR = 0.2
_SOFT_SHALE = 1.2  # W/(m K); firm shale may truly conduct worse than our generic clay
_SEE_POROSITY = {"rhob", "nphi", "dt"}
_KEY_LOG = {"clastic": "vsh", "carbonate": "u", "evaporite": "nphi"}

_ERROR = 0.25  # the misfit to cuttings in FORGE 58-32; see docs/validation.md
_SLOWEST = 0.6  # of the solid's velocity; anything slower is hardly that solid with cracks

_SOLID_TC = {name: solid.tc for name, solid in gegenhuber.SOLIDS.items()}
_SOLID_TC |= {name: tc for name, (tc, _) in gegenhuber.CARBONATES.items()}
_PAPER_TC = np.array([np.nan, *(_SOLID_TC.get(rock, np.nan) for rock in ROCKS)])


class Prediction(Struct, frozen=True):
    """One model's TC at each sample, in W/(m K)."""

    tc: Array
    error: Array  # of the model and its inputs: one standard deviation of ln TC
    flags: Array
    obstacles: Mapping[str, Array]  # why TC is null, most basic reason first
    preferred: Array | bool = True  # where the rock and the logs suit the model best
    curves: Mapping[str, Array] = field(default_factory=dict)


def unless(obstacles: Mapping[str, Array], values: Array) -> Array:
    """The values, null wherever an obstacle stands."""
    return np.where(np.logical_or.reduce(list(obstacles.values())), np.nan, values)


def input_variance(samples: Samples) -> Array:
    """The variance of ln TC that the errors of porosity and VSH cause, by the geometric mean."""
    solids = samples.solids
    per_porosity = np.log(solids.tc / samples.fluid_tc)
    per_vsh = samples.config.shale.clay_fraction * np.log(
        solids.grain("tc") / solids.minerals["clay"].tc
    )
    vsh_error = np.where(solids.is_listed, 0, VSH_ERROR)
    return np.asarray((per_porosity * samples.pores.error) ** 2 + (per_vsh * vsh_error) ** 2)


def predict_geometric(samples: Samples) -> Prediction:
    """TC as the geometric mean of the solids and the pore fluid."""
    obstacles = {
        "the geometric mean needs a porosity": np.isnan(samples.phit),
        "the geometric mean needs a shale volume, or a clean rock named": np.isnan(samples.clay),
    }
    tc = samples.geometric_tc
    own = _GEOMETRIC_ERROR**2 + DRY_ERROR**2 * (samples.config.state == "dry")
    # A rock that is known only by its name may conduct very differently from the usual one.
    is_usual = is_rock(samples.rock, *IGNEOUS, *OTHER_ROCKS) & (samples.solids.grain_share > 0.5)
    is_usual &= is_rock(samples.rock, *OTHER_ROCKS) | samples.solids.is_listed
    error = np.sqrt(own + input_variance(samples) + is_usual * _USUAL_ROCK_ERROR**2)
    return Prediction(tc, error, np.zeros(len(tc), int), obstacles, samples.solids.is_listed)


def predict_fixed(samples: Samples) -> Prediction:
    """TC as `fixed.tc` gives it, or else the solids' own in coal and evaporites."""
    config, coal = samples.config, is_rock(samples.rock, "coal")
    own = np.where(
        is_rock(samples.rock, "coal", "halite", "anhydrite", "gypsum", "potash_salt"),
        samples.solids.tc,
        np.nan,
    )
    given = config.fixed.tc if config.model == "fixed" and config.fixed.tc else np.nan
    tc = first_known(np.full(len(own), given), own)
    obstacles = {"the fixed model needs fixed.tc": np.isnan(tc)}
    return Prediction(
        tc, np.where(coal, _COAL_ERROR, _MINERAL_ERROR), np.zeros(len(tc), int), obstacles
    )


def predict_orlander(samples: Samples) -> Prediction:
    """TC by eq. 7 of Orlander et al. (2018), from porosity, Biot's coefficient and clay.

    The main mineral bears the load up to `orlander.clay_threshold`, and clay does above it.
    """
    settings, solids, rock = samples.config.orlander, samples.solids, samples.rock
    phit, alpha, clay = samples.phit, samples.frame.biot, samples.clay
    obstacles = {
        "the Orlander model is for clastics and carbonates": ~is_rock(rock, *WITH_CLAY),
        "the Orlander model needs a porosity": np.isnan(phit),
        "the Orlander model needs density and sonic, and shear if biot.method says so": np.isnan(
            alpha
        ),
        "the Orlander model needs a shale volume, or a clean rock named": np.isnan(clay),
    }
    clastic = is_rock(rock, "sandstone", "shale")
    clay_bears = clay > settings.clay_threshold + 1e-12
    clay_tc = np.where(clastic, settings.clay_tc, solids.minerals["clay"].tc)
    grain_tc = solids.grain("tc")
    accessories = [(share, solids.minerals[name].tc) for name, share in solids.others.items()]
    grain = np.where(np.isnan(clay), np.nan, solids.grain_share)
    other = (np.where(clay_bears, grain, clay), np.where(clay_bears, grain_tc, clay_tc))
    share, suspended_tc = suspended_solids([other, *accessories])
    volume = share * (1 - phit)
    capped = volume > alpha - phit + 1e-12
    filled_with = partial(
        orlander,
        phit,
        alpha,
        suspended_volume=np.minimum(volume, alpha - phit),
        suspended_tc=suspended_tc,
        load_bearing_tc=np.where(clay_bears, clay_tc, grain_tc),
    )
    tc, curves = unless(obstacles, filled_with(fluid_tc=samples.fluid_tc)), {}
    if samples.config.output.extra:
        dry = np.where(clastic, filled_with(fluid_tc=solids.minerals["air"].tc), np.nan)
        bearer = np.select([clay_bears, clastic, is_rock(rock, "dolomite")], [2, 1, 4], 3)
        curves = {"TC_DRY": unless(obstacles, dry), "LOADBEAR": unless(obstacles, bearer)}
    error = np.select([clay_bears, clastic], [_CLAY_ERROR, _SANDSTONE_ERROR], _CARBONATE_ERROR)
    # Dry, the model gives carbonate plugs half their TC.
    dry_carbonate = ~clastic & (samples.config.state == "dry")
    if samples.config.state == "dry":
        error = np.hypot(error, np.where(clastic, DRY_ERROR, _DRY_CARBONATE_ERROR))
    out_of_range = clay_bears & ~clastic | dry_carbonate
    flags = capped * Flag.SUSPENDED_CAPPED | out_of_range * Flag.EXTRAPOLATED
    return Prediction(
        tc,
        np.sqrt(error**2 + input_variance(samples)),
        flags * ~np.isnan(tc),
        obstacles,
        ~clay_bears & ~dry_carbonate,
        curves,
    )


def fuchs_logs(samples: Samples) -> dict[str, Array]:
    """The five logs that the equations take, in the paper's units."""
    logs = samples.logs
    u = photoelectric_absorption(logs["pef"], logs["rhob"])
    return {
        "rhob": logs["rhob"],
        "nphi": logs["nphi"],
        "u": u,
        "dt": logs["dt"],
        "vsh": samples.vsh,
    }


def best_of_group(samples: Samples, quantity: str) -> tuple[Array, Array, Array]:
    """The best equation of each sample's rock group, for "tc", "td" or "shc".

    Gives its value, its number, and where a better equation was passed over as out of range.
    """
    logs, size = fuchs_logs(samples), len(samples.rock)
    values, numbers, outside = nulls(size), np.zeros(size, int), np.zeros(size, bool)
    floor = np.zeros(size)
    if quantity == "tc" and not samples.config.names_a_paper:
        # In soft shale the equations fall below what even clay and water in series conduct.
        clay = samples.solids.minerals["clay"].tc
        floor = np.minimum(wiener_bounds(samples.phit, clay, samples.fluid_tc)[0], _SOFT_SHALE)
    for group, rocks in ROCK_GROUPS.items():
        at = np.flatnonzero(is_rock(samples.rock, *rocks))
        if at.size and samples.config.state == "saturated":
            equations = [e for e in samples.equations if (e.quantity, e.group) == (quantity, group)]
            of_group = {name: log[at] for name, log in logs.items()}
            values[at], numbers[at], outside[at] = best_prediction(equations, of_group, floor[at])
    return values, numbers, outside


def predict_fuchs(samples: Samples) -> Prediction:
    """TC by Fuchs et al. (2015): the equation that the user forces, or else the best usable one."""
    rock, forced = samples.rock, samples.config.fuchs.equation
    equations = [each for each in samples.equations if each.quantity == "tc"]
    dry = np.full(len(rock), samples.config.state == "dry")
    obstacles = {"the Fuchs equations are for saturated rock": dry}
    if forced:
        equation = next((each for each in equations if each.name == forced), None)
        if not equation:
            raise ConfigError(f"fuchs.equation: fuchs.table has no equation {forced}.")
        logs = fuchs_logs(samples)
        tc = equation.predict(logs)
        needs = ", ".join(name.upper() for name in equation.slopes)
        obstacles[f"Fuchs's {forced} needs {needs}"] = np.isnan(tc)
        obstacles[f"Fuchs's {forced} gives no positive TC"] = tc <= 0
        out_of_range = ~is_rock(rock, *ROCK_GROUPS[equation.group]) | ~equation.possible(tc)
        flags = (~np.isnan(tc) & (out_of_range | equation.outside(logs))) * Flag.EXTRAPOLATED
        tc = np.where(dry | (tc <= 0), np.nan, tc)
        numbers = np.where(np.isnan(tc), 0, equation.number)
    else:
        tc, numbers, outside = best_of_group(samples, "tc")
        grouped = is_rock(rock, *(name for rocks in ROCK_GROUPS.values() for name in rocks))
        obstacles["the Fuchs equations are for clastics, carbonates and evaporites"] = ~grouped
        obstacles["no log lies in the range of the Fuchs equations"] = np.isnan(tc)
        flags = outside * Flag.OUTSIDE_FIT

    rms, per_vsh, has_key_log, blind = np.zeros((4, 78))
    for each in equations:
        rms[each.number], per_vsh[each.number] = each.rms_percent / 100, each.slopes.get("vsh", 0)
        has_key_log[each.number] = _KEY_LOG[each.group] in each.slopes
        blind[each.number] = _SEE_POROSITY.isdisjoint(each.slopes)
    # An equation blind to porosity runs high in loose rock, so it yields to a lower geometric mean.
    believable = (blind[numbers] == 0) | (tc <= samples.geometric_tc)
    preferred = np.where(
        is_rock(rock, "sandstone", "shale", "marl"), believable, has_key_log[numbers] > 0
    )
    doubtful = (blind[numbers] > 0) | is_rock(rock, "limestone", "dolomite") & ~preferred
    variance = rms[numbers] ** 2 + _REAL_ROCK_ERROR**2 + doubtful * _BLIND_ERROR**2
    # Relative to a typical TC at least, or a low value would get a band that reaches zero.
    variance += (per_vsh[numbers] * VSH_ERROR / np.maximum(tc, 1.5)) ** 2
    curves = {"FUCHS_EQ": np.where(numbers > 0, numbers, np.nan)}
    for curve, quantity in (("TDIFF_FUCHS", "td"), ("SHC_FUCHS", "shc")):
        if curve in samples.config.output.extra:
            curves[curve] = best_of_group(samples, quantity)[0]
    return Prediction(tc, np.sqrt(variance), flags, obstacles, preferred, curves)


def predict_gegenhuber(samples: Samples) -> Prediction:
    """TC from velocity in sandstone and igneous rock, and from resistivity in carbonates."""
    rock, method = samples.rock, samples.config.gegenhuber.method
    velocity = 1e6 / samples.logs["dt"]
    rt = samples.logs["rt"]
    factor = rt / water_resistivity(samples.config, samples.fluid, rt)
    tc, (held, loose) = nulls(len(rock)), np.zeros((2, len(rock)), bool)
    for name in gegenhuber.SOLIDS:
        at = is_rock(rock, name)
        tc[at], held[at] = _from_velocity(samples, name, velocity[at])
        loose[at] = velocity[at] < _SLOWEST * gegenhuber.SOLID_VELOCITY[name]
    for name in gegenhuber.CARBONATES if method != "defect" else ():
        at = is_rock(rock, name)
        tc[at] = _from_formation_factor(samples, name, factor[at])
    # Known minerals take the place of the paper's, unless the method takes a given TC of the solid.
    if method == "regression" or not samples.config.gegenhuber.solid_tc:
        tc *= np.where(samples.solids.is_listed, samples.solids.tc / _PAPER_TC[rock], 1)
    sonic, carbonate = is_rock(rock, *gegenhuber.SOLIDS), is_rock(rock, *gegenhuber.CARBONATES)
    obstacles = {
        "Gegenhuber is for sandstone, limestone, dolomite and igneous rock": ~sonic & ~carbonate,
        "Gegenhuber's defect model is not for carbonates": carbonate & (method == "defect"),
        "Gegenhuber needs a sonic log in this rock": sonic & np.isnan(velocity),
        "Gegenhuber needs resistivity and porosity.rw in carbonates": carbonate & np.isnan(factor),
    }
    too_porous = np.isnan(tc) & ~np.logical_or.reduce(list(obstacles.values()))
    obstacles["the rock is too porous for Gegenhuber (Rt/Rw below 100, or too slow)"] = too_porous
    clayey = (samples.clay > samples.config.orlander.clay_threshold) & ~np.isnan(tc)
    flags = (held | loose | clayey | too_porous) * Flag.EXTRAPOLATED
    return Prediction(tc, np.full(len(rock), _ERROR), flags, obstacles)


def _from_velocity(samples: Samples, rock: str, velocity: Array) -> tuple[Array, Array]:
    """TC from P-wave velocity in m/s, and where that velocity was held at the solid's."""
    settings, fastest = samples.config.gegenhuber, float(gegenhuber.SOLID_VELOCITY[rock])
    if settings.method == "regression":
        return gegenhuber.sonic_regression(np.minimum(velocity, fastest), rock), velocity > fastest
    paper = gegenhuber.SOLIDS[rock]
    solid = gegenhuber.Solid(
        settings.bulk_modulus or paper.bulk_modulus,
        settings.shear_modulus or paper.shear_modulus,
        settings.solid_density or paper.density,
        settings.solid_tc or paper.tc,
        settings.aspect_ratio or paper.aspect_ratio,
    )
    if replace(solid, tc=paper.tc, aspect_ratio=paper.aspect_ratio) != paper:
        fastest = solid.velocity
    if settings.method == "defect":
        return gegenhuber.defect(
            np.minimum(velocity, fastest), fastest, solid.tc
        ), velocity > fastest
    fluid = (0.0, MINERALS["air"].density)
    if settings.log_fluid == "water":
        fluid = (float(np.mean(samples.fluid.modulus)), float(np.mean(samples.fluid.density)))
    porosity = gegenhuber.crack_porosity(velocity, solid, *fluid)
    return _inclusion(samples, porosity, solid.tc, solid.aspect_ratio), velocity > fastest


def _from_formation_factor(samples: Samples, rock: str, factor: Array) -> Array:
    """TC of a carbonate from its formation factor, Rt/Rw."""
    settings = samples.config.gegenhuber
    if settings.method == "regression":
        usable = np.where(factor >= gegenhuber.LEAST_FORMATION_FACTOR, factor, np.nan)
        return gegenhuber.resistivity_regression(usable, rock)
    solid_tc, exponent = gegenhuber.CARBONATES[rock]
    porosity = np.where(factor > 1, factor, np.nan) ** (-1 / (settings.m or exponent))
    aspect_ratio = settings.aspect_ratio or gegenhuber.CARBONATE_ASPECT_RATIO
    return _inclusion(samples, porosity, settings.solid_tc or solid_tc, aspect_ratio)


def _inclusion(samples: Samples, porosity: Array, solid_tc: float, aspect_ratio: float) -> Array:
    """TC by the inclusion model; NaN where that falls below the lower Wiener bound."""
    fluid_tc = samples.config.gegenhuber.fluid_tc or samples.fluid_tc
    tc = gegenhuber.clausius_mossotti(porosity, solid_tc, fluid_tc, aspect_ratio)
    return np.where(tc >= wiener_bounds(porosity, solid_tc, fluid_tc)[0] - 1e-9, tc, np.nan)
