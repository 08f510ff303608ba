"""Fuchs's workflow: build synthetic rocks, and regress their thermal properties on their logs."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.config import Config
from thermlog.base.errors import ConfigError, suggest
from thermlog.physics.fuchs import (
    MINERAL_STEP,
    POROSITIES,
    POROSITY_STEP,
    RANGES,
    Equation,
    mixtures,
    rock_properties,
)
from thermlog.records.solids import minerals_of

_TRAINING_SHARE = 0.8
_LEAST_ROCKS = 30  # fewer leave too few to fit five slopes and test them
_FUCHS_WATER = {"tc": 0.6, "density": 1.1}  # the brine of the paper's Table 1

Ranges = Mapping[str, tuple[int, int]]  # percent, by mineral and for "porosity"


def all_ranges(group: str, changes: Ranges) -> Ranges:
    """The paper's ranges of minerals and porosity for a rock group, with the user's changes."""
    return {**RANGES[group], "porosity": POROSITIES, **changes}


def build_rocks(group: str, ranges: Ranges, config: Config) -> dict[str, Array]:
    """Logs and thermal properties of every synthetic rock within the ranges, by name.

    The pores hold the paper's brine, unless minerals.water gives another TC or density.
    """
    minerals = minerals_of(config)
    usable = [name for name, each in minerals.items() if not np.isnan(each.u) and name != "water"]
    usable = list(RANGES[group]) if group == "evaporite" else usable
    for name, (low, high) in ranges.items():
        step, most = (MINERAL_STEP, 100)
        if name == "porosity":
            step, most = POROSITY_STEP, 70
        elif name not in usable:
            raise ConfigError(
                f"no range can be set for '{name}'. {suggest(name, [*usable, 'porosity'])}"
            )
        if not 0 <= low <= high <= most or low % step or high % step:
            raise ConfigError(
                f"{name}: a range runs from low to high, in steps of {step} up to {most} %."
            )
    solids = {name: limits for name, limits in ranges.items() if name != "porosity"}
    fractions, (low, high) = mixtures(group, solids), ranges["porosity"]
    porosities = [each / 100 for each in range(low, high + 1, POROSITY_STEP)]
    if (count := len(fractions) * len(porosities)) < _LEAST_ROCKS:
        raise ConfigError(
            f"these ranges make {count} rocks; a fit takes {_LEAST_ROCKS}. Widen them."
        )
    given = config.minerals.get("water")
    brine = {key: getattr(given, key, None) or value for key, value in _FUCHS_WATER.items()}
    water = replace(minerals["water"], tc=brine["tc"], density=brine["density"], nphi=1.05)
    chosen = {name: minerals[name] for name in solids}
    return rock_properties(fractions, chosen, water, porosities)


def refit(
    published: Sequence[Equation], rocks: Mapping[str, Array], seed: int
) -> Iterator[tuple[Equation, dict[str, float]]]:
    """Refit each equation by least squares on 80 % of the rocks; give its errors on the rest.

    The errors are R2, and the mean and standard deviation of the absolute error in percent.
    `from_published_pct` is the mean difference from the published equation, over all rocks. An
    equation whose logs are collinear in these rocks is left out.
    """
    shuffled = np.random.default_rng(seed).permutation(len(rocks["tc"]))
    train, test = (
        {name: values[rows] for name, values in rocks.items()}
        for rows in np.split(shuffled, [round(_TRAINING_SHARE * len(shuffled))])
    )
    for old in published:
        logs = np.column_stack([np.ones(len(train["tc"])), *(train[log] for log in old.slopes)])
        (intercept, *slopes), _, rank, _ = np.linalg.lstsq(logs, train[old.quantity], 1e-9)
        if rank < logs.shape[1]:
            continue
        ranges = {log: (rocks[log].min(), rocks[log].max()) for log in old.ranges}
        new = replace(
            old,
            intercept=intercept,
            slopes=dict(zip(old.slopes, slopes, strict=True)),
            ranges=ranges,
        )
        truth = test[old.quantity]
        residuals = new.predict(test) - truth
        percent = 100 * np.abs(residuals) / truth
        as_published = old.predict(rocks)
        difference = np.abs(new.predict(rocks) - as_published).mean()
        errors = {
            "r2": 1 - np.mean(residuals**2) / truth.var(),
            "mean_pct": percent.mean(),
            "sd_pct": percent.std(),
            "from_published_pct": 100 * difference / as_published.mean(),
        }
        yield replace(new, rms_percent=float(np.sqrt(np.mean(percent**2)))), errors
