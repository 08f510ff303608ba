"""What the page's charts share. A chart is the plain data that plotly draws."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from thermlog.base.arrays import Array
from thermlog.plots import style

Spec = dict[str, Any]
AXIS = {"gridcolor": "#ececec", "zeroline": False, "linecolor": style.GREY, "mirror": True}

MARKERS = {
    "used": {"color": style.RED, "symbol": "circle"},
    "false": {"color": style.INK, "symbol": "x"},
    "far": {"color": style.INK, "symbol": "diamond-open"},
    "unused": {"color": style.GREY, "symbol": "circle-open"},
}


def chart_of(data: list[Spec], height: float, **layout: Any) -> Spec:
    """A chart of these traces, `height` pixels high."""
    usual = {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": style.INK},
        "margin": {"l": 60, "r": 10, "t": 60, "b": 45},
        "showlegend": False,
    }
    return {"data": data, "layout": {**usual, "height": height, **layout}}


def as_text(name: str, longest: int = 200) -> str:
    """A name made safe for a label: shortened, and escaped because plotly reads HTML tags."""
    return escape(name if len(name) <= longest else f"{name[: longest - 1]}…", quote=False)


def listed(values: Array | Sequence[float], decimals: int = 3) -> list[float | None]:
    """Rounded values for JSON, with None for each null."""
    numbers = np.asarray(values, float)
    return list(np.where(np.isfinite(numbers), numbers.round(decimals), None))  # type: ignore[call-overload]
