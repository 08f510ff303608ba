"""The output LAS keeps all of the input, and other programs can read it."""

import hashlib
import tomllib
from pathlib import Path

import lascheck
import lasio
import numpy as np
import pytest
from helpers import CASES, CLEAN, SAMPLES, call, make_las, needs_real_data, read_csv, write
from hypothesis import given
from hypothesis import strategies as st
from validation import wells

import thermlog
from thermlog.base.catalog import CURVES
from thermlog.base.config import build_config

FIXED = thermlog.load_config(overrides={"model": "fixed", "fixed.tc": 2})
ODD = """~Version
VERS. 2.0 : version
WRAP. NO : wrap
~Well
# a remark
NULL. -999.25 : null
WELL. Blåbær 1 : well
UWI . 007 : identifier
FLD . : blank
~Curve
DEPT.M : depth
GR.GAPI : first
GR.GAPI : second
TC.W/M/K : the user's own
LITH. : text
~Other
Free text: kept.
~A
1.00 50.123456789012345678 1 2.50 "fine sand"
# between rows
2.00 60 2 2.60 007a
"""


def rewritten(source, config=None):
    thermlog.write_las(thermlog.interpret(thermlog.read_well(source), config), "out.las")
    return Path("out.las")


def assert_lasio_sees_no_change(source):
    before, after = lasio.read(source), lasio.read(rewritten(source))
    before.curves[0].unit = before.curves[0].unit.upper()
    for name, row in (("STRT", 0), ("STOP", -1)):
        before.well[name].value = before.index[row]
    for name in ("STRT", "STOP", "STEP"):
        before.well[name].unit = before.curves[0].unit
    for old, new in zip(before.curves, after.curves, strict=False):
        assert (old.mnemonic, old.unit, old.descr) == (new.mnemonic, new.unit, new.descr)
        np.testing.assert_array_equal(old.data, new.data)
    for section in ("Well", "Parameter"):
        old, new = (
            {item.mnemonic: (item.unit, item.value, item.descr) for item in each.sections[section]}
            for each in (before, after)
        )
        assert old.items() <= new.items()
    for new in after.curves[len(before.curves) :]:
        declared = CURVES[new.mnemonic.removesuffix("_TL")]
        assert (new.unit, new.descr) == (declared.unit, declared.description)


@pytest.mark.parametrize("name", ["sandstone", "salt_basin", "basement"])
def test_sample_wells_read_back_and_pass_lascheck(name):
    assert_lasio_sees_no_change(SAMPLES / f"{name}.las")
    checked = lascheck.read("out.las")
    assert checked.check_conformity(), checked.get_non_conformities()


@needs_real_data
@pytest.mark.parametrize("path", [p for p in wells() if "LAS3" not in p.name], ids=lambda p: p.stem)
def test_real_wells_read_back(path):
    assert_lasio_sees_no_change(path)


def test_nothing_of_the_input_is_lost():
    text = rewritten(write(Path("odd.las"), ODD), FIXED).read_text("utf-8-sig")
    head, _, rows = ODD.partition("~A\n")
    assert set(head.splitlines()) <= set(text.splitlines())
    assert "# between rows" in text
    written = " ".join(text.partition("~ASCII")[2].split())
    assert all(row in written for row in rows.splitlines() if row[0] != "#")


@pytest.mark.parametrize(
    "words",
    [
        ("01.02.2020", "02.02.2020"),
        ("O'Neil", "x"),
        ("12-1", "x"),
        ("#1", "#2"),
        ("déjàvu", "x"),
        ("3D0", "4D1"),
        ("2020-01-02", "2020-01-03"),
    ],
)
def test_text_does_not_shift_the_columns_in_lasio(words):
    table = write(Path("logs.csv"), "depth (m),note,GR (API)\n1,{},50\n2,{},60".format(*words))
    written = lasio.read(rewritten(table, FIXED))
    assert (list(written["GR"]), list(written["TC"])) == ([50, 60], [2, 2])
    assert tuple(thermlog.interpret(thermlog.read_well("out.las")).to_dataframe()["note"]) == words


