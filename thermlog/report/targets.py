"""The report's answer: temperature at the depths asked for, and in the target formations."""

from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from math import isfinite

from thermlog.base.errors import ConfigError
from thermlog.base.units import FOOT
from thermlog.records.formations import formation_key
from thermlog.records.report import Answer, Bed, FieldWell, TargetAnswers
from thermlog.summaries.profiles import HeatSummary, Target

_RESERVOIR_ROCKS = ("sandstone", "limestone", "dolomite")
_MOST_TARGETS = 3
# Of a reservoir: logged vertical thickness in m, porosity, and share of shale.
_THINNEST, _LEAST_POROSITY, _MOST_SHALE = 10, 0.05, 0.4
_TOO_COOL = 500  # m; at a usual gradient, water above this is under 25 degC


def depth_targets(wells: Sequence[FieldWell]) -> list[TargetAnswers]:
    """The temperatures at each depth of `--at` and `--at-tvd`, shallow to deep."""
    asked = [(well, well.heat, at) for well in wells if well.heat for at in well.heat.at]
    # A summary gives both depths. The one that was asked for is shared by the wells, and round.
    shared = Counter(depth for _, heat, at in asked for depth in _depths(heat, at))
    found: dict[tuple[float, str], dict[str, Answer]] = {}
    for well, heat, at in asked:
        depths = _depths(heat, at)
        depth = max(depths, key=lambda each: (shared[each], depths[each]))
        band = (at.temp_model_degc, at.temp_p10_degc, at.temp_p90_degc)
        vertical = at.tvd * _metres(heat)
        answer = Answer(well.label, vertical, vertical, *band, at.extrapolated)
        found.setdefault(depth, {})[well.label] = answer
    has_feet = any(heat.depth_unit == "ft" for _, heat, _ in asked)
    is_deviated = any(abs(at.depth - at.tvd) > 1 for *_, at in asked)
    return [
        TargetAnswers(
            f"{depth:g} m" + f" ({depth / FOOT:.0f} ft)" * has_feet + f" {how}" * is_deviated,
            list(answers.values()),
        )
        for (depth, how), answers in sorted(found.items())
    ]


def _metres(heat: HeatSummary) -> float:
    return FOOT if heat.depth_unit == "ft" else 1


def _depths(heat: HeatSummary, at: Target) -> dict[tuple[float, str], bool]:
    """A target's two depths in m, and whether each is a whole number of m or ft."""
    both = {"along the hole": at.depth * _metres(heat), "vertical": at.tvd * _metres(heat)}
    return {
        (round(z, 1), how): any(round(each, 2).is_integer() for each in (z, z / FOOT))
        for how, z in both.items()
    }


def log_bases(wells: Sequence[FieldWell]) -> list[TargetAnswers]:
    """The temperature at the base of each log, which is the answer if there is no other target."""
    answers = []
    for well in wells:
        if well.heat and (curve := well.curves.get("TEMP_MODEL")):
            at, depth = well.heat.bottom, float(curve.vertical[-1])
            low, high = (
                each if isinstance(each, float) else float("nan")
                for each in (at.temp_p10_degc, at.temp_p90_degc)
            )
            answers.append(Answer(well.label, depth, depth, at.temp_model_degc, low, high))
    return [TargetAnswers("At the base of the log", answers)] if answers else []


def formation_targets(wells: Sequence[FieldWell]) -> dict[str, TargetAnswers]:
    """Each pass of each well through each formation, by the formation's key."""
    names: dict[str, str] = {}
    found: dict[str, list[Answer]] = {}
    for well in wells:
        for key, beds in well.passes.items():
            names.setdefault(key, beds[0].name)
            found.setdefault(key, []).extend(_passes(well, beds))
    return {key: TargetAnswers(names[key], answers) for key, answers in found.items()}


def _passes(well: FieldWell, beds: Sequence[Bed]) -> Iterator[Answer]:
    for number, bed in enumerate(beds, 1):
        at, tc = bed.layer, bed.means.tc_harmonic
        band = (at.temp_mid, at.temp_mid_p10, at.temp_mid_p90)
        yield Answer(well.label, bed.top, bed.base, *band, at.extrapolated, tc, number, len(beds))


def named_formations(named: Sequence[str], known: Sequence[str]) -> list[str]:
    """The keys of the formations that the user named. A name that no well has is an error."""
    keys = list(dict.fromkeys(map(formation_key, named)))
    for key in keys:
        if key not in known:
            near = [each for each in known if key in each] or get_close_matches(key, known)
            hint = f"Did you mean {' or '.join(near[:3])}?" if near else "Give a name of the tops."
            raise ConfigError(f"--target: no well has the formation {key!r}. {hint}")
    return keys


def likely_reservoirs(wells: Sequence[FieldWell]) -> list[str]:
    """The keys of up to three formations that hold the most hot water, the most first.

    They are ranked by clean pore thickness times depth below 500 m, which stands for useful
    warmth. Each well adds its best pass.
    """
    heat: dict[str, float] = {}
    for well in wells:
        for key, beds in well.passes.items():
            if best := max(map(_hot_water, beds)):
                heat[key] = heat.get(key, 0) + best
    return sorted(heat, key=lambda key: -heat[key])[:_MOST_TARGETS]


def _hot_water(bed: Bed) -> float:
    """Clean pore thickness times depth below 500 m, in m2; 0 if the bed is no reservoir."""
    means = bed.means
    logged = (bed.base - bed.top) * means.coverage
    shale = means.vsh if isfinite(means.vsh) else 0
    is_clean = means.rock in _RESERVOIR_ROCKS and shale <= _MOST_SHALE
    if is_clean and logged >= _THINNEST and means.phit >= _LEAST_POROSITY:
        return logged * means.phit * (1 - shale) * max((bed.top + bed.base) / 2 - _TOO_COOL, 0)
    return 0
