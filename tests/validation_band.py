"""TC and its band against ocean cores, temperature logs and published TC. Run this to print."""

import csv
import tempfile
from contextlib import chdir

import numpy as np
import pandas as pd
from helpers import call, call_json
from validation import CARBONATE_PLUGS, DATA, SANDSTONE_PLUGS
from validation_joint import harmonic, read, run

import thermlog
from thermlog.base.catalog import P90_SIGMAS
from thermlog.conductivity.joint.usual import usual_rock

CHALK = {"Aars-1": (130, 1790), "Templin_1-95": (1000, 1395)}  # m; model-labelled
BRITISH = {"mudstone": "shale", "chalk": "limestone"}
BRITISH |= {
    rock: rock for rock in ("sandstone", "limestone", "marl", "halite", "anhydrite", "coal")
}
KANSAS = ("US_KS_Brinkman_E1", "US_KS_Wellington_1-32_LAS3")


def ocean_sites(model="auto"):
    """By site: the core's TC, then the means of TC, P10, P90 and a formula on density alone."""
    found = {}
    with (DATA / "ocean_logs" / "sites.csv").open() as file:
        for row in csv.DictReader(file):
            result = run(read(DATA / "ocean_logs" / f"{row['well']}.las"), model)
            cored = (result.well.metres <= float(row["base_m"])) & ~np.isnan(result.curves["TC"])
            phi = (2.7 - result.raw_logs["rhob"]) / 1.67
            curves = [result.curves[name] for name in ("TC", "TC_P10", "TC_P90")]
            means = [np.nanmean(each[cored]) for each in (*curves, 2.6 ** (1 - phi) * 0.6**phi)]
            found[row["well"]] = (float(row["core_tc"]), *means)
    return found


def ocean_scores(model="auto"):
    """Mean error, bias, share in the band, the band's width, and the formula's mean error."""
    core, tc, low, high, formula = np.array([*ocean_sites(model).values()]).T
    inside, width = (low <= core) & (core <= high), np.median((high - low) / tc)
    error, rival = tc / core - 1, formula / core - 1
    return abs(error).mean(), error.mean(), inside.mean(), width, abs(rival).mean()


def gradient_scatter(name, chalk_named=False, model="auto"):
    """Scatter of ln(gradient x TC) in 20 m windows about a linear trend, and with a constant TC."""
    top, base = CHALK[name]
    named = [{"top": top, "base": base, "rock": "limestone"}] * chalk_named
    result = run(read(DATA / "temperature_logs" / f"{name}.las"), model, interval=named)
    table = DATA / "temperature_logs" / f"{name}_temperature.csv"
    depth, degc = np.loadtxt(table, delimiter=",", skiprows=1).T
    edges = np.arange(depth[0], depth[-1], 20)
    gradient = np.diff(np.interp(edges, depth, degc)) / 20
    tc = harmonic(result.curves["TC"], np.searchsorted(edges, result.well.metres))[0]
    tc = np.append(tc, np.full(len(edges), np.nan))[1 : len(edges)]
    used = (gradient > 0) & ~np.isnan(tc)
    middle, logs = edges[1:][used], np.log([gradient[used] * tc[used], gradient[used]])
    return [np.std(each - np.polyval(np.polyfit(middle, each, 1), middle)) for each in logs]


def aars(chalk_named=False):
    """Temperature at 1000 m, upward from 3185 m, as in Table 5 of Fuchs et al. (2015)."""
    named = ['--set=interval=[{top = 130, base = 1790, rock = "limestone"}]'] * chalk_named
    call("run", DATA / "temperature_logs" / "Aars-1.las", "--no-plots", *named)
    given = ("--set=heatflow.temperature=105.7", "--set=heatflow.depth=3185", "--heat-flow=72.9")
    found = call_json("heatflow", "thermlog_out/Aars-1_tc.las", *given, "--at=1000", "--no-plots")
    return [found["at"][0][f"temp_{key}_degc"] for key in ("model", "p10", "p90")]


def kansas_shale():
    """By well: the medians of TC, P10 and P90 where VSH is over 0.7."""
    results = (run(read(DATA / "wells" / f"{name}.las"), "auto").curves for name in KANSAS)
    names = ("TC", "TC_P10", "TC_P90")
    return [[np.nanmedian(each[name][each["VSH"] > 0.7]) for name in names] for each in results]


def british():
    """By rock: the TC of British formations, then our usual TC with its P10 and P90.

    Their depths are not given, so ours is for 1500 m of burial, a usual depth before their uplift.
    """
    table = pd.read_csv(DATA / "uk_boreholes" / "formation_means.csv")
    found = {}
    for theirs, ours in BRITISH.items():
        log_tc, error, _ = usual_rock(thermlog.load_config(), ours, np.array([1500.0]))
        usual = np.exp(log_tc + np.array([0, -P90_SIGMAS, P90_SIGMAS]) * error)
        found[theirs] = table[table.rock == theirs].tc_mean_w_mk.to_numpy(), *usual
    return found


def plug_rivals():
    """By rock, the mean error of the geometric mean of the pure mineral and water."""
    found = {}
    for table, rock, mineral in (
        (SANDSTONE_PLUGS, "sandstone", 7.7),
        (CARBONATE_PLUGS, "limestone", 3.4),
    ):
        plugs = list(csv.DictReader(table.read_text().splitlines()))
        heading = next(key for key in plugs[0] if key.startswith("tc_sat"))
        phi, tc = np.array([(plug["porosity"], plug[heading]) for plug in plugs], float).T
        found[rock] = abs(mineral ** (1 - phi) * 0.62**phi / tc - 1).mean()
    return found


def main():
    for well, figures in ocean_sites().items():
        print(well, np.round(figures, 2))
    line = "Ocean sites: error {:.1%}, bias {:+.1%}, in band {:.0%}, width {:.0%}; formula {:.1%}"
    print(line.format(*ocean_scores()))
    for named in (False, True):
        for name in CHALK:
            line = "{}, chalk named {}: scatter {:.1%}, with a constant TC {:.1%}"
            print(line.format(name, named, *gradient_scatter(name, named)))
        print("Aars at 1000 m, logged 29.4:", np.round(aars(named), 1))
    print("Kansas shale:", np.round(kansas_shale(), 2).tolist())
    for rock, (theirs, usual, low, high) in british().items():
        inside = ((low <= theirs) & (theirs <= high)).sum()
        figures = np.round([theirs.mean(), theirs.min(), theirs.max(), usual, low, high], 2)
        print(f"British {rock}: {inside} of {len(theirs)} in the band", figures)
    print("Plugs by the geometric mean:", plug_rivals())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        main()
