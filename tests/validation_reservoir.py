"""The reservoir beside ThermoGIS, and its bands in synthetic fields. Run this to print them."""

import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
from field_wells import in_one_process, table
from helpers import call, make_las, read_csv, sets
from validation import DATA

# The Slochteren in ThermoGIS: thickness in m, porosity, net to gross, degC, GJ/m2 above 10 degC.
THERMOGIS = {"EVD-01": (76, 0.09, 0.99, 72, 13.1), "JUT-01": (125, 0.11, 0.99, 72, 21.9)}
# In the synthetic fields: the usual thickness in m, and share of sand.
FORMATIONS = {"Cover": (1200, 0.3), "Upper": (150, 0.7), "Middle": (250, 0.2), "Lower": (100, 0.5)}
NAMES = [*FORMATIONS, "Floor"]
STEP, BED = 2, 5  # m between samples, and samples in a bed
FIGURES = "net_m", "heat_in_place_gj_m2"


def slochteren(**settings):
    """The row of each Dutch well's first pass through the Slochteren, at 70 mW/m2."""
    folder, quiet = DATA / "dutch_onshore", ("--no-plots", "-o", "dutch")
    survey = f"--set=datum.survey={folder / 'well_paths.xlsx'}"
    call("run", folder, "--tops", folder / "tops.xlsx", survey, *quiet, "--resume")
    keys = {f"reservoir.{k}": v for k, v in (settings | {"injection_temperature": 10}).items()}
    call("heatflow", "dutch", "--heat-flow=70", "--surface-temperature=10", *sets(keys), *quiet)
    tables = {name: read_csv(Path("dutch", f"{name}_temp_intervals.csv")) for name in THERMOGIS}
    return {n: next(r for r in rows if "Slochteren" in r["interval"]) for n, rows in tables.items()}


