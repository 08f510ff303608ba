import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import lasio
import numpy as np
import pytest
from helpers import (
    CLEAN,
    ROOT,
    SAMPLES,
    call,
    call_json,
    make_las,
    needs_real_data,
    read_csv,
    write,
)
from validation import wells

import thermlog

SAMPLE_WELLS = sorted(SAMPLES.glob("*.las"))


def python(*arguments):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, check=True
    ).stdout


def test_run_writes_its_files_and_reports():
    result = call("run", SAMPLES / "sandstone.las", "--core", SAMPLES / "core.csv")
    ends = ("tc.las", "tc.png", "tc.json", "intervals.csv", "core.png")
    names = {"wells.csv", "intervals.csv", *(f"sandstone_{end}" for end in ends)}
    assert {path.name for path in Path("thermlog_out").iterdir()} == names
    assert all(word in result.stdout for word in ("Logs", "Coverage", "orlander", "RMSE"))
    assert read_csv(Path("thermlog_out/wells.csv"))[0]["well"] == "SYNTHETIC SANDSTONE"


def test_the_dataframe_is_the_las():
    result = thermlog.interpret(thermlog.read_well(CLEAN.with_name("depth_upward.las")))
    thermlog.write_las(result, "out.las")
    frame, written = result.to_dataframe(), lasio.read("out.las").df()
    assert list(frame) == list(written) and frame.index.equals(written.index)
    np.testing.assert_allclose(frame["TC"], written["TC"], atol=5e-5)


@pytest.mark.parametrize("option", [(), ("run",), ("lab", "predict")])
def test_help_imports_nothing_heavy(option):
    command = [sys.executable, "-X", "importtime", "-m", "thermlog", *option, "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imported
    assert not any(name in imported for name in ("numpy", "pandas", "matplotlib"))


def test_inspect_works_where_run_cannot():
    found = call_json("inspect", make_las(Path("well.las"), CALI=[8.5, 8.6], ODD=("", 1)))
    assert list(found["logs"]) == ["caliper"] and found["can_run"]["fuchs"]["share"] == 0
    assert "Not used: ODD" in call("inspect", "well.las").stdout


@pytest.mark.parametrize(
    "path",
    [*SAMPLE_WELLS, *(pytest.param(path, marks=needs_real_data) for path in wells())],
    ids=lambda path: path.stem,
)
def test_the_config_of_init_changes_nothing(path):
    config = thermlog.load_config(write(Path("c.toml"), call("init", path).stdout_bytes))
    well = thermlog.read_well(path)
    np.testing.assert_equal(
        thermlog.interpret(well, config).curves, thermlog.interpret(well).curves
    )


@pytest.mark.parametrize(("folder", "count"), [("sample_logs", 6), ("sample_field", 14)])
def test_the_sample_wells_are_what_their_generator_writes(folder, count):
    for name in ("sample_logs", "sample_field"):
        Path(name).mkdir()
    python(SAMPLES / "generate.py", "sample_logs", "sample_field")
    made = list(Path(folder).iterdir())
    assert len(made) == count
    assert all(path.read_bytes() == (ROOT / path).read_bytes() for path in made)


def test_the_wheel_works_outside_the_checkout(tmp_path):
    shutil.copytree(ROOT / "thermlog", "source/thermlog")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, "source")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel"]
    subprocess.run(build, cwd="source", check=True, capture_output=True)
    zipfile.ZipFile(next(Path("source/dist").glob("*.whl"))).extractall()
    assert python("-c", "import thermlog; print(thermlog.__file__)").startswith(
        str(tmp_path.resolve())
    )
    python("-m", "thermlog", "run", CLEAN, "--no-plots")
    forward = ("--heat-flow=60", "--surface-temperature=5", "--set=heatflow.palaeoclimate=example")
    assert "heat flow 60" in python(
        "-m", "thermlog", "heatflow", "thermlog_out/clean_tc.las", *forward
    )
