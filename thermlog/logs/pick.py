"""Picks the curves for each log, brings them to the fixed unit and scale, and splices them."""

import re
from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, nulls
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import KINDS, LOGS
from thermlog.base.units import Unit, find_unit
from thermlog.config import Config
from thermlog.logs import scales
from thermlog.logs.candidates import Candidate, candidates, recognised
from thermlog.logs.splice import Pick, Run, adds_enough, splice
from thermlog.logs.units import COUNTS, MAIN_LOGS, fitting_units, judge_unit, stated_unit
from thermlog.logs.unused import name_unused
from thermlog.notices import Kind, warn
from thermlog.records.well import Curve, Well
from thermlog.records.zones import Zone

# Density comes before the sonic, whose unit it helps to tell.
RUN_LOGS = tuple(name for name in LOGS if name not in ("tvd", "tc", "rhp", "temperature"))
_ZERO_IS_A_READING = (
    "sp",
    "drho",
    "vsh",
    "phit",
    "potassium",
    "uranium",
    "tvd",
    "tc",
    "rhp",
    "temperature",
)
_LEAST_PADDING = 20  # zeros; fewer may be a made-up log


class Picked(Struct, frozen=True):
    logs: dict[str, Array]  # every log along the whole well, NaN where it is absent
    sources: dict[str, list[Pick]]
    api_per_count: Array  # by which the gamma ray was multiplied; NaN where it is in API


def pick_logs(well: Well, zones: Sequence[Zone]) -> Picked:
    size, known = len(well.order), recognised(well)
    picked = Picked({name: nulls(size) for name in RUN_LOGS}, {}, nulls(size))
    for name in RUN_LOGS:
        alike: dict[object, list[Zone]] = {}
        for zone in zones:
            config = zone.config
            tables = (config.curves, config.units, config.aliases, config.scales)
            alike.setdefault((config.screen.wrong_unit, *(t.get(name) for t in tables)), []).append(
                zone
            )
        for group in alike.values():
            if ranked := candidates(well, name, group[0].config, known):
                at = np.concatenate([np.arange(zone.rows.start, zone.rows.stop) for zone in group])
                density = picked.logs["rhob"][at] if name == "dt" else None
                if pick := _pick(well, name, ranked, group[0].config, well.order[at], density):
                    picked.logs[name][at] = pick.values
                    picked.sources.setdefault(name, []).append(pick)
                    if name == "gr":
                        picked.api_per_count[at] = np.array(
                            [run.api_per_count for run in pick.runs]
                        )[pick.origin]
    name_unused(well, known, picked.sources, [zone.config for zone in zones])
    return picked


def pick_log(well: Well, name: str, config: Config, rows: Array) -> Pick | None:
    return _pick(well, name, candidates(well, name, config), config, rows, None)


def _pick(
    well: Well,
    name: str,
    ranked: Sequence[Candidate],
    config: Config,
    rows: Array,
    density: Array | None,
) -> Pick | None:
    """Each curve in turn fills what the better ones leave."""
    runs: list[Run] = []
    covered, depth = np.zeros(len(rows), bool), well.depth[rows]
    for each in ranked:
        vital = not runs and each.match.firm and each.match.kind in MAIN_LOGS
        if each.curve.not_numeric and each.match.firm and not runs and _mostly_numbers(each.curve):
            raise InputError(
                f"{well.source}, {each.curve.not_numeric}, in {each.label}. Correct it, or leave "
                f"the log out with --set curves.{name}=none."
            )
        values, padded = _without_padding(each, each.curve.values[rows])
        adds = ~np.isnan(values) & ~covered
        if not adds.any() or (
            runs and (each.last_resort or not adds_enough(adds, depth * well.depth_unit.factor))
        ):
            continue
        unit = _unit(well, each, ranked, values, config, density, vital and not padded)
        if unit and (run := _on_scale(well, name, each, unit, unit.convert(values), config)):
            runs.append(run)
            covered |= adds
    return splice(name, runs, depth, well.depth_unit.name) if runs else None


def _without_padding(each: Candidate, values: Array) -> tuple[Array, bool]:
    zeros = np.count_nonzero(values == 0)
    if each.match.kind in _ZERO_IS_A_READING or zeros < max(
        _LEAST_PADDING, np.count_nonzero(~np.isnan(values)) / 2
    ):
        return values, False
    warn(
        Kind.CURVE_NOT_USED,
        f"{each.label} is mostly zeros, which were taken for padding and not used.",
    )
    return np.where(values == 0, np.nan, values), True


def _unit(
    well: Well,
    each: Candidate,
    ranked: Sequence[Candidate],
    values: Array,
    config: Config,
    density: Array | None,
    vital: bool,
) -> Unit | None:
    kind, curve = each.match.kind, each.curve
    stated = stated_unit(kind, curve, values, density)
    if kind in config.units:
        given = find_unit(KINDS[kind].quantity, config.units[kind])
        if not stated or given in (stated, *fitting_units(kind, curve, values, density)):
            return given
        if len(ranked) == 1:  # or else it is meant for another of the curves
            warn(
                Kind.UNIT_CONTRADICTED,
                f"{each.label} was read as units.{kind} says, though its label and values agree on "
                f"{stated.name}.",
                "For wells that differ, set screen.wrong_unit=infer in its place.",
            )
            return given
    infer = config.screen.wrong_unit == "infer"
    return stated or judge_unit(
        well.source, kind, curve, values, density, firm=each.match.firm, vital=vital, infer=infer
    )


def _on_scale(
    well: Well, name: str, each: Candidate, unit: Unit, values: Array, config: Config
) -> Run | None:
    label, curve, given, factor = each.label, each.curve, config.scales.get(name), np.nan
    if unit is COUNTS:
        values = values * (factor := scales.api_per_count(label, values))
    elif name == "nphi":
        values = scales.neutron(well, label, curve, values, given)
    elif each.match.kind != name:
        if (
            behind := scales.from_porosity(well, label, curve, each.match.kind, values, given)
        ) is None:
            return None
        values = behind
    return Run(label, unit, values, each.match.evidence, factor)


def _mostly_numbers(curve: Curve) -> bool:
    numeric = (re.match(rb"\s*[-+.]*\d", text) for text in curve.text[:200].tolist())
    return sum(map(bool, numeric)) > min(len(curve.text), 200) / 2
