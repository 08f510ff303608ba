"""One well's temperature log, from what the field's fit found for it."""

import numpy as np
from msgspec.structs import replace

from thermlog.depth.column import DepthColumn
from thermlog.heat.above_log import TopSource
from thermlog.heat.calibration import warn_of_factors
from thermlog.heat.climate import past_climate
from thermlog.heat.geotherm import refuse_impossible, solve
from thermlog.heat.model import ThermalModel
from thermlog.heat.profile import profile_of
from thermlog.heat.setup import HeatSetup
from thermlog.notices import repeat
from thermlog.records.field import POROSITY, PRODUCTION, WellSolution
from thermlog.records.result import Profile
from thermlog.summaries.profiles import HeatSummary


def field_profile(setup: HeatSetup, solution: WellSolution) -> Profile[HeatSummary]:
    """The well's profile at the detail of its log. Each cell's TC is scaled to the fitted mean."""
    own, fitted = solution.own, solution.fitted
    boundary = solution.surface_temperature, solution.heat_flow

    def model_of(column: DepthColumn) -> ThermalModel:
        thermal = setup.thermal(column)
        cell = np.searchsorted(own.along[1:-1], column.along, "right")
        logged, traits = own.logged[cell], fitted.traits[cell]
        tc = np.where(logged, thermal.tc * (fitted.tc / own.tc)[cell], fitted.tc[cell])
        thermal = replace(
            thermal,
            porosity=np.where(logged, thermal.porosity, traits[:, POROSITY]),
            production=np.where(logged, thermal.production, traits[:, PRODUCTION]),
            top=thermal.top if thermal.top is TopSource.GIVEN else TopSource.NEIGHBOURS,
        )
        climate = past_climate(replace(thermal, tc=tc), setup.inputs.history, setup.config.heatflow)
        geotherm = solve(thermal, climate, lambda _: boundary, tc)
        refuse_impossible(geotherm)
        sigma = np.interp(column.along, own.along, solution.sigma)
        return ThermalModel(
            *(thermal, climate, geotherm, geotherm, sigma),
            calibrated_tc=tc,
            tc_factors=solution.factors,
            flow_sigma=solution.heat_flow * solution.heat_flow_error,
        )

    repeat(solution.notices)
    warn_of_factors(solution.factors)
    profile = profile_of(setup, model_of)
    flow = float(np.interp(setup.reference, own.along, solution.heat_flow - fitted.produced))
    summary = replace(profile.summary, mode="field", heat_flow_mw_m2=1000 * flow)
    return replace(profile, summary=summary)
