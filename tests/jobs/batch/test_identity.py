"""Two wells never become one. All the files are synthetic."""

import json
from pathlib import Path

import pandas as pd
import pytest
from helpers import call, read_csv, write

import thermlog
from thermlog.base.errors import InputError
from thermlog.files.wells import read_log

FAULTS = Path(__file__).parents[2] / "data" / "fault_cases"
COLONS = [FAULTS / "colon_A-1.las", FAULTS / "colon_B-2.las"]
TABLE = FAULTS / "log_table_two_wells.csv"


def run(folder, *arguments):
    call("run", *arguments, "-o", folder / "out", "--no-plots", "--jobs", 1)
    return read_csv(folder / "out" / "wells.csv")


@pytest.mark.parametrize(
    ("pattern", "names"),
    [("colon_*", ["Block 7: A-1", "Block 7: B-2"]), ("wellbore_*", ["15/9-X-1 A", "15/9-X-1 B"])],
)
def test_merge_keeps_them_apart_and_outputs_keep_the_names(pattern, names, tmp_path):
    assert [row["well"] for row in run(tmp_path, FAULTS / pattern, "--merge")] == names
    assert [read_log(las).name for las in sorted(tmp_path.glob("out/*_tc.las"))] == names


@pytest.mark.parametrize(
    ("version", "line", "name"),
    [
        ("2.0", "WELL. Block 7 : A-1: Well", "Block 7 : A-1"),
        ("2.0", "WELL. 7:A-1 :", "7:A-1"),
        ("2.0", "WELL. A-1 : Well name: as licensed", "A-1"),
        ("2.0", "WELL. A-1 : Name (block: slot)", "A-1"),
        ("3.0", "WELL. Block 7: A-1 : Well {S}", "Block 7: A-1"),
        ("1.2", "WELL. WELL:Block 7: A-1", "Block 7: A-1"),
        ("1.2", "WELL. : Block 7 : A-1", "Block 7 : A-1"),
        ("1.2", "WELL. Block 7: A-1 : Well", "Block 7: A-1"),
    ],
)
def test_a_colon_in_a_name(version, line, name, tmp_path):
    text = COLONS[0].read_text().replace("WELL. Block 7: A-1 : Well", line)
    path = write(tmp_path / "a.las", text.replace("VERS. 2.0", f"VERS. {version}"))
    assert run(tmp_path, path)[0]["well"] == name
    assert read_log(tmp_path / "out" / "a_tc.las").name == name


def test_wellbores_with_short_names_and_one_uwi(tmp_path):
    (log,) = json.loads((FAULTS / "wellbore_A.json").read_text())
    logs = [log | {"header": {"well": "X-1", "wellbore": n, "uwi": "77"}} for n in ("A", "ST1")]
    paths = [write(tmp_path / f"{at}.json", json.dumps([each])) for at, each in enumerate(logs)]
    assert [row["well"] for row in run(tmp_path, *paths, "--merge")] == ["X-1 A", "X-1 ST1"]
    with pytest.raises(InputError, match="several wells"):
        read_log(write(tmp_path / "both.json", json.dumps(logs)))


@pytest.mark.parametrize(("label", "in_index"), [("WELL", False), ("WELL", True), ("Pozo", False)])
def test_a_dataframe_of_two_wells_is_refused(label, in_index):
    frame = pd.concat(
        pd.DataFrame({c.name: c.values for c in well.curves} | {label: well.name})
        for well in map(read_log, COLONS)
    ).set_index([label, "DEPT"] if in_index else "DEPT")
    with pytest.raises(InputError, match=r"several wells \(Block 7: A-1.*Block 7: B-2"):
        thermlog.interpret(frame, units={"DEPT": "m", "GR": "gAPI", "RHOB": "g/cm3"})


@pytest.mark.parametrize("form", ["as it is", "other heading", "named once", "by depth", "sheets"])
def test_a_table_gives_each_well_what_it_would_get_alone(form, tmp_path):
    table = pd.read_csv(TABLE)
    wells = dict(list(table.groupby("Well", sort=False)))
    path = tmp_path / ("all.xlsx" if form == "sheets" else "all.csv")
    for name, rows in wells.items():
        rows.to_csv(tmp_path / f"{name}.csv", index=False)
    if form == "sheets":
        with pd.ExcelWriter(path) as book:
            for name, rows in wells.items():
                rows.drop(columns="Well").to_excel(book, sheet_name=name, index=False)
    else:
        {
            "as it is": table,
            "other heading": table.rename(columns={"Well": "Bohrung"}),
            "named once": table.assign(Well=table["Well"].mask(table["Well"].duplicated())),
            "by depth": table.sort_values("Depth (m)", kind="stable"),
        }[form].to_csv(path, index=False)
    alone = run(tmp_path / "alone", *(tmp_path / f"{name}.csv" for name in wells))
    keys = ("output", "well", "top", "base", "tc_harmonic")
    assert len(alone) == 2
    assert [[r[k] for k in keys] for r in run(tmp_path, path)] == [
        [r[k] for k in keys] for r in alone
    ]
    with pytest.raises(InputError, match="several wells"):
        thermlog.read_well(path)


def test_a_well_of_a_table_merges_with_its_other_files(tmp_path):
    text = COLONS[0].read_text().replace("Block 7: A-1", "Fernholt 2")
    rows = run(tmp_path, TABLE, write(tmp_path / "deep.las", text), "--merge")
    assert (len(rows), float(rows[0]["top"]), float(rows[0]["base"])) == (2, 1500, 2199)


def test_runs_hole_sizes_and_api_units_are_no_wells(tmp_path):
    rows = "1,main,12.25,40\n2,main,12.25,50\n3,main,8.5,60\n1,repeat,8.5,41\n2,repeat,8.5,51\n"
    assert len(read_log(write(tmp_path / "a.csv", f"Depth (m),Run,Hole,API\n{rows}")).depth) == 5
