"""Picks the curves for each log, converts them to its fixed unit and scale, and splices them."""

import re
from collections.abc import Iterator, Sequence, Set

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, nulls, percentile
from thermlog.base.config import Config, keys_set
from thermlog.base.config.kinds import watching
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import KINDS, LOGS
from thermlog.base.notices import Kind, collecting, repeat, warn
from thermlog.base.units import Unit, find_unit
from thermlog.records.result import Zone
from thermlog.records.well import Curve, Well
from thermlog.well.logs.behaviour import JUDGED, Claim, first_to_leave_out, warn_of_discord
from thermlog.well.logs.candidates import Candidate, candidates, recognised, warn_of_unused
from thermlog.well.logs.recognise import unit_label
from thermlog.well.logs.splice import Pick, Run, adds_enough, splice, two_scales, warn_of_two_scales
from thermlog.well.logs.units import (
    COUNTS,
    MAIN_LOGS,
    api_per_count,
    as_linear,
    fitting_units,
    from_porosity,
    judge_unit,
    neutron,
    stated_unit,
)

_NOT_FOR_RUN = ("tvd", "inclination", "tc", "rhp", "temperature")  # picked singly, by `pick_log`
# Density comes before the sonic, whose unit it helps to tell.
_RUN_LOGS = tuple(name for name in LOGS if name not in _NOT_FOR_RUN)
_ZERO_IS_A_READING = ("sp", "drho", "vsh", "phit", "potassium", "uranium", *_NOT_FOR_RUN)
_GIVE_TC = (*JUDGED, "vsh", "phit", "sp")
_SCRAP = 0.2  # of the length that another run would add
_CLEARLY_LONGER = 1.25  # a ratio of lengths
_LEAST_PADDING = 20  # fewer zeros than this may be the true values of a synthetic log


class Picked(Struct, frozen=True):
    """The logs of a well before screening, in their fixed units, shallow to deep."""

    logs: dict[str, Array]  # every log along the whole well, NaN where it is absent
    # The curves behind each log: a pick for each group of zones with the same settings.
    sources: dict[str, list[Pick]]
    api_per_count: Array  # the factor applied to an uncalibrated gamma ray; NaN if it is in API


def pick_logs(well: Well, zones: Sequence[Zone]) -> Picked:
    """Every log that `run` uses along the whole well, each zone picked with its own settings.

    A curve that does not behave like its log is left out, and the logs are picked again without it.
    """
    known = recognised(well)
    left_out: set[str] = set()
    while True:
        with collecting() as notices:
            picked, claims = _pick_all(well, zones, known, left_out)
        if not (label := first_to_leave_out(claims, picked.logs, well.metres)):
            break
        left_out.add(label)
    repeat(notices)
    warn_of_discord(claims, picked.logs, well.metres)
    configs = [zone.config for zone in zones]
    warn_of_unused(well, known, picked.sources, picked.logs, configs, left_out)
    return picked


def _pick_all(
    well: Well, zones: Sequence[Zone], known: list[Candidate], left_out: Set[str]
) -> tuple[Picked, list[Claim]]:
    """The logs from all curves but those `left_out`, and the curves used that are to be judged."""
    size, claims = len(well.order), []
    picked = Picked({name: nulls(size) for name in _RUN_LOGS}, {}, nulls(size))
    already_set = set.intersection(*(keys_set(zone.config) for zone in zones))
    present = {
        KINDS[each.match.kind].serves or each.match.kind
        for each in known
        if not np.isnan(each.curve.values).all()
    }
    for name in _RUN_LOGS:
        alone = not present & set(_GIVE_TC) - {name}
        for config, at in _zones_alike(name, zones):
            chosen, rows = name in config.curves, well.order[at]
            ranked = candidates(well, name, config, known)
            ranked = [each for each in ranked if chosen or each.label not in left_out]
            density = picked.logs["rhob"][at] if name == "dt" else None
            if not (pick := _pick(well, name, ranked, config, rows, density, already_set, alone)):
                continue
            picked.logs[name][at] = pick.values
            picked.sources.setdefault(name, []).append(pick)
            if name == "gr":
                factors = np.array([run.api_per_count for run in pick.runs])
                picked.api_per_count[at] = factors[pick.origin]
            for run in pick.runs if name in JUDGED else ():
                values = nulls(size)
                values[at] = run.values
                claims.append(Claim(run.curve, name, values, run.named, chosen))
    return picked, claims


