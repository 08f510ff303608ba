"""Every command with every config key: the key changes the result, or brings a message."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from helpers import SAMPLES, call, make_las, noisy, sets, write

from thermlog.base.config import Config, unused
from thermlog.base.config.build import declared_keys
from thermlog.cli import cli
from thermlog.jobs import predict
from thermlog.jobs.batch import workers
from thermlog.jobs.batch.task import attempt

# A value for each key, far from its default. A limit is one that the synthetic well crosses.
CHANGED = {
    **{"model": "fuchs", "models.shale": "fuchs", "models.granite": "fixed", "rock": "dolomite"},
    **{"state": "dry", "depth_unit": "ft", "curves.gr": "none", "curves.sp": "none"},
    **{"units.dt": "us/ft", "units.sp": "mV", "aliases.gr": ["OTHER"], "scales.nphi": "dolomite"},
    **{"columns.tops.formation": "group", "columns.core.tc": "k", "encoding": "cp1251"},
    **{"screen.washout": 0.1, "screen.drho": 0.01, "screen.wrong_unit": "infer"},
    **{"screen.skip": ["washout"], "shale.method": "clavier", "shale.gr_clean": 5},
    **{"shale.gr_shale": 200, "shale.sp_clean": -70, "shale.sp_shale": 10},
    **{"shale.clay_fraction": 0.9, "shale.anisotropy": 3, "porosity.method": "sonic"},
    **{"porosity.matrix_density": 2.9, "porosity.matrix_slowness": 130},
    **{"porosity.fluid_density": 1.3, "porosity.hydrocarbon_density": 0.8, "porosity.rw": 0.05},
    **{"porosity.rw_temperature": 80, "porosity.a": 0.6, "porosity.m": 3, "porosity.n": 3},
    **{"brine.salinity": 0.3, "brine.surface_temperature": 60, "brine.gradient": 80},
    **{"biot.method": "shear", "biot.slope": 0.7, "biot.intercept": 0.1},
    **{"biot.fluid_modulus": 4, "biot.hydrocarbon_modulus": 1},
    **{"orlander.clay_threshold": 0.9, "orlander.clay_tc": 2, "fuchs.equation": "A60"},
    **{"fuchs.table": "equations.csv", "gegenhuber.method": "defect", "gegenhuber.solid_tc": 5},
    **{"gegenhuber.bulk_modulus": 70, "gegenhuber.shear_modulus": 20},
    **{"gegenhuber.solid_density": 3, "gegenhuber.aspect_ratio": 0.5, "gegenhuber.m": 3},
    **{"gegenhuber.fluid_tc": 2, "gegenhuber.log_fluid": "air", "fixed.tc": 4},
    **{"minerals.quartz.tc": 5, "minerals.quartz.density": 2.9},
    **{"minerals.quartz.specific_heat": 1500, "minerals.quartz.bulk_modulus": 60},
    **{"minerals.quartz.shear_modulus": 20, "minerals.quartz.expansion": 90},
    **{"minerals.pyrite.fraction": 0.2, "minerals.calcite.curve": "OTHER"},
    **{"output.extra": ["TC_WIENER_LO"], "insitu.temperature": "somerton"},
    **{"insitu.pressure": "fuchs_foerster", "tops.depth_unit": "ft", "tops.positive": "up"},
    **{"lithology.codes.Lower": "halite", "lithology.depth_unit": "ft", "core.state": "dry"},
    **{"core.depth_unit": "ft", "core.shift": 5, "core.window": 9, "core.calibrate": True},
    **{"header.use": False, "datum.height": 300, "datum.survey": "survey.csv"},
    **{"datum.elevation": 500, "datum.total_depth": 1500, "datum.final_vertical_depth": 900},
    **{"heatflow.heat_flow": 90, "heatflow.surface_temperature": 25, "heatflow.temperature": 50},
    **{"heatflow.depth": 500, "heatflow.temperature_shift": 20, "heatflow.bht": 70},
    **{"heatflow.temperature_kind": "bht", "heatflow.bht_depth": 900},
    **{"heatflow.bht_correction": "harrison", "heatflow.heat_flow_error": 0.3},
    **{"heatflow.surface_temperature_error": 9, "heatflow.window": 20, "heatflow.top_tc": 5},
    **{"heatflow.tc_error": 0.4, "heatflow.tc_error_shared": 1, "heatflow.heat_production": 9},
    **{"heatflow.palaeoclimate": "example", "heatflow.diffusivity": 3},
    **{"heatflow.exchanger_length": 200, "stress.top_density": 3, "stress.water_depth": 5},
    **{"stress.pressure_gradient": 15, "stress.pressure_table": "pressure.csv"},
    **{"stress.temperature_gradient": 60, "stress.surface_temperature": 40},
    **{"stress.reference_temperature": 90, "stress.quartz_softening": True},
    **{"reservoir.min_porosity": 0.3, "reservoir.max_vsh": 1, "reservoir.flow_rate": 100},
    **{"reservoir.permeability": [-2, 16], "reservoir.injection_temperature": 15},
}
FIELD = ["--field", "--wells=wells.csv", "--temperature=readings.csv"]
COMMANDS = {
    "run": ["run", "A.las", "--tops=tops.csv"],
    "inspect": ["inspect", "A.las", "--tops=tops.csv"],
    "heatflow": ["heatflow", "tc/A_tc.las", *sets({"heatflow.heat_flow": 60}),
                 *sets({"heatflow.surface_temperature": 10})],
    "heatflow fit": ["heatflow", "tc/A_tc.las", "--temperature=readings.csv"],
    "heatflow field": ["heatflow", "tc", *FIELD],
    "stress": ["stress", "tc/A_tc.las"],
    "predict": ["predict", "fit", "--wells=planned.csv"],
    "lab predict": ["lab", "predict", SAMPLES / "lab/plugs.csv"],
    "lab fit-biot": ["lab", "fit-biot", SAMPLES / "lab/plugs.csv"],
    "lab fit-equations": ["lab", "fit-equations", "--group=evaporite"],
    "lab permeability": ["lab", "permeability", SAMPLES / "lab/nmr.csv"],
    "lab strength": ["lab", "strength", SAMPLES / "lab/triaxial.csv"],
}  # fmt: skip
FLAGS = {
    "run": ["--no-plots", "-o", "out"],
    "inspect": ["--json"],
    "predict": ["--json", "--no-plots"],
    "lab fit-equations": ["--json", "-o", "out"],
}
# These read their other keys as `run` and `heatflow` do, and are too slow to repeat them all.
ONE_BY_ONE = {
    "inspect": ("model", "rock"),
    "heatflow fit": ("heatflow",),
    "heatflow field": ("heatflow.heat", "heatflow.surface", "heatflow.t", "insitu"),
    "lab fit-equations": ("model",),
}
# Keys that a command does apply, to no effect on these inputs. The first say how to read what
# is not there, or are the rule for a rock that is not. A mineral's properties are read as one.
IDLE = (
    "encoding",
    "depth_unit",
    "screen.wrong_unit",
    "models.granite",
    "lithology.codes",
    "minerals",
)
IDLE_IN = {
    "run": "datum.elevation "
    "curves.sp aliases.gr fuchs.table gegenhuber.method porosity.hydrocarbon_density",
    "heatflow": "rock shale.anisotropy",
    "heatflow fit": "heatflow.surface_temperature_error",
    "heatflow field": "datum.total_depth",
    "stress": "curves.gr curves.sp aliases.gr scales.nphi shale.clay_fraction",
    "predict": "datum.total_depth",
    "lab predict": "model state biot orlander.clay_threshold fuchs.table output.extra",
    "lab fit-biot": "shale.clay_fraction",
}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """Two synthetic wells of sand over shale, with their TC and their fit."""
    folder = tmp_path_factory.mktemp("inputs")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr(workers, "in_processes", lambda tasks, _: in_this_process(tasks))
        shale = np.repeat([0, 1], 20)
        for seed, name in enumerate("AB"):
            make_las(
                Path(f"{name}.las"),
                1000 + 2.0 * np.arange(40),
                header=f"WELL. {name} :\nEKB.M 110 :\nEGL.M 100 :",
                GR=noisy(30, 3, 40, seed) + 80 * shale,
                RHOB=noisy(2.3, 0.02, 40) + 0.1 * shale,
                NPHI=noisy(0.2, 0.01, 40) + 0.1 * shale,
                DT=noisy(270, 5, 40) + 40 * shale,
                CALI=noisy(9, 0.1, 40) + 4 * (np.arange(40) > 36),
                BS=8.5,
                DRHO=noisy(0, 0.015, 40),
                OTHER=("", noisy(60, 9, 40)),
            )
        tables = {
            "tops": "formation,group,top\nUpper,One,1000\nLower,Two,1040",
            "wells": "well,x,y\nA,0,0\nB,900,0",
            "planned": "well,x,y,target depth (m)\nC,400,100,1050",
            "readings": "well,depth (m),temperature (degC)\nA,1010,40\nA,1070,42\nB,1050,43",
            "survey": "md (m),inclination,azimuth\n0,0,0\n1200,40,0",
            "pressure": "depth (m),pressure (MPa)\n900,12\n1100,15",
        }
        for name, text in tables.items():
            write(Path(f"{name}.csv"), text)
        shutil.copy(
            Path(__file__).parents[1] / "data/stored/evaporite_equations.csv", "equations.csv"
        )
        call("run", "A.las", "B.las", "--tops=tops.csv", "--no-plots", "-o", "tc")
        call("heatflow", "tc", *FIELD, "--no-plots", "-o", "fit")
    return folder


def in_this_process(tasks):
    yield from enumerate(map(attempt, tasks))


@pytest.fixture(autouse=True)
def _with_inputs(_in_a_scratch_folder, inputs, monkeypatch):
    shutil.copytree(inputs, ".", dirs_exist_ok=True)
    monkeypatch.setattr(workers, "in_processes", lambda tasks, _: in_this_process(tasks))


def outcome(command, settings):
    """What a call prints and writes, less its record of the settings; and its messages."""
    shutil.rmtree("out", ignore_errors=True)
    flags = FLAGS.get(command, ["--json", "--no-plots", "-o", "out"])
    arguments = list(map(str, [*COMMANDS[command], *flags, *sets(settings)]))
    result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    assert "unexpectedly" not in result.stderr
    curves = [path.read_text().rpartition("~A")[2] for path in sorted(Path("out").glob("*.las"))]
    curves += [path.read_text() for path in sorted(Path("out").glob("*intervals.csv"))]
    is_run = command == "run" and not result.exit_code
    summary = json.loads(Path("out/A_tc.json").read_text() if is_run else result.stdout or "{}")
    for record in (
        "settings",
        "shared_settings",
        "fingerprint",
        "tables",
        "outputs",
        "header",
        "warnings",
        "warning_records",
    ):
        summary.pop(record, None)
    return (summary, curves), result.stderr


def named_as_unused(messages):
    lists = re.findall(r"Not used by [\w -]+: (.*?)\.\s", messages)
    return {key for each in lists for key in each.split(", ")}


def test_every_key_is_tried():
    tried = {re.sub(r"^minerals\.\w+", "minerals.NAME", key) for key in CHANGED}
    for key, _, _ in declared_keys(Config):
        assert any(unused.is_among(each, [key]) for each in tried), key


@pytest.mark.parametrize("command", COMMANDS)
def test_a_key_changes_the_result_or_brings_a_message(command, monkeypatch):
    """The keys that a plain call never reads are given all at once, and the others one by one."""
    monkeypatch.setattr(unused, "_MOST_NAMED", len(CHANGED))
    read, judge = set(), unused.unused_settings

    def spy(command, given, in_call, reads, *more):
        read.update((table, key) for table, key, _ in reads)
        return judge(command, given, in_call, reads, *more)

    with monkeypatch.context() as patch:
        for module in (unused, predict):
            patch.setattr(module, "unused_settings", spy)
        before, said = outcome(command, {})

    def is_read(key):
        reads = unused._reads_of(Config(), key.split("."))
        return not reads or any(each[:2] in read for each in reads)

    singly = [key for key in CHANGED if is_read(key) or key == "heatflow.temperature"]
    together = [key for key in CHANGED if key not in singly]
    singly = [key for key in singly if key.startswith(ONE_BY_ONE.get(command, ""))]
    silent, misjudged = [], []
    for keys in (together, *([key] for key in singly)):
        after, messages = outcome(command, {key: CHANGED[key] for key in keys})
        named = named_as_unused(messages)
        if after != before:
            misjudged += named if len(keys) == 1 else ["all at once: " + messages]
        elif messages == said or len(keys) > 1:
            silent += [key for key in keys if key not in named]
    assert not misjudged, " ".join(misjudged)
    idle = (*IDLE, *IDLE_IN.get(command, "").split())
    assert not [key for key in silent if not unused.is_among(key, idle)]


def told(*arguments):
    return [x for x in call(*arguments, "--no-plots").stderr.splitlines() if "Not used" in x]


def test_a_file_may_serve_several_commands():
    write(Path("c.toml"), "shale.gr_clean = 20\nheatflow.window = 50\nstress.top_density = 2")
    assert not told("run", "A.las", "-c", "c.toml")
    (note,) = told("run", "A.las", "-c", "c.toml", "--verbose")
    assert note.startswith("Note: Not used by run: heatflow.window, stress.top_density.")
    (passed_on,) = told("run", "A.las", "--set=heatflow.window=50")
    assert passed_on.startswith("Warning: Not used by run: heatflow.window.")


def test_a_batch_names_once_what_no_well_used():
    intervals = '[[interval]]\nwell = "A"\nrock = "shale"\n[[interval]]\nwell = "Z"\nrock = "coal"'
    write(Path("c.toml"), f"fixed.tc = 3\n{intervals}")
    (warning,) = told("run", "A.las", "B.las", "-c", "c.toml")
    assert "[serious] Not used by run: fixed.tc, rock in interval Z." in warning
    assert not told("run", "A.las", "B.las", "-c", "c.toml", "--resume")  # no well was run


def test_flags_without_effect():
    write(Path("flow.csv"), "well,heat flow (mW/m2)\nA,70")
    flags = ["--wells=flow.csv", "--heat-flow=60", "--surface-temperature=10"]
    assert "heatflow: heatflow.heat_flow." in told("heatflow", "tc/A_tc.las", *flags)[0]
    assert "with --no-plots: --plot-top." in told("run", "A.las", "--plot-top=1010")[0]
