"""The fit of a field and its planned wells, on real wells. Run this file to print the figures."""

import tempfile
from contextlib import chdir
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from helpers import DATA, ROOT, call, call_json, sets
from msgspec.structs import replace
from temperature.field.synthetic import read_wells
from validation_archive import ALBERTA, alberta_run
from validation_heat import FACTS, SEA_BED
from validation_joint import force_wells

from thermlog.base.config import Config
from thermlog.base.config.depth_keys import HeatflowKeys
from thermlog.records.field import PlannedWell
from thermlog.records.summaries.base import HeaderFacts
from thermlog.records.well import Top
from thermlog.temperature.field.checks import blind_by_gradient
from thermlog.temperature.field.fit import fit_wells
from thermlog.temperature.field.prognosis import predict_wells
from thermlog.temperature.field.surface import places

GROUND, TEXAS_GROUND = 5, 21  # degC in Alberta, and in Texas
L07, L07_HEAT_FLOW = ("L07-01", "L07-04", "L07-05"), 70  # mW/m2, a round figure


@cache
def alberta_wells():
    """The wells that have a reading, and the config."""
    settings, config = {"heatflow.surface_temperature": GROUND}, ROOT / "configs" / "alberta.toml"
    wells, config = read_wells(
        alberta_run().name, settings, config, temperature=(ALBERTA / "dst.csv",)
    )
    return [well for well in wells if well.readings], config


def first_readings(wells):
    """The vertical depth below ground, and the temperature, of each well's first reading."""
    return np.array([(w.cells.vertical[w.reading_rows[0]], w.readings.values[0]) for w in wells]).T


def by_gradients(wells, is_fitted, errors):
    """Each well's first reading by the fitted wells' map of gradients, and by their median one."""
    muted = [
        well if fitted else replace(well, readings=replace(r, error=1e4 * r.error))
        for well, fitted in zip(wells, is_fitted, strict=True)
        for r in [well.readings]
    ]
    points, (depth, degc) = places([well.site for well in wells], True), first_readings(wells)
    mapped = blind_by_gradient(muted, points, np.full(len(wells), float(GROUND)), errors)
    median = np.median(((degc - GROUND) / depth)[is_fitted])
    return np.array([each[0] for each in mapped]), GROUND + median * depth


def alberta_left_out():
    return fit_wells(*alberta_wells())


def alberta_other_depths(fitted, tried):
    """The number of readings tried, and their mean errors in K: ours, and by `by_gradients`.

    `fitted` and `tried` are ranges of depth in m.
    """
    wells, config = alberta_wells()
    depth, degc = first_readings(wells)
    is_fitted, is_tried = ((top < depth) & (depth < base) for top, base in (fitted, tried))
    kept = [w if k else replace(w, readings=None) for w, k in zip(wells, is_fitted, strict=True)]
    fit = fit_wells(kept, config)
    ours = [s.temperature[w.reading_rows[0]] for s, w in zip(fit.solutions, wells, strict=True)]
    errors = np.abs([ours, *by_gradients(wells, is_fitted, fit.model.shared)] - degc)
    return is_tried.sum(), *errors[:, is_tried].mean(axis=1)


def as_planned(well, depth, with_tops=True):
    """A drilled well as a planned one, with its zero at the ground and one target."""
    tops = tuple(Top(name, top, None) for name, top in well.site.tops) if with_tops else ()
    site = well.site
    facts = HeaderFacts(site.latitude, site.longitude, site.x, site.y, site.ground)
    degc = None if np.isnan(site.surface_temperature) else site.surface_temperature
    config = Config(heatflow=HeatflowKeys(surface_temperature=degc))
    return PlannedWell(site.name, (("target", float(depth)),), config, facts=facts, tops=tops)


def alberta_planned():
    """Every other well is planned from a fit of the rest, and then the other way round.

    Returns the mean errors in K with the wells' own tops, with none, and by `by_gradients`.
    """
    wells, config = alberta_wells()
    (depth, degc), found = first_readings(wells), np.zeros((4, len(wells)))
    for is_fitted in (np.arange(len(wells)) % 2 == half for half in (0, 1)):
        model = fit_wells([wells[at] for at in np.flatnonzero(is_fitted)], config).model
        tried = np.flatnonzero(~is_fitted)
        for row, with_tops in enumerate((True, False)):
            planned = [as_planned(wells[at], depth[at], with_tops) for at in tried]
            found[row, tried] = [p.rows[0].temp_model_degc for p in predict_wells(model, planned)]
        found[2:, tried] = np.array(by_gradients(wells, is_fitted, model.shared))[:, tried]
    return np.abs(found - degc).mean(axis=1)


