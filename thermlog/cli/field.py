"""What `thermlog heatflow --field` prints of the field as a whole."""

from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from thermlog.summaries.field import FieldSummary

_MOST_FACTORS = 5


def print_field(summary: "FieldSummary") -> None:
    """Prints the area's heat flow and the blind check, then what the readings taught the fit."""
    flows = [well.heat_flow_mw_m2 for well in summary.wells]
    extremes = " to ".join(dict.fromkeys(f"{each:.0f}" for each in (min(flows), max(flows))))
    click.echo(
        f"Heat flow    {summary.heat_flow_mw_m2:.1f} +- {summary.uncertainty_mw_m2:.1f} mW/m2 over "
        f"the area, and {extremes} in the {len(flows)} wells"
    )
    if blind := summary.blind:
        verdict = "the logs beat it" if blind.beats_gradient else "the logs do not beat it"
        click.echo(
            f"Blind check  {blind.mean_error_k:.1f} K off on average, in {blind.wells} wells, each "
            f"without its readings; the 80 % band held {blind.in_band:.0%}\n"
            f"Gradient     {blind.gradient_mean_error_k:.1f} K off with no logs, so {verdict}"
        )
    else:
        click.echo("Blind check  none, since that takes readings in two wells or more")
    if summary.reading_error_k:
        errors = ", ".join(f"{k:.1f} K ({kind})" for kind, k in summary.reading_error_k.items())
        click.echo(f"Readings     scatter by {errors}; {summary.outliers or 'none'} found false")
    moved = sorted(summary.tc_factors, key=lambda each: -abs(each.factor - 1))[:_MOST_FACTORS]
    if shown := [
        f"{e.name} x {e.factor:.2f} +- {e.error:.2f}" for e in moved if abs(e.factor - 1) > 0.01
    ]:
        click.echo(f"TC moved     {', '.join(shown)}")