def test_our_curve_takes_a_suffix_and_a_second_run_replaces_it():
    first = rewritten(write(Path("odd.las"), ODD), FIXED).rename("first.las")
    second = rewritten(first, thermlog.load_config(overrides={"model": "fixed", "fixed.tc": 3}))
    one, two = lasio.read(first), lasio.read(second)
    assert one.keys() == two.keys()
    assert (list(two["TC"]), list(two["TC_TL"])) == ([2.5, 2.6], [3, 3])
    assert two.other.count("thermlog version") == 1


@pytest.mark.parametrize(
    ("case", "item", "value"),
    [
        ("wrapped", "WRAP", "NO"),
        ("comma_dlm", "DLM", "SPACE"),
        ("las12", "VERS", 2),
        ("wrong_strt_stop_step", "STEP", 0.5),
        ("null_undeclared", "NULL", -999.25),
    ],
)
def test_the_header_describes_the_data_as_written(case, item, value):
    written = lasio.read(rewritten(CASES / f"{case}.las"))
    assert (written.version if item in written.version else written.well)[item].value == value


def test_provenance_holds_the_input_s_digest_and_a_config_that_repeats_the_run():
    config = thermlog.load_config(SAMPLES.parent / "configs" / "gegenhuber.toml")
    other = lasio.read(rewritten(SAMPLES / "basement.las", config)).other
    assert hashlib.sha256((SAMPLES / "basement.las").read_bytes()).hexdigest() in other
    recorded = other.partition("config:\n")[2].partition("--- end")[0]
    assert build_config(tomllib.loads(recorded)) == config


def test_names_cannot_break_a_las_a_csv_or_a_plot():
    write(Path("tops.csv"), 'formation,top (m)\n"=1+1 $\\frac{$\n~A",0\n')
    write(Path("odd.toml"), '[[interval]]\nname = "@x\\n~A\\n1 2"\ntop = 0')
    call("run", CLEAN, "--tops", "tops.csv", "-c", "odd.toml", "--plot-intervals")
    assert lasio.read("thermlog_out/clean_tc.las").data.shape[0] == 40
    assert {row["interval"][0] for row in read_csv(Path("thermlog_out/clean_intervals.csv"))} == {
        "'"
    }


_READINGS = st.floats(-900, 900) | st.just(np.nan)


@given(
    st.lists(st.tuples(st.floats(0, 900), _READINGS, _READINGS), min_size=1, max_size=12),
    st.text(st.characters(categories=["L", "N"], include_characters="-/.: "), max_size=12),
)
def test_write_then_read_returns_what_went_in(rows, name):
    depth, one, two = np.array(rows).T
    source = make_las(
        Path("in.las"), depth, header=f"WELL. {name} : well", A=("", one), B=("X/Y", two)
    )
    well = thermlog.read_well(rewritten(source, FIXED))
    np.testing.assert_array_equal([curve.values for curve in well.curves[:3]], [depth, one, two])
    assert well.value("WELL") == name.strip()
    assert (well.own_curve("TC").values == 2).all()


def implied_rows(las):
    """The number of rows as ResInsight's reader counts them from the header."""
    start, stop, step = (las.well[name].value for name in ("STRT", "STOP", "STEP"))
    return int(np.floor(0.5 + (stop - start) / step)) + 1


def sampled(depth, step):
    return make_las(Path("in.las"), depth.round(4), "FT", f"STEP.FT {step} :", GR=50, RHOB=2.4)


