"""The plot of a planned well: its temperature and band, beside its formations and their TC."""

import numpy as np
from matplotlib.figure import Figure

from thermlog.plots.style import BAND, BLUE, BOUNDARY, GREY, INK, RED, RULE
from thermlog.records.field import Prognosis

_LABEL_ROOM = 0.02  # of the plot's height, that a formation's name needs


def prognosis_figure(well: Prognosis) -> Figure:
    """Temperature against depth with its 80 % band and the targets, and TC beside it."""
    figure = Figure(figsize=(9, 9), dpi=110)
    right = 0.73 if any(row.source != "depth" for row in well.rows) else 0.95  # room for names
    spacing = {"left": 0.09, "right": right, "top": 0.9, "bottom": 0.09, "wspace": 0.06}
    axes, rock = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1), gridspec_kw=spacing)
    depth = well.cells.along
    axes.fill_betweenx(depth, well.low, well.high, color=BAND, label="80 % band")
    axes.plot(well.temperature, depth, color=RED, label="Predicted")
    rock.stairs(well.cells.tc, depth, orientation="horizontal", baseline=None, color=BLUE)
    last = -np.inf
    for row in well.rows:
        if row.source == "depth":
            axes.plot(row.temp_model_degc, row.tvd, "o", color=INK, clip_on=False)
            text = (
                f"{row.temp_model_degc:.0f} °C ({row.temp_p10_degc:.0f} to "
                f"{row.temp_p90_degc:.0f}) at {row.tvd:.0f} m"
            )
            side = -1 if row.tvd > depth[-1] / 3 else 1
            edge = row.temp_p10_degc if side < 0 else row.temp_p90_degc
            align = "right" if side < 0 else "left"
            axes.annotate(
                text,
                (edge, row.tvd),
                (8 * side, 0),
                textcoords="offset points",
                ha=align,
                va="center",
            )
            continue
        for each in (axes, rock):
            each.axhline(row.top, color=BOUNDARY, linewidth=0.4)
        if row.tvd - last > _LABEL_ROOM * depth[-1]:
            place, last = rock.get_yaxis_transform(), row.tvd
            rock.text(
                1.04,
                row.tvd,
                row.target[:38],
                transform=place,
                va="center",
                fontsize=8,
                parse_math=False,
            )
    axes.set(
        ylim=(1.03 * depth[-1], 0),
        xlabel="Temperature (°C)",
        ylabel="Depth below the well's zero (m)",
    )
    rock.set(xlabel="TC at 20 °C (W/(m K))", xlim=(0, max(4, 1.1 * well.cells.tc.max())))
    axes.legend(loc="upper right")
    for each in (axes, rock):
        each.grid(axis="x", color=RULE, linewidth=0.5)
    figure.suptitle(f"{well.name[:60]}: planned well", fontweight="bold", parse_math=False)
    sources = {row.source for row in well.rows}
    notes = [f"Heat flow {well.rows[0].heat_flow_mw_m2:.0f} mW/m²."] if well.rows else []
    notes += ["The tops are the neighbours'."] * ("neighbours" in sources)
    if codes := dict.fromkeys(each.code for each in well.notices if each.grade != "note"):
        notes.append(f"Warnings: {', '.join(codes)}.")
    figure.text(0.5, 0.925, " ".join(notes), ha="center", color=GREY, fontsize=9, wrap=True)
    return figure
