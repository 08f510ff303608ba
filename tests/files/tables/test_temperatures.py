"""Times and repeated logs in a table of temperatures."""

from pathlib import Path

import pytest
from helpers import call_json, write
from pytest import approx

from thermlog import load_config
from thermlog.base.errors import InputError
from thermlog.base.notices import collecting
from thermlog.files.temperatures import read_temperature_table
from thermlog.files.wells import read_log

CASES = Path(__file__).parents[2] / "data" / "fault_cases"


def read(path):
    with collecting():
        return read_temperature_table(path, read_log(CASES / "tc_const.las"), None)


def two_logs(heading, first, second, start=0):
    rows = [f"{first},{depth},30" for depth in range(0, 1000, 100)]
    rows += [f"{second},{start + depth},40" for depth in range(0, 1000, 100)]
    return write(Path("logs.csv"), "\n".join([f"{heading},depth (m),temperature (degC)", *rows]))


def test_hours_and_minutes():
    readings = read(CASES / "temperature_hours_minutes.csv")
    assert readings.shut_in.tolist() == [6.5, 11.25, 18]
    assert readings.circulation.tolist() == [2, 2, 2]


def test_the_later_of_two_logs_is_used():
    found = call_json(
        *("heatflow", CASES / "tc_const.las", "--set=insitu.temperature=none"),
        *("--temperature", CASES / "temperature_two_runs.csv"),
    )
    assert found["heat_flow_mw_m2"] == approx(75)
    assert any("2021-03-01 was left out" in each for each in found["warnings"])


@pytest.mark.parametrize(
    ("table", "kept"),
    [
        (("Log date", "25/03/2022", "01/12/2021"), {30}),
        (("date", "1 Dec 2021 10:00", "2 Feb 2022 09:00"), {40}),
        (("date", "2021-03-01T10:00:00", "2022-03-01T10:00:00"), {40}),
        (("Run", "9", "10"), {40}),
        (("Run", "1", "2", 900), {30, 40}),  # each logs its own part of the hole
    ],
)
def test_which_log_is_later(table, kept):
    assert set(read(two_logs(*table)).values) == kept


def test_dates_in_no_clear_order_stop():
    with pytest.raises(InputError, match="which is the later"):
        read(two_logs("date", "01/03/2021", "02/01/2021"))


def test_the_kind_of_a_whole_table_and_a_misrun():
    rows = "depth (m),temp (degC),Test type,DST Misrun\n500,25,LRT,N\n900,37,BHT,N\n1500,50,DST,Y\n"
    config = load_config(overrides={"heatflow.temperature_kind": "dst"})
    with collecting() as notices:
        well = read_log(CASES / "tc_const.las")
        readings = read_temperature_table(write(Path("t.csv"), rows), well, None, config)
    assert readings.kind.tolist() == ["dst", "bht", ""]
    assert [each.code for each in notices] == ["test_misrun"] and "line 4" in notices[0].text
