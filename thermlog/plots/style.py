"""What all plots share: the font, the colours, and the curves that are drawn with a band.

The colours stay apart for colour-blind readers: Okabe and Ito's, and Paul Tol's for rocks.
"""

BANDS = {
    "TC": ("TC_P10", "TC_P90"),
    "TEMP_MODEL": ("TEMP_P10", "TEMP_P90"),
    "temp_model_degc": ("temp_p10_degc", "temp_p90_degc"),
}
FONT = "DejaVu Sans"
INK, RULE, FAINT, BAND = "#1a1a1a", "#d9d9d9", "#b8b8b8", "#e3e3e3"
BLUE, SKY, GREEN, ORANGE = "#0072b2", "#56b4e9", "#009e73", "#e69f00"
RED, PURPLE, GREY = "#d55e00", "#cc79a7", "#777777"
WINE, BOUNDARY = "#882255", "#9a9a9a"
# More colours, so that each one has a single meaning on a depth plot.
OLIVE, BROWN, TEAL, SLATE, NAVY = "#999933", "#8c510a", "#006d77", "#5b6f8f", "#0000c8"
DROPPED, LIMITED = "#ee3377", "#c7d96f"
GUIDES = "#b2182b", "#4d4d4d"  # the clean line and the shale line
MODEL_STRIP = {
    "joint": "#efedf5",
    "orlander": "#dcd0ff",
    "fuchs": "#6a51a3",
    "gegenhuber": "#b58fc2",
    "geometric": "#9e9ac8",
    "fixed": "#2d004b",
}
MODEL_COLOURS = {
    "orlander": BLUE,
    "fuchs": ORANGE,
    "gegenhuber": GREEN,
    "geometric": PURPLE,
    "fixed": SKY,
    "joint": GREY,
}
ROCK_COLOURS = {
    "sandstone": "#eedd88",
    "shale": "#8c8c8c",
    "limestone": "#88ccee",
    "dolomite": "#332288",
    "marl": "#44aa99",
    "halite": "#ffccdd",
    "anhydrite": "#aa4499",
    "coal": "#000000",
    "granite": "#cc6677",
    "quartz_granite": "#ee8866",
    "basalt": "#117733",
    "gypsum": "#e7c6f0",
    "potash_salt": "#dd3377",
    "chert": "#b5651d",
    "tuff": "#99bb55",
    "quartzite": "#ddaa33",
    "schist": "#556b8d",
    "rhyolite": "#ffaa88",
}
