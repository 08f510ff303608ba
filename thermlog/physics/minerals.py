"""Properties of minerals, rock solids and pore fluids."""

from math import log, nan

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, Values

_FUCHS = "Fuchs et al. (2015), Table 1"
_FUCHS_AND_MODULI = f"{_FUCHS}; moduli are handbook values"
_FUCHS_AND_ORLANDER = f"{_FUCHS}; moduli of Orlander et al. (2018)"
# Fuchs gives this specific heat, which is sea water's, with a density of 1.1. With that of fresh
# water, the heat capacity by volume is that of a brine with a tenth of salt, to within 2 %.
_WATER = f"{_FUCHS}, but with the density and neutron response of fresh water; TC of Orlander"
_JUDGEMENT = "a judgement"
_CHART = "log responses of Crain's Petrophysical Handbook; the rest from memory"
_GOTO = "Goto et al. (2017), read second-hand; log responses from memory"
_HORAI = "TC of Horai (1971), from memory, as is the rest"
_HORAI_AND_CHART = f"TC of Horai (1971), from memory; {_CHART}"
_JUDGED_AND_CHART = f"TC is a judgement; {_CHART}"
_JUDGED_TC = "TC is a judgement; the rest from memory"
_COMPILED = "a judgement, beside values compiled by Saptadji (2002), read second-hand:"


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
    # Rocks without their pores.
    "potash_salt": Mineral(
        2.5, 1.95, 1000, nphi=0.25, dt=240, reference="a judgement: halite with 40 % carnallite"
    ),
    "chert": Mineral(4.0, 2.6, 740, 4.7, 0, 185, reference=f"{_COMPILED} 1.4 to 4.2"),
    "tuff": Mineral(2.0, 2.55, 850, nphi=0.1, dt=210, reference=f"{_COMPILED} 1.7 with pores"),
    "quartzite": Mineral(6.0, 2.65, 740, 4.79, -0.02, 182, reference=f"{_COMPILED} 3.5 to 6.0"),
    "schist": Mineral(2.7, 2.75, 790, nphi=0.08, dt=185, reference=_JUDGEMENT),
    "rhyolite": Mineral(2.6, 2.6, 800, nphi=0.02, dt=185, reference=_JUDGEMENT),
    # Further minerals of petrophysical volumes and of X-ray diffraction.
    "chlorite": Mineral(5.15, 2.8, 818, 17.4, 0.52, reference=_GOTO),
    "glauconite": Mineral(1.63, 2.85, 800, 19.1, 0.38, reference=_HORAI),
    "illite_smectite": Mineral(1.82, 2.44, 797, 7.7, 0.16, 211, reference="half of each"),
    "chlorite_smectite": Mineral(3.09, 2.46, 810, 10.9, 0.32, reference="half of each"),
    "plagioclase": Mineral(1.95, 2.68, 720, 6.5, -0.015, 155, reference="albite and anorthite"),
    "hornblende": Mineral(2.81, 3.2, 750, 19.17, 0.08, 144, reference=_HORAI_AND_CHART),
    "pyroxene": Mineral(3.82, 3.3, 750, reference=f"augite: {_HORAI}"),
    "olivine": Mineral(4.7, 3.35, 800, reference=f"forsterite with a tenth of fayalite: {_HORAI}"),
    "epidote": Mineral(2.83, 3.4, 790, reference=_HORAI),
    "garnet": Mineral(3.31, 4.3, 700, 47.8, 0.07, reference=f"almandine: {_HORAI_AND_CHART}"),
    "titanite": Mineral(2.34, 3.52, 710, reference=_HORAI),
    "talc": Mineral(6.1, 2.78, 850, reference=_HORAI),
    "zeolite": Mineral(1.27, 2.26, 950, reference=f"analcime: {_HORAI}"),
    "opal": Mineral(1.3, 2.13, 750, 3.72, 0.02, 190, reference=_JUDGED_AND_CHART),
    "aragonite": Mineral(2.24, 2.93, 810, reference=_HORAI),
    "ankerite": Mineral(4.0, 3.0, 800, 26.65, 0.01, reference=_JUDGED_AND_CHART),
    "siderite": Mineral(3.01, 3.94, 710, 57.14, 0.12, 154, reference=_HORAI_AND_CHART),
    "magnesite": Mineral(5.84, 3.0, 900, reference=_HORAI),
    "pyrite": Mineral(19.21, 5.01, 518, 84.7, -0.03, 129, reference=_GOTO),
    "hematite": Mineral(11.28, 5.26, 650, 111.27, 0.11, 141, reference=_HORAI_AND_CHART),
    "magnetite": Mineral(5.1, 5.18, 650, 112.98, 0.09, 240, reference=_HORAI_AND_CHART),
    "goethite": Mineral(2.91, 4.27, 840, 82.55, 0.6, reference=_HORAI_AND_CHART),
    "rutile": Mineral(5.12, 4.25, 690, reference=_HORAI),
    "apatite": Mineral(1.38, 3.2, 750, 18.68, 0.02, 138, reference=_HORAI_AND_CHART),
    "barite": Mineral(1.31, 4.48, 440, 1090, -0.02, reference=_HORAI),
    "carnallite": Mineral(0.6, 1.6, 1400, 6.4, 0.6, 256, reference=_JUDGED_TC),
    "polyhalite": Mineral(1.6, 2.78, 900, 12.05, 0.25, 189, reference=_JUDGED_TC),
    "kerogen": Mineral(0.3, 1.25, 1300, 0.3, 0.6, 525, reference="a judgement, with coal's TC"),
    # Groups that an analysis does not split.
    "feldspar": Mineral(2.1, 2.62, 675, 7, -0.02, 194, reference="orthoclase and plagioclase"),
    "mica": Mineral(2.16, 2.91, 765, 13.6, 0.2, 173, reference="muscovite and biotite"),
    "carbonate": Mineral(3.4, 2.71, 820, 13.77, 0, 153, reference="as for calcite"),
    "quartz_feldspar_mica": Mineral(
        5.94, 2.66, 730, 5.6, -0.01, 183, reference="a judgement: 80, 15 and 5 % of the three"
    ),
    "water": Mineral(0.62, 1.0, 3993, 0.96, 1.0, 620, 2.25, 0, _WATER),
    "air": Mineral(0.024, 0.0012, 1004, reference=f"{_FUCHS}; TC of Orlander"),
}

