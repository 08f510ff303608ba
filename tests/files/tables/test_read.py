"""Finding the header, units and rows of a table, and refusing those that are unclear."""

from pathlib import Path

import openpyxl
import pytest
from helpers import SAMPLES, make_las, write
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import thermlog
from thermlog import InputError

TOPS = [("Röt Salt", 1000.5), ("Bunter", 1010)]
PLAIN = "formation,top (m)\nRöt Salt,1000.5\nBunter,1010\n"


def read(**tables):
    well = make_las(Path("well.las"), header="WELL. L07-04 :\nUWI. 0042 :", GR=[50, 60])
    paths = {
        k: t if isinstance(t, Path) else write(Path("table.csv"), t) for k, t in tables.items()
    }
    return thermlog.read_well(well, **paths)


def tops(table):
    return [(top.name, approx(top.top)) for top in read(tops=table).tops]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return Path("book.xlsx")


@pytest.mark.parametrize(
    "table",
    [
        PLAIN.encode("utf-16"),
        "formation,top (m)\nRöt Salt,1000.5 m\nBunter,１０１０\n",
        PLAIN.encode("cp1252"),
        PLAIN.encode() + "# Süd Süd".encode() + b"\xb0",
        PLAIN.encode("utf-8-sig").replace(b"\n", b"\r\n"),
        "Formation;Top [m]\nRöt Salt;1000,5\nBunter;1010\n",
        "FORMATION\tMD_M\nRöt Salt\t1000.5\n\t\nBunter\t1010\n",
        "formation top\n- m\nRöt Salt 1000.5\nBunter 1010\n",
        "Tops, as picked in 2019\n\nName,Depth\n,m\nRöt Salt,1000.5\nBunter,1010\n",
        'Unit,Top,Depth unit\nRöt Salt,"1,000.5",m\nBunter,"1,010.0",m\n',
        f"surface,top (ft)\nRöt Salt,{1000.5 / 0.3048}\nBunter,{1010 / 0.3048}\n",
        "well,formation,top (m)\nl7_4,Röt Salt,1000.5\n,Bunter,1010\nL07-05,Other,5\n",
        "well,uwi,formation,top (m)\nL07-04,42,Röt Salt,1000.5\n,,Bunter,1010\nB,,Other,5\n",
        "Boring,formation,top (m)\nL07-04,Röt Salt,1000.5\nL07-04,Bunter,1010\nB,Other,5\n",
        "UWI,formation,top (m)\n42,Röt Salt,1000.5\n42,Bunter,1010\n43,Other,5\n",
    ],
)
def test_forms_of_a_table(table):
    assert tops(table) == TOPS


def test_a_column_of_numbers_is_not_taken_for_wells():
    assert tops("order,formation,top (m)\n42,Röt Salt,1000.5\n43,Bunter,1010") == TOPS


def test_a_numbered_name_is_not_a_comment():
    assert tops("zone,top (m)\n#1,5\n# gone,6") == [("#1", 5)]


def test_a_workbook_with_a_sheet_for_each_well():
    head = ("Formation", "Top (m)")
    assert tops(workbook(Other=[head, ("X", 5)], L07_04=[("Title",), (), head, *TOPS])) == TOPS


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ("where,formation,top (m)\nX,A,1000\nY,A,900", "several wells"),
        ("formation,top\nA,1000", "states no depth unit"),
        ("formation,top,depth unit\nA,,m\nB,5,m", "'A' has no depth"),
        ("top (m),formation\n#N/A,A\n5,B", "line 2: an error cell"),
        ("well,formation,top (m)\nB,A,1", "no rows for well"),
    ],
)
def test_an_unclear_table_gives_a_warning(table, doubt):
    assert doubt in " ".join(read(tops=table).warnings)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("formation,top (m)\nA,10x0", "line 2: '10x0'"),
        ("formation;top (m)\nA;1,200", "decimals or thousands"),
        ("formation,top (m),base (m)\nA,10,5", "line 2: the base"),
        ("surface,z\nA,-1000\nB,-1100", "not elevations"),
        ("formation,top (fathom)\nA,10", "unit"),
        ("formation,tvdss\nA,10", "nothing gives the elevation of the log's zero"),
        ("formation,tvd\nA,10", "Found: formation, tvd. Depths must"),
        (
            "Rock Body;Top MD [m];Age\nA;10;old",
            'Found: Rock Body,.*"columns.tops.formation": "HEAD',
        ),
        ("formation,top (m)\nA,10,5", "line 2: 3 cells"),
    ],
)
def test_refusals(table, cause):
    with pytest.raises(InputError, match=cause):
        read(tops=table)


def test_another_well_s_sheet_is_not_taken():
    with pytest.raises(InputError, match="sheet 'L07_04'"):
        tops(workbook(B_2=[("Formation", "Top (m)"), ("X", 5)], L07_04=[("what", "where"), *TOPS]))


def test_core_takes_tc_before_k_and_a_unit_from_its_cells():
    core = read(core="depth (m),K (mD),TC,unit,Saturation (%)\n30,1.2,10,mcal/cm/s/C,100").core
    assert (core.tc, core.state) == (approx(4.184), "saturated")


def test_core_ranges_whichever_column_is_the_shallower():
    core = read(
        core="Lower Depth (m),Upper Depth (m),matrix thermal conductivity (W/m deg C)\n30,33,3.1"
    ).core
    assert (core.top, core.base, core.tc, core.state) == (30, 33, 3.1, "matrix")


@pytest.mark.parametrize("kind", ["csv", "excel"])
def test_logs_in_a_table(kind):
    rows = [("Depth (ft)", "RHOB (kg/m3)"), (100, 2320), (101, 2485)]
    text = "\n".join(";".join(map(str, row)) for row in rows)
    path = workbook(Logs=rows) if kind == "excel" else write(Path("logs.csv"), text)
    config = thermlog.load_config(overrides={"rock": "sandstone", "porosity.method": "density"})
    result = thermlog.interpret(thermlog.read_well(path), config)
    assert result.curves["PHIT"] == approx([0.2, 0.1])
    assert result.well.depth_unit.name == "ft"


def test_a_table_of_logs_spells_its_numbers_as_any_other():
    text = "depth (m),TC (W/m/K),remark\n１００,2.5 ± 0.1,5 ± 1 cm\n101 m,3,none seen\n"
    depth, tc, remark = thermlog.read_well(write(Path("logs.csv"), text)).curves
    assert [*depth.values, *tc.values] == [100, 101, 2.5, 3]
    assert remark.not_numeric


@given(
    st.integers(0, 300),
    st.integers(0, 30),
    st.binary(max_size=5) | st.sampled_from([b'"', b";", b",", b"\n"]),
)
def test_a_damaged_table_gives_a_result_or_our_own_error(at, length, junk):
    raw = (SAMPLES / "tops.csv").read_bytes()
    path = write(Path("tops.csv"), raw[:at] + junk + raw[at + length :])
    try:
        assert len(thermlog.read_well(SAMPLES / "sandstone.las", tops=path).tops) < 20
    except InputError as error:
        assert "tops.csv" in str(error)
