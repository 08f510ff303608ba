"""A planned well's path, datum, rock and settings, in the synthetic field of data/field_cases."""

import json
import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from field_wells import (
    FOOT,
    GIVEN,
    OUT,
    codes,
    fit,
    in_one_process,
    positions,
    rows,
    summary,
    table,
)
from helpers import call, make_las
from pytest import approx

import thermlog
from thermlog.files.output import json_checksum

CASES = Path(__file__).parents[2] / "data" / "field_cases"
SURVEY = "--set", f"datum.survey={CASES / 'survey.csv'}"
HERE = "502000,6001000"
ANGLES = "depth (m),inclination,azimuth"


def degc(depth):
    """10 degC and 60 mW/m2, through a TC of 1.5 to 1000 m, 3 to 1600 m and 2 below."""
    return np.interp(depth, [0, 1000, 1600, 3600], [10, 50, 62, 122])


def fit_cases(folder, readings="readings.csv", *of_run):
    tables = "--tops", CASES / "tops.csv", "--wells", CASES / "wells.csv"
    config = "-c", CASES / "field.toml"
    given = "--temperature", CASES / readings, "--surface-temperature", 10
    with in_one_process():
        call("run", CASES / "logs", *config, *tables, *of_run, "-o", folder, "--no-plots")
        call("heatflow", folder, "--field", *given, "--no-plots")


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    fit_cases(folder := tmp_path_factory.mktemp("fit"))
    return folder


@pytest.fixture
def field(fitted):
    shutil.copytree(fitted, OUT)


def predict(*more, wells=CASES / "planned.csv", status=0):
    return call("predict", OUT, "--wells", wells, "--no-plots", *more, status=status)


def found():
    """The first well's rows by their target, and the codes of its warnings."""
    well = summary("prognosis")["wells"][0]
    return {row["target"]: row for row in well["targets"]}, codes(well)


def target(key="temp_model_degc"):
    return found()[0]["target depth"][key]


def width():
    return target("temp_p90_degc") - target("temp_p10_degc")


def own_tops(*lines, heading="formation,top (m),lithology"):
    return "--tops", table("own.csv", heading, *lines)


def survey(*lines):
    return "--set", f"datum.survey={table('path.csv', *lines)}"


def test_a_deviated_well_matches_the_vertical_one_at_equal_vertical_depth(field):
    predict("--at", 1500)
    vertical = found()[0]["1500 m"]
    assert "at 2000 m (1500 m TVD)" in predict(*SURVEY).stdout
    assert (target("depth"), target("tvd"), target()) == approx((2000, 1500, 60), abs=0.4)
    for key in ("temp_model_degc", "temp_p10_degc", "temp_p90_degc"):
        assert target(key) == approx(vertical[key], abs=0.05)
    ends = [found()[0]["Sand"][key] for key in ("top", "base", "tvd_top", "tvd_base", "tvd")]
    assert ends == approx([1000, 2200, 1000, 1600, 1300])
    for row in rows("prognosis_curves"):
        depth, tvd = float(row["depth"]), float(row["tvd"])
        assert tvd == approx(min(depth, 500 + depth / 2), abs=0.01)
        assert float(row["temp_model_degc"]) == approx(degc(tvd), abs=0.6)


def test_a_final_vertical_depth_bends_the_hole(field):
    predict(wells=CASES / "planned_final_vertical_depth.csv")
    assert (target("depth"), target("tvd"), target()) == approx((2400, 1800, 68), abs=0.5)
    assert "depth_estimated" in found()[1]


@pytest.mark.parametrize(
    ("heading", "cells", "more", "depth"),
    [
        ("target tvd (m)", "1800", SURVEY, 2600),
        ("final vertical depth (m)", "1800", (), 1800),
        ("target depth (m),final vertical depth (m)", "2400,1800", (), 2400),
        ("target depth (m)", "", ("--set", "datum.total_depth=1800"), 1800),
    ],
)
def test_a_target_may_be_a_vertical_depth(field, heading, cells, more, depth):
    predict(*more, wells=table("p.csv", f"well,x,y,{heading}", f"P,{HERE},{cells}"))
    assert (target("depth"), target("tvd")) == approx((depth, 1800))
    assert "setting_unused" not in found()[1]


