"""Odd names, orders, units and data sets, and the remedies for them."""

import re
from pathlib import Path

import lasio
import numpy as np
import pytest
from helpers import CLEAN, INPUTS, write
from msgspec.structs import replace
from pytest import approx

import thermlog
from thermlog import InputError

METRES = thermlog.load_config(overrides={"units.depth": "m"})
ROWS = "1500 50 2.3\n1501 70 2.5\n1502 60 2.4\n"
RANGE = "STRT.M 1500:\nSTOP.M 1502:\n"


def read(curves="DEPT.M GR.GAPI RHOB.G/C3", rows=ROWS, well="", title="", config=None):
    lines = "".join(f"{curve.replace('+', ' ')} :\n" for curve in curves.split())
    text = f"~V\nVERS. 2.0:\n~W\n{well}~C\n{lines}~A {title}\n{rows}"
    return thermlog.read_well(write(Path("well.las"), text), config)


@pytest.mark.parametrize(
    "name",
    [
        "depth_listed_last",
        "mnemonic_empty",
        "enc_cp866_mnemonic",
        "las30_second_set",
        "las30_named_set",
    ],
)
def test_an_odd_file_and_its_output_read_as_the_clean_file(name):
    clean = thermlog.interpret(thermlog.read_well(CLEAN)).curves["TC"]
    result = thermlog.interpret(thermlog.read_well(INPUTS / f"{name}.las"))
    thermlog.write_las(result, "out.las")
    assert result.curves["TC"] == approx(clean)
    assert thermlog.interpret(thermlog.read_well("out.las")).curves["TC"] == approx(clean)
    assert lasio.read("out.las")["TC"] == approx(clean, rel=2e-4)


@pytest.mark.parametrize("encoding", ["cp866", "cp1251"])
@pytest.mark.parametrize("name", ["Северная", "ЮЖНАЯ 12", "скв. 5 куст 3"])
def test_cyrillic(name, encoding):
    text = CLEAN.read_text().replace("QUILLMOOR-1", name)
    assert thermlog.read_well(write(Path("well.las"), text.encode(encoding))).name == name


@pytest.mark.parametrize(
    ("line", "name", "unit"),
    [
        ("GR.1.GAPI", "GR.1", "GAPI"),
        ("GR.EDIT.GAPI", "GR.EDIT", "GAPI"),
        ("G.R.+.GAPI", "G.R.", "GAPI"),
        ("A0.4M0.1N.OHMM", "A0.4M0.1N", "OHMM"),
        ("RT.OHM.M", "RT", "OHM.M"),
        ("TORQUE.KN.M", "TORQUE", "KN.M"),
        (".OHMM", "UNNAMED", "OHMM"),
    ],
)
def test_names(line, name, unit):
    item = read(f"DEPT.M {line} RHOB.G/C3").curves[1].item
    assert (item.mnemonic, item.unit) == (name, unit)


def test_a_line_with_no_name_and_no_column_is_no_curve():
    assert read("DEPT.M . GR.GAPI RHOB.G/C3").curves[1].name == "GR"


@pytest.mark.parametrize("index", ["DEPT.M", "DEPT."])
def test_a_range_in_feet_of_depths_in_metres(index):
    feet = "STRT.FT 4921.26:\nSTOP.FT 4927.82:\n"
    assert read(f"{index} GR.GAPI RHOB.G/C3", well=feet).depth_unit.name == "m"
    with pytest.raises(InputError, match="cut"):
        read(f"{index} GR.GAPI RHOB.G/C3", well=feet.replace("4927.82", "6000"))


@pytest.mark.parametrize("config", [None, METRES])
@pytest.mark.parametrize("well", ["", RANGE])
@pytest.mark.parametrize("curves", ["GR.GAPI RHOB.G/C3 DEPT.M", "GR. DEPT.M RHOB.G/C3"])
def test_no_setting_lets_shifted_columns_through(curves, well, config):
    with pytest.raises(InputError, match="another order"):
        read(curves, well=well, config=config)


@pytest.mark.parametrize(
    "case",
    [
        {"title": "Depth RHOB GR"},
        {"rows": "# DEPT RHOB GR\n" + ROWS},
        {"rows": "50 2.3 1500\n70 2.5 1501\n60 2.4 1502\n"},
    ],
)
def test_other_orders(case):
    with pytest.raises(InputError, match="another order"):
        read(well=RANGE, **case)


def test_depth_after_a_row_number():
    well = read("N. DEPT.M GR.GAPI", "1 1500 50\n2 1501 60\n", config=METRES)
    assert list(well.depth) == [1500, 1501]


def test_a_depth_unit_set_for_another_file_is_named():
    assert "stated in ft" in read("DEPT.FT GR.GAPI RHOB.G/C3", config=METRES).warnings[0]


@pytest.mark.parametrize("title", ["Log_{}[2]", "Density_{}"])
def test_a_second_set_of_logs_is_joined(title):
    definition, data = title.format("Definition"), title.format("Data")
    rows = "".join(f"{1510 + row / 2} {2000 + row}\n" for row in range(30))
    second = f"~{definition}\nDEPT.M :\nZDEN.K/M3 :\n~{data} | {definition}\n{rows}"
    core = "~Core_Definition\nDEPT.M :\nCPOR.% :\n~Core_Data | Core_Definition\n" + rows
    well = thermlog.read_well(write(Path("well.las"), CLEAN.read_text() + second + core))
    curves = {curve.name: curve.values for curve in well.curves}
    assert well.depth == approx(np.arange(1500, 1525, 0.5))
    assert curves["ZDEN"] == approx([np.nan] * 20 + list(range(2000, 2030)), nan_ok=True)
    assert "CPOR" not in curves and "| CPOR.% :" in well.other and not well.parts


def test_the_provenance_lists_merged_files():
    parts = ((Path("in/a.las"), "1" * 64), (Path("in/b.las"), "2" * 64))
    thermlog.write_las(thermlog.interpret(replace(read(), parts=parts)), "out.las")
    listed = re.findall(r"input file: (\S+), SHA-256 (\d+)", Path("out.las").read_text())
    assert listed == [(path.name, sha256) for path, sha256 in parts]
