"""The posterior of docs/joint.md, summed on a grid.

It is written from the page, and shares no code with thermlog. `toml` is the content of
joint.toml, and `variety` is one of its varieties. Logs are named index, rhob, nphi, dt and u.
"""

from typing import NamedTuple

import numpy as np

from thermlog.physics.minerals import MINERALS

CLAY_FRACTION = 0.6
HYDROCARBON_DENSITY = 0.2
MAIN_MINERAL = {"sandstone": "quartz", "shale": "quartz", "limestone": "calcite", "marl": "calcite"}


def main_mineral(variety):
    return MINERALS[MAIN_MINERAL.get(variety["rock"], variety["rock"])]


def trend(variety, depth):
    """Porosity on the trend (2.3)."""
    surface, residual = variety["surface_porosity"], variety["residual_porosity"]
    return residual + (surface - residual) * np.exp(-variety["compaction"] * depth / 1000)


def solids(toml, variety, log, share):
    """What the pore-free solids read (3.1)."""
    name = "density" if log == "rhob" else log
    grain = getattr(main_mineral(variety), name)
    clay, quartz = getattr(MINERALS["clay"], name), getattr(MINERALS["quartz"], name)
    shale = CLAY_FRACTION * clay + (1 - CLAY_FRACTION) * quartz
    if variety["rock"] == "halite" and log == "rhob":
        grain = 2.04
    if variety["rock"] == "coal" and log != "rhob":
        grain = toml["coal"][log]
    if log == "nphi":
        grain, shale = grain + variety.get("nphi_offset", 0), shale + toml["shale"]["nphi_offset"]
    if log == "dt":
        grain, shale = grain * variety.get("dt_factor", 1), shale * toml["shale"]["dt_factor"]
    return (1 - share) * grain + share * shale


def reading(toml, variety, log, porosity, share, depth):
    """What a log reads in a rock (3.2 to 3.4)."""
    if log == "index":
        return share + variety.get("index_offset", 0)
    solid = solids(toml, variety, log, share)
    if log == "dt":
        loose = variety.get("loose_exponent", 0) * np.exp(-depth / toml["sonic"]["loose_depth"])
        unbent = solid / (1 - porosity) ** (variety["sonic_exponent"] + loose)
        p = toml["sonic"]["sharpness"]
        return (unbent**-p + toml["sonic"]["slowest"] ** -p) ** (-1 / p)
    water = variety.get("water_saturation", 1)
    fluid = {"rhob": water + (1 - water) * HYDROCARBON_DENSITY, "nphi": water, "u": 0.96}[log]
    return (1 - porosity) * solid + porosity * fluid


def log_t(toml, x, scale):
    """The logarithm of Student's t, less a constant (2.5)."""
    nu = toml["scatter"]["degrees_of_freedom"]
    return -np.log(scale) - (nu + 1) / 2 * np.log1p((x / scale) ** 2 / nu)


def log_likelihood(toml, variety, logs, porosity, share, depth):
    """The logarithm of equation 4.1, in good hole."""
    scatter, total = toml["scatter"], 0
    for log, value in logs.items():
        expected = reading(toml, variety, log, porosity, share, depth)
        if log == "u":
            high = value > solids(toml, variety, "u", variety["shale"][0])
            scale = scatter["u_high" if high else "u_low"]
            total = total + log_t(toml, value - expected, scale) + np.log(scale)
        else:
            error = np.log(value / expected) if log == "dt" else value - expected
            factor = variety.get("index_factor" if log == "index" else "scatter_factor", 1)
            total = total + log_t(toml, error, scatter[log] * factor)
    return total


class Grid(NamedTuple):
    """The posterior in one variety: the probability of each node, and the ln of the evidence."""

    porosity: np.ndarray
    share: np.ndarray
    probability: np.ndarray
    log_evidence: float

    def mean(self, x):
        return float((self.probability * x).sum())

    def covariance(self, x, y):
        return self.mean((x - self.mean(x)) * (y - self.mean(y)))


def posterior(toml, variety, logs, depth):
    """Equation 4.2 in one variety. Like the page's priors, the grid does not stop at 0 or 1."""
    usual, share_scatter = variety["shale"]
    expected = trend(variety, depth)
    porosity_scatter = variety["porosity_spread"] * (expected + toml["trend"]["floor"])
    # Nodes crowd about the trend, so that the narrow prior of salt is resolved too.
    ends = np.arcsinh((np.array([-0.4, 0.95]) - expected) / porosity_scatter)
    porosity = expected + porosity_scatter * np.sinh(np.linspace(*ends, 301))
    share = usual + share_scatter * np.linspace(-6, 6, 73)
    area = np.outer(np.gradient(porosity), np.gradient(share))
    porosity, share = porosity[:, None], share[None, :]
    log_density = (
        np.log(variety["odds"] / share_scatter)  # (2.1, 2.2)
        - depth / variety.get("soft_depth", np.inf)
        - (share - usual) ** 2 / (2 * share_scatter**2)
        + log_t(toml, porosity - expected, porosity_scatter)  # (2.4)
        + log_likelihood(toml, variety, logs, porosity, share, depth)
    )
    mass = np.exp(log_density - log_density.max()) * area
    return Grid(porosity, share, mass / mass.sum(), log_density.max() + np.log(mass.sum()))


def log_geometric_mean(toml, variety, gamma_ray, porosity, share):
    """The ln TC of saturated rock (8.1, 8.2)."""
    sand = toml["sand"]
    impurity = min(sand["impurity"] + sand["per_api"] * gamma_ray, sand["highest_impurity"])
    silt = np.log(MINERALS["quartz"].tc ** (1 - impurity) * MINERALS["orthoclase"].tc ** impurity)
    clay = np.log(toml["shale"]["across_bedding"] * MINERALS["clay"].tc)
    shale = CLAY_FRACTION * clay + (1 - CLAY_FRACTION) * silt
    grain = silt if variety["rock"] in ("sandstone", "shale") else np.log(main_mineral(variety).tc)
    solid = (1 - share) * grain + share * shale
    return (1 - porosity) * solid + porosity * np.log(MINERALS["water"].tc)
