"""Section 9, first part: the varieties fitted along the well, and pooled into rocks."""

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.base.catalog import SEDIMENTS
from thermlog.joint.conductivity import log_conductivity
from thermlog.joint.fit import VarietyFit, fit_varieties
from thermlog.joint.parameters import single
from thermlog.joint.priors import Varieties
from thermlog.joint.readings import Readings
from thermlog.rock.inputs import ChainInputs
from thermlog.rock.samples import Fluid, find_pores, pore_fluid, solids_of

_ROWS_AT_ONCE = 8192  # keeps the many arrays with a row for each variety small


class RockFit(Struct, frozen=True):
    """What a sample would be, were it each rock. A row for each of SEDIMENTS, a column a sample."""

    odds: Array  # by the logs alone
    log_tc: Array  # ln TC, with TC in W/(m K)
    variance: Array  # of ln TC
    porosity: Array
    shale: Array  # share of the solids
    misfit: Array  # as in VarietyFit
    spoiled: Array  # the probability that the density is spoiled


def fit_rocks(inputs: ChainInputs, readings: Readings, burial: Array) -> RockFit:
    """The odds, TC, porosity and shale share of each rock at every sample (eqs. 7.1 and 9.1).

    `burial` is the depth in m on the trend (eq. 6.3). In zones that use another model, the rocks
    have even odds and no properties.
    """
    pooled = np.zeros((len(RockFit.__struct_fields__), len(SEDIMENTS), len(burial)), np.float32)
    pooled[0] = 1
    for zone in inputs.joint_zones:
        varieties = Varieties(zone.config)
        for rows in zone.pieces(_ROWS_AT_ONCE):
            here = readings.at(rows)
            fluid = pore_fluid(zone.config, inputs.metres[rows], varieties.grains)
            fit = fit_varieties(varieties, here, fluid, burial[rows])
            if zone.config.porosity.method != "auto":
                fit = _with_given_porosity(varieties, fit, here, fluid)
            log_tc, variance = log_conductivity(varieties, fit, here, fluid)
            np.stack(_pool(varieties, fit, log_tc, variance), out=pooled[:, :, rows])
    return RockFit(*pooled)


def _with_given_porosity(
    varieties: Varieties, fit: VarietyFit, readings: Readings, fluid: Fluid
) -> VarietyFit:
    """The fit, with the porosity of the user's `porosity.method` wherever that gives one."""
    config, vsh = varieties.config, readings.vsh
    solids = (solids_of(config, np.full(len(vsh), code), vsh) for code in varieties.rock)
    pores = [find_pores(config, readings.logs, each, fluid) for each in solids]
    total, error = single([each.total for each in pores]), single([each.error for each in pores])
    given = ~np.isnan(total)
    return replace(
        fit,
        porosity=np.where(given, total, fit.porosity),
        porosity_variance=np.where(given, error**2, fit.porosity_variance),
        covariance=fit.covariance * ~given,
    )


def _pool(varieties: Varieties, fit: VarietyFit, log_tc: Array, variance: Array) -> list[Array]:
    """The fields of RockFit: summed odds (eq. 7.1), and means over a rock's varieties (eq. 9.1)."""
    member = single(varieties.rock == np.arange(1, len(SEDIMENTS) + 1)[:, None])
    odds = fit.odds
    total = member @ odds
    share = odds / total[varieties.rock - 1]
    mean = member @ (share * log_tc)
    variance = variance + (log_tc - mean[varieties.rock - 1]) ** 2
    rest = (variance, fit.porosity, fit.shale, fit.misfit, fit.spoiled)
    return [total, mean, *(member @ (share * values) for values in rest)]
