"""Blank cells, and predictions outside their bounds."""

from pathlib import Path

import pytest
from helpers import INPUTS, call, call_json, write
from pytest import approx

TRIAXIAL = "series,confining (MPa),axial (MPa),pore pressure (MPa)\n"


def lab(command, table):
    path = table if isinstance(table, Path) else write(Path("table.csv"), table)
    found = call_json("lab", command, path, "--no-plots")
    return found, " ".join(found["warnings"])


def test_a_blank_pore_pressure_is_not_zero():
    # Effective axial = 3 x confining + 2 c sqrt(3), with 30 degrees and c = 10 MPa.
    found, said = lab("strength", INPUTS / "triaxial_blank_pressure.csv")
    assert (found["friction_angle_deg"], found["cohesion_mpa"]) == approx((30, 10), abs=0.01)
    assert "line 3: no pore pressure" in said


@pytest.mark.parametrize(
    ("command", "table", "message"),
    [
        ("strength", TRIAXIAL + "A,12,51,10\n,20,75,10\nB,12,51,\n,20,75,", "lines 4, 5: no pore"),
        ("permeability", "t2 (ms),incremental porosity (%)\n3,2\n,9\n30,4", "line 3: a share"),
        (
            "permeability",
            "t2 (ms),incremental porosity (%),amplitude,porosity\n3,2,20,0.1\n30,,80,",
            "for each T2",
        ),
    ],
)
def test_a_blank_that_spoils_the_result_is_refused(command, table, message):
    path = write(Path("table.csv"), table)
    assert message in call("lab", command, path, status=1).stderr.replace("\n", " ")


@pytest.mark.parametrize(
    ("command", "table", "doubt"),
    [
        ("predict", "rock,porosity\nsandstone,0.1\nsandstone,", "line 3: no porosity"),
        (
            "predict",
            "rock,porosity,dry density (g/cc)\nsandstone,0.1,2.4\nsandstone,0.1,",
            "line 3: no density",
        ),
        ("fit-biot", "biot,delta\n0.5,0.6\n,0.7\n0.7,0.8", "line 3: no Biot"),
        (
            "permeability",
            "pressure (MPa),permeability (mD)\n0.1,16\n,15\n0.2,14",
            "line 3: no pressure",
        ),
        (
            "permeability",
            "porosity,bet (m2/g),grain density (g/cc)\n0.1,1,2.65\n0.1,1,",
            "line 3: no porosity or grain density",
        ),
    ],
)
def test_a_blank_is_named(command, table, doubt):
    assert doubt in lab(command, table)[1]


def test_blank_clay_is_not_clean_rock():
    found, said = lab("predict", "rock,porosity,clay\nsandstone,0.1,0.2\nsandstone,0.1,")
    assert "line 3: no clay" in said
    assert found["plugs"][1]["saturated"]["geometric_clay"] is None


def test_an_empty_column_is_listed_as_not_used():
    found, _ = lab("strength", TRIAXIAL + "A,2,40.64,\nA,10,64.64,")
    assert found["columns_not_used"] == ["pore pressure (MPa)"]


def test_a_value_outside_its_bounds_names_the_plugs():
    table = "sample,rock,porosity,vp dry (km/s)\nTIGHT,limestone,0.02,6.3\nUSUAL,sandstone,0.2,4"
    found, _ = lab("predict", table)
    assert found["plugs"][0]["saturated"]["fuchs"] > 0.98 * 3.4 + 0.02 * 0.62  # calcite and water
    (said,) = [each["text"] for each in found["warning_records"] if each["code"] == "beyond_bound"]
    assert "plug TIGHT, the saturated TC by fuchs lies above" in said


def test_a_value_held_at_a_model_s_limit_is_said():
    # Gegenhuber's solid sandstone has 4086 m/s.
    table = "sample,rock,porosity,vp dry (km/s)\nFAST,sandstone,0.1,5\nSLOW,sandstone,0.2,3.5"
    assert "In plug FAST, gegenhuber is outside its range" in lab("predict", table)[1]
