"""The curves other than TC: interpretation, heat capacity, heat production, extras."""

import numpy as np

from thermlog.base.arrays import Array, first_known
from thermlog.base.catalog import IGNEOUS
from thermlog.physics import heat, mixing
from thermlog.physics.orlander import shielding_factor
from thermlog.rock.samples import Samples
from thermlog.rock.solids import WITH_CLAY, is_rock


def rock_curves(samples: Samples, vsh: Array) -> dict[str, Array]:
    """Of the rock that gave TC. `vsh` is as the shale log has it."""
    logs, wanted = samples.logs, samples.config.output.extra
    vsh = np.where(is_rock(samples.rock, *IGNEOUS), np.nan, vsh)
    spectral = heat.rybach(logs["rhob"], logs["uranium"], logs["thorium"], logs["potassium"])
    return {
        "ROCK": np.where(samples.rock > 0, samples.rock, np.nan),
        "VSH": vsh,
        "VCLAY": vsh * samples.config.shale.clay_fraction * (1 - samples.phit),
        "PHIT": samples.phit,
        "DELTA": samples.frame.delta,
        "BIOT": samples.frame.biot,
        "RHP": first_known(
            spectral,
            heat.buecker_rybach(np.where(np.isnan(logs["api_per_count"]), logs["gr"], np.nan)),
        ),
        **_heat_capacity(samples),
        **(_extras(samples) if wanted else {}),
    }


def _heat_capacity(samples: Samples) -> dict[str, Array]:
    solids, dry = samples.solids, samples.config.state == "dry"
    # Evaporites, coal and igneous rock count as solid where no log gives a porosity.
    phit = first_known(samples.phit, np.where(is_rock(samples.rock, *WITH_CLAY), np.nan, 0))
    fluid = solids.minerals["air" if dry else "water"]
    fluid_density = fluid.density if dry else samples.fluid.density
    fluid_capacity = fluid_density * fluid.specific_heat / 1000
    capacity = heat.volumetric_heat_capacity(phit, solids.mean("heat_capacity"), fluid_capacity)
    density = first_known(
        samples.logs["rhob"] + phit * (fluid_density - samples.fluid.density),
        (1 - phit) * solids.mean("density") + phit * fluid_density,
    )
    return {"VHC": capacity, "SHC": 1000 * capacity / density}


def _extras(samples: Samples) -> dict[str, Array]:
    solid = np.where(np.isnan(samples.clay), np.nan, samples.solids.tc)
    wiener = mixing.wiener_bounds(samples.phit, solid, samples.fluid_tc)
    isotropic = mixing.hashin_shtrikman_bounds(samples.phit, solid, samples.fluid_tc)
    return {
        "CM": shielding_factor(samples.phit),
        "KDRY": (1 - samples.frame.biot) * samples.solids.grain("bulk_modulus"),
        "SW": samples.pores.saturation,
        "TC_WIENER_LO": wiener[0],
        "TC_WIENER_HI": wiener[1],
        "TC_HS_LO": isotropic[0],
        "TC_HS_HI": isotropic[1],
    }
