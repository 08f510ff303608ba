"""The figures of docs/validation.md, measured on real data that is not part of the project.

Run this file to print them. test_validation.py holds them to their targets.
"""

import csv
import os
import re
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

import thermlog
from thermlog.base.catalog import ROCK_CODES
from thermlog.base.units import GivenDepth
from thermlog.files.config_file import load_settings
from thermlog.jobs.heatflow import HeatJob
from thermlog.records.summaries.base import plain

DATA = Path(os.environ.get("THERMLOG_DATA", Path(__file__).parents[2] / "shared" / "data"))
SANDSTONE_PLUGS = Path(__file__).parent / "data" / "orlander2018_samples.csv"
CARBONATE_PLUGS = DATA / "lab" / "carbonate_plugs.csv"
FORGE = DATA / "forge_58-32"

# FORCE 2020's lithology codes, and the rocks of ours that count as a hit.
FORCE_CLASSES = {
    "sandstone": ([30000], ["sandstone"]),
    "shale": ([65000], ["shale"]),
    "carbonate": ([70000, 70032, 74000], ["limestone", "dolomite", "marl"]),
}
L07_FORMATIONS = {
    "Zechstein salt": "Zechstein.*[Ss]alt",
    "Main Röt Evaporite": "Main R.t Evaporite",
    "Z1 Anhydrite": "Z1 Anhydrite",
    "Ommelanden": "Ommelanden",
}


def wells():
    return sorted((DATA / "wells").glob("*.las"))


def run(path, settings=None, **tables):
    config = thermlog.load_config(overrides=settings)
    return thermlog.interpret(thermlog.read_well(path, config, **tables), config)


@cache
def default_run(path, model="auto"):
    return run(path, {"model": model})


def coverage(path):
    """The share of the samples with a valid GR that have a TC, and the range of TC."""
    result = default_run(path)
    tc = result.curves["TC"]
    return (~np.isnan(tc[~np.isnan(result.logs["gr"])])).mean(), np.nanmin(tc), np.nanmax(tc)


def force_scores(paths=None, model="auto"):
    """Recall and median TC of each labelled class, where GR, RHOB and DT all exist."""
    columns = []
    for path in paths or [path for path in wells() if path.name.startswith("NO_")]:
        result = default_run(path, model)
        label = result.to_dataframe()["FORCE_2020_LITHOFACIES_LITHOLOGY"].to_numpy()[result.order]
        logged = ~np.isnan(sum(result.raw_logs[name] for name in ("gr", "rhob", "dt")))
        columns.append(np.array([label, result.curves["ROCK"], result.curves["TC"]])[:, logged])
    label, rock, tc = np.concatenate(columns, axis=1)
    return {
        name: (np.isin(rock[at], [ROCK_CODES[hit] for hit in hits]).mean(), np.nanmedian(tc[at]))
        for name, (codes, hits) in FORCE_CLASSES.items()
        if (at := np.isin(label, codes)).any()
    }


def l07_medians():
    folder = DATA / "wells"
    result = run(folder / "NL_L07-04.las", tops=folder / "NL_L07-04_tops.csv")
    return {
        name: np.nanmedian(
            np.concatenate(
                [result.curves["TC"][s.rows] for s in result.spans if re.search(pattern, s.name)]
            )
        )
        for name, pattern in L07_FORMATIONS.items()
    }


def plug_logs(plug):
    """What a density and a sonic tool would read in a plug full of water."""
    number = {key: float(value) for key, value in plug.items() if value[:1].isdigit()}
    phi, dry_density = number["porosity"], number["dry_density_g_cm3"]
    rhob = dry_density + phi
    if "vp_saturated_km_s" in number:
        return rhob, 1000 / number["vp_saturated_km_s"]
    k_dry, m_dry = number["k_dry_gpa"], number["m_dry_gpa"]
    stiffening = (1 - k_dry / 37) ** 2 / (phi / 2.25 + (1 - phi) / 37 - k_dry / 37**2)  # Gassmann
    return rhob, 1000 / np.sqrt((m_dry + stiffening) / rhob)