# Bulk and shear modulus in GPa of further minerals, for listed mixtures. They are from Mavko et al.
# (2009) and, for feldspars, micas and gypsum, Bass (1995); most are from memory.
_MODULI = {
    **dict.fromkeys(("chert", "quartzite"), (37, 45)),
    **dict.fromkeys(("orthoclase", "feldspar"), (62, 29.3)),
    **dict.fromkeys(("muscovite", "mica"), (58.2, 35.3)),
    "albite": (56.9, 28.6),
    "anorthite": (84.2, 39.9),
    "plagioclase": (70, 34),  # half of each
    "biotite": (50.5, 27.4),
    "quartz_feldspar_mica": (41, 42),  # 80, 15 and 5 % of the three
    "hornblende": (87, 43),
    "pyroxene": (94.1, 57),
    "olivine": (130, 80),
    "epidote": (106.5, 61.1),
    "garnet": (176.3, 95.2),
    "carbonate": (76.8, 32),  # as calcite
    "ankerite": (94.9, 45),  # as dolomite
    "aragonite": (44.8, 38.8),
    "siderite": (123.7, 51),
    "magnesite": (114, 68),
    "pyrite": (147.4, 132.5),
    "hematite": (100.2, 95.2),
    "magnetite": (161, 91.4),
    "apatite": (86.5, 46.6),
    "barite": (54.5, 23.8),
    "gypsum": (42.5, 15.7),
    "sylvite": (17.4, 9.4),
}
MINERALS |= {
    name: replace(MINERALS[name], bulk_modulus=bulk, shear_modulus=shear)
    for name, (bulk, shear) in _MODULI.items()
}

CLAYS = (
    *("clay", "kaolinite", "montmorillonite", "illite", "chlorite", "glauconite"),
    *("illite_smectite", "chlorite_smectite"),
)

# A density tool is calibrated for water-filled limestone, and reads halite this low.
HALITE_LOG_DENSITY = 2.04
# What thick rock salt reads in wells, in us/m and g/cm3.
SALT_SLOWNESS, SALT_DENSITY = 222, 2.05


def photoelectric_absorption(pef: Values, bulk_density: Values) -> Array:
    """U in barns/cm3, from PEF in barns/electron and bulk density in g/cm3 (Serra 1984)."""
    return np.asarray(pef * (bulk_density + 0.1883) / 1.0704)
