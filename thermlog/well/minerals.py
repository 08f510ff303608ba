"""Finds a petrophysicist's minerals among a well's curves, and reads them as the solids."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, lru_cache

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, first_known, nulls, percentile, stretches
from thermlog.base.config import Config
from thermlog.base.errors import InputError, suggest
from thermlog.base.log_kinds import DATA
from thermlog.base.notices import Kind, collecting, warn
from thermlog.base.units import find_unit
from thermlog.physics.minerals import CLAYS, Mineral
from thermlog.records.solids import minerals_of
from thermlog.records.well import Curve, Item, Well
from thermlog.well.logs.pick import pick_log
from thermlog.well.logs.recognise import is_effective_porosity

# Each total with its parts. A total comes after those that it holds.
_TOTALS = {
    "clay": tuple(name for name in CLAYS if name != "clay"),
    "carbonate": ("calcite", "aragonite", "dolomite", "ankerite", "siderite", "magnesite"),
    "feldspar": (_FELDSPARS := ("orthoclase", "plagioclase", "albite", "anorthite")),
    "mica": (_MICAS := ("muscovite", "biotite")),
    "quartz_feldspar_mica": ("quartz", "feldspar", "mica", *_FELDSPARS, *_MICAS),
}
_SHALY = ("clay", "shale")

# These three are judgements.
_TOLERANCE = 0.05  # by how much a sound set may miss 1
_CHANCE = 0.2  # a set that adds up at a smaller share of its samples does so by chance
_CLAY_WATER = 0.15  # the share of wet clay that is water, where the file does not tell

_WEIGHT_UNIT = r"(lb[mf]?|k?g|wt?)/\1|%?(wt|weight|mass|gew)\W*(%|pct|frac\w*)?"
_NO_UNIT = ("", "-", "none", "unitless")
_REMARK = r"[,;(]|\b(from|relative|by|with|incl\w*|in)\b"
_NO_AMOUNT = (
    r"\b(por\w*|\w?phi\w?|flag|net|cut\w*|calip\w*|velo\w*|sat\w*|wat\w*"
    r"|sig|err\w*|unc\w*|min|max)\b"
)
# By mnemonic, and by description.
_PORES = {
    "bound": (r"(v|vol)?(cbw|bw|bou?ndwat(er)?|wb|clb)", r"(?<!capillary )bound water"),
    "effective": (r"phie\w*|pig[ne]|epor|pore|poreff", r"^effective"),
    "total": (r"phit\w*|tpor|port|phif?|por|poro(sity)?", r"total porosity|^porosity$"),
}


class MineralVolumes(Struct, frozen=True, eq=False):
    """The solids as the well's own curves give them, shallow to deep."""

    shares: Mapping[str, Array]  # by volume; they add up to 1, or are all 0 where no set is sound
    porosity: Array  # total; NaN where the file does not tell it
    curves: Mapping[str, str]  # the mineral of each curve taken; clay for a shale volume


class _Amount(Struct, frozen=True, eq=False):
    """A curve of a mineral, or of shale."""

    label: str
    mineral: str
    basis: str  # volume or weight; empty if the header does not tell
    values: Array  # fractions, shallow to deep


class _Reading(Struct, frozen=True, eq=False):
    """One way to read a set of curves, and by how much it misses 1 at each sample."""

    wording: str
    misfit: Array
    porosity: Array
    clay_water: Array | float = 0.0  # the volume of water that the clay's volume includes


@cache
def _vocabulary() -> tuple[set[str], dict[str, str], dict[str, str]]:
    """The filler words, and the mineral of each spelling in a table, and in a curve's header."""
    table = tomllib.loads((DATA / "mineral_names.toml").read_text("utf-8"))
    anywhere, in_curves = (
        {w: name for name, text in part.items() for w in (name.replace("_", ""), *text.split())}
        for part in (table["minerals"], table["curves"])
    )
    return set(table["filler"].split()), anywhere, anywhere | in_curves


