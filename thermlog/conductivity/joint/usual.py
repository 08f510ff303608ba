"""The TC of a rock that is known by its name and its depth alone."""

import numpy as np

from thermlog.base.arrays import Array
from thermlog.base.catalog import ROCK_CODES
from thermlog.base.config import Config
from thermlog.conductivity.joint.mixing import alignment, feldspar_share, log_solid_tc
from thermlog.conductivity.joint.parameters import default_parameters
from thermlog.conductivity.joint.varieties import Varieties, pure_shale
from thermlog.records.solids import solids_of

_NO_VARIETY_ERROR = 0.25  # of ln TC in a rock such as granite or gypsum; a judgement


def usual_rock(config: Config, rock: str, burial: Array) -> tuple[Array, Array, Array]:
    """ln TC at 20 degC in W/(m K), its standard deviation, and porosity, at depths of burial in m.

    Each variety of the rock has its prior shale share and porosity, and their geometric mean
    (eqs. 2.2, 2.3, 8.1 and 8.2). The error holds their scatter, and how much the varieties differ.
    """
    table, none = default_parameters(), np.zeros(len(burial))
    varieties, code = Varieties(config, table), ROCK_CODES[rock]
    grains, rows = solids_of(config, np.array(code), 0), varieties.rock == code
    if not rows.any():
        return none + grains.mean("log_tc"), none + _NO_VARIETY_ERROR, none
    feldspar = feldspar_share(table.sand.usual_api, table.sand)
    if rock in ("sandstone", "shale"):
        grains = grains.adding("orthoclase", feldspar)
    log_grain = log_solid_tc(grains, table)
    contrast = log_solid_tc(pure_shale(config, feldspar), table) - log_grain
    log_solid = log_grain + varieties.shale * contrast
    porosity, per_porosity = (
        varieties.trend_porosity(burial),
        grains.pore_filling.log_tc - log_solid,
    )
    log_tc = log_solid + porosity * per_porosity
    variance = (
        varieties.tc_error**2
        + (per_porosity * varieties.trend_scatter(porosity)) ** 2
        + ((1 - porosity) * contrast * varieties.shale_spread) ** 2
        + (table.band.shale_error * alignment(varieties.shale, porosity, table.bedding)) ** 2
    )
    odds = np.exp(varieties.log_odds(burial)) * rows[:, None]
    mean = np.average(log_tc, 0, odds)
    error = np.sqrt(np.average(variance + (log_tc - mean) ** 2, 0, odds))
    return mean, error, np.average(porosity, 0, odds)
