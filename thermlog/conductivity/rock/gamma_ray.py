"""The gain of a gamma ray, and its end points: what clean rock and pure shale read, in API.

An old unit, a tool out of calibration and steel casing all multiply the readings by some factor.
So the level is only a claim. What does not change with the gain decides: the contrast between beds,
whether the high readings form a shale baseline, and what the other logs read there.

The well is then cut into stretches that were logged alike, and each gets its own clean line and
shale line. Neutron-density separation, where it is logged, shows which samples are which.
"""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import (
    Array,
    known_mean,
    percentile,
    run_edges,
    running_mean,
    typical_step,
)
from thermlog.physics.minerals import MINERALS, SALT_DENSITY, SALT_SLOWNESS
from thermlog.physics.volumes import linear_response, neutron_density_separation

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
_NEAR_SALT_DT, _NEAR_SALT_RHOB = 8, 0.05
_SLOWER = 1.1  # shale over the clean beds around it
_MOSTLY, _SOME = 0.7, 0.1  # shares of the high readings

# Cutting a well into stretches
_BLOCK = 50  # m; long enough to have a shale level of its own
_LEAST_BLOCKS = 3  # a shorter change is a bed or a bad patch, not another logging run
_LEVEL_SHIFT = 1.45  # a ratio of shale levels that marks another tool, mud or casing
_SHALE_IN_BLOCK = 0.2  # share of a block that must be shale for it to have a shale level

# Evaporites are left out, because salt and anhydrite read lower than any sand, and potash higher
# than any shale. These limits, in g/cm3 and v/v, identify them.
_MOST_SALT_RHOB, _MOST_SALT_NPHI, _ANHYDRITE_RHOB = 2.15, 0.08, 2.9

# Limits on the separation, which is neutron minus density porosity in limestone units, v/v. The
# water bound in clay raises it, and quartz lowers it.
_SAND, _CLEAN, _NOT_SHALE, _SHALE = -0.02, 0.03, 0.06, 0.09
_SHALE_NPHI, _SHALE_GR = 0.14, 35  # v/v, API; dolomite has a separation too, but reads lower

# The shale line, in API
_LEAST_SHALE = 60  # the lowest reading of shale in open hole
_MUD_DAMPING = 1.3  # factor by which a wide hole can lower that
_SURE_SHALE = 100  # clean rock seldom reads more
_HOT_SHALE = 220  # a higher reading comes from uranium, not clay
_HOT_OVER_TYPICAL = 1.6  # so does one this many times the median of the stretch's shale
_ABOVE_CLEAN = 40  # with no separation to go by, shale starts this far above the lowest readings
_USUAL_CONTRAST = 80  # the usual difference between clean rock and shale
_SHALE_PERCENTILE = 90  # of the shale readings; high, because most shale is silty
_LOWEST, _HIGHEST = 5, 98  # percentiles that a few false readings do not move
_DAMPED_AT_MOST = 0.6  # of the shale line: what shale reads behind casing

# The clean line, as fractions of the shale line
# Limits on a clean reading and on the line itself; a sand above them is radioactive.
_CLEAN_AT_MOST, _CLEAN_LINE_AT_MOST = 0.75, 0.65
_CLEAN_BY_GR_ALONE = 0.5  # with no separation to go by, the lowest readings must be under this
# Assumed where a stretch shows no clean rock.
_USUAL_CLEAN = 0.3
_CLEAN_PERCENTILE, _CLEANEST = 25, 3  # percentiles: of clean readings, and of all readings

# Shares of the samples that count as evidence
_FEW_BEDS_SHARE, _SHALE_SHARE = 0.02, 0.03  # enough to show clean or hot rock, and to show shale
_DESCRIBED_SHARE = 0.1  # described as clean; a few beds may be off in depth, or dirty
_ORDINARY_SHARE = 0.25  # of shale readings under `_HOT_SHALE`, for the hot ones to be left out
_CASED_SHARE = 0.5  # with no density, neutron or sonic, for a stretch to count as cased
_CLEAN_SHARE = 0.7  # under `_NOT_SHALE`, for a stretch to count as free of shale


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
        np.isnan(nphi) & (np.abs(rhob - SALT_DENSITY) < _NEAR_SALT_RHOB),
        np.isnan(rhob) & (np.abs(dt - SALT_SLOWNESS) < _NEAR_SALT_DT),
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


class Stretch(Struct, frozen=True):
    """A depth range that was logged alike, with its clean line and shale line in API."""

    rows: slice
    clean: float
    shale: float
    assumed: str = ""  # "clean" or "shale" if that line was assumed, for lack of such rock
    casing: Gain = Gain()  # what undoes the damping; the lines are those of the damped log


def logging_suite(raw: Mapping[str, Array]) -> Array:
    """0 where no porosity log was run, 2 where both density and neutron were, and else 1."""
    has = {name: ~np.isnan(raw[name]) for name in ("rhob", "nphi", "dt")}
    return np.asarray(
        (has["rhob"] | has["nphi"] | has["dt"]).astype(int) + (has["rhob"] & has["nphi"])
    )


