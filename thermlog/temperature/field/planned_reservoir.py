"""A planned well's reservoir by formation, from its neighbours (docs/reservoir.md).

A band is an array of three: the value, its P10 and its P90.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from msgspec import convert
from msgspec.structs import replace
from scipy.special import stdtrit

from thermlog.base.arrays import Array, cumulative_integral, nulls
from thermlog.base.config import Config
from thermlog.base.config.build import merge
from thermlog.base.notices import Kind, collecting, warn
from thermlog.records.field import LoggedFormation, PlannedWell, Prognosis, Site
from thermlog.records.formations import formation_keys, matching_names
from thermlog.records.summaries.field import PrognosisRow
from thermlog.temperature.field.pooling import NEAR, nearest, weights
from thermlog.temperature.reservoir import (
    SIDES,
    capacity_error,
    combined,
    heat_band,
    of_reservoir,
    reservoir_columns,
    settings_in,
)
from thermlog.well.zones import formations, interval_spans, is_for

_NEIGHBOURS = 20
_KM_PER_METRE = NEAR / 500  # so a formation that lies 500 m deeper counts as 25 km away
# The usual scatter between wells, which counts for two of them. All are judgements.
_PRIOR_WELLS = 2
_ANGLE, _POROSITY = 0.15, 0.02  # of arcsin(sqrt(net to gross)), and of net porosity
_PERMEABILITY, _CAPACITY, _THICKNESS = 0.7, 0.03, 0.2  # of their logarithms
_DRIFT, _DRIFT_REACH = 2, 100  # far wells differ by this many usual scatters more, over so many km
_OF_THE_FIT = ("min_porosity", "max_vsh", "permeability")  # the keys that the logs were summed by

_Near = list[tuple[LoggedFormation, float]]  # each with its distance in km, the nearest first


class _Passes(NamedTuple):
    """Every pass of a well through one formation. The arrays have a row for each."""

    found: list[tuple[int, LoggedFormation]]  # with the number of its well
    points: Array
    depth: Array
    is_unmeasured: Array


class FieldReservoirs:
    """What the wells of a field logged of each formation."""

    def __init__(self, sites: Sequence[Site], points: Array) -> None:
        self.keys = formation_keys([each.name for each in site.formations] for site in sites)
        by_key: dict[str, list[tuple[int, LoggedFormation]]] = defaultdict(list)
        for number, site in enumerate(sites):
            for each in site.formations:
                by_key[self.keys[each.name]].append((number, each))
        self.by_key = {
            key: _Passes(
                found,
                points[[number for number, _ in found]],
                np.array([each.depth for _, each in found]),
                np.array([not each.bands[0] for _, each in found]),
            )
            for key, found in by_key.items()
        }

    def added_to(
        self, found: Prognosis, well: PlannedWell, at: Array, top_errors: Array, by_rock: Array
    ) -> Prognosis:
        """The prognosis with the reservoir's columns in each formation's row.

        `at` is the well's position, and `top_errors` are vertical, in m. `by_rock` marks the cells
        whose stated rock is not that of the neighbours.
        """
        count, along = len(well.targets), found.cells.along
        if not (rows := found.rows[count:]):
            return found
        if not self.keys:
            text = "The fit is from a release that did not keep the reservoir, so it is blank."
            warn(Kind.RESERVOIR_NOT_KEPT, text, "Run `thermlog heatflow --field` again.")
            return found
        names = list(self.keys)
        known = matching_names([row.target for row in rows], names)
        with collecting():  # the plan has warned of its intervals
            spans = interval_spans(well, well.config, along, formations(well, along))
        own = (e.settings for e in well.config.interval if e.whole_well and is_for(well, e))
        of_well = reduce(merge, map(of_reservoir, own), dict[str, Any]())

        filled, stale = [], set[str]()
        for row, top_error in zip(rows, top_errors, strict=True):
            name = names[known[row.target]] if row.target in known else ""
            near = self._near(name, at, row.tvd - found.site.height)
            if _mean(np.append(0, np.cumsum(by_rock * np.diff(along))), along, row) > 0.5:
                near = [(LoggedFormation("", near[0][0].settings), 0)]
            asked = merge(of_well, settings_in(spans, row.top, row.base))
            stored = near[0][0].settings
            fitted, config = convert(stored, Config), convert(merge(stored, asked), Config)
            stale |= {
                f"reservoir.{key}"
                for key in _OF_THE_FIT
                if getattr(config.reservoir, key) != getattr(fitted.reservoir, key)
            }
            columns = _columns(row, near, config, _temperature(found, row, top_error))
            filled.append(replace(row, **columns))
        if stale:
            warn(
                Kind.SETTING_UNUSED,
                f"Not applied, since the fit has summed the logs: {', '.join(sorted(stale))}.",
                "Run `thermlog heatflow --field` again with these settings.",
            )
        return replace(found, rows=[*found.rows[:count], *filled])

    def _near(self, name: str, at: Array, depth: float) -> _Near:
        """A formation in the nearest wells, each by its pass that is nearest in depth.

        Those that measured its porosity come first, however far they are.
        """
        passes = self.by_key[self.keys[name]]
        (across,), (rows,) = nearest(passes.points, at[None], len(passes.found))
        distance = np.hypot(across, np.nan_to_num(passes.depth[rows] - depth) * _KM_PER_METRE)
        by_well: dict[int, tuple[LoggedFormation, float]] = {}
        for place in np.lexsort((distance, passes.is_unmeasured[rows]))[:_NEIGHBOURS]:
            well, formation = passes.found[rows[place]]
            by_well.setdefault(well, (formation, float(distance[place])))
        return list(by_well.values())


def _mean(integral: Array, axis: Array, row: PrognosisRow) -> float:
    """The mean slope of an integral along the hole, over a formation."""
    first, last = np.interp([row.top, row.base], axis, integral)
    return float((last - first) / max(row.base - row.top, 1e-9))


def _temperature(found: Prognosis, row: PrognosisRow, top_error: float) -> Array:
    """The band of a formation's mean temperature. It allows for the formation lying deeper."""
    along, vertical = found.cells.along, found.cells.vertical
    curves = np.array([found.temperature, found.low, found.high])
    if abs(thickness := _mean(vertical, along, row)) < 1e-6:
        return np.array([row.temp_model_degc, row.temp_p10_degc, row.temp_p90_degc])
    band = (
        np.array([_mean(cumulative_integral(c, vertical), along, row) for c in curves]) / thickness
    )
    gradient = _mean(found.temperature, along, row) / thickness
    return np.asarray(
        band[0] + np.sign(SIDES) * np.hypot(band - band[0], SIDES * gradient * top_error)
    )


