"""No command replaces a user's file, or leaves a well half new."""

import errno
import os
import shutil
from pathlib import Path

import pytest
from helpers import CLEAN, INPUTS, ROOT, SAMPLES, call, write

OUT = Path("thermlog_out")
FORWARD = ("--heat-flow=60", "--surface-temperature=5")
STORED = ROOT / "tests" / "data" / "stored" / "folder"
RUN = ("run", CLEAN, "--no-plots")
HEAT = ("heatflow", STORED / "clean_tc.las", *FORWARD, "--no-plots")
STRENGTH = ("lab", "strength", INPUTS / "triaxial_blank_pressure.csv")
WRITERS = {
    **dict.fromkeys(("wells.csv", "intervals.csv", "clean_intervals.csv", "clean_tc.json"), RUN),
    **dict.fromkeys(("clean_temp.las", "heatflow.csv"), HEAT),
    **{f"clean_tc.{kind}": ("run", CLEAN, "--plot-format", kind) for kind in ("png", "pdf", "svg")},
    "clean_stress.las": ("stress", STORED / "clean_tc.las", "--no-plots"),
    "triaxial_blank_pressure_strength.png": STRENGTH,
    "evaporite_equations.csv": ("lab", "fit-equations", "--group", "evaporite"),
    "junit.xml": ("compare", CLEAN, CLEAN, "--junit", OUT / "junit.xml"),
}


def contents(folder=OUT):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", WRITERS)
def test_a_users_file_is_replaced_only_by_force(name):
    OUT.mkdir()
    shutil.copy(CLEAN, OUT / name)
    said = call(*WRITERS[name], status=1).stderr
    assert name in said and "--force" in said
    assert (OUT / name).read_bytes() == CLEAN.read_bytes()
    call(*WRITERS[name], "--force")
    assert (OUT / name).read_bytes() != CLEAN.read_bytes()
    call(*WRITERS[name])  # now it is thermlog's


@pytest.mark.parametrize("name", ["report.html", "formations.csv", "section.png"])
def test_the_report_has_the_same_guard(name):
    call(*RUN)
    write(OUT / name, "formation,wells\nmine,2\n")
    assert "--force" in call("report", OUT, status=1).stderr
    call("report", OUT, "--force")
    call("report", OUT)


def test_empty_files_and_those_of_the_first_release_are_replaced():
    shutil.copytree(STORED, OUT)
    (OUT / "clean_tc.png").touch()
    call("run", CLEAN)
    call("heatflow", OUT, *FORWARD)
    assert not contents().items() & contents(STORED).items()


def test_a_table_with_a_column_of_the_users_is_kept():
    call(*RUN)
    text = (OUT / "wells.csv").read_text().replace("\n", ",my note\n")
    write(OUT / "wells.csv", text)
    call(*RUN, status=1)
    assert (OUT / "wells.csv").read_text() == text


@pytest.mark.parametrize("name", ["wells.csv", "WELLS.CSV", "clean_intervals.csv"])
def test_not_even_force_replaces_a_table_that_is_read(name):
    survey = write(Path(name), "md (m),tvd (m)\n0,0\n2000,2000\n")
    said = call(*RUN, "-o", ".", "--force", "--set", f"datum.survey={name}", status=1).stderr
    assert "replace an input" in said and survey.read_text().startswith("md")


@pytest.mark.parametrize("name", ["a_tc.las", "A_TC.LAS"])
def test_nor_another_wells_log(name):
    for each in ("a.las", name):
        shutil.copy(CLEAN, each)
    call("run", "a.las", name, "-o", ".", "--force", "--no-plots", status=1)
    assert Path(name).read_bytes() == CLEAN.read_bytes()


def test_nor_a_baseline():
    call(*RUN)
    before = contents()
    call("compare", OUT, OUT, "--junit", OUT / "clean_tc.las", "--force", status=1)
    call("compare", CLEAN, CLEAN, "--junit", OUT / "clean_tc.las", status=1)
    assert contents() == before


@pytest.mark.parametrize("nameless", [False, True])
def test_another_wells_results_are_replaced_with_a_warning(nameless):
    for folder, source in (("a", "sandstone.las"), ("b", "salt_basin.las")):
        Path(folder).mkdir()
        lines = (SAMPLES / source).read_text().splitlines(keepends=True)
        kept = (line for line in lines if not (nameless and line.startswith(("WELL", "UWI"))))
        write(Path(folder, "w.las"), "".join(kept))
    for _ in range(2):
        assert "replaced" not in call("run", "a", "--no-plots").stderr
    said = call("run", "b", "--no-plots").stderr
    assert "were replaced" in said and ("SYNTHETIC SANDSTONE" in said) != nameless


@pytest.mark.parametrize("name", ["clean_intervals.csv", "clean_tc.json", "clean_tc.png"])
def test_a_locked_file_keeps_the_old_set_whole(name, monkeypatch):
    call("run", CLEAN)
    before = contents()

    def unless_locked(act):
        def acting(*paths, **options):
            if name in (Path(path).name for path in paths):
                raise PermissionError(errno.EACCES, "in use by another process")
            return act(*paths, **options)

        return acting

    for act in ("replace", "unlink"):
        monkeypatch.setattr(os, act, unless_locked(getattr(os, act)))
    said = call(*RUN, "--model", "fuchs", status=1).stderr
    assert name in said and "close it" in said
    changed = {name for name, _ in contents().items() ^ before.items()}
    assert changed == {"wells.csv", "intervals.csv"}