@pytest.mark.parametrize(("heading", "sand"), [("top (m)", 1400), ("tvdss (m)", 1200)])
def test_its_own_tops_lie_along_the_hole_or_below_the_sea(field, heading, sand):
    tops = own_tops("Clay,0,0", f"Sand,{sand},0", heading=f"formation,{heading},kb elevation")
    predict(*SURVEY, *tops)
    assert [found()[0]["Sand"][key] for key in ("top", "tvd_top")] == approx([1400, 1200])
    assert target() == approx(10 + 60 * (1.2 / 1.5 + 0.3 / 3), abs=0.6)


def test_a_hole_that_levels_off_and_climbs_meets_a_formation_twice(field):
    path = survey("depth (m),tvd (m)", "0,0", "900,900", "1300,1100", "1600,1100", "2000,900")
    predict(*path, "--at", 1450)
    formations = [row for row in rows("prognosis") if row["source"] != "depth"]
    assert [(row["target"], float(row["top"])) for row in formations] == [
        ("Clay", 0),
        ("Sand", approx(1100)),
        ("Clay", approx(1800)),
    ]
    assert [target(), found()[0]["1450 m"]["temp_model_degc"]] == approx(degc([900, 1100]), abs=0.4)


def test_a_survey_that_is_short_or_another_wells_is_named(field):
    predict(*survey("depth (m),tvd (m)", "0,0", "1000,1000", "1200,1100"))
    assert target("tvd") == approx(1500) and "survey_short" in found()[1]
    said = predict(*survey("well,depth (m),tvd (m)", "Q,0,0", "Q,1200,1100")).stderr
    assert "path.csv has no rows for well 'P'" in said


def layered(name, *beds, base=3000):
    """Writes a TC log of beds, each a name, a top and a TC, and gives its rows of tops."""
    depth, (names, tops, tc) = np.arange(2.5, base, 5.0), zip(*beds, strict=True)
    Path("logs").mkdir(exist_ok=True)
    log = np.array(tc)[np.searchsorted(tops, depth) - 1]
    make_las(Path("logs", f"{name}.las"), depth, "M", f"WELL. {name} :\n", TC=log)
    return [f"{name},{formation},{top}" for formation, top in zip(names, tops, strict=True)]


def fit_layered(*wells):
    fit(*GIVEN, *positions("AB"), "--tops", table("t.csv", "well,formation,top (m)", *wells))


@pytest.mark.parametrize(("azimuth", "sign"), [(90, 1), (270, -1)])
def test_the_neighbours_tops_are_taken_where_the_hole_is_at_depth(azimuth, sign):
    west = layered("A", ("Clay", 0, 1.5), ("Sand", 800, 3))
    fit_layered(*west, *layered("B", ("Clay", 0, 1.5), ("Sand", 1200, 3)))
    planned = table("p.csv", "well,x,y,target depth", "P,501000,6000000,1800")
    predict(*survey(ANGLES, f"0,30,{azimuth}", f"1800,30,{azimuth}"), wells=planned)
    sand = found()[0]["Sand"]
    east = sign * sand["top"] / 2000  # km
    expected = np.average([800, 1200], weights=1 / np.array([2 + east, 2 - east]) ** 2)
    assert sand["tvd_top"] == approx(expected, abs=1) and sign * (expected - 1000) > 80
    assert sand["tvd_top"] == approx(sand["top"] * np.cos(np.radians(30)), abs=0.01)


