"""Warnings about a run and its result, each with what to do about it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import (
    Array,
    cell_edges,
    highest_row,
    running_mean,
    stretches,
    typical_step,
)
from thermlog.base.catalog import (
    BY_DESCRIPTION,
    BY_FIELD,
    BY_LOGS,
    BY_MINERALS,
    FLAG_MEANINGS,
    MODEL_CODES,
    P90_SIGMAS,
    ROCK_GROUPS,
    ROCKS,
    SEDIMENTS,
    TC_CORRELATION_LENGTH,
    Flag,
)
from thermlog.base.config import Config, unless_set
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.base.log_kinds import LOGS
from thermlog.base.notices import NOTE, Kind, depth_range, longest_of, notice, repeat, some_of, warn
from thermlog.base.units import Unit
from thermlog.conductivity.rock.interpretation import ChainInputs, Interpretation, RockProfile
from thermlog.conductivity.rock.lithology import rocks_named
from thermlog.conductivity.rock.shale import ShaleVolume
from thermlog.physics.conduction import resistance_at_stake
from thermlog.physics.minerals import SALT_DENSITY, SALT_SLOWNESS
from thermlog.physics.volumes import TRANSFORMS
from thermlog.records.checksums import recorded_kinds, table_checksums
from thermlog.records.result import Span, Zone, name_at
from thermlog.records.solids import WITH_CLAY, is_rock
from thermlog.records.summaries.run import NamedRock, RockInDoubt
from thermlog.records.well import Well
from thermlog.well.zones import is_for

_WORTH_A_WARNING = 0.05  # share of the samples
_NAME_WORTH_TELLING = 0.25  # share of a formation that its name decided
# Chalk or sandstone of the right porosity reads like salt, within salt's usual scatter.
_SALT_DT, _SALT_RHOB = (SALT_SLOWNESS, 6), (SALT_DENSITY, 0.04)
_SALT_GR = 35  # API at most
_STEEL_DT = (187, 4)
_FUCHS_ON_VSH_ALONE = (20, 51)  # the numbers of those equations
# How many metres each must last, since any rock passes through such a reading now and then.
_UNKNOWN_LASTS, _SALT_LASTS, _STEEL_LASTS = 5, 20, 40
_MOSTLY = 0.75
# Logs contradict a rock that is so much less likely than the best one, for so many m.
_CONTRADICTS, _CONTRADICTION_LASTS = 0.05, 30
_EXPLAINS = 0.2  # a described share of gypsum or the like that accounts for odd logs
# Only sediment and tuff are as slow (us/m) and as light (g/cm3) as this.
_SOFT_DT, _SOFT_RHOB = 330, 2.5
# These rocks grade into each other, and a geologist's word for one may well mean the other.
_GRADING = [("limestone", "dolomite", "marl"), ("shale", "marl")]
_ODD_BEDS = 20  # m in all; most wells have a few that fit nothing, too thin to move a temperature
_ONE_STRETCH = 5  # m of gap that do not part a stretch
_WRONG_ROCK = 2  # the ratio of TC between salt and limestone, or between sandstone and shale
_ROUTINE = Flag.WASHOUT | Flag.SPIKE | Flag.BARITE | Flag.SHEAR  # most wells are screened so
_NEEDS: dict[str, dict[str, tuple[str, ...]]] = {
    "shale": {**dict.fromkeys(TRANSFORMS, ("gr",)), "sp": ("sp",), "curve": ("vsh",)},
    "porosity": {
        "density": ("rhob",),
        "resistivity": ("rt",),
        "density_resistivity": ("rhob", "rt"),
        "neutron_density": ("rhob", "nphi"),
        "sonic": ("dt",),
        "curve": ("phit",),
    },
    "biot": {"shear": ("dts",), "p_wave": ("dt",)},
}
_SET_END_POINTS = "Set shale.gr_clean and shale.gr_shale, or name the rock."
_BASEMENT = r"basement|pre-?cambrian|crystalline|kristallin|grundgebirge|socle"
_REMEDIES = {
    Flag.IMPOSSIBLE: "Check the units and calibration of the logs.",
    Flag.FLAT: 'If the readings are real, set screen.skip = ["flat"].',
    Flag.WASHOUT: "Check the bit size; screen.washout and screen.drho set the limits.",
    Flag.SPIKE: "Use an edited sonic if there is one.",
    Flag.BARITE: "Carbonates are then harder to tell apart: give tops with a lithology.",
    Flag.SHEAR: "BIOT comes from the P wave there. Check the unit of the shear log.",
    Flag.POROSITY_CLIPPED: (
        "Check the rock (igneous rock must be named) and porosity.matrix_density."
    ),
    Flag.EXTRAPOLATED: "Check the rock and the model, against core if you can.",
}

_LASTS = 20  # m of which half must be in doubt, since any rock has such a reading now and then
_THINNEST = 5  # m in doubt that count too, if they are half of their formation
_MOST_STRETCHES, _MOST_NAMED = 8, 2


def warn_of_setup(
    well: Well, config: Config, zones: Sequence[Zone], logs: Mapping[str, Array], depth: Array
) -> None:
    """Warns of tops and settings that are likely not doing what was meant."""
    tops = [top.top for top in well.tops]
    if tops and (min(tops) > depth[-1] or (len(tops) > 1 and max(tops) < depth[0])):
        warn(
            Kind.TOPS_OFF_LOG,
            f"The tops run from {min(tops):g} to {max(tops):g} {well.depth_unit.name}, and none "
            f"lies within the log, {depth[0]:g} to {depth[-1]:g}.",
            "Check their unit.",
        )
    for interval in config.interval:
        rock, model = (interval.settings.get(key, "auto") for key in ("rock", "model"))
        is_placed = interval.formation or (interval.top, interval.base) != (None, None)
        if (
            not is_placed
            and rock != "auto"
            and "model" in interval.settings
            and is_for(well, interval)
        ):
            warn(
                Kind.WHOLE_WELL_ROCK,
                f"An interval with no depth or formation makes the whole well {rock}.",
                f'To use {model} only where the rock is {rock}, write models.{rock} = "{model}" '
                "in its place. If the whole well is meant, give the interval top = 0.",
            )
    for zone, (step, methods) in product(zones, _NEEDS.items()):
        method = getattr(zone.config, step).method
        for log in methods.get(method, ()):
            if np.isnan(logs[log][zone.rows]).all():
                where = f" in '{zone.span.name}'" if zone.span else ""
                advice = f" If there is such a curve, set curves.{log}."
                warn(
                    Kind.SETTING_UNUSED,
                    f'{step}.method = "{method}" gave nothing{where}: there is no usable '
                    f"{LOGS[log].title}.",
                    "Change the method." + unless_set(zone.config, advice, f"curves.{log}"),
                )


class _Stretches(Struct, frozen=True):
    """Finds, names and weighs stretches of a well. `depth` is in the well's unit."""

    depth: Array
    unit: Unit
    profile: RockProfile

    def warn(
        self, where: Array, kind: Kind, text: str, remedy: str, other_tc: Array | None = None
    ) -> None:
        """Warns of the marked samples, if any. Their depths replace {} in the text.

        `other_tc` is their TC if the doubt comes true. By default it is `low_end`.
        """
        if where.any():
            other_tc = self.low_end(where) if other_tc is None else other_tc
            text, depths = text.format(self.named(where)), stretches(where, self.depth)
            warn(kind, text, remedy, depths, percent=self.cost(where, other_tc))

    def note(self, where: Array, kind: Kind, text: str, remedy: str) -> None:
        """As `warn`, for what is routine."""
        if where.any():
            said = notice(
                kind, text.format(self.named(where)), remedy, stretches(where, self.depth)
            )
            repeat([replace(said, grade=NOTE)])

    def named(self, where: Array) -> str:
        """The depths of the marked samples, in words."""
        found = stretches(where, self.depth, len(where), _ONE_STRETCH / self.unit.factor)
        return longest_of(found, self.unit.name)

    def cost(self, where: Array, other_tc: Array) -> float:
        """The change in the log's thermal resistance, in per cent, if those samples had that TC."""
        upper, lower = cell_edges(self.depth)
        other_tc = np.where(where, other_tc, np.nan)
        return resistance_at_stake(lower - upper, self.profile.tc, other_tc)

    def low_end(self, where: Array) -> Array:
        """The P10 of the marked samples' mean TC, without the error that a whole basin shares.

        As in the band of temperature, half of the variance is common to the well, and the rest
        averages out over layers.
        """
        variance = self.profile.error_down**2 - np.nan_to_num(self.profile.error_common) ** 2
        upper, lower = cell_edges(self.depth * self.unit.factor)
        layers = max((lower - upper)[where].sum() / TC_CORRELATION_LENGTH, 1)
        shared = HeatflowKeys().tc_error_shared
        error = np.sqrt(np.maximum(variance, 0) * (shared + (1 - shared) / layers))
        return np.asarray(self.profile.tc * np.exp(-P90_SIGMAS * error))

    @property
    def wrong_rock(self) -> Array:
        """The TC of a rock that was quite mistaken."""
        return self.profile.tc / _WRONG_ROCK

    def lasting(self, where: Array, metres: float) -> Array:
        """The marked samples around which most of so many metres are marked too."""
        reach = max(round(metres / 2 / self.unit.factor / typical_step(self.depth)), 1)
        return np.asarray(where & (running_mean(where, reach) > _MOSTLY))


