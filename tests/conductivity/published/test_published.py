import numpy as np
import pytest
from helpers import PLAIN, PUBLISHED, interpret, sample
from pytest import approx

from thermlog import InputError
from thermlog.base.catalog import MODELS, Flag

INCLUSION = {"rock": "granite", "gegenhuber.method": "inclusion", "gegenhuber.log_fluid": "air"}


@pytest.mark.parametrize(
    ("rock", "logs", "model"),
    [
        ("sandstone", {"GR": 30, "RHOB": 2.32, "DT": 260}, "orlander"),
        ("sandstone", {"GR": 60, "RHOB": 2.32, "DT": 260}, "fuchs"),
        ("sandstone", {"GR": 30, "DT": 450}, "geometric"),
        ("sandstone", {"GR": 30}, "fuchs"),
        ("limestone", {"RHOB": 2.5, "DT": 220}, "orlander"),
        ("limestone", {"RHOB": 2.5, "PEF": 4.8}, "fuchs"),
        ("limestone", {"RHOB": 2.5}, "geometric"),
        ("shale", {"GR": 100, "RHOB": 2.4, "DT": 330}, "fuchs"),
        ("shale", {"GR": 60, "RHOB": 1.75}, "geometric"),
        ("halite", {"RHOB": 2.05, "NPHI": -0.02}, "fuchs"),
        ("halite", {"DT": 220}, "fixed"),
        ("coal", {"RHOB": 1.4}, "fixed"),
        ("granite", {"DT": 200}, "gegenhuber"),
    ],
)
def test_automatic_choice(rock, logs, model):
    assert MODELS[int(sample(PLAIN | {"rock": rock}, **logs)["TC_MODEL"]) - 1] == model


@pytest.mark.parametrize(
    ("settings", "logs", "tc"),
    [
        ({"rock": "granite"}, {"DT": 200}, 9e-7 * 5000**1.756),
        ({"rock": "quartz_granite"}, {"DT": 250}, 5e-8 * 4000**2.14),
        ({"rock": "basalt"}, {"DT": 200}, 6e-7 * 5000**1.747),
        ({"rock": "sandstone", "model": "gegenhuber"}, {"DT": 250}, 1.123 * np.exp(1.2)),
        ({"rock": "granite", "gegenhuber.method": "defect"}, {"DT": 200}, 3.5 * (5000 / 5550) ** 2),
        (INCLUSION | {"gegenhuber.fluid_tc": 0.025}, {"DT": 1e6 / 4983.8}, 2.8272),
        ({"rock": "dolomite", "model": "gegenhuber", "porosity.rw": 0.1}, {"RT": 40}, 4.40375),
        (
            INCLUSION
            | {
                "rock": "dolomite",
                "model": "gegenhuber",
                "porosity.rw": 1,
                "gegenhuber.fluid_tc": 0.025,
            },
            {"RT": 0.02**-1.6},
            4.7359,
        ),
        ({"rock": "sandstone", "model": "geometric"}, {"RHOB": 2.32}, 7.7**0.8 * 0.62**0.2),
        ({"rock": "limestone", "state": "dry"}, {"RHOB": 2.368, "DT": 260}, 3.4**0.8 * 0.024**0.2),
        ({"rock": "sandstone", "minerals.quartz.tc": 7}, {"RHOB": 2.65, "DT": 170}, 7),
        ({"model": "fixed", "fixed.tc": 2.5}, {"GR": 50}, 2.5),
        ({"rock": "anhydrite"}, {"DT": 165}, 4.8),
        ({"rock": "coal"}, {"GR": 20}, 0.3),
    ],
)
def test_values(settings, logs, tc):
    assert sample(PUBLISHED | settings, **logs)["TC"] == approx(tc, abs=2e-4)


def test_more_shale_never_conducts_better_in_firm_shale():
    tc = interpret(PLAIN | {"rock": "shale"}, GR=np.linspace(100, 120, 21), DT=225).curves["TC"]
    assert (np.diff(tc) < 0).all()


def test_water_in_the_cracks_conducts_better_than_air():
    wet, dry = (
        sample(INCLUSION | {"state": state}, DT=210)["TC"] for state in ("saturated", "dry")
    )
    assert dry < wet < 3.5


def test_a_second_suspended_mineral_lies_in_series():
    settings = PLAIN | {"minerals.albite.fraction": 0.1, "biot.slope": 1e-9, "biot.intercept": 0.7}
    open_pores, clay, albite = 0.207011 * 0.2, 0.08, 0.072
    series = (0.2 - open_pores) / 0.62 + clay / 6 + albite / 2 + (0.5 - clay - albite) / 7.7
    expected = 0.3 * 7.7 + open_pores * 0.62 + (0.7 - open_pores) ** 2 / series
    assert sample(settings, GR=30, RHOB=2.32, DT=260)["TC"] == approx(expected)


def test_velocity_above_the_solid_is_held_and_flagged():
    found = sample({"rock": "quartz_granite"}, DT=170)
    assert (found["TC"], found["TC_QC"]) == approx((5e-8 * 4622**2.14, Flag.EXTRAPOLATED))


def test_porous_carbonate_is_null_and_flagged_by_gegenhuber():
    settings = {"rock": "limestone", "model": "gegenhuber", "porosity.rw": 0.1}
    curves = interpret(settings, RT=[9, 40]).curves
    assert np.isnan(curves["TC"][0]) and curves["TC_QC"][0] == Flag.EXTRAPOLATED


def test_a_forced_equation_is_computed_and_flagged():
    settings = PLAIN | {"rock": "shale", "model": "fuchs", "fuchs.equation": "A58"}
    found = sample(settings, GR=70, NPHI=0.55)
    assert (found["TC"], found["FUCHS_EQ"]) == approx((4.17 - 3.89 * 0.55 - 0.89, 58))
    assert int(found["TC_QC"]) & Flag.EXTRAPOLATED


def test_a_named_model_gives_a_null_with_its_reason():
    result = interpret(PLAIN | {"model": "orlander"}, GR=30, RHOB=2.32, DT=[260, np.nan])
    assert np.isnan(result.curves["TC"][1])
    assert "sonic" in result.summary["nulls"][0]["reason"]


def test_no_tc_anywhere_is_an_error_that_says_why():
    with pytest.raises(InputError, match="for saturated rock"):
        sample(PLAIN | {"model": "fuchs", "state": "dry"}, GR=30, RHOB=2.32)


def width(settings, **logs):
    found = sample(PLAIN | settings, **logs)
    assert found["TC_P10"] < found["TC"] < found["TC_P90"]
    return found["TC_P90"] / found["TC_P10"]


def test_the_band_widens_with_fewer_logs_flags_and_doubt_of_the_rock():
    named, logs = {"rock": "sandstone"}, {"GR": 30, "RHOB": 2.32, "DT": 260}
    assert width(named, **logs) < width(named, GR=30, DT=260) < width(named, GR=30)
    assert width(named, **logs) < width(named, **logs, PEF=9)
    assert width(named, **logs) < width({}, **logs)
