"""The odds of each sedimentary rock by the facies of data/facies.csv, for the published models."""

import csv
import tomllib
from collections.abc import Mapping
from functools import cache

import numpy as np
from msgspec import Struct, convert

from thermlog.base.arrays import Array, one_if_even, running_mean
from thermlog.base.catalog import SEDIMENTS
from thermlog.base.log_kinds import DATA
from thermlog.conductivity.joint.context import (
    CARBONATE_ROWS,
    carbonate_odds,
    in_package,
    likeliest_rock,
    normalised,
    potash_as_coal,
    prior_factor,
    sand_odds,
    with_named_rocks,
)
from thermlog.conductivity.joint.parameters import ContextParameters
from thermlog.conductivity.rock.interpretation import ChainInputs, RockTypes

_FEATURES = ("index", "rhob", "nphi", "dt", "pef")
_ROWS_AT_ONCE = 2048  # keeps the arrays with a row for each facies in the processor's cache
_FARTHEST = 5**2  # standard deviations, squared, beyond which a sample is no known rock
_TAIL = 8  # degrees of freedom: one odd log must not overrule all the others
# Limits of the gamma-ray index. Below the sand line it hints at carbonate, but too weakly to
# stand alone; far above the shale line it is uranium.
_LEAST_INDEX, _LEAST_INDEX_ALONE, _MOST_INDEX = -0.3, 0.05, 1.2
_WET_RT, _WET_COAL_ODDS = 2, 1e-3  # light and conductive is a washout


class _Facies(Struct, frozen=True):
    """A row for each facies, and in the matrices a column for each feature."""

    rock: Array
    weight: Array
    mean: Array
    change: Array
    scatter: Array


def classify_by_facies(inputs: ChainInputs) -> tuple[RockTypes, Array]:
    """The rock types for the published models, and where the logs resemble no known rock."""
    prior, step, table = inputs.lithology, inputs.step, facies_context()
    odds, has_log, unknown = rock_likelihoods(inputs.logs, inputs.shale.index)
    usual = np.bincount(_facies().rock, _facies().weight) / _facies().weight.sum()
    likelihood, odds = (odds + 1e-12) / usual[:, None], (odds + 1e-12) * prior.allowed
    odds[CARBONATE_ROWS] *= carbonate_odds(inputs.logs, prior.is_described, step, table)

    def probability_from(weights: Array) -> Array:
        own = in_package(weights, has_log, step, table)
        smoothed = running_mean(own, round(table.tool_reach / step))
        return np.asarray(normalised(smoothed * (weights > 0)) * has_log)

    probability = probability_from(odds * prior_factor(prior, usual, table))
    code = likeliest_rock(probability, prior.allowed, has_log, step, table)
    unnamed = prior.named == 0
    rocks = with_named_rocks(
        prior, code, probability * unnamed, likelihood, has_log, lambda: probability_from(odds)
    )
    return rocks, (unknown | potash_as_coal(rocks.code, step, table)) & unnamed


@cache
def facies_context() -> ContextParameters:
    """How the facies lean on the beds around them, from data/facies.toml."""
    table = tomllib.loads((DATA / "facies.toml").read_text("utf-8"))
    return convert(table["context"], ContextParameters)


@cache
def _facies() -> _Facies:
    lines = (DATA / "facies.csv").read_text("utf-8").splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))

    def matrix(suffix: str) -> Array:
        return np.array([[float(row.get(name + suffix, 0)) for name in _FEATURES] for row in rows])

    mean = matrix("")
    mean[:, _FEATURES.index("dt")] = np.log(mean[:, _FEATURES.index("dt")])
    return _Facies(
        np.array([SEDIMENTS.index(row["rock"]) for row in rows]),
        np.array([float(row["weight"]) for row in rows]),
        mean,
        matrix("_change"),
        matrix("_scatter"),
    )


def rock_likelihoods(logs: Mapping[str, Array], index: Array) -> tuple[Array, Array, Array]:
    """The odds, with a row for each of SEDIMENTS; where there is a log; and where no facies fits.

    A facies is a straight line in the space of the logs, along which porosity varies, with scatter
    about it. A missing log is left out of the distance to that line. `index` is the shale index.
    """
    readings = np.array([index, logs["rhob"], logs["nphi"], np.log(logs["dt"]), logs["pef"]])
    alone = np.isnan(readings[1:4]).all(axis=0)
    readings[0] = np.clip(index, np.where(alone, _LEAST_INDEX_ALONE, _LEAST_INDEX), _MOST_INDEX)
    pieces = np.split(readings, range(_ROWS_AT_ONCE, len(index), _ROWS_AT_ONCE), axis=1)
    by_rock, nearest = map(np.hstack, zip(*map(_weights, pieces), strict=True))
    by_rock[SEDIMENTS.index("sandstone")] *= sand_odds(logs, facies_context())
    by_rock[SEDIMENTS.index("coal"), logs["rt"] < _WET_RT] *= _WET_COAL_ODDS
    return by_rock / by_rock.sum(axis=0), ~np.isnan(readings[:4]).all(axis=0), nearest > _FARTHEST


def _weights(readings: Array) -> tuple[Array, Array]:
    """The odds of each rock by Student's t, and the squared distance to the nearest facies."""
    facies, known = _facies(), ~np.isnan(readings)
    present, values = one_if_even(known).astype(float), np.where(known, readings, 0)
    precision = facies.scatter**-2
    mean, change = facies.mean, facies.change
    squares = (
        precision @ values**2 - 2 * (precision * mean) @ values + (precision * mean**2) @ present
    )
    along = (precision * change) @ values - (precision * change * mean) @ present
    spread = 1 + (precision * change**2) @ present
    distance = squares - along**2 / spread
    width = np.log(facies.scatter) @ present + np.log(spread) / 2
    # Not log1p, which takes up to five times as long where the processor lacks AVX-512.
    fit = -(_TAIL + present.sum(axis=0)) / 2 * np.log(1 + np.maximum(distance, 0) / _TAIL) - width
    weights = facies.weight[:, None] * np.exp(fit)
    return (facies.rock == np.arange(len(SEDIMENTS))[:, None]) @ weights, distance.min(axis=0)