def warn_of_lost_tables(given: Well, used: Well, tc: Array) -> None:
    """Warns if a file is an earlier output, and a table that made it was not given again.

    `given` is the well with that output, `used` the well as it was run now, and `tc` its new TC.
    """
    missing = recorded_kinds(given) - table_checksums(used).keys()
    if lost := [kind for kind in ("lithology", "tops", "core") if kind in missing]:
        upper, lower = cell_edges(given.metres)
        before = given.own_values("TC")
        warn(
            Kind.SETTING_NOT_CARRIED,
            f"{given.source} is an output that was made with {' and '.join(lost)}. This run has "
            "none, so its TC may differ.",
            f"Give {' and '.join(f'--{kind}' for kind in lost)} again.",
            percent=resistance_at_stake(lower - upper, tc, np.where(before > 0, before, np.nan)),
        )


def warn_of_result(
    well: Well, config: Config, inputs: ChainInputs, chosen: Interpretation, other_gain_tc: Array
) -> None:
    """Warns of the stretches whose TC rests on weak logs, or on a rock that is in doubt.

    `other_gain_tc` is the TC by the other reading of a gamma ray whose level is in doubt.
    """
    profile = chosen.profile
    along = _Stretches(well.depth[well.order], well.depth_unit, profile)
    sediment = is_rock(profile.rock, *WITH_CLAY)
    unnamed = sediment & ~np.isnan(profile.tc) & ~inputs.lithology.is_told
    along.warn(
        inputs.shale.in_doubt,
        Kind.SHALE_IN_DOUBT,
        "In {}, the gamma ray could be clean rock, or shale seen through casing.",
        _SET_END_POINTS,
        other_gain_tc,
    )
    _warn_of_gamma_ray(along, config, inputs.shale, sediment & ~inputs.lithology.solids.is_whole)
    # Noise clips the porosity of half the samples in any rock that has no pores.
    flags = np.where(sediment, profile.flags, profile.flags & ~Flag.POROSITY_CLIPPED)
    for flag, remedy in _REMEDIES.items():
        text = f"In {{}}: {FLAG_MEANINGS[flag]} (TC_QC {flag.value})."
        tell = along.note if flag & _ROUTINE else along.warn
        tell(_if_common(flags & flag > 0), Kind.READINGS_FLAGGED, text, remedy)
    by_vsh_alone = np.isin(chosen.model_curves["FUCHS_EQ"], _FUCHS_ON_VSH_ALONE)
    along.warn(
        _if_common(by_vsh_alone & (profile.model == MODEL_CODES["fuchs"])),
        Kind.SHALE_LOG_ALONE,
        "TC rests on shale volume alone in {}, and is likely too high in loose sediment.",
        'Calibrate with --core, or give that interval model = "fixed" and a fixed.tc.',
    )
    along.warn(
        _if_common(unnamed & np.isnan(inputs.vsh)),
        Kind.NO_SHALE_LOG,
        "Rock type was judged with no shale log in {}.",
        "Name the rock."
        + unless_set(config, " If there is a gamma ray, set curves.gr.", "curves.gr"),
    )
    _warn_of_sp(along, inputs.shale)
    _warn_of_rock(along, inputs, profile)
    _warn_of_descriptions(along, inputs, chosen)
    along.warn(
        sediment & _named_as_basement(inputs),
        Kind.BASEMENT_AS_SEDIMENT,
        "The tops suggest basement in {}, but it was read as sediment.",
        "Neither logs nor minerals tell granite from sandstone, so name or describe the rock.",
    )
    not_salt = (inputs.lithology.source == BY_FIELD) & inputs.lithology.rules_out("halite")
    _warn_of_lookalikes(along, {**inputs.logs, "rhob": profile.density}, unnamed & ~not_salt)
    _warn_of_names(chosen.rocks.by_name)


