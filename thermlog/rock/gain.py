"""Judges whether a low gamma ray is clean rock, or shale seen at a low gain.

An old unit, a tool out of calibration and steel casing all multiply the readings by some factor.
So the level is only a claim. What does not change with the gain decides: the contrast between beds,
whether the high readings form a shale baseline, and what the other logs read there.
"""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, known_mean, percentile, typical_step
from thermlog.physics.minerals import MINERALS
from thermlog.physics.porosity import linear_response, neutron_density_separation

# Levels, in API
_TYPICAL_SHALE, _TYPICAL_CLEAN = 110, 25  # where the high readings are put, as shale or as not
_BELIEVED = 55  # high readings above this are shale enough as they stand
_TOO_QUIET = 6  # geometric mean of low and high readings; only salt stays under it for long
_DAMPED_SHALE, _LIKELY_DAMPED_SHALE = 20, 25  # the least that shale can read in casing, and does
_RADIUM_SHALE = 10  # the most that shale reads in micrograms of radium a ton, the old unit
_CASING_DAMPING = 3  # steel and cement divide the reading by up to this

# The shape of the log
_LOW, _HIGH = 5, 90  # percentiles
_NOISE_REACH = 1  # m to either side over which counting noise is averaged away
_LONG = 150  # m; a shorter log may well lie within one bed
_LONG_CASING = 300  # m; the doubt of a shorter one hardly moves a temperature
_VERY_LONG = 1000  # m; few wells go so far without any shale
_BEDS, _CLEAR_BEDS = 1.6, 3  # ratios of high to low readings; chalk and ooze reach about 2.5
_BASELINE = 0.45  # share of high readings. Shale is a plateau; clean rock has only peaks.

# What the other logs read in shale: neutron and sonic porosity less density porosity, in limestone
# units and v/v, and the limits of any one log, in v/v, g/cm3 and us/m.
_NO_CLAY_BY_NEUTRON, _NO_CLAY_BY_SONIC = 0.06, 0.09
_CLAY, _MORE_CLAY = 0.12, 0.04  # more than dolomite gives; and more than in the low readings
_LEAST_NPHI, _MOST_RHOB, _LEAST_DT = 0.08, 2.8, 200
_SALT_DT, _SALT_RHOB = (222, 8), (2.05, 0.05)
_SLOWER = 1.1  # shale over the clean beds around it
_MOSTLY, _SOME = 0.7, 0.1  # shares of the high readings


class Beds(Struct, frozen=True):
    """What a piece of gamma ray shows, and what the other logs say of its high readings."""

    low: float
    high: float
    length: float  # m
    has_baseline: bool
    not_shale: bool  # by the other logs, or by what the user said
    has_clay: bool  # by neutron and density
    has_more_clay: bool  # than the low readings
    slowness_ratio: float  # of the high readings to the low; NaN with no sonic

    @property
    def contrast(self) -> float:
        return self.high / max(self.low, self.high / 100)

    @property
    def is_too_quiet(self) -> bool:
        return self.low * self.high < _TOO_QUIET**2


class Gain(Struct, frozen=True):
    """The factor that brings readings to about API, and a rival factor where nothing decides."""

    factor: float = 1
    rival: float | None = None

    def chosen(self, rival: bool) -> float:
        return self.rival if rival and self.rival else self.factor


def cannot_be_shale(logs: Mapping[str, Array]) -> Array:
    """Where density, neutron or sonic rule shale out."""
    rhob, nphi, dt = logs["rhob"], logs["nphi"], logs["dt"]
    by_sonic = linear_response(dt, MINERALS["calcite"].dt, MINERALS["water"].dt)
    clay_free = np.where(
        np.isnan(nphi),
        neutron_density_separation(by_sonic, rhob) < _NO_CLAY_BY_SONIC,
        neutron_density_separation(nphi, rhob) < _NO_CLAY_BY_NEUTRON,
    )
    salt = np.where(
        np.isnan(dt),
        np.isnan(nphi) & (np.abs(rhob - _SALT_RHOB[0]) < _SALT_RHOB[1]),
        np.isnan(rhob) & (np.abs(dt - _SALT_DT[0]) < _SALT_DT[1]),
    )
    tight = (nphi < _LEAST_NPHI) | (rhob > _MOST_RHOB) | (dt < _LEAST_DT)
    return np.asarray(clay_free | salt | tight)


