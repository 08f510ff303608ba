import shutil
from pathlib import Path

import lasio
import numpy as np
import pytest
from helpers import CLEAN, INPUTS, call, needs_real_data, read_csv, write
from pytest import approx
from validation import DATA

import thermlog
from thermlog.jobs.workdir.guard import same_wells

OUT = Path("thermlog_out")


def test_three_files_give_the_tc_of_one():
    call("run", INPUTS / "split_files", "--merge", "--no-plots")
    (row,) = read_csv(OUT / "wells.csv")
    written = lasio.read(OUT / f"{row['output']}_tc.las")
    assert written["TC"] == approx(
        thermlog.interpret(thermlog.read_well(CLEAN)).curves["TC"], abs=1e-4
    )
    assert all(path.name in written.other for path in (INPUTS / "split_files").iterdir())
    assert (
        "skipped" in call("run", INPUTS / "split_files", "--merge", "--no-plots", "--resume").stdout
    )


def test_without_the_flag_they_are_said_to_be_one_well():
    assert "--merge" in call("run", INPUTS / "split_files", "--no-plots").stderr


def test_who_is_who():
    wells = [
        ("A-1", ""),
        ("a_01", "7"),
        ("Other", "007"),
        ("B", "1"),
        ("B", "2"),
        ("WELL", ""),
        ("", ""),
        ("WELL", ""),
    ]
    assert same_wells(wells) == [[0, 1, 2], [3], [4], [5], [6], [7]]


@needs_real_data
def test_abedul():
    call("run", DATA / "deliveries" / "abedul_1", "--merge", "--no-plots")
    assert np.mean(~np.isnan(lasio.read(OUT / "ABEDUL-1_tc.las")["TC"])) > 0.9


@needs_real_data
@pytest.mark.parametrize(
    ("name", "logs"),
    [
        ("00-01-01-073-05W5-0.LAS", "gr rhob nphi rt caliper"),
        ("00-01-03-085-15W4-0.LAS", "gr rhob nphi rt"),
        ("15_9-F-1.json", "gr rhob nphi dt pef rt caliper drho"),
        ("1MB_0001_SC.dlis", "gr dt rt sp caliper"),
        ("EB_1.dlis", "gr rhob pef rt caliper drho potassium uranium thorium"),
        ("Pharos_1.las", "gr rhob nphi dt dts rt"),
        ("dillson_1/DILLSON-1_013.LIS", "gr dt rt sp caliper"),
        ("dillson_1/DILLSON-1_037.LIS", "gr rhob nphi pef caliper drho potassium uranium thorium"),
    ],
)
def test_a_delivery_uses_all_that_it_holds(name, logs):
    found = thermlog.interpret(thermlog.read_well(DATA / "deliveries" / name)).summary["logs"]
    assert set(logs.split()) <= found.keys()


def test_a_damaged_part_fails_its_well_and_keeps_the_old_result():
    parts = shutil.copytree(INPUTS / "split_files", Path("parts"))
    call("run", parts, "--merge", "--no-plots")
    (output,), part = OUT.glob("*_tc.las"), min(parts.iterdir())
    before = output.read_bytes()
    part.write_bytes(part.read_bytes()[:-300])
    assert part.name in call("run", parts, "--merge", "--no-plots", status=1).stderr
    assert output.read_bytes() == before
    assert [row["status"] for row in read_csv(OUT / "wells.csv")] == ["failed"]


def test_parts_that_were_run_apart_do_not_count_beside_their_well():
    tops = write(Path("tops.csv"), "formation,top (m)\nA,1500\n")
    command = ("run", INPUTS / "split_files", "--tops", tops, "--no-plots")
    call(*command)
    assert "names the same well" in call("report", OUT, "--no-plots").stderr
    assert "outputs of parts" in call(*command, "--merge").stderr
    assert "it is a part of" in call("report", OUT, "--no-plots").stderr
    assert read_csv(OUT / "formations.csv")[0]["wells"] == "1"
