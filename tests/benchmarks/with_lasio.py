"""The plain script that a user would otherwise write: python with_lasio.py IN.las OUT.las.

It makes one TC curve from density, and draws it. It screens nothing, and gives no band.
"""

import sys

import lasio
from matplotlib.figure import Figure

source, target = sys.argv[1:]
las = lasio.read(source)
porosity = ((2.65 - las["RHOB"]) / 1.65).clip(0, 1)
las.append_curve("TC", 3.5 ** (1 - porosity) * 0.6**porosity, unit="W/M/K")
las.write(target)
figure = Figure(figsize=(11, 8))
for axes, name in zip(figure.subplots(1, 3, sharey=True), ("GR", "RHOB", "TC"), strict=True):
    axes.plot(las[name], las.index, linewidth=0.5)
figure.savefig(target + ".png")
