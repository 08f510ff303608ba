"""Lays out the real Texas wells as archive.py does its own, in tables that 0.3.0 can read too.

Usage: python texas.py FOLDER
"""

import sys
from pathlib import Path

import pandas as pd
from benchmark import DATA


def main(folder):
    Path(folder).mkdir()
    for path in (DATA / "texas_field").iterdir():
        Path(folder, path.name).symlink_to(path.resolve())
    found = pd.read_excel(Path(folder, "bht.xlsx"), engine="calamine")
    tests = found.iloc[:, [0, 6, 7]].set_axis(["uwi", "depth (ft)", "bht (degF)"], axis=1)
    wells = found.iloc[:, :3].set_axis(["uwi", "latitude", "longitude"], axis=1)
    tests.to_csv(Path(folder, "tests.csv"), index=False)
    wells.drop_duplicates("uwi").to_csv(Path(folder, "wells.csv"), index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
