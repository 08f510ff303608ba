"""Shale volume and total porosity, as fractions, from logs. Porosity is not clipped."""

from collections.abc import Callable

import numpy as np

from thermlog.base.arrays import Array, Values


def shale_index(reading: Values, clean: Values, shale: Values) -> Array:
    """Position of a GR or SP reading between its end points, unclipped (Fuchs 2015, eq. 8)."""
    return np.asarray((reading - clean) / (shale - clean))


def linear(index: Array) -> Array:
    """The index itself, as Fuchs et al. (2015) use it."""
    return index


def larionov_tertiary(index: Array) -> Array:
    """Larionov (1969), for young, unconsolidated rock."""
    return np.asarray(0.083 * (2 ** (3.7 * index) - 1))


def larionov_older(index: Array) -> Array:
    """Larionov (1969), for consolidated rock."""
    return np.asarray(0.33 * (2 ** (2 * index) - 1))


def clavier(index: Array) -> Array:
    """Clavier et al. (1971)."""
    return np.asarray(np.clip(1.7 - np.sqrt(3.38 - (index + 0.7) ** 2), 0, 1))


def stieber(index: Array) -> Array:
    """Stieber (1970)."""
    return np.asarray(index / (3 - 2 * index))


TRANSFORMS: dict[str, Callable[[Array], Array]] = {
    transform.__name__: transform
    for transform in (linear, larionov_tertiary, larionov_older, clavier, stieber)
}


def linear_response(reading: Values, matrix: Values, fluid: Values) -> Array:
    """Porosity from a log that mixes by volume (Fuchs et al. 2015, eq. 6).

    That is density, neutron, or slowness (Wyllie's time average, for consolidated rock).
    The three arguments share one unit.

    >>> float(linear_response(2.32, matrix=2.65, fluid=1.0).round(6))
    0.2
    """
    return np.asarray((reading - matrix) / (fluid - matrix))


def raymer(slowness: Values, matrix: Values) -> Array:
    """The field approximation to Raymer, Hunt and Gardner (1980). Slownesses share one unit."""
    return np.asarray(0.625 * (1 - matrix / slowness))


def archie(rt: Values, rw: Values, a: float, m: float) -> Array:
    """Porosity of clean, water-filled rock from resistivities in ohm m (Archie 1942)."""
    return np.asarray((a * rw / rt) ** (1 / m))


def apparent_water_resistivity(rt: Values, porosity: Values, a: float, m: float) -> Array:
    """Rwa in ohm m: the Rw at which Archie's law gives this porosity."""
    return np.asarray(rt * porosity**m / a)


def density_resistivity(
    bulk_density: Array,
    rt: Array,
    *,
    matrix_density: Values,
    water_density: Values,
    hydrocarbon_density: float,
    rw: Values,
    a: float,
    m: float,
    n: float,
) -> tuple[Array, Array]:
    """Porosity and water saturation that satisfy the density log and Archie's law together.

    Densities in g/cm3, resistivities in ohm m. For clean rock; saturation is capped at 1.
    """

    def saturation(porosity: Array) -> Array:
        return np.asarray(np.minimum(a * rw / (rt * np.maximum(porosity, 1e-9) ** m), 1) ** (1 / n))

    # The answer lies between the porosities of rock full of hydrocarbon and full of water.
    low = linear_response(bulk_density, matrix_density, hydrocarbon_density)
    high = linear_response(bulk_density, matrix_density, water_density)
    for _ in range(40):
        middle = (low + high) / 2
        fluid = hydrocarbon_density + saturation(middle) * (water_density - hydrocarbon_density)
        too_low = linear_response(bulk_density, matrix_density, fluid) > middle
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    water = saturation(high)
    return np.where(np.isnan(water), np.nan, high), water


def neutron_density_separation(nphi: Values, bulk_density: Values) -> Array:
    """Neutron less density porosity, both in limestone units; density in g/cm3.

    Near zero in limestone, negative in sandstone and gas, above 0.1 in shale.
    """
    return np.asarray(nphi - linear_response(bulk_density, 2.71, 1.0))


def neutron_in_limestone_units(nphi: Values, scale: str) -> Array:
    """From a "sandstone" or a "dolomite" scale, as fractions from about 0 to 0.45.

    Fits to the three scales of one contractor's tool in the Wellington KGS 1-32 well, so only
    rough for other tools.

    >>> float(neutron_in_limestone_units(0.2, "sandstone").round(3))
    0.154
    """
    terms = {"sandstone": (0.2824, 0.8287, -0.0227), "dolomite": (0.1435, 1.0052, 0.0129)}
    return np.asarray(np.polyval(terms[scale], nphi))
