"""What would narrow the band: the error of temperature that is left once something is known.

Temperature is linear in some unknowns x, T = J x, and x has the covariance C. If the quantities
H x became known, such as the heat flow or each layer's TC, x would change by K times the surprise:

    K = C H^T (H C H^T)^-1                                           (1)
    sigma^2 = J' C J'^T, where J' = J - J K H                        (2)

C is what the readings have left, so it ties the heat flow to TC. The gains do not add up. One test
with the variance r, at the place itself, leaves

    sigma^2 = v r / (v + r), where v = J C J^T                       (3)
"""

from collections.abc import Mapping

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.catalog import P90_SIGMAS

_JITTER = 1e-10  # of the largest variance in H x, whose rows may repeat each other


def variance_of(rows: Array, covariance: Array) -> Array:
    """The variance J C J^T of each of some quantities, from a row J of derivatives for each."""
    return np.asarray(np.maximum(((rows @ covariance) * rows).sum(axis=1), 0))


def rows_if_known(rows: Array, covariance: Array, known: Array) -> Array:
    """J' of equation 2: the part of each row that the quantities H = `known` do not explain."""
    if len(known) > len(covariance):  # no more rows than unknowns are needed to say the same
        known = np.asarray(np.linalg.qr(known, mode="r"))
    between = covariance @ known.T
    among = known @ between
    among += (_JITTER * among.max() or 1) * np.eye(len(known))
    return np.asarray(rows - rows @ between @ np.linalg.solve(among, known))


def after_test(variance: Array, of_test: Array | float) -> Array:
    """The variance in K^2 that one reading with the variance `of_test` leaves (equation 3)."""
    return np.asarray(variance * of_test / (variance + of_test))


def widths(variances: Mapping[str, Array]) -> dict[str, Array]:
    """P90 - P10 in K for each variance in K^2."""
    return {name: 2 * P90_SIGMAS * np.sqrt(each) for name, each in variances.items()}
