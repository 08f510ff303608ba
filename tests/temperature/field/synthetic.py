"""Synthetic fields whose true temperatures are known. Run this file to score the fit on many.

The truth is computed here, without thermlog: heat is conducted down through layers in 10 m steps.
"""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from thermlog.files.config_file import load_settings
from thermlog.jobs.batch.inputs import find_inputs
from thermlog.jobs.field import FieldJob
from thermlog.records.field import PlannedWell
from thermlog.records.summaries.base import HeaderFacts
from thermlog.records.well import Top
from thermlog.temperature.field.fit import fit_wells
from thermlog.temperature.field.prognosis import predict_wells

STEP, BASE = 10, 3500  # m
DEPTH = np.arange(0, BASE + 1, STEP)
SURFACE, HEAT_FLOW, PRODUCTION = 8, 0.065, 1e-6  # degC, W/m2 and W/m3
# The usual thickness in m, and TC in W/(m K). The last goes on to the base.
FORMATIONS = {
    **{"Clay": (450, 1.6), "Chalk": (500, 2.4), "Marl": (350, 1.9), "Salt": (450, 5.6)},
    **{"Shale": (550, 1.8), "Sand": (450, 3.3), "Mudstone": (400, 2.1), "Lime": (BASE, 2.8)},
}
PLANNED, TARGETS = 10, (1500, 3000)  # the wells that are held out, and the depths that are scored


@dataclass(frozen=True)
class Setting:
    """What a field is like. Spreads and errors of TC and heat flow are those of their ln."""

    wells: int = 40
    across: float = 50  # km
    spread: float = 0.1  # of heat flow
    reach: float = 60  # km, over which it varies
    tc_noise: float = 0.1  # by well and by formation in a well, together
    tc_bias: float = 0.05  # by formation, in all the wells alike
    reading_error: float = 3  # K
    false: float = 0.1  # the share of readings that are 20 to 45 % off in their rise
    both_ways: bool = False  # or only cold
    kind: str = "dst"  # "log", or "bht": a tenth too cold, with tests in every fifth well
    read: float = 0.8  # the share of the wells with readings; with none, the heat flow is given
    salt: bool = False
    tops: bool = True
    positions: bool = True
    doubled: bool = False  # the first well's logged TC of Shale
    trend: float = 0  # the error of the logs' TC gains this for each km of depth
    right_at: float = 1000  # m, the depth at which that error is nothing


def smooth(random, places, reach):
    """A smooth random function of position, with a variance of 1: a sum of plane waves."""
    waves, phases = random.normal(0, 1 / reach, (2, 60)), random.uniform(0, 2 * np.pi, 60)
    return np.sqrt(2 / 60) * np.cos(places @ waves + phases).sum(axis=1)


def conducted(surface, flow, tc):
    """Temperature at DEPTH in each well, from TC at 20 degC in each step and Sekiguchi's law."""
    degc = [surface]
    for depth, k in zip(DEPTH[:-1], tc.T, strict=True):
        kelvin = degc[-1] + 273.15 + flow * STEP / 2 / k
        in_situ = 1.8418 + (k - 1.8418) * (1 / kelvin - 1 / 1473) / (1 / 293.15 - 1 / 1473)
        degc.append(degc[-1] + (flow - PRODUCTION * (depth + STEP / 2)) * STEP / in_situ)
    return np.array(degc).T


