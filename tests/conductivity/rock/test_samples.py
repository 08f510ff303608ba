"""Shale volume, porosity and Biot's coefficient, through the whole chain."""

import numpy as np
import pytest
from helpers import PLAIN, PUBLISHED, interpret, sample
from pytest import approx

from thermlog.base.catalog import Flag

SAND = {"GR": 30, "RHOB": 2.32, "DT": 260}
CLEAN = PUBLISHED | {"rock": "sandstone"}


def test_check_values_where_quartz_bears_the_load():
    found = sample(PLAIN, **SAND)
    expected = {"PHIT": 0.2, "DELTA": 0.699889, "BIOT": 0.655096, "TC": 3.866328, "VCLAY": 0.08}
    assert {name: found[name] for name in expected} == approx(expected, abs=1e-6)
    assert (found["ROCK"], found["TC_MODEL"], found["TC_QC"]) == (1, 1, 0)


def test_check_values_where_clay_bears_the_load():
    settings = PLAIN | {"model": "orlander", "output.extra": ["LOADBEAR"]}
    found = sample(settings, GR=100, RHOB=2.4, DT=330)
    assert (found["DELTA"], found["TC"], found["LOADBEAR"]) == approx(
        (0.879298, 3.167163, 2), abs=1e-6
    )


def test_the_load_passes_to_clay_above_the_threshold():
    settings = PLAIN | CLEAN | {"output.extra": ["LOADBEAR"]}
    assert list(interpret(settings, **SAND | {"GR": [40, 40.1]}).curves["LOADBEAR"]) == [1, 2]


@pytest.mark.parametrize(
    ("settings", "logs", "vsh"),
    [
        ({"shale.method": "stieber"}, {"GR": 70}, 0.25),
        ({}, {"GR": 200}, 1),
        ({"shale.method": "sp", "shale.sp_clean": -80, "shale.sp_shale": 0}, {"SP": -60}, 0.25),
        ({"shale.method": "curve"}, {"GR": 70, "VSH": 0.3}, 0.3),
        (CLEAN, {}, 0),
    ],
)
def test_shale_volume(settings, logs, vsh):
    assert sample(PLAIN | settings, RHOB=2.32, **logs)["VSH"] == approx(vsh)


@pytest.mark.parametrize(
    ("method", "logs", "porosity"),
    [
        ("density", {"RHOB": 2.32}, 0.2),
        ("resistivity", {"RT": 5}, 0.1),
        ("density_resistivity", {"RHOB": 0.75 * 2.65 + 0.25 * 0.6, "RT": 3.2}, 0.25),
        ("neutron_density", {"RHOB": 2.32, "NPHI": 0.235}, 0.225),
        ("sonic", {"DT": 182 + 0.15 * 438}, 0.15),
        ("curve", {"PHIT": 0.12, "RHOB": 2.32}, 0.12),
        ("auto", {"RT": 5, "RHOB": 2.32}, 0.2),
        ("auto", {"RT": 5, "DT": 300}, 0.1),
    ],
)
def test_porosity(method, logs, porosity):
    settings = CLEAN | {"porosity.method": method, "porosity.rw": 0.05}
    assert sample(settings, **logs)["PHIT"] == approx(porosity)


def test_a_method_with_no_log_for_it_is_warned_of():
    assert "no usable shear" in " ".join(interpret({"biot.method": "shear"}, **SAND).warnings)


def test_a_named_clean_rock_makes_no_tc_out_of_nothing():
    assert np.isnan(interpret(CLEAN, RHOB=[2.32, np.nan]).curves["TC"][1])


def test_rw_follows_temperature():
    settings = CLEAN | {"porosity.rw": 0.1, "porosity.rw_temperature": 9.25}
    assert sample(settings, RT=5)["PHIT"] == approx(0.1)  # 40 degC at 1000 m halves Rw


def test_matrix_density_follows_the_rock():
    assert sample(PUBLISHED | {"rock": "limestone"}, RHOB=2.368, DT=260)["PHIT"] == approx(0.2)


def test_biot_from_a_shear_log():
    saturated = 12 + (1 - 12 / 37) ** 2 / (0.2 / 2.25 + 0.8 / 37 - 12 / 37**2)
    dt, dts = (1000 * np.sqrt(2.32 / modulus) for modulus in (saturated + 16, 12))
    found = sample(CLEAN | {"output.extra": ["KDRY"]}, RHOB=2.32, DT=dt, DTS=dts)
    assert (found["BIOT"], found["KDRY"]) == approx((1 - 12 / 37, 12))


def test_clips_are_flagged():
    dense = sample(CLEAN, RHOB=2.7, DT=200)
    assert dense["PHIT"] == 0 and int(dense["TC_QC"]) & Flag.POROSITY_CLIPPED
    stiff = sample(PLAIN | CLEAN, GR=35, RHOB=2.32, DT=160)
    assert stiff["BIOT"] == approx(0.2)
    assert stiff["TC_QC"] == Flag.BIOT_CLIPPED | Flag.SUSPENDED_CAPPED


def test_thermal_properties_agree_with_each_other():
    found = sample(CLEAN, RHOB=2.32, DT=260)
    capacity = 0.8 * 2.65 * 0.74 + 0.2 * 3.993
    assert found["VHC"] == approx(capacity)
    assert found["SHC"] == approx(1000 * capacity / 2.32)
    assert found["TDIFF"] == approx(found["TC"] / capacity)


def test_heat_production_prefers_spectral_gamma_ray():
    assert sample(PLAIN, **SAND)["RHP"] == approx(0.0158 * 29.2)
    spectral = sample(PLAIN, **SAND, POTA=2, URAN=3, THOR=10)["RHP"]
    assert spectral == approx(1e-5 * 2320 * (9.52 * 3 + 2.56 * 10 + 3.48 * 2))


def test_published_heat_capacity_is_an_extra_curve():
    settings = {"rock": "marl", "output.extra": ["SHC_FUCHS"]}
    assert sample(settings, DT=260)["SHC_FUCHS"] == approx(-376.7 + 6.747 * 260)
