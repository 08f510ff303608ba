"""Shale volume along the well, by the method and end points of each zone."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from thermlog.base.arrays import Array, first_known, nulls, percentile, run_edges
from thermlog.base.config.kinds import EndPoint
from thermlog.base.errors import ConfigError
from thermlog.conductivity.rock.gamma_ray import (
    cannot_be_shale,
    logging_suite,
    pick_end_points,
    well_gains,
)
from thermlog.conductivity.rock.lithology import LithologyPrior
from thermlog.conductivity.rock.sp import sp_index
from thermlog.physics.volumes import TRANSFORMS, shale_index
from thermlog.records.result import Zone
from thermlog.records.summaries.run import ShaleLine
from thermlog.records.well import Well
from thermlog.well.zones import per_sample, to_well_unit

_SP_PERCENTILES = (5, 90)  # clean beds are the rarer, and the shale line drifts
_LEAST_SP_CONTRAST = 1  # mV; a flatter SP is a dead one
_APART = 1.5  # shale reads within this factor of a given shale line, and beyond it of a clean one


class ShaleVolume(Struct, frozen=True):
    """The shale share of the solids at each sample, and the end points that gave it."""

    vsh: Array
    index: Array  # linear and unclipped, for telling rock types apart
    picked: list[ShaleLine]  # for the summary
    clean_assumed: Array  # where the gamma ray holds no rock to show that end point
    shale_assumed: Array
    gr: Array  # the gamma ray at about the level of API in open hole
    end_points: tuple[Array, Array]  # clean and shale, on the scale of `gr`; NaN where unused
    rescaled: Array  # where its label claimed API, but the level of the whole log did not stand
    in_api: Array  # where it is calibrated, and not damped by casing
    in_doubt: Array  # where nothing decides between clean rock and shale at a low gain
    by_sp: Array  # where the index is from the SP, with a shale line that was picked
    sp_reversed: Array


class _Lines(Struct, frozen=True):
    """The gain and the end points of the gamma ray at each sample, as picked."""

    gain: Array  # of the tool; the lines are those of the log times this
    casing: Array  # the further gain behind casing
    clean: Array
    shale: Array
    assumed: dict[str, Array]  # where each line was
    in_doubt: Array


def shale_volume(
    well: Well,
    logs: Mapping[str, Array],
    raw: Mapping[str, Array],
    api_per_count: Array,
    zones: Sequence[Zone],
    lithology: LithologyPrior,
    rival: bool = False,
) -> ShaleVolume:
    """VSH from the gamma ray, a ready curve or the SP, as each zone's `shale.method` says.

    `logs` are screened and `raw` are not. `api_per_count` is the factor by which a gamma ray in
    counts was scaled, and NaN where it is in API. `rival` takes the other choice wherever the gain
    is in doubt.
    """
    depth, unit, in_api = well.depth[well.order], well.depth_unit, np.isnan(api_per_count)
    size, has_gr = len(depth), ~np.isnan(logs["gr"])
    # The user and the summary speak in the curve's own unit.
    own_unit = logs["gr"] / first_known(api_per_count, 1)
    given = _given_end_points(well, depth, zones)
    no_shale = cannot_be_shale(logs) | lithology.rules_out("shale")
    no_shale |= (own_unit < given["shale"] / _APART) | (own_unit < given["clean"] * _APART)
    lines = _pick_lines(
        logs, logging_suite(raw), no_shale, lithology.said_clean, depth * unit.factor, in_api, rival
    )
    gr, per_count = logs["gr"] * lines.gain, _gr_factor(api_per_count, lines.gain, has_gr)
    clean = first_known(given["clean"] * per_count, lines.clean)
    shale = first_known(given["shale"] * per_count, lines.shale)
    vsh, index, by_gr, picked = nulls(size), nulls(size), np.zeros(size, bool), []
    by_sp = np.zeros(size, bool)
    picked_sp, is_reversed = sp_index(logs["sp"], logs["rt"], well.metres)
    for zone in zones:
        rows, settings = zone.rows, zone.config.shale
        method = _method(settings.method, logs, rows)
        ready = np.clip(logs["vsh"][rows], 0, 1)
        if method in TRANSFORMS:
            by_gr[rows] = has_gr[rows]
            if (crossed := clean[rows] >= shale[rows]).any() and not rival:
                row = rows.start + crossed.argmax()
                raise ConfigError(
                    f"{well.source}: at {depth[row]:g} {unit.name}, shale.gr_clean "
                    f"({clean[row] / per_count[row]:g}) is not below shale.gr_shale "
                    f"({shale[row] / per_count[row]:g}). Set both."
                )
            index[rows] = shale_index(gr[rows], clean[rows], shale[rows])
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
        entry = ShaleLine(depth[rows.start], depth[min(rows.stop, size - 1)], method)
        if method == "sp" and (settings.sp_clean, settings.sp_shale) == (None, None):
            index[rows], by_sp[rows] = picked_sp[rows], True
        elif method == "sp":
            low, high = (round(percentile(logs["sp"], share), 2) for share in _SP_PERCENTILES)
            sp_clean = low if settings.sp_clean is None else settings.sp_clean
            sp_shale = high if settings.sp_shale is None else settings.sp_shale
            entry = replace(entry, sp_clean=sp_clean, sp_shale=sp_shale)
            if abs(sp_shale - sp_clean) > _LEAST_SP_CONTRAST:
                index[rows] = shale_index(logs["sp"][rows], sp_clean, sp_shale)
        elif method == "curve":  # the gamma ray fills its gaps
            by_gr[rows] = has_gr[rows] & np.isnan(ready) & (clean[rows] < shale[rows])
            gaps = rows.start + np.flatnonzero(by_gr[rows])
            index[rows], index[gaps] = ready, shale_index(gr[gaps], clean[gaps], shale[gaps])
        vsh[rows] = np.clip(index[rows], 0, 1)
        picked.append(entry)
    # For the joint estimate, which knows how little it says, the SP also fills any gaps.
    fills = per_sample(zones, lambda c: c.shale.method == "auto" and (c.is_joint or bool(c.models)))
    by_sp = (by_sp | fills & np.isnan(index)) & ~np.isnan(picked_sp)
    index, vsh = np.where(by_sp, picked_sp, index), np.where(by_sp, np.clip(picked_sp, 0, 1), vsh)
    unset = {key: by_gr & np.isnan(values) for key, values in given.items()}
    to_shown = np.where(by_gr, lines.casing, np.nan)
    return ShaleVolume(
        vsh,
        index,
        picked,
        clean_assumed=lines.assumed["clean"] & unset["clean"],
        shale_assumed=lines.assumed["shale"] & unset["shale"],
        gr=gr * lines.casing,
        end_points=(clean * to_shown, shale * to_shown),
        rescaled=in_api & has_gr & (lines.gain != 1),
        in_api=in_api & (lines.gain * lines.casing == 1),
        in_doubt=lines.in_doubt & unset["shale"] & (lithology.named == 0),
        by_sp=by_sp,
        sp_reversed=by_sp & is_reversed,
    )


def _pick_lines(
    logs: Mapping[str, Array],
    suite: Array,
    no_shale: Array,
    said_clean: Array,
    depth: Array,
    in_api: Array,
    rival: bool,
) -> _Lines:
    """First the gain of the tool, and then the end points of each stretch. `depth` is in m."""
    size = len(depth)
    assumed = {key: np.zeros(size, bool) for key in ("clean", "shale", "")}
    lines = _Lines(
        np.ones(size), np.ones(size), nulls(size), nulls(size), assumed, np.zeros(size, bool)
    )
    for part, gain in well_gains(logs, no_shale, depth, in_api, suite > 0):
        lines.gain[part], lines.in_doubt[part] = gain.chosen(rival), gain.rival is not None
    logs = {**logs, "gr": logs["gr"] * lines.gain}
    for stretch in pick_end_points(logs, suite, no_shale, said_clean, depth, rival):
        rows = stretch.rows
        lines.clean[rows], lines.shale[rows] = stretch.clean, stretch.shale
        lines.casing[rows], assumed[stretch.assumed][rows] = stretch.casing.chosen(rival), True
        lines.in_doubt[rows] |= stretch.casing.rival is not None
    return lines


def _given_end_points(well: Well, depth: Array, zones: Sequence[Zone]) -> dict[str, Array]:
    """The config's "clean" and "shale" end points in the curve's own unit; NaN where unset."""
    given = {"clean": nulls(len(depth)), "shale": nulls(len(depth))}
    for zone in zones:
        at, settings = depth[zone.rows] / to_well_unit(well, zone.config), zone.config.shale
        for key, point in (("clean", settings.gr_clean), ("shale", settings.gr_shale)):
            if point is not None:
                given[key][zone.rows] = _end_point_at(point, at)
    return given


def _gr_factor(api_per_count: Array, gain: Array, known: Array) -> Array:
    """API for each unit of the curve. In a gap it is that of the log above."""
    above = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
    return np.asarray((first_known(api_per_count, 1) * gain)[above])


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