class SyntheticField:
    """The drilled wells, and after them the planned ones."""

    def __init__(self, setting, seed):
        self.setting, self.random = setting, (random := np.random.default_rng(seed))
        size = setting.wells + PLANNED
        self.names = [f"W{number:04}" for number in range(size)]
        self.places = places = random.uniform(0, setting.across, (size, 2))
        self.formations = [name for name in FORMATIONS if setting.salt or name != "Salt"]
        thickness, tc = np.array([FORMATIONS[name] for name in self.formations]).T

        def varied(spread, reach, own):
            return np.exp(spread * smooth(random, places, reach) + random.normal(0, own, size))

        thickness = thickness * np.array([varied(0.2, 30, 0.05) for _ in tc]).T
        if setting.salt:
            thickness[:, 3] = np.minimum(FORMATIONS["Salt"][0] * varied(0.5, 10, 0.7), 1500)
        self.tops = STEP * np.round((np.cumsum(thickness, axis=1) - thickness) / STEP)
        self.layer = (DEPTH[:-1, None] >= self.tops[:, None, :]).sum(axis=2) - 1
        self.tc = self.by_step(tc * np.array([varied(0.06, 40, 0.04) for _ in tc]).T)
        self.flow = HEAT_FLOW * varied(setting.spread, setting.reach, 0.01)
        surface = SURFACE + random.normal(0, 0.7) + random.normal(0, 0.7, size)
        self.temperature = conducted(surface, self.flow, self.tc)
        self.bases = STEP * random.integers(220, 350, size)
        self.readings = [each for well in range(setting.wells) for each in self._readings(well)]

    def by_step(self, by_formation):
        return np.take_along_axis(by_formation, self.layer, axis=1)

    def true(self, well, depth):
        return np.interp(depth, DEPTH, self.temperature[well])

    def _readings(self, well):
        """Rows of the well's name, depth, degC, kind, and whether the reading is false."""
        setting, random, name = self.setting, self.random, self.names[well]
        if well >= setting.read * setting.wells:
            return
        if setting.kind == "log":
            depth = np.arange(200, self.bases[well], 20)
            drift = 0.3 * smooth(random, np.c_[depth, depth], 400)
            for row in zip(depth, self.true(well, depth) + drift, strict=True):
                yield name, *row, "log", False
            return
        kind = "dst" if well % 5 == 0 else setting.kind
        for depth in np.sort(random.uniform(1000, self.bases[well], random.integers(1, 3))).round():
            share = 0.9 if kind == "bht" else 1
            if is_false := random.random() < setting.false:
                share += random.uniform(0.2, 0.45) * random.choice([-1, 2 * setting.both_ways - 1])
            degc = SURFACE + share * (self.true(well, depth) - SURFACE)
            yield name, depth, degc + random.normal(0, setting.reading_error), kind, is_false

    def write(self, folder):
        """Writes a TC log for each drilled well, and the tables. Returns the settings to use."""
        setting, random, shape = self.setting, self.random, self.tops.shape
        error = random.normal(0, setting.tc_bias, shape[1]) + random.normal(0, setting.tc_bias)
        error = error + setting.tc_noise * random.normal(0, 0.6, (shape[0], 1))
        error += setting.tc_noise * random.normal(0, 0.8, shape)
        error[0, self.formations.index("Shale")] += np.log(2) * setting.doubled
        # Noise by sample is put on 1/TC, which is what adds up.
        logged = self.tc * np.exp(self.by_step(error)) / random.uniform(0.8, 1.2, self.tc.shape)
        logged *= np.exp(setting.trend * (DEPTH[:-1] - setting.right_at) / 1000)
        (folder / "logs").mkdir()
        for well, name in enumerate(self.names[: setting.wells]):
            steps = range(random.integers(10, 90), self.bases[well] // STEP)
            lines = [
                *("~V", "VERS. 2.0 :", "WRAP. NO :", "~W", "NULL. -999.25 :", f"WELL. {name} :"),
                *("~C", "DEPT.M :", "TC.W/M/K :", "RHP.UW/M3 :", "~A"),
                *(f"{STEP * (at + 0.5)} {logged[well, at]:.3f} {1e6 * PRODUCTION}" for at in steps),
            ]
            (folder / "logs" / f"{name}.las").write_text("\n".join(lines) + "\n")
        drilled, planned = range(setting.wells), range(setting.wells, shape[0])
        for wells, prefix in ((drilled, ""), (planned, "planned_")):
            places = [(self.names[well], *self.position(well)) for well in wells]
            tops = [(self.names[w], top.name, top.top) for w in wells for top in self.tops_of(w)]
            _table(folder / f"{prefix}wells.csv", "well,x,y", places)
            _table(folder / f"{prefix}tops.csv", "well,formation,top (m)", tops)
        heading = "well,depth (m),temperature (degC),kind"
        _table(folder / "readings.csv", heading, [row[:4] for row in self.readings])
        settings = {"heatflow.surface_temperature": SURFACE}
        if not self.readings:
            settings["heatflow.heat_flow"] = 1000 * HEAT_FLOW * random.lognormal(0, 0.1)
        return settings

    def position(self, well):
        """x and y in m."""
        return (500_000 + 1000 * self.places[well]).tolist()

    def tops_of(self, well):
        base = self.bases[well] if well < self.setting.wells else BASE
        tops = zip(self.formations, self.tops[well].tolist(), strict=True)
        return tuple(Top(name, top, None) for name, top in tops if top < base - 2 * STEP)

    def planned(self, with_tops):
        setting, targets = self.setting, tuple((str(depth), depth) for depth in TARGETS)
        for well in range(setting.wells, len(self.names)):
            x, y = self.position(well) if setting.positions else (np.nan, np.nan)
            tops = self.tops_of(well) if with_tops and setting.tops else ()
            yield PlannedWell(self.names[well], targets, facts=HeaderFacts(x=x, y=y), tops=tops)


def _table(path, heading, rows):
    path.write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows), ""]))


def read_wells(inputs, settings, config=None, **tables):
    """The wells as `heatflow --field` reads them, and its config."""
    config, given = load_settings(config, settings)
    job = FieldJob(folder=Path(), given=given, **tables)
    tasks = job.plan(find_inputs([str(inputs)], of_run=True))
    return [job.first_pass(task).found[0] for task in tasks], config


def made(setting, seed):
    """A field, and its wells and config as they are read from its files."""
    field = SyntheticField(setting, seed)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        settings = field.write(folder)
        tables = {
            "temperature": (folder / "readings.csv",) if field.readings else (),
            "tops": (folder / "tops.csv",) if setting.tops else (),
            "wells": folder / "wells.csv" if setting.positions else None,
        }
        return field, *read_wells(folder / "logs" / "*.las", settings, **tables)


