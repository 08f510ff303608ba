"""An archive of old wells in Alberta, run as it came. Run this to print."""

import atexit
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from click.testing import CliRunner
from helpers import DATA, ROOT, read_csv

import thermlog
from thermlog.cli import cli

ALBERTA = DATA / "alberta_field"
FEWEST_SAMPLES = 3  # most of the logs have one every 50 ft


def marine_shale(output):
    """Mean VSH from the 1st White Speckled Shale to the Fish Scales; NaN if that is not logged."""
    rows = read_csv(output.with_name(output.name.replace("_tc.las", "_intervals.csv")))
    top, base = (
        next((float(row["top"]) for row in rows if name in row["interval"].lower()), np.nan)
        for name in ("1st_white_speckled", "fish_scales")
    )
    well = thermlog.read_well(output)
    curve = well.own_curve("VSH")
    vsh = curve.values[(top <= well.depth) & (well.depth < base)] if curve else np.array([])
    return np.nanmean(vsh) if np.isfinite(vsh).sum() >= FEWEST_SAMPLES else np.nan


@cache
def alberta_run():
    """A temporary directory with the outputs of `run`. It lasts until Python ends."""
    folder = tempfile.TemporaryDirectory()
    arguments = [
        *("run", ALBERTA / "logs", "--merge", "--no-plots", "-o", folder.name),
        *("--tops", ALBERTA / "tops.xlsx", "--wells", ALBERTA / "well_headers.xlsx"),
        *("-c", ROOT / "configs" / "alberta.toml", "--set=screen.wrong_unit=infer"),
    ]
    CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    atexit.register(folder.cleanup)
    return folder


def alberta():
    """The number of wells, the number refused, and the marine shale's mean VSH where logged."""
    folder = Path(alberta_run().name)
    statuses = [row["status"] for row in read_csv(folder / "wells.csv")]
    shale = np.array([marine_shale(path) for path in sorted(folder.glob("*_tc.las"))])
    return len(statuses), len(statuses) - statuses.count("ok"), shale[~np.isnan(shale)]


if __name__ == "__main__":
    wells, refused, shale = alberta()
    print(f"{refused} of {wells} wells refused")
    print(f"Marine shale: VSH under 0.4 in {np.sum(shale < 0.4)} of {len(shale)} wells")
    print(f"Lowest means: {np.sort(shale)[:6].round(2)}; median {np.median(shale):.2f}")
