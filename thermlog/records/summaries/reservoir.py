"""The columns of the reservoir, which the tables of a drilled and of a planned well share."""

from math import nan
from typing import TYPE_CHECKING, Annotated

from msgspec import defstruct
from msgspec.structs import fields

from thermlog.records.summaries.base import Summary, doc
from thermlog.records.summaries.tables import Composition

_Net = Annotated[float, doc("Vertical thickness of [net rock](reservoir.md) in m, with its band")]
_Share = Annotated[float, doc("Net rock's share of the vertical thickness, with its band")]
_Porosity = Annotated[float, doc("The mean total porosity of net rock, with its band")]
_Transmissivity = Annotated[
    float, doc("Permeability times thickness of net rock, in darcy metres, with its band")
]
_Heat = Annotated[
    float, doc("Heat in place in GJ/m2, with its band. It is not what can be recovered.")
]
_Power = Annotated[
    float, doc("Thermal power in MW if the rock yields `flow_rate_m3_h`, with its band")
]
_CutOff = Annotated[
    float, doc("The cut-offs that were used. One is blank if it did not hold all through.")
]
_Doublet = Annotated[float, doc("The settings behind heat in place and power")]


class Reservoir(Summary, frozen=True, kw_only=True):
    """What a formation offers a geothermal well. Being keyword-only, these columns come last."""

    net_m: _Net = nan
    net_m_p10: _Net = nan
    net_m_p90: _Net = nan
    net_to_gross: _Share = nan
    net_to_gross_p10: _Share = nan
    net_to_gross_p90: _Share = nan
    net_phit: _Porosity = nan
    net_phit_p10: _Porosity = nan
    net_phit_p90: _Porosity = nan
    transmissivity_dm: _Transmissivity = nan
    transmissivity_dm_p10: _Transmissivity = nan
    transmissivity_dm_p90: _Transmissivity = nan
    heat_in_place_gj_m2: _Heat = nan
    heat_in_place_gj_m2_p10: _Heat = nan
    heat_in_place_gj_m2_p90: _Heat = nan
    power_mw: _Power = nan
    power_mw_p10: _Power = nan
    power_mw_p90: _Power = nan
    phit_measured: Annotated[
        float,
        doc(
            "The share of the thickness whose porosity a log measured; for a planned well, in its "
            "neighbours. Under a half, the figures of net rock are blank."
        ),
    ] = nan
    min_porosity: _CutOff = nan
    max_vsh: _CutOff = nan
    injection_temperature_degc: _Doublet = nan
    flow_rate_m3_h: _Doublet = nan
    salinity: _Doublet = nan


if TYPE_CHECKING:

    class LayerColumns(Composition, Reservoir, frozen=True):
        """The columns of both."""

else:  # a struct cannot inherit fields from two others
    LayerColumns = defstruct(
        "LayerColumns",
        [(each.name, each.type, each.default) for each in fields(Reservoir)],
        bases=(Composition,),
        frozen=True,
        kw_only=True,
    )
