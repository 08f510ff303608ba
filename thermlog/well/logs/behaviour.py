"""Tests whether a curve behaves like the log that it is taken for.

True logs often correlate poorly, so only what no rock does counts against a curve. The tests are
summed up under "Screening" in docs/methods.md.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, percentile, typical_step
from thermlog.base.log_kinds import LOGS
from thermlog.base.notices import Kind, warn
from thermlog.physics.volumes import neutron_density_separation

JUDGED = ("rhob", "nphi", "dt", "gr")
_POROSITY_LOGS = ("rhob", "nphi", "dt")
_LEAST_SAMPLES, _LEAST_METRES = 20, 30  # a shorter curve may lie in one odd bed
_HEAVIEST_MUD, _LIGHTEST_ROCK = 2.25, 1.9  # g/cm3; only ooze and coal are lighter
_SOFT_NPHI, _SOFT_DT = 0.45, 520  # v/v and us/m: ooze reads above both
_FIRM_RHOB, _FIRM_DT = 1.7, 430  # g/cm3 and us/m: so does ooze that is turning to rock
_TIGHT_NPHI = 0.15  # v/v: crystalline rock reads below this
_BED = 5  # m over which a change from bed to bed is measured
_STEADY_CHANGE, _STEADY_SPREAD = 0.006, 0.06  # g/cm3: from bed to bed, and about the trend
_CLEAR_BEDS = 20  # API between the 10th and 90th percentiles
_MANY_BEDS = 150  # m
_HOTTEST_ROCK = 500  # API; granite and black shale seldom read more for so long
_FOLLOWS, _MIRRORS = 0.3, -0.4  # correlation coefficients
_FOLLOWS_CLOSELY = 0.6
_MOST_ZONES = 5  # values that a parameter takes in one well
# What nearly all sedimentary rock reads, in each usual unit of a log.
_USUAL_READINGS = {
    "gr": ((3, 300),),
    "rhob": ((1.7, 3.1), (1700, 3100)),
    "nphi": ((-0.05, 0.65), (-5, 65)),
    "dt": ((40, 200), (130, 660)),
}


class Claim(Struct, frozen=True):
    """A curve that is taken for a log, in the log's fixed unit, along the whole well."""

    curve: str
    log: str
    values: Array
    named: bool  # its header names the log beyond doubt; if not, it is only a candidate
    chosen: bool  # the user named it under [curves]


def is_parameter(values: Array) -> bool:
    """Whether a curve sees no beds: it holds one value in each of a few zones, or runs one way."""
    steps = np.diff(values[~np.isnan(values)])
    if len(steps) < _LEAST_SAMPLES:
        return False
    return bool(np.count_nonzero(steps) < _MOST_ZONES or steps.min() >= 0 or steps.max() <= 0)


def behaves_like(name: str, values: Array, logs: Mapping[str, Array]) -> bool:
    """Whether a curve of unknown meaning has the values of a log, and moves with the other logs.

    Gamma ray, neutron and slowness rise together, and density falls as the last two rise. Little
    else reads like a density in g/cm3, so there the values are enough.
    """
    low, high = percentile(values, 2), percentile(values, 98)
    if not any(least <= low and high <= most for least, most in _USUAL_READINGS.get(name, ())):
        return False
    if name == "rhob" and 2 < percentile(values, 50) < 2.9:
        return True
    own = -values if name == "rhob" else values
    others = [logs["nphi"], logs["dt"], *([logs["gr"], -logs["rhob"]] * (name in ("nphi", "dt")))]
    return any(_correlation(own, other) > _FOLLOWS_CLOSELY for other in others)


def first_to_leave_out(claims: Sequence[Claim], logs: Mapping[str, Array], depth: Array) -> str:
    """The first curve that cannot be its log, with a warning; empty if there is none.

    Candidates are judged first, so that they bear no witness against a named log. `logs` are the
    well's logs in their fixed units, and `depth` is in m.
    """
    for claim in sorted(claims, key=lambda claim: (claim.named, JUDGED.index(claim.log))):
        if not claim.chosen and (reason := _objection(claim, logs, depth)):
            warn(
                Kind.LOG_LEFT_OUT,
                f"{claim.curve} was left out, as it is no {LOGS[claim.log].title}: {reason}.",
                f'If it is right, set curves.{claim.log} = "{claim.curve}".',
            )
            return claim.curve
    return ""


