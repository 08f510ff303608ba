"""Gamma-ray end points and rock type."""

import runpy

import numpy as np
import pytest
from helpers import SAMPLES, interpret, noisy
from pytest import approx

import thermlog
from thermlog.base.catalog import ROCK_CODES, ROCKS

GENERATOR = runpy.run_path(SAMPLES / "generate.py")
# GR, RHOB, NPHI, DT
BEDS = {
    "sand": (25, 2.3, 0.17, 270),
    "shale": (115, 2.42, 0.34, 340),
    "hot": (330, 2.35, 0.36, 350),
    "salt": (4, 2.05, 0, 221),
    "quartzite": (17, 2.57, 0.038, 206),
    "soft chalk": (6, 2.12, 0.35, 330),
    "porous dolomite": (8, 2.5, 0.22, 235),
    "anhydrite": (4, 2.98, 0, 164),
    "gypsum": (5, 2.35, 0.55, 172),
    "coal": (40, 1.4, 0.55, 420),
}


def well(*beds):
    """Beds as (name, samples)."""
    levels = np.concatenate([np.tile(BEDS[name], (size, 1)) for name, size in beds]).T
    scatters = {"GR": 3, "RHOB": 0.012, "NPHI": 0.008, "DT": 2.5}
    pairs = zip(scatters.items(), levels, strict=True)
    return {name: abs(noisy(level, scatter, len(level))) for (name, scatter), level in pairs}


@pytest.mark.parametrize(
    "beds",
    [
        [("sand", 40), ("shale", 1200)],
        [("sand", 300), ("shale", 300), ("hot", 150)],
        [("sand", 200), ("shale", 300), ("salt", 600)],
    ],
    ids=["mostly shale", "hot shale", "salt"],
)
def test_end_points_hold(beds):
    (picked,) = interpret(**well(*beds)).summary["shale"]
    assert picked["gr_clean"] == approx(25, abs=5)
    assert picked["gr_shale"] == approx(115, abs=6)


@pytest.mark.parametrize(("bed", "rock", "vsh"), [("sand", 1, 0), ("shale", 2, 1)])
def test_a_log_of_one_rock_invents_no_other(bed, rock, vsh):
    result = interpret(**well((bed, 600)))
    assert (result.curves["ROCK"] == rock).all()
    assert np.median(result.curves["VSH"]) == approx(vsh, abs=0.08)
    assert any("end point was assumed" in warning for warning in result.warnings)


def test_shale_behind_casing_is_still_shale():
    logs = well(("shale", 400), ("sand", 100), ("shale", 500), ("sand", 200))
    logs["GR"][:500] *= 0.5
    for name in ("RHOB", "NPHI", "DT"):
        logs[name][:500] = np.nan
    vsh = interpret(**logs).curves["VSH"]
    assert np.median(vsh[:400]) > 0.85 and np.median(vsh[400:500]) < 0.1


@pytest.mark.parametrize(
    ("around", "bed", "size", "rock"),
    [
        ("shale", "quartzite", 300, "sandstone"),
        ("shale", "soft chalk", 100, "limestone"),
        ("shale", "porous dolomite", 100, "dolomite"),
        ("salt", "anhydrite", 6, "anhydrite"),
    ],
)
def test_a_bed_among_others(around, bed, size, rock):
    found = interpret(**well((around, 200), (bed, size), (around, 200))).curves["ROCK"]
    assert np.mean(found[200 : 200 + size] == ROCK_CODES[rock]) > 0.8


@pytest.mark.parametrize(
    ("logs", "doubt"),
    [
        (well(("shale", 200), ("gypsum", 40)), "fit no rock"),
        (well(("salt", 200), ("coal", 20), ("salt", 200)), "potash"),
        ({"GR": noisy(20, 1), "RHOB": noisy(2.04, 0.01)}, "could be rock salt"),
        ({"GR": noisy(40, 10), "DT": noisy(187, 1.5)}, "casing"),
    ],
)
def test_what_the_logs_cannot_settle_is_said(logs, doubt):
    assert doubt in " ".join(interpret(**logs).warnings)


def test_coal_is_found():
    rock = interpret(**well(("sand", 100), ("coal", 6), ("shale", 100))).curves["ROCK"]
    assert (rock[101:105] == ROCK_CODES["coal"]).all()


@pytest.mark.parametrize("design", GENERATOR["WELLS"][:2], ids=lambda design: design.name)
def test_rocks_of_the_synthetic_wells_from_logs_alone(design):
    result = thermlog.interpret(thermlog.read_well(SAMPLES / f"{design.name}.las"))
    found = np.array(ROCKS)[result.curves["ROCK"].astype(int) - 1]
    assert (found == GENERATOR["simulate"](design)["rock"]).mean() > 0.95


def test_rock_does_not_flicker():
    settings = {"shale.gr_clean": 20, "shale.gr_shale": 120}
    rock = interpret(settings, depth=1000 + np.arange(2000) / 10, GR=noisy(65, 15, 2000)).curves[
        "ROCK"
    ]
    assert np.diff(np.flatnonzero(np.diff(rock))).min() >= 5


SALT_OR_CHALK = {"GR": noisy(10, 1.5), "DT": noisy(222, 2)}


@pytest.mark.parametrize(
    ("name", "rock"), [("Zechstein Salt", "halite"), ("Upper Chalk", "limestone")]
)
def test_a_name_decides_where_logs_cannot(name, rock):
    summary = interpret(tops=f"formation,top (m)\n{name},900", **SALT_OR_CHALK).summary
    assert summary["rocks"] == {rock: 1}
    if rock == "halite":
        assert summary["rock_from_formation_names"][0]["formation"] == name


def test_possible_salt_with_no_name_is_warned_of():
    thin = {name: values[:100] for name, values in SALT_OR_CHALK.items()}
    assert any("could be rock salt" in line for line in interpret(**thin).warnings)


def test_clear_logs_overrule_a_name():
    result = interpret(
        tops="formation,top (m)\nMain Salt,900", **well(("shale", 200), ("sand", 200))
    )
    assert "halite" not in result.summary["rocks"]


def test_config_then_lithology_then_logs():
    tops, logs = "formation,top (m),lithology\nA,900,dolomite", well(("sand", 50))
    assert interpret(tops=tops, **logs).summary["rocks"] == {"dolomite": 1}
    assert interpret({"rock": "marl"}, tops=tops, **logs).summary["rocks"] == {"marl": 1}


def test_a_group_lets_the_logs_pick_within_it():
    assert interpret({"rock": "evaporite"}, **SALT_OR_CHALK).summary["rocks"] == {"halite": 1}