def synthetic_well(name, thickness, sand, flow, random):
    """Writes a well's logs. Gives its tops, and each formation's true net rock and heat in place.

    Beds of quartz sand and of shale alternate at random. The truth is computed without thermlog,
    and the density log errs by one amount down the whole well.
    """
    samples = BED * np.maximum(np.round(np.append(thickness, 50) / STEP / BED), 1).astype(int)
    layer = np.repeat(np.arange(len(samples)), samples)
    depth = STEP * (np.arange(len(layer)) + 0.5)

    def by_bed(values):
        return np.repeat(values, BED)

    is_sand = by_bed(random.random(len(layer) // BED)) < np.append(sand, 0)[layer]
    porosity = 0.4 * np.exp(-depth / 1900) + random.normal(0, 0.02)
    porosity += by_bed(random.normal(0, 0.035, len(layer) // BED))
    porosity = np.clip(porosity * np.where(is_sand, 1, 0.7), 0.02, 0.45)
    grain, solid, matrix = np.where(is_sand, [[2.65], [1.96], [6.5]], [[2.71], [2.1], [2.4]])
    resistance = STEP / (matrix ** (1 - porosity) * 0.6**porosity)
    degc = 10 + flow * (np.cumsum(resistance) - resistance / 2)
    heat = ((1 - porosity) * solid + 4.1 * porosity) * (degc - 30) * STEP / 1000
    truth = np.bincount(layer, STEP * (is_sand & (porosity >= 0.1))), np.bincount(layer, heat)
    make_las(
        Path("logs", f"{name}.las"),
        depth,
        header=f"WELL. {name} :",
        GR=np.where(is_sand, 25, 115) + random.normal(0, 5, len(layer)),
        RHOB=grain
        - porosity * (grain - 1)
        + random.normal(random.normal(0, 0.02), 0.01, len(layer)),
    )
    test = f"{name},{depth[-30]},{degc[-30] + random.normal(0, 1.5)},dst"
    return STEP * (np.cumsum(samples) - samples), dict(zip(FIGURES, truth, strict=True)), test


def left_out(wells, seed):
    """For each well of a synthetic field and each deep formation: the row by the other wells.

    Yields whether the well had its own tops, the figure, its truth, its band, and the others' mean.
    """
    random, names = np.random.default_rng([wells, seed]), [f"W{n}" for n in range(wells)]
    places = random.uniform(0, 20, (wells, 2))  # km

    def varied(size):
        """Half a tilt across the field, and half each well's own."""
        tilt = (places - 10) / 5.8 @ random.normal(0, 0.5, (2, size))
        return tilt + random.normal(0, 0.7, (wells, size))

    # Fields differ in how much their wells differ.
    thickness, sand = np.array([*FORMATIONS.values()]).T
    thickness = thickness * np.exp(varied(4) * random.uniform(0.05, 0.35, 4) * [0.3, 1, 1, 1])
    sand = 1 / (1 + (1 / sand - 1) * np.exp(varied(4) * random.uniform(0.2, 1, 4)))
    flow = 0.065 * np.exp(0.05 * varied(1))
    Path("logs").mkdir()
    made = [
        synthetic_well(*each, random) for each in zip(names, thickness, sand, flow, strict=True)
    ]
    sites = [
        f"{n},{500_000 + 1000 * x},{6e6 + 1000 * y}"
        for n, (x, y) in zip(names, places, strict=True)
    ]
    tops = [
        f"{n},{f},{z}"
        for n, m in zip(names, made, strict=True)
        for f, z in zip(NAMES, m[0], strict=True)
    ]
    tops = "--tops", table("tops.csv", "well,formation,top (m)", *tops)
    linear = sets({"insitu.temperature": "none", "heatflow.heat_production": False})
    call(
        "run",
        "logs",
        *tops,
        "--wells",
        table("sites.csv", "well,x,y", *sites),
        *linear,
        "--no-plots",
    )
    for at, name in enumerate(names):
        others = [n for n in range(wells) if n != at]
        tests = table(
            "tests.csv", "well,depth (m),temperature (degC),kind", *(made[n][2] for n in others)
        )
        inputs = (f"thermlog_out/{names[n]}_tc.las" for n in others)
        call(
            "heatflow",
            *inputs,
            "--field",
            "--temperature",
            tests,
            "--surface-temperature=10",
            "--no-plots",
            "-o",
            name,
        )
        plan = "predict", name, "--wells", table("plan.csv", "well,x,y", sites[at]), "--no-plots"
        for own_tops in (True, False):
            call(*plan, *tops * own_tops)
            rows = {row["target"]: row for row in read_csv(Path(name, "prognosis.csv"))}
            for layer, figure in ((layer, figure) for layer in (1, 2, 3) for figure in FIGURES):
                band = (float(rows[NAMES[layer]][figure + end]) for end in ("", "_p10", "_p90"))
                mean = np.mean([made[n][1][figure][layer] for n in others])
                yield own_tops, figure, made[at][1][figure][layer], *band, mean


def scores(wells, seeds):
    """By own tops and figure: the share in the band, our mean error, and the rival's."""
    found = []
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder, chdir(folder), in_one_process():
            found += left_out(wells, seed)
    means = {}
    for key in dict.fromkeys(row[:2] for row in found):
        true, value, low, high, rival = np.array([row[2:] for row in found if row[:2] == key]).T
        errors = (np.abs(each - true).mean() / true.mean() for each in (value, rival))
        means[key] = np.mean((low <= true) & (true <= high)), *errors
    return means


def main():
    for settings in ({}, {"min_porosity": 0, "max_vsh": 0.5}):
        for name, row in slochteren(**settings).items():
            keys = "tvd_top", "tvd_base", "phit", "net_to_gross", "net_phit", "temp_mean", "vhc"
            keys += tuple(f"heat_in_place_gj_m2{end}" for end in ("", "_p10", "_p90"))
            ours = ", ".join(f"{key} {float(row[key]):.4g}" for key in keys)
            print(f"{name} {settings}: {ours}; ThermoGIS {THERMOGIS[name]}")
    for wells, fields in ((4, 16), (10, 8)):
        for (own_tops, figure), (held, error, rival) in scores(wells, range(fields)).items():
            print(
                f"{fields} fields of {wells}, own tops {own_tops}, {figure}: held {held:.0%}, "
                f"error {error:.0%}; by the others' mean {rival:.0%}"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        main()