def _columns(row: PrognosisRow, near: _Near, config: Config, degc: Array) -> Mapping[str, float]:
    """The reservoir's columns in one formation."""
    gross = np.full(3, abs(row.tvd_base - row.tvd_top))
    if row.source == "neighbours" and (met := [pair for pair in near if pair[0].thickness > 0]):
        logs = _pooled([(np.log([e.thickness] * 3), km, 1) for e, km in met], _THICKNESS)
        gross *= np.exp(logs - logs[0])

    # Wells that were summed by other cut-offs or another law than the nearest cannot be compared.
    alike = [(e, km) for e, km in near if e.bands[0] and _rules(e) == _rules(near[0][0])]
    share, porosity, darcy = _net_rock(alike, gross[0])
    basis = {"phit_measured": 0.0}
    if alike:
        weight = weights(np.array([km for _, km in alike]))
        measured = np.average([e.basis["phit_measured"] for e, _ in alike], weights=weight)
        basis = alike[0][0].basis | {"phit_measured": round(float(measured), 4)}

    capacity, error = nulls(3), SIDES * capacity_error(basis["phit_measured"])
    if logged := [(np.log(e.vhc) + error, km, 1.0) for e, km in near if e.vhc > 0]:
        capacity = np.exp(_pooled(logged, _CAPACITY))
    net = combined(share * gross[0], share[0] * gross)
    return basis | reservoir_columns(
        config,
        degc,
        net_m=net,
        net_to_gross=share,
        net_phit=porosity,
        # Net thickness and permeability both follow porosity, so their ends go together.
        transmissivity_dm=net * darcy,
        heat_in_place_gj_m2=heat_band(config, capacity, gross, degc),
    )


