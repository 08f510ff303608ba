"""Hidden sheets, error cells and stray cells. The workbooks are synthetic."""

import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from helpers import INPUTS, ROOT, SAMPLES, make_las, write

import thermlog

BOOKS = ROOT / "tests" / "data" / "workbooks"
HEAD = ["well", "formation", "top (m)", "lithology"]


def read(tops, name="W"):
    well = thermlog.read_well(
        make_las(Path("w.las"), header=f"WELL. {name} :", GR=[50, 60]), tops=tops
    )
    return [(top.name, top.top) for top in well.tops], {n.code: n.text for n in well.notices}


def saved(rows, name="book.xlsx", change=lambda sheet: None):
    if name.endswith(".csv"):
        return write(Path(name), "\n".join(",".join(map(str, row)) for row in rows))
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(name)
    return Path(name)


def with_hidden(title, state):
    def change(sheet):
        sheet.title, old = "Tops", sheet.parent.create_sheet(title)
        old.append(HEAD[1:3])
        old.append(["Stale", 1300])
        old.sheet_state = state

    return change


def test_a_hidden_sheet_is_named_and_not_merged():
    tops, said = read(INPUTS / "tops_hidden_sheet.xlsx", "SYNTHETIC SANDSTONE")
    assert tops == [("Alpha", 1200), ("Beta", 1500)]
    assert "'old'" in said["sheet_hidden"]


def test_other_ways_to_hide_a_sheet():
    very = saved([HEAD[1:3], ["Alpha", 1200]], change=with_hidden("Old", "veryHidden"))
    for path in (very, BOOKS / "hidden_sheet.xlsb"):
        tops, said = read(path)
        assert tops == [("Alpha", 1200)] and "'Old'" in said["sheet_hidden"]


@pytest.mark.parametrize("visible", [[HEAD[1:3], ["Other", 1200]], [["a remark"]]])
def test_a_hidden_sheet_is_not_replaced_by_another_well_s(visible):
    with pytest.raises(thermlog.InputError, match="hidden"):
        read(saved(visible, change=with_hidden("W", "hidden")))


@pytest.mark.parametrize("name", ["book.xlsx", "book.csv"])
@pytest.mark.parametrize("error", ["#N/A", "#NAME?", "#REF!", "#NV"])
def test_rows_whose_well_is_an_error_cell_are_left_out(name, error):
    rows = [HEAD, ["W", "A", 1], [error, "X", 2], ["", "Y", 3], ["W", "B", 4], ["", "C", 5]]
    tops, said = read(saved(rows, name))
    assert tops == [("A", 1), ("B", 4), ("C", 5)]
    assert "lines 3, 4: an error cell" in said["row_left_out"]


@pytest.mark.parametrize("name", ["book.xlsx", "book.csv"])
def test_errors_in_other_columns(name):
    rows = [
        HEAD,
        ["V", "X", 1],
        ["W", "A", "#DIV/0!"],  # it still names the well of the rows below
        ["", "#REF!", 2],
        ["", "B", 3, "#NAME?"],
    ]
    tops, said = read(saved(rows, name))
    assert tops == [("B", 3)]
    assert "lines 3, 4:" in said["row_left_out"] and "line 5:" in said["file_mended"]


def test_an_old_format_says_that_it_may_hide_an_error():
    tops, said = read(BOOKS / "hidden_sheet_and_error.xls")
    assert "Stale" not in dict(tops) and "line 3" in said["table_names_no_well"]


@pytest.mark.parametrize("serial", [1e18, -1e12])
def test_an_absurd_date(serial):
    def as_dates(sheet):
        sheet["C2"].number_format = sheet["B3"].number_format = "yyyy-mm-dd"

    rows = [["formation", "top (m)", "picked"], ["A", 1, serial], ["B", serial]]
    tops, said = read(saved(rows, change=as_dates))
    assert tops == [("A", 1)] and "impossible date" in said["row_left_out"]


def under_a_memory_cap(tops):
    resource = pytest.importorskip("resource")
    if sys.platform == "darwin":
        pytest.skip("macOS does not cap address space")
    script = (
        f"import os, resource; resource.setrlimit({resource.RLIMIT_AS}, (2**29, 2**29))\n"
        "os.environ['OPENBLAS_NUM_THREADS'] = '1'\n"
        "import sys, thermlog\n"
        "try: print([t.top for t in thermlog.read_well(sys.argv[1], tops=sys.argv[2]).tops])\n"
        "except thermlog.InputError as error: print(error)"
    )
    command = [sys.executable, "-c", script, SAMPLES / "sandstone.las", tops]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


@pytest.mark.parametrize(
    ("path", "result"),
    [
        (INPUTS / "tops_far_cell.xlsx", "[1200.0, 1500.0]"),
        (INPUTS / "tight_sand" / "tops_stray_cell.xlsx", "[1200.0]"),
        (BOOKS / "far_cell.xls", "stray cell"),
        (BOOKS / "far_cell.ods", "stray cell"),
        (BOOKS / "absurd_date.xls", "impossible date"),
    ],
)
def test_a_stray_cell_never_aborts(path, result):
    assert result in under_a_memory_cap(path)


def test_a_far_cell_on_the_table_s_own_sheet():
    book = saved([HEAD[1:3], ["A", 1200]], "book.xlsm", lambda s: s.cell(2**20, 2**14, "x"))
    assert under_a_memory_cap(book).strip() == "[1200.0]"
