"""The reservoir's lines on the terminal, which `heatflow` and `predict` share."""

from collections.abc import Sequence
from math import isnan
from typing import TYPE_CHECKING

import click

from thermlog.cli.options import echo_table

if TYPE_CHECKING:
    from thermlog.records.summaries.reservoir import Reservoir

# The columns that are printed, each with its heading and its decimals.
_FIGURES = {
    "net_m": ("net (m)", 0),
    "net_phit": ("porosity", 2),
    "transmissivity_dm": ("D m", 1),
    "heat_in_place_gj_m2": ("heat (GJ/m2)", 1),
    "power_mw": ("MW", 1),
}
_SETTINGS = {
    "min_porosity": "net rock has PHIT >= {}",
    "max_vsh": "VSH <= {}",
    "injection_temperature_degc": "injection at {} degC",
    "flow_rate_m3_h": "{} m3/h",
    "salinity": "salinity {}",
}
_WHOLLY = 0.95  # a smaller measured share of a formation is printed
_MOST_NAMED = 4


def print_reservoir(rows: Sequence[tuple[str, "Reservoir"]]) -> None:
    """Prints the formations that are warmer than the injected water, unless they are tight."""
    from thermlog.base.notices import some_of

    warm = [(n, row) for n, row in rows if row.heat_in_place_gj_m2 > 0 or row.power_mw > 0]
    if not warm:
        return
    shown = [(name, row) for name, row in warm if not row.net_m < 0.5]
    settings = (
        text.format(" or ".join(f"{value:g}" for value in values))
        for key, text in _SETTINGS.items()
        if (values := sorted({v for _, row in warm if not isnan(v := getattr(row, key))}))
    )
    click.echo(f"  Reservoir    {', '.join(settings)}")
    if tight := [name for name, row in warm if row.net_m < 0.5]:
        click.echo(
            f"               The cut-offs leave no net rock in {some_of(tight, _MOST_NAMED)}."
        )
    if not shown:
        return
    keys = [key for key in _FIGURES if not all(isnan(getattr(row, key)) for _, row in shown)]
    table = [
        {"formation": name} | {_FIGURES[key][0]: _figure(row, key) for key in keys}
        for name, row in shown
    ]
    if not all(row.phit_measured >= _WHOLLY for _, row in shown):
        for line, (_, row) in zip(table, shown, strict=True):
            line["porosity logged"] = (
                f"{row.phit_measured:.0%}" if row.phit_measured > 0 else "none"
            )
    echo_table(table)
    click.echo("  In brackets, P10 to P90. Heat in place is not what can be recovered.")


def _figure(row: "Reservoir", key: str) -> str:
    """A figure with its band, or nothing if it is blank."""
    value, low, high = (getattr(row, key + ending) for ending in ("", "_p10", "_p90"))
    decimals = _FIGURES[key][1]
    return "" if isnan(value) else f"{value:.{decimals}f} ({low:.{decimals}f}-{high:.{decimals}f})"