def _words(text: str) -> list[str]:
    """The words of a text in lower case, without accents, digits or fillers."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return [word for word in re.findall(r"[^\W\d_]+", plain) if word not in _vocabulary()[0]]


def mineral_named(text: str) -> str:
    """The key in `MINERALS` of the mineral that a heading or a cell names; empty if it names none.

    >>> mineral_named("K-feldspar (wt %)"), mineral_named("% chlorite in C/S")
    ('orthoclase', '')
    """
    return _vocabulary()[1].get("".join(_words(text)), "")


def solid_shares(
    amounts: Mapping[str, Array], minerals: Mapping[str, Mineral], by_weight: bool
) -> dict[str, Array]:
    """Shares of the solids by volume, from amounts on any scale. NaN counts as 0.

    Each row adds up to 1, unless it holds nothing. A total keeps what it holds beyond its parts.
    """
    volumes = {
        name: amount / (minerals[name].density if by_weight else 1)
        for name, amount in counted_once(amounts).items()
    }
    total = sum(volumes.values())
    return {name: volume / np.where(total > 0, total, 1) for name, volume in volumes.items()}


def counted_once(amounts: Mapping[str, Array]) -> dict[str, Array]:
    once = {name: np.fmax(amount, 0.0) for name, amount in amounts.items()}
    for total, parts in _TOTALS.items():
        if total in once:
            once[total] = np.fmax(once[total] - sum(once.get(part, 0) for part in parts), 0)
    return once


def _description(item: Item) -> str:
    """A curve's description in lower case, without its number, its format or any remark."""
    text = re.sub(r"\{.*?\}|^\s*\d+\s", "", item.description.lower())
    return re.split(_REMARK, text)[0].strip()


@lru_cache(maxsize=4096)
def _recognised(item: Item) -> tuple[str, str]:
    """The mineral that a curve's header names, and the basis. Either may be empty."""
    name, said = re.sub(r"[\W_]+", " ", item.mnemonic.lower()), _description(item)
    spellings, words, unit = _vocabulary()[2], _words(name), item.unit.lower()
    # The mnemonic may start with a letter for the basis, and end with the name of a method.
    stems = ("".join(words[:count]) for count in range(len(words), 0, -1))
    readings = [(p, s.removeprefix(p)) for s in stems for p in ("", "v", "vol", "w", "dw", "wt")]
    prefix, stem = next((each for each in readings if each[1] in spellings), ("", ""))
    cues, weighed = f"{prefix} {name} {item.description.lower()}", re.fullmatch(_WEIGHT_UNIT, unit)
    if weighed or re.search(r"\b(d?w|wt|weight|mass)\b", cues):
        basis = "weight"
    else:
        basis = "volume" if re.search(r"\b(v|vol|volume\w*)\b", cues) else ""
    in_shares = weighed or unit in _NO_UNIT or find_unit("fraction", unit)
    if not in_shares or re.search(_NO_AMOUNT, f"{name} {said}"):
        return "", basis
    # A bare CAL is a caliper, and CL by weight is chlorine.
    too_short = (len(stem) < 3 and basis != "volume") or (stem == "cal" and not basis)
    described = spellings.get("".join(_words(said)), "")
    if described and (basis or stem or re.search("fraction|content|percent", said)):
        return described, basis
    return ("" if too_short else spellings.get(stem, "")), basis


def _mineral_curves(well: Well, config: Config) -> dict[str, tuple[Curve, str]]:
    """Each curve of a mineral by its label, with that mineral. The config overrules the header."""
    curves = {label: curve for label, curve in well.labelled_curves() if not curve.made_by}
    chosen = {name: keys.curve for name, keys in config.minerals.items() if keys.curve}
    found = {
        label: (curve, mineral)
        for label, curve in curves.items()
        if (mineral := _recognised(curve.item)[0]) and mineral not in chosen
    }
    for mineral, name in chosen.items():
        if label := next((each for each in curves if each.upper() == name.upper()), None):
            found[label] = curves[label], mineral
        elif name.lower() != "none":
            raise InputError(
                f"{well.source}: minerals.{mineral}.curve names '{name}', which it lacks. "
                + suggest(name, curves)
            )
    return found


def _as_fractions(well: Well, found: Mapping[str, tuple[Curve, str]]) -> list[_Amount]:
    """The curves as fractions. A minor mineral is on the scale of the others with its unit."""
    high = {label: np.nan_to_num(percentile(c.values, 99)) for label, (c, _) in found.items()}
    units = {label: curve.item.unit.lower() for label, (curve, _) in found.items()}
    grains = [label for label, (_, mineral) in found.items() if mineral not in _SHALY]
    in_percent = {units[label] for label in grains if high[label] > 1.5}
    main_unit = units[max(grains, key=lambda label: high[label])]
    in_percent |= {unit for unit in units.values() if "%" in unit and unit != main_unit}
    amounts = []
    for label, (curve, mineral) in found.items():
        scale = 100 if high[label] > 1.5 or units[label] in in_percent else 1
        values = curve.values[well.order] / scale
        amounts.append(_Amount(label, mineral, _recognised(curve.item)[1], values))
    return amounts


