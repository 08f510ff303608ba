"""Decides a curve's unit from its label and its values, and refuses to guess between two."""

import numpy as np

from thermlog.base.arrays import Array, percentile
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import KINDS
from thermlog.base.units import UNITS, Unit, find_unit
from thermlog.logs.recognise import unit_label
from thermlog.notices import Kind, warn
from thermlog.records.well import Curve

COUNTS = Unit("counts", 1)  # or any other uncalibrated unit of gamma ray
# If the best curve for one of these contradicts its unit, the run stops. Any other curve in doubt
# is left out with a warning.
MAIN_LOGS = ("rhob", "nphi", "dt", "tvd", "tc", "temperature")
# For these, an unknown unit suggests that the curve is something else, so none is inferred.
_AUXILIARY_LOGS = ("drho", "bit_size", "potassium", "vsh", "phit")
# How the unit labels of uncalibrated curves begin. A neutron log in API units is one of them.
_COUNT_RATES = ("cps", "cpm", "count", "c/s", "imp/min")
_UNCALIBRATED = (*_COUNT_RATES, "api", "napi", "ur/h", "мкр/ч", "nsv/h", "ugra")
_NO_UNIT = ("", "-", "_", "none", "unitless", "unknown", "na", "n/a")
# The units of these quantities cannot be told from the values, and nearly all files use the first.
_ONE_USUAL_UNIT = ("potential", "resistivity", "conductivity")
_API_SHALE = (20, 600)  # range of the 90th percentile of a gamma ray that is in API
_MOST_NEUTRON = 75  # a neutron with no known unit and a median above this is in counts


def stated_unit(kind: str, curve: Curve, values: Array, density: Array | None) -> Unit | None:
    """The unit on a curve's label; None if it is unknown, or the values contradict it."""
    quantity = KINDS[kind].quantity
    stated = find_unit(quantity, unit_label(curve.item, quantity))
    if not stated or _fits(kind, stated, values, density):
        return stated
    # In salt or tight rock a neutron in % is below its typical range. Accept the label if the
    # median would be implausible as a fraction.
    low_percent = (
        kind == "nphi" and stated.name == "%" and not -0.15 < percentile(values, 50) < 0.75
    )
    # A small density correction, or the shale volume of clean rock, is below its typical range.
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
    alone: bool,
) -> Unit | None:
    """The unit of a curve whose label is missing, unknown or contradicted by its values.

    A unit is inferred only if the values fit exactly one. Otherwise the result is None, with a
    warning. A `required` curve gives an InputError if it contradicts its label and `infer` is off,
    or if the well has no other log (`alone`). An uncalibrated gamma ray gives `COUNTS`.

    `by_mnemonic` says that the curve was recognised by its mnemonic, and `infer` that its values
    may overrule a known label (`screen.wrong_unit`). `source` names the file in the error.
    """
    log, name = KINDS[kind], curve.name
    label = unit_label(curve.item, log.quantity)
    stated, unstated = find_unit(log.quantity, label), label.lower() in _NO_UNIT
    fitting = fitting_units(kind, curve, values, density)
    typical = f"typically {percentile(values, 50):.4g}"
    example = (fitting or UNITS[log.quantity])[0].name
    setting = f"--set units.{kind}={example}" if not log.serves else "the file's header"
    counted = label.lower().replace("µ", "u").startswith(_UNCALIBRATED)
    foreign = not unstated and any(find_unit(quantity, label) for quantity in UNITS)
    if kind == "gr" and not stated:
        # A stated unit that we do not know is not API, whatever the values.
        unknown = by_mnemonic and not unstated and not foreign
        if counted or unknown or (unstated and not _reads_like_api(values)):
            return COUNTS
    if counted or (kind == "nphi" and not stated and percentile(values, 50) > _MOST_NEUTRON):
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
        if foreign or (
            not unstated
            and (not by_mnemonic or log.quantity in _ONE_USUAL_UNIT or kind in _AUXILIARY_LOGS)
        ):
            fitting, required = [], required and log.quantity in _ONE_USUAL_UNIT
        if log.quantity == "diameter":  # where inches and centimetres both fit, it is inches
            fitting = fitting[:1]
        problem = "no unit" if unstated else f"the unit '{label}'"
        if len(fitting) == 1:
            if kind != "pef":  # PEF often has no unit, so that needs no warning
                told = f"{name} has {problem}; from its values it was read as {fitting[0].name}."
                warn(Kind.UNIT_INFERRED, told, f"Confirm with {setting}.")
            return fitting[0]
        choices = " or ".join(unit.name for unit in fitting) or f"no {log.title}"
        doubt = f"{name} has {problem}, and its values ({typical}) fit {choices}"
        remedy = f"State it, as in {setting}."
    if required and (alone or (stated and not infer)):
        raise InputError(f"{source}: {doubt}. {remedy}")
    grade = Kind.LOG_LEFT_OUT if required else Kind.CURVE_NOT_USED
    warn(grade, f"{doubt}, so it was not used.", remedy)
    return None


def _reads_like_api(gr: Array) -> bool:
    return _API_SHALE[0] <= percentile(gr, 90) <= _API_SHALE[1]


def fitting_units(
    kind: str, curve: Curve, values: Array | None = None, density: Array | None = None
) -> list[Unit]:
    """The units in which a curve's values would be typical of the log `kind`.

    `values` replaces the curve's own. `density`, in g/cm3, is a further check on a sonic.
    """
    values = curve.values if values is None else values
    return [unit for unit in _possible_units(kind, curve) if _fits(kind, unit, values, density)]


def _possible_units(name: str, curve: Curve) -> list[Unit]:
    """The units worth trying. The mnemonic tells conductivity (C...) and velocity (V) apart."""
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
    """The value that is compared with a log's typical range: as a rule, the median.

    A fraction is often near zero, so the 90th percentile of its magnitude is taken. A density
    correction has either sign, so its median magnitude is.
    """
    if name == "drho":
        return percentile(np.abs(values), 50)
    if KINDS[name].quantity == "fraction":
        return percentile(np.abs(values), 90)
    return percentile(values, 50)


def _fits(name: str, unit: Unit, values: Array, density: Array | None) -> bool:
    """Whether the values, read in `unit`, are typical of the log. Zeros are ignored."""
    stride = max(len(values) // 2000, 1)
    known = np.flatnonzero(~np.isnan(values) & (values != 0))
    sample = known[:: stride if len(known) > 2000 else 1]
    converted = unit.convert(values[sample])
    low, high = KINDS[name].typical
    if not low <= _typical_value(name, converted) <= high:
        return False
    if name != "dt" or density is None:
        return True
    # Mistaking us/ft for us/m, or the reverse, is a factor of 3.3. That shows as dense rock that is
    # very slow, or light rock that is very fast.
    rhob = density[sample]
    absurd = (rhob > 2.4) & (converted > 500) | (rhob < 2.3) & (converted < 170)
    return bool(absurd.sum() <= np.count_nonzero(~np.isnan(rhob)) / 2)