def _zones_alike(name: str, zones: Sequence[Zone]) -> Iterator[tuple[Config, Array]]:
    """Groups the zones whose settings for one log agree. Yields each group's config and samples."""
    groups: dict[object, list[Zone]] = {}
    for zone in zones:
        config = zone.config
        tables = (config.curves, config.units, config.aliases, config.scales)
        with watching():  # to group by a setting is not yet to use it
            settings = (config.screen.wrong_unit, *(table.get(name) for table in tables))
        groups.setdefault(settings, []).append(zone)
    for group in groups.values():
        yield group[0].config, np.concatenate([np.arange(z.rows.start, z.rows.stop) for z in group])


def pick_log(well: Well, name: str, config: Config, rows: Array) -> Pick | None:
    """One log in its fixed unit at the given rows of the file; None if no curve supplies it."""
    ranked = candidates(well, name, config)
    return _pick(well, name, ranked, config, rows, None, keys_set(config), alone=True)


def _pick(
    well: Well,
    name: str,
    ranked: Sequence[Candidate],
    config: Config,
    rows: Array,
    density: Array | None,
    already_set: Set[str],
    alone: bool,
) -> Pick | None:
    """Splices a log from its ranked curves: each one fills the gaps that the better ones leave.

    A calibrated run leads, and runs on two scales are never joined.

    `density`, in g/cm3, helps to decide the unit of a sonic. `already_set` holds the config keys
    that the user has set, which a warning need not advise setting. `alone` says that the well
    has no other log to go on with.
    """
    runs: list[Run] = []
    covered, depth = np.zeros(len(rows), bool), well.depth[rows]
    for each in sorted(ranked, key=_claim_to_api):
        leads = not runs and each.match.by_mnemonic
        required = leads and each.match.kind in MAIN_LOGS
        if leads and each.curve.not_numeric and _mostly_numbers(each.curve):
            raise InputError(
                f"{well.source}, {each.curve.not_numeric}, in {each.label}. Correct it, or leave "
                f"the log out with --set curves.{name}=none."
            )
        values, padded = _without_padding(each, each.curve.values[rows])
        adds = ~np.isnan(values) & ~covered
        if not adds.any() or (
            runs
            and (each.match.last_resort or not adds_enough(adds, depth * well.depth_unit.factor))
        ):
            continue
        if not (curve := as_linear(each.label, each.curve, each.match.kind, name in config.curves)):
            continue
        if curve is not each.curve:
            each, values = (
                replace(each, curve=curve),
                np.where(np.isnan(values), np.nan, curve.values[rows]),
            )
        unit = _unit(well, each, ranked, values, config, density, required and not padded, alone)
        with collecting() as notices:  # those on its scale matter only if the run is used
            run = unit and _as_run(well, name, each, unit, values, config, already_set)
        if run and runs and (reason := two_scales(name, runs[0], run)):
            gives_way = _gives_way(name, runs[0], covered, run)
            lost = covered & np.isnan(run.values) if gives_way else adds
            kept, dropped = (run, runs[0]) if gives_way else (runs[0], run)
            warn_of_two_scales(name, kept, dropped, reason, depth[lost], well.depth_unit.name)
            if not gives_way:
                continue
            runs, covered, adds = [], np.zeros_like(covered), ~np.isnan(values)
        repeat(notices)
        if run:
            runs.append(run)
            covered |= adds
            if each.match.last_resort and config.porosity.rw:
                text = f"{each.label} stands in for a deep resistivity, and may read mud filtrate."
                warn(Kind.SCALE_ASSUMED, text, "To leave it out, set curves.rt=none.")
    remedy = "" if f"curves.{name}" in already_set else f"To use one alone, set curves.{name}."
    return splice(name, runs, depth, well.depth_unit.name, remedy) if runs else None


