"""What the QC sheet shows beyond the output curves, by the settings in force at each depth."""

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, nulls
from thermlog.base.catalog import ROCK_CODES
from thermlog.config import Config
from thermlog.physics.minerals import MINERALS
from thermlog.physics.porosity import apparent_water_resistivity, archie, linear_response
from thermlog.records.result import WellResult
from thermlog.rock.samples import pore_fluid, solids_of
from thermlog.rock.solids import WITH_CLAY, is_rock

LINE_POROSITIES = np.linspace(0, 0.4, 5)
CLEAN_VSH, POROUS = 0.3, 0.05  # apparent Rw means little in shalier or tighter rock


class Porosities(Struct, frozen=True):
    """Porosity by two logs, unclipped. Where no Rw is set, the Rw that would make them agree."""

    density: Array
    resistivity: Array
    apparent_rw: Array  # ohm m


def curve(result: WellResult, name: str) -> Array:
    """An output curve, all null if the well lacks it."""
    return result.curves.get(name, nulls(len(result.order)))


def rock_codes(result: WellResult) -> Array:
    """The code of each sample's rock, and 0 where it is unknown."""
    return np.asarray(np.nan_to_num(curve(result, "ROCK")).astype(int))


def porosities(result: WellResult) -> Porosities:
    """Porosity of water-filled rock from density and by Archie's law. Coal gets none."""
    rock, vsh, metres = rock_codes(result), curve(result, "VSH"), result.well.metres
    by_density, by_archie, apparent = (nulls(len(rock)) for _ in range(3))
    for zone in result.zones:
        rows, settings = zone.rows, zone.config.porosity
        rhob, rt = result.logs["rhob"][rows], result.logs["rt"][rows]
        solids = solids_of(zone.config, rock[rows], vsh[rows])
        fluid = pore_fluid(zone.config, metres[rows], solids)
        by_density[rows] = phi = linear_response(rhob, solids.log_density, fluid.density)
        by_archie[rows] = archie(rt, fluid.resistivity, settings.a, settings.m)
        if not settings.rw:
            fit = is_rock(rock[rows], *WITH_CLAY) & ~(vsh[rows] > CLEAN_VSH) & (phi > POROUS)
            phi = np.where(fit, phi, np.nan)
            apparent[rows] = apparent_water_resistivity(rt, phi, settings.a, settings.m)
    coal = is_rock(rock, "coal")
    by_density[coal] = by_archie[coal] = np.nan
    return Porosities(by_density, by_archie, apparent)


def mineral_line(config: Config, rock: str, metres: float) -> dict[str, Array]:
    """What "rhob", "nphi" and "dt" read in clay-free, water-filled rock at LINE_POROSITIES.

    Each log mixes by volume. The depth sets the density of brine.
    """
    solids = solids_of(config, np.array([ROCK_CODES[rock]]), np.zeros(1))
    water = MINERALS["water"]
    ends = {
        "rhob": (solids.log_density, pore_fluid(config, np.array([metres]), solids).density),
        "nphi": (solids.mean("nphi"), water.nphi),
        "dt": (config.porosity.matrix_slowness or solids.mean("dt"), water.dt),
    }
    return {log: solid + LINE_POROSITIES * (fluid - solid) for log, (solid, fluid) in ends.items()}


def clay_share(result: WellResult) -> Array:
    """VCLAY/(1 - PHIT), in the rocks that Orlander's model is for."""
    share = curve(result, "VCLAY") / (1 - curve(result, "PHIT"))
    return np.where(is_rock(rock_codes(result), *WITH_CLAY), share, np.nan)