def pick_end_points(
    logs: Mapping[str, Array],
    suite: Array,
    no_shale: Array,
    said_clean: Array,
    depth: Array,
    rival: bool,
) -> list[Stretch]:
    """Stretches that cover the well, each with its end points; none if there is no gamma ray.

    `logs` are screened, `suite` is the `logging_suite`, and `depth` is in m. `no_shale` marks the
    samples that cannot be shale, and `said_clean` those described as clean rock.
    `rival` takes the other choice where casing is in doubt.

    A stretch that shows no shale may be cased, and then keeps its own damped shale line. Otherwise
    it takes that of the nearest stretch, but at least 80 API above its own median. A stretch that
    shows no clean rock takes 0.3 of its shale line.
    """
    rhob, nphi = logs["rhob"], logs["nphi"]
    evaporite = (rhob < _MOST_SALT_RHOB) & (nphi < _MOST_SALT_NPHI) | (rhob > _ANHYDRITE_RHOB)
    gr = np.where(evaporite, np.nan, logs["gr"])
    gr = logs["gr"] if np.isnan(gr).all() else gr
    if np.isnan(gr).all():
        return []
    separation = neutron_density_separation(nphi, rhob)
    shaly = (separation > _SHALE) & (nphi > _SHALE_NPHI) & (gr > _SHALE_GR)
    parts = _cut_into_stretches(gr, shaly, suite, depth)
    lines = np.array([_shale_line(gr[rows], shaly[rows], separation[rows]) for rows in parts])
    found = np.flatnonzero(~np.isnan(lines))

    def casing_in(rows: slice, open_hole: float) -> Gain:
        inside = np.zeros(len(gr), bool)
        inside[rows] = _has_share(suite[rows] == 0, _CASED_SHARE)
        beds = beds_of({**logs, "gr": gr}, no_shale, depth, inside)
        return casing_gain(beds, open_hole) if beds else Gain()

    def stretch(rows: slice, shale: float, casing: Gain, assumed: str = "") -> Stretch:
        if casing.chosen(rival) != 1:
            shale, assumed = percentile(gr[rows], _SHALE_PERCENTILE), ""
        clean = _clean_line(gr[rows], separation[rows], said_clean[rows], shale)
        if np.isnan(clean):
            clean, assumed = _USUAL_CLEAN * shale, "clean"
        return Stretch(rows, round(clean, 1), round(float(shale), 1), assumed, casing)

    stretches = []
    for index, rows in enumerate(parts):
        if not np.isnan(lines[index]):
            stretches.append(stretch(rows, lines[index], Gain()))
            continue
        nearest = lines[found[np.abs(found - index).argmin()]] if found.size else np.nan
        on_top = index < found[-1] if found.size else index == 0  # casing is never the deeper
        shale = np.fmax(nearest, percentile(gr[rows], 50) + _USUAL_CONTRAST)
        stretches.append(
            stretch(rows, shale, casing_in(rows, nearest) if on_top else Gain(), "shale")
        )

    # Where no other log begins, nothing marks a casing shoe. So a low top is only put in doubt.
    first, *rest = stretches
    shoe = _end_of_low_top(gr[first.rows], typical_step(depth), first.shale)
    top, below = slice(0, shoe), slice(shoe, first.rows.stop)
    if first.casing != Gain() or not (casing := casing_in(top, np.nan)).rival:
        return stretches
    casing = Gain(1, max(casing.factor, casing.rival))
    upper = stretch(top, np.nan, casing) if rival else replace(first, rows=top, casing=casing)
    return [upper, replace(first, rows=below), *rest]


def _end_of_low_top(gr: Array, step: float, shale: float) -> int:
    """The row from which the log first holds near the shale line, or its end if it never does."""
    high = gr > _DAMPED_AT_MOST * shale
    holds = high & (running_mean(high, round(_BLOCK / 2 / step)) > 2 * _SHALE_IN_BLOCK)
    return int(holds.argmax()) if holds.any() else len(gr)