def _named_as_basement(inputs: ChainInputs) -> Array:
    """Where the formation's name suggests crystalline rock, and the user has not said otherwise."""
    prior, found = inputs.lithology, np.zeros(len(inputs.vsh), bool)
    for top in prior.tops:
        found[top.rows] |= bool(re.search(_BASEMENT, top.name, re.IGNORECASE))
    is_said = (prior.ordered_by > BY_LOGS) & (prior.ordered_by != BY_MINERALS)
    return np.asarray(found & ~is_said & (prior.source != BY_DESCRIPTION))


def _if_common(where: Array) -> Array:
    """The marked samples if they are enough for a warning, and else none."""
    return np.asarray(where & (where.mean() > _WORTH_A_WARNING))


def _warn_of_gamma_ray(
    along: _Stretches, config: Config, shale: ShaleVolume, sediment: Array
) -> None:
    """Warns where the gamma ray's level was overruled, or an end point assumed."""
    along.warn(
        shale.rescaled & ~shale.in_doubt,
        Kind.SCALE_ASSUMED,
        "The gamma ray reads too low for API in {}, and gives no heat production.",
        unless_set(config, _SET_END_POINTS, "shale.gr_shale"),
    )
    for key, rock, assumed in (
        ("shale", "shale", shale.shale_assumed),
        ("clean", "clean rock", shale.clean_assumed),
    ):
        along.warn(
            assumed & sediment & ~shale.in_doubt,
            Kind.END_POINT_ASSUMED,
            f"The gamma ray shows no {rock} in {{}}, so that end point was assumed.",
            unless_set(config, f"Set shale.gr_{key} if you know it.", f"shale.gr_{key}"),
        )


