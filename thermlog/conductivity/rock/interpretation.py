"""What the published models and the joint estimate start from, and what each makes of it."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple, replace

from thermlog.base.arrays import Array, first_known, typical_step
from thermlog.base.config import Config
from thermlog.conductivity.rock.lithology import LithologyPrior
from thermlog.conductivity.rock.shale import ShaleVolume
from thermlog.records.result import Zone
from thermlog.records.solids import Solids, is_rock, solids_of
from thermlog.records.summaries.run import NamedRock
from thermlog.well.zones import per_sample

Arrays = TypeVar("Arrays", bound=Struct)


class ChainInputs(Struct, frozen=True, dict=True):
    """A well's screened logs and what else is known of it. Arrays run from shallow to deep."""

    zones: Sequence[Zone]
    metres: Array  # depth along the hole
    burial: Array  # vertical depth in m below the ground or sea bed
    logs: Mapping[str, Array]  # in their fixed units, and NaN where missing or screened out
    flags: Array  # the TC_QC bits that screening set
    shale: ShaleVolume
    lithology: LithologyPrior
    on_land: bool  # false where that is not known

    @cached_property
    def step(self) -> float:
        """The usual spacing of the samples, in m."""
        return typical_step(self.metres)

    @property
    def joint_zones(self) -> list[Zone]:
        """The zones in which the joint estimate gives TC, or decides the rock for `models`."""
        return [zone for zone in self.zones if zone.config.is_joint or zone.config.models]

    def gives_archie(self, rt: Array) -> Array:
        """The samples that have both a resistivity `rt` and porosity.rw."""
        if not (has_rt := ~np.isnan(rt)).any():
            return np.asarray(has_rt)
        return np.asarray(has_rt & per_sample(self.zones, lambda config: bool(config.porosity.rw)))

    @cached_property
    def assumed_clean(self) -> Array:
        """Where a named sandstone or carbonate has a porosity log, but no shale log."""
        named, no_vsh = self.lithology.named, np.isnan(self.shale.vsh)
        no_vsh &= ~self.lithology.solids.is_whole
        clean = no_vsh & is_rock(named, "sandstone", "limestone", "dolomite")
        for zone in self.zones:
            if not no_vsh[zone.rows].all():
                # In a gap of the shale log a sandstone may well be shaly; a carbonate seldom is.
                carbonate = is_rock(named[zone.rows], "limestone", "dolomite")
                clean[zone.rows] &= carbonate & (not zone.config.names_a_paper)
        logs = (self.logs[name] for name in ("rhob", "nphi", "dt", "rt", "phit"))
        return np.asarray(clean & ~np.isnan(first_known(*logs)))

    @cached_property
    def vsh(self) -> Array:
        """Shale share of the solids, by the minerals or the shale log; 0 where assumed clean."""
        return first_known(self.vsh_of_minerals, np.where(self.assumed_clean, 0, self.shale.vsh))

    @cached_property
    def vsh_of_minerals(self) -> Array:
        """The shale share that holds the clay of the known solids; NaN where they are not known."""
        clay_fraction = per_sample(self.zones, lambda config: max(config.shale.clay_fraction, 1e-9))
        return np.asarray(np.minimum(self.lithology.solids.clay / clay_fraction, 1))

    def solids(self, config: Config, rows: slice, rock: Array, vsh: Array) -> Solids:
        """The solids of some samples: those that are known, and else those of this rock and VSH."""
        return solids_of(config, rock, vsh).with_known(self.lithology.solids.at(rows))

    def with_models(self, model_of: Callable[[Config], str]) -> "ChainInputs":
        """The same inputs, with one model in each zone and no `models`."""
        configs = (replace(z.config, model=model_of(z.config), models={}) for z in self.zones)
        zones = [replace(z, config=c) for z, c in zip(self.zones, configs, strict=True)]
        return replace(self, zones=zones)

    def logs_at(self, rows: slice) -> dict[str, Array]:
        """The logs of some of the samples."""
        return {name: log[rows] for name, log in self.logs.items()}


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
    porosity_method: Array  # the code in POROSITY_METHODS
    saturation: Array  # of water, where it was solved for
    density: Array  # the density log in g/cm3, where it was believed
    delta: Array
    biot: Array
    unknown_rock: Array  # where the logs resemble no known rock, and the nearest was taken
    rival_rock: Array  # the code of a very different rock that fits too
    own_tc: Array  # W/(m K), were it `rock` for certain
    rival_tc: Array  # and were it the rival
    salt_by_sonic: Array  # where a steady sonic spoke for salt


class RockTypes(Struct, frozen=True):
    """The rock along a well."""

    code: Array  # 0 where unknown
    probability: Array  # a row for each of SEDIMENTS
    likelihood: Array  # of the logs alone in each of them, less a constant
    by_name: list[NamedRock]  # the formations whose name decided, for the summary

    def with_part(self, where: Array, other: "RockTypes") -> "RockTypes":
        """These rocks, with the other's in their place at some samples."""
        pairs = zip(astuple(other)[:-1], astuple(self)[:-1], strict=True)
        code, probability, likelihood = (np.where(where, *pair) for pair in pairs)
        return RockTypes(code, probability, likelihood, (other if where.any() else self).by_name)


class Interpretation(Struct, frozen=True):
    """One reading of a whole well."""

    profile: RockProfile
    model_curves: Mapping[str, Array]  # each model's own output curves, by mnemonic
    nulls: Mapping[str, Array]  # where TC is null, for each reason
    rocks: RockTypes

    def with_part(self, where: Array, other: "Interpretation") -> "Interpretation":
        """This reading, with the other's in its place at some samples, but for the curves."""

        def either(own: Array, theirs: Array) -> Array:
            return np.where(where, theirs, own)

        profile = RockProfile(*map(either, astuple(self.profile), astuple(other.profile)))
        no = np.zeros(len(where), bool)
        nulls = {
            reason: either(self.nulls.get(reason, no), other.nulls.get(reason, no))
            for reason in {**self.nulls, **other.nulls}
        }
        return Interpretation(
            profile, self.model_curves, nulls, self.rocks.with_part(where, other.rocks)
        )


def concatenated(pieces: Sequence[Arrays]) -> Arrays:
    """One record of arrays from its consecutive pieces."""
    return type(pieces[0])(*map(np.concatenate, zip(*map(astuple, pieces), strict=True)))