def _cut_into_stretches(gr: Array, shaly: Array, suite: Array, depth: Array) -> list[slice]:
    """The rows of each stretch.

    The well is cut where the logging suite changes for 150 m or more, and where the level of shale
    shifts. Both are judged in blocks of 50 m. A part with no gamma ray joins its neighbour.
    """
    blocks = [slice(*pair) for pair in pairwise(run_edges((depth - depth[0]) // _BLOCK))]
    blocks = [block for block in blocks if not np.isnan(gr[block]).all()]
    kinds = np.array([np.bincount(suite[block]).argmax() for block in blocks])
    long_runs = [a for a, b in pairwise(run_edges(kinds)) if b - a >= _LEAST_BLOCKS]
    firsts = [0, *(b for a, b in pairwise(long_runs) if kinds[a] != kinds[b])]
    # The cut goes where the logs change, within the two blocks that meet.
    cuts = [
        _best_cut(suite == kinds[at], blocks[at - 1].start, blocks[at].stop) for at in firsts[1:]
    ]
    levels = np.array(
        [
            percentile(gr[b][shaly[b]], 50) if shaly[b].mean() > _SHALE_IN_BLOCK else np.nan
            for b in blocks
        ]
    )
    for first, last in pairwise([*firsts, len(blocks)]):
        known = first + np.flatnonzero(~np.isnan(levels[first:last]))
        for at in _level_shifts(np.log(levels[known])):
            above, below = known[at - 1], known[at]
            middle = np.sqrt(levels[above] * levels[below])
            like_below = (gr > middle) == (levels[below] > middle)
            cuts.append(_best_cut(like_below, blocks[above].start, blocks[below].stop))
    edges = sorted({0, *cuts, len(gr)})
    filled = [0, *[a for a, b in pairwise(edges) if not np.isnan(gr[a:b]).all()][1:], len(gr)]
    return [slice(*pair) for pair in pairwise(filled)]


def _best_cut(belongs_below: Array, start: int, stop: int) -> int:
    """The row from `start` to `stop` at which a cut leaves the fewest samples on the wrong side."""
    return int(start + np.argmin(np.cumsum(belongs_below[start:stop] - 0.5)) + 1)


def _level_shifts(levels: Array) -> list[int]:
    """The indices of lasting steps in a series of ln(shale level), by binary segmentation.

    The series is split where the summed squared deviations of its two parts are least. The split
    stands if their medians differ by a factor of `_LEVEL_SHIFT`, and each part is then split again.
    """
    places = range(_LEAST_BLOCKS + 1, len(levels) - _LEAST_BLOCKS)
    if not places:
        return []
    at = min(places, key=lambda at: at * levels[:at].var() + (len(levels) - at) * levels[at:].var())
    if abs(percentile(levels[:at], 50) - percentile(levels[at:], 50)) < np.log(_LEVEL_SHIFT):
        return []
    return [*_level_shifts(levels[:at]), at, *(at + later for later in _level_shifts(levels[at:]))]


def _has_share(samples: Array, share: float) -> bool:
    """Whether a mask is true for at least `share` of its samples, and for one at least."""
    return bool(samples.sum() >= share * len(samples)) and bool(samples.any())


def _shale_line(gr: Array, shaly: Array, separation: Array) -> float:
    """The gamma ray of pure shale in a stretch, in API; NaN if the stretch shows no shale.

    It is the 90th percentile of the shale readings, without those raised by uranium. Shale is what
    the separation marks as `shaly`. Where that is too little, the gamma ray alone marks it.
    """
    if not _has_share(shaly & (gr > _LEAST_SHALE / _MUD_DAMPING), _SHALE_SHARE):
        high = percentile(gr, _HIGHEST)
        hot = (gr > _SURE_SHALE) & ~(separation < _CLEAN)
        seen_clean = _has_share(separation < _NOT_SHALE, _CLEAN_SHARE) and not _has_share(
            hot, _FEW_BEDS_SHARE
        )
        if seen_clean or high < _LEAST_SHALE:
            return np.nan
        low = percentile(gr, _LOWEST)
        shaly = gr >= min(low + _ABOVE_CLEAN, (low + high) / 2)
    # The neutron may be missing or wrong over part of the shale.
    readings = gr[shaly | (gr > percentile(gr[shaly], 50))]
    if _has_share(readings < _HOT_SHALE, _ORDINARY_SHARE):
        typical = percentile(readings[readings < _HOT_SHALE], 50)
        readings = readings[readings < _HOT_OVER_TYPICAL * typical]
    return percentile(readings, _SHALE_PERCENTILE)


def _clean_line(gr: Array, separation: Array, said_clean: Array, shale: float) -> float:
    """The gamma ray of clean rock in a stretch, in API; NaN if the stretch shows none.

    Sand sets it where the separation shows any, because feldspar and mud make sand read higher than
    limestone. Next comes any clean rock that it shows. Last come the lowest readings: those of the
    rock that is described as clean, if there is any, since the mud may lift a whole section.
    """
    for limit in (_SAND, _CLEAN):
        clean = (separation < limit) & (gr < _CLEAN_AT_MOST * shale)
        if _has_share(clean, _FEW_BEDS_SHARE):
            return min(percentile(gr[clean], _CLEAN_PERCENTILE), _CLEAN_LINE_AT_MOST * shale)
    described = said_clean & (gr < _CLEAN_LINE_AT_MOST * shale)
    if _has_share(described, _DESCRIBED_SHARE):
        return percentile(gr[described], _LOWEST)
    low = percentile(gr, _CLEANEST)
    return low if low < _CLEAN_BY_GR_ALONE * shale else np.nan
