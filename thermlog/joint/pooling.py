"""For each rock at each sample: its odds by the logs, and what it would be and conduct."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, cell_edges, first_known, typical_step
from thermlog.joint.burial import apparent_shift, shifted_burial
from thermlog.joint.conductivity import log_conductivity
from thermlog.joint.fit import Fit, fit_varieties
from thermlog.joint.parameters import single
from thermlog.joint.priors import Varieties
from thermlog.joint.readings import POROSITY_LOGS
from thermlog.records.zones import Zone
from thermlog.rock.facies import SEDIMENTS
from thermlog.rock.samples import find_pores, pore_fluid, solids_of

_ROWS_AT_ONCE = 8192  # keeps the many arrays with a row for each variety small
_TREND_SAMPLES = 1500  # ample to set the trend
_TREND_STEP = 0.5  # m; closer samples repeat each other, as the tools resolve no finer
_LEAST_ODDS = -60  # ln; a rock that the user names keeps some, however badly it fits


class ByRock(Struct, frozen=True):
    """A row for each of SEDIMENTS, and a column for each sample."""

    odds: Array
    log_tc: Array
    variance: Array
    porosity: Array
    shale: Array
    misfit: Array
    light: Array  # the chance that the density is spoiled, were it that rock


def weigh_rocks(
    zones: Sequence[Zone], logs: Mapping[str, Array], metres: Array, burial: Array, prior: Array
) -> ByRock:
    """`prior` is what the config and the tops say of each rock. Outside `zones`, odds are even."""
    kinds = [Varieties(zone.config) for zone in zones]
    burial = _own_burial(zones, kinds, logs, metres, burial, prior)
    found = np.zeros((7, len(SEDIMENTS), len(metres)), np.float32)
    found[0] = 1
    for zone, varieties in zip(zones, kinds, strict=True):
        for rows in zone.pieces(_ROWS_AT_ONCE):
            here = {name: log[rows] for name, log in logs.items()}
            fluid = pore_fluid(zone.config, metres[rows], varieties.grains)
            fit = fit_varieties(varieties, here, fluid, burial[rows])
            if zone.config.porosity.method != "auto":
                fit = _with_given_porosity(varieties, fit, here, metres[rows])
            pooled = _by_rock(varieties, fit, *log_conductivity(varieties, fit, here, fluid))
            np.stack(pooled, out=found[:, :, rows])
    return ByRock(*found)


def _odds(fit: Fit) -> Array:
    return single(np.exp(np.maximum(fit.evidence - fit.evidence.max(axis=0), _LEAST_ODDS)))


def _own_burial(
    zones: Sequence[Zone],
    kinds: Sequence[Varieties],
    logs: Mapping[str, Array],
    metres: Array,
    burial: Array,
    prior: Array,
) -> Array:
    """The depth at which the trend gives this well's porosity, by a first fit of few samples."""
    upper, lower = cell_edges(metres)
    every = max(len(metres) // _TREND_SAMPLES + 1, int(_TREND_STEP / typical_step(metres)))
    logged = ~np.isnan(first_known(*(logs[name] for name in POROSITY_LOGS)))
    shift, counts = np.zeros((2, len(metres)))
    for zone, varieties in zip(zones, kinds, strict=True):
        # Counted among the logged samples, or a log on every second row could be missed.
        known = zone.rows.start + np.flatnonzero(logged[zone.rows])
        if (rows := known[::every]).size:
            here = {name: log[rows] for name, log in logs.items()}
            fluid = pore_fluid(zone.config, metres[rows], varieties.grains)
            fit = fit_varieties(varieties, here, fluid, burial[rows])
            odds = _odds(fit) * prior[:, rows][varieties.code - 1]
            shift[rows], says = apparent_shift(
                varieties, fit, odds / odds.sum(axis=0), burial[rows]
            )
            thickness = lower[known] - upper[known]
            counts[rows] = says * np.add.reduceat(thickness, np.arange(0, len(known), every))
    at = np.flatnonzero(counts)
    return shifted_burial(burial, burial[at], shift[at], counts[at])


def _with_given_porosity(
    kinds: Varieties, fit: Fit, logs: Mapping[str, Array], metres: Array
) -> Fit:
    """The user's method sets the porosity wherever it gives one."""
    fluid = pore_fluid(kinds.config, metres, kinds.grains)
    pores = [
        find_pores(
            kinds.config,
            logs,
            solids_of(kinds.config, np.full(len(metres), code), logs["share"]),
            fluid,
        )
        for code in kinds.code
    ]
    total, error = single([each.total for each in pores]), single([each.error for each in pores])
    given = ~np.isnan(total)
    return replace(
        fit,
        porosity=np.where(given, total, fit.porosity),
        porosity_variance=np.where(given, error**2, fit.porosity_variance),
        covariance=fit.covariance * ~given,
    )


def _by_rock(kinds: Varieties, fit: Fit, level: Array, variance: Array) -> list[Array]:
    """The varieties of each rock, pooled."""
    member = single(kinds.code == np.arange(1, len(SEDIMENTS) + 1)[:, None])
    odds = _odds(fit)
    total = member @ odds
    share = odds / total[kinds.code - 1]
    mean = member @ (share * level)
    variance = variance + (level - mean[kinds.code - 1]) ** 2
    rest = (variance, fit.porosity, fit.shale, fit.misfit, fit.light)
    return [total, mean, *(member @ (share * values) for values in rest)]
