"""The output curves of an interpretation: TC and its band, the rock, and its heat properties."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import astuple

from thermlog.base.arrays import Array, first_known, nulls
from thermlog.base.catalog import EXTRA_CURVES, IGNEOUS, P90_SIGMAS
from thermlog.config import Config
from thermlog.joint.bedding import anisotropy
from thermlog.physics import heat, mixing
from thermlog.physics.orlander import shielding_factor
from thermlog.records.zones import Zone, per_sample
from thermlog.rock.inputs import ChainInputs
from thermlog.rock.interpretation import Interpretation, RockProfile
from thermlog.rock.samples import Fluid, pore_fluid, solids_of
from thermlog.rock.solids import WITH_CLAY, Solids, is_rock, minerals_of


def rock_curves(inputs: ChainInputs, interpretation: Interpretation) -> dict[str, Array]:
    """The curves that calibration to core leaves alone, by mnemonic and in the catalog's units."""
    profile, logs = interpretation.profile, inputs.logs
    vsh = np.where(is_rock(profile.rock, *IGNEOUS), np.nan, inputs.vsh)
    clay_fraction = per_sample(inputs.zones, lambda config: config.shale.clay_fraction)
    spectral = heat.rybach(profile.density, logs["uranium"], logs["thorium"], logs["potassium"])
    from_gr = heat.buecker_rybach(np.where(inputs.shale.in_api, logs["gr"], np.nan))
    by_zone: dict[str, Array] = defaultdict(lambda: nulls(len(vsh)))
    for zone in inputs.zones:
        config, rows = zone.config, zone.rows
        part = RockProfile(*(values[rows] for values in astuple(profile)))
        solids = solids_of(config, part.rock, part.shale)
        found = _heat_capacity(part, solids, pore_fluid(config, inputs.metres[rows], solids))
        found |= _extras(part, solids) if config.output.extra else {}
        found |= {name: values[rows] for name, values in interpretation.model_curves.items()}
        for name, values in found.items():
            if name in config.output.extra or name not in EXTRA_CURVES:
                by_zone[name][rows] = values
    return {
        "TC_MODEL": np.where(profile.model > 0, profile.model, np.nan),
        "TC_QC": profile.flags.astype(float),
        "ROCK": np.where(profile.rock > 0, profile.rock, np.nan),
        "VSH": vsh,
        "VCLAY": vsh * clay_fraction * (1 - profile.porosity),
        "PHIT": profile.porosity,
        "DELTA": profile.delta,
        "BIOT": profile.biot,
        "RHP": first_known(spectral, from_gr),
        **by_zone,
    }


def tc_curves(
    inputs: ChainInputs, profile: RockProfile, curves: Mapping[str, Array]
) -> dict[str, Array]:
    """TC, its 80 % band (eq. 9.5 of docs/joint.md), TC along the bedding, and diffusivity."""
    tc, highest = profile.tc, per_sample(inputs.zones, _highest_tc)
    return {
        "TC": tc,
        "TC_P10": tc * np.exp(-P90_SIGMAS * profile.error_down),
        "TC_P90": np.minimum(tc * np.exp(P90_SIGMAS * profile.error_up), np.maximum(highest, tc)),
        "TC_COMMON": profile.error_common,
        "TC_ALONG": tc * bedding_ratio(inputs.zones, profile),
        "TDIFF": tc / curves["VHC"],
    }


def bedding_ratio(zones: Sequence[Zone], profile: RockProfile) -> Array:
    """TC along the bedding over TC across it. It is 1 in the rocks that hold no clay."""
    of_shale = per_sample(zones, lambda config: config.shale.anisotropy)
    ratio = anisotropy(profile.shale, profile.porosity, of_shale)
    return np.where(is_rock(profile.rock, *WITH_CLAY), ratio, np.where(profile.rock, 1, np.nan))


def _highest_tc(config: Config) -> float:
    """Upper limit of TC_P90: the best-conducting mineral. The published models have none."""
    minerals = minerals_of(config)
    best = max(minerals[name].tc for name in ("quartz", *config.minerals))
    return best if config.is_joint else np.inf


def _heat_capacity(profile: RockProfile, solids: Solids, brine: Fluid) -> dict[str, Array]:
    """Heat capacity by volume and by mass (Fuchs et al. 2015, eqs. 11 and 12)."""
    # Evaporites, coal and igneous rock count as solid where no log gives a porosity.
    phit = first_known(profile.porosity, np.where(is_rock(profile.rock, *WITH_CLAY), np.nan, 0))
    fluid = solids.pore_filling
    fluid_density = fluid.density if solids.config.state == "dry" else brine.density
    fluid_capacity = fluid_density * fluid.specific_heat / 1000
    capacity = heat.volumetric_heat_capacity(phit, solids.mean("heat_capacity"), fluid_capacity)
    density = first_known(
        profile.density + phit * (fluid_density - brine.density),
        (1 - phit) * solids.mean("density") + phit * fluid_density,
    )
    return {"VHC": capacity, "SHC": 1000 * capacity / density}


def _extras(profile: RockProfile, solids: Solids) -> dict[str, Array]:
    """The curves of the rock that `output.extra` can ask for."""
    clay_unknown = is_rock(profile.rock, *WITH_CLAY) & np.isnan(profile.shale)
    mixture = profile.porosity, np.where(clay_unknown, np.nan, solids.tc), solids.pore_filling.tc
    wiener, isotropic = mixing.wiener_bounds(*mixture), mixing.hashin_shtrikman_bounds(*mixture)
    return {
        "CM": shielding_factor(profile.porosity),
        "KDRY": (1 - profile.biot) * solids.grain("bulk_modulus"),
        "SW": profile.saturation,
        "TC_WIENER_LO": wiener[0],
        "TC_WIENER_HI": wiener[1],
        "TC_HS_LO": isotropic[0],
        "TC_HS_HI": isotropic[1],
    }
