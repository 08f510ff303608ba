"""`heatflow`, `fit_field` and `predict` in Python, held against the commands."""

import inspect
import json
import subprocess
import sys
from pathlib import Path

import lasio
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, SAMPLES, call

import thermlog

FIELD = ROOT / "sample_field"
LOGS = sorted(FIELD.glob("*.las"))
TOPS, FACTS, TEST, PLANNED = (
    FIELD / f"{name}.csv" for name in ("tops", "well_facts", "well_test", "planned")
)
PLAIN = {"insitu": {"temperature": "none", "pressure": "none"}}
LAYERS = pd.DataFrame({"top (m)": [0, 500], "base (m)": [500, 1500], "tc": [2, 4], "rhp": [0, 0]})


def frame(path):
    return pd.read_csv(path, comment="#")


def figures(summary):
    """A summary without what names the files that a command wrote."""
    of_files = ("output", "outputs", "fingerprint", "field_fingerprint")
    return {key: value for key, value in summary.items() if key not in of_files}


def written(path):
    return figures(json.loads(Path(path).read_text()))


def assert_same_table(found, path):
    table = pd.read_csv(path)
    assert list(found) == list(table)
    numbers = table.select_dtypes("number").dropna(axis="columns", how="all")
    np.testing.assert_allclose(found[list(numbers)].astype(float), numbers, rtol=1e-6)


@pytest.fixture(scope="module")
def results():
    return [thermlog.interpret(thermlog.read_well(e, tops=TOPS, wells=FACTS)) for e in LOGS]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("field")
    call("run", FIELD, "--tops", TOPS, "--wells", FACTS, "-o", folder, "--no-plots", "-j", "1")
    call("heatflow", folder, "--field", "--temperature", TEST, "--no-plots", "-j", "1")
    call("predict", folder, "--wells", PLANNED, "--at", "6000ft", "--no-plots")
    return folder


def test_heatflow_is_the_command(results, out):
    heat = thermlog.heatflow(results[1], temperature=TEST, at=[2000, "6000ft"], at_tvd=1500)
    assert not list(Path().iterdir())
    options = "--at", "2000", "--at", "6000ft", "--at-tvd", "1500", "--no-plots", "-o", "."
    call("heatflow", out / "Mid-2_tc.las", "--temperature", TEST, *options)
    assert figures(heat.summary) == written("Mid-2_temp.json")
    assert heat.warnings == written("Mid-2_temp.json")["warnings"]
    assert_same_table(heat.to_dataframe("layers"), "Mid-2_temp_intervals.csv")
    curves = lasio.read("Mid-2_temp.las").df()
    np.testing.assert_allclose(heat.to_dataframe()[list(curves)], curves, atol=1e-3)


def test_the_field_and_its_planned_well_are_the_commands(results, out):
    for wells in (results, out):
        fit = thermlog.fit_field(wells, temperature=TEST)
        assert figures(fit.summary) == written(out / "field.json")
        assert_same_table(fit.to_dataframe(), out / "field_readings.csv")
        for log, well in zip(LOGS, fit.wells.values(), strict=True):
            assert figures(well.summary) == written(out / f"{log.stem}_temp.json")
    for source in (fit, out):
        found = thermlog.predict(source, frame(PLANNED), at="6000ft")
        assert_same_table(found.to_dataframe(), out / "prognosis.csv")
        assert_same_table(found.to_dataframe("curves"), out / "prognosis_curves.csv")
    assert not list(Path().iterdir())


def test_tables_may_be_frames(results):
    well = thermlog.read_well(FIELD / "Mid-2.las", tops=frame(TOPS), wells=frame(FACTS))
    found = thermlog.heatflow(thermlog.interpret(well), temperature=frame(TEST).set_index("well"))
    expected = thermlog.heatflow(results[1], temperature=TEST)
    pd.testing.assert_frame_equal(found.to_dataframe("layers"), expected.to_dataframe("layers"))


