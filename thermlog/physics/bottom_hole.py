"""Corrections for the cooling of a hole by its mud. Vertical depth in m, results in K or degC.

The constants were read second-hand. Harrison's and Kehle's were fitted in the United States.
"""

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.units import FOOT

UNCORRECTED_BIAS = 15  # K; a bottom-hole temperature often reads 10 to 20 K low


def horner(
    temperature: Array, shut_in: Array, circulation: Array, error: Array
) -> tuple[float, float]:
    """Formation temperature Tf from readings at one depth, and its standard deviation.

    The line T = Tf - m ln((tc + dt)/dt) is fitted by weighted least squares, so Tf = sum(c T) and
    its variance is sum((c error)^2). That is scaled up where the readings scatter about the line by
    more than their errors. Both are NaN unless the readings warm with time.
    """
    time = np.log1p(circulation / shut_in)
    if np.ptp(time) < 1e-6:
        return np.nan, np.nan
    line, covariance = np.polyfit(time, temperature, 1, w=1 / error, cov="unscaled")
    if line[0] > -1e-6:
        return np.nan, np.nan
    scatter = np.sum(((temperature - np.polyval(line, time)) / error) ** 2) / max(len(time) - 2, 1)
    return float(line[1]), float(np.sqrt(covariance[1, 1] * max(scatter, 1)))


def harrison(depth: Array) -> Array:
    """K to add to a bottom-hole temperature (Harrison et al. 1983).

    The polynomial is zero at 1044 m and peaks at 3895 m. It is held at those values beyond them.
    """
    rise = np.polyval([-2.344936959e-6, 0.01826842109, -16.51213476], np.minimum(depth, 3895))
    return np.asarray(np.maximum(rise, 0))


def kehle(depth: Array) -> Array:
    """K to add to a bottom-hole temperature (Kehle et al. 1970).

    The polynomial is in degF and ft. It is held at zero near the surface, and at its peak below
    3680 m.
    """
    feet = np.minimum(depth, 3680) / FOOT
    return np.asarray(
        np.maximum(np.polyval([-8.819e-12, -2.143e-8, 4.375e-3, -1.018], feet), 0) / 1.8
    )
