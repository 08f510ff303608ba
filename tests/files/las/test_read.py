"""Layouts, encodings, nulls and units that the files in `test_cases` do not cover."""

import codecs
from pathlib import Path

import numpy as np
import pytest
from helpers import CLEAN, interpret, make_las, sample, write
from hypothesis import given
from hypothesis import strategies as st
from lasio.reader import read_header_line
from pytest import approx

import thermlog
from thermlog import InputError
from thermlog.files.las.sections import unit_and_value

HEAD = (
    "~V\nVERS. 2.0:\nWRAP. {wrap}:\n~W\nNULL. -999.25:\nWELL. "
    "{well}:\n~C\nDEPT.{unit}:\nGR.GAPI:\nX.:\n"
)
ROWS = "1 10.5 -1.5\n2 20.5 -2.5\n"
VALUES = [[1, 2], [10.5, 20.5], [-1.5, -2.5]]


def las(rows=ROWS, wrap="NO", well="A", unit="M"):
    return f"{HEAD.format(wrap=wrap, well=well, unit=unit)}~A\n{rows}"


def read(text):
    return thermlog.read_well(write(Path("well.las"), text))


def values(text):
    return [curve.values.tolist() for curve in read(text).curves]


@pytest.mark.parametrize(
    "text",
    [
        las("1,10.5,-1.5\n2,20.5,-2.5\n"),
        las("1, 10.5, -1.5,\n2, 20.5, -2.5,\n"),
        las("1;10,5;-1,5\n2;20,5;-2,5\n"),
        las("1\t10,5\t-1,5\n2\t20,5\t-2,5"),
        las("1 1.05D+01 -.15d1\n2 2.05E1 -25e-1\n"),
        las("1 10.5-1.5\n2 20.5-2.5\n"),
        las("1\n10.5\n-1.5\n2\n20.5 -2.5\n", wrap="YES"),
        las("1 10.5\n-1.5\n2 20.5\n-2.5\n", wrap="YES"),
        las("1\n10.5 -1.5\n2\n20.5 -2.5\n"),
        las(wrap="YES"),
        las("1 10,5-1,5\n2 20,5-2,5\n"),
        las("1 10,5-1,5\n2 20,5 -2,5\n"),
        las().replace("~A", "~Other\n~approx 5 m of fill\n~A"),
        las("1\n10.5,-1.5\n2,\n20.5,\n-2.5\n", wrap="YES"),
        las("\t1\t10.5\t-1.5\n\t2\t20.5\t-2.5\n"),
        las("------\nDEPT GR X\nM GAPI -\n" + ROWS),
        las().replace("\n", "\r"),
        las().lower(),
        "~A\n" + ROWS + las().partition("~A")[0],
    ],
)
def test_layouts(text):
    assert values(text) == VALUES


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert read(las(well="Blåbær Süd").encode(encoding)).name == "Blåbær Süd"


def test_cyrillic_code_page():
    assert read(las(well="Северная").encode("cp1251")).name == "Северная"


@pytest.mark.parametrize(
    "null", ["-999.2500", "-9999", "NaN", "1.#INF", "-1.#IND", "*****", "1e30"]
)
def test_nulls(null):
    assert np.isnan(values(las(f"1 {null} 1\n2 20 1\n"))[1][0])


def test_a_true_depth_of_999_25_is_kept():
    text = las("999 1 1\n999.25 999.25 1\n999.5 3 1\n").replace("-999.25", "999.25")
    depth, gr, _ = values(text)
    assert depth == [999, 999.25, 999.5] and np.isnan(gr[1])


@pytest.mark.parametrize(("unit", "metres"), [("FT", 0.3048), ("feet", 0.3048), (".1IN", 0.00254)])
def test_depth_units(unit, metres):
    assert read(las(unit=unit)).depth_unit.factor == metres


def test_rows_keep_their_order_and_repeats():
    frame = interpret(
        {"rock": "sandstone", "model": "published"},
        depth=[3, 1, 1, 2],
        RHOB=[2.32, 2.65, 2.485, 2.155],
    ).to_dataframe()
    assert list(frame.index) == [3, 1, 1, 2]
    assert list(frame["PHIT"]) == approx([0.2, 0, 0.1, 0.3])


def test_a_repeated_pass_with_blank_lines():
    assert values(las("1 1 1\n\n2 1 1\n\n1 1 1\n"))[0] == [1, 2, 1]


def test_wrapped_text_keeps_its_comma_and_a_pass_may_repeat():
    rows = "".join(f'{depth}\n1,5 "sand, fine"\n' for depth in [*range(30), 27, 28])
    well = read(las(rows, wrap="YES"))
    assert (well.depth[-2], well.curves[1].values[0], well.curves[2].text[0]) == (
        27,
        1.5,
        b'"sand, fine"',
    )


def test_an_empty_last_cell_between_tabs():
    assert np.isnan(values(las("1\t10\t\n2\t20\t3\n"))[2][0])


def test_a_low_neutron_in_percent_and_a_log_in_two_curves():
    assert interpret(GR=5, NPHI=("%", -1)).logs["nphi"] == approx(-0.01)
    result = interpret(GR=50, RHOB=[2.3, np.nan], RHOZ=("G/C3", [np.nan, 2.4]))
    assert list(result.logs["rhob"]) == [2.3, 2.4]