def _warn_of_sp(along: _Stretches, shale: ShaleVolume) -> None:
    """Warns where the shale volume rests on the SP, and where that was taken as reversed."""
    remedy = "Check VSH in the plot. shale.sp_clean and shale.sp_shale fix an interval's lines."
    text = "Shale volume comes from SP in {}, which misses tight and brackish beds."
    along.warn(_if_common(shale.by_sp), Kind.SHALE_FROM_SP, text, remedy)
    text = "The SP was read as reversed in {}, where the resistivity suggests fresh water."
    along.warn(shale.sp_reversed, Kind.SP_REVERSED, text, remedy)


def _warn_of_rock(along: _Stretches, inputs: ChainInputs, profile: RockProfile) -> None:
    """Warns where the logs fit no rock, or only suggest salt."""
    is_explained = inputs.lithology.solids.total >= _EXPLAINS
    where = along.lasting(profile.unknown_rock & ~is_explained, _UNKNOWN_LASTS)
    matters = where.sum() * inputs.step > _ODD_BEDS or where.mean() > _WORTH_A_WARNING
    along.warn(
        where,
        Kind.UNKNOWN_ROCK if matters else Kind.ODD_BED,
        "The logs fit no rock that thermlog knows in {}.",
        "If it is gypsum, potash salt or igneous, name the rock or give --lithology.",
        along.wrong_rock,
    )
    along.warn(
        _guessed_salt(inputs, profile),
        Kind.SALT_INFERRED,
        "With no density log, {} were taken for rock salt by a steady sonic.",
        "If they are not salt, name the rock in the tops.",
        along.wrong_rock,
    )


def _guessed_salt(inputs: ChainInputs, profile: RockProfile) -> Array:
    """Where the rock is salt on the evidence of a steady sonic alone."""
    is_salt = is_rock(profile.rock, "halite")
    return np.asarray(profile.salt_by_sonic & (inputs.lithology.named == 0) & is_salt)


