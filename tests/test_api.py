"""A LASFile or a DataFrame gives what the file gives, and comes back."""

import subprocess
import sys
from pathlib import Path

import lasio
import numpy as np
import pandas as pd
import pytest
from helpers import CLEAN, SAMPLES, write
from pytest import approx

import thermlog

SANDSTONE = thermlog.load_config(overrides={"rock": "sandstone", "model": "published"})
UNITS = {"DEPT": "ft", "RHOB": "kg/m3"}


def frame():
    return pd.DataFrame({"RHOB": [2320, np.nan, 2485], "DEPT": [1000, 1001, 1002]})


def with_attrs(logs):
    logs.attrs["units"] = UNITS
    return logs


@pytest.mark.parametrize(
    ("logs", "units"),
    [
        (frame(), UNITS),
        (frame().set_index("DEPT"), UNITS),
        (frame().set_index("DEPT", drop=False), UNITS),
        (frame().convert_dtypes(), UNITS),
        (frame().astype("float32"), UNITS),
        (frame().fillna(-999.25), UNITS),
        (frame().set_axis([1000.0, 1001, 1002])[["RHOB"]], UNITS),
        (with_attrs(frame()), None),
        (frame().set_axis(["RHOB (kg/m3)", "Depth [ft]"], axis=1), None),
    ],
)
def test_frames(logs, units):
    before = logs.copy()
    result = thermlog.interpret(logs, SANDSTONE, units=units)
    assert list(result.to_dataframe()["PHIT"]) == approx([0.2, np.nan, 0.1], nan_ok=True)
    assert result.well.metres[0] == approx(304.8)
    pd.testing.assert_frame_equal(logs, before)


@pytest.mark.parametrize(
    ("logs", "units", "cause"),
    [
        (frame(), None, "no depth unit"),
        (frame()[["RHOB"]], None, "no depth"),
        (frame(), {**UNITS, "RHOZ": "g/cc"}, "RHOZ"),
        (frame()[:0], UNITS, "no data"),
        (frame().assign(DEPT=[1, np.nan, 3]), UNITS, "row 1: the row has no depth"),
        ("well.las", None, "no such file"),
        (3, None, "well takes"),
        (lasio.LASFile(), None, "no data"),
    ],
)
def test_refusals(logs, units, cause):
    with pytest.raises(thermlog.InputError, match=cause):
        thermlog.interpret(logs, units=units)


@pytest.mark.parametrize("form", ["to_lasio", "to_dataframe"])
def test_round_trip_with_namesakes_and_text(form):
    las = lasio.read(CLEAN)
    las.append_curve("RHOB", las["RHOB"] * 1000, "K/M3")
    las.append_curve("LITH", np.array(["fine sand", "shale"] * 20))
    before = [curve.data.copy() for curve in las.curves]
    first = thermlog.interpret(las)
    second = thermlog.interpret(getattr(first, form)())
    np.testing.assert_equal([curve.data for curve in las.curves], before)
    assert first.curves["TC"] == approx(
        thermlog.interpret(thermlog.read_well(CLEAN)).curves["TC"], nan_ok=True
    )
    pd.testing.assert_frame_equal(first.to_dataframe(), second.to_dataframe())
    thermlog.write_las(second, "out.las")
    second.to_lasio().write("by_lasio.las")
    written = lasio.read("out.las")
    assert (written.curves["RHOB:2"].unit, written["LITH"][0]) == ("K/M3", "fine sand")
    assert written.well["WELL"].value == "QUILLMOOR-1"


def test_tops_core_and_plot():
    path, tables = SAMPLES / "sandstone.las", {n: SAMPLES / f"{n}.csv" for n in ("tops", "core")}
    expected, las = thermlog.interpret(thermlog.read_well(path, **tables)), lasio.read(path)
    las.well["WELL"].value = "sandstone"
    for logs in (thermlog.read_well(path), las):
        result = thermlog.interpret(logs, **tables)
        assert result.spans == expected.spans and result.spans[0].name == "Seal"
        assert result.core.predicted.keys() == expected.core.predicted.keys()
        assert result.curves["TC"] == approx(expected.curves["TC"], nan_ok=True)
    thermlog.plot_log(result, "log.png")


def test_a_new_lasfile_in_feet():
    las = lasio.LASFile()
    las.append_curve("DEPT", [1000.0, 1001.0], "ft")
    las.append_curve("RHOB", [2.32, 2.485], "g/cm3")
    assert thermlog.interpret(las, SANDSTONE).well.metres[0] == approx(304.8)


def test_a_file_needs_neither_library():
    code = f"""import sys, thermlog
thermlog.interpret(thermlog.read_well({str(CLEAN)!r}))
assert not {{"pandas", "lasio"}} & set(sys.modules)"""
    subprocess.run([sys.executable, write(Path("script.py"), code)], check=True)
