"""Decides a curve's unit and scale from its label and its values, and converts it."""

import re
from collections.abc import Iterator, Set
from itertools import product

import numpy as np
from msgspec.structs import replace

from thermlog.base.arrays import Array, percentile
from thermlog.base.errors import InputError
from thermlog.base.log_kinds import KINDS
from thermlog.base.notices import Kind, warn
from thermlog.base.units import FOOT, UNITS, Unit, find_unit
from thermlog.physics.volumes import neutron_in_limestone_units
from thermlog.records.well import Curve, Item, Well
from thermlog.well.logs.recognise import header_words, is_count_rate, matches, stem, unit_label

COUNTS = Unit("counts", 1)  # or any other uncalibrated unit of gamma ray
# If the best curve for one of these contradicts its unit, the run stops. Any other curve in doubt
# is left out with a warning.
MAIN_LOGS = ("rhob", "nphi", "dt", "tvd", "tc", "temperature")
# For these, an unknown unit suggests that the curve is something else, so none is inferred.
_AUXILIARY_LOGS = ("drho", "bit_size", "potassium", "vsh", "phit")
NO_UNIT = ("", "-", "_", "none", "unitless", "unknown", "na", "n/a")
# The units of these quantities cannot be told from the values, and nearly all files use the first.
_ONE_USUAL_UNIT = ("potential", "resistivity", "conductivity")
_API_SHALE = (20, 600)  # range of the 90th percentile of a gamma ray that is in API
_MOST_NEUTRON = 75  # a neutron with no known unit and a median above this is in counts

# The matrix and fluid values that logging contractors use: g/cm3 for density porosity, and us/m for
# sonic porosity.
_USUAL_END_POINTS = {
    "dphi": {"sandstone": 2.65, "limestone": 2.71, "dolomite": 2.87, "fluid": 1.0},
    "sphi": {
        "sandstone": 55.5 / FOOT,
        "limestone": 47.6 / FOOT,
        "dolomite": 43.5 / FOOT,
        "fluid": 189 / FOOT,
    },
}
# Header items that give the matrix or fluid value itself, and its plausible range.
_MATRIX_ITEMS = {
    "dphi": (("MDEN", "RHOMA", "RHOM", "DMA", "MATD", "MDENS"), (2.5, 3.0)),
    "sphi": (("DTM", "DTMA", "DTMAT"), (130, 210)),
}
_FLUID_ITEMS = {
    "dphi": (("FD", "RHOF", "RHOFL", "FDEN"), (0.7, 1.3)),
    "sphi": (("DTF", "DTFL"), (560, 720)),
}
# How a description or header value names each matrix, and how the end of a mnemonic does.
_MATRIX_WORDS = {
    "sandstone": r"\b(sand|sst?\b|quartz)|phisand|^s$",
    "limestone": r"\b(lime|lim\b|lst?\b|calcite|caliza)|philime",
    "dolomite": r"\bdol|phidol",
}
_MATRIX_ENDINGS = {
    "sandstone": r"(SS|SAN|SAND|(PH|PR|CNP|CKS)S|CKSFM)$",
    "limestone": r"(LS|LM|LIM|LIME|(PH|PR|NP|PHI|PHIN)L|CKLFM)$",
    "dolomite": r"(DL|DOL|DOLO|(PH|PR)D)$",
}
# How a header says that values are logarithms, to each base; and how it only hints at that.
_LOGARITHMS = {
    10: r"log_?10(?!\d)|^(log|lg) ?\(|(decimal|common|base.?10) log",
    np.e: r"^ln\(|natural log",
}
_HINTS_AT_LOGARITHM = r"^log\b|logarithm"
_HIGHEST_LOGARITHM = 1e6  # as a linear value; no log reads more
_HIGHEST_HINTED = 4  # a hinted logarithm stays under this, which is 10,000 ohm m
_RAYMER = 0.625  # of the short form of the Raymer-Hunt-Gardner transform
_SHALE_API, _SHALE_PERCENTILE = 110, 90  # shale in a typical log: its API, and its percentile


