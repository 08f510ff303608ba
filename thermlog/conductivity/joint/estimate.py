"""The steps of the joint estimate in order, from screened logs to an interpretation."""

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, nulls
from thermlog.base.catalog import MODEL_CODES, SEDIMENTS, Flag
from thermlog.conductivity.joint.band import fit_rocks, mix_rocks
from thermlog.conductivity.joint.context import (
    potash_as_coal,
    prior_factor,
    rock_types,
    salt_bodies,
)
from thermlog.conductivity.joint.fit import effective_burial
from thermlog.conductivity.joint.parameters import JointParameters, single
from thermlog.conductivity.joint.readings import POROSITY_LOGS, Readings, read_logs
from thermlog.conductivity.rock.interpretation import (
    ChainInputs,
    Interpretation,
    RockProfile,
    concatenated,
)
from thermlog.conductivity.rock.samples import (
    POROSITY_METHODS,
    ElasticFrame,
    Pores,
    elastic_frame,
    find_pores,
    pore_fluid,
)
from thermlog.records.result import Zone
from thermlog.records.solids import is_rock
from thermlog.well.zones import per_sample


def interpret_jointly(inputs: ChainInputs, table: JointParameters) -> Interpretation:
    """The rock, its TC and the band of TC at each sample, by sections 1 to 9.

    TC is NaN where there is no log, in igneous rock, and in zones that use another model.
    """
    logs, step = inputs.logs, inputs.step
    readings = read_logs(inputs, table)
    salt = salt_bodies(logs, inputs.shale.in_api, step, table.salt)
    salt &= ~inputs.lithology.favoured.any(axis=0) & ~inputs.lithology.is_described
    prior = inputs.lithology.favouring("halite", salt)
    rock_odds = single(prior_factor(prior, table.usual_shares, table.context))
    fit = fit_rocks(inputs, readings, effective_burial(inputs, readings, rock_odds, table), table)

    # Beside coal or a spoiled density any rock would pass for a hard streak, so they are hidden.
    is_light = logs["rhob"] < table.coal.ranges["rhob"][1]
    odd = readings.may_be_coal | is_light & (fit.spoiled.max(axis=0) > 0.5)
    ordinary = {**logs, **{name: np.where(odd, np.nan, logs[name]) for name in ("rhob", "dt")}}
    has_log = _has_log(inputs, readings) | prior.is_described
    rocks = rock_types(prior, fit.odds, table.usual_shares, has_log, ordinary, step, table)
    likeliest = np.clip(rocks.code, 1, len(SEDIMENTS)) - 1
    mixture = mix_rocks(fit, single(rocks.probability), rock_odds, likeliest, table)

    applies = has_log & is_rock(rocks.code, *SEDIMENTS)
    applies &= per_sample(inputs.zones, lambda config: config.is_joint or bool(config.models))
    tc, error_down, error_up, error_common = (
        np.where(applies, values.astype(float), np.nan)
        for values in (mixture.tc, mixture.error_down, mixture.error_up, mixture.error_common)
    )
    porosity, shale, misfit, spoiled = (
        np.where(applies, values[likeliest, np.arange(len(tc))].astype(float), np.nan)
        for values in (fit.porosity, fit.shale, fit.misfit, fit.spoiled)
    )
    spoiled = spoiled > 0.5
    unknown = ~spoiled & (misfit > table.fit.unknown_misfit**2)
    unknown = (unknown | potash_as_coal(rocks.code, step, table.context)) & (prior.named == 0)
    density = np.where(spoiled, np.nan, logs["rhob"])
    # Sand is held at the porosity of a loose pack, however light it reads.
    too_light = applies & is_rock(rocks.code, "sandstone") & (density < table.sand.lightest)
    pores, frames = zip(
        *(_pores_and_frame(inputs, z, rocks.code, porosity, shale, density) for z in inputs.zones),
        strict=True,
    )
    frame = concatenated(frames)
    flags = inputs.flags | np.concatenate([each.flags for each in pores]) | frame.flags
    profile = RockProfile(
        tc=tc,
        error_down=error_down,
        error_up=error_up,
        error_common=error_common,
        model=applies * MODEL_CODES["joint"],
        flags=flags | spoiled * Flag.IMPOSSIBLE | (unknown | too_light) * Flag.EXTRAPOLATED,
        rock=rocks.code,
        shale=shale,
        porosity=np.concatenate([each.total for each in pores]),
        porosity_method=np.concatenate([each.method for each in pores]),
        saturation=np.concatenate([each.saturation for each in pores]),
        density=density,
        delta=frame.delta,
        biot=frame.biot,
        unknown_rock=unknown,
        rival_rock=mixture.rival,
        own_tc=mixture.own_tc,
        rival_tc=mixture.rival_tc,
        salt_by_sonic=salt,
    )
    return Interpretation(profile, {"TC_JOINT": tc}, {}, rocks)


def _has_log(inputs: ChainInputs, readings: Readings) -> Array:
    """Where any log says something of the rock."""
    logs = (
        readings.index,
        readings.factor,
        *(readings.logs[name] for name in ("phit", *POROSITY_LOGS)),
    )
    return np.asarray(~np.isnan(first_known(*logs)) | inputs.gives_archie(readings.logs["rt"]))


def _pores_and_frame(
    inputs: ChainInputs, zone: Zone, rock: Array, porosity: Array, shale: Array, density: Array
) -> tuple[Pores, ElasticFrame]:
    """The porosity to report in a zone, and Biot's coefficient of the fitted rock.

    Porosity is the fitted one, unless the user chose a method. No log tells the pores of coal.
    """
    config, rows = zone.config, zone.rows
    logs, rock, porosity = inputs.logs_at(rows), rock[rows], porosity[rows]
    solids = inputs.solids(config, rows, rock, shale[rows])
    fluid = pore_fluid(config, inputs.metres[rows])
    if config.porosity.method == "auto":
        total, none = np.where(is_rock(rock, "coal"), np.nan, porosity), nulls(len(rock))
        used = np.isfinite(porosity) * (POROSITY_METHODS.index("joint") + 1)
        pores = Pores(total, none, none, np.zeros(len(rock), int), used)
    else:
        pores = find_pores(config, logs, inputs.solids(config, rows, rock, inputs.vsh[rows]), fluid)
        pores = replace(pores, total=first_known(pores.total, porosity))
    return pores, elastic_frame(config, logs | {"rhob": density[rows]}, solids, fluid, pores)
