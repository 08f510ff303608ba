"""`predict`, as a user calls it, on a synthetic field."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest
from field_wells import (
    FOOT,
    GIVEN,
    LINEAR,
    OUT,
    codes,
    contents,
    degc,
    fit,
    in_one_process,
    positions,
    readings,
    rows,
    summary,
    table,
    tops,
    well,
    wells,
)
from helpers import call, write
from pytest import approx

HEADING, HERE = "well,x,y,target depth", "501000,6000000"


@pytest.fixture
def field():
    wells()
    fit(*readings(), *tops(), *positions())


def predict(*lines, more=(), status=0, folder=OUT):
    planned = table("planned.csv", *(lines or (HEADING, f"P,{HERE},1800")))
    return call("predict", folder, "--wells", planned, "--no-plots", *more, status=status)


def target(name="P", label="target depth"):
    """The depth, the temperature and the width of its band."""
    (row,) = (row for row in rows("prognosis") if (row["well"], row["target"]) == (name, label))
    width = float(row["temp_p90_degc"]) - float(row["temp_p10_degc"])
    return float(row["tvd"]), float(row["temp_model_degc"]), width


def warned():
    return {each["well"]: codes(each) for each in summary("prognosis")["wells"]}


def test_subsea_tops_count_from_a_planned_wells_rig_floor(field):
    subsea = table("subsea.csv", "well,formation,tvdss (m)", "P,Clay,-100", "P,Sand,900")
    heading = f"{HEADING},kb elevation (m),ground elevation (m)"
    predict(heading, f"P,{HERE},1800,110,100", more=["--tops", subsea])
    found = {row["target"]: row["top"] for row in rows("prognosis")}
    assert (float(found["Clay"]), float(found["Sand"])) == approx((10, 1010))


def test_the_neighbours_tops_give_targets_formations_and_a_curve(field):
    result = predict(more=["--at", 500, "--at", "5000ft", "--json"])
    assert json.loads(result.stdout) == summary("prognosis")
    depths = {"target depth": 1800, "500 m": 500, "5000 ft": 5000 * FOOT, "Clay": 500, "Sand": 1500}
    for label, depth in depths.items():
        assert target("P", label)[:2] == approx((depth, degc(depth)), abs=0.4)
    for row in rows("prognosis_curves"):
        assert float(row["temp_model_degc"]) == approx(degc(float(row["tvd"])), abs=0.4)
    assert warned() == {"P": {"tops_from_neighbours"}}
    first = contents()
    assert predict(more=["--at", 500, "--at", "5000ft", "--quiet"]).output == ""
    assert contents() == first


@pytest.mark.parametrize(("heading", "top"), [("top", 600), ("top (ft)", 600 / FOOT)])
def test_its_own_tops_overrule_the_neighbours(field, heading, top):
    own = table("own.csv", f"well,formation,{heading}", "P,CLAY,0", f"P,sand,{top}")
    predict(more=["--tops", own])
    assert target()[1] == approx(degc(1800, contact=600), abs=0.4)
    assert warned() == {"P": set()}


def test_distance_and_an_unlogged_formation_widen_the_band_and_warn(field):
    layers = [f"{name},{row}" for name in ("P", "Far", "Odd") for row in ("Clay,0", "Sand,1000")]
    own = table("own.csv", "well,formation,top", *layers, "Odd,Salt,1200")
    planned = f"P,{HERE},1800", "Far,700000,6000000,1800", f"Odd,{HERE},1800", "Lost,,,1800"
    predict(HEADING, *planned, more=["--tops", own])
    expected = {"Far": "far_from_wells", "Odd": "formation_unlogged", "Lost": "no_position"}
    for name, code in expected.items():
        assert code in warned()[name] - warned()["P"]
        assert target(name)[2] > 1.1 * target()[2]


def test_below_the_deepest_log_the_band_is_wider_than_if_it_were_logged(field):
    predict(HEADING, f"P,{HERE},3000")
    _, temperature, width = target()
    assert temperature == approx(degc(3000), abs=1)
    assert "target_extrapolated" in warned()["P"]
    for name in "ABC":
        well(name, base=3000)
    fit(*readings(), *tops(), *positions())
    predict(HEADING, f"P,{HERE},3000")
    assert width > 1.1 * target()[2]
    assert "target_extrapolated" not in warned()["P"]


@pytest.mark.parametrize("lines", [(HEADING, "P,,,"), (HEADING, "P")])
def test_a_name_alone_gets_the_fields_formations(field, lines):
    predict(*lines)
    assert target("P", "Sand")[:2] == approx((1500, degc(1500)), abs=0.4)


def test_a_deep_log_far_away_does_not_count_as_nearby():
    wells("AB")
    well("C", base=3000)
    sites = table("sites.csv", "well,x,y", f"A,{HERE}", "B,503000,6000000", "C,700000,6000000")
    fit(*GIVEN, "--wells", sites)
    predict(HEADING, f"P,{HERE},2800", "Q,699000,6000000,2800")
    assert warned()["P"] - warned()["Q"] == {"target_extrapolated"}


def test_its_own_surface_temperature_holds_where_the_field_fitted_one():
    wells("AB")
    log = (f"{name},{z},{degc(z) - 18}" for name in "AB" for z in range(100, 1900, 5))
    logs = "--temperature", table("logs.csv", "well,depth (m),temperature (degC)", *log)
    with in_one_process():
        call("heatflow", "logs/*.las", "--field", *logs, *LINEAR, "-o", OUT, "--no-plots")
    predict("well,target depth,surface temperature (degC)", "P,1500,-8", "Q,1500,")
    assert [target(name)[1] for name in "PQ"] == approx([degc(1500) - 18] * 2, abs=1)


def test_a_name_alone_in_a_field_with_no_tops_gets_the_base_of_the_logs():
    wells("AB")
    fit(*GIVEN)
    assert "at 2000 m" in predict(HEADING, "P,,,").stdout
    assert float(rows("prognosis")[0]["temp_model_degc"]) == approx(degc(2000), abs=0.2)


@pytest.mark.parametrize(
    ("heading", "cells", "depth", "burial"),
    [
        ("target depth,kb elevation,water depth", "1800,30,170", 1800, 1600),
        ("target depth (ft),height (ft)", "6000,100", 6000 * FOOT, 5900 * FOOT),
        ("total depth", "1800", 1800, 1800),
    ],
)
def test_depths_count_from_its_own_zero(field, heading, cells, depth, burial):
    predict(f"well,x,y,{heading}", f"P,{HERE},{cells}")
    assert target()[:2] == approx((depth, degc(burial)), abs=0.4)


def test_a_workbook_takes_its_headings_from_a_config_but_not_the_drilled_wells_datum(field):
    book = openpyxl.Workbook()
    for row in (["Prospect", "x", "y", "Goal"], ["P", 501000, 6000000, 1800]):
        book.active.append(row)
    book.save("planned.xlsx")
    lines = 'depth_unit = "ft"', "datum.height = 300", "[columns.wells]", 'well = "Prospect"'
    config = table("project.toml", *lines, 'target_depth = "Goal"')
    call("predict", OUT, "--wells", "planned.xlsx", "-c", config, "--no-plots")
    assert target()[:2] == approx((1800, degc(1800)), abs=0.4)


def test_odd_names_stay_text_and_plots_stay_in_the_folder(field):
    names = ["=1+1", "../up $x^$", "007"]
    planned = table("planned.csv", HEADING, *(f"{name},{HERE},1800" for name in names))
    call("predict", OUT, "--wells", planned)
    assert list(warned()) == names
    assert rows("prognosis")[0]["well"] == "'=1+1"
    assert [path.parent for path in Path().rglob("*_prognosis.png")] == [OUT] * 3
    predict()
    assert not contents(pattern="*_prognosis.png")


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([f"P,{HERE},1800", f"p,{HERE},900"], "several rows"),
        ([f"P,{HERE},1800", f",{HERE},900"], "no name"),
        ([f"P,{HERE},50000"], "below any hole"),
    ],
)
def test_a_bad_table_gets_a_message(field, lines, words):
    assert words in predict(HEADING, *lines, status=1).stderr
    assert not contents(pattern="prognosis*")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: well("A", sand=2.5), "A.las has changed"),
        (lambda: Path("logs/A.las").unlink(), "A.las is gone"),
        (lambda: readings("AB"), "tests.csv has changed"),
        (lambda: tops("AB"), "tops.csv has changed"),
        (lambda: positions("CBA"), "sites.csv has changed"),
        (lambda: write(OUT / "field_model.json", "{"), "cannot be read"),
    ],
)
def test_a_stale_fit_is_refused(field, change, words):
    change()
    assert words in predict(status=1).stderr


def test_a_copy_is_current_and_a_new_fit_outdates_the_prognosis(field):
    assert "no fit" in predict(folder="logs", status=2).stderr
    predict()
    shutil.copytree(OUT, "elsewhere/deeper/out")
    predict(folder="elsewhere/deeper/out")
    assert contents(Path("elsewhere/deeper/out")) == contents()
    assert "prognosis.csv and its plots rest on an earlier fit" in fit(*GIVEN).stderr


def test_a_faulted_neighbour_is_named_and_a_fault_is_no_formation():
    wells()
    column = "Clay,0", "Sand,1000", "Thrust,1900", "Clay,1950"
    fit(
        *GIVEN,
        *positions(),
        *tops("AB"),
        "--tops",
        table("c.csv", "well,formation,top (m)", *(f"C,{row}" for row in column)),
    )
    result = predict("well,x,y", "P,504000,6000000")
    assert warned() == {"P": {"tops_from_neighbours", "neighbours_faulted"}}
    assert [row["target"] for row in rows("prognosis")] == ["Clay", "Sand"]
    assert "the middle of Sand" in result.stdout and "out of order in C." in result.stderr
    own = table("own.csv", "formation,top (m)", "Clay,0", "Fault,500", "Sand,1000")
    predict(more=["--tops", own])
    assert warned() == {"P": set()} and target()[1] == approx(degc(1800), abs=0.4)
