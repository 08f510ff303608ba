"""One rock, one TC and its band at each sample, from all the rocks that fit."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, highest_row, typical_step
from thermlog.base.catalog import P90_SIGMAS
from thermlog.joint.parameters import single
from thermlog.joint.pooling import weigh_rocks
from thermlog.joint.readings import POROSITY_LOGS, joint_readings
from thermlog.joint.salt import favouring_salt, salt_bodies
from thermlog.records.zones import Zone, per_sample
from thermlog.rock.classify import Rocks, settle_jointly
from thermlog.rock.facies import SEDIMENTS
from thermlog.rock.lithology import Guide
from thermlog.rock.shale import Shaliness
from thermlog.rock.solids import is_rock

_NO_ROCK = 5**2  # standard deviations, squared, beyond which the logs are no known rock's
_LIGHT = 1.9  # g/cm3
_PLAUSIBLE = 0.05  # the chance from which a rock can set the end of the band
_RIVAL = 0.15  # and from which it is worth a warning
# Sand, shale and marl grade into each other. These do not, and conduct very differently.
_DISTINCT = ("sandstone", "limestone", "dolomite", "halite", "anhydrite")
_FAR_APART = np.log(1.4)


class Joint(Struct, frozen=True):
    rocks: Rocks
    tc: Array  # NaN where no log speaks, and in igneous rock
    down: Array  # standard deviations of ln TC
    up: Array
    porosity: Array  # of the likeliest rock
    shale: Array
    spoiled: Array  # where density alone disagrees
    rival: Array  # the code of a very different rock that fits too; 0 where there is none
    salt: Array  # where a steady sonic spoke for it


def estimate_jointly(
    zones: Sequence[Zone],
    logs: Mapping[str, Array],
    flags: Array,
    shale: Shaliness,
    clean: Array,
    guide: Guide,
    metres: Array,
    burial: Array,
) -> Joint:
    """`clean` marks named rock with no shale log."""
    step = typical_step(metres)
    salt = salt_bodies(logs, step) & (guide.odds == 1).all(axis=0)  # a name comes first
    guide = favouring_salt(guide, salt) if salt.any() else guide
    readings = joint_readings(logs, flags, shale, clean, step)
    wanted = [zone for zone in zones if zone.config.is_joint]
    prior = single(guide.allowed * guide.odds)
    each = weigh_rocks(wanted, readings, metres, burial, prior)
    has_rw = per_sample(zones, lambda config: bool(config.porosity.rw))
    seen = has_rw & ~np.isnan(logs["rt"])
    for name in ("index", "phit", *POROSITY_LOGS):
        seen |= ~np.isnan(readings[name])
    # Beside coal or a washout, any rock would pass for a hard streak.
    odd = readings["coal"] | (each.light.max(axis=0) > 0.5) & (logs["rhob"] < _LIGHT)
    ordinary = {**logs, **{name: np.where(odd, np.nan, logs[name]) for name in ("rhob", "dt")}}
    rocks = settle_jointly(guide, each.odds, seen, ordinary, step)

    chance, sediment = (
        single(rocks.chance),
        seen & (rocks.code > 0) & (rocks.code <= len(SEDIMENTS)),
    )
    level = (chance * each.log_tc).sum(axis=0)
    apart, within = each.log_tc - level, (chance * each.variance).sum(axis=0)
    # The beds around may favour a rock, but only the logs and the user can rule one out.
    by_logs = each.odds * prior
    distinct = is_rock(np.arange(1, len(SEDIMENTS) + 1), *_DISTINCT)
    chance = np.maximum(
        chance, distinct[:, None] * by_logs / np.maximum(by_logs.sum(axis=0), 1e-30)
    )
    own = (np.clip(rocks.code, 1, len(SEDIMENTS)) - 1, np.arange(len(level)))
    sides = []
    for beyond in (-apart, apart):
        # A rock that conducts better widens only the upper side, so its share counts double there.
        spread = np.sqrt(within + 2 * (chance * np.maximum(beyond, 0) ** 2).sum(axis=0))
        ends = (chance > _PLAUSIBLE) * (beyond / P90_SIGMAS + np.sqrt(each.variance))
        sides.append(np.minimum(spread, ends.max(axis=0)))

    spoiled = sediment & (each.light[own] > 0.5)
    rivals = distinct[:, None] * chance * (np.abs(each.log_tc - each.log_tc[own]) > _FAR_APART)
    rival = (highest_row(rivals) + 1) * (rivals.max(axis=0) > _RIVAL) * distinct[own[0]]
    rocks = rocks.doubting(sediment & ~spoiled & (each.misfit[own] > _NO_ROCK), step)
    tc, down, up, porosity, share = (
        np.where(sediment, values.astype(float), np.nan)
        for values in (np.exp(level), *sides, each.porosity[own], each.shale[own])
    )
    return Joint(rocks, tc, down, up, porosity, share, spoiled, rival * sediment, salt)
