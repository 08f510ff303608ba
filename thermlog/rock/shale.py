"""Shale volume along the well, by the method and end points of each zone."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, nulls, percentile, run_edges
from thermlog.base.errors import ConfigError
from thermlog.config.kinds import EndPoint
from thermlog.notices import Kind, warn
from thermlog.physics.shale import TRANSFORMS, shale_index
from thermlog.records.well import Well
from thermlog.records.zones import Zone, to_well_unit
from thermlog.rock.end_points import pick_end_points
from thermlog.summaries.run import ShaleLine

_SP_PERCENTILES = (5, 90)  # clean beds are the rarer, and the shale line drifts
_LEAST_SP_CONTRAST = 1  # mV; a flatter SP is a dead one


class ShaleVolume(Struct, frozen=True):
    """The shale share of the solids at each sample, and the end points that gave it."""

    vsh: Array
    index: Array  # linear and unclipped, for telling rock types apart
    picked: list[ShaleLine]  # for the summary
    clean_assumed: Array  # where the gamma ray holds no rock to show that end point
    shale_assumed: Array


def shale_volume(
    well: Well,
    depth: Array,
    logs: Mapping[str, Array],
    raw: Mapping[str, Array],
    api_per_count: Array,
    zones: Sequence[Zone],
) -> ShaleVolume:
    """VSH from the gamma ray, a ready curve or the SP, as each zone's `shale.method` says.

    `depth` is in the well's unit. `logs` are screened and `raw` are not. `api_per_count` is the
    factor by which a gamma ray in counts was scaled, and NaN where it is in API.
    """
    size, unit = len(depth), well.depth_unit
    vsh, index, clean, shale = (nulls(size) for _ in range(4))
    assumed = {key: np.zeros(size, bool) for key in ("clean", "shale", "")}
    for stretch in pick_end_points(logs, raw, depth * unit.factor):
        clean[stretch.rows], shale[stretch.rows] = stretch.clean, stretch.shale
        assumed[stretch.assumed][stretch.rows] = True
    # The user and the summary speak in the curve's own unit.
    picked, per_count = [], _gr_factor(api_per_count, logs["gr"])
    for zone in zones:
        rows, settings = zone.rows, zone.config.shale
        method = _method(settings.method, logs, rows)
        ready = np.clip(logs["vsh"][rows], 0, 1)
        if method in TRANSFORMS:
            at = depth[rows] / to_well_unit(well, zone.config)
            for key, line, given in (
                ("clean", clean, settings.gr_clean),
                ("shale", shale, settings.gr_shale),
            ):
                if given is not None:
                    line[rows], assumed[key][rows] = (
                        _end_point_at(given, at) * per_count[rows],
                        False,
                    )
            if (crossed := clean[rows] >= shale[rows]).any():
                row = rows.start + crossed.argmax()
                raise ConfigError(
                    f"{well.source}: at {depth[row]:g} {unit.name}, shale.gr_clean "
                    f"({clean[row]:g}) is not below shale.gr_shale ({shale[row]:g}). Set both."
                )
            index[rows] = shale_index(logs["gr"][rows], clean[rows], shale[rows])
            vsh[rows] = TRANSFORMS[method](np.clip(index[rows], 0, 1))
            if settings.method == "auto":
                vsh[rows], index[rows] = (
                    first_known(vsh[rows], ready),
                    first_known(index[rows], ready),
                )
            starts = (
                rows.start + run_edges(clean[rows] + 1j * shale[rows])
                if not np.isnan(clean[0])
                else []
            )
            picked += [
                ShaleLine(
                    depth[a],
                    depth[min(b, size - 1)],
                    method,
                    clean[a] / per_count[a],
                    shale[a] / per_count[a],
                )
                for a, b in pairwise(starts)
            ]
            continue
        assumed["clean"][rows] = assumed["shale"][rows] = False
        entry = ShaleLine(depth[rows.start], depth[min(rows.stop, size - 1)], method)
        if method == "sp":
            low, high = (percentile(logs["sp"], share) for share in _SP_PERCENTILES)
            sp_clean = low if settings.sp_clean is None else settings.sp_clean
            sp_shale = high if settings.sp_shale is None else settings.sp_shale
            sp_clean, sp_shale = round(sp_clean, 2), round(sp_shale, 2)
            entry = replace(entry, sp_clean=sp_clean, sp_shale=sp_shale)
            if abs(sp_shale - sp_clean) > _LEAST_SP_CONTRAST:
                index[rows] = shale_index(logs["sp"][rows], sp_clean, sp_shale)
            if None in (settings.sp_clean, settings.sp_shale) and not np.isnan(index[rows]).all():
                warn(
                    Kind.SHALE_FROM_SP,
                    "VSH comes from SP, with its 5th and 90th percentiles as end points.",
                    "SP drifts and can reverse: set shale.sp_clean and shale.sp_shale for each "
                    "interval.",
                )
        else:
            index[rows] = ready
        vsh[rows] = np.clip(index[rows], 0, 1)
        picked.append(entry)
    has_gr = ~np.isnan(logs["gr"])
    return ShaleVolume(vsh, index, picked, assumed["clean"] & has_gr, assumed["shale"] & has_gr)


def _gr_factor(factor: Array, gr: Array) -> Array:
    """API for each unit of the curve: 1 where it is in API, and in a gap that of the log above."""
    known = ~np.isnan(gr)
    above = np.maximum.accumulate(np.where(known, np.arange(len(gr)), known.argmax()))
    return first_known(factor[above], 1)


def _method(chosen: str, logs: Mapping[str, Array], rows: slice) -> str:
    """The chosen method; under "auto", that of the first shale log with a reading in these rows."""
    if chosen != "auto":
        return chosen
    sources = {"gr": "linear", "vsh": "curve", "sp": "sp"}
    return next(
        (way for log, way in sources.items() if not np.isnan(logs[log][rows]).all()), "none"
    )


def _end_point_at(point: EndPoint, depth: Array) -> Array:
    """An end point at each depth: one value, or steps that each hold from their depth down.

    The first step also holds above its depth.
    """
    starts, values = np.array(point if isinstance(point, tuple) else [(0, point)], float).T
    return np.asarray(values[np.maximum(np.searchsorted(starts, depth + 1e-7) - 1, 0)])