@pytest.mark.parametrize(("top", "tc"), [(1000, 2.5), (1600, 4)])
def test_a_repeated_formation_takes_after_the_pass_at_its_own_depth(top, tc):
    beds = ("Clay", 0, 1.5), ("Sand", 1000, 2.5), ("Clay", 1200, 1.5), ("Sand", 1600, 4)
    fit_layered(*layered("A", *beds, base=1800), *layered("B", *beds, base=1800))
    planned = table("p.csv", "well,x,y,target depth", f"P,501000,6000000,{top + 200}")
    predict(*own_tops("Clay,0,", f"Sand,{top},"), wells=planned)
    assert found()[0]["Sand"]["tc"] == approx(tc, rel=0.02)


def test_a_fault_is_no_rock(field):
    predict("--tops", CASES / "tops_fault.csv")
    formations = {name: (row["top"], row["base"]) for name, row in list(found()[0].items())[1:]}
    assert formations == {"Clay": (0, 500), "Sand": (500, 1800), "Shale": (1800, 2000)}
    assert target() == approx(10 + 60 * (0.5 / 1.5 + 1.3 / 3 + 0.2 / 2), abs=0.6)
    predict(*own_tops("Clay,0,", "Sand,900,", "Fault,900,", "Shale,900,", "Thrust,2000,"))
    assert list(found()[0]) == ["target depth", "Clay", "Shale"]


def test_of_two_formations_with_one_top_the_first_has_no_thickness(field):
    predict("--tops", CASES / "tops_same_depth.csv")
    formations, warned = found()
    assert (formations["Sand"]["base"], formations["Shale"]["base"]) == (500, 2000)
    assert "no_thickness" in warned and target() == approx(75, abs=0.7)


def test_a_new_formation_takes_the_tc_of_its_lithology(field):
    predict()
    logged = width()
    predict("--tops", CASES / "tops_new_salt.csv")
    assert target() == approx(50 + 60 / 6.5, abs=1.5) and "formation_unlogged" in found()[1]
    predict("--tops", CASES / "tops_new_shale.csv")
    assert 75 < target() < 95 and width() > logged


@pytest.mark.parametrize(
    "lines",
    [
        ("formation,lithology", "New unit,rock salt"),
        ("well,top (m),base (m),lithology", "P,1000,2000,halite"),
        ("top (m),base (m),halite (%)", "1000,2500,100"),
    ],
)
def test_a_table_of_lithology_serves_as_the_tops_column_does(field, lines):
    predict("--tops", CASES / "tops_new_salt.csv")
    expected = target()
    tops, rock = own_tops("Clay,0,", "New unit,1000,"), table("rock.csv", *lines)
    predict(*tops, "--lithology", rock)
    assert target() == approx(expected, abs=0.01)
    result = thermlog.predict(OUT, CASES / "planned.csv", tops=tops[1], lithology=pd.read_csv(rock))
    assert result.to_dataframe()["temp_model_degc"][0] == approx(expected, abs=0.01)


def test_a_stated_rock_overrules_the_neighbours_only_where_it_is_another(field):
    predict(*own_tops("Clay,0,", "Sand,1000,", "Shale,1600,"))
    plain = target()
    predict(*own_tops("Clay,0,", "Sand,1000,", "Shale,1600,shale"))
    assert target() == plain and found()[1] == {"lithology_agrees"}
    predict(*own_tops("Clay,0,", "Sand,1000,", "Shale,1600,halite"))
    assert target() == approx(62 + 24 / 6.5, abs=1) and found()[1] == {"lithology_differs"}


def test_a_lithology_that_serves_nowhere_is_named(field):
    rock = table("rock.csv", "formation,lithology", "Elsewhere,halite")
    predict(*own_tops("Clay,0,zorgite"), "--lithology", rock)
    assert found()[1] == {"description_unused", "unknown_lithology"}


def test_the_sea_is_no_rock():
    sea = CASES / "offshore"
    tables = [f"--{name}={sea / name}.csv" for name in ("tops", "wells")]
    given = f"--temperature={sea}/readings.csv", "--surface-temperature=10"
    with in_one_process():
        logs = sea / "A-1.las", sea / "B-2.las", "--set=insitu.temperature=none"
        call("heatflow", *logs, "--field", *tables, *given, "-o", OUT, "--no-plots")
    assert "the neighbours', 250 m" in predict(wells=sea / "planned_kb_only.csv").stderr
    assert target() == approx(74, abs=0.6) and found()[0]["Sand"]["top"] == approx(1275)
    assert not predict("--set", "datum.height=275", wells=sea / "planned_kb_only.csv").exit_code
    assert target() == approx(74, abs=0.6) and found()[1] == {"tops_from_neighbours"}


