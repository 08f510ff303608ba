"""Warns of curves that look usable and were not used."""

import re
from collections.abc import Mapping, Sequence, Set

import numpy as np

from thermlog.base.log_kinds import KINDS, LOGS
from thermlog.base.units import find_unit
from thermlog.config import Config
from thermlog.logs.candidates import Candidate
from thermlog.logs.recognise import header_words, is_ruled_out, stem, unit_label
from thermlog.logs.splice import Pick
from thermlog.logs.units import fitting_units
from thermlog.notices import Kind, warn
from thermlog.records.well import Curve, Well

_GIVE_TC = ("gr", "rhob", "nphi", "dt")
# Many curves are fractions, so one is offered as the neutron only if its name hints at that.
_HINTS_AT_NEUTRON = r"^([cts]?n|phi|por)|neu|porosity"


def warn_of_unused(
    well: Well,
    known: Sequence[Candidate],
    picks: Mapping[str, Sequence[Pick]],
    configs: Sequence[Config],
    left_out: Set[str],
) -> None:
    """Names the unused curves that could have been the gamma ray, density, neutron, sonic or PEF.

    Those are the curves recognised as the log (`known`), and unrecognised ones whose unit and
    values suit it. Nothing is said of a log whose curve the config of every zone chooses,
    or of the curves `left_out`, which have their own warning.
    """
    used = {run.curve for found in picks.values() for pick in found for run in pick.runs}
    kinds = {each.label: each.match.kind for each in known}
    left = [
        (label, curve)
        for label, curve in well.labelled_curves()
        if label not in used | left_out and not curve.made_by
    ]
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
        elif names := _listed([(label, c) for label, c in alike if not is_ruled_out(c.item, name)]):
            warn(
                Kind.CURVE_NOT_USED,
                f"No {title} was recognised. {names} may be one, but was not used.",
                remedy,
            )
        elif names := _listed(alike):
            warn(
                Kind.CURVE_SPARE,
                f"By its name or description, {names} is no {title}, and was not used.",
                remedy,
            )


def _listed(curves: Sequence[tuple[str, Curve]]) -> str:
    """The labels of the curves that hold any value, as one text."""
    return ", ".join(label for label, curve in curves if not np.isnan(curve.values).all())


def _looks_like(name: str, curve: Curve) -> bool:
    """Whether a curve has a unit of the log `name`, and values typical of it in that unit."""
    quantity, texts = LOGS[name].quantity, header_words(curve.item)
    if name == "nphi" and not any(re.search(_HINTS_AT_NEUTRON, text) for text in texts):
        return False
    unit = find_unit(quantity, unit_label(curve.item, quantity))
    return unit is not None and unit in fitting_units(name, curve)
