"""What the published models and the joint estimate each make of a well."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple

from thermlog.base.arrays import Array
from thermlog.summaries.run import NamedRock

Arrays = TypeVar("Arrays", bound=Struct)


class RockProfile(Struct, frozen=True):
    """The rock and its TC at each sample. What is unknown is NaN, or 0 in a code."""

    tc: Array  # W/(m K)
    error_down: Array  # standard deviations of ln TC, below and above
    error_up: Array
    error_common: Array  # the part of both that is common to a basin; NaN where it is not told
    model: Array  # the code of TC_MODEL
    flags: Array  # the bits of TC_QC
    rock: Array  # the code of ROCK
    shale: Array  # share of the solids
    porosity: Array
    saturation: Array  # of water, where it was solved for
    density: Array  # the density log in g/cm3, where it was believed
    delta: Array
    biot: Array
    unknown_rock: Array  # where the logs resemble no known rock, and the nearest was taken
    rival_rock: Array  # the code of a very different rock that fits too
    own_tc: Array  # W/(m K), were it `rock` for certain
    rival_tc: Array  # and were it the rival
    salt_by_sonic: Array  # where a steady sonic spoke for salt


class Interpretation(Struct, frozen=True):
    """One reading of a whole well."""

    profile: RockProfile
    model_curves: Mapping[str, Array]  # each model's own output curves, by mnemonic
    nulls: Mapping[str, Array]  # where TC is null, for each reason
    porosity_methods: Sequence[Counter[str]]  # for each zone, the samples that each method served
    by_name: list[NamedRock]  # the formations whose name decided their rock


def concatenated(pieces: Sequence[Arrays]) -> Arrays:
    """One record of arrays from its consecutive pieces."""
    return type(pieces[0])(*map(np.concatenate, zip(*map(astuple, pieces), strict=True)))
