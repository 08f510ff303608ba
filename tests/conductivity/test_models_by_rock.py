"""`[models]`, and the warnings about a named model. The wells are samples, or synthetic."""

import numpy as np
import pytest
from helpers import DATA, ROOT, SAMPLES, interpret, needs_real_data, noisy

import thermlog
from thermlog.base.catalog import MODEL_CODES, ROCK_CODES

BY_ROCK = {"model": "fuchs", "models.sandstone": "orlander"}
BASIN = SAMPLES / "salt_basin.las"
NORTH_SEA = pytest.param(DATA / "wells" / "NO_16_2-16.las", marks=needs_real_data)


def run(settings=None, path=BASIN, **tables):
    return thermlog.interpret(thermlog.read_well(path, **tables), settings)


def models_in(result, rock, top=0, base=np.inf):
    at = (result.curves["ROCK"] == ROCK_CODES[rock]) & (result.depth >= top) & (result.depth < base)
    return {name for name, code in MODEL_CODES.items() if code in result.curves["TC_MODEL"][at]}


def said(result, code):
    return [each for each in result.summary["warning_records"] if each["code"] == code]


@pytest.mark.parametrize("path", [BASIN, NORTH_SEA], ids=["sample", "16/2-16"])
def test_each_sample_has_the_defaults_rock_and_its_models_tc_in_that_rock(path):
    result, default = run(BY_ROCK, path), run(None, path)
    np.testing.assert_array_equal(result.curves["ROCK"], default.curves["ROCK"])
    lines = {
        f"shale.{key}": [[line.top, getattr(line, key)] for line in default.run_summary.shale]
        for key in ("gr_clean", "gr_shale")
    }
    for rock in ("sandstone", "shale", "limestone"):
        model = "orlander" if rock == "sandstone" else "fuchs"
        at = result.curves["ROCK"] == ROCK_CODES[rock]
        named = run({"rock": rock, "model": model, **lines}, path)
        assert at.sum() > 50
        assert result.curves["TC"][at] == pytest.approx(named.curves["TC"][at], nan_ok=True)


def test_the_other_rocks_keep_the_default():
    result, default = run({"models.sandstone": "orlander"}), run()
    other = result.curves["ROCK"] != ROCK_CODES["sandstone"]
    for curve in ("TC", "TC_P10", "TC_P90", "PHIT"):
        np.testing.assert_array_equal(result.curves[curve][other], default.curves[curve][other])
    assert models_in(result, "sandstone") == {"orlander"}


def test_a_rock_overrules_its_group_and_may_ask_for_the_default():
    result = run({"model": "fuchs", "models": {"carbonate": "geometric", "dolomite": "auto"}})
    found = [models_in(result, rock) for rock in ("limestone", "dolomite", "shale")]
    assert found == [{"geometric"}, {"joint"}, {"fuchs"}]


def test_an_intervals_model_overrules_the_files_models_and_its_own_models_overrule_that():
    intervals = [
        {"top": 5000, "base": 5350, "model": "geometric"},
        {"top": 6900, "base": 7200, "model": "geometric", "models": {"shale": "auto"}},
        {"top": 7200, "models": {"shale": "auto"}},
    ]
    result = run({"models": {"shale": "fuchs", "sandstone": "orlander"}, "interval": intervals})
    assert models_in(result, "shale", base=5350) == {"geometric"}
    assert models_in(result, "shale", 6900, 7200) == {"joint"}
    assert models_in(result, "sandstone", 6900, 7200) == {"geometric"}
    assert models_in(result, "sandstone", 7200) == {"orlander"}


def test_the_basement_follows_its_named_rock():
    settings = BY_ROCK | {"models.igneous": "gegenhuber"}
    result = run(settings, SAMPLES / "basement.las", tops=SAMPLES / "tops.csv")
    assert result.summary["models"] == {"gegenhuber": 1}


def test_a_model_that_cannot_run_leaves_a_null_with_its_reason():
    result = run({"models.halite": "orlander"})
    assert np.isnan(result.curves["TC"][result.curves["ROCK"] == ROCK_CODES["halite"]]).all()
    assert "Orlander model is for clastics" in result.summary["nulls"][0]["reason"]


def test_a_fixed_value_serves_one_rock():
    result = run({"models.halite": "fixed", "fixed.tc": 5.5})
    assert set(result.curves["TC"][result.curves["ROCK"] == ROCK_CODES["halite"]]) == {5.5}
    assert not said(result, "setting_unused")


def test_an_unknown_rock_is_refused():
    with pytest.raises(thermlog.ConfigError, match=r"models\.sandstones.*sandstone"):
        thermlog.load_config(overrides={"models.sandstones": "orlander"})


def test_an_interval_with_no_depth_keeps_its_meaning_and_points_to_models():
    result = run({"interval": [{"rock": "sandstone", "model": "orlander"}]})
    assert result.summary["rocks"] == {"sandstone": 1}
    assert 'models.sandstone = "orlander"' in said(result, "whole_well_rock")[0]["remedy"]
    meant = run({"interval": [{"rock": "sandstone", "model": "orlander", "top": 0}]})
    assert not said(meant, "whole_well_rock")


def test_orlander_in_tight_claystone_keeps_its_value_and_is_set_beside_the_default():
    path = ROOT / "tests" / "data" / "rock_cases" / "tight_claystone.las"
    result, default = run({"model": "orlander"}, path), run(None, path)
    ours, usual = (each.summary["tc"]["harmonic_mean"] for each in (result, default))
    assert ours == pytest.approx(5.06, abs=0.02)
    (warning,) = said(result, "model_outside_its_rock")
    assert f"TC {ours:.2f}, where the default gives {usual:.2f}" in warning["text"]


def test_a_tc_below_the_series_bound_is_named_with_its_formation():
    # Clay of 2.0 and 30 % water in series conduct 1.2.
    logs = {"GR": noisy(120, 2), "RHOB": noisy(2.2, 0.01), "NPHI": noisy(0.48, 0.005)}
    settings = {
        "model": "fuchs",
        "fuchs.equation": "A58",
        "shale.gr_clean": 20,
        "shale.gr_shale": 120,
    }
    result = interpret(settings, tops="formation,top (m)\nMud,1000\n", **logs)
    assert np.median(result.curves["TC"]) < 1.1
    assert "gives less than any mixture" in (text := said(result, "tc_beyond_bounds")[0]["text"])
    assert "in Mud, 1000 to" in text


def test_models_in_their_own_rocks_get_no_warning():
    result = run({"models": {"sandstone": "orlander", "clastic": "geometric"}})
    assert not said(result, "tc_beyond_bounds") + said(result, "model_outside_its_rock")
