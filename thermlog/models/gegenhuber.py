"""Gegenhuber's correlations on a zone's samples."""

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls
from thermlog.base.catalog import Flag
from thermlog.models.prediction import Prediction
from thermlog.physics import gegenhuber
from thermlog.physics.minerals import MINERALS
from thermlog.physics.mixing import wiener_bounds
from thermlog.rock.samples import Samples
from thermlog.rock.solids import is_rock

_ERROR = 0.25  # the misfit to cuttings in FORGE 58-32; see docs/validation.md
_SLOWEST = 0.6  # of the solid's velocity; anything slower is hardly that solid with cracks


def predict_gegenhuber(samples: Samples) -> Prediction:
    """TC from velocity in sandstone and igneous rock, and from resistivity in carbonates."""
    rock, method = samples.rock, samples.config.gegenhuber.method
    velocity = 1e6 / samples.logs["dt"]
    factor = samples.logs["rt"] / samples.fluid.resistivity
    tc, (held, loose) = nulls(len(rock)), np.zeros((2, len(rock)), bool)
    for name in gegenhuber.SOLIDS:
        at = is_rock(rock, name)
        tc[at], held[at] = _from_velocity(samples, name, velocity[at])
        loose[at] = velocity[at] < _SLOWEST * gegenhuber.SOLID_VELOCITY[name]
    for name in gegenhuber.CARBONATES if method != "defect" else ():
        at = is_rock(rock, name)
        tc[at] = _from_formation_factor(samples, name, factor[at])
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
