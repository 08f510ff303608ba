"""What each log says of porosity, were the rock each variety with its usual share of shale."""

from collections.abc import Iterator, Mapping

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, Values, first_known, one_if_even
from thermlog.joint.parameters import parameters, single
from thermlog.joint.priors import Response, Varieties
from thermlog.physics import porosity
from thermlog.physics.minerals import MINERALS, photoelectric_absorption
from thermlog.rock.samples import Fluid

_NEAR_WATER = 0.97  # of the slowest slowness; any slower says no more


class Clue(Struct, frozen=True):
    """porosity = the true one + per_shale x (1 - that) x extra shale, within `scatter`."""

    log: str
    known: Array  # 1 or 0 by sample; elsewhere the other arrays hold harmless numbers
    porosity: Array
    per_shale: Array
    scatter: Array
    width: Array  # ln of the scatter in the log's own unit, by which the varieties compete


def clues(kinds: Varieties, logs: Mapping[str, Array], fluid: Fluid) -> Iterator[Clue]:
    """Those of the logs that exist here. `logs["rough"]` marks bad hole."""
    scatter, water, settings = parameters().scatter, MINERALS["water"], kinds.config.porosity
    pad = kinds.loose * single(np.where(one_if_even(logs["rough"]), scatter.bad_hole, 1))
    if _any(rhob := logs["rhob"]):
        filling = kinds.water * single(one_if_even(fluid.density))
        filling = filling + (1 - kinds.water) * settings.hydrocarbon_density
        yield _linear("rhob", rhob, kinds.rhob, filling, scatter.rhob * pad)
    if _any(nphi := logs["nphi"]):
        yield _linear("nphi", nphi, kinds.nphi, kinds.water * water.nphi, scatter.nphi * pad)
    if _any(logs["dt"]):
        yield _sonic(kinds, logs["dt"])
    if _any(u := photoelectric_absorption(logs["pef"], rhob)):
        high = single(u) > kinds.u.usual
        # One width for both sides, as a skewed distribution has.
        spread = np.where(high, single(scatter.u_high), single(scatter.u_low))
        yield _linear("pef", u, kinds.u, water.u, spread, np.zeros_like(kinds.loose))
    ready = logs["phit"]
    if settings.rw:
        archie = porosity.archie(logs["rt"], fluid.resistivity, settings.a, settings.m)
        ready = first_known(np.minimum(archie, 1), ready)
    # Either is only as good as its maker's assumptions, and a ready curve repeats the density.
    if _any(ready := np.where(np.isnan(rhob), ready, np.nan)):
        none = np.zeros_like(kinds.loose)
        yield _linear("phit", ready, Response(none, none), 1, none + scatter.porosity)


def _any(values: Array) -> bool:
    return not np.isnan(values).all()


def _linear(
    log: str,
    values: Array,
    solid: Response,
    fluid: Values,
    scatter: Array,
    width: Array | None = None,
) -> Clue:
    known, span = ~np.isnan(values), fluid - solid.usual
    span = np.where(np.abs(span) < 0.05, single(0.05), span)  # a solid that reads like its fluid
    apparent = (single(np.where(known, values, 0)) - solid.usual) / span
    width = np.log(scatter) if width is None else width
    return Clue(log, single(known), apparent, solid.per_shale / span, scatter / np.abs(span), width)


def _sonic(kinds: Varieties, slowness: Array) -> Clue:
    """Raiga-Clemenceau's law, on the slowness that the frame would have with no water to cap it."""
    table, known = parameters(), ~np.isnan(slowness)
    slowest, sharpness = table.sonic.slowest, table.sonic.sharpness
    near = single(np.minimum(np.where(known, slowness / slowest, 0.5), _NEAR_WATER))
    stretch = 1 / (1 - near**sharpness)
    frame = np.log(near * slowest) + np.log(stretch) / sharpness
    solid = np.exp((np.log(kinds.dt.usual) - frame) / kinds.exponent)
    scatter = table.scatter.dt * kinds.loose
    per_shale = kinds.dt.per_shale / kinds.dt.usual / kinds.exponent
    return Clue(
        "dt",
        single(known),
        1 - solid,
        per_shale,
        scatter / kinds.exponent * solid * stretch,
        np.log(scatter),
    )


def expected_slowness(solid: Array, exponent: Array, phi: Array) -> Array:
    """The same law forward, in us/m."""
    sonic = parameters().sonic
    quickness = np.exp(
        sonic.sharpness * (exponent * np.log(1 - phi) + np.log(sonic.slowest / solid))
    )
    return np.asarray(sonic.slowest * np.exp(np.log(1 + quickness) / -sonic.sharpness))
