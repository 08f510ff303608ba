"""Other layouts of tops and surveys, and numbers as people type them."""

from pathlib import Path

import pytest
from helpers import INPUTS, make_las, write
from pytest import approx

import thermlog
from thermlog.files.tables.survey import read_survey


def well(**tables):
    las = make_las(Path("well.las"), header="WELL. QUILLMOOR-1 :\nEKB.m 30 :", GR=[50, 60])
    return thermlog.read_well(las, **tables)


def path(table):
    return write(Path("table.csv"), table) if "\n" in table else INPUTS / table


@pytest.mark.parametrize(
    ("table", "last"),
    [
        ("tops_thickness.csv", ("Lower", 1508, 1513)),
        ("tops_bases_only.csv", ("Lower", 1508, 1519.5)),
        ("tops_petrel.txt", ("Lower Fm", 1508, None)),
        ("well,A (m),B (m),KB\nOther,1,2,3\nQUILLMOOR-1,1500,1508,30", ("B", 1508, None)),
        ("Formation,Depth (m),\n,Top,Base\nA,1,5\nB,5,9", ("B", 5, 9)),
    ],
)
def test_forms_of_tops(table, last):
    _, top = well(tops=path(table)).tops
    assert (top.name, top.top, top.base) == last


@pytest.mark.parametrize(
    ("table", "field", "last"),
    [
        ("survey_xy_tvdmsl.dev", "along", 1630),
        ("survey_xy_tvdmsl.dev", "vertical", 1415.64),
        ("tight_sand/survey_ordinal.csv", "inclination", 40),
        ("md (m),tvdss (m)\n0,-25\n100,55", "vertical", 80),
        ("x,y,tvd (m)\n0,0,0\n30,40,120", "along", 130),
        ("depth (m),dip (°)\n0,-90\n100,-60", "inclination", 30),
    ],
)
def test_forms_of_a_survey(table, field, last):
    assert getattr(read_survey(path(table), well()), field)[-1] == approx(last)


def test_an_uncertainty_is_no_part_of_the_value():
    assert well(core=path("depth (m),tc\n30,3.9 ± 0.1")).core.tc == approx(3.9)


def test_a_pasted_table_with_a_fence_and_wide_brackets():
    (top,) = well(tops=path("```csv\nformation,top \uff08ft\uff09\nA,1000\n```")).tops
    assert top.top == approx(304.8)