def outcomes(field, wells, config):
    """What the fit got right and wrong in one field: by name, a list of values to be averaged."""
    fit, found = fit_wells(wells, config), {}

    def note(name, error, half_band):
        found[f"{name} bias"], found[f"{name} error"] = error, np.abs(error)
        found[f"{name} held"] = np.abs(error) <= half_band

    drilled = [
        (np.interp(z, s.own.vertical, s.temperature) - field.true(well, z),
         np.interp(z, s.own.vertical, s.sigma))
        for well, s in enumerate(fit.solutions)
        for z in (TARGETS[0], field.bases[well] - STEP)
    ]  # fmt: skip
    note("drilled", *(np.array(drilled) * (1, 1.2816)).T)
    for name, with_tops in (("planned", True), ("no tops", False)):
        prognoses = predict_wells(fit.model, [*field.planned(with_tops)])
        true, model, high = np.array([
            (field.true(well, row.tvd), row.temp_model_degc, row.temp_p90_degc)
            for well, each in enumerate(prognoses, len(wells))
            for row in each.rows[: len(TARGETS)]
        ]).T  # fmt: skip
        note(name, model - true, high - model)
    summary, flow = fit.summary, 1000 * np.exp(np.log(field.flow[: len(wells)]).mean())
    error = 100 * np.log([summary.heat_flow_mw_m2 / flow])
    note("flow %", error, 128.16 * summary.uncertainty_mw_m2 / summary.heat_flow_mw_m2)
    found["at odds"] = [len(summary.tc_at_odds)]
    if summary.blind:
        found["blind"] = [summary.blind.mean_error_k]
        found["gradient"] = [summary.blind.gradient_mean_error_k]
        found["learnt"] = [summary.reading_error_k.get(field.setting.kind, np.nan)]
        is_false = np.zeros(len(fit.readings), bool)
        if field.setting.kind != "log":
            is_false[:] = [row[-1] for row in field.readings]
        held = np.array(
            [r.temp_blind_p10 <= r.temp_measured <= r.temp_blind_p90 for r in fit.readings]
        )
        marked = np.array([row.outlier for row in fit.readings])
        found["readings held"], found["sound held"] = held, held[~is_false]
        found["found"], found["accused"] = marked[is_false], marked[~is_false]
    return found


def scores(fields):
    """The means of the outcomes over some fields from `made`."""
    each = [outcomes(*field) for field in fields]
    joined = {name: np.concatenate([found[name] for found in each]) for name in each[0]}
    return {name: float(values.mean()) for name, values in joined.items() if len(values)}


def as_wells_are_added(setting, seed, counts):
    """For the first so many wells of one field: ln of the fitted heat flow over the true one, the
    standard deviation that the fit gives it, and the mean factor on TC."""
    field, wells, config = made(replace(setting, wells=max(counts), read=1), seed)
    for count in counts:
        summary = fit_wells(wells[:count], config).summary
        assert summary.converged
        yield (
            np.log(summary.heat_flow_mw_m2 / 1000) - np.log(field.flow[:count]).mean(),
            summary.uncertainty_mw_m2 / summary.heat_flow_mw_m2,
            np.mean([each.factor for each in summary.tc_factors]),
        )


USUAL = Setting()
SETTINGS = {
    "usual": USUAL,
    "2 wells": replace(USUAL, wells=2, read=1),
    "10 wells": replace(USUAL, wells=10),
    "150 wells": replace(USUAL, wells=150),
    "5 km": replace(USUAL, across=5),
    "200 km": replace(USUAL, across=200),
    "TC 5 %, 1.5 K": replace(USUAL, tc_noise=0.05, reading_error=1.5),
    "TC 15 %, 6 K": replace(USUAL, tc_noise=0.15, reading_error=6),
    "false both ways": replace(USUAL, both_ways=True),
    "none false": replace(USUAL, false=0),
    "logs": replace(USUAL, wells=10, kind="log"),
    "bht": replace(USUAL, kind="bht", reading_error=5),
    "no readings": replace(USUAL, wells=10, read=0),
    "salt": replace(USUAL, salt=True),
    "salt, no tops": replace(USUAL, salt=True, tops=False),
    "no tops or positions": replace(USUAL, tops=False, positions=False),
}

if __name__ == "__main__":
    for label, chosen in SETTINGS.items():
        means = scores(made(chosen, seed) for seed in range(max(1200 // max(chosen.wells, 15), 12)))
        print(f"{label}:", ", ".join(f"{name} {value:.2f}" for name, value in means.items()))
    for seed, (trend, depth) in enumerate([(0.2, 1000), (-0.2, 1000), (0.2, 0), (-0.2, 2000)]):
        wrong = replace(USUAL, trend=trend, right_at=depth)
        found = np.array([*as_wells_are_added(wrong, seed, (10, 30, 100, 300, 1000))])
        print(f"Trend {trend:+} a km, right at {depth} m:", found.T.round(3), sep="\n")
