"""What the report says of all the wells: targets, formations, a map, and which need a look."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import takewhile
from math import exp, inf, isfinite
from typing import NamedTuple

import numpy as np
import pandas as pd
from msgspec.structs import replace

from thermlog.base.catalog import P90_SIGMAS
from thermlog.base.config import Config
from thermlog.base.errors import ConfigError
from thermlog.base.notices import NOTE, Kind, Notice, longest_of, notice, worst_first
from thermlog.base.units import FOOT, metres_per
from thermlog.conductivity.outputs import matrix_tc
from thermlog.records.formations import is_fault, matching_names
from thermlog.records.report import Answer, Bed, FieldWell, Map, Reason, ReviewItem, TargetAnswers
from thermlog.records.summaries.base import columns, entries
from thermlog.records.summaries.profiles import HeatSummary, Target
from thermlog.records.summaries.tables import SHARE_COLUMNS, FormationRow
from thermlog.temperature.thermal_column import BRIDGED_ERROR
from thermlog.well.zones import stratigraphic_order

_RESERVOIR_ROCKS = ("sandstone", "limestone", "dolomite")
_MOST_TARGETS = 3
# Of a reservoir: logged vertical thickness in m, porosity, and share of shale.
_THINNEST_RESERVOIR, _LEAST_POROSITY, _MOST_SHALE = 10, 0.05, 0.4
_TOO_COOL = 500  # m; at a usual gradient, water above this is under 25 degC

# The share of a formation that a well must have logged. Less may be one atypical member, so such a
# well counts only if no well reaches this share.
_WELL_COVERED = 0.5
_HARMONIC = ["tc_harmonic", "tc_p10", "tc_p90", "tc_used"]
_ARITHMETIC = [
    *("tc_arithmetic", "phit", "vsh", "vhc", "shc", "rhp", "biot", "pores", "log_fluid"),
    *SHARE_COLUMNS.values(),
]
_TEMPERATURES = ["temp_mid", "temp_mid_p10", "temp_mid_p90"]
_LEAST_WEIGHT = 1e-3  # m; a horizontal hole has no vertical thickness, but needs a weight

# Heat flow and TC are each known to about a tenth, so a usual 80 % band is 1.28 sqrt(2) 10 % of the
# rise in temperature, or 11 K at 2 km. A doubt that could reach beyond it needs a look.
_WORTH_A_LOOK = 18  # per cent of the well's thermal resistance
_FALSE, _CONFLICT = Kind.READING_FALSE.name.lower(), Kind.TEMPERATURE_CONFLICT.name.lower()
_FOR_THE_ANALYST = re.compile(rf"^Run `| --[a-z]|\b({'|'.join(columns(Config))})\.[a-z]")
_OUTLYING = 0.25  # relative to the wells' median TC; neighbours usually differ by half of that
# A median needs three wells, and in under 20 m of log a single bed can dominate the mean.
_FEWEST_WELLS, _THINNEST = 3, 20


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
        answer = Answer(
            well.label, vertical, vertical, *band, at.extrapolated, band_if_known=at.band_if_known
        )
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
    return metres_per(heat.depth_unit)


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
        answer = Answer(well.label, *bed.rock_ends, *band, at.extrapolated, tc, number, len(beds))
        yield replace(answer, band_if_known=at.band_if_known, layer=at)


def named_formations(named: Sequence[str], known: Sequence[str]) -> list[str]:
    """Those of the `known` formations that the user named. A name that no well has is an error."""
    found = []
    for name in named:
        if name not in (matched := matching_names([name], known)):
            plain, spelt = name.casefold(), {each.casefold(): each for each in known}
            like = [each for each in spelt if plain in each] or get_close_matches(plain, spelt)
            near = [spelt[each] for each in like]
            hint = f"Did you mean {' or '.join(near[:3])}?" if near else "Give a name of the tops."
            raise ConfigError(f"--target: no well has the formation {name!r}. {hint}")
        found.append(known[matched[name]])
    return found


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
    if is_clean and logged >= _THINNEST_RESERVOIR and means.phit >= _LEAST_POROSITY:
        return logged * means.phit * (1 - shale) * max((bed.top + bed.base) / 2 - _TOO_COOL, 0)
    return 0


def formation_tables(wells: Sequence[FieldWell]) -> tuple[list[FormationRow], pd.DataFrame]:
    """A row for each formation in stratigraphic order, and the means of the wells that count.

    The second table is indexed by formation and well. The rock's properties are weighted by
    logged vertical thickness. Depths and temperatures are plain means, so that a formation is no
    hotter than the one below it in the same wells. A top that is named as a fault is not a
    formation, and the contact across a thrust is not used for the order.
    """
    beds = pd.DataFrame(
        {
            **entries(bed.means),
            **{name: getattr(bed.layer, name) for name in _TEMPERATURES},
            "key": bed.key,
            "block": bed.block,
            "well": well.label,
            "top": bed.top,
            "tc_used": bed.tc_used,
            "thickness": max(abs(bed.base - bed.top), _LEAST_WEIGHT),
        }
        for well in wells
        for bed in well.beds
    )
    if not beds.empty:
        beds = beds[~beds["interval"].map(is_fault)]
    if beds.empty:
        return [], beds
    beds["formation"] = beds.groupby("key")["interval"].transform("first")
    beds["logged"] = (beds["thickness"] * beds["coverage"]).where(beds["tc_harmonic"].notna(), 0)
    # A bed's pore fluid follows from its own row: ln TC = (1 - phit) ln matrix + phit ln fluid.
    beds["pores"] = beds["phit"].fillna(0).where(beds["tc_matrix"].notna())
    beds["log_fluid"] = np.log(beds["tc_harmonic"] / beds["tc_matrix"] ** (1 - beds["pores"]))
    passes = _one_pass_each(beds)
    by_well = _means(passes, ["formation", "well"])
    is_covered = by_well["coverage"] >= _WELL_COVERED
    has_cover = is_covered.groupby("formation").transform("any")
    counted = by_well[is_covered | (~has_cover & (by_well["logged"] > 0))]

    everywhere, each = by_well.groupby("formation"), counted.groupby("formation")["tc_harmonic"]
    table = _means(counted.reset_index(), ["formation"]).reindex(everywhere.size().index)
    plain = ["top", "thickness", *_TEMPERATURES]
    table[plain] = passes.groupby("formation")[plain].mean()
    table["coverage"] = everywhere["logged"].sum() / everywhere["thickness"].sum()
    table[["tc_std_wells", "tc_min", "tc_max"]] = each.agg(["std", "min", "max"])
    table["wells"] = each.size().reindex(table.index, fill_value=0)
    table["wells_left_out"] = everywhere.size() - table["wells"]
    fluid = np.exp(table["log_fluid"] / table["pores"].where(table["pores"] > 0))
    phit = table["phit"].fillna(table["pores"])
    table["tc_matrix"] = matrix_tc(table["tc_harmonic"].to_numpy(), phit.to_numpy(), fluid)
    table["rock"] = _commonest_rock(passes)
    table[["temp_mid_min", "temp_mid_max"]] = beds.groupby("formation")["temp_mid"].agg(
        ["min", "max"]
    )
    downward = [
        list(names) for _, names in beds.groupby(["well", "block"], sort=False)["formation"]
    ]
    table = table.loc[stratigraphic_order(downward, _levelled_bases(passes))].reset_index()
    table = table.round(4).round(
        dict.fromkeys(["top", "thickness", *_TEMPERATURES, "temp_mid_min", "temp_mid_max"], 2)
    )
    names = columns(FormationRow)
    rows = table[list(names)].itertuples(index=False)
    return [FormationRow(**dict(zip(names, row, strict=True))) for row in rows], counted


def _one_pass_each(beds: pd.DataFrame) -> pd.DataFrame:
    """Each well's shallowest pass through each formation, unless only a deeper one is logged."""
    ranked = beds.assign(poor=beds["coverage"] < _WELL_COVERED, blank=beds["logged"] == 0)
    ranked = ranked.sort_values(["blank", "poor", "top"], kind="stable")
    return ranked.drop_duplicates(["formation", "well"])


