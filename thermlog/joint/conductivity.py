"""What each fitted variety conducts across the bedding, as ln TC, and the variance of that."""

import math
from collections.abc import Mapping

import numpy as np

from thermlog.base.arrays import Array
from thermlog.joint.fit import Fit
from thermlog.joint.parameters import parameters, single
from thermlog.joint.priors import Varieties
from thermlog.joint.responses import expected_slowness
from thermlog.models.simple import DRY_ERROR
from thermlog.physics import biot
from thermlog.physics.orlander import orlander
from thermlog.rock.samples import Fluid
from thermlog.rock.solids import is_rock


def log_conductivity(
    kinds: Varieties, fit: Fit, logs: Mapping[str, Array], fluid: Fluid
) -> tuple[Array, Array]:
    """The geometric mean of grains, shale and pore fluid, with Orlander's say in clean rock."""
    table, config, minerals = parameters(), kinds.config, kinds.grains.minerals
    phi, dry = fit.porosity, config.state == "dry"
    pores = minerals["air" if dry else "water"].log_tc

    sand, quartz = table.sand, minerals["quartz"].log_tc
    api = np.where(np.isnan(logs["api"]), sand.usual_api * ~logs["clean"], logs["api"])
    impure = single(np.minimum(sand.impurity + sand.per_api * api, sand.most))
    lowering = impure * (minerals["orthoclase"].log_tc - quartz)
    clastic = is_rock(kinds.code, "sandstone", "shale")[:, None]
    grain = single(kinds.grains.mean("log_tc"))[:, None] + clastic * lowering

    clay = minerals["clay"].log_tc + math.log(table.shale.across)
    share = config.shale.clay_fraction
    per_shale = share * clay + (1 - share) * (quartz + lowering) - grain
    solid = grain + fit.shale * per_shale
    by_porosity, by_shale = pores - solid, (1 - phi) * per_shale
    level = solid + phi * by_porosity
    variance = (
        by_porosity * (by_porosity * fit.porosity_variance + 2 * by_shale * fit.covariance)
        + by_shale**2 * fit.shale_variance
        + (kinds.error**2 + dry * DRY_ERROR**2)
    )
    # Dry, Orlander's model gives carbonate plugs half their TC.
    rows = is_rock(kinds.code, "sandstone", *(() if dry else ("limestone", "dolomite")))
    clean = np.maximum(1 - fit.shale[rows] * share / max(config.orlander.clay_threshold, 1e-6), 0)
    level[rows] += (
        table.contacts.weight * clean * _contacts(kinds, rows, phi[rows], logs["dt"], fluid, pores)
    )
    return level, variance


def _contacts(
    kinds: Varieties, rows: Array, phi: Array, sonic: Array, fluid: Fluid, pores: float
) -> Array:
    """ln of Orlander's TC over the geometric mean's, for the pure mineral.

    Where there is no sonic, the rock's own slowness stands in, so nothing steps where one begins.
    """
    settings, within = kinds.config.biot, parameters().contacts.sonic_within
    tc, modulus = (
        single(kinds.grains.grain(name))[rows, None] for name in ("tc", "p_wave_modulus")
    )
    expected = expected_slowness(kinds.dt.usual[rows], kinds.exponent[rows], phi)
    slowness = np.where(
        np.isnan(sonic), expected, np.clip(single(sonic), expected / within, expected * within)
    )
    density = kinds.rhob.usual[rows] + phi * (single(fluid.density) - kinds.rhob.usual[rows])
    # Single precision cannot hold a rock apart from a mineral that is just as stiff.
    saturated = np.minimum(biot.wave_modulus(density, slowness), 0.999 * modulus)
    frame = biot.gassmann_dry_modulus(saturated, modulus, single(fluid.modulus), phi)
    alpha = np.clip(
        settings.slope * biot.biot_coefficient(frame, modulus) + settings.intercept, phi + 1e-4, 1
    )
    by_contacts = orlander(
        phi,
        alpha,
        suspended_volume=0,
        suspended_tc=1,
        load_bearing_tc=tc,
        fluid_tc=float(np.exp(pores)),
    )
    return np.asarray(np.log(by_contacts / tc) - phi * (pores - np.log(tc)))
