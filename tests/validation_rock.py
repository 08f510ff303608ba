"""What descriptions, minerals and neighbouring wells add. Run this file to print the figures."""

import tempfile
from collections import Counter
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
from helpers import call, read_csv
from validation import DATA, FORGE
from validation_joint import force_wells, read, suites

import thermlog
from thermlog.base.catalog import ROCK_CODES

LABELS = {30000: "sandstone", 65000: "shale", 80000: "marl", 70000: "limestone"}
LABELS |= {70032: "limestone", 74000: "dolomite", 86000: "anhydrite", 88000: "halite"}
LABELS |= {90000: "coal", 99000: "tuff"}
SAND_AND_SHALE = 65030  # half of each in the cuttings, and not scored
SAMPLE, LAG = 10, 3  # m over which synthetic cuttings are mixed, and by which they are late
# W/(m K), mostly of Fuchs et al. (2015), for a mean that shares no code with thermlog.
VW1_MINERALS = {"Quartz": 7.7, "K-Feldspar": 2.25, "N-Feldspar": 2.0, "Illite": 1.8}
VW1_MINERALS |= {"Kaolinite": 2.7, "Chlorite": 5.15, "Calcite": 3.4, "Dolomite": 5.4}
VW1_MINERALS |= {"Siderite": 3.0, "Hematite": 11.3, "Pyrite": 19.2}


def cuttings(metres, label):
    """A table of synthetic cuttings, made from the labels."""
    shares = {
        f"{rock} (%)": 100.0 * np.isin(label, [c for c in LABELS if LABELS[c] == rock])
        + 50 * (label == SAND_AND_SHALE) * (rock in ("sandstone", "shale"))
        for rock in dict.fromkeys(LABELS.values())
    }
    top = (metres + LAG) // SAMPLE * SAMPLE
    table = pd.DataFrame(shares).assign(top=top)[~np.isnan(label)].groupby("top").mean()
    return table.assign(**{"top (m)": table.index, "base (m)": table.index + SAMPLE})


def force_with_cuttings(paths):
    """The share of samples named rightly by gamma ray and sonic, by cuttings, and by both."""
    right = []
    for path in paths:
        whole, well = suites(path)["all"], suites(path)["GR, DT"]
        label = next(c for c in whole.curves if "LITHOFACIES_LITH" in c.name).values[whole.order]
        table = cuttings(well.metres, label).reset_index(drop=True)
        main = table.filter(like="%").idxmax(axis=1).str.removesuffix(" (%)").map(ROCK_CODES)
        row = np.maximum(np.searchsorted(table["top (m)"], well.metres, "right") - 1, 0)
        by_logs, by_both = (
            thermlog.interpret(well, lithology=each).curves["ROCK"] for each in (None, table)
        )
        truth = pd.Series(label).map(LABELS).map(ROCK_CODES).to_numpy()
        right.append((np.array([by_logs, main.to_numpy()[row], by_both]) == truth)[:, truth > 0])
    return np.hstack(right).mean(axis=1)


def decatur(*options):
    """For each unit of VW1, TC over the geometric mean of the petrophysicist's minerals."""
    folder = DATA / "decatur"
    logs = [folder / "VW1_logs.las", folder / "VW1_minerals.las"]
    call("run", *logs, "--merge", "--tops", folder / "VW1_tops.csv", "--no-plots", *options)
    curves = {c.name: c.values for c in read(logs[1]).curves}
    solid = sum(curves[name] * np.log(tc) for name, tc in VW1_MINERALS.items())
    solid /= sum(curves[name] for name in VW1_MINERALS)
    tc = np.exp((1 - curves["PHIT"]) * solid + curves["PHIT"] * np.log(0.62))
    return {
        row["interval"]: float(row["tc_harmonic"]) * np.nanmean(1 / tc[inside])
        for row in read_csv(Path("thermlog_out/intervals.csv"))
        for inside in [(curves["MD"] >= float(row["top"])) & (curves["MD"] < float(row["base"]))]
    }


def forge():
    """Mean error of TC_MATRIX from XRD against the same cuttings below 1007 m; and a constant's."""
    well = thermlog.read_well(
        FORGE / "58_32_sonic_log.las", lithology=FORGE / "58-32_xray_diffraction_data.csv"
    )
    result = thermlog.interpret(well)
    top, base, measured = pd.read_csv(FORGE / "58-32_thermal_conductivity_data.csv").to_numpy().T
    ours = np.interp((top + base) / 2, well.metres, result.curves["TC_MATRIX"], right=np.nan)
    kept = (top > 1007) & ~np.isnan(ours)
    return [np.abs(tc / measured - 1)[kept].mean() for tc in (ours, measured[kept].mean())]


def texas(*options):
    """For each formation, the number of wells in which each rock is the commonest."""
    folder = DATA / "texas_field"
    tables = "--merge", "--tops", folder / "tops.xlsx", "--set=screen.wrong_unit=infer"
    call("run", folder / "logs", *tables, "--no-plots", *options)
    rocks = {}
    for row in read_csv(Path("thermlog_out/intervals.csv")):
        rocks.setdefault(row["interval"][3:-3], Counter()).update(filter(None, [row["rock"]]))
    return rocks


def texas_coverage():
    """The share of the logged length that has a TC. Run it where `texas` has run."""
    logged = known = 0
    for path in Path("thermlog_out").glob("*_tc.las"):
        curves = {curve.name: curve.values for curve in thermlog.read_well(path).curves}
        theirs = np.array(list(curves.values())[1 : list(curves).index("VSH")])
        logged += (~np.isnan(theirs)).any(axis=0).sum()
        known += (~np.isnan(curves["TC"])).sum()
    return known / logged


def l07(*options):
    """The rock of the Ommelanden chalk in each well."""
    folder = DATA / "dutch_offshore"
    tops = (f"--tops={path}" for path in folder.glob("*_tops.csv"))
    call("run", *folder.glob("*.las"), *tops, "--no-plots", *options)
    rows = read_csv(Path("thermlog_out/intervals.csv"))
    return {row["well"]: row["rock"] for row in rows if "Ommelanden" in row["interval"]}


def main():
    print("FORCE, right by logs, cuttings and both:", force_with_cuttings(force_wells()).round(3))
    print("FORGE, XRD and a constant:", np.round(forge(), 3))
    for check, alone, informed in (
        (decatur, ["--set=curves.minerals=none"], []),
        (texas, [], ["--field"]),
        (l07, [], ["--field"]),
    ):
        found = []
        for options in (alone, informed):
            with tempfile.TemporaryDirectory() as folder, chdir(folder):
                found.append(check(*options))
                if check is texas:
                    print(f"Texas, logged length with a TC: {texas_coverage():.1%}")
        for name in found[0]:
            print(check.__name__, name, *(each[name] for each in found), sep=" | ")


if __name__ == "__main__":
    main()