def _gives_way(name: str, first: Run, covered: Array, run: Run) -> bool:
    """Whether the runs so far, which are led by `first`, give way to a run on another scale.

    They do if they are a mere scrap beside it. Between gamma rays with an equal claim to API, the
    clearly longer wins, since its beds give shale volume on either scale.
    """
    logged = ~np.isnan(run.values)
    if name == "gr" and np.isnan(first.api_per_count) == np.isnan(run.api_per_count):
        return bool(logged.sum() > _CLEARLY_LONGER * covered.sum())
    return bool(covered.sum() < _SCRAP * (logged & ~covered).sum())


def _claim_to_api(each: Candidate) -> int:
    """A sort key: a gamma ray labelled API, then any other, then a curve with only that unit."""
    if each.match.kind != "gr":
        return 0
    if each.match.evidence == "unit":
        return 2
    return 0 if find_unit("gamma", unit_label(each.curve.item, "gamma")) else 1


def _without_padding(each: Candidate, values: Array) -> tuple[Array, bool]:
    """The values with zeros as NaN if at least half of them are zero, and whether that was so."""
    zeros = np.count_nonzero(values == 0)
    least = max(_LEAST_PADDING, np.count_nonzero(~np.isnan(values)) / 2)
    if each.match.kind in _ZERO_IS_A_READING or zeros < least:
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
    required: bool,
    alone: bool,
) -> Unit | None:
    """The unit to read a curve in; None if it cannot be used.

    A unit under `[units]` wins, unless the curve's label and values agree on another and the log
    has other curves that the setting could be meant for. Next comes the label, then the values.
    """
    kind, curve = each.match.kind, each.curve
    if kind == "drho" and kind not in config.units and _reads_like_density(values):
        warn(
            Kind.CURVE_NOT_USED,
            f"{each.label} reads about {percentile(values, 50):.2f}, like a bulk density and not "
            "like its correction, and was not used.",
        )
        return None
    stated = stated_unit(kind, curve, values, density)
    if kind in config.units:
        given = find_unit(KINDS[kind].quantity, config.units[kind])
        if not stated or given in (stated, *fitting_units(kind, curve, values, density)):
            return given
        if len(ranked) == 1:  # with several curves, the setting may be meant for another
            warn(
                Kind.UNIT_CONTRADICTED,
                f"{each.label} was read as units.{kind} says, though its label and values agree on "
                f"{stated.name}.",
                "For wells that differ, set screen.wrong_unit=infer in its place.",
            )
            return given
    infer = config.screen.wrong_unit == "infer"
    return stated or judge_unit(
        well.source,
        kind,
        curve,
        values,
        density,
        by_mnemonic=each.match.by_mnemonic,
        required=required,
        infer=infer,
        alone=alone,
    )


def _reads_like_density(values: Array) -> bool:
    """Whether values are those of rock in g/cm3. A correction in kg/m3 would have either sign."""
    low, high = LOGS["rhob"].possible
    return low < percentile(values, 25) and percentile(values, 75) < high


def _as_run(
    well: Well,
    name: str,
    each: Candidate,
    unit: Unit,
    raw: Array,
    config: Config,
    already_set: Set[str],
) -> Run | None:
    """A curve's readings in the log's fixed unit and scale; None if it lacks a stated matrix."""
    label, curve, given, factor = each.label, each.curve, config.scales.get(name), np.nan
    values = unit.convert(raw)
    if unit is COUNTS:
        values = values * (factor := api_per_count(label, values, already_set))
    elif name == "nphi":
        values = neutron(well, label, curve, values, given)
    elif each.match.kind != name:
        recovered = from_porosity(well, label, curve, each.match.kind, values, given)
        if recovered is None:
            return None
        values = recovered
    # NEUT and its like are as often a count rate as a porosity, so there the unit must be stated.
    named = each.named and (name != "nphi" or bool(find_unit("fraction", curve.item.unit)))
    return Run(label, unit, values, each.match.evidence, factor, named)


def _mostly_numbers(curve: Curve) -> bool:
    """Whether a text curve is really a numeric one with bad entries, by its first 200 values."""
    numeric = (re.match(rb"\s*[-+.]*\d", text) for text in curve.text[:200].tolist())
    return sum(map(bool, numeric)) > min(len(curve.text), 200) / 2
