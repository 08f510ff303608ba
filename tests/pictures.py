"""Draws the manual's pictures from the synthetic samples: python tests/pictures.py."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"
COMMANDS = (  # those of the tutorial, with the QC sheet
    "run sample_field --tops sample_field/tops.csv --lithology sample_field/mud_log.csv "
    "--wells sample_field/well_facts.csv --qc -o",
    "heatflow --field --temperature sample_field/readings.csv --at 2000",
    "predict --wells sample_field/planned.csv",
    "report",
)
PICTURES = {  # the manual's name for each, and the file that thermlog draws
    "depth-plot.png": "Mid-2_tc.png",
    "qc-sheet.png": "Mid-2_qc.png",
    "temperature.png": "Mid-2_temp.png",
    "field.png": "field.png",
    "prognosis.png": "New-4_prognosis.png",
    "section.png": "section.png",
}


def draw(folder):
    for command in COMMANDS:
        call = [sys.executable, "-m", "thermlog", *command.split(), folder, "--quiet"]
        subprocess.run(call, cwd=ROOT, check=True)
    IMAGES.mkdir(exist_ok=True)
    for name, drawn in PICTURES.items():
        with Image.open(Path(folder, drawn)) as picture:  # a palette makes the file much smaller
            small = picture.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        small.save(IMAGES / name, optimize=True)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        draw(scratch)
