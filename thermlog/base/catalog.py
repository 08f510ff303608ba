"""What thermlog writes: rocks, models, quality flags and curves, each declared once."""

from enum import IntEnum
from typing import NamedTuple

# A rock's or model's code in the output is its position here, from 1.
SEDIMENTS = ("sandstone", "shale", "limestone", "dolomite", "marl", "halite", "anhydrite", "coal")
IGNEOUS = ("granite", "quartz_granite", "basalt")
# No log tells these rocks, and no published model is for them. Each has a TC of its own.
OTHER_ROCKS = ("gypsum", "potash_salt", "chert", "tuff", "quartzite", "schist", "rhyolite")
ROCKS = (*SEDIMENTS, *IGNEOUS, *OTHER_ROCKS)
ROCK_CODES = {rock: code for code, rock in enumerate(ROCKS, 1)}
# The kinds that temperature tells apart. Any other rock, chert and tuff too, counts as sediment.
EVAPORITES = ("halite", "anhydrite", "gypsum", "potash_salt")
CRYSTALLINE = (*IGNEOUS, "quartzite", "schist", "rhyolite")
ROCK_GROUPS = {
    "clastic": ("sandstone", "shale"),
    "carbonate": ("limestone", "dolomite", "marl"),
    "evaporite": ("halite", "anhydrite"),
}
MODEL_GROUPS = ROCK_GROUPS | {"igneous": IGNEOUS}  # that `[models]` takes besides the rocks
# What can decide the rock, from the weakest to the strongest. A code is the position here, from 0.
ROCK_SOURCES = ("logs", "name", "field", "described", "minerals", "config")
BY_LOGS, BY_NAME, BY_FIELD, BY_DESCRIPTION, BY_MINERALS, BY_CONFIG = range(len(ROCK_SOURCES))
MODELS = ("orlander", "fuchs", "gegenhuber", "geometric", "fixed", "joint")
MODEL_CODES = {model: code for code, model in enumerate(MODELS, 1)}
MODEL_CHOICES = ("auto", "published", *MODELS)
MODEL_CURVES = {
    "orlander": "TC_ORL",
    "fuchs": "TC_FUCHS",
    "gegenhuber": "TC_GEG",
    "geometric": "TC_GEO",
    "joint": "TC_JOINT",
}

# Standard deviations from the median to P10 or P90.
P90_SIGMAS = 1.2816
TC_CORRELATION_LENGTH = 300  # m over which errors of TC are alike, where there are no tops


class Flag(IntEnum):
    """The bits of TC_QC."""

    IMPOSSIBLE = 1
    FLAT = 2
    WASHOUT = 4
    SPIKE = 8
    BARITE = 16
    SHEAR = 32
    POROSITY_CLIPPED = 64
    BIOT_CLIPPED = 128
    SUSPENDED_CAPPED = 256
    OUTSIDE_FIT = 512
    EXTRAPOLATED = 1024


FLAG_MEANINGS = {
    Flag.IMPOSSIBLE: "impossible reading dropped",
    Flag.FLAT: "flat-lined log dropped",
    Flag.WASHOUT: "pad logs dropped in bad hole",
    Flag.SPIKE: "sonic spike dropped",
    Flag.BARITE: "spoiled PEF dropped",
    Flag.SHEAR: "invalid shear slowness dropped",
    Flag.POROSITY_CLIPPED: "porosity clipped",
    Flag.BIOT_CLIPPED: "Biot's coefficient at a limit",
    Flag.SUSPENDED_CAPPED: "Orlander's suspended volume capped",
    Flag.OUTSIDE_FIT: "better Fuchs equation passed over, its logs or result out of range",
    Flag.EXTRAPOLATED: "model outside the rock or range it was made for",
}


class OutputCurve(NamedTuple):
    """How a curve is written to LAS: its unit, its number of decimals and its description."""

    unit: str
    decimals: int
    description: str  # no colon: LAS readers split a line at the last one


def _tc(description: str) -> OutputCurve:
    return OutputCurve("W/M/K", 4, description)


