"""DLIS, LIS and JSON Well Log Format. All but the delivered files are synthetic."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import CLEAN, INPUTS, call, needs_real_data, write
from numpy.testing import assert_allclose
from validation import DATA

from thermlog.base.errors import InputError
from thermlog.files import child_process
from thermlog.files.wells import is_log_file, read_log
from thermlog.jobs.batch.inputs import find_inputs

DELIVERIES = DATA / "deliveries"
CASES = ["clean.dlis", "json_well_log.json"]


def log(name, depth, unit="m", index="MD", well="A", **curves):
    return {
        "header": {"name": name, "well": well},
        "curves": [{"name": index, "unit": unit}, *({"name": each} for each in curves)],
        "data": list(zip(depth, *curves.values(), strict=True)),
    }


def read(tmp_path, *logs):
    return read_log(write(tmp_path / "well.json", json.dumps(logs)))


@pytest.mark.parametrize("name", CASES)
def test_same_as_las_whatever_the_suffix(name, tmp_path):
    path = Path(shutil.copy(INPUTS / name, tmp_path / "well.dat"))
    well, clean = read_log(path), read_log(CLEAN)
    assert is_log_file(path)
    assert well.name == clean.name
    found = {curve.name: curve.values for curve in well.curves}
    for curve in clean.curves:
        assert_allclose(found[curve.name], curve.values, rtol=1e-6)


def test_main_passes_are_joined_and_the_rest_is_named(tmp_path):
    well = read(
        tmp_path,
        log("short", [1320, 1200], "0.1 in", GR=[9, 9]),
        log("clock", [0, 1], "s", "TIME", GR=[8, 8]),
        log("up", [1440, 1320, 1200], "0.1 in", GR=[3, 2, 1], WF=[[1, 2]] * 3),
        log("deep", [13, 14], "ft", GR=[-999.25, 5], ROCK=["red sand", None]),
    )
    assert (well.depth.tolist(), well.depth_unit.name) == ([10, 11, 12, 13, 14], "ft")
    assert [curve.name for curve in well.curves] == ["DEPT", "GR", "GR", "ROCK"]
    assert_allclose(well.curves[1].values, [1, 2, 3, np.nan, np.nan])
    assert_allclose(well.curves[2].values, [np.nan] * 4 + [5])
    left_out = " ".join(n.text for n in well.notices if n.code == "data_left_out")
    assert all(name in left_out for name in ("short", "clock", "WF"))
    assert not well.parts


@pytest.mark.parametrize(
    ("logs", "cause"),
    [
        ([log("a", [0, 1], "s", "TIME", GR=[1, 2])], "no depth"),
        ([log("a", [0, 1], None, GR=[1, 2])], "units.depth"),
        ([log("a", [0], GR=[1]), log("b", [0], well="B", DT=[1])], "several wells"),
        ([{**log("a", [0], GR=[1]), "data": [[0, 1], [1]]}], "row 2"),
    ],
)
def test_refusals(logs, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, *logs)


@pytest.mark.parametrize("name", CASES)
def test_a_cut_file_is_refused(name, tmp_path):
    raw = (INPUTS / name).read_bytes()
    (tmp_path / name).write_bytes(raw[: len(raw) - 301])
    with pytest.raises(InputError, match="export it again"):
        read_log(tmp_path / name)


@pytest.mark.skipif(sys.platform == "win32", reason="needs limits on resources")
@pytest.mark.parametrize("fault", ["import os; os.abort()", "while True: pass"])
def test_a_reader_that_dies_or_hangs(fault, tmp_path, monkeypatch):
    write(
        tmp_path / "sitecustomize.py",
        f"import dlisio\ndlisio.dlis.load = lambda *a, **k: exec({fault!r})\n",
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(child_process, "_CPU_SECONDS", (2, 0))
    with pytest.raises(InputError, match="damaged or cut DLIS"):
        read_log(INPUTS / "clean.dlis")


def test_folders_and_patterns_hold_logs_but_not_other_json(tmp_path):
    logs = [tmp_path / "a.DLIS", tmp_path / "b.json"]
    for name, path in zip(CASES, logs, strict=True):
        shutil.copy(INPUTS / name, path)
    write(tmp_path / "settings.json", '{"curves": {"gamma": "GR"}}')
    call("run", tmp_path, "-o", tmp_path / "out")
    assert find_inputs([str(tmp_path)]) == logs
    assert find_inputs([f"{tmp_path}/**/*.json"]) == logs[1:]
    call("compare", tmp_path, tmp_path)


@needs_real_data
def test_lis_in_tenths_of_an_inch_logged_upward():
    well = read_log(DELIVERIES / "dillson_1" / "DILLSON-1_037.LIS")
    assert (well.depth_unit.name, well.depth.min()) == ("ft", 609840 / 120)
    assert well.is_called("Dillson 1")
    assert well.value("MATR")
    assert not well.value("EKB")  # it was never set
    assert {"RHOB", "NPHI"} <= {curve.name for curve in well.curves}


@needs_real_data
def test_every_logical_file_is_taken():
    well = read_log(DELIVERIES / "1MB_0001_SC.dlis")
    assert {"RILD", "DLT", "RGSS"} <= {curve.name for curve in well.curves}
    assert (well.depth[0], well.depth[-1]) == pytest.approx((5, 2069.8))
