"""The public data as checks of the joint estimate, by basin. docs/joint.md states the objective.

Each well is read and screened once. A check then runs only the joint estimate, with the
parameters that it is given.
"""

import csv
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from msgspec.structs import replace
from validation import CARBONATE_PLUGS, DATA, SANDSTONE_PLUGS, plug_logs
from validation_joint import ALASKA, alaska_temperatures, dutch_wells, force_wells, harmonic, only
from validation_rock import VW1_MINERALS

import thermlog
from thermlog.base.catalog import P90_SIGMAS, SEDIMENTS
from thermlog.base.notices import collecting
from thermlog.conductivity.chain import read_well_logs
from thermlog.conductivity.joint.estimate import interpret_jointly
from thermlog.conductivity.joint.overburden import Overburden
from thermlog.conductivity.rock.lithology import rocks_named
from thermlog.files.merge.wells import merge_wells
from thermlog.files.tables.attach import with_tables
from thermlog.records.result import name_at
from thermlog.well.header import with_header
from thermlog.well.zones import config_for

STEP = 1  # m to which closely sampled logs are thinned
LOGS = ("gr", "rhob", "nphi", "dt", "dts", "pef", "sp", "rt", "phit", "vsh", "minerals")
SUITES = {"GR": ["gr"], "GR, DT": ["gr", "dt"], "GR, RHOB": ["gr", "rhob"], "RT": ["rt"]}
SUITES["SP, RT"] = ["sp", "rt"]
# For each label, the rocks that count as right.
RIGHT = {"sandstone": ["sandstone"], "shale": ["shale"], "halite": ["halite"], "coal": ["coal"]}
RIGHT["limestone"] = ["limestone", "dolomite", "marl"]
FORCE_LABELS = {30000: "sandstone", 65000: "shale", 70000: "limestone", 70032: "limestone"}
FORCE_LABELS |= {88000: "halite", 90000: "coal"}
# Model-labelled, for formations whose name holds no rock.
FORMATIONS = {
    "Ommelanden|Texel|Ekofisk|Buda|Georgetown|Edwards": "limestone",
    "Slochteren|Mt. Simon": "sandstone",
    "Midway|Navarro": "shale",
}
TEXAS_FITTED, SEED = 20, 0  # so many of its wells are drawn for fitting; all are scored


@dataclass
class Check:
    """One well's part of one term. `misses` takes its interpretation, and `rival` is their like."""

    term: str
    inputs: object
    misses: Callable
    rival: np.ndarray
    inside: Callable | None = None  # gives whether the band holds each true value
    reference: object = None  # the inputs with all logs, where those are the truth
    fitted: bool = True
    truth: dict = field(default_factory=dict)  # TC with all logs, as `hold_truth` last set it


def prepared(well, keep=LOGS[:-1], **settings):
    """What the joint estimate starts from, with only some of the logs."""
    hidden = {f"curves.{log}": "none" for log in LOGS if log not in keep}
    config = thermlog.load_config(overrides={"screen.wrong_unit": "infer", **hidden, **settings})
    with collecting():
        return read_well_logs(*with_header(well, config_for(well, config))[:2]).inputs()


def thinned(well):
    return only(well, well.order[:: max(round(STEP / np.median(np.diff(well.metres))), 1)])


def on_land(well):
    """A land well with the datum that its header lacks. The heights are assumed."""
    return replace(well, settings={"depth_unit": "m", "datum": {"height": 6, "elevation": 10}})


def band(profile):
    errors = -profile.error_down, profile.error_up
    return [profile.tc * np.exp(P90_SIGMAS * error) for error in errors]


def labels(inputs, label, term="Rock"):
    """For each labelled rock, 1 less the mean probability of being right. The rival guesses."""
    groups = [(at, np.isin(SEDIMENTS, RIGHT[r])) for r in RIGHT if (at := label == r).sum() >= 2]

    def misses(found):
        logged, probability = ~np.isnan(found.profile.tc), found.rocks.probability
        kept = ((at & logged, right) for at, right in groups if (at & logged).any())
        return np.array([1 - probability[right][:, at].sum(axis=0).mean() for at, right in kept])

    return [Check(term, inputs, misses, np.full(len(groups), 2 / 3))] if groups else []


def formation_labels(well):
    """The rock of each sample by its formation, where that is known."""
    label = np.full(size := len(well.order), "", object)
    tops = prepared(well).lithology.tops
    names = name_at(tops, size)
    for name in set(names) - {""}:
        known = [rock for words, rock in FORMATIONS.items() if re.search(words, name)]
        if len(rocks := known or list(rocks_named(name))) == 1 and "Austin" not in name:
            label[names == name] = rocks[0]
    return label