def beds_of(logs: Mapping[str, Array], no_shale: Array, depth: Array, where: Array) -> Beds | None:
    """The beds among the samples `where`; None if they hold no reading. `depth` is in m."""
    where = where & (logs["gr"] > 0)
    if not where.any():
        return None
    step = typical_step(depth)
    gr = known_mean(np.where(where, logs["gr"], np.nan), int(_NOISE_REACH / step))[where]
    low, high = percentile(gr, _LOW), percentile(gr, _HIGH)
    is_high = gr >= (low + high) / 2
    separation = neutron_density_separation(logs["nphi"][where], logs["rhob"][where])
    logged = np.mean(~np.isnan(separation[is_high])) > _SOME
    clay = percentile(separation[is_high], 50) if logged else np.nan
    dt = logs["dt"][where]
    return Beds(
        low=low,
        high=percentile(logs["gr"][where], _HIGH),
        length=float(where.sum() * step),
        has_baseline=bool(is_high.mean() >= _BASELINE),
        not_shale=all(no_shale[where][at].mean() > _MOSTLY for at in (is_high, gr >= high)),
        has_clay=clay > _CLAY,
        has_more_clay=clay > percentile(separation[~is_high], 50) + _MORE_CLAY,
        slowness_ratio=percentile(dt[is_high], 50) / percentile(dt[~is_high], 50),
    )


def tool_gain(beds: Beds, in_api: bool) -> Gain:
    """The gain of a whole log. `in_api` says that its label claims API, or that it has none."""
    # A log in another unit comes scaled as if its high readings were shale.
    as_shale = _TYPICAL_SHALE / beds.high if in_api else 1
    as_clean = 1 if in_api else _TYPICAL_CLEAN / beds.high
    has_beds, has_clear_beds = beds.contrast > _BEDS, beds.contrast > _CLEAR_BEDS
    if beds.not_shale or (in_api and (beds.high > _BELIEVED or beds.length < _LONG)):
        return Gain(as_clean)
    if not in_api or beds.is_too_quiet:  # the level says nothing
        if beds.has_clay or has_clear_beds:
            return Gain(as_shale)
        return Gain(as_shale, as_clean) if has_beds or not in_api else Gain(as_clean, as_shale)
    if has_beds and beds.has_clay and beds.has_more_clay:
        return Gain(as_shale)
    if has_clear_beds and beds.has_baseline and not beds.slowness_ratio < 1 / _SLOWER:
        return Gain(as_shale, as_clean)
    could_be_shale = (
        beds.high < _RADIUM_SHALE
        or (has_clear_beds and beds.slowness_ratio > _SLOWER)
        or (beds.length > _VERY_LONG and beds.high > _DAMPED_SHALE)
    )
    return Gain(as_clean, as_shale if could_be_shale else None)


def casing_gain(beds: Beds, open_hole: float) -> Gain:
    """The gain of a stretch that may be cased, as it has no porosity log, and shows no shale.

    `open_hole` is the shale line nearby in API, or NaN if the well shows none.
    """
    as_shale, has_beds = _TYPICAL_SHALE / beds.high, beds.contrast > _BEDS
    if beds.not_shale:
        return Gain()
    if has_beds and beds.high > open_hole / _CASING_DAMPING:
        return Gain(as_shale)
    if has_beds and beds.has_baseline and beds.high > _LIKELY_DAMPED_SHALE and beds.length > _LONG:
        return Gain(as_shale, 1)
    return Gain(1, as_shale if beds.length > _LONG_CASING and beds.high > _DAMPED_SHALE else None)


def well_gains(
    logs: Mapping[str, Array], no_shale: Array, depth: Array, in_api: Array, open_hole: Array
) -> list[tuple[Array, Gain]]:
    """The samples whose label claims API and those in another unit, each with their gain."""
    found = []
    for claimed in (True, False):
        part = in_api == claimed
        if beds := beds_of(logs, no_shale, depth, part):
            if claimed and not beds.is_too_quiet:  # casing would pass for a weak tool
                beds = beds_of(logs, no_shale, depth, part & open_hole) or beds
            found.append((part, tool_gain(beds, claimed)))
    return found
