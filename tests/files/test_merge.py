"""Merging, on synthetic logs that are straight lines in depth."""

from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from helpers import CLEAN, INPUTS, make_las
from msgspec.structs import replace
from numpy.testing import assert_allclose, assert_array_equal

import thermlog
from thermlog.base.errors import InputError
from thermlog.files.las.write import las_bytes
from thermlog.files.merge.wells import merge_wells
from thermlog.files.wells import read_log
from thermlog.records.well import Item, Top

nan = np.nan


@pytest.fixture
def log(tmp_path):
    def make(name, depth, unit="M", **curves):
        rows = "".join(
            " ".join(map(str, r)) + "\n" for r in zip(depth, *curves.values(), strict=True)
        )
        listed = "".join(f"{mnemonic}. :\n" for mnemonic in curves)
        path = tmp_path / f"{name}.las"
        path.write_text(
            f"~V\nVERS. 2.0 :\n~W\nWELL. A :\nDATE. {name} :\n~C\nDEPT.{unit} :\n{listed}"
            f"~P\nMATR. {name} :\n~O\nnote {name}\n~A\n{rows}"
        )
        return read_log(path)

    return make


def test_split_files_give_the_whole_in_any_order():
    parts = [read_log(path) for path in sorted((INPUTS / "split_files").iterdir())]
    merged = [merge_wells(order) for order in permutations(parts)]
    assert len({b"".join(las_bytes(well, "run", {}, [])) for well in merged}) == 1
    assert merged[0].parts == tuple((part.path, part.sha256) for part in parts)
    assert not merged[0].notices
    found = {curve.name: curve for curve in merged[0].curves}
    for curve in read_log(CLEAN).curves:
        assert_array_equal(found[curve.name].values, curve.values)
        texts = (np.strings.strip(c.text[curve.values > 0]) for c in (found[curve.name], curve))
        assert_array_equal(*texts)


def test_steps_units_and_directions(log):
    feet = np.arange(340, 319, -2)
    fine = log("fine", np.arange(100, 102.1, 0.25), A=np.arange(9))
    coarse = replace(log("coarse", feet, "FT", B=feet * 0.3048 + 0.5), tops=(Top("X", 330),))
    well = merge_wells([coarse, fine])
    outside = [d for d in feet * 0.3048 if not 100 <= d <= 102]
    assert_allclose(well.depth, sorted([*fine.depth, *outside]))
    assert_allclose(well.curves[2].values, well.depth + 0.5)
    assert well.tops[0].top == pytest.approx(100.584)
    assert [curve.parameters[0].value for curve in well.curves[1:]] == ["fine", "coarse"]
    assert well.other == ("note fine", "note coarse")


def test_no_gap_is_filled_and_codes_are_not_mixed(log):
    fine = log("fine", np.arange(0.25, 8, 0.5), A=np.arange(16))
    other = log(
        "other", [0, 1, 2, 3, 6, 7], B=[0.5, 1.5, nan, nan, 6.5, 7.5], C=[1, 5, 5, 5, 2, 2],
        D=list("ssccll"),
    )  # fmt: skip
    _, _, b, c, d = merge_wells([fine, other]).curves
    assert_allclose(b.values, [0.5, 0.75, 1.25, *[nan] * 10, 6.75, 7.25, nan, nan])
    assert_allclose(c.values, [1, 1, 1, 5, 5, 5, 5, *[nan] * 6, 2, 2, nan, nan])
    assert np.strings.strip(d.text[3:8]).tolist() == [b"s", b"s", b"c", b"c", b"NaN"]


def test_a_lone_reading_keeps_its_depth(log):
    well = merge_wells([log("a", [1, 2, 3], A=[1, 2, 3]), log("b", [2.4], A=["7.50"])])
    assert well.depth.tolist() == [1, 2, 2.4, 3]
    assert [curve.name for curve in well.curves] == ["DEPT", "A", "A"]
    assert well.curves[2].text[2] == b"7.50"


def test_vertical_and_measured_depth_are_not_joined(log):
    one, other = log("a", [1, 2], A=[1, 2]), log("b", [1, 2], B=[1, 2])
    index = replace(other.curves[0], item=Item("TVD", "M"))
    with pytest.raises(InputError, match="vertical depth"):
        merge_wells([one, replace(other, curves=(index, other.curves[1]))])


def test_many_pieces_share_curves_unless_their_readings_differ():
    def piece(number):
        depth = 1000 + 10 * number + np.arange(20) / 2
        slowness = depth / 10 * (3.28 if number == 7 else 1)
        path = make_las(Path(f"{number}.las"), depth=depth, DT=("US/F", slowness))
        return thermlog.read_well(path)

    pieces = [piece(number) for number in range(12)]
    logs = np.array([curve.values for curve in merge_wells(pieces).curves[1:]])
    assert len(logs) in (4, 5) and (np.isfinite(logs).sum(axis=0) == 1).all()
    expected = np.concatenate([each.curves[1].values for each in pieces])
    np.testing.assert_array_equal(np.nansum(logs, axis=0), expected)
    assert np.isfinite(logs[np.isfinite(logs[:, 140])]).sum() == 20
