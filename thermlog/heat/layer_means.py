"""The rock's properties from the surface down, as the table of layers averages them."""

import numpy as np

from thermlog.base.arrays import Array, cumulative_integral, first_known, nulls
from thermlog.base.catalog import P90_SIGMAS, ROCK_CODES
from thermlog.depth.bridge import bridge
from thermlog.heat.above_log import TopSource
from thermlog.heat.model import ThermalModel
from thermlog.heat.setup import HeatSetup
from thermlog.joint.bedding import anisotropy
from thermlog.joint.parameters import parameters
from thermlog.rock.solids import WITH_CLAY, minerals_of

# Beds conduct in series, so these columns are harmonic means. The others are arithmetic.
HARMONIC = ("tc_harmonic", "tc_p10", "tc_p90")
ARITHMETIC = (
    *("coverage", "temp_mean", "temp_mean_p10", "temp_mean_p90", "tc_along", "tc_along_insitu"),
    *("vhc", "rhp", "phit", "density"),
)


def integrals(setup: HeatSetup, model: ThermalModel) -> dict[str, Array]:
    """Each column's integral over vertical depth from the surface, on the nodes.

    A layer's mean is the difference between its base and its top, over its vertical thickness.
    For a harmonic mean the reciprocal is integrated.
    """
    thermal, curves = model.thermal, model.curves()
    depth, rock = thermal.column.vertical, _rock(setup, model)
    tc = thermal.tc if model.calibrated_tc is None else model.calibrated_tc
    down, up = np.exp(P90_SIGMAS * thermal.errors)
    ratio = rock.pop("bedding_ratio")
    values = rock | {
        "temp_mean": curves["TEMP_MODEL"],
        "temp_mean_p10": curves["TEMP_P10"],
        "temp_mean_p90": curves["TEMP_P90"],
        "tc_harmonic": 1 / tc,
        "tc_p10": down / tc,
        "tc_p90": 1 / (tc * up),
        "tc_along": tc * ratio,
        "tc_along_insitu": curves["TC_INSITU"] * ratio,
    }
    is_logged = ~(thermal.bridged[:-1] | thermal.bridged[1:])
    return {
        "coverage": np.append(0, np.cumsum(np.diff(depth) * is_logged)),
        **{name: cumulative_integral(each, depth) for name, each in values.items()},
    }


def _rock(setup: HeatSetup, model: ThermalModel) -> dict[str, Array]:
    """Properties besides TC on the nodes, in the table's units; NaN for one that was never logged.

    Gaps are bridged. Sediment above the log is looser than that in it, so its density and its
    anisotropy follow from the porosity that the model gave it. A TC that the user gave there
    says nothing of bedding, and is taken as the same both ways.
    """
    well, config, thermal = setup.well, setup.config, model.thermal
    column, own, unknown = thermal.column, well.own_values, nulls(len(thermal.tc))

    def filled(values: Array) -> Array:
        return unknown if np.isnan(values).all() else bridge(column, well.metres, values).values

    # Evaporites, coal and igneous rock count as solid where no log gives a porosity.
    solid = np.isin(own("ROCK"), [c for rock, c in ROCK_CODES.items() if rock not in WITH_CLAY])
    phit = filled(first_known(own("PHIT"), np.where(solid, 0, np.nan)))
    if np.any(thermal.porosity * ~thermal.bridged) or not np.isnan(phit).all():
        phit = np.where(thermal.bridged | np.isnan(phit), thermal.porosity, phit)
    above = column.along < setup.logged[0]
    loose = above & (phit > parameters().overburden.least_porosity)
    loose &= thermal.top is not TopSource.NEAREST

    minerals = minerals_of(config)
    grain, fluid = minerals["quartz"].density, minerals["air" if thermal.dry else "water"].density
    density = 1000 * own("VHC") / own("SHC")
    salt = own("ROCK") == ROCK_CODES["halite"]  # which a density tool reads too low
    density = filled(np.where(salt, np.maximum(density, minerals["halite"].density), density))
    ratio = filled(own("TC_ALONG") / own("TC"))
    loose_ratio = anisotropy(filled(own("VSH")), phit, np.full(len(phit), config.shale.anisotropy))
    top_ratio = np.where(loose, first_known(loose_ratio, ratio), ratio)
    if thermal.top is TopSource.GIVEN:
        top_ratio = np.where(above, 1, ratio)
    has_production = thermal.production[~thermal.bridged].any()
    return {
        "vhc": unknown if thermal.capacity is None else thermal.capacity / 1e6,
        "rhp": 1e6 * thermal.production if has_production else filled(own("RHP")),
        "phit": phit,
        "density": np.where(loose & ~np.isnan(density), grain + phit * (fluid - grain), density),
        "bedding_ratio": np.where(np.isnan(ratio), np.nan, top_ratio),
    }
