"""Ooze, loose sand, formations, the common error and TC along the bedding, on synthetic logs."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
from helpers import INPUTS, call, call_json, interpret, make_las, noisy, sample, write
from pytest import approx

from thermlog.base.catalog import ROCK_CODES, Flag

ENDS = {"shale.gr_clean": 15, "shale.gr_shale": 115}
SHALLOW = {"depth": np.array([150.0])}
TIGHT_SHALE = {"depth": np.array([3000.0]), "GR": 115, "RHOB": 2.62, "NPHI": 0.27, "DT": 245}


@pytest.mark.parametrize(("density", "slowness"), [(1.75, 580), (1.6, 630), (1.42, 660)])
def test_clean_rock_with_more_pores_than_a_loose_pack_is_ooze(density, slowness):
    found = sample(ENDS, **SHALLOW, GR=20, RHOB=density, DT=slowness)
    porosity = (2.71 - density) / 1.71
    assert found["ROCK"] != ROCK_CODES["sandstone"]
    assert not int(found["TC_QC"]) & Flag.IMPOSSIBLE
    assert found["PHIT"] == approx(porosity, abs=0.03)
    assert found["TC"] == approx(3.4 ** (1 - porosity) * 0.62**porosity, rel=0.12)


def test_a_light_density_beside_a_fast_sonic_is_still_dropped():
    found = sample(ENDS, depth=np.array([2000.0]), GR=100, RHOB=1.45, DT=290)
    assert int(found["TC_QC"]) & Flag.IMPOSSIBLE and found["PHIT"] < 0.25


def test_a_sonic_near_the_speed_of_water_does_not_fill_sand_with_pores():
    found = sample(ENDS, depth=np.array([80.0]), GR=28, DT=610)
    assert found["ROCK"] == ROCK_CODES["sandstone"] and 0.35 < found["PHIT"] <= 0.44


@pytest.mark.parametrize(("caliper", "is_coal"), [(noisy(19.2, 0.2, 1200), True), (20.0, False)])
def test_no_coal_where_the_caliper_is_at_its_limit(caliper, is_coal):
    depth = np.arange(1200) * 0.25 + 1100
    bed = (depth > 1240) & (depth < 1244)
    logs = {"GR": (60, 90, 2), "RHOB": (1.5, 2.45, 0.01), "NPHI": (0.5, 0.3, 0.01)}
    logs = {k: np.where(bed, a, b) + noisy(0, s, 1200) for k, (a, b, s) in logs.items()}
    cali = np.where(abs(depth - 1242) < 30, caliper, noisy(17.7, 0.1, 1200))
    dt = np.where(bed, 420, 280) + noisy(0, 3, 1200)
    found = interpret(ENDS, depth=depth, **logs, DT=dt, CALI=cali, BS=17.5).curves
    assert (found["ROCK"][bed] == ROCK_CODES["coal"]).any() == is_coal


def chalk_with_logs_in_its_lower_part(tops):
    depth = np.arange(2000.0, 2080, 0.5)
    lower = {"RHOB": (2.45, 0.01), "NPHI": (0.15, 0.005), "PEF": (4.9, 0.05)}
    lower = {k: np.where(depth > 2050, noisy(*v, 160), np.nan) for k, v in lower.items()}
    return interpret(ENDS, tops, depth=depth, GR=noisy(18, 1, 160), **lower).curves["ROCK"][:40]


@pytest.mark.parametrize(
    ("tops", "rock"),
    [
        ("name,top\nOne,2000", "limestone"),
        ("name,top\nOne,2000\nTwo,2030\nOne,2050", "limestone"),
        ("name,top\nOne,2000\nTwo,2050", "sandstone"),
    ],
)
def test_evidence_in_one_part_of_a_formation_counts_in_the_rest(tops, rock):
    assert set(chalk_with_logs_in_its_lower_part(tops)) == {ROCK_CODES[rock]}


def test_a_bed_that_the_logs_are_sure_of_stays_apart_from_its_formation():
    depth = np.arange(2000.0, 2100, 0.5)
    bed = (depth >= 2040) & (depth < 2050)
    logs = {"RHOB": (2.62, 2.32, 0.01), "NPHI": (0.05, 0.17, 0.005), "PEF": (5, 1.9, 0.05)}
    logs = {k: np.where(bed, a, b) + noisy(0, s, 200) for k, (a, b, s) in logs.items()}
    rock = interpret(ENDS, "name,top\nOne,2000", depth=depth, GR=noisy(20, 1, 200), **logs)
    assert np.median(rock.curves["ROCK"][bed]) == ROCK_CODES["limestone"]
    assert np.median(rock.curves["ROCK"][~bed]) == ROCK_CODES["sandstone"]


def test_the_common_error_is_that_of_compacted_shale():
    shale = sample(ENDS, **TIGHT_SHALE)
    mud = sample(ENDS, depth=np.array([20.0]), GR=110, RHOB=1.65, DT=640)
    sand = sample(ENDS, depth=np.array([2000.0]), GR=16, RHOB=2.32, NPHI=0.17, DT=270, PEF=1.9)
    assert shale["TC_COMMON"] == approx(0.22 * (1 - shale["PHIT"] / 0.6), rel=0.05)
    assert max(mud["TC_COMMON"], sand["TC_COMMON"]) < 0.03


def test_the_common_error_does_not_average_out_in_temperature():
    depth = np.arange(1.0, 3000)
    logs = {k: noisy(v, v / 200, len(depth)) for k, v in TIGHT_SHALE.items() if k != "depth"}
    make_las(Path("a.las"), depth=depth, **logs)
    write(Path("tops.csv"), "name,top\n" + "".join(f"F{z},{z}\n" for z in range(0, 3000, 30)))
    call("run", "a.las", "--tops=tops.csv", "--no-plots", *(f"--set={k}={ENDS[k]}" for k in ENDS))
    exact = ("tc_error_shared", "heat_flow_error", "surface_temperature_error")
    bottom = call_json(
        "heatflow",
        "thermlog_out/a_tc.las",
        *("--heat-flow=60", "--surface-temperature=0", "--set=insitu.temperature=none"),
        *(f"--set=heatflow.{key}=0" for key in exact),
        "--no-plots",
    )["bottom"]
    sigma = (bottom["temp_p90_degc"] / bottom["temp_model_degc"] - 1) / 1.2816
    assert sigma == approx(0.22 * (1 - 0.06 / 0.6), rel=0.1)  # the pores are 6 %


@pytest.mark.parametrize("model", ["auto", "published"])
@pytest.mark.parametrize("ratio", [1, 1.6, 2.5])
def test_tc_along_the_bedding(model, ratio):
    settings = ENDS | {"model": model, "shale.anisotropy": ratio}
    shale = sample(settings, **TIGHT_SHALE)
    assert shale["TC_ALONG"] / shale["TC"] == approx(ratio ** (1 - shale["PHIT"] / 0.6), rel=0.01)
    salt = sample(settings, GR=5, RHOB=2.04, NPHI=-0.02, DT=221)
    assert salt["TC_ALONG"] == salt["TC"]


def test_core_along_the_bedding_is_compared_with_tc_along():
    along = sample(ENDS, **TIGHT_SHALE)["TC_ALONG"]
    errors = [
        interpret(ENDS, core=f"depth (m),{heading}\n3000,{along}", **TIGHT_SHALE).summary["core"]
        for heading in ("tc parallel", "tc")
    ]
    first, second = (each["models"]["result"]["mean_error_percent"] for each in errors)
    assert first == approx(0, abs=0.1) and second > 25


def in_doubt(*arguments):
    call("run", *arguments, "--no-plots")
    return json.loads(Path("thermlog_out/TS-01_tc.json").read_text())["rock_in_doubt"]


def test_doubt_is_told_by_formation_and_init_offers_an_interval():
    well = (INPUTS / "tight_sand" / "TS-01.las", "--tops", INPUTS / "tight_sand" / "tops.csv")
    (doubt,) = in_doubt(*well)
    tc = {doubt["rock"]: doubt["tc"], doubt["other_rock"]: doubt["other_tc"]}
    assert doubt["formation"] == "Slochteren Formation"
    assert tc == approx({"sandstone": 6.2**0.9 * 0.62**0.1, "limestone": 2.8}, rel=0.1)
    block = next(b for b in call("init", *well).stdout.split("\n\n") if "in doubt" in b)
    lines = [line.removeprefix("# ") for line in block.splitlines() if "Any key" not in line]
    assert tomllib.loads("\n".join(lines))["interval"][0]["formation"] == doubt["formation"]
    write(Path("c.toml"), "\n".join(lines))
    assert in_doubt(*well, "-c", "c.toml") == []


@pytest.mark.parametrize(("thickness", "rock"), [(600, "limestone"), (100, "sandstone")])
def test_a_clean_body_too_thick_for_a_sand_is_chalk(thickness, rock):
    depth = np.arange(1000.0, 1000 + thickness)
    found = interpret(ENDS, depth=depth, GR=noisy(18, 2, thickness)).curves["ROCK"]
    assert np.median(found) == ROCK_CODES[rock]


def thick_clean_sand():
    depth = np.arange(1000, 1900, 0.5)
    is_sand = (depth > 1200) & (depth < 1700)
    return {"depth": depth, "GR": np.where(is_sand, 20, 110) + noisy(0, 2, len(depth))}, is_sand


@pytest.mark.parametrize(
    "tops", [None, "name,top\n" + "".join(f"F{z},{z}\n" for z in range(1000, 1900, 4))]
)
def test_a_thick_sand_with_gamma_ray_alone_is_in_doubt(tops):
    doubts = interpret(ENDS, tops, **thick_clean_sand()[0]).summary["rock_in_doubt"]
    assert sum(each["thickness_m"] for each in doubts) == approx(500, rel=0.1)
    assert all({each["rock"], each["other_rock"]} == {"sandstone", "limestone"} for each in doubts)


def test_a_thick_sand_stays_sand_where_neutron_and_density_show_quartz():
    logs, is_sand = thick_clean_sand()
    for name, sand, shale in (("RHOB", 2.35, 2.5), ("NPHI", 0.14, 0.3)):
        logs[name] = np.where(is_sand, sand, shale) + noisy(0, 0.005, len(is_sand))
    assert set(interpret(ENDS, **logs).curves["ROCK"][is_sand]) == {ROCK_CODES["sandstone"]}


@pytest.mark.parametrize(
    "tops",
    [
        "Group,1200,1700\nMember,1300,1400",
        "A*,1200,1400\nAb,1400,1700",
        "Middle,1400,1405",
    ],
)
def test_the_intervals_in_doubt_can_all_be_used_together(tops):
    make_las(Path("TS-01.las"), **thick_clean_sand()[0])
    write(Path("tops.csv"), f"name,top,base\n{tops}\n")
    well = ("TS-01.las", "--tops=tops.csv")
    blocks = [b for b in call("init", *well).stdout.split("\n\n") if "in doubt" in b]
    lines = [line.removeprefix("# ") for block in blocks for line in block.splitlines()]
    write(Path("c.toml"), "\n".join(lines))
    assert len(blocks) > 1 and in_doubt(*well, "-c", "c.toml") == []


def test_coal_is_kept_in_a_wider_section_that_is_in_gauge():
    depth = np.arange(1200) * 0.25 + 1100
    bed = (depth > 1140) & (depth < 1144)
    logs = {"GR": (60, 90, 2), "RHOB": (1.4, 2.45, 0.01), "NPHI": (0.5, 0.3, 0.01)}
    logs = {k: np.where(bed, a, b) + noisy(0, s, 1200) for k, (a, b, s) in logs.items()}
    cali = np.where(depth < 1250, 12.25, 8.5) + noisy(0, 0.02, 1200)
    found = interpret(ENDS, depth=depth, **logs, CALI=cali).curves
    assert np.median(found["ROCK"][bed]) == ROCK_CODES["coal"]


@pytest.mark.parametrize(("density", "is_flagged"), [(1.7, True), (1.95, False)])
def test_named_sand_that_is_lighter_than_a_loose_pack_is_flagged(density, is_flagged):
    found = sample(ENDS | {"rock": "sandstone"}, **SHALLOW, GR=20, RHOB=density)
    assert bool(int(found["TC_QC"]) & Flag.EXTRAPOLATED) == is_flagged
