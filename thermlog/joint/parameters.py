"""The parameters of the joint estimate, as data/joint.toml states and explains them."""

import tomllib
from functools import cache

import msgspec
import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.log_kinds import DATA


class _Part(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    source: str


class Scatter(_Part, frozen=True):
    tail: float
    index: float
    rhob: float
    nphi: float
    dt: float
    u_low: float
    u_high: float
    porosity: float
    bad_hole: float


class Shale(_Part, frozen=True):
    nphi: float
    dt: float
    across: float


class Sand(_Part, frozen=True):
    impurity: float
    per_api: float
    most: float
    usual_api: float


class Contacts(_Part, frozen=True):
    weight: float
    sonic_within: float


class Sonic(_Part, frozen=True):
    slowest: float
    sharpness: float


class Trend(_Part, frozen=True):
    reach: float
    focus: float
    evidence: float
    least: float
    most: float
    floor: float


class Coal(_Part, frozen=True):
    nphi: float
    dt: float
    u: float
    logs: int
    slower: float
    around: float
    reads: dict[str, tuple[float, float]]


class Variety(_Part, frozen=True):
    rock: str
    odds: float
    shale: tuple[float, float]
    surface: float
    residual: float
    compaction: float
    spread: float
    exponent: float
    error: float
    index: float = 0
    nphi: float = 0
    dt: float = 1
    water: float = 1
    loose: float = 1


class Parameters(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    scatter: Scatter
    shale: Shale
    sand: Sand
    contacts: Contacts
    sonic: Sonic
    trend: Trend
    coal: Coal
    variety: tuple[Variety, ...]


@cache
def parameters() -> Parameters:
    return msgspec.convert(tomllib.loads((DATA / "joint.toml").read_text("utf-8")), Parameters)


def single(values: object) -> Array:
    """Single precision is ample here, and twice as fast."""
    return np.asarray(values, np.float32)
