"""Pore pressure in MPa, at vertical depths in m below the ground or sea bed."""

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array
from thermlog.config import Config
from thermlog.depth.column import DepthColumn
from thermlog.notices import Kind, warn
from thermlog.physics import stress
from thermlog.records.measurements import Points
from thermlog.rock.samples import pore_fluid, solids_of

_STEPS = 500  # depths at which the density of water is computed; it changes slowly


def hydrostatic(config: Config, vertical: Array) -> Array:
    """The pressure in MPa of a column of water or brine that reaches up to the surface.

    porosity.fluid_density is ignored: gas or oil in the logged pores does not lighten the column.
    """
    water = replace(config, porosity=replace(config.porosity, fluid_density=None))
    depth = np.linspace(0, max(vertical.max(), 1), _STEPS)
    no_rock = solids_of(water, np.zeros(1, int), np.zeros(1))
    density = np.broadcast_to(pore_fluid(water, depth, no_rock).density, depth.shape)
    return np.asarray(np.interp(vertical, depth, stress.overburden(depth, density)))


def from_table(table: Points, config: Config, column: DepthColumn, vertical: Array) -> Array:
    """Pore pressure in MPa from a table: linear between its points, and hydrostatic beyond them."""
    depth = column.vertical_at(table.depth)
    nearest = np.clip(vertical, depth[0], depth[-1])
    if np.abs(vertical - nearest).max() > 1:
        warn(
            Kind.PRESSURE_EXTENDED,
            f"Beyond the depths of {table.source}, pressure changes hydrostatically.",
        )
    here, there = hydrostatic(config, np.array([vertical, nearest]))
    return np.asarray(np.maximum(np.interp(vertical, depth, table.values) + here - there, 0))
