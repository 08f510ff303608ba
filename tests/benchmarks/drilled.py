"""Writes a synthetic field of TC logs and readings, with a planned well for every ten drilled.

Usage: python drilled.py FOLDER COUNT
"""

import runpy
import sys
from pathlib import Path

FIELDS = runpy.run_path(str(Path(__file__).parents[1] / "temperature/field" / "synthetic.py"))


def main(folder, count):
    Path(folder).mkdir()
    field = FIELDS["SyntheticField"](FIELDS["Setting"](wells=int(count)), seed=0)
    field.write(Path(folder))
    places = [field.position(well) for well in range(int(count) // 10)]
    rows = [f"P{number},{x + 500},{y + 500}" for number, (x, y) in enumerate(places)]
    Path(folder, "planned.csv").write_text("\n".join(["well,x,y", *rows, ""]))


if __name__ == "__main__":
    main(*sys.argv[1:])
