import numpy as np
import pytest
from helpers import PLAIN, interpret, noisy

from thermlog.base.catalog import Flag

BAD = slice(200, 230)


def logs():
    levels = {"GR": (30, 2), "RHOB": (2.32, 0.01), "NPHI": (0.18, 0.005), "DT": (260, 3)}
    levels |= {"DTS": (450, 4), "PEF": (2, 0.05), "CALI": (8.6, 0.04), "DRHO": (0.02, 0.008)}
    return {name: noisy(*level) for name, level in levels.items()} | {"BS": 8.5}


def run(given, settings=()):
    return interpret(PLAIN | {"model": "auto"} | dict(settings), **given)


def test_good_logs_raise_no_flag():
    assert not run(logs()).curves["TC_QC"].any()


@pytest.mark.parametrize(
    ("curve", "value", "rows", "flag", "dropped"),
    [
        ("RHOB", 0.4, BAD, Flag.IMPOSSIBLE, "rhob"),
        ("GR", -5, BAD, Flag.IMPOSSIBLE, "gr"),
        ("DT", 255, BAD, Flag.FLAT, "dt"),
        ("CALI", 13, BAD, Flag.WASHOUT, "rhob"),
        ("DRHO", -0.3, BAD, Flag.WASHOUT, "rhob"),
        ("DT", 420, slice(200, 201), Flag.SPIKE, "dt"),
        ("PEF", 9, slice(200, 205), Flag.BARITE, "pef"),
        ("DTS", 270, slice(200, 205), Flag.SHEAR, "dts"),
        ("DTS", 1476, slice(200, 205), Flag.SHEAR, "dts"),
        ("DTS", -3278, BAD, Flag.SHEAR, "dts"),
    ],
)
def test_a_bad_reading_takes_its_log_out_there_alone(curve, value, rows, flag, dropped):
    given, bad = logs(), np.zeros(400, bool)
    given[curve][rows], bad[rows] = value, True
    result = run(given)
    assert ((result.curves["TC_QC"].astype(int) & flag > 0) == bad).all()
    assert (np.isnan(result.logs[dropped]) == bad).all()
    assert not np.isnan(result.curves["TC"]).any()


def test_a_washout_shows_with_no_bit_size():
    given = logs()
    given["CALI"][BAD] = noisy(13, 0.1, 30)
    del given["BS"]
    assert np.isnan(run(given).logs["rhob"]).sum() == 30


def test_a_thin_bed_that_other_logs_see_is_no_spike():
    given = logs()
    given["DT"][200], given["RHOB"][200] = 180, 2.65
    assert run(given).logs["dt"][200] == 180


def test_a_check_can_be_turned_off():
    given = logs()
    given["CALI"][BAD] = 13
    assert not run(given, {"screen.skip": ["washout"]}).curves["TC_QC"].any()


def test_a_gap_is_not_filled():
    given = {name: values for name, values in logs().items() if name != "BS"}
    for values in given.values():
        values[BAD] = np.nan
    result = run(given)
    assert np.isnan(result.curves["TC"]).sum() == result.summary["nulls"][0]["samples"] == 30


def blocked(size):
    return {
        name: np.repeat(noisy(level, scatter, 400 // size), size)
        for name, level, scatter in (("GR", 70, 25), ("RHOB", 2.4, 0.08), ("DT", 290, 15))
    }


def flat(given):
    return run(given).curves["TC_QC"].astype(int) & Flag.FLAT > 0


def test_logs_that_are_steps_throughout_are_data():
    assert not flat(blocked(10)).any()
    assert not flat({"GR": blocked(10)["GR"], "RHOB": noisy(2.4, 0.02)}).any()


def test_logs_that_step_together_are_data_but_a_stuck_string_is_not():
    live = {name: values for name, values in logs().items() if name in ("GR", "RHOB", "DT")}
    assert not flat({k: np.r_[v[:200], blocked(20)[k][200:]] for k, v in live.items()}).any()
    for values in live.values():
        values[BAD] = values[BAD.start]
    assert flat(live).sum() == 30
