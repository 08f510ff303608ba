"""Lists the curves that could supply each log, and warns of usable ones that were not used."""

import re
from collections.abc import Mapping, Sequence, Set

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.config import Config
from thermlog.base.errors import InputError, suggest
from thermlog.base.log_kinds import KINDS, LOGS
from thermlog.base.notices import Kind, warn
from thermlog.base.units import find_unit
from thermlog.records.well import Curve, Well
from thermlog.well.logs.behaviour import behaves_like, is_parameter
from thermlog.well.logs.recognise import (
    Match,
    header_words,
    is_effective_porosity,
    is_ruled_out,
    matches,
    stem,
    unit_label,
)
from thermlog.well.logs.splice import Pick
from thermlog.well.logs.units import NO_UNIT, fitting_units, reads_like_api, stated_matrix

_OF_ROCK = r"(bulk|formation|rock) dens|\brhob"

_GIVE_TC = ("gr", "rhob", "nphi", "dt")
# Many curves are fractions, so one is offered as the neutron only if its name hints at that.
_HINTS_AT_NEUTRON = r"^([cts]?n|phi|por)|neu|porosity"
# These logs vary from bed to bed. The others may well be steady, or change only one way.
_OF_BEDS = (*_GIVE_TC, "dts", "pef", "rt", "sp", "dphi", "sphi", "vsh", "phit")


class Candidate(Struct, frozen=True):
    """A curve that could supply a log. `label` is its mnemonic, numbered if that is repeated."""

    label: str
    curve: Curve
    match: Match

    @property
    def named(self) -> bool:
        """Whether its header leaves no doubt of the log that is meant.

        A known mnemonic does, and so does a density said to be the rock's, or a gamma ray in API.
        """
        kind, item = self.match.kind, self.curve.item
        if kind == "rhob" and re.search(_OF_ROCK, " ".join(header_words(item))):
            return True
        return self.match.by_mnemonic or (kind == "gr" and bool(find_unit("gamma", item.unit)))


def recognised(well: Well) -> list[Candidate]:
    """The well's curves that are recognised, each as the log that it most likely is."""
    found = []
    for label, curve in well.labelled_curves():
        if options := matches(curve.item):
            if len(options) > 1:  # DENC is a density to one vendor, and its correction to another
                options = tuple(m for m in options if fitting_units(m.kind, curve)) or options
            each = Candidate(label, curve, options[0])
            if not _is_belied(each, well):
                found.append(each)
    return found


def _is_belied(each: Candidate, well: Well) -> bool:
    """Whether a curve's values show that it is not the log which its header suggests.

    A unit alone makes no gamma ray of other values. Beside curves that follow the beds, one that
    does not is a parameter. A log's first mnemonic is believed all the same, and any other unless
    it holds a single value: RHOM may be the density of the matrix.
    """
    match, values = each.match, each.curve.values
    if match.kind == "gr" and match.evidence == "unit" and not reads_like_api(values):
        return True
    if match.kind not in _OF_BEDS or match.rank == 0 or not is_parameter(values):
        return False
    if match.by_mnemonic and np.nanmin(values) < np.nanmax(values):
        return False
    others = (curve.values for curve in well.curves[1:] if not np.isnan(curve.values).all())
    return not all(map(is_parameter, others))


def candidates(
    well: Well, name: str, config: Config, known: list[Candidate] | None = None
) -> list[Candidate]:
    """The curves that could supply the log `name`, best first.

    A curve named under `[curves]` is the only candidate. Otherwise those under `[aliases]` lead.
    Among the rest, a direct reading comes before a porosity derived from it, a neutron in limestone
    units before one on another scale, and a known mnemonic before other evidence.

    `known` is the result of `recognised`, for a caller that has it already.
    """
    known = recognised(well) if known is None else known
    matching = [each for each in known if name in (each.match.kind, KINDS[each.match.kind].serves)]
    if chosen := config.curves.get(name):
        return _chosen(well, name, chosen, matching)
    aliases = [alias.upper() for alias in config.aliases.get(name, ())]
    own = [
        Candidate(label, curve, Match(name, 1, -1, f"aliases.{name}", by_mnemonic=True))
        for alias in aliases
        for label, curve in well.labelled_curves()
        if alias in (curve.name.upper(), stem(curve.name))
    ]

    def place(each: Candidate) -> tuple[float, ...]:
        match = each.match
        other_scale = name == "nphi" and stated_matrix(well, each.curve) not in (None, "limestone")
        by_evidence = (match.rank, -match.score) if match.by_mnemonic else (np.inf, -match.score)
        return (match.kind != name, match.last_resort, other_scale, *by_evidence)

    return own + sorted((e for e in matching if all(e.label != o.label for o in own)), key=place)


