"""Decides a log's unit from its label and its values, and refuses where they leave doubt."""

import numpy as np

from thermlog.base.arrays import Array, percentile
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import KINDS
from thermlog.base.units import UNITS, Unit, find_unit
from thermlog.logs.recognise import unit_label
from thermlog.notices import Kind, warn
from thermlog.records.well import Curve

COUNTS = Unit("counts", 1)  # or any other uncalibrated unit of gamma ray
# A doubt about the first curve of one of these stops the run. Any other is left out.
MAIN_LOGS = ("rhob", "nphi", "dt", "tvd", "tc", "temperature")
# An unknown unit on these may well mean that the curve is something else.
_AUXILIARY_LOGS = ("drho", "bit_size", "potassium", "vsh", "phit")
_COUNT_RATES = ("cps", "cpm", "count", "c/s", "imp/min")
_UNCALIBRATED = (*_COUNT_RATES, "api", "napi", "ur/h", "мкр/ч", "nsv/h", "ugra")
_NO_UNIT = ("", "-", "_", "none", "unitless", "unknown", "na", "n/a")
# Values cannot tell the units of these apart, and nearly all files use the first.
_ONE_USUAL_UNIT = ("potential", "resistivity", "conductivity")
_API_SHALE = (20, 600)  # where the higher readings of a gamma ray lie, if it is in API
_MOST_NEUTRON = 75  # a neutron with no unit that is typically higher is in counts


def stated_unit(kind: str, curve: Curve, values: Array, density: Array | None) -> Unit | None:
    """The unit of the label, if the values bear it out."""
    quantity = KINDS[kind].quantity
    stated = find_unit(quantity, unit_label(curve.item, quantity))
    if not stated or _fits(kind, stated, values, density):
        return stated
    # In salt or tight rock: no fraction reads so.
    low_percent = (
        kind == "nphi" and stated.name == "%" and not -0.15 < percentile(values, 50) < 0.75
    )
    # A small correction or a clean rock fits no range.
    small = kind in ("drho", "vsh") and _typical_value(kind, stated.convert(values)) < 1
    return stated if low_percent or small else None


def judge_unit(
    source: str,
    kind: str,
    curve: Curve,
    values: Array,
    density: Array | None,
    *,
    by_mnemonic: bool,
    required: bool,
    infer: bool,
) -> Unit | None:
    """For a curve that `stated_unit` does not settle. None, with a warning, where it is no use.

    `by_mnemonic` says that its mnemonic is known, and `required` that a doubt should stop the run.
    """
    log, name = KINDS[kind], curve.name
    label = unit_label(curve.item, log.quantity)
    stated, unstated = find_unit(log.quantity, label), label.lower() in _NO_UNIT
    fitting = fitting_units(kind, curve, values, density)
    typical = f"typically {percentile(values, 50):.4g}"
    example = (fitting or UNITS[log.quantity])[0].name
    setting = f"--set units.{kind}={example}" if not log.serves else "the file's header"
    counted = label.lower().replace("µ", "u").startswith(_UNCALIBRATED)
    if kind == "gr" and not stated and (counted or (unstated and not _reads_like_api(values))):
        return COUNTS
    if counted or (kind == "nphi" and unstated and percentile(values, 50) > _MOST_NEUTRON):
        doubt = (
            f"{name} is in {label or 'counts'}, not calibrated as {log.title}, and was not used."
        )
        warn(
            Kind.CURVE_NOT_USED, doubt, "" if kind == "nphi" else f"To use it as it is, {setting}."
        )
        return None
    if stated and not fitting and by_mnemonic:
        return stated  # a dead log fits no range; screening judges it
    if stated:
        seems = f"look like {fitting[0].name}" if fitting else f"are no {log.title}"
        doubt = f"{name} is labelled {label}, but its values ({typical}) {seems}"
        remedy = (
            f"Say which is true, as in {setting}; or for many wells, --set screen.wrong_unit=infer."
        )
        if infer and by_mnemonic and len(fitting) == 1:
            warn(Kind.UNIT_INFERRED, f"{doubt}, and were read so.")
            return fitting[0]
    else:
        foreign = not unstated and any(find_unit(quantity, label) for quantity in UNITS)
        if foreign or (
            not unstated
            and (not by_mnemonic or log.quantity in _ONE_USUAL_UNIT or kind in _AUXILIARY_LOGS)
        ):
            fitting, required = [], required and log.quantity in _ONE_USUAL_UNIT
        if log.quantity == "diameter":  # where inches and centimetres both fit, it is inches
            fitting = fitting[:1]
        problem = "no unit" if unstated else f"the unit '{label}'"
        if len(fitting) == 1:
            if kind != "pef":  # which often goes without
                told = f"{name} has {problem}; from its values it was read as {fitting[0].name}."
                warn(Kind.UNIT_INFERRED, told, f"Confirm with {setting}.")
            return fitting[0]
        choices = " or ".join(unit.name for unit in fitting) or f"no {log.title}"
        doubt = f"{name} has {problem}, and its values ({typical}) fit {choices}"
        remedy = f"State it, as in {setting}."
    if required:
        raise InputError(f"{source}: {doubt}. {remedy}")
    warn(Kind.CURVE_NOT_USED, f"{doubt}, so it was not used.", remedy)
    return None


def _reads_like_api(gr: Array) -> bool:
    return _API_SHALE[0] <= percentile(gr, 90) <= _API_SHALE[1]


def fitting_units(
    kind: str, curve: Curve, values: Array | None = None, density: Array | None = None
) -> list[Unit]:
    values = curve.values if values is None else values
    return [unit for unit in _possible_units(kind, curve) if _fits(kind, unit, values, density)]


def _possible_units(name: str, curve: Curve) -> list[Unit]:
    quantity, mnemonic = KINDS[name].quantity, curve.name.upper()
    if quantity == "resistivity" and mnemonic.startswith("C"):
        return [UNITS[quantity][1]]
    if quantity == "slowness":
        is_velocity = "V" in mnemonic
        return [unit for unit in UNITS[quantity] if unit.reciprocal == is_velocity]
    if quantity in _ONE_USUAL_UNIT:
        return [UNITS[quantity][0]]
    return list(UNITS[quantity][:2] if quantity == "fraction" else UNITS[quantity])


def _typical_value(name: str, values: Array) -> float:
    """A log that is often near zero shows its unit in its larger readings."""
    if name == "drho":
        return percentile(np.abs(values), 50)
    if KINDS[name].quantity == "fraction":
        return percentile(np.abs(values), 90)
    return percentile(values, 50)


def _fits(name: str, unit: Unit, values: Array, density: Array | None) -> bool:
    stride = max(len(values) // 2000, 1)
    known = np.flatnonzero(~np.isnan(values) & (values != 0))
    sample = known[:: stride if len(known) > 2000 else 1]
    converted = unit.convert(values[sample])
    low, high = KINDS[name].typical
    if not low <= _typical_value(name, converted) <= high:
        return False
    if name != "dt" or density is None:
        return True
    # Slowness in the wrong unit is off by 3.3, which the density gives away.
    rhob = density[sample]
    absurd = (rhob > 2.4) & (converted > 500) | (rhob < 2.3) & (converted < 170)
    return bool(absurd.sum() <= np.count_nonzero(~np.isnan(rhob)) / 2)
