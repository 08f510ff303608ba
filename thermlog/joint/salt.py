"""Thick salt that has no density log, told by how steadily its sonic reads."""

from collections.abc import Mapping

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, run_edges, running_mean
from thermlog.rock.facies import SEDIMENTS
from thermlog.rock.lithology import RARE_NAME_ODDS, Guide

SALT_DT, SALT_MOST_GR = 222, 35  # us/m, API
# Chalk passes through salt's slowness, but its porosity never holds so still for so long.
_STEADY_DT, _STEADY_LASTS, _STEADY_SHARE = 5, 60, 0.9  # us/m, m, share of those metres
_LOOSE_DT = 25  # us/m off salt's, beyond which a bed is no part of the body


def salt_bodies(logs: Mapping[str, Array], step: float) -> Array:
    """Clean rock around a steady stretch, as far as no log speaks against salt."""
    off, reach = np.abs(logs["dt"] - SALT_DT), max(round(_STEADY_LASTS / 2 / step), 1)
    clean = (logs["gr"] < SALT_MOST_GR) & np.isnan(logs["rhob"]) & np.isnan(logs["nphi"])
    if len(off) < 2 * reach:
        return np.zeros(len(off), bool)
    steady = running_mean(clean & (off < _STEADY_DT), reach) > _STEADY_SHARE
    if not steady.any():
        return steady
    fits = clean & ~(off > _LOOSE_DT)
    edges = run_edges(running_mean(fits, reach) > 0.5)
    return np.asarray(fits & np.repeat(np.logical_or.reduceat(steady, edges[:-1]), np.diff(edges)))


def favouring_salt(guide: Guide, where: Array) -> Guide:
    """As much as a formation's name would."""
    odds = guide.odds.copy()
    odds[SEDIMENTS.index("halite"), where] = RARE_NAME_ODDS
    return replace(guide, odds=odds)
