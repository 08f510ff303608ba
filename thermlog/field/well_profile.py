"""One well's temperature log, from what the field's fit found for it."""

import numpy as np
from msgspec.structs import replace

from thermlog.depth.column import DepthColumn
from thermlog.heat.above_log import TopSource
from thermlog.heat.calibration import FAR_FACTOR
from thermlog.heat.climate import past_climate
from thermlog.heat.geotherm import refuse_impossible, solve
from thermlog.heat.model import ThermalModel
from thermlog.heat.profile import profile_of
from thermlog.heat.setup import HeatSetup
from thermlog.notices import Kind, repeat, some_of, warn
from thermlog.records.field import POROSITY, PRODUCTION, WellSolution
from thermlog.records.result import Profile
from thermlog.summaries.profiles import HeatSummary

_STRETCH = 500  # m along the hole, by which a change in TC is told where there are no tops
_THINNEST = 50  # m of log; a change in less hardly moves the temperature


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
            in_field=True,
            tc_factors=solution.factors,
            flow_sigma=solution.heat_flow * solution.heat_flow_error,
        )

    repeat(solution.notices)
    _warn_of_change(solution, setup.well.depth_unit.name, setup.well.depth_unit.factor)
    profile = profile_of(setup, model_of)
    flow = float(np.interp(setup.reference, own.along, solution.heat_flow - fitted.produced))
    summary = replace(profile.summary, mode="field", heat_flow_mw_m2=1000 * flow)
    return replace(profile, summary=summary)


def _warn_of_change(solution: WellSolution, unit: str, metres: float) -> None:
    """Warns where the neighbours and the readings together moved the logged TC by over a tenth."""
    own, changes = solution.own, []
    stretch = (own.along[:-1] // _STRETCH).astype(str)
    parts = np.where(own.formation == "", stretch, own.formation)
    for part in dict.fromkeys(parts[own.logged].tolist()):
        cells = np.flatnonzero(own.logged & (parts == part))
        before, after = (own.thickness[cells] @ (1 / e.tc[cells]) for e in (own, solution.fitted))
        if abs(before / after - 1) > FAR_FACTOR and own.thickness[cells].sum() >= _THINNEST:
            top, base = own.along[[cells[0], cells[-1] + 1]] / metres
            name = own.formation[cells[0]] or f"{top:.0f} to {base:.0f} {unit}"
            changes.append((before / after - 1, name))
    if changes:
        changes.sort(key=lambda each: -abs(each[0]))
        moved = some_of([f"{change:+.0%} ({name})" for change, name in changes], 4)
        warn(
            Kind.TC_MOVED,
            f"To agree with the other wells and any readings, TC was changed by {moved}.",
            "The well's plot shows it. Check its logs and tops, and the readings.",
        )
