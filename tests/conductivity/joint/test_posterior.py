"""The fit of the joint estimate, against the posterior that brute_force.py sums on a grid.

The logs are synthetic: each variety of joint.toml in turn, a little off its priors, with errors.
"""

import tomllib

import numpy as np
import pytest
from conductivity.joint import brute_force
from msgspec import convert

from thermlog.base.config import build_config
from thermlog.base.log_kinds import DATA
from thermlog.conductivity.joint.fit import fit_varieties
from thermlog.conductivity.joint.mixing import log_conductivity
from thermlog.conductivity.joint.parameters import JointParameters
from thermlog.conductivity.joint.readings import Readings
from thermlog.conductivity.joint.varieties import Varieties
from thermlog.conductivity.rock.samples import Fluid
from thermlog.records.solids import KnownSolids

SUITES = [
    ("index", "rhob", "nphi", "dt", "u"),
    ("index", "rhob", "nphi"),
    ("index", "dt"),
    ("index",),
    ("rhob",),
    ("nphi",),
]
ERRORS = {"index": -0.04, "rhob": 0.01, "nphi": 0.01, "dt": -4, "u": 0.5}
# Depth in m, and how far porosity and shale share lie off their priors, in units of the scatter.
ROCKS = [(1000, -0.5, 0.7), (3000, 0.7, -0.3)]
GAMMA_RAY = 40
GAUSSIAN = 1000  # degrees of freedom at which Student's t is as good as normal
RIVAL_ODDS = 20  # beyond which the odds between two varieties hardly matter
RIVAL_MISFIT = 2  # in units of the scatter
# The last section of docs/joint.md sums up what was measured.
TOLERANCES = {
    # The fit less the grid's mean, in the grid's standard deviations.
    "porosity": {"normal": (-0.15, 0.15), "heavy tails": (-0.25, 0.25)},
    "shale": {"normal": (-0.15, 0.15), "heavy tails": (-0.25, 0.25)},
    # The grid's variance over the fit's. A lone t with 4 degrees of freedom gives 2.5.
    "porosity_variance": {"normal": (0.85, 1.2), "heavy tails": (0.9, 2.7)},
    "shale_variance": {"normal": (0.85, 1.2), "heavy tails": (0.9, 2.7)},
    "tc_variance": {"normal": (0.85, 1.2), "heavy tails": (0.9, 2.7)},
    # The fit's less the grid's.
    "correlation": {"normal": (-0.03, 0.03), "heavy tails": (-0.2, 0.2)},
    "evidence": {"normal": (-0.1, 0.1), "heavy tails": (-0.6, 0.6)},
}
CONFIG = {
    "shale": {"clay_fraction": brute_force.CLAY_FRACTION},
    "porosity": {"hydrocarbon_density": brute_force.HYDROCARBON_DENSITY},
}


def synthetic_logs(toml, variety, suite, depth, porosity_off, share_off):
    trend = brute_force.trend(variety, depth)
    porosity = trend + porosity_off * variety["porosity_spread"] * (trend + toml["trend"]["floor"])
    share = variety["shale"][0] + share_off * variety["shale"][1]
    rock = max(porosity, 0), max(share, 0), depth
    return {log: brute_force.reading(toml, variety, log, *rock) + ERRORS[log] for log in suite}


def fitted(toml, logs, depth):
    """What thermlog makes of one sample: the fit, and the variance of ln TC."""
    given = {"gr": GAMMA_RAY, **logs}
    if "u" in logs:
        given["pef"] = logs["u"] * 1.0704 / (logs["rhob"] + 0.1883)
    names = ("index", "gr", "rhob", "nphi", "dt", "pef", "rt", "phit")
    arrays = {name: np.array([given.get(name, np.nan)], float) for name in names}
    index, no = arrays.pop("index"), np.array([False])
    none = np.array([np.nan])
    readings = Readings(
        arrays,
        KnownSolids({}, none),
        index,
        index,
        assumed_clean=no,
        bad_hole=no,
        may_be_coal=~no,
        named=0 * no,
        burial=np.array([depth], float),
        by_sp=no,
        factor=none,
    )
    varieties, water = (
        Varieties(build_config(CONFIG), convert(toml, JointParameters)),
        Fluid(1.0, 2.25, np.nan),
    )
    fit = fit_varieties(varieties, readings, water, np.array([depth], float))
    return fit, log_conductivity(varieties, fit, readings, water)[1]


def departures(toml, row, logs, depth):
    """How far the fit lies from the grid, in the variety of this row, as TOLERANCES names them."""
    variety, (fit, tc_variance) = toml["variety"][row], fitted(toml, logs, depth)
    grid, at = brute_force.posterior(toml, variety, logs, depth), (row, 0)
    phi, share = grid.porosity, grid.share
    phi_variance, share_variance = grid.covariance(phi, phi), grid.covariance(share, share)
    phi_mean = np.clip(grid.mean(phi), 0, variety.get("highest_porosity", 0.85))
    correlation = fit.covariance / np.sqrt(fit.porosity_variance * fit.shale_variance)
    grid_correlation = grid.covariance(phi, share) / np.sqrt(phi_variance * share_variance)
    log_tc = brute_force.log_geometric_mean(toml, variety, GAMMA_RAY, phi, share)
    found = {
        "porosity": (fit.porosity[at] - phi_mean) / np.sqrt(phi_variance),
        "shale": (fit.shale[at] - np.clip(grid.mean(share), 0, 1)) / np.sqrt(share_variance),
        "porosity_variance": phi_variance / fit.porosity_variance[at],
        "shale_variance": share_variance / fit.shale_variance[at],
        "correlation": correlation[at] - grid_correlation,
        "tc_variance": grid.covariance(log_tc, log_tc)
        / (tc_variance[at] - variety["tc_error"] ** 2),
    }
    # Evidence is known less a constant, so it is taken against the likeliest other variety.
    # Laplace's method needs one peak inside the limits, so that variety must fit the logs.
    evidence = fit.evidence[:, 0]
    rival = next(other for other in np.argsort(-evidence) if other != row)
    rival_grid = brute_force.posterior(toml, toml["variety"][rival], logs, depth)
    lead = grid.log_evidence - rival_grid.log_evidence
    both_fit = (fit.porosity[[row, rival]] > 0) & (fit.misfit[[row, rival]] < RIVAL_MISFIT**2)
    if both_fit.all() and abs(lead) < np.log(RIVAL_ODDS):
        found["evidence"] = evidence[row] - evidence[rival] - lead
    return found


@pytest.fixture(scope="module", params=["heavy tails", "normal"])
def compared(request):
    """The kind of errors, and the departures for every variety, suite of logs and rock."""
    toml = tomllib.loads((DATA / "joint.toml").read_text("utf-8"))
    if request.param == "normal":
        toml["scatter"]["degrees_of_freedom"] = GAUSSIAN
    return request.param, {
        (variety["rock"], row, suite, rock): departures(
            toml, row, synthetic_logs(toml, variety, suite, *rock), depth=rock[0]
        )
        for row, variety in enumerate(toml["variety"])
        for suite in SUITES
        for rock in ROCKS
    }


@pytest.mark.parametrize("quantity", TOLERANCES)
def test_the_fit_agrees_with_the_grid(compared, quantity):
    errors, cases = compared
    low, high = TOLERANCES[quantity][errors]
    found = {case: each[quantity] for case, each in cases.items() if quantity in each}
    assert len(found) > len(cases) / 4
    assert {case: value for case, value in found.items() if not low < value < high} == {}
