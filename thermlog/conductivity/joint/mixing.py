"""Sections 8 and 11: the mixing law, which gives TC across the bedding, and TC along it."""

import math

import numpy as np

from thermlog.base.arrays import Array, Values, first_known
from thermlog.conductivity.joint.fit import VarietyFit
from thermlog.conductivity.joint.parameters import (
    BeddingParameters,
    JointParameters,
    SandParameters,
    single,
)
from thermlog.conductivity.joint.readings import Readings
from thermlog.conductivity.joint.varieties import (
    Varieties,
    expected_slowness,
    pure_shale,
    solid_response,
)
from thermlog.conductivity.rock.samples import Fluid
from thermlog.physics import biot
from thermlog.physics.orlander import orlander
from thermlog.records.solids import Solids, is_rock, solids_of


def log_conductivity(
    varieties: Varieties, fit: VarietyFit, readings: Readings, fluid: Fluid
) -> tuple[Array, Array]:
    """ln TC of each variety at each sample, with TC in W/(m K), and its variance (eqs. 8.1 to 8.4).

    TC is the geometric mean of grains, shale and pore fluid. In clean rock it is moved towards
    Orlander's model.
    """
    table, config = varieties.parameters, varieties.config
    phi, dry, clay_fraction = fit.porosity, config.state == "dry", config.shale.clay_fraction
    log_fluid = varieties.grains.pore_filling.log_tc

    # Eq. 8.1: the solids.
    gr = first_known(readings.logs["gr"], table.sand.usual_api * ~readings.assumed_clean)
    feldspar = feldspar_share(gr, table.sand)
    grains = solids_of(config, varieties.rock[:, None], 0)
    grains = grains.adding("orthoclase", is_rock(grains.rock, "sandstone", "shale") * feldspar)
    log_grain = single(log_solid_tc(grains.with_known(readings.solids), table))
    log_shale = single(
        log_solid_tc(pure_shale(config, feldspar).with_known(readings.solids), table)
    )
    log_solid = log_grain + fit.shale * (log_shale - log_grain)

    # Eqs. 8.2 and 8.4: the geometric mean, and the fit's errors carried through it.
    per_porosity, per_shale = log_fluid - log_solid, (1 - phi) * (log_shale - log_grain)
    log_tc = log_solid + phi * per_porosity
    variance = (
        per_porosity * (per_porosity * fit.porosity_variance + 2 * per_shale * fit.covariance)
        + per_shale**2 * fit.shale_variance
        + (varieties.tc_error**2 + dry * table.band.dry_error**2)
    )

    # Eq. 8.3. Dry carbonates are left out, since Orlander's model gives such plugs half their TC.
    rows = is_rock(varieties.rock, "sandstone", *(() if dry else ("limestone", "dolomite")))
    threshold = max(config.orlander.clay_threshold, 1e-6)
    cleanness = np.maximum(1 - fit.shale[rows] * clay_fraction / threshold, 0)
    ratio = _log_orlander_ratio(varieties, rows, phi[rows], readings.logs["dt"], fluid, log_fluid)
    log_tc[rows] += table.contacts.weight * cleanness * ratio
    return log_tc, variance


def feldspar_share(gr: Values, sand: SandParameters) -> Array:
    """The share of sand and silt that conducts like feldspar, by the gamma ray in API (eq. 8.1)."""
    return np.asarray(np.minimum(sand.impurity + sand.per_api * gr, sand.highest_impurity))


def log_solid_tc(solids: Solids, parameters: JointParameters) -> Array:
    """ln TC of the solids across the bedding, with TC in W/(m K) (eq. 8.1)."""
    flattening = solids.clay * math.log(parameters.shale.across_bedding)
    return np.asarray(solids.mean("log_tc") + flattening)


def _log_orlander_ratio(
    varieties: Varieties, rows: Array, phi: Array, sonic: Array, fluid: Fluid, log_fluid: float
) -> Array:
    """ln of Orlander's TC over the geometric mean, for the pure mineral of these rows (eq. 8.3).

    Where there is no sonic the rock's own slowness stands in, so TC does not step where one begins.
    """
    settings, table = varieties.config.biot, varieties.parameters
    within = table.contacts.sonic_within
    tc = single(varieties.grains.grain("tc"))[rows, None]
    modulus = single(varieties.grains.grain("p_wave_modulus"))[rows, None]
    solid_dt, solid_density = (solid_response(varieties, n).usual[rows] for n in ("dt", "density"))
    expected = expected_slowness(solid_dt, varieties.sonic_exponent[rows], phi, table.sonic)
    measured = np.clip(single(sonic), expected / within, expected * within)
    slowness = np.where(np.isnan(sonic), expected, measured)
    density = solid_density + phi * (single(fluid.density) - solid_density)
    # The margins keep single precision from dividing by zero at the ends of the range.
    saturated = np.minimum(biot.wave_modulus(density, slowness), 0.999 * modulus)
    frame = biot.gassmann_dry_modulus(saturated, modulus, single(fluid.modulus), phi)
    alpha = settings.slope * biot.biot_coefficient(frame, modulus) + settings.intercept
    by_orlander = orlander(
        phi,
        np.clip(alpha, phi + 1e-4, 1),
        suspended_volume=0,
        suspended_tc=1,
        load_bearing_tc=tc,
        fluid_tc=float(np.exp(log_fluid)),
    )
    return np.asarray(np.log(by_orlander / tc) - phi * (log_fluid - np.log(tc)))


def alignment(shale: Array, porosity: Array, table: BeddingParameters) -> Array:
    """From 0 in clean rock and in fresh mud, to 1 in shale with no pores left (eq. 11.1).

    `shale` is the shale share of the solids.
    """
    compaction = np.maximum(1 - porosity / table.settled_porosity, 0)
    return np.asarray(np.minimum(shale / table.full_shale, 1) * compaction)


def anisotropy(
    shale: Array, porosity: Array, of_compacted_shale: Values, table: BeddingParameters
) -> Array:
    """TC along the bedding over TC across it (eq. 11.2). It is NaN where that cannot be told."""
    return np.where(shale == 0, 1, of_compacted_shale ** alignment(shale, porosity, table))