def as_linear(label: str, curve: Curve, kind: str, chosen: bool) -> Curve | None:
    """The curve, with stated logarithms undone. None, with a warning, if their base is unknown.

    A resistivity is taken for a logarithm if it is small throughout, and either its header hints
    at that or it is often negative. Values too large for logarithms outrank the header. `chosen`
    says that the user named the curve.
    """
    item, (description, name) = curve.item, header_words(curve.item)
    said = name, item.unit.lower(), description if kind == "rt" else ""
    bases = [base for base, words in _LOGARITHMS.items() if any(re.search(words, s) for s in said)]
    if not bases and (kind != "rt" or chosen):
        return curve
    low, high = percentile(curve.values, 5), percentile(curve.values, 99)
    if bases and high < np.log(_HIGHEST_LOGARITHM) / np.log(bases[-1]):
        warn(
            Kind.SCALE_CONVERTED,
            f"{label} holds logarithms to base {bases[-1]:.3g}, which were undone.",
        )
        unit = re.sub(r"(?i)^(log(10)?|lg|ln)[\W_]*|\)$", "", item.unit)
        values = bases[-1] ** np.minimum(curve.values, 100)
        return replace(curve, item=replace(item, unit=unit), values=values)
    hinted = re.search(_HINTS_AT_LOGARITHM, description) or re.search(r"^log|log$", name)
    if kind == "rt" and not chosen and high < _HIGHEST_HINTED and (hinted or -3 < low < 0):
        warn(
            Kind.CURVE_NOT_USED,
            f"{label} runs from {low:.2g} to {high:.2g}, like the logarithm of a resistivity, and "
            "was not used.",
            f'If it is one, write "log10" in its description. If not, set curves.rt = "{label}".',
        )
        return None
    return curve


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
    stated, unstated = find_unit(log.quantity, label), label.lower() in NO_UNIT
    fitting = fitting_units(kind, curve, values, density)
    typical = f"typically {percentile(values, 50):.4g}"
    example = (fitting or UNITS[log.quantity])[0].name
    setting = f"--set units.{kind}={example}" if not log.serves else "the file's header"
    counted = is_count_rate(label) or label.lower().startswith(("api", "napi"))  # as old neutrons
    foreign = not unstated and any(find_unit(quantity, label) for quantity in UNITS)
    if kind == "gr" and not stated:
        # A stated unit that we do not know is not API, whatever the values.
        unknown = by_mnemonic and not unstated and not foreign
        if counted or unknown or (unstated and not reads_like_api(values)):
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


def reads_like_api(gr: Array) -> bool:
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


def stated_matrix(well: Well, curve: Curve) -> str | None:
    """The matrix that a porosity curve is scaled to: sandstone, limestone, dolomite or None.

    It comes from the curve's description, mnemonic or unit, or else from the file's header.
    """
    return _own_matrix(curve) or _header_matrix(well, curve)


def _matrix_named_in(text: str) -> str | None:
    """The matrix that a text names; None if it names none, or several."""
    found = [rock for rock, pattern in _MATRIX_WORDS.items() if re.search(pattern, text.lower())]
    return found[0] if len(found) == 1 else None


def _own_matrix(curve: Curve) -> str | None:
    """The matrix that a curve's description, mnemonic or unit states, in that order."""
    name, unit = stem(curve.name), curve.item.unit.lower()
    by_ending = next((rock for rock, end in _MATRIX_ENDINGS.items() if re.search(end, name)), None)
    by_unit = {"spu": "sandstone", "lpu": "limestone", "dpu": "dolomite"}.get(unit)
    return _matrix_named_in(header_words(curve.item)[0]) or by_ending or by_unit


def _items(well: Well, curve: Curve, names: tuple[str, ...]) -> Iterator[Item]:
    """The header items of these names, from the curve's own file if the well was merged."""
    items = curve.parameters or (*well.header["P"], *well.header["W"])
    return (item for item in items if stem(item.mnemonic) in names)


def _header_matrix(well: Well, curve: Curve) -> str | None:
    """The matrix that the header names; None if it names none, or its items disagree."""
    items = _items(well, curve, ("MATR", "MATRIX", "NMAT", "MTRX", "LOGUNIT"))
    named = {_matrix_named_in(f"{item.unit} {item.value}".strip()) for item in items} - {None}
    return named.pop() if len(named) == 1 else None


def _plausible_number(kind: str, text: str, unit: str, limits: tuple[float, float]) -> float | None:
    """The first number in a text that is a plausible density (g/cm3) or slowness (us/m).

    Where `unit` is not a known one, both usual units of the quantity are tried.
    """
    quantity = KINDS[KINDS[kind].serves].quantity
    units = [find_unit(quantity, unit)] if find_unit(quantity, unit) else UNITS[quantity][:2]
    numbers = (float(each.replace(",", ".")) for each in re.findall(r"\d+(?:[.,]\d+)?", text))
    values = (number * each.factor for number in numbers for each in units if each)
    return next((value for value in values if limits[0] <= value <= limits[1]), None)


def _in_header(
    well: Well, curve: Curve, kind: str, names: tuple[str, ...], limits: tuple[float, float]
) -> float | None:
    """The matrix or fluid value in the header items `names`; None unless they give just one."""
    found = {
        _plausible_number(kind, item.value, item.unit, limits)
        for item in _items(well, curve, names)
    } - {None}
    return found.pop() if len(found) == 1 else None


