"""Lists the curves of a well that could supply each log, in order of preference."""

import re

import numpy as np
from msgspec import Struct

from thermlog.base.errors import InputError, suggest
from thermlog.base.log_kinds import KINDS
from thermlog.base.units import find_unit
from thermlog.config import Config
from thermlog.logs.recognise import Match, header_words, matches, stem
from thermlog.logs.scales import stated_matrix
from thermlog.logs.units import fitting_units
from thermlog.records.well import Curve, Well

_OF_ROCK = r"(bulk|formation|rock) dens|\brhob"


class Candidate(Struct, frozen=True):
    """A curve that could supply a log. `label` is its mnemonic, numbered if that is repeated."""

    label: str
    curve: Curve
    match: Match

    @property
    def last_resort(self) -> bool:
        """Whether it is used only if no other curve is, like a shallow resistivity."""
        log = KINDS[self.match.kind]
        return bool(log.last) and self.match.by_mnemonic and self.match.rank >= len(log.aliases)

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
            found.append(Candidate(label, curve, options[0]))
    return found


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
        return (match.kind != name, each.last_resort, other_scale, *by_evidence)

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
