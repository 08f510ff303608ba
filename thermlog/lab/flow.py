"""Permeability of each sample, by every method that the table's columns allow."""

from collections.abc import Iterator

import numpy as np
from msgspec import UNSET
from msgspec.structs import replace

from thermlog.base.arrays import first_known, percentile
from thermlog.base.errors import InputError
from thermlog.base.notices import Kind, warn
from thermlog.physics import permeability
from thermlog.physics.orlander import shielding_factor
from thermlog.records.measurements import Measurements, left_out
from thermlog.records.summaries.lab import (
    FlowSummary,
    GasPoints,
    Klinkenberg,
    Kozeny,
    Nmr,
    PoreSizes,
)

_MILLIDARCY = 9.869233e-16  # m2
_USUAL_RELAXIVITY = 10  # um/s, as the thesis takes for its sandstones
_GAS_COLUMNS = "'flow', 'diameter', 'porosity', 'pore_size', 'gas_density' and 'viscosity'"


def permeabilities(
    table: Measurements, reynolds_limit: float, relaxivity: float | None
) -> FlowSummary:
    """The Klinkenberg, Kozeny and NMR permeabilities of the samples, in m2 and mD.

    Gas points with a Reynolds number above `reynolds_limit` are not fitted. `relaxivity` is the
    surface relaxivity for NMR, in um/s.
    """
    if relaxivity is None and not np.isnan(table["t2"]).all():
        warn(
            Kind.RELAXIVITY_IN_DOUBT,
            f"A surface relaxivity of {_USUAL_RELAXIVITY} um/s was assumed, and permeability goes "
            "as its square.",
            "Set it with --relaxivity.",
        )
    lines, nmr = [], []
    kozeny: list[Kozeny] = []
    if np.isnan([table["pressure"], table["t2"]]).all():  # then each row is its own sample
        table = replace(table, texts={"sample": table.names("sample")})
    for name, rows in table.groups("sample"):
        measured = percentile(rows["permeability"], 50)
        if not np.isnan(rows["pressure"]).all():
            lines.append(_klinkenberg(name, rows, reynolds_limit))
            measured = lines[-1].k_m2
        kozeny += _kozeny(name, rows, measured)
        if not np.isnan(rows["t2"]).all():
            nmr.append(_nmr(name, rows, 1e-6 * (relaxivity or _USUAL_RELAXIVITY), measured))
    if not (lines or kozeny or nmr):
        raise InputError(
            f"{table.source}: Klinkenberg needs 'mean_pressure' and 'permeability'; Kozeny "
            "'porosity', 'specific_surface' and 'grain_density'; NMR 't2' and "
            "'incremental_porosity'."
        )
    return FlowSummary(lines or UNSET, kozeny or UNSET, nmr or UNSET)


def _klinkenberg(name: str, rows: Measurements, limit: float) -> Klinkenberg:
    """Fit k_gas = k (1 + b/P) to a sample's points with a Reynolds number up to `limit`.

    Points with no Reynolds number are kept. k and b are NaN unless k > 0 and b >= 0.
    """
    computed = permeability.reynolds(
        rows["flow"],
        np.pi * rows["diameter"] ** 2 / 4,
        np.where(rows["porosity"] > 0, rows["porosity"], np.nan),
        rows["pore_size"],
        1000 * rows["gas_density"],
        rows["viscosity"],
    )
    known = ~np.isnan(rows["pressure"] + rows["permeability"])
    partial = np.isnan(rows["pressure"]) != np.isnan(rows["permeability"])
    left_out(rows, partial, "pressure or no permeability", "the Klinkenberg line")
    reynolds = first_known(rows["reynolds"], computed)[known]
    pressure, gas = rows["pressure"][known], rows["permeability"][known]
    if np.isnan(reynolds).any():
        warn(
            Kind.FLOW_UNSCREENED,
            "Some points were not screened for fast flow.",
            f"Give 'reynolds', or {_GAS_COLUMNS}.",
        )
    slow = ~(reynolds > limit)
    k, slip = np.nan, np.nan
    if len(set(pressure[slow])) > 1:
        k, slip = permeability.klinkenberg(pressure[slow], gas[slow])
    if not (k > 0 and slip > -1e-9):
        k, slip = np.nan, np.nan
        warn(
            Kind.NO_LINE,
            f"{name} has no Klinkenberg line.",
            "It takes two or more pressures with a Reynolds number "
            f"up to {limit:g}, and permeability that falls with pressure towards a positive value.",
        )
    points = GasPoints(
        pressure.tolist(), (gas / _MILLIDARCY).tolist(), reynolds.tolist(), slow.tolist()
    )
    return Klinkenberg(name, k, k / _MILLIDARCY, slip, int(slow.sum()), int((~slow).sum()), points)


def _kozeny(name: str, rows: Measurements, measured: float) -> Iterator[Kozeny]:
    """Kozeny's permeability of a sample, if it has a porosity, specific surface and grain density.

    With it comes the Kozeny factor that would give the `measured` permeability, which is in m2.
    """
    phi, surface, density = (
        percentile(rows[key], 50) for key in ("porosity", "surface", "grain_density")
    )
    if np.isnan(phi + density):
        left_out(rows, ~np.isnan(rows["surface"]), "porosity or grain density", "Kozeny's equation")
    elif phi > 0 and not np.isnan(surface):
        pore_surface = float(
            permeability.pore_specific_surface(1000 * surface, 1000 * density, phi)
        )
        k = float(permeability.kozeny(phi, pore_surface))
        factors = float(shielding_factor(phi)), measured * pore_surface**2 / phi
        yield Kozeny(name, k, k / _MILLIDARCY, factors[0], measured / _MILLIDARCY, factors[1])


def _nmr(name: str, rows: Measurements, relaxivity: float, measured: float) -> Nmr:
    """A sample's permeability from its T2 distribution, and the pore size that controls its flow.

    `relaxivity` is in m/s, and the `measured` permeability in m2. Pore sizes come out in um.
    """
    # Amplitudes and porosity increments are on different scales, so a sample uses only one.
    amounts = rows["amplitude" if np.isnan(rows["increment"]).all() else "increment"]
    if (lost := np.isnan(rows["t2"]) & (amounts > 0)).any():
        raise InputError(f"{rows.place(lost)}: a share of the pores of {name} has no T2.")
    order = np.argsort(rows["t2"])[: np.count_nonzero(~np.isnan(rows["t2"]))]
    t2, amounts = rows["t2"][order], amounts[order]
    phi = float(first_known(percentile(rows["porosity"], 50), rows["increment"][order].sum()))
    if not amounts.sum() > 0 or not phi <= 0.7:
        raise InputError(
            f"{rows.source}: {name} needs an 'incremental_porosity' for each T2, adding up to at "
            "most 0.7, or an 'amplitude' for each and a 'porosity'."
        )
    added = permeability.nmr_permeability(phi, amounts / amounts.sum(), t2, relaxivity)
    sizes = 1e6 * permeability.nmr_pore_size(t2, relaxivity)
    controlling = permeability.controlling_pore_size(sizes, added, measured)
    if added.sum() < measured:
        warn(
            Kind.RELAXIVITY_IN_DOUBT,
            f"{name}: all its pores give less than was measured.",
            "Check --relaxivity.",
        )
    k, data = added.sum(), PoreSizes(sizes.tolist(), (np.cumsum(added) / _MILLIDARCY).tolist())
    return Nmr(name, k, k / _MILLIDARCY, phi, measured / _MILLIDARCY, controlling, data)
