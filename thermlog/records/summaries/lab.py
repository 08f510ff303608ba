"""The JSON of the `lab` commands."""

from msgspec import UNSET, UnsetType

from thermlog.records.summaries.base import Records, Summary, Warnings

ByStateAndModel = dict[str, dict[str, float]]


class LabSummary(Summary, frozen=True, kw_only=True):
    """The fields shared by the commands that read a laboratory table.

    They are keyword-only, which puts them last in the struct and so in the JSON.
    """

    output: str | None = None
    columns_not_used: tuple[str, ...] = ()
    warnings: Warnings = []
    warning_records: Records = ()


class Plug(Summary, frozen=True):
    """One plug's porosity (v/v), Biot's coefficient, and TC in W/(m K), dry and saturated."""

    sample: str
    rock: str
    porosity: float
    biot: float
    dry: dict[str, float]  # the measured TC, each model's, and the bounds
    saturated: dict[str, float]


class PlugSummary(LabSummary, frozen=True):
    """Each model's errors against the measured TC of plugs, by state, and the plugs themselves."""

    rmse: ByStateAndModel
    bias: ByStateAndModel
    mean_error_percent: ByStateAndModel
    points: ByStateAndModel
    plugs: list[Plug]


class BiotFit(LabSummary, frozen=True):
    """A line fitted to give Biot's coefficient from DELTA, and the config lines that apply it."""

    slope: float
    intercept: float
    rmse: float
    points: int
    config: list[str]


class GasPoints(Summary, frozen=True):
    """The gas-flow measurements on one sample, and which of them the fit used."""

    pressure_mpa: list[float]
    gas_md: list[float]
    reynolds: list[float]
    used: list[bool]


class PoreSizes(Summary, frozen=True):
    """Pore sizes from NMR in um, small to large, and the cumulative permeability in mD."""

    pore_um: list[float]
    summed_md: list[float]


class Permeability(Summary, frozen=True):
    """A sample's permeability, in m2 and in mD."""

    sample: str
    k_m2: float
    k_md: float


class Klinkenberg(Permeability, frozen=True):
    """Permeability corrected for gas slip, with Klinkenberg's slip factor `b_mpa`."""

    b_mpa: float
    points: int
    screened_out: int
    data: GasPoints


class Kozeny(Permeability, frozen=True):
    """Permeability by Kozeny's equation.

    `c_m` is Kozeny's factor from porosity, and `c_measured` the one that the measurement implies.
    """

    c_m: float
    measured_md: float
    c_measured: float


class Nmr(Permeability, frozen=True):
    """Permeability from an NMR T2 distribution, and the pore size that controls the flow."""

    porosity: float
    measured_md: float
    controlling_pore_um: float
    data: PoreSizes


class FlowSummary(LabSummary, frozen=True):
    """The permeability of the samples, by each method that their table has the data for."""

    klinkenberg: list[Klinkenberg] | UnsetType
    kozeny: list[Kozeny] | UnsetType
    nmr: list[Nmr] | UnsetType


class Peaks(Summary, frozen=True):
    """The mean effective stress p and the deviatoric stress q at failure in each test, in MPa."""

    p_mpa: list[float]
    q_mpa: list[float]


class FailureLine(Summary, frozen=True):
    """The line q = slope x p + intercept through a series of tests, and its Mohr-Coulomb form."""

    series: str
    friction_angle_deg: float
    cohesion_mpa: float
    slope: float
    intercept_mpa: float
    tests: int
    data: Peaks


class StrengthSummary(LabSummary, frozen=True):
    """The failure line of each series of strength tests."""

    series: list[FailureLine]
    friction_angle_deg: float | UnsetType = UNSET  # where there is one series
    cohesion_mpa: float | UnsetType = UNSET


class RefitSummary(Summary, frozen=True):
    """Fuchs's equations, fitted anew to synthetic rocks of one group."""

    group: str
    rocks: int
    seed: int
    ranges_percent: dict[str, tuple[int, int]]
    tc_from_published_pct: float
    equations: dict[str, dict[str, float]]  # intercept, slopes and errors
    output: str
    warnings: Warnings
    warning_records: Records
