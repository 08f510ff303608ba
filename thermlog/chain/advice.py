"""Warnings about a run and its result, each with what to do about it."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from thermlog.base.arrays import Array, running_mean, stretches, typical_step
from thermlog.base.catalog import FLAG_MEANINGS, MODEL_CODES, ROCKS, Flag
from thermlog.base.log_kinds import LOGS
from thermlog.base.units import Unit
from thermlog.chain.choose import Estimated
from thermlog.joint.salt import SALT_DT, SALT_MOST_GR
from thermlog.notices import Kind, some_of, warn
from thermlog.physics.shale import TRANSFORMS
from thermlog.records.well import Well
from thermlog.records.zones import Zone
from thermlog.rock.shale import Shaliness
from thermlog.rock.solids import WITH_CLAY, is_rock

_WORTH_A_WARNING = 0.05  # share of the samples
_NAME_WORTH_TELLING = 0.25  # share of a formation that its name decided
# Halite's readings and their usual scatter, which chalk or sandstone of the right porosity share.
_SALT_DT, _SALT_RHOB = (SALT_DT, 6), (2.05, 0.04)
_STEEL_DT = (187, 4)
# How many metres each must last, since any rock passes through such a reading now and then.
_UNKNOWN_LASTS, _SALT_LASTS, _STEEL_LASTS, _RIVAL_LASTS = 5, 20, 40, 20
_MOSTLY = 0.75
_ODD_BEDS = 20  # m in all; most wells have a few that fit nothing, too thin to move a temperature
_ONE_STRETCH, _STRETCHES_NAMED = 5, 3  # m of gap that do not part a stretch; how many a text names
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


def setup_advice(
    well: Well, zones: Sequence[Zone], logs: Mapping[str, Array], depth: Array
) -> None:
    """Tops and settings that are likely not doing what was meant."""
    tops = [top.top for top in well.tops]
    if tops and (min(tops) > depth[-1] or (len(tops) > 1 and max(tops) < depth[0])):
        warn(
            Kind.TOPS_OFF_LOG,
            f"The tops run from {min(tops):g} to {max(tops):g} {well.depth_unit.name}, and none "
            f"lies within the log, {depth[0]:g} to {depth[-1]:g}.",
            "Check their unit.",
        )
    with_value = [zone.config.model for zone in zones if zone.config.fixed.tc]
    if with_value and "fixed" not in with_value:
        warn(Kind.SETTING_UNUSED, "fixed.tc was not used.", 'Set model = "fixed" beside it.')
    for zone, (step, methods) in product(zones, _NEEDS.items()):
        method = getattr(zone.config, step).method
        for log in methods.get(method, ()):
            if np.isnan(logs[log][zone.rows]).all():
                where = f" in '{zone.span.name}'" if zone.span else ""
                warn(
                    Kind.SETTING_UNUSED,
                    f'{step}.method = "{method}" gave nothing{where}: there is no usable '
                    f"{LOGS[log].title}.",
                    f"Change the method. If there is such a curve, set curves.{log}.",
                )


def advice(
    logs: Mapping[str, Array],
    curves: Mapping[str, Array],
    shale: Shaliness,
    estimated: Estimated,
    depth: Array,
    unit: Unit,
) -> None:
    def extent(where: Array) -> str:
        share = f"{where.mean():.0%}" if where.mean() >= 0.01 else "under 1%"
        found = stretches(where, depth, len(depth), _ONE_STRETCH / unit.factor)
        longest = sorted(sorted(found, key=lambda ends: ends[0] - ends[1])[:_STRETCHES_NAMED])
        named = ", ".join(" to ".join(dict.fromkeys(f"{z:.0f}" for z in ends)) for ends in longest)
        more = f" and {len(found) - len(longest)} shorter" * (len(found) > len(longest))
        return f"{share} of the samples ({named} {unit.name}{more})"

    def warn_of(where: Array, kind: Kind, text: str, remedy: str) -> None:
        warn(kind, text, remedy, stretches(where, depth))

    rocks = estimated.rocks
    flags, known = curves["TC_QC"].astype(int), ~np.isnan(curves["TC"])
    sediment = is_rock(rocks.code, *WITH_CLAY)
    for key, rock in (("shale", "shale"), ("clean", "clean rock")):
        if (where := shale.assumed[key] & sediment).any():
            warn_of(
                where,
                Kind.END_POINT_ASSUMED,
                f"The gamma ray shows no {rock} in {extent(where)}, so that end point was assumed.",
                f"Set shale.gr_{key} if you know it.",
            )
    flags[~sediment] &= ~Flag.POROSITY_CLIPPED  # which noise does to half of any pore-free rock
    for flag, remedy in _REMEDIES.items():
        if (where := flags & flag > 0).mean() > _WORTH_A_WARNING:
            warn_of(
                where,
                Kind.READINGS_FLAGGED,
                f"TC_QC {flag.value}, {FLAG_MEANINGS[flag]}: {extent(where)}.",
                remedy,
            )

    by_fuchs = curves["TC_MODEL"] == MODEL_CODES["fuchs"]
    if (where := by_fuchs & np.isin(curves["FUCHS_EQ"], (20, 51))).mean() > _WORTH_A_WARNING:
        warn_of(
            where,
            Kind.SHALE_LOG_ALONE,
            f"TC rests on shale volume alone in {extent(where)}, and is likely too high in loose "
            "sediment.",
            'Calibrate with --core, or give that interval model = "fixed" and a fixed.tc.',
        )
    guessed = known & ~rocks.named & sediment
    if (where := guessed & np.isnan(curves["VSH"])).mean() > _WORTH_A_WARNING:
        warn_of(
            where,
            Kind.NO_SHALE_LOG,
            f"Rock type was judged with no shale log in {extent(where)}.",
            "Name the rock. If there is a gamma ray, set curves.gr."
            + ' To use the SP there, set shale.method = "sp" for that interval.'
            * bool((~np.isnan(logs["sp"][where])).mean() > 0.5),
        )

    def lasting(where: Array, metres: float, share: float = _MOSTLY) -> Array:
        reach = max(round(metres / 2 / unit.factor / typical_step(depth)), 1)
        return np.asarray(where & (running_mean(where, reach) > share))

    if (where := lasting(rocks.unlike, _UNKNOWN_LASTS)).any():
        is_thick = where.sum() * typical_step(depth) * unit.factor > _ODD_BEDS
        warn_of(
            where,
            Kind.UNKNOWN_ROCK if is_thick or where.mean() > _WORTH_A_WARNING else Kind.ODD_BED,
            f"The logs fit no rock that thermlog knows in {extent(where)}. In gypsum, potash salts "
            "or igneous rock TC is wrong:",
            'name the rock, or use model = "fixed".',
        )

    if (joint := estimated.joint) and (where := lasting(joint.rival > 0, _RIVAL_LASTS, 0.5)).any():
        pairs = np.sort([rocks.code[where], joint.rival[where]], axis=0)
        one, other = divmod(np.bincount(pairs[0] * 100 + pairs[1]).argmax(), 100)
        warn_of(
            where,
            Kind.ROCK_IN_DOUBT,
            f"The logs cannot tell {ROCKS[one - 1]} from {ROCKS[other - 1]} in "
            f"{extent(where)}. TC lies between the two, and its band covers both.",
            "Name the rock in a lithology column of the tops, or set rock for that interval.",
        )

    if joint and (where := joint.salt & ~rocks.named & is_rock(rocks.code, "halite")).any():
        warn_of(
            where,
            Kind.SALT_INFERRED,
            f"With no density log, {extent(where)} were taken for rock salt, as the sonic holds at "
            "its 68 us/ft in or next to them.",
            "If they are not, name the rock in the tops.",
        )

    def reads(log: str, value: float, within: float) -> Array:
        return np.asarray(np.abs(logs[log] - value) < within)

    has = {name: ~np.isnan(logs[name]) for name in ("rhob", "nphi", "dt")}
    by_sonic = ~has["rhob"] & reads("dt", *_SALT_DT)
    by_density = ~has["dt"] & ~has["nphi"] & reads("rhob", *_SALT_RHOB)
    like_salt = guessed & (logs["gr"] < SALT_MOST_GR) & (by_sonic | by_density)
    if (where := lasting(like_salt, _SALT_LASTS)).any():
        warn_of(
            where,
            Kind.POSSIBLE_SALT,
            f"With so few logs, {extent(where)} could be rock salt, of twice the TC given.",
            "If it is, name it in the tops, or set rock for that interval.",
        )
    if (where := lasting(guessed & ~has["rhob"] & reads("dt", *_STEEL_DT), _STEEL_LASTS)).any():
        warn_of(
            where,
            Kind.CASING_SONIC,
            f"The sonic holds at steel's 57 us/ft in {extent(where)}.",
            'If that is casing, set curves.dt = "none" for that interval.',
        )
    if named := [
        f"{e.formation} ({e.rock})" for e in rocks.by_name if e.share >= _NAME_WORTH_TELLING
    ]:
        named.sort(key=lambda text: not text.endswith(("(halite)", "(anhydrite)")))
        warn(
            Kind.ROCK_FROM_NAME,
            f"Where the logs could not tell, the formation's name decided the rock: "
            f"{some_of(named, 4)}.",
            "A lithology column in the tops overrules names.",
        )
