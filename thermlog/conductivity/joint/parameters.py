"""The parameters of the joint estimate, typed. data/joint.toml gives each its unit and source."""

import tomllib
from functools import cache

import msgspec
import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.catalog import SEDIMENTS
from thermlog.base.log_kinds import DATA


class _Sourced(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    source: str


class ReadingParameters(_Sourced, frozen=True):
    index_range: tuple[float, float]
    washout_reach: float
    caliper_within: float
    caliper_over: float


class CoalParameters(_Sourced, frozen=True):
    nphi: float
    dt: float
    u: float
    least_logs: int
    ranges: dict[str, tuple[float, float]]
    slower: float
    reach: float


class ShaleParameters(_Sourced, frozen=True):
    nphi_offset: float
    dt_factor: float
    across_bedding: float


class SonicParameters(_Sourced, frozen=True):
    slowest: float
    sharpness: float
    near_slowest: float
    loose_depth: float


class ElectricParameters(_Sourced, frozen=True):
    sp_scatter: float
    sp_porosity: float
    rw: float
    halving_depth: float
    clean_factor: float
    exponent: float
    shale_scatter: float
    clean_scatter: float
    resistive_factor: float
    range: tuple[float, float]


class ScatterParameters(_Sourced, frozen=True):
    degrees_of_freedom: float
    index: float
    rhob: float
    nphi: float
    dt: float
    u_low: float
    u_high: float
    porosity: float
    bad_hole: float


class FitParameters(_Sourced, frozen=True):
    least_contrast: float
    rounds: int
    spoiled_misfit: float
    agreeing_misfit: float
    mud_slowness: float
    highest_misfit: float
    unknown_misfit: float
    least_evidence: float


class TrendParameters(_Sourced, frozen=True):
    floor: float
    land_factor: float
    least_excess: float
    shift_range: tuple[float, float]
    focus: float
    reach: float
    prior_weight: float
    samples: int
    least_step: float
    nodes: int


class StreakParameters(Struct, frozen=True, forbid_unknown_fields=True):
    reach: float
    denser: float
    faster: float
    least_hardness: float
    most_steps: float
    odds: float
    host_density: float
    anhydrite_density: float


class BodyParameters(Struct, frozen=True, forbid_unknown_fields=True):
    reaches: tuple[float, ...]
    clean_gr: float
    consolidated_dt: float
    least_share: float
    share_range: float
    odds: float
    quartz_crossover: float
    any_rock_reach: float = 0


class ContextParameters(Struct, frozen=True, forbid_unknown_fields=True):
    """The table [context] of data/joint.toml or data/facies.toml, which explain each key."""

    source: str
    name_odds: float
    evaporite_name_odds: float
    trust: float
    quiet_gr: float
    quiet_sand_odds: float
    package_reach: float
    stranger_odds: float
    tool_reach: float
    thinnest_bed: float
    salt_share: float
    streak: StreakParameters
    body: BodyParameters


class FormationParameters(_Sourced, frozen=True):
    lean: float
    lean_with_neutron: float


class SaltParameters(_Sourced, frozen=True):
    highest_gr: float
    highest_rescaled_gr: float
    steady_within: float
    steady_length: float
    steady_share: float
    body_within: float
    body_share: float


class SandParameters(_Sourced, frozen=True):
    impurity: float
    per_api: float
    highest_impurity: float
    usual_api: float
    lightest: float


class ContactParameters(_Sourced, frozen=True):
    weight: float
    sonic_within: float


class BandParameters(_Sourced, frozen=True):
    dry_error: float
    shale_error: float
    limestone_error: float
    possible: float
    plausible: float
    rival: float
    rival_factor: float
    overruled_factor: float
    distinct: tuple[str, ...]


class OverburdenParameters(_Sourced, frozen=True):
    matched_length: float
    least_porosity: float
    highest_porosity: float


class BeddingParameters(_Sourced, frozen=True):
    full_shale: float
    settled_porosity: float


class Variety(_Sourced, frozen=True):
    rock: str
    odds: float
    shale: tuple[float, float]
    surface_porosity: float
    residual_porosity: float
    compaction: float
    porosity_spread: float
    sonic_exponent: float
    tc_error: float
    highest_porosity: float = 0.85
    loose_exponent: float = 0
    soft_depth: float = np.inf
    index_offset: float = 0
    index_factor: float = 1
    nphi_offset: float = 0
    dt_factor: float = 1
    water_saturation: float = 1
    scatter_factor: float = 1
    named_spread: float = 0


class JointParameters(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    readings: ReadingParameters
    coal: CoalParameters
    shale: ShaleParameters
    sonic: SonicParameters
    electric: ElectricParameters
    scatter: ScatterParameters
    fit: FitParameters
    trend: TrendParameters
    context: ContextParameters
    formation: FormationParameters
    salt: SaltParameters
    sand: SandParameters
    contacts: ContactParameters
    band: BandParameters
    overburden: OverburdenParameters
    bedding: BeddingParameters
    variety: tuple[Variety, ...]

    @property
    def usual_shares(self) -> Array:
        """The probability of each of SEDIMENTS where nothing is known, below the depth of ooze.

        Coal is beside the total, since its odds hold only where the logs allow it.
        """
        firm = [each for each in self.variety if each.soft_depth == np.inf]
        odds = np.array([sum(v.odds for v in firm if v.rock == rock) for rock in SEDIMENTS])
        return np.asarray(odds / odds[np.not_equal(SEDIMENTS, "coal")].sum())


@cache
def default_parameters() -> JointParameters:
    """The contents of data/joint.toml, read once."""
    table = tomllib.loads((DATA / "joint.toml").read_text("utf-8"))
    return msgspec.convert(table, JointParameters)


def single(values: object) -> Array:
    """The values in single precision, which is ample here and twice as fast."""
    return np.asarray(values, np.float32)
