"""What both interpretations start from."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, first_known, typical_step
from thermlog.records.zones import Zone
from thermlog.rock.lithology import LithologyPrior
from thermlog.rock.shale import ShaleVolume
from thermlog.rock.solids import is_rock


class ChainInputs(Struct, frozen=True, dict=True):
    """A well's screened logs and what else is known of it. Arrays run from shallow to deep."""

    zones: Sequence[Zone]
    metres: Array  # depth along the hole
    burial: Array  # vertical depth in m below the ground or sea bed
    logs: Mapping[str, Array]  # in their fixed units, and NaN where missing or screened out
    flags: Array  # the TC_QC bits that screening set
    shale: ShaleVolume
    lithology: LithologyPrior

    @cached_property
    def step(self) -> float:
        """The usual spacing of the samples, in m."""
        return typical_step(self.metres)

    @property
    def joint_zones(self) -> list[Zone]:
        """The zones whose model is the joint estimate."""
        return [zone for zone in self.zones if zone.config.is_joint]

    @cached_property
    def assumed_clean(self) -> Array:
        """Where a named sandstone or carbonate has a porosity log, but no shale log."""
        named, no_vsh = self.lithology.named, np.isnan(self.shale.vsh)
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
        """Shale share of the solids by the shale log, and 0 where the rock is assumed clean."""
        return np.where(self.assumed_clean, 0, self.shale.vsh)

    def logs_at(self, rows: slice) -> dict[str, Array]:
        """The logs of some of the samples."""
        return {name: log[rows] for name, log in self.logs.items()}