def nameless(well):
    """The well with numbers for its formations' names, so that no name gives the rock away."""
    number = {name: f"F{at}" for at, name in enumerate(dict.fromkeys(t.name for t in well.tops))}
    return replace(
        well, tops=tuple(replace(t, name=number[t.name], lithology="") for t in well.tops)
    )


def fewer_logs(well, suites, needed, window, start):
    """ln of TC with fewer logs over TC with all, in windows of so many m, beside the trend."""
    logs = prepared(well).logs
    rows = well.order[~np.isnan(sum(logs[name] for name in needed))]
    if len(rows) * np.median(np.diff(well.metres)) < 2 * window:
        return []
    cut = only(well, rows)
    every = prepared(cut)
    groups = ((every.metres - every.metres[0]) // window).astype(int)
    count = np.bincount(groups)
    trend = Overburden(thermlog.load_config(), False, start).usual_tc(every.burial)
    with np.errstate(invalid="ignore"):
        truth = {"tc": interpret_jointly(every, start).profile.tc}

    def ratio(tc):
        both = np.where(np.isnan(tc + truth["tc"]), np.nan, [tc, truth["tc"]])
        (ours, known), (theirs, _) = (harmonic(each, groups) for each in both)
        return np.log(ours / theirs)[known > count.max() / 2]

    def inside(found):
        low, high = band(found.profile)
        return ((low <= truth["tc"]) & (truth["tc"] <= high))[~np.isnan(low + truth["tc"])]

    def misses(found):
        return ratio(found.profile.tc)

    return [
        Check(name, prepared(cut, SUITES[name]), misses, ratio(trend), inside, every, truth=truth)
        for name in suites
    ]


def measured(term, inputs, groups, truth, rival, mean=lambda tc: 1 / np.nanmean(1 / tc)):
    """ln of the mean TC over the true one, in each group of samples."""

    def means(tc):
        return np.array([mean(tc[at]) for at in groups])

    def inside(found):
        low, high = map(means, band(found.profile))
        return (low <= truth) & (truth <= high)

    def misses(found):
        return np.log(means(found.profile.tc) / truth)

    return Check(term, inputs, misses, np.log(means(rival) / truth), inside)


def north_sea(start):
    for path in force_wells():
        well = thinned(thermlog.read_well(path))
        code = next(c for c in well.curves if "LITHOFACIES_LITH" in c.name).values[well.order]
        label = np.select([code == each for each in FORCE_LABELS], [*FORCE_LABELS.values()], "")
        yield from labels(prepared(well), label)
        suites = "GR", "GR, DT", "GR, RHOB", "RT"
        yield from fewer_logs(well, suites, ("gr", "rhob", "nphi", "dt", "rt"), 50, start)


def netherlands(start):
    for well in map(thinned, (*dutch_wells("offshore"), *map(on_land, dutch_wells("onshore")))):
        label = formation_labels(well)
        yield from labels(prepared(nameless(well)), label)
        yield from fewer_logs(nameless(well), ["GR", "GR, DT"], ("gr", "rhob", "dt"), 50, start)


def texas_wells():
    """Each well's files as one, with its tops. A file that `run` refuses is passed over."""
    folder, config, files = DATA / "texas_field", thermlog.load_config(), {}
    for path in sorted((folder / "logs").iterdir()):
        try:
            files.setdefault(path.name[:12], []).append(thermlog.read_well(path))
        except thermlog.InputError:
            del files[path.name[:12]]
    for parts in files.values():
        with collecting():
            well = merge_wells(parts) if len(parts) > 1 else parts[0]
        well = with_tables(well, config, [folder / "tops.xlsx"], None)
        yield replace(well, tops=tuple(top for top in well.tops if top.top > 0))


def texas(start):
    wells = []
    for well in texas_wells():
        label = formation_labels(well)
        found = labels(prepared(nameless(well)), label)
        found += fewer_logs(
            nameless(well), ["GR", "SP, RT"], ("gr", "rhob", "sp", "rt"), 150, start
        )
        wells.append(found)
    complete = [at for at, found in enumerate(wells) if len(found) == 3]
    drawn = np.random.default_rng(SEED).choice(complete, TEXAS_FITTED, replace=False)
    for at, found in enumerate(wells):
        for check in found:
            check.fitted = at in drawn
            yield check


def illinois(start):
    """VW1's logs alone, against the petrophysicist's clay, porosity and minerals, by unit."""
    folder = DATA / "decatur"
    well = thinned(thermlog.read_well(folder / "VW1_logs.las", tops=folder / "VW1_tops.csv"))
    inputs, theirs = prepared(well), thermlog.read_well(folder / "VW1_minerals.las")
    curves = {
        c.name: np.interp(well.metres, theirs.metres, c.values[theirs.order]) for c in theirs.curves
    }
    solids, phit = sum(curves[name] for name in VW1_MINERALS), curves["PHIT"]
    clay = sum(curves[name] for name in ("Illite", "Kaolinite", "Chlorite")) / solids
    solid = sum(curves[name] * np.log(tc) for name, tc in VW1_MINERALS.items()) / solids
    tc, names = (
        np.exp((1 - phit) * solid + phit * np.log(0.62)),
        name_at(inputs.lithology.tops, len(phit)),
    )
    logged = ~np.isnan(tc + inputs.logs["rhob"])
    units = [(names == top.name) & logged for top in well.tops if top.name != "Precambrian"]
    trend = Overburden(thermlog.load_config(), False, start).usual_tc(inputs.burial)
    yield measured("TC", inputs, units, np.array([1 / np.mean(1 / tc[at]) for at in units]), trend)

    def gaps(ours, truth):
        return np.array([np.nanmean((ours - truth)[at]) for at in units])

    by_density = (2.65 - inputs.logs["rhob"]) / 1.65
    yield Check(
        "Porosity", inputs, lambda f: gaps(f.profile.porosity, phit), gaps(by_density, phit)
    )
    yield Check(
        "Clay", inputs, lambda f: gaps(0.6 * f.profile.shale, clay), gaps(0.6 * inputs.vsh, clay)
    )
    yield from labels(inputs, formation_labels(well))


def alaska(start):
    for name in ALASKA:
        well = on_land(thinned(thermlog.read_well(DATA / "alaska" / f"{name}.las")))
        depth, degc = alaska_temperatures(name)
        edges = np.arange(depth[0], depth[-1], 20)
        gradient, groups = (
            np.diff(np.interp(edges, depth, degc)),
            np.searchsorted(edges, well.metres),
        )

        def scatter(tc, gradient=gradient, groups=groups):
            flow = np.log(gradient * harmonic(tc, groups)[0][1 : len(gradient) + 1])
            return flow[~np.isnan(flow)] - np.nanmean(flow)

        inputs = prepared(well)
        constant = scatter(1 + 0 * inputs.logs["gr"])
        yield Check("Gradient", inputs, lambda f, scatter=scatter: scatter(f.profile.tc), constant)
        yield from fewer_logs(
            well, ["GR", "GR, DT", "SP, RT"], ("gr", "rhob", "dt", "sp", "rt"), 50, start
        )


def ocean(_):
    with (DATA / "ocean_logs" / "sites.csv").open() as file:
        for row in csv.DictReader(file):
            well = thinned(thermlog.read_well(DATA / "ocean_logs" / f"{row['well']}.las"))
            inputs, cored = prepared(well), [well.metres <= float(row["base_m"])]
            phi, core = (2.7 - inputs.logs["rhob"]) / 1.67, np.array([float(row["core_tc"])])
            formula = 2.6 ** (1 - phi) * 0.6**phi
            yield measured("TC", inputs, cored, core, formula, np.nanmean)
            inputs = prepared(well, SUITES["GR, RHOB"])
            yield measured("TC with no sonic", inputs, cored, core, formula, np.nanmean)


def plugs(_):
    """The plugs belong to no basin, and count in every fit. The rival is the geometric mean."""
    for table, rock, mineral in (
        (SANDSTONE_PLUGS, "sandstone", 7.7),
        (CARBONATE_PLUGS, "limestone", 3.4),
    ):
        rows = list(csv.DictReader(table.read_text().splitlines()))
        heading = next(key for key in rows[0] if key.startswith("tc_sat"))
        phi, tc = np.array([(row["porosity"], row[heading]) for row in rows], float).T
        lines = (f"{10 * n},{rhob},{dt}" for n, (rhob, dt) in enumerate(map(plug_logs, rows), 1))
        with tempfile.TemporaryDirectory() as folder:
            (log := Path(folder, "plugs.csv")).write_text(
                "\n".join(["depth (m),RHOB (g/cm3),DT (us/m)", *lines])
            )
            inputs = prepared(thermlog.read_well(log), rock=rock)
        yield measured(
            f"TC of {rock}",
            inputs,
            np.eye(len(tc), dtype=bool),
            tc,
            mineral ** (1 - phi) * 0.62**phi,
        )


BASINS = {"North Sea": north_sea, "Netherlands": netherlands, "Texas": texas, "Illinois": illinois}
BASINS |= {"Alaska": alaska, "Ocean": ocean, "Plugs": plugs}