def test_a_name_that_is_only_a_sign_gets_a_message(field):
    said = predict(wells=CASES / "planned_named_by_a_sign.csv", status=1).stderr
    assert "'?' is no name" in said


def store(fit):
    """Writes a changed fit with the checksums that make it a whole one."""
    fit["summary_checksum"] = json_checksum((OUT / "field.json").read_bytes())
    fit["checksum"] = json_checksum(json.dumps(fit).encode())
    (OUT / "field_model.json").write_text(json.dumps(fit))


def test_the_law_of_the_run_reaches_the_planned_well():
    fit_cases(OUT, "readings_hotter.csv", "--set", "insitu.temperature=vosteen")
    predict(wells=CASES / "planned_at_A-1.csv")
    drilled = thermlog.read_well(OUT / "A-1_temp.las")
    expected = np.interp(2480, drilled.metres, drilled.own_values("TEMP_MODEL"))
    assert target() == approx(expected, abs=1)
    stored = summary("field_model") | {"thermlog_version": "0.3.0"}
    stored["model"]["law"] = "sekiguchi"  # as that release stored it
    store(stored)
    predict(wells=CASES / "planned_at_A-1.csv")
    assert target() == approx(expected, abs=1)


def test_each_setting_is_taken_or_named(field):
    new = "[[interval]]", 'formation = "New"', 'model = "fixed"', "fixed.tc = 4"
    config = table("c.toml", 'insitu.temperature = "none"', "datum.height = 300", *new)
    settings = "heatflow.surface_temperature=15", "heatflow.heat_flow=90", "depth_unit=ft"
    tops = own_tops("Clay,0,", "New,1000,")
    predict(*tops, "-c", config, *(f"--set={each}" for each in settings), "--at", 1000)
    assert target() == approx(15 + 40 + 60 / 4, abs=0.6)
    assert found()[0]["1000 ft"]["tvd"] == approx(1000 * FOOT)
    told = {each["code"]: each["text"] for each in summary("prognosis")["warning_records"]}
    assert told["setting_unused"].endswith(": heatflow.heat_flow.")
    assert told["setting_left_to_fit"].endswith(": datum.height.")


def test_a_column_that_cannot_apply_is_named(field):
    heading = "well,x,y,target depth,heat flow,kick-off (m)"
    said = predict(wells=table("p.csv", heading, f"P,{HERE},2000,90,500")).stderr
    assert "'heat flow' was not used" in said and "kick-off" in said


def test_the_fits_doubts_go_with_each_prognosis():
    fit_cases(OUT, "readings_no_unit.csv")
    stored = summary()
    doubt = {"code": "poor_fit", "grade": "serious", "depths": [], "text": "Poor.", "remedy": ""}
    (OUT / "field.json").write_text(json.dumps(stored | {"warning_records": [doubt]}))
    store(summary("field_model"))
    said = predict().stderr
    assert "states no unit of temperature" in said and "[serious] Poor." in said
    for row in rows("prognosis"):
        assert {"unit_assumed", "poor_fit"} <= set(row["warnings"].split())


def test_memory_grows_with_the_number_of_tops_and_thin_beds_keep_a_wide_band(field):
    peaks, widths = [], []
    for count in (1, 290, 2900):
        tops = own_tops(*(f"Bed {at},{2000 * at / count}," for at in range(count)))
        tracemalloc.start()
        predict(*tops, "--quiet")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        widths.append(width())
    assert peaks[2] < 12 * peaks[1]
    assert widths[2] == approx(widths[1], rel=0.05) and widths[2] > 0.3 * widths[0]
