"""Whether TC follows the rock, whichever logs were run. Run this file to print the figures."""

import csv
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from msgspec.structs import replace
from validation import DATA, force_scores

import thermlog

SUITES = {
    "GR": ["gr"],
    "GR, DT": ["gr", "dt"],
    "GR, RHOB": ["gr", "rhob"],
    "GR, NPHI": ["gr", "nphi"],
}
KELLY = 6  # m above the ground, assumed for the Alaskan wells
ALASKA = {"Awuna_1": (739, 748, 1.7), "Kugrua_1": (541, 3822, 1.9), "Tulageak_1": (100, 732, 1.7)}
DUTCH = {
    "offshore": {name: f"{name}_tops.csv" for name in ("L07-01", "L07-04", "L07-05")},
    "onshore": dict.fromkeys(("EVD-01", "JUT-01"), "tops.xlsx"),
}


def force_wells():
    return sorted(
        (p for f in ("wells", "north_sea") for p in (DATA / f).glob("NO_*.las")),
        key=lambda p: p.name,
    )


@cache
def read(path, tops=None):
    return thermlog.read_well(path, tops=tops)


def run(well, model, **settings):
    return thermlog.interpret(well, thermlog.load_config(overrides={"model": model, **settings}))


def only(well, rows, names=None):
    curves = [c for at, c in enumerate(well.curves) if not at or names is None or c.name in names]
    return replace(
        well, curves=tuple(replace(c, values=c.values[rows], text=c.text[rows]) for c in curves)
    )


def harmonic(tc, groups):
    known = ~np.isnan(tc)
    count, total = (np.bincount(groups, np.where(known, v, 0)) for v in (1, 1 / tc))
    return count / np.where(count, total, np.nan), count


@cache
def suites(path):
    """A well cut to where GR, RHOB, NPHI and DT all exist: whole, and with each suite alone."""
    well = read(path)
    found = run(well, "published")
    logged = ~np.isnan(sum(found.raw_logs[name] for name in ("gr", "rhob", "nphi", "dt")))
    rows, curve = (
        well.order[logged],
        {k: v.curve.split(", ") for k, v in found.run_summary.logs.items()},
    )
    fewer = {
        k: only(well, rows, [c for log in logs for c in curve[log]]) for k, logs in SUITES.items()
    }
    return {"all": only(well, rows), **fewer}


