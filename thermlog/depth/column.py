"""The rock from the surface down, and its vertical depth."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from msgspec import Struct

from thermlog.base.arrays import Array
from thermlog.base.errors import ConfigError, InputError
from thermlog.config import Config
from thermlog.depth.datum import datum_advice
from thermlog.logs.pick import pick_log
from thermlog.notices import Kind, collecting, warn
from thermlog.physics.survey import minimum_curvature
from thermlog.records.measurements import Survey
from thermlog.records.well import Well
from thermlog.records.zones import to_metres

_MATTERS_TO_BURIAL = 30  # m of datum; less moves the porosity trend by under 0.01
# Past its end a hole is taken as straight. That is safe for _SHORT m, or _LONG if near vertical.
_SHORT, _LONG, _NEAR_VERTICAL = 100, 500, 10  # m, m, degrees
_LAST_LEG = 10  # m of hole that give its direction


class DepthColumn(Struct, frozen=True):
    """Nodes at the log's samples, and at every metre besides."""

    along: Array  # m of log depth, from the ground or sea bed
    vertical: Array  # m below the ground or sea bed
    source: str  # of the vertical depths
    has_datum: bool = False  # whether datum.height was given

    def at(self, values: Array, metres: Array | float) -> Array:
        """Values on the nodes at some log depths; NaN beyond the column."""
        return np.asarray(np.interp(metres, self.along, values, left=np.nan, right=np.nan))


def make_column(
    well: Well,
    config: Config,
    deepest: float,
    survey: Survey | None,
) -> DepthColumn:
    metres = well.metres
    surface = (config.datum.height or 0) * to_metres(well, config)
    datum_advice(well, config)
    if deepest <= surface:
        raise ConfigError(f"{well.source}: no data lie below the surface. Check datum.height.")
    even = np.linspace(surface, deepest, int(min(deepest - surface, 20_000)) + 2)
    along = np.sort(np.concatenate([even, metres[(metres > surface) & (metres < deepest)]]))
    along = along[np.diff(along, prepend=-np.inf) > 0]
    path = _from_survey(survey, surface) if survey else _from_curve(well, config, surface)
    if path:
        vertical, source = _follow(path, along, well), path.source
    else:
        vertical, source = along - surface, "none: the well is taken as vertical"
        warn(
            Kind.TAKEN_AS_VERTICAL,
            "There is no TVD curve, so the well is taken as vertical.",
            "If it is not, give a deviation survey as datum.survey.",
        )
    return DepthColumn(along, vertical, source, config.datum.height is not None)


def burial(well: Well, config: Config, survey: Survey | None, metres: Array | None = None) -> Array:
    """Vertical m below the ground or sea bed, at the samples or at `metres`; negative above it.

    A first guess is enough here, so a survey or TVD curve that is unsound is passed over.
    """
    surface = (config.datum.height or 0) * to_metres(well, config)
    datum_advice(well, config, _MATTERS_TO_BURIAL)
    path, metres = None, well.metres if metres is None else metres
    with collecting(), suppress(InputError):
        path = _from_survey(survey, surface) if survey else _from_curve(well, config, surface)
    return _follow(path, metres, well) if path else metres - surface


class _Path(Struct, frozen=True):
    source: str
    surface: float  # m of log depth
    end: float  # of the stations
    vertical: Callable[[Array], Array]  # below the surface, at log depths from there down


def _follow(path: _Path, along: Array, well: Well) -> Array:
    short = min(well.metres[-1], along[-1]) - path.end
    if short > _SHORT:
        drop = np.diff(path.vertical(path.end + np.arange(2.0)))[0]
        tilt = np.degrees(np.arccos(np.clip(drop, -1, 1)))
        if tilt > _NEAR_VERTICAL or short > _LONG:
            unit = well.depth_unit
            warn(
                Kind.SURVEY_SHORT,
                f"Vertical depth from {path.source} ends {short / unit.factor:.0f} {unit.name} "
                f"above the log's base. The hole was taken to run straight on, {tilt:.0f} degrees "
                "from vertical.",
                "Give a survey that reaches the base.",
                ((path.end / unit.factor, (path.end + short) / unit.factor),),
            )
    return path.vertical(np.maximum(along, path.surface)) + np.minimum(along - path.surface, 0)


def _from_curve(well: Well, config: Config, surface: float) -> _Path | None:
    if not (pick := pick_log(well, "tvd", config, well.order)):
        return None
    known = ~np.isnan(pick.values)
    along, vertical = well.metres[known], pick.values[known]
    if (np.abs(np.diff(vertical)) > 1.1 * np.diff(along) + 1).any() or vertical[-1] <= 0:
        raise InputError(
            f"{well.source}: {pick.curve} is no vertical depth from the log's zero: it is "
            "negative, or changes faster than depth. Set curves.tvd=none, or datum.survey."
        )
    return _from_depths(pick.curve, along, vertical, surface)


def _from_survey(survey: Survey, surface: float) -> _Path:
    source = f"survey {survey.source}"
    if not np.isnan(survey.vertical).all():
        return _from_depths(source, survey.along, survey.vertical, surface)
    # The hole is vertical at the surface, unless a station there or above says otherwise.
    above = int(np.count_nonzero(survey.along <= surface))
    tilt = survey.inclination[above - 1] if above else 0
    first = (surface, tilt, survey.azimuth[max(above - 1, 0)])
    below = np.array([survey.along, survey.inclination, survey.azimuth])[:, above:]
    stations = np.column_stack([first, below])
    return _Path(source, surface, stations[0, -1], lambda at: minimum_curvature(at, *stations))


def _from_depths(source: str, along: Array, vertical: Array, surface: float) -> _Path:
    """Vertical down to the surface, straight between the known points, and on from the last."""
    above = int(np.count_nonzero(along <= surface))
    at_surface = surface + (vertical[above - 1] - along[above - 1] if above else 0)
    along, vertical = np.append(surface, along[above:]), np.append(0, vertical[above:] - at_surface)
    if vertical[:2].min() < -1:
        raise InputError(
            f"{source} puts the hole above the ground or sea bed at {along[1]:g} m along it. "
            "Vertical depth must count from the log's zero: check that, and datum.height."
        )
    end = along[-1]
    leg = min(_LAST_LEG, end - surface)
    slope = (vertical[-1] - np.interp(end - leg, along, vertical)) / leg if leg else 1
    return _Path(
        source,
        surface,
        end,
        lambda at: np.interp(at, along, vertical) + slope * np.maximum(at - end, 0),
    )
