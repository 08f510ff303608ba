"""Section 6: how far the well's own porosity shifts the compaction trend.

Uplifted rock is tighter than its depth suggests, and overpressured rock is looser. Both act as a
shift in the depth of burial.
"""

import numpy as np

from thermlog.base.arrays import Array, cell_edges, first_known
from thermlog.joint.fit import VarietyFit, fit_varieties
from thermlog.joint.parameters import parameters
from thermlog.joint.priors import Varieties
from thermlog.joint.readings import POROSITY_LOGS, Readings
from thermlog.rock.inputs import ChainInputs
from thermlog.rock.samples import pore_fluid


def effective_burial(inputs: ChainInputs, readings: Readings, rock_odds: Array) -> Array:
    """The depth in m at which the trend gives this well's porosity (eqs. 6.1 to 6.3).

    It comes from a first fit of some of the samples. `rock_odds` has a row for each rock, with
    the factor F_r of eq. 7.2: what the config and the tops say of it.
    """
    trend, metres, burial = parameters().trend, inputs.metres, inputs.burial
    upper, lower = cell_edges(metres)
    stride = max(len(metres) // trend.samples + 1, int(trend.least_step / inputs.step))
    has_log = ~np.isnan(first_known(*(readings.logs[name] for name in POROSITY_LOGS)))
    shift, weight = np.zeros((2, len(metres)))
    for zone in inputs.joint_zones:
        # The stride counts logged samples, or it could miss a log that lies on every second row.
        logged = zone.rows.start + np.flatnonzero(has_log[zone.rows])
        if (rows := logged[::stride]).size:
            varieties = Varieties(zone.config)
            fluid = pore_fluid(zone.config, metres[rows], varieties.grains)
            fit = fit_varieties(varieties, readings.at(rows), fluid, burial[rows])
            odds = fit.odds * rock_odds[:, rows][varieties.rock - 1]
            probability = odds / odds.sum(axis=0)
            shift[rows], per_metre = _sample_shift(varieties, fit, probability, burial[rows])
            starts = np.arange(0, len(logged), stride)
            weight[rows] = per_metre * np.add.reduceat(lower[logged] - upper[logged], starts)
    if not (used := np.flatnonzero(weight)).size:
        return burial
    return np.asarray(burial + _smooth_shift(burial, burial[used], shift[used], weight[used]))


def _sample_shift(
    varieties: Varieties, fit: VarietyFit, probability: Array, burial: Array
) -> tuple[Array, Array]:
    """The shift in m that explains each sample's porosity (eq. 6.1), and its weight (eq. 6.2)."""
    trend, residual = parameters().trend, varieties.residual_porosity
    left = np.maximum(fit.porosity - residual, trend.least_excess)
    compactable = np.maximum(varieties.surface_porosity - residual, trend.least_excess)
    compaction = np.where(varieties.compaction > 0, varieties.compaction, 1)
    depth_on_trend = -np.log(left / compactable) / compaction
    shift = np.clip(depth_on_trend - np.maximum(burial, 0), *trend.shift_range)
    # Rock that was cemented early, or has lost its pores, says little about its burial.
    usual = varieties.trend_porosity(burial)
    loss_per_km = (usual - residual) / (usual + trend.floor) * 1000 * varieties.compaction
    weights = probability * (loss_per_km / varieties.porosity_spread) ** 2
    weight = weights.sum(axis=0)
    return (weights * shift).sum(axis=0) / np.maximum(weight, 1e-12), weight


def _smooth_shift(burial: Array, sample_burial: Array, shift: Array, weight: Array) -> Array:
    """The shift in m at every depth, from the nearest samples and fading far from any (eq. 6.3)."""
    trend = parameters().trend
    nodes = np.linspace(burial.min(), burial.max(), trend.nodes)
    distance = np.abs(nodes[:, None] - sample_burial)
    kernel = weight / (1 + (distance / trend.focus) ** 2) ** 2
    mean = (kernel * np.exp(-distance / trend.reach)) @ shift / kernel.sum(axis=1)
    trust = weight.sum() / (weight.sum() + trend.prior_weight)
    return np.asarray(trust * np.interp(burial, nodes, mean))
