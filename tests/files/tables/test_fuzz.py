"""Damaged tables of every kind give a result or thermlog's own error."""

import io
import random
import warnings
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest
from helpers import make_las, write

import thermlog
from thermlog.base.notices import collecting
from thermlog.files.tables import lab
from thermlog.files.tables.layers import read_layers
from thermlog.files.tables.profiles import read_palaeoclimate, read_pressure
from thermlog.files.tables.survey import read_survey
from thermlog.files.tables.unmatched import unmatched_rows
from thermlog.files.temperatures import read_temperatures
from thermlog.files.wells import read_log

CONFIG = thermlog.load_config()
SAMPLES = {
    "tops": [
        "well,formation,top (m),base (m),lithology\nA-1,Upper,0,1100.5,shale\n"
        "A-1,Lower,1100.5,1200,sandstone\nA-2,Upper,5,1300,shale",
        "well,Upper (ft),Middle (ft),Lower (ft),KB\nA-1,0,3500.5,3600,30\nA-2,100,0,3700,25",
        "formation,top (m OD),base (m OD),kb (m)\nUpper,10,-900.5,30\nLower,-900.5,-1200,30",
    ],
    "lithology": [
        "well,top (m),base (m),lithology,percent\nA-1,1000,1100.5,shale,60\n"
        "A-1,1000,1100.5,sandstone,40\nA-1,1100.5,1200,limestone,100",
        "depth (m),quartz (%),illite (%),calcite (%)\n1000.5,60.5,30,9.5\n1100,20,70,10",
        "formation,sandstone (%),shale (%)\nUpper,70.5,29.5\nLower,10,90",
    ],
    "core": ["depth (m),tc (W/m/K),state,direction\n1000.5,2.51,dry,v\n1100,3.2,saturated,v"],
    "wells": [
        "well,latitude,kb (m),gl (m),bht (degC),td (m),heat flow\nA-1,52.5,30.5,25,60.5,1200,65\n"
        "A-2,52.6,40,33,70,1500,70",
    ],
    "temperature": [
        "well,depth (m),temperature (degC),kind,shut-in (h),error (K),date\n"
        "A-1,1000.5,40.5,bht,6.5,5,2021-03-01\nA-1,1200,47.25,dst,12,1.5,2021-03-14",
    ],
    "survey": [
        "md (m),inc (deg),azi (deg)\n0,0,0\n500.5,10.5,45\n1200,30,50.5",
        "x (m),y (m),z (m)\n0,0,30\n10,5,-500\n90,50,-1100",
    ],
    "pressure": ["depth (m),pressure (bar)\n500.5,51.5\n1200,130"],
    "palaeoclimate": ["years ago (yr),step (K)\n70000,-8.5\n11500,8.5"],
    "layers": [
        "formation,top (m),base (m),tc (W/m/K),porosity (%)\nUpper,0,50.5,1.85,30\n"
        "Lower,50.5,120,2.4,12.5",
    ],
    "plugs": ["sample,porosity (%),tc_dry (W/m/K),vp_dry (m/s)\nP1,20.5,1.85,3200\nP2,8,3,4500"],
    "logs": ["depth (m),GR (gAPI),RHOB (g/cm3)\n1000,50.5,2.35\n1000.5,60,2.4\n1001,80,2.45"],
}
JUNK = [
    *("", "0", "-1", "1e308", "-1e25", "1e-320", "inf", "NaN", "-999.25", "#N/A", "#DIV/0!", "?"),
    *("30%", "%", "1,234", "1.234,5", '"', "²", "٣", "12:30", "9" * 400, "=A1", "total", "#", "KB"),
    *("A-1", "A-2", "ft", "(m)", "degF", "top", "base", "md", "z", "x", "y", "thickness", "tvdss"),
    *("well", "formation", "unit", "elevation", "datum", "mineral", "percent", "dip", "run", "\n"),
]


def read(kind, path, well):
    """What the reader of a kind of table gives."""
    if kind in ("tops", "lithology", "core", "wells"):
        return thermlog.read_well(well.path, **{kind: path})
    if kind in ("temperature", "survey", "pressure"):
        unmatched_rows(["A-1"], CONFIG, **{kind: [path]})
        reader = {"survey": read_survey, "pressure": read_pressure}.get(kind, read_temperatures)
        return reader(path, well, CONFIG)
    if kind == "layers":
        return read_layers(path, path.read_bytes(), "", CONFIG)
    if kind == "plugs":
        return lab.read_measurements(path, lab.PLUGS, ["porosity"], CONFIG)
    return read_log(path) if kind == "logs" else read_palaeoclimate(str(path))


def damaged(text, draw):
    """The bytes of a table with a few of its cells, rows or columns changed."""
    rows = [line.split(",") for line in text.split("\n")]
    for _ in range(draw.randint(1, 4)):
        row, junk, change = draw.choice(rows), draw.choice(JUNK), draw.randrange(8)
        at = draw.randrange(len(row) or 1)
        if change < 3:
            row[at : at + 1] = [junk]
        elif change == 3:
            rows = [rows[0], *([*each[:at], junk, *each[at + 1 :]] for each in rows[1:])]
        elif change == 4:
            rows = [each[:at] + each[at + 1 :] for each in rows]
        elif change == 5:
            rows = [[*rows[0], junk], *(each + each[at : at + 1] for each in rows[1:])]
        elif change == 6:
            rows.insert(draw.randint(0, len(rows)), draw.choice([list(row), [junk], row[:at]]))
        else:
            rows = rows[: draw.randint(1, len(rows))]
    if draw.random() > 0.1:
        return "\n".join(map(draw.choice(",,;\t ").join, rows)).encode()
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(
            [int(c) if c.isascii() and c.isdigit() and len(c) < 9 else c for c in row]
        )
    book.active.cell(2, draw.randint(1, 4)).number_format = draw.choice(["0%", "[h]:mm", "d/m/yy"])
    book.active.merge_cells(draw.choice(["A2:A3", "A1:A2", "B1:C1", "B2:C9"]))
    book.save(file)
    return file.getvalue()


def sample_well():
    header = "WELL. A-1 :\nEKB.m 30 :"
    return read_log(make_las(Path("w.las"), [1000, 1100, 1200], header=header, GR=[50, 60, 70]))


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_table_gives_no_traceback(kind):
    draw, well, results = random.Random(kind), sample_well(), 0
    for _ in range(25):
        path = write(Path("table.csv"), damaged(draw.choice(SAMPLES[kind]), draw))
        with (
            suppress(thermlog.ThermlogError),
            collecting(),
            warnings.catch_warnings(action="error"),
        ):
            results += read(kind, path, well) is not None
    assert 0 < results < 25
