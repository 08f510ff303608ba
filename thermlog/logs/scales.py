"""Converts logs on other scales: porosities for a stated matrix, and gamma ray not in API."""

import re
from collections.abc import Iterator, Set

import numpy as np

from thermlog.base.arrays import Array, percentile
from thermlog.base.log_kinds import KINDS
from thermlog.base.units import FOOT, UNITS, find_unit
from thermlog.logs.recognise import header_words, stem
from thermlog.notices import Kind, warn
from thermlog.physics.porosity import neutron_in_limestone_units
from thermlog.records.well import Curve, Item, Well

# The matrix and fluid values that logging contractors use: g/cm3 for density porosity, and us/m for
# sonic porosity.
_USUAL = {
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
_WORDS = {
    "sandstone": r"\b(sand|sst?\b|quartz)|phisand|^s$",
    "limestone": r"\b(lime|lim\b|lst?\b|calcite|caliza)|philime",
    "dolomite": r"\bdol|phidol",
}
_ENDINGS = {
    "sandstone": r"(SS|SAN|SAND|(PH|PR|CNP|CKS)S|CKSFM)$",
    "limestone": r"(LS|LM|LIM|LIME|(PH|PR|NP|PHI|PHIN)L|CKLFM)$",
    "dolomite": r"(DL|DOL|DOLO|(PH|PR)D)$",
}
_RAYMER = 0.625  # of the short form of the Raymer-Hunt-Gardner transform
_SHALE_API, _SHALE_PERCENTILE = 110, 90  # shale in a typical log: its API, and its percentile


def stated_matrix(well: Well, curve: Curve) -> str | None:
    """The matrix that a porosity curve is scaled to: sandstone, limestone, dolomite or None.

    It comes from the curve's description, mnemonic or unit, or else from the file's header.
    """
    return _own_matrix(curve) or _header_matrix(well, curve)


def _matrix_named_in(text: str) -> str | None:
    """The matrix that a text names; None if it names none, or several."""
    found = [rock for rock, pattern in _WORDS.items() if re.search(pattern, text.lower())]
    return found[0] if len(found) == 1 else None


def _own_matrix(curve: Curve) -> str | None:
    """The matrix that a curve's description, mnemonic or unit states, in that order."""
    name, unit = stem(curve.name), curve.item.unit.lower()
    by_ending = next((rock for rock, end in _ENDINGS.items() if re.search(end, name)), None)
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
    usual, log, (names, limits) = _USUAL[kind], KINDS[kind].serves, _MATRIX_ITEMS[kind]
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
    """Neutron porosity in limestone units, v/v. A curve of no stated scale is taken to be so."""
    scale = given or stated_matrix(well, curve) or "limestone"
    if scale == "limestone":
        return values
    warn(Kind.SCALE_CONVERTED, f"{label} was brought from a {scale} scale to limestone units.")
    return neutron_in_limestone_units(values, scale)


def api_per_count(label: str, values: Array, already_set: Set[str]) -> float:
    """The factor that scales an uncalibrated gamma ray to read roughly like one in API.

    It puts the 90th percentile of the positive readings at 110 API, a typical shale; rock/gain.py
    checks that against the other logs. A warning advises setting the end points, unless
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
