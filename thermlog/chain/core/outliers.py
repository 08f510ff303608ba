"""Finds core values that neither depth, the model nor the logs explain, such as a mistyped one."""

from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thermlog.base.arrays import Array
from thermlog.base.catalog import P90_SIGMAS

_NEIGHBOURS = 5  # including the point: two may be wrong, and three that agree are a bed
# An outlier is over 4.5 + 20 / n sigmas off, since the scatter of a few points is poorly known. On
# synthetic normal scatter, that rejects a sound point in about one well in a hundred.
_SIGMAS, _SIGMAS_OVER_POINTS = 4.5, 20
_LEAST_RESIDUAL = np.log(1.25)  # a sound plug can differ this much from the metre of rock around it
_MOST_SCATTER_RATIO = 2  # an ordering with more than this times the best one's scatter is ignored


def find_outliers(misfit: Array, rock: Array, orders: Iterable[Array]) -> Array:
    """A mask of the outliers in `misfit`, which is ln(measured / modelled), by Hampel's filter.

    Each point is compared with the median of its neighbours in the same rock. The neighbours are
    found by sorting on each of `orders` in turn: depth, the modelled TC, and each log. A point that
    fits in any of these orderings is kept, so neither a step nor a trend makes outliers.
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
    """The absolute difference between each misfit and the median of its neighbours in `order`."""
    residuals = np.zeros(len(misfit))
    for points in rocks:
        at, size = points[np.argsort(order[points], kind="stable")], min(_NEIGHBOURS, len(points))
        runs = np.sort(sliding_window_view(misfit[at], size))
        medians = (runs[:, (size - 1) // 2] + runs[:, size // 2]) / 2
        nearest = np.clip(np.arange(len(at)) - size // 2, 0, len(runs) - 1)
        residuals[at] = np.abs(misfit[at] - medians[nearest])
    return residuals


def _scatter(residuals: Array) -> Array:
    """The standard deviation that each row of absolute residuals implies, if they are normal.

    It is taken from the 80th percentile, so scatter that a fifth of the points share counts as
    real.
    """
    return np.asarray(np.sort(residuals)[:, int(0.8 * (residuals.shape[1] - 1))] / P90_SIGMAS)
