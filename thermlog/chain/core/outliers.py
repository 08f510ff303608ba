"""Finds the core values that nothing in the well accounts for, such as a mistyped one."""

from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thermlog.base.arrays import Array
from thermlog.base.catalog import P90_SIGMAS

_NEIGHBOURS = 5  # with the point itself: two may be wrong, and three that agree are a bed
# An outlier is this many sigmas off, and more among few points, whose scatter is ill known. On
# synthetic normal scatter, that takes a sound point from about one well in a hundred.
_SIGMAS, _SIGMAS_OVER_POINTS = 4.5, 20
_LEAST_RESIDUAL = np.log(1.25)  # a sound plug can differ this much from the metre of rock around it
_MOST_SCATTER_RATIO = (
    2  # an order that leaves this many times the best one's scatter explains nothing
)


def find_outliers(misfit: Array, rock: Array, orders: Iterable[Array]) -> Array:
    """Hampel's filter: a point is set against the median of its neighbours in the same rock.

    They are its neighbours in each of `orders` in turn: depth, the model's TC and the logs. A
    point that suits any of them stays, so neither a step nor a trend makes outliers.
    """
    rocks = [np.flatnonzero(rock == code) for code in set(rock.tolist())]
    residuals = np.array([_residuals(misfit, rocks, order) for order in orders])
    pooled, far = _scatter(residuals), np.zeros(len(misfit), bool)
    sigmas = _SIGMAS + _SIGMAS_OVER_POINTS / len(misfit)
    for at in rocks:
        # A rock may scatter more than the others, but few points cannot show that it does less.
        scatter = np.maximum(_scatter(residuals[:, at]), pooled)
        residual = residuals[scatter <= _MOST_SCATTER_RATIO * scatter.min()][:, at].min(axis=0)
        far[at] = residual > max(sigmas * scatter.min(), _LEAST_RESIDUAL)
    return far


def _residuals(misfit: Array, rocks: Iterable[Array], order: Array) -> Array:
    residuals = np.zeros(len(misfit))
    for points in rocks:
        at, size = points[np.argsort(order[points], kind="stable")], min(_NEIGHBOURS, len(points))
        runs = np.sort(sliding_window_view(misfit[at], size))
        medians = (runs[:, (size - 1) // 2] + runs[:, size // 2]) / 2
        nearest = np.clip(np.arange(len(at)) - size // 2, 0, len(runs) - 1)
        residuals[at] = np.abs(misfit[at] - medians[nearest])
    return residuals


def _scatter(residuals: Array) -> Array:
    """One sigma for each row, from its 80th percentile: what a fifth of the core does is real."""
    return np.asarray(np.sort(residuals)[:, int(0.8 * (residuals.shape[1] - 1))] / P90_SIGMAS)
