"""Writes a synthetic archive: small wells in two LAS files each, with tops, positions and tests.

Usage: python archive.py FOLDER COUNT. Its sizes are those of the Alberta wells of the validation:
a sample every 50 ft, about 20 curves and 50 header items a file, and a dozen tops a well.
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np
from wells import LOGS, UNITS

ROWS, STEP, TOPS = 170, 50, 12  # the step is in ft
# Curves that thermlog has no use for, as every archive has them.
OTHERS = {"SP.MV": "SPONTANEOUS POTENTIAL", "TENS.LB": "CABLE TENSION", "COND.MMHO": "CONDUCTIVITY"}
OTHERS |= {f"X{number}.": f"CHANNEL {number}" for number in range(8)}


def header(name, number, top, random):
    ground, base = random.uniform(2000, 3000), top + STEP * (ROWS - 1)
    lines = ["~V", "VERS. 2.0 :", "WRAP. NO :", "~W", f"STRT.FT {top} :", f"STOP.FT {base} :"]
    lines += [f"STEP.FT {STEP} :", "NULL. -999.25 :", f"WELL. {name} : WELL"]
    lines += [f"UWI . {10**11 + 7 * number + 1} : UNIQUE WELL ID", "~P", "LMF . KB : MEASURED FROM"]
    lines += [f"EKB .FT {ground + 13:.1f} : KELLY BUSHING", f"EGL .FT {ground:.1f} : GROUND LEVEL"]
    lines += [f"TDL .FT {base + 20} : DEPTH LOGGER", "BS  .IN 8.5 : BIT SIZE"]
    for at, letters in enumerate(product("ABCDE", "ABCDEFGH")):
        lines.append(f"NOTE{''.join(letters)}. {random.integers(1 + at * at)} : REMARK")
    return lines


def write_log(path, lines, top, suffix, random):
    """One file of a well. `suffix` tells its curves from those of the other."""
    rows = np.linspace(0, len(LOGS["GR"]) - 1, ROWS).astype(int)
    data = np.column_stack([*(LOGS[log][rows] for log in UNITS), *np.ones((len(OTHERS), ROWS))])
    data *= random.normal(1, 0.005, data.shape)
    data[: random.integers(5, 40), 1:5] = -999.25
    curves = [f"{log}{suffix}.{unit} :" for log, unit in UNITS.items()]
    curves += [f"{name.replace('.', f'{suffix}.')} : {text}" for name, text in OTHERS.items()]
    head = "\n".join([*lines, "~C", "DEPT.FT :", *curves, "~A"])
    table = np.column_stack([top + STEP * np.arange(ROWS), data])
    np.savetxt(path, table, "%11.4f", header=head, comments="")


def main(folder, count):
    (logs := Path(folder, "logs")).mkdir(parents=True)
    tables = {
        "tops": ["well,formation,top (ft)"],
        "wells": ["well,latitude,longitude"],
        "tests": ["well,depth (ft),temperature (degC),kind"],
    }
    for number in range(int(count)):
        random, name = np.random.default_rng(number), f"W{number}"
        top = STEP * random.integers(10, 30)
        lines = header(name, number, top, random)
        for suffix in ("", "_ED"):
            write_log(logs / f"w{number}{suffix}.las", lines, top, suffix, random)
        tops = top + STEP * ROWS * (np.arange(TOPS) + random.uniform(0, 0.5, TOPS)) / TOPS
        tables["tops"] += [f"{name},Unit {chr(65 + at)},{z:.0f}" for at, z in enumerate(tops)]
        north, east = random.uniform((53, -118), (55, -115))
        tables["wells"].append(f"{name},{north:.4f},{east:.4f}")
        for depth in top + STEP * ROWS * random.uniform(0.5, 0.95, 2):
            degc = 5 + 0.009 * depth + random.normal(0, 3)
            tables["tests"].append(f"{name},{depth:.0f},{degc:.1f},dst")
    for title, lines in tables.items():
        Path(folder, f"{title}.csv").write_text("\n".join([*lines, ""]))


if __name__ == "__main__":
    main(*sys.argv[1:])
