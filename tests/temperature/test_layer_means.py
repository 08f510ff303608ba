"""The table of layers, against closed forms."""

import json
from pathlib import Path

import pytest
from helpers import ROOT, call
from pytest import approx

LAYERS = "top (m),base (m),tc,porosity (v/v),vhc\n0,100,2,0.3,3\n100,1000,4,0.1,2\n"
FORWARD = "--heat-flow", 60, "--surface-temperature", 10, "--no-plots"
CONSTANT = "--set", "insitu.temperature=none"
GROUND = "--set", "heatflow.exchanger_length=200"


def rows_of(source, *options, name="t"):
    call("heatflow", source, *FORWARD, *options)
    rows = json.loads(Path(f"thermlog_out/{name}_temp.json").read_text())["intervals"]
    return {row["interval"]: row for row in rows}


def ground(*options):
    Path("t.csv").write_text(LAYERS)
    return rows_of("t.csv", *CONSTANT, *GROUND, *options)["Ground to 200 m"]


def test_means_of_two_beds():
    row = ground()
    assert row["temp_mean"] == approx((11.5 + 13.75) / 2, abs=1e-3)
    assert [row["tc_harmonic"], row["phit"], row["vhc"]] == approx([8 / 3, 0.2, 2.5], abs=1e-3)
    assert row["tc_p90"] / row["tc_harmonic"] == approx(1.1367, abs=1e-3)  # exp(1.28 * 0.1)
    assert (row["source"], row["coverage"]) == ("config", 1)
    assert [row["rhp"], row["density"]] == [None] * 2
    assert row["tc_along"] == approx((2 + 4) / 2, abs=1e-3)


def test_the_exchanger_begins_at_the_ground():
    row = ground("--set", "datum.height=50")
    assert [row["top"], row["base"]] == approx([50, 250])
    assert row["tc_harmonic"] == approx(200 / (50 / 2 + 150 / 4), abs=1e-3)


def test_a_deviated_well_is_weighted_by_vertical_thickness():
    Path("s.csv").write_text("md (m),tvd (m)\n0,0\n100,100\n1000,550\n")
    row = ground("--set", "datum.survey=s.csv")
    assert [row["base"], row["tvd_base"]] == approx([300, 200], abs=0.01)
    assert [row["tc_harmonic"], row["phit"]] == approx([8 / 3, 0.2], abs=1e-3)


def test_readings_move_every_tc_column():
    Path("r.csv").write_text("depth (m),temperature (degC),error (K)\n900,32,0.1\n")
    row = ground("--temperature", "r.csv")
    assert row["tc_harmonic"] == approx(row["tc_insitu"]) and row["tc_harmonic"] < 2.6


def test_intervals_of_both_commands_and_the_share_logged():
    Path("a.toml").write_text('[[interval]]\nname = "A"\ntop = 1300\nbase = 1400\n')
    Path("b.toml").write_text('[[interval]]\nname = "B"\ntop = 1000\nbase = 1400\n')
    call("run", ROOT / "sample_logs/sandstone.las", "--config", "a.toml", "--no-plots")
    rows = rows_of("thermlog_out/sandstone_tc.las", "--config", "b.toml", *GROUND, name="sandstone")
    assert [row["source"] for row in rows.values()] == ["well", "config", "config", "config"]
    top = rows["Ground to 200 m"]
    assert [rows["A"]["coverage"], rows["B"]["coverage"], top["coverage"]] == approx(
        [1, 0.5, 0], abs=0.01
    )
    assert top["density"] == approx(2.65 - 1.65 * top["phit"], abs=0.02)


def test_a_tc_given_above_the_log_is_the_same_along_the_beds():
    call("run", ROOT / "sample_logs/sandstone.las", "--no-plots")
    given = *GROUND, *CONSTANT, "--set=heatflow.top_tc=2.5"
    top = rows_of("thermlog_out/sandstone_tc.las", *given, name="sandstone")["Ground to 200 m"]
    assert [top["tc_harmonic"], top["tc_along"], top["tc_along_insitu"]] == approx([2.5] * 3)


def test_salt_has_its_true_density_and_not_the_reading_of_the_tool():
    field = ROOT / "sample_field"
    call("run", field / "East-3.las", "--tops", field / "tops.csv", "--no-plots")
    salt = rows_of("thermlog_out/East-3_tc.las", name="East-3")["Salt"]
    assert salt["density"] == approx(2.15, abs=0.01)  # Table 1 of Fuchs; the log reads 2.04


@pytest.mark.parametrize("text", ["4.5E+05", "4,5e5", "\uff14\uff15\uff10\uff10\uff10\uff10"])
def test_a_coordinate_in_any_spelling(text):
    Path("w.csv").write_text(f"well;x;y\nsandstone;{text};6000000\n", "utf-8")
    call("run", ROOT / "sample_logs/sandstone.las", "--wells=w.csv", "--no-plots")
    assert json.loads(Path("thermlog_out/sandstone_tc.json").read_text())["well"]["x"] == "450000"


def test_the_exchangers_figures_are_printed():
    Path("t.csv").write_text(LAYERS)
    printed = call("heatflow", "t.csv", *FORWARD, *CONSTANT, *GROUND).stdout
    assert "Ground to 200 m: 12.6 degC, TC 3.00 W/(m K)" in printed
    assert "heat capacity 2.50 MJ/(m3 K); 100% of it is logged" in printed