def _rules(formation: LoggedFormation) -> list[object]:
    return [formation.settings["reservoir"].get(key) for key in _OF_THE_FIT]


def _net_rock(near: _Near, gross: float) -> tuple[Array, Array, Array]:
    """The bands of net to gross, and of net rock's porosity and mean permeability in darcy."""
    if not near:
        return nulls(3), nulls(3), nulls(3)
    # A well that saw only a little of the formation counts for that much.
    wells = [
        (e.bands, km, min(e.thickness * e.basis["phit_measured"] / max(gross, 1e-9), 1))
        for e, km in near
    ]
    share, porosity = np.zeros(3), nulls(3)
    darcy = np.zeros(3) if near[0][0].bands[2] else nulls(3)
    if any(bands[0][2] for bands, _, _ in wells):
        # On this scale a share scatters about as much near 0 or 1 as between them.
        angles = _pooled([(np.arcsin(np.sqrt(b[0])), km, seen) for b, km, seen in wells], _ANGLE)
        share = np.sin(np.clip(angles, 0, np.pi / 2)) ** 2
    if porous := [(b, km, seen * b[0][0]) for b, km, seen in wells if b[1]]:
        porosity = _pooled([(np.array(b[1]), km, seen) for b, km, seen in porous], _POROSITY)
        porosity = np.fmax(porosity, np.fmax(near[0][0].basis["min_porosity"], 0))
    if permeable := [(b, km, seen) for b, km, seen in wells if b[2] and b[0][2] and b[2][2]]:
        logs = [(_log_permeability(b), km, seen * b[0][2]) for b, km, seen in permeable]
        darcy = np.exp(_pooled(logs, _PERMEABILITY))
    return share, porosity, darcy


def _log_permeability(bands: Sequence[Sequence[float]]) -> Array:
    """The band of ln of net rock's mean permeability. With no net rock, its P90 serves."""
    share, darcy = np.array(bands[0]), np.array(bands[2])
    side = np.where((share > 0) & (darcy > 0), range(3), 0 if darcy[0] else 2)
    return np.asarray(np.log(darcy[side] / share[side]))


def _pooled(wells: Sequence[tuple[Array, float, float]], usual: float) -> Array:
    """The band of a figure in a new well, from its band, distance and weight in each neighbour.

    The value is the weighted mean. With weights w that add up to 1, the wells count as
    n = 1 / sum(w^2). Their scatter s about the mean, and the `usual` scatter u, give

        S^2 = (n s^2 + 2 u^2) / (n + 1)

    The variance is S^2 (1 + 1/n), and grows with the distance. The band is Student's, with n + 1
    degrees of freedom. It is no narrower than theirs, as the logs' error may be common to all.
    """
    bands, distance, seen = map(np.array, zip(*wells, strict=True))
    weight = weights(distance) * seen
    weight /= weight.sum()
    mean, count = weight @ bands, 1 / (weight @ weight)
    freedom = count - 1 + _PRIOR_WELLS
    scatter = (count * weight @ (bands[:, 0] - mean[0]) ** 2 + _PRIOR_WELLS * usual**2) / freedom
    drift = (_DRIFT * usual) ** 2 * (1 - np.exp(-distance.min() / _DRIFT_REACH))
    reach = stdtrit(freedom, 0.9) * np.sqrt(scatter * (1 + 1 / count) + drift)
    return np.asarray(mean[0] + np.sign(SIDES) * np.maximum(reach, np.abs(mean - mean[0])))