def _pores(well: Well, config: Config) -> dict[str, dict[str, Array]]:
    """The file's own curves of bound water, effective and total porosity, as fractions."""
    pores: dict[str, dict[str, Array]] = {kind: {} for kind in _PORES}
    chosen = config.curves.get("phit", "").upper()
    for label, curve in well.labelled_curves():
        name, said = re.sub(r"[\W\d_]", "", curve.name.lower()), _description(curve.item)
        kinds = ["total"] if label.upper() == chosen else []
        kinds += ["effective"] * is_effective_porosity(curve.item)
        kinds += [kind for kind, (_, words) in _PORES.items() if re.search(words, said)]
        kinds += [kind for kind, (names, _) in _PORES.items() if re.fullmatch(names, name)]
        if not kinds or curve.made_by or "saturation" in said:
            continue
        if kinds[0] != "total" or chosen in ("", label.upper()):
            scale = 100 if percentile(curve.values, 99) > 0.9 else 1
            pores[kinds[0]][label] = curve.values[well.order] / scale
    return pores


def _density(well: Well, config: Config) -> Array:
    """The density log in g/cm3, or NaN. Its faults are reported where the logs are picked."""
    with collecting(), suppress(InputError):
        if pick := pick_log(well, "rhob", config, well.order):
            return pick.values
    return nulls(len(well.order))


class _Sums:
    """Tells how well a set of a well's curves adds up, beside its porosity or its density log."""

    def __init__(self, well: Well, config: Config, present: Array) -> None:
        self.present, self.minerals = present, minerals_of(config)
        self.pores, self.density = _pores(well, config), _density(well, config)
        self.clay_fraction = config.shale.clay_fraction

    def amounts(self, curves: Sequence[_Amount]) -> dict[str, Array]:
        """The amount of each mineral. Shale is clay and quartz."""
        amounts: dict[str, Array] = {}
        shale = {"clay": self.clay_fraction, "quartz": 1 - self.clay_fraction}
        for each in curves:
            for name, share in (shale if each.mineral == "shale" else {each.mineral: 1}).items():
                amounts[name] = amounts.get(name, 0) + share * np.fmax(each.values, 0)
        return amounts

    def readings(self, curves: Sequence[_Amount], basis: str) -> Iterator[_Reading]:
        """The ways to read a set: as shares of the solids, or of the bulk with dry or wet clay."""
        amounts, unknown = counted_once(self.amounts(curves)), nulls(len(self.present))
        left = np.asarray(1 - sum(amounts.values()))
        bound = first_known(unknown, *self.pores["bound"].values())
        effective = self.pores["effective"]
        totals = self.pores["total"] | {
            f"{label} with the bound water": values + bound for label, values in effective.items()
        }
        total = first_known(unknown, *totals.values())
        yield _Reading(f"{basis}s of the solids", left, total)
        if basis == "weight":
            return
        # A mineral that the set lacks makes the log read denser than the set with water in what it
        # leaves: 0.1 g/cm3 is allowed. Gas and bad hole make it read lighter: 0.3 is allowed.
        wet = left + sum(v * self.minerals[name].density for name, v in amounts.items())
        by_log = np.maximum((self.density - wet) / 2, (wet - self.density) / 6)
        no_porosity = np.isnan(first_known(total, *effective.values()))
        by_log = np.where(no_porosity, np.maximum(by_log, -left), np.nan)
        yield _Reading("volumes of the bulk, checked against the density log", by_log, left)
        for label, values in totals.items():
            misfit, porosity = first_known(left - values, by_log), first_known(values, left)
            yield _Reading(f"volumes of the bulk, beside {label}", misfit, porosity)
        clay = sum(amounts.get(name, 0) for name in CLAYS)
        less_bound = {f"{k} less bound water": v - bound for k, v in self.pores["total"].items()}
        for label, values in (effective | less_bound).items():
            told = first_known(total - values, bound)
            water = np.fmax(first_known(told, _CLAY_WATER * clay), 0)
            wording = f"volumes of the bulk with wet clay, beside {label}"
            if np.isnan(told).all():
                wording += f" (the clay is assumed to be {_CLAY_WATER:.0%} water)"
            misfit, porosity = first_known(left - values, by_log), first_known(values, left) + water
            yield _Reading(wording, misfit, porosity, water)

    def cost(self, reading: _Reading) -> float:
        """How badly a reading misses, from 0 to 1. The root favours a sum that is exact."""
        return float(np.sqrt(np.fmin(np.abs(reading.misfit[self.present]), 1)).mean())

    def best_set(self, curves: Sequence[_Amount], basis: str) -> tuple[list[_Amount], _Reading]:
        """The set of curves that adds up best, and how to read it.

        It has a curve for each mineral. A total, a shale volume or a second curve of a mineral
        joins it, or takes the place of its like, only if the set then adds up clearly better.
        """
        firsts = {each.mineral: each for each in reversed(curves)}
        holds = _TOTALS | {"shale": CLAYS}
        taken = [
            each
            for each in curves
            if each is firsts[each.mineral]
            and firsts.keys().isdisjoint(holds.get(each.mineral, ()))
        ]
        best = min(self.readings(taken, basis), key=self.cost)
        for each in [each for each in curves if each not in taken]:
            like = _SHALY if each.mineral in _SHALY else (each.mineral,)
            for trial in ([*(e for e in taken if e.mineral not in like), each], [*taken, each]):
                reading = min(self.readings(trial, basis), key=self.cost)
                if self.cost(reading) < self.cost(best) - 0.02:
                    taken, best = trial, reading
        return taken, best

    def sound(self, reading: _Reading) -> Array:
        """Where a set adds up."""
        return np.asarray(self.present & (np.abs(reading.misfit) <= _TOLERANCE + 1e-9))


