"""Properties of minerals, rock solids and pore fluids."""

from math import log, nan

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array, Values

_FUCHS = "Fuchs et al. (2015), Table 1"
_FUCHS_AND_MODULI = f"{_FUCHS}; moduli are handbook values"
_FUCHS_AND_ORLANDER = f"{_FUCHS}; moduli of Orlander et al. (2018)"


class Mineral(Struct, frozen=True):
    """The properties of a mineral, rock solid or pore fluid. Those that are not known are NaN."""

    tc: float  # W/(m K)
    density: float  # g/cm3
    specific_heat: float  # J/(kg K)
    u: float = nan  # photoelectric absorption, barns/cm3
    nphi: float = nan  # neutron response, fraction
    dt: float = nan  # us/m
    bulk_modulus: float = nan  # GPa
    shear_modulus: float = nan  # GPa
    reference: str = _FUCHS
    expansion: float = nan  # by volume, 1e-6/K (Orlander 2018, thesis, Table 3.1)

    @property
    def p_wave_modulus(self) -> float:
        """M = K + 4 G/3, in GPa."""
        return self.bulk_modulus + 4 / 3 * self.shear_modulus

    @property
    def log_tc(self) -> float:
        """The natural logarithm of TC, which the geometric mean averages."""
        return log(self.tc)

    @property
    def heat_capacity(self) -> float:
        """By volume, MJ/(m3 K)."""
        return self.density * self.specific_heat / 1000


MINERALS = {
    "quartz": Mineral(7.7, 2.65, 740, 4.79, -0.02, 182, 37, 45, _FUCHS_AND_ORLANDER, 34.7),
    "calcite": Mineral(3.4, 2.71, 820, 13.77, 0, 153, 76.8, 32, _FUCHS_AND_MODULI, 14.6),
    "dolomite": Mineral(5.4, 2.88, 870, 9, 0.02, 140, 94.9, 45, _FUCHS_AND_MODULI),
    "clay": Mineral(
        2.0, 2.75, 796, 11.05, 0.2, 211, 21, 7, f"illite of {_FUCHS}, with a generic TC", 31
    ),
    "kaolinite": Mineral(2.7, 2.42, 974, 6.17, 0.37, 211),
    "montmorillonite": Mineral(1.85, 2.12, 799, 4.3, 0.12, 212),
    "illite": Mineral(1.8, 2.75, 796, 11.05, 0.2, 211),
    "orthoclase": Mineral(2.25, 2.57, 628, 7.5, -0.02, 233),
    "albite": Mineral(2.0, 2.62, 730, 4.35, -0.01, 165),
    "anorthite": Mineral(1.9, 2.74, 711, 8.58, -0.02, 145),
    "muscovite": Mineral(2.33, 2.82, 760, 7.33, 0.19, 151),
    "biotite": Mineral(2.0, 3.0, 770, 19.8, 0.21, 195),
    "halite": Mineral(6.5, 2.15, 916, 9.48, -0.02, 229, 24.8, 14.9, _FUCHS_AND_MODULI),
    "sylvite": Mineral(8.5, 1.98, 965, 15.83, -0.02, 242),
    "anhydrite": Mineral(4.8, 2.96, 585, 14.93, -0.02, 164),
    "gypsum": Mineral(1.3, 2.32, 1070, 9.37, 0.49, 174),
    "coal": Mineral(0.3, 1.35, 1300, reference="typical values for bituminous coal"),
    "granite": Mineral(3.5, 2.65, 790, reference="TC of Gegenhuber, Table 1; the rest typical"),
    "quartz_granite": Mineral(4.0, 2.65, 790, reference="as for granite"),
    "basalt": Mineral(3.0, 2.95, 840, reference="as for granite"),
    "water": Mineral(0.62, 1.0, 3993, 0.96, 1.0, 620, 2.25, 0, f"{_FUCHS}; TC of Orlander"),
    "air": Mineral(0.024, 0.0012, 1004, reference=f"{_FUCHS}; TC of Orlander"),
}

# A density tool is calibrated for water-filled limestone, and reads halite this low.
HALITE_LOG_DENSITY = 2.04
# What thick rock salt reads in wells, in us/m and g/cm3.
SALT_SLOWNESS, SALT_DENSITY = 222, 2.05


def photoelectric_absorption(pef: Values, bulk_density: Values) -> Array:
    """U in barns/cm3, from PEF in barns/electron and bulk density in g/cm3 (Serra 1984)."""
    return np.asarray(pef * (bulk_density + 0.1883) / 1.0704)
