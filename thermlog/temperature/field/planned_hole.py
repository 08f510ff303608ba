"""A planned well's datum, its path, and where its targets and formations lie (section 9.1)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, cumulative_integral
from thermlog.base.config import override
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, some_of, warn
from thermlog.records.field import PlannedWell, Site
from thermlog.records.formations import is_fault
from thermlog.records.measurements import Survey
from thermlog.records.well import DEEPEST, Top
from thermlog.well.column import DepthColumn
from thermlog.well.datum import surface_depth
from thermlog.well.header import elevation_of_zero
from thermlog.well.path import well_path
from thermlog.well.zones import to_metres

_LEAST_HEIGHT = 30  # m by which the neighbours' zero is higher, from which a lack of datum matters
_LEAST_WATER = 10  # m; ground that lies less far below the sea may be a polder
_SHORT = 100  # m by which a survey may end above the deepest target
_METRES_PER_DEGREE = 111_195


def with_datum(well: PlannedWell, near: Sequence[Site], weight: Array) -> PlannedWell:
    """The well, with the neighbours' water depth if it gives only the elevation of its zero."""
    config, elevation = well.config, elevation_of_zero(well, well.config)
    if well.has_surface:
        return well
    ground = np.array([site.ground for site in near])
    known = ~np.isnan(ground)
    water = -np.average(ground[known], weights=weight[known]) if known.any() else np.nan
    if water > _LEAST_WATER and not np.isnan(elevation):
        warn(
            Kind.DEPTH_ESTIMATED,
            f"No water depth is given, so it was taken as the neighbours', {water:.0f} m.",
            "Give 'water depth' in the table of planned wells.",
        )
        height = float(elevation + water) / to_metres(well, config)
        return replace(well, config=override(config, {"datum": {"height": height}}))
    own, usual = surface_depth(well, config), np.average([s.height for s in near], weights=weight)
    if usual > own + _LEAST_HEIGHT:
        taken = f"{own:.0f} m above " * bool(own)
        warn(
            Kind.DATUM_UNUSED,
            f"Depth zero was taken as {taken}the ground or sea bed. Nearby it is {usual:.0f} m "
            "above.",
            "Give 'kb elevation' and 'water depth', or 'height', in the table of planned wells.",
        )
    return well


def hole_of(well: PlannedWell) -> tuple[PlannedWell, DepthColumn | None]:
    """The well with all its targets along the hole, and the hole; None if it has no path.

    The hole has a node about every metre. It ends with its path, its targets or its own tops,
    whichever goes furthest.
    """
    surface = surface_depth(well, well.config)
    path = well_path(well, well.config, surface)
    along = np.append(np.arange(surface, DEEPEST), DEEPEST) if path else np.r_[surface, DEEPEST]
    vertical = path.vertical(along) if path else along - surface
    deepest, first = np.unique(np.maximum.accumulate(vertical + surface), return_index=True)
    targets = list(well.targets)
    for label, depth in well.vertical_targets:
        if path and depth > deepest[-1]:
            raise InputError(
                f"{well.name}: by {path.source} the hole never reaches a vertical depth of "
                f"{depth:g} m."
            )
        is_above = not path or depth < surface
        targets.insert(0, (label, depth if is_above else np.interp(depth, deepest, along[first])))
    for label, depth in targets:
        if not surface <= depth <= DEEPEST:
            raise InputError(
                f"{well.name}: '{label}' lies at {depth:g} m, above the ground or sea bed, or "
                "below any hole. Depths are in m from the well's own zero."
            )
    well = replace(well, targets=tuple(targets), vertical_targets=())
    if not path:
        return well, None

    asked = max([*(d for _, d in targets), *(t.base or t.top for t in well.tops)], default=0)
    if asked > path.end + _SHORT:
        warn(
            Kind.SURVEY_SHORT,
            f"The path from {path.source} ends at {path.end:.0f} m. From there to {asked:.0f} m, "
            "the hole was taken to run straight on.",
            "Give a survey that reaches the deepest target.",
            ((path.end, asked),),
        )
    end = float(np.clip(max(asked, path.end), surface + 1, DEEPEST))
    along = np.append(along[along < end], end)
    vertical = path.vertical(along)
    if vertical.min() < -1:
        raise InputError(f"{well.name}: beyond {path.source} the hole comes out of the ground.")
    return well, DepthColumn(along, np.maximum(vertical, 0), path.source)


def sites_along(site: Site, survey: Survey | None, along: Array) -> list[Site]:
    """Where the hole is at depths along it in m. With no azimuths it stays below its wellhead."""
    if not survey or not survey.azimuth.any() or np.isnan(survey.inclination).any():
        return [site] * len(along)
    # The mean of the directions at a leg's ends is ample here: tops change over kilometres.
    stations = np.r_[0, survey.along, DEEPEST]
    tilt = np.radians(np.r_[0, survey.inclination, survey.inclination[-1]])
    bearing = np.radians(np.pad(survey.azimuth, 1, "edge"))
    east, north = (
        np.interp(along, stations, cumulative_integral(np.sin(tilt) * part(bearing), stations))
        for part in (np.sin, np.cos)
    )
    shrink = np.cos(np.radians(site.latitude))
    return [
        replace(
            site,
            x=site.x + dx,
            y=site.y + dy,
            latitude=site.latitude + dy / _METRES_PER_DEGREE,
            longitude=site.longitude + dx / _METRES_PER_DEGREE / shrink,
        )
        for dx, dy in zip(east.tolist(), north.tolist(), strict=True)
    ]


def without_faults(tops: Sequence[Top]) -> list[Top]:
    """The formations among a well's own tops, downward. One goes on through a fault.

    Of two with the same top and no base, the one that is listed first has no thickness.
    """
    beds = sorted((top for top in tops if not is_fault(top.name)), key=lambda top: top.top)
    empty = []
    for at, (upper, lower) in enumerate(pairwise(beds)):
        if upper.top == lower.top and upper.base is None and lower.base is None:
            beds[at] = replace(upper, base=upper.top)
            empty.append(at)
    # A formation that is listed down to a fault, and is faulted out there, is not met at all.
    faults = {top.top for top in tops if is_fault(top.name)}
    if names := [beds[at].name for at in empty if beds[at].top not in faults]:
        warn(
            Kind.NO_THICKNESS,
            f"The next formation starts at the top of {some_of(names, 4)}, which so has no "
            "thickness.",
            "If it is a group, give its base.",
        )
    return [top for top in beds if top.base != top.top or top.top not in faults]


def formation_ends(well: PlannedWell, surface: float, hole: DepthColumn | None) -> Array:
    """A row of top and base for each formation, in m along the hole.

    The last reaches the deepest target or, with no target, the end of the path.
    """
    tops = np.array([top.top for top in well.tops])
    targets = [depth for _, depth in well.targets] or [hole.along[-1] if hole else 0]
    below = np.append(np.sort(tops), max([*targets, *tops]))
    below = below[np.searchsorted(below[:-1], tops, "right")]
    bases = [b if top.base is None else top.base for top, b in zip(well.tops, below, strict=True)]
    return np.asarray(np.clip(np.column_stack([tops, bases]), surface, DEEPEST))