def _may_be_a_set(curves: Sequence[_Amount]) -> bool:
    """Whether several curves hold more than shale, and flags of 0 or 1 such as that for coal."""
    grains = (each.values for each in curves if each.mineral not in _SHALY)
    return len(curves) > 1 and any(((values > 0) & (values != 1)).any() for values in grains)


def mineral_volumes(well: Well, config: Config) -> MineralVolumes | None:
    """The solids from the well's curves of minerals; None if it has no set that adds up.

    Warnings say which curves were taken and how, which were not, and where the sum is wrong.
    """
    found = {} if "minerals" in config.curves else _mineral_curves(well, config)
    if all(mineral in _SHALY for _, mineral in found.values()):
        return None
    curves = _as_fractions(well, found)
    present = np.any([~np.isnan(e.values) for e in curves if e.mineral not in _SHALY], axis=0)
    present &= np.any([each.values > 0 for each in curves], axis=0)
    remedy = "If a mineral's curve was missed, name it with minerals.NAME.curve."
    groups = {b: [e for e in curves if e.basis in (b, "")] for b in ("volume", "weight")}
    groups = {basis: group for basis, group in groups.items() if _may_be_a_set(group)}
    if not groups:
        text = f"Not used, for want of a whole set of minerals: {', '.join(found)}."
        warn(Kind.MINERALS_SPARE, text, remedy)
        return None

    sums = _Sums(well, config, present)
    sets = {basis: sums.best_set(group, basis) for basis, group in groups.items()}
    # Volumes need no densities, so weights must serve clearly more samples.
    basis = max(sets, key=lambda b: sums.sound(sets[b][1]).sum() * (1.1 if b == "volume" else 1))
    taken, reading = sets[basis]
    sound, names = sums.sound(reading), ", ".join(each.label for each in taken)
    if sound.sum() < _CHANCE * present.sum():
        sound[:] = False
    if (unsound := present & ~sound).any():
        total = sum(counted_once(sums.amounts(taken)).values(), np.zeros(len(sound)))
        warn(
            Kind.MINERALS_DO_NOT_ADD_UP,
            f"The minerals {names} were not used at {unsound.sum()} of their {present.sum()} "
            f"samples. They add up to typically {percentile(total[unsound], 50):.2f} there, and "
            "no porosity or density log accounts for the difference from 1.",
            remedy,
            stretches(unsound, well.depth[well.order]),
        )
    if spare := ", ".join(each.label for each in curves if each not in taken):
        text = f"Not used, as they would count twice what other curves of minerals hold: {spare}."
        warn(Kind.MINERALS_SPARE, text, "To choose a mineral's curve, set minerals.NAME.curve.")
    if not sound.any():
        return None
    listed = ", ".join(f"{each.label} ({each.mineral})" for each in taken)
    warn(
        Kind.MINERALS_TAKEN,
        f"The solids are from {listed}, read as {reading.wording}.",
        'To leave them out, set curves.minerals = "none".',
    )
    return _volumes(sums, taken, reading, sound, basis == "weight")


def _volumes(
    sums: _Sums, taken: Sequence[_Amount], reading: _Reading, sound: Array, by_weight: bool
) -> MineralVolumes:
    """The result for a set, with the water of its clay moved to the pores."""
    amounts = sums.amounts(taken)
    clay = sum(v for name, v in counted_once(amounts).items() if name in CLAYS)
    dry = np.clip(1 - reading.clay_water / np.maximum(clay, 1e-9), 0, 1)
    amounts = {name: v * sound * (dry if name in CLAYS else 1) for name, v in amounts.items()}
    return MineralVolumes(
        solid_shares(amounts, sums.minerals, by_weight),
        np.where(sound, np.maximum(reading.porosity, 0), np.nan),
        {each.label: "clay" if each.mineral == "shale" else each.mineral for each in taken},
    )
