"""Draws docs/images/validation.png from the first table of docs/validation.md."""

import re
from pathlib import Path

from matplotlib.figure import Figure

DOCS = Path(__file__).parents[1] / "docs"
OURS, RIVAL = "#0b6aa2", "#b8b8b8"


def first_table():
    """Its rows as dicts by heading, with links cut to their text."""
    text = re.search(r"(^\|.*\n)+", (DOCS / "validation.md").read_text("utf-8"), re.MULTILINE)[0]
    lines = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", text).splitlines()
    head, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return [dict(zip(head, row, strict=True)) for row in rows]


def draw_panel(axes, rows):
    for column, shift, colour in (("Our error", -0.2, OURS), ("Rival's error", 0.2, RIVAL)):
        errors = [row[column].split()[0] for row in rows]
        places = [number + shift for number in range(len(rows))]
        bars = axes.barh(places, list(map(float, errors)), 0.38, color=colour)
        if colour == RIVAL:
            errors = [f"{e}  {row['Simple rival']}" for e, row in zip(errors, rows, strict=True)]
        axes.bar_label(bars, errors, padding=3, fontsize=8)
    names = [row["Data set"] for row in rows]
    axes.set_yticks(range(len(rows)), names)
    axes.set(xlabel="Error of thermal conductivity, %", ylim=(len(rows) - 0.4, -0.6))
    axes.margins(x=0.3)
    axes.spines[["top", "right"]].set_visible(False)


def main():
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    draw_panel(axes := figure.subplots(), first_table())
    axes.legend(axes.containers, ["thermlog", "Simple rival"], frameon=False)
    figure.suptitle("Each basin was left out of the fit. Shorter is better.")
    figure.savefig(DOCS / "images" / "validation.png", dpi=110)


if __name__ == "__main__":
    main()
