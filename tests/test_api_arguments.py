"""Every argument of every public function answers a wrong value with a ThermlogError."""

import inspect
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import call_json, make_las, noisy

import thermlog

FUNCTIONS = [name for name in thermlog.__all__ if inspect.isfunction(getattr(thermlog, name))]
PARAMETERS = [
    (name, each)
    for name in FUNCTIONS
    for each in inspect.signature(getattr(thermlog, name)).parameters
]
WRONG = [
    *(object(), float("nan"), float("inf"), b"bytes", "no/such\0file", [object()], [[1j]]),
    *({"nonsense": object()}, {3: 4}, np.zeros((2, 2)), pd.DataFrame(), pd.NA, len, "\ud800"),
]
READINGS = pd.DataFrame({"depth (m)": [1000, 1020, 1040, 1060], "temp (degC)": [40, 41, 42, 49]})


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    """Arguments with which each function works."""
    log = tmp_path_factory.mktemp("well") / "A.las"
    make_las(log, 1000 + 2.0 * np.arange(40), GR=noisy(60, 20, 40), RHOB=noisy(2.3, 0.02, 40))
    well = thermlog.read_well(log)
    result = thermlog.interpret(well)
    wells = pd.DataFrame({"well": ["P", "Q"], "x": [0, 900], "y": [0, 0]})
    field = {"results": {"P": result, "Q": result}, "wells": wells, "heat_flow": 60}
    return {
        "load_config": {},
        "read_well": {"path": log},
        "interpret": {"well": well},
        "write_las": {"result": result, "path": "out.las"},
        "plot_log": {"result": result},
        "plot_curves": {"result": result},
        "heatflow": {"result": result, "temperature": READINGS, "surface_temperature": 10},
        "fit_field": field,
        "predict": {"fit": thermlog.fit_field(**field), "wells": wells, "at": 1000},
    }


@pytest.mark.parametrize(("name", "argument"), PARAMETERS)
def test_a_wrong_argument_is_refused_without_a_flag(right, name, argument):
    function = getattr(thermlog, name)
    is_required = inspect.signature(function).parameters[argument].default is not None
    Path("file").touch()
    for value in [*WRONG, "file/missing.png", *[None] * is_required]:
        with pytest.raises(thermlog.ThermlogError) as refusal:
            function(**right[name] | {argument: value})
            pytest.fail(f"{value!r} was taken")
        assert not re.search("--[a-z]", str(refusal.value)), value
        if value is WRONG[0]:
            assert str(refusal.value).startswith(f"{argument} takes ")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_unknown_argument(right, name):
    with pytest.raises(thermlog.ConfigError, match="'nonsense'"):
        getattr(thermlog, name)(**right[name], nonsense=1)


def test_an_error_names_arguments(right):
    with pytest.raises(thermlog.ConfigError, match="give heat_flow and surface_temperature"):
        thermlog.heatflow(right["heatflow"]["result"])


def test_depths_take_a_unit(right):
    """3,300 and 3,450 ft are 1,005.84 and 1,051.56 m, which hold two of the four readings."""
    heat = thermlog.heatflow(**right["heatflow"], top="3300ft", base="3450 ft")
    assert heat.summary["misfit"]["points"] == 2
    thermlog.write_las(right["heatflow"]["result"], "A_tc.las")
    READINGS.to_csv("t.csv", index=False)
    flags = "--temperature=t.csv --surface-temperature=10 --top=3300ft --base=3450ft --no-plots"
    assert call_json("heatflow", "A_tc.las", *flags.split())["misfit"] == heat.summary["misfit"]
    figure = thermlog.plot_curves(**right["plot_curves"], top="3300ft", base="1050m")
    assert figure.axes[0].get_ylim() == pytest.approx((1050, 1005.84))


def test_a_path_and_numbers_as_text(right):
    result = thermlog.interpret(str(right["read_well"]["path"]))
    heat = thermlog.heatflow(result, heat_flow="60", surface_temperature=np.float32(10))
    assert heat.summary["heat_flow_mw_m2"] == 60


def test_unused_settings_are_among_the_warnings(right):
    result = thermlog.interpret(right["interpret"]["well"], {"fixed.tc": 3})
    assert "Not used by interpret: fixed.tc." in result.warnings[-1]
    heat = thermlog.heatflow(**right["heatflow"], config={"heatflow.bht_depth": 900})
    assert "Not used by heatflow: heatflow.bht_depth." in heat.warnings[-1]
