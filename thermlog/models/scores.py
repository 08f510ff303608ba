"""How near a model comes to measurements."""

import numpy as np

from thermlog.base.arrays import Array
from thermlog.summaries.core import Score


def scores(predicted: Array, measured: Array) -> Score:
    """Bias, mean error and RMSE of a model, over the points where both TCs are known."""
    known = ~np.isnan(predicted + measured)
    miss, truth = (predicted - measured)[known], measured[known]
    if not known.any():
        return Score(points=0)
    return Score(
        points=int(known.sum()),
        bias=miss.mean(),
        bias_percent=100 * np.mean(miss / truth),
        mean_error_percent=100 * np.mean(np.abs(miss) / truth),
        rmse=np.sqrt(np.mean(miss**2)),
    )
