"""The quick ways to a PNG give the picture that matplotlib would."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from thermlog.plots.save import figure_bytes
from thermlog.plots.sheet import Label


def pixels(data):
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGB"))


def test_the_png_holds_the_same_pixels():
    figure, usual = Figure(dpi=120), io.BytesIO()
    figure.add_subplot().plot([0, 2, 1], color="#d55e00")
    figure.savefig(usual, format="png")
    ours = figure_bytes(figure, "png", "thermlog 123")
    np.testing.assert_array_equal(pixels(ours), pixels(usual.getvalue()))
    assert Image.open(io.BytesIO(ours)).info["Description"] == "thermlog 123"


@pytest.mark.parametrize(
    "style", [{}, {"ha": "right"}, {"ha": "center", "va": "bottom", "rotation": 90}]
)
@pytest.mark.parametrize("text", ["RHOB (g/cm³)", "Åre", "1250"])
def test_a_label_lies_where_text_would(text, style):
    def ink(kind):
        figure = Figure((3, 3), dpi=120)
        figure.add_artist(kind(0.5, 0.5, text, size=8, **{"va": "center", **style}))
        dark = np.argwhere(pixels(figure_bytes(figure))[..., 0] < 160)
        return [*dark.min(axis=0), *dark.max(axis=0)]

    assert ink(Label) == pytest.approx(ink(Text), abs=3)
