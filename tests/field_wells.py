"""A synthetic field of two flat layers, whose temperature has a closed form."""

import json
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import numpy as np
from helpers import call, make_las, read_csv, sets, write

from thermlog.jobs.batch.task import attempt

FLOW, SURFACE = 60, 10  # mW/m2 and degC
CLAY, SAND, CONTACT, BASE = 1.5, 3.0, 1000, 2000  # W/(m K) and m
FOOT = 0.3048
LINEAR = sets({"insitu.temperature": "none"})
GIVEN = "--heat-flow", FLOW
OUT = Path("out")


def degc(depth, flow=FLOW, contact=CONTACT):
    """T = T0 + q sum(dz / k), at a vertical depth in m below the ground."""
    resistance = np.minimum(depth, contact) / CLAY + np.maximum(depth - contact, 0) / SAND
    return SURFACE + flow / 1000 * resistance


def table(name, *lines):
    return write(Path(name), "\n".join([*lines, ""]))


def well(name, top=0, base=BASE, unit="M", header="", sand=SAND, vertical=lambda md: md, **more):
    """Writes a TC log. `vertical` gives the depth below the ground, from log depth in m."""
    depth = np.arange(top, base + 1, 5.0)
    tc = np.where(vertical(depth) < CONTACT, CLAY, sand)
    Path("logs").mkdir(exist_ok=True)
    depth /= FOOT if unit == "F" else 1
    header = f"WELL. {name} :\n{header}"
    return make_las(Path("logs", f"{name}.las"), depth, unit, header, TC=tc, **more)


def wells(names="ABC"):
    for name in names:
        well(name)


def tops(names="ABC"):
    rows = (f"{n},{row}" for n in names for row in ("Clay,0", f"Sand,{CONTACT}"))
    return "--tops", table("tops.csv", "well,formation,top (m)", *rows)


def positions(names="ABC"):
    rows = (f"{name},{500_000 + 2000 * at},6000000" for at, name in enumerate(names))
    return "--wells", table("sites.csv", "well,x,y", *rows)


def readings(names="ABC", depths=(800, 1800), kind="dst", more=()):
    rows = (f"{n},{z},{degc(z)},{kind}" for n in names for z in depths)
    heading = "well,depth (m),temperature (degC),kind"
    return "--temperature", table("tests.csv", heading, *rows, *more)


def in_one_process():
    """Spares a test the start of the workers, which is most of its time."""
    return patch(
        "thermlog.jobs.batch.workers.in_processes", lambda tasks, _: enumerate(map(attempt, tasks))
    )


def fit(*arguments, status=0, plots=False):
    common = "logs/*.las", "--field", "--surface-temperature", SURFACE, "-o", OUT, *LINEAR
    with nullcontext() if "--jobs" in arguments else in_one_process():
        return call("heatflow", *common, *["--no-plots"] * (not plots), *arguments, status=status)


def summary(name="field"):
    return json.loads((OUT / f"{name}.json").read_text("utf-8"))


def codes(found):
    return {each["code"] for each in found["warning_records"]}


def at_targets(name):
    return [each["temp_model_degc"] for each in summary(f"{name}_temp")["at"]]


def rows(name):
    return read_csv(OUT / f"{name}.csv")


def contents(folder=OUT, pattern="*"):
    return {path.name: path.read_bytes() for path in folder.glob(pattern)}
