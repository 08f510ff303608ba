"""Warnings about a run and its result, each with what to do about it."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, running_mean, stretches, typical_step
from thermlog.base.catalog import FLAG_MEANINGS, MODEL_CODES, ROCK_GROUPS, Flag
from thermlog.base.log_kinds import LOGS
from thermlog.base.units import Unit
from thermlog.config import Config, unless_set
from thermlog.notices import Kind, some_of, warn
from thermlog.physics.shale import TRANSFORMS
from thermlog.records.well import Well
from thermlog.records.zones import Zone
from thermlog.rock.inputs import ChainInputs
from thermlog.rock.interpretation import Interpretation, RockProfile
from thermlog.rock.shale import ShaleVolume
from thermlog.rock.solids import WITH_CLAY, is_rock
from thermlog.summaries.run import NamedRock

_WORTH_A_WARNING = 0.05  # share of the samples
_NAME_WORTH_TELLING = 0.25  # share of a formation that its name decided
# Halite's readings and their usual scatter, which chalk or sandstone of the right porosity share.
_SALT_DT, _SALT_RHOB, _SALT_GR = (222, 6), (2.05, 0.04), 35  # us/m, g/cm3, and API at most
_STEEL_DT = (187, 4)
_FUCHS_ON_VSH_ALONE = (20, 51)  # the numbers of those equations
# How many metres each must last, since any rock passes through such a reading now and then.
_UNKNOWN_LASTS, _SALT_LASTS, _STEEL_LASTS = 5, 20, 40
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


def warn_of_setup(
    well: Well, zones: Sequence[Zone], logs: Mapping[str, Array], depth: Array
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
    with_value = [zone.config.model for zone in zones if zone.config.fixed.tc]
    if with_value and "fixed" not in with_value:
        warn(Kind.SETTING_UNUSED, "fixed.tc was not used.", 'Set model = "fixed" beside it.')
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
    """Finds and names stretches of a well. `depth` is in the well's unit."""

    depth: Array
    unit: Unit

    def warn(self, where: Array, kind: Kind, text: str, remedy: str) -> None:
        """Warns of the marked samples, if any. Their share and depths replace {} in the text."""
        if not where.any():
            return
        share = f"{where.mean():.0%}" if where.mean() >= 0.01 else "under 1%"
        found = stretches(where, self.depth, len(where), _ONE_STRETCH / self.unit.factor)
        longest = sorted(sorted(found, key=lambda ends: ends[0] - ends[1])[:_STRETCHES_NAMED])
        named = ", ".join(" to ".join(dict.fromkeys(f"{z:.0f}" for z in ends)) for ends in longest)
        more = f" and {len(found) - len(longest)} shorter" * (len(found) > len(longest))
        extent = f"{share} of the samples ({named} {self.unit.name}{more})"
        warn(kind, text.format(extent), remedy, stretches(where, self.depth))

    def lasting(self, where: Array, metres: float) -> Array:
        """The marked samples around which most of so many metres are marked too."""
        reach = max(round(metres / 2 / self.unit.factor / typical_step(self.depth)), 1)
        return np.asarray(where & (running_mean(where, reach) > _MOSTLY))


def warn_of_result(well: Well, config: Config, inputs: ChainInputs, chosen: Interpretation) -> None:
    """Warns of the stretches whose TC rests on weak logs, or on a rock that is in doubt."""
    along = _Stretches(well.depth[well.order], well.depth_unit)
    profile = chosen.profile
    sediment = is_rock(profile.rock, *WITH_CLAY)
    unnamed = sediment & ~np.isnan(profile.tc) & (inputs.lithology.named == 0)
    _warn_of_gamma_ray(along, config, inputs.shale, sediment)
    # Noise clips the porosity of half the samples in any rock that has no pores.
    flags = np.where(sediment, profile.flags, profile.flags & ~Flag.POROSITY_CLIPPED)
    for flag, remedy in _REMEDIES.items():
        text = f"TC_QC {flag.value}, {FLAG_MEANINGS[flag]}: {{}}."
        along.warn(_if_common(flags & flag > 0), Kind.READINGS_FLAGGED, text, remedy)
    by_vsh_alone = np.isin(chosen.model_curves["FUCHS_EQ"], _FUCHS_ON_VSH_ALONE)
    along.warn(
        _if_common(by_vsh_alone & (profile.model == MODEL_CODES["fuchs"])),
        Kind.SHALE_LOG_ALONE,
        "TC rests on shale volume alone in {}, and is likely too high in loose sediment.",
        'Calibrate with --core, or give that interval model = "fixed" and a fixed.tc.',
    )
    if (where := _if_common(unnamed & np.isnan(inputs.vsh))).any():
        has_sp = bool((~np.isnan(inputs.logs["sp"][where])).mean() > 0.5)
        along.warn(
            where,
            Kind.NO_SHALE_LOG,
            "Rock type was judged with no shale log in {}.",
            "Name the rock."
            + unless_set(config, " If there is a gamma ray, set curves.gr.", "curves.gr")
            + ' To use the SP there, set shale.method = "sp" for that interval.' * has_sp,
        )
    _warn_of_rock(along, inputs, profile)
    _warn_of_lookalikes(along, {**inputs.logs, "rhob": profile.density}, unnamed)
    _warn_of_names(chosen.by_name)


def _if_common(where: Array) -> Array:
    """The marked samples if they are enough for a warning, and else none."""
    return np.asarray(where & (where.mean() > _WORTH_A_WARNING))


def _warn_of_gamma_ray(
    along: _Stretches, config: Config, shale: ShaleVolume, sediment: Array
) -> None:
    """Warns where the gamma ray's level is in doubt or was overruled, or an end point assumed."""
    remedy = "Set shale.gr_clean and shale.gr_shale in the curve's own unit, or name the rock."
    along.warn(
        shale.in_doubt,
        Kind.SHALE_IN_DOUBT,
        "In {}, the gamma ray could be clean rock, or shale seen through casing or on another "
        "scale. No other log decides. TC is that of the likelier, and its band covers both.",
        remedy,
    )
    along.warn(
        shale.rescaled & ~shale.in_doubt,
        Kind.SCALE_ASSUMED,
        "The gamma ray reads too low for API in {}. Its beds give shale volume, but it gives no "
        "heat production.",
        unless_set(config, remedy, "shale.gr_shale"),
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


def _warn_of_rock(along: _Stretches, inputs: ChainInputs, profile: RockProfile) -> None:
    """Warns where the logs fit no rock, or only suggest salt."""
    where = along.lasting(profile.unknown_rock, _UNKNOWN_LASTS)
    matters = where.sum() * inputs.step > _ODD_BEDS or where.mean() > _WORTH_A_WARNING
    along.warn(
        where,
        Kind.UNKNOWN_ROCK if matters else Kind.ODD_BED,
        "The logs fit no rock that thermlog knows in {}. In gypsum, potash salts or igneous rock "
        "TC is wrong:",
        'name the rock, or use model = "fixed".',
    )
    along.warn(
        profile.salt_by_sonic & (inputs.lithology.named == 0) & is_rock(profile.rock, "halite"),
        Kind.SALT_INFERRED,
        "With no density log, {} were taken for rock salt, as the sonic holds at its 68 us/ft in "
        "or next to them.",
        "If they are not, name the rock in the tops.",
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
    )
    along.warn(
        along.lasting(unnamed & ~has["rhob"] & reads("dt", *_STEEL_DT), _STEEL_LASTS),
        Kind.CASING_SONIC,
        "The sonic holds at steel's 57 us/ft in {}.",
        'If that is casing, set curves.dt = "none" for that interval.',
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
