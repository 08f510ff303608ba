"""The wells' positions as points in km, and the map of heat flow over them (section 4)."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple
from scipy.linalg import cholesky, solve_triangular
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from thermlog.base.arrays import Array
from thermlog.base.notices import Kind, some_of, warn
from thermlog.records.field import Site, Spreads, Surface

_EARTH_RADIUS = 6371  # km
_FAR = 500  # km from the other wells, beyond which a position is likely wrong
_LEAST_GRID = 360  # coordinates that are all smaller are degrees or km, and not m

_MOST_KNOTS = 400  # up to which the process is exact; the time then grows only with the wells
_PER_REACH = 2.146  # so that the correlation is 1/e at the reach
_JITTER = 1e-6  # keeps the correlation matrix of close knots positive definite


def uses_degrees(sites: Sequence[Site]) -> bool:
    """Whether to go by degrees. It is x and y only if more wells have those, on one grid."""
    angles, grid = (np.isfinite(places(sites, each)[:, 0]).sum() for each in (True, False))
    return bool(angles >= grid) or len({site.grid for site in sites} - {""}) > 1


def places(sites: Sequence[Site], in_degrees: bool) -> Array:
    """Three coordinates in km for each site; NaN where it has no position, or has (0, 0).

    Latitude and longitude become a point on the globe, so that no map projection is needed. x and
    y are taken as m.
    """
    pairs = [(s.latitude, s.longitude) if in_degrees else (s.x, s.y) for s in sites]
    one, other = np.array(pairs, float).reshape(-1, 2).T
    if in_degrees:
        north, east = np.radians(one), np.radians(other)
        axes = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
        points = _EARTH_RADIUS * np.column_stack(axes)
    else:
        points = np.column_stack([one, other, 0 * one]) / 1000
    points[np.isnan(one + other) | (one == 0) & (other == 0)] = np.nan
    return np.asarray(points)


def warn_of_positions(sites: Sequence[Site], in_degrees: bool) -> None:
    """Warns of wells with no position, and of positions that can hardly be right."""
    points = places(sites, in_degrees)
    known, names = np.isfinite(points[:, 0]), np.array([site.name for site in sites])
    if not known.all():
        who = f"{some_of(names[~known].tolist(), 4)}" if known.any() else "any well"
        warn(
            Kind.NO_POSITION,
            f"There is no usable position for {who}. Such a well counts as equally near to all "
            "others, and only its own readings move its heat flow from the area's mean.",
            "Give latitude and longitude, or x and y with their crs, in a table of --wells. "
            "A position of 0, 0 counts as missing.",
        )
    if known.sum() < 2:
        return
    if (far := _far_from_the_rest(points[known])).any():
        apart, rest = (some_of(names[known][each].tolist(), 4) for each in (far, ~far))
        warn(
            Kind.POSITION_IN_DOUBT,
            f"Over {_FAR} km from the other wells ({rest}): {apart}.",
            "Check the signs of latitude and longitude, and that they are not swapped.",
        )
    if not in_degrees and 1000 * np.abs(points[known]).max() < _LEAST_GRID:
        warn(
            Kind.POSITION_IN_DOUBT,
            "x and y are taken as m, which puts all the wells in one spot.",
            "If they are degrees, head the columns longitude and latitude.",
        )


def _far_from_the_rest(points: Array) -> Array:
    """Which points lie outside the largest group, in which each is within _FAR km of the next."""
    coarse, cell = np.unique(np.round(points / 20) * 20, axis=0, return_inverse=True)
    tree = KDTree(coarse)
    group = connected_components(tree.sparse_distance_matrix(tree, _FAR))[1][cell.ravel()]
    return np.asarray(group != group[np.bincount(group)[group].argmax()])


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
    return SiteValues(*(each[at] for each in astuple(values)))
