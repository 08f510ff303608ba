"""Orlander et al. (2018), Thermal conductivity of sandstones from Biot's coefficient.

Geophysics 83(5), D173-D185, doi:10.1190/geo2017-0551.1.
Table 2's shear velocities of plugs B2 and B3 disagree with Table 3, which is used.
"""

from collections.abc import Sequence

import numpy as np

from thermlog.base.arrays import Array, Values


def shielding_factor(porosity: Values) -> Array:
    """c_M, the share of the pores open to flow in one direction (eq. 4). Porosity 0 to 0.96.

    >>> float(shielding_factor(0.2).round(6))
    0.207011
    """
    angle = np.arccos(porosity * 64 / np.pi**3 - 1) / 3 + 4 * np.pi / 3
    return np.asarray(1 / (4 * np.cos(angle) + 4))


def suspended_solids(solids: Sequence[tuple[Values, Values]]) -> tuple[Array, Array]:
    """Volume and TC of several suspended solids, given as (share of the bulk, W/(m K)).

    The printed eq. 8 adds conductivities. The solids lie in series, so their resistances add.
    """
    volume = np.asarray(sum(share for share, _ in solids))
    resistance = np.asarray(sum(share / tc for share, tc in solids))
    return volume, np.where(volume > 0, volume / np.maximum(resistance, 1e-300), 1.0)


def orlander(
    porosity: Values,
    biot: Values,
    *,
    suspended_volume: Values,
    suspended_tc: Values,
    load_bearing_tc: Values,
    fluid_tc: float,
) -> Array:
    """TC in W/(m K) of three parallel paths: grain contacts, open pores, and the rest (eq. 7).

    Volumes are shares of the bulk. Holds for porosity + suspended_volume <= biot <= 1.
    """
    open_pores = shielding_factor(porosity) * porosity
    resistance = (
        (porosity - open_pores) / fluid_tc
        + suspended_volume / suspended_tc
        + (biot - porosity - suspended_volume) / load_bearing_tc
    )
    # With no pores and a Biot coefficient of 0 the third path has neither area nor resistance.
    mixed = (biot - open_pores) ** 2 / np.maximum(resistance, 1e-300)
    return np.asarray((1 - biot) * load_bearing_tc + open_pores * fluid_tc + mixed)