def plug_scores(tables=((SANDSTONE_PLUGS, "sandstone"), (CARBONATE_PLUGS, "limestone"))):
    """Plugs as a log of RHOB and DT alone: their number, mean error, and share inside the band."""
    errors, inside = [], []
    for table, rock in tables:
        plugs = list(csv.DictReader(table.read_text().splitlines()))
        rows = (f"{10 * n},{rhob},{dt}" for n, (rhob, dt) in enumerate(map(plug_logs, plugs), 1))
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder) / "plugs.csv"
            log.write_text("\n".join(["depth (m),RHOB (g/cm3),DT (us/m)", *rows]))
            curves = run(log, {"rock": rock}).curves
        measured = np.array([float(plug["tc_saturated"]) for plug in plugs])
        errors += list(abs(curves["TC"] / measured - 1))
        inside += list((curves["TC_P10"] <= measured) & (measured <= curves["TC_P90"]))
    return len(errors), np.mean(errors), np.mean(inside)


def heat_flow(tc, temperature, top, base, settings, targets=()):
    with tempfile.TemporaryDirectory() as folder:
        given = load_settings(None, settings)[1]
        job = HeatJob(
            folder=Path(folder),
            given=given,
            temperature=(temperature,) if temperature else (),
            top=None if top is None else GivenDepth(top),
            base=None if base is None else GivenDepth(base),
            targets=tuple(map(GivenDepth, targets)),
        )
        (task,) = job.plan([tc])
        job.work(task)
        return plain(job.summary(task.name))


def outokumpu(top, base):
    tc, temperature = (DATA / "outokumpu" / f"OKU_{name}_orig.dat" for name in ("Lamb", "Temp"))
    return heat_flow(tc, temperature, top, base, {"insitu.temperature": "none"})


def forge():
    """The calibration to the cuttings below 1007 m, and the heat flow there."""
    settings = {
        **{"depth_unit": "m", "rock": "granite", "core.calibrate": True},
        # The sonic is measured from the kelly bushing, the temperature from the ground.
        **{"datum.height": 6.55, "heatflow.temperature_shift": 6.55},
    }
    head, *rows = (FORGE / "58-32_thermal_conductivity_data.csv").read_text().splitlines()
    with tempfile.TemporaryDirectory() as folder:
        core, tc = Path(folder) / "core.csv", Path(folder) / "tc.las"
        core.write_text(
            "\n".join([head, *(row for row in rows if float(row.split(",")[0]) > 1007)])
        )
        result = run(FORGE / "58_32_sonic_log.las", settings, core=core)
        thermlog.write_las(result, tc)
        flow = heat_flow(tc, FORGE / "58-32_PT.las", 1007, None, settings)
    return result.summary["core"]["calibration"], flow


def main():
    for path in wells():
        print("{}: coverage {:.3f}, TC {:.2f} to {:.2f}".format(path.name, *coverage(path)))
    scores = force_scores()
    for name, (recall, median) in scores.items():
        print(f"FORCE {name}: recall {recall:.3f}, median TC {median:.2f}")
    print(f"FORCE mean recall {np.mean([recall for recall, _ in scores.values()]):.3f}")
    for path in (path for path in wells() if path.name.startswith("NO_")):
        print(f"  {path.stem}:", *(f"{k} {v[0]:.2f}" for k, v in force_scores([path]).items()))
    for name, median in l07_medians().items():
        print(f"L07-04 {name}: median TC {median:.2f}")
    line = "{} plugs: mean error {:.1%}, {:.0%} inside the band"
    print(line.format(*plug_scores()))
    print(line.format(*plug_scores([(SANDSTONE_PLUGS, "sandstone")])))
    print(line.format(*plug_scores([(CARBONATE_PLUGS, "limestone")])))
    line = "{top:.0f} to {base:.0f}: {heat_flow_mw_m2:.1f} +- {uncertainty_mw_m2:.1f} mW/m2"
    for depths in ((100, 1000), (2000, 2500)):
        print("Outokumpu", line.format(**outokumpu(*depths)["interval"]))
    fit, flow = forge()
    print("FORGE", line.format(**flow["interval"]), flow["misfit"], fit["form"])
    for key in ("before", "cross_validated", "core_mean_alone"):
        print("FORGE {}: {mean_error_percent:.1f} % on {points} points".format(key, **fit[key]))


if __name__ == "__main__":
    main()