@pytest.mark.parametrize(
    ("step", "stated"), [(1 / 12, "0.0833"), (1 / 6, "0.1667"), (-1 / 6, "-0.1667"), (-0.5, "0.5")]
)
def test_the_header_implies_the_true_number_of_rows(step, stated):
    source = sampled(4000 + step * np.arange(6001), stated)
    call("run", source, "--no-plots", "--model=fixed", "--set=fixed.tc=2", "-o", ".")
    call("heatflow", "in_tc.las", "--heat-flow=60", "--surface-temperature=5", "--no-plots", "-o.")
    call("stress", "in_temp.las", "--no-plots", "-o", ".")
    in_memory = thermlog.interpret(thermlog.read_well(source), FIXED).to_lasio()
    in_memory.write("lasio.las")
    written = map(lasio.read, ("in_tc.las", "in_temp.las", "in_stress.las", "lasio.las"))
    for las in (in_memory, *written):
        assert implied_rows(las) == len(las.index) == 6001


@pytest.mark.parametrize("missing", [[1], [3000], range(100, 200)])
def test_a_gap_makes_the_step_zero(missing):
    source = sampled(np.delete(4000 + 0.5 * np.arange(6001), missing), "0.5")
    assert lasio.read(rewritten(source, FIXED)).well["STEP"].value == 0


def test_a_true_step_keeps_its_line():
    source = sampled(4000 + 0.1524 * np.arange(6001), "0.15240")
    assert "\nSTEP.FT 0.15240 :\n" in rewritten(source, FIXED).read_text()


@pytest.mark.parametrize(
    ("name", "encoding", "written"),
    [
        ("Blåbær 36”", "utf-8", "utf-8"),
        ("Blåbær 36”", "utf-8-sig", "utf-8-sig"),
        ("Blåbær 36”", "utf-16", "utf-8-sig"),
        ("Blåbær 36”", "cp1252", "cp1252"),
        ("Северная", "cp1251", "cp1251"),
        ("Северная", "cp866", "cp866"),
        ("大庆", "gbk", "utf-8"),
        ("Plain", "utf-8-sig", "ascii"),
    ],
)
def test_text_is_encoded_as_in_the_input_and_read_back_whole(name, encoding, written):
    text = ODD.replace("Blåbær 1", name).replace("007a", name.split()[0])
    source = write(Path("in.las"), text.encode(encoding))
    given = ["--set=encoding=gbk"] * (encoding == "gbk")
    call("run", source, "--no-plots", "--model=fixed", "--set=fixed.tc=2", "-o", ".", *given)
    call("heatflow", "in_tc.las", "--heat-flow=60", "--surface-temperature=5", "--no-plots", "-o.")
    for output in (Path("in_tc.las"), Path("in_temp.las")):
        assert output.read_bytes().startswith("~Version".encode(written))
        assert f"WELL. {name} : well" in output.read_text(written)
        well = thermlog.read_well(output)
        assert (well.name, well.curves[4].text[1].decode().strip(' "')) == (name, name.split()[0])
    assert thermlog.interpret(well, FIXED).to_lasio().well["WELL"].value == name
    if encoding == written:
        seen = lasio.read(source, ignore_data=True).well["WELL"].value
        assert lasio.read("in_tc.las").well["WELL"].value == seen


def test_a_table_s_byte_order_mark_is_not_passed_on():
    table = write(Path("logs.csv"), "depth (m),note,GR (API)\n1,blå,50\n2,x,60".encode("utf-8-sig"))
    assert rewritten(table, FIXED).read_bytes().startswith(b"~Version")


def test_an_earlier_output_with_a_byte_order_mark_is_still_our_own():
    stored = (SAMPLES.parent / "tests/data/stored/0.3.0/folder/clean_tc.las").read_text()
    marked = stored.replace("~Other\n", "~Other\nBlåbær\n").encode("utf-8-sig")
    assert "Blåbær" in thermlog.read_well(write(Path("clean_tc.las"), marked)).other
    call("heatflow", ".", "--heat-flow=60", "--surface-temperature=5", "--no-plots", "-o", ".")
    call("run", CLEAN, "--no-plots", "-o", ".")
    assert Path("clean_tc.las").read_bytes().isascii()
