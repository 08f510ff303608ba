"""The map of heat flow: a Gaussian process in position, written as weights on knots (section 4)."""

import numpy as np
from msgspec import Struct
from scipy.linalg import cholesky, solve_triangular
from scipy.spatial.distance import cdist

from thermlog.base.arrays import Array
from thermlog.records.field import Spreads, Surface

_MOST_KNOTS = 400  # up to which the process is exact; the time then grows only with the wells
_PER_REACH = 2.146  # so that the correlation is 1/e at the reach
_JITTER = 1e-6  # keeps the correlation matrix of close knots positive definite


class SiteValues(Struct, frozen=True):
    """The posterior of u, the map's part of ln q, at each of some places."""

    mean: Array
    variance: Array
    covariance: Array  # with each shared unknown
    unmapped: Array  # the variance of ln q that is each place's own (eq. 4.3)


def choose_knots(places: Array) -> Array:
    """The distinct known positions, or as many as may be, each the farthest from those before."""
    points = np.unique(places[~np.isnan(places[:, 0])], axis=0)
    if len(points) <= _MOST_KNOTS:
        return points
    chosen, distance = [0], np.full(len(points), np.inf)
    while len(chosen) < _MOST_KNOTS:
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
        chosen.append(int(distance.argmax()))
    return np.asarray(points[chosen])


def _correlation(these: Array, those: Array, reach: float) -> Array:
    """Eq. 4.1. Conduction smooths heat flow, so the map has no kinks."""
    apart = _PER_REACH * cdist(these, those) / reach
    return np.asarray((1 + apart) * np.exp(-apart))


def basis(knots: Array, places: Array, reach: float) -> Array:
    """A row for each place, such that two rows' product is their correlation (eq. 4.2).

    A place with no position has a row of zeros.
    """
    if not len(knots):
        return np.zeros((len(places), 0))
    root = cholesky(_correlation(knots, knots, reach) + _JITTER * np.eye(len(knots)), lower=True)
    correlation = np.nan_to_num(_correlation(knots, places, reach))
    return np.asarray(solve_triangular(root, correlation, lower=True).T)


def unmapped_variance(rows: Array, spreads: Spreads) -> Array:
    """The variance of ln q that the knots do not carry, at places with these rows (eq. 4.3)."""
    left = np.maximum(1 - (rows**2).sum(axis=1), 0)
    return np.asarray(spreads.local**2 + spreads.spread**2 * left)


def site_values(surface: Surface, rows: Array) -> SiteValues:
    """The posterior of the map at places with these rows of `basis`."""
    knots, scaled = len(surface.knots), surface.spreads.spread * rows
    root = scaled @ surface.root[:, :knots].T
    return SiteValues(
        mean=scaled @ surface.mean[:knots],
        variance=(root**2).sum(axis=1),
        covariance=root @ surface.root[:, knots:],
        unmapped=unmapped_variance(rows, surface.spreads),
    )


def shared_values(surface: Surface) -> tuple[Array, Array]:
    """The posterior mean and covariance of the shared unknowns."""
    root = surface.root[:, len(surface.knots) :]
    return surface.mean[len(surface.knots) :], root.T @ root


def one_site(values: SiteValues, at: int) -> SiteValues:
    """The values at one of the places."""
    return SiteValues(
        values.mean[at], values.variance[at], values.covariance[at], values.unmapped[at]
    )