def test_tops_of_las_3():
    tops = '~Tops_Definition\nTOPN.:\nTOPT.M:\n~Tops_Data | Tops_Definition\n"Top Chalk",1.5\n'
    assert [(top.name, top.top) for top in read(las() + tops).tops] == [("Top Chalk", 1.5)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (las(ROWS + "3 1 2 4\n"), "line 14: long row"),
        (las("1 2\n" + ROWS), "line 12: short row"),
        (las("1\n10 1\n2\n20\n3\n30 3\n", wrap="YES"), "wrapped row"),
        (las(""), "no data"),
        (las().replace("~A", "~A DEPT X GR"), "another order"),
        (
            las("1,000 1 1\n1,001 2 2\n").replace("~W\n", "~W\nSTRT.M 1000:\nSTOP.M 1001:\n"),
            "thousands",
        ),
        (las(ROWS + "-999.25 1 1\n"), "no depth"),
        (las(unit=""), "units.depth"),
        (las() + "~A\n" + ROWS, "second data section"),
        (las().replace("~W\n", "~W\nSTRT.M 1:\nSTOP.M 50:\n"), "cut"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=f"well.las.*{cause}"):
        read(text)


def test_limits():
    with pytest.raises(InputError, match="limit is 5000"):
        read(las().replace("X.:\n", "X.:\n" * 5000))
    with Path("huge.las").open("wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(InputError, match="limit of 1 GiB"):
        thermlog.read_well("huge.las")


@pytest.mark.parametrize(
    "logs",
    [
        {"ZDEN": ("KG/M3", 2320), "AC": ("USEC/FT", 79.248)},
        {"DEN_1": ("gm/cc", 2.32), "VP": ("km/s", 1000 / 260)},
        {"RHOB": ("", 2320), "DT": ("", 260)},
    ],
)
def test_mnemonics_and_units(logs):
    assert sample({"rock": "sandstone", "model": "published"}, **logs)["DELTA"] == approx(
        0.699889, abs=1e-6
    )


@pytest.mark.parametrize(
    ("logs", "remedy"),
    [
        ({"DT": ("US/M", 79)}, '{"units.dt": "us/ft"}'),
        ({"NPHI": ("V/V", 21)}, '{"units.nphi": "%"}'),
    ],
)
def test_a_doubtful_unit_is_refused_with_its_override(logs, remedy):
    with pytest.raises(InputError, match=remedy):
        sample(GR=50, **logs)


def test_a_lone_log_that_fits_two_units_is_refused():
    with pytest.raises(InputError, match=r"units\.dt"):
        sample(DT=("", 150))


def test_overrides_and_own_aliases():
    settings = {
        "rock": "sandstone",
        "model": "published",
        "aliases.rhob": ["MINE"],
        "units.rhob": "kg/m3",
    }
    assert sample(settings, MINE=("G/C3", 2320), RHOB=2.5)["PHIT"] == approx(0.2)


def test_text_in_a_log_is_refused_by_line():
    make_las(Path("well.las"), GR=[50, 51, 52.5])
    text = Path("well.las").read_text().replace("52.5", "52.5x")
    with pytest.raises(InputError, match=r"line 13: '52.5x' is not a number"):
        thermlog.interpret(read(text))


@given(st.text("mM3/%._ (", max_size=12))
def test_header_items_are_split_as_lasio_splits_them(text):
    parts = read_header_line(f"X.{text} :", section_name="Well")
    assert unit_and_value(text) == (parts["unit"], parts["value"])


_JUNK = st.binary(max_size=6) | st.sampled_from(
    [
        b"~",
        b"~A\n",
        b"~C\n",
        b"\n",
        b",",
        b'"',
        b"-",
        b".",
        b":",
        b"e999",
        b"e99",
        b"#",
        b"\t",
        codecs.BOM_UTF16,
    ]
)


@given(
    st.lists(
        st.tuples(st.integers(0, CLEAN.stat().st_size), st.integers(0, 40), _JUNK),
        min_size=1,
        max_size=4,
    )
)
def test_a_damaged_file_gives_a_result_or_our_own_error(edits):
    raw = CLEAN.read_bytes()
    for at, length, junk in edits:
        raw = raw[:at] + junk + raw[at + length :]
    try:
        result = thermlog.interpret(read(raw))
        thermlog.write_las(result, "out.las")
    except thermlog.ThermlogError as error:
        assert "well.las" in str(error)
    else:
        assert thermlog.read_well("out.las").depth == approx(result.well.depth)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["1000.0  50.0", "1000.5 150.5"], [50, 150.5]),
        (["1000.0  50.0", "1000.5 60.5 "], [50, 60.5]),
        (["1000.0  50.0", "1000.5\t 60.5"], [50, 60.5]),
        (["1000.0  50.0", "1000.5      "], "short row"),
        (["1000.0  50.0", "1000.5 1 0.5"], "long row"),
    ],
)
def test_lines_of_equal_length_are_not_assumed_to_be_aligned(rows, expected):
    text = "\n".join(["~V", "VERS. 2.0 :", "~C", "DEPT.M :", "GR.GAPI :", "~A", *rows, ""])
    path = write(Path("w.las"), text)
    if isinstance(expected, str):
        with pytest.raises(thermlog.InputError, match=expected):
            thermlog.read_well(path)
    else:
        assert thermlog.read_well(path).curves[1].values.tolist() == expected
