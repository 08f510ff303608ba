"""`run --field`, on synthetic wells through a seal and a tight limestone."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import call, make_las, noisy, read_csv, write

DEPTH = 2000 + 0.5 * np.arange(400)
OUT = Path("thermlog_out")
IN_TARGET = DEPTH >= 2160
SHALE = {"GR": 115, "DT": 290, "RHOB": 2.45, "NPHI": 0.34, "PEF": 3.4}
LIMESTONE = {"GR": 22, "DT": 222, "RHOB": 2.52, "NPHI": 0.11, "PEF": 5.0}
SANDSTONE = {"GR": 22, "DT": 232, "RHOB": 2.48, "NPHI": 0.07, "PEF": 1.9}
POOR = ("GR", "DT")
LINES = "--set=shale.gr_clean=15", "--set=shale.gr_shale=120"


def well(name, target=LIMESTONE, logs=tuple(SHALE), formation="Target"):
    Path("logs").mkdir(exist_ok=True)
    curves = {k: np.where(IN_TARGET, target[k], SHALE[k]) * noisy(1, 0.004) for k in logs}
    make_las(Path(f"logs/{name}.las"), DEPTH, header=f"WELL. {name} :", **curves)
    with Path("tops.csv").open("a") as tops:
        tops.write(f"{name},Seal,2000\n{name},{formation},2160\n")


def run(*options, status=0):
    return call(
        "run", "logs", "--tops=tops.csv", "--no-plots", "-j1", *LINES, *options, status=status
    )


def target(folder=OUT):
    rows = read_csv(folder / "intervals.csv")
    return {row["well"]: row["rock"] for row in rows if row["interval"] != "Seal"}


@pytest.fixture(autouse=True)
def _field(_in_a_scratch_folder):
    write(Path("tops.csv"), "well,formation,top (m)\n")
    well("A")
    well("B", formation="Target Formation")
    well("Poor", LIMESTONE | {"DT": 240}, POOR)


def test_a_plain_run_says_that_the_wells_differ_and_names_the_flag():
    said = run().stderr
    assert target()["Poor"] == "sandstone"
    assert "Target (mostly limestone, but sandstone in 1 of 3).\n  Add --field" in said


def test_poor_logs_learn_the_rock_and_good_logs_keep_their_own():
    well("Sandy", SANDSTONE)
    well("C")
    well("D")
    assert "--field" not in run("--field").stderr
    assert target() == dict.fromkeys(["A", "B", "C", "D", "Poor"], "limestone") | {
        "Sandy": "sandstone"
    }
    assert read_csv(OUT / "Poor_intervals.csv")[1]["rock_source"] == "field"
    seal, shared = read_csv(OUT / "lithology.csv")
    assert (seal["formation"], shared["formation"], shared["wells"]) == ("Seal", "Target", "6")
    assert float(shared["limestone (%)"]) == pytest.approx(80, abs=10)  # four good wells of five


def test_the_table_passed_back_gives_the_same_logs_and_can_be_corrected():
    run("--field")
    table = Path(shutil.copy(OUT / "lithology.csv", "copy.csv"))
    assert "copy.csv" not in run("--lithology", table, "-o", "back", "-v").stderr
    call("compare", OUT, "back", "--rtol=0")
    heading, seal, _ = table.read_text().splitlines()
    write(table, "\n".join([heading, seal, "Target,field,3,0,0,0,100" + ",0" * 14]))
    for folder, options in (("edited", ()), ("both", ["--field"])):
        run("--lithology", table, "-o", folder, *options)
        assert target(Path(folder))["Poor"] == "dolomite"
    assert Path("both/lithology.csv").read_text() == (OUT / "lithology.csv").read_text()


def test_what_was_pooled_is_never_pooled_again():
    run("--field")
    first = (OUT / "lithology.csv").read_text()
    assert "3 up to date" in run("--field", "--resume").stdout
    assert (OUT / "lithology.csv").read_text() == first


def test_resume_runs_again_only_the_wells_that_the_field_changes():
    well("Apart", formation="Other")
    write(Path("tops.csv"), Path("tops.csv").read_text().replace("Apart,Seal", "Apart,Cap"))
    run()
    assert "Apart: up to date" in (said := run("--field", "--resume").stderr)
    assert "Poor: ok" in said
    assert "Poor: ok" in run("--resume").stderr
    assert target()["Poor"] == "sandstone"


def test_a_well_that_fails_costs_only_itself():
    write(Path("logs/bad.las"), "~V\n")
    assert "3 ok, 1 failed" in run("--field", status=1).stdout
    assert target()["Poor"] == "limestone"


def test_a_field_with_no_shared_formation_says_so():
    said = call("run", "logs", "--field", "--no-plots", "-j1").stderr
    assert "--field changed nothing" in said


@pytest.mark.parametrize("passed", [False, True])
def test_a_users_own_table_of_that_name_is_never_replaced(passed):
    OUT.mkdir()
    own = write(OUT / "lithology.csv", "formation,lithology\nTarget,dolomite\n")
    run("--field", *["--lithology", own] * passed, status=1)
    assert "dolomite\n" in own.read_text()