def _warn_of_descriptions(along: _Stretches, inputs: ChainInputs, chosen: Interpretation) -> None:
    """Warns where good logs speak against what the user said of the rock, or an order does."""
    prior, profile, likelihood = inputs.lithology, chosen.profile, chosen.rocks.likelihood
    along.warn(
        along.lasting(prior.overruled, _UNKNOWN_LASTS),
        Kind.DESCRIPTION_OVERRULED,
        "In {}, the config or the tops name another rock than was described, and were followed.",
        "Remove the one that is wrong. Listed minerals are the solids, whatever the rock's name.",
        along.wrong_rock,
    )
    is_hard = (prior.named > 0) & ~is_rock(prior.named, *SEDIMENTS, "tuff")
    is_soft = (inputs.logs["dt"] > _SOFT_DT) & (inputs.logs["rhob"] < _SOFT_RHOB)
    _warn_of_contradiction(along, inputs, is_hard & is_soft, prior.named)
    is_ordered = prior.ordered_by >= BY_DESCRIPTION
    if not (told := (is_ordered | prior.is_described) & ~prior.solids.is_whole).any():
        return
    grades = [
        [a == b or any({a, b} <= set(g) for g in _GRADING) for a in SEDIMENTS] for b in SEDIMENTS
    ]
    said = np.array(grades) @ np.where(is_ordered, prior.allowed, prior.suggested)
    is_unlikely = (likelihood * said).max(axis=0) < _CONTRADICTS * likelihood.max(axis=0)
    logs = (inputs.shale.vsh, profile.density, inputs.logs["nphi"], inputs.logs["dt"])
    are_good = (~np.isnan(logs)).sum(axis=0) >= 3
    if (where := told & are_good & is_unlikely & said.any(axis=0) & ~is_hard).any():
        told_rock = highest_row(prior.allowed * (prior.shares + is_ordered)) + 1
        _warn_of_contradiction(along, inputs, where, told_rock, highest_row(likelihood) + 1)


def _warn_of_contradiction(
    along: _Stretches, inputs: ChainInputs, where: Array, said: Array, seen: Array | None = None
) -> None:
    """Warns if the marked samples last. The rock's code is `said`, and by the logs `seen`."""
    where = along.lasting(where, _CONTRADICTION_LASTS)
    if where.sum() * inputs.step >= _CONTRADICTION_LASTS / 2:

        def commonest(code: Array) -> str:
            return ROCKS[np.bincount(code[where]).argmax() - 1]

        like = "soft sediment" if seen is None else commonest(seen)
        along.warn(
            where,
            Kind.ROCK_CONTRADICTED,
            f"The logs read like {like} in {{}}, where the rock is said to be {commonest(said)}.",
            "Check the description, its depths and their unit.",
            along.wrong_rock,
        )


def _warn_of_lookalikes(along: _Stretches, logs: Mapping[str, Array], unnamed: Array) -> None:
    """Warns where a few logs read as they would in rock salt, or in steel casing."""

    def reads(log: str, value: float, within: float) -> Array:
        return np.asarray(np.abs(logs[log] - value) < within)

    has = {name: ~np.isnan(logs[name]) for name in ("rhob", "nphi", "dt")}
    by_sonic = ~has["rhob"] & reads("dt", *_SALT_DT)
    by_density = ~has["dt"] & ~has["nphi"] & reads("rhob", *_SALT_RHOB)
    along.warn(
        along.lasting(unnamed & (logs["gr"] < _SALT_GR) & (by_sonic | by_density), _SALT_LASTS),
        Kind.POSSIBLE_SALT,
        "With so few logs, {} could be rock salt, of twice the TC given.",
        "If it is, name it in the tops, or set rock for that interval.",
        along.profile.tc * _WRONG_ROCK,
    )
    along.warn(
        along.lasting(unnamed & ~has["rhob"] & reads("dt", *_STEEL_DT), _STEEL_LASTS),
        Kind.CASING_SONIC,
        "The sonic holds at steel's 57 us/ft in {}.",
        'If that is casing, set curves.dt = "none" for that interval.',
        along.wrong_rock,
    )


def _warn_of_names(by_name: Sequence[NamedRock]) -> None:
    """Names the formations whose rock their name decided, evaporites first."""
    decided = [each for each in by_name if each.share >= _NAME_WORTH_TELLING]
    decided.sort(key=lambda each: each.rock not in ROCK_GROUPS["evaporite"])
    if decided:
        warn(
            Kind.ROCK_FROM_NAME,
            "Where the logs could not tell, the formation's name decided the rock: "
            f"{some_of([f'{each.formation} ({each.rock})' for each in decided], 4)}.",
            "A lithology column in the tops overrules names.",
        )