def north_sea():
    """The fit of the 18 wells to the 13 bottom-hole temperatures, as they were reported."""
    call("run", *force_wells(), "--wells", FACTS, "--no-plots", "-o", "sea")
    return fit_wells(*read_wells("sea", {"heatflow.surface_temperature": SEA_BED}))


def texas():
    """The fit of the Texas wells to their bottom-hole temperatures, as they were reported."""
    folder = DATA / "texas_field"
    tops, bht = (pd.read_excel(folder / f"{n}.xlsx", engine="calamine") for n in ("tops", "bht"))
    tops = tops.set_index("UWI").filter(like="_MD_ft").rename(columns=lambda name: name[3:-6])
    picks = tops.rename_axis(index="well", columns="formation").stack().rename("top (ft)")
    picks[picks > 0].to_csv("tops.csv")  # 0 stands for no pick
    headings = ["well", "latitude", "longitude", "depth (ft)", "temperature (degF)"]
    bht = bht.iloc[:, [0, 1, 2, 6, 7]].set_axis(headings, axis=1).set_index("well")
    bht.iloc[:, :2].to_csv("sites.csv")
    bht.iloc[:, 2:].assign(kind="bht").to_csv("bht.csv")
    tables = "--tops=tops.csv", "--wells=sites.csv", "--set=screen.wrong_unit=infer"
    call("run", folder / "logs", "--merge", *tables, "--no-plots", "-o", "texas")
    settings = {"heatflow.surface_temperature": TEXAS_GROUND}
    return fit_wells(*read_wells("texas", settings, temperature=(Path("bht.csv"),)))


def mean_factor(fit):
    """The factor by which the fit moved the logged TC, as a harmonic mean over all the wells."""
    before, after = np.sum([
        [(well.own.thickness / cells.tc)[well.own.logged].sum() for cells in both]
        for well in fit.solutions
        for both in [(well.own, well.fitted)]
    ], axis=0)  # fmt: skip
    return before / after


def describe(name, fit):
    summary = fit.summary
    print(
        f"{name}: {len(summary.wells)} wells, {summary.heat_flow_mw_m2:.1f} +- "
        f"{summary.uncertainty_mw_m2:.1f} mW/m2, one by one {summary.own_heat_flow_mw_m2:.1f}; TC "
        f"x {mean_factor(fit):.3f}; {summary.outliers} false; converged {summary.converged}",
        *(summary.clear_misfit, summary.blind, summary.reading_error_k),
        sep="\n  ",
    )


def l07():
    """For each well: the depth of its log's base, and there its prognosis less the temperature
    from its own logs, half the prognosis's band, and the same gap by the others' mean gradient."""
    folder, own = DATA / "dutch_offshore", []
    boundary = {"surface_temperature": SEA_BED, "heat_flow": L07_HEAT_FLOW, "heat_flow_error": 0}
    settings = {f"heatflow.{key}": value for key, value in boundary.items()}
    for name in L07:
        tops = folder / f"{name}_tops.csv"
        call("run", folder / f"{name}.las", "--tops", tops, "--no-plots", "-o", "l07")
    wells, config = read_wells("l07", settings)
    for name, well in zip(L07, wells, strict=True):
        target = f"--at-tvd={well.site.log_base + well.site.height}"
        alone = call_json("heatflow", f"l07/{name}_tc.las", *sets(settings), target, "--no-plots")
        own.append(alone["at"][0]["temp_model_degc"])
    gradients = (np.array(own) - SEA_BED) / [well.site.log_base for well in wells]
    for at, well in enumerate(wells):
        model, depth = fit_wells(wells[:at] + wells[at + 1 :], config).model, well.site.log_base
        row = predict_wells(model, [as_planned(well, depth)])[0].rows[0]
        line = SEA_BED + np.delete(gradients, at).mean() * depth
        half_band = row.temp_p90_degc - row.temp_model_degc
        yield depth, row.temp_model_degc - own[at], half_band, line - own[at]


def main():
    describe("Texas", texas())
    describe("Alberta", alberta_left_out())
    for ranges in (((2000, np.inf), (0, 1400)), ((0, 1400), (2000, np.inf))):
        text = "{} readings, {:.2f} K; map of gradients {:.2f}, median gradient {:.2f}"
        print("Fitted and tried at", *ranges, text.format(*alberta_other_depths(*ranges)))
    text = "Planned: {:.2f} K, with no tops {:.2f}; map of gradients {:.2f}, median gradient {:.2f}"
    print(text.format(*alberta_planned()))
    fit = north_sea()
    false = [row.well for row in fit.readings if row.outlier]
    describe("North Sea", fit)
    print("  false in", false)
    for name, found in zip(L07, l07(), strict=True):
        print(name, "at {:.0f} m: {:+.1f} K, band +-{:.1f}; by gradient {:+.1f}".format(*found))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(Path(scratch)):
        main()
