"""Which of a file's ready curves of shale volume and porosity counted, and warnings of the rest."""

from collections.abc import Mapping, Sequence

import numpy as np

from thermlog.base.arrays import Array, first_known, stretches
from thermlog.base.catalog import MODEL_CODES
from thermlog.base.notices import Kind, some_of, warn
from thermlog.conductivity.rock.interpretation import ChainInputs
from thermlog.records.well import Well
from thermlog.well.logs.recognise import is_clay_volume, is_effective_porosity
from thermlog.well.logs.splice import Pick
from thermlog.well.zones import per_sample

# For each ready log: the config's table that can choose it, our own curve, and what that is.
_READY = {"vsh": ("shale", "VSH", "shale volume"), "phit": ("porosity", "PHIT", "porosity")}
_REAL_SHARE, _REAL_LENGTH = 0.1, 50  # of a curve, or in m; less than both is not worth a warning
_MOST_NAMED = 3


def review_ready_curves(
    well: Well,
    inputs: ChainInputs,
    sources: Mapping[str, Sequence[Pick]],
    curves: Mapping[str, Array],
) -> set[str]:
    """Warns of ready curves that went unused, and gives the logs that had no part in the result.

    `sources` are the curves behind each log, and `curves` are our own.
    """
    labels = {
        log: list(dict.fromkeys(run.curve for pick in sources.get(log, ()) for run in pick.runs))
        for log in _READY
    }
    solids = inputs.lithology.solids
    by_minerals = {"vsh": solids.is_whole, "phit": ~np.isnan(solids.porosity)}
    outranked = _outranked(inputs, curves["TC_MODEL"] == MODEL_CODES["joint"])
    has_sp = inputs.shale.by_sp.any() or any(line.method == "sp" for line in inputs.shale.picked)
    unused = set() if has_sp else {"sp"}
    for log in filter(labels.get, _READY):
        table, own, title = _READY[log]
        ready, ours, name = inputs.logs[log], curves[own], ", ".join(labels[log])
        has, method = ~np.isnan(ready), _methods(inputs, table)
        is_auto, is_chosen = method == "auto", method == "curve"
        if not (has & (is_chosen | is_auto & ~outranked[log] | by_minerals[log])).any():
            unused.add(log)

        passed_over = has & is_auto & outranked[log] & ~by_minerals[log] & ~np.isnan(ours)
        if _is_real(passed_over, has, inputs.step):
            gap = (np.clip(ready, 0, 1) - ours)[passed_over]
            _warn_at(
                well,
                passed_over,
                Kind.CURVE_NOT_USED,
                f"The ready {title} {name} was not used",
                f", since the logs come first. It differs from ours by {np.abs(gap).mean():.3f} on "
                f"average (mean {(ours[passed_over] + gap).mean():.3f} against "
                f"{ours[passed_over].mean():.3f}).",
                f'To use it, set {table}.method = "curve".',
            )
        filled = ~has & is_chosen & ~np.isnan(ours) & ~by_minerals[log]
        if _is_real(filled, is_chosen, inputs.step):
            why = f", so the {title} there is from the other logs."
            _warn_at(well, filled, Kind.READY_CURVE_FILLED, f"{name} has no usable value", why)
        if log == "vsh" and _is_real(lost := has & is_chosen & solids.is_whole, has, inputs.step):
            why = ", since the minerals give the clay there."
            remedy = 'To leave curves of minerals out, set curves.minerals = "none".'
            _warn_at(well, lost, Kind.SETTING_UNUSED, f"{name} was not used", why, remedy)

    if not by_minerals["vsh"].any():
        _warn_of_clay_volume(well, inputs, labels["vsh"])
    _warn_of_effective_porosity(well, inputs, labels["phit"], bool(by_minerals["phit"].any()))
    return unused


def _methods(inputs: ChainInputs, table: str) -> Array:
    """The `method` of one of the config's tables, at each sample."""
    return per_sample(inputs.zones, lambda config: getattr(config, table).method)


def _outranked(inputs: ChainInputs, is_joint: Array) -> dict[str, Array]:
    """Where "auto" prefers a log to each ready curve.

    The joint estimate weighs a ready porosity with the neutron and the sonic. The published models
    take either of those first.
    """
    logs = inputs.logs
    first = ~np.isnan(logs["rhob"]) | inputs.gives_archie(logs["rt"])
    second = ~np.isnan(first_known(logs["nphi"], logs["dt"]))
    return {"vsh": ~np.isnan(logs["gr"]), "phit": first | second & ~is_joint}


def _is_real(part: Array, whole: Array, step: float) -> bool:
    """Whether some samples are a real part of others. `step` is their spacing in m."""
    count = part.sum()
    return bool(count and (count >= _REAL_SHARE * whole.sum() or count * step >= _REAL_LENGTH))


def _warn_at(well: Well, where: Array, kind: Kind, what: str, why: str, remedy: str = "") -> None:
    """Warns of some samples, and names their depths between `what` and `why`."""
    depth = well.depth[well.order]
    spans = ", ".join(f"{a:.0f} to {b:.0f}" for a, b in stretches(where, depth, _MOST_NAMED))
    warn(kind, f"{what} at {spans} {well.depth_unit.name}{why}", remedy, stretches(where, depth))


def _is_left_open(inputs: ChainInputs, log: str) -> bool:
    """Whether anywhere the user has chosen neither this log's curve nor a method without it."""
    configs, table = (zone.config for zone in inputs.zones), _READY[log][0]
    return any(
        log not in c.curves and getattr(c, table).method in ("auto", "curve") for c in configs
    )


def _warn_of_clay_volume(well: Well, inputs: ChainInputs, taken: Sequence[str]) -> None:
    """Names the curves of clay volume, in a well that has no set of minerals."""
    found = [
        label
        for label, curve in well.labelled_curves()
        if is_clay_volume(curve.item) and label not in taken and not np.isnan(curve.values).all()
    ]
    if found and _is_left_open(inputs, "vsh"):
        warn(
            Kind.CURVE_SPARE if taken else Kind.CURVE_NOT_USED,
            f"{some_of(found, _MOST_NAMED)} was not used: a clay volume is not a shale volume, and "
            "it counts only in a set of minerals.",
            f'If it does hold the shale volume, set curves.vsh = "{found[0]}" and '
            'shale.method = "curve".',
        )


def _warn_of_effective_porosity(
    well: Well, inputs: ChainInputs, taken: Sequence[str], has_minerals: bool
) -> None:
    """Names the effective porosities: one that the user gave as the total, or those left unused."""
    found = [
        label
        for label, curve in well.labelled_curves()
        if is_effective_porosity(curve.item) and not np.isnan(curve.values).all()
    ]
    if named := [label for label in found if label in taken]:
        warn(
            Kind.EFFECTIVE_POROSITY,
            f"{some_of(named, _MOST_NAMED)} was named as the total porosity, but it is an "
            "effective one, which leaves out the clay's water. Where it is used, TC is too high in "
            "shaly rock.",
            "Name a total porosity in curves.phit, if there is one.",
        )
    elif found and not has_minerals and _is_left_open(inputs, "phit"):
        warn(
            Kind.CURVE_SPARE if taken else Kind.CURVE_NOT_USED,
            f"{some_of(found, _MOST_NAMED)} was not used: an effective porosity leaves out the "
            "clay's water, and TC needs the total porosity.",
            f'In clean rock the two agree: there, set curves.phit = "{found[0]}" and '
            'porosity.method = "curve".',
        )