def warn_of_discord(claims: Sequence[Claim], logs: Mapping[str, Array], depth: Array) -> None:
    """Warns of logs that stay in though in doubt: the user's choice, odd ones, or two at odds."""
    doubted = set()
    for claim in claims:
        if claim.chosen and (reason := _objection(claim, logs, depth)):
            doubted.add(claim.log)
            warn(
                Kind.LOG_CONTRADICTED,
                f"{claim.curve} was used as curves.{claim.log} says, though {reason}.",
            )
        elif reason := _oddity(claim, logs, depth):
            warn(
                Kind.LOG_CONTRADICTED,
                f"{claim.curve} was used as the {LOGS[claim.log].title}, though {reason}.",
                f"To leave it out, set curves.{claim.log}=none.",
            )
    for pair in _discordant(logs, depth):
        if doubted.isdisjoint(pair):
            curves = dict.fromkeys(claim.curve for claim in claims if claim.log in pair)
            warn(
                Kind.LOG_CONTRADICTED,
                f"No rock fits both the {_titles(pair)} ({', '.join(curves)}) over most of their "
                "length, and nothing shows which is wrong.",
                f"Leave one out, as in --set curves.{pair[1]}=none.",
            )


def _objection(claim: Claim, logs: Mapping[str, Array], depth: Array) -> str:
    """Why a curve cannot be its log, as the end of a sentence; empty if nothing is against it."""
    read, possible = ~np.isnan(claim.values), _possible(claim.log, claim.values)
    if np.count_nonzero(read) < _LEAST_SAMPLES:
        return ""
    if np.count_nonzero(~np.isnan(possible)) < np.count_nonzero(read) / 10:
        return "nearly all its values are impossible"
    low, high = LOGS[claim.log].possible
    if percentile(claim.values, 50) > high and percentile(possible, 50) > high - (high - low) / 5:
        return "most of its values are impossibly high, and the rest nearly so"
    if np.ptp(depth[read]) < _LEAST_METRES:
        return ""
    logs = {name: _possible(name, logs[name]) for name in (*JUDGED, "rt")} | {claim.log: possible}
    if claim.log == "rhob" and _reads_like_mud(logs, depth, claim.named):
        level = percentile(possible, 50)
        return f"it reads about {level:.2f} g/cm3 and does not follow the beds, like a drilling mud"
    if witnesses := _mirrored(claim, logs):
        return f"it rises where the {_titles(witnesses)} would have it fall, like a neutron count"
    if claim.log in _POROSITY_LOGS and (witnesses := _outvoted_by(claim, logs)):
        return f"over most of its length no rock fits both it and the {_titles(witnesses)}"
    return ""


def _oddity(claim: Claim, logs: Mapping[str, Array], depth: Array) -> str:
    """What is most unlikely in a long log, though not impossible; empty if nothing is."""
    read = ~np.isnan(claim.values)
    if np.count_nonzero(read) < _LEAST_SAMPLES or np.ptp(depth[read]) < _MANY_BEDS:
        return ""
    if claim.log == "gr":
        level = percentile(claim.values, 50)
        hot = (
            f"it reads about {level:.0f} API, which suggests counts and overstates heat production"
        )
        return hot if level > _HOTTEST_ROCK else ""
    if np.ptp(claim.values[read]) == 0 and _spread(logs["gr"][read]) > _CLEAR_BEDS:
        return "it holds one value through the beds that the gamma ray shows"
    return ""


def _discordant(logs: Mapping[str, Array], depth: Array) -> list[tuple[str, str]]:
    """The pairs of porosity logs that no rock fits over most of the length that they share."""
    pairs = []
    for one, other in (("rhob", "nphi"), ("rhob", "dt"), ("nphi", "dt")):
        known = {name: _possible(name, logs[name]) for name in (one, other)}
        shared = depth[~np.isnan(known[one] + known[other])]
        long = len(shared) >= _LEAST_SAMPLES and np.ptp(shared) >= _LEAST_METRES
        if long and np.count_nonzero(_no_rock_fits(known, one, other)) > len(shared) / 2:
            pairs.append((one, other))
    return pairs


def _possible(name: str, values: Array) -> Array:
    low, high = LOGS[name].possible
    return np.where((values >= low) & (values <= high), values, np.nan)


def _titles(names: Sequence[str]) -> str:
    return " and the ".join(LOGS[name].title for name in names)


def _correlation(one: Array, other: Array) -> float:
    """Pearson's coefficient where both are known; NaN if that is too little, or one is constant."""
    both = ~np.isnan(one + other)
    one, other = one[both], other[both]
    if len(one) < _LEAST_SAMPLES or min(np.ptp(one), np.ptp(other)) < 1e-9:
        return np.nan
    return float(np.corrcoef(one, other)[0, 1])


def _spread(values: Array) -> float:
    return percentile(values, 90) - percentile(values, 10)