def rocks_in_doubt(well: Well, inputs: ChainInputs, profile: RockProfile) -> list[RockInDoubt]:
    """The formations in doubt, with both rocks and their TC, and with a warning that names them.

    Those that matter most come first: where the choice moves the thermal resistance most, and so
    every temperature below. Outside any formation, stretches of depth are given in their place.
    A formation is left out if its name states the rock that was taken. The warning leaves out salt
    that was only guessed, which has a warning of its own.
    """
    depth, step = well.depth[well.order], typical_step(well.metres)
    doubtful = profile.rival_rock > 0
    lasting = doubtful & (running_mean(doubtful, max(round(_LASTS / 2 / step), 1)) > 0.5)
    found, told, salt = [], [], _guessed_salt(inputs, profile)
    at_stake = np.zeros(len(depth), bool)
    for name, rows in formations_and_stretches(
        inputs.lithology.tops, depth, lasting, _LASTS / well.depth_unit.factor
    ):
        at = rows[doubtful[rows]]
        is_most = len(at) > len(rows) / 2 and (len(at) * step >= _THINNEST or lasting[at].all())
        if is_most or lasting[at].sum() * step >= _THINNEST:
            doubt = _describe(name, at, len(at) / len(rows), depth, profile, step)
            if rocks_named(name) & {doubt.rock, doubt.other_rock} != {doubt.rock}:
                found.append(doubt)
                if salt[at].mean() < _MOSTLY:
                    told.append(doubt)
                    at_stake[at] = True
    if told:
        cost = _Stretches(depth, well.depth_unit, profile).cost(at_stake, profile.rival_tc)
        _warn(sorted(told, key=_resistance_gap, reverse=True), well.depth_unit.name, cost)
    return sorted(found, key=_resistance_gap, reverse=True)


def _resistance_gap(doubt: RockInDoubt) -> float:
    return doubt.thickness_m * abs(1 / doubt.tc - 1 / doubt.other_tc)


def formations_and_stretches(
    tops: Sequence[Span], depth: Array, marked: Array, least_gap: float
) -> Iterator[tuple[str, Array]]:
    """The name and the samples of each formation, then of each marked stretch outside them."""
    owner = name_at(tops, len(depth))
    for name in dict.fromkeys(top.name for top in tops):
        yield name, np.flatnonzero(owner == name)
    for top_depth, base in stretches(marked & (owner == ""), depth, _MOST_STRETCHES, least_gap):
        yield "", np.flatnonzero((owner == "") & (depth >= top_depth) & (depth <= base))


def _describe(
    name: str, at: Array, share: float, depth: Array, profile: RockProfile, step: float
) -> RockInDoubt:
    """The commonest pair of rocks at the samples `at`, each with its harmonic mean TC there."""
    rocks = np.array([profile.rock[at], profile.rival_rock[at]])
    tc = np.array([profile.own_tc[at], profile.rival_tc[at]])
    pair = rocks.min(axis=0) * len(ROCKS) + rocks.max(axis=0)
    commonest = pair == np.bincount(pair).argmax()
    rocks, tc = rocks[:, commonest], tc[:, commonest]
    one = np.bincount(rocks[0]).argmax()
    other = rocks[rocks != one][0]
    tc_one, tc_other = (round(float(1 / np.mean(1 / tc[rocks == r])), 2) for r in (one, other))
    return RockInDoubt(
        formation=name,
        top=float(depth[at[0]]),
        base=float(depth[at[-1]]),
        thickness_m=round(len(at) * step, 1),
        share=round(share, 2),
        rock=ROCKS[one - 1],
        tc=tc_one,
        other_rock=ROCKS[other - 1],
        other_tc=tc_other,
    )


def _warn(found: Sequence[RockInDoubt], unit: str, percent: float) -> None:
    texts = [
        f"{each.formation or f'{depth_range(each.top, each.base)} {unit}'} ({each.choice})"
        for each in found
    ]
    warn(
        Kind.ROCK_IN_DOUBT,
        f"The logs cannot tell the rock in {some_of(texts, _MOST_NAMED)}.",
        "Give a mud log with --lithology, or name the rock in the tops.",
        tuple(sorted((each.top, each.base) for each in found)),
        percent=percent,
    )