RUN_CURVES = {
    "TC": _tc("Thermal conductivity at ambient conditions"),
    "TC_P10": _tc("Low end of the 80 % band of TC"),
    "TC_P90": _tc("High end of the 80 % band of TC"),
    "TC_COMMON": OutputCurve("", 4, "Standard deviation of ln TC that a whole basin shares"),
    "TC_ALONG": _tc("TC along the bedding"),
    "TC_MATRIX": _tc("TC of the solids, which gives TC by the geometric mean with the pore fluid"),
    "TC_UNCAL": _tc("TC before calibration to core"),
    "TC_MODEL": OutputCurve("", 0, "Code of the model that gave TC"),
    "TC_QC": OutputCurve("", 0, "Sum of quality flags"),
    "TC_ORL": _tc("TC by the Orlander model"),
    "TC_FUCHS": _tc("TC by the Fuchs equations"),
    "TC_GEG": _tc("TC by the Gegenhuber correlations"),
    "TC_GEO": _tc("TC by the geometric mean"),
    "TC_JOINT": _tc("TC by the joint estimate of the rock"),
    "FUCHS_EQ": OutputCurve("", 0, "Number of the equation behind TC_FUCHS"),
    "ROCK": OutputCurve("", 0, "Code of the rock type"),
    "VSH": OutputCurve("V/V", 4, "Shale share of the solids"),
    "VCLAY": OutputCurve("V/V", 4, "Clay share of the bulk"),
    "PHIT": OutputCurve("V/V", 4, "Total porosity"),
    "DELTA": OutputCurve("", 4, "P-wave approximation of Biot's coefficient"),
    "BIOT": OutputCurve("", 4, "Biot's coefficient"),
    "TDIFF": OutputCurve("MM2/S", 4, "Thermal diffusivity"),
    "SHC": OutputCurve("J/KG/K", 1, "Specific heat capacity"),
    "VHC": OutputCurve("MJ/M3/K", 4, "Volumetric heat capacity"),
    "RHP": OutputCurve("UW/M3", 4, "Radiogenic heat production"),
}
# The release that first wrote each curve, where that was not the first release.
ADDED_IN = {"TC_JOINT": "0.2.0", "TC_COMMON": "0.3.0", "TC_ALONG": "0.3.0", "TC_MATRIX": "0.4.0"}
EXTRA_CURVES = {
    "CM": OutputCurve("", 4, "Share of the pores open in one direction"),
    "LOADBEAR": OutputCurve("", 0, "Load-bearing solid (1 quartz, 2 clay, 3 calcite, 4 dolomite)"),
    "KDRY": OutputCurve("GPA", 3, "Bulk modulus of the dry frame"),
    "SW": OutputCurve("V/V", 4, "Water saturation, from density and resistivity together"),
    "TC_DRY": _tc("TC of dry sandstone and shale by the Orlander model"),
    "TC_WIENER_LO": _tc("Lower Wiener bound"),
    "TC_WIENER_HI": _tc("Upper Wiener bound"),
    "TC_HS_LO": _tc("Lower Hashin-Shtrikman bound"),
    "TC_HS_HI": _tc("Upper Hashin-Shtrikman bound"),
    "TDIFF_FUCHS": OutputCurve("MM2/S", 4, "Diffusivity by Fuchs's B equations"),
    "SHC_FUCHS": OutputCurve("J/KG/K", 1, "Specific heat capacity by Fuchs's C equations"),
}
HEATFLOW_CURVES = {
    "TEMP_MODEL": OutputCurve("DEGC", 4, "Modelled temperature"),
    "TEMP_P10": OutputCurve("DEGC", 4, "Low end of the 80 % band of TEMP_MODEL"),
    "TEMP_P90": OutputCurve("DEGC", 4, "High end of the 80 % band of TEMP_MODEL"),
    "TEMP_GRAD": OutputCurve("DEGC/KM", 3, "Modelled vertical temperature gradient"),
    "TC_INSITU": _tc("TC at temperature and pressure, with gaps bridged"),
    "HFLOW": OutputCurve("MW/M2", 3, "Modelled heat flow"),
}
STRESS_CURVES = {
    "SV": OutputCurve("MPA", 3, "Overburden stress"),
    "PP": OutputCurve("MPA", 3, "Pore pressure"),
    "SEFF_TERZAGHI": OutputCurve("MPA", 3, "Terzaghi's effective stress"),
    "SEFF_BIOT": OutputCurve("MPA", 3, "Biot's effective stress"),
    "SEFF_THERMAL": OutputCurve("MPA", 3, "Non-isothermal effective stress"),
    "SEFF_QC": OutputCurve("", 0, "Sum of flags (1 a stress held at zero, 2 density bridged)"),
}
CURVES = RUN_CURVES | EXTRA_CURVES | HEATFLOW_CURVES | STRESS_CURVES