def _chosen(well: Well, name: str, chosen: str, matching: list[Candidate]) -> list[Candidate]:
    """The curves that `[curves]` names for a log: none for "none", and an error if it is absent."""
    curves, kinds = well.labelled_curves(), {each.label: each.match.kind for each in matching}
    named = [
        Candidate(
            label, c, Match(kinds.get(label, name), 1, -1, f"curves.{name}", by_mnemonic=True)
        )
        for label, c in curves
        if chosen.upper() in (label.upper(), c.name.upper())
    ]
    if not named and chosen.lower() != "none":
        hint = suggest(chosen, (label for label, _ in curves))
        raise InputError(f"{well.source}: curves.{name} names '{chosen}', which it lacks. {hint}")
    return named


def warn_of_unused(
    well: Well,
    known: Sequence[Candidate],
    picks: Mapping[str, Sequence[Pick]],
    logs: Mapping[str, Array],
    configs: Sequence[Config],
    left_out: Set[str],
) -> None:
    """Names the unused curves that could have been the gamma ray, density, neutron, sonic or PEF.

    Those are the curves recognised as the log (`known`), and unrecognised ones whose unit and
    values suit it, or that behave like it where it is missing from `logs`. Nothing is said of a log
    whose curve the config of every zone chooses, or of the curves `left_out`, which have their own
    warning.
    """
    used = {run.curve for found in picks.values() for pick in found for run in pick.runs}
    kinds = {each.label: each.match.kind for each in known}
    left = [
        (label, curve)
        for label, curve in well.labelled_curves()
        if label not in used | left_out and not curve.made_by
    ]
    belied = [(label, c) for label, c in left if label not in kinds and matches(c.item)]
    for label, curve in belied:
        kind = matches(curve.item)[0].kind
        name = KINDS[kind].serves or kind
        if name not in picks and _listed([(label, curve)]) and name not in configs[0].curves:
            warn(
                Kind.LOG_LEFT_OUT if name in _GIVE_TC else Kind.CURVE_NOT_USED,
                f"{label} was left out: its values are those of a parameter or of another log, "
                f"and not of a {KINDS[kind].title}.",
                f'If it is right, set curves.{name} = "{label}".',
            )
            left = [each for each in left if each[0] != label]
    for name in (*_GIVE_TC, "pef"):
        if all(name in config.curves for config in configs):
            continue  # the user has chosen
        title, remedy = LOGS[name].title, f"To use one, set curves.{name}."
        spare = [
            (label, c)
            for label, c in left
            if label in kinds and name in (kinds[label], KINDS[kinds[label]].serves)
        ]
        alike = [(label, c) for label, c in left if label not in kinds and _looks_like(name, c)]
        if name not in picks and not alike:
            alike = [
                (label, c)
                for label, c in left
                if label not in kinds
                and _says_nothing(name, c)
                and behaves_like(name, c.values[well.order], logs)
            ]
        if name in picks:
            taken = {stem(run.curve) for pick in picks[name] for run in pick.runs}
            first = picks[name][0].runs[0].curve
            for label, curve in spare:
                if stem(label) in taken and not np.array_equal(
                    curve.values, dict(well.labelled_curves())[first].values, equal_nan=True
                ):
                    warn(
                        Kind.CURVE_NOT_USED,
                        f"{first} was used, not {label}, which differs.",
                        f'Or set curves.{name} = "{label}".',
                    )
            if names := _listed([*spare, *alike]):
                warn(
                    Kind.CURVE_SPARE,
                    f"The {title} is from {first}; {names} could be one too, and went unused.",
                    remedy,
                )
        elif names := _listed([(label, c) for label, c in alike if _may_be(name, c)]):
            warn(
                Kind.CURVE_NOT_USED,
                f"No {title} was recognised. {names} may be one, but was not used.",
                remedy,
            )
        elif names := _listed(alike):
            warn(
                Kind.CURVE_SPARE,
                f"By its name, description or values, {names} is no {title}, and was not used.",
                remedy,
            )


def _listed(curves: Sequence[tuple[str, Curve]]) -> str:
    """The labels of the curves that hold any value, as one text."""
    return ", ".join(label for label, curve in curves if not np.isnan(curve.values).all())


def _may_be(name: str, curve: Curve) -> bool:
    return not is_ruled_out(curve.item, name) and not is_parameter(curve.values)


def _says_nothing(name: str, curve: Curve) -> bool:
    """Whether a curve's header neither states another unit nor rules the log `name` out."""
    unit = curve.item.unit
    suits = unit.lower() in NO_UNIT or bool(find_unit(LOGS[name].quantity, unit))
    return suits and _may_be(name, curve) and not is_effective_porosity(curve.item)


def _looks_like(name: str, curve: Curve) -> bool:
    """Whether a curve has a unit of the log `name`, and values typical of it in that unit."""
    quantity, texts = LOGS[name].quantity, header_words(curve.item)
    is_hinted = any(re.search(_HINTS_AT_NEUTRON, text) for text in texts)
    if name == "nphi" and (not is_hinted or is_effective_porosity(curve.item)):
        return False
    unit = find_unit(quantity, unit_label(curve.item, quantity))
    return unit is not None and unit in fitting_units(name, curve)