def fewer_logs(paths, model="auto"):
    """By suite: mean change of the 50 m means, its bias, the share in the band, median width."""
    pooled = {name: [] for name in ("all", *SUITES)}
    for path in paths:
        results = {name: run(well, model) for name, well in suites(path).items()}
        depth, truth = results["all"].well.metres, results["all"].curves["TC"]
        window = ((depth - depth[0]) // 50).astype(int)
        means, count = harmonic(truth, window)
        for name, result in results.items():
            tc, low, high = (result.curves[each] for each in ("TC", "TC_P10", "TC_P90"))
            change = (harmonic(tc, window)[0] / means - 1)[count > count.max() / 2]
            known = ~np.isnan(tc + truth)
            pooled[name].append(
                (change, ((low <= truth) & (truth <= high))[known], ((high - low) / tc)[known])
            )
    joined = {
        name: [*map(np.concatenate, zip(*parts, strict=True))] for name, parts in pooled.items()
    }
    return {
        name: (np.nanmean(abs(change)), np.nanmean(change), inside.mean(), np.median(width))
        for name, (change, inside, width) in joined.items()
    }


def alaska_temperatures(name):
    """Log depth in m and degC, below the permafrost."""
    depth, degc = np.loadtxt(
        DATA / "alaska" / f"{name}_temperature.csv", delimiter=",", skiprows=1
    ).T
    return depth[degc > 0] + KELLY, degc[degc > 0]


def alaska(model="auto"):
    """Scatter of ln(gradient x TC) in 20 m windows, the same for a constant TC, and each well's
    harmonic TC over its published one."""
    products, gradients, ratios = [], [], []
    for name, (top, base, published) in ALASKA.items():
        result = run(read(DATA / "alaska" / f"{name}.las"), model)
        metres, tc = result.well.metres, result.curves["TC"]
        depth, degc = alaska_temperatures(name)
        edges = np.arange(depth[0], depth[-1], 20)
        gradient = np.diff(np.interp(edges, depth, degc)) / 20
        means = harmonic(tc, np.searchsorted(edges, metres))[0][1 : len(edges)]
        for values, kept in ((gradient * means, products), (gradient, gradients)):
            logs = np.log(values[~np.isnan(means)])
            kept += list(logs - logs.mean())
        inside = (metres - KELLY >= top) & (metres - KELLY <= base)
        ratios.append(harmonic(tc, inside * 1)[0][1] / published)
    return np.std(products), np.std(gradients), ratios


def ocean(model="auto"):
    """Mean error in mud and in all, and the share inside the band."""
    found = []
    with tempfile.TemporaryDirectory() as folder, (DATA / "ocean" / "intervals.csv").open() as file:
        for row in csv.DictReader(file):
            middle = (float(row["top_m"]) + float(row["base_m"])) / 2
            vsh = 1 - float(row["caco3_pct"] or 0) / 100
            lines = [f"{middle + n / 2},{row['rhob_g_cm3']},{vsh}" for n in range(5)]
            (log := Path(folder) / "log.csv").write_text(
                "\n".join(["depth (m),RHOB (g/cm3),VSH (v/v)", *lines])
            )
            curves, truth = (
                run(thermlog.read_well(log), model, rock=row["rock"]).curves,
                float(row["tc_w_mk"]),
            )
            inside = curves["TC_P10"][2] <= truth <= curves["TC_P90"][2]
            found.append((abs(curves["TC"][2] / truth - 1), inside, row["rock"] == "shale"))
    error, inside, mud = np.array(found).T
    return error[mud > 0].mean(), error.mean(), inside.mean()


def dutch_wells(where):
    folder = DATA / f"dutch_{where}"
    return [read(folder / f"{name}.las", folder / tops) for name, tops in DUTCH[where].items()]


def neighbours(where, model="auto"):
    """Highest over lowest TC of a formation, less 1, on average; and the number of formations.

    A formation counts in a well where it is 20 m thick and mostly has a TC.
    """
    by_formation = {}
    for number, well in enumerate(dutch_wells(where)):
        for row in run(well, model).run_summary.intervals:
            if row.coverage > 0.8 and row.thickness * well.depth_unit.factor >= 20:
                by_formation.setdefault(row.interval, {}).setdefault(number, []).append(row)
    means = [
        [
            sum(r.thickness for r in rows) / sum(r.thickness / r.tc_harmonic for r in rows)
            for rows in wells.values()
        ]
        for wells in by_formation.values()
    ]
    ratios = [max(each) / min(each) - 1 for each in means if len(each) > 1]
    return np.mean(ratios), len(ratios)


def slochteren(model="auto"):
    """Median TC of the clean rock, named as sandstone, in each Slochteren of the five wells."""
    named = [{"formation": "*Slochteren*", "rock": "sandstone"}]
    results = (run(well, model, interval=named) for where in DUTCH for well in dutch_wells(where))
    return [
        np.median(result.curves["TC"][span.rows][clean])
        for result in results
        for span in result.spans
        if "Slochteren" in span.name and (clean := result.curves["VSH"][span.rows] < 0.2).sum() > 20
    ]


def coal_in_the_ocean(model="auto"):
    return [
        run(read(p), model).run_summary.rocks.get("coal", 0)
        for p in sorted((DATA / "ocean").glob("*_logs.csv"))
    ]


def main(model):
    scores = force_scores(force_wells(), model).items()
    print(model, *(f"{k}: recall {r:.2f}, median {tc:.2f};" for k, (r, tc) in scores))
    for name, figures in fewer_logs(force_wells(), model).items():
        line = "{} {}: change {:.1%}, bias {:+.1%}, in band {:.0%}, width {:.0%}"
        print(line.format(model, name, *figures))
    scatter, constant, ratios = alaska(model)
    print(
        f"{model} Alaska: scatter {scatter:.1%} (constant TC {constant:.1%}), over published",
        np.round(ratios, 2),
    )
    print(
        "{} ocean: mud {:.1%}, all {:.1%}, in band {:.0%}; coal".format(model, *ocean(model)),
        coal_in_the_ocean(model),
    )
    for where in DUTCH:
        print(
            "{} Dutch {}: {:.1%} on {} formations".format(model, where, *neighbours(where, model))
        )
    print(model, "Slochteren:", np.round(slochteren(model), 2))


if __name__ == "__main__":
    main("auto")
    main("published")