def _reads_like_mud(logs: Mapping[str, Array], depth: Array, named: bool) -> bool:
    """Whether a density is that of the mud: light, and blind to the beds that other logs see.

    Ooze is as light, but it follows the other logs, or has a neutron or a sonic to match. A named
    density is doubted only if it is steady through clear beds. A candidate must be borne out.
    """
    at = np.flatnonzero(~np.isnan(logs["rhob"]))
    rhob, depth = logs["rhob"][at], depth[at]
    level = percentile(rhob, 50)
    lag = max(round(_BED / typical_step(depth)), 1)
    if level > (_LIGHTEST_ROCK if named else _HEAVIEST_MUD) or len(at) < lag + _LEAST_SAMPLES:
        return False

    def change(values: Array) -> Array:
        return np.asarray(values[lag:] - values[:-lag])

    others = (logs["gr"], logs["nphi"], logs["dt"], np.log(logs["rt"]))
    if any(abs(_correlation(change(rhob), change(each[at]))) > _FOLLOWS for each in others):
        return False
    about_trend = rhob - np.polyval(np.polyfit(depth, rhob, 1), depth)
    steady = (
        percentile(np.abs(change(rhob)), 50) < _STEADY_CHANGE
        or _spread(about_trend) < _STEADY_SPREAD
    )
    nphi, dt = (percentile(logs[name][at], 50) for name in ("nphi", "dt"))
    soft = nphi > _SOFT_NPHI or dt > _SOFT_DT
    if named:
        return steady and not soft and _spread(logs["gr"][at]) > _CLEAR_BEDS
    firm_ooze = level > _FIRM_RHOB and dt > _FIRM_DT
    return steady or (level < _LIGHTEST_ROCK and not soft and not firm_ooze)


def _mirrored(claim: Claim, logs: Mapping[str, Array]) -> list[str]:
    """The logs that a supposed neutron or gamma ray runs against, if it runs against them all.

    A neutron's count rate does: it falls in shale and in porous rock. Gas can turn a true neutron
    against the density, so that alone proves nothing. Crystalline rock can turn a true neutron or
    gamma ray against every log, so neither a low neutron nor a named gamma ray is judged.
    """
    if claim.log == "nphi" and percentile(claim.values, 50) > _TIGHT_NPHI:
        others = {"gr": logs["gr"], "rhob": -logs["rhob"], "dt": logs["dt"]}
    elif claim.log == "gr" and not claim.named:
        others = {"nphi": logs["nphi"], "dt": logs["dt"]}
    else:
        return []
    found = {name: _correlation(logs[claim.log], values) for name, values in others.items()}
    witnesses = [name for name, value in found.items() if not np.isnan(value)]
    if witnesses == ["rhob"] or any(found[name] > _MIRRORS for name in witnesses):
        return []
    return [] if claim.named and len(witnesses) < 2 else witnesses


def _no_rock_fits(logs: Mapping[str, Array], one: str, other: str) -> Array:
    """Where two porosity logs read what no rock gives, with room for shale, gas, salt and ooze."""
    if "rhob" not in (one, other):
        nphi, dt = logs["nphi"], logs["dt"]
        return np.asarray((nphi > 0.65) & (dt < 330) | (nphi < 0.03) & (dt > 400))
    rhob = logs["rhob"]
    if "nphi" in (one, other):
        separation = neutron_density_separation(logs["nphi"], rhob)
        salt = (rhob > _LIGHTEST_ROCK) & (logs["nphi"] < 0.1)
        return np.asarray((separation < -0.3) & (logs["nphi"] < 0.4) & ~salt | (separation > 0.5))
    return np.asarray((rhob < 1.8) & (logs["dt"] < 360) | (rhob > 2.5) & (logs["dt"] > _SOFT_DT))


def _outvoted_by(claim: Claim, logs: Mapping[str, Array]) -> list[str]:
    """The porosity logs that contradict a curve over most of its length, if it is the one at fault.

    It is so if both others contradict it and fit each other. One is enough against a candidate, or
    against a density too light for rock, unless the third log fits the curve and not that one.
    """
    half = np.count_nonzero(~np.isnan(logs[claim.log])) / 2
    others = [name for name in _POROSITY_LOGS if name != claim.log]
    against = [n for n in others if np.count_nonzero(_no_rock_fits(logs, claim.log, n)) > half]
    if np.count_nonzero(_no_rock_fits(logs, *others)) > half:
        return []
    light = percentile(logs["rhob"], 50) < _LIGHTEST_ROCK
    if light and against == ["rhob"]:
        return []
    return against if len(against) > 1 or not claim.named or (light and claim.log == "rhob") else []