def _levelled_bases(passes: pd.DataFrame) -> dict[str, float]:
    """Each formation's mean base in m, with each well hung on its most widely shared tops.

    This orders formations that meet in no well. The base is taken, as erosion or a salt dome can
    put a top far from its place.
    """
    tops = passes.groupby("formation")["top"]
    passes = passes.assign(
        base=passes["top"] + passes["thickness"],
        shift=tops.transform("mean") - passes["top"],
        wells=tops.transform("size"),
    )
    bases = []
    for _, well in passes.sort_values("top").groupby("well"):
        markers = well[well["wells"] == well["wells"].max()]
        bases.append(well["base"] + np.interp(well["base"], markers["top"], markers["shift"]))
    return dict(pd.concat(bases).groupby(passes["formation"]).mean())


def _means(beds: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Harmonic and arithmetic means of each group of beds, weighted by logged thickness."""
    resistances = beds.assign(**{name: 1 / beds[name] for name in _HARMONIC})
    means = _weighted(resistances, _HARMONIC + _ARITHMETIC, "logged", by)
    means[_HARMONIC] = 1 / means[_HARMONIC]
    means[["thickness", "logged"]] = beds.groupby(by)[["thickness", "logged"]].sum()
    return means.assign(coverage=means["logged"] / means["thickness"])


def _weighted(beds: pd.DataFrame, names: list[str], weight: str, by: list[str]) -> pd.DataFrame:
    """Weighted means of the columns `names` in each group, over the beds that have a value."""
    values, groups = beds[names], [beds[key] for key in by]
    total = values.notna().mul(beds[weight], axis=0).groupby(groups).sum()
    return values.mul(beds[weight], axis=0).groupby(groups).sum() / total.replace(0, np.nan)


def _commonest_rock(beds: pd.DataFrame) -> "pd.Series[str]":
    """For each formation, the rock of the beds that add up to the most logged metres."""
    metres = beds.groupby(["formation", "rock"])["logged"].sum().sort_values(kind="stable")
    return metres.reset_index().groupby("formation")["rock"].last()


class _Outlier(NamedTuple):
    """A formation in one well, with its TC there and the wells' median."""

    formation: str
    tc: float
    usual: float
    change: float  # in the well's thermal resistance if it had the median, m2 K/W


def wells_to_review(
    wells: Sequence[FieldWell], means: pd.DataFrame, failed: Mapping[str, str]
) -> list[ReviewItem]:
    """The wells that need a look, each with its reasons. Both come with the costliest first.

    `means` holds the means by formation and well, and `failed` the error of each failed well.
    """
    outlying = _outlying_formations(means)
    ranked = [(inf, ReviewItem(name, [_plain_reason(why)])) for name, why in failed.items()]
    for well in wells:
        reasons = [(inf, _plain_reason(each)) for each in well.file_warnings]
        if well.run.warnings and not well.run.warning_records:
            text = f"Version {well.run.thermlog_version} did not grade its warnings."
            reasons.append((inf, Reason(text, "Read them in the report.")))
        found = [*_gaps(well), *_odd_formation(well, outlying.get(well.label, ()))]
        found += (_for_a_client(each, well.run.well.depth_unit) for each in well.notices)
        for each in filter(_needs_a_look, worst_first(found)):
            reasons.append((each.rank, Reason(f"{each.text} {each.cost}".rstrip(), each.remedy)))
        if reasons:
            distinct = {reason.text: reason for _, reason in reasons}
            ranked.append((reasons[0][0], ReviewItem(well.label, list(distinct.values()))))
    return [item for _, item in sorted(ranked, key=lambda pair: -pair[0])]


def _needs_a_look(doubt: Notice) -> bool:
    """Whether it is a false reading, or could move the answer beyond a usual band.

    An uncorrected bottom-hole temperature is not counted, as the page says so beside the answer.
    """
    is_told = doubt.grade == NOTE or doubt.code == Kind.BHT_UNCORRECTED.name.lower()
    return doubt.code in (_FALSE, _CONFLICT) or (doubt.rank >= _WORTH_A_LOOK and not is_told)


def _for_a_client(doubt: Notice, unit: str) -> Notice:
    """A warning that says what its kind means, and where. Its own text may name settings."""
    kind = Kind.__members__.get(doubt.code.upper())
    if not kind or doubt.code == _FALSE:
        return doubt
    where = f", at {longest_of(doubt.depths, unit)}" if doubt.depths else ""
    remedy = doubt.remedy if doubt.depths else doubt.message
    return replace(doubt, text=f"{kind.meaning}{where}.", remedy=remedy)


def _plain_reason(text: str) -> Reason:
    """A fault of a well's files, without the sentences that name a setting or a call to make."""
    first, *later = re.split(r"(?<=\.) (?=[A-Z])", text)
    if _FOR_THE_ANALYST.search(first) and ": " in first:
        finding, error = first.split(": ", 1)
        return Reason(f"{finding}.", " ".join([error, *later]))
    told = [first, *takewhile(lambda each: not _FOR_THE_ANALYST.search(each), later)]
    return Reason(" ".join(told).rstrip(".") + ".", " ".join(later[len(told) - 1 :]))


def _gaps(well: FieldWell) -> Iterator[Notice]:
    """The gaps in a well's TC, unless `heatflow` has weighed them. TC there is as if bridged."""
    if any(each.code == Kind.TC_BRIDGED.name.lower() for each in well.notices):
        return
    whole = (row.coverage for row in well.run.intervals if row.source == "well")
    share = min([well.run.coverage, *whole])
    why = "".join(f"The main cause: {each.reason}." for each in well.run.nulls[:1])
    percent = 100 * (1 - share) * (exp(P90_SIGMAS * BRIDGED_ERROR) - 1)
    yield notice(Kind.TC_BRIDGED, f"TC covers {share:.0%} of the log.", why, percent=percent)


def _odd_formation(well: FieldWell, outlying: Sequence[_Outlier]) -> Iterator[Notice]:
    """The well's outlying formations as one doubt, which names the costliest."""
    if outlying:
        worst = max(outlying, key=lambda each: abs(each.change))
        more = f" In all, {len(outlying)} formations stand out." * (len(outlying) > 1)
        text = f"{worst.formation} has a TC of {worst.tc:.2f}, where the wells' median is "
        logged = np.ptp(well.curves["TC"].vertical) * well.run.coverage
        resistance = max(logged, _THINNEST) / well.run.tc.harmonic_mean
        percent = 100 * sum(each.change for each in outlying) / resistance
        yield notice(Kind.TC_AT_ODDS, f"{text}{worst.usual:.2f}.{more}", percent=percent)


def _outlying_formations(means: pd.DataFrame) -> dict[str, list[_Outlier]]:
    """For each well, the formations whose TC is over 25 % from the wells' median."""
    if means.empty:
        return {}
    thick = means[means["logged"] >= _THINNEST]
    tc, groups = thick["tc_harmonic"], thick.groupby("formation")["tc_harmonic"]
    usual = groups.transform("median")
    table = pd.DataFrame(
        {"tc": tc, "usual": usual, "change": thick["logged"] * (1 / usual - 1 / tc)}
    )
    is_outlying = (groups.transform("size") >= _FEWEST_WELLS) & ((tc / usual - 1).abs() > _OUTLYING)
    by_well: dict[str, list[_Outlier]] = {}
    for formation, well, *values in table[is_outlying].reset_index().itertuples(index=False):
        by_well.setdefault(well, []).append(_Outlier(formation, *values))
    return by_well


def field_map(wells: Sequence[FieldWell]) -> Map | None:
    """The wells' positions, or None if no well has one.

    They are longitude and latitude, or X and Y if more wells have those. (0, 0) counts as missing.
    """
    angles, grid = {w.label: w.angles for w in wells}, {w.label: w.grid for w in wells}
    angles, grid = (
        {label: xy for label, xy in each.items() if np.isfinite(xy).all() and any(xy)}
        for each in (angles, grid)
    )
    if len(grid) > len(angles):
        return Map(("X, m", "Y, m"), 1, grid)
    if not angles:
        return None
    # A degree of longitude shrinks as cos(latitude). The floor keeps a polar map finite.
    latitude = np.radians(np.mean([north for _, north in angles.values()]))
    stretch = 1 / max(float(np.cos(latitude)), 0.05)
    return Map(("Longitude, °E", "Latitude, °N"), stretch, angles, in_degrees=True)


def along_the_field(wells: Sequence[FieldWell], chart: Map | None) -> list[FieldWell]:
    """The wells in order along the field's long axis, so that neighbours stand together.

    The axis is the first principal component of the positions. Wells with no position come last.
    """
    if not chart or len(chart.positions) < 2:
        return list(wells)
    points = np.array(list(chart.positions.values())) * (1, chart.stretch)
    axis = np.linalg.eigh(np.cov(points.T))[1][:, -1]
    along = dict(
        zip(chart.positions, points @ (axis * np.sign(axis[np.abs(axis).argmax()])), strict=True)
    )
    return sorted(wells, key=lambda well: along.get(well.label, np.inf))