@pytest.mark.parametrize("config", [PLAIN, thermlog.load_config(overrides=PLAIN)])
def test_layers_follow_fourier(config):
    heat = thermlog.heatflow(
        LAYERS, heat_flow=np.float32(60), surface_temperature=10, at=np.array([1000]), config=config
    )
    expected = 10 + 0.06 * (500 / 2 + 500 / 4)
    assert heat.summary["at"][0]["temp_model_degc"] == pytest.approx(expected, abs=0.01)


def test_the_units_in_attrs_are_those_of_a_table():
    readings = pd.DataFrame({"temperature": [90.5]}, pd.Index([1000 / 0.3048], name="depth"))
    readings.attrs["units"] = {"depth": "ft", "temperature": "degF"}  # 32.5 degC at 1000 m
    heat = thermlog.heatflow(LAYERS, temperature=readings, surface_temperature=10, config=PLAIN)
    assert heat.summary["heat_flow_mw_m2"] == pytest.approx(60, rel=0.02)


def test_a_well_that_fails_is_named_and_users_text_stays_text():
    name = "<b>A</b>"
    wells = {name: LAYERS, "B": LAYERS, "C": "missing.las"}
    fit = thermlog.fit_field(wells, heat_flow=60, surface_temperature=10)
    assert list(fit.wells) == [name, "B"] and fit.warnings[0].startswith("C was left out")
    for each in (fit, fit.wells[name]):
        assert name not in each._repr_html_() and "&lt;b&gt;A" in each._repr_html_()


def test_every_repr_is_short(results, out):
    fit = thermlog.fit_field(out)
    found = results[0], fit, fit.wells["SYNTHETIC MID-2"], thermlog.predict(fit, PLANNED)
    assert all("<table" in each._repr_html_() for each in found)
    assert all(len(repr(each)) < 200 for each in (*found, results[0].well, results[0].config))


@pytest.mark.parametrize(
    "wrong", [{"at": "deep"}, {"at": np.nan}, {"heat_flow": -1}, {"tops": 3}, {"config": 3}]
)
def test_a_wrong_argument_is_refused(wrong):
    with pytest.raises(thermlog.ThermlogError):
        thermlog.heatflow(LAYERS, **{"heat_flow": 60, "surface_temperature": 10, **wrong})


def test_the_axes_are_in_depth(results):
    curves = results[1].to_dataframe().loc[1900:2000]
    _, track = thermlog.plot_curves(results[1], ["GR", "TC"], top=1900, base=2000).axes
    assert track.get_ylim() == (2000, 1900)
    np.testing.assert_array_equal(track.lines[0].get_xydata(), np.c_[curves["TC"], curves.index])
    with pytest.raises(thermlog.ConfigError, match="TCC"):
        thermlog.plot_curves(results[1], "TCC")


def test_every_public_name_has_an_example():
    for name in set(thermlog.__all__) - {"__version__"}:
        assert "Examples\n--------\n" in inspect.getdoc(getattr(thermlog, name)), name


def test_no_name_loads_a_heavy_library():
    heavy = {"scipy", "pandas", "matplotlib"}
    code = f"import sys; from thermlog import *; print(sys.modules.keys() & {heavy})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_results_dataframe_says_what_it_has_lost():
    result = thermlog.interpret(thermlog.read_well(SAMPLES / "sandstone.las"))
    heat = thermlog.heatflow(result.to_dataframe(), heat_flow=60, surface_temperature=10)
    assert any("does not hold the datum" in text for text in heat.warnings)


def test_rows_that_match_no_well_are_reported(results):
    readings = pd.DataFrame(
        {"well": ["Mid-2", "Mdi-2", "Far-9"], "depth (m)": 1880, "temperature (degC)": 63.0}
    )
    given = {"temperature": readings, "surface_temperature": 10}
    for found in (thermlog.heatflow(results[1], **given), thermlog.fit_field(results, **given)):
        (said,) = (text for text in found.warnings if "matched no well" in text)
        assert said.startswith("2 rows") and "'Mdi-2'" in said and "Far-9" not in said
