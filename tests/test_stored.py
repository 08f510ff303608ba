"""What a release wrote or took must open in every later one. Never renew these files.

Those of 0.1.0 lie at the top, and each later version's in a folder of its name.
"""

import re
import shutil
from pathlib import Path

import pytest
from helpers import CLEAN, ROOT, SAMPLES, call, call_json, read_csv
from surface import surface

import thermlog

STORED = ROOT / "tests" / "data" / "stored"
SECOND, THIRD, FOURTH = (STORED / version for version in ("0.2.0", "0.3.0", "0.4.0"))
every_release = pytest.mark.parametrize(
    "release", [STORED, SECOND, THIRD, FOURTH], ids=["0.1.0", "0.2.0", "0.3.0", "0.4.0"]
)


def test_configs():
    assert thermlog.load_config(STORED / "init.toml").curves["gr"] == "GR"
    assert len(thermlog.load_config(STORED / "mixed.toml").interval) == 4


def test_an_output():
    output = STORED / "clean_tc.las"
    assert "TC_TL" not in thermlog.interpret(thermlog.read_well(output)).to_dataframe()
    assert (
        call_json("heatflow", output, "--heat-flow=60", "--surface-temperature=5")["tc_curve"]
        == "TC"
    )
    assert call_json("stress", output)["deepest"][0]["curve"] == "SV"


def test_configs_of_the_second_release():
    assert thermlog.load_config(SECOND / "init.toml").curves["gr"] == "GR"
    config = thermlog.load_config(SECOND / "new_keys.toml")
    assert (config.model, config.heatflow.bht_correction) == ("joint", "harrison")


def test_configs_of_the_third_release():
    assert thermlog.load_config(THIRD / "init.toml").curves["gr"] == "GR"
    config = thermlog.load_config(THIRD / "new_keys.toml")
    assert config.columns == {"tops": {"well": "WLBR_ID"}}
    assert (config.header.use, config.heatflow.exchanger_length) == (False, 150)


def test_configs_of_the_fourth_release():
    assert thermlog.load_config(FOURTH / "init.toml").curves["gr"] == "GR"
    config = thermlog.load_config(FOURTH / "new_keys.toml")
    assert (config.models, config.minerals["quartz"].curve) == ({"sandstone": "orlander"}, "VQTZ")
    assert (config.reservoir.flow_rate, config.lithology.depth_unit) == (200, "ft")


@pytest.mark.parametrize("release", [THIRD, FOURTH], ids=["0.3.0", "0.4.0"])
def test_the_fit_of_a_field_predicts_and_is_reported(release):
    folder = shutil.copytree(release, Path("stored")) / "field"
    assert "Warning" not in call("report", folder, "--no-plots").stderr
    assert "New-4" in (folder / "report.html").read_text()
    call("predict", folder, "--wells", release / "planned.csv", "--no-plots")
    stored, rows = (read_csv(each / "prognosis.csv") for each in (release / "field", folder))
    for column in ("temp_model_degc", "temp_p10_degc", "temp_p90_degc"):
        expected = [float(row[column]) for row in stored]
        assert [float(row[column]) for row in rows] == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("release", [SECOND, THIRD], ids=["0.2.0", "0.3.0"])
def test_a_merged_output_keeps_its_tops_and_settings(release):
    found = call_json("heatflow", release / "merged_tc.las", "--no-plots")
    assert (found["heat_flow_mw_m2"], found["datum_height_m"]) == (65, 10)
    assert [row["interval"] for row in found["intervals"]] == ["Upper", "Lower"]


@every_release
def test_a_folder_is_read_whole_and_then_replaced(release):
    folder = shutil.copytree(release / "folder", Path("thermlog_out"))
    said = call("report", folder, "--no-plots").stderr
    # Since 0.4.0 a summary holds the cost of the 1500 m above this log, which asks for a look.
    assert said.count("Warning") == said.count("where the well has no log") == (release == FOURTH)
    stored, row = (read_csv(folder / name)[0] for name in ("intervals.csv", "formations.csv"))
    assert float(row["tc_harmonic"]) == pytest.approx(float(stored["tc_harmonic"]), abs=1e-3)
    assert float(row["temp_mid"]) > 10
    assert "TEMP_MODEL" in call_json("stress", folder / "clean_temp.las")["temperature_from"]
    call("compare", release / "folder/clean_tc.las", folder / "clean_tc.las", "--intervals")
    call("run", CLEAN, "--no-plots")
    call("heatflow", folder, "--heat-flow=60", "--surface-temperature=5")


@every_release
def test_an_equation_table(release):
    table = f"fuchs.table={release / 'evaporite_equations.csv'}"
    assert "halite" in call("run", SAMPLES / "salt_basin.las", "--no-plots", "--set", table).stdout


def test_no_released_name_has_gone():
    lists = [path.read_text().splitlines() for path in STORED.rglob("surface.txt")]
    assert len(lists) >= 4
    assert set().union(*lists) - surface() == set()


def test_published_keeps_pinned_results():
    call("run", SAMPLES, "--tops", SAMPLES / "tops.csv", "--model", "published", "--no-plots")
    found = call("compare", STORED / "pinned", "thermlog_out", "--verbose", status=1)
    setting, version, difference, _ = found.stdout.splitlines()
    assert setting.startswith('Setting model: was "auto", now "published"')
    assert version.startswith("Version thermlog: was 0.1.0")
    # The pin holds a specific heat of salt that was 5 % too high.
    assert difference.startswith("salt_basin_tc.las: SHC: 250 of 1201 values differ")
    now, pinned = re.search(r"\(([\d.]+), expected ([\d.]+)\)", difference).groups()
    assert float(pinned) / float(now) == pytest.approx(1.05, abs=0.01)


def test_an_old_pin_does_not_fail_for_curves_that_came_later():
    call("run", CLEAN, "--no-plots", "--model=published")
    lines = call("compare", STORED / "clean_tc.las", "thermlog_out/clean_tc.las").stdout
    assert "No differences" in lines