def from_porosity(
    well: Well, label: str, curve: Curve, kind: str, porosity: Array, given: str | None
) -> Array | None:
    """The density (g/cm3) or slowness (us/m) from which a porosity curve was computed.

        log = matrix + porosity (fluid - matrix)

    For slowness this is Wyllie's time average. Where the header names Raymer's transform, its short
    form is inverted instead:

        slowness = matrix / (1 - porosity / 0.625)

    `kind` is "dphi" or "sphi", and `given` is the matrix under `[scales]`. Returns None, with a
    warning, if neither the config nor the file states a matrix.
    """
    usual, log, (names, limits) = _USUAL_END_POINTS[kind], KINDS[kind].serves, _MATRIX_ITEMS[kind]
    matrix = (
        usual.get(given or "")
        or _plausible_number(kind, header_words(curve.item)[0], "", limits)
        or usual.get(_own_matrix(curve) or "")
        or _in_header(well, curve, kind, names, limits)
        or usual.get(_header_matrix(well, curve) or "")
    )
    if not matrix:
        warn(
            Kind.CURVE_NOT_USED,
            f"{label} is a {KINDS[kind].title} with no stated matrix, and was not used.",
            f"State it, as in --set scales.{log}=limestone.",
        )
        return None
    fluid = _in_header(well, curve, kind, *_FLUID_ITEMS[kind]) or usual["fluid"]
    method = " ".join([curve.item.description, *(i.value for i in _items(well, curve, ("SPFS",)))])
    if kind == "sphi" and "raymer" in method.lower():
        values = matrix / np.maximum(1 - porosity / _RAYMER, 1e-3)
    else:
        values = matrix + porosity * (fluid - matrix)
    unit = UNITS[KINDS[log].quantity][0].name
    warn(
        Kind.SCALE_CONVERTED,
        f"{KINDS[log].title.capitalize()} comes from {label}, with a matrix of {matrix:.4g} and a "
        f"fluid of {fluid:.4g} {unit}.",
    )
    return np.asarray(values)


def neutron(well: Well, label: str, curve: Curve, values: Array, given: str | None) -> Array:
    """Neutron porosity in limestone units, v/v.

    A curve of no stated scale has that of the file's density porosity, or else is taken to be so.
    """
    stated = given or stated_matrix(well, curve)
    scale = stated or _matrix_of_density_porosity(well) or "limestone"
    if scale == "limestone":
        return values
    why = "" if stated else " It states no scale, but the density porosity has that one."
    text = f"{label} was brought from a {scale} scale to limestone units.{why}"
    warn(Kind.SCALE_CONVERTED, text, "" if stated else "If that is wrong, set scales.nphi.")
    return neutron_in_limestone_units(values, scale)


def _matrix_of_density_porosity(well: Well) -> str | None:
    """The matrix on which the density porosity was computed from the density, if there is just one.

    A logging run has one setting of the matrix, for its neutron and its density porosity alike.
    """
    kinds = [(found[0].kind, curve) for curve in well.curves[1:] if (found := matches(curve.item))]
    densities = [curve.values for kind, curve in kinds if kind == "rhob"]
    porosities = [curve.values for kind, curve in kinds if kind == "dphi"]
    implied = set()
    for rhob, dphi in product(densities, porosities):
        rhob = rhob / 1000 if percentile(rhob, 50) > 100 else rhob
        dphi = dphi / 100 if percentile(dphi, 90) > 1 else dphi
        grain = (rhob - dphi) / np.where(dphi < 0.5, 1 - dphi, np.nan)  # with fresh water
        ends = np.array([percentile(grain, 25), percentile(grain, 75)])
        implied |= {
            rock
            for rock, usual in _USUAL_END_POINTS["dphi"].items()
            if (abs(ends - usual) < 0.015).all()
        }
    return implied.pop() if len(implied) == 1 else None


def api_per_count(label: str, values: Array, already_set: Set[str]) -> float:
    """The factor that scales an uncalibrated gamma ray to read roughly like one in API.

    It puts the 90th percentile of the positive readings at 110 API, a typical shale; that is
    later checked against the other logs. A warning advises setting the end points, unless
    `already_set` holds both keys.
    """
    remedy = (
        "If the log holds no shale, set shale.gr_clean and shale.gr_shale, in the curve's own unit."
    )
    warn(
        Kind.SCALE_ASSUMED,
        f"{label} is not in API. It gives shale volume, but no heat production.",
        "" if {"shale.gr_clean", "shale.gr_shale"} <= already_set else remedy,
    )
    return _SHALE_API / percentile(values[values > 0], _SHALE_PERCENTILE)
