"""The results of two runs or two fits never pass as one, and a damaged file is named."""

import json
import shlex
import shutil
from contextlib import chdir
from pathlib import Path
from unittest.mock import patch

import pytest
from field_wells import in_one_process
from helpers import ROOT, call, read_csv, write

from thermlog.jobs.batch.task import attempt

OUT, FIELD = Path("out"), ROOT / "sample_field"
STORED = ROOT / "tests" / "data" / "stored" / "0.3.0"
WELLS = "East-3", "Mid-2", "West-1"


@pytest.fixture(autouse=True)
def one_process():
    with in_one_process():
        yield


def run(*more, wells=WELLS):
    logs = (FIELD / f"{name}.las" for name in wells)
    return call("run", *logs, "--wells", FIELD / "well_facts.csv", "-o", OUT, "--no-plots", *more)


def fit(*more, inputs=(OUT,), status=0):
    given = "--field", "--temperature", "my readings.csv", "--no-plots"
    return call("heatflow", *inputs, *given, *more, status=status)


def predict(folder=OUT, status=0):
    return call("predict", folder, "--wells", STORED / "planned.csv", "--no-plots", status=status)


def report(folder=OUT):
    return call("report", folder, "--no-plots")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("fitted")), in_one_process():
        shutil.copy(FIELD / "readings.csv", "my readings.csv")
        run()
        fit()
        predict()
    return folder


@pytest.fixture
def fitted(made):
    shutil.copytree(made, ".", dirs_exist_ok=True)


def test_a_refit_that_is_stopped_midway(fitted):
    def one_well(tasks, _):
        for index, task in enumerate(tasks):
            if index and not task.is_first_pass:
                raise KeyboardInterrupt
            yield index, attempt(task)

    with patch("thermlog.jobs.batch.workers.in_processes", one_well):
        fit("--surface-temperature=20", status=130)
    assert not list(OUT.glob(".*"))
    assert report().stderr.count("temperatures are of an earlier fit") == 2
    said = predict(status=1).stderr
    assert "stopped before its end" in said
    call(*shlex.split(said.split("`")[1])[1:])
    predict()
    assert "earlier fit" not in report().stderr


def test_a_refit_of_some_wells_makes_the_others_stale(fitted):
    said = fit(inputs=[OUT / f"{name}_tc.las" for name in WELLS[:2]]).stderr
    assert "[serious] The fit leaves out West-1" in said
    assert [row["status"] for row in read_csv(OUT / "heatflow.csv")] == ["ok", "ok", "replaced"]
    assert "[serious] The fit leaves out West-1" in predict().stderr
    assert "WEST-1: Its temperatures are of an earlier fit" in report().stderr


def test_the_advice_repeats_the_fit_from_any_folder(fitted):
    write(Path("past.csv"), "years ago,step (K)\n12000,6\n")
    fit("--set", "heatflow.palaeoclimate=past.csv", "--surface-temperature=-1", "--at=6500ft")
    before = (OUT / "heatflow.csv").read_bytes()
    with Path("my readings.csv").open("a") as readings:
        readings.write("\n")
    OUT.rename("moved")
    with chdir("moved"):
        call(*shlex.split(predict(".", status=1).stderr.split("`")[1])[1:])
        assert Path("heatflow.csv").read_bytes() == before
        predict(".")


def test_a_run_that_was_killed_before_it_wrote_its_table(fitted):
    table = (OUT / "wells.csv").read_bytes()
    run("--model=fuchs", wells=WELLS[:1])
    write(OUT / "wells.csv", table)
    for said in (report().stderr, fit("--strict", "--quiet", status=1).stderr):
        assert '[serious] The wells were not all run alike: East-3 with model = "fuchs"' in said
        assert "[serious] wells.csv does not match the files of 1 well (East-3)" in said
    assert "not all run alike" in predict().stderr
    assert "not all run alike" in (OUT / "report.html").read_text("utf-8")
    run("--model=fuchs", "--resume")
    assert "alike" not in (said := report().stderr) and "does not match" not in said


def test_another_version_is_noticed_but_not_a_wells_own_interval(fitted):
    own = write(Path("c.toml"), '[[interval]]\nwell = "Mid-2"\nshale.gr_clean = 20\n')
    run("-c", own, wells=["Mid-2"])
    assert "alike" not in report().stderr
    edit(OUT / "Mid-2_tc.json", ["thermlog_version"], lambda _: "0.0.9")
    assert "Mid-2 with thermlog 0.0.9" in report().stderr


def edit(path, keys, change):
    content = inner = json.loads(path.read_text("utf-8"))
    for key in keys[:-1]:
        inner = inner[key]
    inner[keys[-1]] = change(inner[keys[-1]])
    write(path, json.dumps(content))


@pytest.mark.parametrize("is_old", [False, True], ids=["new", "0.3.0"])
@pytest.mark.parametrize(
    ("keys", "change"),
    [
        (["surface", "mean"], lambda old: old[:-1]),
        (["surface", "root"], lambda old: old[0]),
        (["layers", "log_tc"], lambda old: [None, *old[1:]]),
        (["layers", "depth"], lambda old: ["deep"] * len(old)),
        (["layers", "well"], lambda old: [99] * len(old)),
        (["shared", "log_flow"], lambda _: float("nan")),
        (["sites"], lambda _: []),
        (["scatter"], lambda _: {}),
        (["in_degrees"], lambda old: not old),
    ],
)
def test_a_damaged_model_is_named(fitted, is_old, keys, change):
    folder = shutil.copytree(STORED, Path("stored")) / "field" if is_old else OUT
    edit(folder / "field_model.json", ["model", *keys], change)
    assert "field_model.json is damaged" in predict(folder, status=1).stderr


@pytest.mark.parametrize(
    "name",
    [
        *("field_model.json", "field.json", "field_readings.csv", "prognosis.json"),
        *("prognosis_curves.csv", "wells.csv", "heatflow.csv", "Mid-2_temp.json", "Mid-2_tc.json"),
    ],
)
def test_the_report_names_a_file_that_is_cut_short(fitted, name):
    lines = (OUT / name).read_bytes().splitlines(keepends=True)
    write(OUT / name, b"".join(lines[:-1]))
    assert name in report().stderr
